//! Products of terms.

use std::ops::{Div, Mul};

use super::{Constant, Factor, Kind, Summand, Term};
use crate::halt::{self, effort};
use crate::number::Rational;
use crate::symbolic::functions::EXP;

struct ProductBuilder {
    coefficient: Rational,
    factors: Vec<Factor>,
}

impl ProductBuilder {
    fn new() -> Self {
        Self {
            coefficient: Rational::ONE,
            factors: Vec::new(),
        }
    }

    fn include(&mut self, term: &Term) {
        match term.kind() {
            Kind::Number(number) => self.coefficient = &self.coefficient * number,
            Kind::Product(coefficient, factors) => {
                self.coefficient = &self.coefficient * coefficient;
                self.factors.extend_from_slice(factors);
            }
            _ => self.factors.push(Factor {
                base: term.clone(),
                exponent: Term::one(),
            }),
        }
    }

    fn join_exponentials(&mut self) {
        let is_exponential =
            |factor: &Factor| factor.exponent.is_one() && factor.base.is_call_of(&EXP);
        if self
            .factors
            .iter()
            .filter(|factor| is_exponential(factor))
            .count()
            < 2
        {
            return;
        }
        let exponentials = self.factors.extract_if(.., |factor| is_exponential(factor));
        let exponent: Term = exponentials
            .filter_map(|factor| factor.base.argument_of(&EXP).cloned())
            .sum();
        self.include(&exponent.then(&EXP));
    }

    /// Adds the exponents of equal bases. Gives the powers that are no longer single factors, such as `Sqrt(2)^2`.
    fn join_powers(&mut self) -> Vec<Term> {
        halt::sort_by(&mut self.factors, |a, b| a.base.cmp(&b.base));
        let mut changed = Vec::new();
        if self
            .factors
            .windows(2)
            .all(|pair| pair[0].base != pair[1].base)
        {
            return changed;
        }
        for group in std::mem::take(&mut self.factors).chunk_by(|a, b| a.base == b.base) {
            if let [only] = group {
                self.factors.push(only.clone());
            } else {
                let exponent: Term = group.iter().map(|factor| factor.exponent.clone()).sum();
                // Of `0^a` and `0^(-a)`, one has no value.
                changed.push(if group[0].base.is_zero() && exponent.is_zero() {
                    Term::undefined()
                } else {
                    group[0].base.pow(exponent)
                });
            }
        }
        changed
    }

    fn finish(mut self) -> Term {
        effort::spend(self.factors.len());
        loop {
            if self.factors.iter().any(|factor| factor.base.is_undefined()) {
                return Term::undefined();
            }
            self.join_exponentials();
            let changed = self.join_powers();
            if changed.is_empty() {
                break;
            }
            changed.iter().for_each(|power| self.include(power));
        }
        if self
            .factors
            .iter()
            .any(|factor| factor.base.is(Constant::Infinity))
        {
            self.factors
                .retain(|factor| !factor.to_term().is_plainly_positive());
        }
        Term::from_factors(Rational::ONE, self.factors).scaled(&self.coefficient)
    }
}

impl Factor {
    pub fn to_term(&self) -> Term {
        Term::from_factors(Rational::ONE, vec![self.clone()])
    }

    /// Whether it is written below the line.
    pub fn is_below(&self) -> bool {
        self.exponent
            .number()
            .is_some_and(|exponent| exponent.sign() < 0)
    }

    pub fn has(&self, part: &Term) -> bool {
        self.base.has(part) || self.exponent.has(part)
    }
}

impl Term {
    /// The factors must be a part of those of a product, in their order. A lone sum needs the coefficient 1.
    pub(super) fn from_factors(coefficient: Rational, mut factors: Vec<Factor>) -> Self {
        match &factors[..] {
            [] => coefficient.into(),
            [only] if only.exponent.is_one() && coefficient == Rational::ONE => {
                factors.remove(0).base
            }
            _ => Self::new(Kind::Product(coefficient, factors)),
        }
    }

    /// The multiple. A number goes into the terms of a sum.
    pub fn scaled(&self, multiple: &Rational) -> Self {
        if *multiple == Rational::ONE || self.is_undefined() {
            return self.clone();
        }
        if multiple.is_zero() {
            return if self.is_finite() {
                Self::zero()
            } else {
                Self::undefined()
            };
        }
        match self.kind() {
            Kind::Number(number) => (number * multiple).into(),
            Kind::Sum(constant, summands) => {
                let scaled = |summand: &Summand| Summand {
                    term: summand.term.clone(),
                    coefficient: &summand.coefficient * multiple,
                };
                Self::new(Kind::Sum(
                    constant * multiple,
                    summands.iter().map(scaled).collect(),
                ))
            }
            _ => {
                let (factors, mut coefficient) = (self.factors(), self.coefficient() * multiple);
                if factors
                    .iter()
                    .any(|factor| factor.base.is(Constant::Infinity))
                {
                    coefficient = coefficient.sign().into();
                }
                Self::from_factors(coefficient, factors)
            }
        }
    }

    /// The rational coefficient and the rest.
    pub fn split_coefficient(&self) -> (Rational, Self) {
        match self.kind() {
            Kind::Number(number) => (number.clone(), Self::one()),
            Kind::Product(coefficient, factors) if *coefficient != Rational::ONE => (
                coefficient.clone(),
                Self::from_factors(Rational::ONE, factors.clone()),
            ),
            _ => (Rational::ONE, self.clone()),
        }
    }

    /// The factors other than the coefficient. What is no product or number is its own only factor.
    pub fn factors(&self) -> Vec<Factor> {
        match self.kind() {
            Kind::Number(_) => Vec::new(),
            Kind::Product(_, factors) => factors.clone(),
            _ => vec![Factor {
                base: self.clone(),
                exponent: Self::one(),
            }],
        }
    }

    /// The product of the factors that pass the test, and that of the others with the coefficient.
    pub fn partition_factors(&self, test: impl Fn(&Factor) -> bool) -> (Self, Self) {
        let (passing, others) = self.factors().into_iter().partition(test);
        let others = Self::from_factors(Rational::ONE, others).scaled(&self.coefficient());
        (Self::from_factors(Rational::ONE, passing), others)
    }

    /// The factors that are free of `x`, and the others.
    pub fn separate(&self, x: &Self) -> (Self, Self) {
        let (varying, constant) = self.partition_factors(|factor| factor.has(x));
        (constant, varying)
    }

    /// The base and the exponent, which is 1 for what is no power.
    pub fn as_power(&self) -> Factor {
        match self.kind() {
            Kind::Product(coefficient, factors)
                if *coefficient == Rational::ONE && factors.len() == 1 =>
            {
                factors[0].clone()
            }
            _ => Factor {
                base: self.clone(),
                exponent: Self::one(),
            },
        }
    }

    /// What is written above the line and what is written below it. The coefficient stays above.
    pub fn as_quotient(&self) -> (Self, Self) {
        let (below, above) = self.partition_factors(Factor::is_below);
        (above, below.recip())
    }

    pub fn recip(&self) -> Self {
        self.pow(-1)
    }
}

impl std::iter::Product for Term {
    fn product<T: Iterator<Item = Self>>(factors: T) -> Self {
        let mut product = ProductBuilder::new();
        factors.for_each(|factor| product.include(&factor));
        product.finish()
    }
}

impl Mul for &Term {
    type Output = Term;

    fn mul(self, other: Self) -> Term {
        match (self.number(), other.number()) {
            (Some(number), _) => other.scaled(number),
            (_, Some(number)) => self.scaled(number),
            _ => {
                let mut product = ProductBuilder::new();
                product.include(self);
                product.include(other);
                product.finish()
            }
        }
    }
}

impl Div for &Term {
    type Output = Term;

    fn div(self, other: Self) -> Term {
        self.mul(&other.recip())
    }
}
