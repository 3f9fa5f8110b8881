//! Decimals of up to 16 digits in one word, and their arithmetic in machine integers.
//!
//! Each result is the one that [`Guarded::computed`] gives with the operations of [`Decimal`].

use std::cmp::Ordering;

use super::{Decimal, Floating, GUARD_DIGITS, Guarded, floating};

const MOST_DIGITS: u32 = 16;
const GUARD: u32 = GUARD_DIGITS as u32;
const GUARD_UNIT: u64 = 10u64.pow(GUARD);

const POWERS_OF_TEN: &[u64; 20] = &{
    let (mut powers, mut exponent) = ([1; 20], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

#[inline(always)]
fn ten_to(exponent: u32) -> u64 {
    POWERS_OF_TEN[exponent as usize]
}

/// Zero has one.
#[inline(always)]
fn digits_of(size: u64) -> u32 {
    // 1233/4096 is just below the logarithm of 2.
    let least = (((size | 1).ilog2() + 1) * 1233) >> 12;
    least + u32::from(size | 1 >= ten_to(least))
}

/// Whether the guard digits lie just halfway between two values that could be shown.
#[inline(always)]
fn is_tie(size: u64) -> bool {
    (size + GUARD_UNIT / 2).is_multiple_of(GUARD_UNIT)
}

/// If its last bit is set, it is a [`Floating`]. Otherwise it holds [`Parts`]: from the top, the sign, the size, the
/// exponent in seven bits, and whether there are guard digits.
#[derive(Clone, Copy)]
pub struct Short(u64);

#[derive(Clone, Copy)]
struct Parts {
    is_negative: bool,
    size: u64,
    exponent: i64,
    /// The size ends in guard digits.
    has_guard: bool,
}

impl Parts {
    #[inline(always)]
    fn whole(self) -> Scaled {
        let (size, exponent) = (self.size as i64, self.exponent);
        let mantissa = if self.is_negative { -size } else { size };
        Scaled { mantissa, exponent }
    }

    #[inline(always)]
    fn shown(mut self) -> Scaled {
        if self.has_guard {
            self.size = (self.size + GUARD_UNIT / 2) / GUARD_UNIT;
            self.exponent += i64::from(GUARD);
        }
        self.whole()
    }

    /// For a size other than zero, with at most so many digits. The zeros that fill it up count as guard digits.
    #[inline(always)]
    fn filled_up(self, length: u32) -> Self {
        let zeros = length - digits_of(self.size);
        Self {
            size: self.size * ten_to(zeros),
            exponent: self.exponent - i64::from(zeros),
            has_guard: true,
            ..self
        }
    }

    #[inline(always)]
    fn packed(self) -> Option<Short> {
        let Self {
            is_negative,
            size,
            exponent,
            has_guard,
        } = self;
        if has_guard && (ten_to(floating::LENGTH - 1)..ten_to(floating::LENGTH)).contains(&size) {
            return Floating::of_digits(size, is_negative, exponent).map(Short::from);
        }
        let exponent = u64::try_from(exponent + Short::EXPONENT_BIAS)
            .ok()
            .filter(|&biased| biased < 128)?;
        let word = size << 9 | exponent << 2 | u64::from(has_guard) << 1;
        Some(Short(if is_negative {
            word | Short::SIGN
        } else {
            word
        }))
    }
}

impl From<Floating> for Short {
    #[inline(always)]
    fn from(value: Floating) -> Self {
        Self(value.to_f64().to_bits() | 1)
    }
}

/// Any operand: `mantissa * 10^exponent`, with up to 18 digits and perhaps trailing zeros.
#[derive(Clone, Copy, Debug)]
pub struct Scaled {
    pub(super) mantissa: i64,
    pub(super) exponent: i64,
}

impl Short {
    const SIGN: u64 = 1 << 63;
    const EXPONENT_BIAS: i64 = 72;
    const ZERO: Self = Self((Self::EXPONENT_BIAS as u64) << 2);

    #[inline(always)]
    pub fn floating(self) -> Option<Floating> {
        (self.0 & 1 == 1).then(|| Floating(f64::from_bits(self.0)))
    }

    #[inline]
    fn parts(self) -> Parts {
        let ((size, exponent), has_guard) = match self.floating() {
            Some(value) => (value.digits(), true),
            None => {
                let exponent = (self.0 >> 2 & 127) as i64 - Self::EXPONENT_BIAS;
                (((self.0 & !Self::SIGN) >> 9, exponent), self.0 & 2 != 0)
            }
        };
        let is_negative = self.0 & Self::SIGN != 0;
        Parts {
            is_negative,
            size,
            exponent,
            has_guard,
        }
    }

    pub fn of(value: &Decimal) -> Option<Self> {
        Self::of_scaled(Scaled::of(value)?)
    }

    #[inline]
    pub fn of_scaled(Scaled { mantissa, exponent }: Scaled) -> Option<Self> {
        let parts = Parts {
            is_negative: mantissa < 0,
            size: mantissa.unsigned_abs(),
            exponent,
            has_guard: false,
        };
        match parts.size {
            0 => Some(Self::ZERO),
            size if size < ten_to(Floating::DIGITS as u32) => {
                parts.filled_up(floating::LENGTH).packed()
            }
            size if size < ten_to(MOST_DIGITS) => parts.packed(),
            _ => None,
        }
    }

    pub fn of_guarded(value: &Guarded) -> Option<Self> {
        let Scaled { mantissa, exponent } = Scaled::of(&value.value)?;
        Self::rounded(mantissa.into(), exponent, value.digits)
    }

    /// The value with its guard digits, if it has any.
    pub fn guarded(self) -> Option<Guarded> {
        let parts = self.parts();
        parts.has_guard.then(|| Guarded {
            value: parts.whole().into(),
            digits: (digits_of(parts.size) - GUARD).into(),
        })
    }

    #[inline]
    pub fn shown(self) -> Scaled {
        self.parts().shown()
    }

    /// What arithmetic at so many digits takes: guard digits count unless they come from a lower precision.
    #[inline]
    pub fn operand(self, digits: u64) -> Scaled {
        let (parts, least) = (
            self.parts(),
            ten_to(digits.min(MOST_DIGITS.into()) as u32 + GUARD - 1),
        );
        if parts.size < least {
            parts.shown()
        } else {
            parts.whole()
        }
    }

    #[inline(always)]
    pub fn sign(self) -> i64 {
        if self.is_zero() {
            0
        } else {
            (self.0 as i64).signum()
        }
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0 & !Self::SIGN == Self::ZERO.0
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self(self.0 ^ Self::SIGN)
    }

    /// Rounds to so many digits and the guard digits. `None` if that does not fit.
    pub(super) fn rounded(mantissa: i128, exponent: i64, digits: u64) -> Option<Self> {
        let kept = (digits <= u64::from(MOST_DIGITS - GUARD)).then(|| digits as u32 + GUARD)?;
        let size = mantissa.unsigned_abs();
        let parts = |size: u64, exponent: i64| Parts {
            is_negative: mantissa < 0,
            size,
            exponent,
            has_guard: true,
        };
        if size == 0 {
            return Some(Self::ZERO);
        }
        if size < ten_to(kept).into() {
            return parts(size as u64, exponent).filled_up(kept).packed();
        }
        // A half is rounded away from zero, so all after the first digit that is dropped can be cut off.
        let surplus = (((size.ilog2() * 1233) >> 12) + 1).saturating_sub(kept + 1);
        let (mut longer, mut exponent) = (
            (size / 10u128.pow(surplus)) as u64,
            exponent + i64::from(surplus) + 1,
        );
        if longer >= ten_to(kept + 1) {
            (longer, exponent) = (longer / 10, exponent + 1);
        }
        match (longer + 5) / 10 {
            // Rounding up to a tie would show a digit that a single rounding does not give.
            rounded if is_tie(rounded) => parts(longer / 10, exponent),
            rounded if rounded == ten_to(kept) => parts(rounded / 10, exponent + 1),
            rounded => parts(rounded, exponent),
        }
        .packed()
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

    pub fn add(self, other: Self, digits: u64) -> Option<Short> {
        let (a, b, exponent) = self.aligned(other)?;
        Short::rounded(a + b, exponent, digits)
    }

    pub fn multiply(self, other: Self, digits: u64) -> Option<Short> {
        let product = i128::from(self.mantissa) * i128::from(other.mantissa);
        Short::rounded(product, self.exponent + other.exponent, digits)
    }

    /// `None` also for a divisor of zero.
    pub fn divide(self, divisor: Self, digits: u64) -> Option<Short> {
        let [size, divisor_size] = [self, divisor].map(|value| value.mantissa.unsigned_abs());
        // One digit more than is kept decides the rounding.
        let wanted = digits.min(MOST_DIGITS.into()) as u32 + GUARD + 1;
        let shift = (wanted + digits_of(divisor_size)).saturating_sub(digits_of(size));
        let quotient =
            (u128::from(size) * 10u128.pow(shift)).checked_div(divisor_size.into())? as i128;
        let is_negative = (self.mantissa < 0) != (divisor.mantissa < 0);
        let exponent = self.exponent - divisor.exponent - i64::from(shift);
        let quotient = if is_negative { -quotient } else { quotient };
        Short::rounded(quotient, exponent, digits)
    }

    /// The greatest whole number that is at most this, if it is a machine integer.
    pub fn floor(self) -> Option<i64> {
        let unit = *POWERS_OF_TEN[..19].get(self.exponent.unsigned_abs() as usize)? as i64;
        if self.exponent < 0 {
            Some(self.mantissa.div_euclid(unit))
        } else {
            self.mantissa.checked_mul(unit)
        }
    }

    /// Within a unit or two of the float's last place.
    #[inline]
    pub fn to_f64(self) -> Option<f64> {
        let unit = *super::estimate::POWERS_OF_TEN.get(self.exponent.unsigned_abs() as usize)?;
        let mantissa = self.mantissa as f64;
        Some(if self.exponent < 0 {
            mantissa / unit
        } else {
            mantissa * unit
        })
    }

    #[inline(always)]
    pub fn compare(self, other: Self) -> Ordering {
        match self.aligned(other) {
            Some((a, b, _)) => a.cmp(&b),
            // The one with the far greater exponent decides, unless it is zero.
            None if self.exponent > other.exponent => {
                self.mantissa.cmp(&0).then(0.cmp(&other.mantissa))
            }
            None => 0.cmp(&other.mantissa).then(self.mantissa.cmp(&0)),
        }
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
        ("-?(([0-9]|9{3}|0{3}|4|5){1,6}|[0-9]{13})", -12..6i64).prop_map(|(text, exponent)| {
            Scaled {
                mantissa: text.parse().unwrap(),
                exponent,
            }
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
                prop_assert_eq!(Decimal::from(short.negated().parts().whole()), long.value.negated());
                prop_assert_eq!(Decimal::from(Short::of_guarded(&long).unwrap().shown()), long.shown());
                prop_assert_eq!(Decimal::from(short.operand(digits + 1)), long.shown());
            }
            prop_assert_eq!(a.compare(b), x.cmp(&y));
            let tiny = Scaled { exponent: b.exponent - 20, ..b };
            prop_assert_eq!((a.compare(tiny), tiny.compare(a)), (x.cmp(&tiny.into()), Decimal::from(tiny).cmp(&x)));
            prop_assert_eq!(a.floor(), x.to_rational().floor().small());
        }
    }
}
