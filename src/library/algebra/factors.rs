//! Factors of integers and polynomials.

use std::collections::BTreeMap;

use super::congruences::whole;
use super::polynomials::{polynomials, written_product};
use crate::algebra::integers::{factorize, is_prime};
use crate::algebra::poly::over_field::{self, Sparse};
use crate::algebra::poly::{Factors, Poly};
use crate::algebra::ring::{PrimeField, Residues, WordField};
use crate::algebra::univariate::Polynomials;
use crate::library::prelude::*;
use crate::tidy::Product;
use crate::tidy::bridge::Generators;

/// The factors above and below the line. The number stands above it.
struct Factored {
    generators: Generators,
    sides: [Factors; 2],
}

impl Factored {
    /// Each factor of a product, and the base of each power, is factored by itself.
    fn of(expr: &Expr) -> Option<Self> {
        let (coefficient, factors) = Product::of(expr).into_parts();
        let mut given = vec![(coefficient, 1)];
        for factor in factors {
            let count = factor
                .signed_exponent()
                .small()
                .filter(|&count| i32::try_from(count).is_ok());
            given.push(count.map_or_else(
                || (factor.to_expr(), 1),
                |count| (factor.base.clone(), count),
            ));
        }
        let bases: Vec<_> = given.iter().map(|(base, _)| base.clone()).collect();
        let mut generators = Generators::rational(&[], &bases);
        let (mut content, mut counts) =
            (Rational::ONE, rustc_hash::FxHashMap::<Poly, i64>::default());
        for (base, count) in given {
            let fraction = generators
                .read_reduced(&base)
                .filter(|fraction| count > 0 || !fraction.is_zero())?;
            for (side, count) in [
                (fraction.numer.factors(), count),
                (fraction.denom.factors(), -count),
            ] {
                content = content * side.content.pow(count);
                for (factor, times) in side.powers {
                    let total = counts.entry(factor).or_default();
                    *total = total.checked_add(count * i64::from(times))?;
                }
            }
        }
        counts.retain(|_, count| *count != 0 && !content.is_zero());
        let mut sides = [content, Rational::ONE].map(|content| Factors {
            content,
            powers: Vec::new(),
        });
        for (factor, count) in counts {
            sides[usize::from(count < 0)]
                .powers
                .push((factor, count.unsigned_abs().try_into().ok()?));
        }
        sides.iter_mut().for_each(Factors::sort);
        Some(Self { generators, sides })
    }
}

fn factor_list(generators: &Generators, factors: &Factors, sign: i64) -> Vec<(Expr, i64)> {
    let content =
        (factors.content != Rational::ONE).then(|| (factors.content.clone().into(), sign));
    let powers = factors
        .powers
        .iter()
        .map(|(base, count)| (generators.write_poly(base), sign * i64::from(*count)));
    content.into_iter().chain(powers).collect()
}

fn prime_factors(number: &Rational) -> Vec<(Expr, i64)> {
    if number.is_zero() {
        return vec![(Expr::ZERO, 1)];
    }
    let primes = |n: &Integer, sign: i64| {
        factorize(&n.abs())
            .into_iter()
            .map(move |(prime, count)| (prime.into(), sign * count as i64))
    };
    let unit = (number.sign() < 0).then_some((Expr::Int(-1), 1));
    unit.into_iter()
        .chain(primes(number.numer(), 1))
        .chain(primes(number.denom(), -1))
        .collect()
}

pub fn pairs(factors: Vec<(Expr, i64)>) -> Items {
    factors
        .into_iter()
        .map(|(base, count)| Expr::list([base, count.into()]))
        .collect()
}

fn factor(expr: &Expr) -> Expr {
    if expr.is_list_or_equation() {
        return expr.map(factor);
    }
    if let Some(number) = expr.rational() {
        let factors = prime_factors(&number);
        let side = |sign: i64| {
            let powers = factors
                .iter()
                .map(|(base, count)| (base.clone(), count * sign));
            written_product(powers.filter(|&(_, count)| count > 0))
        };
        let numer = side(1).unwrap_or(Expr::ONE);
        return side(-1).map_or_else(
            || numer.clone(),
            |denom| Expr::call(sym::Divide, [numer.clone(), denom]),
        );
    }
    match Factored::of(expr) {
        Some(Factored {
            generators,
            sides: [above, below],
        }) => generators.write_factors(&above) / generators.write_factors(&below),
        None => expr.clone(),
    }
}

/// `None` if the prime divides a denominator.
fn factors_modulo<F: PrimeField>(
    field: F,
    poly: &Poly,
    lift: fn(&F::Element) -> Integer,
) -> Option<Factors> {
    let mut terms = Sparse::new();
    for (monomial, value) in poly.terms() {
        terms.push((
            monomial.clone(),
            field.divide(&field.integer(value.numer()), &field.integer(value.denom()))?,
        ));
    }
    terms.retain(|(_, value)| !field.is_zero(value));
    let Some((_, leading)) = terms.first() else {
        return Some(Factors {
            content: Rational::ZERO,
            powers: Vec::new(),
        });
    };
    let polys = Polynomials(field);
    let lifted = |terms: Sparse<F::Element>| {
        terms
            .iter()
            .map(|(monomial, value)| (monomial.clone(), lift(value).into()))
            .collect()
    };
    let found = over_field::factors(&polys, &terms, |line| polys.factors(line)).into_iter();
    let mut factors = Factors {
        content: lift(leading).into(),
        powers: found
            .map(|(factor, count)| (lifted(factor), count))
            .collect(),
    };
    factors.sort();
    Some(factors)
}

functions! { "Factors", ev;
    /// An integer as a product of primes, or a polynomial or a quotient in irreducible factors over the rationals.
    /// {Factor(360), Factor(x^3-y^3)} ==> {2^3*3^2*5,(x-y)*(x^2+x*y+y^2)}
    algebraic Factor(expr: Expr) { factor(&expr) }

    /// The factors of `Factor`, each with its exponent.
    /// Factors(2*x^2-2) ==> {{2,1},{x-1,1},{x+1,1}}
    algebraic Factors(expr: Expr) {
        if let Some(number) = expr.rational() {
            return give(pairs(prime_factors(&number)));
        }
        let Factored { generators, sides: [above, below] } = need!(Factored::of(&expr));
        pairs([factor_list(&generators, &above, 1), factor_list(&generators, &below, -1)].concat())
    }

    /// Like `Factors`, modulo a prime. The factors are monic, and their coefficients are from 0 up.
    /// FactorMod(2*x^2+2, 5) ==> {{2,1},{x+2,1},{x+3,1}}
    exact FactorMod(polynomial: Expr, prime: Expr) {
        let prime = need!(whole(&prime, 2, "a prime", |n| n.sign() > 0 && is_prime(n))?);
        let (generators, polys) =
            polynomials(&[polynomial], &[], false).ok_or_else(|| wrong(1, "a polynomial with rational coefficients"))?;
        let factors = if prime.bits() <= WordField::MOST_BITS {
            factors_modulo(WordField::new(prime.saturated() as u64), &polys[0], |&word| word.into())
        } else {
            factors_modulo(Residues(prime), &polys[0], Integer::clone)
        };
        let factors = factors.ok_or_else(|| wrong(1, "a polynomial whose denominators the prime does not divide"))?;
        pairs(factor_list(&generators, &factors, 1))
    }

    /// The polynomial with each factor taken once.
    /// SquareFree(x^3+x^2) ==> x^2+x
    algebraic SquareFree(polynomial: Expr) {
        let (generators, polys) = need!(polynomials(&[polynomial], &[], true));
        let parts = need!((!polys[0].is_zero()).then(|| polys[0].square_free_factors().powers));
        generators.write_poly(&parts.iter().fold(Poly::from(1), |product, (part, _)| product * part))
    }

    /// Coprime, square-free factors: one for each exponent, in rising order.
    /// SquareFreeFactorize(x^3+2*x^2+x, x) ==> {{x,1},{x+1,2}}
    algebraic SquareFreeFactorize(polynomial: Expr, variable: Option<Expr>) {
        let (generators, polys) = need!(polynomials(&[polynomial], variable.as_slice(), true));
        let (Factors { content, powers }, mut by_exponent) = (polys[0].square_free_factors(), BTreeMap::new());
        for (part, exponent) in powers {
            let product = by_exponent.entry(exponent).or_insert_with(|| Poly::from(1));
            *product = part * &*product;
        }
        let powers = by_exponent.into_iter().map(|(exponent, part)| (part, exponent)).collect();
        pairs(factor_list(&generators, &Factors { content, powers }, 1))
    }
}
