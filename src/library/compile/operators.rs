//! Arithmetic, comparisons and functions of numbers.

use std::cmp::Ordering;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::{Compiler, quick_or_general};
use crate::eval::{CallNode, Compiled, Evaluator, Failed, Fetch, Operand, Outcome};
use crate::expr::{Expr, Symbol, sym};
use crate::library::algebra::arithmetic::operate_on;
use crate::library::language::predicates;
use crate::number::{Hint, context};
use crate::tidy::{numeric, scalar};

/// A function of two arguments. `None` leaves a case to the next method.
trait Operator: Sized + 'static {
    fn on_integers(a: i64, b: i64) -> Option<Expr>;

    /// For values that are only looked at where they lie. It cannot halt.
    #[inline(always)]
    fn at_a_glance(_a: &Expr, _b: &Expr, _: &Hint) -> Option<Expr> {
        None
    }

    fn on_others(_a: &Expr, _b: &Expr) -> Option<Expr> {
        None
    }

    /// A function of its own, so that the cases above need few registers.
    #[inline(never)]
    fn in_general(ev: &mut Evaluator, call: &CallNode, a: Expr, b: Expr) -> Outcome {
        let mut values = ManuallyDrop::new([a, b]);
        quick_or_general(ev, call, &mut values, |[a, b]| Self::on_others(a, b))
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
    fn at_a_glance(a: &Expr, b: &Expr, hint: &Hint) -> Option<Expr> {
        if !context::is_usual() || (a.small().is_some() && b.small().is_some()) {
            return None;
        }
        scalar::floating(Symbol::at_index(HEAD), a, b, hint)
    }

    #[inline(never)]
    fn in_general(ev: &mut Evaluator, call: &CallNode, a: Expr, b: Expr) -> Outcome {
        let (head, mut values) = (Symbol::at_index(HEAD), ManuallyDrop::new([a, b]));
        let outcome = ev.guarded(|ev| {
            let [a, b] = &*values;
            // A power has more cases, such as an exponent of 1.
            let is_plain = head != sym::Power && a.is_number() && b.is_number();
            match is_plain.then(|| scalar::quickly(head, a, b)) {
                Some(Some(result)) => Ok(result),
                _ => operate_on(ev, head, &*values),
            }
        });
        Expr::discard_all(&mut *values);
        outcome.map_err(|Failed| ev.failed_in(call))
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
    Div |a, b| a.checked_div(b);
    Mod |a, b| (b > 0).then(|| a.rem_euclid(b));
    BitAnd |a, b| Some(a & b);
    BitOr |a, b| Some(a | b);
    BitXor |a, b| Some(a ^ b);
    ShiftLeft |a, b| (0..63).contains(&b).then(|| a.checked_mul(1 << b)).flatten();
    ShiftRight |a, b| (0..63).contains(&b).then(|| a >> b);
}

/// `Min` or `Max`. Of two that are shown alike, it gives the first.
struct Extreme<const IS_GREATEST: bool>;

impl<const IS_GREATEST: bool> Operator for Extreme<IS_GREATEST> {
    #[inline(always)]
    fn on_integers(a: i64, b: i64) -> Option<Expr> {
        Some(Expr::Int(if IS_GREATEST { a.max(b) } else { a.min(b) }))
    }

    fn on_others(a: &Expr, b: &Expr) -> Option<Expr> {
        let order = scalar::short_order(b, a)?;
        let is_second = if IS_GREATEST {
            order.is_gt()
        } else {
            order.is_lt()
        };
        Some(if is_second { b } else { a }.clone())
    }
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
            fn at_a_glance(a: &Expr, b: &Expr, _: &Hint) -> Option<Expr> {
                scalar::floating_order(a, b).map(|order| $test(order).into())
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
    fn at_a_glance(a: &Expr, b: &Expr, _: &Hint) -> Option<Expr> {
        let is_same = match (a, b) {
            (Expr::Symbol(a), Expr::Symbol(b)) => a == b,
            (Expr::Symbol(_), _) | (_, Expr::Symbol(_)) => false,
            (Expr::Text(a), Expr::Text(b)) => a.equals_if_short(b)?,
            _ => return None,
        };
        Some((is_same == IS_SAME).into())
    }

    #[inline(always)]
    fn on_others(a: &Expr, b: &Expr) -> Option<Expr> {
        Some(((a == b) == IS_SAME).into())
    }
}

#[inline(always)]
fn on_values<Op: Operator>(
    ev: &mut Evaluator,
    call: &CallNode,
    (a, b): (Expr, Expr),
    hint: &Hint,
) -> Outcome {
    let (a, b) = (ManuallyDrop::new(a), ManuallyDrop::new(b));
    if let (&Expr::Int(m), &Expr::Int(n)) = (&*a, &*b)
        && let Some(result) = Op::on_integers(m, n)
    {
        return Ok(result);
    }
    if let Some(result) = Op::at_a_glance(&a, &b, hint).map(ManuallyDrop::new) {
        ManuallyDrop::into_inner(a).discard();
        ManuallyDrop::into_inner(b).discard();
        return Ok(ManuallyDrop::into_inner(result));
    }
    Op::in_general(
        ev,
        call,
        ManuallyDrop::into_inner(a),
        ManuallyDrop::into_inner(b),
    )
}

fn binary<Op: Operator, A: Fetch, B: Fetch>(call: &Rc<CallNode>, left: A, right: B) -> Compiled {
    #[inline(always)]
    fn work<Op: Operator>(
        ev: &mut Evaluator,
        call: &CallNode,
        (left, right, hint): &(impl Fetch, impl Fetch, Hint),
    ) -> Outcome {
        let values = left.fetch_with(right, ev)?;
        on_values::<Op>(ev, call, values, hint)
    }
    let parts = (left, right, Hint::default());
    if !A::IS_AT_HAND || !B::IS_AT_HAND {
        return Compiled::while_unchanged(call, move |ev, call| work::<Op>(ev, call, &parts));
    }
    let quick = |ev: &mut Evaluator, call: &CallNode, (left, right, hint): &(A, B, Hint)| {
        let (a, b) = (left.peek(ev)?, right.peek(ev)?);
        if let (&Expr::Int(m), &Expr::Int(n)) = (a, b) {
            return Op::on_integers(m, n).map(Ok);
        }
        if let Some(result) = Op::at_a_glance(a, b, hint) {
            return Some(Ok(result));
        }
        let (a, b) = (a.clone(), b.clone());
        Some(Op::in_general(ev, call, a, b))
    };
    Compiled::quickly(call, parts, quick, |ev, call, parts| {
        work::<Op>(ev, call, parts)
    })
}

#[inline(always)]
fn negative(value: &Expr) -> Option<Expr> {
    match value {
        Expr::Int(n) => n.checked_neg().map(Expr::Int),
        Expr::Short(decimal) if !decimal.is_zero() => Some(Expr::Short(decimal.negated())),
        _ => None,
    }
}

#[inline(always)]
fn size(value: &Expr) -> Option<Expr> {
    match value {
        Expr::Int(n) => n.checked_abs().map(Expr::Int),
        Expr::Short(decimal) if decimal.sign() < 0 => negative(value),
        Expr::Short(_) => Some(value.clone()),
        _ => None,
    }
}

fn floor(value: &Expr) -> Option<Expr> {
    let is_plain = scalar::is_scalar(value) && value.recipe().is_none();
    Some(is_plain.then(|| numeric::floor(value))??.into())
}

impl Compiler<'_> {
    pub(super) fn operator(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        if call.arguments().len() == 1 {
            return self.unary(call);
        }
        match call.head {
            sym::Plus => self.shaped::<Arithmetic<{ sym::Plus.index() }>>(call),
            sym::Minus => self.shaped::<Arithmetic<{ sym::Minus.index() }>>(call),
            sym::Times => self.shaped::<Arithmetic<{ sym::Times.index() }>>(call),
            sym::Divide => self.shaped::<Arithmetic<{ sym::Divide.index() }>>(call),
            sym::Power => self.shaped::<Arithmetic<{ sym::Power.index() }>>(call),
            sym::Div => self.shaped::<Div>(call),
            sym::Mod | sym::Percent => self.shaped::<Mod>(call),
            sym::Less => self.shaped::<Less>(call),
            sym::Greater => self.shaped::<Greater>(call),
            sym::LessOrEqual => self.shaped::<LessOrEqual>(call),
            sym::GreaterOrEqual => self.shaped::<GreaterOrEqual>(call),
            sym::Same => self.shaped::<Equality<true>>(call),
            sym::Differs => self.shaped::<Equality<false>>(call),
            sym::Min => self.unshaped::<Extreme<false>>(call),
            sym::Max => self.unshaped::<Extreme<true>>(call),
            sym::BitAnd => self.unshaped::<BitAnd>(call),
            sym::BitOr => self.unshaped::<BitOr>(call),
            sym::BitXor => self.unshaped::<BitXor>(call),
            sym::ShiftLeft => self.unshaped::<ShiftLeft>(call),
            sym::ShiftRight => self.unshaped::<ShiftRight>(call),
            _ => None,
        }
    }

    /// An operator that is common enough to have code for each kind of each operand.
    fn shaped<Op: Operator>(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        use Operand::{Call, Constant, Variable};
        Some(match self.operands(call.arguments())? {
            [Variable(a), Variable(b)] => binary::<Op, _, _>(call, a, b),
            [Variable(a), Constant(b)] => binary::<Op, _, _>(call, a, b),
            [Variable(a), Call(b)] => binary::<Op, _, _>(call, a, b),
            [Call(a), Variable(b)] => binary::<Op, _, _>(call, a, b),
            [Call(a), Constant(b)] => binary::<Op, _, _>(call, a, b),
            [Call(a), Call(b)] => binary::<Op, _, _>(call, a, b),
            [Constant(a), Variable(b)] => binary::<Op, _, _>(call, a, b),
            [Constant(a), b] => binary::<Op, _, _>(call, a, b.into_code()),
        })
    }

    fn unshaped<Op: Operator>(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        let [a, b] = self.operands(call.arguments())?;
        Some(binary::<Op, _, _>(call, a, b))
    }

    fn unary(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        macro_rules! predicates {
            ($($name:ident)*) => {
                match call.head {
                    $(sym::$name => self.at_a_glance(call, |value| {
                        Some(predicates::test_named(sym::$name)?(value).into())
                    }),)*
                    _ => None,
                }
            };
        }
        match call.head {
            sym::Minus => {
                self.at_a_glance_or(call, negative, |x| x.is_number().then(|| scalar::negate(x)))
            }
            sym::Abs => self.at_a_glance_or(call, size, |x| x.is_number().then(|| scalar::abs(x))),
            sym::Floor => self.direct(call, |[value]| floor(value)),
            head if numeric::has_quick_method(head) => {
                self.direct(call, move |[value]| numeric::quick_function(head, value))
            }
            _ => predicates! {
                IsAtom IsFunction IsString IsList IsNumber IsInteger IsVariable
                IsEven IsOdd IsPositiveInteger IsNegativeInteger IsNonNegativeInteger
            },
        }
    }
}
