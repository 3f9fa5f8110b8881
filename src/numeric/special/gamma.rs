//! Gamma and its kin, by Stirling's series at an argument that is first moved far to the right.

use super::zeta::hurwitz;
use super::{Z, exact_integer, integer, is_negligible, pi, rational, widened};
use crate::algebra::combinatorics::bernoulli;
use crate::halt;
use crate::number::Magnitude;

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
        halt::poll();
        let term = &power * rational(&(bernoulli(2 * k as usize) / divisor(k)), bits);
        let rest = term.upper().scaled(k + 1);
        if is_negligible(rest, Magnitude::ONE, bits) {
            return widened(sum, rest, z.is_real());
        }
        (sum, power) = (sum + term, power * &step);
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

pub fn gamma(z: &Z) -> Z {
    if z.re.to_f64() < -1.0 {
        return pi(z.bits()) / ((z * pi(z.bits())).sin_cos().0 * gamma(&(-z + 1)));
    }
    let Some(shift) = shift(z) else {
        return Z::unknown(z.bits());
    };
    far_ln_gamma(&(z + shift)).exp()
        / steps(z, shift).fold(integer(1i64, z.bits()), |product, factor| product * factor)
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
