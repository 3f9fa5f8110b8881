//! The self-initialising quadratic sieve with one large prime, as Contini describes it.
//!
//! It collects squares that are congruent to products of small primes. Some of them multiply to a square on both
//! sides, and two squares that are congruent share a factor with the number half of the time.

mod base;
mod polynomial;
mod relations;

use base::FactorBase;
use polynomial::Family;
use relations::Relations;

use crate::algebra::random::Generator;
use crate::halt::{self, progress::Stage};
use crate::number::Integer;

/// For numbers up to so many bits: the primes in the base, and half the length of the sieve.
const SIZES: [(u64, usize, u32); 12] = [
    (90, 130, 1 << 12),
    (110, 230, 1 << 13),
    (130, 450, 1 << 14),
    (150, 900, 1 << 14),
    (170, 1600, 1 << 14),
    (185, 2600, 1 << 15),
    (205, 4400, 1 << 15),
    (220, 7000, 1 << 16),
    (240, 11_000, 1 << 16),
    (260, 18_000, 1 << 17),
    (280, 28_000, 1 << 17),
    (MOST_BITS, 40_000, 1 << 18),
];
pub const FEWEST_BITS: u64 = 76;
pub const MOST_BITS: u64 = 310;
/// With so many relations more than primes, all of the squares fail once in a billion times.
const SPARE_RELATIONS: usize = 30;

/// A proper factor of an odd composite that is no power.
pub fn factor(n: &Integer) -> Integer {
    let (_, count, reach) = SIZES
        .into_iter()
        .find(|&(bits, ..)| n.bits() <= bits)
        .expect("the number is in range");
    let base = match FactorBase::new(n, count) {
        Ok(base) => base,
        Err(prime) => return prime,
    };
    let (mut relations, mut wanted) = (Relations::new(n, &base), count + SPARE_RELATIONS);
    let (stage, mut random, mut used) = (Stage, Generator::default(), Vec::new());
    let mut sieve = vec![0; 2 * reach as usize];
    loop {
        stage.note(format!(
            "factoring {} digits, quadratic sieve with {} of {wanted} relations",
            n.digits(),
            relations.count()
        ));
        let mut family = Family::new(&base, reach, &mut random, &mut used);
        loop {
            halt::effort::spend(sieve.len() / 64);
            family.sieve(&mut sieve, &mut relations);
            if !family.advance() {
                break;
            }
        }
        if relations.count() >= wanted {
            stage.note(format!(
                "factoring {} digits, combining {wanted} relations",
                n.digits()
            ));
            if let Some(factor) = relations.factor() {
                return factor;
            }
            wanted = relations.count() + SPARE_RELATIONS;
        }
    }
}

#[test]
fn it_splits_products_of_two_primes_of_each_size() {
    crate::algebra::samples::for_seeds(2, |random| {
        for bits in [39, 44, 50, 60, 68] {
            let [p, q] = [0; 2]
                .map(|_| super::next_prime(&(random.signed(bits - 2) + (&Integer::ONE << bits))));
            assert!([p.clone(), q.clone()].contains(&factor(&(p * q))));
        }
    });
}
