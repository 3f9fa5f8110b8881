//! Quotients of polynomials, in lowest terms.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Dense, Poly};
use crate::number::{Rational, owned_operators, small_operators};

/// The denominator has coprime integer coefficients, the first of them positive.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Fraction {
    pub numer: Poly,
    pub denom: Poly,
}

impl From<Poly> for Fraction {
    fn from(numer: Poly) -> Self {
        Self {
            numer,
            denom: 1.into(),
        }
    }
}

impl From<i64> for Fraction {
    fn from(value: i64) -> Self {
        Poly::from(value).into()
    }
}

impl From<Rational> for Fraction {
    fn from(value: Rational) -> Self {
        Poly::from(value).into()
    }
}

impl Fraction {
    /// The denominator must not be zero.
    pub fn new(numer: &Poly, denom: &Poly) -> Self {
        let (_, numer, denom) = numer.cofactors(denom);
        Self::coprime(numer, denom)
    }

    fn coprime(numer: Poly, denom: Poly) -> Self {
        match denom.content() {
            _ if numer.is_zero() => numer.into(),
            content if content == Rational::ONE => Self { numer, denom },
            content => Self {
                numer: numer.scaled(&content.recip()),
                denom: denom.scaled(&content.recip()),
            },
        }
    }

    /// The least common multiple of the denominators.
    pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Self>) -> Poly {
        let mut common = Poly::from(1);
        for value in values {
            let (_, _, missing) = common.cofactors(&value.denom);
            common = common * missing;
        }
        common
    }

    pub fn is_zero(&self) -> bool {
        self.numer.is_zero()
    }

    pub fn constant(&self) -> Option<Rational> {
        self.numer.constant().filter(|_| self.denom.is_constant())
    }

    pub fn has(&self, variable: usize) -> bool {
        self.numer.degree(variable) > 0 || self.denom.degree(variable) > 0
    }

    /// `None` for a negative power of zero, and for an exponent beyond all sense.
    pub fn pow(&self, exponent: i64) -> Option<Self> {
        let size = u32::try_from(exponent.unsigned_abs())
            .ok()
            .filter(|_| exponent >= 0 || !self.is_zero())?;
        let (numer, denom) = (self.numer.pow(size), self.denom.pow(size));
        Some(if exponent < 0 {
            Self::coprime(denom, numer)
        } else {
            Self { numer, denom }
        })
    }

    pub fn derivative(&self, variable: usize) -> Self {
        Self::new(
            &(self.numer.derivative(variable) * &self.denom
                - &self.numer * self.denom.derivative(variable)),
            &self.denom.pow(2),
        )
    }

    /// As a polynomial in one variable, if the denominator is free of it.
    pub fn dense(&self, variable: usize) -> Option<Dense<Self>> {
        let coefficients = || {
            self.numer
                .coefficients(variable)
                .iter()
                .map(|numer| Self::new(numer, &self.denom))
                .collect()
        };
        (self.denom.degree(variable) == 0).then(coefficients)
    }
}

impl Poly {
    pub fn dense(&self, variable: usize) -> Dense<Fraction> {
        self.coefficients(variable)
            .into_iter()
            .map(Fraction::from)
            .collect()
    }
}

impl Dense<Fraction> {
    pub fn sparse(&self, variable: usize) -> Fraction {
        self.at(&Poly::power_of(variable, 1).into())
    }
}

impl Add for &Fraction {
    type Output = Fraction;
    fn add(self, other: Self) -> Fraction {
        if self.denom.is_constant() && other.denom.is_constant() {
            return (&self.numer + &other.numer).into();
        }
        if self.denom == other.denom {
            return Fraction::new(&(&self.numer + &other.numer), &self.denom);
        }
        let (common, own, others) = self.denom.cofactors(&other.denom);
        let (_, numer, common) = (&self.numer * &others + &other.numer * &own).cofactors(&common);
        Fraction::coprime(numer, own * others * common)
    }
}

impl Neg for &Fraction {
    type Output = Fraction;
    fn neg(self) -> Fraction {
        Fraction {
            numer: -&self.numer,
            denom: self.denom.clone(),
        }
    }
}

impl Sub for &Fraction {
    type Output = Fraction;
    fn sub(self, other: Self) -> Fraction {
        self.add(&-other)
    }
}

impl Mul for &Fraction {
    type Output = Fraction;
    fn mul(self, other: Self) -> Fraction {
        if self.denom.is_constant() && other.denom.is_constant() {
            return (&self.numer * &other.numer).into();
        }
        let ((_, a, d), (_, c, b)) = (
            self.numer.cofactors(&other.denom),
            other.numer.cofactors(&self.denom),
        );
        Fraction::coprime(a * c, b * d)
    }
}

/// The divisor must not be zero.
impl Div for &Fraction {
    type Output = Fraction;
    fn div(self, other: Self) -> Fraction {
        self.mul(&Fraction::coprime(other.denom.clone(), other.numer.clone()))
    }
}

owned_operators!(Fraction: Add add, Sub sub, Mul mul, Div div);
small_operators!(Fraction: Add add, Sub sub, Mul mul, Div div);
