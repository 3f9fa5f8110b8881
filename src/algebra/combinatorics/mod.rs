//! Counting.

pub mod arrangements;
mod bernoulli;
pub mod coupling;
mod partitions;
mod subsets;

pub use bernoulli::bernoulli;
pub use partitions::partitions;
pub use subsets::subsets_of_size;

use super::integers::primes_up_to;
use crate::halt;
use crate::number::{Integer, Rational, check_bits};

/// `first * (first+step) * ...`, with `count` factors. Halving the range keeps the operands balanced.
pub fn progression_product(first: &Integer, step: i64, count: u64) -> Integer {
    fn product(first: &Integer, step: i64, count: u64) -> Integer {
        if count <= 8 {
            return (0..count as i64).fold(Integer::ONE, |product, index| {
                product * (first + index * step)
            });
        }
        halt::poll();
        let half = count / 2;
        product(first, step, half)
            * product(&(first + Integer::from(half) * step), step, count - half)
    }
    let largest = first.abs().max((first + Integer::from(count) * step).abs());
    check_bits(count as f64 * (largest.log2() - 2.0));
    product(first, step, count)
}

fn balanced_product(factors: &[u64]) -> Integer {
    if factors.len() <= 8 {
        return factors
            .iter()
            .fold(Integer::ONE, |product, &factor| product * factor as i64);
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    balanced_product(left) * balanced_product(right)
}

/// From the exponents of its primes, a binary digit at a time, so that most of the work is squaring.
pub fn factorial(n: u64) -> Integer {
    const LONGEST_PLAIN_PRODUCT: u64 = 200;
    if n <= LONGEST_PLAIN_PRODUCT {
        return progression_product(&Integer::ONE, 1, n);
    }
    check_bits(n as f64 * ((n as f64).log2() - 1.5));
    let exponent = |prime: u64| {
        (1..=n.ilog(prime))
            .map(|power| n / prime.pow(power))
            .sum::<u64>()
    };
    let odd_powers: Vec<_> = primes_up_to(n as usize)[1..]
        .iter()
        .map(|&prime| (prime, exponent(prime)))
        .collect();
    let mut odd_part = Integer::ONE;
    for bit in (0..n.ilog2()).rev() {
        let chosen = odd_powers
            .iter()
            .filter(|(_, exponent)| exponent >> bit & 1 == 1);
        odd_part = &odd_part
            * &odd_part
            * balanced_product(&Vec::from_iter(chosen.map(|&(prime, _)| prime)));
    }
    &odd_part << exponent(2)
}

/// For any integer `n`, by the product formula. Zero if `k` is negative.
pub fn binomial(n: &Integer, k: &Integer) -> Integer {
    let k = if n.is_negative() {
        k.clone()
    } else {
        k.clone().min(n - k)
    };
    if k.is_negative() {
        return Integer::ZERO;
    }
    let count = k.saturated() as u64;
    progression_product(n, -1, count) / factorial(count)
}

/// Entry `k` of row `n` of a triangle that starts with 1, where `next(n, k, above_left, above)` gives each entry.
pub fn triangle(
    n: usize,
    k: usize,
    next: impl Fn(i64, i64, &Integer, &Integer) -> Integer,
) -> Integer {
    if k > n {
        return Integer::ZERO;
    }
    halt::check_items(k);
    let mut row = vec![Integer::ZERO; k + 2];
    row[1] = Integer::ONE;
    for level in 1..=n {
        halt::poll();
        for at in (0..=k.min(level)).rev() {
            row[at + 1] = next(level as i64, at as i64, &row[at], &row[at + 1]);
        }
    }
    row.swap_remove(k + 1)
}

/// The Fibonacci numbers `n` and `n+1`, by doubling.
pub fn fibonacci(n: u64) -> (Integer, Integer) {
    if n == 0 {
        return (Integer::ZERO, Integer::ONE);
    }
    check_bits(n as f64 * 0.7);
    let (a, b) = fibonacci(n / 2);
    let (even, odd) = (&a * (&b * 2 - &a), &a * &a + &b * &b);
    if n.is_multiple_of(2) {
        (even, odd)
    } else {
        (odd.clone(), even + odd)
    }
}

/// The sum of `1/k^order` for `k` from `from` to `to`, by halves.
pub fn harmonic(from: u64, to: u64, order: i64) -> Rational {
    halt::poll();
    match to.checked_sub(from) {
        None => Rational::ZERO,
        Some(0) => Rational::from(Integer::from(from)).pow(order.saturating_neg()),
        Some(width) => {
            harmonic(from, from + width / 2, order) + harmonic(from + width / 2 + 1, to, order)
        }
    }
}

/// The Euler number, from the even ones before it.
pub fn euler_number(n: usize) -> Integer {
    if n % 2 == 1 {
        return Integer::ZERO;
    }
    // Its size is more than (2n/(Pi*e))^n.
    check_bits(n as f64 * ((n as f64).log2() - 2.1));
    let mut numbers = vec![Integer::ONE];
    for m in (2..=n as i64).step_by(2) {
        halt::poll();
        let (mut sum, mut ways) = (Integer::ZERO, Integer::ONE);
        for (k, number) in (0..).step_by(2).zip(&numbers) {
            sum = sum + &ways * number;
            ways = ways * ((m - k) * (m - k - 1)) / ((k + 1) * (k + 2));
        }
        numbers.push(-sum);
    }
    numbers.swap_remove(n / 2)
}

#[test]
fn a_factorial_from_its_primes_is_the_plain_product() {
    for n in [200, 201, 255, 256, 257, 1023, 5000] {
        assert_eq!(factorial(n), progression_product(&Integer::ONE, 1, n));
    }
}
