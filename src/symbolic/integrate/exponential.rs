//! A rational function times one exponential.

use super::Integrator;
use super::reduction::reduce;
use crate::algebra::poly::partial::partial_fractions;
use crate::symbolic::functions::{ERF, ERFI, EXP, LN};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::term::{Factor, Kernels, Term};

/// The `u` for which a factor is `Exp(u)`, if it is an exponential or a power of something free of `x`.
pub(super) fn exponent_of(factor: &Factor, x: &Term) -> Option<Term> {
    match factor.base.argument_of(&EXP) {
        Some(inner) => Some(inner.clone()).filter(|_| factor.exponent.is_one()),
        None if !factor.base.has(x) && factor.exponent.has(x) => {
            Some(factor.base.then(&LN) * &factor.exponent)
        }
        None => None,
    }
}

impl Integrator<'_> {
    /// A Gaussian is left to the error function.
    pub(super) fn exponential(&self, f: &Term) -> Option<Term> {
        let (growth, rest) = f.partition_factors(|factor| exponent_of(factor, self.x).is_some());
        let exponent: Term = growth
            .factors()
            .iter()
            .filter_map(|factor| exponent_of(factor, self.x))
            .sum();
        let mut kernels = Kernels::new(
            std::slice::from_ref(self.x),
            &[rest.clone(), exponent.clone()],
        );
        let (fraction, power) = (
            kernels.read_in_first(&rest)?,
            kernels
                .read_in_first(&exponent)
                .filter(|power| power.has(0))?,
        );
        let (_, partials) = partial_fractions(&fraction, 0);
        let (exact, left) = reduce(&fraction, &power.derivative(0), &partials)?;
        let found = self.simplify(&kernels.write(&exact)) * growth;
        if left.is_zero() {
            return Some(found);
        }
        let square = power
            .dense(0)
            .filter(|square| square.degree() == 2 && !left.has(0))?;
        let [c, b, a] = [0, 1, 2].map(|power| kernels.write(&square.get(power)));
        let (function, root) = if self.is_likely_negative(&a) {
            (&ERF, either_root(&-&a))
        } else {
            (&ERFI, either_root(&a))
        };
        let scale = kernels.write(&left) * Term::pi().sqrt() / (&root * 2)
            * (c - b.square() / (&a * 4)).normal().then(&EXP);
        Some(found + scale * (root * (self.x + b / (a * 2)).normal()).then(function))
    }
}
