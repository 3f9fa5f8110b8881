//! A minimum, from a rough place to any number of digits.

use super::close::{self, fractions, values_at};
use crate::number::{Ball, Rational};
use crate::numeric::search::Estimate;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::Term;

/// The least value and its place, as a root of the gradient next to the estimate.
pub fn minimum(
    term: &Term,
    variables: &[Term],
    rough: &Estimate,
    digits: u64,
) -> Option<(Rational, Vec<Rational>)> {
    let cx = Context::plain();
    let gradient: Vec<_> = variables.iter().map(|x| derivative(term, x, &cx)).collect();
    let place = close::refine(
        &gradient,
        variables,
        fractions(rough.place.as_slice())?,
        digits,
        &cx,
    )?;
    let is_near = |at: usize| {
        (Ball::rational(&place[at], 64).to_f64() - rough.place[at]).abs() <= 100.0 * rough.error[at]
    };
    if !(0..place.len()).all(is_near) {
        return None;
    }
    let bits = Ball::bits_for(2 * digits + 60);
    let value_at =
        |place: &[Rational]| values_at(std::slice::from_ref(term), variables, place, bits)?.pop();
    let value = value_at(&place)?;
    // A least value of 0 shows as one that the place's last digits change altogether.
    let stretch = Rational::ONE + Rational::of(1, 10).pow(digits as i64 + 4);
    let nearby: Vec<_> = place.iter().map(|x| x * &stretch).collect();
    let is_zero = value.abs() <= (&value_at(&nearby)? - &value).abs();
    Some((if is_zero { Rational::ZERO } else { value }, place))
}
