//! Polynomials in one variable over a field that needs no parameter, so that they can carry their own methods.

use std::ops::{Add, Div, Mul, Sub};

use super::{Fraction, Fractions, Monomial, Poly};
use crate::algebra::ring::{self, Rationals};
use crate::algebra::univariate::{Polynomials, integer};
use crate::halt::effort;
use crate::number::{Integer, Rational};

pub trait Field:
    Clone
    + PartialEq
    + From<i64>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    type Ring: ring::Field<Element = Self>;
    const POLYS: Polynomials<Self::Ring>;
}

impl Field for Rational {
    type Ring = Rationals;
    const POLYS: Polynomials<Rationals> = Polynomials(Rationals);
}

impl Field for Fraction {
    type Ring = Fractions;
    const POLYS: Polynomials<Fractions> = Polynomials(Fractions);
}

/// From the constant coefficient up. The last is not zero.
#[derive(Clone, PartialEq, Debug)]
pub struct Dense<F>(Vec<F>);

impl<F: Field> FromIterator<F> for Dense<F> {
    fn from_iter<T: IntoIterator<Item = F>>(coefficients: T) -> Self {
        let (mut coefficients, zero) = (Vec::from_iter(coefficients), F::from(0));
        while coefficients.last() == Some(&zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }
}

impl<F: Field> Dense<F> {
    pub fn constant(value: F) -> Self {
        Self::from_iter([value])
    }

    pub fn coefficients(&self) -> &[F] {
        &self.0
    }

    pub fn get(&self, power: usize) -> F {
        self.0.get(power).cloned().unwrap_or_else(|| 0.into())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// That of zero counts as 0.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> F {
        self.get(self.degree())
    }

    pub fn scaled(&self, factor: &F) -> Self {
        Self(F::POLYS.scaled(&self.0, factor))
    }

    pub fn monic(&self) -> Self {
        Self(F::POLYS.monic(&self.0))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self(F::POLYS.add(&self.0, &other.0))
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self(F::POLYS.sub(&self.0, &other.0))
    }

    pub fn times(&self, other: &Self) -> Self {
        effort::spend(self.0.len() + other.0.len());
        Self(F::POLYS.mul(&self.0, &other.0))
    }

    /// The divisor must not be zero.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (quotient, rest) = F::POLYS.div_rem(&self.0, &divisor.0);
        (Self(quotient), Self(rest))
    }

    pub fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    /// The `q` with `q*divisor` congruent to this. `None` if the divisor has no inverse.
    pub fn over_modulo(&self, divisor: &Self, modulus: &Self) -> Option<Self> {
        let inverse = Self(F::POLYS.inverse_modulo(&divisor.0, &modulus.0)?);
        Some(self.rem(modulus).times(&inverse).rem(modulus))
    }

    pub fn derivative(&self) -> Self {
        Self(F::POLYS.derivative(&self.0))
    }

    pub fn at(&self, x: &F) -> F {
        effort::spend(self.0.len());
        F::POLYS.at(&self.0, x)
    }

    /// The polynomial in `x+offset`.
    pub fn shifted(&self, offset: &F) -> Self {
        Self(F::POLYS.shifted(&self.0, offset))
    }
}

impl Dense<Rational> {
    /// The coefficients of the primitive part.
    pub fn to_integers(&self) -> Vec<Integer> {
        integer::primitive(&ring::clear_denominators(&self.0).0)
    }

    pub fn sparse(&self, variable: usize) -> Poly {
        (0..)
            .zip(&self.0)
            .map(|(power, value)| (Monomial::default().with(variable, power), value.clone()))
            .collect()
    }
}

impl Poly {
    /// `None` if it has another variable.
    pub fn univariate(&self, variable: usize) -> Option<Dense<Rational>> {
        self.coefficients(variable)
            .iter()
            .map(Self::constant)
            .collect()
    }
}
