//! Propositional logic.

use crate::library::prelude::*;
use crate::symbolic::logic;

functions! { "Propositional logic", ev;
    /// `True` for a tautology and `False` for a contradiction. Any other formula comes back simplified.
    /// CanProve((p And (p => q)) => q) ==> True
    fn CanProve(formula: Expr) { logic::prove(&formula) }

    /// A formula as a conjunction of disjunctions.
    /// CNF(p => q) ==> Not p Or q
    fn CNF(formula: Expr) { logic::conjunctive_form(&formula) }
}
