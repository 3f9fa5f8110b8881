//! Ordinary differential equations. The unknown function and each of its derivatives is a variable of its own.

mod conditions;
mod first_order;
mod linear;

pub use conditions::Requirement;

use super::derivative::derivative;
use super::simplify::{logarithms, simplify};
use super::term::Term;
use super::{Context, integrate};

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

impl Solver<'_> {
    fn y(&self) -> &Term {
        &self.ys[0]
    }

    /// What is left of a term in the unknown and its derivatives when a function is put in.
    pub fn residue(&self, equation: &Term, solution: &Term) -> Term {
        let mut derivatives = vec![solution.clone()];
        while self.ys[derivatives.len()..].iter().any(|y| equation.has(y)) {
            derivatives.push(derivative(
                &derivatives[derivatives.len() - 1],
                self.x,
                self.cx,
            ));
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
        let gap = self.residue(equation, solution);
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
            None => self.first_order(equation),
        }
    }
}
