//! Definite integrals without an antiderivative: which method suits which range, and the changes of the variable and
//! the symmetries that lead from one range to another.

use super::definite::at_depth;
use super::{beta, contour, mellin};
use crate::symbolic::Context;
use crate::symbolic::functions::{COS, EXP, LN, SIN};
use crate::symbolic::simplify::{simplify, trigonometric, weight};
use crate::symbolic::term::{Domain, Term};

/// So many times may one integral lead to another.
const DEEPEST: usize = 2;

/// Each method needs the integral to converge.
pub(super) struct Known<'a> {
    pub x: &'a Term,
    pub cx: &'a Context<'a>,
    pub depth: usize,
}

impl Known<'_> {
    fn at(&self, f: &Term, place: Term) -> Term {
        f.substitute(self.x, &place)
    }

    fn is_even(&self, f: &Term) -> bool {
        self.cx.facts.is_zero(&(self.at(f, -self.x) - f)).is_yes()
    }

    /// Another integral, by all methods.
    fn inner(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        (self.depth < DEEPEST)
            .then(|| at_depth(f, self.x, [from, to], self.depth + 1, self.cx))?
            .filter(Term::is_finite)
    }

    /// With `x = Exp(rate*t)`, over all positive `t`.
    fn in_logarithm(&self, f: &Term, rate: i64) -> Option<Term> {
        let t = Term::dummy("t", Domain::Positive);
        let place = (&t * rate).then(&EXP);
        mellin::from_zero(&(self.at(f, place.clone()) * place), &t, self.cx)
    }

    /// With `x = ArcTan(t)`, from 0 to a right angle.
    fn in_tangent(&self, f: &Term) -> Option<Term> {
        let t = Term::dummy("t", Domain::Positive);
        let cosine = (t.square() + 1).sqrt().recip();
        let g = trigonometric::expand_within(f, &1.into()).substitute_all(
            &[self.x.then(&SIN), self.x.then(&COS)],
            &[&t * &cosine, cosine.clone()],
        );
        let g = self.at(&g, t.then(&crate::symbolic::functions::ARC_TAN)) * cosine.square();
        mellin::from_zero(&simplify(&g, &self.cx.facts), &t, self.cx)
    }

    /// The mean of the integrand and its mirror image has the same integral, and may be plainer.
    fn by_reflection(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let mirrored = self
            .at(f, from + to - self.x)
            .transform(&|part| part.is_sum().then(|| part.expand()));
        if self.cx.facts.is_zero(&(&mirrored + f)).is_yes() {
            return Some(Term::zero());
        }
        if self.cx.facts.is_zero(&(&mirrored - f)).is_yes() {
            return Some(self.inner(f, from, &((from + to) / 2))? * 2);
        }
        let mean = Some(simplify(&((mirrored + f) / 2), &self.cx.facts))
            .filter(|mean| weight(mean) <= weight(f) + 12)?;
        self.inner(&mean, from, to)
    }

    fn over_period(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let half_turns = ((to - from) / Term::pi()).small()?;
        let is_whole = half_turns % 2 == 0 || ((from / Term::pi()).is_integer() && self.is_even(f));
        let value = contour::round_the_circle(Some(f).filter(|_| is_whole)?, self.x, self.cx)?
            * half_turns
            / 2;
        Some(if f.has(&Term::i()) {
            value
        } else {
            contour::as_real(value, self.cx)
        })
    }

    fn over_finite_range(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        let scaled = || self.at(f, self.x * to) * to;
        (self.over_period(f, from, to))
            .or_else(|| beta::by_beta(f, self.x, from, to, self.cx))
            .or_else(|| from.is_zero().then(|| self.in_logarithm(&scaled(), -1))?)
            .or_else(|| self.by_reflection(f, from, to))
            .or_else(|| (from.is_zero() && *to == Term::pi() / 2).then(|| self.in_tangent(f))?)
    }

    fn beyond(&self, f: &Term, from: &Term) -> Option<Term> {
        let by_symmetry = || {
            (from.is_zero() && self.is_even(f))
                .then(|| Some(contour::along_the_line(f, self.x, self.cx)? / 2))?
        };
        let by_inversion = || {
            self.inner(
                &(self.at(f, from / self.x) * from / self.x.square()),
                &Term::zero(),
                &Term::one(),
            )
        };
        mellin::from_zero(&self.at(f, self.x + from), self.x, self.cx)
            .or_else(by_symmetry)
            .or_else(|| from.is_one().then(|| self.in_logarithm(f, 1))?)
            .or_else(|| (self.cx.facts.sign(from) == Some(1)).then(by_inversion)?)
    }

    fn along_the_line(&self, f: &Term) -> Option<Term> {
        let by_exponential = || {
            let t = Term::dummy("t", Domain::Positive);
            let g = self.at(&trigonometric::hyperbolic_as_exponential(f), t.then(&LN));
            let in_powers = g.transform(&|part| {
                Some(crate::symbolic::simplify::logarithms::exponential(
                    part.argument_of(&EXP)?,
                ))
            });
            mellin::from_zero(&(in_powers / &t), &t, self.cx)
        };
        let by_folding = || {
            self.inner(
                &simplify(&(self.at(f, -self.x) + f), &self.cx.facts),
                &Term::zero(),
                &Term::infinity(),
            )
        };
        contour::along_the_line(f, self.x, self.cx)
            .or_else(by_exponential)
            .or_else(by_folding)
    }

    pub fn over(&self, f: &Term, from: &Term, to: &Term) -> Option<Term> {
        match (from.is_finite(), to.is_finite()) {
            (true, true) => self.over_finite_range(f, from, to),
            (true, false) => self.beyond(f, from),
            (false, true) => self.beyond(&self.at(f, -self.x), &-to),
            (false, false) => self.along_the_line(f),
        }
    }
}
