//! A real number as the sum of two floats, which holds about 31 digits, with a bound on its error.
//!
//! The arithmetic is Dekker's. An operation that fails gives a bound that is infinite or NaN, so only the last result
//! needs a test. Operands must be zero or within [`SIZES`], where no product overflows or loses its low part.

use std::f64::consts;
use std::ops::{Add, Div, Mul, Neg, Range, Sub};
use std::sync::OnceLock;

use super::{Ball, Estimate, Magnitude, Rational, Scaled, Short};

const SIZES: Range<f64> = 1e-135..1e135;
/// What one operation errs by at most, relative to its result or, in a sum, to its terms: 16 squared rounding units.
const ROUNDING: f64 = 4.0 * f64::EPSILON * f64::EPSILON;
/// The same for the exponential, the sine and the cosine of a reduced argument.
const SERIES_ERROR: f64 = 32.0 * ROUNDING;
/// It covers the rounding of a bound, and is small enough to be applied at each of many steps.
const SLACK: f64 = 1.0 + 1e-12;
const BALL_BITS: u64 = 112;

/// Functions are tabulated at the multiples of its reciprocal.
const STEPS_PER_UNIT: f64 = 64.0;
/// A reduced argument lies within this many steps of zero.
const MOST_STEPS: usize = 52;
/// The series are multiplied by it, which makes their leading coefficients exact, and the tables are divided by it.
const SERIES_SCALE: i64 = 120;

/// The low part is at most half a unit in the last place of the high one.
#[derive(Clone, Copy)]
struct Pair {
    high: f64,
    low: f64,
}

impl Pair {
    const LN_2: Self = Self {
        high: consts::LN_2,
        low: 2.319_046_813_846_299_6e-17,
    };
    const HALF_PI: Self = Self {
        high: consts::FRAC_PI_2,
        low: 6.123_233_995_736_766e-17,
    };

    #[inline(always)]
    fn exact_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let share_of_b = high - a;
        let low = (a - (high - share_of_b)) + (b - share_of_b);
        Self { high, low }
    }

    /// The same, if the first is not the smaller.
    #[inline(always)]
    fn ordered_sum(large: f64, small: f64) -> Self {
        let high = large + small;
        let low = small - (high - large);
        Self { high, low }
    }

    #[inline(always)]
    fn exact_product(a: f64, b: f64) -> Self {
        // Halves of 26 bits have exact products.
        let halves = |x: f64| {
            let spread = x * f64::from((1 << 27) + 1);
            let upper = spread - (spread - x);
            (upper, x - upper)
        };
        let ((a1, a2), (b1, b2), high) = (halves(a), halves(b), a * b);
        let low = ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2;
        Self { high, low }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self {
            high: -self.high,
            low: -self.low,
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let sum = Self::exact_sum(self.high, other.high);
        Self::exact_sum(sum.high, sum.low + (self.low + other.low))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let product = Self::exact_product(self.high, other.high);
        let crossed = self.high * other.low + self.low * other.high;
        Self::ordered_sum(product.high, product.low + crossed)
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        let first = self.high / divisor.high;
        let covered = Self::exact_product(first, divisor.high);
        let rest = (self.high - covered.high) - covered.low + self.low - first * divisor.low;
        Self::ordered_sum(first, rest / divisor.high)
    }

    /// A polynomial, from its constant term on. The terms of `later` are so small that one float serves for them.
    #[inline(always)]
    fn polynomial(self, leading: &[f64], later: &[f64]) -> Self {
        let tail = (later.iter().rev()).fold(0.0, |sum, next| sum * self.high + next);
        let step = |sum: Self, &coefficient: &f64| {
            let product = sum.times(self);
            let total = Self::ordered_sum(coefficient, product.high);
            Self::ordered_sum(total.high, total.low + product.low)
        };
        leading.iter().rev().fold(tail.into(), step)
    }

    /// The nearest count of a unit, and what is left.
    #[inline(always)]
    fn reduced(self, unit: Self) -> (i64, Self) {
        let ratio = self.high / unit.high;
        let count = (ratio + 0.5f64.copysign(ratio)) as i64;
        (count, self.plus(unit.times((-count as f64).into())))
    }
}

impl From<f64> for Pair {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

/// The functions at a whole number of steps, divided by [`SERIES_SCALE`].
struct Tabulated {
    exp: Pair,
    sin: Pair,
    cos: Pair,
}

impl Tabulated {
    /// The entry nearest to a reduced argument, and the way from there.
    #[inline(always)]
    fn near(x: Pair) -> (&'static Self, Pair) {
        static TABLE: [OnceLock<Tabulated>; 2 * MOST_STEPS + 1] =
            [const { OnceLock::new() }; 2 * MOST_STEPS + 1];
        let steps = (x.high * STEPS_PER_UNIT + 0.5f64.copysign(x.high)) as i64;
        let place = steps as f64 / STEPS_PER_UNIT;
        let entry = TABLE[(steps + MOST_STEPS as i64) as usize].get_or_init(|| Self::at(place));
        (entry, Pair::exact_sum(x.high - place, x.low))
    }

    fn at(place: f64) -> Self {
        let x = Ball::float(place, 2 * BALL_BITS);
        let entry = |value: Ball| Twofold::of_ball(&(value / SERIES_SCALE)).value;
        let (sin, cos) = x.sin_cos();
        Self {
            exp: entry(x.exp()),
            sin: entry(sin),
            cos: entry(cos),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Twofold {
    value: Pair,
    error: f64,
}

impl Twofold {
    pub const PI: Self = Self {
        value: Pair {
            high: 2.0 * Pair::HALF_PI.high,
            low: 2.0 * Pair::HALF_PI.low,
        },
        error: ROUNDING,
    };
    const UNKNOWN: Self = Self {
        value: Pair {
            high: 0.0,
            low: 0.0,
        },
        error: f64::INFINITY,
    };

    /// The result of an operation that errs by `rounding` of it, and to which the operands' errors add `carried`.
    #[inline(always)]
    fn new(value: Pair, carried: f64, rounding: f64) -> Self {
        let error = (carried + rounding * value.high.abs()) * SLACK;
        Self { value, error }
    }

    #[inline(always)]
    fn exactly(value: f64) -> Self {
        Self {
            value: value.into(),
            error: 0.0,
        }
    }

    #[inline(always)]
    pub fn integer(n: i64) -> Self {
        const LOW_BITS: i64 = (1 << 32) - 1;
        let value = Pair::ordered_sum((n & !LOW_BITS) as f64, (n & LOW_BITS) as f64);
        Self { value, error: 0.0 }
    }

    pub fn decimal(decimal: Scaled) -> Self {
        let mantissa = Self::integer(decimal.mantissa);
        match super::estimate::POWERS_OF_TEN.get(decimal.exponent.unsigned_abs() as usize) {
            Some(&power) if decimal.exponent < 0 => mantissa / Self::exactly(power),
            Some(&power) => mantissa * Self::exactly(power),
            None => Self::of_ball(&Ball::decimal(&decimal.into(), BALL_BITS)),
        }
    }

    pub fn rational(value: &Rational) -> Self {
        match (value.numer().small(), value.denom().small()) {
            (Some(numer), Some(denom)) => Self::integer(numer) / Self::integer(denom),
            _ => Self::of_ball(&Ball::rational(value, BALL_BITS)),
        }
    }

    /// What is too small becomes zero with an error, so that it can still be added to something.
    pub fn of_ball(ball: &Ball) -> Self {
        let size = ball.upper().to_f64();
        if !ball.is_finite() || size >= SIZES.end {
            return Self::UNKNOWN;
        }
        if size < SIZES.start {
            return Self::new(0.0.into(), SIZES.start, 0.0);
        }
        let high = ball.to_f64();
        let rest = ball - Ball::float(high, 2 * BALL_BITS);
        let low = rest.to_f64();
        let left = rest - Ball::float(low, 2 * BALL_BITS);
        Self::new(Pair::exact_sum(high, low), left.upper().to_f64(), ROUNDING)
    }

    pub fn ball(self) -> Ball {
        let sum = Ball::float(self.value.high, BALL_BITS) + Ball::float(self.value.low, BALL_BITS);
        sum.widened(Magnitude::new(self.error, 0))
    }

    #[inline(always)]
    fn size(self) -> f64 {
        self.value.high.abs()
    }

    /// Whether it is fit to be an operand, and its error is below its size by so many bits.
    #[inline(always)]
    pub fn is_accurate(self, bits: u64) -> bool {
        let scale = f64::from_bits((1023 + bits.min(1023)) << 52);
        SIZES.contains(&self.size()) && self.error * scale <= self.size()
    }

    #[inline]
    pub fn sign(self) -> Option<i64> {
        (2.0 * self.error < self.size()).then_some(if self.value.high < 0.0 { -1 } else { 1 })
    }

    /// How far its binary exponent is from zero. That of zero itself does not count.
    #[inline(always)]
    pub fn scale(self) -> u32 {
        match (self.size().to_bits() >> 52) as u32 {
            0 => 0,
            biased => biased.abs_diff(1023),
        }
    }

    /// As [`Estimate::rounded`].
    pub fn rounded(self, digits: u64) -> Option<Short> {
        Estimate::new(self.value.high, self.error, 0.5)?.rounded(digits)
    }

    /// A lower bound on its size, or else zero.
    #[inline(always)]
    fn least(self) -> f64 {
        (self.size() - 2.0 * self.error).max(0.0)
    }

    pub fn whole_power(self, exponent: i64) -> Self {
        let count = exponent.unsigned_abs();
        let Some(top) = count.checked_ilog2() else {
            return Self::UNKNOWN;
        };
        let mut power = self;
        for bit in (0..top).rev() {
            power = power * power;
            if count >> bit & 1 == 1 {
                power = power * self;
            }
        }
        // The powers on the way are no farther from 1 than the last.
        match (SIZES.contains(&power.size()), exponent < 0) {
            (false, _) => Self::UNKNOWN,
            (true, false) => power,
            (true, true) => Self::exactly(1.0) / power,
        }
    }

    /// One step of Newton's method from the machine's root.
    pub fn sqrt(self) -> Self {
        let root = self.value.high.sqrt();
        let square = Pair::exact_product(root, root);
        let rest = (self.value.high - square.high) - square.low + self.value.low;
        let value = Pair::ordered_sum(root, rest / (2.0 * root));
        Self::new(value, self.error / (2.0 * self.least().sqrt()), ROUNDING)
    }

    pub fn exp(self) -> Self {
        const LEADING: [f64; 6] = [120.0, 120.0, 60.0, 20.0, 5.0, 1.0];
        const LATER: [f64; 6] = [
            1.0 / 6.0,
            1.0 / 42.0,
            1.0 / 336.0,
            1.0 / 3024.0,
            1.0 / 30240.0,
            1.0 / 332_640.0,
        ];
        if !(self.size() < 310.0 && self.error < 1.0) {
            return Self::UNKNOWN;
        }
        let (doublings, reduced) = self.value.reduced(Pair::LN_2);
        let (entry, rest) = Tabulated::near(reduced);
        let Pair { high, low } = entry.exp.times(rest.polynomial(&LEADING, &LATER));
        let scale = f64::from_bits(((1023 + doublings) as u64) << 52);
        let value = Pair {
            high: high * scale,
            low: low * scale,
        };
        // Below 1, the exponential of an error exceeds 1 by less than the error and its square.
        let shift = self.error + 4.0 * ROUNDING * self.size();
        Self::new(value, value.high * shift * (1.0 + shift), SERIES_ERROR)
    }

    /// The machine's logarithm is corrected by that of the ratio which it leaves.
    pub fn ln(self) -> Self {
        let guess = Self::exactly(self.value.high.ln());
        let excess = self * (-guess).exp() - Self::exactly(1.0);
        let reach = excess.size() + excess.error;
        if reach.is_nan() || reach > 1e-6 {
            return Self::UNKNOWN;
        }
        let value = guess + (excess - excess * excess * Self::exactly(0.5));
        Self::new(value.value, value.error + reach.powi(3), 0.0)
    }

    pub fn sin_cos(self) -> (Self, Self) {
        const SIN_LATER: [f64; 3] = [-1.0 / 42.0, 1.0 / 3024.0, -1.0 / 332_640.0];
        const COS_LATER: [f64; 3] = [-1.0 / 6.0, 1.0 / 336.0, -1.0 / 30240.0];
        if !(self.size() < 1e9 && self.error < 1.0) {
            return (Self::UNKNOWN, Self::UNKNOWN);
        }
        let (quarters, reduced) = self.value.reduced(Pair::HALF_PI);
        let (entry, rest) = Tabulated::near(reduced);
        let square = rest.times(rest);
        let rest_sin = rest.times(square.polynomial(&[120.0, -20.0, 1.0], &SIN_LATER));
        let rest_cos = square.polynomial(&[120.0, -60.0, 5.0], &COS_LATER);
        let sin = (entry.sin.times(rest_cos)).plus(entry.cos.times(rest_sin));
        let cos = (entry.cos.times(rest_cos)).plus(entry.sin.times(rest_sin).negated());
        let shift = self.error + 4.0 * ROUNDING * self.size();
        let [sin, cos] = [sin, cos].map(|value| Self::new(value, shift, SERIES_ERROR));
        match quarters & 3 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// The machine's angle is corrected by the tangent of what it leaves.
    pub fn atan(self) -> Self {
        let guess = Self::exactly(self.value.high.atan());
        let (sin, cos) = guess.sin_cos();
        let tangent = (self * cos - sin) / (cos + self * sin);
        let (value, reach) = (guess + tangent, tangent.size() + tangent.error);
        Self::new(value.value, value.error + reach.powi(3), 0.0)
    }

    pub fn sinh_cosh(self) -> (Self, Self) {
        let (rising, half) = (self.exp(), Self::exactly(0.5));
        let falling = Self::exactly(1.0) / rising;
        ((rising - falling) * half, (rising + falling) * half)
    }
}

impl Neg for Twofold {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        let value = self.value.negated();
        Self { value, ..self }
    }
}

impl Add for Twofold {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let carried = self.error + other.error + ROUNDING * (self.size() + other.size());
        Self::new(self.value.plus(other.value), carried, 0.0)
    }
}

impl Sub for Twofold {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Twofold {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let carried = self.error * (other.size() + other.error) + other.error * self.size();
        Self::new(self.value.times(other.value), carried, ROUNDING)
    }
}

impl Div for Twofold {
    type Output = Self;
    #[inline(always)]
    fn div(self, divisor: Self) -> Self {
        let value = self.value.over(divisor.value);
        let carried = (self.error + divisor.error * value.high.abs()) / divisor.least();
        Self::new(value, carried, ROUNDING)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(1500))]

        #[test]
        fn each_bound_reaches_the_true_value(numer in 1..i64::MAX, denom in 1..i64::MAX, cut in 0..70u32, other in -9999..9999i64, count in -9..10i64) {
            let sign = other.signum() | 1;
            let fraction = Rational::of(sign * (numer >> cut.saturating_sub(9) | 1), denom >> (9 - cut.min(9)) | 1);
            let decimal = Scaled::new(other | 1, count - 3).unwrap();
            let (x, y) = (Twofold::rational(&fraction), Twofold::decimal(decimal));
            let (a, b) = (Ball::rational(&fraction, 300), Ball::decimal(&decimal.into(), 300));
            let size = x * Twofold::integer(sign);
            let mut results = vec![
                (x + y, &a + &b), (x * y, &a * &b), (x / y, &a / &b), (y - Twofold::PI, &b - Ball::pi(300)),
                (size.sqrt(), a.abs().sqrt()), (size.ln(), a.abs().ln()), (x.atan(), a.atan()),
                (x.sin_cos().0, a.sin_cos().0), (x.sin_cos().1, a.sin_cos().1), (y.sin_cos().0, b.sin_cos().0),
                (Twofold::of_ball(&a), a.clone()),
            ];
            if x.size() < 300.0 {
                results.extend([(x.exp(), a.exp()), (x.sinh_cosh().1, a.sinh_cosh().1)]);
            }
            if count != 0 && cut < 40 {
                let power = a.pow(count.unsigned_abs());
                results.push((x.whole_power(count), if count < 0 { power.recip() } else { power }));
            }
            for (index, (found, wanted)) in results.into_iter().enumerate() {
                let (high, low) = (Ball::float(found.value.high, 300), Ball::float(found.value.low, 300));
                let distance = (wanted - high - low).upper().to_f64();
                prop_assert!(distance <= found.error, "{index}: {distance} is beyond {}", found.error);
                let is_too_large = x.size().max(y.size()) > 1e3;
                prop_assert!(is_too_large || found.error < 1e-25 * found.size().max(1.0), "{index}: {}", found.error);
            }
        }
    }
}
