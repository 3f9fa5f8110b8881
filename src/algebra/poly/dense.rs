//! Polynomials in one variable over a field, as lists of coefficients.

use std::ops::{Add, Div, Mul, Sub};

use super::{Fraction, Monomial, Poly};
use crate::halt::effort;
use crate::number::Rational;

pub trait Field:
    Clone
    + PartialEq
    + From<i64>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
}

impl Field for Rational {}
impl Field for Fraction {}

/// From the constant coefficient up. The last is not zero.
#[derive(Clone, PartialEq)]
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
        self.0.iter().map(|value| value.clone() * factor).collect()
    }

    pub fn monic(&self) -> Self {
        self.0
            .iter()
            .map(|value| value.clone() / &self.0[self.degree()])
            .collect()
    }

    pub fn plus(&self, other: &Self) -> Self {
        (0..self.0.len().max(other.0.len()))
            .map(|power| self.get(power) + &other.get(power))
            .collect()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.scaled(&(-1).into()))
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![F::from(0); self.0.len() + other.0.len()];
        for (shift, a) in self.0.iter().enumerate() {
            effort::spend(other.0.len());
            product[shift..]
                .iter_mut()
                .zip(&other.0)
                .for_each(|(sum, b)| *sum = a.clone() * b + sum);
        }
        product.into_iter().collect()
    }

    /// The divisor must not be zero.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let (mut rest, mut quotient, leading) = (self.0.clone(), Vec::new(), divisor.leading());
        while rest.len() > divisor.degree() {
            let Some(top) = rest.pop() else { break };
            let (factor, shift) = (top / &leading, rest.len() - divisor.degree());
            effort::spend(divisor.0.len());
            rest[shift..]
                .iter_mut()
                .zip(&divisor.0)
                .for_each(|(value, part)| *value = value.clone() - &(factor.clone() * part));
            quotient.push(factor);
        }
        (
            quotient.into_iter().rev().collect(),
            rest.into_iter().collect(),
        )
    }

    pub fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    /// The `q` with `q*divisor` congruent to this, by Euclid's algorithm. `None` if the divisor has no inverse.
    pub fn over_modulo(&self, divisor: &Self, modulus: &Self) -> Option<Self> {
        let (mut older, mut newer) = (
            (modulus.clone(), Self(Vec::new())),
            (divisor.rem(modulus), Self::constant(1.into())),
        );
        while newer.0.degree() > 0 {
            let (quotient, rest) = older.0.div_rem(&newer.0);
            let next = (rest, older.1.minus(&quotient.times(&newer.1)));
            older = std::mem::replace(&mut newer, next);
        }
        let scale = F::from(1) / newer.0.0.first()?;
        Some(
            self.rem(modulus)
                .times(&newer.1.scaled(&scale))
                .rem(modulus),
        )
    }

    pub fn derivative(&self) -> Self {
        (0..)
            .zip(&self.0)
            .skip(1)
            .map(|(power, value)| F::from(power) * value)
            .collect()
    }

    pub fn at(&self, x: &F) -> F {
        effort::spend(self.0.len());
        self.0
            .iter()
            .rev()
            .fold(0.into(), |sum, coefficient| sum * x + coefficient)
    }

    /// The polynomial in `x+offset`.
    pub fn shifted(&self, offset: &F) -> Self {
        let step = Self::from_iter([offset.clone(), 1.into()]);
        self.0
            .iter()
            .rev()
            .fold(Self(Vec::new()), |sum, coefficient| {
                sum.times(&step).plus(&Self::constant(coefficient.clone()))
            })
    }
}

impl Dense<Rational> {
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
