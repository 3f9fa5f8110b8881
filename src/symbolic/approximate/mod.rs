//! The digits of integrals, sums, products and limits that have no closed form.
//!
//! Convergence is shown symbolically first. The digits are those on which two approximations of different order agree.

mod limit;

pub use limit::{limit, two_sided_limit};

use std::ops::Range;

use super::Context;
use super::functions::{ABS, COS, EXP, LN, SIN};
use super::integrate::Wave;
use super::integrate::definite::{definite, smooth_ends};
use super::landmarks::{self, Mark};
use super::limit::convergence::{self, Tail};
use super::simplify::trigonometric::{self, CIRCULAR};
use super::term::{Condition, Domain, Term, Valuation};
use crate::number::{Ball, ComplexBall, Magnitude, Rational};
use crate::numeric::precise::{self, Value};

/// The precision may be raised to this multiple, where terms cancel in the function.
const MOST_PRECISION: u64 = 16;

/// Why there are no digits.
#[derive(Debug, PartialEq)]
pub enum Refusal {
    Diverges,
    /// It holds something that has no numerical value, or its singular points are not known.
    Unsuited,
    Unsettled,
    /// It is not known to converge, and its values do not show it.
    NoTrend,
}

type Digits = Result<ComplexBall, Refusal>;

/// The term at `start+offset`, to so many bits of its size, or else of 1. The offset may be far below the start's last bit.
fn evaluate(term: &Term, x: &Term, start: &Term, offset: &Ball, bits: u64) -> Value {
    let mut precision = bits
        + 20
        + if start.is_zero() {
            0
        } else {
            (-offset.upper().exponent()).clamp(0, 40 * bits as i64) as u64
        };
    let limit = MOST_PRECISION * precision;
    loop {
        let place = Valuation::new(precision, &[]).value(start)?
            + ComplexBall::from(offset.midpoint().with_bits(precision));
        let value = crate::halt::effort::bounded(u64::MAX, || {
            Valuation::new(precision, &[(x.clone(), place)]).value(term)
        })?;
        let radius = value.re.radius() + value.im.radius();
        if radius <= value.upper().scaled(-(bits as i64)) && value.is_finite() {
            return Some(value);
        }
        precision *= 2;
        if precision > limit {
            return Some(value).filter(|_| radius < Magnitude::power_of_two(-(bits as i64)));
        }
    }
}

fn constant(term: &Term, bits: u64) -> Result<Ball, Refusal> {
    Valuation::new(bits + 20, &[])
        .value(term)
        .filter(ComplexBall::is_real)
        .map(|value| value.re)
        .ok_or(Refusal::Unsuited)
}

fn between(f: &Term, x: &Term, from: &Term, to: &Term, bits: u64) -> Digits {
    let mut function = |is_from_end: bool, distance: &Ball| {
        if is_from_end {
            evaluate(f, x, to, &-distance, bits)
        } else {
            evaluate(f, x, from, distance, bits)
        }
    };
    precise::over_range(&mut function, &constant(&(to - from), bits)?, bits)
        .ok_or(Refusal::Unsettled)
}

/// The integrals from `start` on, between the places where an angle `scale*x^power+...` has grown by each half turn.
fn half_periods<'a>(
    f: &'a Term,
    x: &'a Term,
    start: &'a Term,
    angle: &Term,
    bits: u64,
) -> Option<impl Fn(i64) -> Value + 'a> {
    let (scale, shape) = angle
        .expand()
        .partition_terms(|term| term.has(x))
        .0
        .separate(x);
    let power = Some(shape.as_power())
        .filter(|power| power.base == *x)?
        .exponent;
    let place =
        move |k: i64| (start.pow(&power) + Term::pi() * k / scale.then(&ABS)).pow(power.recip());
    Some(move |k: i64| between(f, x, &place(k), &place(k + 1), bits).ok())
}

/// From a positive point to infinity. Over each half period a wave's integral is one term of an alternating series.
/// Beside a part that does not oscillate, the integrals over whole periods are extrapolated.
fn of_one_wave(f: &Term, x: &Term, start: &Term, bits: u64, cx: &Context) -> Value {
    let (calm, waves) = convergence::oscillations(f, x, cx)?;
    let Some(wave) = waves.first() else {
        return precise::to_infinity(&mut |distance| evaluate(f, x, start, distance, bits), bits);
    };
    if calm.is_zero() {
        return precise::alternating(&mut half_periods(f, x, start, &wave.angle, bits)?, bits);
    }
    let period = half_periods(f, x, start, &(&wave.angle / 2), 2 * bits)?;
    let (mut samples, mut sum) = (Vec::new(), period(0)?);
    for k in 1..bits as i64 / 3 + 12 {
        sum = sum + period(k)?;
        samples.push((Rational::of(1, k + 2), sum.clone()));
    }
    precise::extrapolated(&samples[4..], bits)
}

/// From a point to infinity.
fn beyond(f: &Term, x: &Term, from: &Term, bits: u64, cx: &Context) -> Digits {
    let mut plain = |distance: &Ball| evaluate(f, x, from, distance, bits);
    let far = Term::dummy("x", Domain::Positive);
    let waves = convergence::oscillations(&f.substitute(x, &far), &far, cx).map(|(_, waves)| waves);
    let is_lasting =
        |amplitude: &Term| !amplitude.any(&mut |part| part.is_call_of(&EXP) && part.has(&far));
    if !waves.is_some_and(|waves| waves.iter().any(|wave| is_lasting(&wave.amplitude))) {
        return precise::to_infinity(&mut plain, bits).ok_or(Refusal::Unsettled);
    }
    // The waves are taken apart only further out, since each may be singular where the whole is not.
    let start = from.then(&ABS) + 1;
    let mut sum = between(f, x, from, &start, bits)?;
    for part in trigonometric::combine_where(&f.substitute(x, &far), &|wave| wave.has(&far)).terms()
    {
        sum = sum + of_one_wave(&part, &far, &start, bits, cx).ok_or(Refusal::Unsettled)?;
    }
    Ok(sum)
}

fn require(tail: Option<Tail>) -> Result<(), Refusal> {
    match tail {
        Some(Tail::Converges) => Ok(()),
        Some(Tail::Diverges(_)) => Err(Refusal::Diverges),
        None => Err(Refusal::Unsuited),
    }
}

const MOST_PEAKS: usize = 12;
const FARTHEST_PEAK: f64 = 1e5;

/// The rising ends, and between them the places where the function may have a narrow peak.
fn with_peaks(f: &Term, x: &Term, ends: &[Term]) -> Vec<Term> {
    let variables = std::slice::from_ref(x);
    let marks = Mark::all(&landmarks::marks(f, variables), variables);
    let mut found = ends[..1].to_vec();
    for pair in ends.windows(2) {
        if let Some((low, high)) = pair[0].to_f64().zip(pair[1].to_f64()) {
            let mut peaks = landmarks::places(&marks, &[], [low, high]);
            let is_near =
                |a: f64, b: f64| (a - b).abs() <= 1e-7 * a.abs().max((high - low).min(1.0));
            peaks.sort_by(f64::total_cmp);
            peaks.dedup_by(|a, b| is_near(*a, *b));
            peaks.retain(|&peak| !is_near(peak, low) && !is_near(peak, high));
            if peaks.len() <= MOST_PEAKS {
                found.extend(
                    peaks
                        .iter()
                        .map(|&peak| Term::from(Ball::float(peak, 64).midpoint_as_rational())),
                );
            }
        }
        found.push(pair[1].clone());
    }
    found
}

pub fn integral(
    f: &Term,
    variable: &Term,
    from: &Term,
    to: &Term,
    bits: u64,
    cx: &Context,
) -> Digits {
    let x = Term::dummy("x", Domain::Real);
    let f = f.substitute(variable, &x);
    if f.variables().iter().any(|other| *other != x) || f.has_unknown_call() {
        return Err(Refusal::Unsuited);
    }
    if cx.facts.compare(from, to).ok_or(Refusal::Unsuited)?.is_gt() {
        return Ok(-integral(&f, &x, to, from, bits, cx)?);
    }
    let mut ends = smooth_ends(&f, &x, from, to, cx).ok_or(Refusal::Unsuited)?;
    if ends.iter().all(|end| !end.is_finite()) {
        ends.insert(1, Term::zero());
    }
    for pair in ends.windows(2) {
        require(convergence::of_integral(&f, &x, &pair[0], 1, cx))?;
        require(convergence::of_integral(&f, &x, &pair[1], -1, cx))?;
    }
    let mut sum = ComplexBall::from(Ball::integer(0i64, bits));
    for pair in with_peaks(&f, &x, &ends).windows(2) {
        sum = sum
            + match (pair[0].is_finite(), pair[1].is_finite()) {
                (true, true) => between(&f, &x, &pair[0], &pair[1], bits)?,
                (true, false) => beyond(&f, &x, &pair[0], bits, cx)?,
                (false, _) => beyond(&f.substitute(&x, &-&x), &x, &-&pair[1], bits, cx)?,
            };
    }
    Ok(sum)
}

/// A series in a real `k` from `first` on, whose term does not oscillate.
fn steady_tail(term: &Term, k: &Term, first: i64, bits: u64, cx: &Context) -> Value {
    let mut at = |offset: &Ball| evaluate(term, k, &first.into(), offset, 2 * bits);
    // Quadrature does not reach the end of a tail that falls as slowly as a logarithm.
    let in_closed_form = || {
        Valuation::new(2 * bits, &[]).value(&definite(
            term,
            k,
            &first.into(),
            &Term::infinity(),
            cx,
        )?)
    };
    let integral = precise::of_smooth_tail(&mut at, bits).or_else(in_closed_form)?;
    precise::by_gregory(&mut at, integral, bits)
}

/// The same for a sine or a cosine times something smooth, as two series in powers of a complex number.
fn waving_tail(wave: &Wave, k: &Term, first: i64, bits: u64) -> Value {
    let size = &wave.weight * &wave.exponential;
    let half = |side: i64| {
        let turn = |angle: &Term| (angle * Term::i() * side).then(&EXP);
        let phase = turn(&wave.angle.substitute(k, &first.into())) / 2;
        let phase = if wave.is_sine {
            phase / Term::i() * side
        } else {
            phase
        };
        let value = |term: &Term| Valuation::new(3 * bits, &[]).value(term);
        let mut at =
            |index: i64| evaluate(&size, k, &first.into(), &Ball::integer(index, 64), 3 * bits);
        Some(precise::turning(&mut at, &value(&turn(&wave.frequency))?, bits)? * value(&phase)?)
    };
    Some(half(1)? + half(-1)?)
}

/// The term in a real variable, with each power of a negative number as a cosine.
fn along_the_reals(term: &Term, k: &Term, real: &Term, cx: &Context) -> Term {
    let as_wave = |part: &Term| {
        let power =
            Some(part.as_power()).filter(|power| power.exponent.has(k) && !power.base.has(k))?;
        let exponent = power.exponent.substitute(k, real);
        (cx.facts.sign(&power.base) == Some(-1) && cx.facts.is_whole(&power.exponent).is_yes())
            .then(|| (-power.base).pow(&exponent) * (exponent * Term::pi()).expand().then(&COS))
    };
    term.replace(&as_wave).substitute(k, real)
}

/// The waves of a term whose angles are linear. Other sines and cosines count as smooth.
fn waves_of(term: &Term, k: &Term) -> Option<Vec<Wave>> {
    let is_linear = |part: &Term| {
        part.has(k)
            && CIRCULAR
                .angle(part)
                .is_some_and(|angle| angle.linear_in(k).is_some())
    };
    let of_term = |part: &Term| {
        let (wave, size) = part.partition_factors(|factor| is_linear(&factor.base));
        let own = Wave::all(&wave, k)?
            .pop()
            .filter(|_| !size.any(&mut |part| is_linear(part)))?;
        Some(Wave {
            weight: size * &own.weight,
            ..own
        })
    };
    if !term.any(&mut |part| is_linear(part)) {
        return Some(vec![of_term(term)?]);
    }
    trigonometric::combine_where(term, &is_linear)
        .terms()
        .iter()
        .map(of_term)
        .collect()
}

/// The series from `first` on, in a real `k`.
fn tail(term: &Term, k: &Term, first: i64, bits: u64, cx: &Context) -> Value {
    let mut at = |index: i64| evaluate(term, k, &first.into(), &Ball::integer(index, 64), 2 * bits);
    if let Some(sum) = precise::geometric(&mut at, bits) {
        return Some(sum);
    }
    let (steady, waving): (Vec<_>, Vec<_>) = waves_of(term, k)?.into_iter().partition(|wave| {
        cx.facts
            .is_whole(&(&wave.frequency / (Term::pi() * 2)))
            .is_yes()
    });
    let at_start = |wave: Wave| {
        Wave {
            angle: wave.angle.substitute(k, &Term::zero()),
            ..wave
        }
        .to_term()
    };
    let steady: Term = steady.into_iter().map(at_start).sum();
    let mut sum = match steady.is_zero() {
        true => Ball::integer(0i64, bits).into(),
        false => steady_tail(&steady, k, first, bits, cx)?,
    };
    for wave in &waving {
        sum = sum + waving_tail(wave, k, first, bits)?;
    }
    let is_real = cx
        .assuming(&Condition::positive(k - first + 1))
        .facts
        .is_surely_real(term);
    Some(if is_real { sum.re.into() } else { sum })
}

/// The index beyond which a term has no narrow peak, where a sum is not like an integral. `None` if it is too far out.
fn last_landmark(term: &Term, k: &Term, from: i64) -> Option<i64> {
    let (variables, start) = (std::slice::from_ref(k), from as f64);
    let mut marks = landmarks::marks(term, variables);
    // Such a mark stands for a feature that is many terms wide.
    marks.retain(|mark| !landmarks::changes_slower_than(mark, k, 1e-4));
    let marks = Mark::all(&marks, variables);
    let places = [start + FARTHEST_PEAK, f64::INFINITY]
        .map(|end| landmarks::places(&marks, &[], [start, end]));
    let distance = places.concat().into_iter().fold(start, f64::max) - start;
    (distance <= FARTHEST_PEAK).then(|| from + distance.ceil() as i64)
}

/// How many terms are added one by one, so that the rest is smooth enough beside its slowest wave.
fn head_length(term: &Term, k: &Term, bits: u64) -> i64 {
    let slowness = |wave: &Wave| {
        Some((&wave.frequency / 2).then(&SIN).to_f64()?.abs().recip()).filter(|s| s.is_finite())
    };
    let slowest = waves_of(term, k)
        .iter()
        .flatten()
        .filter_map(slowness)
        .fold(1.0, f64::max);
    (3.0 * bits as f64 * slowest.min(100.0)) as i64
}

/// The sum or the product from a whole number to infinity. The first terms are taken one by one.
pub fn series(
    term: &Term,
    variable: &Term,
    from: i64,
    is_product: bool,
    bits: u64,
    cx: &Context,
) -> Digits {
    let k = Term::dummy("k", Domain::Whole);
    let term = cx.facts.refine(&term.substitute(variable, &k));
    if term.variables().iter().any(|other| *other != k) || term.has_unknown_call() {
        return Err(Refusal::Unsuited);
    }
    if is_product && term.any(&mut |part| part.as_power().base.small() == Some(-1) && part.has(&k))
    {
        // Neighbours are paired, which leaves no sign that alternates.
        require(convergence::of_series(&(&term - 1), &k, cx))?;
        let pair = (0..2).map(|step| term.substitute(&k, &(&k * 2 + from + step)));
        let pair = cx.facts.refine(&pair.product());
        if !pair.any(&mut |part| part.as_power().base.small() == Some(-1) && part.has(&k)) {
            return series(&pair, &k, 0, true, bits, cx);
        }
    }
    let summand = if is_product {
        term.then(&LN)
    } else {
        term.clone()
    };
    require(convergence::of_series(
        &if is_product { &term - 1 } else { term.clone() },
        &k,
        cx,
    ))?;
    let real = Term::dummy("k", Domain::Real);
    let summand = along_the_reals(&summand, &k, &real, cx);
    let last_peak = last_landmark(&summand, &real, from.max(0)).ok_or(Refusal::Unsettled)?;
    let first = last_peak + head_length(&summand, &real, bits);
    // The tail is taken for smooth, so it must have no pole and no kink.
    if smooth_ends(&summand, &real, &first.into(), &Term::infinity(), cx)
        .is_none_or(|ends| ends.len() > 2)
    {
        return Err(Refusal::Unsuited);
    }
    let mut total = tail(&summand, &real, first, bits, cx).ok_or(Refusal::Unsettled)?;
    if is_product {
        total = total.exp();
    }
    with_terms(total, &term, &k, from..first, is_product, 2 * bits)
}

/// The total with the terms at these indices added to it, or multiplied into it.
fn with_terms(
    mut total: ComplexBall,
    term: &Term,
    k: &Term,
    indices: Range<i64>,
    is_product: bool,
    bits: u64,
) -> Digits {
    for index in indices {
        crate::halt::poll();
        // An exact index is slower than a ball, but lets a function take its value at a singular place.
        let given = [(k.clone(), Ball::integer(index, bits).into())];
        let value = Valuation::new(bits, &given)
            .value(term)
            .filter(ComplexBall::is_finite);
        let exactly = || Valuation::new(bits, &[]).value(&term.substitute(k, &index.into()));
        let value = value
            .or_else(exactly)
            .filter(ComplexBall::is_finite)
            .ok_or(Refusal::Unsuited)?;
        total = if is_product {
            total * value
        } else {
            total + value
        };
    }
    Ok(total)
}
