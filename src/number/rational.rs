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

    /// The numerator and the denominator, if sums of their products fit in a word.
    #[inline(always)]
    fn tiny(&self) -> Option<(i64, i64)> {
        let narrow = |n: &Integer| n.small().filter(|n| n.unsigned_abs() < 1 << 31);
        Some((narrow(&self.numer)?, narrow(&self.denom)?))
    }

    /// The denominator must be positive.
    #[inline(always)]
    fn of_words(numer: i64, denom: i64) -> Self {
        let common = num_integer::gcd(numer.unsigned_abs(), denom as u64) as i64;
        Self::reduced((numer / common).into(), (denom / common).into())
    }

    #[inline]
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
        if let (Some((a, c)), Some((b, d))) = (self.tiny(), other.tiny()) {
            return Rational::of_words(a * d + b * c, c * d);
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
        if let (Some((a, c)), Some((b, d))) = (self.tiny(), other.tiny()) {
            return Rational::of_words(a * b, c * d);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_products_are_those_of_the_schoolbook_on_both_sides_of_a_word() {
        crate::algebra::samples::for_seeds(500, |random| {
            let mut fraction = || {
                let bits = random.pick(&[3, 30, 31, 32, 70]);
                Rational::new(random.signed(bits), random.signed(bits).abs() + 1)
            };
            let (a, b) = (fraction(), fraction());
            let denom = &a.denom * &b.denom;
            assert_eq!(
                &a + &b,
                Rational::new(&a.numer * &b.denom + &b.numer * &a.denom, denom.clone())
            );
            assert_eq!(&a * &b, Rational::new(&a.numer * &b.numer, denom));
        });
    }
}
