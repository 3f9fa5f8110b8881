//! Truncated Laurent series. Powers and functions use the recurrences in Knuth, volume 2, section 4.7.

use super::{Failure, Result};
use crate::expr::Expr;
use crate::halt;
use crate::symbolic::zero;
use crate::tidy::{self, numeric, scalar};

/// `terms[k]` is the coefficient of the power `first + k`; nothing is known of later powers.
/// The first term, if there is one, is not zero.
#[derive(Clone)]
pub(super) struct Series {
    first: i64,
    terms: Vec<Expr>,
}

/// A sum of products, multiplied out so that like terms meet.
fn dot(pairs: impl Iterator<Item = (Expr, Expr)>) -> Expr {
    let (mut number, mut products) = (Expr::ZERO, Vec::new());
    for (a, b) in pairs
        .inspect(|_| halt::poll())
        .filter(|(a, b)| !a.is_zero() && !b.is_zero())
    {
        if scalar::is_scalar(&a) && scalar::is_scalar(&b) {
            number = number + a * b;
        } else {
            let others = tidy::terms(&b);
            products.extend(
                tidy::terms(&a)
                    .iter()
                    .flat_map(|term| others.iter().map(move |other| term * other)),
            );
        }
    }
    if products.is_empty() {
        number
    } else {
        products.into_iter().chain([number]).sum()
    }
}

fn product(a: Expr, b: Expr) -> Expr {
    dot([(a, b)].into_iter())
}

impl Series {
    fn new(first: i64, mut terms: Vec<Expr>) -> Self {
        let zeros = terms
            .iter()
            .take_while(|term| zero::is_zero(term) == Some(true))
            .count();
        terms.drain(..zeros);
        Self {
            first: first + zeros as i64,
            terms,
        }
    }

    fn padded(mut terms: Vec<Expr>, length: usize) -> Self {
        terms.resize(length, Expr::ZERO);
        Self::new(0, terms)
    }

    pub fn constant(value: Expr, length: usize) -> Self {
        Self::padded(vec![value], length)
    }

    pub fn variable(centre: Expr, length: usize) -> Self {
        Self::padded(vec![centre, Expr::ONE], length + 1)
    }

    pub fn known_below(&self) -> i64 {
        self.first + self.terms.len() as i64
    }

    fn at(&self, power: i64) -> Expr {
        usize::try_from(power - self.first)
            .ok()
            .and_then(|index| self.terms.get(index).cloned())
            .unwrap_or(Expr::ZERO)
    }

    /// Those of the powers from 0 to `order`, unless there is a pole.
    pub fn coefficients(&self, order: usize) -> Option<Vec<Expr>> {
        (self.first >= 0).then(|| (0..=order as i64).map(|power| self.at(power)).collect())
    }

    pub fn leading(&self) -> Result<(i64, &Expr)> {
        self.terms
            .first()
            .map(|term| (self.first, term))
            .ok_or(Failure::TooFewTerms)
    }

    /// The value at the centre.
    pub fn value(&self) -> Result<Expr> {
        match (self.first, self.terms.is_empty()) {
            (..=0, true) => Err(Failure::TooFewTerms),
            (..0, false) => Err(Failure::NotAnalytic),
            _ => Ok(self.at(0)),
        }
    }

    pub fn scaled(&self, factor: &Expr) -> Self {
        Self::new(
            self.first,
            self.terms
                .iter()
                .map(|term| product(factor.clone(), term.clone()))
                .collect(),
        )
    }

    pub fn plus(&self, other: &Self) -> Self {
        let end = self.known_below().min(other.known_below());
        let first = self.first.min(other.first).min(end);
        Self::new(
            first,
            (first..end)
                .map(|power| self.at(power) + other.at(power))
                .collect(),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        let term =
            |n: usize| dot((0..=n).map(|k| (self.terms[k].clone(), other.terms[n - k].clone())));
        Self {
            first: self.first + other.first,
            terms: (0..self.terms.len().min(other.terms.len()))
                .map(term)
                .collect(),
        }
    }

    pub fn over(&self, divisor: &Self) -> Result<Self> {
        let inverse = Expr::ONE / divisor.leading()?.1;
        let mut terms: Vec<Expr> = Vec::new();
        for n in 0..self.terms.len().min(divisor.terms.len()) {
            let known = dot((0..n).map(|k| (terms[k].clone(), divisor.terms[n - k].clone())));
            terms.push(product(&self.terms[n] - known, inverse.clone()));
        }
        Ok(Self {
            first: self.first - divisor.first,
            terms,
        })
    }

    pub fn power(&self, exponent: &Expr) -> Result<Self> {
        let (power, leading) = self.leading()?;
        let first = (exponent * power)
            .small()
            .filter(|first| first.abs() < 1 << 40)
            .ok_or(Failure::NotAnalytic)?;
        // Sqrt(x^2) has a corner at 0, but Sqrt(x^4) has none.
        let is_smooth =
            power == 0 || (power % 2 == 0 && first % 2 == 0 && numeric::sign(leading) == Some(1));
        if !exponent.is_integer() && !is_smooth {
            return Err(Failure::NotAnalytic);
        }
        let mut terms = vec![leading.pow(exponent.clone())];
        for n in 1..self.terms.len() {
            let weight =
                |k: usize| product(exponent * k as i64 - (n - k) as i64, self.terms[k].clone());
            let sum = dot((1..=n)
                .filter(|&k| !self.terms[k].is_zero())
                .map(|k| (weight(k), terms[n - k].clone())));
            terms.push(product(sum, Expr::ONE / (leading * n as i64)));
        }
        Ok(Self { first, terms })
    }

    pub fn slope(&self) -> Self {
        Self::new(
            self.first - 1,
            (self.first..)
                .zip(&self.terms)
                .map(|(power, term)| product(power.into(), term.clone()))
                .collect(),
        )
    }

    pub fn integral(&self, start: Expr) -> Result<Self> {
        if self.first < 0 {
            return Err(if self.terms.is_empty() {
                Failure::TooFewTerms
            } else {
                Failure::NotAnalytic
            });
        }
        let later = (0..self.known_below())
            .map(|power| product(self.at(power), Expr::fraction(1, power + 1)));
        Ok(Self::new(0, [start].into_iter().chain(later).collect()))
    }

    /// The next term of the integral of `other` times this series' slope, whose terms so far are `slope`.
    fn next_term(slope: &Self, other: &[Expr], sign: i64) -> Expr {
        let n = other.len() as i64;
        product(
            dot((0..n).map(|k| (slope.at(k), other[(n - 1 - k) as usize].clone()))),
            Expr::fraction(sign, n),
        )
    }

    /// The exponential, given its value at the centre.
    pub fn exp(&self, start: Expr) -> Result<Self> {
        self.value()?;
        let (slope, mut terms) = (self.slope(), vec![start]);
        for _ in 1..self.known_below() {
            terms.push(Self::next_term(&slope, &terms, 1));
        }
        Ok(Self::new(0, terms))
    }

    /// Sine and cosine for `sign` -1, their hyperbolic twins for 1, given their values at the centre.
    pub fn sine_and_cosine(&self, sine: Expr, cosine: Expr, sign: i64) -> Result<(Self, Self)> {
        self.value()?;
        let (slope, mut sine, mut cosine) = (self.slope(), vec![sine], vec![cosine]);
        for _ in 1..self.known_below() {
            let next = Self::next_term(&slope, &cosine, 1);
            cosine.push(Self::next_term(&slope, &sine, sign));
            sine.push(next);
        }
        Ok((Self::new(0, sine), Self::new(0, cosine)))
    }
}
