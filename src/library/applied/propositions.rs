//! Propositional logic.

use crate::library::prelude::*;
use crate::symbolic::logic;
use crate::tidy::comparisons;
use crate::tidy::functions::substitute;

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

    /// A formula as a disjunction of conjunctions.
    /// DNF((p Or q) And r) ==> p And r Or q And r
    fn DNF(formula: Expr) { logic::disjunctive_form(&formula) }

    /// Whether an odd number of the conditions hold: of two, just one.
    /// {Xor(True, False), Xor(True, p)} ==> {True,Not p}
    rule Xor(conditions: Vec<Expr>) {
        let is_odd = conditions.iter().filter(|condition| condition.truth() == Some(true)).count() % 2 == 1;
        let mut open: Vec<_> = conditions.into_iter().filter(|condition| condition.truth().is_none()).collect();
        let rest = if open.len() > 1 { Expr::call(Symbol::new("Xor"), open) } else { open.pop().unwrap_or(Expr::FALSE) };
        if is_odd { ev.call(sym::Not, &[rest])? } else { rest }
    }

    /// Whether both conditions hold or neither does. It binds as tightly as `=`, so put brackets around `And` and `Or`.
    /// {True <=> False, CanProve((p => q) <=> (Not p Or q))} ==> {False,True}
    rule "<=>"(a: bool, b: bool) { a == b }

    /// A row for each case, from all `False` upward: the variables' values, and then that of the formula, or of each
    /// in a list.
    /// TruthTable(Not p, {p}) ==> {{False,True},{True,False}}
    fn TruthTable(formula: Expr, variables: Expr) {
        let names: Option<Vec<_>> = variables.items_or_itself().iter().map(|name| name.symbol().filter(|name| !name.is_constant())).collect();
        let names = names.ok_or_else(|| wrong(2, "a list of variables that have no values"))?;
        let cases = 2usize.saturating_pow(names.len().try_into().unwrap_or(u32::MAX));
        halt::check_items(cases.saturating_mul(names.len() + 4));
        let mut rows = Vec::new();
        for case in 0..cases {
            let mut row: Vec<_> = (0..names.len()).rev().map(|bit| Expr::from(case >> bit & 1 == 1)).collect();
            let filled = names.iter().zip(&row).fold(formula.clone(), |formula, (name, value)| substitute(&formula, *name, value));
            row.extend(ev.evaluate(&filled)?.items_or_itself().each());
            rows.push(row);
        }
        rows
    }
}
