//! Integers of any size, inline while they fit in a machine word.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Rem, Shl, Shr, Sub};
use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use super::{euclid, heavy};
use crate::halt;

/// About 80 million digits.
const MAX_BITS: u64 = 1 << 28;
/// Up to this size, the quadratic greatest common divisor takes about a second.
const QUADRATIC_GCD_BITS: u64 = 2_000_000;
/// Computing an integer takes about eight times its size.
const WORKING_BYTES_PER_BIT: f64 = 1.0;

/// An integer that does not fit in an `i64`.
#[derive(PartialEq, Eq, Hash, Debug)]
pub struct Big(BigInt);

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Integer {
    Small(i64),
    Big(Rc<Big>),
}

use Integer::Small;

/// Refuses an integer before it is computed.
#[inline]
pub fn check_bits(bits: f64) {
    if bits > MAX_BITS as f64 {
        halt::too_large("an integer may have at most 80 million digits");
    }
    halt::memory::check_room((bits * WORKING_BYTES_PER_BIT) as usize);
}

impl Integer {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);

    fn narrow(n: BigInt) -> Self {
        halt::poll();
        n.to_i64().map_or_else(|| Self::Big(Rc::new(Big(n))), Small)
    }

    fn wide(&self) -> Cow<'_, BigInt> {
        match self {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Self::Big(n) => Cow::Borrowed(&n.0),
        }
    }

    /// Reads digits, with an optional minus sign. The radix is from 2 to 36.
    pub fn parse(text: &str, radix: u32) -> Option<Self> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return None;
        }
        check_bits(digits.len() as f64 * f64::from(radix).log2());
        i64::from_str_radix(text, radix)
            .ok()
            .map(Small)
            .or_else(|| heavy::from_text(text, radix).map(Self::narrow))
    }

    pub fn to_radix(&self, radix: u32) -> String {
        heavy::to_text(&self.wide(), radix)
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        match self {
            Small(n) => Some(*n),
            Self::Big(_) => None,
        }
    }

    /// The number with these words, the lowest first.
    pub fn from_words(words: &[u64]) -> Self {
        match words {
            [] => Self::ZERO,
            [low, rest @ ..] if rest.iter().all(|&word| word == 0) => Self::from(*low),
            _ => Self::narrow(heavy::from_words(Sign::Plus, words)),
        }
    }

    /// The words of the magnitude, the lowest first.
    #[inline]
    pub fn words(&self) -> impl DoubleEndedIterator<Item = u64> {
        let (small, big) = match self {
            Small(n) => (Some(n.unsigned_abs()), None),
            Self::Big(n) => (None, Some(n.0.iter_u64_digits())),
        };
        small.into_iter().chain(big.into_iter().flatten())
    }

    /// The nearest `i64`.
    pub fn saturated(&self) -> i64 {
        self.small().unwrap_or(if self.is_negative() {
            i64::MIN + 1
        } else {
            i64::MAX
        })
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Small(n) => *n as f64,
            Self::Big(n) => n.0.to_f64().unwrap_or(f64::NAN),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    #[inline]
    pub fn sign(&self) -> i64 {
        match self {
            Small(n) => n.signum(),
            Self::Big(n) if n.0.sign() == Sign::Minus => -1,
            Self::Big(_) => 1,
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign() < 0
    }

    #[inline]
    pub fn is_even(&self) -> bool {
        !self.bit(0)
    }

    pub fn bit(&self, index: u64) -> bool {
        match self {
            Small(n) => n >> index.min(63) & 1 == 1,
            Self::Big(n) => n.0.bit(index),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The length of the magnitude in binary.
    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Self::Big(n) => n.0.bits(),
        }
    }

    /// The magnitude is within one part in 2^52 of `leading * 2^shift`.
    pub fn leading(&self) -> (f64, i64) {
        match self {
            Small(n) => (n.unsigned_abs() as f64, 0),
            Self::Big(n) => {
                let mut words = n.0.iter_u64_digits().rev();
                let shift = 64 * (words.len() as i64 - 2);
                let top = u128::from(words.next().unwrap_or(0)) << 64
                    | u128::from(words.next().unwrap_or(0));
                (top as f64, shift)
            }
        }
    }

    pub fn log2(&self) -> f64 {
        let (leading, shift) = self.leading();
        leading.log2() + shift as f64
    }

    /// The length of the magnitude in decimal. Zero has none.
    pub fn digits(&self) -> u64 {
        if let Small(n) = self {
            return n
                .unsigned_abs()
                .checked_ilog10()
                .map_or(0, |log| u64::from(log) + 1);
        }
        let log = self.log2() * std::f64::consts::LOG10_2;
        let nearest = log.round() as u64;
        if (log - log.round()).abs() > 1e-6 {
            return log as u64 + 1;
        }
        nearest + u64::from(self.abs() >= Self::power_of_ten(nearest))
    }

    pub fn trailing_zeros(&self) -> u64 {
        match self {
            Small(0) => 0,
            Small(n) => u64::from(n.trailing_zeros()),
            Self::Big(n) => n.0.trailing_zeros().unwrap_or(0),
        }
    }

    /// Rounds toward zero. The divisor must not be zero.
    #[inline]
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        if let (Small(a), Small(b)) = (self, divisor)
            && let Some(quotient) = a.checked_div(*b)
        {
            return (Small(quotient), Small(a % b));
        }
        let (quotient, remainder) = heavy::div_rem(&self.wide(), &divisor.wide());
        (Self::narrow(quotient), Self::narrow(remainder))
    }

    pub fn div_floor(&self, divisor: &Self) -> Self {
        let (quotient, remainder) = self.div_rem(divisor);
        if remainder.sign() * divisor.sign() < 0 {
            quotient - 1
        } else {
            quotient
        }
    }

    /// The remainder that has the divisor's sign.
    pub fn modulo(&self, divisor: &Self) -> Self {
        let remainder = self % divisor;
        if remainder.sign() * divisor.sign() < 0 {
            remainder + divisor
        } else {
            remainder
        }
    }

    /// The quotient, if there is no remainder.
    pub fn div_exact(&self, divisor: &Self) -> Option<Self> {
        let (quotient, remainder) = self.div_rem(divisor);
        remainder.is_zero().then_some(quotient)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        match (self, other) {
            (Small(1), _) | (_, Small(1)) => Self::ONE,
            (Small(a), Small(b)) => {
                Self::from(num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()))
            }
            (Small(0), n) | (n, Small(0)) => n.abs(),
            (small @ Small(_), big) | (big, small @ Small(_)) => small.gcd(&(big % small)),
            _ if self.bits().min(other.bits()) > QUADRATIC_GCD_BITS => {
                let (a, b) = euclid::shortened(self, other, QUADRATIC_GCD_BITS);
                a.gcd(&b)
            }
            (Self::Big(a), Self::Big(b)) => Self::narrow(heavy::gcd(&a.0, &b.0)),
        }
    }

    /// `[g, s, t]` with `s*self + t*other = g`, the greatest common divisor.
    pub fn extended_gcd(&self, other: &Self) -> [Self; 3] {
        match (self, other) {
            (_, Small(0)) => [self.abs(), Small(self.sign()), Self::ZERO],
            (Small(0), _) => [other.abs(), Self::ZERO, Small(other.sign())],
            _ => heavy::extended_gcd(&self.wide(), &other.wide()).map(Self::narrow),
        }
    }

    /// The least residue whose product with this is 1, for a positive modulus.
    pub fn inverse_modulo(&self, modulus: &Self) -> Option<Self> {
        let [gcd, inverse, _] = self.modulo(modulus).extended_gcd(modulus);
        gcd.is_one().then(|| inverse.modulo(modulus))
    }

    /// The residue of least size, for a positive modulus.
    pub fn centred(&self, modulus: &Self) -> Self {
        let residue = self.modulo(modulus);
        if residue.bits() + 1 >= modulus.bits() && &residue << 1 > *modulus {
            residue - modulus
        } else {
            residue
        }
    }

    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_one() {
            self.abs()
        } else {
            (self / self.gcd(other) * other).abs()
        }
    }

    pub fn pow(&self, exponent: u64) -> Self {
        match self {
            _ if exponent == 0 => return Self::ONE,
            Small(-1..=1) => {
                return if exponent % 2 == 1 {
                    self.clone()
                } else {
                    self.abs()
                };
            }
            Small(n) if exponent < 64 => {
                if let Some(power) = n.checked_pow(exponent as u32) {
                    return Small(power);
                }
            }
            _ => {}
        }
        check_bits(self.log2() * exponent as f64);
        let twos = self.trailing_zeros();
        let odd = self >> twos;
        let mut power = odd.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power = power * &odd;
            }
        }
        &power << (twos * exponent)
    }

    pub fn power_of_ten(exponent: u64) -> Self {
        Small(10).pow(exponent)
    }

    /// The floor of a root of the magnitude. The degree is at least 1.
    pub fn root(&self, degree: u64) -> Self {
        match self {
            _ if degree >= self.bits() => Small(self.sign().abs()),
            Small(n) => Self::from(num_integer::nth_root(n.unsigned_abs(), degree as u32)),
            Self::Big(_) if degree == 1 => self.abs(),
            Self::Big(_) if degree == 2 => Self::narrow(heavy::sqrt(&self.abs().wide())),
            Self::Big(_) => self.abs().root_by_newton(degree),
        }
    }

    /// It starts just above the root, which the leading bits give, and so needs few steps.
    fn root_by_newton(&self, degree: u64) -> Self {
        let mut root = match self.bits() / degree {
            ..40 => Small((self.log2() / degree as f64).exp2().round() as i64 + 1),
            bits => &((self >> (bits / 2 * degree)).root(degree) + 1) << (bits / 2),
        };
        loop {
            let next = (&root * (degree as i64 - 1) + self / root.pow(degree - 1)) / degree as i64;
            if next >= root {
                return root;
            }
            root = next;
        }
    }

    /// The root of the magnitude, if it is an integer.
    pub fn exact_root(&self, degree: u64) -> Option<Self> {
        Some(self.root(degree)).filter(|root| root.pow(degree) == self.abs())
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(n: i64) -> Self {
        Small(n)
    }
}

macro_rules! from_wider {
    ($($type:ty),*) => {$(
        impl From<$type> for Integer {
            #[inline]
            fn from(n: $type) -> Self {
                i64::try_from(n).map_or_else(|_| Self::narrow(BigInt::from(n)), Small)
            }
        }
    )*};
}
from_wider!(u64, usize, i128);

macro_rules! operator {
    ($operator:ident $method:ident, $small:expr, $wide:expr $(, neutral $neutral:literal)?) => {
        impl $operator for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Self) -> Integer {
                #[inline(never)]
                fn wide(a: &Integer, b: &Integer) -> Integer {
                    $(if *b == Small($neutral) {
                        return a.clone();
                    })?
                    let operation: fn(&BigInt, &BigInt) -> BigInt = $wide;
                    Integer::narrow(operation(&a.wide(), &b.wide()))
                }
                match (self, other) {
                    (Small(a), Small(b)) => $small(*a, *b).map_or_else(|| wide(self, other), Small),
                    _ => wide(self, other),
                }
            }
        }
    };
}

operator!(Add add, i64::checked_add, |a, b| a + b, neutral 0);
operator!(Sub sub, i64::checked_sub, |a, b| a - b, neutral 0);
operator!(Mul mul, i64::checked_mul, |a, b| {
    check_bits((a.bits() + b.bits()) as f64);
    heavy::multiply(a, b)
}, neutral 1);
operator!(Div div, i64::checked_div, |a, b| heavy::div_rem(a, b).0, neutral 1);
operator!(Rem rem, i64::checked_rem, |a, b| if b.bits() <= 64 { a % b } else { heavy::div_rem(a, b).1 });
operator!(BitAnd bitand, |a, b| Some(a & b), |a, b| a & b);
operator!(BitOr bitor, |a, b| Some(a | b), |a, b| a | b);
operator!(BitXor bitxor, |a, b| Some(a ^ b), |a, b| a ^ b);
owned_operators!(Integer: Add add, Sub sub, Mul mul, Div div, Rem rem);
small_operators!(Integer: Add add, Sub sub, Mul mul, Div div, Rem rem);

impl Neg for &Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Shl<u64> for &Integer {
    type Output = Integer;
    fn shl(self, count: u64) -> Integer {
        match self {
            Small(0) => Integer::ZERO,
            _ if count == 0 => self.clone(),
            Small(n) if count < 64 => Integer::from(i128::from(*n) << count),
            _ => {
                check_bits(self.bits() as f64 + count as f64);
                Integer::narrow(&*self.wide() << count)
            }
        }
    }
}

/// Rounds down.
impl Shr<u64> for &Integer {
    type Output = Integer;
    fn shr(self, count: u64) -> Integer {
        match self {
            Small(n) => Small(n >> count.min(63)),
            Integer::Big(_) if count == 0 => self.clone(),
            Integer::Big(n) => Integer::narrow(&n.0 >> count.min(MAX_BITS * 2)),
        }
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Self::Big(a), Self::Big(b)) => a.0.cmp(&b.0),
            (Self::Big(_), Small(_)) => self.sign().cmp(&0),
            (Small(_), Self::Big(_)) => 0.cmp(&other.sign()),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Small(n) => n.fmt(out),
            Self::Big(_) => out.write_str(&self.to_radix(10)),
        }
    }
}

#[test]
fn roots_step_at_exact_powers() {
    for degree in [1, 2, 3, 7, 64, 1001] {
        for root in [2, 3, 1000, (1 << 39) - 1, 1 << 40, i64::MAX]
            .map(Small)
            .into_iter()
            .chain([Small(7).pow(90)])
        {
            let power = root.pow(degree);
            assert_eq!(
                (power.root(degree), (&power - 1).root(degree)),
                (root.clone(), &root - 1)
            );
        }
    }
}
