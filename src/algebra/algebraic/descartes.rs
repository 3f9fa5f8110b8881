//! The real roots of a square-free integer polynomial, by bisection with Descartes' rule of signs, after Collins
//! and Akritas.

use crate::algebra::ring::{Integers, height_bits};
use crate::algebra::univariate::Polynomials;
use crate::halt::effort;
use crate::number::{Integer, Rational};

/// The ends of a range that holds one root.
pub type Range = [Rational; 2];

/// The polynomial in `x*2^shift`, up to a factor.
fn stretched(f: &[Integer], shift: i64) -> Vec<Integer> {
    let least = shift.min(0) * (f.len() as i64 - 1);
    (0..)
        .zip(f)
        .map(|(power, value)| value << (shift * power - least) as u64)
        .collect()
}

fn moved(f: &[Integer]) -> Vec<Integer> {
    effort::spend(f.len().pow(2) / 4 * (1 + height_bits(f) as usize / 4000));
    Polynomials(Integers).shifted(f, &Integer::ONE)
}

/// At least the number of roots between 0 and 1, and just that if it is 0 or 1.
fn sign_changes(f: &[Integer]) -> usize {
    let mut signs: Vec<_> = moved(&Vec::from_iter(f.iter().rev().cloned()))
        .iter()
        .map(Integer::sign)
        .collect();
    signs.retain(|&sign| sign != 0);
    signs.dedup();
    signs.len() - 1
}

fn positive_roots(f: &[Integer]) -> Vec<Range> {
    // Fujiwara's bound, as a power of two.
    let leading = f[f.len() - 1].bits() as i64;
    let sizes = f
        .iter()
        .rev()
        .zip(0i64..)
        .skip(1)
        .map(|(value, depth)| (value.bits() as i64 - leading + 1).div_euclid(depth) + 2);
    let reach = sizes.max().unwrap_or(0);
    let (mut found, mut waiting) = (
        Vec::new(),
        vec![(
            stretched(f, reach),
            Rational::ZERO,
            Rational::from(2).pow(reach),
        )],
    );
    while let Some((part, start, width)) = waiting.pop() {
        match sign_changes(&part) {
            0 => {}
            1 => found.push([start.clone(), start + width]),
            _ => {
                let (lower, half) = (stretched(&part, -1), width / 2);
                waiting.push((moved(&lower), &start + &half, half.clone()));
                waiting.push((lower, start, half));
            }
        }
    }
    found
}

/// In rising order. The polynomial must have no rational root.
pub fn real_roots(f: &[Integer]) -> Vec<Range> {
    let mirrored: Vec<_> = f
        .iter()
        .zip([1, -1].into_iter().cycle())
        .map(|(value, sign)| value * sign)
        .collect();
    let negative = positive_roots(&mirrored)
        .into_iter()
        .rev()
        .map(|[from, to]| [-to, -from]);
    negative.chain(positive_roots(f)).collect()
}

pub fn sign_at(f: &[Integer], x: &Rational) -> i64 {
    effort::spend(f.len() * (1 + x.bits() as usize / 64));
    let (mut sum, mut scale) = (Integer::ZERO, Integer::ONE);
    for value in f.iter().rev() {
        sum = sum * x.numer() + value * &scale;
        scale = scale * x.denom();
    }
    sum.sign()
}
