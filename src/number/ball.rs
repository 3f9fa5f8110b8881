//! Ball arithmetic: a binary midpoint with a radius that is sure to reach the true value.
//!
//! The method is that of Johansson's Arb. A result with an infinite radius means "nothing is known".

use std::f64::consts::{LOG2_10, LOG10_2};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::decimal::exponent_out_of_range;
use super::{Decimal, Integer, Magnitude, Rational};

const MAX_EXPONENT: i64 = 1 << 52;

/// The midpoint is `mantissa * 2^exponent`. An operation rounds to the larger precision of its operands.
#[derive(Clone, Debug)]
pub struct Ball {
    mantissa: Integer,
    exponent: i64,
    radius: Magnitude,
    bits: u64,
}

impl Ball {
    /// The precision up to which functions are computed in machine floats.
    pub const MACHINE_BITS: u64 = 53;

    pub fn bits_for(digits: u64) -> u64 {
        (digits as f64 * LOG2_10).ceil() as u64
    }

    fn round(mut mantissa: Integer, mut exponent: i64, mut radius: Magnitude, bits: u64) -> Self {
        let surplus = mantissa.bits().saturating_sub(bits);
        if surplus > 0 {
            exponent += surplus as i64;
            if mantissa.trailing_zeros() < surplus {
                radius = radius + Magnitude::power_of_two(exponent);
            }
            mantissa = &mantissa >> surplus;
        }
        if mantissa.is_zero() || radius.is_infinite() {
            (mantissa, exponent) = (Integer::ZERO, 0);
        } else if exponent.abs() > MAX_EXPONENT {
            exponent_out_of_range();
        }
        Self {
            mantissa,
            exponent,
            radius,
            bits,
        }
    }

    pub fn integer(n: impl Into<Integer>, bits: u64) -> Self {
        Self::round(n.into(), 0, Magnitude::ZERO, bits)
    }

    pub fn rational(value: &Rational, bits: u64) -> Self {
        let numer = Self::integer(value.numer().clone(), bits);
        if value.is_integer() {
            numer
        } else {
            numer / Self::integer(value.denom().clone(), bits)
        }
    }

    pub fn decimal(value: &Decimal, bits: u64) -> Self {
        Self::integer(value.mantissa().clone(), bits).times_power_of_ten(value.exponent())
    }

    /// The exact value of a float.
    pub fn float(value: f64, bits: u64) -> Self {
        if !value.is_finite() {
            return Self::unknown(bits);
        }
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(value);
        Self::round(
            Integer::from(mantissa as i64 * i64::from(sign)),
            exponent.into(),
            Magnitude::ZERO,
            bits,
        )
    }

    pub fn around_zero(radius: Magnitude, bits: u64) -> Self {
        Self {
            mantissa: Integer::ZERO,
            exponent: 0,
            radius,
            bits,
        }
    }

    pub fn unknown(bits: u64) -> Self {
        Self::around_zero(Magnitude::INFINITE, bits)
    }

    pub fn bits(&self) -> u64 {
        self.bits
    }

    pub fn radius(&self) -> Magnitude {
        self.radius
    }

    pub fn with_bits(&self, bits: u64) -> Self {
        Self::round(self.mantissa.clone(), self.exponent, self.radius, bits)
    }

    pub fn widened(self, error: Magnitude) -> Self {
        Self::round(self.mantissa, self.exponent, self.radius + error, self.bits)
    }

    pub fn midpoint(&self) -> Self {
        Self {
            radius: Magnitude::ZERO,
            ..self.clone()
        }
    }

    /// Multiplies by a power of two.
    pub fn scaled(&self, shift: i64) -> Self {
        Self::round(
            self.mantissa.clone(),
            self.exponent + shift,
            self.radius.scaled(shift),
            self.bits,
        )
    }

    fn size(&self) -> Magnitude {
        Magnitude::of(&self.mantissa, self.exponent)
    }

    /// An upper bound on the absolute value.
    pub fn upper(&self) -> Magnitude {
        self.size() + self.radius
    }

    /// A lower bound on the absolute value.
    pub fn lower(&self) -> Magnitude {
        self.size().reduced_by(self.radius)
    }

    pub fn is_finite(&self) -> bool {
        !self.radius.is_infinite()
    }

    /// Exactly zero, not just near it.
    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero() && self.radius.is_zero()
    }

    /// The sign, if all of the ball has the same.
    pub fn sign(&self) -> Option<i64> {
        (self.radius.is_zero() || !self.lower().is_zero()).then(|| self.mantissa.sign())
    }

    pub fn is_positive(&self) -> bool {
        self.sign() == Some(1)
    }

    pub fn abs(&self) -> Self {
        Self {
            mantissa: self.mantissa.abs(),
            ..self.clone()
        }
    }

    /// Whether the radius is below the midpoint's size by this many bits.
    pub fn is_accurate(&self, bits: u64) -> bool {
        self.radius.is_zero() || self.radius.exponent() + (bits as i64) < self.size().exponent()
    }

    pub fn to_f64(&self) -> f64 {
        if !self.is_finite() {
            return f64::NAN;
        }
        let (leading, shift) = self.mantissa.leading();
        let shift = (shift + self.exponent).clamp(-2000, 2000) as i32;
        self.mantissa.sign() as f64 * leading * 2f64.powi(shift / 2) * 2f64.powi(shift - shift / 2)
    }

    pub fn floor_of_midpoint(&self) -> Integer {
        let shift = self.exponent.unsigned_abs();
        if self.exponent >= 0 {
            &self.mantissa << shift
        } else {
            &self.mantissa >> shift
        }
    }

    pub fn midpoint_as_rational(&self) -> Rational {
        Rational::from(self.mantissa.clone()) * Rational::from(2).pow(self.exponent)
    }

    /// A ball that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        let reach = (other - self.midpoint()).upper();
        self.clone().widened(reach)
    }

    pub fn nearest_integer(&self) -> Integer {
        (&self.scaled(1).floor_of_midpoint() + 1).div_floor(&Integer::from(2i64))
    }

    /// The floor, if all of the ball has the same.
    pub fn floor(&self) -> Option<Integer> {
        if self.radius >= Magnitude::ONE {
            return None;
        }
        let nearest = self.nearest_integer();
        let side = (self - Self::integer(nearest.clone(), self.bits + 2)).sign()?;
        Some(nearest + side.min(0))
    }

    fn times_power_of_ten(&self, exponent: i64) -> Self {
        let count = exponent.unsigned_abs();
        let scale = match count {
            0 => return self.clone(),
            _ if count < self.bits => Self::integer(Integer::power_of_ten(count), self.bits),
            _ => Self::integer(10i64, self.bits + 64)
                .pow(count)
                .with_bits(self.bits),
        };
        if exponent > 0 {
            self * scale
        } else {
            self / scale
        }
    }

    /// The midpoint rounded to decimal digits, and whether all of the ball rounds to the same.
    pub fn to_decimal(&self, digits: u64) -> (Decimal, bool) {
        if self.mantissa.is_zero() {
            return (Integer::ZERO.into(), self.radius.is_zero());
        }
        // Two or three spare digits, whichever way the estimate of the logarithm errs.
        let shift = digits as i64 + 2 - (self.size().exponent() as f64 * LOG10_2).floor() as i64;
        let scaled = self
            .abs()
            .with_bits(self.bits.max(Self::bits_for(digits + 5)))
            .times_power_of_ten(shift);
        let (whole, slack) = (
            scaled.floor_of_midpoint(),
            scaled.radius.to_f64().min(1e15).ceil() as i64,
        );
        let rounded = |n: Integer| Decimal::round(n * self.mantissa.sign(), -shift, digits);
        let (low, high) = match scaled.floor() {
            Some(_) => (rounded(whole), None),
            None => (rounded(&whole - slack), Some(rounded(whole + slack))),
        };
        match high {
            // What cannot be told from a tie is rounded as one.
            Some(high) if high != low => (high, false),
            _ => (low, true),
        }
    }

    pub fn square(&self) -> Self {
        self * self
    }

    pub fn pow(&self, exponent: u64) -> Self {
        let Some(top) = exponent.checked_ilog2() else {
            return Self::integer(1i64, self.bits);
        };
        (0..top)
            .rev()
            .fold(self.clone(), |power, bit| match exponent >> bit & 1 {
                1 => power.square() * self,
                _ => power.square(),
            })
    }

    pub fn recip(&self) -> Self {
        Self::integer(1i64, self.bits) / self
    }

    /// The root of the part of the ball that is not negative.
    pub fn sqrt(&self) -> Self {
        if !self.is_positive() {
            return Self::around_zero(self.upper().sqrt(), self.bits);
        }
        let mut shift = (2 * self.bits + 2).saturating_sub(self.mantissa.bits());
        shift += (self.exponent - shift as i64).rem_euclid(2) as u64;
        let (square, exponent) = (&self.mantissa << shift, (self.exponent - shift as i64) / 2);
        let root = square.root(2);
        let is_exact = self.radius.is_zero()
            && root.trailing_zeros() * 2 == square.trailing_zeros()
            && &root * &root == square;
        let cut = if is_exact {
            Magnitude::ZERO
        } else {
            Magnitude::power_of_two(exponent)
        };
        Self::round(
            root,
            exponent,
            cut + self.radius / self.lower().sqrt(),
            self.bits,
        )
    }
}

/// An exact small constant, which takes its precision from the other operand.
impl From<i64> for Ball {
    fn from(n: i64) -> Self {
        Self {
            mantissa: n.into(),
            exponent: 0,
            radius: Magnitude::ZERO,
            bits: Self::MACHINE_BITS,
        }
    }
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: Self) -> Ball {
        let bits = self.bits.max(other.bits);
        let (large, small) = if self.size() >= other.size() {
            (self, other)
        } else {
            (other, self)
        };
        if small.mantissa.is_zero()
            || small.size().exponent() < large.size().exponent() - bits as i64 - 2
        {
            return Ball::round(
                large.mantissa.clone(),
                large.exponent,
                large.radius + small.upper(),
                bits,
            );
        }
        let exponent = large.exponent.min(small.exponent);
        let aligned = |ball: &Ball| &ball.mantissa << (ball.exponent - exponent) as u64;
        Ball::round(
            aligned(large) + aligned(small),
            exponent,
            self.radius + other.radius,
            bits,
        )
    }
}

impl Sub for &Ball {
    type Output = Ball;
    fn sub(self, other: Self) -> Ball {
        self + -other
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: Self) -> Ball {
        let radius = self.size() * other.radius + other.upper() * self.radius;
        Ball::round(
            &self.mantissa * &other.mantissa,
            self.exponent + other.exponent,
            radius,
            self.bits.max(other.bits),
        )
    }
}

impl Div for &Ball {
    type Output = Ball;
    fn div(self, other: Self) -> Ball {
        let (bits, least) = (self.bits.max(other.bits), other.lower());
        if least.is_zero() {
            return Ball::unknown(bits);
        }
        let shift = (bits + 1 + other.mantissa.bits()).saturating_sub(self.mantissa.bits());
        let (quotient, remainder) = (&self.mantissa << shift).div_rem(&other.mantissa);
        let exponent = self.exponent - other.exponent - shift as i64;
        let cut = if remainder.is_zero() {
            Magnitude::ZERO
        } else {
            Magnitude::power_of_two(exponent)
        };
        let spread =
            (self.radius + (Magnitude::of(&quotient, exponent) + cut) * other.radius) / least;
        Ball::round(quotient, exponent, cut + spread, bits)
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        Ball {
            mantissa: -&self.mantissa,
            ..self.clone()
        }
    }
}

owned_operators!(Ball: Add add, Sub sub, Mul mul, Div div);
small_operators!(Ball: Add add, Sub sub, Mul mul, Div div);
