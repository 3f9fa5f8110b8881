//! Real zeros that no formula gives, such as that of `Sin(x)-x`. Simple numbers are tried, and the slope shows that
//! there are no others.

use super::real::{between, insert_in_order, zeros_between};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::limit::one_sided;
use crate::symbolic::stretches::point_between;
use crate::symbolic::term::{Term, formula};

/// How many derivatives may be taken in turn.
const DEEPEST: usize = 2;

fn simple_zeros(term: &Term, x: &Term, cx: &Context) -> Option<Vec<Term>> {
    let machine = term.compile(std::slice::from_ref(x))?;
    let fractions = (-24..=24).map(|count| Term::fraction(count, 12));
    let angles = (-12..=12).map(|count| Term::pi() * count / 12);
    let guesses = (-30..=30)
        .map(Term::from)
        .chain(fractions)
        .chain(angles)
        .chain([formula("Exp(1)")]);
    let is_zero = |guess: &Term| {
        guess
            .to_f64()
            .is_some_and(|place| machine(&[place]).abs() < 1e-6)
            && cx.facts.is_zero(&term.substitute(x, guess)).is_yes()
    };
    Some(guesses.filter(is_zero).collect())
}

/// Points between which it is strictly monotonic.
fn turning_points(
    term: &Term,
    x: &Term,
    [from, to]: [&Term; 2],
    cx: &Context,
    depth: usize,
) -> Option<Vec<Term>> {
    let slope = derivative(term, x, cx);
    let signs = between(x, from, to, cx).facts.signs(&slope);
    if signs.is_some_and(|signs| signs.positive != signs.negative)
        && cx.facts.is_zero(&slope).is_no()
    {
        return Some(Vec::new());
    }
    zeros_between(&slope, x, from, to, cx)
        .or_else(|| zeros_at_depth(&slope, x, [from, to], cx, depth + 1))
}

fn by_slope(
    term: &Term,
    x: &Term,
    [from, to]: [&Term; 2],
    cx: &Context,
    depth: usize,
) -> Option<Vec<Term>> {
    let mut points = turning_points(term, x, [from, to], cx, depth)?;
    for zero in simple_zeros(term, x, cx)? {
        if cx.compare(from, &zero)?.is_lt() && cx.compare(&zero, to)?.is_lt() {
            insert_in_order(&mut points, zero, cx)?;
        }
    }
    let sign_towards = |end: &Term, side: i64| {
        let limit = one_sided(term, x, end, side, cx).filter(|limit| !limit.is_undefined())?;
        limit.infinity_sign().or_else(|| cx.facts.sign(&limit))
    };
    let inner: Vec<_> = points
        .iter()
        .map(|point| cx.sign(&term.substitute(x, point)))
        .collect::<Option<_>>()?;
    let signs = [
        &[sign_towards(from, 1)?],
        &inner[..],
        &[sign_towards(to, -1)?],
    ]
    .concat();
    // A monotonic stretch has a zero within it only if its ends have opposite signs.
    if signs.windows(2).any(|pair| pair[0] * pair[1] < 0) {
        return None;
    }
    Some(
        points
            .into_iter()
            .zip(inner)
            .filter(|(_, sign)| *sign == 0)
            .map(|(point, _)| point)
            .collect(),
    )
}

fn zeros_at_depth(
    term: &Term,
    x: &Term,
    range: [&Term; 2],
    cx: &Context,
    depth: usize,
) -> Option<Vec<Term>> {
    if depth > DEEPEST || !term.has(x) {
        return None;
    }
    // Dividing by an exponential keeps the zeros, and may leave a slope of one sign.
    let exponentials = term
        .terms()
        .into_iter()
        .map(|part| part.separate(x).1)
        .filter(|shape| shape.has(x) && shape.is_plainly_positive());
    std::iter::once(Term::one())
        .chain(exponentials)
        .find_map(|divisor| by_slope(&term.distribute(&divisor.recip()), x, range, cx, depth))
}

/// All the zeros strictly within a range on which a term without parameters is real and analytic.
pub fn zeros(term: &Term, x: &Term, [from, to]: [&Term; 2], cx: &Context) -> Option<Vec<Term>> {
    if term.variables() != [x.clone()]
        || !cx
            .facts
            .is_real(&term.substitute(x, &point_between(from, to)))
            .is_yes()
    {
        return None;
    }
    zeros_at_depth(term, x, [from, to], cx, 0)
}

#[test]
fn a_guess_counts_only_if_it_is_shown_to_be_all() {
    use crate::symbolic::term::parse;
    let found = |text| {
        zeros(
            &parse(text),
            &parse("x"),
            [&-Term::infinity(), &Term::infinity()],
            &Context::plain(),
        )
    };
    assert_eq!(found("3^x+4^x-5^x"), Some(vec![2.into()]));
    assert_eq!(found("Sin(x)-x"), Some(vec![0.into()]));
    assert_eq!(found("2*Sin(x)-x"), None);
}
