//! The steps of a computation inside `N`, in pairs of floats. `None` leaves a step to ball arithmetic.
//!
//! A result counts only if its error bound proves it good for the digits, and it keeps its recipe like any other.

use super::tracked::{LONGEST_CHAIN, settle};
use crate::expr::{Ancestry, Expr, Formula, Recipe, Symbol, sym};
use crate::number::{Ball, Rational, Twofold, context};

/// Pairs of floats are not good for more.
const MOST_DIGITS: u64 = 24;
const LARGEST_HIDDEN_FRACTION_BITS: u64 = 512;
/// Where a chain is cut, an estimate with so many spare digits is kept as it is.
const LEAST_SPARE_DIGITS: u64 = 12;
const ESTIMATE_DIGITS: u64 = 32;
/// After such a cut a long chain would gain little, and a short one stays in the processor's cache.
const CHAIN_AFTER_CUT: u32 = 400;

/// The precision, if this is inside `N` and estimates can reach it.
#[inline(always)]
fn reachable_digits() -> Option<u64> {
    Some(context::digits()).filter(|&digits| context::is_numeric() && digits <= MOST_DIGITS)
}

/// No fewer than ball arithmetic asks for.
#[inline(always)]
fn bits_for(digits: u64) -> u64 {
    digits * 10 / 3 + 7
}

#[inline(always)]
fn estimate_of(scalar: &Expr, digits: u64) -> Option<Twofold> {
    #[inline(never)]
    fn estimate_of_plain(scalar: &Expr, digits: u64) -> Option<Twofold> {
        if let Some(decimal) = scalar.short_operand(digits) {
            return Some(Twofold::decimal(decimal));
        }
        Some(match scalar.rational() {
            Some(fraction) => Twofold::rational(&fraction),
            None => Twofold::of_ball(&Ball::decimal(&scalar.operand(digits)?, 128)),
        })
    }
    match scalar {
        Expr::Int(n) => Some(Twofold::integer(*n)),
        _ if let Some(recipe) = scalar.recipe() => Some(recipe.estimate),
        _ => estimate_of_plain(scalar, digits),
    }
}

/// The decimal for a step, if its estimate is good enough.
#[inline(always)]
fn recorded<const N: usize>(
    estimate: Twofold,
    operands: [&Expr; N],
    digits: u64,
    formula: impl FnOnce() -> Formula,
) -> Option<Expr> {
    if !estimate.is_accurate(bits_for(digits)) {
        return None;
    }
    let mut ancestry = Ancestry {
        depth: 0,
        weight: 1,
        // Plain operands have up to so many bits.
        scale: estimate.scale().max(64),
    };
    for operand in operands {
        ancestry.include(operand);
    }
    if ancestry.depth >= LONGEST_CHAIN {
        return cut(estimate, ancestry, digits);
    }
    ancestry.depth += 1;
    Some(Recipe::new(formula(), estimate, ancestry, digits).into())
}

/// A decimal that stands for the estimate itself, and so ends a chain of recipes.
#[cold]
fn cut(estimate: Twofold, ancestry: Ancestry, digits: u64) -> Option<Expr> {
    if !estimate.is_accurate(Ball::bits_for(digits + LEAST_SPARE_DIGITS)) {
        return None;
    }
    let (value, _) = estimate.ball().midpoint().to_decimal(ESTIMATE_DIGITS);
    let estimate = Twofold::of_ball(&Ball::decimal(&value, 128));
    let ancestry = Ancestry {
        depth: LONGEST_CHAIN - CHAIN_AFTER_CUT,
        ..ancestry
    };
    Some(Recipe::new(Formula::Any(value.into()), estimate, ancestry, digits).into())
}

/// The fraction that an exact number is, or that a decimal stands for.
#[inline(always)]
fn hidden_rational(scalar: &Expr) -> Option<Rational> {
    let fraction = match scalar.recipe().map(|recipe| &recipe.formula) {
        Some(Formula::Fraction(fraction)) => Some(fraction.clone()),
        Some(Formula::Any(exact)) => exact.rational(),
        Some(_) => None,
        None => scalar.rational(),
    };
    fraction.filter(|value| value.bits() <= LARGEST_HIDDEN_FRACTION_BITS)
}

fn of_fraction(value: Rational) -> Option<Expr> {
    let digits = reachable_digits()?;
    recorded(Twofold::rational(&value), [], digits, || {
        Formula::Fraction(value)
    })
}

/// Arithmetic on decimals that stand for fractions is exact, so that `1/3*3` is 1.
#[inline(always)]
fn on_fractions(operator: Symbol, a: &Expr, b: &Expr) -> Option<Expr> {
    let is_computed = |scalar: &Expr| {
        matches!(
            scalar.recipe(),
            Some(Recipe {
                formula: Formula::Unary(..) | Formula::Binary(..),
                ..
            })
        )
    };
    if is_computed(a) || is_computed(b) {
        return None;
    }
    let (a, b) = (hidden_rational(a)?, hidden_rational(b)?);
    let value = match operator {
        sym::Plus => a + b,
        sym::Minus => a - b,
        sym::Times => a * b,
        sym::Divide if !b.is_zero() => a / b,
        _ => return None,
    };
    if value.is_integer() {
        return Some(value.into());
    }
    if reachable_digits().is_some() && value.bits() < 128 {
        return of_fraction(value);
    }
    Some(settle(value.into()))
}

/// One of `+ - * / ^` on scalars inside `N`, of which one is a decimal.
pub fn quick_arithmetic(operator: Symbol, a: &Expr, b: &Expr) -> Option<Expr> {
    on_fractions(operator, a, b).or_else(|| binary(operator, a, b))
}

fn binary(head: Symbol, a: &Expr, b: &Expr) -> Option<Expr> {
    let digits = reachable_digits()?;
    let (x, y) = (estimate_of(a, digits)?, estimate_of(b, digits)?);
    let estimate = match (head, b) {
        (sym::Plus, _) => x + y,
        (sym::Minus, _) => x - y,
        (sym::Times, _) => x * y,
        (sym::Divide, _) => x / y,
        (sym::Power, Expr::Int(count)) => x.whole_power(*count),
        (sym::Power, _) => (x.ln() * y).exp(),
        _ => return None,
    };
    recorded(estimate, [a, b], digits, || {
        Formula::Binary(head, [a.clone(), b.clone()])
    })
}

fn method(head: Symbol) -> Option<fn(Twofold) -> Twofold> {
    fn quotient((numer, denom): (Twofold, Twofold)) -> Twofold {
        numer / denom
    }
    Some(match head {
        sym::Sqrt => Twofold::sqrt,
        sym::Exp => Twofold::exp,
        sym::Ln => Twofold::ln,
        sym::ArcTan => Twofold::atan,
        sym::Sin => |x| x.sin_cos().0,
        sym::Cos => |x| x.sin_cos().1,
        sym::Tan => |x| quotient(x.sin_cos()),
        sym::Sinh => |x| x.sinh_cosh().0,
        sym::Cosh => |x| x.sinh_cosh().1,
        sym::Tanh => |x| quotient(x.sinh_cosh()),
        _ => return None,
    })
}

pub fn has_quick_method(head: Symbol) -> bool {
    method(head).is_some()
}

/// An elementary function of a number inside `N`, unless its value may be an integer.
pub fn quick_function(head: Symbol, x: &Expr) -> Option<Expr> {
    let is_square = |n: i64| n.checked_isqrt().is_some_and(|root| root * root == n);
    let may_be_whole = x.is_zero() || (head == sym::Sqrt && x.small().is_some_and(is_square));
    if may_be_whole || !(x.is_decimal() || x.small().is_some()) {
        return None;
    }
    unary(head, x)
}

fn unary(head: Symbol, x: &Expr) -> Option<Expr> {
    let digits = reachable_digits()?;
    let estimate = method(head)?(estimate_of(x, digits)?);
    recorded(estimate, [x], digits, || Formula::Unary(head, x.clone()))
}

/// A fraction, `Pi`, or one step on scalars.
pub(super) fn track(exact: &Expr) -> Option<Expr> {
    let digits = reachable_digits()?;
    let Expr::Call(call) = exact else {
        let pi = || recorded(Twofold::PI, [], digits, || Formula::Any(Expr::PI));
        return exact.is(sym::Pi).then(pi)?;
    };
    match &call.items()[..] {
        _ if let Some(fraction) = exact.rational() => of_fraction(fraction),
        [x] => unary(call.head(), x),
        [a, b] => binary(call.head(), a, b),
        _ => None,
    }
}
