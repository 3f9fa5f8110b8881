//! Several formulas at many points at once. A part that they share is computed once, for a block of points at a time.

use rustc_hash::FxHashMap;

use crate::halt;
use crate::symbolic::term::{Compiled, Factor, Kind, Term};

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

    /// The values of the first `count` terms, one term after another. `inputs` has a column for each other variable.
    pub fn values(&self, count: usize, parameters: &[f64], inputs: &[Vec<f64>]) -> Vec<f64> {
        let (length, outputs) = (inputs[0].len(), &self.outputs[..count]);
        let operations = &self.operations[..outputs.iter().max().map_or(0, |last| last + 1)];
        let (mut values, mut blocks) = (
            vec![0.0; count * length],
            vec![[0.0; BLOCK]; operations.len()],
        );
        for first in (0..length).step_by(BLOCK) {
            halt::poll();
            let rows = first..length.min(first + BLOCK);
            for (at, operation) in operations.iter().enumerate() {
                let (earlier, rest) = blocks.split_at_mut(at);
                let own = &mut rest[0][..rows.len()];
                let mut combine =
                    |start: f64, operands: &mut dyn Iterator<Item = (usize, Option<f64>)>| {
                        own.fill(start);
                        for (operand, weight) in operands {
                            let pairs = own.iter_mut().zip(&earlier[operand]);
                            match weight {
                                Some(weight) => {
                                    pairs.for_each(|(value, other)| *value += weight * other)
                                }
                                None => pairs.for_each(|(value, other)| *value *= other),
                            }
                        }
                    };
                match operation {
                    Operation::Sum(constant, parts) => combine(
                        *constant,
                        &mut parts.iter().map(|&(at, weight)| (at, Some(weight))),
                    ),
                    Operation::Product(coefficient, factors) => {
                        combine(*coefficient, &mut factors.iter().map(|&at| (at, None)))
                    }
                    Operation::Variable(at) => match parameters.get(*at) {
                        Some(value) => own.fill(*value),
                        None => own.copy_from_slice(&inputs[at - parameters.len()][rows.clone()]),
                    },
                    Operation::WholePower(base, count) => own
                        .iter_mut()
                        .zip(&earlier[*base])
                        .for_each(|(value, base)| *value = base.powi(*count)),
                    Operation::Function(function, inner) => own
                        .iter_mut()
                        .zip(&earlier[*inner])
                        .for_each(|(value, inner)| *value = function(*inner)),
                    Operation::Other(compiled) => {
                        let mut place = parameters.to_vec();
                        for (value, row) in own.iter_mut().zip(rows.clone()) {
                            place.splice(
                                parameters.len()..,
                                inputs.iter().map(|column| column[row]),
                            );
                            *value = compiled(&place);
                        }
                    }
                }
            }
            for (column, &output) in values.chunks_mut(length).zip(outputs) {
                column[rows.clone()].copy_from_slice(&blocks[output][..rows.len()]);
            }
        }
        values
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
    let values =
        Columns::new(&terms, &variables)
            .unwrap()
            .values(3, &[1.5], std::slice::from_ref(&xs));
    for (term, column) in terms.iter().zip(values.chunks(xs.len())) {
        let alone = term.compile(&variables).unwrap();
        assert!(
            xs.iter()
                .zip(column)
                .all(|(&x, value)| (alone(&[1.5, x]) - value).abs() < 1e-14)
        );
    }
}
