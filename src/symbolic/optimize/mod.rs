//! Global maxima: of polynomials in any number of unknowns, and of other functions in one.

mod line;
pub mod local;

pub use crate::algebra::optimum::Optimum;

use super::Context;
use super::simplify::simplify;
use super::solve::polynomial::{real_roots, roots_of};
use super::term::{Condition, Domain, Kernels, Kind, Relation, Term};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::optimum::{self, Constraint, Requirement};
use crate::algebra::poly::Poly;

fn conjuncts(condition: &Condition) -> Vec<Condition> {
    match condition {
        Condition::All(parts) => parts.iter().flat_map(conjuncts).collect(),
        single => vec![single.clone()],
    }
}

fn has_root(term: &Term) -> bool {
    term.any(&mut |part| matches!(part.kind(), Kind::Root(_)))
}

/// In radicals if its polynomial is quadratic or has two terms.
fn to_term(number: Algebraic) -> Option<Term> {
    let (minimal, x) = (
        number.minimal_polynomial(),
        Term::dummy("x", Domain::Complex),
    );
    let mut roots = match number.degree() {
        1 => return number.rational().map(Term::from),
        2 => roots_of(
            &(0..3)
                .map(|power| x.pow(power as i64).scaled(&minimal.get(power)))
                .sum(),
            &x,
            &Context::plain(),
        )?,
        _ => real_roots(&minimal)?,
    };
    if roots.len() == 2 && roots[1].looks_negative() && roots[0] == -&roots[1] {
        roots.reverse();
    }
    roots.into_iter().nth(number.index())
}

/// The problem in polynomials with rational coefficients, if it is one.
fn as_polynomials(
    objective: &Term,
    conditions: &[Condition],
    unknowns: &[Term],
) -> Option<(Poly, Vec<Constraint>)> {
    let mut kernels = Kernels::new(unknowns, &[]);
    let mut read = |term: &Term| {
        Some(
            kernels
                .read(term)
                .filter(|fraction| fraction.denom.is_constant())?
                .numer,
        )
    };
    let mut constraints = Vec::new();
    for condition in conditions {
        let Condition::Is(term, relation) = condition else {
            return None;
        };
        let requirement = match relation {
            Relation::Zero => Requirement::Zero,
            Relation::NonNegative => Requirement::NotNegative,
            Relation::Positive => Requirement::Positive,
            Relation::Whole => Requirement::Whole,
            Relation::NonZero | Relation::Real => return None,
        };
        constraints.push(Constraint {
            poly: read(term)?,
            requirement,
        });
    }
    let objective = read(objective)?;
    (kernels.terms().len() == unknowns.len()).then_some((objective, constraints))
}

/// Solves an equation for an unknown that stands in it linearly, and goes on without that unknown.
fn by_elimination(
    objective: &Term,
    conditions: &[Condition],
    unknowns: &[Term],
    cx: &Context,
) -> Option<Optimum<Term>> {
    let solved = |condition: &Condition, at: usize| {
        let Condition::Is(term, Relation::Zero) = condition else {
            return None;
        };
        let [slope, rest] = term.linear_in(&unknowns[at])?;
        // Where the slope vanishes, the equation must fail, or else solutions would be lost.
        let is_never_zero = |part: &Term| {
            !unknowns.iter().any(|unknown| part.has(unknown)) && cx.is_zero(part) == Some(false)
        };
        (!slope.is_zero() && (is_never_zero(&slope) || is_never_zero(&rest)))
            .then(|| (-rest / &slope, slope))
    };
    let mut choices =
        (0..conditions.len()).flat_map(|row| (0..unknowns.len()).rev().map(move |at| (row, at)));
    let (row, at, (value, slope)) =
        choices.find_map(|(row, at)| Some((row, at, solved(&conditions[row], at)?)))?;
    let (mut rest, mut others) = (conditions.to_vec(), unknowns.to_vec());
    let unknown = others.remove(at);
    rest.remove(row);
    if others.iter().any(|other| slope.has(other)) {
        rest.push(Condition::Is(slope, Relation::NonZero));
    }
    let mut without = |term: &Term| term.substitute(&unknown, &value);
    let mut found = maximize(
        &without(objective),
        &Condition::All(rest).map(&mut without),
        &others,
        cx,
    )?;
    if let Optimum::Attained { place, .. } = &mut found {
        place.insert(
            at,
            simplify(&value.substitute_all(&others, place), &cx.facts),
        );
    }
    Some(found)
}

/// The global maximum over at least one real unknown. `None` if it cannot be shown.
pub fn maximize(
    objective: &Term,
    condition: &Condition,
    unknowns: &[Term],
    cx: &Context,
) -> Option<Optimum<Term>> {
    let mut conditions = conjuncts(condition);
    for given in &conditions {
        if given.terms().iter().all(Term::is_constant) && cx.facts.holds(given).is_no() {
            return Some(Optimum::Infeasible);
        }
    }
    conditions.retain(|given| {
        !(given.terms().iter().all(Term::is_constant) && cx.facts.holds(given).is_yes())
    });
    let is_bound = |value: &Algebraic| {
        value
            .rational()
            .is_some_and(|value| cx.facts.is_nonnegative(&(Term::from(value) - objective)))
    };
    if let Some((poly, constraints)) = as_polynomials(objective, &conditions, unknowns)
        && let Some(found) = optimum::maximize(&poly, &constraints, unknowns.len(), &is_bound)
    {
        let mut found = found.try_map(to_term)?;
        // The value may be a `RootOf` though the place is in radicals.
        if let Optimum::Attained { value, place } = &mut found
            && has_root(value)
            && !place.iter().any(has_root)
        {
            *value = objective.substitute_all(unknowns, place).expand();
        }
        return Some(found);
    }
    match unknowns {
        [x] => line::maximize(objective, &Condition::All(conditions), x, cx),
        _ => by_elimination(objective, &conditions, unknowns, cx),
    }
}
