//! Maxima and minima under conditions.

use crate::library::calculus::assumptions::with_operands;
use crate::library::prelude::*;
use crate::number::{Decimal, context};
use crate::numeric::constrained::minimize;
use crate::symbolic::optimize::{Optimum, local, maximize};
use crate::symbolic::term::{Condition, Domain, Reader, Term};
use crate::tidy::forms;

/// A condition, or a list of them, which may hold further lists.
fn read_conditions(conditions: &Expr, position: usize) -> Result<Condition> {
    match conditions.as_call().filter(|_| conditions.is_list()) {
        Some(list) => list.descend(|| {
            list.items()
                .iter()
                .map(|item| read_conditions(item, position))
                .collect::<Result<_>>()
                .map(Condition::All)
        }),
        None => Reader::default()
            .condition(conditions)
            .ok_or_else(|| wrong(position, "a list of conditions, such as {x >= 0, x+y == 1}")),
    }
}

/// The distinct unknowns of a problem. Each is a name, or an indexed one such as `x[1]`.
pub fn read_unknowns(unknowns: &Expr, position: usize) -> Result<Vec<Term>> {
    let items = unknowns.items_or_itself();
    let terms: Vec<_> = items.iter().map(Term::from).collect();
    let is_fit = |at: usize| {
        (terms[at].is_variable() || items[at].has_head(sym::Nth))
            && !terms[..at].contains(&terms[at])
    };
    if terms.is_empty() || !(0..terms.len()).all(is_fit) {
        return Err(wrong(position, "a variable, or a list of distinct ones"));
    }
    Ok(terms)
}

/// The maximum if `sign` is 1, and the minimum if it is -1.
fn optimum(
    ev: &mut Evaluator,
    objective: Expr,
    conditions: &Expr,
    unknowns: &Expr,
    sign: i64,
) -> Result<Option<Expr>> {
    if !forms::is_formula(&objective) || !forms::is_finite(&objective) {
        return Err(wrong(1, "a formula"));
    }
    let conditions = context::exactly(|| with_operands(ev, conditions))?;
    let (condition, names) = (
        read_conditions(&conditions, 2)?,
        read_unknowns(unknowns, 3)?,
    );
    let dummies: Vec<_> = names
        .iter()
        .map(|_| Term::dummy("x", Domain::Real))
        .collect();
    let mut renamed = |term: &Term| term.substitute_all(&names, &dummies);
    ev.exactly(
        &[objective, super::distributions::decimals_in(&conditions)],
        true,
        |ev, values| {
            let found = ev.at_desk(|desk| {
                let cx = desk.context();
                // What is assumed of the unknowns restricts them too.
                let assumed = cx.facts.conditions().iter().filter(|known| {
                    known
                        .terms()
                        .iter()
                        .any(|term| names.iter().any(|name| term.has(name)))
                });
                let all =
                    Condition::All(assumed.cloned().chain([condition]).collect()).map(&mut renamed);
                maximize(
                    &(renamed(&desk.read(&values[0])) * sign),
                    &all,
                    &dummies,
                    &cx,
                )
            });
            match need!(found) {
                Optimum::Attained { value, place } => {
                    let equation = |(name, value): (&Expr, &Term)| {
                        Expr::call(sym::Equation, [name.clone(), value.into()])
                    };
                    give(vec![
                        Expr::from(&(value * sign)),
                        Expr::list(unknowns.items_or_itself().iter().zip(&place).map(equation)),
                    ])
                }
                Optimum::Unbounded => give(vec![Expr::INFINITY * sign, Expr::list([])]),
                Optimum::Approached(bound) => fail(format!(
                    "there is no optimum: the values come close to {}, but never reach it",
                    ev.print(&Expr::from(&(bound * sign)))
                )),
                Optimum::Infeasible => {
                    fail("the problem is infeasible: no point meets all the conditions")
                }
            }
        },
    )
}

/// With the digits that its error leaves it, which may be none.
fn known_digits(value: f64, error: f64) -> Expr {
    let digits = ((value.abs() / error).log10() as u64).min(context::digits());
    match Decimal::from_f64(value) {
        Some(decimal) if digits > 0 => decimal.rounded(digits).into(),
        _ => Expr::ZERO,
    }
}

fn local_minimum(
    ev: &mut Evaluator,
    objective: &Expr,
    unknowns: &Expr,
    start: &Expr,
    conditions: &Expr,
) -> Result<Option<Expr>> {
    let names = read_unknowns(unknowns, 2)?;
    let start: Option<Vec<_>> = start
        .items_or_itself()
        .iter()
        .map(|value| Term::from(value).to_f64().filter(|value| value.is_finite()))
        .collect();
    let start = start
        .filter(|start| start.len() == names.len())
        .ok_or_else(|| wrong(3, "a real number for each unknown"))?;
    let condition = read_conditions(&context::exactly(|| with_operands(ev, conditions))?, 4)?;
    let dummies: Vec<_> = names
        .iter()
        .map(|_| Term::dummy("x", Domain::Real))
        .collect();
    let mut renamed = |term: &Term| term.substitute_all(&names, &dummies);
    let (function, constraints) =
        need!(context::exactly(|| {
            ev.at_desk(|desk| {
                let cx = desk.context();
                local::smooth(&renamed(&desk.read(objective)), &dummies, &cx).zip(
                    local::constraints(&condition.map(&mut renamed), &dummies, &cx),
                )
            })
        }));
    if !(function.value)(&start).is_finite() {
        return Err(wrong(3, "a place where the function has a real value"));
    }
    let Some(found) = minimize(&function, &constraints, &start) else {
        return fail(
            "the search has not converged: the conditions may be infeasible, or the function may have no smooth minimum there",
        );
    };
    let equation = |(name, value): (&Expr, &f64)| {
        Expr::call(
            sym::Equation,
            [name.clone(), known_digits(*value, found.place_error)],
        )
    };
    give(vec![
        known_digits(found.value, found.value_error),
        Expr::list(
            unknowns
                .items_or_itself()
                .iter()
                .zip(&found.place)
                .map(equation),
        ),
    ])
}

functions! { "Optimisation", ev;
    /// The global maximum over real unknowns that meet the conditions, as `{value, {x==place, ...}}`, or
    /// `{Infinity, {}}`. It is exact for linear programs, whose unknowns may be made whole by `IsInteger`, for
    /// polynomials, and for other functions of one unknown. It stays unevaluated if it cannot be shown.
    /// See also `Minimize`.
    /// Maximize(x*y, {x+y == 6}, {x,y}) ==> {9,{x==3,y==3}}
    rule Maximize(objective: Expr, conditions: Held, unknowns: Expr) { optimum(ev, objective, &conditions, &unknowns, 1)? }

    /// Like `Maximize`, for the global minimum.
    /// Minimize(2*x+y, {x+y >= 4, x >= 1, y >= 0}, {x,y}) ==> {5,{x==1,y==3}}
    rule Minimize(objective: Expr, conditions: Held, unknowns: Expr) { optimum(ev, objective, &conditions, &unknowns, -1)? }

    /// A local minimum near a start, where the equations and inequalities hold, in machine numbers.
    /// `Minimize` gives the global one.
    /// FindMinimum(Exp(x)+Exp(y), {x,y}, {0,1}, {x+y >= 2}) ==> {5.436563657,{x==1.,y==1.}}
    rule FindMinimum(objective: Expr, unknowns: Expr, start: Expr, conditions: Held) { local_minimum(ev, &objective, &unknowns, &start, &conditions)? }
}
