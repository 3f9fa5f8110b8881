//! Factorials whose arguments differ by integers.

use crate::expr::{Expr, sym};
use crate::tidy::functions::{replace, transform};

const LONGEST_GAP: i64 = 200;

fn argument(expr: &Expr) -> Option<Expr> {
    let argument = expr
        .arguments(sym::Factorial)
        .map(|[n]| n)
        .or_else(|| expr.arguments(sym::Gamma).map(|[n]| n - 1))?;
    Some(super::expand(&argument))
}

/// Writes each factorial, Gamma function and binomial coefficient with the least factorial of its kind.
pub fn align(expr: &Expr) -> Expr {
    if !expr.any(&mut |part| matches!(part.head(), Some(sym::Factorial | sym::Gamma | sym::Bin))) {
        return expr.clone();
    }
    let factorial = |n: &Expr| n.then(sym::Factorial);
    let expr = transform(expr, &|part| {
        part.arguments(sym::Bin)
            .map(|[n, k]| factorial(&n) / (factorial(&k) * factorial(&(&n - &k))))
    });
    let mut calls = Vec::new();
    expr.for_each(&mut |part| calls.extend(argument(part).map(|n| (n, part.clone()))));
    replace(&expr, &|part| {
        let n = argument(part)?;
        let gaps = calls.iter().rev().filter_map(|(other, call)| {
            Some((
                (&n - other).small().filter(|gap| *gap <= LONGEST_GAP)?,
                call,
            ))
        });
        let (gap, least) = gaps.max_by_key(|found| found.0)?;
        Some((0..gap).rev().map(|step| &n - step).product::<Expr>() * least)
    })
}
