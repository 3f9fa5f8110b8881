//! Arithmetic on truncated series in a small positive quantity `w`, with any real exponents.
//!
//! Powers and exponentials use the recurrences in Knuth, volume 2, section 4.7, with `w*d/dw` as the derivation.

use std::cmp::Ordering;

use super::{Expansion, Failure, Result};
use crate::algebra::ring::Rationals;
use crate::algebra::univariate::Polynomials;
use crate::halt::effort;
use crate::number::Rational;
use crate::symbolic::term::Term;

const POLYS: Polynomials<Rationals> = Polynomials(Rationals);
const FEWEST_DENSE_TERMS: usize = 16;

#[derive(Clone, Debug)]
pub struct Monomial {
    pub coefficient: Term,
    pub exponent: Term,
}

#[derive(Clone, Debug)]
pub struct Series {
    /// With the exponents rising. A coefficient may be a hidden zero.
    pub terms: Vec<Monomial>,
    /// The exponent from which terms are unknown. It is `Infinity` if nothing is left out.
    pub order: Term,
    /// Whether what it stands for is known to be real, the unknown terms included.
    pub is_real: bool,
}

impl Series {
    pub fn monomial(coefficient: Term, exponent: Term, is_real: bool) -> Self {
        let terms = if coefficient.is_zero() {
            Vec::new()
        } else {
            vec![Monomial {
                coefficient,
                exponent,
            }]
        };
        Self {
            terms,
            order: Term::infinity(),
            is_real,
        }
    }

    pub fn constant(value: Term, is_real: bool) -> Self {
        Self::monomial(value, Term::zero(), is_real)
    }

    pub fn least_exponent(&self) -> &Term {
        self.terms
            .first()
            .map_or(&self.order, |term| &term.exponent)
    }

    pub fn is_exact(&self) -> bool {
        !self.order.is_finite()
    }

    /// The product with `factor*w^shift`.
    pub fn shifted(&self, factor: &Term, shift: &Term) -> Self {
        let moved = |term: &Monomial| Monomial {
            coefficient: term.coefficient.times_out(factor),
            exponent: &term.exponent + shift,
        };
        let terms = self
            .terms
            .iter()
            .map(moved)
            .filter(|term| !term.coefficient.is_zero())
            .collect();
        Self {
            terms,
            order: &self.order + shift,
            is_real: self.is_real,
        }
    }

    /// Each term times its exponent to this power: `w*d/dw` for 1, and its inverse for -1.
    pub fn weighted(&self, power: i64) -> Self {
        let weighted = |term: &Monomial| Monomial {
            coefficient: term.coefficient.times_out(&term.exponent.pow(power)),
            ..term.clone()
        };
        Self {
            terms: self.terms.iter().map(weighted).collect(),
            ..self.clone()
        }
    }

    pub(super) fn is_long(&self) -> bool {
        self.terms.len() > FEWEST_DENSE_TERMS
    }

    /// The coefficients below a power, if it is a long power series with rational ones, most of them present.
    /// Those have fast methods.
    fn dense(&self, end: i64) -> Option<Vec<Rational>> {
        let last = self
            .terms
            .get(FEWEST_DENSE_TERMS..)?
            .last()?
            .exponent
            .small()?;
        if last > 4 * self.terms.len() as i64 || end <= 0 {
            return None;
        }
        let mut dense = vec![Rational::ZERO; usize::try_from(last).ok()? + 1];
        for term in &self.terms {
            dense[usize::try_from(term.exponent.small()?).ok()?] =
                term.coefficient.number()?.clone();
        }
        dense.truncate(end as usize);
        Some(dense)
    }

    /// Of a series that [`Self::dense`] accepts.
    fn last_exponent(&self) -> i64 {
        self.terms
            .last()
            .and_then(|term| term.exponent.small())
            .unwrap_or(0)
    }

    pub fn with_realness(self, is_real: bool) -> Self {
        Self { is_real, ..self }
    }
}

/// How much of each series is kept.
#[derive(Clone)]
pub struct Precision {
    /// Terms whose exponent is this far above the first are dropped.
    pub reach: Option<Rational>,
    pub most_terms: usize,
}

/// One exponent of a function of a small series, with each way to reach it from an earlier one.
struct Step {
    exponent: Term,
    sources: Vec<Source>,
}

struct Source {
    /// A position among the terms of the small series.
    term: usize,
    /// A position among the steps.
    earlier: usize,
}

/// A sum of products, multiplied out so that like terms meet.
fn dot(pairs: impl Iterator<Item = (Term, Term)>) -> Term {
    let (mut number, mut products) = (Rational::ZERO, Vec::new());
    for (a, b) in pairs {
        effort::spend(1);
        match (a.number(), b.number()) {
            _ if a.is_zero() || b.is_zero() => {}
            (Some(a), Some(b)) => number = number + a * b,
            _ => products.push(a.times_out(&b)),
        }
    }
    if products.is_empty() {
        number.into()
    } else {
        products.into_iter().chain([number.into()]).sum()
    }
}

/// A coefficient divided by an exponent that is not zero.
fn over(coefficient: Term, exponent: &Term) -> Term {
    match exponent.number() {
        Some(number) => coefficient.scaled(&number.recip()),
        None => coefficient.times_out(&exponent.recip()),
    }
}

impl Expansion<'_> {
    pub(super) fn compare(&self, a: &Term, b: &Term) -> Result<Ordering> {
        self.cx.compare(a, b).ok_or(Failure::GaveUp)
    }

    fn least(&self, a: Term, b: Term) -> Result<Term> {
        Ok(if self.compare(&a, &b)?.is_le() { a } else { b })
    }

    /// The exponent at which a series with this first exponent is cut.
    fn horizon(&self, first: &Term) -> Term {
        self.precision
            .reach
            .as_ref()
            .map_or_else(Term::infinity, |reach| first + Term::from(reach.clone()))
    }

    /// Sorts the products by their exponents, adds those of one exponent, and cuts the series.
    fn gather(
        &self,
        mut products: Vec<(Term, Term, Term)>,
        mut order: Term,
        is_real: bool,
    ) -> Result<Series> {
        if products.iter().all(|(exponent, ..)| exponent.is_number()) {
            products.sort_by(|(a, ..), (b, ..)| a.number().cmp(&b.number()));
        } else {
            // A comparison may fail, which the library's sort does not allow for.
            for next in 1..products.len() {
                let mut at = next;
                while at > 0 && self.compare(&products[at].0, &products[at - 1].0)?.is_lt() {
                    products.swap(at, at - 1);
                    at -= 1;
                }
            }
        }
        let mut terms = Vec::new();
        for group in products
            .chunk_by(|(a, ..), (b, ..)| a == b || self.compare(a, b).is_ok_and(Ordering::is_eq))
        {
            let (exponent, ..) = &group[0];
            if self.compare(exponent, &order)?.is_ge() {
                break;
            }
            if terms.len() >= self.precision.most_terms {
                order = exponent.clone();
                break;
            }
            let coefficient = dot(group.iter().map(|(_, a, b)| (a.clone(), b.clone())));
            if !coefficient.is_zero() {
                terms.push(Monomial {
                    coefficient,
                    exponent: exponent.clone(),
                });
            }
        }
        Ok(Series {
            terms,
            order,
            is_real,
        })
    }

    pub(super) fn sum(&self, parts: &[Series]) -> Result<Series> {
        let order = parts.iter().try_fold(Term::infinity(), |order, part| {
            self.least(order, part.order.clone())
        })?;
        let terms = parts
            .iter()
            .flat_map(|part| &part.terms)
            .map(|term| (term.exponent.clone(), term.coefficient.clone(), Term::one()));
        self.gather(
            terms.collect(),
            order,
            parts.iter().all(|part| part.is_real),
        )
    }

    pub(super) fn times(&self, a: &Series, b: &Series) -> Result<Series> {
        let mut order = self.least(&a.order + b.least_exponent(), &b.order + a.least_exponent())?;
        let horizon = self.horizon(&(a.least_exponent() + b.least_exponent()));
        if let Some(end) = self.least(order.clone(), horizon.clone())?.small()
            && let (Some(own), Some(others)) = (a.dense(end), b.dense(end))
        {
            let product = POLYS.series_product(
                &own,
                &others,
                (end as usize).min(own.len() + others.len() - 1),
            );
            if a.last_exponent() + b.last_exponent() >= end {
                order = end.into();
            }
            let terms = (0i64..).zip(product).filter(|(_, value)| !value.is_zero());
            let products = terms.map(|(power, value)| (power.into(), value.into(), Term::one()));
            return self.gather(products.collect(), order, a.is_real && b.is_real);
        }
        let mut products = Vec::new();
        for own in &a.terms {
            for other in &b.terms {
                let exponent = &own.exponent + &other.exponent;
                if self.compare(&exponent, &horizon)?.is_ge() {
                    order = self.least(order, exponent)?;
                    break;
                }
                products.push((exponent, own.coefficient.clone(), other.coefficient.clone()));
            }
        }
        self.gather(products, order, a.is_real && b.is_real)
    }

    /// The sums of the exponents of a small series, rising from 0, and the first that is left out.
    fn steps(&self, small: &Series) -> Result<(Vec<Step>, Term)> {
        let mut steps = vec![Step {
            exponent: Term::zero(),
            sources: Vec::new(),
        }];
        // For each term, the first step that it has not been added to, and that sum.
        let mut pending: Vec<_> = small
            .terms
            .iter()
            .map(|term| (0, term.exponent.clone()))
            .collect();
        let horizon = self.least(self.horizon(&Term::zero()), small.order.clone())?;
        loop {
            let exponent = pending
                .iter()
                .try_fold(small.order.clone(), |least, (_, next)| {
                    self.least(least, next.clone())
                })?;
            if steps.len() > self.precision.most_terms || self.compare(&exponent, &horizon)?.is_ge()
            {
                return Ok((steps, exponent));
            }
            let mut sources = Vec::new();
            for (term, (earlier, next)) in pending.iter_mut().enumerate() {
                if self.compare(next, &exponent)?.is_eq() {
                    sources.push(Source {
                        term,
                        earlier: *earlier,
                    });
                    *earlier += 1;
                    *next = steps.get(*earlier).map_or(&exponent, |step| &step.exponent)
                        + &small.terms[term].exponent;
                }
            }
            steps.push(Step { exponent, sources });
        }
    }

    fn at_steps(steps: &[Step], coefficients: Vec<Term>, order: Term, is_real: bool) -> Series {
        let terms = steps
            .iter()
            .zip(coefficients)
            .map(|(step, coefficient)| Monomial {
                coefficient,
                exponent: step.exponent.clone(),
            });
        Series {
            terms: terms.filter(|term| !term.coefficient.is_zero()).collect(),
            order,
            is_real,
        }
    }

    /// The coefficients at the steps, by a method for dense series that is given the length.
    fn by_dense(
        steps: &[Step],
        small: &Series,
        method: impl FnOnce(Vec<Rational>, usize) -> Vec<Rational>,
    ) -> Option<Vec<Term>> {
        let end = steps.last()?.exponent.small()? + 1;
        let values = method(small.dense(end)?, end as usize);
        steps
            .iter()
            .map(|step| Some(values[step.exponent.small()? as usize].clone().into()))
            .collect()
    }

    /// The coefficient at a step of the series whose derivative is that of `small` times `other`.
    fn integrated(step: &Step, slope: &Series, other: &[Term]) -> Term {
        let pairs = step.sources.iter().map(|source| {
            (
                slope.terms[source.term].coefficient.clone(),
                other[source.earlier].clone(),
            )
        });
        over(dot(pairs), &step.exponent)
    }

    /// `Exp(small)`.
    pub(super) fn exp_of_small(&self, small: &Series) -> Result<Series> {
        let ((steps, order), slope) = (self.steps(small)?, small.weighted(1));
        if let Some(values) = Self::by_dense(&steps, small, |dense, length| {
            POLYS.series_exp(&dense, length)
        }) {
            return Ok(Self::at_steps(&steps, values, order, small.is_real));
        }
        let mut values = vec![Term::one()];
        for step in &steps[1..] {
            values.push(Self::integrated(step, &slope, &values));
        }
        Ok(Self::at_steps(&steps, values, order, small.is_real))
    }

    /// The sine and the cosine of `small` for `sign` -1, and their hyperbolic twins for 1.
    pub(super) fn waves_of_small(&self, small: &Series, sign: i64) -> Result<[Series; 2]> {
        let ((steps, order), slope) = (self.steps(small)?, small.weighted(1));
        let (mut sine, mut cosine) = (vec![Term::zero()], vec![Term::one()]);
        for step in &steps[1..] {
            let next = Self::integrated(step, &slope, &cosine);
            cosine.push(Self::integrated(step, &slope, &sine) * sign);
            sine.push(next);
        }
        Ok([sine, cosine]
            .map(|values| Self::at_steps(&steps, values, order.clone(), small.is_real)))
    }

    /// The tangent of `small` for `sign` -1, and its hyperbolic twin for 1.
    /// Its derivative is that of `small` times `1-sign*tangent^2`.
    pub(super) fn tangent(&self, small: &Series, sign: i64) -> Result<Series> {
        let ((steps, order), slope) = (self.steps(small)?, small.weighted(1));
        let (mut values, mut rates) = (vec![Term::zero()], vec![Term::one()]);
        for (at, step) in steps.iter().enumerate().skip(1) {
            values.push(Self::integrated(step, &slope, &rates));
            // The pairs of exponents that add up to this one are met from both ends.
            let (mut pairs, mut high) = (Vec::new(), at);
            for low in (0..=at).filter(|low| !values[*low].is_zero()) {
                let wanted = &step.exponent - &steps[low].exponent;
                while self.compare(&steps[high].exponent, &wanted)?.is_gt() {
                    high -= 1;
                }
                if self.compare(&steps[high].exponent, &wanted)?.is_eq() {
                    pairs.push((values[low].clone(), values[high].clone()));
                }
            }
            rates.push(dot(pairs.into_iter()) * -sign);
        }
        Ok(Self::at_steps(&steps, values, order, small.is_real))
    }

    /// `(1+small)^exponent`.
    pub(super) fn binomial(&self, small: &Series, exponent: &Term) -> Result<Series> {
        let (steps, order) = self.steps(small)?;
        let power = |exponent: &Rational| {
            Self::by_dense(&steps, small, |mut dense, length| {
                dense[0] = Rational::ONE;
                POLYS.series_power(&dense, exponent, length)
            })
        };
        if let Some(values) = exponent.number().and_then(power) {
            return Ok(Self::at_steps(&steps, values, order, small.is_real));
        }
        let mut values = vec![Term::one()];
        for step in &steps[1..] {
            let pairs = step.sources.iter().map(|source| {
                let term = &small.terms[source.term];
                let weight = exponent * &term.exponent - &steps[source.earlier].exponent;
                (
                    weight.times_out(&term.coefficient),
                    values[source.earlier].clone(),
                )
            });
            values.push(over(dot(pairs), &step.exponent));
        }
        Ok(Self::at_steps(&steps, values, order, small.is_real))
    }
}
