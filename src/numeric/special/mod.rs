//! The special functions in ball arithmetic. Each series is cut with a bound on what is left out.

mod gamma;
mod hypergeometric;
mod lambert;
mod regularized;
mod zeta;

pub use gamma::{binomial, digamma, gamma, ln_gamma, polygamma};
pub use hypergeometric::{bessel, erf, erfc, erfi, fresnel, lower_gamma};
pub use lambert::lambert_w;
pub use regularized::{beta_regularized, gamma_p, gamma_q};
pub use zeta::{dirichlet_beta, polylog, zeta};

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
