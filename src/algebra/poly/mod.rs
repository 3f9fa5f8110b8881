//! Polynomials: one sparse type in many variables over the rationals, and the algorithms on it.

pub mod classical;
mod dense;
mod factor;
mod fraction;
mod gcd;
pub mod groebner;
mod interpolate;
mod lift;
mod monomial;
mod multiply;
pub mod orthogonal;
pub mod over_field;
pub mod partial;
mod resultant;
mod rings;
pub mod roots;

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

pub use dense::Dense;
pub use factor::Factors;
pub use fraction::Fraction;
pub use monomial::Monomial;
pub use rings::{Fractions, Polys};

use crate::halt;
use crate::halt::effort;
use crate::number::{Integer, Rational, owned_operators};

/// The greatest degree for which a list of all coefficients is made.
const MAX_DENSE_DEGREE: u32 = 1_000_000;

/// Refuses a degree before a list of all coefficients is made.
pub fn check_degree(degree: usize) {
    if degree > MAX_DENSE_DEGREE as usize {
        halt::too_large(format!("this needs a degree of at most {MAX_DENSE_DEGREE}"));
    }
}

pub fn cyclotomic(n: u32, variable: usize) -> Poly {
    Poly::from_integers(&super::univariate::integer::cyclotomic(n.into()), variable)
}

pub type Term = (Monomial, Rational);

/// The terms, greatest first. No coefficient is zero.
#[derive(Clone, PartialEq, Eq, Hash, Default, Debug)]
pub struct Poly(pub Vec<Term>);

impl From<Rational> for Poly {
    fn from(value: Rational) -> Self {
        Self::term(Monomial::default(), value)
    }
}

impl From<i64> for Poly {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl FromIterator<Term> for Poly {
    fn from_iter<T: IntoIterator<Item = Term>>(terms: T) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        effort::spend(terms.len() + 1);
        halt::sort_by(&mut terms, |a, b| b.0.cmp(&a.0));
        terms.dedup_by(|(later, addend), (kept, sum)| {
            let is_like = later == kept;
            if is_like {
                *sum = &*sum + &*addend;
            }
            is_like
        });
        terms.retain(|term| !term.1.is_zero());
        Self(terms)
    }
}

impl Poly {
    pub fn term(monomial: Monomial, coefficient: Rational) -> Self {
        Self(if coefficient.is_zero() {
            Vec::new()
        } else {
            vec![(monomial, coefficient)]
        })
    }

    pub fn power_of(variable: usize, exponent: u32) -> Self {
        Self::term(Monomial::default().with(variable, exponent), Rational::ONE)
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn constant(&self) -> Option<Rational> {
        match &self.0[..] {
            [] => Some(Rational::ZERO),
            [(monomial, value)] if monomial.0.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|term| term.0.0.is_empty())
    }

    pub fn leading_coefficient(&self) -> Rational {
        self.0.first().map_or(Rational::ZERO, |term| term.1.clone())
    }

    pub fn degree(&self, variable: usize) -> u32 {
        self.0
            .iter()
            .map(|term| term.0.get(variable))
            .max()
            .unwrap_or(0)
    }

    /// The greatest exponent of each variable.
    pub fn degrees(&self) -> Monomial {
        let mut degrees = Monomial::default();
        for (monomial, _) in &self.0 {
            if !monomial.divides(&degrees) {
                degrees = degrees.combine(monomial, u32::max);
            }
        }
        degrees
    }

    pub fn variables(&self) -> Vec<usize> {
        self.degrees().powers().map(|power| power.0).collect()
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        self.times_term(&Monomial::default(), factor)
    }

    pub fn times_term(&self, monomial: &Monomial, factor: &Rational) -> Self {
        effort::spend(self.cost(factor.bits()));
        if factor.is_zero() {
            return Self::default();
        }
        if monomial.0.is_empty() && *factor == Rational::ONE {
            return self.clone();
        }
        Self(
            self.0
                .iter()
                .map(|(own, value)| (own.times(monomial), value * factor))
                .collect(),
        )
    }

    /// The work of multiplying each coefficient by a number of this size.
    fn cost(&self, bits: u64) -> usize {
        let Some((_, sample)) = self.0.get(self.0.len() / 2) else {
            return 1;
        };
        // Fractions need greatest common divisors, which cost far more than products.
        let (own, weight) = (sample.bits(), if sample.is_integer() { 1 } else { 12 });
        1 + self.0.len() * (1 + weight * ((own + bits) / 128 + own * bits / 100_000) as usize)
    }

    /// The number that leaves coprime integers, the first of them positive.
    pub fn content(&self) -> Rational {
        let combine = |(numer, denom): (Integer, Integer), term: &Term| {
            (numer.gcd(term.1.numer()), denom.lcm(term.1.denom()))
        };
        let (numer, denom) = self.0.iter().fold((Integer::ZERO, Integer::ONE), combine);
        Rational::new(numer * self.leading_coefficient().sign(), denom)
    }

    pub fn primitive(&self) -> Self {
        if self.is_zero() {
            self.clone()
        } else {
            self.scaled(&self.content().recip())
        }
    }

    pub fn monic(&self) -> Self {
        if self.is_zero() {
            self.clone()
        } else {
            self.scaled(&self.leading_coefficient().recip())
        }
    }

    pub fn pow(&self, exponent: u32) -> Self {
        match exponent {
            0 => 1.into(),
            1 => self.clone(),
            // With several variables, squaring makes far more products than multiplying by the short base.
            _ if exponent % 2 == 1
                || (self.0.len() > 1 && exponent < 200 && self.variables().len() > 1) =>
            {
                self.pow(exponent - 1) * self
            }
            _ => {
                let half = self.pow(exponent / 2);
                &half * &half
            }
        }
    }

    pub fn coefficient(&self, variable: usize, exponent: u32) -> Self {
        Self(
            self.0
                .iter()
                .filter(|term| term.0.get(variable) == exponent)
                .map(|term| (term.0.with(variable, 0), term.1.clone()))
                .collect(),
        )
    }

    /// The coefficients in one variable, from the constant one up.
    pub fn coefficients(&self, variable: usize) -> Vec<Self> {
        check_degree(self.degree(variable) as usize);
        let mut coefficients = vec![Self::default(); self.degree(variable) as usize + 1];
        effort::spend(coefficients.len() + self.0.len());
        for (monomial, value) in &self.0 {
            coefficients[monomial.get(variable) as usize]
                .0
                .push((monomial.with(variable, 0), value.clone()));
        }
        coefficients
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let derive = |(monomial, value): &Term| {
            let exponent = monomial.get(variable);
            Some((
                monomial.with(variable, exponent.checked_sub(1)?),
                value * i64::from(exponent),
            ))
        };
        Self(self.0.iter().filter_map(derive).collect())
    }

    pub fn substitute(&self, variable: usize, value: &Self) -> Self {
        self.coefficients(variable)
            .iter()
            .rev()
            .fold(Self::default(), |sum, coefficient| {
                sum * value + coefficient
            })
    }

    /// The coefficient of the highest power of one variable.
    pub fn leading_in(&self, variable: usize) -> Self {
        self.coefficient(variable, self.degree(variable))
    }

    /// The coefficients of the primitive part, from the constant one up. It must have no other variable.
    pub fn to_integers(&self, variable: usize) -> Vec<Integer> {
        check_degree(self.degree(variable) as usize);
        let mut coefficients = vec![Integer::ZERO; self.degree(variable) as usize + 1];
        for (monomial, value) in self.primitive().0 {
            coefficients[monomial.get(variable) as usize] = value.numer().clone();
        }
        coefficients
    }

    pub fn from_integers(coefficients: &[Integer], variable: usize) -> Self {
        effort::spend(coefficients.len());
        let terms = coefficients
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, value)| !value.is_zero());
        let term = |(power, value): (usize, &Integer)| {
            (
                Monomial::default().with(variable, power as u32),
                value.clone().into(),
            )
        };
        Self(terms.map(term).collect())
    }

    /// Merges two sorted lists of terms.
    fn plus(&self, other: &Self, is_difference: bool) -> Self {
        effort::spend((self.cost(0) + other.cost(0)) / 2);
        let signed = |value: &Rational| if is_difference { -value } else { value.clone() };
        let (mut left, mut right, mut terms) = (
            &self.0[..],
            &other.0[..],
            Vec::with_capacity(self.0.len() + other.0.len()),
        );
        while let ([a, ..], [b, ..]) = (left, right) {
            let order = a.0.cmp(&b.0);
            terms.extend(match order {
                Ordering::Greater => Some(a.clone()),
                Ordering::Less => Some((b.0.clone(), signed(&b.1))),
                Ordering::Equal => Some(&a.1 + signed(&b.1))
                    .filter(|sum| !sum.is_zero())
                    .map(|sum| (a.0.clone(), sum)),
            });
            (left, right) = (
                &left[usize::from(order.is_ge())..],
                &right[usize::from(order.is_le())..],
            );
        }
        terms.extend(
            left.iter()
                .cloned()
                .chain(right.iter().map(|term| (term.0.clone(), signed(&term.1)))),
        );
        Self(terms)
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: Self) -> Poly {
        self.plus(other, false)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: Self) -> Poly {
        self.plus(other, true)
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.scaled(&Rational::from(-1))
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: Self) -> Poly {
        multiply::product(self, other)
    }
}

owned_operators!(Poly: Add add, Sub sub, Mul mul);
