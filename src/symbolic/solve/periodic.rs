//! Equations in sines, cosines and tangents, and their periods.

use super::{Solver, polynomial};
use crate::halt::effort;
use crate::number::Rational;
use crate::symbolic::Context;
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::{ARC_TAN, COS, SIN, TAN};
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR};
use crate::symbolic::term::{Domain, Kernels, Term, common_measure, formula};

/// Angles that are multiples of `Pi` over this are recognised.
const FINEST_ANGLE: i64 = 360;

/// The calls of circular functions that hold `x`.
pub fn waves(term: &Term, x: &Term) -> Vec<Term> {
    term.parts(&|part| CIRCULAR.angle(part).is_some_and(|angle| angle.has(x)))
}

/// The least period that all the waves with linear angles share. `None` if there is none.
pub fn common_period(term: &Term, x: &Term) -> Option<Term> {
    let frequency = |wave: &Term| {
        let [slope, _] = CIRCULAR.angle(wave)?.linear_in(x)?;
        Some(if wave.is_call_of(&TAN) {
            slope * 2
        } else {
            slope
        })
    };
    let frequencies: Vec<_> = waves(term, x).iter().filter_map(frequency).collect();
    let unit = frequencies.first()?;
    let mut measure = Rational::ZERO;
    for frequency in &frequencies {
        measure = common_measure(&measure, (frequency / unit).normal().number()?);
    }
    let period = formula("2*Pi") / unit.scaled(&measure);
    Some(if period.looks_negative() {
        -period
    } else {
        period
    })
}

pub fn repeats(term: &Term, x: &Term, period: &Term, cx: &Context) -> bool {
    cx.facts
        .is_zero(&(term.substitute(x, &(x + period)) - term))
        .is_yes()
}

/// Lets the turn of each family run through one common period.
pub fn within_one_period(
    families: &[Term],
    turn: &Term,
    period: Option<&Term>,
) -> Option<Vec<Term>> {
    let mut members = Vec::new();
    for family in families {
        let [step, start] = family.linear_in(turn)?;
        if step.is_zero() {
            members.push(family.clone());
            continue;
        }
        let ratio = period
            .and_then(|period| (period / &step).normal().number().cloned())
            .unwrap_or(Rational::ONE);
        let count = ratio.numer().abs().saturated();
        effort::spend((count as usize).saturating_mul(1000));
        members.extend((0..count).map(|turns| (&start + &step * (turns * ratio.sign())).expand()));
    }
    Some(members)
}

/// Writes an angle as a multiple of `Pi`, if it is one.
pub fn recognised(angle: Term) -> Term {
    let Some(steps) = (&angle * FINEST_ANGLE / Term::pi()).to_f64() else {
        return angle;
    };
    let multiple = Term::pi() * steps.round() as i64 / FINEST_ANGLE;
    let is_near = (steps - steps.round()).abs() < 1e-7 && steps.abs() < 1e9;
    if is_near && Facts::none().is_zero(&(&multiple - &angle)).is_yes() {
        multiple
    } else {
        angle
    }
}

impl Solver<'_> {
    /// Two sines or cosines of one size are equal where their angles are, or add up to `Pi`. This is for those whose
    /// polynomial would have a high degree, or would hold other angles.
    fn two_waves(&mut self, term: &Term) -> Option<Vec<Term>> {
        let [first, second] = &term.terms()[..] else {
            return None;
        };
        let [(a, first), (b, second)] = [first, second].map(|part| part.separate(&self.x));
        let angle = |wave: &Term| {
            wave.argument_of(&SIN)
                .cloned()
                .or_else(|| Some(Term::pi() / 2 - wave.argument_of(&COS)?))
        };
        let sign = (-b / a).small().filter(|sign| sign.saturating_abs() == 1)?;
        let (u, v) = (angle(&first)?, angle(&second)? * sign);
        let ratio = (CIRCULAR.angle(&first)? / CIRCULAR.angle(&second)?).normal();
        if (1..=3).any(|scale| {
            (&ratio * scale)
                .small()
                .is_some_and(|count| count.saturating_abs() <= 3)
        }) {
            return None;
        }
        let turn = formula("2*Pi");
        let mut found = Vec::new();
        for gap in [&u - &v, u + v - Term::pi()] {
            let gap = Some(gap.expand()).filter(|gap| gap.has(&self.x))?;
            found.extend(self.with_period(&gap, &[Term::zero()], &turn)?);
        }
        Some(found)
    }

    /// In one sine or cosine if that can be done, and otherwise in the tangent of the half angle.
    pub(super) fn circular(&mut self, term: &Term) -> Option<Vec<Term>> {
        if let Some(found) = self.two_waves(term) {
            return Some(found);
        }
        let expanded = trigonometric::expand(term);
        let calls = waves(&expanded, &self.x);
        let angle = CIRCULAR.angle(calls.first()?)?;
        if !calls.iter().all(|call| CIRCULAR.angle(call) == Some(angle)) {
            return None;
        }
        for keeps_sine in [true, false] {
            let mut kernels = Kernels::new(&[], std::slice::from_ref(&expanded));
            let fraction = kernels.read(&expanded)?;
            trigonometric::relate_squares(&mut kernels, keeps_sine);
            let numer = kernels
                .reduce(&fraction)
                .filter(|fraction| !fraction.is_zero())?
                .numer;
            if numer
                .factors()
                .powers
                .iter()
                .all(|(factor, _)| kernels.holding(factor, &self.x).len() < 2)
            {
                return self.candidates(&kernels.write_poly(&numer));
            }
        }
        let t = Term::dummy("t", Domain::Complex);
        let square = t.square() + 1;
        let rational = expanded.substitute_all(
            &[angle.then(&SIN), angle.then(&COS)],
            &[&t * 2 / &square, (Term::one() - t.square()) / &square],
        );
        let (kernels, fraction) = Kernels::of(&[], &rational).filter(|_| !rational.has(&self.x))?;
        let mut images = Vec::new();
        for root in polynomial::roots_of(&kernels.write_poly(&fraction.numer), &t, self.cx)? {
            if !self.cx.is_zero(&(root.square() + 1))? && self.is_wanted(&root)? {
                images.push(recognised(root.then(&ARC_TAN) * 2));
            }
        }
        // The half angle's tangent misses this one.
        if self
            .cx
            .is_zero(&expanded.substitute_all(
                &[angle.then(&SIN), angle.then(&COS)],
                &[Term::zero(), (-1).into()],
            ))
            .unwrap_or(true)
        {
            self.is_loose |= !expanded.substitute(angle, &Term::pi()).is_zero();
            images.push(Term::pi());
        }
        self.with_period(angle, &images, &formula("2*Pi"))
    }

    /// The candidates for `inner` to be one of the images, up to whole periods.
    pub(super) fn with_period(
        &mut self,
        inner: &Term,
        images: &[Term],
        period: &Term,
    ) -> Option<Vec<Term>> {
        if inner.linear_in(&self.x).is_some() {
            let turns = period * &self.turn;
            return self.all(images.iter().map(|image| inner - image - &turns));
        }
        // The turns of an angle that is not linear can be listed only if it is bounded.
        let range = self
            .cx
            .facts
            .range(inner)
            .filter(|range| range.is_bounded())?;
        let mut equations = Vec::new();
        for image in images
            .iter()
            .filter(|image| !self.cx.facts.is_real(image).is_no())
        {
            let turns = |end: &Term| self.cx.facts.floor(&((end - image) / period))?.small();
            let (first, last) = (turns(&range.low.value)?, turns(&range.high.value)?);
            effort::spend(((last - first) as usize).saturating_mul(10_000));
            let values = (first..=last).map(|turn| image + period * turn);
            equations.extend(
                values
                    .filter(|value| self.cx.facts.sign(&(value - &range.low.value)) != Some(-1))
                    .map(|value| inner - value),
            );
        }
        self.may_miss |= equations.is_empty() && !self.wants_real;
        self.all(equations)
    }
}
