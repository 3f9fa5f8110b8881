//! Fractions in lowest terms.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Integer;

/// The denominator is positive, and shares no factor with the numerator.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Rational {
    numer: Integer,
    denom: Integer,
}

impl Rational {
    pub const ZERO: Self = Self {
        numer: Integer::ZERO,
        denom: Integer::ONE,
    };
    pub const ONE: Self = Self {
        numer: Integer::ONE,
        denom: Integer::ONE,
    };

    /// The denominator must not be zero.
    pub fn new(numer: Integer, denom: Integer) -> Self {
        assert!(!denom.is_zero(), "a fraction with denominator 0");
        let common = numer.gcd(&denom) * denom.sign();
        if common.is_one() {
            Self { numer, denom }
        } else {
            Self {
                numer: numer / &common,
                denom: denom / &common,
            }
        }
    }

    pub fn of(numer: i64, denom: i64) -> Self {
        Self::new(numer.into(), denom.into())
    }

    /// For parts that are known to be in lowest terms.
    pub fn reduced(numer: Integer, denom: Integer) -> Self {
        Self { numer, denom }
    }

    pub fn numer(&self) -> &Integer {
        &self.numer
    }

    pub fn denom(&self) -> &Integer {
        &self.denom
    }

    pub fn is_integer(&self) -> bool {
        self.denom.is_one()
    }

    pub fn is_zero(&self) -> bool {
        self.numer.is_zero()
    }

    pub fn sign(&self) -> i64 {
        self.numer.sign()
    }

    pub fn abs(&self) -> Self {
        Self {
            numer: self.numer.abs(),
            denom: self.denom.clone(),
        }
    }

    pub fn floor(&self) -> Integer {
        self.numer.div_floor(&self.denom)
    }

    /// The value must not be zero.
    pub fn recip(&self) -> Self {
        assert!(!self.is_zero(), "the reciprocal of 0");
        Self {
            numer: &self.denom * self.sign(),
            denom: self.numer.abs(),
        }
    }

    /// A negative exponent needs a base that is not zero.
    pub fn pow(&self, exponent: i64) -> Self {
        let count = exponent.unsigned_abs();
        let power = Self {
            numer: self.numer.pow(count),
            denom: self.denom.pow(count),
        };
        if exponent < 0 { power.recip() } else { power }
    }

    pub fn bits(&self) -> u64 {
        self.numer.bits() + self.denom.bits()
    }
}

impl From<Integer> for Rational {
    fn from(numer: Integer) -> Self {
        Self {
            numer,
            denom: Integer::ONE,
        }
    }
}

impl From<i64> for Rational {
    fn from(n: i64) -> Self {
        Integer::from(n).into()
    }
}

/// Henrici's method, which takes gcds only of the smallest possible operands.
impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: Self) -> Rational {
        if self.is_integer() && other.is_integer() {
            return (&self.numer + &other.numer).into();
        }
        let common = self.denom.gcd(&other.denom);
        let own_part = &self.denom / &common;
        let numer = &self.numer * (&other.denom / &common) + &other.numer * &own_part;
        let cancelled = numer.gcd(&common);
        Rational {
            numer: numer / &cancelled,
            denom: own_part * (&other.denom / cancelled),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: Self) -> Rational {
        self + -other
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: Self) -> Rational {
        if self.is_integer() && other.is_integer() {
            return (&self.numer * &other.numer).into();
        }
        let (first, second) = (self.numer.gcd(&other.denom), other.numer.gcd(&self.denom));
        Rational {
            numer: (&self.numer / &first) * (&other.numer / &second),
            denom: (&self.denom / second) * (&other.denom / first),
        }
    }
}

impl Div for &Rational {
    type Output = Rational;
    fn div(self, other: Self) -> Rational {
        Mul::mul(self, other.recip())
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        Rational {
            numer: -&self.numer,
            denom: self.denom.clone(),
        }
    }
}

owned_operators!(Rational: Add add, Sub sub, Mul mul, Div div);
small_operators!(Rational: Add add, Sub sub, Mul mul, Div div);

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numer * &other.denom).cmp(&(&other.numer * &self.denom))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
