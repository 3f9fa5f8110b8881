//! Upper bounds on sizes and errors, with a far wider range than a machine float.

use std::ops::{Add, Div, Mul};

use super::Integer;

/// Each operation is widened by this factor, which covers its own rounding and that of its operands.
const SLACK: f64 = 1.0 + 1.0 / (1u64 << 44) as f64;
const EXPONENT_LIMIT: i64 = 1 << 56;

/// `fraction * 2^exponent`, with the fraction in `[1, 2)`. The fields' order makes the derived order right.
#[derive(Clone, Copy, PartialEq, PartialOrd, Debug)]
pub struct Magnitude {
    exponent: i64,
    fraction: f64,
}

impl Magnitude {
    pub const ZERO: Self = Self {
        exponent: -EXPONENT_LIMIT * 4,
        fraction: 0.0,
    };
    pub const INFINITE: Self = Self {
        exponent: EXPONENT_LIMIT * 4,
        fraction: 1.0,
    };
    pub const ONE: Self = Self::power_of_two(0);

    pub const fn power_of_two(exponent: i64) -> Self {
        Self {
            exponent,
            fraction: 1.0,
        }
    }

    /// At least `value * 2^shift`, for a value that is zero or a normal float.
    pub fn new(value: f64, shift: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let bits = (value.abs() * SLACK).to_bits();
        let exponent = (bits >> 52) as i64 - 1023 + shift;
        if !value.is_finite() || exponent > EXPONENT_LIMIT {
            return Self::INFINITE;
        }
        let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52);
        Self {
            exponent: exponent.max(-EXPONENT_LIMIT),
            fraction,
        }
    }

    pub fn of(n: &Integer, shift: i64) -> Self {
        let (leading, own_shift) = n.leading();
        Self::new(leading, own_shift + shift)
    }

    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    pub fn is_infinite(self) -> bool {
        self.exponent > EXPONENT_LIMIT
    }

    /// The floor of the logarithm in base 2.
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    pub fn to_f64(self) -> f64 {
        self.fraction * 2f64.powi(self.exponent.clamp(-2000, 2000) as i32)
    }

    pub fn scaled(self, shift: i64) -> Self {
        self * Self::power_of_two(shift)
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub fn sqrt(self) -> Self {
        if self.is_infinite() {
            return self;
        }
        Self::new(
            (self.fraction * (1 + (self.exponent & 1)) as f64).sqrt(),
            self.exponent >> 1,
        )
    }

    /// A lower bound on the difference, or zero.
    pub fn reduced_by(self, other: Self) -> Self {
        if other >= self {
            return Self::ZERO;
        }
        let difference = self.fraction * (1.0 - 1e-9) - other.fraction_at(self.exponent);
        Self::new(difference.max(0.0), self.exponent)
    }

    fn fraction_at(self, larger_exponent: i64) -> f64 {
        let gap = (larger_exponent - self.exponent).min(200) as u64;
        self.fraction * f64::from_bits((1023 - gap) << 52)
    }
}

impl Add for Magnitude {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let (large, small) = if self >= other {
            (self, other)
        } else {
            (other, self)
        };
        Self::new(
            large.fraction + small.fraction_at(large.exponent),
            large.exponent,
        )
    }
}

impl Mul for Magnitude {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.is_infinite() || other.is_infinite() {
            return Self::INFINITE;
        }
        Self::new(
            self.fraction * other.fraction,
            self.exponent + other.exponent,
        )
    }
}

/// The divisor should be a lower bound.
impl Div for Magnitude {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        if self.is_infinite() || other.is_zero() {
            return Self::INFINITE;
        }
        Self::new(
            self.fraction / other.fraction,
            self.exponent - other.exponent,
        )
    }
}
