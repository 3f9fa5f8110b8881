//! Boundary problems by shooting: Newton's method on the state at the first condition's time.

use super::search::{self, Field, Vector};
use super::trajectory::Flow;

/// A multiple of a variable of the state at a time, within one of the conditions.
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

impl Conditions {
    fn with_time(&self, state: &Vector) -> Vector {
        state.clone().insert_row(0, self.probes[0].time)
    }

    /// A state that has what the conditions at the first time give, and this level elsewhere.
    fn guess(&self, level: f64) -> Vector {
        let mut state = Vector::repeat(self.values.len(), level);
        for probe in &self.probes {
            if probe.time == self.probes[0].time {
                state[probe.variable - 1] = self.values[probe.condition] / probe.weight;
            }
        }
        state
    }

    /// The time and the state from which the flow meets the conditions. A known one is tried before plain guesses.
    pub fn aim(&self, flow: &mut Flow, known: Option<&Vector>) -> Option<Vector> {
        let known = known.map(|start| start.clone().remove_row(0));
        let mut misses = Misses {
            flow,
            conditions: self,
        };
        for state in known
            .into_iter()
            .chain([0.0, 1.0, -1.0].map(|level| self.guess(level)))
        {
            if misses.at(&state).iter().all(|miss| *miss == 0.0) {
                return Some(self.with_time(&state));
            }
            if let Ok(found) = search::root(&mut misses, state) {
                return Some(self.with_time(&found.place));
            }
        }
        None
    }
}

/// By how much the solution from a state misses each condition.
struct Misses<'a, 'field> {
    flow: &'a mut Flow<'field>,
    conditions: &'a Conditions,
}

impl Field for Misses<'_, '_> {
    fn at(&mut self, state: &Vector) -> Vector {
        let Conditions { probes, values } = self.conditions;
        let times: Vec<_> = probes.iter().map(|probe| probe.time).collect();
        let Ok(states) = self.flow.states(&self.conditions.with_time(state), &times) else {
            return Vector::repeat(state.len(), f64::NAN);
        };
        let mut gaps = -values;
        for (probe, state) in probes.iter().zip(states) {
            gaps[probe.condition] += probe.weight * state[probe.variable];
        }
        gaps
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
    let start = conditions
        .aim(
            &mut Flow::new(&mut oscillator, Vec::new(), Vec::new()),
            None,
        )
        .unwrap();
    assert!((start[2] - 2.0 / 1f64.sin()).abs() < 1e-8);
}
