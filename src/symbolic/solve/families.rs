//! All the solutions of a periodic equation, as families in a whole number.

use super::candidates::Solver;
use super::{is_transcendental, periodic, solve};
use crate::symbolic::facts::Parts;
use crate::symbolic::functions::{COS, EXP, LN, SIN};
use crate::symbolic::stretches::singular_parts;
use crate::symbolic::term::{Domain, Factor, Term};
use crate::symbolic::{Context, Outcome};

/// The values `start+step*n` for each whole `n`. A single value has the step 0.
#[derive(Debug, PartialEq)]
pub struct Family {
    pub start: Term,
    pub step: Term,
}

impl Family {
    fn single(start: Term) -> Self {
        Self {
            start,
            step: Term::zero(),
        }
    }
}

/// Joins the solutions of one period that are evenly spaced over it.
fn joined(mut starts: Vec<Term>, period: &Term) -> Vec<Family> {
    let mut families = Vec::new();
    while let Some(start) = starts.first().cloned() {
        let is_member = |other: &Term, count: usize| {
            ((other - &start) * count as i64 / period)
                .expand()
                .is_integer()
        };
        let is_full = |&count: &usize| {
            starts
                .iter()
                .filter(|other| is_member(other, count))
                .count()
                == count
        };
        let count = (1..=starts.len()).rev().find(is_full).unwrap_or(1);
        starts.retain(|other| !is_member(other, count));
        families.push(Family {
            start,
            step: period / count as i64,
        });
    }
    families
}

/// For an equation that is analytic everywhere, and whose candidates need no check.
fn unchecked(term: &Term, x: &Term, cx: &Context) -> Option<Vec<Family>> {
    singular_parts(term, x).filter(Vec::is_empty)?;
    let mut solver = Solver::new(x, cx);
    let found = solver
        .candidates(term)
        .filter(|_| !solver.is_loose && !solver.may_miss)?;
    let family = |found: &Term| {
        found
            .linear_in(&solver.turn)
            .map(|[step, start]| Family { start, step })
    };
    let mut families: Vec<Family> = found.iter().map(family).collect::<Option<_>>()?;
    families.sort_by(|a, b| a.step.cmp(&b.step));
    let join = |group: &[Family]| match &group[0].step {
        step if step.is_zero() => group
            .iter()
            .map(|family| Family::single(family.start.clone()))
            .collect(),
        step => joined(
            group.iter().map(|family| family.start.clone()).collect(),
            step,
        ),
    };
    Some(
        families
            .chunk_by(|a, b| a.step == b.step)
            .flat_map(join)
            .collect(),
    )
}

/// The real solutions if there are any. The complex ones of an equation in exponentials have an imaginary period.
fn without_waves(term: &Term, x: &Term, cx: &Context) -> Outcome<Vec<Family>> {
    let outcome = solve(term, x, cx);
    let is_complex = |root: &Term| cx.facts.is_real(root).is_no();
    if !is_transcendental(term, x)
        || !matches!(&outcome, Outcome::Found { value, .. } if value.iter().any(is_complex))
    {
        return outcome.map(|found| found.into_iter().map(Family::single).collect());
    }
    let period = |exponential: &Term| {
        let [slope, _] = exponential.argument_of(&EXP)?.linear_in(x)?;
        let stand_in = Term::dummy("u", Domain::Complex);
        (!term.substitute(exponential, &stand_in).has(x))
            .then(|| Term::pi() * Term::i() * 2 / slope)
    };
    match term.parts(&|part| part.has(x)).iter().find_map(period) {
        Some(period) => outcome.map(|starts| joined(starts, &period)),
        None => Outcome::GaveUp,
    }
}

/// Writes each exponential that turns in the complex plane as `x` runs with a sine and a cosine.
fn with_waves_shown(term: &Term, x: &Term, cx: &Context) -> Option<Term> {
    term.try_map(|part| with_waves_shown(part, x, cx))
        .and_then(|term| {
            let Factor { base, exponent } = term.as_power();
            let exponent = match term.argument_of(&EXP) {
                Some(inner) if inner.has(x) => inner.clone(),
                None if exponent.has(x) && base.is_constant() => exponent * base.then(&LN),
                _ => return Some(term),
            };
            if !exponent.has(&Term::i()) {
                return Some(term);
            }
            let Parts { re, im } = cx.facts.parts(&exponent)?;
            Some(re.then(&EXP) * (im.then(&COS) + im.then(&SIN) * Term::i()))
        })
}

/// The families that together hold every solution of `term == 0`. Nothing may be assumed of `x`.
pub fn solve_all(term: &Term, x: &Term, cx: &Context) -> Outcome<Vec<Family>> {
    let Some(term) = &with_waves_shown(term, x, cx) else {
        return Outcome::GaveUp;
    };
    if periodic::waves(term, x).is_empty() {
        return without_waves(term, x, cx);
    }
    match periodic::common_period(term, x).filter(|period| periodic::repeats(term, x, period, cx)) {
        Some(period) => solve(term, x, cx).map(|starts| joined(starts, &period)),
        None => unchecked(term, x, cx).map_or(Outcome::GaveUp, |value| Outcome::Found {
            value,
            provisos: Vec::new(),
        }),
    }
}

#[test]
fn evenly_spaced_solutions_are_one_family() {
    use crate::symbolic::term::parse;
    let found = joined(["0", "Pi/3", "Pi"].map(parse).into(), &parse("2*Pi"));
    let family = |start, step| Family {
        start: parse(start),
        step: parse(step),
    };
    assert_eq!(found, [family("0", "Pi"), family("Pi/3", "2*Pi")]);
}
