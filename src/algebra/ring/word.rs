//! The residues modulo a prime that fits in a machine word.

use std::cell::RefCell;

use num_modular::Normalized2by1Divisor;

use super::{Field, PrimeField, Ring, kronecker, schoolbook};
use crate::algebra::integers::is_prime;
use crate::algebra::random::Generator;
use crate::halt::effort;
use crate::number::Integer;

/// So many products of residues can be added before the sum must be reduced.
const PRODUCTS_PER_SUM: usize = 255;
/// Below this modulus, such a sum fits in one word.
const HALF_WORD_MODULUS: u64 = 1 << 28;

#[derive(Clone, Copy)]
pub struct WordField {
    modulus: u64,
    /// The modulus, shifted so that its top bit is set, with its reciprocal.
    divisor: Normalized2by1Divisor<u64>,
    shift: u32,
}

impl WordField {
    pub const MOST_BITS: u64 = 60;

    /// The modulus has at most [`Self::MOST_BITS`] bits.
    pub fn new(modulus: u64) -> Self {
        let shift = modulus.leading_zeros();
        debug_assert!(u64::from(64 - shift) <= Self::MOST_BITS);
        Self {
            modulus,
            divisor: Normalized2by1Divisor::<u64>::new(modulus << shift),
            shift,
        }
    }

    /// The fields of the largest primes, falling.
    pub fn largest() -> impl Iterator<Item = Self> {
        thread_local! {
            static PRIMES: RefCell<Vec<u64>> = RefCell::default();
        }
        let prime = |primes: &mut Vec<u64>, index: usize| {
            if index == primes.len() {
                let above = primes.last().copied().unwrap_or(1 << Self::MOST_BITS);
                primes.extend((2..above).rev().find(|&n| is_prime(&n.into())));
            }
            primes[index]
        };
        (0..).map(move |index| Self::new(PRIMES.with_borrow_mut(|primes| prime(primes, index))))
    }

    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The high word must be below the modulus.
    #[inline(always)]
    fn reduce(&self, n: u128) -> u64 {
        self.divisor.div_rem_2by1(n << (self.shift & 63)).1 >> self.shift
    }

    #[inline(always)]
    pub fn reduce_wide(&self, n: u128) -> u64 {
        let mut high = (n >> 64) as u64;
        if high >= self.modulus {
            high = self.reduce(high.into());
        }
        self.reduce(u128::from(high) << 64 | u128::from(n as u64))
    }

    /// The residue of a number below twice the modulus.
    #[inline(always)]
    fn lowered(&self, n: u64) -> u64 {
        n.min(n.wrapping_sub(self.modulus))
    }

    /// `1, base, base^2, ...` up to this exponent.
    pub fn powers(&self, base: u64, most: usize) -> Vec<u64> {
        let powers = std::iter::successors(Some(1), |power| Some(self.mul(power, &base)));
        powers.take(most + 1).collect()
    }
}

impl Ring for WordField {
    type Element = u64;

    #[inline]
    fn integer(&self, n: &Integer) -> u64 {
        let shift_in =
            |high: u64, word: u64| self.reduce(u128::from(high) << 64 | u128::from(word));
        let size = n.words().rev().fold(0, shift_in);
        if n.is_negative() {
            self.neg(&size)
        } else {
            size
        }
    }

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline(always)]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.lowered(a + b)
    }

    #[inline(always)]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.lowered(a + self.modulus - b)
    }

    #[inline(always)]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce(u128::from(*a) * u128::from(*b))
    }

    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        let (mut larger, mut smaller) = (self.modulus, *b);
        let (mut larger_weight, mut smaller_weight) = (0i64, 1i64);
        while smaller > 1 {
            let quotient = (larger / smaller) as i64;
            (larger, smaller) = (smaller, larger % smaller);
            (larger_weight, smaller_weight) =
                (smaller_weight, larger_weight - quotient * smaller_weight);
        }
        let inverse = self.lowered((smaller_weight + self.modulus as i64) as u64);
        (smaller == 1).then(|| self.mul(a, &inverse))
    }

    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let length = a.len().min(b.len());
        if length >= 32 {
            effort::spend(length / 128);
        }
        let mut total = 0;
        for (a, b) in a[..length]
            .chunks(PRODUCTS_PER_SUM)
            .zip(b[..length].chunks(PRODUCTS_PER_SUM))
        {
            let pairs = a.iter().zip(b);
            let sum: u128 = if self.modulus < HALF_WORD_MODULUS {
                // The casts let the compiler use vector instructions.
                pairs
                    .map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32))
                    .sum::<u64>()
                    .into()
            } else {
                pairs.map(|(&a, &b)| u128::from(a) * u128::from(b)).sum()
            };
            total = self.reduce_wide(sum + u128::from(total));
        }
        total
    }

    /// By Shoup's method: with `factor/modulus` as a binary fraction, a product needs no division.
    fn add_multiple(&self, target: &mut [u64], factor: &u64, source: &[u64]) {
        effort::spend(source.len() / 64 + 1);
        let ratio = self
            .divisor
            .div_rem_2by1(u128::from(factor << self.shift) << 64)
            .0;
        for (sum, &part) in target.iter_mut().zip(source) {
            let quotient = ((u128::from(ratio) * u128::from(part)) >> 64) as u64;
            let product = factor
                .wrapping_mul(part)
                .wrapping_sub(quotient.wrapping_mul(self.modulus));
            *sum = self.lowered(*sum + self.lowered(product));
        }
    }

    fn convolve(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        effort::spend((a.len() + b.len()) / 8 + 1);
        if a.len().min(b.len()) < self.newton_length() / 2 {
            schoolbook(self, a, b)
        } else {
            kronecker::multiply_residues(self, a, b)
        }
    }

    fn newton_length(&self) -> usize {
        if self.modulus < 1 << 16 { 48 } else { 1200 }
    }
}

impl Field for WordField {}

impl PrimeField for WordField {
    fn order(&self) -> Integer {
        self.modulus.into()
    }

    fn random(&self, random: &mut Generator) -> u64 {
        random.below(self.modulus)
    }
}

#[test]
fn words_agree_with_residues_of_any_size() {
    crate::algebra::samples::for_seeds(40, |random| {
        let prime = random.pick(&[2, 101, (1 << 28) - 57, (1 << 31) - 1, (1 << 60) - 93]);
        let (field, plain) = (WordField::new(prime), super::Residues(prime.into()));
        let length = random.pick(&[1, 23, 25, 300, 700]);
        let [a, b] = [0; 2].map(|_| random.dense(length, 130));
        let words = |list: &[Integer]| Vec::from_iter(list.iter().map(|n| field.integer(n)));
        let product = schoolbook(&super::Integers, &a, &b);
        assert_eq!(field.convolve(&words(&a), &words(&b)), words(&product));
        let mut sums = words(&a);
        field.add_multiple(&mut sums, &field.integer(&a[0]), &words(&b));
        assert_eq!(
            Integer::from(sums[1]),
            plain.integer(&(&a[1] + &a[0] * &b[1]))
        );
        let quotient = field.divide(&field.integer(&a[0]), &field.integer(&b[0]));
        assert_eq!(
            quotient.map(Integer::from),
            plain.divide(&plain.integer(&a[0]), &plain.integer(&b[0]))
        );
    });
}
