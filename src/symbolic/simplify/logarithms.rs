//! Splitting and joining logarithms, whose arguments are taken to be positive.

use crate::algebra::integers::small_factors;
use crate::expr::{Expr, sym};
use crate::halt::stack;
use crate::number::Integer;
use crate::tidy::functions::{self, transform};
use crate::tidy::scalar;
use crate::tidy::{self, Product};

fn logarithm(x: &Expr) -> Expr {
    if let Some(number) = x.rational().filter(|number| number.sign() > 0) {
        let of = |n: &Integer| -> Expr {
            small_factors(n)
                .into_iter()
                .map(|(prime, count)| Expr::from(prime).then(sym::Ln) * count as i64)
                .sum()
        };
        return of(number.numer()) - of(number.denom());
    }
    match Product::of(x).into_parts() {
        (coefficient, _) if scalar::sign(&coefficient) != Some(1) => x.then(sym::Ln),
        (coefficient, factors)
            if factors.is_empty() || (coefficient.is_one() && factors[0].base == *x) =>
        {
            x.then(sym::Ln)
        }
        (coefficient, factors) => {
            let terms = factors
                .iter()
                .map(|factor| factor.signed_exponent() * stack::deeper(|| logarithm(&factor.base)));
            [logarithm(&coefficient)].into_iter().chain(terms).sum()
        }
    }
}

pub fn expand(expr: &Expr) -> Expr {
    transform(expr, &|part| {
        part.arguments(sym::Ln).map(|[x]| logarithm(&x))
    })
}

/// The argument of a term's only logarithm, raised to the rest of the term.
fn as_logarithm(term: &Expr) -> Option<Expr> {
    let mut logarithms = Product::of(term)
        .into_parts()
        .1
        .into_iter()
        .filter(|factor| factor.base.any(&mut |part| part.has_head(sym::Ln)));
    let only = logarithms
        .next()
        .filter(|factor| factor.is_plain() && logarithms.next().is_none())?;
    let ([x], exponent) = (only.base.arguments(sym::Ln)?, term / &only.base);
    Some(
        functions::negated(&exponent)
            .map_or_else(|| x.pow(exponent), |size| Expr::ONE / x.pow(size)),
    )
}

pub fn combine(expr: &Expr) -> Expr {
    if expr.is_list_or_equation() {
        return expr.map(combine);
    }
    let (mut product, mut others) = (Expr::ONE, Vec::new());
    for term in tidy::terms(&super::expand(expr)) {
        match as_logarithm(&term) {
            Some(power) => product = product * power,
            None => others.push(term),
        }
    }
    if product.is_one()
        && !others.is_empty()
        && others.len() == tidy::terms(&super::expand(expr)).len()
    {
        return expr.clone();
    }
    product.then(sym::Ln) + others.into_iter().sum::<Expr>()
}
