//! Arithmetic on the expressions that are plain real numbers: integers, fractions and decimals.
//!
//! Every operand must satisfy [`is_scalar`].

use std::cmp::Ordering;

use super::numeric;
use crate::expr::{Expr, Symbol, sym};
use crate::number::context;
use crate::number::{Decimal, Floating, Guarded, Hint, Integer, Rational, Short};

#[inline]
pub fn is_scalar(expr: &Expr) -> bool {
    match expr {
        Expr::Call(call) => {
            call.head() == sym::Divide
                && call.is_worked_out()
                && matches!(&call.borrow()[..], [numer, denom] if numer.is_integer() && denom.is_integer() && !denom.is_zero())
        }
        _ => expr.is_number(),
    }
}

/// The sign, if it is a scalar.
pub fn sign(expr: &Expr) -> Option<i64> {
    expr.number_sign()
        .or_else(|| expr.rational().map(|value| value.sign()))
}

pub fn is_negative(expr: &Expr) -> bool {
    sign(expr) == Some(-1)
}

/// The exact value, if it is a scalar.
pub fn to_rational(expr: &Expr) -> Option<Rational> {
    expr.rational()
        .or_else(|| expr.decimal().map(|value| value.to_rational()))
}

/// Numerator and denominator, so that a mixed operation rounds only once.
fn as_quotient(scalar: &Expr, decimal: Option<Decimal>) -> (Decimal, Decimal) {
    match scalar.rational() {
        Some(value) => (value.numer().clone().into(), value.denom().clone().into()),
        None => (decimal.expect("a scalar"), Integer::ONE.into()),
    }
}

fn from_decimal(value: Decimal) -> Expr {
    if value.is_zero() {
        Expr::ZERO
    } else {
        value.into()
    }
}

/// A result with guard digits. `round_to` gives it to any number of digits.
fn guarded(digits: u64, round_to: impl Fn(u64) -> Decimal) -> Expr {
    match Guarded::computed(digits, round_to) {
        result if result.value.is_zero() => Expr::ZERO,
        result => result.into(),
    }
}

/// One of `+ - * / ^` on machine integers, if the result is one.
#[inline(always)]
pub fn small(operator: Symbol, a: i64, b: i64) -> Option<i64> {
    match operator {
        sym::Plus => a.checked_add(b),
        sym::Minus => a.checked_sub(b),
        sym::Times => a.checked_mul(b),
        sym::Divide => a.checked_div(b).filter(|quotient| quotient * b == a),
        sym::Power if b > 0 => a.checked_pow(b.try_into().ok()?),
        _ => None,
    }
}

/// [`short`] at the usual precision, in floats. It makes no call.
#[inline(always)]
pub fn floating(operator: Symbol, a: &Expr, b: &Expr, hint: &Hint) -> Option<Expr> {
    let (x, y) = (a.floating()?, b.floating()?);
    let result = match operator {
        sym::Plus => x.add(y, hint),
        sym::Minus => x.add(y.negated(), hint),
        sym::Times => x.multiply(y, hint),
        sym::Divide => x.divide(y, hint),
        sym::Power if b.small() == Some(2) => x.multiply(x, hint),
        _ => None,
    };
    Some(Expr::Short(result?.into()))
}

/// One of `+ - * /`, or a square, in machine arithmetic, where an operand is a decimal. `None` if anything does not fit.
fn short(operator: Symbol, a: &Expr, b: &Expr, digits: u64) -> Option<Expr> {
    if digits == Floating::DIGITS
        && let Some(result) = floating(operator, a, b, &Hint::default())
    {
        return Some(result);
    }
    let (x, y) = (a.short_operand(digits)?, b.short_operand(digits)?);
    let result = match operator {
        sym::Plus => x.add(y, digits),
        sym::Minus => x.add(y.negated(), digits),
        sym::Times => x.multiply(y, digits),
        sym::Divide => x.divide(y, digits),
        sym::Power if b.small() == Some(2) => x.multiply(x, digits),
        _ => None,
    };
    result.map(from_short)
}

/// An operator where an operand is a decimal, if machine arithmetic serves.
#[inline(always)]
pub fn quickly(operator: Symbol, a: &Expr, b: &Expr) -> Option<Expr> {
    if !a.is_decimal() && !b.is_decimal() {
        None
    } else if context::is_numeric() {
        numeric::quick_arithmetic(operator, a, b)
    } else {
        short(operator, a, b, context::digits())
    }
}

/// One of `+ - * / ^`, if the operands are scalars and so is the result.
#[inline]
pub fn operate(operator: Symbol, a: &Expr, b: &Expr) -> Option<Expr> {
    if !is_scalar(a) || !is_scalar(b) {
        return None;
    }
    match operator {
        sym::Plus => Some(add(a, b)),
        sym::Minus => Some(subtract(a, b)),
        sym::Times => Some(multiply(a, b)),
        sym::Divide if !b.is_zero() => Some(divide(a, b)),
        sym::Power
            if let Expr::Int(count @ (..0 | 2..)) = b
                && sign(a) != Some(0) =>
        {
            Some(power(a, &Integer::Small(*count)))
        }
        _ => None,
    }
}

#[inline(always)]
fn from_short(value: Short) -> Expr {
    if value.is_zero() {
        Expr::ZERO
    } else {
        Expr::Short(value)
    }
}

fn combine(
    operator: Symbol,
    (a, b): (&Expr, &Expr),
    exact: fn(Rational, Rational) -> Rational,
    rounded: impl FnOnce((Decimal, Decimal), (Decimal, Decimal), u64) -> Expr,
) -> Expr {
    if let Some(result) = quickly(operator, a, b) {
        return result;
    }
    if let (Some(a), Some(b)) = (a.rational(), b.rational()) {
        return exact(a, b).into();
    }
    if context::is_numeric()
        && let Some(value) = numeric::track(&Expr::call(operator, [a.clone(), b.clone()]))
    {
        return value;
    }
    let digits = context::digits();
    rounded(
        as_quotient(a, a.operand(digits)),
        as_quotient(b, b.operand(digits)),
        digits,
    )
}

#[inline]
pub fn add(a: &Expr, b: &Expr) -> Expr {
    if let (Some(a), Some(b)) = (a.integer(), b.integer()) {
        return (a + b).into();
    }
    combine(
        sym::Plus,
        (a, b),
        |a, b| a + b,
        |(a, c), (b, d), digits| {
            let denom = c.times(&d);
            if denom == Integer::ONE.into() {
                return guarded(digits, |digits| a.add(&b, digits));
            }
            let spare =
                20 + a.mantissa().digits() + b.mantissa().digits() + denom.point().unsigned_abs();
            let numer = a.times(&d).add(&b.times(&c), digits + spare);
            let sum = numer.divide(&denom, digits);
            // As in Yacas, 0.5+1/2 is the integer 1.
            let is_whole =
                sum.exponent() >= 0 && sum.point() <= digits as i64 && sum.times(&denom) == numer;
            if is_whole {
                sum.floor().into()
            } else {
                guarded(digits, |digits| numer.divide(&denom, digits))
            }
        },
    )
}

pub fn subtract(a: &Expr, b: &Expr) -> Expr {
    quickly(sym::Minus, a, b).unwrap_or_else(|| add(a, &negate(b)))
}

#[inline]
pub fn multiply(a: &Expr, b: &Expr) -> Expr {
    if let (Some(a), Some(b)) = (a.integer(), b.integer()) {
        return (a * b).into();
    }
    combine(
        sym::Times,
        (a, b),
        |a, b| a * b,
        |(a, c), (b, d), digits| match c.times(&d) {
            denom if denom == Integer::ONE.into() => {
                guarded(digits, |digits| a.multiply(&b, digits))
            }
            denom => guarded(digits, |digits| a.times(&b).divide(&denom, digits)),
        },
    )
}

/// The divisor must not be zero.
pub fn divide(a: &Expr, b: &Expr) -> Expr {
    if let (Some(a), Some(b)) = (a.integer(), b.integer()) {
        return Rational::new(a, b).into();
    }
    combine(
        sym::Divide,
        (a, b),
        |a, b| a / b,
        |(a, c), (b, d), digits| guarded(digits, |digits| a.times(&d).divide(&b.times(&c), digits)),
    )
}

/// Never rounds.
pub fn negate(scalar: &Expr) -> Expr {
    match scalar {
        Expr::Short(decimal) => from_short(decimal.negated()),
        _ if scalar.recipe().is_some() => multiply(&Expr::Int(-1), scalar),
        _ if let Some(plain) = scalar.long_decimal() => match &plain.guarded {
            Some(guarded) => Guarded {
                value: guarded.value.negated(),
                ..*guarded
            }
            .into(),
            None => from_decimal(plain.value.negated()),
        },
        _ => (-scalar.rational().expect("a scalar")).into(),
    }
}

pub fn abs(scalar: &Expr) -> Expr {
    if is_negative(scalar) {
        negate(scalar)
    } else {
        scalar.clone()
    }
}

/// A negative exponent needs a base that is not zero.
pub fn power(base: &Expr, exponent: &Integer) -> Expr {
    if let Some(base) = base.rational() {
        // Beyond an `i64` only 0, 1 and -1 have powers that fit, and only the parity counts.
        let small = exponent
            .small()
            .unwrap_or(exponent.sign() * (i64::MAX - i64::from(exponent.is_even())));
        return base.pow(small).into();
    }
    let count = Expr::from(exponent.clone());
    if let Some(power) = quickly(sym::Power, base, &count) {
        return power;
    }
    let power = Expr::call(sym::Power, [base.clone(), count]);
    if context::is_numeric() {
        return numeric::settle(power);
    }
    let digits = context::digits();
    match (base.operand(digits), exponent.small()) {
        (Some(base), Some(count @ 1..=8)) => {
            let exact = (1..count).fold(base.clone(), |product, _| product.times(&base));
            guarded(digits, |digits| exact.rounded(digits))
        }
        _ => numeric::evaluate_guarded(&power, digits).unwrap_or(power),
    }
}

/// [`compare`] in machine arithmetic.
#[inline(always)]
pub fn short_order(a: &Expr, b: &Expr) -> Option<Ordering> {
    floating_order(a, b).or_else(|| Some(a.short_value()?.compare(b.short_value()?)))
}

/// The same in floats. It makes no call.
#[inline(always)]
pub fn floating_order(a: &Expr, b: &Expr) -> Option<Ordering> {
    a.floating()?.compare(b.floating()?)
}

/// Decimals are compared as they are shown.
pub fn compare(a: &Expr, b: &Expr) -> Ordering {
    if let Some(order) = short_order(a, b) {
        return order;
    }
    if let (Some(a), Some(b)) = (a.rational(), b.rational()) {
        return a.cmp(&b);
    }
    // Inside `N`, a fraction is compared as the decimal that it would become.
    let settled = |scalar: &Expr| {
        if context::is_numeric() {
            numeric::settle(scalar.clone())
        } else {
            scalar.clone()
        }
    };
    let [(a, c), (b, d)] =
        [settled(a), settled(b)].map(|scalar| as_quotient(&scalar, scalar.decimal()));
    a.times(&d).cmp(&b.times(&c))
}
