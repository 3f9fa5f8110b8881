//! Functions whose power series have a rational ratio of terms.

use super::gamma::gamma;
use super::{Z, exact_integer, integer, is_negligible, pi, size, widened, with_bits};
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
        largest = if term.upper() > largest {
            term.upper()
        } else {
            largest
        };
        sum = sum + &term;
    }
    Z::unknown(bits)
}

/// The argument with bits to spare for terms that grow to `Exp(growth)` and cancel.
fn guarded(z: &Z, growth: f64) -> Z {
    with_bits(z, z.bits() + (1.5 * growth.min(MOST_TERMS)) as u64)
}

/// For a large positive argument. The series diverges, but its error is below the first term left out.
fn far_erfc(x: &Z) -> Option<Z> {
    let (bits, twice_square) = (x.bits(), x.square().scaled(1));
    if !x.is_real() || !x.re.is_positive() || size(&twice_square) < 2.0 * bits as f64 {
        return None;
    }
    let (mut sum, mut term) = (integer(0i64, bits), integer(1i64, bits));
    for k in 1..=bits as i64 {
        if is_negligible(term.upper(), sum.upper(), bits) {
            break;
        }
        (sum, term) = (sum + &term, term * (1 - 2 * k) / &twice_square);
    }
    Some(widened(sum, term.upper(), true) * (-x.square()).exp() / (x * pi(bits).sqrt()))
}

pub fn erf(z: &Z) -> Z {
    if let Some(value) = far_erfc(z)
        .map(|rest| -rest + 1)
        .or_else(|| far_erfc(&-z).map(|rest| rest - 1))
    {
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
    let square = z.square();
    series(z.bits(), 2.0 * size(&square), |k| {
        &square * (2 * k - 1) / (k * (2 * k + 1))
    }) * z.scaled(1)
        / pi(z.bits()).sqrt()
}

/// `Sqrt(2/Pi)` times the integral of `Cos(t^2)`, or of `Sin(t^2)` if `odd` is 1.
pub fn fresnel(z: &Z, odd: i64) -> Z {
    let square = guarded(z, size(z).powi(2)).square();
    let ratio = |n: i64| -square.square() * (2 * n - 3) / ((n - 1) * n) / (2 * n + 1);
    let sum = series(square.bits(), size(&square), |k| ratio(2 * k + odd));
    let first = if odd == 1 { z * &square / 3 } else { z.clone() };
    with_bits(
        &(sum * first * pi(z.bits()).recip().scaled(1).sqrt()),
        z.bits(),
    )
}

/// `J` if `sign` is -1, and `I` if it is 1.
pub fn bessel(order: &Z, z: &Z, sign: i64) -> Z {
    let whole = exact_integer(order);
    if let Some(n) = whole.as_ref().filter(|n| n.is_negative()) {
        return bessel(&-order, z, sign) * if n.is_even() { 1 } else { sign };
    }
    let half = guarded(z, size(z)).scaled(-1);
    let (step, wide_order) = (half.square() * sign, with_bits(order, half.bits()));
    let sum = series(
        half.bits(),
        size(z) + (-order.re.to_f64()).max(0.0) + 1.0,
        |k| &step / ((&wide_order + k) * k),
    );
    with_bits(&sum, z.bits())
        * whole.map_or_else(|| z.scaled(-1).pow(order), |n| z.scaled(-1).powi(&n))
        / gamma(&(order + 1))
}

/// The integral of `t^(a-1)*Exp(-t)` from 0 to `x`.
pub fn lower_gamma(x: &Z, a: &Z) -> Z {
    let sum = series(
        x.bits(),
        2.0 * size(x) + (-a.re.to_f64()).max(0.0) + 1.0,
        |k| x / (a + k),
    );
    sum * exact_integer(a).map_or_else(|| x.pow(a), |n| x.powi(&n)) * (-x).exp() / a
}
