//! Exact values of the special functions.

use super::negated;
use crate::algebra::combinatorics::{
    bernoulli, euler_number, factorial, harmonic, progression_product,
};
use crate::expr::{Expr, Symbol, sym};
use crate::number::context;
use crate::number::{Integer, Rational};
use crate::tidy::sqrt;

/// Inside `N`, larger arguments go straight to the numerical methods.
const LARGEST_EXACT_INSIDE_N: u64 = 5000;

fn moderate(x: &Expr) -> Option<i64> {
    x.integer()
        .map(|n| n.saturated())
        .filter(|n| !context::is_numeric() || n.unsigned_abs() <= LARGEST_EXACT_INSIDE_N)
}

/// The `n` in `n+1/2`.
fn half_integer(x: &Expr) -> Option<i64> {
    x.rational()
        .filter(|x| x.denom().small() == Some(2))
        .and_then(|x| moderate(&x.floor().into()))
}

fn exact_gamma(x: &Expr) -> Option<Expr> {
    if let Some(n) = moderate(x) {
        return Some(if n > 0 {
            factorial(n as u64 - 1).into()
        } else {
            Expr::INFINITY
        });
    }
    let n = half_integer(x)?;
    let ratio = Expr::from(progression_product(&Integer::ONE, 2, n.unsigned_abs()))
        / Expr::Int(2).pow(n.saturating_abs());
    Some(
        sqrt(&Expr::PI)
            * if n >= 0 {
                ratio
            } else {
                Expr::Int(-1).pow(n) / ratio
            },
    )
}

fn digamma(x: &Expr) -> Option<Expr> {
    let euler = Expr::from(sym::gamma);
    if let Some(n) = moderate(x) {
        return Some(if n > 0 {
            Expr::from(harmonic(1, n as u64 - 1, 1)) - euler
        } else {
            Expr::UNDEFINED
        });
    }
    let n = half_integer(x)?.unsigned_abs();
    Some(
        Expr::from(harmonic(1, 2 * n, 1) * 2 - harmonic(1, n, 1))
            - euler
            - Expr::Int(2).then(sym::Ln) * 2,
    )
}

fn zeta(s: &Expr) -> Option<Expr> {
    Some(match moderate(s)? {
        0 => Expr::fraction(-1, 2),
        1 => Expr::INFINITY,
        n @ ..0 => (-bernoulli(n.unsigned_abs() as usize + 1) / 1i64.saturating_sub(n)).into(),
        n if n % 2 == 0 => {
            let power = Rational::from(2).pow(n - 1);
            Expr::from(bernoulli(n as usize).abs() * power / Rational::from(factorial(n as u64)))
                * Expr::PI.pow(n)
        }
        _ => return None,
    })
}

fn dirichlet_beta(s: &Expr) -> Option<Expr> {
    Some(match moderate(s)? {
        2 => sym::Catalan.into(),
        n @ ..=0 => Expr::from(euler_number(n.unsigned_abs() as usize)) / 2,
        n if n % 2 == 1 => {
            Expr::from(euler_number(n as usize - 1).abs()) * (Expr::PI / 2).pow(n)
                / Expr::from(factorial(n as u64 - 1))
                / 2
        }
        _ => return None,
    })
}

pub fn unary(head: Symbol, x: &Expr) -> Option<Expr> {
    use sym::*;
    match head {
        Gamma | Factorial | LnGamma | Digamma | Erfi | LambertW if x.is(Infinity) => {
            Some(Expr::INFINITY)
        }
        Zeta | Erf if x.is(Infinity) => Some(Expr::ONE),
        FresnelCos | FresnelSin if x.is(Infinity) => Some(Expr::fraction(1, 2)),
        Factorial => x.rational().and_then(|_| exact_gamma(&(x + 1))),
        Gamma => exact_gamma(x),
        LnGamma => moderate(x)
            .filter(|n| *n <= 1000)
            .and_then(|_| Some(exact_gamma(x)?.then(Ln))),
        Digamma => digamma(x),
        Zeta => zeta(x),
        DirichletBeta => dirichlet_beta(x),
        Erf | Erfi | FresnelCos | FresnelSin | LambertW if x.is_zero() => Some(Expr::ZERO),
        Erf | Erfi | FresnelCos | FresnelSin => Some(-negated(x)?.then(head)),
        Erfc => unary(Erf, x)
            .filter(|erf| erf.is_number())
            .map(|erf| Expr::ONE - erf),
        LambertW => [1, -1]
            .map(Expr::Int)
            .into_iter()
            .find(|w| w * w.then(Exp) == *x),
        _ => None,
    }
}

/// Orders that are half an odd integer, by the recurrence from -1/2 and 1/2.
fn spherical_bessel(head: Symbol, order: i64, x: &Expr) -> Expr {
    let (even, odd, sign) = if head == sym::BesselJ {
        (sym::Cos, sym::Sin, 1)
    } else {
        (sym::Cosh, sym::Sinh, -1)
    };
    let (mut below, mut above) = (x.then(even), x.then(odd));
    for n in 0..order {
        (below, above) = (above.clone(), (above * (2 * n + 1) / x - below) * sign);
    }
    for n in order..0 {
        let n = order - n - 1;
        (above, below) = (below.clone(), below * (2 * n + 1) / x - above * sign);
    }
    sqrt(&(Expr::Int(2) / Expr::PI)) * above / sqrt(x)
}

pub fn binary(head: Symbol, arguments: &[Expr]) -> Option<Expr> {
    use sym::*;
    let [a, x] = arguments else { return None };
    match head {
        BesselJ | BesselI if x.is_zero() && a.is_zero() => Some(Expr::ONE),
        BesselJ | BesselI if x.is_zero() => a
            .rational()
            .filter(|a| a.sign() > 0 || a.is_integer())
            .map(|_| Expr::ZERO),
        BesselJ | BesselI => half_integer(a)
            .filter(|n| n.abs() < 5)
            .map(|n| spherical_bessel(head, n, x)),
        PolyLog if x.is_zero() => Some(Expr::ZERO),
        PolyLog => match (a.small()?, x.small()) {
            (1, _) => Some(-(Expr::ONE - x).then(Ln)),
            (0, _) => Some(x / (Expr::ONE - x)),
            (-1, _) => Some(x / (Expr::ONE - x).pow(2i64)),
            (2.., Some(1)) => Some(a.then(Zeta)),
            (_, Some(-1)) => Some((Expr::Int(2).pow(Expr::ONE - a) - 1) * a.then(Zeta)),
            _ => None,
        },
        // Here the upper end of the integral comes first.
        IncompleteGamma if a.is(Infinity) => Some(x.then(Gamma)),
        IncompleteGamma if a.is_zero() => x.rational().filter(|x| x.sign() > 0).map(|_| Expr::ZERO),
        _ => None,
    }
}
