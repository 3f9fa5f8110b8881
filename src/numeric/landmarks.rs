//! What a step of a differential equation must not pass over unseen: a short pulse, a thin wall, a narrow peak.

use super::search::Vector;

/// A function of the time and the state.
pub type Gauge = Box<dyn Fn(&[f64]) -> f64>;

#[derive(Default)]
pub struct Landmarks {
    pub times: Vec<f64>,
    /// Each changes its sign at a landmark that the state passes.
    pub gauges: Vec<Gauge>,
}

impl Landmarks {
    /// About how far into a step the first gauge changes its sign, as a share of the step. Changes within the margin
    /// of either end do not count.
    pub fn first_crossing(&self, from: &Vector, to: &Vector, margin: f64) -> Option<f64> {
        let share = |gauge: &Gauge| {
            let (before, after) = (gauge(from.as_slice()), gauge(to.as_slice()));
            Some(before / (before - after)).filter(|share| margin < *share && *share < 1.0 - margin)
        };
        self.gauges.iter().filter_map(share).reduce(f64::min)
    }
}

#[test]
fn the_nearer_of_two_walls_is_met_first() {
    let wall = |place: f64| -> Gauge { Box::new(move |state| state[1] - place) };
    let landmarks = Landmarks {
        times: Vec::new(),
        gauges: vec![wall(3.0), wall(1.0), wall(0.0), wall(9.0)],
    };
    let [from, to] = [0.0, 4.0].map(|place| Vector::from(vec![0.0, place]));
    assert_eq!(landmarks.first_crossing(&from, &to, 1e-6), Some(0.25));
}
