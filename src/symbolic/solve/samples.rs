//! A term as a function of machine numbers, for sampling, whose values have the right sign and size.

use super::place::value_at;
use crate::number::{Ball, ComplexBall};
use crate::symbolic::term::Term;

const PROBES: usize = 32;

/// A size beyond the floats is the nearest that they have. A complex value gives its size.
fn in_balls(term: &Term, x: &Term, place: f64) -> f64 {
    let at = |bits: u64| value_at(term, x, &Ball::float(place, bits), bits);
    let is_accurate = |value: &ComplexBall| value.radius() <= value.lower().scaled(-24);
    let Some(value) = at(96).filter(is_accurate).or_else(|| at(512)) else {
        return f64::NAN;
    };
    if !value.excludes_zero() {
        return 0.0;
    }
    let sign = value.re.sign().filter(|_| value.im.lower().is_zero());
    sign.unwrap_or(1) as f64 * value.abs().to_f64().clamp(f64::MIN_POSITIVE, f64::MAX)
}

/// Machine arithmetic, if it agrees with balls throughout the range. It does not where digits cancel, as in a long
/// polynomial, or where values are complex or too small.
pub fn sampler<'a>(
    term: &'a Term,
    x: &'a Term,
    [from, to]: [f64; 2],
) -> Box<dyn Fn(f64) -> f64 + 'a> {
    let compiled = term.compile(std::slice::from_ref(x)).filter(|compiled| {
        (0..PROBES).all(|count| {
            let place = from + (to - from) * (count as f64 + 0.618_034) / PROBES as f64;
            let (rough, exact) = (compiled(&[place]), in_balls(term, x, place));
            exact.is_nan() || (rough - exact).abs() <= 1e-9 * exact.abs()
        })
    });
    match compiled {
        Some(compiled) => Box::new(move |place| match compiled(&[place]) {
            0.0 => in_balls(term, x, place),
            value => value,
        }),
        None => Box::new(move |place| in_balls(term, x, place)),
    }
}

#[test]
fn digits_that_cancel_in_machine_arithmetic_are_kept() {
    use crate::symbolic::term::parse;
    let (term, x) = (parse("Tanh(x)-1"), parse("x"));
    let value = sampler(&term, &x, [0.0, 100.0])(50.0);
    assert!((value / (-100f64).exp() + 2.0).abs() < 1e-6);
}
