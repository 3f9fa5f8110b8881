//! The upper incomplete Gamma function, and the exponential, sine and cosine integrals.

use super::gamma::gamma;
use super::generalized::{asymptotic, entire};
use super::hypergeometric::lower_gamma;
use super::{Z, exact_integer, integer, perturbed, pi, power, real_if, size, with_bits};
use crate::number::Ball;

/// The upper incomplete Gamma function for a large argument.
pub(super) fn far_upper_gamma(a: &Z, z: &Z) -> Option<Z> {
    Some(asymptotic(&integer(1i64, z.bits()), &(-a + 1), z)? * power(z, &(a - 1)) * (-z).exp())
}

pub fn upper_gamma(a: &Z, z: &Z) -> Z {
    if let Some(value) = far_upper_gamma(a, z) {
        return value;
    }
    let spare = (3.0 * size(z).min(1e5)) as u64;
    let difference = |inputs: [Z; 2]| {
        let [a, z] = inputs.map(|value| with_bits(&value, value.bits() + spare));
        gamma(&a) - lower_gamma(&z, &a)
    };
    let value = if a.re.is_positive() {
        difference([a.clone(), z.clone()])
    } else {
        perturbed(a, [a, z], difference)
    };
    let is_entire = exact_integer(a).is_some_and(|n| n.sign() > 0);
    real_if(
        a.is_real() && z.is_real() && (z.re.is_positive() || is_entire),
        with_bits(&value, z.bits()),
    )
}

pub fn exponential_integral(order: &Z, z: &Z) -> Z {
    power(z, &(order - 1)) * upper_gamma(&(-order + 1), z)
}

fn far_e1(z: &Z) -> Option<Z> {
    far_upper_gamma(&integer(0i64, z.bits()), z)
}

fn halves<const N: usize>(numerators: [i64; N], bits: u64) -> [Z; N] {
    numerators.map(|n| integer(n, bits).scaled(-1))
}

pub fn ei(z: &Z) -> Z {
    let bits = z.bits();
    let value = match far_e1(&-z) {
        Some(far) => z.ln() - (-z).ln() - far,
        None => {
            z * entire(&halves([2, 2], bits), &halves([4, 4], bits), z)
                + z.ln()
                + Z::from(Ball::euler_gamma(bits))
        }
    };
    real_if(z.is_real(), value)
}

/// Whether the far formulas hold for `-z` and not for `z`.
fn is_on_the_left(z: &Z) -> bool {
    z.re.sign() == Some(-1) || (z.re.is_zero() && z.im.sign() == Some(-1))
}

/// `E1(I*z)` and `E1(-I*z)`, for a large `z` on the right.
fn far_pair(z: &Z) -> Option<[Z; 2]> {
    z.re.sign()?;
    Some([far_e1(&z.times_i())?, far_e1(&-z.times_i())?])
}

pub fn si(z: &Z) -> Z {
    if is_on_the_left(z) {
        return -si(&-z);
    }
    let bits = z.bits();
    match far_pair(z) {
        Some([up, down]) => real_if(z.is_real(), (pi(bits) - (up - down).times_i()).scaled(-1)),
        None => {
            z * entire(
                &halves([1], bits),
                &halves([3, 3], bits),
                &-z.square().scaled(-2),
            )
        }
    }
}

/// `Ci` without its logarithm, which leaves an even entire function.
fn ci_without_logarithm(z: &Z) -> Z {
    if is_on_the_left(z) {
        return ci_without_logarithm(&-z);
    }
    let (bits, step) = (z.bits(), -z.square().scaled(-2));
    let value = match far_pair(z) {
        Some([up, down]) => -(up + down).scaled(-1) - z.ln(),
        None => {
            &step * entire(&halves([2, 2], bits), &halves([4, 4, 3], bits), &step)
                + Z::from(Ball::euler_gamma(bits))
        }
    };
    real_if(step.is_real(), value)
}

pub fn ci(z: &Z) -> Z {
    ci_without_logarithm(z) + z.ln()
}

pub fn shi(z: &Z) -> Z {
    real_if(z.is_real(), -si(&z.times_i()).times_i())
}

pub fn chi(z: &Z) -> Z {
    ci_without_logarithm(&z.times_i()) + z.ln()
}
