//! Truth values and comparisons.

use std::cmp::Ordering;

use crate::library::prelude::*;
use crate::tidy::order::compare;
use crate::tidy::scalar;

/// `And` or `Or`: stops at the first operand that decides it, and keeps those that are undecided.
#[inline]
pub fn connect(ev: &mut Evaluator, head: Symbol, operands: &[Node]) -> Result<Expr> {
    connect_after(ev, head, Vec::new(), operands)
}

/// The same, after some operands that were left `open`.
pub fn connect_after(
    ev: &mut Evaluator,
    head: Symbol,
    mut open: Vec<Expr>,
    operands: &[Node],
) -> Result<Expr> {
    let decisive = head == sym::Or;
    for operand in operands {
        let value = ev.eval(operand)?;
        match value.truth() {
            Some(truth) if truth == decisive => return Ok(value),
            Some(_) => value.discard(),
            None => open.push(value),
        }
    }
    Ok(if open.len() > 1 {
        Expr::call(head, open)
    } else {
        open.pop().unwrap_or((!decisive).into())
    })
}

fn connect_code(ev: &mut Evaluator, head: Symbol, operands: Vec<Code>) -> Result<Expr> {
    connect(
        ev,
        head,
        &operands.into_iter().map(|code| code.0).collect::<Vec<_>>(),
    )
}

fn ordered(a: &Expr, b: &Expr, test: fn(Ordering) -> bool) -> Option<bool> {
    if a.is(sym::Undefined) || b.is(sym::Undefined) {
        Some(false)
    } else {
        compare(a, b).map(test)
    }
}

fn order_of_atoms(a: &Expr, b: &Expr) -> Result<Ordering> {
    match (a, b) {
        _ if scalar::is_scalar(a) && scalar::is_scalar(b) => Ok(scalar::compare(a, b)),
        _ if a.is_atom() && b.is_atom() => Ok(a.order(b)),
        _ => Err(wrong(
            if a.is_atom() { 2 } else { 1 },
            "a number, a string or a name",
        )),
    }
}

functions! { "Comparison and logic", ev;
    /// Whether two values have the same structure. Numbers are compared by value.
    /// {1 = 1.0, x+y = y+x} ==> {True,False}
    fn "="(a: Expr, b: Expr) { a == b }

    /// The opposite of `=`.
    /// 1 != 2 ==> True
    fn "!="(a: Expr, b: Expr) { a != b }

    /// An equation, for `Solve` and `Where`. It is never decided.
    /// x+x == 2 ==> 2*x==2
    rule "=="(_left: Expr, _right: Expr) { None::<Expr> }

    /// States that two sides differ. It is never decided.
    /// x !== 1 ==> x!==1
    rule "!=="(_left: Expr, _right: Expr) { None::<Expr> }

    /// Whether one real constant is less than another. With unknowns it stays as it is.
    /// {Pi < 22/7, x < 1} ==> {True,x<1}
    rule "<"(a: Expr, b: Expr) { ordered(&a, &b, Ordering::is_lt).or_else(|| ev.assumptions.decide(sym::Less, &a, &b)) }

    /// Whether one real constant is greater than another.
    /// Sqrt(2) > 1.4 ==> True
    rule ">"(a: Expr, b: Expr) { ordered(&a, &b, Ordering::is_gt).or_else(|| ev.assumptions.decide(sym::Greater, &a, &b)) }

    /// Whether one real constant is at most another.
    /// 2 <= 2 ==> True
    rule "<="(a: Expr, b: Expr) { ordered(&a, &b, Ordering::is_le).or_else(|| ev.assumptions.decide(sym::LessOrEqual, &a, &b)) }

    /// Whether one real constant is at least another.
    /// 1/2 >= 0.6 ==> False
    rule ">="(a: Expr, b: Expr) { ordered(&a, &b, Ordering::is_ge).or_else(|| ev.assumptions.decide(sym::GreaterOrEqual, &a, &b)) }

    /// Compares numbers by value, and strings or names by their characters.
    /// LessThan("apple", "fig") ==> True
    fn LessThan(a: Expr, b: Expr) { order_of_atoms(&a, &b)?.is_lt() }

    /// `LessThan` with its arguments swapped.
    /// GreaterThan(3, 2.5) ==> True
    fn GreaterThan(a: Expr, b: Expr) { order_of_atoms(&a, &b)?.is_gt() }

    /// An order on all expressions: numbers, then strings, names and calls.
    /// StrictTotalOrder(9, f(x)) ==> True
    fn StrictTotalOrder(a: Expr, b: Expr) { a.order(&b).is_lt() }

    /// Whether all conditions hold. It stops at the first that is `False`.
    /// {1 < 2 And 2 < 3, True And p} ==> {True,p}
    fn And(conditions: Vec<Code>) { connect_code(ev, sym::And, conditions)? }

    /// Whether some condition holds. It stops at the first that is `True`.
    /// 2 < 1 Or 2 < 3 ==> True
    fn Or(conditions: Vec<Code>) { connect_code(ev, sym::Or, conditions)? }

    /// The opposite truth value.
    /// Not 1 = 2 ==> True
    rule Not(condition: Expr) {
        condition.truth().map(|truth| Expr::from(!truth)).or_else(|| condition.arguments(sym::Not).map(|[inner]| inner))
    }

    /// The opposite truth value. Anything else is an error.
    /// MathNot(True) ==> False
    fn MathNot(condition: bool) { !condition }

    /// Implication.
    /// {False => p, p => q} ==> {True,p=>q}
    rule "=>"(premise: Expr, conclusion: Expr) {
        match (premise.truth(), conclusion.truth()) {
            (Some(false), _) | (_, Some(true)) => Some(Expr::TRUE),
            (Some(true), _) => Some(conclusion),
            _ => None,
        }
    }
}
