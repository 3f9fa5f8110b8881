//! Differential fields, and Risch's algorithm for integrating in them.
//!
//! The methods follow Bronstein, "Symbolic Integration I" (2005), chapters 2 and 5 to 7.

mod equation;
mod integral;
pub mod radical;
mod residues;

pub use residues::Logarithm;

use std::collections::BTreeMap;

use super::matrix::{Factored, Matrix};
use super::poly::{Dense, Fraction, Fractions, Poly};

/// What a variable of a tower stands for.
#[derive(Clone, Debug)]
pub enum Growth {
    /// A function with this derivative, such as a logarithm.
    Primitive(Fraction),
    /// A function with this logarithmic derivative.
    Exponential(Fraction),
}

#[derive(Clone, Debug)]
pub struct Level {
    pub variable: usize,
    /// In the variables of the lower levels.
    pub growth: Growth,
}

impl Level {
    /// The variable 0, with respect to which all derivatives are taken.
    pub fn first() -> Self {
        Self {
            variable: 0,
            growth: Growth::Primitive(1.into()),
        }
    }

    fn slope(&self) -> Fraction {
        match &self.growth {
            Growth::Primitive(slope) => slope.clone(),
            Growth::Exponential(rate) => rate * self.power(1),
        }
    }

    fn rate(&self) -> Option<&Fraction> {
        match &self.growth {
            Growth::Primitive(_) => None,
            Growth::Exponential(rate) => Some(rate),
        }
    }

    fn power(&self, exponent: i64) -> Fraction {
        Fraction::from(Poly::power_of(self.variable, 1))
            .pow(exponent)
            .expect("a variable is not zero")
    }

    /// The irreducible factors in this variable that do not divide their own derivatives, with their exponents.
    fn normal_factors(&self, poly: &Poly) -> Vec<(Poly, u32)> {
        let is_special = |base: &Poly| self.rate().is_some() && base.terms().len() == 1;
        let mut powers = poly.factors().powers;
        powers.retain(|(base, _)| base.degree(self.variable) > 0 && !is_special(base));
        powers
    }

    /// A fraction modulo a polynomial that is prime to its denominator.
    fn modulo(&self, value: &Fraction, base: &Poly) -> Option<Dense<Fraction>> {
        let [numer, denom, modulus] =
            [&value.numer, &value.denom, base].map(|poly| poly.dense(self.variable));
        numer.over_modulo(&denom, &modulus)
    }
}

/// Rational functions in the variables of its levels, the lowest first. Every other variable is a constant.
#[derive(Clone, Copy)]
pub struct Tower<'a>(pub &'a [Level]);

impl<'a> Tower<'a> {
    /// The highest level, and the field below it.
    fn split(self) -> Option<(&'a Level, Self)> {
        let (top, lower) = self.0.split_last()?;
        Some((top, Self(lower)))
    }

    pub fn derivative(self, value: &Fraction) -> Fraction {
        let present = self.0.iter().filter(|level| value.has(level.variable));
        present.fold(0.into(), |sum: Fraction, level| {
            sum + value.derivative(level.variable) * level.slope()
        })
    }

    pub fn is_constant(self, value: &Fraction) -> bool {
        !self.0.iter().any(|level| value.has(level.variable))
    }

    /// A basis of the constant weights with which the values add up to zero.
    fn relations(self, values: &[Fraction]) -> Vec<Vec<Fraction>> {
        let below = common_denominator(values);
        let mut rows = BTreeMap::new();
        for (column, value) in values.iter().enumerate() {
            for (monomial, number) in (value * &below).numer.terms() {
                let varying = self.0.iter().map(|level| level.variable);
                let shape: Vec<_> = varying.clone().map(|at| monomial.get(at)).collect();
                let constant = varying.fold(monomial.clone(), |rest, at| rest.with(at, 0));
                let row = rows
                    .entry(shape)
                    .or_insert_with(|| vec![Fraction::from(0); values.len()]);
                row[column] = &row[column] + Fraction::from(Poly::term(constant, number.clone()));
            }
        }
        if rows.is_empty() {
            return Matrix::identity_in(&Fractions, values.len()).0;
        }
        Factored::new(&Fractions, &Matrix(rows.into_values().collect())).null_space()
    }
}

fn common_denominator<'f>(values: impl IntoIterator<Item = &'f Fraction>) -> Fraction {
    Fraction::common_denominator(values).into()
}

#[cfg(test)]
pub(super) mod samples {
    use super::*;

    pub fn variable(at: usize) -> Fraction {
        Poly::power_of(at, 1).into()
    }

    /// `x`, `Ln(x)`, `Exp(x^2)` and `Exp(x*Exp(x^2))`.
    pub fn levels() -> Vec<Level> {
        let (x, gaussian) = (variable(0), variable(2));
        let growths = [
            Growth::Primitive(1.into()),
            Growth::Primitive(Fraction::from(1) / &x),
            Growth::Exponential(&x * 2),
            Growth::Exponential((&x * &x * 2 + 1) * gaussian),
        ];
        (0..)
            .zip(growths)
            .map(|(variable, growth)| Level { variable, growth })
            .collect()
    }

    /// A quotient of short sums in so many variables.
    pub fn fraction(random: &mut crate::algebra::random::Generator, count: usize) -> Fraction {
        let mut sum = |terms: usize| {
            let mut sum = Fraction::from(1);
            for _ in 0..terms {
                let [first, second] = [(); 2].map(|()| random.below(count as u64 + 1) as usize);
                let factor = |at: usize| if at < count { variable(at) } else { 1.into() };
                sum = sum + factor(first) * factor(second) * (random.below(4) as i64 + 1);
            }
            sum
        };
        sum(2) / sum(1)
    }
}
