//! Arithmetic with `Infinity`, `Undefined` and division by zero. `None` means that the usual rules apply.

use crate::expr::{Expr, sym};
use crate::tidy::numeric;

/// 1 for `Infinity`, -1 for `-Infinity`.
pub fn infinity_sign(expr: &Expr) -> Option<i64> {
    if expr.is(sym::Infinity) {
        return Some(1);
    }
    if expr.is_deferred() {
        return None;
    }
    expr.arguments(sym::Minus)
        .is_some_and(|[inner]| inner.is(sym::Infinity))
        .then_some(-1)
}

/// An infinity of this sign. Zero times infinity is undefined.
fn signed(sign: i64) -> Expr {
    match sign {
        0 => Expr::UNDEFINED,
        1.. => Expr::INFINITY,
        _ => Expr::call(sym::Minus, [Expr::INFINITY]),
    }
}

fn either_is_undefined(a: &Expr, b: &Expr) -> bool {
    a.is(sym::Undefined) || b.is(sym::Undefined)
}

fn may_be_infinite(expr: &Expr) -> bool {
    expr.contains(&Expr::INFINITY)
}

pub(super) fn sum(a: &Expr, b: &Expr, is_difference: bool) -> Option<Expr> {
    let turn = if is_difference { -1 } else { 1 };
    match (infinity_sign(a), infinity_sign(b)) {
        _ if either_is_undefined(a, b) => Some(Expr::UNDEFINED),
        (Some(first), Some(second)) => Some(signed(first + turn * second)),
        (Some(sign), None) if !may_be_infinite(b) => Some(signed(sign)),
        (None, Some(sign)) if !may_be_infinite(a) => Some(signed(turn * sign)),
        _ => None,
    }
}

pub(super) fn product(a: &Expr, b: &Expr) -> Option<Expr> {
    match (infinity_sign(a), infinity_sign(b)) {
        _ if either_is_undefined(a, b) => Some(Expr::UNDEFINED),
        (Some(first), Some(second)) => Some(signed(first * second)),
        (Some(sign), None) => Some(signed(sign * numeric::sign(b)?)),
        (None, Some(sign)) => Some(signed(sign * numeric::sign(a)?)),
        (None, None) => None,
    }
}

pub(super) fn quotient(a: &Expr, b: &Expr) -> Option<Expr> {
    match (infinity_sign(a), infinity_sign(b)) {
        _ if either_is_undefined(a, b) => Some(Expr::UNDEFINED),
        (sign, _) if b.is_zero() => Some(signed(sign.or_else(|| numeric::sign(a)).unwrap_or(0))),
        (_, Some(_)) => Some(if may_be_infinite(a) {
            Expr::UNDEFINED
        } else {
            Expr::ZERO
        }),
        (Some(sign), None) => Some(signed(sign * numeric::sign(b)?)),
        (None, None) => None,
    }
}

pub(super) fn power(base: &Expr, exponent: &Expr) -> Option<Expr> {
    if either_is_undefined(base, exponent) {
        return Some(Expr::UNDEFINED);
    }
    if let Some(side) = infinity_sign(base) {
        return match infinity_sign(exponent).or_else(|| numeric::sign(exponent))? {
            0 => Some(Expr::UNDEFINED),
            -1 => Some(Expr::ZERO),
            _ if side > 0 => Some(Expr::INFINITY),
            _ => exponent
                .integer()
                .map(|count| signed(if count.is_even() { 1 } else { -1 })),
        };
    }
    let direction = infinity_sign(exponent)?;
    let sign = numeric::sign(base)?;
    Some(match numeric::sign(&(base * sign - 1))? * direction {
        -1 => Expr::ZERO,
        1 if sign >= 0 => Expr::INFINITY,
        _ => Expr::UNDEFINED,
    })
}
