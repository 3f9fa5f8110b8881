//! Complex numbers, written `Complex(re, im)`.

use crate::expr::{Expr, sym};
use crate::number::Integer;
use crate::number::context;
use crate::tidy::numeric;
use crate::tidy::scalar::is_scalar;

/// The largest power to which parts that are not plain numbers are raised, since each step doubles their size.
const LARGEST_SYMBOLIC_POWER: i64 = 8;

pub fn complex(re: Expr, im: Expr) -> Expr {
    if re.is(sym::Undefined) || im.is(sym::Undefined) {
        Expr::UNDEFINED
    } else if im.is_zero() {
        re
    } else if re.has_head(sym::Complex) || im.has_head(sym::Complex) {
        re + im * imaginary_unit()
    } else {
        Expr::call(sym::Complex, [re, im])
    }
}

pub fn imaginary_unit() -> Expr {
    Expr::call(sym::Complex, [Expr::ZERO, Expr::ONE])
}

/// The arguments of `Complex`, or else the expression itself and zero.
pub fn complex_parts(expr: &Expr) -> (Expr, Expr) {
    expr.arguments(sym::Complex)
        .map_or_else(|| (expr.clone(), Expr::ZERO), |[re, im]| (re, im))
}

pub(super) fn integer_power(
    base: &Expr,
    (re, im): (&Expr, &Expr),
    count: &Integer,
) -> Option<Expr> {
    let is_plain = is_scalar(re) && is_scalar(im);
    if re.is_zero() {
        let turns = count.modulo(&4i64.into()).saturated();
        let size = im.pow(count.clone()) * (1 - (turns & 2));
        return Some(if turns % 2 == 0 {
            size
        } else {
            complex(Expr::ZERO, size)
        });
    }
    if is_plain && re.rational().and(im.rational()).is_none() && !context::is_numeric() {
        return numeric::evaluate(
            &Expr::call(sym::Power, [base.clone(), count.clone().into()]),
            context::digits(),
        );
    }
    let size = count.abs();
    if !is_plain && size.saturated() > LARGEST_SYMBOLIC_POWER {
        return None;
    }
    let power = (0..size.bits())
        .rev()
        .fold(Expr::ONE, |power, bit| match size.bit(bit) {
            true => &power * &power * base,
            false => &power * &power,
        });
    Some(if count.is_negative() {
        Expr::ONE / power
    } else {
        power
    })
}
