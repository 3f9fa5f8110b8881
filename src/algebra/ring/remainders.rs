//! Integers and fractions from their residues.

use super::{Ring, WordField, height_bits};
use crate::halt::effort;
use crate::number::{Integer, Rational};

/// Values that are this many bits shorter than the modulus are unlikely to be so by chance.
const SETTLED_BITS: u64 = 10;

/// The integers of least size with given residues, by the Chinese remainder theorem.
pub struct Remainders {
    pub values: Vec<Integer>,
    pub modulus: Integer,
}

impl Remainders {
    pub fn new(count: usize) -> Self {
        Self {
            values: vec![Integer::ZERO; count],
            modulus: Integer::ONE,
        }
    }

    /// The integers of at most so many bits whose residues `image` gives. It may pass over a prime.
    pub fn up_to(
        bits: f64,
        count: usize,
        mut image: impl FnMut(WordField) -> Option<Vec<u64>>,
    ) -> Vec<Integer> {
        crate::number::check_bits(bits);
        let mut found = Self::new(count);
        for field in WordField::largest() {
            if let Some(residues) = image(field) {
                found.include(field, &residues);
            }
            if found.modulus.log2() > bits + 2.0 {
                break;
            }
        }
        found.values
    }

    /// Takes in the residues for a new prime. Those that are missing at the end are zero.
    pub fn include(&mut self, field: WordField, residues: &[u64]) {
        effort::spend(self.values.len() * (1 + self.modulus.bits() as usize / 2000));
        let inverse = field.inverse(&field.integer(&self.modulus));
        let prime = field.modulus() as i64;
        for (value, residue) in self
            .values
            .iter_mut()
            .zip(residues.iter().chain(std::iter::repeat(&0)))
        {
            let digit = field.mul(&field.sub(residue, &field.integer(value)), &inverse) as i64;
            *value = &self.modulus
                * if digit > prime / 2 {
                    digit - prime
                } else {
                    digit
                }
                + &*value;
        }
        self.modulus = &self.modulus * prime;
    }

    /// Whether the values are worth testing.
    pub fn look_settled(&self) -> bool {
        height_bits(&self.values) + SETTLED_BITS < self.modulus.bits()
    }
}

/// The fraction with this residue whose numerator has at most so many bits, by Wang's half of Euclid's algorithm.
/// It is the only one if the modulus exceeds twice the product of the bounds on numerator and denominator.
pub fn fraction_from_residue(residue: &Integer, modulus: &Integer, numer_bits: u64) -> Rational {
    let (mut larger, mut smaller) = (modulus.clone(), residue.modulo(modulus));
    let (mut larger_weight, mut smaller_weight) = (Integer::ZERO, Integer::ONE);
    while smaller.bits() > numer_bits {
        effort::spend(2);
        let (quotient, rest) = larger.div_rem(&smaller);
        let weight = larger_weight - quotient * &smaller_weight;
        (larger, larger_weight) = (smaller, smaller_weight);
        (smaller, smaller_weight) = (rest, weight);
    }
    Rational::new(smaller, smaller_weight)
}
