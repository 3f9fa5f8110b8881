//! Polynomials and their quotients as rings, for matrices and polynomials over them.

use super::{Fraction, Poly};
use crate::algebra::ring::{Field, Ring};
use crate::number::{Integer, Rational};

fn cost(poly: &Poly) -> i64 {
    poly.0.first().map_or(0, |(leading, _)| {
        poly.0.len() as i64 + leading.degree() as i64
    })
}

macro_rules! ring_by_operators {
    ($element:ty) => {
        type Element = $element;

        fn integer(&self, n: &Integer) -> $element {
            Rational::from(n.clone()).into()
        }

        fn is_zero(&self, a: &$element) -> bool {
            a.is_zero()
        }

        fn add(&self, a: &$element, b: &$element) -> $element {
            a + b
        }

        fn sub(&self, a: &$element, b: &$element) -> $element {
            a - b
        }

        fn mul(&self, a: &$element, b: &$element) -> $element {
            a * b
        }
    };
}

#[derive(Clone, Copy)]
pub struct Polys;

impl Ring for Polys {
    ring_by_operators!(Poly);

    fn divide(&self, a: &Poly, b: &Poly) -> Option<Poly> {
        a.divide(b)
    }

    fn pivot_cost(&self, a: &Poly) -> i64 {
        cost(a)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Fractions;

impl Ring for Fractions {
    ring_by_operators!(Fraction);

    fn divide(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        (!b.is_zero()).then(|| a / b)
    }

    fn pivot_cost(&self, a: &Fraction) -> i64 {
        cost(&a.numer) + cost(&a.denom)
    }
}

impl Field for Fractions {}
