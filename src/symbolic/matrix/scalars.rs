//! The field that some terms generate, with the judge as its test for zero.

use std::cell::Cell;
use std::rc::Rc;

use crate::algebra::poly::{Fraction, Fractions, Poly};
use crate::algebra::ring::{Field, Ring};
use crate::halt::effort::{self, SECOND};
use crate::number::Integer;
use crate::symbolic::facts::Facts;
use crate::symbolic::term::{Kernels, Term};

#[derive(Clone)]
pub struct Scalars {
    pub kernels: Rc<Kernels>,
    facts: Facts,
    is_in_doubt: Rc<Cell<bool>>,
}

impl Scalars {
    /// The field, and the terms as elements of it. The `first` terms are its first variables.
    pub fn read(first: &[Term], terms: &[Term], facts: &Facts) -> Option<(Self, Vec<Fraction>)> {
        let mut kernels = Kernels::new(first, terms);
        let elements = terms
            .iter()
            .map(|term| kernels.read_reduced(term))
            .collect::<Option<_>>()?;
        Some((
            Self {
                kernels: kernels.into(),
                facts: facts.clone(),
                is_in_doubt: Rc::default(),
            },
            elements,
        ))
    }

    /// Whether it is made of plain variables, between which there is no relation.
    pub fn is_free(&self) -> bool {
        self.kernels.terms().iter().all(Term::is_variable)
    }

    /// A result stands only if every test for zero so far was decided.
    pub fn confirm<T>(&self, result: T) -> Option<T> {
        (!self.is_in_doubt.get()).then_some(result)
    }

    pub fn vanishes(&self, poly: &Poly) -> bool {
        if poly
            .variables()
            .iter()
            .all(|&at| self.kernels.terms()[at].is_variable())
        {
            return poly.is_zero();
        }
        let verdict = self.facts.is_zero(&self.kernels.write_poly(poly)).known();
        self.is_in_doubt
            .set(self.is_in_doubt.get() || verdict.is_none());
        verdict == Some(true)
    }

    pub fn write(&self, element: &Fraction) -> Option<Term> {
        if self.vanishes(&element.numer) {
            Some(Term::zero())
        } else {
            self.kernels.write_plainly(element)
        }
    }

    fn reduced(&self, fraction: Fraction) -> Fraction {
        self.kernels.reduce(&fraction).unwrap_or_else(|| {
            self.is_in_doubt.set(true);
            fraction
        })
    }
}

impl Ring for Scalars {
    type Element = Fraction;

    fn integer(&self, n: &Integer) -> Fraction {
        Fractions.integer(n)
    }

    fn is_zero(&self, a: &Fraction) -> bool {
        self.vanishes(&a.numer)
    }

    fn add(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.reduced(a + b)
    }

    fn sub(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.reduced(a - b)
    }

    fn mul(&self, a: &Fraction, b: &Fraction) -> Fraction {
        self.reduced(a * b)
    }

    /// Roots of numbers leave the denominator, or else common factors would pile up unseen.
    fn divide(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        let quotient = self.reduced(Fractions.divide(a, b)?);
        let is_surd = |&at: &usize| self.kernels.radicand(at).is_some();
        if !quotient.denom.variables().iter().any(is_surd) {
            return Some(quotient);
        }
        let is_constant = quotient
            .denom
            .variables()
            .iter()
            .all(|&at| self.kernels.terms()[at].is_constant());
        let plain = effort::bounded(
            if is_constant {
                10 * SECOND
            } else {
                SECOND / 20
            },
            || self.kernels.rationalize(&quotient),
        );
        // Between two roots there may be a relation that the kernels do not know.
        Some(
            plain
                .filter(|plain| !self.vanishes(&plain.denom))
                .unwrap_or(quotient),
        )
    }

    fn pivot_cost(&self, a: &Fraction) -> i64 {
        Fractions.pivot_cost(a)
    }
}

impl Field for Scalars {}
