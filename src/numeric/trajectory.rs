//! The states of a system at given times, across its steps and impulses, with an estimate of their errors.

use super::flow::follow;
use super::search::{Estimate, Field, Vector};
use super::shooting::Conditions;

/// The difference between the runs at two tolerances in a row is taken as the error of the second. The last is used
/// only where the first two leave few digits.
const TOLERANCES: [f64; 3] = [1e-10, 1e-12, 1e-14];

/// What an impulse adds to the state.
pub struct Kick {
    pub time: f64,
    pub change: Vector,
}

/// A system of first order, whose first variable is the time.
pub struct Flow<'a> {
    field: &'a mut dyn Field,
    /// The times at which a step or a piece begins. A long step could pass over a short pulse.
    breaks: Vec<f64>,
    kicks: Vec<Kick>,
    tolerance: f64,
}

/// The time beyond which a solution could not be followed.
type Reached<T> = Result<T, f64>;

/// What picks out one solution.
pub enum Start {
    /// The time and the state. Where the rates are singular there, the steps begin at an onset close by.
    Given {
        state: Vector,
        onset: Vector,
    },
    Aimed(Conditions),
}

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// Shooting finds no start from which the conditions are met.
    Missed,
    EndsAt(f64),
    /// No digit is known from this time on.
    SensitiveAt(f64),
}

/// The solution at one tolerance.
struct Run {
    start: Vector,
    states: Vec<Vector>,
}

impl Run {
    /// The first time at which a watched variable differs from that of a rougher run by more than this share.
    fn first_departure(&self, rough: &Self, watched: &[usize], share: f64) -> Option<f64> {
        let size = |state: &Vector| state.rows(1, state.len() - 1).amax();
        let peak = self
            .states
            .iter()
            .map(size)
            .fold(size(&self.start), f64::max);
        for (fine, rough) in self.states.iter().zip(&rough.states) {
            let differs = |&at: &usize| {
                (rough[at] - fine[at]).abs() > share * fine[at].abs().max(1e-4 * peak)
            };
            if watched.iter().any(differs) {
                return Some(fine[0]);
            }
        }
        None
    }
}

impl<'a> Flow<'a> {
    pub fn new(field: &'a mut dyn Field, breaks: Vec<f64>, kicks: Vec<Kick>) -> Self {
        Self {
            field,
            breaks,
            kicks,
            tolerance: TOLERANCES[0],
        }
    }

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
                self.field,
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
    pub fn states(&mut self, start: &Vector, times: &[f64]) -> Reached<Vec<Vector>> {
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

    /// Shooting begins with the start that an earlier run found.
    fn run(
        &mut self,
        start: &Start,
        times: &[f64],
        tolerance: f64,
        earlier: Option<&Run>,
    ) -> Result<Run, Failure> {
        self.tolerance = tolerance;
        let (start, onset) = match start {
            Start::Given { state, onset } => (state.clone(), onset.clone()),
            Start::Aimed(conditions) => {
                let found = conditions
                    .aim(self, earlier.map(|run| &run.start))
                    .ok_or(Failure::Missed)?;
                (found.clone(), found)
            }
        };
        let later: Vec<_> = times
            .iter()
            .map(|&time| if time == start[0] { onset[0] } else { time })
            .collect();
        let mut states = self.states(&onset, &later).map_err(Failure::EndsAt)?;
        for (state, &time) in states.iter_mut().zip(times) {
            if time == start[0] {
                state.copy_from(&start);
            }
        }
        Ok(Run { start, states })
    }

    /// The state at each time. At least two digits of the watched variables are known.
    pub fn estimates(
        &mut self,
        start: &Start,
        times: &[f64],
        watched: &[usize],
    ) -> Result<Vec<Estimate>, Failure> {
        let mut rough = self.run(start, times, TOLERANCES[0], None)?;
        let mut fine = self.run(start, times, TOLERANCES[1], Some(&rough))?;
        if fine.first_departure(&rough, watched, 1e-4).is_some()
            && let Ok(finest) = self.run(start, times, TOLERANCES[2], Some(&fine))
        {
            rough = std::mem::replace(&mut fine, finest);
        }
        if let Some(time) = fine.first_departure(&rough, watched, 1e-2) {
            return Err(Failure::SensitiveAt(time));
        }
        let estimate = |(place, rough): (Vector, Vector)| Estimate {
            error: (rough - &place)
                .abs()
                .sup(&(place.abs() * (10.0 * TOLERANCES[1]))),
            place,
        };
        Ok(fine
            .states
            .into_iter()
            .zip(rough.states)
            .map(estimate)
            .collect())
    }
}

#[test]
fn an_impulse_counts_only_beyond_its_time_on_either_side() {
    let mut decay = |y: &Vector| vec![1.0, -y[1]];
    let kick = |time: f64| Kick {
        time,
        change: vec![0.0, 1.0].into(),
    };
    let state = Vector::from(vec![0.0, 0.0]);
    let start = Start::Given {
        onset: state.clone(),
        state,
    };
    let mut flow = Flow::new(&mut decay, vec![1.0, -1.0], vec![kick(1.0), kick(-1.0)]);
    let found = flow.estimates(&start, &[3.0, 1.0, -2.0], &[1]).unwrap();
    for (found, wanted) in found.iter().zip([(-2f64).exp(), 0.0, -1f64.exp()]) {
        assert!((found.place[1] - wanted).abs() <= found.error[1] && found.error[1] < 1e-8);
    }
}
