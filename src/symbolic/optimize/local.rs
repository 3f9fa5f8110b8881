//! A problem with conditions, made ready for the numerical search.

use super::conjuncts;
use crate::numeric::constrained::{Constraint, Smooth};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::term::{Condition, Relation, Term};

/// `None` if it holds another unknown, or a function whose derivative is not known.
pub fn smooth(term: &Term, unknowns: &[Term], cx: &Context) -> Option<Smooth> {
    let slopes = unknowns
        .iter()
        .map(|x| derivative(term, x, cx).compile(unknowns));
    Some(Smooth {
        value: term.compile(unknowns)?,
        slopes: slopes.collect::<Option<_>>()?,
    })
}

/// The same for equations and inequalities that must all hold. A strict inequality counts as a weak one.
pub fn constraints(
    condition: &Condition,
    unknowns: &[Term],
    cx: &Context,
) -> Option<Vec<Constraint>> {
    let constraint = |part: &Condition| match part {
        Condition::Is(
            term,
            relation @ (Relation::Zero | Relation::Positive | Relation::NonNegative),
        ) => Some(Constraint {
            function: smooth(term, unknowns, cx)?,
            is_equation: *relation == Relation::Zero,
        }),
        _ => None,
    };
    conjuncts(condition).iter().map(constraint).collect()
}
