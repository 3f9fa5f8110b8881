//! Making an antiderivative continuous.
//!
//! A formula with the right derivative may still jump where one of its parts is not analytic. Numbers show at which of
//! those places it does, limits give the heights, and steps of the opposite height are added.

use std::cell::Cell;

use super::definite::moved_by_periods;
use super::stretches::Survey;
use super::{Integrator, in_signs};
use crate::halt::effort::{self, SECOND};
use crate::number::ComplexBall;
use crate::symbolic::Context;
use crate::symbolic::facts::Sample;
use crate::symbolic::functions::{ARC_TAN, CEIL, COS, DIRAC_DELTA, FLOOR, LN, SIGN, SIN, TAN};
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::simplify;
use crate::symbolic::simplify::trigonometric::CIRCULAR;
use crate::symbolic::solve::periodic::{common_period, repeats, waves};
use crate::symbolic::solve::real::{insert_in_order, is_real, zeros_between};
use crate::symbolic::stretches::{own_singular_parts, switches};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Condition, Domain, Piece, Relation, Term};

/// The signs of so many terms in the parameters may be told apart.
const MOST_QUESTIONS: usize = 3;
const PARAMETER_SAMPLES: usize = 4;
/// Jumps that are left are looked for up to this distance from 0.
const AUDITED: i64 = 4;
const BITS: u64 = 192;
/// For the zeros of one hazard.
const ALLOWANCE: u64 = SECOND / 20;

fn is_step(part: &Term) -> bool {
    part.call()
        .is_some_and(|(function, _)| function.has_jumps())
}

pub struct Antiderivative {
    pub formula: Term,
    pub jumps: Jumps,
}

/// The jumps of a formula at places where the integrand is real and has an integral.
#[derive(Debug, PartialEq)]
pub enum Jumps {
    NoneFound,
    AtZerosOf(Term),
    /// The search for them could not be finished.
    Possible,
}

/// Which value a formula has at the very place of a jump.
enum Taken {
    Left,
    Right,
    Mean,
    None,
}

fn either(condition: Condition, then: Term, otherwise: Term, cx: &Context) -> Term {
    let pieces = [(then, condition), (otherwise, Condition::TRUE)];
    Term::piecewise(
        pieces.map(|(value, condition)| Piece { value, condition }),
        &cx.facts,
    )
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
struct Hazard {
    term: Term,
    /// A step switches there, so its zeros must be known.
    is_vital: bool,
}

/// The search for the steps that cancel the jumps of `primitive`.
struct Seams<'a> {
    x: &'a Term,
    integrand: &'a Term,
    primitive: &'a Term,
    cx: &'a Context<'a>,
    /// The integrand has corners or jumps of its own. Then no jump may be left, whatever the parameters are.
    is_kinked: bool,
    /// The zeros of some hazard were not found.
    has_gaps: &'a Cell<bool>,
    /// It is not known where some argument crosses a branch cut.
    has_unknown_cuts: &'a Cell<bool>,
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
        let mut found = switches(part)
            .or_else(|| own_singular_parts(part, x))
            .unwrap_or_default();
        let has_cut = is_root(part) || part.call().is_some_and(|(own, _)| !own.cuts.is_empty());
        if !has_cut || !self.is_within_reach() {
            return Some(found);
        }
        for constant in part.parts(&|inner| !inner.has(x) && !inner.is_plainly_real()) {
            if !constant.has_unknown_call() && !is_real(&constant, cx)? {
                let crossings = effort::bounded(ALLOWANCE, || Survey { x, cx }.hazards(part));
                self.has_unknown_cuts
                    .set(self.has_unknown_cuts.get() || crossings.is_none());
                found.extend(crossings.into_iter().flatten());
                break;
            }
        }
        Some(found)
    }

    /// With parameters, the cases would swamp a formula. Only kinks are worth that.
    fn is_within_reach(&self) -> bool {
        self.is_kinked || self.primitive.variables().len() == 1
    }

    fn hazards(&self) -> Option<Vec<Hazard>> {
        let mut found = Vec::new();
        for part in self.primitive.parts(&|part| part.has(self.x)) {
            let is_vital = self.is_kinked && is_step(&part) && !self.is_harmless_sign(&part);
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

    fn is_periodic(&self, term: &Term) -> bool {
        common_period(term, self.x).is_some_and(|period| repeats(term, self.x, &period, self.cx))
    }

    /// The zeros of the hazards within a range, as far as they are known. `None` if those of a vital one are not.
    fn places(&self, hazards: &[Hazard], from: &Term, to: &Term) -> Option<Vec<Term>> {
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
                self.has_gaps.set(self.has_gaps.get() || zeros.is_none());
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
    fn jumps_for(&self, place: &Term, sample: &Sample, closeness: i64) -> Option<bool> {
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

    /// Where numbers cannot tell, the limits are worth taking only for kinks.
    fn may_jump(&self, place: &Term) -> bool {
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
        samples.any(|sample| verdict(&sample).unwrap_or(self.is_kinked))
    }

    /// The limits from the left and from the right.
    fn sides(&self, term: &Term, place: &Term) -> Option<[Term; 2]> {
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

    fn steps_at_single_places(&self) -> Option<Term> {
        let mut hazards = self.hazards()?;
        hazards.retain(|hazard| !self.is_periodic(&hazard.term));
        // Such a zero may jump for a range of the parameters that samples miss.
        let has_roaming_zeros = hazards.iter().any(|Hazard { term, is_vital }| {
            *is_vital && term.variables().len() > 1 && term.linear_in(self.x).is_none()
        });
        let mut steps = Term::zero();
        for place in self.places(&hazards, &-Term::infinity(), &Term::infinity())? {
            if has_roaming_zeros || self.may_jump(&place) {
                steps = steps + self.step_at(&place)?;
            }
        }
        Some(steps)
    }

    /// The step that cancels a jump, also at its very place.
    fn step_at(&self, place: &Term) -> Option<Term> {
        let sides @ [left, right] = &self.sides(self.primitive, place)?;
        let (height, distance) = (simplify(&(left - right), &self.cx.facts), self.x - place);
        let relation = match self.value_taken(self.primitive, place, sides) {
            _ if !height.is_finite() || height.is_zero() => return Some(Term::zero()),
            Taken::Right => Relation::NonNegative,
            Taken::Left => Relation::Positive,
            Taken::Mean | Taken::None => return Some(height * distance.then(&SIGN) / 2),
        };
        let condition = Condition::Is(distance, relation);
        Some(either(condition, height, Term::zero(), self.cx))
    }

    fn value_taken(&self, term: &Term, place: &Term, [left, right]: &[Term; 2]) -> Taken {
        let value = term.substitute(self.x, place);
        let is_like = |side: &Term| self.cx.facts.is_zero(&(&value - side)).is_yes();
        match () {
            () if !value.is_finite() => Taken::None,
            () if is_like(right) => Taken::Right,
            () if is_like(left) => Taken::Left,
            () => Taken::Mean,
        }
    }

    /// The stairs for places that come back in each period. They are sought with an angle as the variable.
    fn stairs(&self) -> Option<Term> {
        let hazards = self.hazards()?;
        let Some(first) = hazards.iter().find(|hazard| self.is_periodic(&hazard.term)) else {
            return Some(Term::zero());
        };
        let angle = CIRCULAR.angle(waves(&first.term, self.x).first()?)?.clone();
        let ([slope, offset], u) = (angle.linear_in(self.x)?, Term::dummy("u", Domain::Real));
        let in_angle = |term: &Term| {
            term.substitute(self.x, &((&u - &offset) / &slope))
                .transform(&|part| part.call().map(|_| part.map(Term::expand)))
        };
        let seams = Seams {
            x: &u,
            // A few periods cannot show that it is real in none, so the stairs of a kink are added in any case.
            integrand: &if self.is_kinked {
                Term::zero()
            } else {
                in_angle(self.integrand)
            },
            primitive: &in_angle(self.primitive),
            ..*self
        };
        let stairs = seams.stairs_in_angle()?.substitute(&u, &angle);
        Some(stairs.transform(&|part| is_step(part).then(|| part.map(Term::expand))))
    }

    fn stairs_in_angle(&self) -> Option<Term> {
        let mut hazards = self.hazards()?;
        hazards.retain(|hazard| self.is_periodic(&hazard.term));
        let all = hazards.iter().map(|hazard| hazard.term.square()).sum();
        let period = common_period(&all, self.x)?;
        // No common zero lies at the ends of this period.
        let from = &period / -1009;
        let mut places = Vec::new();
        for place in self.places(&hazards, &from, &(&from + &period))? {
            let mut turns = [0, 1, -2].into_iter();
            if turns.any(|turn| self.may_jump(&(&place + &period * turn))) {
                insert_in_order(&mut places, place, self.cx)?;
            }
        }
        let k = Term::dummy("k", Domain::Whole);
        let waving = self.primitive.terms().into_iter().filter(|term| {
            term.any(&mut |part| {
                part.has(self.x) && (is_step(part) || CIRCULAR.angle(part).is_some())
            })
        });
        let moved = moved_by_periods(&waving.sum(), self.x, &k, &period, self.cx);
        let flights: Vec<_> = places
            .into_iter()
            .map(|place| self.flight(&moved, place, &period, &k))
            .collect::<Option<_>>()?;
        Flight::merged(flights, &k, self.cx)
            .iter()
            .map(|flight| flight.stairs(self.x, &k, self.cx))
            .sum()
    }

    /// `moved` is the antiderivative, `k` periods further on.
    fn flight(&self, moved: &Term, place: Term, period: &Term, k: &Term) -> Option<Flight> {
        let sides @ [left, right] = &self.sides(moved, &place)?;
        let share_taken = match self.value_taken(moved, &place, sides) {
            Taken::Right | Taken::None => Term::one(),
            Taken::Left => Term::zero(),
            Taken::Mean => Term::fraction(1, 2),
        };
        let height = simplify(&(right - left), &self.cx.facts);
        (height.is_finite() && !height.hides(k)).then(|| Flight {
            place,
            period: period.clone(),
            height,
            share_taken,
        })
    }

    /// All that is to be added.
    fn steps(&self) -> Option<Term> {
        let stairs = self.stairs()?;
        let rest = Seams {
            primitive: &(self.primitive + &stairs),
            ..*self
        };
        Some(rest.steps_at_single_places()? + stairs)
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
        hazards.find(|hazard| hazard.has(self.x) && jumps(hazard))
    }

    /// The same for each sign of the terms in the parameters on which it depends.
    fn steps_by_cases(&self, questions_left: usize) -> Option<Term> {
        let (steps, question) = self.cx.with_question(|cx| Seams { cx, ..*self }.steps());
        if steps.is_some() || questions_left == 0 || !self.is_kinked {
            return steps;
        }
        let question = question?;
        let case = |side: i64| {
            let cx = &self.cx.assuming(&Condition::positive(&question * side));
            Seams { cx, ..*self }.steps_by_cases(questions_left - 1)
        };
        let (above, below) = (case(1)?, case(-1)?);
        if above == below {
            return Some(above);
        }
        Some(either(Condition::positive(question), above, below, self.cx))
    }
}

/// Whether a formula with steps in it is seen to jump near 0, for some choice of the parameters.
pub fn is_seen_to_jump(formula: &Term, x: &Term, cx: &Context) -> bool {
    let audit = |cx: &Context| {
        let seams = Seams {
            x,
            integrand: &Term::zero(),
            primitive: formula,
            cx,
            is_kinked: false,
            has_gaps: &Cell::default(),
            has_unknown_cuts: &Cell::default(),
        };
        seams.place_of_jump()
    };
    formula.any(&mut |part| is_step(part) && part.has(x))
        && effort::bounded(SECOND / 10, || cx.with_question(audit).0).is_some()
}

/// Jumps at `place+k*period` for each whole `k`.
#[derive(Clone)]
struct Flight {
    place: Term,
    period: Term,
    /// In `k`.
    height: Term,
    /// How much of a jump the formula has taken at its very place.
    share_taken: Term,
}

impl Flight {
    /// One flight with a shorter period, if these take turns in it.
    fn merged(flights: Vec<Self>, k: &Term, cx: &Context) -> Vec<Self> {
        let (count, Some(first)) = (flights.len() as i64, flights.first()) else {
            return flights;
        };
        let follows = |(at, flight): (i64, &Self)| {
            let part = Term::fraction(at, count);
            let gaps = [
                &first.place + &first.period * &part - &flight.place,
                first.height.substitute(k, &(k + &part)) - &flight.height,
                &first.share_taken - &flight.share_taken,
            ];
            gaps.iter().all(|gap| cx.facts.is_zero(gap).is_yes())
        };
        if !(0..).zip(&flights).all(follows) {
            return flights;
        }
        vec![Self {
            period: &first.period / count,
            height: first.height.substitute(k, &(k / count)).expand(),
            ..first.clone()
        }]
    }

    /// What has the opposite jumps, and is constant between them.
    fn stairs(&self, x: &Term, k: &Term, cx: &Context) -> Option<Term> {
        let n = Term::dummy("n", Domain::Whole);
        let from_first = cx.assuming(&Condition::Is(n.clone(), Relation::NonNegative));
        let climbed = sum(&self.height, k, &Term::one(), &n, &from_first)?;
        // The formula of the sum must hold for the steps before the first too.
        let rise = &climbed - climbed.substitute(&n, &(&n - 1));
        if !cx
            .facts
            .is_zero(&(rise - self.height.substitute(k, &n)))
            .is_yes()
        {
            return None;
        }
        let turns = (x - &self.place) / &self.period;
        let after = climbed.substitute(&n, &turns.then(&FLOOR)) * &self.share_taken;
        let before =
            climbed.substitute(&n, &(turns.then(&CEIL) - 1)) * (Term::one() - &self.share_taken);
        let (varying, _) = (-after - before)
            .expand()
            .partition_terms(|term| term.has(x));
        Some(varying)
    }
}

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

    fn with_tangents_unwound(&self, found: &Term) -> Term {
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

    /// The jumps that belong to an antiderivative.
    fn steps_of_impulses(&self, f: &Term) -> Option<Term> {
        let has_impulse =
            |term: &Term| term.any(&mut |part| part.is_call_of(&DIRAC_DELTA) && part.has(self.x));
        if !has_impulse(f) {
            return Some(Term::zero());
        }
        let (impulses, _) = f.expand().partition_terms(has_impulse);
        impulses
            .terms()
            .iter()
            .map(|term| self.across_kinks(term))
            .sum()
    }

    /// An antiderivative of `f` that differs from the one found by steps, and has no jump where `f` is real.
    /// If the steps are not found, there is none for an integrand with kinks, and any other keeps its jumps.
    pub(super) fn continuous(&self, found: &Term, f: &Term) -> Option<Antiderivative> {
        // The real form of the integral of a rational function with numbers is continuous by its construction.
        let is_beyond_rational = |part: &Term| {
            *part == Term::i()
                || (part.is_variable() && part != self.x)
                || (part.has(self.x)
                    && (part.call().is_some()
                        || switches(part).is_some()
                        || !part.as_power().exponent.is_integer()))
        };
        if !f.any(&mut |part| is_beyond_rational(part)) && !found.has_unknown_call() {
            return Some(Antiderivative {
                formula: found.clone(),
                jumps: Jumps::NoneFound,
            });
        }
        let is_kinked = in_signs(f, self.x).any(&mut |part| is_step(part) && part.has(self.x));
        let primitive = self.with_tangents_unwound(found);
        let meant = self.steps_of_impulses(f)?;
        let seams = Seams {
            x: self.x,
            integrand: f,
            primitive: &(&primitive - &meant),
            cx: self.cx,
            is_kinked,
            has_gaps: &Cell::new(false),
            has_unknown_cuts: &Cell::new(false),
        };
        let allowance = if is_kinked { SECOND } else { SECOND / 4 };
        let steps = effort::bounded(allowance, || seams.steps_by_cases(MOST_QUESTIONS));
        let is_settled = steps.is_some() && seams.is_within_reach() && !seams.has_gaps.get();
        let formula = &primitive + steps.or((!is_kinked).then(Term::zero))?;
        let audit = |cx: &Context| {
            let primitive = &(&formula - &meant);
            Seams {
                primitive,
                cx,
                is_kinked: false,
                ..seams
            }
            .place_of_jump()
        };
        let place = match is_settled {
            true => Some(None),
            false => effort::bounded(SECOND / 10, || Some(self.cx.with_question(audit).0)),
        };
        let jumps = match place {
            Some(Some(place)) => Jumps::AtZerosOf(place),
            Some(None) if !seams.has_unknown_cuts.get() => Jumps::NoneFound,
            _ => Jumps::Possible,
        };
        Some(Antiderivative { formula, jumps })
    }
}

#[cfg(test)]
mod tests {
    use super::super::short_antiderivative;
    use crate::numeric::quadrature;
    use crate::symbolic::Context;
    use crate::symbolic::term::{Term, parse};

    #[test]
    fn the_rise_of_an_antiderivative_is_the_area() {
        let (x, a) = (parse("x"), parse("a"));
        for text in [
            "1/(2+Cos(x))",
            "1/(3+Sin(x)+Cos(x))",
            "Sqrt(1-Cos(x))",
            "Abs(Sin(a*x+1))",
            "x*Abs(Cos(x))",
            "Exp(-x)*Abs(Sin(x))",
            "ArcSin(Sin(x))",
            "x*Floor(x)",
            "Floor(ArcTan(x+4))",
            "Abs(x^3-a)",
            "Abs(x^2-a)",
            "Abs(Exp(x)-a)",
        ] {
            let found = short_antiderivative(&parse(text), &x, &Context::plain())
                .expect(text)
                .formula;
            for value in [Term::fraction(3, 2), Term::fraction(-2, 3)] {
                let [f, found] = [&parse(text), &found].map(|term| term.substitute(&a, &value));
                let f = f.compile(std::slice::from_ref(&x)).unwrap();
                let area: f64 = (-400..700)
                    .map(|at| f64::from(at) / 100.0)
                    .map(|from| {
                        quadrature::integrate(&mut |x| f(&[x]), from, from + 0.01, 1e-6).value
                    })
                    .sum();
                let rise = found.substitute(&x, &7.into()) - found.substitute(&x, &(-4).into());
                assert!((rise.to_f64().expect(text) - area).abs() < 1e-4, "{text}");
            }
        }
    }

    #[test]
    fn the_step_of_an_impulse_stays() {
        let found = short_antiderivative(
            &parse("x*DiracDelta(x-2)+Sign(x)"),
            &parse("x"),
            &Context::plain(),
        );
        assert_eq!(found.unwrap().formula, parse("2*Heaviside(x-2)+Abs(x)"));
    }

    #[test]
    fn a_kink_whose_place_has_no_name_leaves_no_formula() {
        let found = short_antiderivative(&parse("Abs(Cos(x)-x)"), &parse("x"), &Context::plain());
        assert!(found.is_none());
    }

    #[test]
    fn a_jump_that_is_left_is_named() {
        let found = short_antiderivative(&parse("1/(a+b*Cos(x))"), &parse("x"), &Context::plain());
        assert_eq!(
            found.unwrap().jumps,
            super::Jumps::AtZerosOf(parse("Cos(x/2)"))
        );
    }
}
