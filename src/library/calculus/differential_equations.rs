//! Ordinary differential equations.

use super::ode_problem::OdeProblem;
use crate::eval::Desk;
use crate::halt::effort::{SECOND, bounded};
use crate::library::algebra::arithmetic;
use crate::library::language::variables::unique_constant;
use crate::library::prelude::*;
use crate::symbolic::ode::systems::System;
use crate::symbolic::ode::{Requirement, Solution, Solver, series};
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

/// Reads `y(0) == 1` or `y'(0) == 2`.
fn requirement(written: &Expr) -> Option<Requirement> {
    let [left, value] = written.arguments(sym::Equation)?;
    let [place] = left.arguments(left.head()?)?;
    Some(Requirement {
        order: order_of_name(left.head()?)?,
        place: (&place).into(),
        value: (&value).into(),
    })
}

/// New constants, none of which the problem holds.
fn new_constants(ev: &mut Evaluator, count: usize, problem: &Expr) -> Vec<Term> {
    std::iter::repeat_with(|| unique_constant(ev))
        .filter(|name| !problem.contains(name))
        .take(count)
        .map(|name| Term::from(&name))
        .collect()
}

fn with_solver<T>(
    desk: &Desk,
    order: usize,
    constants: &[Term],
    work: impl FnOnce(Solver) -> T,
) -> T {
    let ys: Vec<_> = (0..=order).map(|order| y(order).into()).collect();
    work(Solver {
        x: &Symbol::new("x").into(),
        ys: &ys,
        constants,
        cx: &desk.context(),
    })
}

fn written(desk: &Desk, solution: Solution, constants: &[Term]) -> Expr {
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
    match &solution {
        Solution::Explicit(branches) if branches.len() == 1 => formula(&branches[0]),
        Solution::Explicit(branches) => Expr::list(branches.iter().map(formula)),
        Solution::Implicit(potential, level) => Expr::call(
            sym::Equation,
            [desk.write_terms(potential), desk.write(level)],
        ),
    }
}

functions! { "Differential equations", ev;
    /// The general solution `y` of an equation in `x`, `y`, `y'`, `y''` and so on, or `y(n)`, with new constants.
    /// Several branches come as a list, and a solution that cannot be solved for `y` as an equation.
    /// A list of conditions such as `y(0) == 1` and `y'(0) == 0` fixes the constants.
    /// {OdeSolve(y' == 2*y), OdeSolve(y''+y == 0, {y(0) == 1, y'(0) == 0})} ==> {C1*Exp(2*x),Cos(x)}
    algebraic OdeSolve(equation: Expr, conditions: Option<Expr>) {
        let conditions = arithmetic::spread(conditions.into_iter().collect());
        let requirements: Option<Vec<_>> = conditions.iter().map(requirement).collect();
        let requirements = requirements.ok_or_else(|| wrong(2, "a list of conditions such as y(0) == 1"))?;
        let equation = standard_form(&equation);
        let order = need!(Some(order(&equation)).filter(|&order| order > 0 && !equation.is_list()));
        let constants = new_constants(ev, order, &Expr::list(conditions.iter().cloned().chain([equation.clone()])));
        ev.at_desk(|desk| {
            let equation = desk.read(&equation);
            let solve = |solver: Solver| if requirements.is_empty() { solver.general(&equation) } else { solver.particular(&equation, &requirements) };
            Some(written(desk, bounded(6 * SECOND, || with_solver(desk, order, &constants, solve))?, &constants))
        })
    }

    /// The same in any names. An unknown is `q` or `q(t)`, and its derivative `q'` or `D(t) q(t)`.
    /// A list of unknowns gives a list of `q == solution`. Conditions may be at several points.
    /// OdeSolve({u' == v, v' == -u}, {u,v}, t, {u(0) == 0, v(0) == 1}) ==> {u==Sin(t),v==Cos(t)}
    algebraic OdeSolve(equations: Expr, unknowns: Expr, t: Symbol, conditions: Option<Expr>) {
        let conditions = arithmetic::spread(conditions.into_iter().collect());
        let problem = ev.at_desk(|desk| OdeProblem::read(desk, &equations, &unknowns, t, &conditions))?;
        let whole = Expr::list(conditions.iter().cloned().chain([equations, unknowns.clone(), t.into()]));
        let constants = new_constants(ev, problem.state().len(), &whole);
        ev.at_desk(|desk| {
            let (x, cx, constants) = (&problem.t, &desk.context(), &constants[..]);
            let found = bounded(6 * SECOND, || match &problem.equations[..] {
                [equation] => {
                    let requirements: Vec<_> = problem.conditions.iter().map(|(_, given)| given.clone()).collect();
                    let solver = Solver { x, ys: &problem.ys[0], constants, cx };
                    Some(vec![if requirements.is_empty() { solver.general(equation)? } else { solver.particular(equation, &requirements)? }])
                }
                equations => {
                    let found = System { x, ys: &problem.ys, constants, cx }.solve(equations, &problem.conditions)?;
                    Some(found.into_iter().map(|formula| Solution::Explicit(vec![formula])).collect())
                }
            })?;
            let mut found = found.into_iter().map(|solution| written(desk, solution, constants));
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

    /// The series of the solution up to a power, about the point of the conditions, which must not be singular.
    /// OdeSeries(y' == 1+y^2, y, x, {y(0) == 0}, 5) ==> x+x^3/3+(2*x^5)/15
    algebraic OdeSeries(equation: Expr, unknown: Expr, x: Symbol, conditions: Expr, power: usize) {
        if unknown.is_list() {
            return Err(wrong(2, "one unknown function"));
        }
        let problem = ev.at_desk(|desk| OdeProblem::read(desk, &equation, &unknown, x, &conditions.items_or_itself()))?;
        let (place, values) = problem.start()?;
        ev.at_desk(|desk| {
            let start = [vec![place], values].concat();
            let terms = bounded(6 * SECOND, || series::taylor(&problem.t, &problem.state(), &problem.rates(desk)?, &start, power, &desk.context()))?;
            Some(terms.iter().map(|term| desk.write_terms(term)).sum::<Expr>())
        })
    }

    /// What is left of an equation when a function is put in for `y`. It is 0 for a solution.
    /// OdeTest(y''+9*y, Sin(3*x)) ==> 0
    algebraic OdeTest(equation: Expr, solution: Expr) {
        let equation = standard_form(&equation);
        ev.at_desk(|desk| {
            let residue = with_solver(desk, order(&equation), &[], |solver| simplify(&solver.residue(&desk.read(&equation), &desk.read(&solution)), &solver.cx.facts));
            desk.write(&residue)
        })
    }

    /// The order of the highest derivative in an equation.
    /// OdeOrder(x*y''-y' == x) ==> 2
    rule OdeOrder(equation: Expr) { order(&standard_form(&equation)) }
}
