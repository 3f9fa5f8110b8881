//! Ordinary differential equations.

use super::ode_problem::{OdeProblem, requirement};
use crate::eval::Desk;
use crate::halt::effort::{SECOND, bounded};
use crate::library::algebra::arithmetic;
use crate::library::language::variables::unique_constant;
use crate::library::prelude::*;
use crate::symbolic::ode::systems::System;
use crate::symbolic::ode::{Branch, Solver, series, with_provisos};
use crate::symbolic::simplify::simplify;
use crate::symbolic::term::Term;
use crate::tidy::forms::difference;
use crate::tidy::functions::replace;

const HIGHEST_ORDER: i64 = 100;

/// The name of a derivative of `y`.
fn y(order: usize) -> Symbol {
    Symbol::new(&format!("y{}", "'".repeat(order)))
}

fn order_of_name(name: Symbol) -> Option<usize> {
    name.name()
        .strip_prefix('y')
        .filter(|primes| primes.bytes().all(|byte| byte == b'\''))
        .map(str::len)
}

/// The equation as one side, with each `y(n)` as a name.
fn standard_form(equation: &Expr) -> Expr {
    replace(&difference(equation), &|part| {
        let [order] = part.arguments(y(0))?;
        Some(
            y(order
                .small()
                .filter(|order| (0..HIGHEST_ORDER).contains(order))? as usize)
            .into(),
        )
    })
}

fn order(equation: &Expr) -> usize {
    equation
        .variables()
        .into_iter()
        .filter_map(order_of_name)
        .max()
        .unwrap_or(0)
}

/// New constants, none of which the problem holds.
fn new_constants(ev: &mut Evaluator, count: usize, problem: &Expr) -> Vec<Term> {
    std::iter::repeat_with(|| unique_constant(ev))
        .filter(|name| !problem.contains(name))
        .take(count)
        .map(|name| Term::from(&name))
        .collect()
}

fn y_and_derivatives(order: usize) -> Vec<Term> {
    (0..=order).map(|order| y(order).into()).collect()
}

fn written(desk: &Desk, branches: &[Branch], constants: &[Term]) -> Expr {
    // The terms with constants go first, in the order of those.
    let formula = |branch: &Term| {
        let mut terms = branch.terms();
        terms.sort_by_key(|term| {
            constants
                .iter()
                .position(|constant| term.has(constant))
                .unwrap_or(constants.len())
        });
        if constants.iter().any(|constant| branch.has(constant)) {
            terms.iter().map(|term| desk.write_terms(term)).sum()
        } else {
            desk.write_terms(branch)
        }
    };
    let write = |branch: &Branch| match branch {
        Branch::Explicit(value) => formula(value),
        Branch::Implicit(potential, level) => Expr::call(
            sym::Equation,
            [desk.write_terms(potential), desk.write(level)],
        ),
    };
    match branches {
        [only] => write(only),
        _ => Expr::list(branches.iter().map(write)),
    }
}

/// The solution for each unknown.
fn solutions(desk: &Desk, problem: &OdeProblem, constants: &[Term]) -> Option<Vec<Expr>> {
    let (x, ys, requirements) = (&problem.t, &problem.ys[..], &problem.conditions[..]);
    let outcome = with_provisos(
        &problem.parameters(),
        &desk.context(),
        &|cx, is_last_resort| match &problem.equations[..] {
            [equation] => Some(vec![
                Solver::new(x, &ys[0], constants, cx, is_last_resort)
                    .solve(equation, requirements)?,
            ]),
            equations => {
                let found = System {
                    x,
                    ys,
                    constants,
                    cx,
                    requirements,
                    is_last_resort,
                }
                .solve(equations)?;
                Some(
                    found
                        .into_iter()
                        .map(|formula| vec![Branch::Explicit(formula)])
                        .collect(),
                )
            }
        },
    );
    Some(
        desk.conclude(outcome, Vec::new())?
            .iter()
            .map(|branches| written(desk, branches, constants))
            .collect(),
    )
}

/// The terms of a series. Without conditions it is about 0, and its first coefficients are the constants.
fn series_terms(
    desk: &Desk,
    problem: &OdeProblem,
    constants: &[Term],
    power: usize,
) -> Option<Vec<Term>> {
    let (x, cx) = (&problem.t, &desk.context());
    let start = if problem.conditions.is_empty() {
        Some([&[Term::zero()], constants].concat())
    } else {
        problem.start()
    };
    if let Some(terms) = start.and_then(|start| {
        series::taylor(
            x,
            &problem.state(),
            &problem.rates(desk)?,
            &start,
            power,
            cx,
        )
    }) {
        return Some(terms);
    }
    let given: Vec<_> = (0..problem.ys[0].len())
        .map(|order| {
            problem
                .conditions
                .iter()
                .find_map(|given| given.gives(0, order))
        })
        .collect();
    let [place, _] = given.iter().flatten().next()?;
    if given
        .iter()
        .flatten()
        .filter(|[own, _]| own == place && own.is_finite())
        .count()
        < problem.conditions.len()
    {
        return None;
    }
    let values: Vec<_> = given
        .iter()
        .map(|given| Some(given.as_ref()?[1].clone()))
        .collect();
    series::by_coefficients(
        &problem.equations[0],
        x,
        &problem.ys[0],
        place,
        &values,
        power,
        cx,
    )
}

functions! { "Differential equations", ev;
    /// The general solution `y` of an equation in `x`, `y`, `y'`, `y''` and so on, or `y(n)`, with new constants.
    /// Several branches come as a list, and a solution that cannot be solved for `y` as an equation.
    /// A list of conditions such as `y(0) == 1` and `y'(0) == 0` fixes the constants.
    /// {OdeSolve(y' == 2*y), OdeSolve(y''+y == 0, {y(0) == 1, y'(0) == 0})} ==> {C1*Exp(2*x),Cos(x)}
    algebraic OdeSolve(equation: Expr, conditions: Option<Expr>) {
        let conditions = arithmetic::spread(conditions.into_iter().collect());
        let t = Term::from(Symbol::new("x"));
        let requirements: Option<Vec<_>> = ev.at_desk(|desk| conditions.iter().map(|written| requirement(desk, written, &[y(0)], &t)).collect());
        let requirements = requirements.ok_or_else(|| wrong(2, "a list of conditions such as y(0) == 1"))?;
        let equation = standard_form(&equation);
        let order = need!(Some(order(&equation)).filter(|&order| order > 0 && !equation.is_list()));
        let constants = new_constants(ev, order, &Expr::list(conditions.iter().cloned().chain([equation.clone()])));
        ev.at_desk(|desk| {
            let problem = OdeProblem { t, names: vec![y(0)], ys: vec![y_and_derivatives(order)], equations: vec![desk.read(&equation)], conditions: requirements };
            solutions(desk, &problem, &constants)?.pop()
        })
    }

    /// The same in any names. An unknown is `q` or `q(t)`, and its derivative `q'` or `D(t) q(t)`.
    /// A list of unknowns gives a list of `q == solution`. Conditions may be at several points, infinite
    /// or singular ones too, and may add up values, as in `q(1)+2*q'(1) == 0`. `{}` means that no solution meets them.
    /// OdeSolve({u' == v, v' == -u}, {u,v}, t, {u(0) == 0, v(0) == 1}) ==> {u==Sin(t),v==Cos(t)}
    algebraic OdeSolve(equations: Expr, unknowns: Expr, t: Symbol, conditions: Option<Expr>) {
        let conditions = arithmetic::spread(conditions.into_iter().collect());
        let problem = ev.at_desk(|desk| OdeProblem::read(desk, &equations, &unknowns, t, &conditions))?;
        let whole = Expr::list(conditions.iter().cloned().chain([equations, unknowns.clone(), t.into()]));
        let constants = new_constants(ev, problem.state().len(), &whole);
        ev.at_desk(|desk| {
            let mut found = solutions(desk, &problem, &constants)?.into_iter();
            let stated = |(unknown, value): (&Expr, Expr)| match value.has_head(sym::Equation) {
                true => value,
                false => Expr::call(sym::Equation, [unknown.clone(), value]),
            };
            match unknowns.items_of(sym::List) {
                Some(unknowns) => Some(Expr::list(unknowns.iter().zip(found).map(stated))),
                None => found.next(),
            }
        })
    }

    /// The series of the solution up to a power, about the point of the conditions. Without conditions it is about 0.
    /// OdeSeries(y' == 1+y^2, y, x, {y(0) == 0}, 5) ==> x+x^3/3+(2*x^5)/15
    algebraic OdeSeries(equation: Expr, unknown: Expr, x: Symbol, conditions: Expr, power: usize) {
        if unknown.is_list() {
            return Err(wrong(2, "one unknown function"));
        }
        let problem = ev.at_desk(|desk| OdeProblem::read(desk, &equation, &unknown, x, &conditions.items_or_itself()))?;
        let count = if problem.conditions.is_empty() { problem.state().len() } else { 0 };
        let constants = new_constants(ev, count, &Expr::list([equation, x.into()]));
        let terms = ev.at_desk(|desk| bounded(6 * SECOND, || series_terms(desk, &problem, &constants, power)));
        if terms.is_none() && count == 0 {
            problem.check_determined()?;
        }
        ev.at_desk(|desk| {
            let terms = terms?;
            Some(terms.iter().map(|term| desk.write_terms(term)).sum::<Expr>())
        })
    }

    /// What is left of an equation when a function is put in for `y`. It is 0 for a solution.
    /// OdeTest(y''+9*y, Sin(3*x)) ==> 0
    algebraic OdeTest(equation: Expr, solution: Expr) {
        let equation = standard_form(&equation);
        ev.at_desk(|desk| {
            let (x, ys, cx) = (Symbol::new("x").into(), y_and_derivatives(order(&equation)), desk.context());
            let residue = simplify(&Solver::new(&x, &ys, &[], &cx, false).residue(&desk.read(&equation), &desk.read(&solution)), &cx.facts);
            desk.write(&residue)
        })
    }

    /// The order of the highest derivative in an equation.
    /// OdeOrder(x*y''-y' == x) ==> 2
    rule OdeOrder(equation: Expr) { order(&standard_form(&equation)) }
}
