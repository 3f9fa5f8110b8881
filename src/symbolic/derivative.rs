//! The rules of differentiation for sums, products and powers. Those for functions are a table in the library.

use super::Knowledge;
use crate::expr::{Expr, Symbol, sym};
use crate::tidy::{self, Product};

/// The derivative, through the interpreter, so that a user's rules for `Deriv` apply to every part.
pub fn derivative(expr: &Expr, variable: Symbol, knowledge: &dyn Knowledge) -> Expr {
    knowledge.apply(sym::Deriv, &[variable.into(), expr.clone()])
}

/// One step of differentiation. `None` for a function that depends on the variable.
pub fn step(expr: &Expr, variable: Symbol, knowledge: &dyn Knowledge) -> Option<Expr> {
    let Expr::Call(call) = expr else {
        return Some(Expr::Int(expr.is(variable).into()));
    };
    let derive = |part: &Expr| derivative(part, variable, knowledge);
    call.descend(|| {
        Some(match (call.head(), &call.items()[..]) {
            _ if crate::tidy::scalar::is_scalar(expr) => Expr::ZERO,
            (sym::List | sym::Equation, _) => expr.map(derive),
            (sym::Complex, [re, im]) => tidy::complex(derive(re), derive(im)),
            (sym::Minus, [inner]) => -derive(inner),
            (sym::Plus | sym::Minus, [_, _]) => tidy::terms(expr).iter().map(derive).sum(),
            (sym::Times, [_, _]) => {
                let (coefficient, factors) = Product::of(expr).into_parts();
                let factors: Vec<_> = [coefficient]
                    .into_iter()
                    .chain(factors.iter().map(|factor| factor.to_expr()))
                    .collect();
                let with_slope = |(at, slope): (usize, Expr)| -> Expr {
                    factors[..at]
                        .iter()
                        .cloned()
                        .chain([slope])
                        .chain(factors[at + 1..].iter().cloned())
                        .product()
                };
                factors
                    .iter()
                    .map(derive)
                    .enumerate()
                    .filter(|(_, slope)| !slope.is_zero())
                    .map(with_slope)
                    .sum()
            }
            (sym::Divide, [numer, denom]) => match (derive(numer), derive(denom)) {
                (rise, fall) if fall.is_zero() => rise / denom,
                (rise, fall) => (rise * denom - numer * fall) / denom.pow(2i64),
            },
            (sym::Sqrt, [inner]) => derive(inner) / (expr * 2),
            (sym::Power, [base, exponent]) => match (derive(base), derive(exponent)) {
                (slope, growth) if growth.is_zero() && slope.is_zero() => Expr::ZERO,
                (slope, growth) if growth.is_zero() => exponent * base.pow(exponent - 1) * slope,
                (slope, growth) => {
                    expr * (growth * knowledge.apply(sym::Ln, std::slice::from_ref(base))
                        + exponent * slope / base)
                }
            },
            _ if expr.contains(&variable.into()) => return None,
            _ => Expr::ZERO,
        })
    })
}
