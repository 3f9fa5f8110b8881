//! Powers, on the principal branch.

use super::{Constant, Factor, Kind, Term};
use crate::algebra::integers::small_factors;
use crate::number::{Integer, Rational};
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::EXP;

/// The greatest number of which both are whole multiples.
pub fn common_measure(a: &Rational, b: &Rational) -> Rational {
    Rational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))
}

fn written_power(base: Term, exponent: Term) -> Term {
    Term::from_factors(Rational::ONE, vec![Factor { base, exponent }])
}

/// The base must not be zero.
fn whole_power(base: &Rational, exponent: &Integer) -> Rational {
    // Beyond an `i64` only 1 and -1 have powers that fit, and only the parity counts.
    base.pow(
        exponent
            .small()
            .unwrap_or(exponent.sign() * (i64::MAX - i64::from(exponent.is_even()))),
    )
}

/// A rational times powers of primes, and of -1, with exponents between 0 and 1.
fn power_of_number(base: &Rational, exponent: &Rational) -> Term {
    if exponent.is_integer() {
        return whole_power(base, exponent.numer()).into();
    }
    let mut powers = vec![];
    if base.sign() < 0 {
        powers.push((Integer::from(-1i64), exponent.clone()));
    }
    for (part, sign) in [(base.numer().abs(), 1), (base.denom().clone(), -1)] {
        powers.extend(
            small_factors(&part)
                .into_iter()
                .map(|(prime, count)| (prime, exponent * (sign * count as i64))),
        );
    }
    let reduced = |(prime, exponent): (Integer, Rational)| {
        let whole = exponent.floor();
        let fraction = exponent - Rational::from(whole.clone());
        let root = match prime.small() {
            _ if fraction.is_zero() => Term::one(),
            Some(-1) if fraction == Rational::of(1, 2) => Term::i(),
            _ => written_power(prime.clone().into(), fraction.into()),
        };
        root.scaled(&whole_power(&prime.into(), &whole))
    };
    powers.into_iter().map(reduced).product()
}

/// A power whose base is 0 or where something is infinite. `None` leaves it as written.
fn singular_power(base: &Term, exponent: &Term) -> Option<Term> {
    if base.is_undefined() || exponent.is_undefined() || !exponent.is_finite() {
        return Some(Term::undefined());
    }
    let sign = Facts::none().sign(exponent)?;
    match base.infinity_sign() {
        None if base.is_zero() => Some(if sign > 0 {
            Term::zero()
        } else {
            Term::undefined()
        }),
        None => Some(Term::undefined()),
        Some(_) if sign < 0 => Some(Term::zero()),
        Some(1) => Some(Term::infinity()),
        Some(_) => Some(exponent.integer().map_or_else(Term::undefined, |n| {
            if n.is_even() { -base } else { base.clone() }
        })),
    }
}

/// `None` where no law applies for all values.
fn power_of_product(base: &Term, exponent: &Term) -> Option<Term> {
    let power_of = |factor: &Factor| factor.base.pow(&factor.exponent * exponent);
    let of_coefficient = |coefficient: Rational| Term::from(coefficient).pow(exponent);
    if exponent.is_integer() {
        return Some(
            base.factors()
                .iter()
                .map(power_of)
                .chain([of_coefficient(base.coefficient())])
                .product(),
        );
    }
    // The argument of such a factor, times its exponent, stays strictly between -Pi and Pi.
    let stays_on_branch = |factor: &Factor| {
        factor
            .exponent
            .number()
            .is_some_and(|inner| inner.abs() < Rational::ONE)
    };
    let is_positive =
        |factor: &Factor| factor.base.is_plainly_positive() && factor.exponent.is_plainly_real();
    let inner = base.as_power();
    if !inner.exponent.is_one() {
        return if stays_on_branch(&inner) || is_positive(&inner) {
            Some(power_of(&inner))
        } else {
            None
        };
    }
    let size = base.coefficient().abs();
    let (positive, rest) = base.partition_factors(is_positive);
    if !exponent.is_number() || (positive.is_one() && size == Rational::ONE) {
        return None;
    }
    let rest = rest.scaled(&size.recip()).pow(exponent);
    Some(
        positive
            .factors()
            .iter()
            .map(power_of)
            .chain([of_coefficient(size), rest])
            .product(),
    )
}

impl Term {
    /// As in a polynomial, the zeroth power of anything finite is 1.
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        let exponent = exponent.into();
        if exponent.is_one() {
            return self.clone();
        }
        if self.is_finite() && exponent.is_finite() && (exponent.is_zero() || self.is_one()) {
            return Self::one();
        }
        let known = match self.kind() {
            _ if exponent.is_zero() => Some(Self::undefined()),
            _ if self.is_zero() || !self.is_finite() || !exponent.is_finite() => {
                singular_power(self, &exponent)
            }
            Kind::Number(base) => exponent
                .number()
                .map(|exponent| power_of_number(base, exponent)),
            Kind::Constant(Constant::I) => exponent
                .number()
                .map(|exponent| power_of_number(&(-1).into(), &(exponent / 2))),
            Kind::Product(..) => self.descend(|| power_of_product(self, &exponent)),
            _ => match self.argument_of(&EXP) {
                Some(inner) if exponent.is_integer() || inner.is_plainly_real() => {
                    Some((inner * &exponent).then(&EXP))
                }
                _ => None,
            },
        };
        known.unwrap_or_else(|| written_power(self.clone(), exponent))
    }

    pub fn square(&self) -> Self {
        self.pow(2)
    }

    pub fn sqrt(&self) -> Self {
        self.pow(Self::fraction(1, 2))
    }
}
