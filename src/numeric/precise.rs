//! Quadrature and summation at any precision. Each result is a ball whose radius is the gap between two
//! approximations of different order, and `None` if they do not agree to the wanted bits.

use crate::halt;
use crate::number::{Ball, ComplexBall, Magnitude, Rational};

/// A function's value, if it has one.
pub type Value = Option<ComplexBall>;

/// The step of the rule is halved at most so often beyond what the precision alone needs.
const SPARE_LEVELS: u32 = 5;

fn zero(bits: u64) -> ComplexBall {
    Ball::integer(0i64, bits).into()
}

/// The better value with the gap as its error, if that is small against the size of the terms.
pub fn settled(better: &ComplexBall, worse: &ComplexBall, size: Magnitude, bits: u64) -> Value {
    let gap = (better - worse).upper() + size.scaled(-(bits as i64) - 12);
    let widen = |part: &Ball| {
        if part.is_zero() {
            part.clone()
        } else {
            part.clone().widened(gap)
        }
    };
    (gap <= size.scaled(-(bits as i64)) || size.is_zero()).then(|| better.map(widen))
}

/// The trapezoidal rule along the whole line, for a function that decays doubly exponentially (Takahasi and Mori).
fn trapezoidal(function: &mut dyn FnMut(&Ball) -> Value, bits: u64) -> Value {
    let working = bits + 30;
    let (mut sum, mut size, mut earlier) = (
        function(&Ball::integer(0i64, working))?,
        Magnitude::ZERO,
        None,
    );
    for level in 1..=bits.ilog2() + SPARE_LEVELS - 2 {
        for side in [1, -1] {
            let mut negligible_in_a_row = 0;
            for index in (1..).step_by(if level == 1 { 1 } else { 2 }) {
                halt::poll();
                let place = Ball::integer(index * side as i64, working).scaled(-i64::from(level));
                let term = function(&place)?;
                size = size + term.upper();
                negligible_in_a_row = if term.upper() <= size.scaled(-(working as i64)) {
                    negligible_in_a_row + 1
                } else {
                    0
                };
                sum = sum + term;
                match place.to_f64().abs() {
                    reach if negligible_in_a_row >= 2 && reach > 3.0 => break,
                    reach if reach > (bits as f64).ln() + 5.0 => return None,
                    _ => {}
                }
            }
        }
        let value = sum.scaled(-i64::from(level));
        if let Some(found) = earlier
            .filter(|_| level > 3 && !size.is_zero())
            .and_then(|earlier| settled(&value, &earlier, size.scaled(-i64::from(level)), bits))
        {
            return Some(found);
        }
        earlier = Some(value);
    }
    None
}

/// The integral over a range of this length. The function is told its distance from the start, or from the end if the
/// flag is set, so that it may be singular at either.
pub fn over_range(
    function: &mut dyn FnMut(bool, &Ball) -> Value,
    length: &Ball,
    bits: u64,
) -> Value {
    let mut transformed = |t: &Ball| {
        let (sinh, cosh) = t.abs().sinh_cosh();
        let decay = (sinh * -3).exp();
        let share = &decay / (&decay + 1);
        let weight = length * &share * cosh * 3 / (decay + 1);
        Some(function(t.is_positive(), &(share * length))? * ComplexBall::from(weight))
    };
    trapezoidal(&mut transformed, bits)
}

/// The integral from 0 to infinity.
pub fn to_infinity(function: &mut dyn FnMut(&Ball) -> Value, bits: u64) -> Value {
    // What has become negligible is not tried further out, where an exponential would overflow.
    let (mut largest, mut negligible, mut faded) = (Magnitude::ZERO, f64::INFINITY, f64::INFINITY);
    let mut transformed = |t: &Ball| {
        if t.to_f64() > faded {
            return Some(zero(bits));
        }
        let (sinh, cosh) = t.sinh_cosh();
        let x = sinh.scaled(1).exp();
        let Some(value) = function(&x) else {
            return (t.to_f64() > negligible).then(|| zero(bits));
        };
        let term = value * ComplexBall::from(x * cosh.scaled(1));
        largest = largest.max(term.upper());
        if t.is_positive() && term.upper() < largest.scaled(-2 * bits as i64 - 60) {
            negligible = negligible.min(t.to_f64());
            if t.to_f64() > 2.6 {
                faded = t.to_f64();
            }
        }
        Some(term)
    };
    trapezoidal(&mut transformed, bits)
}

/// A series whose terms alternate smoothly, by the weights of Cohen, Rodriguez Villegas and Zagier.
pub fn alternating(term: &mut dyn FnMut(i64) -> Value, bits: u64) -> Value {
    let count = (bits as f64 * 0.4) as i64 + 16;
    let terms: Vec<_> = (0..count).map(term).collect::<Option<_>>()?;
    let accelerated = |n: i64| {
        let root = (Ball::integer(8i64, 2 * bits + 60).sqrt() + 3).pow(n as u64);
        let whole = (&root + root.recip()).scaled(-1);
        let (mut step, mut left, mut sum) = (Rational::ONE, whole.clone(), zero(bits));
        for (k, term) in (0..n).zip(&terms) {
            left = left - Ball::rational(&step, whole.bits());
            sum = sum + term * ComplexBall::from(left.clone());
            step = step * Rational::of(2 * (n + k) * (n - k), (2 * k + 1) * (k + 1));
        }
        sum / ComplexBall::from(whole)
    };
    settled(
        &accelerated(count),
        &accelerated(count - 8),
        terms
            .iter()
            .fold(Magnitude::ZERO, |size, term| size + term.upper()),
        bits,
    )
}

/// A series whose terms become negligible within some multiple of the precision.
pub fn geometric(term: &mut dyn FnMut(i64) -> Value, bits: u64) -> Value {
    const BLOCK: i64 = 16;
    let (mut sum, mut size) = (zero(bits), Magnitude::ZERO);
    for block in 0..bits as i64 {
        let mut own = Magnitude::ZERO;
        for index in block * BLOCK..(block + 1) * BLOCK {
            halt::poll();
            let value = term(index)?;
            (own, sum) = (own + value.upper(), sum + value);
        }
        size = size + own;
        if own <= size.scaled(-(bits as i64) - 24) {
            return settled(&sum, &sum, size, bits);
        }
    }
    None
}

/// The value at 0 of the polynomial through some values, if leaving out the first two does not change it.
pub fn extrapolated(samples: &[(Rational, ComplexBall)], bits: u64) -> Value {
    let at_zero = |samples: &[(Rational, ComplexBall)]| {
        samples.iter().fold(zero(bits), |sum, (node, value)| {
            let others = samples.iter().filter(|(other, _)| other != node);
            let weight = others.fold(Rational::ONE, |weight, (other, _)| {
                weight * other / (other - node)
            });
            sum + value * ComplexBall::from(Ball::rational(&weight, 4 * bits))
        })
    };
    let (_, last) = samples.last()?;
    settled(
        &at_zero(samples),
        &at_zero(&samples[2..]),
        last.upper(),
        bits,
    )
}

fn differences_of(values: &[ComplexBall]) -> Vec<ComplexBall> {
    values.windows(2).map(|pair| &pair[1] - &pair[0]).collect()
}

/// The sum of `z^k*size(k)` from 0, by Euler's transformation. The size must be smooth on a scale of several times the
/// precision, over the distance of `z` from 1.
pub fn turning(size: &mut dyn FnMut(i64) -> Value, z: &ComplexBall, bits: u64) -> Value {
    let mut differences: Vec<_> = (0..bits as i64 / 2 + 20).map(size).collect::<Option<_>>()?;
    let one = ComplexBall::from(Ball::integer(1i64, 2 * bits));
    let (mut weight, ratio) = (&one / (&one - z), z / (&one - z));
    let (mut sum, scale) = (zero(bits), differences[0].upper());
    for order in 0..differences.len() {
        let next = &sum + &differences[0] * &weight;
        if let Some(value) = settled(&next, &sum, scale, bits).filter(|_| order > 3) {
            return Some(value);
        }
        (sum, weight, differences) = (next, weight * &ratio, differences_of(&differences));
    }
    None
}

/// The integral from 0 to infinity of a function that is smooth on a scale of several times the precision.
pub fn of_smooth_tail(function: &mut dyn FnMut(&Ball) -> Value, bits: u64) -> Value {
    let scale = Ball::integer(bits as i64, bits + 30);
    Some(to_infinity(&mut |x| function(&(x * &scale)), bits + 4)? * ComplexBall::from(scale))
}

/// The sum over the whole numbers from 0 of such a function. Gregory's formula corrects its integral by differences
/// at the start.
pub fn by_gregory(
    function: &mut dyn FnMut(&Ball) -> Value,
    integral: ComplexBall,
    bits: u64,
) -> Value {
    let count = bits as usize / 2 + 10;
    let mut differences: Vec<_> = (0..count)
        .map(|index| function(&Ball::integer(index as i64, 64)))
        .collect::<Option<_>>()?;
    let (size, mut sum, mut weights) = (
        integral.upper() + differences[0].upper(),
        integral,
        vec![Rational::ONE],
    );
    for order in 1..=count as i64 {
        // The weights are the coefficients of z/Ln(1+z).
        let weight = (1..=order).fold(Rational::ZERO, |weight, k| {
            weight + &weights[(order - k) as usize] * Rational::of(k % 2 * 2 - 1, k + 1)
        });
        let next = &sum + &differences[0] * ComplexBall::from(Ball::rational(&weight, 2 * bits));
        if let Some(value) = settled(&next, &sum, size, bits).filter(|_| order > 3) {
            return Some(value);
        }
        weights.push(weight);
        (sum, differences) = (next, differences_of(&differences));
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const BITS: u64 = 100;

    fn assert_near(found: Value, expected: Ball) {
        assert!(
            (found.unwrap() - ComplexBall::from(expected)).upper() < Magnitude::power_of_two(-95)
        );
    }

    #[test]
    fn each_method_finds_its_digits() {
        let (pi, one) = (Ball::pi(2 * BITS), Ball::integer(1i64, 2 * BITS));
        let singular = |is_from_end: bool, x: &Ball| {
            Some(
                if is_from_end { &one - x } else { x.clone() }
                    .sqrt()
                    .recip()
                    .into(),
            )
        };
        assert_near(over_range(&mut { singular }, &one, BITS), &one * 2);
        assert_near(
            to_infinity(&mut |x| Some((x.square() + 1).recip().into()), BITS),
            pi.scaled(-1),
        );
        assert_near(
            alternating(
                &mut |k| Some((&one * (1 - k % 2 * 2) / (2 * k + 1)).into()),
                BITS,
            ),
            pi.scaled(-2),
        );
        let first: Ball = (1..300).fold(Ball::integer(0i64, BITS), |sum, k| sum + &one / (k * k));
        let mut tail = |k: &Ball| Some((k + &one * 300).square().recip().into());
        let integral = of_smooth_tail(&mut tail, BITS).unwrap();
        assert_near(
            by_gregory(&mut tail, integral, BITS),
            pi.square() / 6 - first,
        );
        let ratio = ComplexBall::from(-&one);
        assert_near(
            turning(&mut |k| Some((&one * (k + 1)).into()), &ratio, BITS),
            one.scaled(-2),
        );
        let line = |k: i64| (Rational::of(1, k), (&one / k + 3).into());
        assert_near(
            extrapolated(&(1..6).map(line).collect::<Vec<_>>(), BITS),
            &one * 3,
        );
    }
}
