//! Tests of what kind a value is.

use std::mem::ManuallyDrop;

use crate::library::prelude::*;
use crate::tidy::forms;
use crate::tidy::{self, functions, numeric, scalar};

#[inline(always)]
fn integer_is(value: &Expr, test: impl Fn(&Integer) -> bool) -> bool {
    match value {
        Expr::Int(n) => test(&ManuallyDrop::new(Integer::Small(*n))),
        _ => large_integer_is(value, test),
    }
}

#[inline(never)]
fn large_integer_is(value: &Expr, test: impl Fn(&Integer) -> bool) -> bool {
    value.integer().is_some_and(|n| test(&n))
}

/// The predicates that only look at the top of a value. Compiled code and patterns call them directly.
#[inline(always)]
pub fn test_named(name: Symbol) -> Option<fn(&Expr) -> bool> {
    Some(match name {
        sym::IsAtom => |value| value.is_atom(),
        sym::IsFunction => |value| value.as_call().is_some(),
        sym::IsString => |value| value.as_text().is_some(),
        sym::IsList => |value| value.is_list(),
        sym::IsNumber => |value| value.is_number(),
        sym::IsInteger => |value| value.is_integer(),
        sym::IsVariable => |value| value.symbol().is_some_and(|name| !name.is_constant()),
        sym::IsEven => |value| integer_is(value, Integer::is_even),
        sym::IsOdd => |value| integer_is(value, |n| !n.is_even()),
        sym::IsPositiveInteger => |value| integer_is(value, |n| n.sign() > 0),
        sym::IsNegativeInteger => |value| integer_is(value, Integer::is_negative),
        sym::IsNonNegativeInteger => |value| integer_is(value, |n| !n.is_negative()),
        _ => return None,
    })
}

fn holds(name: Symbol, value: &Expr) -> Option<bool> {
    test_named(name).map(|test| test(value))
}

fn is_zero(value: &Expr) -> bool {
    value.is_zero() || (value.as_call().is_some() && numeric::vanishes(value) == Some(true))
}

/// Whether `f(-x)` is `sign` times `f(x)`.
fn has_parity(expr: &Expr, variable: Symbol, sign: i64) -> bool {
    let mirrored = functions::substitute(expr, variable, &-Expr::from(variable));
    forms::is_zero(&(mirrored - expr * sign)) == Some(true)
}

functions! { "Predicates", ev;
    /// Whether it is a name, a number or a string.
    /// {IsAtom(x), IsAtom(f(x))} ==> {True,False}
    fn IsAtom(value: Expr) { holds(sym::IsAtom, &value) }

    /// Whether it is a call. Lists and fractions are calls.
    /// IsFunction(x+1) ==> True
    fn IsFunction(value: Expr) { holds(sym::IsFunction, &value) }

    /// Whether it is a string.
    /// IsString("a") ==> True
    fn IsString(value: Expr) { holds(sym::IsString, &value) }

    /// Whether it is a list.
    /// IsList({}) ==> True
    fn IsList(value: Expr) { holds(sym::IsList, &value) }

    /// Whether it is an integer or a decimal. A fraction is neither.
    /// {IsNumber(2.5), IsNumber(1/2)} ==> {True,False}
    fn IsNumber(value: Expr) { holds(sym::IsNumber, &value) }

    /// Whether it is an integer.
    /// IsInteger(6/3) ==> True
    fn IsInteger(value: Expr) { holds(sym::IsInteger, &value) }

    /// Whether it is an integer or a fraction.
    /// IsRational(3/4) ==> True
    fn IsRational(value: Expr) { value.rational().is_some() }

    /// Whether it is an integer, a fraction or a decimal.
    /// IsRationalOrNumber(0.5) ==> True
    fn IsRationalOrNumber(value: Expr) { scalar::is_scalar(&value) }

    /// Whether it is a name that can stand for an unknown.
    /// {IsVariable(x), IsVariable(Pi)} ==> {True,False}
    fn IsVariable(value: Expr) { holds(sym::IsVariable, &value) }

    /// Whether it is an even integer.
    /// IsEven(4) ==> True
    fn IsEven(value: Expr) { holds(sym::IsEven, &value) }

    /// Whether it is an odd integer.
    /// IsOdd(4) ==> False
    fn IsOdd(value: Expr) { holds(sym::IsOdd, &value) }

    /// Whether it is an integer above 0.
    /// IsPositiveInteger(0) ==> False
    fn IsPositiveInteger(value: Expr) { holds(sym::IsPositiveInteger, &value) }

    /// Whether it is an integer below 0.
    /// IsNegativeInteger(-3) ==> True
    fn IsNegativeInteger(value: Expr) { holds(sym::IsNegativeInteger, &value) }

    /// Whether it is an integer that is at least 0.
    /// IsNonNegativeInteger(0) ==> True
    fn IsNonNegativeInteger(value: Expr) { holds(sym::IsNonNegativeInteger, &value) }

    /// Whether it is an integer other than 0.
    /// IsNonZeroInteger(-3) ==> True
    fn IsNonZeroInteger(value: Expr) { integer_is(&value, |n| !n.is_zero()) }

    /// Whether it is an integer or a decimal above 0.
    /// IsPositiveNumber(2.5) ==> True
    fn IsPositiveNumber(value: Expr) { value.number_sign() == Some(1) }

    /// Whether it is an integer or a decimal below 0.
    /// IsNegativeNumber(-2.5) ==> True
    fn IsNegativeNumber(value: Expr) { value.number_sign() == Some(-1) }

    /// Whether it is a real constant above 0.
    /// IsPositiveReal(Pi-3) ==> True
    fn IsPositiveReal(value: Expr) { numeric::sign(&value) == Some(1) }

    /// Whether it is a real constant below 0.
    /// IsNegativeReal(Cos(3)) ==> True
    fn IsNegativeReal(value: Expr) { numeric::sign(&value) == Some(-1) }

    /// Whether it is a constant that equals 0.
    /// {IsZero(0.0), IsZero(x)} ==> {True,False}
    fn IsZero(value: Expr) { is_zero(&value) }

    /// Whether it is a constant other than 0.
    /// IsNotZero(Pi) ==> True
    fn IsNotZero(value: Expr) { numeric::vanishes(&value) == Some(false) }

    /// Whether it is a list of zeros.
    /// IsZeroVector({0,x-x}) ==> True
    fn IsZeroVector(value: Expr) { value.items_of(sym::List).is_some_and(|items| items.iter().all(is_zero)) }

    /// Whether it is `Infinity` or `-Infinity`.
    /// IsInfinity(-1/0) ==> True
    fn IsInfinity(value: Expr) { tidy::infinity_sign(&value).is_some() }

    /// Whether it holds no unknowns.
    /// {IsConstant(Sin(2)), IsConstant(Sin(x))} ==> {True,False}
    fn IsConstant(value: Expr) { value.variables().is_empty() }

    /// Whether it is a list of real constants.
    /// IsNumericList({1,Pi}) ==> True
    fn IsNumericList(value: Expr) {
        value.items_of(sym::List).is_some_and(|items| items.iter().all(numeric::is_real_constant))
    }

    /// Whether it is a truth value, a comparison or a logical combination.
    /// {IsBoolean(x < 1), IsBoolean(x)} ==> {True,False}
    fn IsBoolean(value: Expr) {
        use sym::*;
        let is_logical = |head| {
            matches!(head, And | Or | Not | Implies | Same | Differs | Less | Greater | LessOrEqual | GreaterOrEqual)
        };
        value.truth().is_some() || value.head().is_some_and(is_logical)
    }

    /// Whether it is anything but a call of `Object`.
    /// IsNonObject(x) ==> True
    fn IsNonObject(value: Expr) { !value.has_head(sym::Object) }

    /// Whether a variable, or each in a list, is absent from an expression.
    /// IsFreeOf(x, y^2) ==> True
    fn IsFreeOf(variables: Expr, expr: Expr) {
        match variables.items_of(sym::List) {
            Some(items) => !items.iter().any(|item| expr.contains(item)),
            None => !expr.contains(&variables),
        }
    }

    /// Whether negating the variable leaves the value alone.
    /// IsEvenFunction(x*Sin(x), x) ==> True
    fn IsEvenFunction(expr: Expr, variable: Symbol) { has_parity(&expr, variable, 1) }

    /// Whether negating the variable negates the value.
    /// IsOddFunction(x^3, x) ==> True
    fn IsOddFunction(expr: Expr, variable: Symbol) { has_parity(&expr, variable, -1) }
}
