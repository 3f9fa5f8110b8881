//! Inequalities in one real unknown, alone or with equations.

use crate::eval::Desk;
use crate::library::prelude::*;
use crate::symbolic::functions::{SIN, TAN};
use crate::symbolic::solve::ranges::Search;
use crate::symbolic::stretches::{Stretch, asks_wholeness, holds_at, stretches};
use crate::symbolic::term::{Condition, Domain, Factor, Reader, Relation, Term};
use crate::symbolic::{Context, Outcome};

/// More whole solutions than this are given as a range.
const MOST_WHOLE_VALUES: i64 = 100;

pub(super) fn is_order(expr: &Expr) -> bool {
    matches!(
        expr.head(),
        Some(sym::Less | sym::LessOrEqual | sym::Greater | sym::GreaterOrEqual)
    )
}

/// What must not be zero for a quotient by this term. A cotangent is `1/Tan(x)`, and has a value at the poles of that.
fn divisor(term: &Term) -> Term {
    let plain = |factor: Factor| match factor.base.argument_of(&TAN) {
        Some(angle) if !factor.is_below() => angle.then(&SIN),
        _ => factor.to_term(),
    };
    term.factors()
        .into_iter()
        .map(plain)
        .product::<Term>()
        .scaled(&term.coefficient())
}

/// What it takes for each part of a comparison to be real, inner parts first. Terms would let such parts cancel.
fn domain(desk: &Desk, comparison: &Expr, unknown: &Expr) -> Vec<Condition> {
    use Relation::*;
    let mut needs = Vec::new();
    comparison.for_each(&mut |part| {
        let Some((head, items)) = part.parts().filter(|_| part.contains(unknown)) else {
            return;
        };
        let read = |operand: &Expr| desk.read(operand);
        let (term, relation) = match (head, &items[..]) {
            (sym::Sqrt, [operand]) => (read(operand), NonNegative),
            (sym::Ln, [operand]) => (read(operand), Positive),
            (sym::Divide, [_, operand]) if operand.contains(unknown) => {
                (divisor(&read(operand)), NonZero)
            }
            (sym::ArcSin | sym::ArcCos, [operand]) => {
                (Term::one() - read(operand).square(), NonNegative)
            }
            (sym::ArcTanh, [operand]) => (Term::one() - read(operand).square(), Positive),
            (sym::ArcCosh, [operand]) => (read(operand) - 1, NonNegative),
            (sym::Power, [base, power]) if power.contains(unknown) && base.contains(unknown) => {
                (read(base), Positive)
            }
            (sym::Power, [base, power])
                if base.contains(unknown)
                    && !desk.context().facts.is_whole(&read(power)).is_yes() =>
            {
                (read(base), NonNegative)
            }
            _ => return,
        };
        needs.push(Condition::Is(term, relation));
    });
    needs.sort_by_key(|need| need.terms()[0].size());
    needs
}

/// A comparison, or a list or a logical combination of them.
fn condition(desk: &Desk, written: &Expr, unknown: &Expr) -> Option<Condition> {
    let each = |items: &[Expr]| {
        let read = || {
            items
                .iter()
                .map(|item| condition(desk, item, unknown))
                .collect::<Option<Vec<_>>>()
        };
        written.as_call()?.descend(read)
    };
    Some(match written.parts() {
        Some((sym::List | sym::And, items)) => Condition::All(each(&items)?),
        Some((sym::Or, items)) => Condition::Any(each(&items)?),
        // In a chain such as `0 < x <= 1`, the middle belongs to both comparisons.
        Some((head, items)) if is_order(written) && items.len() == 2 && is_order(&items[0]) => {
            let middle = items[0].parts()?.1.last()?.clone();
            Condition::All(each(&[
                items[0].clone(),
                Expr::call(head, [middle, items[1].clone()]),
            ])?)
        }
        _ => {
            let mut reader = Reader {
                variables: unknown.variables(),
                ..Reader::default()
            };
            let mut parts = domain(desk, written, unknown);
            parts.push(reader.condition(written)?);
            Condition::All(parts)
        }
    })
}

/// The whole numbers in the stretches that meet a condition, as single points. `None` if there are many.
fn whole_values(
    found: &[Stretch],
    condition: &Condition,
    x: &Term,
    cx: &Context,
) -> Option<Vec<Stretch>> {
    let mut points: Vec<Stretch> = Vec::new();
    for stretch in found {
        let floor = |end: &Term| {
            cx.facts
                .floor(Some(end).filter(|end| end.is_finite())?)?
                .small()
        };
        let (first, last) = (floor(&stretch.from)?, floor(&stretch.to)?);
        last.checked_sub(first)
            .filter(|count| *count <= MOST_WHOLE_VALUES)?;
        for value in (first..=last).map(Term::from) {
            if points.last().is_none_or(|last| last.from != value)
                && holds_at(condition, x, &value, cx)?
            {
                points.push(Stretch {
                    from: value.clone(),
                    to: value,
                    has_from: true,
                    has_to: true,
                });
            }
        }
    }
    Some(points)
}

fn written(desk: &Desk, stretch: &Stretch, x: &Expr) -> Expr {
    let less = |is_closed: bool, sides: [Expr; 2]| {
        Expr::call(
            if is_closed {
                sym::LessOrEqual
            } else {
                sym::Less
            },
            sides,
        )
    };
    let above = || less(stretch.has_from, [desk.write(&stretch.from), x.clone()]);
    let below = || less(stretch.has_to, [x.clone(), desk.write(&stretch.to)]);
    match (stretch.from.is_finite(), stretch.to.is_finite()) {
        _ if stretch.from == stretch.to => {
            Expr::call(sym::Equation, [x.clone(), desk.write(&stretch.from)])
        }
        (true, true) => Expr::call(sym::And, [above(), below()]),
        (true, false) => above(),
        (false, true) => below(),
        (false, false) => true.into(),
    }
}

/// The disjoint parts of the line where the comparisons and the assumptions about the unknown hold, rising.
pub(super) fn parts(desk: &Desk, comparisons: &Expr, unknown: &Expr) -> Option<Vec<Expr>> {
    let given = unknown
        .symbol()
        .map_or_else(|| desk.read(unknown), |name| desk.variable(name));
    let (cx, x) = (desk.context(), Term::dummy("x", Domain::Real));
    let concerns_it = |assumed: &&Condition| assumed.terms().iter().any(|term| term.has(&given));
    let mut all: Vec<_> = cx
        .facts
        .conditions()
        .iter()
        .filter(concerns_it)
        .cloned()
        .collect();
    all.push(condition(desk, comparisons, unknown)?);
    let all: Vec<_> = all
        .iter()
        .map(|part| part.map(&mut |term| term.substitute(&given, &x)))
        .collect();
    let comparisons = Condition::All(
        all.iter()
            .filter(|part| !asks_wholeness(part))
            .cloned()
            .collect(),
    );
    let is_whole = cx.facts.is_whole(&given).is_yes();
    // Such a power is real only at scattered points.
    let is_scattered = |part: &Term| {
        let power = part.as_power();
        power.exponent.has(&x)
            && !power.base.has(&x)
            && cx.facts.holds(&Condition::positive(power.base)).is_no()
    };
    if (!is_whole && all.iter().any(asks_wholeness))
        || comparisons
            .terms()
            .iter()
            .any(|term| term.any(&mut |part| is_scattered(part)))
    {
        return None;
    }
    let method = |cx: &Context| match stretches(
        &comparisons,
        &x,
        [&-Term::infinity(), &Term::infinity()],
        cx,
    ) {
        None => Outcome::GaveUp,
        Some(found) if found.is_empty() => Outcome::Impossible,
        Some(value) => Outcome::Found {
            value,
            provisos: Vec::new(),
        },
    };
    let search = Search {
        unknowns: &[],
        method: &method,
        is_doubtful: |_| false,
    };
    let mut found = desk.conclude(search.run(&cx), Vec::new())?;
    if is_whole && let Some(points) = whole_values(&found, &Condition::All(all), &x, &cx) {
        found = points;
    }
    Some(
        found
            .iter()
            .map(|stretch| written(desk, stretch, unknown))
            .collect(),
    )
}
