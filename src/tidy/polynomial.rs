//! Trees as polynomials.

use std::slice::from_ref;

use super::bridge::Generators;
use super::forms;
use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::expr::{Expr, sym};
use crate::halt;
use crate::number::Integer;

/// A call such as `Sin(x)` can, but `x^2` and `x*y` would not be found again once products are multiplied out.
pub fn can_be_variable(expr: &Expr) -> bool {
    let is_arithmetic = matches!(
        expr.head(),
        Some(sym::Plus | sym::Minus | sym::Times | sym::Divide | sym::List)
    );
    !is_arithmetic
        && !expr.is_number()
        && !expr
            .arguments(sym::Power)
            .is_some_and(|[_, exponent]| exponent.is_integer())
}

/// An expression as a polynomial in the given variable, or else in its first.
pub struct Univariate {
    pub generators: Generators,
    pub fraction: Fraction,
    pub x: Expr,
}

impl Univariate {
    pub fn read(expr: &Expr, x: Option<Expr>) -> Option<Self> {
        let x = x.or_else(|| {
            Generators::rational(&[], from_ref(expr))
                .exprs()
                .iter()
                .find(|x| !x.variables().is_empty())
                .cloned()
        });
        let x = Some(x.unwrap_or_else(|| Expr::named("x"))).filter(can_be_variable)?;
        let mut generators = Generators::rational(from_ref(&x), from_ref(expr));
        let fraction = generators
            .read_in_first(expr)
            .filter(|fraction| fraction.denom.degree(0) == 0)?;
        Some(Self {
            generators,
            fraction,
            x,
        })
    }

    pub fn degree(&self) -> u32 {
        self.fraction.numer.degree(0)
    }

    pub fn coefficient(&self, power: u32) -> Expr {
        self.generators.write(&Fraction::new(
            &self.fraction.numer.coefficient(0, power),
            &self.fraction.denom,
        ))
    }

    pub fn dense(&self) -> Option<Dense<Fraction>> {
        self.fraction.dense(0)
    }

    pub fn write(&self, dense: &Dense<Fraction>) -> Expr {
        self.generators.write_dense(dense, &self.x)
    }
}

/// Expressions as polynomials with the same variables. Unless `is_loose`, each must be one in its plain unknowns.
pub fn polynomials(
    exprs: &[Expr],
    first: &[Expr],
    is_loose: bool,
) -> Option<(Generators, Vec<Poly>)> {
    let mut generators = Generators::rational(first, exprs);
    let read = |expr| {
        generators
            .read_reduced(expr)
            .filter(|fraction| fraction.denom.is_constant())
            .map(|fraction| fraction.numer)
    };
    let polys = exprs.iter().map(read).collect::<Option<_>>()?;
    (is_loose
        || generators
            .exprs()
            .iter()
            .all(|expr| expr.symbol().is_some_and(|name| !name.is_constant())))
    .then_some((generators, polys))
}

/// `None` unless the divisor has an unknown, since `Mod(n,2)` is not a question about polynomials.
pub fn long_division(a: &Expr, b: &Expr) -> Option<(Expr, Expr)> {
    let divisor = Univariate::read(b, None)
        .filter(|divisor| divisor.degree() > 0 && (a.is_number() || a.contains(&divisor.x)))?;
    let Univariate {
        mut generators,
        fraction,
        x,
    } = divisor;
    let dividend = generators.read_in_first(a)?;
    let (quotient, rest) = dividend.dense(0)?.div_rem(&fraction.dense(0)?);
    Some((
        generators.write_dense(&quotient, &x),
        generators.write_dense(&rest, &x),
    ))
}

/// A product that is left as it is written.
pub fn written_product(factors: impl Iterator<Item = (Expr, i64)>) -> Option<Expr> {
    let power = |(base, count): (Expr, i64)| {
        if count == 1 {
            base
        } else {
            Expr::call(sym::Power, [base, count.into()])
        }
    };
    factors
        .map(power)
        .reduce(|left, right| Expr::call(sym::Times, [left, right]))
}

/// The quotient, and the lowest digit. Integers must be positive, and a base at least 2.
fn split_digit(n: &Expr, base: &Expr) -> Option<(Expr, Expr)> {
    if let (Some(n), Some(base)) = (n.integer(), base.integer()) {
        if n.is_negative() || base <= Integer::ONE {
            return None;
        }
        let (quotient, digit) = n.div_rem(&base);
        return Some((quotient.into(), digit.into()));
    }
    if !base.is_number() && !n.contains(&Univariate::read(base, None)?.x) {
        return Some((Expr::ZERO, n.clone()));
    }
    long_division(n, base)
}

/// An integer or a polynomial as a sum of powers of a base, which is left as it is written.
pub fn in_powers_of(n: &Expr, base: &Expr) -> Option<Expr> {
    if n.is_zero() {
        return Some(Expr::ZERO);
    }
    let (mut rest, units) = split_digit(n, base)?;
    let mut terms = Vec::new();
    for power in 1.. {
        if rest.is_zero() {
            break;
        }
        halt::poll();
        let digit;
        (rest, digit) = split_digit(&rest, base)?;
        if !digit.is_zero() {
            let coefficient = Some((digit, 1)).filter(|(digit, _)| !digit.is_one());
            terms.extend(written_product(
                coefficient.into_iter().chain([(base.clone(), power)]),
            ));
        }
    }
    // As in any sum, the number goes last.
    if !units.is_zero() {
        terms.push(units);
    }
    terms
        .into_iter()
        .reduce(|left, right| Expr::call(sym::Plus, [left, right]))
}

/// Lagrange's polynomial in `x` that has each value at its place. The places are distinct.
pub fn interpolant(places: &[Expr], values: &[Expr], x: &Expr) -> Expr {
    let mut terms = Vec::new();
    for (own, value) in places.iter().zip(values) {
        halt::poll();
        let others = places.iter().filter(|other| *other != own);
        terms.push(
            value
                * others
                    .map(|other| (x - other) / (own - other))
                    .product::<Expr>(),
        );
    }
    forms::normal(&terms.into_iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::{Term, parse};
    use crate::syntax::formula;

    #[test]
    fn powers_of_a_base_add_up_again() {
        for (n, base) in [("1000", "7"), ("81", "3"), ("x^5+a*x+2", "x^2+1")] {
            let written = in_powers_of(&formula(n), &formula(base)).unwrap();
            assert!(written.any(&mut |part| part.has_head(sym::Power)));
            assert_eq!(Term::from(&written).expand(), parse(n));
        }
        assert!(in_powers_of(&Expr::Int(5), &Expr::ONE).is_none());
    }

    #[test]
    fn interpolation_gives_a_polynomial_back() {
        let [places, values] = ["{1,2,a}", "{1,4,a^2}"].map(|list| formula(list).children());
        assert_eq!(
            Term::from(&interpolant(&places, &values, &formula("x"))),
            parse("x^2")
        );
    }
}
