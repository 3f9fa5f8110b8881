//! Where the rates of a system switch, or may have a narrow peak or a steep flank.

use super::stepping::{finite, zero_of};
use crate::halt::effort::{SECOND, bounded};
use crate::number::Ball;
use crate::numeric::landmarks::Landmarks;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, LN, SIN, TAN};
use crate::symbolic::solve::located;
use crate::symbolic::term::Term;

/// From this exponent on, a power has narrow peaks.
const STEEP_EXPONENT: f64 = 8.0;

/// Terms that are zero at the landmarks of the outermost function or power.
fn marks(part: &Term, variables: &[Term]) -> Vec<Term> {
    if let Some(switches) = part.switches() {
        return switches;
    }
    let slopes = |inner: &Term| -> Vec<Term> {
        let slope = |variable| derivative(inner, variable, &Context::plain()).without_impulses();
        variables.iter().map(slope).collect()
    };
    let power = part.as_power();
    match (part.call(), power.exponent.to_f64()) {
        (Some((function, [inner])), _) if ![&SIN, &COS, &TAN, &LN].contains(&function) => {
            [vec![inner.clone()], slopes(inner)].concat()
        }
        (None, Some(exponent)) if !(0.0..STEEP_EXPONENT).contains(&exponent) => slopes(&power.base),
        (None, None) => slopes(&power.exponent),
        _ => Vec::new(),
    }
}

fn zeros(mark: &Term, t: &Term, range: [f64; 2]) -> Option<Vec<f64>> {
    if let Some(zero) = zero_of(mark, t) {
        return Some(vec![finite(&zero)?]);
    }
    let roots = bounded(10 * SECOND, || located::roots(mark, t, range, 17).ok())?;
    Some(roots.places.iter().map(Ball::to_f64).collect())
}

/// The first variable is the time. Landmarks that depend on it alone are found beforehand, throughout the range.
pub fn landmarks(rates: &[Term], variables: &[Term], range: [f64; 2]) -> Landmarks {
    let (t, mut found) = (&variables[0], Landmarks::default());
    let varies = |term: &Term| variables.iter().any(|variable| term.has(variable));
    let mut seen = Vec::new();
    for part in rates.iter().flat_map(|rate| rate.parts(&varies)) {
        let is_switch = part.switches().is_some();
        // A step onto a point with no value, as 0 is for `t^2/(1-Cos(t))`, would end the solution.
        let value = part.compile(std::slice::from_ref(t)).filter(|_| !is_switch);
        let has_value = |time: &f64| {
            value
                .as_ref()
                .is_none_or(|value| value(&[*time]).abs() < 1e25)
        };
        for mark in marks(&part, variables).into_iter().filter(varies) {
            let Some(gauge) = mark.compile(variables).filter(|_| !seen.contains(&mark)) else {
                continue;
            };
            let is_of_time = mark.variables() == [t.clone()] && range[0] < range[1];
            match is_of_time.then(|| zeros(&mark, t, range)).flatten() {
                Some(times) => found.times.extend(times.into_iter().filter(has_value)),
                None if part.call().is_some()
                    || is_switch
                    || !part.as_power().exponent.is_number() =>
                {
                    found.gauges.push(gauge)
                }
                // A fixed power falls off so slowly that the steps feel it from afar.
                None => {}
            }
            seen.push(mark);
        }
    }
    found
}

#[test]
fn a_narrow_peak_and_each_edge_of_a_square_wave_are_landmarks() {
    use crate::symbolic::term::parse;
    let of = |rate: &str| landmarks(&[parse(rate)], &["t", "y"].map(parse), [0.5, 3.5]);
    assert!(of("y*Exp(-10^6*(t-2)^2)").times.contains(&2.0));
    assert_eq!(of("1/(1+10^9*(t-3)^2)").times, [3.0]);
    assert_eq!(of("Sign(Sin(Pi*t))").times.len(), 3);
    assert_eq!(of("Heaviside(y-5)").gauges[0](&[0.0, 7.0]), 2.0);
    assert!(of("Sin(t)*y").times.is_empty() && of("y/(1+y^2)").gauges.is_empty());
}
