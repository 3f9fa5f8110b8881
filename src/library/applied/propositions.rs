//! Propositional logic.

use crate::library::prelude::*;
use crate::symbolic::logic;
use crate::tidy::comparisons;

/// A formula is decided if it comes out the same however its comparisons can fall.
fn prove(formula: &Expr) -> Expr {
    let cases = comparisons::cases(formula).filter(|cases| cases.len() > 1);
    let mut verdicts = cases
        .iter()
        .flatten()
        .map(|case| logic::prove(case).truth());
    match verdicts.next().flatten() {
        Some(first) if verdicts.all(|verdict| verdict == Some(first)) => first.into(),
        _ => logic::prove(formula),
    }
}

functions! { "Propositional logic", ev;
    /// `True` for a tautology and `False` for a contradiction. Any other formula comes back simplified.
    /// CanProve((p And (p => q)) => q) ==> True
    fn CanProve(formula: Expr) { prove(&formula) }

    /// A formula as a conjunction of disjunctions.
    /// CNF(p => q) ==> Not p Or q
    fn CNF(formula: Expr) { logic::conjunctive_form(&formula) }
}
