//! The number of partitions: by Euler's recurrence, or by the series of Hardy, Ramanujan and Rademacher.

use std::f64::consts::{LOG2_E, PI};

use crate::halt::{self, progress::Steps};
use crate::number::{Ball, Integer, Magnitude, check_bits};

const LONGEST_RECURRENCE: usize = 400;

/// The numbers for 0 up to `n`, by the pentagonal number theorem.
fn by_recurrence(n: usize) -> Vec<Integer> {
    let mut counts = vec![Integer::ONE];
    for m in 1..=n {
        let steps = (1..).flat_map(|k| [(k, k * (3 * k - 1) / 2), (k, k * (3 * k + 1) / 2)]);
        let terms = steps
            .take_while(|&(_, step)| step <= m)
            .map(|(k, step)| &counts[m - step] * if k % 2 == 1 { 1 } else { -1 });
        counts.push(terms.fold(Integer::ZERO, |sum, term| sum + term));
    }
    counts
}

/// Rademacher's bound on what the terms after so many add up to.
fn remainder(n: f64, terms: f64) -> f64 {
    1.12 / terms.sqrt()
        + 0.06 * (terms / (n - 1.0)).sqrt() * (PI * (2.0 * n / 3.0).sqrt() / terms).sinh()
}

/// Selberg's form of the sum of roots of unity in term `k`.
fn cosine_sum(n: usize, k: usize, pi: &Ball) -> Ball {
    // `pentagonal` is `n + (3*l^2+l)/2` modulo `k`.
    let (mut sum, mut pentagonal) = (Ball::from(0), n % k);
    for l in 0..2 * k {
        if pentagonal == 0 {
            let cosine = (pi * (6 * l + 1) as i64 / (6 * k) as i64).sin_cos().1;
            sum = if l % 2 == 0 {
                sum + cosine
            } else {
                sum - cosine
            };
        }
        pentagonal = (pentagonal + 3 * l + 2) % k;
    }
    sum
}

/// Each term is computed to just the bits that it has before the point, and a few more.
fn by_series(n: usize) -> Integer {
    let (size, scale) = (
        PI * (2.0 * n as f64 / 3.0).sqrt() * LOG2_E,
        Integer::from(n) * 24 - 1,
    );
    check_bits(size * 8.0);
    let count = (1..)
        .find(|&terms| remainder(n as f64, terms as f64) < 0.25)
        .unwrap_or(1);
    let bits_for = |k: usize| ((size / k as f64 + size.log2()) as u64 + 16).max(Ball::MACHINE_BITS);
    let pi = Ball::pi(bits_for(1) + 8);
    let growth = Ball::integer(scale.clone(), pi.bits()).sqrt() * &pi / 6;
    let (mut sum, steps) = (Ball::from(0), Steps::new(count));
    for k in (1..=count).rev() {
        halt::poll();
        steps.begin_next();
        let cosines = cosine_sum(n, k, &pi.with_bits(bits_for(k)));
        if !cosines.is_zero() {
            let x = growth.with_bits(bits_for(k)) / k as i64;
            let (sinh, cosh) = x.sinh_cosh();
            sum = sum + cosines * (cosh - sinh / x);
        }
    }
    let value = sum.scaled(2) / Ball::integer(scale, pi.bits());
    assert!(
        value.radius() < Magnitude::power_of_two(-3),
        "a partition number lost its precision"
    );
    value.nearest_integer()
}

pub fn partitions(n: usize) -> Integer {
    if n <= LONGEST_RECURRENCE {
        by_recurrence(n).swap_remove(n)
    } else {
        by_series(n)
    }
}

#[test]
fn the_series_agrees_with_the_recurrence() {
    let counts = by_recurrence(6000);
    for n in (LONGEST_RECURRENCE - 50..500).chain((500..=6000).step_by(137)) {
        assert_eq!(by_series(n), counts[n]);
    }
}
