//! The values of whole parameters at which a wave in an integrand stands still.
//!
//! A result ignores isolated values of its parameters, where it mostly has a pole. But the sine of a whole multiple of
//! Pi is 0, so the pole is lost: the integral of `Sin(m*x)*Sin(n*x)` over a period seems to be 0 for all `m` and `n`.

use super::definite::definite;
use super::{Wave, in_exponentials};
use crate::halt::effort::{self, SECOND};
use crate::symbolic::Context;
use crate::symbolic::term::{Condition, Relation, Term};

/// The factors of the frequencies of its waves that hold only whole parameters.
fn whole_frequencies(f: &Term, x: &Term, cx: &Context) -> Option<Vec<Term>> {
    let mut found = Vec::new();
    for wave in Wave::all(&in_exponentials(f, x).expand(), x)? {
        for factor in wave.rate.factored().factors() {
            let is_whole = !factor.base.is_constant() && cx.facts.is_whole(&factor.base).is_yes();
            if is_whole && !found.contains(&factor.base) {
                found.push(factor.base);
            }
        }
    }
    Some(found)
}

/// The conditions under which the value of an integral holds, beyond those that its formula shows.
pub fn provisos(
    f: &Term,
    x: &Term,
    ends: [&Term; 2],
    value: &Term,
    cx: &Context,
) -> Vec<Condition> {
    let is_harmless = |frequency: &Term| {
        let parameter = frequency.variables().into_iter().next()?;
        let [slope, offset] = frequency.linear_in(&parameter)?;
        let root = -offset / slope;
        let at = |term: &Term| cx.facts.refine(&term.substitute(&parameter, &root));
        if cx.facts.is_whole(&root).is_no() || !at(value).is_finite() {
            return Some(true);
        }
        let there = definite(&at(f), x, &at(ends[0]), &at(ends[1]), cx)?;
        cx.facts.is_zero(&(there - at(value))).known()
    };
    let is_whole = |parameter: &Term| cx.facts.is_whole(parameter).is_yes();
    if !value.is_finite() || !f.variables().iter().any(is_whole) {
        return Vec::new();
    }
    let frequencies =
        effort::bounded(SECOND / 4, || whole_frequencies(f, x, cx)).unwrap_or_default();
    let open = frequencies
        .into_iter()
        .filter(|frequency| !cx.facts.is_nowhere_zero(frequency).is_yes());
    open.filter(|frequency| effort::bounded(SECOND / 4, || is_harmless(frequency)) != Some(true))
        .map(|frequency| Condition::Is(frequency, Relation::NonZero))
        .collect()
}

#[test]
fn only_an_exception_that_the_formula_hides_is_named() {
    use crate::symbolic::term::parse;
    let is_whole = |name: &str| Condition::Is(parse(name), Relation::Whole);
    let cx = Context::plain().assuming(&Condition::All(vec![
        is_whole("n"),
        Condition::positive(parse("n")),
    ]));
    let found = |f: &str, value: &str| {
        provisos(
            &parse(f),
            &parse("x"),
            [&Term::zero(), &Term::pi()],
            &parse(value),
            &cx,
        )
    };
    assert_eq!(
        found("Sin(n*x)*Sin(3*x)", "0"),
        [Condition::Is(parse("n-3"), Relation::NonZero)]
    );
    assert_eq!(found("Sin(x)*Cos(n*x)", "((-1)^n+1)/(1-n^2)"), []);
    assert_eq!(found("Sin(n*x)^2", "Pi/2"), []);
}
