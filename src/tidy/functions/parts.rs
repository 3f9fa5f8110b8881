//! Real and imaginary parts, moduli and arguments. Plain unknowns count as real here.

use super::{has_complex, negated};
use crate::expr::{Expr, Symbol, sym};
use crate::tidy::{complex, complex_parts, infinity_sign, sqrt};
use crate::tidy::{numeric, order, scalar};

/// Whether its form shows that it is real and at least zero.
pub fn is_nonnegative(expr: &Expr) -> bool {
    let Some(call) = expr.as_call() else {
        return numeric::sign(expr).is_some_and(|sign| sign >= 0);
    };
    let by_form = call.descend(|| match (call.head(), &call.items()[..]) {
        (sym::Abs, _) => true,
        (sym::Exp | sym::Cosh, [inner]) => is_real(inner),
        (sym::Sqrt, [inner]) => is_nonnegative(inner),
        (sym::Plus | sym::Times | sym::Divide, [a, b]) => is_nonnegative(b) && is_nonnegative(a),
        (sym::Power, [base, exponent]) if exponent.integer().is_some_and(|n| n.is_even()) => {
            is_real(base)
        }
        (sym::Power, [base, exponent]) => is_nonnegative(base) && is_real(exponent),
        _ => false,
    });
    by_form || numeric::sign(expr).is_some_and(|sign| sign >= 0)
}

fn is_real(expr: &Expr) -> bool {
    real_and_imaginary(expr).is_some_and(|(_, im)| im.is_zero())
}

pub fn real_and_imaginary(expr: &Expr) -> Option<(Expr, Expr)> {
    use sym::*;
    let real = || Some((expr.clone(), Expr::ZERO));
    let Some(call) = expr.as_call() else {
        return if expr.is_number() || expr.symbol().is_some() {
            real()
        } else {
            None
        };
    };
    let (head, items) = (call.head(), call.items());
    if matches!(head, Abs | Arg | Re | Im) {
        return real();
    }
    let parts: Option<Vec<_>> = numeric::is_approximable(head)
        .then(|| call.descend(|| items.iter().map(real_and_imaginary).collect()))?;
    let parts = parts?;
    let joined = |at: usize| complex(parts[at].0.clone(), parts[at].1.clone());
    let are_real = parts.iter().all(|(_, im)| im.is_zero());
    match (head, &parts[..]) {
        (Complex, [(a, b), (c, d)]) => Some((a - d, b + c)),
        (Plus | Minus | Times | Divide | Exp | Sin | Cos | Tan | Sinh | Cosh | Tanh, _)
            if are_real =>
        {
            real()
        }
        (
            ArcTan | ArcSinh | Erf | Erfc | Erfi | Gamma | Factorial | Sign | Floor | Ceil | Round,
            _,
        ) if are_real => real(),
        (Power, [_, (exponent, _)]) if are_real && exponent.is_integer() => real(),
        (Sqrt | Ln | Power, [(base, _), ..]) if are_real && is_nonnegative(base) => real(),
        _ if are_real => numeric::is_real_constant(expr).then(real)?,
        (Minus, [(a, b)]) => Some((-a, -b)),
        (Plus, [(a, b), (c, d)]) => Some((a + c, b + d)),
        (Minus, [(a, b), (c, d)]) => Some((a - c, b - d)),
        (Times, [(a, b), (c, d)]) => Some((a * c - b * d, a * d + b * c)),
        (Divide, [(a, b), (c, d)]) if d.is_zero() => Some((a / c, b / c)),
        (Divide, [(a, b), (c, d)]) => {
            let norm = c.pow(2i64) + d.pow(2i64);
            Some(((a * c + b * d) / &norm, (b * c - a * d) / norm))
        }
        (Power, [_, (exponent, im)]) if exponent.is_integer() && im.is_zero() => {
            Some(complex_parts(&joined(0).pow(exponent.clone()))).filter(|(re, _)| !has_complex(re))
        }
        (Exp, [(a, b)]) => Some((a.then(Exp) * b.then(Cos), a.then(Exp) * b.then(Sin))),
        (Sin, [(a, b)]) => Some((a.then(Sin) * b.then(Cosh), a.then(Cos) * b.then(Sinh))),
        (Cos, [(a, b)]) => Some((a.then(Cos) * b.then(Cosh), -(a.then(Sin) * b.then(Sinh)))),
        _ => None,
    }
}

fn argument(re: &Expr, im: &Expr) -> Option<Expr> {
    Some(match (order::sign(re)?, order::sign(im)?) {
        (0, 0) => Expr::UNDEFINED,
        (0, side) => Expr::PI * side / 2,
        (1, _) => (im / re).then(sym::ArcTan),
        (_, side) => (im / re).then(sym::ArcTan) + Expr::PI * if side < 0 { -1 } else { 1 },
    })
}

pub fn apply(head: Symbol, x: &Expr) -> Option<Expr> {
    match head {
        sym::Abs if scalar::is_scalar(x) => Some(scalar::abs(x)),
        sym::Abs if infinity_sign(x).is_some() => Some(Expr::INFINITY),
        sym::Abs if x.has_head(sym::Abs) => Some(x.clone()),
        sym::Abs if has_complex(x) => {
            real_and_imaginary(x).map(|(re, im)| sqrt(&(re.pow(2i64) + im.pow(2i64))))
        }
        sym::Abs => order::sign(x)
            .map(|sign| x * sign)
            .or_else(|| Some(negated(x)?.then(head))),
        sym::Sign => order::sign(x)
            .map(Expr::Int)
            .or_else(|| Some(-negated(x)?.then(head))),
        _ => {
            let (re, im) = real_and_imaginary(x)?;
            match head {
                sym::Re => Some(re),
                sym::Im => Some(im),
                sym::Conjugate => Some(complex(re, -im)),
                _ => argument(&re, &im),
            }
        }
    }
}
