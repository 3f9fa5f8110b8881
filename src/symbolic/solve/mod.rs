//! Equations in one unknown. Each method gives candidates, among which are all solutions, and these are then checked.
//!
//! Polynomial equations get all their complex roots. Others get the real ones, if there are any, and periodic
//! ones those within one period.

mod candidates;
mod check;
pub mod close;
pub mod complex;
pub mod families;
pub mod lambert;
mod lens;
pub mod linear;
pub mod located;
pub mod monotone;
pub mod periodic;
pub mod place;
pub mod polynomial;
pub mod ranges;
pub mod real;
pub mod refine;
mod rolle;
mod samples;
mod substitutions;
pub mod system;

use candidates::Solver;
use check::{Check, check, choose_range};

use super::term::{Condition, Kind, Term};
use super::{Context, Outcome};

/// Whether `x` stands in a function, in an exponent, or under a power that is no fraction.
fn is_transcendental(term: &Term, x: &Term) -> bool {
    term.any(&mut |part| {
        part.has(x)
            && (matches!(part.kind(), Kind::Apply(..)) || !part.as_power().exponent.is_number())
    })
}

/// Whether the assumptions about the unknowns rule these values out.
fn contradicts_assumptions(unknowns: &[Term], values: &[Term], cx: &Context) -> bool {
    let is_ruled_out = |condition: &Condition| {
        let concerned = |at: &usize| {
            condition
                .terms()
                .iter()
                .any(|term| term.has(&unknowns[*at]))
        };
        let mut concerned = (0..unknowns.len()).filter(concerned).peekable();
        concerned.peek().is_some()
            && (concerned.any(|at| real::is_real(&values[at], cx) == Some(false))
                || cx
                    .facts
                    .holds(&condition.map(&mut |term| term.substitute_all(unknowns, values)))
                    .is_no())
    };
    cx.facts.conditions().iter().any(is_ruled_out)
}

/// The distinct solutions of `term == 0`. It gives up if they cannot all be found, or fill a range.
pub fn solve(term: &Term, x: &Term, cx: &Context) -> Outcome<Vec<Term>> {
    try_solve(term, x, cx).unwrap_or(Outcome::GaveUp)
}

fn try_solve(term: &Term, x: &Term, cx: &Context) -> Option<Outcome<Vec<Term>>> {
    let mut solver = Solver::new(x, cx);
    let families = solver
        .candidates(term)
        .filter(|found| !found.iter().any(|root| root.has(x)))?;
    let period = periodic::common_period(term, x);
    let mut checked: Vec<(Term, Check)> = Vec::new();
    for candidate in periodic::within_one_period(&families, &solver.turn, period.as_ref())? {
        let is_repeat = |known: &Term| {
            let gap = known - &candidate;
            cx.facts.is_zero(&gap).is_yes()
                || period.as_ref().is_some_and(|period| {
                    periodic::repeats(term, x, period, cx) && (gap / period).expand().is_integer()
                })
        };
        let values = std::slice::from_ref(&candidate);
        if checked.iter().any(|(known, _)| is_repeat(known))
            || contradicts_assumptions(std::slice::from_ref(x), values, cx)
        {
            continue;
        }
        match check(term, std::slice::from_ref(x), values, solver.is_loose, cx)? {
            Check::Fails => {}
            Check::FailsAtSamples => solver.may_miss = true,
            verdict => checked.push((candidate, verdict)),
        }
    }
    let (mut solutions, provisos) = choose_range(checked, cx);
    if is_transcendental(term, x)
        && solutions
            .iter()
            .any(|solution| cx.facts.is_real(solution).is_yes())
    {
        solutions.retain(|solution| !solution.is_constant() || !cx.facts.is_real(solution).is_no());
    }
    polynomial::sort(&mut solutions);
    if !solutions.is_empty() {
        return Some(Outcome::Found {
            value: solutions,
            provisos,
        });
    }
    // Where those of one period fail, the next period may still have some.
    let has_families = families.iter().any(|family| family.has(&solver.turn));
    let is_exhaustive = !has_families
        || (cx.facts.conditions().is_empty()
            && period.is_some_and(|period| periodic::repeats(term, x, &period, cx)));
    (is_exhaustive && !solver.may_miss).then_some(Outcome::Impossible)
}

/// Values among which are the solutions of one period, for a method that can tell those itself.
pub fn unchecked(term: &Term, x: &Term, cx: &Context) -> Option<Vec<Term>> {
    let mut solver = Solver::new(x, cx);
    let families = solver.candidates(term)?;
    let mut found = periodic::within_one_period(&families, &solver.turn, None)?;
    found.dedup();
    Some(found)
}

/// The solutions, for a method that checks them again in its own way.
pub fn solutions(term: &Term, x: &Term, cx: &Context) -> Option<Vec<Term>> {
    match solve(term, x, cx) {
        Outcome::Found { value, .. } => Some(value),
        Outcome::Impossible => Some(Vec::new()),
        Outcome::GaveUp => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::{Relation, parse};

    fn solved(text: &str) -> Outcome<Vec<Term>> {
        solve(&parse(text), &parse("x"), &Context::plain())
    }

    #[test]
    fn solutions_are_found_and_checked() {
        for (text, roots) in [
            ("Sqrt(x+2)-x", &["2"][..]),
            ("2*Sin(x)-1", &["Pi/6", "5*Pi/6"]),
            ("(-3)^x-9", &["2"]),
            ("Ln(x)+Ln(x-3)-Ln(4)", &["4"]),
        ] {
            assert_eq!(
                solved(text),
                Outcome::Found {
                    value: roots.iter().copied().map(parse).collect(),
                    provisos: vec![]
                },
                "{text}"
            );
        }
    }

    #[test]
    fn none_is_told_from_not_found() {
        assert_eq!(solved("Sqrt(x)+1"), Outcome::Impossible);
        assert_eq!(solved("(Sin(1)^2+Cos(1)^2-1)*x-1"), Outcome::Impossible);
        assert_eq!(solved("1/Gamma(x)"), Outcome::GaveUp);
    }

    #[test]
    fn a_root_that_holds_in_a_range_carries_it() {
        let provisos = vec![Condition::Is(parse("a"), Relation::NonNegative)];
        assert_eq!(
            solved("Sqrt(x)-a"),
            Outcome::Found {
                value: vec![parse("a^2")],
                provisos
            }
        );
    }
}
