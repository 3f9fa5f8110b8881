//! The real zeros of a term within a range, at which an integral or an inequality is cut.

use super::{Solver, periodic};
use crate::halt::effort;
use crate::number::{Ball, ComplexBall, Magnitude};
use crate::symbolic::Context;
use crate::symbolic::term::{Condition, Term, Valuation};

const MOST_ZEROS: i64 = 400;
/// How often a range is halved in the search for a proof that it has no zero.
const MOST_HALVINGS: usize = 600;

/// Whether it is real, for all values of the parameters but isolated ones. A sign that this needs is asked for.
pub fn is_real(value: &Term, cx: &Context) -> Option<bool> {
    let value = cx.facts.refine(value);
    if let Some(known) = cx.facts.is_real(&value).known() {
        return Some(known);
    }
    match cx.facts.parts(&value) {
        Some(parts) => cx.is_zero(&parts.im),
        None => {
            cx.ask(&value);
            None
        }
    }
}

/// Whether balls show that it has no zero in a range with constant ends.
pub fn is_clear_of_zero(term: &Term, x: &Term, from: &Term, to: &Term) -> bool {
    let (Some(low), Some(high)) = (from.to_f64(), to.to_f64()) else {
        return false;
    };
    let margin = 1e-12 * low.abs().max(high.abs());
    let mut pending = vec![(low - margin, high + margin)];
    for _ in 0..MOST_HALVINGS {
        let Some((low, high)) = pending.pop() else {
            return true;
        };
        if !(high - low).is_normal() || high - low < margin {
            return false;
        }
        let middle = low.midpoint(high);
        let given = [(
            x.clone(),
            ComplexBall::from(
                Ball::float(middle, Ball::MACHINE_BITS)
                    .widened(Magnitude::new((high - low) * 0.501, 0)),
            ),
        )];
        match effort::bounded(u64::MAX, || {
            Valuation::new(Ball::MACHINE_BITS, &given).value(term)
        }) {
            None => return false,
            Some(value) if value.excludes_zero() => {}
            Some(_) => pending.extend([(low, middle), (middle, high)]),
        }
    }
    false
}

/// The context in which `x` lies strictly between two ends, which may be infinite.
pub fn between<'a>(x: &Term, from: &Term, to: &Term, cx: &Context<'a>) -> Context<'a> {
    let gaps = [x - from, to - x].into_iter().filter(Term::is_finite);
    cx.assuming(&Condition::All(gaps.map(Condition::positive).collect()))
}

/// The members of a family that lie near or within the range.
fn members(family: &Term, turn: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Vec<Term>> {
    let [step, start] = family.linear_in(turn)?;
    if step.is_zero() {
        return Some(vec![family.clone()]);
    }
    let turns = |end: &Term| cx.facts.floor(&((end - &start) / &step).normal())?.small();
    let (a, b) = (turns(from)?, turns(to)?);
    (a.abs_diff(b) < MOST_ZEROS as u64).then(|| {
        (a.min(b)..=a.max(b))
            .map(|count| (&start + &step * count).expand())
            .collect()
    })
}

/// Points strictly within the range, rising, among which are all the zeros there of a term that is real.
pub fn zeros_between(
    term: &Term,
    x: &Term,
    from: &Term,
    to: &Term,
    cx: &Context,
) -> Option<Vec<Term>> {
    if cx.facts.is_nowhere_zero(term).is_yes() || is_clear_of_zero(term, x, from, to) {
        return Some(Vec::new());
    }
    // The turns of an angle that is not linear can be listed only within the range.
    let is_curved = |wave: &Term| {
        wave.children()
            .iter()
            .any(|angle| angle.linear_in(x).is_none())
    };
    let within = if periodic::waves(term, x).iter().any(is_curved) {
        between(x, from, to, cx)
    } else {
        cx.clone()
    };
    let mut solver = Solver::new(x, &within);
    solver.wants_real = true;
    let mut zeros: Vec<Term> = Vec::new();
    for family in solver.candidates(term).filter(|_| !solver.may_miss)? {
        if !is_real(&family, cx)? {
            continue;
        }
        for zero in members(&cx.facts.refine(&family), &solver.turn, from, to, cx)? {
            if cx.compare(from, &zero)?.is_lt() && cx.compare(&zero, to)?.is_lt() {
                insert_in_order(&mut zeros, zero, cx)?;
            }
        }
    }
    Some(zeros)
}

/// Adds a point to a rising list, unless it is there.
pub fn insert_in_order(points: &mut Vec<Term>, point: Term, cx: &Context) -> Option<()> {
    let mut at = points.len();
    while at > 0 {
        match cx.compare(&points[at - 1], &point)? {
            std::cmp::Ordering::Equal => return Some(()),
            std::cmp::Ordering::Less => break,
            std::cmp::Ordering::Greater => at -= 1,
        }
    }
    points.insert(at, point);
    Some(())
}
