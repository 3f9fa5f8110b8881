//! A rational function times one exponential.

use super::Integrator;
use super::reduction::reduce;
use crate::algebra::poly::partial::partial_fractions;
use crate::expr::{Expr, sym};
use crate::symbolic::shape::as_fraction;
use crate::symbolic::simplify::{self, normal};
use crate::symbolic::solve::polynomial::either_root;
use crate::tidy::{self, functions};

impl Integrator<'_> {
    /// A Gaussian is left to the error function.
    pub(super) fn exponential(&self, f: &Expr) -> Option<Expr> {
        let (mut exponent, mut rest) = (Expr::ZERO, Expr::ONE);
        for factor in tidy::Product::of(f).into_parts().1 {
            match factor.base.arguments(sym::Exp) {
                Some([inner]) => exponent = exponent + inner * factor.signed_exponent(),
                None if !factor.base.contains(&self.x) => {
                    exponent = exponent + factor.base.then(sym::Ln) * factor.signed_exponent()
                }
                None => rest = rest * factor.to_expr(),
            }
        }
        let (mut generators, fraction) =
            as_fraction(&rest, &self.x).filter(|_| exponent.contains(&self.x))?;
        let power = generators.read_in_first(&exponent)?;
        let (exact, left) = reduce(
            &fraction,
            &power.derivative(0),
            &partial_fractions(&fraction, 0).1,
        )?;
        let growth = f / rest;
        let found = simplify::simplify(&generators.write(&exact)) * &growth;
        if left.is_zero() {
            return Some(found);
        }
        let square = power
            .dense(0)
            .filter(|square| square.degree() == 2 && !left.has(0))?;
        let [c, b, a] = [0, 1, 2].map(|power| generators.write(&square.get(power)));
        let (function, root) = functions::negated(&a).map_or_else(
            || (sym::Erfi, either_root(&a)),
            |size| (sym::Erf, either_root(&size)),
        );
        let scale = generators.write(&left) * tidy::sqrt(&Expr::PI) / (&root * 2)
            * normal(&(c - b.pow(2i64) / (&a * 4))).then(sym::Exp);
        Some(found + scale * (root * normal(&(&self.x + b / (a * 2)))).then(function))
    }
}
