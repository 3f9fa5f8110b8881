//! Whether an expression is zero for all values of its unknowns, judged at sample points.

use crate::expr::{Expr, sym};
use crate::tidy::numeric::{self, is_approximable};

const SAMPLE_POINTS: u64 = 6;

/// Gives each unknown a value of its own, chosen by `point`. A function that is not understood counts as an unknown.
///
/// The first point is positive and the second negative, since many false identities hold on one side of zero.
pub fn at_sample_point(expr: &Expr, point: u64) -> Expr {
    let is_unknown = match expr {
        Expr::Symbol(name) => !name.is_constant(),
        Expr::Call(call) => {
            !is_approximable(call.head())
                && !expr.contains(&Expr::INFINITY)
                && call.head() != sym::List
        }
        _ => false,
    };
    if !is_unknown {
        return expr.map(|item| at_sample_point(item, point));
    }
    let mixed = (expr.fingerprint() ^ (point + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
        .wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let is_negative = point == 1 || (point > 1 && mixed >> 63 == 1);
    let size = 9973 + (mixed >> 20) % (if point < 2 { 80_000 } else { 700_000 });
    Expr::fraction(
        if is_negative {
            -(size as i64)
        } else {
            size as i64
        },
        100_003,
    )
}

/// `Some(false)` is certain for the functions that are understood. `Some(true)` holds to hundreds of digits
/// at every sample point. `None` means that no value could be computed.
pub fn is_zero(expr: &Expr) -> Option<bool> {
    if let Some(sign) = crate::tidy::scalar::sign(expr) {
        return Some(sign == 0);
    }
    numeric::vanishes(expr).or_else(|| {
        let mut verdicts = (0..SAMPLE_POINTS)
            .filter_map(|point| numeric::vanishes(&at_sample_point(expr, point)))
            .peekable();
        verdicts
            .peek()
            .is_some()
            .then(|| verdicts.all(|vanishes| vanishes))
    })
}
