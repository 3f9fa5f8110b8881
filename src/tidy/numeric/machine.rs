//! Real functions in machine arithmetic, for plots and searches. A value that is not real is NaN.

use super::to_f64;
use crate::expr::{Expr, Symbol, sym};

/// Deeper formulas are left to the interpreter, whose stack grows.
const DEEPEST: usize = 400;

pub type Compiled = Box<dyn Fn(&[f64]) -> f64>;

fn unary(head: Symbol) -> Option<fn(f64) -> f64> {
    Some(match head {
        sym::Minus => |x| -x,
        sym::Sqrt => f64::sqrt,
        sym::Exp => f64::exp,
        sym::Ln => f64::ln,
        sym::Sin => f64::sin,
        sym::Cos => f64::cos,
        sym::Tan => f64::tan,
        sym::ArcSin => f64::asin,
        sym::ArcCos => f64::acos,
        sym::ArcTan => f64::atan,
        sym::Sinh => f64::sinh,
        sym::Cosh => f64::cosh,
        sym::Tanh => f64::tanh,
        sym::ArcSinh => f64::asinh,
        sym::ArcCosh => f64::acosh,
        sym::ArcTanh => f64::atanh,
        sym::Abs => f64::abs,
        sym::Sign => |x| if x == 0.0 { 0.0 } else { x.signum() },
        sym::Floor => f64::floor,
        sym::Ceil => f64::ceil,
        sym::Round => |x| (x + 0.5).floor(),
        _ => return None,
    })
}

fn binary(head: Symbol) -> Option<fn(f64, f64) -> f64> {
    Some(match head {
        sym::Plus => |a, b| a + b,
        sym::Minus => |a, b| a - b,
        sym::Times => |a, b| a * b,
        sym::Divide => |a, b| a / b,
        sym::Power => f64::powf,
        _ => return None,
    })
}

fn compile_within(expr: &Expr, variables: &[Symbol], depth: usize) -> Option<Compiled> {
    if let Some(at) = variables.iter().position(|&variable| expr.is(variable)) {
        return Some(Box::new(move |values| values[at]));
    }
    let Some((head, items)) = expr.parts().filter(|_| !expr.variables().is_empty()) else {
        return to_f64(expr).map(|value| Box::new(move |_: &[f64]| value) as Compiled);
    };
    let inner = |at: usize| compile_within(&items[at], variables, depth.checked_sub(1)?);
    if items.len() == 1 {
        let (function, x) = (unary(head)?, inner(0)?);
        return Some(Box::new(move |values| function(x(values))));
    }
    let (function, a, b) = (
        binary(head).filter(|_| items.len() == 2)?,
        inner(0)?,
        inner(1)?,
    );
    Some(Box::new(move |values| function(a(values), b(values))))
}

/// `None` unless the formula has only elementary functions of these variables.
pub fn compile(expr: &Expr, variables: &[Symbol]) -> Option<Compiled> {
    compile_within(expr, variables, DEEPEST)
}
