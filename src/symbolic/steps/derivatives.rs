//! The rules of differentiation, one at a time.

use super::{Step, Teacher, pending_body};
use crate::expr::sym;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::LN;
use crate::symbolic::simplify::{lighter, simplify};
use crate::symbolic::term::{Factor, Kind, Term};

const MOST_STEPS: usize = 200;

impl Teacher<'_> {
    /// The derivative of a part, which for a linear one needs no step.
    fn slope_of(&self, term: &Term) -> Term {
        match term.linear_in(self.x) {
            Some([slope, _]) => slope,
            None => self.pending(sym::Deriv, term),
        }
    }

    fn chained(&self, rule: &str, inner: &Term, outer_slope: Term) -> Step {
        let reason = if inner == self.x {
            rule.into()
        } else {
            format!(
                "{rule}, and the chain rule with the inner function {}",
                self.show(inner)
            )
        };
        Step::new(reason, outer_slope * self.slope_of(inner))
    }

    fn of_product(&self, f: &Term) -> Option<Step> {
        let (numer, denom) = f.as_quotient();
        if numer.has(self.x) && denom.has(self.x) {
            let reason = format!(
                "Quotient rule, with {} over {}",
                self.show(&numer),
                self.show(&denom)
            );
            return Some(Step::new(
                reason,
                (self.slope_of(&numer) * &denom - &numer * self.slope_of(&denom)) / denom.square(),
            ));
        }
        let [first, _, ..] = &f.factors()[..] else {
            return None;
        };
        let (u, v) = (first.to_term(), f / first.to_term());
        let reason = format!(
            "Product rule, with {} times {}",
            self.show(&u),
            self.show(&v)
        );
        Some(Step::new(
            reason,
            self.slope_of(&u) * &v + &u * self.slope_of(&v),
        ))
    }

    fn of_call(&self, f: &Term) -> Option<Step> {
        if matches!(f.kind(), Kind::Unknown(call) if call.orders.is_some()) {
            return Some(Step::new(
                format!("The chain rule, for {}", self.show(f)),
                derivative(f, self.x, self.cx),
            ));
        }
        let (function, arguments) = f.call()?;
        let varying: Vec<_> = (0..arguments.len())
            .filter(|&at| arguments[at].has(self.x))
            .collect();
        let [at] = varying[..] else { return None };
        Some(self.chained(
            &format!("The derivative of {}", function.name),
            &arguments[at],
            function.derivative(at, arguments)?,
        ))
    }

    fn derivative_rule(&self, f: &Term) -> Option<Step> {
        let x = self.x;
        if let Some([slope, _]) = f.linear_in(x) {
            let reason = if f.has(x) {
                "The derivative of a linear function is its slope"
            } else {
                "The derivative of a constant is 0"
            };
            return Some(Step::new(reason, slope));
        }
        if f.is_sum() {
            return Some(Step::new(
                "Sum rule: take each term by itself",
                f.terms().iter().map(|term| self.slope_of(term)).sum(),
            ));
        }
        if !f.separate(x).0.is_one() {
            return Some(Step::new("Take out the constant factor", self.slope_of(f)));
        }
        let Factor { base, exponent } = f.as_power();
        Some(match (base.has(x), exponent.has(x)) {
            _ if exponent.is_one() => self.of_product(f).or_else(|| self.of_call(f))?,
            (_, false) => self.chained("Power rule", &base, &exponent * base.pow(&exponent - 1)),
            (false, _) => self.chained(
                "The derivative of an exponential",
                &exponent,
                f * base.then(&LN),
            ),
            _ => Step::new(
                "Logarithmic differentiation",
                f * self.slope_of(&(exponent * base.then(&LN))),
            ),
        })
    }

    fn first_derivative(&self, f: &Term) -> Option<Vec<Step>> {
        let (mut current, mut steps) = (
            Term::opaque(sym::Deriv, vec![self.x.clone(), f.clone()]),
            Vec::new(),
        );
        while let Some(next) = current
            .parts(&|part| pending_body(part, sym::Deriv).is_some())
            .into_iter()
            .max_by_key(Term::size)
        {
            let step = self
                .derivative_rule(pending_body(&next, sym::Deriv)?)
                .filter(|_| steps.len() < MOST_STEPS)?;
            current = current.substitute(&next, &step.form);
            steps.push(Step::new(step.reason, current.clone()));
        }
        Some(steps)
    }

    /// A higher derivative is worked out one order after another, within the derivatives that are still to come.
    pub fn derivative(&self, f: &Term, order: usize) -> Option<Vec<Step>> {
        let (mut current, mut steps) = (f.clone(), Vec::new());
        for left in (0..order).rev() {
            let mut round = self.first_derivative(&current)?;
            current = round.last()?.form.clone();
            if left > 0 {
                current = lighter(simplify(&current, &self.cx.facts), current.expand());
                round.push(Step::new(
                    format!("Simplify derivative number {}", order - left),
                    current.clone(),
                ));
            }
            let within = |form: Term| match left {
                0 => form,
                1 => Term::opaque(sym::Deriv, vec![self.x.clone(), form]),
                _ => Term::opaque(sym::Deriv, vec![self.x.clone(), (left as i64).into(), form]),
            };
            steps.extend(round.into_iter().map(|step| step.map(within)));
        }
        Some(steps).filter(|steps| (1..=MOST_STEPS).contains(&steps.len()))
    }
}
