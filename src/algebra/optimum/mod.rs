//! The greatest value of a polynomial where others are zero or not negative.

mod bounds;
mod critical;
mod points;
mod simplex;

use super::algebraic::Algebraic;
use super::poly::Poly;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Requirement {
    Zero,
    NotNegative,
    Positive,
    Whole,
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub poly: Poly,
    pub requirement: Requirement,
}

#[derive(Debug, PartialEq)]
pub enum Optimum<T> {
    Attained {
        value: T,
        place: Vec<T>,
    },
    /// Values come as close to this bound as one likes, and never reach it.
    Approached(T),
    Unbounded,
    Infeasible,
}

impl<T> Optimum<T> {
    pub fn try_map<U>(self, change: impl Fn(T) -> Option<U>) -> Option<Optimum<U>> {
        Some(match self {
            Self::Attained { value, place } => Optimum::Attained {
                value: change(value)?,
                place: place.into_iter().map(change).collect::<Option<_>>()?,
            },
            Self::Approached(bound) => Optimum::Approached(change(bound)?),
            Self::Unbounded => Optimum::Unbounded,
            Self::Infeasible => Optimum::Infeasible,
        })
    }
}

fn total_degree(poly: &Poly) -> u64 {
    poly.terms()
        .iter()
        .map(|(monomial, _)| monomial.degree())
        .max()
        .unwrap_or(0)
}

fn is_linear(objective: &Poly, constraints: &[Constraint]) -> bool {
    total_degree(objective) <= 1
        && constraints
            .iter()
            .all(|constraint| total_degree(&constraint.poly) <= 1)
}

/// The global maximum over so many real variables. `None` if it cannot be shown.
/// `is_bound` may know from the objective's form that it never exceeds a value.
pub fn maximize(
    objective: &Poly,
    constraints: &[Constraint],
    count: usize,
    is_bound: &dyn Fn(&Algebraic) -> bool,
) -> Option<Optimum<Algebraic>> {
    if is_linear(objective, constraints) {
        return simplex::maximize(objective, constraints, count)?
            .try_map(|value| Some(value.into()));
    }
    if constraints
        .iter()
        .any(|constraint| constraint.requirement == Requirement::Whole)
    {
        return None;
    }
    bounds::maximize(objective, constraints, count, is_bound)
}
