//! Rational functions, by Hermite's reduction and partial fractions.

use super::Integrator;
use super::reduction::reduce;
use crate::algebra::poly::Dense;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::expr::{Expr, sym};
use crate::symbolic::bridge::Generators;
use crate::symbolic::shape::as_fraction;
use crate::symbolic::simplify::{self, normal};
use crate::symbolic::solve::polynomial::{either_root, of_factor};
use crate::tidy::functions::{real_and_imaginary, substitute};
use crate::tidy::{functions, order};

/// With parameters, it goes by how the value is written.
pub(super) fn is_negative(value: &Expr) -> bool {
    order::sign(value).map_or_else(|| functions::negated(value).is_some(), |sign| sign < 0)
}

impl Integrator<'_> {
    pub(super) fn rational(&self, f: &Expr) -> Option<Expr> {
        let (generators, fraction) = as_fraction(f, &self.x)?;
        let (whole, partials) = partial_fractions(&fraction, 0);
        let (exact, rest) = reduce(&(&fraction - whole.sparse(0)), &0.into(), &partials)?;
        let raised: Dense<_> = [0.into()]
            .into_iter()
            .chain(
                (1..)
                    .zip(whole.coefficients())
                    .map(|(power, value)| value / power),
            )
            .collect();
        let logarithms = partial_fractions(&rest, 0)
            .1
            .iter()
            .map(|partial| self.simple_fraction(partial, &generators))
            .collect::<Option<Vec<_>>>()?;
        let exact = simplify::apart(&generators.write(&exact), &self.x)?;
        Some(
            [generators.write_dense(&raised, &self.x), exact]
                .into_iter()
                .chain(logarithms)
                .sum(),
        )
    }

    fn simple_fraction(
        &self,
        Partial { numer, base, .. }: &Partial,
        generators: &Generators,
    ) -> Option<Expr> {
        let (dense, written) = (base.dense(0), generators.write_poly(base));
        let (multiple, rest) = numer.div_rem(&dense.derivative());
        let logarithm = generators.write(&multiple.get(0)) * written.then(sym::Ln);
        if rest.is_zero() {
            return Some(logarithm);
        }
        if dense.degree() == 2 {
            let [c, b, a] = [0, 1, 2].map(|power| generators.write(&dense.get(power)));
            let (discriminant, slope) = (normal(&(&a * c * 4 - b.pow(2i64))), a * &self.x * 2 + b);
            let weight = generators.write(&rest.get(0));
            let is_negative = is_negative(&discriminant);
            let root = either_root(&(&discriminant * if is_negative { -1 } else { 1 }));
            let other = match is_negative {
                _ if root.is_zero() => weight * -2 / slope,
                true => [-1, 1]
                    .map(|side| {
                        normal(&(&weight * -side / &root))
                            * normal(&((&slope + &root * side) / 2)).then(sym::Ln)
                    })
                    .into_iter()
                    .sum(),
                false => {
                    normal(&(weight * 2 / &root))
                        * simplify::simplify(&(slope / root)).then(sym::ArcTan)
                }
            };
            return Some(logarithm + other);
        }
        // The sum of the residues times the logarithms, with each pair of complex roots made real.
        let residue =
            generators.write_dense(&numer.over_modulo(&dense.derivative(), &dense)?, &self.x);
        let term = |root: &Expr| {
            let weight = normal(&substitute(&residue, self.variable, root));
            let parts = real_and_imaginary(root)
                .zip(real_and_imaginary(&weight))
                .filter(|_| root.variables().is_empty());
            let Some(((a, b), (u, v))) = parts else {
                return (!root.variables().is_empty())
                    .then(|| weight * (&self.x - root).then(sym::Ln));
            };
            Some(match order::sign(&b)? {
                0 => weight * (&self.x - a).then(sym::Ln),
                1 => {
                    let norm = simplify::expand(&((&self.x - &a).pow(2i64) + b.pow(2i64)));
                    normal(&u) * norm.then(sym::Ln)
                        - normal(&(v * 2))
                            * simplify::simplify(&((&self.x - a) / b)).then(sym::ArcTan)
                }
                _ => Expr::ZERO,
            })
        };
        of_factor(base, 0, generators)?.iter().map(term).sum()
    }
}
