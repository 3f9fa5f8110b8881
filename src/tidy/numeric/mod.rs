//! Numerical values of constant expressions, with every digit right.
//!
//! An expression is evaluated in ball arithmetic, at doubling precision until the question is settled.

mod approximate;
pub mod machine;
mod quick;
mod tracked;

pub use approximate::{Approximator, is_approximable};
pub use quick::{has_quick_method, quick_arithmetic, quick_function};
pub use tracked::{exact_form, release, settle, track};

use super::complex;
use super::scalar;
use crate::expr::Expr;
use crate::number::{Ball, ComplexBall, GUARD_DIGITS, Guarded, Integer, Magnitude};

/// How far beyond what its inputs suggest a value is pursued, before one that stays around zero is taken for zero.
const PERSISTENCE_BITS: u64 = 3000;
const MOST_EXTRA_BITS: u64 = 1 << 18;

/// A value that either passed its test, or was pursued as far as is reasonable.
struct Refined {
    ball: ComplexBall,
    is_settled: bool,
    scale: u64,
}

/// `None` if the expression is not a constant.
fn refine(
    expr: &Expr,
    wanted_bits: u64,
    is_settled: impl Fn(&ComplexBall) -> bool,
) -> Option<Refined> {
    let mut bits = if wanted_bits + 8 <= Ball::MACHINE_BITS {
        Ball::MACHINE_BITS
    } else {
        wanted_bits + 48
    };
    loop {
        let mut approximator = Approximator::new(bits);
        let ball = approximator.value(expr)?;
        let (is_settled, scale) = (
            is_settled(&ball),
            approximator.scale.max(approximator.hidden_bits / 4),
        );
        let is_beyond_reach = approximator.hidden_bits > MOST_EXTRA_BITS / 8;
        if !is_settled && is_beyond_reach && bits > 2 * wanted_bits + PERSISTENCE_BITS {
            // A function is so near its limit that what is left cannot be found, and it must not pass for zero.
            return Some(Refined {
                ball: ComplexBall::unknown(bits),
                is_settled,
                scale,
            });
        }
        if is_settled
            || bits > 2 * wanted_bits + (8 * scale).min(MOST_EXTRA_BITS) + PERSISTENCE_BITS
        {
            return Some(Refined {
                ball,
                is_settled,
                scale,
            });
        }
        bits = (2 * bits).max(128);
    }
}

/// Whether a ball that was pursued to the end is still around zero, and tiny.
fn is_negligible(part: &Ball) -> bool {
    part.sign().is_none() && part.radius() < Magnitude::power_of_two(-(PERSISTENCE_BITS as i64) / 8)
}

/// A part of a refined value as a decimal, or `None` if its digits are not known.
fn rounded(part: &Ball, digits: u64) -> Option<Expr> {
    if part.is_zero() || is_negligible(part) {
        return Some(Expr::ZERO);
    }
    part.is_accurate(Ball::bits_for(digits) + 4)
        .then(|| part.to_decimal(digits).0.into())
}

/// A ball that is sure of so many digits, and accurate to so many bits, if any precision makes it so.
fn sure_ball(expr: &Expr, digits: u64, bits: u64) -> Option<ComplexBall> {
    // What is still on the fence with this many spare digits is a tie.
    let is_sure = |part: &Ball| {
        part.is_accurate(bits + 4)
            && (part.is_accurate(2 * bits + 200) || part.to_decimal(digits).1)
    };
    Some(refine(expr, bits, |ball| is_sure(&ball.re) && is_sure(&ball.im))?.ball)
}

/// The value rounded to significant digits.
pub fn evaluate(expr: &Expr, digits: u64) -> Option<Expr> {
    let ball = sure_ball(expr, digits, Ball::bits_for(digits))?;
    Some(complex(
        rounded(&ball.re, digits)?,
        rounded(&ball.im, digits)?,
    ))
}

/// The same with guard digits, of which the last may be a little off.
pub fn evaluate_guarded(expr: &Expr, digits: u64) -> Option<Expr> {
    let bits = Ball::bits_for(digits + GUARD_DIGITS - 1);
    let ball = sure_ball(expr, digits, bits)?;
    let guarded = |part: &Ball| {
        let shown = rounded(part, digits)?;
        if !shown.is_decimal() || !part.is_accurate(bits) {
            return Some(shown);
        }
        let guarded = Guarded {
            value: part.midpoint().to_decimal(digits + GUARD_DIGITS).0,
            digits,
        };
        Some(if shown.decimal() == Some(guarded.shown()) {
            guarded.into()
        } else {
            shown
        })
    };
    Some(complex(guarded(&ball.re)?, guarded(&ball.im)?))
}

/// The sign of a real constant. A zero counts only if it is exact, since no precision proves one.
pub fn sign(expr: &Expr) -> Option<i64> {
    scalar::sign(expr).or_else(|| {
        let is_settled = |ball: &ComplexBall| {
            ball.im
                .sign()
                .is_some_and(|im| im != 0 || ball.re.sign().is_some())
        };
        let ball = refine(expr, 0, is_settled)?.ball;
        if ball.is_real() { ball.re.sign() } else { None }
    })
}

/// Whether a constant is zero. One that balls do not tell from zero goes to the judge.
pub fn vanishes(expr: &Expr) -> Option<bool> {
    let ball = Approximator::new(Ball::MACHINE_BITS).value(expr)?;
    if ball.excludes_zero() || ball.is_zero() {
        return Some(ball.is_zero());
    }
    super::forms::is_zero(&exact_form(expr))
}

pub fn is_real_constant(expr: &Expr) -> bool {
    scalar::is_scalar(expr)
        || refine(expr, 0, ComplexBall::is_finite)
            .is_some_and(|found| found.is_settled && found.ball.is_real())
}

/// The floor of a real constant, if it can be decided.
pub fn floor(expr: &Expr) -> Option<Integer> {
    match expr {
        _ if expr.is_plain_decimal() => expr.decimal().map(|value| value.floor()),
        _ => expr.rational().map(|value| value.floor()).or_else(|| {
            let Refined { ball, .. } = refine(expr, 0, |ball| {
                ball.im.sign().is_some() && ball.re.floor().is_some()
            })?;
            // A decimal that cannot be told from an integer is one, as its digits say.
            let as_shown = || expr.decimal().map(|_| ball.re.nearest_integer());
            if ball.is_real() {
                ball.re.floor().or_else(as_shown)
            } else {
                None
            }
        }),
    }
}

/// The nearest machine float to a real constant.
pub fn to_f64(expr: &Expr) -> Option<f64> {
    if let Expr::Int(n) = expr {
        return Some(*n as f64);
    }
    let Refined { ball, .. } = refine(expr, 60, |ball| {
        ball.re.is_accurate(60) && ball.im.sign().is_some()
    })?;
    (ball.is_finite() && ball.im.sign().unwrap_or(0) == 0).then(|| {
        if is_negligible(&ball.re) {
            0.0
        } else {
            ball.re.to_f64()
        }
    })
}
