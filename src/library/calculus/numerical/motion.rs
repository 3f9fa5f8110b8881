//! Differential equations with conditions, from their equations to rows of numbers.

use super::formulas::{Formulas, real, short, supported, visible};
use crate::library::calculus::ode_problem::{OdeProblem, primed};
use crate::library::prelude::*;
use crate::number::Ball;
use crate::numeric::flow::FEWEST_STEPS;
use crate::numeric::search::{Estimate, Field, Vector, is_finite};
use crate::numeric::trajectory::{Failure, Flow, Start};
use crate::symbolic::landmarks;
use crate::symbolic::ode::stepping;
use crate::symbolic::term::{Kind, Term};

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
    let is_float = |(term, value): (&Term, &f64)| {
        term.number() == Some(&Ball::float(*value, 64).midpoint_as_rational())
    };
    Some(Start::Given {
        is_rounded: !exact.iter().zip(&state).all(is_float),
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

/// The times in machine numbers, and the range that holds them and the conditions.
fn instants(problem: &OdeProblem, times: &[Expr]) -> Result<(Vec<f64>, [f64; 2])> {
    let instants: Option<Vec<_>> = times.iter().map(real).collect();
    let instants = instants.ok_or_else(|| wrong(5, "a list of real numbers"))?;
    let readings = problem
        .conditions
        .iter()
        .flat_map(|condition| &condition.readings);
    let mut all = instants.clone();
    for place in readings.map(|reading| &reading.place) {
        let own = stepping::finite(place);
        let is_confused = |(time, instant): (&Expr, &f64)| {
            own == Some(*instant)
                && (Term::from(time) - place)
                    .to_f64()
                    .is_some_and(|gap| gap.abs() > 1e-9)
        };
        if let Some((_, &instant)) = times.iter().zip(&instants).find(|pair| is_confused(*pair)) {
            return fail(format!(
                "machine numbers cannot tell the times near {} apart: count them from the start",
                short(instant)
            ));
        }
        all.extend(own);
    }
    let first = all.iter().copied().fold(f64::INFINITY, f64::min);
    Ok((instants, [first, all.into_iter().fold(first, f64::max)]))
}

/// For each time, the value of each unknown.
pub fn rows(
    ev: &mut Evaluator,
    problem: &OdeProblem,
    t: Symbol,
    times: &[Expr],
) -> Result<Vec<Vec<Expr>>> {
    let (times, range) = instants(problem, times)?;
    problem.check_determined()?;
    let rates = ev.at_desk(|desk| problem.rates(desk)).ok_or_else(|| {
        wrong(
            1,
            "equations that are linear in the highest derivatives, and fix them",
        )
    })?;
    let mut rates = [vec![Term::one()], rates].concat();
    let written = rates.clone();
    let Some(kicks) = stepping::take_kicks(&mut rates, &problem.t) else {
        return fail("the time and the size of an impulse must be numbers");
    };
    let (mut names, mut columns) = (vec![t], Vec::new());
    for (&name, ys) in problem.names.iter().zip(&problem.ys) {
        columns.push(names.len());
        names.extend((0..ys.len() - 1).map(|order| primed(name, order)));
    }
    let visible: Vec<_> = written
        .iter()
        .map(|rate| visible(ev, &rate.into(), &names))
        .collect();
    let is_sampled = |part: &Term| matches!(part.kind(), Kind::Unknown(_)) && part.has(&problem.t);
    if visible
        .iter()
        .any(|rate| rate.any(&mut |part| is_sampled(part)))
    {
        let width = short((range[1] - range[0]) / FEWEST_STEPS);
        ev.note(format!(
            "a program is only sampled, so a pulse in it that is shorter than {width} may be missed"
        ));
    }
    let mut field = Formulas::new(
        ev,
        &rates.iter().map(Expr::from).collect::<Vec<_>>(),
        &names,
    )?;
    let landmarks = landmarks::of_rates(&visible, &field.variables, range);
    let found = start_of(problem, &mut field, &times)
        .map(|start| Flow::new(&mut field, landmarks, kicks).estimates(&start, &times, &columns));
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
