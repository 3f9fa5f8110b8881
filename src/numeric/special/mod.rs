//! The special functions in ball arithmetic. Each series is cut with a bound on what is left out.

mod bessel;
mod elliptic;
mod gamma;
mod generalized;
mod hypergeometric;
mod integrals;
mod lambert;
mod regularized;
mod zeta;

pub use bessel::{airy, bessel, bessel_second_kind};
pub use elliptic::{complete_elliptic, incomplete_elliptic};
pub use gamma::{binomial, digamma, gamma, ln_gamma, polygamma};
pub use generalized::hypergeometric;
pub use hypergeometric::{erf, erfc, erfi, fresnel, lower_gamma};
pub use integrals::{chi, ci, ei, exponential_integral, shi, si, upper_gamma};
pub use lambert::lambert_w;
pub use regularized::{beta_regularized, gamma_p, gamma_q};
pub use zeta::{dirichlet_beta, hurwitz, polylog, zeta};

use crate::number::{Ball, ComplexBall, Integer, Magnitude, Rational};

type Z = ComplexBall;

/// The integer that the ball is, if it is exactly one.
pub fn exact_integer(z: &Z) -> Option<Integer> {
    if !z.is_real() || !z.re.radius().is_zero() || z.upper().exponent() >= 1 << 16 {
        return None;
    }
    let n = z.re.floor_of_midpoint();
    if (&z.re - Ball::integer(n.clone(), z.bits())).is_zero() {
        Some(n)
    } else {
        None
    }
}

fn integer(n: impl Into<Integer>, bits: u64) -> Z {
    Ball::integer(n, bits).into()
}

fn rational(value: &Rational, bits: u64) -> Z {
    Ball::rational(value, bits).into()
}

fn pi(bits: u64) -> Z {
    Ball::pi(bits).into()
}

fn size(z: &Z) -> f64 {
    z.upper().to_f64()
}

fn with_bits(z: &Z, bits: u64) -> Z {
    z.map(|part| part.with_bits(bits))
}

/// Allows for what a series left out. A real series leaves out only real terms.
fn widened(z: Z, error: Magnitude, is_real: bool) -> Z {
    Z {
        re: z.re.widened(error),
        im: if is_real { z.im } else { z.im.widened(error) },
    }
}

fn is_negligible(term: Magnitude, sum: Magnitude, bits: u64) -> bool {
    term.is_zero() || term < sum.scaled(-(bits as i64))
}

/// The upper imaginary axis counts too.
fn is_on_the_right(z: &Z) -> bool {
    z.re.is_positive() || (z.re.is_zero() && z.im.is_positive())
}

fn is_negative_whole(z: &Z) -> bool {
    exact_integer(z).is_some_and(|n| n.is_negative())
}

/// Drops what rounding has left of an imaginary part that is known to be zero.
fn real_if(is_real: bool, z: Z) -> Z {
    if is_real { z.re.into() } else { z }
}

/// The principal power. A whole exponent needs no logarithm.
fn power(base: &Z, exponent: &Z) -> Z {
    exact_integer(exponent).map_or_else(|| base.pow(exponent), |n| base.powi(&n))
}

/// `1/Gamma(z)`, which is zero at the poles.
fn reciprocal_gamma(z: &Z) -> Z {
    if is_negative_whole(&(z - 1)) {
        integer(0i64, z.bits())
    } else {
        gamma(z).recip()
    }
}

/// The value of a formula that is analytic in its inputs, but whose parts have poles where `parameter` is whole.
/// There it is taken at the inputs' midpoints, with the first shifted a little, at three times the precision. Its error
/// is estimated from a second value, for the opposite shift and with each input moved by its radius.
fn perturbed<const N: usize>(parameter: &Z, inputs: [&Z; N], formula: impl Fn([Z; N]) -> Z) -> Z {
    let bits = parameter.bits();
    if !parameter.is_finite()
        || (parameter - integer(parameter.re.nearest_integer(), bits)).excludes_zero()
    {
        return formula(inputs.map(Z::clone));
    }
    // The estimate is of first order, which says nothing about a wide ball, or one that reaches a singular point.
    let is_narrow = |input: &&Z| input.radius() < Magnitude::ONE.scaled(-8);
    if !inputs.iter().all(is_narrow) {
        return Z::unknown(bits);
    }
    let unit = integer(1i64, 3 * bits + 96);
    let value = |is_second: bool| {
        let mut moved = inputs.map(|input| with_bits(&input.map(Ball::midpoint), unit.bits()));
        for (at, input) in inputs.iter().enumerate().filter(|_| is_second) {
            let radius = input.re.radius() + input.im.radius();
            if !radius.is_zero() {
                moved[at] = &moved[at]
                    + unit.scaled(radius.exponent().max(-2 * bits as i64) + 2 * at as i64);
            }
        }
        moved[0] = &moved[0] + unit.scaled(-(bits as i64) - 16) * if is_second { -1 } else { 1 };
        formula(moved)
    };
    let (first, second) = (value(false), value(true));
    let (gap, is_real) = ((&first - second).upper().scaled(4), first.is_real());
    if gap > first.lower().max(Magnitude::ONE).scaled(-8) {
        return Z::unknown(bits);
    }
    with_bits(&widened(first, gap, is_real), bits)
}
