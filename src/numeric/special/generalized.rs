//! The generalized hypergeometric series, the continuation of Gauss's, and the asymptotic series of the confluent family.

use super::gamma::gamma;
use super::{
    Z, exact_integer, integer, is_negligible, perturbed, reciprocal_gamma, size, widened, with_bits,
};
use crate::halt;
use crate::number::Magnitude;

const MOST_TERMS: i64 = 200_000;
/// A series in a variable of this size is still summed.
const LARGEST_RATIO: f64 = 0.97;

fn are_real(values: &[&[Z]]) -> bool {
    values.iter().all(|values| values.iter().all(Z::is_real))
}

/// The defining series, at the precision of `z`.
fn series(upper: &[Z], lower: &[Z], z: &Z) -> Z {
    let bits = z.bits();
    let (mut sum, mut term) = (integer(1i64, bits), integer(1i64, bits));
    let mut largest = term.upper();
    for k in 0..MOST_TERMS {
        halt::effort::spend(8 + bits as usize / 16);
        let numer = upper.iter().fold(term * z, |product, a| product * (a + k));
        if numer.is_zero() {
            return sum;
        }
        term = lower
            .iter()
            .fold(numer / (k + 1), |quotient, b| quotient / (b + k));
        if !term.is_finite() {
            break;
        }
        // From here on each ratio of terms is below this bound, since the factors only come nearer to their limits.
        let below = lower
            .iter()
            .map(|b| (k as f64 + 1.0 - size(b)).max(0.0))
            .product::<f64>()
            * (k as f64 + 1.0);
        let ratio = upper
            .iter()
            .map(|a| k as f64 + 1.0 + size(a))
            .product::<f64>()
            * size(z)
            / below;
        if ratio < 0.999
            && upper.len() <= lower.len() + 1
            && is_negligible(term.upper(), largest, bits)
        {
            return widened(
                sum,
                term.upper() * Magnitude::new(1.0 / (1.0 - ratio), 0),
                are_real(&[upper, lower]) && z.is_real(),
            );
        }
        largest = largest.max(term.upper());
        sum = sum + &term;
    }
    Z::unknown(bits)
}

/// The sum of an entire series, with bits to spare for terms that cancel.
pub fn entire(upper: &[Z], lower: &[Z], z: &Z) -> Z {
    let order = (lower.len() + 1 - upper.len()) as f64;
    let growth = order * size(z).powf(1.0 / order);
    if growth > MOST_TERMS as f64 {
        return Z::unknown(z.bits());
    }
    let bits = z.bits()
        + 16
        + if z.is_real() && z.re.is_positive() {
            0
        } else {
            (1.5 * growth) as u64
        };
    let widen = |values: &[Z]| {
        values
            .iter()
            .map(|value| with_bits(value, bits))
            .collect::<Vec<_>>()
    };
    with_bits(
        &series(&widen(upper), &widen(lower), &with_bits(z, bits)),
        z.bits(),
    )
}

/// López and Temme's series in `z/(z-2)`, which reaches the points that no linear transformation does.
fn two_point_series(a: &Z, b: &Z, c: &Z, z: &Z) -> Z {
    let (bits, wide) = (z.bits(), 3 * z.bits());
    let [a, b, c, z] = [a, b, c, z].map(|value| with_bits(value, wide));
    let step = &z / (&z - 2);
    let (mut before, mut value) = (integer(0i64, wide), integer(1i64, wide));
    let (mut weight, mut sum) = (integer(1i64, wide), integer(0i64, wide));
    let settled = 8.0 * (size(&a) + size(&b) + size(&c) + 1.0);
    for n in 0..MOST_TERMS {
        halt::poll();
        let bound = weight.upper() * (value.upper() + before.upper());
        if n as f64 > settled && (is_negligible(bound, sum.upper(), bits + 8) || !sum.is_finite()) {
            let is_real = sum.is_real();
            return with_bits(
                &(widened(sum, bound.scaled(6), is_real) * (-z.scaled(-1) + 1).pow(&-&a)),
                bits,
            );
        }
        sum = sum + &weight * &value;
        (before, value) = (
            value.clone(),
            ((&c - b.scaled(1)) * value + before * n) / (&c + n),
        );
        weight = weight * (&a + n) * &step / (n + 1);
    }
    Z::unknown(bits)
}

/// Gauss's function, by whichever transformation has the smallest variable.
fn gauss(a: &Z, b: &Z, c: &Z, z: &Z) -> Z {
    let plain = |a: Z, b: Z, c: Z, z: &Z| series(&[a, b], &[c], z);
    let modulus = |value: &Z| {
        Some(value.abs().to_f64())
            .filter(|size| !size.is_nan())
            .unwrap_or(f64::INFINITY)
    };
    let mirror = -z + 1;
    if mirror.is_zero() {
        let excess = c - a - b;
        return if excess.re.is_positive() {
            gamma(c) * gamma(&excess) * reciprocal_gamma(&(c - a)) * reciprocal_gamma(&(c - b))
        } else {
            Z::unknown(z.bits())
        };
    }
    let is_real =
        are_real(&[&[a.clone(), b.clone(), c.clone(), z.clone()]]) && mirror.re.is_positive();
    let near_one = |[a, b, c, z]: [Z; 4]| {
        let (excess, w) = (&c - &a - &b, -z + 1);
        let first = gamma(&excess)
            * reciprocal_gamma(&(&c - &a))
            * reciprocal_gamma(&(&c - &b))
            * plain(a.clone(), b.clone(), -&excess + 1, &w);
        let second = gamma(&-&excess)
            * reciprocal_gamma(&a)
            * reciprocal_gamma(&b)
            * w.pow(&excess)
            * plain(&c - &a, &c - &b, excess + 1, &w);
        gamma(&c) * (first + second)
    };
    let far = |[a, b, c, z]: [Z; 4]| {
        let half = |a: &Z, b: &Z| {
            gamma(&(b - a))
                * reciprocal_gamma(b)
                * reciprocal_gamma(&(&c - a))
                * (-&z).pow(&-a)
                * plain(a.clone(), a - &c + 1, a - b + 1, &z.recip())
        };
        gamma(&c) * (half(&a, &b) + half(&b, &a))
    };
    let sizes = [
        modulus(z),
        modulus(&(z / (z - 2))) + 0.1,
        modulus(&mirror) + 0.15,
        modulus(&z.recip()) + 0.15,
    ];
    let value = match (0..4).min_by(|&i, &j| sizes[i].total_cmp(&sizes[j])) {
        Some(1) => two_point_series(a, b, c, z),
        Some(2) => perturbed(&(c - a - b), [a, b, c, z], near_one),
        Some(3) => perturbed(&(a - b), [a, b, c, z], far),
        _ => plain(a.clone(), b.clone(), c.clone(), z),
    };
    if is_real { value.re.into() } else { value }
}

/// The principal branch. Beyond Gauss's function, one with a cut is known only inside the unit circle.
pub fn hypergeometric(upper: &[Z], lower: &[Z], z: &Z) -> Z {
    let ends = upper
        .iter()
        .any(|a| exact_integer(a).is_some_and(|n| n.sign() <= 0));
    match (upper, lower) {
        _ if ends => series(upper, lower, z),
        _ if upper.len() <= lower.len() => entire(upper, lower, z),
        ([a], []) => (-z + 1).pow(&-a),
        ([a, b], [c]) => gauss(a, b, c, z),
        _ if upper.len() == lower.len() + 1 && z.abs().to_f64() < LARGEST_RATIO => {
            series(upper, lower, z)
        }
        _ => Z::unknown(z.bits()),
    }
}

/// The divergent series `2F0(a, b; ; -1/z)`, if `z` is so large that its terms become negligible. Up to the negative
/// axis its error is then a small multiple of the first term left out (Olver, Asymptotics and Special Functions, 7.10).
pub fn asymptotic(a: &Z, b: &Z, z: &Z) -> Option<Z> {
    let bits = z.bits();
    if !z.is_finite() || z.abs().to_f64() < bits as f64 + 2.0 * (size(a) + 1.0) * (size(b) + 1.0) {
        return None;
    }
    let (mut sum, mut term) = (integer(0i64, bits), integer(1i64, bits));
    for k in 0..2 * bits as i64 {
        halt::poll();
        if is_negligible(term.upper(), Magnitude::ONE, bits + 8) {
            let is_real = sum.is_real() && z.re.is_positive();
            return Some(widened(
                sum,
                term.upper() * Magnitude::new(16.0 * (k + 1) as f64, 0),
                is_real,
            ));
        }
        (sum, term) = (sum + &term, -term * (a + k) * (b + k) / (z * (k + 1)));
    }
    None
}
