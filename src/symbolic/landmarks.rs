//! Where a formula switches, or may have a narrow peak or a steep flank. A numerical method that takes no value there
//! can pass over it unawares.

use super::Context;
use super::derivative::derivative;
use super::functions::{COS, Function, LN, SIN, TAN};
use super::term::{Compiled, Factor, Term};
use crate::numeric::landmarks::Landmarks;
use crate::numeric::scan::sampled_until_steady;

/// From this exponent on, a power has narrow peaks.
const STEEP_EXPONENT: f64 = 8.0;
/// How far along an infinite range the zeros of a mark are looked for, unless it is linear or quadratic.
const HORIZON: f64 = 200.0;
/// More zeros than this, far beyond the horizon, are those of a wave.
const MOST_FAR_ZEROS: usize = 4;
/// A broken mark is searched piece by piece only if the pieces are no more than this.
const MOST_PIECES: usize = 5000;

fn slope(term: &Term, x: &Term) -> Term {
    derivative(term, x, &Context::plain()).without_impulses()
}

fn varies(term: &Term, variables: &[Term]) -> bool {
    variables.iter().any(|variable| term.has(variable))
}

/// Whether a term is linear in `x`, with a slope below this rate.
pub fn changes_slower_than(term: &Term, x: &Term, rate: f64) -> bool {
    slope(term, x)
        .to_f64()
        .is_some_and(|own| own != 0.0 && own.abs() < rate)
}

/// Terms that are zero at the landmarks of the outermost function or power.
fn own_marks(part: &Term, variables: &[Term]) -> Vec<Term> {
    let slopes = |inner: &Term| {
        variables
            .iter()
            .map(|x| slope(inner, x))
            .collect::<Vec<_>>()
    };
    if let Some(switches) = part.switches() {
        // A switch may turn on and off again within one step, but then its slope changes sign.
        return [switches.iter().flat_map(slopes).collect(), switches].concat();
    }
    let is_steep = |factor: &Factor| {
        let is_high = factor
            .exponent
            .to_f64()
            .is_some_and(|exponent| exponent.abs() >= STEEP_EXPONENT);
        varies(&factor.base, variables) && is_high
    };
    let power = part.as_power();
    match (part.call(), power.exponent.to_f64()) {
        (Some((function, [inner])), _) if ![&SIN, &COS, &TAN, &LN].contains(&function) => {
            let mut found = [vec![inner.clone()], slopes(inner)].concat();
            // Where the argument changes very slowly, the places at which it is 1 show the scale.
            if matches!(variables, [x] if changes_slower_than(inner, x, 1e-6)) {
                found.extend([inner - 1, inner + 1]);
            }
            found
        }
        (None, Some(exponent)) if !(0.0..STEEP_EXPONENT).contains(&exponent) => slopes(&power.base),
        (None, Some(1.0)) if part.factors().iter().any(is_steep) => {
            // The logarithm of a product such as `x^500*Exp(-x)` shows its peak without overflow.
            let growth = |x: &Term| {
                part.factors()
                    .iter()
                    .map(|factor| slope(&factor.to_term(), x) / factor.to_term())
                    .sum()
            };
            variables.iter().map(growth).collect()
        }
        (None, None) => slopes(&power.exponent),
        _ => Vec::new(),
    }
}

/// The same for all parts of a term.
pub fn marks(term: &Term, variables: &[Term]) -> Vec<Term> {
    let parts = term.parts(&|part| varies(part, variables));
    let mut found: Vec<_> = parts
        .iter()
        .flat_map(|part| own_marks(part, variables))
        .collect();
    found.retain(|mark| varies(mark, variables));
    found.sort();
    found.dedup();
    found
}

/// The marks of an integral over `y`, from those of its integrand: where one of those meets an end, or turns back.
pub fn marks_of_integral(inner: &[Term], y: &Term, ends: &[Term; 2], outer: &[Term]) -> Vec<Term> {
    let mut found: Vec<_> = ends.iter().flat_map(|end| marks(end, outer)).collect();
    for mark in inner {
        found.extend(
            ends.iter()
                .filter(|end| end.is_finite())
                .map(|end| mark.substitute(y, end)),
        );
        if !mark.has(y) {
            found.push(mark.clone());
        } else if let Some([c, b, a]) = mark.expand().coefficients_in(y).as_deref() {
            let discriminant = b.square() - a * c * 4;
            found.extend(outer.iter().map(|x| slope(&discriminant, x)));
            found.push(discriminant);
        }
    }
    found.retain(|mark| varies(mark, outer));
    found.sort();
    found.dedup();
    found
}

/// A mark as a function of the last of some variables.
pub enum Mark {
    /// The coefficients of a linear or quadratic one, rising.
    Polynomial(Vec<Compiled>),
    Smooth(Compiled),
    /// It has corners or jumps of its own.
    Broken(Compiled),
}

/// The zeros of all the marks in a range, for these values of the other variables. One that is broken is searched
/// between the zeros of those before it, so it must come after the marks of its own parts.
pub fn places(marks: &[Mark], others: &[f64], [from, to]: [f64; 2]) -> Vec<f64> {
    let mut found = Vec::new();
    for mark in marks {
        let mut borders = vec![from, to];
        if matches!(mark, Mark::Smooth(_)) && from.is_finite() && to.is_infinite() {
            let far = mark.zeros(others, [from + HORIZON, from + HORIZON * HORIZON]);
            found.extend(far.iter().filter(|_| far.len() <= MOST_FAR_ZEROS));
        }
        if matches!(mark, Mark::Broken(_)) && found.len() <= MOST_PIECES {
            borders.extend(&found);
            borders.sort_by(f64::total_cmp);
            borders.dedup();
        }
        found.extend(
            borders
                .windows(2)
                .flat_map(|pair| mark.zeros(others, [pair[0], pair[1]])),
        );
    }
    found
}

impl Mark {
    /// Those of the terms that hold the last variable, and nothing without a value, in the order for [`places`].
    pub fn all(marks: &[Term], variables: &[Term]) -> Vec<Self> {
        let mut marks = marks.to_vec();
        marks.sort_by_key(|mark| (mark.has_kink(), mark.size()));
        marks
            .iter()
            .filter_map(|mark| Self::new(mark, variables))
            .collect()
    }

    fn new(mark: &Term, variables: &[Term]) -> Option<Self> {
        let x = variables.last().filter(|x| mark.has(x))?;
        // Thousands of samples of a function that only balls have would take longer than the whole problem.
        let is_slow = |function: &Function| {
            function.machine.is_none()
                && function.machine_of_special.is_none()
                && function.machine_of_whole_order.is_none()
        };
        if mark.any(&mut |part| {
            part.has(x)
                && part
                    .call()
                    .is_some_and(|(function, _)| is_slow(function) && !function.is_piecewise())
        }) {
            return None;
        }
        let is_short = mark.size() < 40
            && !mark.any(&mut |part| part.as_power().exponent.small().is_some_and(|n| n > 2));
        match is_short.then(|| mark.expand().coefficients_in(x)).flatten() {
            Some(coefficients) if (2..=3).contains(&coefficients.len()) => {
                let compiled = coefficients.iter().map(|own| own.compile(variables));
                compiled.collect::<Option<_>>().map(Self::Polynomial)
            }
            _ if mark.has_kink() => mark.compile(variables).map(Self::Broken),
            _ => mark.compile(variables).map(Self::Smooth),
        }
    }

    /// There are none if they are too many to count.
    fn zeros(&self, others: &[f64], [from, to]: [f64; 2]) -> Vec<f64> {
        let mut place = [others, &[0.0]].concat();
        let mut found = match self {
            Self::Polynomial(coefficients) => {
                let [c, b, a] =
                    [0, 1, 2].map(|power| coefficients.get(power).map_or(0.0, |own| own(&place)));
                let larger = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
                vec![larger / a, c / larger]
            }
            Self::Smooth(mark) | Self::Broken(mark) => {
                let low = if from.is_finite() {
                    from
                } else {
                    to.min(0.0) - HORIZON
                };
                let high = if to.is_finite() {
                    to
                } else {
                    low.max(0.0) + HORIZON
                };
                let margin = 1e-11 * (high - low);
                let mut along = |x: f64| {
                    place[others.len()] = x;
                    mark(&place)
                };
                let candidates = sampled_until_steady(&mut along, [low + margin, high - margin])
                    .unwrap_or_default()
                    .0;
                candidates.iter().map(|candidate| candidate.place).collect()
            }
        };
        found.retain(|zero| from < *zero && *zero < to);
        found
    }
}

/// Those of a system, whose first variable is the time. Where they depend on it alone, they are found beforehand.
pub fn of_rates(rates: &[Term], variables: &[Term], range: [f64; 2]) -> Landmarks {
    let time = &variables[..1];
    let (mut of_time, mut of_state, mut peaked) = (Vec::new(), Vec::new(), Vec::new());
    for part in rates
        .iter()
        .flat_map(|rate| rate.parts(&|part| varies(part, variables)))
    {
        if part.switches().is_none() && !own_marks(&part, time).is_empty() {
            peaked.extend(part.compile(time));
        }
        for mark in own_marks(&part, variables) {
            let list = if varies(&mark, &variables[1..]) {
                &mut of_state
            } else {
                &mut of_time
            };
            if varies(&mark, variables) && !list.contains(&mark) {
                list.push(mark);
            }
        }
    }
    let mut times = places(&Mark::all(&of_time, time), &[], range);
    // A step onto a point with no value, as 0 is for `t^2/(1-Cos(t))`, would end the solution.
    let is_moderate = |part: &Compiled, time: f64| part(&[time]).abs() < 1e25;
    let is_pole =
        |part: &Compiled, time: f64| !is_moderate(part, time) && is_moderate(part, time + 1e-3);
    times.retain(|&time| !peaked.iter().any(|part| is_pole(part, time)));
    Landmarks {
        times,
        gauges: of_state
            .iter()
            .filter_map(|mark| mark.compile(variables))
            .collect(),
    }
}

#[test]
fn a_narrow_peak_and_each_edge_of_a_square_wave_are_landmarks() {
    use super::term::parse;
    let of = |rate: &str| of_rates(&[parse(rate)], &["t", "y"].map(parse), [0.5, 3.5]);
    assert!(of("y*Exp(-10^6*(t-2)^2)").times.contains(&2.0));
    assert_eq!(of("1/(1+10^9*(t-3)^2)").times, [3.0]);
    assert!(
        of("Sign(Sin(Pi*t))")
            .times
            .iter()
            .any(|time| (time - 3.0).abs() < 1e-15)
    );
    assert_eq!(of("Heaviside(y-5)").gauges[0](&[0.0, 7.0]), 2.0);
    assert!(of("Sin(t)*y").times.is_empty() && of("y^2*t").gauges.is_empty());
}

#[test]
fn the_integral_over_a_disc_has_landmarks_where_the_disc_begins_and_ends() {
    use super::term::parse;
    let variables = ["x", "y"].map(parse);
    let inner = marks(&parse("Heaviside(1-(x-30)^2-y^2)"), &variables);
    let outer = marks_of_integral(
        &inner,
        &variables[1],
        &["-9", "9"].map(parse),
        &variables[..1],
    );
    let mut places = places(&Mark::all(&outer, &variables[..1]), &[], [0.0, 99.0]);
    places.sort_by(f64::total_cmp);
    places.dedup();
    assert_eq!(places, [29.0, 30.0, 31.0]);
}
