//! Logarithms on the curve `y^n = radicand(x)`, for the integrals that only look elliptic.
//!
//! If `u = U(x)/y` takes the value `level^(1/n)` only over the poles of an integrand, then `du/(u^n-level)` has just
//! those poles, and an elementary integral. Such a `U` agrees with `(level*radicand)^(1/n)` to a high order at the
//! poles, so it is a Padé approximant. That is Abel's and Chebyshev's continued fraction, at any set of points. For
//! square roots it finds the logarithm whenever the points have finite order, up to the order that is tried.

use std::mem::replace;

use crate::algebra::ring::Field;
use crate::algebra::univariate::{Coefficients, Polynomials};

/// The points over the roots of `base` at which `level^(1/n)*y` is `height(x)`, each taken so many times.
#[derive(Clone)]
pub struct Points<F: Field> {
    pub base: Coefficients<F>,
    pub height: Coefficients<F>,
    pub count: usize,
}

/// With `u = numer/(denom*y)`, the form `du/(u^n-level)` is `form*dx/(poles*y)`.
pub struct Substitution<F: Field> {
    pub numer: Coefficients<F>,
    pub denom: Coefficients<F>,
    pub level: F::Element,
    pub form: Coefficients<F>,
}

pub struct Curve<F: Field> {
    pub polys: Polynomials<F>,
    pub degree: usize,
    pub radicand: Coefficients<F>,
    /// The square-free denominator that the forms may have. It is prime to the radicand.
    pub poles: Coefficients<F>,
}

impl<F: Field> Curve<F> {
    fn power(&self, base: &[F::Element], exponent: usize) -> Coefficients<F> {
        self.polys.product(&vec![base.to_vec(); exponent])
    }

    /// `a/b` modulo a polynomial.
    pub fn over(
        &self,
        a: &[F::Element],
        b: &[F::Element],
        modulus: &[F::Element],
    ) -> Option<Coefficients<F>> {
        let inverse = self.polys.inverse_modulo(b, modulus)?;
        Some(self.polys.rem(&self.polys.mul(a, &inverse), modulus))
    }

    /// `height^n/radicand` modulo the base.
    pub fn level(&self, base: &[F::Element], height: &[F::Element]) -> Option<Coefficients<F>> {
        self.over(&self.power(height, self.degree), &self.radicand, base)
    }

    /// `(level*radicand)^(-1/n)` on the branches of the points, modulo a product of powers of their bases.
    fn inverse_root(
        &self,
        points: &[Points<F>],
        scaled: &[F::Element],
        modulus: &[F::Element],
    ) -> Option<Coefficients<F>> {
        let (polys, field) = (&self.polys, &self.polys.0);
        let (mut root, mut known) = (Vec::new(), vec![field.one()]);
        for Points { base, height, .. } in points {
            let wanted = polys.inverse_modulo(height, base)?;
            let step = self.over(&polys.sub(&wanted, &root), &known, base)?;
            root = polys.add(&root, &polys.mul(&step, &known));
            known = polys.mul(&known, base);
        }
        // Each of Newton's steps doubles the order, and needs no division.
        let share = field.inverse(&field.small(self.degree as i64));
        for _ in 0..=modulus.len().ilog2() + 1 {
            let product = polys.mul(scaled, &self.power(&root, self.degree));
            let error = polys.rem(&polys.sub(&[field.one()], &product), modulus);
            if error.is_empty() {
                return Some(root);
            }
            let step = polys.scaled(&polys.mul(&root, &error), &share);
            root = polys.rem(&polys.add(&root, &step), modulus);
        }
        None
    }

    /// The numerator of the form of `U = a/b`, if that has no poles but at the roots of `own`.
    fn form(
        &self,
        [a, b]: [&[F::Element]; 2],
        scaled: &[F::Element],
        own: &[F::Element],
    ) -> Option<Coefficients<F>> {
        let (polys, n) = (&self.polys, self.degree);
        let norm = polys.sub(&self.power(a, n), &polys.mul(scaled, &self.power(b, n)));
        let wronskian = polys.sub(
            &polys.mul(&polys.derivative(a), b),
            &polys.mul(a, &polys.derivative(b)),
        );
        let share = polys.0.inverse(&polys.0.small(n as i64));
        let drift = polys.scaled(&polys.derivative(&self.radicand), &share);
        let slope = polys.sub(
            &polys.mul(&wronskian, &self.radicand),
            &polys.product(&[a.to_vec(), b.to_vec(), drift]),
        );
        if norm.is_empty() || slope.is_empty() {
            return None;
        }
        let above = polys.product(&[slope, self.power(b, n - 2), own.to_vec()]);
        let (form, rest) = polys.div_rem(&above, &norm);
        let (others, _) = polys.div_rem(&self.poles, own);
        rest.is_empty().then(|| polys.mul(&form, &others))
    }

    /// A substitution in which `u^n-level` vanishes at this multiple of the points, and `factor` divides `U`.
    pub fn substitution(
        &self,
        points: &[Points<F>],
        level: &F::Element,
        multiple: usize,
        factor: &[F::Element],
    ) -> Option<Substitution<F>> {
        let polys = &self.polys;
        let powers = points
            .iter()
            .map(|points| self.power(&points.base, points.count * multiple));
        let modulus = polys.product(&powers.collect::<Vec<_>>());
        let scaled = polys.scaled(&self.radicand, level);
        let root = self.inverse_root(points, &scaled, &modulus)?;
        // Euclid's algorithm keeps `denom` congruent to `numer*root`.
        let (mut denom, mut numer) = (
            polys.rem(&polys.mul(&root, factor), &modulus),
            factor.to_vec(),
        );
        let (mut older_denom, mut older_numer) = (modulus.clone(), Vec::new());
        let own = polys.product(&Vec::from_iter(
            points.iter().map(|points| points.base.clone()),
        ));
        let most = modulus.len() + self.radicand.len() + own.len();
        while let Some(leading) = denom.last() {
            let scale = polys.0.inverse(leading);
            (numer, denom) = (polys.scaled(&numer, &scale), polys.scaled(&denom, &scale));
            let norm_degree = (self.degree * (numer.len() - 1))
                .max(self.degree * (denom.len() - 1) + scaled.len() - 1);
            if norm_degree < most
                && let Some(form) = self.form([&numer, &denom], &scaled, &own)
            {
                return Some(Substitution {
                    numer,
                    denom,
                    level: level.clone(),
                    form,
                });
            }
            let (quotient, rest) = polys.div_rem(&older_denom, &denom);
            let next = polys.sub(&older_numer, &polys.mul(&quotient, &numer));
            older_denom = replace(&mut denom, rest);
            older_numer = replace(&mut numer, next);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::ring::Rationals;
    use crate::number::Rational;

    fn poly(coefficients: &[i64]) -> Vec<Rational> {
        coefficients.iter().map(|&value| value.into()).collect()
    }

    /// At the point `(x, y)` of `y^2 = x^3+constant`.
    fn first_substitution(constant: i64, [x, y]: [i64; 2]) -> Option<Substitution<Rationals>> {
        let curve = Curve {
            polys: Polynomials(Rationals),
            degree: 2,
            radicand: poly(&[constant, 0, 0, 1]),
            poles: poly(&[-x, 1]),
        };
        let points = [Points {
            base: poly(&[-x, 1]),
            height: poly(&[y]),
            count: 1,
        }];
        (1..=12).find_map(|multiple| curve.substitution(&points, &1.into(), multiple, &poly(&[1])))
    }

    #[test]
    fn a_point_of_finite_order_has_a_logarithm() {
        let found = first_substitution(1, [2, 3]).unwrap();
        assert_eq!(Polynomials(Rationals).monic(&found.form), poly(&[1, 1]));
    }

    #[test]
    fn a_point_of_infinite_order_has_none() {
        assert!(first_substitution(-2, [3, 5]).is_none());
    }
}
