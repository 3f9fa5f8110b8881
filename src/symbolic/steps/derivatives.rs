//! The rules of differentiation, one at a time.

use super::{Step, Teacher};
use crate::expr::sym;
use crate::symbolic::functions::LN;
use crate::symbolic::term::{Factor, Term};

impl Teacher<'_> {
    fn derivative_rule(&self, f: &Term) -> Option<Step> {
        let x = self.x;
        let d = |term: &Term| match term.linear_in(x) {
            Some([slope, _]) => slope,
            None => self.pending(sym::Deriv, term),
        };
        let chained = |rule: String, inner: &Term| {
            if inner == x {
                rule
            } else {
                format!(
                    "{rule}, and the chain rule with the inner function {}",
                    (self.show)(inner)
                )
            }
        };
        if let Some([slope, _]) = f.linear_in(x) {
            return Some((
                "The derivative of a linear function is its slope".into(),
                slope,
            ));
        }
        if f.is_sum() {
            return Some((
                "Sum rule: take each term by itself".into(),
                f.terms().iter().map(d).sum(),
            ));
        }
        if let Some(step) = self.by_linearity(sym::Deriv, f) {
            return Some(step);
        }
        let (numer, denom) = f.as_quotient();
        if numer.has(x) && denom.has(x) {
            let reason = format!(
                "Quotient rule, with {} over {}",
                (self.show)(&numer),
                (self.show)(&denom)
            );
            return Some((
                reason,
                (d(&numer) * &denom - &numer * d(&denom)) / denom.square(),
            ));
        }
        if let [first, _, ..] = &f.factors()[..] {
            let (u, v) = (first.to_term(), f / first.to_term());
            return Some((
                format!(
                    "Product rule, with {} times {}",
                    (self.show)(&u),
                    (self.show)(&v)
                ),
                d(&u) * &v + &u * d(&v),
            ));
        }
        let Factor { base, exponent } = f.as_power();
        Some(match f.call() {
            Some((function, arguments @ [inner])) => (
                chained(format!("The derivative of {}", function.name), inner),
                function.derivative(0, arguments)? * d(inner),
            ),
            _ if exponent.is_one() => return None,
            _ if !exponent.has(x) => (
                chained("Power rule".into(), &base),
                &exponent * base.pow(&exponent - 1) * d(&base),
            ),
            _ if !base.has(x) => (
                chained("The derivative of an exponential".into(), &exponent),
                f * base.then(&LN) * d(&exponent),
            ),
            _ => (
                "Logarithmic differentiation".into(),
                f * d(&(exponent * base.then(&LN))),
            ),
        })
    }

    pub fn derivative(&self, f: &Term) -> Option<Vec<Step>> {
        self.work_out(sym::Deriv, f, |f| self.derivative_rule(f))
    }
}
