//! Series of arctangents of rational functions. `ArcTan(p/q)` is the angle of `q+I*p`, up to half turns, so their sum
//! is the angle of a product of Gamma functions.

use super::Summation;
use crate::symbolic::functions::{ARC_TAN, GAMMA};
use crate::symbolic::simplify::{factorials, simplify};
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Kernels, Term};

/// So many terms are added up to find the number of half turns.
const ADDED_TERMS: i64 = 2000;

impl Summation<'_> {
    /// The sum, up to a multiple of Pi.
    fn angle_of_product(&self, tangent: &Term, from: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::rational_in(self.k, tangent)?;
        if fraction.numer.degree(0) + 2 > fraction.denom.degree(0) {
            return None;
        }
        let [p, q] = [&fraction.numer, &fraction.denom].map(|poly| kernels.write_poly(poly));
        let roots = roots_of(&(q + p * Term::i()), self.k, self.cx)?;
        let gammas = roots.iter().map(|root| (from - root).expand().then(&GAMMA));
        let product = factorials::reflect(&factorials::align(&gammas.product()));
        let facts = &self.cx.facts;
        let parts = facts
            .parts(&simplify(&product, facts))
            .filter(|_| !factorials::occur_in(&product))?;
        Some(match facts.is_zero(&parts.re).known()? {
            true => Term::pi() / 2,
            false => -simplify(&(parts.im / parts.re), facts).then(&ARC_TAN),
        })
    }

    pub(super) fn arctangent_series(&self, term: &Term, from: &Term) -> Option<Term> {
        let (constant, call) = term.separate(self.k);
        let tangent = call
            .argument_of(&ARC_TAN)
            .filter(|tangent| tangent.variables().len() == 1 && !tangent.has(&Term::i()))?;
        // With such small coefficients, the terms that are not added up come to less than a hundredth of Pi.
        let is_large = |part: &Term| part.to_f64().is_none_or(|size| size.abs() > 50.0);
        let (numer, denom) = tangent.normal().as_quotient();
        let leading = denom.coefficients_in(self.k)?.pop()?;
        let coefficients = [
            numer.coefficients_in(self.k)?,
            denom.coefficients_in(self.k)?,
        ]
        .concat();
        let first = from.small().filter(|first| first.saturating_abs() < 50)?;
        if coefficients
            .iter()
            .any(|value| is_large(&(value / &leading)))
        {
            return None;
        }
        let angle = self.angle_of_product(tangent, from)?;
        let value = call.compile(std::slice::from_ref(self.k))?;
        let partial: f64 = (first..ADDED_TERMS).map(|k| value(&[k as f64])).sum();
        let half_turns = (partial - angle.to_f64()?) / std::f64::consts::PI;
        let is_clear = (half_turns - half_turns.round()).abs() < 0.02;
        is_clear.then(|| constant * (angle + Term::pi() * half_turns.round() as i64))
    }
}

#[test]
fn the_half_turns_are_counted() {
    use crate::symbolic::{Context, term::parse};
    for (term, value) in [
        ("ArcTan(1/(k^2+k+1))", "Pi/4"),
        ("ArcTan(2/k^2)", "3*Pi/4"),
        ("ArcTan(-1/(2*k^2))", "-Pi/4"),
    ] {
        let found = super::sum(
            &parse(term),
            &parse("k"),
            &Term::one(),
            &Term::infinity(),
            &Context::plain(),
        );
        assert_eq!(found, Some(parse(value)), "{term}");
    }
}
