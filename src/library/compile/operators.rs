//! Arithmetic, comparisons and the reading of lists.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Compiler, general};
use crate::eval::{CallNode, Compiled, Evaluator, Fetch, Node, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::library::shortcuts::tidy_arithmetic;
use crate::tidy::scalar;

/// A function of two arguments. `None` leaves a case to the next method.
trait Operator: 'static {
    fn on_integers(a: i64, b: i64) -> Option<Expr>;

    /// It borrows, and so it cannot fail.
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

/// All but the case of two machine integers, which thus needs few registers.
#[inline(always)]
fn on_others<Op: Operator>(ev: &mut Evaluator, call: &CallNode, a: Expr, b: Expr) -> Result<Expr> {
    #[inline(never)]
    fn borrowing<Op: Operator>(a: &Expr, b: &Expr) -> Option<Expr> {
        Op::on_others(a, b)
    }
    let values = [a, b];
    let Some(result) = borrowing::<Op>(&values[0], &values[1]) else {
        return Op::in_general(ev, call, values);
    };
    let [a, b] = values;
    a.discard();
    b.discard();
    Ok(result)
}

fn binary<Op: Operator>(call: &Rc<CallNode>, left: impl Fetch, right: impl Fetch) -> Compiled {
    Compiled::while_unchanged(call, move |ev, call| {
        let (a, b) = (left.fetch(ev)?, right.fetch(ev)?);
        if let (&Expr::Int(m), &Expr::Int(n)) = (&a, &b)
            && let Some(result) = Op::on_integers(m, n)
        {
            std::mem::forget((a, b));
            return Ok(result);
        }
        on_others::<Op>(ev, call, a, b)
    })
}

#[inline(always)]
fn item(list: &Expr, index: &Expr) -> Option<Expr> {
    let list = list.as_call().filter(|call| call.head() != sym::Nth)?;
    list.get((index.small()? as usize).wrapping_sub(1))
}

fn indexing(call: &Rc<CallNode>, list: impl Fetch, index: impl Fetch) -> Compiled {
    Compiled::while_unchanged(call, move |ev, call| {
        let (list, index) = (list.fetch(ev)?, index.fetch(ev)?);
        let Some(item) = item(&list, &index) else {
            return general(ev, call, [list, index]);
        };
        std::mem::forget(index);
        list.discard();
        Ok(item)
    })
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
            (Node::Variable(a), Node::Int(b)) => $make($call, *a, *b),
            (Node::Variable(a), Node::Variable(b)) => $make($call, *a, *b),
            (Node::Variable(a), Node::Call(_)) => $make($call, *a, $compiler.code($right)),
            (Node::Int(a), Node::Variable(b)) => $make($call, *a, *b),
            (Node::Call(_), Node::Int(b)) => $make($call, $compiler.code($left), *b),
            (Node::Call(_), Node::Variable(b)) => $make($call, $compiler.code($left), *b),
            (Node::Call(_), Node::Call(_)) => $make($call, $compiler.code($left), $compiler.code($right)),
            _ => $make($call, $compiler.operand($left), $compiler.operand($right)),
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
                shaped!(self, binary::<$operator>, call, left, right)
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
            sym::Head => self.direct(call, |list| item(list, &Expr::ONE)),
            sym::Tail => self.direct(call, tail),
            _ => return None,
        })
    }

    /// A function of one argument. `None` leaves the call to the general route.
    fn direct(&mut self, call: &Rc<CallNode>, quick: impl Fn(&Expr) -> Option<Expr> + 'static) -> Compiled {
        let argument = self.operand(&call.arguments()[0]);
        Compiled::while_unchanged(call, move |ev, call| {
            let value = argument.fetch(ev)?;
            let Some(result) = quick(&value) else {
                return general(ev, call, [value]);
            };
            value.discard();
            Ok(result)
        })
    }
}
