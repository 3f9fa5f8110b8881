//! Gosper's algorithm, which decides whether a hypergeometric term has a hypergeometric antidifference.

use std::slice::from_ref;

use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::expr::{Expr, Symbol};
use crate::symbolic::bridge::Generators;
use crate::symbolic::simplify::{factorials, normal};
use crate::tidy::Product;
use crate::tidy::functions::substitute;

const HIGHEST_DEGREE: i64 = 200;

/// The shifts `h` from 0 at which `a(k)` and `b(k+h)` may share a factor.
fn dispersions(a: &Poly, b: &Poly) -> Vec<i64> {
    let centres = |poly: &Poly| -> Vec<Fraction> {
        let factors = poly
            .factors()
            .powers
            .into_iter()
            .map(|(factor, _)| factor.dense(0).monic())
            .filter(|factor| factor.degree() > 0);
        factors
            .map(|factor| factor.get(factor.degree() - 1) / factor.degree() as i64)
            .collect()
    };
    let (own, others) = (centres(a), centres(b));
    let gaps = own
        .iter()
        .flat_map(|a| others.iter().map(move |b| (a - b).constant()));
    let mut shifts: Vec<_> = gaps
        .flatten()
        .filter(|gap| gap.is_integer())
        .map(|gap| gap.numer().saturated())
        .filter(|gap| (0..HIGHEST_DEGREE).contains(gap))
        .collect();
    shifts.sort_unstable();
    shifts
}

fn shifted(poly: &Poly, by: i64) -> Poly {
    poly.substitute(0, &(Poly::power_of(0, 1) + Poly::from(by)))
}

/// The polynomial `x` with `a(k)*x(k+1) - b(k)*x(k) == c(k)`.
fn polynomial_solution(
    [a, b, c]: [Dense<Fraction>; 3],
    generators: &Generators,
    k: &Expr,
) -> Option<Expr> {
    let top = a.degree().max(b.degree());
    let degree = match a.minus(&b) {
        gap if gap.degree() == top && !gap.is_zero() => c.degree() as i64 - top as i64,
        gap => {
            let special = top
                .checked_sub(1)
                .and_then(|below| (-gap.get(below) / a.leading()).constant())
                .filter(|n| n.is_integer());
            (c.degree() as i64 - top as i64 + 1).max(special.map_or(0, |n| n.numer().saturated()))
        }
    };
    let column = |power: i64| {
        let monomial = Poly::power_of(0, power as u32);
        a.times(&shifted(&monomial, 1).dense(0))
            .minus(&b.times(&monomial.dense(0)))
    };
    let columns: Vec<_> = (0..=Some(degree)
        .filter(|degree| (0..HIGHEST_DEGREE).contains(degree))?)
        .map(column)
        .chain([c.clone()])
        .collect();
    let height = columns.iter().map(Dense::degree).max()? + 1;
    let (reduced, pivots) = Matrix::build(height, columns.len(), |row, column| {
        generators.write(&columns[column].get(row))
    })
    .row_reduced()?;
    let term =
        |(row, &power): (usize, &usize)| &reduced[(row, columns.len() - 1)] * k.nth_power(power);
    (!pivots.contains(&(columns.len() - 1))).then(|| pivots.iter().enumerate().map(term).sum())
}

/// The `S` with `S(k+1)-S(k) == term(k)`.
pub(super) fn antidifference(term: &Expr, variable: Symbol) -> Option<Expr> {
    let k = Expr::from(variable);
    let quotient = factorials::align(&(substitute(term, variable, &(&k + 1)) / term));
    let mut generators = Generators::canonical(from_ref(&k), from_ref(&quotient));
    let Fraction {
        numer: mut a,
        denom: mut b,
    } = generators
        .read_in_first(&quotient)
        .filter(|ratio| !ratio.is_zero())?;
    let mut c = Poly::from(1);
    for shift in dispersions(&a, &b) {
        let common = a.gcd(&shifted(&b, shift));
        (a, b) = (a.divide(&common)?, b.divide(&shifted(&common, -shift))?);
        c = (1..=shift).fold(c, |c, step| c * shifted(&common, -step));
    }
    let b = shifted(&b, -1);
    let x = polynomial_solution([&a, &b, &c].map(|poly| poly.dense(0)), &generators, &k)?;
    let (coefficient, factors) = Product::of(term).into_parts();
    // The rational factors are cancelled first, since the quotient alone may have poles that the whole has not.
    let is_rational = |factor: &Expr| {
        let mut own = Generators::rational(from_ref(&k), from_ref(factor));
        own.read(factor)
            .is_some_and(|fraction| !own.hides_first(&fraction))
    };
    let (rational, others): (Vec<_>, Vec<_>) = factors
        .iter()
        .map(|factor| factor.to_expr())
        .partition(is_rational);
    let weight = normal(
        &(generators.write(&Fraction::new(&b, &c))
            * x
            * coefficient
            * rational.into_iter().product::<Expr>()),
    );
    Some(weight * others.into_iter().product::<Expr>())
}
