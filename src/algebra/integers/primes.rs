//! Primality by the test of Baillie, Pomerance, Selfridge and Wagstaff, which no known composite passes.

use crate::halt::{self, progress::Steps};
use crate::number::Integer;

const TRIAL_PRIMES: [i64; 15] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];

fn power_modulo_word(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let times = |a: u64, b: u64| {
        a.checked_mul(b).map_or_else(
            || (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
            |n| n % modulus,
        )
    };
    let mut power = 1 % modulus;
    while exponent > 0 {
        power = if exponent % 2 == 1 {
            times(power, base)
        } else {
            power
        };
        (base, exponent) = (times(base, base), exponent / 2);
    }
    power
}

/// The exponent must not be negative, and the modulus must be positive.
pub fn power_modulo(base: &Integer, exponent: &Integer, modulus: &Integer) -> Integer {
    let base = base.modulo(modulus);
    if let (Some(base), Some(exponent), Some(modulus)) =
        (base.small(), exponent.small(), modulus.small())
    {
        return power_modulo_word(base as u64, exponent as u64, modulus as u64).into();
    }
    let steps = Steps::new(exponent.bits() as usize);
    (0..exponent.bits())
        .rev()
        .fold(Integer::ONE % modulus, |power, bit| {
            halt::poll();
            steps.begin_next();
            let square = &power * &power % modulus;
            if exponent.bit(bit) {
                square * &base % modulus
            } else {
                square
            }
        })
}

/// The modulus must be odd and positive.
pub fn jacobi(a: &Integer, n: &Integer) -> i64 {
    let (mut a, mut n, mut sign) = (a.modulo(n), n.clone(), 1);
    while !a.is_zero() {
        halt::poll();
        let twos = a.trailing_zeros();
        let odd = &a >> twos;
        let flips = (twos % 2 == 1 && n.bit(1) != n.bit(2)) != (odd.bit(1) && n.bit(1));
        (a, n, sign) = (n % &odd, odd, if flips { -sign } else { sign });
    }
    if n.is_one() { sign } else { 0 }
}

fn is_strong_probable_prime(n: &Integer, base: i64) -> bool {
    let even = n - 1;
    let first = power_modulo(&base.into(), &(&even >> even.trailing_zeros()), n);
    let squares = std::iter::successors(Some(first.clone()), |power| Some(power * power % n));
    first.is_one()
        || squares
            .take(even.trailing_zeros() as usize)
            .any(|power| power == even)
}

fn is_strong_lucas_probable_prime(n: &Integer) -> bool {
    if n.exact_root(2).is_some() {
        return false;
    }
    let candidates = (5..)
        .step_by(2)
        .map(|size: i64| if size % 4 == 1 { size } else { -size });
    let Some((discriminant, -1)) = candidates
        .map(|d| (d, jacobi(&d.into(), n)))
        .find(|found| found.1 != 1)
    else {
        return false;
    };
    let (q, even) = ((1 - discriminant) / 4, n + 1);
    let odd = &even >> even.trailing_zeros();
    let halved = |value: Integer| (if value.is_even() { value } else { value + n } / 2).modulo(n);
    let (mut u, mut v, mut power) = (Integer::ZERO, Integer::from(2i64), Integer::ONE);
    let steps = Steps::new(odd.bits() as usize);
    for bit in (0..odd.bits()).rev() {
        halt::poll();
        steps.begin_next();
        (u, v, power) = (
            &u * &v % n,
            (&v * &v - &power * 2).modulo(n),
            &power * &power % n,
        );
        if odd.bit(bit) {
            (u, v, power) = (
                halved(&u + &v),
                halved(u * discriminant + v),
                (power * q).modulo(n),
            );
        }
    }
    let doublings = std::iter::successors(Some((v, power)), |(v, power)| {
        Some(((v * v - power * 2).modulo(n), power * power % n))
    });
    u.is_zero()
        || doublings
            .take(even.trailing_zeros() as usize)
            .any(|(v, _)| v.is_zero())
}

pub fn is_prime(n: &Integer) -> bool {
    if let Some(&divisor) = TRIAL_PRIMES.iter().find(|&&prime| (n % prime).is_zero()) {
        return n.small() == Some(divisor);
    }
    match n.saturated() {
        small @ ..2809 => small > 1,
        // These three bases are proven enough below this bound (Jaeschke).
        ..4_759_123_141 => [2, 7, 61]
            .iter()
            .all(|&base| is_strong_probable_prime(n, base)),
        _ => is_strong_probable_prime(n, 2) && is_strong_lucas_probable_prime(n),
    }
}

pub fn next_prime(n: &Integer) -> Integer {
    let mut candidate = n.max(&Integer::ONE) + 1;
    while !is_prime(&candidate) {
        halt::poll();
        candidate = candidate + 1;
    }
    candidate
}

/// Whether each number up to the limit is prime.
pub(super) fn sieve(limit: usize) -> Vec<bool> {
    let mut is_prime: Vec<_> = (0..=limit).map(|n| n > 1).collect();
    for n in 2..=limit.isqrt() {
        halt::poll();
        if is_prime[n] {
            is_prime[n * n..]
                .iter_mut()
                .step_by(n)
                .for_each(|flag| *flag = false);
        }
    }
    is_prime
}

pub fn primes_up_to(limit: usize) -> Vec<u64> {
    halt::memory::check_room(2 * limit);
    let flags = (0..).zip(sieve(limit));
    flags
        .filter_map(|(n, is_prime)| is_prime.then_some(n))
        .collect()
}

#[test]
fn the_lucas_test_errs_only_on_its_known_pseudoprimes() {
    let sieve = sieve(20_000);
    let wrong: Vec<_> = (101..20_000)
        .step_by(2)
        .filter(|&n| is_strong_lucas_probable_prime(&n.into()) != sieve[n])
        .collect();
    assert_eq!(wrong, [5459, 5777, 10877, 16109, 18971]);
}
