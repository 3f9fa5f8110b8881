//! The arctangent of a tangent, written so that it does not jump.

use super::super::Integrator;
use crate::symbolic::functions::{ARC_TAN, COS, SIN, TAN};
use crate::symbolic::solve::periodic::waves;
use crate::symbolic::term::{Domain, Term};

impl Integrator<'_> {
    /// For `ArcTan(a*Tan(u)+b)`, a formula that differs by a constant within each period and does not jump between
    /// them, as in Jeffrey and Rich, "The evaluation of trigonometric integrals avoiding spurious discontinuities".
    fn unwound(&self, call: &Term) -> Option<Term> {
        let inner = call.argument_of(&ARC_TAN)?;
        let [tangent] = &waves(inner, self.x)[..] else {
            return None;
        };
        let (u, t) = (tangent.argument_of(&TAN)?, Term::dummy("t", Domain::Real));
        let [a, b] = inner.substitute(tangent, &t).expand().linear_in(&t)?;
        let facts = &self.cx.facts;
        let sign = facts.sign(&a).filter(|sign| *sign != 0)?;
        if a.has(self.x) || b.has(self.x) || !facts.is_surely_real(&b) {
            return None;
        }
        let (a, b) = (a * sign, b * sign);
        let [sine, cosine] = [&SIN, &COS].map(|wave| (u * 2).then(wave));
        let norm = (&a + 1).square() + b.square();
        let [p, q] = [b.square() - a.square() + 1, a * b * 2].map(|part| part / &norm);
        let unit = if q.is_zero() { p.clone() } else { q.clone() };
        let [p, q, one] = [p, q, Term::one()].map(|part| self.simplify(&(part / &unit)));
        let slope = (&q * &cosine - &p * &sine) / (one + p * cosine + q * sine);
        Some((u + slope.then(&ARC_TAN)) * sign).filter(Term::is_finite)
    }

    pub(super) fn with_tangents_unwound(&self, found: &Term) -> Term {
        let changed = |term: &Term| {
            let (constant, call) = term.separate(self.x);
            Some(self.unwound(&call)?.distribute(&constant))
        };
        if !found.any(&mut |part| part.is_call_of(&TAN)) {
            return found.clone();
        }
        let terms = self.flat_terms(found);
        if terms.iter().all(|term| changed(term).is_none()) {
            return found.clone();
        }
        terms
            .into_iter()
            .map(|term| changed(&term).unwrap_or(term))
            .sum()
    }
}
