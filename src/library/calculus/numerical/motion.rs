//! Initial-value problems, from their equations to rows of numbers.

use super::formulas::{Formulas, short, supported};
use crate::library::calculus::ode_problem::{OdeProblem, primed};
use crate::library::prelude::*;
use crate::numeric::flow::follow;
use crate::numeric::search::Vector;
use crate::symbolic::functions::DIRAC_DELTA;
use crate::symbolic::term::{Kind, Term};

/// The difference between the runs at these two tolerances is taken as the error of the second.
const TOLERANCES: [f64; 2] = [1e-10, 1e-12];

/// The times at which a step or a piece begins. A long step could pass over a short pulse.
fn breaks(rates: &[Term], t: &Term) -> Vec<f64> {
    let switches = |part: &Term| match (part.kind(), part.call()) {
        (Kind::Piecewise(pieces), _) => pieces
            .iter()
            .flat_map(|piece| piece.condition.terms())
            .collect(),
        (_, Some((function, arguments))) => function.kinks(arguments).into_iter().collect(),
        _ => Vec::new(),
    };
    let parts = rates
        .iter()
        .flat_map(|rate| rate.parts(&|part| part.has(t)));
    let zero = |switch: Term| {
        switch
            .linear_in(t)
            .and_then(|[slope, offset]| (-offset / slope).to_f64())
    };
    parts
        .flat_map(|part| switches(&part))
        .filter_map(zero)
        .collect()
}

/// The state at each time, in the order given. The times may lie on both sides of the start.
fn states(
    field: &mut Formulas,
    start: &Vector,
    times: &[f64],
    breaks: &[f64],
    tolerance: f64,
) -> std::result::Result<Vec<Vector>, f64> {
    let mut found = vec![start.clone(); times.len()];
    for direction in [1.0, -1.0] {
        let distance = |time: f64| (time - start[0]) * direction;
        let farthest = times.iter().copied().map(distance).fold(0.0, f64::max);
        let mut stops: Vec<_> = times
            .iter()
            .chain(breaks)
            .copied()
            .filter(|&time| 0.0 < distance(time) && distance(time) <= farthest)
            .collect();
        stops.sort_by(|a, b| (a * direction).total_cmp(&(b * direction)));
        let reached = follow(field, start.clone(), &stops, tolerance)?;
        for (state, &time) in found
            .iter_mut()
            .zip(times)
            .filter(|(_, time)| distance(**time) > 0.0)
        {
            *state =
                reached[stops.partition_point(|stop| stop * direction < time * direction)].clone();
        }
    }
    Ok(found)
}

/// For each time, the value of each unknown.
pub fn rows(
    ev: &mut Evaluator,
    problem: &OdeProblem,
    t: Symbol,
    times: &[f64],
) -> Result<Vec<Vec<Expr>>> {
    problem.check_determined()?;
    let start: Option<Vec<_>> = problem.start().unwrap_or_default().iter()
        .map(|value| value.to_f64().filter(|value| value.is_finite()))
        .collect();
    let start = Vector::from(start.ok_or_else(|| wrong(4, "conditions with real numbers"))?);
    let rates = ev.at_desk(|desk| problem.rates(desk)).ok_or_else(|| {
        wrong(
            1,
            "equations that are linear in the highest derivatives, and fix them",
        )
    })?;
    if rates
        .iter()
        .any(|rate| rate.any(&mut |part| part.is_call_of(&DIRAC_DELTA)))
    {
        return fail("an impulse has no numerical value: use OdeSolve, or start anew after it");
    }
    let (mut names, mut columns) = (vec![t], Vec::new());
    for (&name, ys) in problem.names.iter().zip(&problem.ys) {
        columns.push(names.len());
        names.extend((0..ys.len() - 1).map(|order| primed(name, order)));
    }
    let exprs: Vec<_> = [&Term::one()]
        .into_iter()
        .chain(&rates)
        .map(Expr::from)
        .collect();
    let (mut field, breaks) = (
        Formulas::new(ev, &exprs, &names)?,
        breaks(&rates, &problem.t),
    );
    let runs: std::result::Result<Vec<_>, f64> = TOLERANCES
        .iter()
        .map(|&tolerance| states(&mut field, &start, times, &breaks, tolerance))
        .collect();
    field.finish()?;
    let runs = match runs {
        Ok(runs) => runs,
        Err(end) => {
            return fail(format!(
                "the solution cannot be followed beyond {} = {}: it is infinite or not real there, or takes too many steps",
                t.name(),
                short(end)
            ));
        }
    };
    let peak = runs[1]
        .iter()
        .chain([&start])
        .map(|state| state.rows(1, state.len() - 1).amax())
        .fold(0.0, f64::max);
    let row = |(rough, fine): (&Vector, &Vector)| {
        let error = |at: usize| {
            (rough[at] - fine[at])
                .abs()
                .max(10.0 * TOLERANCES[1] * fine[at].abs())
        };
        if columns
            .iter()
            .any(|&at| error(at) > 1e-2 * fine[at].abs().max(1e-4 * peak))
        {
            return fail(format!(
                "the solution is too sensitive for any digit to be known at {} = {}",
                t.name(),
                short(fine[0])
            ));
        }
        Ok(columns
            .iter()
            .map(|&at| supported(fine[at], error(at)))
            .collect())
    };
    runs[0].iter().zip(&runs[1]).map(row).collect()
}
