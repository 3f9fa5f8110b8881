//! Propositional logic, in conjunctive normal form.

use std::collections::BTreeSet;

use crate::expr::{Expr, Items, Symbol, sym};
use crate::halt::effort;
use crate::halt::stack;

/// Each literal is the number of a proposition, and whether it is asserted.
type Clause = BTreeSet<(usize, bool)>;

#[derive(Default)]
struct Propositions(Vec<Expr>);

fn is_exclusive_or(head: Symbol) -> bool {
    &*head.name() == "Xor" && !super::functions::is_hidden(head)
}

fn is_tautology(clause: &Clause) -> bool {
    clause
        .iter()
        .any(|&(proposition, sense)| clause.contains(&(proposition, !sense)))
}

/// Adds a clause unless it follows from one that is there, and drops those that follow from it.
fn absorb(clauses: &mut Vec<Clause>, new: Clause) {
    effort::spend(clauses.len() + 1);
    if !is_tautology(&new) && !clauses.iter().any(|old| old.is_subset(&new)) {
        clauses.retain(|old| !new.is_subset(old));
        clauses.push(new);
    }
}

impl Propositions {
    /// The clauses of the formula, or of its negation.
    fn clauses(&mut self, formula: &Expr, sense: bool) -> Vec<Clause> {
        let (is_conjunction, parts): (bool, Vec<(Expr, bool)>) = match formula.parts() {
            _ if let Some(truth) = formula.truth() => (truth == sense, Vec::new()),
            Some((head @ (sym::And | sym::Or), items)) => (
                (head == sym::And) == sense,
                items.each().map(|item| (item, sense)).collect(),
            ),
            Some((sym::Not, items)) if items.len() == 1 => (true, vec![(items[0].clone(), !sense)]),
            Some((sym::Implies, items)) if items.len() == 2 => (
                !sense,
                vec![(items[0].clone(), !sense), (items[1].clone(), sense)],
            ),
            Some((head, items)) if is_exclusive_or(head) && !items.is_empty() => {
                // The first operand either holds or does not, and the others must make up for it.
                let (first, rest) = (
                    &items[0],
                    Expr::call(head, items[1..].iter().cloned().collect::<Items>()),
                );
                let not = |part: &Expr| Expr::call(sym::Not, [part.clone()]);
                let rest = match (items.len(), sense) {
                    (1, _) => (!sense).into(),
                    (_, true) => rest,
                    (_, false) => not(&rest),
                };
                let cases = [[first.clone(), rest.clone()], [not(first), not(&rest)]];
                (
                    true,
                    cases.map(|case| (Expr::call(sym::Or, case), true)).into(),
                )
            }
            _ => {
                let number = self
                    .0
                    .iter()
                    .position(|known| known == formula)
                    .unwrap_or(self.0.len());
                self.0
                    .extend((number == self.0.len()).then(|| formula.clone()));
                return vec![Clause::from([(number, sense)])];
            }
        };
        let mut whole = if is_conjunction {
            Vec::new()
        } else {
            vec![Clause::new()]
        };
        for (part, sense) in parts {
            let own = stack::deeper(|| self.clauses(&part, sense));
            let before = if is_conjunction {
                vec![Clause::new()]
            } else {
                std::mem::take(&mut whole)
            };
            before
                .iter()
                .flat_map(|old| own.iter().map(move |new| old | new))
                .for_each(|clause| absorb(&mut whole, clause));
        }
        whole
    }

    /// The conjunction of the clauses, or if `is_negated` the disjunction that is its negation.
    fn write(&self, clauses: &[Clause], is_negated: bool) -> Expr {
        let (outer, inner) = if is_negated {
            (sym::Or, sym::And)
        } else {
            (sym::And, sym::Or)
        };
        let join = |head: Symbol, parts: Vec<Expr>| {
            parts
                .into_iter()
                .reduce(|left, right| Expr::call(head, [left, right]))
                .unwrap_or((head == sym::And).into())
        };
        let literal = |&(number, sense): &(usize, bool)| {
            if sense != is_negated {
                self.0[number].clone()
            } else {
                Expr::call(sym::Not, [self.0[number].clone()])
            }
        };
        join(
            outer,
            clauses
                .iter()
                .map(|clause| join(inner, clause.iter().map(literal).collect()))
                .collect(),
        )
    }
}

pub fn conjunctive_form(formula: &Expr) -> Expr {
    let mut propositions = Propositions::default();
    let clauses = propositions.clauses(formula, true);
    propositions.write(&clauses, false)
}

pub fn disjunctive_form(formula: &Expr) -> Expr {
    let mut propositions = Propositions::default();
    let clauses = propositions.clauses(formula, false);
    propositions.write(&clauses, true)
}

/// `True`, `False`, or the prime implicates, by Tison's method.
pub fn prove(formula: &Expr) -> Expr {
    let mut propositions = Propositions::default();
    let mut clauses = propositions.clauses(formula, true);
    for proposition in 0..propositions.0.len() {
        let having = |sense: bool| {
            clauses
                .iter()
                .filter(|clause| clause.contains(&(proposition, sense)))
                .cloned()
                .collect::<Vec<_>>()
        };
        let (asserting, denying) = (having(true), having(false));
        for (a, b) in asserting
            .iter()
            .flat_map(|a| denying.iter().map(move |b| (a, b)))
        {
            absorb(
                &mut clauses,
                a.union(b)
                    .copied()
                    .filter(|literal| literal.0 != proposition)
                    .collect(),
            );
        }
    }
    propositions.write(&clauses, false)
}
