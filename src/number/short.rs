//! Decimals of up to 16 digits in one word, and their arithmetic in machine integers.
//!
//! Each result is the one that [`Guarded::computed`] gives with the operations of [`Decimal`].

use std::cmp::Ordering;
use std::hint::cold_path;

use super::{Decimal, GUARD_DIGITS, Guarded};

const MOST_DIGITS: u32 = 16;
const GUARD: u32 = GUARD_DIGITS as u32;
const GUARD_UNIT: u64 = 10u64.pow(GUARD);
const EXPONENT_BITS: u32 = 8;

const POWERS_OF_TEN: &[u64; 20] = &{
    let (mut powers, mut exponent) = ([1; 20], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// For each power of ten but 1, a factor and a shift that divide a number below 2^63 by it (Granlund and Montgomery).
const RECIPROCALS: &[(u64, u32); 19] = &{
    let (mut reciprocals, mut exponent) = ([(0, 0); 19], 1);
    while exponent < reciprocals.len() {
        let power = POWERS_OF_TEN[exponent] as u128;
        let shift = power.ilog2();
        reciprocals[exponent] = ((1u128 << (64 + shift)).div_ceil(power) as u64, shift);
        exponent += 1;
    }
    reciprocals
};

#[inline(always)]
fn ten_to(exponent: u32) -> u64 {
    POWERS_OF_TEN[exponent as usize]
}

/// Without its last so many digits.
#[inline(always)]
fn shifted_down(size: u64, digits: u32) -> u64 {
    let (factor, shift) = RECIPROCALS[digits as usize];
    ((u128::from(size) * u128::from(factor)) >> 64) as u64 >> shift
}

/// The digits of a number of so many bits, or one fewer: 1233/4096 is just below the logarithm of 2.
#[inline(always)]
fn least_digits(bits: u32) -> u32 {
    (bits * 1233) >> 12
}

/// Zero has one.
#[inline(always)]
fn digits_of(size: u64) -> u32 {
    let least = least_digits((size | 1).ilog2() + 1);
    least + u32::from(size | 1 >= ten_to(least))
}

/// From the top: the mantissa, the exponent, and a bit that is set if the mantissa ends in guard digits.
#[derive(Clone, Copy)]
pub struct Short(i64);

/// An operand: `mantissa * 10^exponent`, with up to 18 digits and perhaps trailing zeros.
#[derive(Clone, Copy, Debug)]
pub struct Scaled {
    pub(super) mantissa: i64,
    pub(super) exponent: i64,
}

impl Short {
    #[inline(always)]
    fn pack(mantissa: i64, exponent: i64, has_guard: bool) -> Option<Self> {
        let exponent = i64::from(i8::try_from(exponent).ok()? as u8);
        Some(Self(
            (mantissa << EXPONENT_BITS | exponent) << 1 | i64::from(has_guard),
        ))
    }

    #[inline(always)]
    fn has_guard(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    fn whole(self) -> Scaled {
        Scaled {
            mantissa: self.0 >> (EXPONENT_BITS + 1),
            exponent: i64::from((self.0 >> 1) as i8),
        }
    }

    pub fn of(value: &Decimal) -> Option<Self> {
        let Scaled { mantissa, exponent } = Scaled::of(value)?;
        if mantissa.unsigned_abs() >= ten_to(MOST_DIGITS) {
            return None;
        }
        Self::pack(mantissa, exponent, false)
    }

    pub fn of_guarded(value: &Guarded) -> Option<Self> {
        let Scaled { mantissa, exponent } = Scaled::of(&value.value)?;
        Self::rounded(mantissa, exponent, value.digits)
    }

    /// The value with its guard digits, if it has any.
    pub fn guarded(self) -> Option<Guarded> {
        let digits = digits_of(self.whole().mantissa.unsigned_abs());
        self.has_guard().then(|| Guarded {
            value: self.whole().into(),
            digits: (digits - GUARD).into(),
        })
    }

    #[inline(always)]
    pub fn shown(self) -> Scaled {
        let Scaled { mantissa, exponent } = self.whole();
        if !self.has_guard() {
            return self.whole();
        }
        let unit = GUARD_UNIT as i64;
        Scaled {
            mantissa: (mantissa + mantissa.signum() * (unit / 2)) / unit,
            exponent: exponent + i64::from(GUARD),
        }
    }

    /// What arithmetic at so many digits takes: guard digits count unless they come from a lower precision.
    #[inline(always)]
    pub fn operand(self, digits: u64) -> Scaled {
        let least = ten_to(digits.min(MOST_DIGITS.into()) as u32 + GUARD - 1);
        if self.has_guard() & (self.whole().mantissa.unsigned_abs() < least) {
            cold_path();
            return self.shown();
        }
        self.whole()
    }

    #[inline(always)]
    pub fn sign(self) -> i64 {
        self.whole().mantissa.signum()
    }

    pub fn negated(self) -> Self {
        let low_bits = self.0 & ((1 << (EXPONENT_BITS + 1)) - 1);
        Self(-self.whole().mantissa << (EXPONENT_BITS + 1) | low_bits)
    }

    /// Rounds to so many digits and the guard digits. `None` if that does not fit.
    #[inline(always)]
    pub(super) fn rounded(mantissa: i64, exponent: i64, digits: u64) -> Option<Self> {
        let size = mantissa.unsigned_abs();
        if digits > u64::from(MOST_DIGITS - GUARD) || size >= 1 << 63 {
            return None;
        }
        let (length, kept) = (digits_of(size), digits as u32 + GUARD);
        if length <= kept - GUARD {
            return Self::pack(mantissa, exponent, false);
        }
        let mut exponent = exponent + i64::from(length) - i64::from(kept);
        let size = if length <= kept {
            size * ten_to(kept - length)
        } else {
            let (quotient, unit) = (shifted_down(size, length - kept), ten_to(length - kept));
            let rounded = quotient + u64::from(2 * (size - quotient * unit) >= unit);
            if rounded % GUARD_UNIT == GUARD_UNIT / 2 {
                // Rounding up to a tie would show a digit that a single rounding does not give.
                cold_path();
                quotient
            } else if rounded == ten_to(kept) {
                cold_path();
                exponent += 1;
                rounded / 10
            } else {
                rounded
            }
        } as i64;
        Self::pack(if mantissa < 0 { -size } else { size }, exponent, true)
    }

    /// The same for a mantissa of up to 37 digits. Since a tie is rounded away from zero, all after the 17th can be cut.
    #[inline(never)]
    fn rounded_wide(mantissa: i128, exponent: i64, digits: u64) -> Option<Self> {
        let size = mantissa.unsigned_abs();
        let cut = least_digits(u128::BITS - size.leading_zeros()).saturating_sub(MOST_DIGITS + 1);
        let head = (size / u128::from(*POWERS_OF_TEN.get(cut as usize)?)) as i64;
        Self::rounded(
            if mantissa < 0 { -head } else { head },
            exponent + i64::from(cut),
            digits,
        )
    }

    #[inline(always)]
    fn of_exact(mantissa: i128, exponent: i64, digits: u64) -> Option<Self> {
        match i64::try_from(mantissa) {
            Ok(narrow) => Self::rounded(narrow, exponent, digits),
            Err(_) => Self::rounded_wide(mantissa, exponent, digits),
        }
    }
}

impl Scaled {
    #[inline(always)]
    pub fn new(mantissa: i64, exponent: i64) -> Option<Self> {
        (mantissa.unsigned_abs() < 10u64.pow(18)).then_some(Self { mantissa, exponent })
    }

    #[inline(always)]
    pub fn of(value: &Decimal) -> Option<Self> {
        Self::new(value.mantissa().small()?, value.exponent())
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }

    /// Both mantissas for one exponent, and that exponent.
    #[inline(always)]
    fn aligned(self, other: Self) -> Option<(i128, i128, i64)> {
        let gap = self.exponent.abs_diff(other.exponent);
        if gap > 18 {
            return None;
        }
        let widened =
            |value: Self| i128::from(value.mantissa) * i128::from(ten_to(gap as u32) as i64);
        Some(if self.exponent > other.exponent {
            (widened(self), other.mantissa.into(), other.exponent)
        } else {
            (self.mantissa.into(), widened(other), self.exponent)
        })
    }

    #[inline(always)]
    pub fn add(self, other: Self, digits: u64) -> Option<Short> {
        let (a, b, exponent) = self.aligned(other)?;
        Short::of_exact(a + b, exponent, digits)
    }

    #[inline(always)]
    pub fn multiply(self, other: Self, digits: u64) -> Option<Short> {
        let product = i128::from(self.mantissa) * i128::from(other.mantissa);
        Short::of_exact(product, self.exponent + other.exponent, digits)
    }

    /// `None` also for a divisor of zero.
    #[inline]
    pub fn divide(self, divisor: Self, digits: u64) -> Option<Short> {
        let [size, divisor_size] = [self, divisor].map(|value| value.mantissa.unsigned_abs());
        // One digit more than is kept decides the rounding.
        let wanted = digits.min(MOST_DIGITS.into()) as u32 + GUARD + 1;
        let shift = (wanted + digits_of(divisor_size)).saturating_sub(digits_of(size));
        let quotient =
            (u128::from(size) * 10u128.pow(shift)).checked_div(divisor_size.into())? as i128;
        let is_negative = (self.mantissa < 0) != (divisor.mantissa < 0);
        let exponent = self.exponent - divisor.exponent - i64::from(shift);
        Short::of_exact(
            if is_negative { -quotient } else { quotient },
            exponent,
            digits,
        )
    }

    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        self.aligned(other).map(|(a, b, _)| a.cmp(&b))
    }
}

impl From<Scaled> for Decimal {
    fn from(value: Scaled) -> Self {
        Self::new(value.mantissa.into(), value.exponent)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Runs of 9 and 0 make carries and ties likely.
    fn operands() -> impl Strategy<Value = Scaled> {
        ("-?([0-9]|9{3}|0{3}|4|5){1,6}", -12..6i64).prop_map(|(text, exponent)| Scaled {
            mantissa: text.parse().unwrap(),
            exponent,
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(20_000))]

        #[test]
        fn machine_arithmetic_gives_what_long_arithmetic_does(a in operands(), b in operands(), digits in 1..14u64) {
            let (x, y) = (Decimal::from(a), Decimal::from(b));
            type Operation = fn(&Decimal, &Decimal, u64) -> Decimal;
            let mut results: Vec<(_, Operation)> = vec![(a.add(b, digits), Decimal::add), (a.multiply(b, digits), Decimal::multiply)];
            if !y.is_zero() {
                results.push((a.divide(b, digits), Decimal::divide));
            }
            for (short, operation) in results {
                let short = short.unwrap();
                let long = Guarded::computed(digits, |digits| operation(&x, &y, digits));
                prop_assert_eq!(Decimal::from(short.shown()), operation(&x, &y, digits));
                prop_assert_eq!(&Decimal::from(short.operand(digits)), &long.value);
                prop_assert_eq!(Decimal::from(short.negated().whole()), long.value.negated());
                prop_assert_eq!(Decimal::from(Short::of_guarded(&long).unwrap().shown()), long.shown());
                prop_assert_eq!(Decimal::from(short.operand(digits + 1)), long.shown());
            }
            prop_assert_eq!(a.compare(b), Some(x.cmp(&y)));
        }
    }
}
