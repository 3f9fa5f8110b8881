//! The branches of Lambert's W, by Halley's iteration.

use super::{Z, integer, is_negligible, pi, size, widened};
use crate::halt;
use crate::number::{Ball, Magnitude};

const MOST_STEPS: usize = 200;

/// A value near enough to that of this branch for the iteration to stay on it.
fn start(z: &Z, branch: i64) -> Z {
    let from_branch_point = z * integer(1i64, z.bits()).exp() + 1;
    let is_below = z.im.sign() == Some(-1);
    // On each side of the real axis, one other branch meets the principal one at the branch point.
    let is_adjoining = branch == if is_below { 1 } else { -1 };
    let by_logarithms = |logarithm: Z| &logarithm - logarithm.ln();
    match size(z) {
        _ if is_adjoining && size(&from_branch_point) < 0.6 => {
            -from_branch_point.scaled(1).sqrt() - 1
        }
        _ if is_adjoining
            && z.is_real()
            && z.re.sign() == Some(-1)
            && from_branch_point.re.is_positive() =>
        {
            (-z).ln() - (-(-z).ln()).ln()
        }
        _ if branch != 0 => by_logarithms(z.ln() + pi(z.bits()).times_i() * branch * 2),
        ..0.1 => z.clone(),
        _ if size(&from_branch_point) < 4.0 => from_branch_point.scaled(1).sqrt() - 1,
        ..8.0 if z.re.is_positive() => (z + 1).ln(),
        _ => by_logarithms(z.ln()),
    }
}

pub fn lambert_w(z: &Z, branch: i64) -> Z {
    let bits = z.bits();
    let mut w = start(&z.map(Ball::midpoint), branch);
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
        if !step.excludes_zero() || is_negligible(step.upper(), w.upper(), bits.saturating_sub(4)) {
            // It is of first order, so it says nothing of a ball that is wide, or reaches the branch point at -1.
            let scale = next.lower().max(Magnitude::ONE.scaled(-16));
            if step.upper().scaled(3) > scale || step.upper().scaled(3) > Magnitude::ONE {
                break;
            }
            let is_real = w.is_real() && z.is_real();
            return widened(w, step.upper().scaled(2), is_real);
        }
        w = w - step;
    }
    Z::unknown(bits)
}
