//! Complex balls, and their elementary functions on the principal branches.
//!
//! A real value has an imaginary part that is exactly zero, and real functions keep it so.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Ball, Integer, Magnitude};

#[derive(Clone, Debug)]
pub struct ComplexBall {
    pub re: Ball,
    pub im: Ball,
}

impl From<Ball> for ComplexBall {
    fn from(re: Ball) -> Self {
        Self {
            im: Ball::integer(0i64, re.bits()),
            re,
        }
    }
}

impl From<i64> for ComplexBall {
    fn from(n: i64) -> Self {
        Ball::from(n).into()
    }
}

impl ComplexBall {
    pub fn unknown(bits: u64) -> Self {
        Self {
            re: Ball::unknown(bits),
            im: Ball::unknown(bits),
        }
    }

    pub fn bits(&self) -> u64 {
        self.re.bits().max(self.im.bits())
    }

    pub fn is_real(&self) -> bool {
        self.im.is_zero()
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn is_finite(&self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    pub fn excludes_zero(&self) -> bool {
        !self.re.lower().is_zero() || !self.im.lower().is_zero()
    }

    pub fn upper(&self) -> Magnitude {
        self.re.upper() + self.im.upper()
    }

    /// A lower bound on the absolute value.
    pub fn lower(&self) -> Magnitude {
        let (re, im) = (self.re.lower(), self.im.lower());
        if re > im { re } else { im }
    }

    /// An upper bound on the distance from the midpoint.
    pub fn radius(&self) -> Magnitude {
        self.re.radius() + self.im.radius()
    }

    pub fn midpoint(&self) -> Self {
        self.map(Ball::midpoint)
    }

    pub fn with_bits(&self, bits: u64) -> Self {
        self.map(|part| part.with_bits(bits))
    }

    pub fn map(&self, change: impl Fn(&Ball) -> Ball) -> Self {
        Self {
            re: change(&self.re),
            im: change(&self.im),
        }
    }

    pub fn scaled(&self, shift: i64) -> Self {
        self.map(|part| part.scaled(shift))
    }

    pub fn conjugate(&self) -> Self {
        Self {
            re: self.re.clone(),
            im: -&self.im,
        }
    }

    pub fn times_i(&self) -> Self {
        Self {
            re: -&self.im,
            im: self.re.clone(),
        }
    }

    pub fn square(&self) -> Self {
        self * self
    }

    pub fn recip(&self) -> Self {
        Self::from(1) / self
    }

    fn norm(&self) -> Ball {
        self.re.square() + self.im.square()
    }

    pub fn abs(&self) -> Ball {
        if self.is_real() {
            self.re.abs()
        } else {
            self.norm().sqrt()
        }
    }

    pub fn arg(&self) -> Ball {
        self.im.atan2(&self.re)
    }

    pub fn sqrt(&self) -> Self {
        match (self.re.sign(), self.im.sign()) {
            (Some(0 | 1), Some(0)) => self.re.sqrt().into(),
            (Some(-1), Some(0)) => Self::from((-&self.re).sqrt()).times_i(),
            (Some(1), _) => {
                let re = (self.abs() + &self.re).scaled(-1).sqrt();
                Self {
                    im: (&self.im / &re).scaled(-1),
                    re,
                }
            }
            (_, Some(side @ (1 | -1))) => {
                let im = (self.abs() - &self.re).scaled(-1).sqrt() * side;
                Self {
                    re: (&self.im / &im).scaled(-1),
                    im,
                }
            }
            _ => self.map(|_| Ball::around_zero(self.upper().sqrt(), self.bits())),
        }
    }

    pub fn exp(&self) -> Self {
        let size = self.re.exp();
        if self.is_real() {
            return size.into();
        }
        let (sin, cos) = self.im.sin_cos();
        Self {
            re: &size * cos,
            im: size * sin,
        }
    }

    pub fn ln(&self) -> Self {
        Self {
            re: self.abs().ln(),
            im: self.arg(),
        }
    }

    pub fn powi(&self, exponent: &Integer) -> Self {
        let count = exponent.abs();
        let mut power = Self::from(Ball::integer(1i64, self.bits()));
        for bit in (0..count.bits()).rev() {
            power = if count.bit(bit) {
                power.square() * self
            } else {
                power.square()
            };
        }
        if exponent.is_negative() {
            power.recip()
        } else {
            power
        }
    }

    pub fn pow(&self, exponent: &Self) -> Self {
        if self.excludes_zero()
            || !exponent.is_real()
            || !exponent.re.is_positive()
            || !self.is_finite()
        {
            return (self.ln() * exponent).exp();
        }
        if self.is_zero() {
            return self.clone();
        }
        let bound = Ball::integer(1i64, self.bits()).scaled(self.upper().exponent() + 1);
        let radius = (bound.ln() * &exponent.re).exp().upper();
        self.map(|_| Ball::around_zero(radius, self.bits()))
    }

    pub fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.re.sin_cos();
        if self.is_real() {
            return (sin.into(), cos.into());
        }
        let (sinh, cosh) = self.im.sinh_cosh();
        (
            Self {
                re: &sin * &cosh,
                im: &cos * &sinh,
            },
            Self {
                re: cos * cosh,
                im: -(sin * sinh),
            },
        )
    }

    pub fn sinh_cosh(&self) -> (Self, Self) {
        let (sin, cos) = self.times_i().sin_cos();
        (-sin.times_i(), cos)
    }

    pub fn atan(&self) -> Self {
        if self.is_real() {
            self.re.atan().into()
        } else {
            -self.times_i().atanh().times_i()
        }
    }

    pub fn atanh(&self) -> Self {
        ((self + 1).ln() - (-self + 1).ln()).scaled(-1)
    }

    pub fn asin(&self) -> Self {
        let root = (-self + 1).sqrt() * (self + 1).sqrt();
        if self.is_real() && root.is_real() {
            return self.re.atan2(&root.re).into();
        }
        -(self.times_i() + root).ln().times_i()
    }

    pub fn acos(&self) -> Self {
        Self::from(Ball::pi(self.bits()).scaled(-1)) - self.asin()
    }

    pub fn asinh(&self) -> Self {
        if self.re.sign() == Some(-1) {
            -(-self).asinh()
        } else {
            (self + (self.square() + 1).sqrt()).ln()
        }
    }

    pub fn acosh(&self) -> Self {
        (self + (self + 1).sqrt() * (self - 1).sqrt()).ln()
    }
}

impl Add for &ComplexBall {
    type Output = ComplexBall;
    fn add(self, other: Self) -> ComplexBall {
        if self.is_real() && other.is_real() {
            return (&self.re + &other.re).into();
        }
        ComplexBall {
            re: &self.re + &other.re,
            im: &self.im + &other.im,
        }
    }
}

impl Sub for &ComplexBall {
    type Output = ComplexBall;
    fn sub(self, other: Self) -> ComplexBall {
        self + -other
    }
}

impl Mul for &ComplexBall {
    type Output = ComplexBall;
    fn mul(self, other: Self) -> ComplexBall {
        if self.is_real() && other.is_real() {
            return (&self.re * &other.re).into();
        }
        ComplexBall {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }
}

impl Div for &ComplexBall {
    type Output = ComplexBall;
    fn div(self, other: Self) -> ComplexBall {
        match (self.is_real(), other.is_real()) {
            (true, true) => (&self.re / &other.re).into(),
            (false, true) => self.map(|part| part / &other.re),
            _ => {
                let norm = other.norm();
                (self * other.conjugate()).map(|part| part / &norm)
            }
        }
    }
}

impl Neg for &ComplexBall {
    type Output = ComplexBall;
    fn neg(self) -> ComplexBall {
        self.map(|part| -part)
    }
}

owned_operators!(ComplexBall: Add add, Sub sub, Mul mul, Div div);
small_operators!(ComplexBall: Add add, Sub sub, Mul mul, Div div);
