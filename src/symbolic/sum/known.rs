//! A polynomial times the terms of the exponential, the hyperbolic or the binomial series.

use super::Summation;
use crate::symbolic::functions::{BINOMIAL, EXP, FACTORIAL};
use crate::symbolic::simplify::factorials;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::trigonometric::{CIRCULAR, HYPERBOLIC};
use crate::symbolic::term::{Domain, Kernels, Term};

/// The coefficients of a power series, and its sum.
struct Known {
    coefficient: Term,
    sum: Term,
}

impl Summation<'_> {
    /// The sum from `from` on. `is_finite` says that a binomial series ends, so that it converges everywhere.
    pub(super) fn known_series(&self, term: &Term, from: i64, is_finite: bool) -> Option<Term> {
        let ((z, rest), w) = (
            self.geometric_split(term)?,
            Term::dummy("z", Domain::Complex),
        );
        let inverse_factorial =
            |slope: i64, offset: i64| (self.k * slope + offset).then(&FACTORIAL).recip();
        let trio = if z.looks_negative() {
            CIRCULAR
        } else {
            HYPERBOLIC
        };
        let root = (&w * trio.sign).sqrt();
        let mut known = vec![
            Known {
                coefficient: inverse_factorial(1, 0),
                sum: w.then(&EXP),
            },
            Known {
                coefficient: inverse_factorial(2, 0),
                sum: root.then(trio.even),
            },
            Known {
                coefficient: inverse_factorial(2, 1),
                sum: root.then(trio.odd) / &root,
            },
        ];
        for choice in
            rest.parts(&|part| part.argument_of(&BINOMIAL).is_some_and(|n| !n.has(self.k)))
        {
            let n = choice.argument_of(&BINOMIAL)?;
            if is_finite
                || (self.cx.facts.is_whole(n).is_yes() && self.cx.facts.is_nonnegative(n))
                || self.excess(&z)? < 0
            {
                known.push(Known {
                    coefficient: Term::apply(&BINOMIAL, vec![n.clone(), self.k.clone()]),
                    sum: (&w + 1).pow(n),
                });
            }
        }
        // The sums are even in the root, so either root will do.
        let at_z = |sum: Term| {
            let in_root = |part: &Term| {
                Some(part.as_power()).filter(|power| {
                    power.base == root.as_power().base && !power.exponent.is_integer()
                })
            };
            let plain = either_root(&(&z * trio.sign));
            sum.replace(&|part| in_root(part).map(|power| plain.pow(power.exponent * 2)))
                .substitute(&w, &z)
        };
        let attempt = |shift: i64, Known { coefficient, sum }: &Known| {
            let (kernels, weight) = Kernels::rational_in(
                self.k,
                &factorials::align(&(self.moved(&rest, -shift) / coefficient)),
            )?;
            let weights = weight.dense(0)?;
            let start = Some(from + shift).filter(|start| *start >= 0)?;
            let skipped = self.between(
                &(kernels.write(&weight) * coefficient * z.pow(self.k)),
                0,
                start,
            )?;
            Some((at_z(self.weighted(sum, &w, &weights, &kernels)) - skipped) / z.pow(shift))
        };
        [0, 1, -1, 2, -2, 3, -3, 4]
            .into_iter()
            .find_map(|shift| known.iter().find_map(|known| attempt(shift, known)))
    }

    /// A finite sum that is a whole binomial series, since its other terms are zero.
    pub(super) fn binomial_sum(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let choice = Term::apply(&BINOMIAL, vec![to.clone(), self.k.clone()]);
        if from.is_zero() && *term == choice.square() {
            return Some(Term::apply(&BINOMIAL, vec![to * 2, to.clone()]));
        }
        let closed = self.known_series(
            Some(term).filter(|term| term.factors().iter().any(|factor| factor.base == choice))?,
            from.small()?,
            true,
        )?;
        // The end is whole, so a power of a quotient is a quotient of powers.
        Some(closed.transform(&|part| {
            let power = Some(part.as_power()).filter(|power| {
                power.base.is_sum() && to.variables().iter().any(|n| power.exponent.has(n))
            })?;
            let (numer, denom) = power.base.normal().as_quotient();
            Some(numer.pow(&power.exponent) * denom.pow(-power.exponent))
        }))
    }
}
