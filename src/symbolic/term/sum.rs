//! Sums of terms.

use std::ops::{Add, Neg, Sub};

use super::{Constant, Kind, Summand, Term};
use crate::halt::{self, effort};
use crate::number::{Rational, owned_operators, small_operators};

#[derive(Default)]
struct SumBuilder {
    constant: Option<Rational>,
    summands: Vec<Summand>,
}

impl SumBuilder {
    fn add_number(&mut self, number: Rational) {
        self.constant = Some(match self.constant.take() {
            Some(constant) => constant + number,
            None => number,
        });
    }

    fn include(&mut self, term: &Term) {
        match term.kind() {
            Kind::Number(number) => self.add_number(number.clone()),
            Kind::Sum(constant, summands) => {
                self.add_number(constant.clone());
                self.summands.extend_from_slice(summands);
            }
            _ => {
                let (coefficient, term) = term.split_coefficient();
                self.summands.push(Summand { term, coefficient });
            }
        }
    }

    /// The value where a summand is infinite or undefined. `None` if the usual rules apply.
    fn infinite_value(&self) -> Option<Term> {
        let mut direction: Option<&Summand> = None;
        for summand in self
            .summands
            .iter()
            .filter(|summand| !summand.term.is_finite())
        {
            let opposes = |other: &Summand| {
                other.term != summand.term || other.coefficient.sign() != summand.coefficient.sign()
            };
            if summand.term.is_undefined() || direction.is_some_and(opposes) {
                return Some(Term::undefined());
            }
            direction = Some(summand);
        }
        match direction {
            Some(summand) if summand.term.is(Constant::Infinity) => Some(summand.to_term()),
            _ => None,
        }
    }

    fn finish(mut self) -> Term {
        if let Some(value) = self.infinite_value() {
            return value;
        }
        effort::spend(self.summands.len());
        halt::sort_by(&mut self.summands, |a, b| a.term.cmp(&b.term));
        let mut merged: Vec<Summand> = Vec::with_capacity(self.summands.len());
        for summand in self.summands {
            match merged.last_mut() {
                Some(last) if last.term == summand.term => {
                    last.coefficient = &last.coefficient + summand.coefficient
                }
                _ => merged.push(summand),
            }
        }
        merged.retain(|summand| !summand.coefficient.is_zero());
        let constant = self.constant.unwrap_or(Rational::ZERO);
        match &merged[..] {
            [] => constant.into(),
            [only] if constant.is_zero() => only.to_term(),
            _ => Term::new(Kind::Sum(constant, merged)),
        }
    }
}

impl Summand {
    pub fn to_term(&self) -> Term {
        self.term.scaled(&self.coefficient)
    }
}

impl Term {
    /// The terms of a sum, with its constant last. Zero has none, and anything else is its own only term.
    pub fn terms(&self) -> Vec<Self> {
        match self.kind() {
            Kind::Sum(constant, summands) => {
                let mut terms: Vec<_> = summands.iter().map(Summand::to_term).collect();
                if !constant.is_zero() {
                    terms.push(constant.clone().into());
                }
                terms
            }
            _ if self.is_zero() => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    /// The sum of the terms that pass the test, and the sum of the others.
    pub fn partition_terms(&self, test: impl Fn(&Self) -> bool) -> (Self, Self) {
        let (passing, others): (Vec<_>, Vec<_>) = self.terms().into_iter().partition(test);
        (passing.into_iter().sum(), others.into_iter().sum())
    }

    /// The product with each term of this one.
    pub fn distribute(&self, factor: &Self) -> Self {
        self.terms().iter().map(|term| term * factor).sum()
    }
}

impl std::iter::Sum for Term {
    fn sum<T: Iterator<Item = Self>>(terms: T) -> Self {
        let mut sum = SumBuilder::default();
        terms.for_each(|term| sum.include(&term));
        sum.finish()
    }
}

impl Add for &Term {
    type Output = Term;

    fn add(self, other: Self) -> Term {
        match (self.number(), other.number()) {
            (Some(a), Some(b)) => (a + b).into(),
            (Some(a), _) if a.is_zero() => other.clone(),
            (_, Some(b)) if b.is_zero() => self.clone(),
            _ => {
                let mut sum = SumBuilder::default();
                sum.include(self);
                sum.include(other);
                sum.finish()
            }
        }
    }
}

impl Neg for &Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.scaled(&Rational::from(-1))
    }
}

impl Sub for &Term {
    type Output = Term;

    fn sub(self, other: Self) -> Term {
        match (self.number(), other.number()) {
            (Some(a), Some(b)) => (a - b).into(),
            _ => self + -other,
        }
    }
}

owned_operators!(Term: Add add, Sub sub, Mul mul, Div div);
small_operators!(Term: Add add, Sub sub, Mul mul, Div div);
