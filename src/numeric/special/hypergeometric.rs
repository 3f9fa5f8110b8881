//! Functions whose power series have a rational ratio of terms.

use super::gamma::gamma;
use super::integrals::far_upper_gamma;
use super::{Z, integer, is_negligible, pi, power, real_if, size, widened, with_bits};
use crate::halt;

const MOST_TERMS: f64 = 2e5;

/// `1 + r(1) + r(1)*r(2) + ...`, where each ratio from `settled` on is at most 1/2 in size.
fn series(bits: u64, settled: f64, ratio: impl Fn(i64) -> Z) -> Z {
    let (mut sum, mut term) = (integer(1i64, bits), integer(1i64, bits));
    let mut largest = term.upper();
    for k in (1..).take_while(|_| settled < MOST_TERMS) {
        halt::poll();
        term = term * ratio(k);
        if !term.is_finite() {
            break;
        }
        if k as f64 > settled && is_negligible(term.upper(), largest, bits) {
            return widened(
                sum,
                term.upper().scaled(1),
                term.is_real() && ratio(k).is_real(),
            );
        }
        largest = largest.max(term.upper());
        sum = sum + &term;
    }
    Z::unknown(bits)
}

/// The argument with bits to spare for terms that grow to `Exp(growth)` and cancel.
fn guarded(z: &Z, growth: f64) -> Z {
    with_bits(z, z.bits() + (1.5 * growth.min(MOST_TERMS)) as u64)
}

/// For a large argument on the right, or on the upper imaginary axis.
fn far_erfc(z: &Z) -> Option<Z> {
    if !super::is_on_the_right(z) {
        return None;
    }
    let half = integer(1i64, z.bits()).scaled(-1);
    let sum = super::generalized::asymptotic(&half.scaled(1), &half, &z.square())?;
    Some(sum * (-z.square()).exp() / (z * pi(z.bits()).sqrt()))
}

/// The error function for a large argument.
fn far_erf(z: &Z) -> Option<Z> {
    let value = far_erfc(z)
        .map(|rest| -rest + 1)
        .or_else(|| far_erfc(&-z).map(|rest| rest - 1))?;
    // On the imaginary axis it is imaginary.
    Some(if z.re.is_zero() {
        Z::from(value.im).times_i()
    } else {
        value
    })
}

pub fn erf(z: &Z) -> Z {
    if let Some(value) = far_erf(z) {
        return value;
    }
    let square = z.square();
    let sum = series(z.bits(), 2.0 * size(&square), |k| {
        square.scaled(1) / (2 * k + 1)
    });
    sum * z.scaled(1) * (-square).exp() / pi(z.bits()).sqrt()
}

pub fn erfc(z: &Z) -> Z {
    far_erfc(z).unwrap_or_else(|| -erf(z) + 1)
}

pub fn erfi(z: &Z) -> Z {
    if let Some(value) = far_erf(&z.times_i()) {
        return -value.times_i();
    }
    let square = z.square();
    series(z.bits(), 2.0 * size(&square), |k| {
        &square * (2 * k - 1) / (k * (2 * k + 1))
    }) * z.scaled(1)
        / pi(z.bits()).sqrt()
}

/// `Sqrt(2/Pi)` times the integral of `Cos(t^2)`, or of `Sin(t^2)` if `odd` is 1.
pub fn fresnel(z: &Z, odd: i64) -> Z {
    let turn = (pi(z.bits()).scaled(-2).times_i()).exp();
    if let Some((first, second)) = far_erf(&(z / &turn)).zip(far_erf(&(z * &turn))) {
        let (first, second) = (first * &turn, second / turn);
        let sum = if odd == 1 {
            -(first - second).times_i()
        } else {
            first + second
        };
        return real_if(z.is_real(), sum / integer(8i64, z.bits()).sqrt());
    }
    let square = guarded(z, size(z).powi(2)).square();
    let ratio = |n: i64| -square.square() * (2 * n - 3) / ((n - 1) * n) / (2 * n + 1);
    let sum = series(square.bits(), size(&square), |k| ratio(2 * k + odd));
    let first = if odd == 1 { z * &square / 3 } else { z.clone() };
    with_bits(
        &(sum * first * pi(z.bits()).recip().scaled(1).sqrt()),
        z.bits(),
    )
}

/// The integral of `t^(a-1)*Exp(-t)` from 0 to `x`.
pub fn lower_gamma(x: &Z, a: &Z) -> Z {
    if let Some(value) = far_upper_gamma(a, x)
        .map(|upper| gamma(a) - upper)
        .filter(Z::is_finite)
    {
        return value;
    }
    let sum = series(
        x.bits(),
        2.0 * size(x) + (-a.re.to_f64()).max(0.0) + 1.0,
        |k| x / (a + k),
    );
    sum * power(x, a) * (-x).exp() / a
}
