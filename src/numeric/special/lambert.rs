//! The principal branch of Lambert's W, by Halley's iteration.

use super::{Z, integer, is_negligible, size, widened};
use crate::halt;
use crate::number::Ball;

const MOST_STEPS: usize = 200;

pub fn lambert_w(z: &Z) -> Z {
    let (bits, target) = (z.bits(), z.map(Ball::midpoint));
    let from_branch_point = &target * integer(1i64, bits).exp() + 1;
    let mut w = match size(&target) {
        ..0.1 => target.clone(),
        _ if size(&from_branch_point) < 4.0 => from_branch_point.scaled(1).sqrt() - 1,
        ..8.0 if target.re.is_positive() => (&target + 1).ln(),
        _ => target.ln() - target.ln().ln(),
    };
    for _ in 0..MOST_STEPS {
        halt::poll();
        w = w.map(Ball::midpoint);
        let (exp, next) = (w.exp(), &w + 1);
        let excess = &w * &exp - z;
        let step = &excess / (&exp * &next - (&w + 2) * &excess / next.scaled(1));
        if !step.is_finite() {
            break;
        }
        // The step, as a ball, holds the distance to the root once it is no larger than the rounding.
        if !step.excludes_zero() || is_negligible(step.upper(), w.upper(), bits) {
            let is_real = w.is_real() && z.is_real();
            return widened(w, step.upper().scaled(2), is_real);
        }
        w = w - step;
    }
    Z::unknown(bits)
}
