//! Initial-value problems `y' == f(y)`, whose first variable is the time. Dormand and Prince's pair of orders 5 and 4
//! runs until stability limits its steps. Then the linearly implicit Euler method, extrapolated, takes over.

use super::search::{Field, Slopes, Vector, is_finite};

const MOST_STEPS: usize = 2_000_000;
/// So many steps in a row near the edge of stability make a problem stiff.
const STIFF_STEPS: usize = 15;
/// The implicit method's error estimate is rough where a step is near the time of decay, so it is asked for less.
const STIFF_LENIENCE: f64 = 100.0;
const EXTRAPOLATIONS: usize = 6;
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
    let (jacobian, mut row) = (field.slopes(state), Vec::<Vector>::new());
    for parts in 1..=EXTRAPOLATIONS {
        let part = length / parts as f64;
        let factors = (Slopes::identity(state.len(), state.len()) - &jacobian * part).lu();
        let mut change = Vector::zeros(state.len());
        for _ in 0..parts {
            change += factors.solve(&(field.at(&(state + &change)) * part))?;
        }
        let mut next = vec![change];
        for (at, above) in row.iter().enumerate() {
            let ratio = parts as f64 / (parts - at - 1) as f64;
            next.push(&next[at] + (&next[at] - above) / (ratio - 1.0));
        }
        row = next;
    }
    let (best, second) = (row.pop()?, row.pop()?);
    Some(Step {
        state: state + &best,
        error: best - second,
        is_at_stability_limit: true,
    })
}

/// The state at each of the times, which lead away from the start. Otherwise the time beyond which it could not go.
pub fn follow(
    field: &mut dyn Field,
    mut state: Vector,
    times: &[f64],
    tolerance: f64,
) -> Result<Vec<Vector>, f64> {
    let span = times.last().map_or(0.0, |last| last - state[0]);
    let (mut length, mut peak) = (span.abs() * 1e-6, 0f64);
    let (mut steps, mut stiff_steps, mut forced_steps, mut found) = (0, 0, 0, Vec::new());
    for &time in times {
        while state[0] != time {
            steps += 1;
            if steps > MOST_STEPS || forced_steps > FORCED_STEPS {
                return Err(state[0]);
            }
            let (shortest, left) = (
                8.0 * f64::EPSILON * state[0].abs().max(1e-12 * span.abs()),
                (time - state[0]).abs(),
            );
            let tried = length.min(span.abs() / 50.0).max(shortest).min(left);
            let is_stiff = stiff_steps >= STIFF_STEPS;
            let step = if is_stiff {
                implicit_step(field, &state, tried.copysign(span))
            } else {
                Some(explicit_step(field, &state, tried.copysign(span)))
            };
            let Some(step) = step.filter(|step| {
                is_finite(step.state.as_slice()) && is_finite(step.error.as_slice())
            }) else {
                forced_steps += usize::from(tried <= shortest);
                length = tried / 4.0;
                continue;
            };
            let tolerance = if is_stiff {
                STIFF_LENIENCE * tolerance
            } else {
                tolerance
            };
            let size = |at: usize| state[at].abs().max(step.state[at].abs());
            let excess = (1..state.len())
                .map(|at| {
                    step.error[at].abs()
                        / (tolerance * (size(at) + 1e-6 * peak) + f64::MIN_POSITIVE)
                })
                .fold(0.0, f64::max);
            let next_length = tried * (0.85 * excess.powf(-0.2)).clamp(0.2, 4.0);
            length = if tried == left && excess <= 1.0 {
                length.max(next_length)
            } else {
                next_length
            };
            if excess <= 1.0 || tried <= shortest {
                forced_steps = if tried <= shortest && tried < left {
                    forced_steps + usize::from(excess > 1.0)
                } else {
                    0
                };
                // At a tight tolerance the steps of a stiff problem stay short of the limit, and are merely many.
                stiff_steps = if step.is_at_stability_limit || steps > MOST_STEPS / 10 {
                    stiff_steps + 1
                } else {
                    stiff_steps.saturating_sub(1)
                };
                peak = (1..state.len()).map(size).fold(peak, f64::max);
                let now = if tried == left {
                    time
                } else {
                    state[0] + tried.copysign(span)
                };
                state = step.state;
                state[0] = now;
            }
        }
        found.push(state.clone());
    }
    Ok(found)
}

#[test]
fn a_stiff_problem_is_followed_and_a_pole_is_not_passed() {
    let mut stiff = |y: &Vector| vec![1.0, -1e7 * (y[1] - y[0].cos()) - y[0].sin()];
    let found = follow(&mut stiff, vec![0.0, 0.0].into(), &[3.0], 1e-9).unwrap();
    assert!((found[0][1] - 3f64.cos()).abs() < 1e-7);
    let end = follow(
        &mut |y: &Vector| vec![1.0, y[1] * y[1]],
        vec![0.0, 1.0].into(),
        &[2.0],
        1e-9,
    )
    .unwrap_err();
    assert!((end - 1.0).abs() < 1e-6);
}
