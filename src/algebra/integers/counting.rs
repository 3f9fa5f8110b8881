//! How many primes there are up to a number, and which is the k-th.

use super::is_prime;
use crate::halt::{self, progress::Steps};

const LARGEST: u64 = 1_000_000_000_000_000;

/// Legendre's sieve on just the quotients of `n`, in about `n^(3/4)` steps.
///
/// Sieving by a prime `p` takes from the count up to `v` the numbers `p*m` whose `m` has no smaller prime factor.
pub fn prime_count(n: u64) -> u64 {
    if n > LARGEST {
        halt::too_large("primes can be counted up to 10^15");
    }
    if n < 2 {
        return 0;
    }
    let root = n.isqrt() as usize;
    halt::check_items(root);
    // The counts up to `v`, and up to `n/v`.
    let mut small: Vec<u64> = (0..=root as u64).map(|v| v.saturating_sub(1)).collect();
    let mut large: Vec<u64> = (0..=root as u64).map(|v| n / v.max(1) - 1).collect();
    let steps = Steps::new(root);
    for p in 2..=root {
        steps.begin_next();
        let (below, share) = (small[p - 1], n / p as u64);
        if small[p] == below {
            continue;
        }
        halt::poll();
        for v in 1..=root.min((share / p as u64) as usize) {
            large[v] -= large
                .get(v * p)
                .copied()
                .unwrap_or_else(|| small[(share / v as u64) as usize])
                - below;
        }
        for v in (p * p..=root).rev() {
            small[v] -= small[v / p] - below;
        }
    }
    large[1]
}

/// Counted from 1. The density of the primes corrects an estimate, and the last stretch is walked.
pub fn nth_prime(k: u64) -> u64 {
    const LONGEST_WALK: f64 = 20_000.0;
    let log = (k.max(6) as f64).ln();
    let mut place = (k as f64 * (log + log.ln() - 1.0 + (log.ln() - 2.0) / log)).max(2.0) as u64;
    let mut count = prime_count(place);
    while count.abs_diff(k) as f64 > LONGEST_WALK {
        place = (place as f64 + (k as f64 - count as f64) * (place as f64).ln()) as u64;
        count = prime_count(place);
    }
    let is_counted = |n: &u64| {
        halt::poll();
        is_prime(&(*n).into())
    };
    let found = if count < k {
        (place + 1..)
            .filter(is_counted)
            .nth((k - count - 1) as usize)
    } else {
        (2..=place)
            .rev()
            .filter(is_counted)
            .nth((count - k) as usize)
    };
    found.expect("the count is right")
}

#[test]
fn both_agree_with_a_sieve() {
    let primes = super::primes_up_to(300_000);
    for (at, &prime) in primes
        .iter()
        .enumerate()
        .filter(|(at, _)| *at < 200 || at % 500 == 0)
    {
        assert_eq!(
            (prime_count(prime - 1), prime_count(prime)),
            (at as u64, at as u64 + 1)
        );
        assert_eq!(nth_prime(at as u64 + 1), prime);
    }
}
