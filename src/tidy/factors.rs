//! Trees in factors.

use rustc_hash::FxHashMap;

use super::bridge::Generators;
use super::polynomial::written_product;
use super::{Product, functions, numeric};
use crate::algebra::integers::factorize;
use crate::algebra::poly::over_field::{self, Sparse};
use crate::algebra::poly::{Factors, Poly};
use crate::algebra::ring::{PrimeField, Residues, WordField};
use crate::algebra::univariate::Polynomials;
use crate::expr::{Expr, sym};
use crate::halt::effort;
use crate::number::{Integer, Rational};

/// A quotient in irreducible factors. The number stands above the line.
pub struct Factored {
    pub generators: Generators,
    pub above: Factors,
    pub below: Factors,
}

/// The bases of a product, each with its whole exponent.
fn whole_powers(product: &Expr) -> Vec<(Expr, i64)> {
    let (coefficient, factors) = Product::of(product).into_parts();
    let mut powers = vec![(coefficient, 1)];
    for factor in factors {
        match factor.signed_exponent().small() {
            Some(count) if i32::try_from(count).is_ok() => powers.push((factor.base, count)),
            _ => powers.push((factor.to_expr(), 1)),
        }
    }
    powers
}

impl Factored {
    /// Each factor of a product, and the base of each power, is factored by itself, so nothing is multiplied out in vain.
    /// `None` if it divides by zero, or an exponent is too large.
    pub fn of(expr: &Expr) -> Option<Self> {
        let powers = whole_powers(expr);
        let bases: Vec<_> = powers.iter().map(|(base, _)| base.clone()).collect();
        let mut generators = Generators::rational(&[], &bases);
        let (mut content, mut exponents) = (Rational::ONE, FxHashMap::<Poly, i64>::default());
        for (base, count) in powers {
            let fraction = generators.read_reduced(&base)?;
            if count < 0 && fraction.is_zero() {
                return None;
            }
            for (side, count) in [(fraction.numer, count), (fraction.denom, -count)] {
                let found = side.factors();
                content = content * found.content.pow(count);
                for (factor, times) in found.powers {
                    let exponent = exponents.entry(factor).or_default();
                    *exponent = exponent.checked_add(count * i64::from(times))?;
                }
            }
        }
        if content.is_zero() {
            exponents.clear();
        }
        Some(Self {
            generators,
            above: side(content, &exponents, 1)?,
            below: side(Rational::ONE, &exponents, -1)?,
        })
    }
}

/// The factors whose exponents have this sign.
fn side(content: Rational, exponents: &FxHashMap<Poly, i64>, sign: i64) -> Option<Factors> {
    let mut factors = Factors {
        content,
        powers: Vec::new(),
    };
    for (factor, exponent) in exponents {
        if exponent.signum() == sign {
            factors
                .powers
                .push((factor.clone(), exponent.unsigned_abs().try_into().ok()?));
        }
    }
    factors.sort();
    Some(factors)
}

pub fn factor_list(generators: &Generators, factors: &Factors, sign: i64) -> Vec<(Expr, i64)> {
    let content =
        (factors.content != Rational::ONE).then(|| (factors.content.clone().into(), sign));
    let powers = factors
        .powers
        .iter()
        .map(|(base, count)| (generators.write_poly(base), sign * i64::from(*count)));
    content.into_iter().chain(powers).collect()
}

pub fn prime_factors(number: &Rational) -> Vec<(Expr, i64)> {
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

/// A product that is left as it is written.
pub fn factor(expr: &Expr) -> Expr {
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
            above,
            below,
        }) => generators.write_factors(&above) / generators.write_factors(&below),
        None => expr.clone(),
    }
}

/// `None` if the prime divides a denominator.
pub fn factors_modulo(poly: &Poly, prime: Integer) -> Option<Factors> {
    if prime.bits() <= WordField::MOST_BITS {
        factors_in(WordField::new(prime.saturated() as u64), poly, |&word| {
            word.into()
        })
    } else {
        factors_in(Residues(prime), poly, Integer::clone)
    }
}

fn factors_in<F: PrimeField>(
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

/// A formula with the same zeros that changes its sign at more of them. `None` unless it has a factor of even multiplicity.
pub fn without_even_powers(expr: &Expr) -> Option<Expr> {
    if expr.any(&mut |part| {
        part.head()
            .is_some_and(|head| !numeric::is_approximable(head))
    }) {
        return None;
    }
    let exact = functions::transform(&functions::rationalize(expr), &|part| {
        let (head, items) = part.parts()?;
        super::apply(head, &items)
    });
    let Factored {
        generators,
        above,
        below,
    } = effort::bounded(effort::SECOND / 10, || Factored::of(&exact))?;
    if above.powers.iter().all(|(_, count)| count % 2 == 1) {
        return None;
    }
    let bases = above
        .powers
        .iter()
        .map(|(base, _)| generators.write_poly(base));
    Some(bases.product::<Expr>() / generators.write_factors(&below))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::{Term, parse};
    use crate::syntax::formula;

    #[test]
    fn factors_cancel_across_the_line_without_multiplying_out() {
        let found = factor(&formula("(x^2-1)^1000000/(2*x+2)^2/(x+1)^999999"));
        assert_eq!(Term::from(&found), parse("(x-1)^1000000/(x+1)/4"));
    }
}
