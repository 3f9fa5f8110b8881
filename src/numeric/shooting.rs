//! Boundary problems by shooting: Newton's method on the states at one time, or at many whose pieces must join.

use super::search::{self, Field, Slopes, Vector, is_finite};
use super::trajectory::{Flow, piece_at};

/// A guess that has not led to a solution in so many shots is given up.
const MOST_SHOTS: usize = 300;

/// A multiple of a variable of the state at a time, within one of the conditions.
#[derive(Clone, Copy)]
pub struct Probe {
    pub condition: usize,
    pub variable: usize,
    pub weight: f64,
    pub time: f64,
}

/// The probes of each condition add up to its value. There are as many as the state has variables beside the time.
pub struct Conditions {
    pub probes: Vec<Probe>,
    pub values: Vector,
}

/// How a flow meets the conditions.
pub struct Aim {
    /// The time and the state at the start of each piece, rising.
    pub starts: Vec<Vector>,
    /// How far it stays from them. Below rounding, it is what a last step of Newton's leaves of that.
    pub miss: f64,
}

impl Conditions {
    pub fn has_probe_at(&self, time: f64) -> bool {
        self.probes.iter().any(|probe| probe.time == time)
    }

    /// The first and the last time.
    pub fn range(&self) -> [f64; 2] {
        let times = self.probes.iter().map(|probe| probe.time);
        let first = times.clone().fold(f64::INFINITY, f64::min);
        [first, times.fold(first, f64::max)]
    }

    /// The range, less this share of it at an end where the rates have no value, as at the centre of a sphere.
    pub fn regular_range(&self, field: &mut dyn Field, share: f64) -> [f64; 2] {
        let [first, last] = self.range();
        let mut has_rates = |time: f64| {
            is_finite(
                field
                    .at(&Vector::repeat(self.values.len(), 0.618).insert_row(0, time))
                    .as_slice(),
            )
        };
        let gap = share * (last - first);
        [(first, first + gap), (last, last - gap)].map(|(end, inside)| {
            if !has_rates(end) && has_rates(inside) {
                inside
            } else {
                end
            }
        })
    }

    /// The same conditions, with their times moved into a range.
    pub fn within(&self, first: f64, last: f64) -> Self {
        let moved = |probe: &Probe| Probe {
            time: probe.time.clamp(first, last),
            ..*probe
        };
        Self {
            probes: self.probes.iter().map(moved).collect(),
            values: self.values.clone(),
        }
    }

    /// The times from which so many pieces start. A single one starts at the first condition.
    fn onsets(&self, pieces: usize) -> Vec<f64> {
        if pieces == 1 {
            return vec![self.probes[0].time];
        }
        let [first, last] = self.range();
        (0..pieces)
            .map(|at| first + (last - first) * at as f64 / pieces as f64)
            .collect()
    }

    /// A state that has what the conditions at this time give, and this level elsewhere.
    fn guess(&self, time: f64, level: f64) -> Vector {
        let mut state = Vector::repeat(self.values.len(), level);
        for probe in self.probes.iter().filter(|probe| probe.time == time) {
            state[probe.variable - 1] = self.values[probe.condition] / probe.weight;
        }
        state
    }

    /// Known starts are tried before plain guesses. Many short pieces keep errors from growing where the solution is steep.
    pub fn aim(&self, flow: &mut Flow, pieces: usize, known: Option<&[Vector]>) -> Option<Aim> {
        let onsets = self.onsets(pieces);
        let joined = |states: Vec<Vector>| {
            Vector::from(states.iter().flatten().copied().collect::<Vec<_>>())
        };
        let known = known.map(|starts| {
            starts
                .iter()
                .map(|start| start.clone().remove_row(0))
                .collect()
        });
        let guesses = [0.0, 1.0, -1.0]
            .map(|level| onsets.iter().map(|&time| self.guess(time, level)).collect());
        let mut misses = Misses {
            flow,
            conditions: self,
            onsets: &onsets,
            shots: 0,
        };
        for states in known.into_iter().chain(guesses).map(joined) {
            misses.shots = 0;
            let found = match misses.at(&states) {
                gaps if gaps.iter().all(|gap| *gap == 0.0) => states,
                _ if let Ok(found) = search::root(&mut misses, states.clone()) => found.place,
                _ => continue,
            };
            misses.shots = 0;
            // Where the solution is steep, Newton's steps are short long before the conditions are met.
            let (miss, size) = (
                misses.at(&found).amax(),
                found.amax().max(self.values.amax()),
            );
            if miss <= 1e-7 * size {
                return Some(Aim {
                    starts: misses.starts(&found),
                    miss: if miss > 1e-13 * size {
                        miss
                    } else {
                        1e-27 * size
                    },
                });
            }
        }
        None
    }
}

/// What one piece adds to one of the misses.
struct Share {
    miss: usize,
    piece: usize,
    value: f64,
}

/// By how much the solution misses each condition, and then the start of each later piece. Its variables are the states
/// at the starts, one after another.
struct Misses<'a, 'field> {
    flow: &'a mut Flow<'field>,
    conditions: &'a Conditions,
    onsets: &'a [f64],
    shots: usize,
}

impl Misses<'_, '_> {
    fn starts(&self, states: &Vector) -> Vec<Vector> {
        let each = states.as_slice().chunks(self.conditions.values.len());
        let with_time =
            |(state, &time): (&[f64], &f64)| Vector::from_row_slice(state).insert_row(0, time);
        each.zip(self.onsets).map(with_time).collect()
    }

    /// `None` if a piece cannot be followed.
    fn shares(&mut self, states: &Vector) -> Option<Vec<Share>> {
        let (starts, size) = (self.starts(states), self.conditions.values.len());
        let mut shares = Vec::new();
        for (piece, start) in starts.iter().enumerate() {
            let probes = self.conditions.probes.iter();
            let probes: Vec<_> = probes
                .filter(|probe| piece_at(&starts, probe.time) == piece)
                .collect();
            let next = self.onsets.get(piece + 1).copied();
            let times: Vec<_> = probes.iter().map(|probe| probe.time).chain(next).collect();
            let reached = self.flow.states(start, &times).ok()?;
            let mut add = |miss: usize, value: f64| shares.push(Share { miss, piece, value });
            for (probe, state) in probes.iter().zip(&reached) {
                add(probe.condition, probe.weight * state[probe.variable]);
            }
            for at in 0..size {
                if piece > 0 {
                    add(piece * size + at, -start[at + 1]);
                }
                if let Some(end) = reached.get(probes.len()) {
                    add((piece + 1) * size + at, end[at + 1]);
                }
            }
        }
        Some(shares)
    }
}

impl Field for Misses<'_, '_> {
    fn at(&mut self, states: &Vector) -> Vector {
        self.shots += 1;
        let Some(shares) = (self.shots <= MOST_SHOTS)
            .then(|| self.shares(states))
            .flatten()
        else {
            return Vector::repeat(states.len(), f64::NAN);
        };
        let mut gaps = (-&self.conditions.values).resize_vertically(states.len(), 0.0);
        for share in shares {
            gaps[share.miss] += share.value;
        }
        gaps
    }

    /// A share depends on one piece alone, so a variable is moved in all pieces at once.
    fn slopes(&mut self, states: &Vector) -> Slopes {
        let size = self.conditions.values.len();
        let mut slopes = Slopes::zeros(states.len(), states.len());
        for variable in 0..size {
            let step = |at: usize, _, value: f64| {
                if at % size == variable {
                    1e-6 * value.abs().max(1e-2)
                } else {
                    0.0
                }
            };
            let steps = states.map_with_location(step);
            let Some((above, below)) = self
                .shares(&(states + &steps))
                .zip(self.shares(&(states - &steps)))
            else {
                return slopes.add_scalar(f64::NAN);
            };
            for (above, below) in above.iter().zip(below) {
                let column = above.piece * size + variable;
                slopes[(above.miss, column)] += (above.value - below.value) / (2.0 * steps[column]);
            }
        }
        slopes
    }
}

#[test]
fn the_slope_of_a_sine_is_found_from_its_values_at_two_times() {
    let mut oscillator = |y: &Vector| vec![1.0, y[2], -y[1]];
    let height = |condition: usize, time: f64| Probe {
        condition,
        variable: 1,
        weight: 1.0,
        time,
    };
    let conditions = Conditions {
        probes: vec![height(0, 0.0), height(1, 1.0)],
        values: vec![0.0, 2.0].into(),
    };
    for pieces in [1, 5] {
        let mut flow = Flow::new(&mut oscillator, Default::default(), Vec::new());
        let starts = conditions.aim(&mut flow, pieces, None).unwrap().starts;
        assert!(starts.len() == pieces && (starts[0][2] - 2.0 / 1f64.sin()).abs() < 1e-8);
    }
}
