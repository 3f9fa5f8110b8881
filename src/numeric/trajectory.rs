//! The states of a system at given times, across its steps and impulses, with an estimate of their errors.

use super::flow::{follow, size_of};
use super::landmarks::Landmarks;
use super::search::{Estimate, Field, Vector};
use super::shooting::{Aim, Conditions};

/// The difference between the runs at two tolerances in a row is taken as the error of the second. The last is used
/// only where the first two leave few digits.
const TOLERANCES: [f64; 3] = [1e-10, 1e-12, 1e-14];

/// How near a singular end each of those runs puts the conditions there, as a share of the range.
const GAPS: [f64; 3] = [1e-6, 1e-8, 1e-10];
/// A boundary problem that is too steep for one piece is cut into so many.
const MANY_PIECES: usize = 40;

/// What an impulse adds to the state.
pub struct Kick {
    pub time: f64,
    pub change: Vector,
}

/// A system of first order, whose first variable is the time.
pub struct Flow<'a> {
    field: &'a mut dyn Field,
    landmarks: Landmarks,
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
        /// Whether the state is not exactly that of the problem.
        is_rounded: bool,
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

/// Which of the pieces that begin at these rising times and states holds a time.
pub(super) fn piece_at(starts: &[Vector], time: f64) -> usize {
    starts
        .partition_point(|start| start[0] <= time)
        .saturating_sub(1)
}

/// The state, moved by as much as rounding may have moved it.
fn jolted(state: &Vector, direction: f64) -> Vector {
    // No two variables move alike, as an error along a stable direction would not show.
    let share = |at: usize| {
        if at == 0 {
            0.0
        } else {
            2.0 * (1 + at % 3) as f64 * f64::EPSILON
        }
    };
    state.map_with_location(|at, _, value| value * (1.0 + direction * share(at)))
}

struct Task<'a> {
    start: &'a Start,
    times: &'a [f64],
    /// The variables whose digits count.
    watched: &'a [usize],
    pieces: usize,
}

/// The solution at one tolerance.
struct Run {
    /// Where each piece begins.
    starts: Vec<Vector>,
    /// By how much it misses the conditions of a boundary problem.
    miss: f64,
    states: Vec<Vector>,
}

impl Run {
    fn peak(&self) -> f64 {
        self.states
            .iter()
            .chain(&self.starts)
            .map(size_of)
            .fold(0.0, f64::max)
    }

    /// The first time at which a watched variable differs from that of a rougher run by more than this share. A value
    /// far below the peak counts as small.
    fn first_departure(
        &self,
        rough: &Self,
        watched: &[usize],
        share: f64,
        peak: f64,
    ) -> Option<f64> {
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
    pub fn new(field: &'a mut dyn Field, landmarks: Landmarks, kicks: Vec<Kick>) -> Self {
        Self {
            field,
            landmarks,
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
                &self.landmarks,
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
                .chain(&self.landmarks.times)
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

    /// The state at each time, from the piece that holds it.
    fn states_by_pieces(&mut self, starts: &[Vector], times: &[f64]) -> Reached<Vec<Vector>> {
        let mut found = vec![Vector::zeros(0); times.len()];
        for (piece, start) in starts.iter().enumerate() {
            let own = times
                .iter()
                .zip(&mut found)
                .filter(|(time, _)| piece_at(starts, **time) == piece);
            let (times, slots): (Vec<f64>, Vec<_>) = own.unzip();
            for (slot, state) in slots.into_iter().zip(self.states(start, &times)?) {
                *slot = state;
            }
        }
        Ok(found)
    }

    /// From onsets that are moved a little in this direction, or in the other if that leads to where the rates are not
    /// real.
    fn states_after_jolt(
        &mut self,
        onsets: &[Vector],
        times: &[f64],
        direction: f64,
    ) -> Result<Vec<Vector>, Failure> {
        let mut after = |direction: f64| {
            let moved: Vec<_> = onsets
                .iter()
                .map(|onset| jolted(onset, direction))
                .collect();
            self.states_by_pieces(&moved, times)
        };
        match after(direction) {
            Err(_) if direction != 0.0 => after(-direction),
            outcome => outcome,
        }
        .map_err(Failure::EndsAt)
    }

    fn run_from(
        &mut self,
        start: &Vector,
        onset: &Vector,
        times: &[f64],
        jolt: f64,
    ) -> Result<Run, Failure> {
        let later = |&time: &f64| if time == start[0] { onset[0] } else { time };
        let later: Vec<_> = times.iter().map(later).collect();
        let mut states = self.states_after_jolt(std::slice::from_ref(onset), &later, jolt)?;
        for (state, _) in states
            .iter_mut()
            .zip(times)
            .filter(|(_, time)| **time == start[0])
        {
            state.copy_from(start);
        }
        Ok(Run {
            starts: vec![start.clone()],
            miss: 0.0,
            states,
        })
    }

    /// Shooting begins with the starts that an earlier run found. Where those are rounded, each run sets out from
    /// slightly other states, so that the differences show what rounding can do.
    fn run(&mut self, task: &Task, round: usize, earlier: Option<&Run>) -> Result<Run, Failure> {
        self.tolerance = TOLERANCES[round];
        let jolt = 1.0 - round as f64;
        let conditions = match task.start {
            Start::Aimed(conditions) => conditions,
            Start::Given {
                state,
                onset,
                is_rounded,
            } => {
                return self.run_from(
                    state,
                    onset,
                    task.times,
                    if *is_rounded { jolt } else { 0.0 },
                );
            }
        };
        let [first, last] = conditions.regular_range(self.field, GAPS[round]);
        let known = earlier.map(|run| &run.starts[..]);
        let aim = conditions.within(first, last).aim(self, task.pieces, known);
        let Aim { starts, miss } = aim.ok_or(Failure::Missed)?;
        // Beside values that are far larger than its conditions, a solution may meet those only in name.
        if conditions.values.amax() > 0.0 && miss > 1e-6 * conditions.values.amax() {
            return Err(Failure::Missed);
        }
        let regular = |&time: &f64| {
            if conditions.has_probe_at(time) {
                time.clamp(first, last)
            } else {
                time
            }
        };
        let times: Vec<_> = task.times.iter().map(regular).collect();
        let mut states = self.states_after_jolt(&starts, &times, jolt)?;
        for (state, &time) in states.iter_mut().zip(task.times) {
            state[0] = time;
        }
        Ok(Run {
            starts,
            miss,
            states,
        })
    }

    /// The state at each time. At least two digits of the watched variables are known.
    pub fn estimates(
        &mut self,
        start: &Start,
        times: &[f64],
        watched: &[usize],
    ) -> Result<Vec<Estimate>, Failure> {
        let task = Task {
            start,
            times,
            watched,
            pieces: 1,
        };
        let whole = self.compared_runs(&task);
        let is_sharp = |found: &Estimate| {
            watched
                .iter()
                .all(|&at| found.error[at] <= 1e-8 * found.place[at].abs())
        };
        if matches!(start, Start::Given { .. })
            || whole.as_ref().is_ok_and(|found| found.iter().all(is_sharp))
        {
            return whole;
        }
        let Ok(pieced) = self.compared_runs(&Task {
            pieces: MANY_PIECES,
            ..task
        }) else {
            return whole;
        };
        // Of several solutions the first one found is kept.
        let agrees = |(own, other): (&Estimate, &Estimate)| {
            watched.iter().all(|&at| {
                (own.place[at] - other.place[at]).abs() <= 10.0 * (own.error[at] + other.error[at])
            })
        };
        match whole {
            Ok(whole) if !whole.iter().zip(&pieced).all(agrees) => Ok(whole),
            _ => Ok(pieced),
        }
    }

    fn compared_runs(&mut self, task: &Task) -> Result<Vec<Estimate>, Failure> {
        let mut rough = self.run(task, 0, None)?;
        let mut fine = self.run(task, 1, Some(&rough))?;
        if fine
            .first_departure(&rough, task.watched, 1e-4, fine.peak())
            .is_some()
            && let Ok(finest) = self.run(task, 2, Some(&fine))
        {
            rough = std::mem::replace(&mut fine, finest);
        }
        if let Some(time) = fine.first_departure(&rough, task.watched, 1e-2, fine.peak()) {
            return Err(Failure::SensitiveAt(time));
        }
        // Where no solution meets a condition at a singular end, the runs still agree roughly: they drift as a logarithm.
        if let Start::Aimed(conditions) = task.start
            && conditions.regular_range(self.field, GAPS[0]) != conditions.range()
            && fine
                .first_departure(
                    &rough,
                    task.watched,
                    1e-3,
                    100.0 * conditions.values.amax().max(1e-2),
                )
                .is_some()
        {
            return Err(Failure::Missed);
        }
        // A condition is met only as closely as the largest values allow.
        let (slack, miss) = (1e-13 * fine.peak(), fine.miss);
        let estimate = |(place, rough): (Vector, Vector)| {
            let is_aimed_at =
                matches!(task.start, Start::Aimed(conditions) if conditions.has_probe_at(place[0]));
            let least = (place.abs() * (10.0 * TOLERANCES[1])).add_scalar(if is_aimed_at {
                slack + miss
            } else {
                miss
            });
            // No tolerance has a say in a value far below all the others, so both runs may be off alike.
            let gap = |rough: f64, own: f64| {
                (rough - own).abs()
                    * if own.abs() < slack / 100.0 {
                        100.0
                    } else {
                        1.0
                    }
            };
            Estimate {
                error: rough.zip_map(&place, gap).sup(&least),
                place,
            }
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
        is_rounded: false,
    };
    let landmarks = Landmarks {
        times: vec![1.0, -1.0],
        gauges: Vec::new(),
    };
    let mut flow = Flow::new(&mut decay, landmarks, vec![kick(1.0), kick(-1.0)]);
    let found = flow.estimates(&start, &[3.0, 1.0, -2.0], &[1]).unwrap();
    for (found, wanted) in found.iter().zip([(-2f64).exp(), 0.0, -1f64.exp()]) {
        assert!((found.place[1] - wanted).abs() <= found.error[1] && found.error[1] < 1e-8);
    }
}
