//! Propositional logic, in conjunctive normal form.

use std::collections::BTreeSet;

use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort;
use crate::halt::stack;

/// A proposition, by its number, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Literal {
    proposition: usize,
    is_asserted: bool,
}

/// At least one of its literals holds.
type Clause = BTreeSet<Literal>;

/// The parts of formulas that are not taken apart further, in the order that they were met.
#[derive(Default)]
struct Propositions {
    known: Vec<Expr>,
}

/// The top of a formula, in terms of `And` and `Or` alone.
enum Shape {
    All(Vec<Expr>),
    Any(Vec<Expr>),
    Not(Expr),
    Proposition,
}

fn not(formula: &Expr) -> Expr {
    Expr::call(sym::Not, [formula.clone()])
}

/// That exactly one of the two holds.
fn differ(a: &Expr, b: &Expr) -> Shape {
    let cases = [[a.clone(), b.clone()], [not(a), not(b)]];
    Shape::All(cases.map(|case| Expr::call(sym::Or, case)).into())
}

fn shape(formula: &Expr) -> Shape {
    let Some((head, items)) = formula.parts() else {
        return match formula.truth() {
            Some(true) => Shape::All(Vec::new()),
            Some(false) => Shape::Any(Vec::new()),
            None => Shape::Proposition,
        };
    };
    let is = |name: &str| &*head.name() == name && !super::functions::is_hidden(head);
    match (head, &items[..]) {
        (sym::And, parts) => Shape::All(parts.to_vec()),
        (sym::Or, parts) => Shape::Any(parts.to_vec()),
        (sym::Not, [only]) => Shape::Not(only.clone()),
        (sym::Implies, [premise, conclusion]) => Shape::Any(vec![not(premise), conclusion.clone()]),
        (_, [a, b]) if is("<=>") => differ(a, &not(b)),
        (_, [only]) if is("Xor") => Shape::All(vec![only.clone()]),
        (_, [first, rest @ ..]) if is("Xor") => differ(first, &Expr::call(head, rest.to_vec())),
        _ => Shape::Proposition,
    }
}

fn is_tautology(clause: &Clause) -> bool {
    let opposite = |literal: &Literal| Literal {
        is_asserted: !literal.is_asserted,
        ..*literal
    };
    clause
        .iter()
        .any(|literal| clause.contains(&opposite(literal)))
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
    /// The clauses of the formula, or if it is not asserted, of its negation.
    fn clauses(&mut self, formula: &Expr, is_asserted: bool) -> Vec<Clause> {
        stack::deeper(|| match (shape(formula), is_asserted) {
            (Shape::Not(inner), _) => self.clauses(&inner, !is_asserted),
            // De Morgan's laws take a negation inward.
            (Shape::All(parts), true) | (Shape::Any(parts), false) => {
                self.conjunction(&parts, is_asserted)
            }
            (Shape::Any(parts), true) | (Shape::All(parts), false) => {
                self.disjunction(&parts, is_asserted)
            }
            (Shape::Proposition, _) => {
                let proposition = self.number(formula);
                vec![Clause::from([Literal {
                    proposition,
                    is_asserted,
                }])]
            }
        })
    }

    fn number(&mut self, proposition: &Expr) -> usize {
        if let Some(number) = self.known.iter().position(|known| known == proposition) {
            return number;
        }
        self.known.push(proposition.clone());
        self.known.len() - 1
    }

    fn conjunction(&mut self, parts: &[Expr], are_asserted: bool) -> Vec<Clause> {
        let mut whole = Vec::new();
        for part in parts {
            for clause in self.clauses(part, are_asserted) {
                absorb(&mut whole, clause);
            }
        }
        whole
    }

    /// `Or` distributes over `And`, so each clause so far is joined with each clause of the next part.
    fn disjunction(&mut self, parts: &[Expr], are_asserted: bool) -> Vec<Clause> {
        let mut whole = vec![Clause::new()];
        for part in parts {
            let own = self.clauses(part, are_asserted);
            for earlier in std::mem::take(&mut whole) {
                for clause in &own {
                    absorb(&mut whole, &earlier | clause);
                }
            }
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
        let literal = |literal: &Literal| {
            let proposition = &self.known[literal.proposition];
            if literal.is_asserted == is_negated {
                not(proposition)
            } else {
                proposition.clone()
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
    // It is enough to resolve on each proposition once.
    for proposition in 0..propositions.known.len() {
        let [asserting, denying] = [true, false].map(|is_asserted| {
            let literal = Literal {
                proposition,
                is_asserted,
            };
            Vec::from_iter(
                clauses
                    .iter()
                    .filter(|clause| clause.contains(&literal))
                    .cloned(),
            )
        });
        for a in &asserting {
            for b in &denying {
                let mut resolvent = a | b;
                resolvent.retain(|literal| literal.proposition != proposition);
                absorb(&mut clauses, resolvent);
            }
        }
    }
    propositions.write(&clauses, false)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::formula;

    /// The value where bit 0, 1 and 2 of `case` are those of `p`, `q` and `r`.
    fn value(formula: &Expr, case: usize) -> bool {
        let parts: Vec<_> = formula
            .children()
            .iter()
            .map(|part| value(part, case))
            .collect();
        let name = formula.head().or(formula.symbol()).unwrap().name();
        match &*name {
            "True" | "And" => !parts.contains(&false),
            "False" | "Or" => parts.contains(&true),
            "Not" => !parts[0],
            "=>" => !parts[0] || parts[1],
            "<=>" => parts[0] == parts[1],
            "Xor" => parts.iter().filter(|part| **part).count() % 2 == 1,
            letter => case >> "pqr".find(letter).unwrap() & 1 == 1,
        }
    }

    #[test]
    fn each_form_has_the_same_truth_table() {
        for text in [
            "(p => q) And Not (q Or r)",
            "Xor(p, q, r)",
            "Not Xor(p, q And r)",
            "(p <=> q) <=> (Not r Or False)",
            "Not ((p => q) => (r <=> True))",
        ] {
            let given = formula(text);
            for form in [conjunctive_form, disjunctive_form, prove] {
                assert!(
                    (0..8).all(|case| value(&form(&given), case) == value(&given, case)),
                    "{text}"
                );
            }
        }
    }

    #[test]
    fn a_contradiction_is_found_where_no_clause_absorbs_another() {
        assert_eq!(
            prove(&formula("Xor(p,q) And Xor(q,r) And Xor(p,r)")).truth(),
            Some(false)
        );
    }
}
