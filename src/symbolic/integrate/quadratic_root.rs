//! A rational function of `x` and the square root of a quadratic.

use std::slice::from_ref;

use super::Integrator;
use super::rational::is_negative;
use super::reduction::reduce;
use crate::algebra::poly::Fraction;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::expr::{Expr, sym};
use crate::symbolic::bridge::Generators;
use crate::symbolic::simplify::{self, normal};
use crate::symbolic::solve::polynomial::either_root;
use crate::tidy;

impl Integrator<'_> {
    pub(super) fn quadratic_root(&self, f: &Expr) -> Option<Expr> {
        let mut generators = Generators::canonical(from_ref(&self.x), from_ref(f));
        let fraction = generators.read_reduced(f)?;
        let fraction = generators.rationalize(&fraction)?;
        let at = generators
            .holding(&fraction.numer, &self.x)
            .into_iter()
            .rfind(|&at| at > 0)?;
        let square = generators
            .radicand(at)
            .filter(|root| root.0 == 2 && !generators.hides_first(root.1))?
            .1
            .clone();
        let (quadratic, root) = (
            square.dense(0).filter(|dense| dense.degree() == 2)?,
            generators.exprs()[at].clone(),
        );
        let [plain, weight] = [0, 1]
            .map(|power| Fraction::new(&fraction.numer.coefficient(at, power), &fraction.denom));
        let over_root = Some(weight * &square)
            .filter(|part| !generators.hides_first(part) && !generators.hides_first(&plain))?;
        let (exact, left) = reduce(
            &over_root,
            &(square.derivative(0) / (&square * -2)),
            &partial_fractions(&over_root, 0).1,
        )?;
        let (whole, partials) = partial_fractions(&left, 0);
        let [c, b, a] = [0, 1, 2].map(|power| generators.write(&quadratic.get(power)));
        let centred = simplify::expand(&(&self.x + &b / (&a * 2)));
        let discriminant = normal(&(b.pow(2i64) - &a * &c * 4));
        let basic = match is_negative(&a) {
            true if discriminant.variables().is_empty() => {
                simplify::simplify(&(&centred * &a * -2 / tidy::sqrt(&discriminant)))
                    .then(sym::ArcSin)
                    / tidy::sqrt(&-&a)
            }
            true => (either_root(&-&a) * centred / &root).then(sym::ArcTan) / either_root(&-&a),
            false => {
                (simplify::expand(&(either_root(&a) * centred)) + &root).then(sym::Ln)
                    / either_root(&a)
            }
        };
        let pole = |partial: &Partial| {
            if partial.base.degree(0) == 2
                && partial.base.coefficient(0, 1).is_zero()
                && b.is_zero()
                && partial.exponent == 1
            {
                // Abel's substitution takes the even part, and the root itself the odd part.
                let [q, p] =
                    [0, 2].map(|power| generators.write_poly(&partial.base.coefficient(0, power)));
                let ([even, odd], t) = (
                    [0, 1].map(|power| generators.write(&partial.numer.get(power))),
                    Expr::from(self.new_variable()).pow(2i64),
                );
                let first = self.in_new_variable(
                    &(even / (&q + (&p * &c - &q * &a) * &t)),
                    &(&self.x / &root),
                )?;
                return Some(
                    first + self.in_new_variable(&(odd / (p * (t - &c) + q * &a)), &root)?,
                );
            }
            let base = Some(partial.base.dense(0))
                .filter(|base| base.degree() == 1 && partial.exponent == 1)?;
            let place = -base.get(0) / base.get(1);
            let [value, slope] = [quadratic.at(&place), quadratic.derivative().at(&place)]
                .map(|value| generators.write(&value));
            let distance = &self.x - generators.write(&place);
            let (tangent, size) = (
                &value + slope * &distance / 2,
                either_root(&(&value * if is_negative(&value) { -1 } else { 1 })),
            );
            let angle = match is_negative(&value) {
                true => (simplify::expand(&(tangent / &size)) / &root).then(sym::ArcTan),
                false => -((simplify::expand(&(tangent / &size)) + &root) / distance).then(sym::Ln),
            };
            Some(generators.write(&(partial.numer.get(0) / base.get(1))) * angle / size)
        };
        let poles: Expr = partials
            .iter()
            .map(pole)
            .sum::<Option<_>>()
            .filter(|_| whole.degree() == 0)?;
        let algebraic = [
            generators.write_factored(&(&exact / square)) * &root,
            generators.write_factored(&exact) / &root,
        ]
        .into_iter()
        .min_by_key(Expr::size)?;
        Some(
            self.inner(&generators.write(&plain))?
                + algebraic
                + generators.write(&whole.get(0)) * basic
                + poles,
        )
    }
}
