//! Polynomials: one sparse type in many variables over the rationals, and the algorithms on it.

mod dense;
mod factor;
mod fraction;
mod gcd;
pub mod groebner;
mod modular;
mod monomial;
pub mod orthogonal;
pub mod partial;
pub mod roots;
mod zassenhaus;

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use rustc_hash::FxHashMap;

pub use dense::Dense;
pub use factor::Factors;
pub use fraction::Fraction;
pub use monomial::Monomial;
pub use zassenhaus::cyclotomic;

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

pub type Term = (Monomial, Rational);

/// The terms, greatest first. No coefficient is zero.
#[derive(Clone, PartialEq, Default)]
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
        terms.dedup_by(|later, kept| {
            (later.0 == kept.0)
                .then(|| kept.1 = &kept.1 + &later.1)
                .is_some()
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
    fn degrees(&self) -> Monomial {
        let mut degrees = vec![0; self.0.iter().map(|term| term.0.0.len()).max().unwrap_or(0)];
        self.0
            .iter()
            .flat_map(|term| term.0.powers())
            .for_each(|(at, exponent)| degrees[at] = exponent.max(degrees[at]));
        Monomial(degrees)
    }

    pub fn variables(&self) -> Vec<usize> {
        self.degrees().powers().map(|power| power.0).collect()
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        self.times_term(&Monomial::default(), factor)
    }

    fn times_term(&self, monomial: &Monomial, factor: &Rational) -> Self {
        effort::spend(self.cost(factor.bits()));
        Self(
            self.0
                .iter()
                .filter(|_| !factor.is_zero())
                .map(|term| (term.0.times(monomial), &term.1 * factor))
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

    /// The quotient, if nothing remains.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let ((leading, value), others) = divisor.0.split_first()?;
        let inverse = value.recip();
        if others.is_empty() {
            effort::spend(self.0.len());
            return self
                .0
                .iter()
                .map(|term| Some((term.0.over(leading)?, &term.1 * &inverse)))
                .collect::<Option<_>>()
                .map(Self);
        }
        let (Some(last), Some(last_of_divisor)) = (self.0.last(), others.last()) else {
            return Some(Self::default());
        };
        let (least, room) = (
            last.0.over(&last_of_divisor.0)?,
            self.degrees().over(&divisor.degrees())?,
        );
        let (mut rest, mut quotient) = (
            self.0
                .iter()
                .cloned()
                .collect::<std::collections::BTreeMap<_, _>>(),
            Vec::new(),
        );
        while let Some((monomial, value)) = rest.pop_last() {
            if value.is_zero() {
                continue;
            }
            let (monomial, value) = (
                monomial
                    .over(leading)
                    .filter(|next| *next >= least && next.divides(&room))?,
                value * &inverse,
            );
            effort::spend(2 * divisor.cost(value.bits()));
            for term in others {
                let entry = rest
                    .entry(term.0.times(&monomial))
                    .or_insert(Rational::ZERO);
                *entry = &*entry - &term.1 * &value;
            }
            quotient.push((monomial, value));
        }
        Some(Self(quotient))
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

    /// The sum of the products of all pairs of terms, gathered by a key that adds as monomials multiply.
    fn convolve<K: std::hash::Hash + Eq>(
        &self,
        other: &Self,
        key: impl Fn(&Monomial) -> K,
        add: impl Fn(&K, &K) -> K,
    ) -> Self {
        let (keys, mut places, mut terms) = (
            Vec::from_iter(other.0.iter().map(|term| key(&term.0))),
            FxHashMap::default(),
            Vec::new(),
        );
        for (monomial, value) in &self.0 {
            effort::spend(other.cost(value.bits()) / 3 + 1);
            halt::check_items(terms.len());
            let own = key(monomial);
            for (term, key) in other.0.iter().zip(&keys) {
                let at = *places.entry(add(&own, key)).or_insert_with(|| {
                    terms.push((monomial.times(&term.0), Rational::ZERO));
                    terms.len() - 1
                });
                terms[at].1 = &terms[at].1 + value * &term.1;
            }
        }
        terms.into_iter().collect()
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
        match (&self.0[..], &other.0[..]) {
            ([], _) | (_, []) => return Poly::default(),
            ([(monomial, value)], _) => return other.times_term(monomial, value),
            (_, [(monomial, value)]) => return self.times_term(monomial, value),
            _ => {}
        }
        // Kronecker's substitution turns a monomial into one word, where the degrees allow it.
        let radices: Vec<_> = self
            .degrees()
            .times(&other.degrees())
            .0
            .iter()
            .map(|&degree| u64::from(degree) + 1)
            .collect();
        if radices
            .iter()
            .try_fold(1u64, |size, &radix| size.checked_mul(radix))
            .is_none()
        {
            return self.convolve(other, Monomial::clone, Monomial::times);
        }
        let packed = |monomial: &Monomial| {
            radices.iter().enumerate().fold(0, |key, (at, radix)| {
                key * radix + u64::from(monomial.get(at))
            })
        };
        self.convolve(other, packed, |a, b| a + b)
    }
}

owned_operators!(Poly: Add add, Sub sub, Mul mul);
