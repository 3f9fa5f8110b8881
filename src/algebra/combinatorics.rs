//! Counting.

use std::cell::RefCell;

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

pub fn factorial(n: u64) -> Integer {
    progression_product(&Integer::ONE, 1, n)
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

/// The Bernoulli number, with `B(1)` as -1/2. The even ones come from tangent numbers (Brent and Harvey).
pub fn bernoulli(n: usize) -> Rational {
    thread_local! {
        static TANGENT_NUMBERS: RefCell<Vec<Integer>> = RefCell::default();
    }
    match n {
        0 => return Rational::ONE,
        1 => return Rational::of(-1, 2),
        _ if n % 2 == 1 => return Rational::ZERO,
        _ => check_bits(n as f64 * n as f64),
    }
    let (half, known) = (n / 2, TANGENT_NUMBERS.with_borrow(Vec::len));
    if known < half {
        TANGENT_NUMBERS.set(tangent_numbers(half.max(known + known / 2)));
    }
    let (tangent, power) = (
        TANGENT_NUMBERS.with_borrow(|numbers| numbers[half - 1].clone()),
        &Integer::ONE << n as u64,
    );
    Rational::new(
        tangent * if half % 2 == 1 { n as i64 } else { -(n as i64) },
        &power * (&power - 1),
    )
}

fn tangent_numbers(count: usize) -> Vec<Integer> {
    let mut numbers = vec![Integer::ONE];
    for k in 1..count {
        numbers.push(&numbers[k - 1] * k as i64);
    }
    for k in 1..count {
        halt::poll();
        for j in k..count {
            numbers[j] = &numbers[j - 1] * (j - k) as i64 + &numbers[j] * (j - k + 2) as i64;
        }
    }
    numbers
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

/// The number of partitions, by Euler's pentagonal recurrence.
pub fn partitions(n: usize) -> Integer {
    halt::check_items(n);
    let mut counts = vec![Integer::ONE];
    for m in 1..=n {
        halt::poll();
        let steps = (1..)
            .flat_map(|k| [(k, k * (3 * k - 1) / 2), (k, k * (3 * k + 1) / 2)])
            .take_while(|&(_, step)| step <= m);
        let add = |sum: Integer, (k, step): (usize, usize)| {
            if k % 2 == 1 {
                sum + &counts[m - step]
            } else {
                sum - &counts[m - step]
            }
        };
        counts.push(steps.fold(Integer::ZERO, add));
    }
    counts.swap_remove(n)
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
