//! The trigonometric and hyperbolic functions, and their inverses.

use super::negated;
use crate::expr::{Expr, Symbol, sym};
use crate::number::Integer;
use crate::tidy::numeric;
use crate::tidy::{infinity_sign, sqrt};

/// The sine of so many twelfths of `Pi`, where it is a single root.
fn sine(twelfths: i64) -> Option<Expr> {
    let quarters = |n: i64| Some(sqrt(&Expr::Int(n)) / 2);
    match twelfths.rem_euclid(24) {
        0 => quarters(0),
        2 => quarters(1),
        3 => quarters(2),
        4 => quarters(3),
        6 => quarters(4),
        angle @ 7..=12 => sine(12 - angle),
        angle @ 13.. => sine(angle - 12).map(|value| -value),
        _ => None,
    }
}

fn tabled(head: Symbol, twelfths: i64) -> Option<Expr> {
    match head {
        sym::Sin => sine(twelfths),
        sym::Cos => sine(twelfths + 6),
        _ if twelfths.rem_euclid(12) == 6 => Some(Expr::INFINITY),
        _ => Some(sine(twelfths)? / sine(twelfths + 6)?),
    }
}

pub fn at_multiple_of_pi(head: Symbol, x: &Expr) -> Option<Expr> {
    if !x.is_zero() && !x.contains(&Expr::PI) {
        return None;
    }
    tabled(
        head,
        (x * 12 / Expr::PI)
            .integer()?
            .modulo(&Integer::from(24i64))
            .small()?,
    )
}

/// The angle at which the function has this value, if it is in the table.
fn angle_of(head: Symbol, value: &Expr) -> Option<Expr> {
    let approximate = numeric::to_f64(value)
        .filter(|_| !value.any(&mut |part| matches!(part, Expr::Decimal(_)) && !part.is_zero()))?;
    let angle = match head {
        sym::Sin => approximate.asin(),
        sym::Cos => approximate.acos(),
        _ => approximate.atan(),
    } * 12.0
        / std::f64::consts::PI;
    let twelfths = ((angle - angle.round()).abs() < 1e-6).then(|| angle.round() as i64)?;
    numeric::vanishes(&(tabled(head, twelfths)? - value))?.then(|| Expr::PI * twelfths / 12)
}

fn of_inverse(head: Symbol, x: &Expr) -> Option<Expr> {
    use sym::*;
    let (inverse, items) = x.parts()?;
    let [u] = &items[..] else { return None };
    let root = |sign: i64| sqrt(&(Expr::ONE + u.pow(2i64) * sign));
    Some(match (head, inverse) {
        (Sin, ArcSin)
        | (Cos, ArcCos)
        | (Tan, ArcTan)
        | (Sinh, ArcSinh)
        | (Cosh, ArcCosh)
        | (Tanh, ArcTanh) => u.clone(),
        (Sin, ArcCos) | (Cos, ArcSin) => root(-1),
        (Sin, ArcTan) => u / root(1),
        (Cos, ArcTan) => Expr::ONE / root(1),
        (Tan, ArcSin) => u / root(-1),
        (Tan, ArcCos) => root(-1) / u,
        (Cosh, ArcSinh) => root(1),
        _ => return None,
    })
}

pub fn apply(head: Symbol, x: &Expr) -> Option<Expr> {
    use sym::*;
    let is_infinite = x.is(Infinity);
    let value = match head {
        Sin | Cos | Tan if infinity_sign(x).is_some() => Some(Expr::UNDEFINED),
        Sin | Cos | Tan => at_multiple_of_pi(head, x),
        ArcTan if is_infinite => Some(Expr::PI / 2),
        ArcSin => angle_of(Sin, x),
        ArcCos => angle_of(Cos, x),
        ArcTan => angle_of(Tan, x),
        Sinh | Tanh | ArcSinh | ArcTanh if x.is_zero() => Some(Expr::ZERO),
        Cosh if x.is_zero() => Some(Expr::ONE),
        Tanh if is_infinite => Some(Expr::ONE),
        Sinh | Cosh | ArcSinh | ArcCosh if is_infinite => Some(Expr::INFINITY),
        ArcCosh if x.is_one() => Some(Expr::ZERO),
        ArcTanh if x.is_one() => Some(Expr::INFINITY),
        Sinh | Cosh | Tanh | ArcSinh | ArcCosh | ArcTanh => None,
        _ => return None,
    };
    value
        .or_else(|| of_inverse(head, x))
        .or_else(|| match head {
            ArcCos | ArcCosh => None,
            Cos | Cosh => Some(negated(x)?.then(head)),
            _ => Some(-negated(x)?.then(head)),
        })
}
