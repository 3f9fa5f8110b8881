//! What a numerical solver needs to know of a problem, and can learn only from its formulas.

use super::{Requirement, series};
use crate::halt::effort::{SECOND, bounded};
use crate::numeric::search::Vector;
use crate::numeric::shooting::{Conditions, Probe};
use crate::numeric::trajectory::Kick;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::DIRAC_DELTA;
use crate::symbolic::term::{Domain, Term};

/// How far a series of this degree leads away from a singular start.
const FIRST_STEP: f64 = 1e-3;
const FIRST_STEP_DEGREE: usize = 10;

pub fn finite(term: &Term) -> Option<f64> {
    term.to_f64().filter(|value| value.is_finite())
}

/// The time at which a linear term is zero.
fn zero_of(switch: &Term, t: &Term) -> Option<Term> {
    switch.linear_in(t).map(|[slope, offset]| -offset / slope)
}

/// Takes the impulses out of the rates. `None` unless their times and sizes are numbers.
pub fn take_kicks(rates: &mut [Term], t: &Term) -> Option<Vec<Kick>> {
    let mut kicks = Vec::new();
    for at in 0..rates.len() {
        for impulse in rates[at].parts(&|part| part.is_call_of(&DIRAC_DELTA)) {
            let (switch, stand_in) = (
                impulse.argument_of(&DIRAC_DELTA)?,
                Term::dummy("impulse", Domain::Real),
            );
            let ([size, rest], time) = (
                rates[at]
                    .substitute(&impulse, &stand_in)
                    .linear_in(&stand_in)?,
                zero_of(switch, t)?,
            );
            let mut change = Vector::zeros(rates.len());
            change[at] =
                finite(&size.substitute(t, &time))? / finite(&switch.linear_in(t)?[0])?.abs();
            kicks.push(Kick {
                time: finite(&time)?,
                change,
            });
            rates[at] = rest;
        }
    }
    Some(kicks)
}

/// The conditions in machine numbers, for unknowns of these orders. `None` unless they are real, and read only the
/// state.
pub fn conditions(requirements: &[Requirement], orders: &[usize]) -> Option<Conditions> {
    let (mut probes, mut values) = (Vec::new(), Vec::new());
    for (condition, given) in requirements.iter().enumerate() {
        for reading in &given.readings {
            if reading.order >= orders[reading.unknown] {
                return None;
            }
            let before: usize = orders[..reading.unknown].iter().sum();
            probes.push(Probe {
                condition,
                variable: 1 + before + reading.order,
                weight: finite(&reading.weight)?,
                time: finite(&reading.place)?,
            });
        }
        values.push(finite(&given.value)?);
    }
    Some(Conditions {
        probes,
        values: values.into(),
    })
}

/// The state a short way towards the times from a start at which the equation is singular, by its series.
pub fn beyond_singular_start(
    equation: &Term,
    t: &Term,
    ys: &[Term],
    start: &[Term],
    times: &[f64],
) -> Option<Vector> {
    let (place, cx) = (finite(&start[0])?, Context::plain());
    let direction = (times.iter().find(|time| **time != place)? - place).signum();
    let distances: Vec<_> = times
        .iter()
        .filter(|time| **time != place)
        .map(|time| (time - place) * direction)
        .collect();
    let step = Some(distances.into_iter().fold(FIRST_STEP, f64::min)).filter(|step| *step > 0.0)?;
    let given: Vec<_> = start[1..].iter().cloned().map(Some).collect();
    let terms = bounded(SECOND, || {
        series::by_coefficients(equation, t, ys, &start[0], &given, FIRST_STEP_DEGREE, &cx)
    })?;
    let at = |term: &Term| {
        Some(term.compile(std::slice::from_ref(t))?(&[
            place + step * direction
        ]))
    };
    let sizes: Vec<_> = terms
        .iter()
        .map(|term| Some(at(term)?.abs()))
        .collect::<Option<_>>()?;
    if sizes[sizes.len() - 3..].iter().sum::<f64>() > 1e-18 * sizes.iter().sum::<f64>() {
        return None;
    }
    let derivatives = std::iter::successors(Some(terms.into_iter().sum::<Term>()), |last| {
        Some(derivative(last, t, &cx))
    });
    let state = [t.clone()]
        .into_iter()
        .chain(derivatives.take(ys.len() - 1));
    Some(
        state
            .map(|term| at(&term))
            .collect::<Option<Vec<_>>>()?
            .into(),
    )
}

#[test]
fn impulses_leave_the_rates_with_their_times_and_sizes() {
    use crate::symbolic::term::parse;
    let (mut rates, t) = (
        ["1", "t*DiracDelta(2*t-6)-y*Heaviside(t-1)"].map(parse),
        parse("t"),
    );
    let kicks = take_kicks(&mut rates, &t).unwrap();
    assert_eq!(
        (kicks.len(), kicks[0].time, kicks[0].change[1]),
        (1, 3.0, 1.5)
    );
    assert_eq!(rates[1], parse("-y*Heaviside(t-1)"));
}
