//! Nonlinear equations whose order can be lowered.

use super::{Branch, Solver};
use crate::symbolic::simplify::logarithms;
use crate::symbolic::solve;
use crate::symbolic::term::{Condition, Domain, Term};

fn formulas(branches: Vec<Branch>) -> Option<Vec<Term>> {
    branches.into_iter().map(Branch::into_formula).collect()
}

impl Solver<'_> {
    /// The integral of a slope that has this value at the start, or else has the last constant.
    fn rising_from(&self, slope: &Term, value: Option<&Term>) -> Option<Term> {
        let integral = Solver {
            start: &self.start[..self.start.len().min(1)],
            ..*self
        }
        .integral(slope, self.x)?;
        Some(match value {
            Some(value) => value - self.at_start(&integral) + integral,
            None => integral + self.constants.last()?,
        })
    }

    /// Where the unknown itself is absent, its derivative solves an equation of lower order.
    fn without_the_unknown(&self, equation: &Term) -> Option<Vec<Term>> {
        if equation.has(self.y()) {
            return None;
        }
        let start: Vec<_> = self
            .start
            .iter()
            .take(1)
            .chain(self.start.iter().skip(2))
            .cloned()
            .collect();
        let inner = Solver {
            ys: &self.ys[1..],
            constants: self.constants.split_last()?.1,
            start: &start,
            ..*self
        };
        formulas(inner.through_start(equation)?)?
            .iter()
            .map(|slope| self.rising_from(slope, self.start.get(1)))
            .collect()
    }

    /// Where each multiple of a solution is one, the logarithm's derivative solves an equation of first order.
    fn in_the_logarithm(&self, equation: &Term) -> Option<Vec<Term>> {
        let [y, slope, bend] = self.ys else {
            return None;
        };
        let rates = ["rate", "change"].map(|name| Term::dummy(name, Domain::Real));
        let lowered = equation.substitute_all(
            &[slope.clone(), bend.clone()],
            &[y * &rates[0], y * (&rates[1] + rates[0].square())],
        );
        let (lowered, _) = lowered
            .factored()
            .partition_factors(|factor| factor.has(&rates[1]));
        let start = match self.start {
            [place, value, slope] => {
                vec![place.clone(), Some(slope / value).filter(Term::is_finite)?]
            }
            _ => Vec::new(),
        };
        let inner = Solver {
            ys: &rates,
            constants: &self.constants[..1],
            start: &start,
            ..*self
        };
        let solution = |rate: &Term| {
            let growth = logarithms::exponential(&self.integral(rate, self.x)?);
            Some(match self.start.get(1) {
                Some(value) => value * &growth / self.at_start(&growth),
                None => &self.constants[1] * growth,
            })
        };
        (!lowered.has(y)).then(|| {
            formulas(inner.through_start(&lowered)?)?
                .iter()
                .map(solution)
                .collect()
        })?
    }

    /// Where the variable is absent, the slope is a function of the unknown, and solves an equation of first order.
    fn autonomous(&self, equation: &Term) -> Option<Vec<Branch>> {
        let ([y, slope, bend], false) = (self.ys, equation.has(self.x)) else {
            return None;
        };
        let rate = Term::dummy("rate", Domain::Real);
        let inner = Solver {
            x: y,
            ys: &[slope.clone(), rate.clone()],
            constants: &self.constants[..1],
            start: self.start.get(1..).unwrap_or_default(),
            ..*self
        };
        let outer = Solver {
            ys: &self.ys[..2],
            constants: &self.constants[1..],
            start: self.start.get(..2).unwrap_or_default(),
            ..*self
        };
        let facts = match self
            .start
            .get(1)
            .and_then(|value| self.cx.facts.sign(value))
        {
            Some(sign @ (1 | -1)) => self.cx.facts.assuming(&Condition::positive(y * sign)),
            _ => self.cx.facts.clone(),
        };
        let mut found = Vec::new();
        for branch in inner.first_order(&equation.substitute(bend, &(slope * rate)))? {
            let slopes = match branch {
                Branch::Explicit(formula) => vec![formula],
                Branch::Implicit(potential, level) if self.start.is_empty() => {
                    solve::solutions(&(potential - level), slope, self.cx)?
                }
                Branch::Implicit(..) => return None,
            };
            for value in slopes {
                found.extend(outer.first_order(&(slope - facts.refine(&value)))?);
            }
        }
        // From rest, each sign of the slope holds on one side only, which no implicit form would say.
        let is_from_rest = self
            .start
            .get(2)
            .is_some_and(|slope| !self.cx.facts.is_zero(slope).is_no());
        (!is_from_rest
            || found
                .iter()
                .all(|branch| matches!(branch, Branch::Explicit(_))))
        .then_some(found)
    }

    pub(super) fn by_lowering(&self, equation: &Term) -> Option<Vec<Branch>> {
        if self.constants.len() < 2 {
            return None;
        }
        let explicit = |formulas: Option<Vec<Term>>| {
            self.confirmed(
                equation,
                formulas?.into_iter().map(Branch::Explicit).collect(),
            )
        };
        explicit(self.without_the_unknown(equation))
            .or_else(|| self.confirmed(equation, self.autonomous(equation)?))
            .or_else(|| explicit(self.in_the_logarithm(equation)))
    }
}
