//! The special functions in ball arithmetic. Each series is cut with a bound on what is left out.

mod gamma;
mod hypergeometric;
mod lambert;
mod zeta;

use crate::expr::{Symbol, sym};
use crate::number::{Ball, ComplexBall, Integer, Magnitude, Rational};

type Z = ComplexBall;

pub fn unary(head: Symbol) -> Option<fn(&Z) -> Z> {
    Some(match head {
        sym::Gamma => gamma::gamma,
        sym::Factorial => |z| gamma::gamma(&(z + 1)),
        sym::LnGamma => gamma::ln_gamma,
        sym::Digamma => gamma::digamma,
        sym::Zeta => zeta::zeta,
        sym::DirichletBeta => zeta::dirichlet_beta,
        sym::Erf => hypergeometric::erf,
        sym::Erfc => hypergeometric::erfc,
        sym::Erfi => hypergeometric::erfi,
        sym::FresnelCos => |z| hypergeometric::fresnel(z, 0),
        sym::FresnelSin => |z| hypergeometric::fresnel(z, 1),
        sym::LambertW => lambert::lambert_w,
        _ => return None,
    })
}

pub fn binary(head: Symbol) -> Option<fn(&Z, &Z) -> Z> {
    Some(match head {
        sym::BesselJ => |order, z| hypergeometric::bessel(order, z, -1),
        sym::BesselI => |order, z| hypergeometric::bessel(order, z, 1),
        sym::IncompleteGamma => hypergeometric::lower_gamma,
        sym::PolyLog => zeta::polylog,
        _ => return None,
    })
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
