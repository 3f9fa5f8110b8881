//! Where a formula jumps: its hazards, their zeros, and the values on each side of those.

use std::cell::Cell;

use super::super::stretches::Survey;
use super::Jumps;
use crate::halt::effort::{self, SECOND};
use crate::number::ComplexBall;
use crate::symbolic::Context;
use crate::symbolic::facts::Sample;
use crate::symbolic::functions::{LN, SIGN};
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::simplify;
use crate::symbolic::solve::periodic::{common_period, repeats};
use crate::symbolic::solve::real::{is_real, zeros_between};
use crate::symbolic::stretches::own_singular_parts;
use crate::symbolic::term::Term;

const PARAMETER_SAMPLES: usize = 4;
/// Jumps that are left are looked for up to this distance from 0.
const AUDITED: i64 = 4;
const BITS: u64 = 192;
/// For the zeros of one hazard.
const ALLOWANCE: u64 = SECOND / 20;

/// Which value a formula has at the very place of a jump.
pub(super) enum Taken {
    Left,
    Right,
    Mean,
    None,
}

/// A real number as such. The real cube root of a negative number comes as a product of complex ones.
fn plainly_real(value: Term, cx: &Context) -> Term {
    match cx.facts.parts(&value) {
        Some(parts) if !cx.facts.is_surely_real(&value) => simplify(&parts.re, &cx.facts),
        _ => value,
    }
}

/// A term at whose zeros an antiderivative may jump.
#[derive(Clone, PartialEq)]
pub(super) struct Hazard {
    pub term: Term,
    /// A step switches there, so its zeros must be known.
    pub is_vital: bool,
}

/// What a search had to pass over.
#[derive(Default)]
pub(super) struct Gaps {
    /// The zeros of some hazard were not found.
    pub in_zeros: Cell<bool>,
    /// It is not known where some argument crosses a branch cut.
    pub in_cuts: Cell<bool>,
}

/// The search for the jumps of `primitive`, and for the steps that cancel them.
pub(super) struct Seams<'a> {
    pub x: &'a Term,
    pub integrand: &'a Term,
    pub primitive: &'a Term,
    pub cx: &'a Context<'a>,
    /// The integrand has corners or jumps of its own. Then no jump may be left, whatever the parameters are.
    pub is_kinked: bool,
    pub gaps: &'a Gaps,
}

impl Seams<'_> {
    /// Whether a part is a `Sign` that stands only where its argument is a factor too.
    fn is_harmless_sign(&self, part: &Term) -> bool {
        let side = |sign: i64| self.primitive.substitute(part, &sign.into());
        part.argument_of(&SIGN)
            .is_some_and(|inner| (side(1) - side(-1)).substitute(inner, &0.into()).is_zero())
    }

    /// `None` if it matters whether a constant is real, which is then asked.
    fn hazards_of(&self, part: &Term) -> Option<Vec<Term>> {
        let (x, cx) = (self.x, self.cx);
        let is_root = |part: &Term| part.has(x) && !part.as_power().exponent.is_integer();
        // The zeros of a sum of roots are dear, and a logarithm has no limit there.
        if part.is_call_of(&LN) && part.any(&mut |inner| is_root(inner)) {
            return Some(Vec::new());
        }
        let mut found = part
            .switches()
            .or_else(|| own_singular_parts(part, x))
            .unwrap_or_default();
        let has_cut = is_root(part) || part.call().is_some_and(|(own, _)| !own.cuts.is_empty());
        if !has_cut || !self.is_within_reach() {
            return Some(found);
        }
        for constant in part.parts(&|inner| !inner.has(x) && !inner.is_plainly_real()) {
            if !constant.has_unknown_call() && !is_real(&constant, cx)? {
                let crossings = effort::bounded(ALLOWANCE, || Survey { x, cx }.hazards(part));
                self.gaps.in_cuts.update(|had| had || crossings.is_none());
                found.extend(crossings.into_iter().flatten());
                break;
            }
        }
        Some(found)
    }

    /// With parameters, the cases would swamp a formula. Only kinks are worth that.
    pub(super) fn is_within_reach(&self) -> bool {
        self.is_kinked || self.primitive.variables().len() == 1
    }

    pub(super) fn hazards(&self) -> Option<Vec<Hazard>> {
        let mut found = Vec::new();
        for part in self.primitive.parts(&|part| part.has(self.x)) {
            let is_vital = self.is_kinked && part.is_step() && !self.is_harmless_sign(&part);
            for term in self.hazards_of(&part)? {
                let is_sought = self.is_within_reach() || term.linear_in(self.x).is_some();
                let hazard = Hazard { term, is_vital };
                if hazard.term.has(self.x) && is_sought && !found.contains(&hazard) {
                    found.push(hazard);
                }
            }
        }
        Some(found)
    }

    pub(super) fn is_periodic(&self, term: &Term) -> bool {
        common_period(term, self.x).is_some_and(|period| repeats(term, self.x, &period, self.cx))
    }

    /// The zeros of the hazards within a range, as far as they are known. `None` if those of a vital one are not.
    pub(super) fn places(&self, hazards: &[Hazard], from: &Term, to: &Term) -> Option<Vec<Term>> {
        let mut places = Vec::new();
        for Hazard { term, is_vital } in hazards {
            let search = |cx: &Context| match term.linear_in(self.x) {
                Some([slope, offset]) => Some(vec![(-offset / slope).normal()])
                    .filter(|zero| cx.facts.is_surely_real(&zero[0])),
                None => zeros_between(term, self.x, from, to, cx),
            };
            let zeros = if *is_vital {
                search(self.cx)?
            } else {
                let (zeros, _) = self
                    .cx
                    .with_question(|cx| effort::bounded(ALLOWANCE, || search(cx)));
                self.gaps.in_zeros.update(|had| had || zeros.is_none());
                zeros.unwrap_or_default()
            };
            for zero in zeros {
                let is_same = |known: &Term| self.cx.facts.is_zero(&(known - &zero)).is_yes();
                if !places.iter().any(is_same) {
                    places.push(plainly_real(zero, self.cx));
                }
            }
        }
        Some(places)
    }

    /// The values at a distance of `2^-closeness` to the left and to the right of a place.
    fn beside(
        &self,
        term: &Term,
        place: &Term,
        closeness: i64,
        sample: &Sample,
    ) -> Option<[ComplexBall; 2]> {
        let value = |side: i64| {
            let near = place + Term::from(2).pow(-closeness) * side;
            sample.value_with(term, self.x, &near, BITS)
        };
        Some([value(-1)?, value(1)?])
    }

    /// Whether the values settle on each side of a place, and differ. It counts only where a real integrand is real.
    pub(super) fn jumps_for(&self, place: &Term, sample: &Sample, closeness: i64) -> Option<bool> {
        let is_complex = |value: &ComplexBall| value.im.sign().unwrap_or(0) != 0;
        let heights = self.beside(self.integrand, place, closeness, sample)?;
        if heights.iter().any(is_complex) && !self.integrand.has(&Term::i()) {
            return Some(false);
        }
        let [left, right] = self.beside(self.primitive, place, 2 * closeness, sample)?;
        // The logarithm of what turns negative gains `I*Pi`, which spoils no real part.
        let gap = match self.integrand.has(&Term::i()) {
            true => (&right - &left).lower().to_f64(),
            false => (&right.re - &left.re).lower().to_f64(),
        };
        let [far_left, far_right] = self.beside(self.primitive, place, closeness, sample)?;
        let is_slight = |drift: &ComplexBall| drift.upper().to_f64() < gap / 8.0;
        Some([far_left - left, far_right - right].iter().all(is_slight))
    }

    /// Where numbers cannot tell, the limits are worth taking for kinks, and where only the formula has no value.
    pub(super) fn may_jump(&self, place: &Term) -> bool {
        let terms = [self.primitive.clone(), place.clone()];
        let has_parameters = terms[0].variables().len() > 1;
        let count = if has_parameters { PARAMETER_SAMPLES } else { 1 };
        let mut samples = self.cx.facts.samples(&terms).take(count);
        // Very near to a pole, its exponential is out of range.
        let verdict = |sample: &Sample| {
            [30, 8]
                .into_iter()
                .find_map(|closeness| self.jumps_for(place, sample, closeness))
        };
        let is_bounded = |sample: &Sample| {
            let heights = self.beside(self.integrand, place, 30, sample);
            heights
                .is_some_and(|heights| heights.iter().all(|height| height.upper().to_f64() < 1e6))
        };
        samples
            .any(|sample| verdict(&sample).unwrap_or_else(|| self.is_kinked || is_bounded(&sample)))
    }

    /// The limits from the left and from the right.
    pub(super) fn sides(&self, term: &Term, place: &Term) -> Option<[Term; 2]> {
        let limit = |side| one_sided(term, self.x, place, side, self.cx);
        let both = || Some([limit(-1)?, limit(1)?]);
        both().or_else(|| self.sides_with_calls_at_rest(term, place))
    }

    /// Takes each special function to be continuous, and asks numbers whether the limits are right.
    fn sides_with_calls_at_rest(&self, term: &Term, place: &Term) -> Option<[Term; 2]> {
        let at_rest = term.replace(&|part| {
            part.call()
                .filter(|(function, _)| function.machine.is_none() && !function.is_piecewise())?;
            Some(part.substitute(self.x, place)).filter(Term::is_finite)
        });
        let sample = self.cx.facts.samples(std::slice::from_ref(term)).next()?;
        let [left, right] = self.beside(term, place, 60, &sample)?;
        let limit = |side: i64, near: ComplexBall| {
            let found = one_sided(&at_rest, self.x, place, side, self.cx)?;
            let gap = sample.value(&found, BITS)?.0 - near;
            (gap.upper().to_f64() < 1e-7 && found.is_constant()).then_some(found)
        };
        Some([limit(-1, left)?, limit(1, right)?])
    }

    pub(super) fn value_taken(
        &self,
        term: &Term,
        place: &Term,
        [left, right]: &[Term; 2],
    ) -> Taken {
        let value = term.substitute(self.x, place);
        let is_like = |side: &Term| self.cx.facts.is_zero(&(&value - side)).is_yes();
        match () {
            () if !value.is_finite() => Taken::None,
            () if is_like(right) => Taken::Right,
            () if is_like(left) => Taken::Left,
            () => Taken::Mean,
        }
    }

    /// A term at one of whose zeros near 0 the formula is seen to jump, for some choice of the parameters.
    fn place_of_jump(&self) -> Option<Term> {
        let mut parameters = self.primitive.variables();
        parameters.retain(|variable| variable != self.x);
        let count = if parameters.is_empty() {
            1
        } else {
            PARAMETER_SAMPLES
        };
        let mut samples = self.cx.facts.samples(&parameters).take(count);
        samples.find_map(|sample| self.place_of_jump_for(&sample))
    }

    fn place_of_jump_for(&self, sample: &Sample) -> Option<Term> {
        let plain = Seams {
            integrand: &sample.put_in(self.integrand),
            primitive: &sample.put_in(self.primitive),
            ..*self
        };
        let jumps = |hazard: &Term| {
            let hazard = Hazard {
                term: sample.put_in(hazard),
                is_vital: false,
            };
            let places = plain.places(&[hazard], &(-AUDITED).into(), &AUDITED.into());
            places.is_some_and(|places| places.iter().take(4).any(|place| plain.may_jump(place)))
        };
        let parts = self.primitive.parts(&|part| part.has(self.x));
        let mut hazards = parts
            .iter()
            .flat_map(|part| self.hazards_of(part).unwrap_or_default());
        // A step whose place has no name cannot have been cancelled.
        let is_nameless = |switch: &Term| {
            let (switch, [from, to]) = (sample.put_in(switch), [-AUDITED, AUDITED].map(Term::from));
            effort::bounded(ALLOWANCE, || {
                zeros_between(&switch, self.x, &from, &to, self.cx)
            })
            .is_none()
        };
        let steps = parts
            .iter()
            .filter(|part| part.is_step() && !self.is_harmless_sign(part));
        (steps.filter_map(Term::switches).flatten().find(is_nameless))
            .or_else(|| hazards.find(|hazard| hazard.has(self.x) && jumps(hazard)))
    }

    /// Looks for jumps without trying to cancel them.
    pub(super) fn audit(&self) -> Jumps {
        let search = |cx: &Context| {
            Seams {
                cx,
                is_kinked: false,
                ..*self
            }
            .place_of_jump()
        };
        match effort::bounded(SECOND / 10, || Some(self.cx.with_question(search).0)) {
            Some(Some(place)) => Jumps::AtZerosOf(place),
            Some(None) if !self.gaps.in_cuts.get() => Jumps::NoneFound,
            _ => Jumps::Possible,
        }
    }
}
