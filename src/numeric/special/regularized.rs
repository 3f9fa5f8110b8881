//! The regularized incomplete Gamma and Beta functions, which are the tails of most distributions.
//!
//! For real arguments the smaller tail is summed by itself, so that it keeps its digits however far out it is.

use super::gamma::gamma;
use super::hypergeometric::lower_gamma;
use super::{Z, is_negligible};
use crate::halt;
use crate::number::{Ball, Magnitude};

const MOST_TERMS: i64 = 5_000_000;

/// `1 + r(1) + r(1)*r(2) + ...`. What is left from any term on must be at most that term over `1-q`, where `q` is
/// the greater of `floor` and the next ratio. `None` once the terms alternate and grow.
fn series(bits: u64, floor: f64, ratio: impl Fn(i64) -> Ball) -> Option<Ball> {
    let (mut sum, mut term) = (Ball::integer(0i64, bits), Ball::integer(1i64, bits));
    for k in 1..MOST_TERMS {
        halt::poll();
        let next = ratio(k);
        let size = next.to_f64();
        let room = 1.0 - size.max(floor) - 1e-12;
        if room > 0.0 {
            let rest = term.upper() * Magnitude::new(1.01 / room, 0);
            if is_negligible(rest, sum.upper(), bits) {
                return Some(sum.widened(rest));
            }
        }
        if size <= -1.0 || !next.is_finite() {
            break;
        }
        sum = sum + &term;
        term = term * next;
    }
    None
}

fn real_gamma(a: &Ball) -> Ball {
    gamma(&a.clone().into()).re
}

fn positive_parts<const COUNT: usize>(arguments: [&Z; COUNT]) -> Option<[&Ball; COUNT]> {
    arguments
        .iter()
        .all(|z| z.is_real() && z.re.is_positive())
        .then(|| arguments.map(|z| &z.re))
}

/// The lower and the upper tail.
fn gamma_tails(a: &Ball, x: &Ball) -> Option<[Ball; 2]> {
    let bits = a.bits().max(x.bits());
    let weight = (a * x.ln() - x).exp() / real_gamma(a);
    // Integration by parts gives the upper tail, unless that is too large to need a series of its own.
    if (x - a).is_positive()
        && let Some(sum) = series(bits, 0.0, |k| (a - k) / x)
    {
        let upper = sum * weight / x;
        return Some([-&upper + 1, upper]);
    }
    let lower = series(bits, 0.0, |k| x / (a + k))? * weight / a;
    Some([lower.clone(), -lower + 1])
}

/// The integral of `t^(a-1)*Exp(-t)` from 0 to `x`, over `Gamma(a)`.
pub fn gamma_p(a: &Z, x: &Z) -> Z {
    match positive_parts([a, x]) {
        Some([a, x]) => gamma_tails(a, x).map_or(Z::unknown(x.bits()), |[lower, _]| lower.into()),
        None => lower_gamma(x, a) / gamma(a),
    }
}

/// The same from `x` to infinity.
pub fn gamma_q(a: &Z, x: &Z) -> Z {
    match positive_parts([a, x]) {
        Some([a, x]) => gamma_tails(a, x).map_or(Z::unknown(x.bits()), |[_, upper]| upper.into()),
        None => -gamma_p(a, x) + 1,
    }
}

/// The tail below `x`, which lies below the mean or near it. `y` is `1-x`.
fn small_beta_tail(x: &Ball, y: &Ball, a: &Ball, b: &Ball) -> Option<Ball> {
    let bits = x.bits().max(a.bits());
    let weight =
        (a * x.ln() + b * y.ln()).exp() * real_gamma(&(a + b)) / (real_gamma(a) * real_gamma(b));
    // DLMF 8.17.8. The ratios tend to `x` from one side.
    let convergent = |x: &Ball, a: &Ball, b: &Ball| {
        let total = a + b;
        Some(series(bits, x.to_f64(), |k| (&total + (k - 1)) * x / (a + k))? * &weight / a)
    };
    if x.to_f64() <= 0.5 {
        return convergent(x, a, b);
    }
    // Near 1 that series is slow. Integration by parts is quick, or else the tail is large enough to be subtracted.
    let odds = x / y;
    match series(bits, 0.0, |k| (b - k) * &odds / (a + k)) {
        Some(sum) => Some(sum * &weight / (a * y)),
        None => Some(-convergent(y, b, a)? + 1),
    }
}

/// The integral of `t^(a-1)*(1-t)^(b-1)` from 0 to `x`, over that from 0 to 1. It needs `0 < x < 1`, and positive
/// parameters.
pub fn beta_regularized(x: &Z, a: &Z, b: &Z) -> Z {
    let value = positive_parts([x, &(-x + 1), a, b]).and_then(|[x, y, a, b]| {
        if (x * b - y * a).to_f64() <= 0.0 {
            small_beta_tail(x, y, a, b)
        } else {
            Some(-small_beta_tail(y, x, b, a)? + 1)
        }
    });
    value.map_or(Z::unknown(x.bits()), Z::from)
}

#[cfg(test)]
mod tests {
    use super::super::{binomial, integer, rational};
    use super::*;
    use crate::number::Rational;

    const BITS: u64 = 300;

    fn assert_agree(found: &Z, wanted: &Z) {
        assert!(
            found.re.is_accurate(100) && !(found - wanted).excludes_zero(),
            "{} is not {}",
            found.re.to_f64(),
            wanted.re.to_f64()
        );
    }

    #[test]
    fn the_beta_function_is_the_tail_of_a_binomial_sum() {
        for (n, k) in [
            (1, 1),
            (10, 3),
            (400, 1),
            (400, 200),
            (400, 390),
            (400, 400),
        ] {
            for thousandths in [1, 300, 500, 501, 900, 999] {
                let p = rational(&Rational::of(thousandths, 1000), BITS);
                let term = |j: i64| {
                    binomial(&integer(n, BITS), &integer(j, BITS))
                        * p.powi(&j.into())
                        * (-&p + 1).powi(&(n - j).into())
                };
                let tail = (k..=n).fold(integer(0i64, BITS), |sum, j| sum + term(j));
                assert_agree(
                    &beta_regularized(&p, &integer(k, BITS), &integer(n - k + 1, BITS)),
                    &tail,
                );
            }
        }
    }

    #[test]
    fn the_gamma_function_of_order_one_half_is_the_error_function() {
        for x in [1i64, 3, 9, 15, 40, 1000] {
            let x = integer(x, BITS);
            assert_agree(
                &gamma_q(&integer(1i64, BITS).scaled(-1), &x.square()),
                &super::super::erfc(&x.with_bits(2 * BITS)),
            );
        }
    }
}
