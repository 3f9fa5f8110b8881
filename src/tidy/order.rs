//! Which of two real constants is the greater.

use std::cmp::Ordering;

use super::infinity_sign;
use super::{numeric, scalar};
use crate::expr::Expr;

/// `None` unless both are real constants or infinite.
pub fn compare(a: &Expr, b: &Expr) -> Option<Ordering> {
    if let (Expr::Int(a), Expr::Int(b)) = (a, b) {
        return Some(a.cmp(b));
    }
    if scalar::is_scalar(a) && scalar::is_scalar(b) {
        return Some(scalar::compare(a, b));
    }
    let rank = |value: &Expr| {
        infinity_sign(value).or_else(|| numeric::is_real_constant(value).then_some(0))
    };
    match (rank(a)?, rank(b)?) {
        (0, 0) => sign(&(a - b)).map(|sign| sign.cmp(&0)),
        (a, b) => Some(a.cmp(&b)),
    }
}

/// The sign of a real constant or an infinity. A zero needs the judge's proof.
pub fn sign(value: &Expr) -> Option<i64> {
    infinity_sign(value)
        .or_else(|| numeric::sign(value))
        .or_else(|| numeric::vanishes(value)?.then_some(0))
}
