//! Direct routes for the commonest calls in code that is not compiled. Each gives what the general route would.
//!
//! The evaluator drops a shortcut when the user changes its function, and all of them while it traces.

use super::algebra::arithmetic::{operate, operate_on};
use super::language::{control, logic, variables};
use crate::eval::{CallNode, Evaluator, Result, Route};
use crate::expr::{Expr, Items, sym};
use crate::halt;
use crate::number::context;
use crate::tidy::{self, Product, Sum, scalar};

fn arithmetic(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    let [left, right] = call.arguments() else {
        return ev.call_function(call);
    };
    let values = [ev.eval(left)?, ev.eval(right)?];
    if let [Expr::Int(a), Expr::Int(b)] = values
        && let Some(result) = scalar::small(call.head, a, b)
    {
        return Ok(Expr::Int(result));
    }
    ev.guard(|ev| operate_on(ev, call.head, &values))
        .map_err(|error| error.in_call(call))
}

fn list(ev: &mut Evaluator, call: &CallNode) -> Result<Expr> {
    let items: Result<Items> = call.arguments().iter().map(|node| ev.eval(node)).collect();
    Ok(Expr::call(sym::List, items?))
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
        (sym::Plus, arithmetic),
        (sym::Minus, arithmetic),
        (sym::Times, arithmetic),
        (sym::Divide, arithmetic),
        (sym::Power, arithmetic),
        (sym::List, list),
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
