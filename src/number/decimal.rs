//! Decimal floating point. Each operation rounds once, half away from zero, to the digits asked for.

use std::cmp::Ordering;
use std::fmt;

use super::{Integer, Rational, Scaled};
use crate::halt;

const MAX_EXPONENT: i64 = 1_000_000_000_000_000;

/// `mantissa * 10^exponent`. The mantissa has no trailing zero, so equal values have equal parts.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Decimal {
    mantissa: Integer,
    exponent: i64,
}

pub(super) fn exponent_out_of_range() -> ! {
    halt::too_large("a decimal must lie between 1e-1000000000000000 and 1e1000000000000000 in size")
}

impl Decimal {
    pub fn new(mut mantissa: Integer, mut exponent: i64) -> Self {
        if mantissa.is_zero() {
            return Self {
                mantissa,
                exponent: 0,
            };
        }
        let mut step = 1;
        if let Some(mut small) = mantissa.small() {
            while small % 10 == 0 {
                (small, exponent) = (small / 10, exponent.saturating_add(1));
            }
            (mantissa, step) = (small.into(), 0);
        }
        // Each trailing zero needs a factor 2. Doubling the step keeps a long run of zeros cheap.
        while step > 0 && mantissa.is_even() {
            step = step.min(mantissa.trailing_zeros());
            match mantissa.div_exact(&Integer::power_of_ten(step)) {
                Some(shorter) => {
                    (mantissa, exponent, step) =
                        (shorter, exponent.saturating_add(step as i64), step * 2)
                }
                None => step /= 2,
            }
        }
        if exponent.saturating_abs() > MAX_EXPONENT {
            exponent_out_of_range();
        }
        Self { mantissa, exponent }
    }

    /// Reads `-12.5e3` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        if fraction.starts_with('-') {
            return None;
        }
        let exponent =
            Integer::parse(exponent.strip_prefix('+').unwrap_or(exponent), 10)?.saturated();
        let mantissa = Integer::parse(&format!("{whole}{fraction}"), 10)?;
        Some(Self::new(
            mantissa,
            exponent.saturating_sub(fraction.len() as i64),
        ))
    }

    /// The shortest decimal that reads back as the same float.
    pub fn from_f64(value: f64) -> Option<Self> {
        value
            .is_finite()
            .then(|| Self::parse(&format!("{value:e}")))
            .flatten()
    }

    /// Within a few units of the float's last place.
    pub fn to_f64(&self) -> f64 {
        match (self.mantissa.small(), self.exponent) {
            (Some(mantissa), -22..=0) => mantissa as f64 / 10f64.powi(-self.exponent as i32),
            _ => super::Ball::decimal(self, 64).to_f64(),
        }
    }

    #[inline]
    pub fn mantissa(&self) -> &Integer {
        &self.mantissa
    }

    #[inline]
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    pub fn sign(&self) -> i64 {
        self.mantissa.sign()
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    /// How many digits stand before the point; negative for zeros after it.
    pub fn point(&self) -> i64 {
        self.mantissa.digits() as i64 + self.exponent
    }

    pub fn to_rational(&self) -> Rational {
        let scale = Integer::power_of_ten(self.exponent.unsigned_abs());
        if self.exponent >= 0 {
            (&self.mantissa * scale).into()
        } else {
            Rational::new(self.mantissa.clone(), scale)
        }
    }

    pub fn floor(&self) -> Integer {
        if let Some(floor) = Scaled::of(self).and_then(Scaled::floor) {
            floor.into()
        } else if self.point() <= 0 {
            Integer::from(self.sign().min(0))
        } else {
            self.to_rational().floor()
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            mantissa: -&self.mantissa,
            exponent: self.exponent,
        }
    }

    pub fn rounded(&self, digits: u64) -> Self {
        Self::round(self.mantissa.clone(), self.exponent, digits)
    }

    pub(super) fn round(mantissa: Integer, exponent: i64, digits: u64) -> Self {
        let surplus = mantissa.digits().saturating_sub(digits);
        if surplus == 0 {
            return Self::new(mantissa, exponent);
        }
        let half = Integer::power_of_ten(surplus - 1) * 5;
        Self::new(
            (&mantissa + &half * mantissa.sign()) / (half * 2),
            exponent + surplus as i64,
        )
    }

    pub fn add(&self, other: &Self, digits: u64) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.rounded(digits);
        }
        let (large, small) = if self.point() >= other.point() {
            (self, other)
        } else {
            (other, self)
        };
        // Far below the last digit only the sign counts, so 1e999999999+1 needs no huge integer.
        let negligible = large.exponent.min(large.point() - digits as i64) - 3;
        let stand_in = Self {
            mantissa: small.sign().into(),
            exponent: negligible,
        };
        let small = if small.point() < negligible {
            &stand_in
        } else {
            small
        };
        let exponent = large.exponent.min(small.exponent);
        Self::round(
            large.mantissa_at(exponent) + small.mantissa_at(exponent),
            exponent,
            digits,
        )
    }

    fn mantissa_at(&self, exponent: i64) -> Integer {
        &self.mantissa * Integer::power_of_ten((self.exponent - exponent) as u64)
    }

    /// The product with no rounding.
    pub fn times(&self, other: &Self) -> Self {
        Self::new(
            &self.mantissa * &other.mantissa,
            self.exponent + other.exponent,
        )
    }

    pub fn multiply(&self, other: &Self, digits: u64) -> Self {
        Self::round(
            &self.mantissa * &other.mantissa,
            self.exponent + other.exponent,
            digits,
        )
    }

    /// The divisor must not be zero.
    pub fn divide(&self, divisor: &Self, digits: u64) -> Self {
        // One digit more than is kept decides the rounding.
        let shift = (digits + 1 + divisor.mantissa.digits()).saturating_sub(self.mantissa.digits());
        let quotient = &self.mantissa * Integer::power_of_ten(shift) / &divisor.mantissa;
        Self::round(
            quotient,
            self.exponent - divisor.exponent - shift as i64,
            digits,
        )
    }
}

impl From<Integer> for Decimal {
    fn from(n: Integer) -> Self {
        Self::new(n, 0)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = |decimal: &Self| (decimal.sign(), decimal.point() * decimal.sign());
        size(self).cmp(&size(other)).then_with(|| {
            let exponent = self.exponent.min(other.exponent);
            self.mantissa_at(exponent).cmp(&other.mantissa_at(exponent))
        })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Yacas's layout: `0.25`, `3.`, and `0.3e11` for what is very large or very small.
impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.sign() < 0 { "-" } else { "" };
        let digits = self.mantissa.abs().to_string();
        let (length, point) = (digits.len() as i64, self.point());
        let zeros = |count: i64| "0".repeat(count as usize);
        if self.is_zero() {
            out.write_str("0.")
        } else if point < -8 || point > length.max(10) {
            write!(out, "{sign}0.{digits}e{point}")
        } else if point <= 0 {
            write!(out, "{sign}0.{}{digits}", zeros(-point))
        } else if point >= length {
            write!(out, "{sign}{digits}{}.", zeros(point - length))
        } else {
            let (whole, fraction) = digits.split_at(point as usize);
            write!(out, "{sign}{whole}.{fraction}")
        }
    }
}
