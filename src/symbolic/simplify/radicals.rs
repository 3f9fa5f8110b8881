//! Roots within roots.

use crate::expr::{Expr, sym};
use crate::tidy::{self, complex, sqrt};
use crate::tidy::{functions, numeric};

/// `Sqrt(a+b)` as a sum of two roots, where `a^2-b^2` is the square of something simpler.
pub fn denest(root: &Expr) -> Option<Expr> {
    let [radicand] = root
        .arguments(sym::Sqrt)
        .filter(|[radicand]| radicand.variables().is_empty())?;
    if functions::has_complex(&radicand) {
        return Some(constant_sqrt(&radicand)).filter(|root| root.size() <= radicand.size() + 4);
    }
    let terms = tidy::terms(&super::normal(&radicand));
    let is_nested = |expr: &Expr| {
        expr.any(&mut |part| {
            part.arguments(sym::Sqrt)
                .is_some_and(|[inner]| inner.rational().is_none())
        })
    };
    // Each subset of the terms is tried as `a`.
    (1..(1usize << terms.len().min(4)) - 1)
        .filter(|_| terms.len() <= 4)
        .find_map(|subset| {
            let a: Expr = terms
                .iter()
                .enumerate()
                .filter(|(at, _)| subset >> at & 1 == 1)
                .map(|(_, term)| term.clone())
                .sum();
            let b = &radicand - &a;
            let square = super::normal(&(a.pow(2i64) - b.pow(2i64)));
            let is_simpler = tidy::terms(&square).len() < terms.len()
                && numeric::sign(&square)? > 0
                && numeric::sign(&a)? > 0;
            let whole_root = |value: &Expr| {
                Some(denest(&sqrt(value)).unwrap_or_else(|| sqrt(value)))
                    .filter(|root| !is_nested(root))
            };
            let gap = whole_root(is_simpler.then_some(&square)?)?;
            let halves = [&a + &gap, &a - &gap].map(|twice| super::normal(&(twice / 2)));
            let are_simpler = halves
                .iter()
                .all(|half| tidy::terms(half).len() < terms.len());
            are_simpler.then(|| {
                Some(whole_root(&halves[0])? + whole_root(&halves[1])? * numeric::sign(&b)?)
            })?
        })
}

/// The principal square root. That of a complex constant has separate real and imaginary parts.
pub fn constant_sqrt(z: &Expr) -> Expr {
    let plain = |x: &Expr| denest(&sqrt(x)).unwrap_or_else(|| sqrt(x));
    let parts = z
        .variables()
        .is_empty()
        .then(|| functions::real_and_imaginary(z))
        .flatten();
    match parts.and_then(|(re, im)| Some((numeric::sign(&re)?, numeric::sign(&im)?, re, im))) {
        Some((-1, 0, re, _)) => complex(Expr::ZERO, plain(&super::normal(&-re))),
        Some((_, 0, re, _)) => plain(&super::normal(&re)),
        Some((_, side, re, im)) => {
            let modulus = plain(&super::normal(&(re.pow(2i64) + im.pow(2i64))));
            complex(
                plain(&super::normal(&((&modulus + &re) / 2))),
                plain(&super::normal(&((modulus - re) / 2))) * side,
            )
        }
        None => sqrt(z),
    }
}
