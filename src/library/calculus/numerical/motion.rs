//! Differential equations with conditions, from their equations to rows of numbers.

use super::formulas::{Formulas, short, supported};
use crate::halt::effort::{SECOND, bounded};
use crate::library::calculus::ode_problem::{OdeProblem, primed};
use crate::library::prelude::*;
use crate::numeric::flow::follow;
use crate::numeric::search::{self, Field, Vector, is_finite};
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::DIRAC_DELTA;
use crate::symbolic::ode::series;
use crate::symbolic::stretches::switches;
use crate::symbolic::term::{Domain, Term};

/// The difference between the runs at two tolerances in a row is taken as the error of the second. The last is used
/// only where the first two leave few digits.
const TOLERANCES: [f64; 3] = [1e-10, 1e-12, 1e-14];
/// How far a series of this degree leads away from a singular start.
const FIRST_STEP: f64 = 1e-3;
const FIRST_STEP_DEGREE: usize = 10;

fn finite(term: &Term) -> Option<f64> {
    term.to_f64().filter(|value| value.is_finite())
}

/// The time at which a linear term is zero.
fn zero_of(switch: &Term, t: &Term) -> Option<Term> {
    switch.linear_in(t).map(|[slope, offset]| -offset / slope)
}

/// What an impulse adds to the state.
struct Kick {
    time: f64,
    change: Vector,
}

/// Takes the impulses out of the rates. `None` unless their times and sizes are numbers.
fn take_kicks(rates: &mut [Term], t: &Term) -> Option<Vec<Kick>> {
    let mut kicks = Vec::new();
    for at in 0..rates.len() {
        for impulse in rates[at].parts(&|part| part.is_call_of(&DIRAC_DELTA)) {
            let (switch, stand_in) = (
                impulse.argument_of(&DIRAC_DELTA)?,
                Term::dummy("impulse", Domain::Real),
            );
            let ([size, rest], time) = (
                rates[at]
                    .substitute(&impulse, &stand_in)
                    .linear_in(&stand_in)?,
                zero_of(switch, t)?,
            );
            let mut change = Vector::zeros(rates.len());
            change[at] =
                finite(&size.substitute(t, &time))? / finite(&switch.linear_in(t)?[0])?.abs();
            kicks.push(Kick {
                time: finite(&time)?,
                change,
            });
            rates[at] = rest;
        }
    }
    Some(kicks)
}

/// A system of first order, whose first variable is the time.
struct Flow<'a> {
    field: Formulas<'a>,
    /// The times at which a step or a piece begins. A long step could pass over a short pulse.
    breaks: Vec<f64>,
    kicks: Vec<Kick>,
    tolerance: f64,
}

/// The time beyond which a solution could not be followed.
type Reached<T> = std::result::Result<T, f64>;

impl Flow<'_> {
    /// The state at each of the stops, which lead away from the start. At an impulse it is that just before.
    fn along(&mut self, start: &Vector, stops: &[f64], direction: f64) -> Reached<Vec<Vector>> {
        let kicked = |state: &Vector, sign: f64| {
            let own = self.kicks.iter().filter(|kick| kick.time == state[0]);
            own.fold(state.clone(), |state, kick| state + &kick.change * sign)
        };
        let mut found: Vec<Vector> = Vec::new();
        for leg in stops.split_inclusive(|stop| self.kicks.iter().any(|kick| kick.time == *stop)) {
            let from = found.last().unwrap_or(start);
            let reached = follow(
                &mut self.field,
                kicked(from, direction.max(0.0)),
                leg,
                self.tolerance,
            )?;
            found.extend(
                reached
                    .iter()
                    .map(|state| kicked(state, direction.min(0.0))),
            );
        }
        Ok(found)
    }

    /// The state at each time, in the order given. The times may lie on both sides of the start.
    fn states(&mut self, start: &Vector, times: &[f64]) -> Reached<Vec<Vector>> {
        let mut found = vec![start.clone(); times.len()];
        for direction in [1.0, -1.0] {
            let distance = |time: f64| (time - start[0]) * direction;
            let farthest = times.iter().copied().map(distance).fold(0.0, f64::max);
            let mut stops: Vec<_> = times
                .iter()
                .chain(&self.breaks)
                .copied()
                .filter(|&time| 0.0 < distance(time) && distance(time) <= farthest)
                .collect();
            stops.sort_by(|a, b| (a * direction).total_cmp(&(b * direction)));
            stops.dedup();
            let reached = self.along(start, &stops, direction)?;
            for (state, &time) in found
                .iter_mut()
                .zip(times)
                .filter(|(_, time)| distance(**time) > 0.0)
            {
                *state = reached[stops.partition_point(|stop| stop * direction < time * direction)]
                    .clone();
            }
        }
        Ok(found)
    }
}

/// A multiple of a variable of the state at a time, within one of the conditions.
struct Probe {
    condition: usize,
    variable: usize,
    weight: f64,
    time: f64,
}

/// By how much the solution from a state at the first condition's time misses each condition.
struct Shooting<'a, 'ev> {
    flow: &'a mut Flow<'ev>,
    probes: Vec<Probe>,
    values: Vector,
}

impl<'a, 'ev> Shooting<'a, 'ev> {
    /// `columns` has the place of each unknown in the state.
    fn new(flow: &'a mut Flow<'ev>, problem: &OdeProblem, columns: &[usize]) -> Option<Self> {
        let mut probes = Vec::new();
        for (condition, given) in problem.conditions.iter().enumerate() {
            for reading in &given.readings {
                let variable = (reading.order + 1 < problem.ys[reading.unknown].len())
                    .then(|| columns[reading.unknown] + reading.order)?;
                probes.push(Probe {
                    condition,
                    variable,
                    weight: finite(&reading.weight)?,
                    time: finite(&reading.place)?,
                });
            }
        }
        let values: Vec<_> = problem
            .conditions
            .iter()
            .map(|given| finite(&given.value))
            .collect::<Option<_>>()?;
        Some(Self {
            flow,
            probes,
            values: values.into(),
        })
    }

    fn start(&self, state: &Vector) -> Vector {
        state.clone().insert_row(0, self.probes[0].time)
    }

    /// By Newton's method, from a start that was found before or else from plain ones.
    fn aim(&mut self, known: Option<&Vector>) -> Option<Vector> {
        let count = self.values.len();
        let plain = [0.0, 1.0, -1.0].map(|level| {
            let mut state = Vector::repeat(count, level);
            for probe in self
                .probes
                .iter()
                .filter(|probe| probe.time == self.probes[0].time)
            {
                state[probe.variable - 1] = self.values[probe.condition] / probe.weight;
            }
            state
        });
        let mut states = known
            .map(|start| start.rows(1, count).into_owned())
            .into_iter()
            .chain(plain);
        let found = states.find_map(|state| {
            if self.at(&state).amax() == 0.0 {
                Some(state)
            } else {
                Some(search::root(self, state).ok()?.place)
            }
        })?;
        Some(self.start(&found))
    }
}

impl Field for Shooting<'_, '_> {
    fn at(&mut self, state: &Vector) -> Vector {
        let times: Vec<_> = self.probes.iter().map(|probe| probe.time).collect();
        let Ok(states) = self.flow.states(&self.start(state), &times) else {
            return Vector::repeat(state.len(), f64::NAN);
        };
        let mut gaps = -&self.values;
        for (probe, state) in self.probes.iter().zip(states) {
            gaps[probe.condition] += probe.weight * state[probe.variable];
        }
        gaps
    }
}

/// The state a short way towards the times from a start at which the equation is singular, by its series.
fn beyond_singular_start(problem: &OdeProblem, start: &[Term], times: &[f64]) -> Option<Vector> {
    let ([equation], [ys], cx) = (&problem.equations[..], &problem.ys[..], Context::plain()) else {
        return None;
    };
    let (place, t) = (finite(&start[0])?, &problem.t);
    let direction = (times.iter().find(|time| **time != place)? - place).signum();
    let distances: Vec<_> = times
        .iter()
        .filter(|time| **time != place)
        .map(|time| (time - place) * direction)
        .collect();
    let step = Some(distances.into_iter().fold(FIRST_STEP, f64::min)).filter(|step| *step > 0.0)?;
    let given: Vec<_> = start[1..].iter().cloned().map(Some).collect();
    let terms = bounded(SECOND, || {
        series::by_coefficients(equation, t, ys, &start[0], &given, FIRST_STEP_DEGREE, &cx)
    })?;
    let at = |term: &Term| {
        Some(term.compile(std::slice::from_ref(t))?(&[
            place + step * direction
        ]))
    };
    let sizes: Vec<_> = terms
        .iter()
        .map(|term| Some(at(term)?.abs()))
        .collect::<Option<_>>()?;
    if sizes[sizes.len() - 3..].iter().sum::<f64>() > 1e-18 * sizes.iter().sum::<f64>() {
        return None;
    }
    let derivatives = std::iter::successors(Some(terms.into_iter().sum::<Term>()), |last| {
        Some(derivative(last, t, &cx))
    });
    let state = [t.clone()]
        .into_iter()
        .chain(derivatives.take(ys.len() - 1));
    Some(
        state
            .map(|term| at(&term))
            .collect::<Option<Vec<_>>>()?
            .into(),
    )
}

/// Runs of one problem at falling tolerances.
struct Runs<'a> {
    flow: Flow<'a>,
    problem: &'a OdeProblem,
    t: Symbol,
    columns: Vec<usize>,
    /// The time and the state that the last run began with.
    start: Option<Vector>,
}

impl Runs<'_> {
    fn run(&mut self, times: &[f64], tolerance: f64) -> Result<Vec<Vector>> {
        let not_real = || {
            wrong(
                4,
                "conditions with real numbers, on derivatives below the highest",
            )
        };
        self.flow.tolerance = tolerance;
        let (start, mut onset);
        if let Some(exact) = self.problem.start() {
            start = Vector::from(
                exact
                    .iter()
                    .map(finite)
                    .collect::<Option<Vec<_>>>()
                    .ok_or_else(not_real)?,
            );
            onset = None;
            if !is_finite(self.flow.field.at(&start).as_slice()) {
                onset = beyond_singular_start(self.problem, &exact, times);
            }
        } else {
            let found = Shooting::new(&mut self.flow, self.problem, &self.columns)
                .ok_or_else(not_real)?
                .aim(self.start.as_ref());
            let Some(found) = found else {
                return fail(
                    "shooting from the place of the first condition finds no solution that meets the others",
                );
            };
            (start, onset) = (found, None);
        }
        let onset = onset.unwrap_or_else(|| start.clone());
        let later: Vec<_> = times
            .iter()
            .map(|&time| if time == start[0] { onset[0] } else { time })
            .collect();
        let states = self.flow.states(&onset, &later).or_else(|end| {
            let t = self.t.name();
            fail(format!("the solution cannot be followed beyond {t} = {}: it is infinite or not real there, or takes too many steps", short(end)))
        })?;
        let states = states
            .into_iter()
            .zip(times)
            .map(|(state, &time)| {
                if time == start[0] {
                    start.clone()
                } else {
                    state
                }
            })
            .collect();
        self.start = Some(start);
        Ok(states)
    }

    /// For each time, the value of each unknown.
    fn rows(&mut self, times: &[f64]) -> Result<Vec<Vec<Expr>>> {
        let (mut rough, mut fine) = (
            self.run(times, TOLERANCES[0])?,
            self.run(times, TOLERANCES[1])?,
        );
        let peak = fine
            .iter()
            .chain(&self.start)
            .map(|state| state.rows(1, state.len() - 1).amax())
            .fold(0.0, f64::max);
        let columns = self.columns.clone();
        let first_beyond = |rough: &[Vector], fine: &[Vector], share: f64| {
            let differs = |(rough, fine): &(&Vector, &Vector)| {
                columns.iter().any(|&at| {
                    (rough[at] - fine[at]).abs() > share * fine[at].abs().max(1e-4 * peak)
                })
            };
            rough
                .iter()
                .zip(fine)
                .find(differs)
                .map(|(_, fine)| fine[0])
        };
        if first_beyond(&rough, &fine, 1e-4).is_some()
            && let Ok(finest) = self.run(times, TOLERANCES[2])
        {
            rough = std::mem::replace(&mut fine, finest);
        }
        if let Some(time) = first_beyond(&rough, &fine, 1e-2) {
            return fail(format!(
                "the solution is too sensitive for any digit to be known at {} = {}",
                self.t.name(),
                short(time)
            ));
        }
        let value = |rough: f64, fine: f64| {
            supported(
                fine,
                (rough - fine).abs().max(10.0 * TOLERANCES[1] * fine.abs()),
            )
        };
        Ok(rough
            .iter()
            .zip(&fine)
            .map(|(rough, fine)| {
                columns
                    .iter()
                    .map(|&at| value(rough[at], fine[at]))
                    .collect()
            })
            .collect())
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
    let parts = rates
        .iter()
        .flat_map(|rate| rate.parts(&|part| part.has(&problem.t)));
    let breaks = parts
        .filter_map(|part| switches(&part))
        .flatten()
        .filter_map(|switch| finite(&zero_of(&switch, &problem.t)?))
        .collect();
    let Some(kicks) = take_kicks(&mut rates, &problem.t) else {
        return fail("the time and the size of an impulse must be numbers");
    };
    let (mut names, mut columns) = (vec![t], Vec::new());
    for (&name, ys) in problem.names.iter().zip(&problem.ys) {
        columns.push(names.len());
        names.extend((0..ys.len() - 1).map(|order| primed(name, order)));
    }
    let field = Formulas::new(
        ev,
        &rates.iter().map(Expr::from).collect::<Vec<_>>(),
        &names,
    )?;
    let mut runs = Runs {
        flow: Flow {
            field,
            breaks,
            kicks,
            tolerance: TOLERANCES[0],
        },
        problem,
        t,
        columns,
        start: None,
    };
    let rows = runs.rows(times);
    runs.flow.field.finish()?;
    rows
}
