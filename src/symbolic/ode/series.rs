//! Power series of solutions: Taylor's, and by undetermined coefficients at a singular point.

use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::series::Local;
use crate::symbolic::term::{Domain, Term};

/// The terms at whose zeros it has a corner or a jump. A solution has no series there.
fn all_switches(term: &Term) -> Vec<Term> {
    let kinks = term.parts(&|part| part.switches().is_some());
    kinks.iter().filter_map(Term::switches).flatten().collect()
}

/// The terms of the series of the first variable of `state' == rates`, up to a power. `start` has the place and then the state
/// there. `None` at a singular point.
pub fn taylor(
    x: &Term,
    state: &[Term],
    rates: &[Term],
    start: &[Term],
    power: usize,
    cx: &Context,
) -> Option<Vec<Term>> {
    let variables = [std::slice::from_ref(x), state].concat();
    let at_start =
        |term: &Term| Some(term.substitute_all(&variables, start)).filter(Term::is_finite);
    rates.iter().try_for_each(|rate| at_start(rate).map(drop))?;
    for switch in rates.iter().flat_map(all_switches) {
        if cx.is_zero(&at_start(&switch)?)? {
            return None;
        }
    }
    let (mut slope, mut terms) = (state[0].clone(), vec![start[1].clone()]);
    for order in 1..=power as i64 {
        let along: Term = state
            .iter()
            .zip(rates)
            .map(|(y, rate)| derivative(&slope, y, cx) * rate)
            .sum();
        slope = ((derivative(&slope, x, cx) + along) / order).expand();
        terms.push(at_start(&slope)?.expand() * (x - &start[0]).pow(order));
    }
    Some(terms)
}

/// The same for one equation in `ys`, by putting a series into it. `given` has the derivatives at the place as far as
/// they are known. `None` unless they fix the series, or if there is no such series.
pub fn by_coefficients(
    equation: &Term,
    x: &Term,
    ys: &[Term],
    place: &Term,
    given: &[Option<Term>],
    power: usize,
    cx: &Context,
) -> Option<Vec<Term>> {
    if equation.has_kink() {
        return None;
    }
    // An equation that holds one of the last few unknowns may lack those that were cut off.
    let (spare, count) = (ys.len() + 1, power + 2 * ys.len() + 2);
    let unknowns: Vec<_> = (0..count).map(|_| Term::dummy("a", Domain::Real)).collect();
    let (mut coefficients, mut factorial) = (unknowns.clone(), Term::one());
    for (order, value) in given.iter().enumerate() {
        factorial = factorial * order.max(1) as i64;
        if let Some(value) = value {
            *coefficients.get_mut(order)? = value / &factorial;
        }
    }
    let terms = |coefficients: &[Term]| -> Vec<Term> {
        (0i64..)
            .zip(coefficients)
            .map(|(power, value)| value * (x - place).pow(power))
            .collect()
    };
    let series = terms(&coefficients).into_iter().sum();
    let derivatives: Vec<_> =
        std::iter::successors(Some(series), |last| Some(derivative(last, x, cx)))
            .take(ys.len())
            .collect();
    let is_open = |value: &Term| unknowns.iter().any(|unknown| value.has(unknown));
    for monomial in Local::new(&equation.substitute_all(ys, &derivatives), x, place, 1, cx)
        .up_to((power + ys.len()) as i64)?
    {
        let gap = monomial
            .coefficient
            .substitute_all(&unknowns, &coefficients)
            .expand();
        match unknowns.iter().rposition(|unknown| gap.has(unknown)) {
            None if cx.is_zero(&gap)? => {}
            None => return None,
            Some(at) if at + spare >= count => break,
            Some(at) => {
                let [slope, offset] = gap
                    .linear_in(&unknowns[at])
                    .filter(|[slope, _]| !is_open(slope) && cx.is_zero(slope) == Some(false))?;
                let value = (-offset / slope).normal();
                coefficients = coefficients
                    .iter()
                    .map(|known| known.substitute(&unknowns[at], &value).normal())
                    .collect();
            }
        }
    }
    (!coefficients[..=power].iter().any(is_open)).then(|| terms(&coefficients[..=power]))
}

#[test]
fn a_singular_point_fixes_a_derivative_or_forbids_it() {
    use crate::symbolic::term::parse;
    let series = |slope: Option<i64>| {
        let given = [Some(Term::one()), slope.map(Term::from)];
        by_coefficients(
            &parse("x*q+p+x*y"),
            &parse("x"),
            &["y", "p", "q"].map(parse),
            &Term::zero(),
            &given,
            4,
            &Context::plain(),
        )
    };
    assert_eq!(
        series(None).unwrap().into_iter().sum::<Term>(),
        parse("1-x^2/4+x^4/64")
    );
    assert_eq!(series(Some(1)), None);
}

#[test]
fn the_tangent_solves_its_equation() {
    use crate::symbolic::term::parse;
    let found = taylor(
        &parse("x"),
        &[parse("y")],
        &[parse("1+y^2")],
        &[Term::zero(), Term::zero()],
        5,
        &Context::plain(),
    );
    assert_eq!(
        found.unwrap().into_iter().sum::<Term>(),
        parse("x+x^3/3+2*x^5/15")
    );
}
