//! A real number as a machine float, with a bound on its error. `None` means that no useful bound is known.
//!
//! The platform's elementary functions are taken to be within four units in the last place.

use super::{Floating, GUARD_DIGITS, Scaled, Short, floating};

const FUNCTION_ULPS: f64 = 4.0;
/// Beyond this relative error no digit is worth following, and below it the terms of second order are covered by [`SLACK`].
const ROUGHEST: f64 = 1e-6;
/// Each bound is widened by this factor, which also covers the rounding of the bound itself.
const SLACK: f64 = 1.001;

/// In units of the last guard digit. It is so small that next to a power of ten, both sides show that power.
const MOST_GUARD_ERROR: f64 = 8.0;

/// These are exact as floats.
pub(super) const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// For a size that a float holds with a fraction.
#[inline(always)]
fn nearest_whole(size: f64) -> i64 {
    (size + 0.5) as i64
}

#[derive(Clone, Copy)]
pub struct Estimate {
    value: f64,
    error: f64,
}

impl Estimate {
    pub const PI: Self = Self {
        value: std::f64::consts::PI,
        error: 2e-16,
    };

    /// `value` is the result of an operation that errs by `ulps`, and to which the operands' errors add `carried`.
    #[inline(always)]
    pub(super) fn new(value: f64, carried: f64, ulps: f64) -> Option<Self> {
        let error = (carried + ulps * f64::EPSILON * value.abs()) * SLACK;
        // Far from the ends of the range nothing underflows, not even the product of two errors.
        let is_useful = (1e-100..1e100).contains(&value.abs()) && error < ROUGHEST * value.abs();
        is_useful.then_some(Self { value, error })
    }

    #[inline(always)]
    pub fn integer(n: i64) -> Self {
        let value = n as f64;
        Self {
            value,
            error: if n.unsigned_abs() < 1 << 53 {
                0.0
            } else {
                f64::EPSILON * value.abs()
            },
        }
    }

    #[inline(always)]
    pub fn decimal(decimal: Scaled) -> Option<Self> {
        Self::integer(decimal.mantissa).shifted(decimal.exponent)
    }

    #[inline(always)]
    pub fn floating(decimal: Floating) -> Self {
        let value = decimal.to_f64();
        let error = floating::ERROR * SLACK * value.abs();
        Self { value, error }
    }

    /// Times a power of ten.
    #[inline(always)]
    fn shifted(mut self, mut exponent: i64) -> Option<Self> {
        while exponent != 0 {
            let step = exponent.clamp(-22, 22);
            let power = POWERS_OF_TEN[step.unsigned_abs() as usize];
            self = if step < 0 {
                Self::new(self.value / power, self.error / power, 0.5)?
            } else {
                Self::new(self.value * power, self.error * power, 0.5)?
            };
            exponent -= step;
        }
        Some(self)
    }

    fn relative_error(self) -> f64 {
        self.error / self.value.abs()
    }

    pub fn negated(self) -> Self {
        Self {
            value: -self.value,
            ..self
        }
    }

    pub fn abs(self) -> Self {
        Self {
            value: self.value.abs(),
            ..self
        }
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Option<Self> {
        Self::new(self.value + other.value, self.error + other.error, 0.5)
    }

    #[inline(always)]
    pub fn multiply(self, other: Self) -> Option<Self> {
        let carried = self.error * other.value.abs() + other.error * self.value.abs();
        Self::new(self.value * other.value, carried, 0.5)
    }

    #[inline(always)]
    pub fn divide(self, other: Self) -> Option<Self> {
        let value = self.value / other.value;
        Self::new(
            value,
            (self.error + other.error * value.abs()) / other.value.abs(),
            0.5,
        )
    }

    pub fn whole_power(self, exponent: i64) -> Option<Self> {
        if (2..=4).contains(&exponent) {
            return (1..exponent).try_fold(self, |power, _| power.multiply(self));
        }
        let (value, count) = (
            self.value.powf(exponent as f64),
            exponent.unsigned_abs() as f64,
        );
        Self::new(
            value,
            count * self.relative_error() * value.abs(),
            FUNCTION_ULPS,
        )
        .filter(|_| count < 1e9)
    }

    pub fn sqrt(self) -> Option<Self> {
        let value = self.value.sqrt();
        Self::new(value, self.error / (2.0 * value), 0.5)
    }

    pub fn exp(self) -> Option<Self> {
        let value = self.value.exp();
        Self::new(value, self.error * value, FUNCTION_ULPS)
    }

    pub fn ln(self) -> Option<Self> {
        Self::new(self.value.ln(), self.relative_error(), FUNCTION_ULPS)
    }

    /// For a function whose slope is nowhere steeper than 1.
    pub fn gentle(self, function: fn(f64) -> f64) -> Option<Self> {
        Self::new(function(self.value), self.error, FUNCTION_ULPS)
    }

    pub fn may_be_whole(self) -> bool {
        let size = self.value.abs();
        size >= 1e15 || (size - nearest_whole(size) as f64).abs() <= self.error
    }

    /// Rounded to so many digits and the guard digits, if the error leaves no doubt of the first.
    pub fn rounded(self, digits: u64) -> Option<Short> {
        let kept = usize::try_from(digits + GUARD_DIGITS)
            .ok()
            .filter(|&kept| kept < 16)?;
        // The place of the leading digit, or the one above it: 1233/4096 is near the logarithm of 2.
        let bits = (self.value.abs().to_bits() >> 52) as i64 - 1022;
        let mut exponent = ((bits * 1233) >> 12) + 1 - kept as i64;
        let mut scaled = self.abs().shifted(-exponent)?;
        if scaled.value < POWERS_OF_TEN[kept - 1] {
            exponent -= 1;
            scaled = self.abs().shifted(-exponent)?;
        }
        if !(POWERS_OF_TEN[kept - 1]..POWERS_OF_TEN[kept]).contains(&scaled.value) {
            return None;
        }
        let size = nearest_whole(scaled.value);
        let unit = POWERS_OF_TEN[GUARD_DIGITS as usize] as i64;
        let from_tie = (size % unit - unit / 2).abs() as f64;
        if scaled.error > MOST_GUARD_ERROR || from_tie <= scaled.error + 0.5 {
            return None;
        }
        let mantissa = if self.value < 0.0 { -size } else { size };
        Short::rounded(mantissa.into(), exponent, digits)
    }
}
