//! The digits of an integral, a series or a limit, as a decimal.

use crate::eval::Desk;
use crate::halt::effort::{self, SECOND};
use crate::library::prelude::*;
use crate::number::{Ball, ComplexBall, context};
use crate::symbolic::approximate::Refusal;
use crate::symbolic::term::Term;
use crate::tidy::complex;

/// The work that ten digits may take. It grows with the square of the digits.
const ALLOWANCE: u64 = 20 * SECOND;

/// Runs a method at the working precision, and once more at twice that if its terms have cancelled.
/// `None` where the method does not apply.
pub(super) fn of(
    ev: &mut Evaluator,
    method: impl Fn(&Desk, u64) -> std::result::Result<ComplexBall, Refusal>,
) -> Result<Option<Expr>> {
    let digits = context::digits();
    let (bits, allowance) = (
        Ball::bits_for(digits),
        ALLOWANCE.saturating_mul((digits / 10).max(1).saturating_pow(2)),
    );
    let rounded = |part: &Ball| match part.is_zero() {
        true => Some(Expr::ZERO),
        false => part
            .is_accurate(bits + 4)
            .then(|| part.to_decimal(digits).0.into()),
    };
    for working in [bits + 16, 2 * bits + 32] {
        match ev.at_desk(|desk| {
            context::exactly(|| effort::bounded(allowance, || Some(method(desk, working))))
        }) {
            Some(Ok(value)) => {
                if let Some((re, im)) = rounded(&value.re).zip(rounded(&value.im)) {
                    return Ok(Some(complex(re, im)));
                }
            }
            Some(Err(Refusal::Unsuited)) => return Ok(None),
            Some(Err(Refusal::Diverges)) => return fail("it does not converge"),
            Some(Err(Refusal::NoTrend)) => {
                return fail("its values near the point do not settle, so there may be no limit");
            }
            Some(Err(Refusal::Unsettled)) | None => break,
        }
    }
    fail("it converges, but its digits have not settled: its terms cancel, or change too fast")
}

/// Whether digits are wanted, and a result has none although it holds no unknown.
pub(super) fn are_missing(result: &Expr) -> bool {
    let term = Term::from(result);
    context::is_numeric()
        && term.is_finite()
        && term.variables().is_empty()
        && term.any(&mut |part| part.bound_variable().is_some() || part.is_hypergeometric())
}
