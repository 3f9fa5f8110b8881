//! Ordinary differential equations. The unknown function and each of its derivatives is a variable of its own.

mod conditions;
mod first_order;
mod linear;
mod second_order;
pub mod series;
pub mod systems;

pub use conditions::Requirement;

use super::derivative::derivative;
use super::functions::DIRAC_DELTA;
use super::simplify::{logarithms, simplify};
use super::solve::linear::solve_linear;
use super::term::Term;
use super::{Context, integrate};
use crate::algebra::matrix::Matrix;

#[derive(Clone, Debug, PartialEq)]
pub enum Solution {
    /// One formula for each branch.
    Explicit(Vec<Term>),
    /// The left side, in the variable and the unknown, keeps the value of the right.
    Implicit(Term, Term),
}

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub x: &'a Term,
    /// The unknown and its derivatives, up to the order of the equation.
    pub ys: &'a [Term],
    /// As many as the order.
    pub constants: &'a [Term],
    pub cx: &'a Context<'a>,
}

fn without_impulses(term: &Term) -> Term {
    term.replace(&|part| part.is_call_of(&DIRAC_DELTA).then(Term::zero))
}

impl Solver<'_> {
    fn y(&self) -> &Term {
        &self.ys[0]
    }

    /// What is left of a term in the unknown and its derivatives when a function is put in.
    pub fn residue(&self, equation: &Term, solution: &Term) -> Term {
        self.residue_with(equation, solution, Term::clone)
    }

    /// The same at the places where no impulse is.
    fn smooth_residue(&self, equation: &Term, solution: &Term) -> Term {
        self.residue_with(&without_impulses(equation), solution, without_impulses)
    }

    fn residue_with(&self, equation: &Term, solution: &Term, tidy: fn(&Term) -> Term) -> Term {
        let mut derivatives = vec![solution.clone()];
        while self.ys[derivatives.len()..].iter().any(|y| equation.has(y)) {
            derivatives.push(tidy(&derivative(
                &derivatives[derivatives.len() - 1],
                self.x,
                self.cx,
            )));
        }
        equation.substitute_all(&self.ys[..derivatives.len()], &derivatives)
    }

    fn integral(&self, f: &Term, variable: &Term) -> Option<Term> {
        integrate::antiderivative(&simplify(f, &self.cx.facts), variable, self.cx)
    }

    /// `Exp` of an integral, with logarithms turned into powers.
    fn integrating_factor(&self, rate: &Term, variable: &Term) -> Option<Term> {
        Some(logarithms::exponential(&self.integral(rate, variable)?))
    }

    /// Whether a formula solves the equation for some range of the variable and the constants.
    fn holds(&self, equation: &Term, solution: &Term) -> bool {
        let gap = self.smooth_residue(equation, solution);
        let facts = &self.cx.facts;
        solution.is_finite()
            && (gap.is_zero()
                || facts
                    .samples(std::slice::from_ref(&gap))
                    .any(|sample| sample.refutes_zero(&gap) == Some(false)))
    }

    /// Where the unknown itself is absent, its derivative solves an equation of lower order.
    fn by_lowering(&self, equation: &Term) -> Option<Term> {
        let (last, others) = self
            .constants
            .split_last()
            .filter(|_| !equation.has(self.y()) && self.constants.len() > 1)?;
        match (Solver {
            ys: &self.ys[1..],
            constants: others,
            ..*self
        })
        .general(equation)?
        {
            Solution::Explicit(slopes) if slopes.len() == 1 => {
                Some(self.integral(&slopes[0], self.x)? + last)
            }
            _ => None,
        }
    }

    pub fn general(&self, equation: &Term) -> Option<Solution> {
        let holds = |solution: &Term| self.holds(equation, solution);
        match self
            .linear(equation)
            .filter(holds)
            .or_else(|| self.by_lowering(equation).filter(holds))
        {
            Some(formula) => Some(Solution::Explicit(vec![formula])),
            None => (self.first_order(equation))
                .or_else(|| self.clairaut(equation))
                .or_else(|| self.autonomous(equation, &[])),
        }
    }
}

/// The right sides of the equivalent system of first order, for equations that are linear in the highest derivatives.
/// `ys` has each unknown with its derivatives.
pub fn rates(equations: &[Term], ys: &[Vec<Term>], cx: &Context) -> Option<Vec<Term>> {
    let highest: Vec<_> = ys.iter().filter_map(|ys| ys.last().cloned()).collect();
    let rows: Vec<_> = equations
        .iter()
        .map(|equation| linear_row(equation, &highest))
        .collect::<Option<_>>()?;
    let values = if let [row] = &rows[..] {
        vec![&row[1] / &row[0]]
    } else {
        let matrix = Matrix::build(rows.len(), rows.len(), |row, column| {
            rows[row][column].clone()
        });
        if cx.is_zero(&matrix.determinant(&cx.facts)?)? {
            return None;
        }
        let alone = |at: usize| {
            let row = rows.iter().find(|row| {
                (0..highest.len()).all(|other| row[other].is_zero() != (other == at))
            })?;
            Some(&row[highest.len()] / &row[at])
        };
        (0..highest.len())
            .map(alone)
            .collect::<Option<_>>()
            .or_else(|| solve_linear(rows.clone(), cx)?)?
    };
    Some(
        ys.iter()
            .zip(values)
            .flat_map(|(ys, value)| [&ys[1..ys.len() - 1], &[value]].concat())
            .collect(),
    )
}

/// The coefficient of each unknown in a linear equation, and then its right side.
fn linear_row(equation: &Term, unknowns: &[Term]) -> Option<Vec<Term>> {
    let (mut row, mut rest) = (Vec::new(), equation.clone());
    for unknown in unknowns {
        let [slope, _] = rest
            .linear_in(unknown)
            .filter(|[slope, _]| !unknowns.iter().any(|other| slope.has(other)))?;
        row.push(slope);
        rest = rest.substitute(unknown, &Term::zero());
    }
    row.push(-rest);
    row.iter().all(Term::is_finite).then_some(row)
}
