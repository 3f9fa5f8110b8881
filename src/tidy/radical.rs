//! Roots of rationals, in the form `rational * integer^fraction` with the fraction between 0 and 1.

use super::complex;
use super::power::written_power;
use super::product::Product;
use crate::expr::Expr;
use crate::number::{Integer, Rational};

/// Larger repeated factors are found only if nothing else is left.
const TRIAL_LIMIT: i64 = 20_000;
const LARGEST_DEGREE: i64 = 1 << 20;

/// The principal value, for an exponent that is not an integer. `None` leaves it as written.
pub(super) fn root(base: &Rational, exponent: &Rational) -> Option<Expr> {
    let degree = exponent
        .denom()
        .small()
        .filter(|&degree| degree <= LARGEST_DEGREE)?;
    if base.sign() < 0 {
        let size = root(&base.abs(), exponent).filter(|_| degree == 2)?;
        let is_upward = exponent.numer().modulo(&4i64.into()).is_one();
        return Some(complex(Expr::ZERO, if is_upward { size } else { -size }));
    }
    if degree > 2 && !base.is_integer() && base.denom().exact_root(degree as u64).is_none() {
        return None;
    }
    let mut product = Product::default();
    include_root(&mut product, base.numer(), exponent);
    include_root(&mut product, base.denom(), &-exponent);
    Some(product.finish())
}

fn include_root(product: &mut Product, base: &Integer, exponent: &Rational) {
    if base.is_one() {
        return;
    }
    let whole = exponent.floor();
    let fraction = exponent - Rational::from(whole.clone());
    product.include(&Expr::from(base.clone()).pow(whole), false);
    let degree = fraction.denom().saturated() as u64;
    let (outside, inside) = split_power(base, degree);
    product.include(&Expr::from(outside).pow(fraction.numer().clone()), false);
    // 4^(1/4) is Sqrt(2).
    let mut divisors =
        (2..degree.min(inside.bits())).filter(|&divisor| degree.is_multiple_of(divisor));
    match divisors.find_map(|divisor| Some((inside.exact_root(divisor)?, divisor as i64))) {
        Some((smaller, divisor)) => include_root(product, &smaller, &(fraction * divisor)),
        None if inside.is_one() => {}
        None => product.include(&written_power(&inside.into(), &fraction.into()), false),
    }
}

/// Writes `n` as `outside^degree * inside`.
fn split_power(n: &Integer, degree: u64) -> (Integer, Integer) {
    if let Some(root) = n.exact_root(degree) {
        return (root, Integer::ONE);
    }
    let (mut outside, mut inside, mut rest) = (Integer::ONE, Integer::ONE, n.clone());
    for prime in [2]
        .into_iter()
        .chain((3..TRIAL_LIMIT).step_by(2))
        .map(Integer::from)
    {
        if prime.log2() * (degree + 1) as f64 > rest.bits() as f64 {
            break;
        }
        let mut count = 0;
        while let Some(quotient) = rest.div_exact(&prime) {
            (rest, count) = (quotient, count + 1);
        }
        if count > 0 {
            (outside, inside) = (
                outside * prime.pow(count / degree),
                inside * prime.pow(count % degree),
            );
        }
    }
    match rest.exact_root(degree) {
        Some(root) => (outside * root, inside),
        None => (outside, inside * rest),
    }
}
