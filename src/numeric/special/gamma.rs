//! Gamma and its kin, by Stirling's series at an argument that is first moved far to the right.

use super::zeta::hurwitz;
use super::{Z, exact_integer, integer, is_negligible, pi, rational, widened};
use crate::algebra::combinatorics::bernoulli;
use crate::algebra::ring::Integers;
use crate::algebra::univariate::Polynomials;
use crate::halt;
use crate::number::{Integer, Magnitude};

const LONGEST_SHIFT: f64 = 1e6;

/// How far to move the argument for the series to converge quickly.
fn shift(z: &Z) -> Option<i64> {
    let distance = (z.bits() as f64 + 10.0 - z.re.to_f64()).max(0.0);
    (z.is_finite() && distance < LONGEST_SHIFT).then_some(distance as i64)
}

/// The sum of `B(2k) / divisor(k) * first / z^(2k-2)`.
/// In the right half-plane the rest is below `2^(k+1)` times its first term.
fn stirling(z: &Z, first: Z, divisor: fn(i64) -> i64) -> Z {
    let (bits, step) = (z.bits(), z.square().recip());
    let (mut sum, mut power) = (integer(0i64, bits), first);
    for k in 1..=bits as i64 {
        halt::effort::spend((power.bits() * power.bits().isqrt() / 4096) as usize);
        let term = &power * rational(&bernoulli(2 * k as usize), power.bits()) / divisor(k);
        let rest = term.upper().scaled(k + 1);
        if is_negligible(rest, Magnitude::ONE, bits) {
            return widened(sum, rest, z.is_real());
        }
        // The terms fall, and so need ever fewer bits.
        let needed = (bits as i64 + 64 + term.upper().exponent())
            .clamp(64.min(bits as i64), bits as i64) as u64;
        (sum, power) = (sum + term, power.with_bits(needed) * step.with_bits(needed));
    }
    Z::unknown(bits)
}

fn far_ln_gamma(z: &Z) -> Z {
    (z.scaled(1) - 1).scaled(-1) * z.ln() - z
        + pi(z.bits()).scaled(1).ln().scaled(-1)
        + stirling(z, z.recip(), |k| 2 * k * (2 * k - 1))
}

fn steps(z: &Z, count: i64) -> impl Iterator<Item = Z> {
    (0..count).inspect(|_| halt::poll()).map(move |k| z + k)
}

/// `z*(z+1)*...`, with so many factors. At high precision they are multiplied out in blocks, as polynomials with
/// short coefficients, so that a block takes just one long product.
fn rising_factorial(z: &Z, count: i64) -> Z {
    let (bits, one) = (z.bits(), integer(1i64, z.bits()));
    // To the left, or far from the real axis, the terms of a block would cancel.
    let width = if z.re.is_positive() && z.im.to_f64().abs() < 1.0 {
        (bits as i64 / 300).clamp(1, 24)
    } else {
        1
    };
    if width == 1 {
        return steps(z, count).fold(one, |product, factor| product * factor);
    }
    let powers: Vec<_> = std::iter::successors(Some(one.clone()), |power| Some(power * z))
        .take(width as usize + 1)
        .collect();
    let mut product = one;
    for start in (0..count).step_by(width as usize) {
        halt::poll();
        let factors: Vec<_> = (start..count.min(start + width))
            .map(|k| vec![k.into(), Integer::ONE])
            .collect();
        let terms = Polynomials(Integers)
            .product(&factors)
            .into_iter()
            .zip(&powers);
        product = product
            * terms.fold(integer(0i64, bits), |sum, (value, power)| {
                sum + power * integer(value, bits)
            });
    }
    product
}

pub fn gamma(z: &Z) -> Z {
    if z.re.to_f64() < -1.0 {
        return pi(z.bits()) / ((z * pi(z.bits())).sin_cos().0 * gamma(&(-z + 1)));
    }
    let Some(shift) = shift(z) else {
        return Z::unknown(z.bits());
    };
    far_ln_gamma(&(z + shift)).exp() / rising_factorial(z, shift)
}

/// Gamma at 1/3 and at 2/3. The cube of the first is `2^(4/3)*Pi^2/3^(1/4)` over the arithmetic-geometric mean of 1
/// and `Cos(Pi/12)`, which at high precision is far quicker than Stirling's series.
pub fn gamma_of_thirds(bits: u64) -> [Z; 2] {
    let root = integer(3i64, bits).sqrt();
    let (mut high, mut low) = (integer(1i64, bits), (&root + 2).sqrt().scaled(-1));
    for _ in 0..bits.ilog2() {
        (high, low) = ((&high + &low).scaled(-1), (high * low).sqrt());
    }
    let mean = widened(low.clone(), (high - low).upper(), true);
    let third = integer(1i64, bits) / 3;
    let cube = integer(2i64, bits).pow(&third).scaled(1) * pi(bits).square() / (root.sqrt() * mean);
    let first = cube.pow(&third);
    let second = pi(bits).scaled(1) / (root * &first);
    [first, second]
}

pub fn ln_gamma(z: &Z) -> Z {
    let Some(shift) = shift(z) else {
        return Z::unknown(z.bits());
    };
    steps(z, shift).fold(far_ln_gamma(&(z + shift)), |sum, factor| sum - factor.ln())
}

pub fn digamma(z: &Z) -> Z {
    let Some(shift) = shift(z) else {
        return Z::unknown(z.bits());
    };
    let far = z + shift;
    let value = far.ln() - far.recip().scaled(-1) - stirling(&far, far.square().recip(), |k| 2 * k);
    steps(z, shift).fold(value, |sum, factor| sum - factor.recip())
}

/// The derivative of Digamma of a whole order.
pub fn polygamma(order: &Z, z: &Z) -> Z {
    match exact_integer(order).and_then(|n| n.small()) {
        Some(0) => digamma(z),
        Some(n @ 1..) => {
            hurwitz(&(order + 1), z) * gamma(&(order + 1)) * if n % 2 == 0 { -1 } else { 1 }
        }
        _ => Z::unknown(z.bits()),
    }
}

/// For a small whole `k` it is a polynomial, which has none of Gamma's poles.
pub fn binomial(n: &Z, k: &Z) -> Z {
    match exact_integer(k).and_then(|k| k.small()) {
        Some(..0) => integer(0i64, n.bits()),
        Some(count @ ..=10_000) => (0..count).fold(integer(1i64, n.bits()), |product, step| {
            product * (n - step) / (step + 1)
        }),
        _ => gamma(&(n + 1)) / (gamma(&(k + 1)) * gamma(&(n - k + 1))),
    }
}

#[test]
fn blocks_give_the_plain_rising_factorial() {
    for (bits, count) in [(599, 40), (600, 41), (3000, 1), (9000, 100)] {
        let z = integer(2i64, bits).sqrt();
        let (fast, plain) = (
            rising_factorial(&z, count),
            steps(&z, count).fold(Z::from(1), |product, factor| product * factor),
        );
        assert!(fast.re.is_accurate(bits - 20) && !(fast - plain).excludes_zero());
    }
}

#[test]
fn the_mean_and_the_series_agree_on_thirds() {
    for bits in [64, 700] {
        for (count, value) in (1i64..).zip(gamma_of_thirds(bits)) {
            let gap = value - gamma(&(integer(count, bits) / 3));
            assert!(!gap.excludes_zero() && gap.upper().exponent() < 24 - bits as i64);
        }
    }
}
