//! Taylor's series of the solution of an initial-value problem.

use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::Term;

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
