//! Mathematical constants, by binary splitting. Each keeps its most precise value so far.

use std::cell::RefCell;
use std::thread::LocalKey;

use super::{Ball, Integer, Magnitude};
use crate::halt::progress::Steps;

type Cache = RefCell<Option<Ball>>;

thread_local! {
    static PI: Cache = const { RefCell::new(None) };
    static CATALAN: Cache = const { RefCell::new(None) };
    static EULER_GAMMA: Cache = const { RefCell::new(None) };
}

fn cached(cache: &'static LocalKey<Cache>, bits: u64, compute: fn(u64) -> Ball) -> Ball {
    let known = cache.with_borrow(|known| known.clone().filter(|known| known.bits() >= bits));
    let value = known.unwrap_or_else(|| compute(bits + 32).with_bits(bits + 8));
    cache.set(Some(value.clone()));
    value.with_bits(bits)
}

/// A stretch of the series whose term `k` is `weight(k)` times the product of `p(j)/q(j)` up to `k`.
/// Its sum is `total/q`.
struct Split {
    p: Integer,
    q: Integer,
    total: Integer,
}

impl Split {
    /// From term 1 to just before `end`. `term` gives `(p, q, weight)`.
    fn until(end: i64, term: impl Fn(Integer) -> (Integer, Integer, Integer)) -> Self {
        let steps = Steps::new(end as usize - 1);
        Self::of(1, end, &|k| {
            steps.begin_next();
            term(k)
        })
    }

    fn of(start: i64, end: i64, term: &impl Fn(Integer) -> (Integer, Integer, Integer)) -> Self {
        if end - start == 1 {
            let (p, q, weight) = term(start.into());
            return Self {
                total: &p * weight,
                p,
                q,
            };
        }
        let middle = start.midpoint(end);
        let (left, right) = (Self::of(start, middle, term), Self::of(middle, end, term));
        Self {
            total: left.total * &right.q + &left.p * right.total,
            p: left.p * right.p,
            q: left.q * right.q,
        }
    }

    fn sum(self, bits: u64) -> Ball {
        Ball::integer(self.total, bits) / Ball::integer(self.q, bits)
    }
}

fn with_tail(value: Ball) -> Ball {
    let tail = Magnitude::power_of_two(-(value.bits() as i64));
    value.widened(tail)
}

/// The Chudnovskys' series, which gains 47 bits a term.
fn pi(bits: u64) -> Ball {
    let series = Split::until(bits as i64 / 47 + 3, |k| {
        let p = -((&k * 6 - 5) * (&k * 2 - 1) * (&k * 6 - 1));
        (
            p,
            k.pow(3) * 10_939_058_860_032_000,
            k * 545_140_134 + 13_591_409,
        )
    });
    with_tail(Ball::integer(10_005i64, bits).sqrt() * 426_880 / (series.sum(bits) + 13_591_409))
}

/// Lupas's series, which gains 2 bits a term.
fn catalan(bits: u64) -> Ball {
    let series = Split::until(bits as i64 / 2 + 30, |k| {
        let before = &k - 1;
        let p = if k.is_one() {
            Integer::from(32i64)
        } else {
            before.pow(3) * (before * 2 - 1) * -32
        };
        (
            p,
            ((&k * 4 - 1) * (&k * 4 - 3)).pow(2),
            &k * &k * 40 - k * 24 + 3,
        )
    });
    with_tail(series.sum(bits).scaled(-6))
}

/// Brent and McMillan's algorithm B1, whose error is below `pi * exp(-4n)`.
fn euler_gamma(bits: u64) -> Ball {
    let n = (bits as f64 * std::f64::consts::LN_2 / 4.0) as i64 + 2;
    let bits = bits + 32;
    let (mut weighted, mut plain) = (-Ball::integer(n, bits).ln(), Ball::integer(1i64, bits));
    let (mut numer, mut denom) = (weighted.clone(), plain.clone());
    let steps = Steps::new(4 * n as usize + 7);
    for k in 1..4 * n + 8 {
        steps.begin_next();
        plain = plain * (n * n) / (k * k);
        weighted = (weighted * (n * n) / k + &plain) / k;
        (numer, denom) = (numer + &weighted, denom + &plain);
    }
    with_tail((numer / denom).with_bits(bits - 32))
}

impl Ball {
    pub fn pi(bits: u64) -> Self {
        cached(&PI, bits, pi)
    }

    pub fn catalan(bits: u64) -> Self {
        cached(&CATALAN, bits, catalan)
    }

    pub fn euler_gamma(bits: u64) -> Self {
        cached(&EULER_GAMMA, bits, euler_gamma)
    }
}
