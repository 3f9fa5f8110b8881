//! A root or a minimum, from a rough place to any number of digits.

use super::close::{self, fractions, values_at};
use super::located::roots_around;
use super::place::bits_of_constants;
use crate::number::{Ball, Rational};
use crate::numeric::search::Estimate;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::Term;

/// The digits at which a near miss, or a small value, differs from zero. The constants say how small those can be.
fn telling_digits(terms: &[Term], digits: u64) -> u64 {
    digits + terms.iter().map(bits_of_constants).max().unwrap_or(0) / 3
}

/// The root next to a place. With one unknown that may be a corner or a branch point, and must have a value.
pub fn root(
    terms: &[Term],
    unknowns: &[Term],
    rough: Vec<Rational>,
    digits: u64,
) -> Option<Vec<Rational>> {
    let refined = close::refine(
        terms,
        unknowns,
        rough.clone(),
        telling_digits(terms, digits),
        &Context::plain(),
    );
    let ([term], [x]) = (terms, unknowns) else {
        return refined;
    };
    let place = &refined.as_ref().unwrap_or(&rough)[0];
    let Ok(roots) = roots_around(term, x, Ball::rational(place, 64).to_f64(), digits) else {
        return refined;
    };
    let roots = roots.iter().map(Ball::midpoint_as_rational);
    Some(vec![roots.min_by_key(|root| (root - place).abs())?])
}

/// The least value and its place, as a root of the gradient next to the estimate.
pub fn minimum(
    term: &Term,
    variables: &[Term],
    rough: &Estimate,
    digits: u64,
) -> Option<(Rational, Vec<Rational>)> {
    let (cx, digits) = (
        Context::plain(),
        telling_digits(std::slice::from_ref(term), digits),
    );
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
#[test]
fn a_near_miss_is_no_root_and_a_tiny_root_is_not_zero() {
    use crate::symbolic::term::parse;
    let root = |text: &str, rough: f64| {
        let found = root(&[parse(text)], &[parse("x")], fractions(&[rough])?, 10)?;
        Some(Ball::rational(&found[0], 64).to_f64())
    };
    assert_eq!(root("(x^2-2)^2+1/10^40", 1.414), None);
    assert_eq!(root("Tan(x)*Cos(x)-1", 1.57), None);
    assert!((root("x^2-1/10^120", 1e-20).unwrap() / 1e-60 - 1.0).abs() < 1e-12);
}
