//! Expectations: from the record where it has them, and else by the integrator or the summer.

use super::Distribution;
use super::families::Moments;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::integrate::definite::definite;
use crate::symbolic::simplify::{lighter, simplify};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Condition, Domain, Relation, Term};

/// `scale * x^order * Exp(rate*x)`
struct Monomial {
    scale: Term,
    order: i64,
    rate: Term,
}

impl Monomial {
    /// A power `z^x` counts as an exponential only if `x` is a count, and its values are finitely many.
    fn of(term: &Term, x: &Term, is_counted: bool) -> Option<Self> {
        let mut found = Self {
            scale: term.coefficient().into(),
            order: 0,
            rate: Term::zero(),
        };
        for factor in term.factors() {
            if !factor.has(x) {
                found.scale = found.scale * factor.to_term();
            } else if factor.base == *x {
                found.order = factor.exponent.small().filter(|order| *order > 0)?;
            } else {
                let growth = match factor.base.argument_of(&EXP) {
                    Some(exponent) => exponent.clone(),
                    None if factor.base.has(x) || !is_counted => return None,
                    None => factor.base.then(&LN),
                };
                let [rate, offset] = (growth * &factor.exponent).linear_in(x)?;
                found.scale = found.scale * offset.then(&EXP);
                found.rate = found.rate + rate;
            }
        }
        Some(found)
    }
}

impl Distribution {
    fn has_moment(&self, order: i64, cx: &Context) -> Option<bool> {
        match self.family.finite_order {
            Some(bound) if order > 0 => Some(cx.sign(&(self.at(bound, &[]) - order))? > 0),
            _ => Some(true),
        }
    }

    pub fn mean(&self, cx: &Context) -> Option<Term> {
        Some(match self.has_moment(1, cx)? {
            true => self.at(self.family.mean, &[]),
            false if self.support()[0].is_finite() => Term::infinity(),
            false => Term::undefined(),
        })
    }

    pub fn variance(&self, cx: &Context) -> Option<Term> {
        let [least, most] = self.support();
        Some(match self.has_moment(2, cx)? {
            true if least == most => Term::zero(),
            true => self.at(self.family.variance, &[]),
            false if self.has_moment(1, cx)? => Term::infinity(),
            false => Term::undefined(),
        })
    }

    /// The expectation of `x^order * Exp(rate*x)`, if the record has it and it is finite.
    fn moment(&self, order: i64, rate: &Term, cx: &Context) -> Option<Term> {
        if !self.has_moment(order, cx)? {
            return None;
        }
        match (&self.family.moments, order) {
            (_, 0) if rate.is_zero() => Some(Term::one()),
            (_, 1) if rate.is_zero() => self.mean(cx),
            (_, 2) if rate.is_zero() => Some(self.variance(cx)? + self.mean(cx)?.square()),
            (Moments::Powers(text), _) if rate.is_zero() => {
                Some(self.at(text, &[("r", &order.into())]))
            }
            (Moments::Generating(text, range), _) => {
                if let Some(range) = range.filter(|_| !rate.is_zero())
                    && cx.sign(&self.at(range, &[("t", &cx.facts.parts(rate)?.re)]))? <= 0
                {
                    return None;
                }
                let t = Term::dummy("t", Domain::Complex);
                let slope = (0..order).fold(self.at(text, &[("t", &t)]), |function, _| {
                    derivative(&function, &t, cx)
                });
                Some(slope.substitute(&t, rate))
            }
            _ => None,
        }
    }

    fn by_moments(&self, term: &Term, x: &Term, cx: &Context) -> Option<Term> {
        let monomials: Option<Vec<_>> = term
            .expand()
            .terms()
            .iter()
            .map(|part| Monomial::of(part, x, self.is_discrete() && self.support()[1].is_finite()))
            .collect();
        let mut monomials = monomials?;
        // The highest order goes first, so that its proviso is the one that is asked for.
        monomials.sort_by_key(|monomial| -monomial.order);
        let share = |monomial: &Monomial| {
            Some(self.moment(monomial.order, &monomial.rate, cx)? * &monomial.scale)
        };
        let total: Term = monomials.iter().map(share).sum::<Option<_>>()?;
        Some(lighter(simplify(&total, &cx.facts), total.expand()))
    }

    /// The term times the density, to be integrated or summed over the support.
    pub fn weighted(&self, term: &Term, x: &Term) -> Term {
        term * self.plain_density(x)
    }

    pub fn expectation(&self, term: &Term, x: &Term, cx: &Context) -> Option<Term> {
        const MOST_VALUES: i64 = 10_000;
        let [least, most] = self.support();
        let gaps = [x - &least, &most - x].into_iter().filter(Term::is_finite);
        let within = Condition::All(
            gaps.map(|gap| Condition::Is(gap, Relation::NonNegative))
                .collect(),
        );
        if let Some(value) = self.by_moments(&cx.facts.assuming(&within).refine(term), x, cx) {
            return Some(value);
        }
        if !self.is_discrete() {
            return definite(&self.weighted(term, x), x, &least, &most, cx);
        }
        match (&most - &least)
            .small()
            .filter(|count| *count < MOST_VALUES && !term.hides(x))
        {
            Some(count) => Some(
                (0..=count)
                    .map(|step| &least + step)
                    .map(|value| self.weighted(&term.substitute(x, &value), &value))
                    .sum(),
            ),
            None => sum(&self.weighted(term, x), x, &least, &most, cx),
        }
    }
}
