//! Rational functions, by Hermite's reduction and partial fractions.

use std::slice::from_ref;

use super::Integrator;
use super::reduction::reduce;
use crate::expr::{Expr, sym};
use crate::maths::functions::{real_and_imaginary, substitute};
use crate::maths::poly::partial::{Partial, partial_fractions};
use crate::maths::poly::{Dense, Fraction, Generators};
use crate::maths::simplify::{self, normal};
use crate::maths::solve::polynomial::{either_root, of_factor};
use crate::maths::{functions, order, tidy};

impl Integrator<'_> {
    /// As a rational function of the first variable, which is `x`.
    pub(super) fn as_fraction(&self, f: &Expr) -> Option<(Generators, Fraction)> {
        let mut generators = Generators::canonical(from_ref(&self.x), from_ref(f));
        let fraction = generators.read_reduced(f).filter(|fraction| !generators.hides_first(fraction))?;
        Some((generators, fraction))
    }

    pub(super) fn rational(&self, f: &Expr) -> Option<Expr> {
        let (generators, fraction) = self.as_fraction(f)?;
        let (whole, partials) = partial_fractions(&fraction, 0);
        let (exact, rest) = reduce(&(&fraction - whole.sparse(0)), &0.into(), &partials)?;
        let raised: Dense<_> =
            [0.into()].into_iter().chain((1..).zip(whole.coefficients()).map(|(power, value)| value / power)).collect();
        let logarithms = partial_fractions(&rest, 0)
            .1
            .iter()
            .map(|partial| self.simple_fraction(partial, &generators))
            .collect::<Option<Vec<_>>>()?;
        let exact = simplify::apart(&generators.write(&exact), &self.x)?;
        Some([generators.write_dense(&raised, &self.x), exact].into_iter().chain(logarithms).sum())
    }

    fn simple_fraction(&self, Partial { numer, base, .. }: &Partial, generators: &Generators) -> Option<Expr> {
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
            let is_negative =
                order::sign(&discriminant).map_or_else(|| functions::negated(&discriminant).is_some(), |sign| sign < 0);
            let root = either_root(&(&discriminant * if is_negative { -1 } else { 1 }));
            let other = match is_negative {
                _ if root.is_zero() => weight * -2 / slope,
                true => [-1, 1]
                    .map(|side| {
                        normal(&(&weight * -side / &root)) * normal(&((&slope + &root * side) / 2)).then(sym::Ln)
                    })
                    .into_iter()
                    .sum(),
                false => normal(&(weight * 2 / &root)) * simplify::simplify(&(slope / root)).then(sym::ArcTan),
            };
            return Some(logarithm + other);
        }
        // The sum of the residues times the logarithms, with each pair of complex roots made real.
        let residue = generators.write_dense(&numer.over_modulo(&dense.derivative(), &dense)?, &self.x);
        let term = |root: &Expr| {
            let weight = normal(&substitute(&residue, self.variable, root));
            let parts =
                real_and_imaginary(root).zip(real_and_imaginary(&weight)).filter(|_| root.variables().is_empty());
            let Some(((a, b), (u, v))) = parts else {
                return (!root.variables().is_empty()).then(|| weight * (&self.x - root).then(sym::Ln));
            };
            Some(match order::sign(&b)? {
                0 => weight * (&self.x - a).then(sym::Ln),
                1 => {
                    let norm = simplify::expand(&((&self.x - &a).pow(2i64) + b.pow(2i64)));
                    normal(&u) * norm.then(sym::Ln)
                        - normal(&(v * 2)) * simplify::simplify(&((&self.x - a) / b)).then(sym::ArcTan)
                }
                _ => Expr::ZERO,
            })
        };
        of_factor(base, 0, generators)?.iter().map(term).sum()
    }

    /// A rational function times one exponential. A Gaussian is left to the error function.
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
        let (mut generators, fraction) = self.as_fraction(&rest).filter(|_| exponent.contains(&self.x))?;
        let power = generators.read_reduced(&exponent).filter(|power| !generators.hides_first(power))?;
        let (exact, left) = reduce(&fraction, &power.derivative(0), &partial_fractions(&fraction, 0).1)?;
        let growth = f / rest;
        let found = simplify::simplify(&generators.write(&exact)) * &growth;
        if left.is_zero() {
            return Some(found);
        }
        let square = power.dense(0).filter(|square| square.degree() == 2 && !left.has(0))?;
        let [c, b, a] = [0, 1, 2].map(|power| generators.write(&square.get(power)));
        let (function, root) =
            functions::negated(&a).map_or_else(|| (sym::Erfi, either_root(&a)), |size| (sym::Erf, either_root(&size)));
        let scale = generators.write(&left) * tidy::sqrt(&Expr::PI) / (&root * 2)
            * normal(&(c - b.pow(2i64) / (&a * 4))).then(sym::Exp);
        Some(found + scale * (root * normal(&(&self.x + b / (a * 2)))).then(function))
    }

    /// A rational function of `x` and the square root of a quadratic.
    pub(super) fn quadratic_root(&self, f: &Expr) -> Option<Expr> {
        let mut generators = Generators::canonical(from_ref(&self.x), from_ref(f));
        let fraction = generators.read_reduced(f)?;
        let fraction = generators.rationalize(&fraction)?;
        let at = generators.holding(&fraction.numer, &self.x).into_iter().rfind(|&at| at > 0)?;
        let square = generators.radicand(at).filter(|root| root.0 == 2 && !generators.hides_first(root.1))?.1.clone();
        let (quadratic, root) = (square.dense(0).filter(|dense| dense.degree() == 2)?, generators.exprs()[at].clone());
        let [plain, weight] =
            [0, 1].map(|power| Fraction::new(&fraction.numer.coefficient(at, power), &fraction.denom));
        let over_root =
            Some(weight * &square).filter(|part| !generators.hides_first(part) && !generators.hides_first(&plain))?;
        let (exact, left) =
            reduce(&over_root, &(square.derivative(0) / (&square * -2)), &partial_fractions(&over_root, 0).1)?;
        let (whole, partials) = partial_fractions(&left, 0);
        let [c, b, a] = [0, 1, 2].map(|power| generators.write(&quadratic.get(power)));
        let is_negative =
            |value: &Expr| order::sign(value).map_or_else(|| functions::negated(value).is_some(), |sign| sign < 0);
        let centred = simplify::expand(&(&self.x + &b / (&a * 2)));
        let discriminant = normal(&(b.pow(2i64) - &a * &c * 4));
        let basic = match is_negative(&a) {
            true if discriminant.variables().is_empty() => {
                simplify::simplify(&(&centred * &a * -2 / tidy::sqrt(&discriminant))).then(sym::ArcSin)
                    / tidy::sqrt(&-&a)
            }
            true => (either_root(&-&a) * centred / &root).then(sym::ArcTan) / either_root(&-&a),
            false => (simplify::expand(&(either_root(&a) * centred)) + &root).then(sym::Ln) / either_root(&a),
        };
        let pole = |partial: &Partial| {
            if partial.base.degree(0) == 2
                && partial.base.coefficient(0, 1).is_zero()
                && b.is_zero()
                && partial.exponent == 1
            {
                // Abel's substitution takes the even part, and the root itself the odd part.
                let [q, p] = [0, 2].map(|power| generators.write_poly(&partial.base.coefficient(0, power)));
                let ([even, odd], t) = (
                    [0, 1].map(|power| generators.write(&partial.numer.get(power))),
                    Expr::from(self.new_variable()).pow(2i64),
                );
                let first = self.in_new_variable(&(even / (&q + (&p * &c - &q * &a) * &t)), &(&self.x / &root))?;
                return Some(first + self.in_new_variable(&(odd / (p * (t - &c) + q * &a)), &root)?);
            }
            let base = Some(partial.base.dense(0)).filter(|base| base.degree() == 1 && partial.exponent == 1)?;
            let place = -base.get(0) / base.get(1);
            let [value, slope] =
                [quadratic.at(&place), quadratic.derivative().at(&place)].map(|value| generators.write(&value));
            let distance = &self.x - generators.write(&place);
            let (tangent, size) =
                (&value + slope * &distance / 2, either_root(&(&value * if is_negative(&value) { -1 } else { 1 })));
            let angle = match is_negative(&value) {
                true => (simplify::expand(&(tangent / &size)) / &root).then(sym::ArcTan),
                false => -((simplify::expand(&(tangent / &size)) + &root) / distance).then(sym::Ln),
            };
            Some(generators.write(&(partial.numer.get(0) / base.get(1))) * angle / size)
        };
        let poles: Expr = partials.iter().map(pole).sum::<Option<_>>().filter(|_| whole.degree() == 0)?;
        let algebraic =
            [generators.write_factored(&(&exact / square)) * &root, generators.write_factored(&exact) / &root]
                .into_iter()
                .min_by_key(Expr::size)?;
        Some(self.inner(&generators.write(&plain))? + algebraic + generators.write(&whole.get(0)) * basic + poles)
    }
}
