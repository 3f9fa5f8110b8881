//! Arithmetic, comparisons and the reading of lists.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Compiler, general};
use crate::eval::{CallNode, Compiled, Evaluator, Fetch, Node, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::library::language::{predicates, strings};
use crate::library::shortcuts::tidy_arithmetic;
use crate::tidy::scalar;

/// A function of two arguments. `None` leaves a case to the next method.
trait Operator: 'static {
    fn on_integers(_a: i64, _b: i64) -> Option<Expr> {
        None
    }

    fn on_others(_a: &Expr, _b: &Expr) -> Option<Expr> {
        None
    }

    #[inline(always)]
    fn in_general(ev: &mut Evaluator, call: &CallNode, values: [Expr; 2]) -> Result<Expr> {
        general(ev, call, values)
    }
}

/// One of `+ - * / ^`, by the index of its symbol.
struct Arithmetic<const HEAD: usize>;

impl<const HEAD: usize> Operator for Arithmetic<HEAD> {
    #[inline(always)]
    fn on_integers(a: i64, b: i64) -> Option<Expr> {
        scalar::small(Symbol::at_index(HEAD), a, b).map(Expr::Int)
    }

    #[inline(always)]
    fn on_others(a: &Expr, b: &Expr) -> Option<Expr> {
        match (Symbol::at_index(HEAD), b) {
            (sym::Power, Expr::Int(2)) if !a.is_zero() => scalar::short(sym::Times, a, a),
            (sym::Power, _) => None,
            (head, _) => scalar::short(head, a, b),
        }
    }

    #[inline(always)]
    fn in_general(ev: &mut Evaluator, call: &CallNode, values: [Expr; 2]) -> Result<Expr> {
        ev.apart(move |ev| tidy_arithmetic(ev, call, &values))
    }
}

macro_rules! on_integers {
    ($($name:ident |$a:ident, $b:ident| $result:expr;)*) => {$(
        struct $name;

        impl Operator for $name {
            #[inline(always)]
            fn on_integers($a: i64, $b: i64) -> Option<Expr> {
                $result.map(Expr::Int)
            }
        }
    )*};
}

on_integers! {
    Div |a, b| (a >= 0 && b > 0).then(|| (a as u64 / b as u64) as i64);
    Mod |a, b| (b > 0).then(|| a.rem_euclid(b));
    Min |a, b| Some(a.min(b));
    Max |a, b| Some(a.max(b));
}

macro_rules! comparisons {
    ($($name:ident $test:path;)*) => {$(
        struct $name;

        impl Operator for $name {
            #[inline(always)]
            fn on_integers(a: i64, b: i64) -> Option<Expr> {
                Some($test(a.cmp(&b)).into())
            }

            #[inline(always)]
            fn on_others(a: &Expr, b: &Expr) -> Option<Expr> {
                scalar::short_order(a, b).map(|order| $test(order).into())
            }
        }
    )*};
}

comparisons! {
    Less Ordering::is_lt;
    Greater Ordering::is_gt;
    LessOrEqual Ordering::is_le;
    GreaterOrEqual Ordering::is_ge;
}

struct Equality<const IS_SAME: bool>;

impl<const IS_SAME: bool> Operator for Equality<IS_SAME> {
    #[inline(always)]
    fn on_integers(a: i64, b: i64) -> Option<Expr> {
        Some(((a == b) == IS_SAME).into())
    }

    #[inline(always)]
    fn on_others(a: &Expr, b: &Expr) -> Option<Expr> {
        Some(((a == b) == IS_SAME).into())
    }
}

/// `text : text`.
struct Join;

impl Operator for Join {
    fn on_others(a: &Expr, b: &Expr) -> Option<Expr> {
        Some(strings::join(&[a.as_text()?, b.as_text()?]).into())
    }
}

struct Lookup;

impl Operator for Lookup {
    fn on_others(table: &Expr, key: &Expr) -> Option<Expr> {
        table.as_association()?.borrow().get(key)
    }
}

struct Membership;

impl Operator for Membership {
    fn on_others(table: &Expr, key: &Expr) -> Option<Expr> {
        Some(
            table
                .as_association()?
                .borrow()
                .get(key)
                .map(Expr::discard)
                .is_some()
                .into(),
        )
    }
}

/// A function of its own, so that the case of two machine integers needs few registers.
#[inline(never)]
fn on_others<Op: Operator>(a: &Expr, b: &Expr) -> Option<Expr> {
    Op::on_others(a, b)
}

#[inline(always)]
fn on_values<Op: Operator>(ev: &mut Evaluator, call: &CallNode, a: Expr, b: Expr) -> Result<Expr> {
    if let (&Expr::Int(m), &Expr::Int(n)) = (&a, &b)
        && let Some(result) = Op::on_integers(m, n)
    {
        std::mem::forget((a, b));
        return Ok(result);
    }
    let Some(result) = on_others::<Op>(&a, &b) else {
        return Op::in_general(ev, call, [a, b]);
    };
    a.discard();
    b.discard();
    Ok(result)
}

fn binary<Op: Operator, A: Fetch, B: Fetch>(call: &Rc<CallNode>, left: A, right: B) -> Compiled {
    if !A::IS_AT_HAND || !B::IS_AT_HAND {
        return Compiled::while_unchanged(call, move |ev, call| {
            let (a, b) = (left.fetch(ev)?, right.fetch(ev)?);
            on_values::<Op>(ev, call, a, b)
        });
    }
    Compiled::quickly(
        call,
        (left, right),
        |ev, (left, right)| Op::on_integers(left.small(ev)?, right.small(ev)?),
        |ev, call, (left, right)| {
            if let (Some(a), Some(b)) = (left.peek(ev), right.peek(ev))
                && let Some(result) = on_others::<Op>(a, b)
            {
                return Ok(result);
            }
            let values = [left.fetch(ev)?, right.fetch(ev)?];
            Op::in_general(ev, call, values)
        },
    )
}

#[inline(always)]
fn item(list: &Expr, index: i64) -> Option<Expr> {
    let list = list.as_call().filter(|call| call.head() != sym::Nth)?;
    list.get((index as usize).wrapping_sub(1))
}

#[inline(always)]
fn fetch_item(
    ev: &mut Evaluator,
    call: &CallNode,
    list: &impl Fetch,
    index: &impl Fetch,
) -> Result<Expr> {
    let (list, index) = (list.fetch(ev)?, index.fetch(ev)?);
    if let Expr::Int(position) = index
        && let Some(item) = item(&list, position)
    {
        std::mem::forget(index);
        list.discard();
        return Ok(item);
    }
    general(ev, call, [list, index])
}

fn indexing<A: Fetch, B: Fetch>(call: &Rc<CallNode>, list: A, index: B) -> Compiled {
    if !A::IS_AT_HAND || !B::IS_AT_HAND {
        return Compiled::while_unchanged(call, move |ev, call| {
            fetch_item(ev, call, &list, &index)
        });
    }
    Compiled::quickly(
        call,
        (list, index),
        |ev, (list, index)| item(list.peek(ev)?, index.small(ev)?),
        |ev, call, (list, index)| fetch_item(ev, call, list, index),
    )
}

/// A function of one argument. `None` leaves the call to the general route.
fn direct<A: Fetch>(
    call: &Rc<CallNode>,
    argument: A,
    quick: impl Fn(&Expr) -> Option<Expr> + Copy + 'static,
) -> Compiled {
    let work = move |ev: &mut Evaluator, call: &CallNode, argument: &A| {
        let value = argument.fetch(ev)?;
        let Some(result) = quick(&value) else {
            return general(ev, call, [value]);
        };
        value.discard();
        Ok(result)
    };
    if !A::IS_AT_HAND {
        return Compiled::while_unchanged(call, move |ev, call| work(ev, call, &argument));
    }
    Compiled::quickly(
        call,
        argument,
        move |ev, argument| quick(argument.peek(ev)?),
        work,
    )
}

fn tail(list: &Expr) -> Option<Expr> {
    let items = list.as_call()?.borrow();
    (!items.is_empty()).then(|| Expr::call(sym::List, items.slice(1..items.len())))
}

fn negative(value: &Expr) -> Option<Expr> {
    match value {
        Expr::Int(n) => n.checked_neg().map(Expr::Int),
        Expr::Short(_) => Some(scalar::negate(value)),
        _ => None,
    }
}

fn size(value: &Expr) -> Option<Expr> {
    match value.number_sign()? {
        -1 => negative(value),
        1 if value.recipe().is_none() => Some(value.clone()),
        _ => value.small().map(Expr::Int),
    }
}

/// Calls a function that is generic over its two operands, with their kinds made plain.
macro_rules! shaped {
    ($compiler:ident, $make:expr, $call:ident, $left:ident, $right:ident) => {
        match ($left, $right) {
            (Node::Variable(a), Node::Variable(b)) => $make($call, *a, *b),
            (Node::Variable(a), Node::Call(_)) => $make($call, *a, $compiler.code($right)),
            (Node::Variable(a), constant) => $make($call, *a, constant.source()),
            (Node::Call(_), Node::Variable(b)) => $make($call, $compiler.code($left), *b),
            (Node::Call(_), Node::Call(_)) => {
                $make($call, $compiler.code($left), $compiler.code($right))
            }
            (Node::Call(_), constant) => $make($call, $compiler.code($left), constant.source()),
            (constant, Node::Variable(b)) => $make($call, constant.source(), *b),
            (constant, _) => $make($call, constant.source(), $compiler.code($right)),
        }
    };
}

impl Compiler<'_> {
    pub(super) fn operator(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        let [left, right] = call.arguments() else {
            return self.unary(call);
        };
        macro_rules! binary {
            ($operator:ty) => {
                shaped!(self, binary::<$operator, _, _>, call, left, right)
            };
        }
        Some(match call.head {
            sym::Plus => binary!(Arithmetic<{ sym::Plus.index() }>),
            sym::Minus => binary!(Arithmetic<{ sym::Minus.index() }>),
            sym::Times => binary!(Arithmetic<{ sym::Times.index() }>),
            sym::Divide => binary!(Arithmetic<{ sym::Divide.index() }>),
            sym::Power => binary!(Arithmetic<{ sym::Power.index() }>),
            sym::Div => binary!(Div),
            sym::Mod => binary!(Mod),
            sym::Min => binary!(Min),
            sym::Max => binary!(Max),
            sym::Less => binary!(Less),
            sym::Greater => binary!(Greater),
            sym::LessOrEqual => binary!(LessOrEqual),
            sym::GreaterOrEqual => binary!(GreaterOrEqual),
            sym::Same => binary!(Equality<true>),
            sym::Differs => binary!(Equality<false>),
            sym::Cons => binary::<Join, _, _>(call, self.operand(left), self.operand(right)),
            sym::AssociationGet => binary!(Lookup),
            sym::AssociationContains => binary!(Membership),
            sym::Nth => shaped!(self, indexing, call, left, right),
            _ => return None,
        })
    }

    fn unary(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        if call.arguments().len() != 1 {
            return None;
        }
        Some(match call.head {
            sym::Minus => self.direct(call, negative),
            sym::Abs => self.direct(call, size),
            sym::Not => self.direct(call, |value| value.truth().map(|truth| (!truth).into())),
            sym::Length => self.direct(call, |list| Some(Expr::Int(list.as_call()?.len() as i64))),
            sym::Head => self.direct(call, |list| item(list, 1)),
            sym::Tail => self.direct(call, tail),
            name => {
                let test = predicates::test_named(name)?;
                self.direct(call, move |value| Some(test(value).into()))
            }
        })
    }

    fn direct(
        &mut self,
        call: &Rc<CallNode>,
        quick: impl Fn(&Expr) -> Option<Expr> + Copy + 'static,
    ) -> Compiled {
        match &call.arguments()[0] {
            Node::Variable(name) => direct(call, *name, quick),
            other => direct(call, self.code(other), quick),
        }
    }
}
