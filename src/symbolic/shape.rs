//! Questions about the shape of an expression, which many algorithms ask.

use std::slice::from_ref;

use super::bridge::Generators;
use crate::algebra::poly::Fraction;
use crate::expr::{Expr, sym};
use crate::tidy::Product;

/// The `[a, b]` in `a*x+b`.
pub fn linear(expr: &Expr, x: &Expr) -> Option<[Expr; 2]> {
    if expr == x {
        return Some([Expr::ONE, Expr::ZERO]);
    }
    let mut generators = Generators::rational(from_ref(x), from_ref(expr));
    let dense = generators
        .read(expr)
        .filter(|fraction| fraction.numer.degree(0) < 2 && !generators.hides_first(fraction))?
        .dense(0)?;
    Some([1, 0].map(|power| generators.write(&dense.get(power))))
}

/// The factors of a product that are free of `x`, and the others.
pub fn separate(term: &Expr, x: &Expr) -> (Expr, Expr) {
    let (coefficient, factors) = Product::of(term).into_parts();
    let (varying, constant) = factors
        .into_iter()
        .partition(|factor| factor.base.contains(x) || factor.exponent.contains(x));
    let (constant, varying) = (
        Product::from_parts(coefficient, constant).finish(),
        Product::from_parts(Expr::ONE, varying).finish(),
    );
    if constant.contains(x) {
        (Expr::ONE, term.clone())
    } else {
        (constant, varying)
    }
}

pub fn is_finite(value: &Expr) -> bool {
    !value.any(&mut |part| part.is(sym::Infinity) || part.is(sym::Undefined))
}

/// As a rational function of the first variable, which is `x`.
pub fn as_fraction(expr: &Expr, x: &Expr) -> Option<(Generators, Fraction)> {
    let mut generators = Generators::canonical(from_ref(x), from_ref(expr));
    let fraction = generators.read_in_first(expr)?;
    Some((generators, fraction))
}
