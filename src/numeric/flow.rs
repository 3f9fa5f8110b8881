//! Initial-value problems `y' == f(y)`, whose first variable is the time. Dormand and Prince's pair of orders 5 and 4
//! runs until stability limits its steps. Then the linearly implicit Euler method, extrapolated, takes over.

use super::landmarks::Landmarks;
use super::search::{Field, Slopes, Vector, is_finite};

const MOST_STEPS: usize = 2_000_000;
pub const FEWEST_STEPS: f64 = 50.0;
/// So many steps in a row near the edge of stability make a problem stiff.
const STIFF_STEPS: usize = 15;
/// The implicit method's error estimate is rough where a step is near the time of decay, so it is asked for less.
const STIFF_LENIENCE: f64 = 100.0;
/// How often a step is cut back to end at a landmark.
const MOST_SHORTENINGS: usize = 12;
const EXTRAPOLATIONS: usize = 8;
/// So many of the shortest steps may miss the tolerance in a row, which passes a jump and not a pole.
const FORCED_STEPS: usize = 4;

const STAGES: [&[f64]; 6] = [
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[
        19372.0 / 6561.0,
        -25360.0 / 2187.0,
        64448.0 / 6561.0,
        -212.0 / 729.0,
    ],
    &[
        9017.0 / 3168.0,
        -355.0 / 33.0,
        46732.0 / 5247.0,
        49.0 / 176.0,
        -5103.0 / 18656.0,
    ],
    &[
        35.0 / 384.0,
        0.0,
        500.0 / 1113.0,
        125.0 / 192.0,
        -2187.0 / 6784.0,
        11.0 / 84.0,
    ],
];
const ERROR_WEIGHTS: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];

struct Step {
    state: Vector,
    error: Vector,
    is_at_stability_limit: bool,
}

fn explicit_step(field: &mut dyn Field, state: &Vector, length: f64) -> Step {
    let advanced = |mut sum: Vector, weights: &[f64], slopes: &[Vector]| {
        for (weight, slope) in weights.iter().zip(slopes) {
            sum.axpy(weight * length, slope, 1.0);
        }
        sum
    };
    let (mut slopes, mut before, mut last) = (vec![field.at(state)], state.clone(), state.clone());
    for weights in STAGES {
        before = std::mem::replace(&mut last, advanced(state.clone(), weights, &slopes));
        slopes.push(field.at(&last));
    }
    // The last two stages are at one time, so they show the largest rate of decay.
    let is_at_stability_limit =
        length.abs() * (&slopes[6] - &slopes[5]).norm() > 0.7 * (&last - before).norm();
    Step {
        error: advanced(Vector::zeros(state.len()), &ERROR_WEIGHTS, &slopes),
        state: last,
        is_at_stability_limit,
    }
}

fn implicit_step(field: &mut dyn Field, state: &Vector, length: f64) -> Option<Step> {
    let (jacobian, first_rates) = (field.slopes(state), field.at(state));
    let (mut row, mut place) = (Vec::<Vector>::with_capacity(EXTRAPOLATIONS), state.clone());
    for parts in 1..=EXTRAPOLATIONS {
        let part = length / parts as f64;
        let mut matrix = &jacobian * -part;
        for at in 0..state.len() {
            matrix[(at, at)] += 1.0;
        }
        let factors = matrix.lu();
        let solved = |mut rise: Vector| factors.solve_mut(&mut rise).then_some(rise);
        let mut change = solved(&first_rates * part)?;
        for _ in 1..parts {
            state.add_to(&change, &mut place);
            change += solved(field.at(&place) * part)?;
        }
        // Each entry of the row above gives way to the one below it, and yields the next.
        for (at, entry) in row.iter_mut().enumerate() {
            let ratio = parts as f64 / (parts - at - 1) as f64;
            entry.zip_apply(&change, |above, own| {
                *above = own + (own - *above) / (ratio - 1.0)
            });
            std::mem::swap(entry, &mut change);
        }
        row.push(change);
    }
    let (best, second) = (row.pop()?, row.pop()?);
    Some(Step {
        state: state + &best,
        error: best - second,
        is_at_stability_limit: true,
    })
}

/// The largest size of a variable beside the time.
pub fn size_of(state: &Vector) -> f64 {
    state.rows(1, state.len() - 1).amax()
}

/// A scale for a solution that has been all but zero so far, from the rates on the way to a time. No relative accuracy
/// can be kept just where a force sets in.
fn size_ahead(field: &mut dyn Field, state: &Vector, time: f64, peak: f64) -> f64 {
    let mut ahead = state.clone();
    ahead[0] = state[0].midpoint(time);
    let growth = 1e-3 * size_of(&field.at(&ahead)) * (time - state[0]).abs();
    let is_unborn = growth.is_finite() && peak.max(size_of(state)) < 1e-15 * growth;
    if is_unborn { growth } else { 0.0 }
}

/// The rates between two stops. A step function has a value of its own just at its jump, so at a stop they are taken
/// from just inside.
struct Leg<'a> {
    field: &'a mut dyn Field,
    /// Rising.
    stops: [f64; 2],
}

impl Field for Leg<'_> {
    fn at(&mut self, state: &Vector) -> Vector {
        let ([first, last], rates) = (self.stops, self.field.at(state));
        if (first < state[0] && state[0] < last) || !is_finite(rates.as_slice()) {
            return rates;
        }
        let mut inside = state.clone();
        inside[0] = state[0].max(first.next_up()).min(last.next_down());
        Some(self.field.at(&inside))
            .filter(|own| is_finite(own.as_slice()))
            .unwrap_or(rates)
    }

    fn slopes(&mut self, state: &Vector) -> Slopes {
        self.field.slopes(state)
    }
}

/// A solution on its way, and what its steps so far say about the next.
struct Walk<'a> {
    leg: Leg<'a>,
    landmarks: &'a Landmarks,
    tolerance: f64,
    /// From the start to the last time, with its sign.
    span: f64,
    state: Vector,
    /// Of the next step.
    length: f64,
    longest: f64,
    /// The largest size that a variable has had.
    peak: f64,
    steps: usize,
    stiff_steps: usize,
    forced_steps: usize,
}

impl Walk<'_> {
    fn is_stiff(&self) -> bool {
        self.stiff_steps >= STIFF_STEPS
    }

    /// `None` if it leads to no finite state.
    fn step(&mut self, length: f64) -> Option<Step> {
        let length = length.copysign(self.span);
        let step = if self.is_stiff() {
            implicit_step(&mut self.leg, &self.state, length)?
        } else {
            explicit_step(&mut self.leg, &self.state, length)
        };
        (is_finite(step.state.as_slice()) && is_finite(step.error.as_slice())).then_some(step)
    }

    /// A step of this length, or a shorter one that ends just beyond a landmark, with its length.
    fn step_to_landmark(&mut self, mut length: f64) -> (f64, Option<Step>) {
        let margin = 1e-9 * self.span.abs();
        let mut step = self.step(length);
        for _ in 0..MOST_SHORTENINGS {
            let crossing = |step: &Step| {
                self.landmarks
                    .first_crossing(&self.state, &step.state, margin / length)
            };
            let Some(share) = step.as_ref().and_then(crossing) else {
                break;
            };
            length = share * length + margin / 2.0;
            step = self.step(length);
        }
        (length, step)
    }

    /// The error of a step, as a multiple of what is allowed.
    fn excess(&self, step: &Step) -> f64 {
        let tolerance = self.tolerance * if self.is_stiff() { STIFF_LENIENCE } else { 1.0 };
        let of_variable = |at: usize| {
            let size = self.state[at].abs().max(step.state[at].abs());
            step.error[at].abs() / (tolerance * (size + 1e-6 * self.peak) + f64::MIN_POSITIVE)
        };
        (1..self.state.len()).map(of_variable).fold(0.0, f64::max)
    }

    fn accept(&mut self, step: Step, now: f64) {
        // At a tight tolerance the steps of a stiff problem stay short of the limit, and are merely many.
        self.stiff_steps = if step.is_at_stability_limit || self.steps > MOST_STEPS / 10 {
            self.stiff_steps + 1
        } else {
            self.stiff_steps.saturating_sub(1)
        };
        self.peak = self
            .peak
            .max(size_of(&self.state))
            .max(size_of(&step.state));
        self.state = step.state;
        self.state[0] = now;
    }

    /// Tries one step towards a time, and sets the length of the next.
    fn advance(&mut self, time: f64) {
        let (now, span) = (self.state[0], self.span.abs());
        let (shortest, left) = (
            8.0 * f64::EPSILON * now.abs().max(1e-12 * span),
            (time - now).abs(),
        );
        let wanted = self.length.min(self.longest).max(shortest);
        let (tried, step) = self.step_to_landmark(wanted.min(left));
        let Some(step) = step else {
            self.forced_steps += usize::from(tried <= shortest);
            self.length = tried / 4.0;
            return;
        };
        let excess = self.excess(&step);
        let next_length = tried * (0.85 * excess.powf(-0.2)).clamp(0.2, 4.0);
        self.length = if tried < wanted && excess <= 1.0 {
            self.length.max(next_length)
        } else {
            next_length
        };
        if excess <= 1.0 || tried <= shortest {
            self.forced_steps = if tried <= shortest && tried < left {
                self.forced_steps + usize::from(excess > 1.0)
            } else {
                0
            };
            self.accept(
                step,
                if tried == left {
                    time
                } else {
                    now + tried.copysign(self.span)
                },
            );
        }
    }
}

/// The state at each of the times, which lead away from the start. Otherwise the time beyond which it could not go.
pub fn follow(
    field: &mut dyn Field,
    landmarks: &Landmarks,
    state: Vector,
    times: &[f64],
    tolerance: f64,
) -> Result<Vec<Vector>, f64> {
    let span = times.last().map_or(0.0, |last| last - state[0]);
    let mut walk = Walk {
        leg: Leg {
            field,
            stops: [state[0]; 2],
        },
        landmarks,
        tolerance,
        span,
        state,
        length: span.abs() * 1e-6,
        // Runs that took the same longest steps would agree, whatever their error.
        longest: span.abs() / FEWEST_STEPS * (tolerance / 1e-10).powf(0.1).min(1.0),
        peak: 0.0,
        steps: 0,
        stiff_steps: 0,
        forced_steps: 0,
    };
    let mut found = Vec::new();
    for &time in times {
        walk.peak = walk
            .peak
            .max(size_ahead(walk.leg.field, &walk.state, time, walk.peak));
        walk.leg.stops = [time.min(walk.state[0]), time.max(walk.state[0])];
        while walk.state[0] != time {
            walk.steps += 1;
            if walk.steps > MOST_STEPS || walk.forced_steps > FORCED_STEPS {
                return Err(walk.state[0]);
            }
            walk.advance(time);
        }
        found.push(walk.state.clone());
    }
    Ok(found)
}

#[test]
fn a_stiff_problem_is_followed_and_a_pole_is_not_passed() {
    let mut stiff = |y: &Vector| vec![1.0, -1e7 * (y[1] - y[0].cos()) - y[0].sin()];
    let found = follow(
        &mut stiff,
        &Landmarks::default(),
        vec![0.0, 0.0].into(),
        &[3.0],
        1e-9,
    )
    .unwrap();
    assert!((found[0][1] - 3f64.cos()).abs() < 1e-7);
    let end = follow(
        &mut |y: &Vector| vec![1.0, y[1] * y[1]],
        &Landmarks::default(),
        vec![0.0, 1.0].into(),
        &[2.0],
        1e-9,
    )
    .unwrap_err();
    assert!((end - 1.0).abs() < 1e-6);
}
