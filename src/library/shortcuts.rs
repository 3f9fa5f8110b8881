//! Direct routes for the commonest calls. Each gives what the general route would, without looking for rules.
//!
//! The evaluator drops a shortcut when the user changes its function, and all of them while it traces.

use super::algebra::arithmetic::{operate, operate_on};
use super::language::{control, logic, variables};
use crate::eval::{CallNode, Evaluator, Node, Result, Route};
use crate::expr::{Expr, Items, sym};
use crate::halt;
use crate::number::context;
use crate::tidy::{self, Product, Sum};

/// Goes on by the general route, with arguments that are already evaluated.
#[inline(never)]
fn general(ev: &mut Evaluator, call: &CallNode, values: &[Expr]) -> Result<Expr> {
    ev.call(call.head, values)
        .map_err(|error| error.in_call(call))
}

#[inline(never)]
fn tidy_arithmetic(ev: &mut Evaluator, call: &CallNode, values: &[Expr]) -> Result<Expr> {
    ev.guard(|ev| operate_on(ev, call.head, values))
        .map_err(|error| error.in_call(call))
}

/// A route for two arguments, with a quick way for machine integers.
macro_rules! binary {
    ($otherwise:ident, |$a:ident, $b:ident| $quick:expr) => {
        |ev, call| {
            let [left, right] = call.arguments() else {
                return other_arity(ev, call);
            };
            let (left, right) = (ev.eval(left)?, ev.eval(right)?);
            if let (&Expr::Int($a), &Expr::Int($b)) = (&left, &right)
                && let Some(result) = $quick
            {
                std::mem::forget((left, right));
                return Ok(result.into());
            }
            $otherwise(ev, call, &[left, right])
        }
    };
}

/// A route for so many evaluated arguments. `None` leaves the call to the general route.
macro_rules! direct {
    (|$($value:ident),+| $quick:expr) => {
        |ev, call| {
            let [$($value),+] = call.arguments() else { return ev.call_function(call) };
            $(let $value = ev.eval($value)?;)+
            match $quick {
                Some(result) => Ok(Expr::from(result)),
                None => general(ev, call, &[$($value),+]),
            }
        }
    };
}

fn other_arity(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    let (sym::Minus, [operand]) = (call.head, call.arguments()) else {
        return ev.call_function(call);
    };
    match ev.eval(operand)? {
        Expr::Int(n) if n != i64::MIN => Ok(Expr::Int(-n)),
        other => tidy_arithmetic(ev, call, &[other]),
    }
}

fn equality<const IS_SAME: bool>(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    let [left, right] = call.arguments() else {
        return ev.call_function(call);
    };
    let is_same = match (ev.eval(left)?, ev.eval(right)?) {
        (Expr::Int(a), Expr::Int(b)) => a == b,
        (left, right) => left == right,
    };
    Ok((is_same == IS_SAME).into())
}

fn item(list: &Expr, index: &Expr) -> Option<Expr> {
    list.as_call()
        .filter(|call| call.head() != sym::Nth)?
        .get(usize::try_from(index.small()?).ok()?.checked_sub(1)?)
}

fn tail(list: &Expr) -> Option<Expr> {
    let items = list.as_call()?.borrow();
    (!items.is_empty()).then(|| Expr::call(sym::List, items.slice(1..items.len())))
}

fn list(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    let items = match call.arguments() {
        [] => Items::from([]),
        [only] => Items::from([ev.eval(only)?]),
        [first, second] => Items::from([ev.eval(first)?, ev.eval(second)?]),
        nodes => {
            let mut items = Vec::with_capacity(nodes.len());
            for node in nodes {
                items.push(ev.eval(node)?);
            }
            items.into()
        }
    };
    Ok(Expr::call(sym::List, items))
}

fn local(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    for node in call.arguments() {
        let Node::Variable(name) = node else {
            return ev.call_function(call);
        };
        ev.scopes.declare(*name, None);
    }
    Ok(Expr::TRUE)
}

fn step<const BY: i64>(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    if let [Node::Variable(name)] = call.arguments()
        && !ev.functions.is_arithmetic_changed
        && let Ok(Some(Expr::Int(n))) = ev.scopes.place(*name)
        && let Some(next) = n.checked_add(BY)
    {
        *n = next;
        return Ok(Expr::TRUE);
    }
    ev.call_function(call)
}

/// A chain so long may be one that contains itself.
const SUSPICIOUS_LINKS: usize = 10_000;

/// Tidies a long sum or product in one pass, where step by step would take quadratic time.
fn chain(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    let (mut links, mut link) = (Vec::new(), call);
    let first = loop {
        let [left, right] = link.arguments() else {
            return ev.call_function(call);
        };
        links.push((link.head, right));
        ev.poll()?;
        if links.len() == SUSPICIOUS_LINKS {
            ev.guard(|_| {
                call.source.refuse_if_circular();
                Ok(())
            })?;
        }
        match left
            .as_call()
            .filter(|inner| CallNode::continues(call.head, &inner.source))
        {
            Some(inner) => link = inner,
            None => break left,
        }
    };
    let first = ev.eval(first)?;
    let rest = links
        .iter()
        .rev()
        .map(|&(head, node)| Ok((head, ev.eval(node)?)))
        .collect::<Result<Vec<_>>>()?;
    let is_sum = matches!(call.head, sym::Plus | sym::Minus);
    let is_plain = |value: &Expr| tidy::is_ordinary(value) && (is_sum || !value.is_zero());
    let result = ev.guard(|ev| {
        if context::is_numeric()
            || !is_plain(&first)
            || !rest.iter().all(|(_, value)| is_plain(value))
        {
            return rest.iter().try_fold(first, |left, (head, right)| {
                operate(ev, *head, &left, right)
            });
        }
        halt::poll();
        if !is_sum {
            let include = |product: Product, (head, value): &(_, Expr)| {
                product.with(value, *head == sym::Divide)
            };
            return Ok(rest.iter().fold(Product::of(&first), include).finish());
        }
        let mut sum = Sum::default();
        sum.include(&first, false);
        rest.iter()
            .for_each(|(head, value)| sum.include(value, *head == sym::Minus));
        Ok(sum.finish())
    });
    result.map_err(|error| error.in_call(call))
}

pub fn install(ev: &mut Evaluator) {
    let routes: [(_, Route); _] = [
        (sym::Plus, binary!(tidy_arithmetic, |a, b| a.checked_add(b))),
        (
            sym::Minus,
            binary!(tidy_arithmetic, |a, b| a.checked_sub(b)),
        ),
        (
            sym::Times,
            binary!(tidy_arithmetic, |a, b| a.checked_mul(b)),
        ),
        (
            sym::Divide,
            binary!(tidy_arithmetic, |a, b| a
                .checked_div(b)
                .filter(|quotient| quotient * b == a)),
        ),
        (
            sym::Power,
            binary!(tidy_arithmetic, |a, b| u32::try_from(b)
                .ok()
                .filter(|&b| b > 0)
                .and_then(|b| a.checked_pow(b))),
        ),
        (
            sym::Div,
            binary!(general, |a, b| (a >= 0 && b > 0).then(|| a / b)),
        ),
        (
            sym::Mod,
            binary!(general, |a, b| (b > 0).then(|| a.rem_euclid(b))),
        ),
        (sym::Min, binary!(general, |a, b| Some(a.min(b)))),
        (sym::Max, binary!(general, |a, b| Some(a.max(b)))),
        (sym::Less, binary!(general, |a, b| Some(a < b))),
        (sym::Greater, binary!(general, |a, b| Some(a > b))),
        (sym::LessOrEqual, binary!(general, |a, b| Some(a <= b))),
        (sym::GreaterOrEqual, binary!(general, |a, b| Some(a >= b))),
        (sym::Same, equality::<true>),
        (sym::Differs, equality::<false>),
        (sym::Not, direct!(|value| value.truth().map(|truth| !truth))),
        (sym::IsInteger, direct!(|value| Some(value.is_integer()))),
        (sym::IsNumber, direct!(|value| Some(value.is_number()))),
        (sym::IsAtom, direct!(|value| Some(value.is_atom()))),
        (sym::IsList, direct!(|value| Some(value.is_list()))),
        (
            sym::Length,
            direct!(|list| list.as_call().map(|call| call.len())),
        ),
        (sym::Head, direct!(|list| item(&list, &Expr::ONE))),
        (sym::Tail, direct!(|list| tail(&list))),
        (sym::Nth, direct!(|list, index| item(&list, &index))),
        (sym::List, list),
        (sym::Local, local),
        (sym::Increment, step::<1>),
        (sym::Decrement, step::<{ -1 }>),
        (sym::And, |ev, call| {
            logic::connect(ev, sym::And, call.arguments())
        }),
        (sym::Or, |ev, call| {
            logic::connect(ev, sym::Or, call.arguments())
        }),
        (sym::Prog, |ev, call| control::block(ev, call.arguments())),
        (sym::If, |ev, call| match call.arguments() {
            [condition, then, otherwise] => control::choose(ev, condition, then, Some(otherwise)),
            [condition, then] => control::choose(ev, condition, then, None),
            _ => ev.call_function(call),
        }),
        (sym::While, |ev, call| match call.arguments() {
            [condition, body] => control::repeat_while(ev, condition, body),
            _ => ev.call_function(call),
        }),
        (sym::Assign, |ev, call| match call.arguments() {
            [left, right] => variables::assign(ev, left, right, call.source.span())
                .map_err(|error| error.in_call(call)),
            _ => ev.call_function(call),
        }),
    ];
    for (name, route) in routes {
        ev.add_shortcut(name, route);
    }
    ev.add_chain_shortcut(chain);
}
