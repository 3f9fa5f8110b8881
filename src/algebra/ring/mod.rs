//! Rings as values, since a modulus or a minimal polynomial has to live somewhere.
//!
//! Polynomials and matrices are generic over a [`Ring`]. A ring that has a faster way to take a dot product or to
//! multiply polynomials overrides that method, and every algorithm above it gains.

mod extension;
pub mod kronecker;
mod numbers;
mod remainders;
mod word;

pub use extension::Extension;
pub use numbers::{Integers, Rationals, Residues, clear_denominators, height_bits};
pub use remainders::{Remainders, fraction_from_residue};
pub use word::WordField;

use super::random::Generator;
use crate::halt::effort;
use crate::number::Integer;

/// A commutative ring with a unit.
pub trait Ring: Clone {
    type Element: Clone;

    fn integer(&self, n: &Integer) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// The quotient, if the ring has one.
    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element>;

    fn small(&self, n: i64) -> Self::Element {
        self.integer(&n.into())
    }

    fn zero(&self) -> Self::Element {
        self.small(0)
    }

    fn one(&self) -> Self::Element {
        self.small(1)
    }

    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&self.zero(), a)
    }

    /// A quotient that is known to exist.
    fn quotient(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.divide(a, b).expect("an exact division failed")
    }

    /// The element must be a unit.
    fn inverse(&self, a: &Self::Element) -> Self::Element {
        self.quotient(&self.one(), a)
    }

    /// The exponent must not be negative.
    fn pow(&self, base: &Self::Element, exponent: &Integer) -> Self::Element {
        let Some(top) = exponent.bits().checked_sub(1) else {
            return self.one();
        };
        let mut power = base.clone();
        for bit in (0..top).rev() {
            power = self.mul(&power, &power);
            if exponent.bit(bit) {
                power = self.mul(&power, base);
            }
        }
        power
    }

    /// How poor a pivot the element is. Elimination takes the least.
    fn pivot_cost(&self, _: &Self::Element) -> i64 {
        0
    }

    /// The sum of the products, as far as the shorter list goes.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        effort::spend(a.len().min(b.len()));
        let products = a.iter().zip(b).map(|(a, b)| self.mul(a, b));
        products.fold(self.zero(), |sum, product| self.add(&sum, &product))
    }

    /// Adds `factor*source` to the target, as far as the shorter list goes.
    fn add_multiple(
        &self,
        target: &mut [Self::Element],
        factor: &Self::Element,
        source: &[Self::Element],
    ) {
        effort::spend(source.len());
        for (sum, part) in target.iter_mut().zip(source) {
            *sum = self.add(sum, &self.mul(factor, part));
        }
    }

    /// The coefficients of the product of two polynomials, neither of them empty.
    fn convolve(&self, a: &[Self::Element], b: &[Self::Element]) -> Vec<Self::Element> {
        schoolbook(self, a, b)
    }

    /// The length from which `convolve` is so fast that Newton's iteration beats the recurrences.
    fn newton_length(&self) -> usize {
        usize::MAX
    }
}

/// A ring in which every element but zero has an inverse.
pub trait Field: Ring {}

/// The residues modulo a prime.
pub trait PrimeField: Field {
    fn order(&self) -> Integer;

    fn random(&self, random: &mut Generator) -> Self::Element {
        self.integer(&random.integer_below(&self.order()))
    }
}

/// The product of two polynomials, with one dot product for each coefficient.
pub fn schoolbook<R: Ring>(ring: &R, a: &[R::Element], b: &[R::Element]) -> Vec<R::Element> {
    let reversed: Vec<_> = b.iter().rev().cloned().collect();
    let coefficient = |power: usize| {
        let first = (power + 1).saturating_sub(b.len());
        ring.dot(&a[first..], &reversed[b.len() - 1 + first - power..])
    };
    (0..a.len() + b.len() - 1).map(coefficient).collect()
}
