//! Several formulas at many points at once. A part that they share is computed once, for a block of points at a time.

use nalgebra::DMatrix;
use rustc_hash::FxHashMap;

use super::{Compiled, Factor, Kind, Term};
use crate::halt;

const BLOCK: usize = 128;

/// Its operands are earlier operations.
enum Operation {
    Variable(usize),
    /// A constant, and operands with their weights.
    Sum(f64, Vec<(usize, f64)>),
    Product(f64, Vec<usize>),
    WholePower(usize, i32),
    Function(fn(f64) -> f64, usize),
    /// Anything else, as a function of all the variables.
    Other(Compiled),
}

/// The points of a block.
struct Points<'a> {
    parameters: &'a [f64],
    inputs: &'a [Vec<f64>],
    first: usize,
}

/// Changes each value by the operand's at the same point.
fn merge(values: &mut [f64], operand: &[f64], change: impl Fn(f64, f64) -> f64) {
    for (value, &other) in values.iter_mut().zip(operand) {
        *value = change(*value, other);
    }
}

impl Operation {
    fn run(&self, points: &Points, earlier: &[[f64; BLOCK]], values: &mut [f64]) {
        let Points {
            parameters,
            inputs,
            first,
        } = *points;
        match self {
            Self::Sum(constant, parts) => {
                values.fill(*constant);
                for &(at, weight) in parts {
                    merge(values, &earlier[at], |sum, part| sum + weight * part);
                }
            }
            Self::Product(coefficient, factors) => {
                values.fill(*coefficient);
                for &at in factors {
                    merge(values, &earlier[at], |product, factor| product * factor);
                }
            }
            Self::Variable(at) => match parameters.get(*at) {
                Some(value) => values.fill(*value),
                None => merge(
                    values,
                    &inputs[at - parameters.len()][first..],
                    |_, input| input,
                ),
            },
            Self::WholePower(at, count) => {
                merge(values, &earlier[*at], |_, base| base.powi(*count))
            }
            Self::Function(function, at) => {
                merge(values, &earlier[*at], |_, inner| function(inner))
            }
            Self::Other(compiled) => {
                let mut place = parameters.to_vec();
                for (row, value) in (first..).zip(values) {
                    place.truncate(parameters.len());
                    place.extend(inputs.iter().map(|column| column[row]));
                    *value = compiled(&place);
                }
            }
        }
    }
}

/// The first variables are parameters, which are the same at each point.
pub struct Columns {
    variables: Vec<Term>,
    operations: Vec<Operation>,
    known: FxHashMap<Term, usize>,
    outputs: Vec<usize>,
}

impl Columns {
    /// `None` unless each term compiles.
    pub fn new(terms: &[Term], variables: &[Term]) -> Option<Self> {
        let mut columns = Self {
            variables: variables.to_vec(),
            operations: Vec::new(),
            known: FxHashMap::default(),
            outputs: Vec::new(),
        };
        columns.outputs = terms
            .iter()
            .map(|term| columns.add(term))
            .collect::<Option<_>>()?;
        Some(columns)
    }

    fn operation(&mut self, term: &Term) -> Option<Operation> {
        let Factor { base, exponent } = term.as_power();
        let whole_exponent = exponent.small().and_then(|count| i32::try_from(count).ok());
        let number = |number| Term::from(number).to_f64();
        Some(match (term.kind(), whole_exponent) {
            _ if let Some(at) = self.variables.iter().position(|variable| variable == term) => {
                Operation::Variable(at)
            }
            _ if term.is_constant() => Operation::Sum(term.to_f64()?, Vec::new()),
            (Kind::Sum(constant, summands), _) => {
                let parts = summands.iter().map(|summand| {
                    Some((
                        self.add(&summand.term)?,
                        number(summand.coefficient.clone())?,
                    ))
                });
                Operation::Sum(number(constant.clone())?, parts.collect::<Option<_>>()?)
            }
            (Kind::Product(coefficient, _), Some(1)) => Operation::Product(
                number(coefficient.clone())?,
                term.children()
                    .iter()
                    .map(|factor| self.add(factor))
                    .collect::<Option<_>>()?,
            ),
            (Kind::Product(..), Some(count)) => Operation::WholePower(self.add(&base)?, count),
            (Kind::Apply(function, arguments), _) if let Some(machine) = function.machine => {
                Operation::Function(machine, self.add(arguments.last()?)?)
            }
            _ => Operation::Other(term.compile(&self.variables)?),
        })
    }

    fn add(&mut self, term: &Term) -> Option<usize> {
        if !self.known.contains_key(term) {
            let operation = term.descend(|| self.operation(term))?;
            self.known.insert(term.clone(), self.operations.len());
            self.operations.push(operation);
        }
        Some(self.known[term])
    }

    /// Hands over each block's first point, and its values with a column for each term. `inputs` has a column for each
    /// variable that is no parameter.
    pub fn each_block(
        &self,
        parameters: &[f64],
        inputs: &[Vec<f64>],
        take: &mut dyn FnMut(usize, &mut DMatrix<f64>),
    ) {
        let length = inputs[0].len();
        let mut blocks = vec![[0.0; BLOCK]; self.operations.len()];
        let mut values = DMatrix::zeros(0, 0);
        for first in (0..length).step_by(BLOCK) {
            halt::poll();
            let count = BLOCK.min(length - first);
            let points = Points {
                parameters,
                inputs,
                first,
            };
            for (at, operation) in self.operations.iter().enumerate() {
                let (earlier, rest) = blocks.split_at_mut(at);
                operation.run(&points, earlier, &mut rest[0][..count]);
            }
            if values.nrows() != count {
                values = DMatrix::zeros(count, self.outputs.len());
            }
            for (column, &output) in values.as_mut_slice().chunks_mut(count).zip(&self.outputs) {
                column.copy_from_slice(&blocks[output][..count]);
            }
            take(first, &mut values);
        }
    }
}

#[test]
fn columns_agree_with_each_formula_compiled_alone() {
    use crate::symbolic::term::parse;
    let (terms, variables) = (
        ["a*Exp(-x)/(1+x^2)", "x^a+Exp(-x)", "3"].map(parse),
        ["a", "x"].map(parse),
    );
    let xs: Vec<_> = (0..300).map(|at| f64::from(at) / 100.0).collect();
    let mut seen = 0;
    let mut compare = |first: usize, values: &mut DMatrix<f64>| {
        for (term, column) in terms.iter().zip(values.column_iter()) {
            let alone = term.compile(&variables).unwrap();
            for (&x, value) in xs[first..].iter().zip(&column) {
                assert!((alone(&[1.5, x]) - value).abs() < 1e-14);
                seen += 1;
            }
        }
    };
    Columns::new(&terms, &variables).unwrap().each_block(
        &[1.5],
        std::slice::from_ref(&xs),
        &mut compare,
    );
    assert_eq!(seen, 900);
}
