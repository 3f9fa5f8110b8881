//! The factor base: the primes modulo which a small multiple of the number is a square.

use crate::algebra::integers::modular::square_root_modulo_prime;
use crate::algebra::integers::{jacobi, primes_up_to};
use crate::number::Integer;

pub struct FactorBase {
    /// The multiple of the number.
    pub target: Integer,
    /// The first is 2.
    pub primes: Vec<u32>,
    /// Of the target, modulo each prime.
    pub roots: Vec<u32>,
    /// `2^64/prime`, rounded up. A product with it is below it just for the multiples of the prime (Lemire).
    pub reciprocals: Vec<u64>,
}

/// The multiplier under which small primes contribute the most, by the measure of Knuth and Schroeppel.
fn multiplier(n: &Integer, primes: &[u64]) -> i64 {
    let residues: Vec<_> = primes[1..100]
        .iter()
        .map(|&prime| (prime, n % prime as i64))
        .collect();
    let score = |k: i64| {
        let twos = [2.0, 0.5, 1.0, 0.5][(n * k % 8).saturated() as usize / 2] * 2f64.ln();
        let gain = |(prime, residue): &(u64, Integer)| {
            f64::from(jacobi(&(residue * k), &(*prime).into()) as i32 + 1) * (*prime as f64).ln()
                / *prime as f64
        };
        twos + residues.iter().map(gain).sum::<f64>() - (k as f64).ln() / 2.0
    };
    let scored = (1..72)
        .step_by(2)
        .filter(|k| [9, 25, 49].iter().all(|square| k % square != 0))
        .map(|k| (score(k), k));
    scored
        .max_by(|(a, _), (b, _)| a.total_cmp(b))
        .map_or(1, |(_, k)| k)
}

impl FactorBase {
    /// The error is a prime that turned out to divide the number.
    pub fn new(n: &Integer, count: usize) -> Result<Self, Integer> {
        let candidates = primes_up_to(40 * count);
        let target = n * multiplier(n, &candidates);
        let (mut primes, mut roots) = (vec![2], vec![1]);
        for &prime in &candidates[1..] {
            let (modulus, residue) = (Integer::from(prime), &target % prime as i64);
            if residue.is_zero() && (n % &modulus).is_zero() {
                return Err(modulus);
            }
            let root = if residue.is_zero() {
                Some(residue)
            } else {
                square_root_modulo_prime(&residue, &modulus)
            };
            if let Some(root) = root {
                primes.push(prime as u32);
                roots.push(root.saturated() as u32);
            }
            if primes.len() == count {
                break;
            }
        }
        let reciprocals = primes
            .iter()
            .map(|&prime| u64::MAX / u64::from(prime) + 1)
            .collect();
        Ok(Self {
            target,
            primes,
            roots,
            reciprocals,
        })
    }
}
