//! Counting.

use crate::halt;
use crate::number::{Integer, check_bits};

/// `first * (first+step) * ...`, with `count` factors. Halving the range keeps the operands balanced.
pub fn progression_product(first: &Integer, step: i64, count: u64) -> Integer {
    fn product(first: &Integer, step: i64, count: u64) -> Integer {
        if count <= 8 {
            return (0..count as i64).fold(Integer::ONE, |product, index| product * (first + index * step));
        }
        halt::poll();
        let half = count / 2;
        product(first, step, half) * product(&(first + Integer::from(half) * step), step, count - half)
    }
    let largest = first.abs().max((first + Integer::from(count) * step).abs());
    check_bits(count as f64 * (largest.log2() - 2.0));
    product(first, step, count)
}

pub fn factorial(n: u64) -> Integer {
    progression_product(&Integer::ONE, 1, n)
}

/// For any integer `n`, by the product formula. Zero if `k` is negative.
pub fn binomial(n: &Integer, k: &Integer) -> Integer {
    let k = if n.is_negative() { k.clone() } else { k.clone().min(n - k) };
    if k.is_negative() {
        return Integer::ZERO;
    }
    let count = k.saturated() as u64;
    progression_product(n, -1, count) / factorial(count)
}
