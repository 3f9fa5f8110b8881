//! The arithmetic operators, on numbers, formulas, lists and matrices.

use std::cmp::Ordering;

use super::matrices;
use crate::library::prelude::*;
use crate::tidy::order::compare;
use crate::tidy::{self, functions};

/// `a head b`, by the user's rules if there are any.
pub fn operate(ev: &mut Evaluator, head: Symbol, a: &Expr, b: &Expr) -> Result<Expr> {
    if let (Expr::Int(a), Expr::Int(b), false) = (a, b, ev.functions.is_arithmetic_changed)
        && let Some(n) = tidy::scalar::small(head, *a, *b)
    {
        return Ok(Expr::Int(n));
    }
    operate_all(ev, head, &[a.clone(), b.clone()])
}

fn operate_all(ev: &mut Evaluator, head: Symbol, operands: &[Expr]) -> Result<Expr> {
    if ev.functions.is_arithmetic_changed {
        ev.call(head, operands)
    } else {
        operate_on(ev, head, operands)
    }
}

/// An operator by the library's own rule.
#[inline]
pub fn operate_on(ev: &mut Evaluator, head: Symbol, operands: &[Expr]) -> Result<Expr> {
    if let [a, b] = operands
        && let Some(result) = tidy::scalar::operate(head, a, b)
    {
        return if result.is_number() {
            Ok(result)
        } else {
            ev.settled(head, result)
        };
    }
    let result =
        arithmetic(ev, head, operands)?.unwrap_or_else(|| Expr::call(head, operands.to_vec()));
    ev.settled(head, result)
}

fn on_both_sides(ev: &mut Evaluator, head: Symbol, operands: &[Expr]) -> Result<Expr> {
    let mut side = |at: usize| {
        let of = |operand: &Expr| {
            operand
                .arguments::<2>(sym::Equation)
                .map_or_else(|| operand.clone(), |sides| sides[at].clone())
        };
        let operands: Vec<_> = operands.iter().map(of).collect();
        ev.call(head, &operands)
    };
    Ok(Expr::call(sym::Equation, [side(0)?, side(1)?]))
}

fn arithmetic(ev: &mut Evaluator, head: Symbol, operands: &[Expr]) -> Result<Option<Expr>> {
    let Some(list) = operands
        .iter()
        .find(|operand| operand.is_list())
        .and_then(Expr::as_call)
    else {
        if let Some(equation) = operands
            .iter()
            .find(|operand| operand.has_head(sym::Equation))
            .and_then(Expr::as_call)
        {
            return ev
                .descend(equation, |ev| on_both_sides(ev, head, operands))
                .map(Some);
        }
        return Ok(
            functions::apply_given(head, operands, ev.assumptions.facts())
                .map(|result| functions::as_tangent(&result).unwrap_or(result)),
        );
    };
    if let [a, b] = operands
        && let Some(result) = ev.descend(list, |ev| matrices::operate(ev, head, a, b))?
    {
        return Ok(Some(result));
    }
    let lists: Vec<_> = operands
        .iter()
        .map(|operand| operand.items_of(sym::List))
        .collect();
    let length = list.len();
    if lists.iter().flatten().any(|items| items.len() != length) {
        return Ok(None);
    }
    let at = |index: usize| -> Vec<_> {
        operands
            .iter()
            .zip(&lists)
            .map(|(operand, items)| {
                items
                    .as_ref()
                    .map_or(operand, |items| &items[index])
                    .clone()
            })
            .collect()
    };
    let items: Result<Items> = ev.descend(list, |ev| {
        (0..length)
            .map(|index| operate_all(ev, head, &at(index)))
            .collect()
    });
    give(items?)
}

/// The sum or the product of all the operands.
pub fn fold(ev: &mut Evaluator, head: Symbol, operands: &[Expr]) -> Result<Expr> {
    let add_small = |total: i64, next: &Expr| total.checked_add(next.small()?);
    if head == sym::Plus
        && !ev.functions.is_arithmetic_changed
        && let Some(total) = operands.iter().try_fold(0, add_small)
    {
        return Ok(Expr::Int(total));
    }
    let is_plain = !ev.functions.is_arithmetic_changed && !operands.iter().any(Expr::is_list);
    match operands {
        [first, rest @ ..] if !is_plain => rest
            .iter()
            .try_fold(first.clone(), |total, next| operate(ev, head, &total, next)),
        _ if head == sym::Plus => ev.settled(head, operands.iter().cloned().sum()),
        _ => ev.settled(head, operands.iter().cloned().product()),
    }
}

/// The arguments, or the items of the only one if that is a list.
pub fn spread(arguments: Vec<Expr>) -> Items {
    match &arguments[..] {
        [only] if let Some(items) = only.items_of(sym::List) => items,
        _ => arguments.into(),
    }
}

/// Which of two values the assumptions make the greater. They may also be equal.
fn order_by_assumptions(ev: &Evaluator, a: &Expr, b: &Expr) -> Option<Ordering> {
    let orders = [
        (sym::GreaterOrEqual, Ordering::Greater),
        (sym::LessOrEqual, Ordering::Less),
    ];
    let holds = |head: Symbol| ev.assumptions.decide(head, a, b) == Some(true);
    orders
        .into_iter()
        .find_map(|(head, order)| holds(head).then_some(order))
}

fn extreme(ev: &Evaluator, head: Symbol, values: Vec<Expr>, wanted: Ordering) -> Expr {
    let mut contenders: Vec<Expr> = Vec::new();
    for value in spread(values).each() {
        halt::poll();
        let verdict = |other: &Expr| {
            if *other == value {
                Some(Ordering::Equal)
            } else {
                compare(&value, other).or_else(|| order_by_assumptions(ev, &value, other))
            }
        };
        match contenders
            .iter_mut()
            .find_map(|other| Some((verdict(other)?, other)))
        {
            Some((order, other)) if order == wanted => *other = value,
            Some(_) => {}
            None if value.is(sym::Undefined) => return value,
            None => contenders.push(value),
        }
    }
    if contenders.len() > 1 {
        Expr::call(head, contenders)
    } else {
        contenders.pop().unwrap_or(Expr::UNDEFINED)
    }
}

fn numerator_and_denominator(expr: Expr) -> [Expr; 2] {
    match expr.arguments(sym::Minus) {
        Some([inner]) if let Some([numer, denom]) = inner.arguments(sym::Divide) => [-numer, denom],
        _ => expr.arguments(sym::Divide).unwrap_or([expr, Expr::ONE]),
    }
}

functions! { "Arithmetic", ev;
    /// A sum, with its numbers and like terms combined. Lists are added item by item.
    /// x+2+x+3 ==> 2*x+5
    rule "+"(a: Expr, b: Expr) { arithmetic(ev, sym::Plus, &[a, b])? }

    /// The value itself.
    /// +x ==> x
    rule "+"(a: Expr) { a }

    /// A difference.
    /// 5*x-2*x ==> 3*x
    rule "-"(a: Expr, b: Expr) { arithmetic(ev, sym::Minus, &[a, b])? }

    /// The negative.
    /// -(x-y) ==> y-x
    rule "-"(a: Expr) { arithmetic(ev, sym::Minus, &[a])? }

    /// A product, with its numbers and like factors combined. Matrices are multiplied as matrices.
    /// 2*x*3*x ==> 6*x^2
    rule "*"(a: Expr, b: Expr) { arithmetic(ev, sym::Times, &[a, b])? }

    /// A quotient. That of two integers is an exact fraction.
    /// 6/4 ==> 3/2
    rule "/"(a: Expr, b: Expr) { arithmetic(ev, sym::Divide, &[a, b])? }

    /// A power. A fractional one has its principal value.
    /// {2^10, 8^(2/3)} ==> {1024,4}
    rule "^"(base: Expr, exponent: Expr) { arithmetic(ev, sym::Power, &[base, exponent])? }

    /// The sum of the arguments, or of the items of a list.
    /// Add(1 .. 4) ==> 10
    fn Add(terms: Vec<Expr>) { fold(ev, sym::Plus, &spread(terms))? }

    /// The product of the arguments, or of the items of a list.
    /// Multiply(1 .. 4) ==> 24
    fn Multiply(factors: Vec<Expr>) { fold(ev, sym::Times, &spread(factors))? }

    /// The least of the arguments, or of the items of a list.
    /// Min(3, Pi, 7/2) ==> 3
    rule Min(values: Vec<Expr>) { extreme(ev, sym::Min, values, Ordering::Less) }

    /// The greatest of the arguments, or of the items of a list.
    /// Max({3, Pi, 1}) ==> Pi
    rule Max(values: Vec<Expr>) { extreme(ev, sym::Max, values, Ordering::Greater) }

    /// What stands above the line of a quotient.
    /// Numer(6/8) ==> 3
    exact Numer(quotient: Expr) { numerator_and_denominator(quotient)[0].clone() }

    /// What stands below the line of a quotient, or 1.
    /// Denom(x/y^2) ==> y^2
    exact Denom(quotient: Expr) { numerator_and_denominator(quotient)[1].clone() }

    /// Turns each decimal into the fraction that it is.
    /// Rationalize(0.25*x) ==> x/4
    fn Rationalize(expr: Expr) { functions::rationalize(&expr) }
}
