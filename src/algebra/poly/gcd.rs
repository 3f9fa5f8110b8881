//! Greatest common divisors: a modular proof of coprimality, then the heuristic of Char, Geddes and Gonnet,
//! and a primitive remainder sequence where that fails.

use super::modular::{Prime, trimmed};
use super::{Monomial, Poly};
use crate::algebra::integers::power_modulo_word;
use crate::algebra::matrix::Matrix;
use crate::halt::effort;
use crate::number::{Integer, Rational};

const TEST_PRIME: Prime = Prime(2_147_483_647);
const LARGEST_EVALUATION_BITS: u64 = 1 << 19;

impl Poly {
    /// The primitive greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).primitive();
        }
        if self.is_constant() || other.is_constant() {
            return 1.into();
        }
        let ((own, a), (others, b)) = (self.without_monomial(), other.without_monomial());
        primitive_gcd(&a.primitive(), &b.primitive())
            .times_term(&own.combine(&others, u32::min), &Rational::ONE)
    }

    /// The greatest common divisor, and each polynomial divided by it.
    pub fn cofactors(&self, other: &Self) -> (Self, Self, Self) {
        let gcd = self.gcd(other);
        let part = |whole: &Self| {
            (!gcd.is_constant())
                .then(|| whole.divide(&gcd))
                .flatten()
                .unwrap_or_else(|| whole.clone())
        };
        let (own, others) = (part(self), part(other));
        (gcd, own, others)
    }

    /// The greatest monomial that divides it, and the rest.
    pub(super) fn without_monomial(&self) -> (Monomial, Self) {
        let common = self
            .0
            .iter()
            .map(|term| term.0.clone())
            .reduce(|a, b| a.combine(&b, u32::min))
            .unwrap_or_default();
        let rest = self
            .0
            .iter()
            .map(|term| (term.0.combine(&common, |a, b| a - b), term.1.clone()))
            .collect();
        (common, Self(rest))
    }

    /// The greatest common divisor of the coefficients in one variable, and the primitive rest.
    pub fn split_content(&self, variable: usize) -> (Self, Self) {
        let mut coefficients = self.coefficients(variable);
        coefficients.sort_by_key(|coefficient| coefficient.0.len());
        let content = coefficients
            .iter()
            .fold(Self::default(), |gcd, coefficient| gcd.gcd(coefficient));
        let rest = self.divide(&content).unwrap_or_default().primitive();
        (content, rest)
    }

    /// The determinant of Sylvester's matrix.
    pub fn resultant(&self, other: &Self, variable: usize) -> Self {
        Matrix::sylvester(
            &self.coefficients(variable),
            &other.coefficients(variable),
            Self::default(),
        )
        .determinant()
    }

    /// With fixed values for the other variables. `None` if the degree drops.
    fn image(&self, variable: usize) -> Option<Vec<u64>> {
        let (Prime(p), degree) = (
            TEST_PRIME,
            self.degree(variable).min(super::MAX_DENSE_DEGREE) as usize,
        );
        effort::spend(self.0.len() + degree);
        let mut image = vec![0; degree + 1];
        for (monomial, value) in &self.0 {
            let others = monomial.powers().filter(|power| power.0 != variable);
            let powers = others.map(|(at, exponent)| {
                power_modulo_word((at as u64 + 7).pow(3) * 1_000_003 % p, exponent.into(), p)
            });
            let slot = image.get_mut(monomial.get(variable) as usize)?;
            *slot = (*slot
                + powers.fold(TEST_PRIME.residue(value.numer()), |product, power| {
                    product * power % p
                }))
                % p;
        }
        Some(trimmed(image)).filter(|image| image.len() > degree)
    }

    fn height(&self) -> Integer {
        self.0
            .iter()
            .map(|term| term.1.numer().abs())
            .max()
            .unwrap_or(Integer::ZERO)
    }
}

fn primitive_gcd(a: &Poly, b: &Poly) -> Poly {
    if a == b {
        return a.clone();
    }
    let (own, others) = (a.variables(), b.variables());
    let lacks = |&variable: &usize| {
        a.image(variable)
            .zip(b.image(variable))
            .is_some_and(|(a, b)| TEST_PRIME.gcd(&a, &b).len() == 1)
    };
    let Some(&variable) = own
        .iter()
        .filter(|variable| others.contains(variable))
        .find(|variable| !lacks(variable))
    else {
        return 1.into();
    };
    if let Some(&alone) = own
        .iter()
        .chain(&others)
        .find(|variable| !own.contains(variable) || !others.contains(variable))
    {
        let (has, lacks) = if own.contains(&alone) { (a, b) } else { (b, a) };
        return has
            .coefficients(alone)
            .iter()
            .fold(lacks.clone(), |gcd, coefficient| gcd.gcd(coefficient));
    }
    let (short, long) = if a.0.len() <= b.0.len() {
        (a, b)
    } else {
        (b, a)
    };
    if long.divide(short).is_some() {
        return short.clone();
    }
    heuristic(a, b).map_or_else(|| by_remainders(a, b, variable), |gcd| gcd.primitive())
}

/// Evaluates at a large integer, and reads the divisor from the digits. The result includes the integer content.
fn heuristic(a: &Poly, b: &Poly) -> Option<Poly> {
    let content = Rational::from(a.content().numer().gcd(b.content().numer()));
    if a.is_constant() || b.is_constant() {
        return (!a.is_zero() && !b.is_zero()).then(|| content.into());
    }
    let (a, b) = (a.primitive(), b.primitive());
    let variable = a.variables()[0].min(b.variables()[0]);
    let mut point = a.height().min(b.height()) * 2 + 29;
    for _ in 0..4 {
        if point.bits() * u64::from(a.degree(variable).max(b.degree(variable)))
            > LARGEST_EVALUATION_BITS
        {
            break;
        }
        let value = Poly::from(Rational::from(point.clone()));
        let mut terms = Vec::new();
        for (monomial, number) in heuristic(
            &a.substitute(variable, &value),
            &b.substitute(variable, &value),
        )?
        .0
        {
            let (mut rest, half) = (number.numer().clone(), &point / 2);
            for power in 0.. {
                if rest.is_zero() {
                    break;
                }
                let digit = (&rest + &half).modulo(&point) - &half;
                rest = (rest - &digit) / &point;
                terms.push((monomial.with(variable, power), digit.into()));
            }
        }
        let candidate = Poly::from_iter(terms).primitive();
        if a.divide(&candidate).is_some() && b.divide(&candidate).is_some() {
            return Some(candidate.scaled(&content));
        }
        point = &point * point.root(4) * 73_794 / 27_011;
    }
    None
}

fn by_remainders(a: &Poly, b: &Poly, variable: usize) -> Poly {
    let ((own, mut a), (others, mut b)) = (a.split_content(variable), b.split_content(variable));
    while !b.is_zero() {
        let degree = b.degree(variable);
        while !a.is_zero() && a.degree(variable) >= degree {
            let top = a.degree(variable);
            a = &a * b.coefficient(variable, degree)
                - &b * a.coefficient(variable, top) * Poly::power_of(variable, top - degree);
        }
        (a, b) = (b, a.split_content(variable).1);
    }
    a * own.gcd(&others)
}

#[test]
fn the_remainder_sequence_agrees_with_the_heuristic() {
    let [x, y] = [0, 1].map(|variable| Poly::power_of(variable, 1));
    let common = &x * &y * Poly::from(3) + x.pow(2) - Poly::from(7);
    let (a, b) = (&common * (&x + &y).pow(2), &common * (x.pow(3) - &y));
    assert!(by_remainders(&a, &b, 0) == common && heuristic(&a, &b) == Some(common));
}
