//! Where on the line a condition in one unknown holds.

use super::Context;
use super::facts::Verdict;
use super::functions::{LN, Smoothness};
use super::solve::lambert::without_lambert_exponentials;
use super::solve::real::{insert_in_order, is_real, zeros_between};
use super::term::{Condition, Relation, Term};

/// Terms among whose zeros are all the places where this one is not analytic. `None` if they are not known.
pub fn singular_parts(term: &Term, x: &Term) -> Option<Vec<Term>> {
    if term.hides(x)
        || term
            .any(&mut |part| part.has(x) && matches!(part.kind(), super::term::Kind::Piecewise(_)))
    {
        return None;
    }
    let mut found = Vec::new();
    for part in term.parts(&|part| part.has(x)) {
        let power = part.as_power();
        if power.base.has(x) && power.exponent.integer().is_none_or(|n| n.sign() <= 0) {
            found.push(power.base);
        }
        let Some((function, arguments)) = part.call() else {
            continue;
        };
        found.extend(function.kinks(arguments));
        found.extend(function.poles.map(|poles| function.at(poles, arguments)));
        match function.smoothness {
            _ if *function == LN => found.push(arguments[0].clone()),
            Smoothness::Nowhere if *function == super::functions::ABS => {
                found.push(arguments[0].clone())
            }
            Smoothness::Nowhere => return None,
            _ => {
                let ends = function
                    .stretches_for(arguments)
                    .iter()
                    .flat_map(|stretch| [stretch.from, stretch.to]);
                let ends = ends.map(super::term::formula).filter(Term::is_finite);
                found.extend(
                    ends.filter(|_| !function.is_real_everywhere())
                        .map(|end| &arguments[function.main()] - end),
                );
            }
        }
    }
    Some(found)
}

/// The ends of the range, and between them, rising, all places where one of the terms is zero or not analytic.
pub fn cuts(terms: &[Term], x: &Term, [from, to]: [&Term; 2], cx: &Context) -> Option<Vec<Term>> {
    let mut inner = Vec::new();
    for term in terms {
        for part in singular_parts(term, x)?
            .iter()
            .chain([term])
            .filter(|part| part.has(x))
        {
            for zero in zeros_between(part, x, from, to, cx)? {
                insert_in_order(&mut inner, zero, cx)?;
            }
        }
    }
    Some([vec![from.clone()], inner, vec![to.clone()]].concat())
}

/// A point strictly between two others, which may be infinite.
pub fn point_between(from: &Term, to: &Term) -> Term {
    match (from.is_finite(), to.is_finite()) {
        (true, true) => (from + to) / 2,
        (true, false) => from + 1,
        (false, true) => to - 1,
        (false, false) => Term::zero(),
    }
}

/// Whether the condition holds at a point. A comparison of what is not real there does not.
pub fn holds_at(condition: &Condition, x: &Term, point: &Term, cx: &Context) -> Option<bool> {
    let each = |parts: &[Condition]| {
        parts
            .iter()
            .map(|part| holds_at(part, x, point, cx))
            .collect::<Option<Vec<_>>>()
    };
    match condition {
        Condition::All(parts) => Some(!each(parts)?.contains(&false)),
        Condition::Any(parts) => Some(each(parts)?.contains(&true)),
        Condition::Is(term, relation) => {
            let value = without_lambert_exponentials(&term.substitute(x, point));
            match cx.facts.holds(&Condition::Is(value.clone(), *relation)) {
                _ if !value.is_finite() => Some(false),
                Verdict::Unknown if *relation != Relation::Whole => {
                    Some(is_real(&value, cx)? && relation.holds_for_sign(cx.sign(&value)?)?)
                }
                verdict => verdict.known(),
            }
        }
    }
}

/// Whether it asks that something be whole, which can change anywhere.
pub fn asks_wholeness(condition: &Condition) -> bool {
    match condition {
        Condition::Is(_, relation) => *relation == Relation::Whole,
        Condition::All(parts) | Condition::Any(parts) => parts.iter().any(asks_wholeness),
    }
}

#[derive(Debug, PartialEq)]
pub struct Stretch {
    pub from: Term,
    pub to: Term,
    pub has_from: bool,
    pub has_to: bool,
}

/// The parts of a closed range on which the condition holds, rising. A part may be a single point.
pub fn stretches(
    condition: &Condition,
    x: &Term,
    range: [&Term; 2],
    cx: &Context,
) -> Option<Vec<Stretch>> {
    if asks_wholeness(condition) {
        return None;
    }
    let mut points = cuts(&condition.terms(), x, range, cx)?;
    points.dedup();
    let (mut found, mut is_open) = (Vec::<Stretch>::new(), false);
    for (at, point) in points.iter().enumerate() {
        let is_in = point.is_finite() && holds_at(condition, x, point, cx)?;
        let goes_on = match points.get(at + 1) {
            Some(next) => holds_at(condition, x, &point_between(point, next), cx)?,
            None => false,
        };
        if let Some(last) = found.last_mut().filter(|_| is_open) {
            (last.to, last.has_to) = (point.clone(), is_in);
        }
        if (is_in && !is_open) || (goes_on && !is_in) {
            found.push(Stretch {
                from: point.clone(),
                to: point.clone(),
                has_from: is_in,
                has_to: is_in,
            });
        }
        is_open = goes_on;
    }
    Some(found)
}

#[test]
fn poles_and_single_points_are_found() {
    use super::term::parse;
    let condition = Condition::Is(parse("(x+2)^2*(x-1)/(3-x)"), Relation::NonNegative);
    let found = stretches(
        &condition,
        &parse("x"),
        [&-Term::infinity(), &Term::infinity()],
        &Context::plain(),
    )
    .unwrap();
    let stretch = |from: i64, to: i64, has_to| Stretch {
        from: from.into(),
        to: to.into(),
        has_from: true,
        has_to,
    };
    assert_eq!(found, [stretch(-2, -2, true), stretch(1, 3, false)]);
}
