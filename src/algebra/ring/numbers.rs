//! The integers, the rationals, and the residues modulo an integer of any size.

use super::{Field, PrimeField, Ring, kronecker, schoolbook};
use crate::halt::effort;
use crate::number::{Integer, Rational};

/// The length of the shorter factor from which Kronecker's substitution pays.
const KRONECKER_LENGTH: usize = 8;

/// The bits of the largest number.
pub fn height_bits<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> u64 {
    numbers.into_iter().map(Integer::bits).max().unwrap_or(0)
}

/// The numerators over the least common denominator, and that.
pub fn clear_denominators<'a>(
    values: impl IntoIterator<Item = &'a Rational> + Clone,
) -> (Vec<Integer>, Integer) {
    let denominators = values.clone().into_iter().map(Rational::denom);
    let common = denominators.fold(Integer::ONE, |common, denom| common.lcm(denom));
    let numerators = values
        .into_iter()
        .map(|value| value.numer() * (&common / value.denom()));
    (numerators.collect(), common)
}

#[derive(Clone, Copy)]
pub struct Integers;

impl Ring for Integers {
    type Element = Integer;

    fn integer(&self, n: &Integer) -> Integer {
        n.clone()
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        a - b
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b
    }

    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        if b.is_zero() { None } else { a.div_exact(b) }
    }

    fn dot(&self, a: &[Integer], b: &[Integer]) -> Integer {
        effort::spend(a.len().min(b.len()) / 8 + 1);
        let (mut small_sum, mut large_sum) = (0i128, Integer::ZERO);
        for (a, b) in a.iter().zip(b) {
            if let (Some(a), Some(b)) = (a.small(), b.small())
                && let Some(sum) = small_sum.checked_add(i128::from(a) * i128::from(b))
            {
                small_sum = sum;
            } else if !a.is_zero() && !b.is_zero() {
                effort::spend(1 + (a.bits() * b.bits() / 400_000) as usize);
                large_sum = a * b + large_sum;
            }
        }
        large_sum + Integer::from(small_sum)
    }

    fn convolve(&self, a: &[Integer], b: &[Integer]) -> Vec<Integer> {
        if a.len().min(b.len()) < KRONECKER_LENGTH {
            schoolbook(self, a, b)
        } else {
            kronecker::multiply(a, b)
        }
    }
}

#[derive(Clone, Copy)]
pub struct Rationals;

impl Ring for Rationals {
    type Element = Rational;

    fn integer(&self, n: &Integer) -> Rational {
        n.clone().into()
    }

    fn is_zero(&self, a: &Rational) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }

    fn sub(&self, a: &Rational, b: &Rational) -> Rational {
        a - b
    }

    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        effort::spend((a.bits() + b.bits()) as usize / 32);
        a * b
    }

    fn divide(&self, a: &Rational, b: &Rational) -> Option<Rational> {
        (!b.is_zero()).then(|| a / b)
    }

    fn pivot_cost(&self, a: &Rational) -> i64 {
        a.bits() as i64
    }

    /// Over one denominator, so that each coefficient takes one gcd.
    fn convolve(&self, a: &[Rational], b: &[Rational]) -> Vec<Rational> {
        let ((a, a_denom), (b, b_denom)) = (clear_denominators(a), clear_denominators(b));
        let denom = a_denom * b_denom;
        effort::spend((a.len() + b.len()) * denom.bits() as usize / 32);
        let numerators = Integers.convolve(&a, &b).into_iter();
        numerators
            .map(|numer| Rational::new(numer, denom.clone()))
            .collect()
    }

    fn newton_length(&self) -> usize {
        24
    }
}

impl Field for Rationals {}

/// The residues modulo an integer above 1, from 0 up. They are a field only if it is prime.
#[derive(Clone)]
pub struct Residues(pub Integer);

impl Ring for Residues {
    type Element = Integer;

    fn integer(&self, n: &Integer) -> Integer {
        n.modulo(&self.0)
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        let sum = a + b;
        if sum >= self.0 { sum - &self.0 } else { sum }
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        if a < b { a - b + &self.0 } else { a - b }
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b % &self.0
    }

    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        if b.is_one() {
            return Some(a.clone());
        }
        Some(self.mul(a, &b.inverse_modulo(&self.0)?))
    }

    fn dot(&self, a: &[Integer], b: &[Integer]) -> Integer {
        Integers.dot(a, b) % &self.0
    }

    fn convolve(&self, a: &[Integer], b: &[Integer]) -> Vec<Integer> {
        let product = Integers.convolve(a, b).into_iter();
        product.map(|value| value % &self.0).collect()
    }

    fn newton_length(&self) -> usize {
        32
    }
}

impl Field for Residues {}

impl PrimeField for Residues {
    fn order(&self) -> Integer {
        self.0.clone()
    }
}
