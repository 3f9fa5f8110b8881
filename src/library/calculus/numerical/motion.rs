//! Differential equations with conditions, from their equations to rows of numbers.

use super::formulas::{Formulas, short, supported};
use crate::library::calculus::ode_problem::{OdeProblem, primed};
use crate::library::prelude::*;
use crate::numeric::search::{Estimate, Field, Vector, is_finite};
use crate::numeric::trajectory::{Failure, Flow, Start};
use crate::symbolic::ode::stepping;
use crate::symbolic::term::Term;

/// `None` unless the conditions are real numbers, on derivatives below the highest.
fn start_of(problem: &OdeProblem, field: &mut Formulas, times: &[f64]) -> Option<Start> {
    let Some(exact) = problem.start() else {
        let orders: Vec<_> = problem.ys.iter().map(|ys| ys.len() - 1).collect();
        return stepping::conditions(&problem.conditions, &orders).map(Start::Aimed);
    };
    let state = Vector::from(
        exact
            .iter()
            .map(stepping::finite)
            .collect::<Option<Vec<_>>>()?,
    );
    let onset = match (&problem.equations[..], &problem.ys[..]) {
        ([equation], [ys]) if !is_finite(field.at(&state).as_slice()) => {
            stepping::beyond_singular_start(equation, &problem.t, ys, &exact, times)
        }
        _ => None,
    };
    Some(Start::Given {
        onset: onset.unwrap_or_else(|| state.clone()),
        state,
    })
}

fn explained(failure: Failure, t: &str) -> String {
    match failure {
        Failure::Missed => {
            "shooting from the place of the first condition finds no solution that meets the others"
                .into()
        }
        Failure::EndsAt(time) => format!(
            "the solution cannot be followed beyond {t} = {}: it is infinite or not real there, or takes too many steps",
            short(time)
        ),
        Failure::SensitiveAt(time) => format!(
            "the solution is too sensitive for any digit to be known at {t} = {}",
            short(time)
        ),
    }
}

/// For each time, the value of each unknown.
pub fn rows(
    ev: &mut Evaluator,
    problem: &OdeProblem,
    t: Symbol,
    times: &[f64],
) -> Result<Vec<Vec<Expr>>> {
    problem.check_determined()?;
    let rates = ev.at_desk(|desk| problem.rates(desk)).ok_or_else(|| {
        wrong(
            1,
            "equations that are linear in the highest derivatives, and fix them",
        )
    })?;
    let mut rates = [vec![Term::one()], rates].concat();
    let breaks = stepping::breaks(&rates, &problem.t);
    let Some(kicks) = stepping::take_kicks(&mut rates, &problem.t) else {
        return fail("the time and the size of an impulse must be numbers");
    };
    let (mut names, mut columns) = (vec![t], Vec::new());
    for (&name, ys) in problem.names.iter().zip(&problem.ys) {
        columns.push(names.len());
        names.extend((0..ys.len() - 1).map(|order| primed(name, order)));
    }
    let mut field = Formulas::new(
        ev,
        &rates.iter().map(Expr::from).collect::<Vec<_>>(),
        &names,
    )?;
    let found = start_of(problem, &mut field, times)
        .map(|start| Flow::new(&mut field, breaks, kicks).estimates(&start, times, &columns));
    field.finish()?;
    let estimates = found
        .ok_or_else(|| {
            wrong(
                4,
                "conditions with real numbers, on derivatives below the highest",
            )
        })?
        .or_else(|failure| fail(explained(failure, &t.name())))?;
    let row = |Estimate { place, error }: &Estimate| {
        columns
            .iter()
            .map(|&at| supported(place[at], error[at]))
            .collect()
    };
    Ok(estimates.iter().map(row).collect())
}
