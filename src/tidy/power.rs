//! Powers. Only identities that hold for every complex base, on the principal branch, are used.

use super::product::{Product, is_compound};
use super::{complex, infinite, radical};
use crate::expr::{Expr, sym};
use crate::halt::stack;
use crate::number::{Integer, Rational};
use crate::tidy::numeric;
use crate::tidy::scalar::{self, is_scalar};

/// Base and exponent; the exponent is 1 for what is no power.
pub fn as_power(expr: &Expr) -> (Expr, Expr) {
    if let Some([base, exponent]) = expr.arguments(sym::Power) {
        return (base, exponent);
    }
    expr.arguments(sym::Sqrt).map_or_else(
        || (expr.clone(), Expr::ONE),
        |[base]| (base, Expr::fraction(1, 2)),
    )
}

/// The power as it is written, with nothing computed.
pub(super) fn written_power(base: &Expr, exponent: &Expr) -> Expr {
    if exponent.is_one() {
        base.clone()
    } else if exponent.as_call().is_some() && exponent.rational() == Some(Rational::of(1, 2)) {
        Expr::call(sym::Sqrt, [base.clone()])
    } else {
        Expr::call(sym::Power, [base.clone(), exponent.clone()])
    }
}

pub fn sqrt(expr: &Expr) -> Expr {
    power(expr, &Expr::fraction(1, 2))
}

pub fn power(base: &Expr, exponent: &Expr) -> Expr {
    stack::deeper(|| computed_power(base, exponent))
        .unwrap_or_else(|| written_power(base, exponent))
}

fn computed_power(base: &Expr, exponent: &Expr) -> Option<Expr> {
    if !super::is_ordinary(base) || !super::is_ordinary(exponent) {
        return infinite::power(base, exponent);
    }
    if base.is_zero() {
        return numeric::sign(exponent).map(|sign| {
            [Expr::INFINITY, Expr::UNDEFINED, Expr::ZERO][(sign + 1) as usize].clone()
        });
    }
    if exponent.is_zero() || matches!(base, Expr::Int(1)) {
        return Some(Expr::ONE);
    }
    if exponent.is_one() {
        return None;
    }
    if let Some(count) = exponent.integer() {
        return integer_power(base, &count);
    }
    if let (Some(base), Some(exponent)) = (base.rational(), exponent.rational()) {
        return radical::root(&base, &exponent);
    }
    let (inner_base, inner) = as_power(base);
    let is_within_branch = || {
        inner
            .rational()
            .is_some_and(|inner| inner.abs() < Rational::ONE)
    };
    let is_positive_power =
        || numeric::sign(&inner_base) == Some(1) && numeric::is_real_constant(&inner);
    (!inner.is_one() && (is_within_branch() || is_positive_power()))
        .then(|| power(&inner_base, &(inner * exponent)))
}

fn integer_power(base: &Expr, count: &Integer) -> Option<Expr> {
    if is_scalar(base) {
        return Some(scalar::power(base, count));
    }
    if let Some([re, im]) = base.arguments(sym::Complex) {
        return complex::integer_power(base, (&re, &im), count);
    }
    let exponent = Expr::from(count.clone());
    if !is_compound(base) {
        let (inner_base, inner) = as_power(base);
        return (!inner.is_one()).then(|| power(&inner_base, &(inner * exponent)));
    }
    // `(x*y)^2` stays, but a number or a root inside is worth bringing out.
    let (coefficient, factors) = Product::of(base).into_parts();
    let has_root = factors.iter().any(|factor| !factor.exponent.is_integer());
    if coefficient.is_one() && !has_root && factors.len() > 1 {
        return None;
    }
    if coefficient == Expr::Int(-1) && !has_root {
        let size = power(&Product::from_parts(Expr::ONE, factors).finish(), &exponent);
        return Some(if count.is_even() { size } else { -size });
    }
    let powers = factors
        .iter()
        .map(|factor| power(&factor.base, &(factor.signed_exponent() * &exponent)));
    Some(powers.chain([power(&coefficient, &exponent)]).product())
}
