//! What follows from linear relations between terms, by Fourier and Motzkin's elimination.
//!
//! Each summand counts as a variable of its own, which lies in the range that intervals give it.

use super::{Facts, Signs};
use crate::halt::effort;
use crate::number::Rational;
use crate::symbolic::term::{Condition, Kind, Relation, Term};

const MOST_INEQUALITIES: usize = 300;

/// The weighted variables and the constant add up to more than zero, or to at least zero.
#[derive(Clone)]
struct Inequality {
    weights: Vec<Rational>,
    constant: Rational,
    is_strict: bool,
}

fn summands(term: &Term) -> impl Iterator<Item = Term> {
    term.terms()
        .into_iter()
        .filter(|part| !part.is_number())
        .map(|part| part.split_coefficient().1)
}

impl Inequality {
    fn new(term: &Term, is_strict: bool, variables: &[Term]) -> Self {
        let mut inequality = Self {
            weights: vec![Rational::ZERO; variables.len()],
            constant: Rational::ZERO,
            is_strict,
        };
        for part in term.terms() {
            let (weight, variable) = part.split_coefficient();
            match variables.iter().position(|known| *known == variable) {
                Some(at) => inequality.weights[at] = weight,
                None => inequality.constant = weight,
            }
        }
        inequality
    }

    /// The positive combination of the two that lacks a variable, in which their weights have opposite signs.
    fn without(&self, other: &Self, at: usize) -> Self {
        let ratio = -(&self.weights[at] / &other.weights[at]);
        Self {
            weights: self
                .weights
                .iter()
                .zip(&other.weights)
                .map(|(own, other)| own + other * &ratio)
                .collect(),
            constant: &self.constant + &other.constant * &ratio,
            is_strict: self.is_strict || other.is_strict,
        }
    }
}

/// True only if the inequalities cannot all hold.
fn are_contradictory(mut system: Vec<Inequality>) -> bool {
    for at in 0..system[0].weights.len() {
        let with_sign = |sign: i64| {
            system
                .iter()
                .filter(move |row| row.weights[at].sign() == sign)
        };
        let mut next: Vec<_> = with_sign(0).cloned().collect();
        for lower in with_sign(1) {
            next.extend(with_sign(-1).map(|upper| lower.without(upper, at)));
        }
        effort::spend(10 * next.len());
        next.truncate(MOST_INEQUALITIES);
        system = next;
    }
    system
        .iter()
        .any(|row| row.constant.sign() < i64::from(row.is_strict))
}

/// A fraction at or beyond a finite constant, on this side of it.
pub(super) fn rational_beyond(value: &Term, side: i64) -> Option<Rational> {
    if let Some(number) = value.number() {
        return Some(number.clone());
    }
    let scale = 1i64 << 40;
    let floor = super::constant::floor(&(value * scale))?;
    Some(Rational::new(floor + i64::from(side > 0), scale.into()))
}

impl Facts {
    /// The inequalities that tie several summands together.
    fn relations(&self) -> Vec<(&Term, bool)> {
        let inequalities = self
            .conditions()
            .iter()
            .filter_map(|condition| match condition {
                Condition::Is(term, relation @ (Relation::Positive | Relation::NonNegative)) => {
                    Some((term, *relation == Relation::Positive))
                }
                _ => None,
            });
        inequalities
            .filter(|(term, _)| matches!(term.kind(), Kind::Sum(_, summands) if summands.len() > 1))
            .collect()
    }

    pub(super) fn signs_by_relations(&self, term: &Term) -> Signs {
        let relations = self.relations();
        let mut variables: Vec<_> = relations
            .iter()
            .flat_map(|(related, _)| summands(related))
            .collect();
        if !summands(term).any(|summand| variables.contains(&summand)) {
            return Signs::ANY;
        }
        variables.extend(summands(term));
        variables.sort();
        variables.dedup();
        let mut system: Vec<_> = relations
            .iter()
            .map(|(related, is_strict)| Inequality::new(related, *is_strict, &variables))
            .collect();
        for variable in &variables {
            // A root's range may ask for the sign of the very term in question, so only plain bounds are used.
            let range = if variable.is_plainly_real() || variable.is_constant() {
                self.range(variable)
            } else {
                None
            };
            for (end, side) in range
                .iter()
                .flat_map(|range| [(&range.low, -1), (&range.high, 1)])
            {
                if let Some(bound) = Some(&end.value)
                    .filter(|value| value.is_finite())
                    .and_then(|value| rational_beyond(value, side))
                {
                    system.push(Inequality::new(
                        &((Term::from(bound) - variable) * side),
                        end.is_open,
                        &variables,
                    ));
                }
            }
        }
        let is_possible = |side: i64, is_strict: bool| {
            !are_contradictory(
                [
                    system.clone(),
                    vec![Inequality::new(&(term * side), is_strict, &variables)],
                ]
                .concat(),
            )
        };
        Signs {
            negative: is_possible(-1, true),
            zero: is_possible(-1, false) && is_possible(1, false),
            positive: is_possible(1, true),
        }
    }

    /// Notes the sign that the relations give each of their variables, for intervals to start from.
    pub(super) fn derive_signs(&mut self) {
        let mut variables: Vec<_> = self
            .relations()
            .iter()
            .flat_map(|(related, _)| summands(related))
            .filter(Term::is_variable)
            .collect();
        variables.sort();
        variables.dedup();
        for variable in variables {
            if self
                .range(&variable)
                .is_some_and(|range| range.signs().single().is_some())
            {
                continue;
            }
            let signs = self.signs_by_relations(&variable);
            if !signs.negative || !signs.positive {
                self.known_mut()
                    .bounds
                    .push((variable, super::Range::of_signs(signs)));
            }
        }
    }
}
