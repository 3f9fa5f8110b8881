//! Number theory.

pub mod congruences;
mod counting;
pub mod expansions;
mod factoring;
pub mod gaussian;
pub mod kinds;
pub mod modular;
mod montgomery;
mod primes;
pub mod relations;
mod sieve;

pub use counting::{nth_prime, prime_count};
pub use factoring::{factorize, perfect_power, small_factors};
pub use primes::{is_prime, jacobi, next_prime, power_modulo, primes_up_to};

use crate::halt;
use crate::number::Integer;

/// The positive divisors of a positive integer, in rising order.
pub fn divisors(n: &Integer) -> Vec<Integer> {
    let mut divisors = vec![Integer::ONE];
    for (prime, count) in factorize(n) {
        let size = divisors.len();
        halt::check_items(size.saturating_mul(count as usize + 1));
        for at in 0..size * count as usize {
            halt::poll();
            divisors.push(&divisors[at] * &prime);
        }
    }
    halt::sort_by(&mut divisors, Ord::cmp);
    divisors
}

/// A multiplicative function, from its values at prime powers.
pub fn multiplicative(n: &Integer, at_power: impl Fn(&Integer, u64) -> Integer) -> Integer {
    factorize(n)
        .iter()
        .fold(Integer::ONE, |product, (prime, count)| {
            product * at_power(prime, *count)
        })
}

pub fn divisor_sum(n: &Integer) -> Integer {
    multiplicative(n, |prime, count| (prime.pow(count + 1) - 1) / (prime - 1))
}

pub fn totient(n: &Integer) -> Integer {
    multiplicative(n, |prime, count| prime.pow(count - 1) * (prime - 1))
}

pub fn moebius(n: &Integer) -> Integer {
    multiplicative(n, |_, count| {
        if count == 1 {
            -Integer::ONE
        } else {
            Integer::ZERO
        }
    })
}
