//! Inequalities in one real unknown, alone or with equations.

use crate::eval::Desk;
use crate::library::prelude::*;
use crate::symbolic::Context;
use crate::symbolic::stretches::{Stretch, stretches};
use crate::symbolic::term::{Condition, Domain, Reader, Relation, Term};

/// What it takes for each part of a comparison to be real. Terms would let such parts cancel.
fn domain(desk: &Desk, comparison: &Expr, unknown: &Expr) -> Vec<Condition> {
    let mut needs = Vec::new();
    comparison.for_each(&mut |part| {
        let Some((head, items)) = part.parts() else {
            return;
        };
        let (operand, relation) = match (head, &items[..]) {
            (sym::Sqrt, [operand]) => (operand, Relation::NonNegative),
            (sym::Ln, [operand]) => (operand, Relation::Positive),
            (sym::Divide, [_, operand]) => (operand, Relation::NonZero),
            (sym::Power, [operand, power]) if power.is_number() && !power.is_integer() => {
                (operand, Relation::NonNegative)
            }
            _ => return,
        };
        if operand.contains(unknown) {
            needs.push(Condition::Is(desk.read(operand), relation));
        }
    });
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

/// Narrows the range by the linear inequalities that must hold, so that a periodic term has few zeros in it.
fn narrow(range: &mut [Term; 2], condition: &Condition, x: &Term, cx: &Context) {
    match condition {
        Condition::All(parts) => parts.iter().for_each(|part| narrow(range, part, x, cx)),
        Condition::Is(term, Relation::Positive | Relation::NonNegative) => {
            let Some([slope, offset]) = term.linear_in(x) else {
                return;
            };
            let Some(sign) = cx.facts.sign(&slope).filter(|sign| *sign != 0) else {
                return;
            };
            let (end, bound) = (&mut range[usize::from(sign < 0)], -offset / slope);
            if cx.facts.is_real(&bound).is_yes()
                && (!end.is_finite() || cx.facts.sign(&(&bound - &*end)) == Some(sign))
            {
                *end = bound;
            }
        }
        _ => {}
    }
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
    let all = Condition::All(all).map(&mut |term| term.substitute(&given, &x));
    let mut range = [-Term::infinity(), Term::infinity()];
    narrow(&mut range, &all, &x, &cx);
    if range.iter().all(Term::is_finite) && cx.compare(&range[0], &range[1])?.is_gt() {
        return Some(Vec::new());
    }
    let found = stretches(&all, &x, range.each_ref(), &cx)?;
    Some(
        found
            .iter()
            .map(|stretch| written(desk, stretch, unknown))
            .collect(),
    )
}
