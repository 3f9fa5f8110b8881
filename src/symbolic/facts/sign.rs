//! The sign of a term: by intervals, by linear relations, and by its factors.

use std::cmp::Ordering;

use super::linear::rational_beyond;
use super::{Facts, constant};
use crate::algebra::poly::Poly;
use crate::algebra::poly::roots::{self, Sturm};
use crate::halt::effort::{self, SECOND};
use crate::number::{Integer, Rational};
use crate::symbolic::functions::{FACTORIAL, GAMMA};
use crate::symbolic::term::{Condition, Kernels, Kind, Relation, Term};

/// Larger sums are not factored for their sign.
const LARGEST_FACTORED_SIZE: usize = 400;

/// The signs that a real term may have.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

impl Signs {
    pub const ANY: Self = Self {
        negative: true,
        zero: true,
        positive: true,
    };

    fn only(sign: i64) -> Self {
        Self {
            negative: sign < 0,
            zero: sign == 0,
            positive: sign > 0,
        }
    }

    pub fn single(self) -> Option<i64> {
        (-1..=1).find(|&sign| self == Self::only(sign))
    }

    fn meet(self, other: Self) -> Self {
        Self {
            negative: self.negative && other.negative,
            zero: self.zero && other.zero,
            positive: self.positive && other.positive,
        }
    }

    fn times(self, other: Self) -> Self {
        Self {
            negative: (self.negative && other.positive) || (self.positive && other.negative),
            zero: self.zero || other.zero,
            positive: (self.positive && other.positive) || (self.negative && other.negative),
        }
    }

    fn pow(self, exponent: &Integer) -> Self {
        let signs = Self {
            zero: self.zero && exponent.sign() > 0,
            ..self
        };
        if exponent.is_even() {
            Self {
                negative: false,
                positive: self.positive || self.negative,
                ..signs
            }
        } else {
            signs
        }
    }
}

impl Facts {
    /// `None` if it may have values that are not real.
    pub fn signs(&self, term: &Term) -> Option<Signs> {
        if term.is_constant()
            && let Some(sign) = constant::sign(term)
        {
            return Some(Signs::only(sign));
        }
        let mut signs = self.range(term)?.signs();
        if signs.single().is_some() || term.is_constant() {
            return Some(signs);
        }
        if self.conditions().iter().any(|known| matches!(known, Condition::Is(other, Relation::NonZero) if (other / term).is_number() || *other == -term)) {
            signs.zero = false;
        }
        let finer = match term.kind() {
            Kind::Product(coefficient, factors) => {
                factors
                    .iter()
                    .fold(Signs::only(coefficient.sign()), |product, factor| {
                        let own = match factor.exponent.integer() {
                            Some(count) => self.signs(&factor.base).map(|signs| signs.pow(count)),
                            None => self.range(&factor.to_term()).map(|range| range.signs()),
                        };
                        product.times(own.unwrap_or(Signs::ANY))
                    })
            }
            Kind::Sum(..) => {
                signs = signs.meet(self.signs_by_relations(term));
                let is_worth_factoring =
                    signs.single().is_none() && term.size() <= LARGEST_FACTORED_SIZE;
                let by_factors = || term.descend(|| self.signs_by_factors(term));
                if is_worth_factoring {
                    effort::bounded(SECOND / 20, by_factors).unwrap_or(Signs::ANY)
                } else {
                    Signs::ANY
                }
            }
            _ if term
                .argument_of(&GAMMA)
                .is_some_and(|z| self.sign(z) == Some(1)) =>
            {
                Signs::only(1)
            }
            _ if term
                .argument_of(&FACTORIAL)
                .is_some_and(|n| self.sign(&(n + 1)) == Some(1)) =>
            {
                Signs::only(1)
            }
            _ => Signs::ANY,
        };
        Some(signs.meet(finer))
    }

    /// The sign that it has for all values.
    pub fn sign(&self, term: &Term) -> Option<i64> {
        self.signs(term)?.single()
    }

    pub fn is_nonnegative(&self, term: &Term) -> bool {
        self.signs(term).is_some_and(|signs| !signs.negative)
    }

    /// The order that two real terms or infinities have for all values.
    pub fn compare(&self, a: &Term, b: &Term) -> Option<Ordering> {
        if a.is_finite() && b.is_finite() {
            Some(self.sign(&(a - b))?.cmp(&0))
        } else {
            constant::compare(a, b).filter(|_| !a.is_undefined() && !b.is_undefined())
        }
    }

    fn signs_by_factors(&self, term: &Term) -> Option<Signs> {
        if term.children().iter().all(Term::is_variable) {
            return None;
        }
        let (kernels, fraction) = Kernels::of(&[], term)?;
        if fraction.is_zero() {
            return Some(Signs::only(0));
        }
        let mut signs = Signs::only(1);
        for (poly, side) in [(&fraction.numer, 1), (&fraction.denom, -1)] {
            let factors = poly.factors();
            signs = signs.times(Signs::only(factors.content.sign()));
            for (factor, count) in &factors.powers {
                signs = signs.times(
                    self.signs_of_irreducible(factor, &kernels)?
                        .pow(&(side * i64::from(*count)).into()),
                );
            }
        }
        Some(signs)
    }

    fn signs_of_irreducible(&self, poly: &Poly, kernels: &Kernels) -> Option<Signs> {
        let term = kernels.write_poly(poly);
        let mut signs = self.range(&term)?.signs();
        if signs.single().is_none() {
            signs = signs.meet(self.signs_by_relations(&term));
        }
        for variable in poly.variables() {
            if signs.single().is_some() {
                break;
            }
            let finer = self
                .signs_by_roots(poly, variable, kernels)
                .or_else(|| self.signs_by_squares(poly, variable, kernels));
            signs = signs.meet(finer.unwrap_or(Signs::ANY));
        }
        Some(signs)
    }

    /// An irreducible polynomial in one kernel keeps its sign where it has no root.
    fn signs_by_roots(&self, poly: &Poly, variable: usize, kernels: &Kernels) -> Option<Signs> {
        let dense = poly
            .univariate(variable)
            .filter(|dense| dense.degree() > 1)?;
        let (range, reach) = (
            self.range(&kernels.terms()[variable])?,
            roots::bound(&dense),
        );
        let end = |value: &Term, side: i64| {
            if value.is_finite() {
                rational_beyond(value, side)
            } else {
                None
            }
        };
        let (low, high) = (end(&range.low.value, -1), end(&range.high.value, 1));
        let inside = low.clone().or(high.clone()).unwrap_or(Rational::ZERO);
        let (low, high) = (
            low.unwrap_or(-(&reach + inside.abs())),
            high.unwrap_or(&reach + inside.abs()),
        );
        (Sturm::new(&dense).count_between(&low, &high) == 0)
            .then(|| Signs::only(dense.at(&inside).sign()))
    }

    /// A quadratic without two real roots has the sign of its leading coefficient. And `a+b*r` has that of
    /// the larger of its terms, which their squares tell if `r` is a square root.
    fn signs_by_squares(&self, poly: &Poly, variable: usize, kernels: &Kernels) -> Option<Signs> {
        let kernel = &kernels.terms()[variable];
        let coefficients: Vec<_> = poly
            .coefficients(variable)
            .iter()
            .map(|part| kernels.write_poly(part))
            .collect();
        if !self.is_surely_real(kernel)
            || !coefficients.iter().all(|value| self.is_surely_real(value))
        {
            return None;
        }
        let (leading, excess) = match (&coefficients[..], kernels.radicand(variable)) {
            ([c, b, a], None) => (a.clone(), a * c * 4 - b.square()),
            ([a, b], Some((2, _))) => {
                let excess = (b.square() * kernel.square() - a.square()).expand();
                if self.sign(&excess) == Some(-1) {
                    (a.clone(), -excess)
                } else {
                    (b.clone(), excess)
                }
            }
            _ => return None,
        };
        let excess = self
            .signs(&excess.expand())
            .filter(|signs| !signs.negative)?;
        Some(Signs {
            zero: excess.zero,
            ..Signs::only(self.sign(&leading).filter(|sign| *sign != 0)?)
        })
    }
}
