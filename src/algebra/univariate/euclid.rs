//! What follows from Euclid's algorithm: common divisors, inverses, square-free parts and resultants.

use std::mem::replace;

use super::{Coefficients, Polynomials};
use crate::algebra::ring::{Field, Ring};

impl<F: Field> Polynomials<F> {
    /// The monic one.
    pub fn gcd(&self, a: &[F::Element], b: &[F::Element]) -> Coefficients<F> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            let rest = self.rem(&a, &b);
            a = replace(&mut b, rest);
        }
        self.monic(&a)
    }

    /// The monic gcd, and the least `s` for which `s*a` is congruent to it modulo `b`.
    pub fn gcd_with_weight(
        &self,
        a: &[F::Element],
        b: &[F::Element],
    ) -> (Coefficients<F>, Coefficients<F>) {
        let (mut older, mut newer) = (a.to_vec(), b.to_vec());
        let (mut older_weight, mut newer_weight) = (vec![self.0.one()], Vec::new());
        while !newer.is_empty() {
            let (quotient, rest) = self.div_rem(&older, &newer);
            let weight = self.sub(&older_weight, &self.mul(&quotient, &newer_weight));
            older = replace(&mut newer, rest);
            older_weight = replace(&mut newer_weight, weight);
        }
        let Some(leading) = older.last() else {
            return (Vec::new(), Vec::new());
        };
        let scale = self.0.inverse(leading);
        (
            self.scaled(&older, &scale),
            self.scaled(&older_weight, &scale),
        )
    }

    pub fn inverse_modulo(
        &self,
        a: &[F::Element],
        modulus: &[F::Element],
    ) -> Option<Coefficients<F>> {
        let (gcd, weight) = self.gcd_with_weight(a, modulus);
        (gcd.len() == 1).then_some(weight)
    }

    /// Monic, coprime, square-free factors with their exponents, by Musser's algorithm, and what is left.
    /// That is 1 in characteristic zero, and otherwise a polynomial whose derivative vanishes.
    pub fn square_free_parts(
        &self,
        a: &[F::Element],
    ) -> (Vec<(Coefficients<F>, u32)>, Coefficients<F>) {
        let mut repeated = self.gcd(a, &self.derivative(a));
        let mut distinct = self.div_rem(&self.monic(a), &repeated).0;
        let (mut parts, mut exponent) = (Vec::new(), 1);
        while distinct.len() > 1 {
            let staying = self.gcd(&distinct, &repeated);
            if staying.len() < distinct.len() {
                parts.push((self.div_rem(&distinct, &staying).0, exponent));
            }
            repeated = self.div_rem(&repeated, &staying).0;
            (distinct, exponent) = (staying, exponent + 1);
        }
        (parts, repeated)
    }

    /// Neither polynomial may be zero.
    pub fn resultant(&self, a: &[F::Element], b: &[F::Element]) -> F::Element {
        let field = &self.0;
        let (mut a, mut b, mut result) = (a.to_vec(), b.to_vec(), field.one());
        while b.len() > 1 {
            let rest = self.rem(&a, &b);
            if rest.is_empty() {
                return field.zero();
            }
            result = field.mul(
                &result,
                &field.pow(&b[b.len() - 1], &(a.len() - rest.len()).into()),
            );
            if a.len() % 2 == 0 && b.len() % 2 == 0 {
                result = field.neg(&result);
            }
            a = replace(&mut b, rest);
        }
        field.mul(&result, &field.pow(&b[0], &(a.len() - 1).into()))
    }
}

impl<R: Ring> Polynomials<R> {
    /// The remainder of `a` times the power of `b`'s leading coefficient that makes every step exact.
    fn pseudo_remainder(&self, a: &[R::Element], b: &[R::Element]) -> Coefficients<R> {
        let (mut rest, degree) = (a.to_vec(), b.len() - 1);
        for top in (degree..a.len()).rev() {
            let factor = self.0.neg(&rest[top]);
            rest = rest[..top]
                .iter()
                .map(|value| self.0.mul(value, &b[degree]))
                .collect();
            self.0
                .add_multiple(&mut rest[top - degree..], &factor, &b[..degree]);
        }
        self.trimmed(rest)
    }

    /// The resultant over a ring without zero divisors, by the subresultant sequence of Collins and Brown.
    /// Neither polynomial may be zero.
    pub fn subresultant(&self, a: &[R::Element], b: &[R::Element]) -> R::Element {
        let ring = &self.0;
        let power = |base: &R::Element, exponent: usize| ring.pow(base, &exponent.into());
        let both_odd = |a: &[R::Element], b: &[R::Element]| {
            a.len().is_multiple_of(2) && b.len().is_multiple_of(2)
        };
        let mut is_negated = a.len() < b.len() && both_odd(a, b);
        let (mut a, mut b) = if a.len() < b.len() {
            (b.to_vec(), a.to_vec())
        } else {
            (a.to_vec(), b.to_vec())
        };
        let (mut leading, mut minor) = (ring.one(), ring.one());
        while b.len() > 1 {
            let gap = a.len() - b.len();
            is_negated ^= both_odd(&a, &b);
            let divisor = ring.mul(&leading, &power(&minor, gap));
            let rest = self.pseudo_remainder(&a, &b);
            a = replace(
                &mut b,
                rest.iter()
                    .map(|value| ring.quotient(value, &divisor))
                    .collect(),
            );
            leading = a[a.len() - 1].clone();
            if gap > 0 {
                minor = ring.quotient(&power(&leading, gap), &power(&minor, gap - 1));
            }
        }
        let Some(last) = b.first() else {
            return ring.zero();
        };
        let result = ring.quotient(
            &power(last, a.len() - 1),
            &power(&minor, a.len().saturating_sub(2)),
        );
        if is_negated {
            ring.neg(&result)
        } else {
            result
        }
    }
}
