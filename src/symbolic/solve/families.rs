//! All the solutions of a periodic equation, as families in a whole number.

use super::candidates::Solver;
use super::{periodic, solve};
use crate::symbolic::stretches::singular_parts;
use crate::symbolic::term::Term;
use crate::symbolic::{Context, Outcome};

/// The values `start+step*n` for each whole `n`. A single value has the step 0.
#[derive(Debug, PartialEq)]
pub struct Family {
    pub start: Term,
    pub step: Term,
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
    found.iter().map(family).collect()
}

/// The families that together hold every solution of `term == 0`. Nothing may be assumed of `x`.
pub fn solve_all(term: &Term, x: &Term, cx: &Context) -> Outcome<Vec<Family>> {
    if periodic::waves(term, x).is_empty() {
        let single = |start| Family {
            start,
            step: Term::zero(),
        };
        return solve(term, x, cx).map(|found| found.into_iter().map(single).collect());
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
