//! Zeta functions by Euler-Maclaurin summation, and the polylogarithm.

use super::gamma::gamma;
use super::{Z, exact_integer, integer, is_negligible, pi, rational, size, widened};
use crate::algebra::combinatorics::{bernoulli, harmonic};
use crate::halt;
use crate::number::{Magnitude, Rational};

const MOST_TERMS: f64 = 1e6;

fn power(base: &Z, exponent: &Z) -> Z {
    exact_integer(exponent).map_or_else(|| base.pow(exponent), |n| base.powi(&n))
}

/// The powers of `a`, `a+1` and so on. From 1 on, only those of the primes need a logarithm.
fn first_powers(a: &Z, exponent: &Z, count: usize) -> Vec<Z> {
    let are_whole = exact_integer(a).is_some_and(|a| a.is_one());
    let mut powers: Vec<Z> = Vec::new();
    for n in 1..=count {
        halt::poll();
        powers.push(
            match (2..=n.isqrt()).find(|&divisor| !are_whole || n.is_multiple_of(divisor)) {
                Some(divisor) if are_whole => &powers[divisor - 1] * &powers[n / divisor - 1],
                _ => power(&(a + (n as i64 - 1)), exponent),
            },
        );
    }
    powers
}

/// The sum of `(k+a)^-s` over all `k` from 0.
pub fn hurwitz(s: &Z, a: &Z) -> Z {
    let (bits, real_part) = (s.bits(), s.re.to_f64());
    let count = (bits as f64 / 2.0).min(bits as f64 / 4.0 + 50.0)
        + s.im.to_f64().abs()
        + (-real_part).max(0.0)
        + (-a.re.to_f64()).max(0.0)
        + 10.0;
    if !s.is_finite() || !a.is_finite() || count > MOST_TERMS {
        return Z::unknown(bits);
    }
    let first_terms = first_powers(a, &-s, count as usize).into_iter();
    let end = a + count as i64;
    let last = power(&end, &-s);
    let mut sum = first_terms.fold(&last * &end / (s - 1) + last.scaled(-1), |sum, term| {
        sum + term
    });
    let mut factor = (s * last / &end).scaled(-1);
    for k in 1..=2 * count as i64 {
        let term = &factor * rational(&bernoulli(2 * k as usize), bits);
        if real_part + 2.0 * k as f64 > 2.0 && is_negligible(term.upper(), sum.upper(), bits) {
            return widened(
                sum,
                term.upper() * (s + 2 * k).upper().scaled(1),
                s.is_real() && a.is_real(),
            );
        }
        sum = sum + term;
        factor =
            factor * (s + (2 * k - 1)) * (s + 2 * k) / (end.square() * ((2 * k + 1) * (2 * k + 2)));
    }
    Z::unknown(bits)
}

pub fn zeta(s: &Z) -> Z {
    let bits = s.bits();
    let series = |s: &Z| hurwitz(s, &integer(1i64, bits));
    if s.re.to_f64() >= -1.0 {
        return series(s);
    }
    let mirror = -s + 1;
    pi(bits).scaled(1).pow(s) / pi(bits)
        * (s * pi(bits)).scaled(-1).sin_cos().0
        * gamma(&mirror)
        * series(&mirror)
}

pub fn dirichlet_beta(s: &Z) -> Z {
    let quarters = |n: i64| hurwitz(s, &rational(&Rational::of(n, 4), s.bits()));
    (quarters(1) - quarters(3)) / power(&integer(4i64, s.bits()), s)
}

/// The defining series, for an argument inside the unit circle.
fn polylog_series(s: &Z, z: &Z) -> Z {
    let (bits, growth) = (z.bits(), (-s.re.to_f64()).max(0.0) + 1e-6);
    let (mut sum, mut numerator) = (integer(0i64, bits), z.clone());
    for k in 1..MOST_TERMS as i64 {
        halt::poll();
        let term = &numerator * power(&integer(k, bits), &-s);
        let ratio = size(z) * (growth / k as f64).exp();
        if ratio < 1.0 && is_negligible(term.upper(), sum.upper(), bits) {
            return widened(
                sum,
                term.upper() * Magnitude::new(2.0 / (1.0 - ratio), 0),
                s.is_real() && z.is_real(),
            );
        }
        (sum, numerator) = (sum + term, numerator * z);
    }
    Z::unknown(bits)
}

/// The series in `Ln(z)`, for a whole order from 2. It converges like powers of `Ln(z)/(2*Pi)`.
fn polylog_near_circle(order: i64, logarithm: &Z) -> Z {
    let bits = logarithm.bits();
    let (mut sum, mut factor) = (integer(0i64, bits), integer(1i64, bits));
    for k in 0..order + 4 * bits as i64 {
        halt::poll();
        let weight = match order - k {
            1 => rational(&harmonic(1, k as u64, 1), bits) - (-logarithm).ln(),
            0 => rational(&Rational::of(-1, 2), bits),
            n @ ..0 => rational(&(bernoulli((1 - n) as usize) / (n - 1)), bits),
            n => zeta(&integer(n, bits)),
        };
        let term = &factor * &weight;
        if k > order && !weight.is_zero() && is_negligible(term.upper(), sum.upper(), bits) {
            return widened(sum, term.upper().scaled(3), false);
        }
        (sum, factor) = (sum + term, factor * logarithm / (k + 1));
    }
    Z::unknown(bits)
}

pub fn polylog(s: &Z, z: &Z) -> Z {
    let whole_order = exact_integer(s)
        .and_then(|n| n.small())
        .filter(|n| (2..1000).contains(n));
    match whole_order {
        Some(order) if size(z) > 0.75 && size(&z.ln()) < 5.0 => {
            let value = polylog_near_circle(order, &z.ln());
            if z.is_real() && (-&z.re + 1).is_positive() {
                value.re.into()
            } else {
                value
            }
        }
        _ if size(z) < 1.0 && s.is_finite() => polylog_series(s, z),
        _ => Z::unknown(z.bits()),
    }
}
