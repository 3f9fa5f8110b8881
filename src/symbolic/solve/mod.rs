//! Equations in one unknown. Each method gives candidates, among which are all solutions, and these are then checked.
//!
//! Polynomial equations get all their complex roots. Others get the real ones, if there are any, and periodic
//! ones those within one period.

mod candidates;
pub mod periodic;
pub mod polynomial;
pub mod system;

use candidates::Solver;
use periodic::{base_frequency, has_wave, is_periodic};

use super::shape::is_finite;
use super::simplify::trigonometric;
use super::zero;
use crate::expr::{Expr, Symbol, sym};
use crate::number::context;
use crate::tidy::functions::{self, substitute};
use crate::tidy::{self, numeric, order};

/// The left side less the right.
pub fn difference(equation: &Expr) -> Expr {
    equation
        .arguments(sym::Equation)
        .map_or_else(|| equation.clone(), |[left, right]| left - right)
}

/// Whether the values make the expression zero. With parameters, for some of their values. `None` if that is unknown.
fn satisfies(expr: &Expr, values: &[(Symbol, Expr)]) -> Option<bool> {
    let at = |expr: &Expr| {
        functions::replace(expr, &|part| {
            values
                .iter()
                .find(|value| part.is(value.0))
                .map(|value| value.1.clone())
        })
    };
    let is_pole = |part: &Expr| match part.parts() {
        Some((sym::Divide, items)) if items.len() == 2 => {
            zero::is_zero(&at(&items[1])) == Some(true)
        }
        Some((sym::Power, items)) if items.len() == 2 && numeric::sign(&items[1]) == Some(-1) => {
            zero::is_zero(&at(&items[0])) == Some(true)
        }
        Some((sym::Tan, items)) if items.len() == 1 => {
            zero::is_zero(&at(&items[0]).then(sym::Cos)) == Some(true)
        }
        Some((sym::Ln, items)) if items.len() == 1 => zero::is_zero(&at(&items[0])) == Some(true),
        _ => false,
    };
    let residue = at(expr);
    if !is_finite(&residue) || expr.any(&mut |part| is_pole(part)) {
        return Some(false);
    }
    if residue.variables().is_empty() && context::get().will_round {
        let size: Expr = tidy::terms(expr)
            .iter()
            .map(|term| at(term).then(sym::Abs))
            .sum();
        let slack =
            (size + Expr::Int(10).pow(-20i64)) / Expr::Int(10).pow(context::digits() as i64 + 5);
        return Some(order::sign(&(slack - Expr::call(sym::Abs, [residue])))? > 0);
    }
    match residue.variables().is_empty() {
        true => zero::is_zero(&residue),
        false => (0..12)
            .any(|point| numeric::vanishes(&zero::at_sample_point(&residue, point)) == Some(true))
            .then_some(true),
    }
}

/// The distinct solutions of `expr == 0`. `None` if they cannot all be found, or fill a range.
pub fn solve(expr: &Expr, variable: Symbol) -> Option<Vec<Expr>> {
    let x = Expr::from(variable);
    let frequency = base_frequency(expr, &x).and_then(|frequency| frequency.rational());
    let mut solver = Solver::new(x.clone(), frequency);
    let mut solutions: Vec<Expr> = Vec::new();
    for candidate in solver.candidates(expr)? {
        let is_new = !solutions
            .iter()
            .any(|known| zero::is_zero(&(known - &candidate)) == Some(true));
        let verdict = || {
            satisfies(expr, &[(variable, candidate.clone())])
                .or((!solver.is_loose).then(|| !is_spurious_half_turn(expr, variable, &candidate)))
        };
        if is_new && is_finite(&candidate) && verdict()? {
            solutions.push(candidate);
        }
    }
    let is_transcendental = expr.any(&mut |part| {
        let is_algebraic = |head| {
            matches!(
                head,
                sym::Plus | sym::Minus | sym::Times | sym::Divide | sym::Sqrt | sym::Complex
            )
        };
        part.arguments(sym::Power).map_or_else(
            || part.head().is_some_and(|head| !is_algebraic(head)) && part.contains(&x),
            |[_, exponent]| exponent.contains(&x),
        )
    });
    if is_transcendental && solutions.iter().any(polynomial::is_real) {
        solutions
            .retain(|solution| !solution.variables().is_empty() || polynomial::is_real(solution));
    }
    if let Some(period) = solver
        .frequency
        .map(|frequency| Expr::PI * 2 / Expr::from(frequency))
        .filter(|period| is_periodic(expr, variable, period))
    {
        let mut kept: Vec<Expr> = Vec::new();
        for solution in solutions {
            if !kept
                .iter()
                .any(|known| ((known - &solution) / &period).is_integer())
            {
                kept.push(solution);
            }
        }
        solutions = kept;
    }
    polynomial::sort(&mut solutions);
    // If those of one period fail, the next period may still have some.
    let is_exhaustive = || {
        base_frequency(expr, &x)
            .is_some_and(|frequency| is_periodic(expr, variable, &(Expr::PI * 2 / frequency)))
    };
    (!solutions.is_empty() || !has_wave(expr, &x) || is_exhaustive()).then_some(solutions)
}

/// The half angle's tangent misses one angle, which is always offered.
/// With parameters it is false unless it is shown true.
fn is_spurious_half_turn(expr: &Expr, variable: Symbol, candidate: &Expr) -> bool {
    trigonometric::occurs_in(expr)
        && zero::is_zero(&substitute(expr, variable, candidate)) == Some(false)
}
