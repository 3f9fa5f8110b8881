//! Equations that take parts of a complex unknown, such as its conjugate.

use super::system::solve_system;
use super::{real, solve};
use crate::symbolic::term::{Condition, Relation, Term};
use crate::symbolic::{Context, Outcome};

/// The solutions of an equation in the real and the imaginary part of its unknown. `None` unless they are isolated.
pub fn isolated(term: &Term, parts: &[Term; 2], cx: &Context) -> Option<Outcome<Vec<Term>>> {
    let sides = cx.facts.parts(term)?;
    let Outcome::Found { value, provisos } = solve_system(&[sides.re, sides.im], parts, cx) else {
        return None;
    };
    let mut found = Vec::new();
    for pair in value {
        if pair
            .iter()
            .any(|value| parts.iter().any(|part| value.has(part)))
        {
            return None;
        }
        if real::is_real(&pair[0], cx)? && real::is_real(&pair[1], cx)? {
            found.push(&pair[0] + &pair[1] * Term::i());
        }
    }
    Some(if found.is_empty() {
        Outcome::Impossible
    } else {
        Outcome::Found {
            value: found,
            provisos,
        }
    })
}

/// The real solutions.
pub fn real_only(term: &Term, x: &Term, cx: &Context) -> Outcome<Vec<Term>> {
    solve(
        term,
        x,
        &cx.assuming(&Condition::Is(x.clone(), Relation::Real)),
    )
}
