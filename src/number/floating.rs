//! Decimals at the usual precision, each held as a float next to it, so that arithmetic on them is quick.
//!
//! They have 13 digits with the guard digits, and a float has nearly 16. So the float of a result shows how the exact
//! one is rounded, except within a fiftieth of a unit of a tie in the last guard digit, which may then go either way.
//! A result that fits is exact, and the digits that are shown are always those of one right rounding.

use std::cell::Cell;
use std::cmp::Ordering;
use std::hint::cold_path;
use std::ops::Range;

use super::GUARD_DIGITS;
use super::context::Context;

/// The digits, with the guard digits.
pub(super) const LENGTH: u32 = (Floating::DIGITS + GUARD_DIGITS) as u32;
/// The places of the leading digit at which results are rounded. One that cancels may lie [`LENGTH`] lower.
const DECADES: Range<i64> = -60..60;
/// A float is within this share of its decimal: it is rounded twice, and its last bit may be taken for a flag.
pub(super) const ERROR: f64 = 2.0 * f64::EPSILON;

const LEAST_POWER: i64 = -75;
const POWERS_OF_TEN: &[f64; 163] = &[
    1e-75, 1e-74, 1e-73, 1e-72, 1e-71, 1e-70, 1e-69, 1e-68, 1e-67, 1e-66, 1e-65, 1e-64, 1e-63,
    1e-62, 1e-61, 1e-60, 1e-59, 1e-58, 1e-57, 1e-56, 1e-55, 1e-54, 1e-53, 1e-52, 1e-51, 1e-50,
    1e-49, 1e-48, 1e-47, 1e-46, 1e-45, 1e-44, 1e-43, 1e-42, 1e-41, 1e-40, 1e-39, 1e-38, 1e-37,
    1e-36, 1e-35, 1e-34, 1e-33, 1e-32, 1e-31, 1e-30, 1e-29, 1e-28, 1e-27, 1e-26, 1e-25, 1e-24,
    1e-23, 1e-22, 1e-21, 1e-20, 1e-19, 1e-18, 1e-17, 1e-16, 1e-15, 1e-14, 1e-13, 1e-12, 1e-11,
    1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6,
    1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    1e23, 1e24, 1e25, 1e26, 1e27, 1e28, 1e29, 1e30, 1e31, 1e32, 1e33, 1e34, 1e35, 1e36, 1e37, 1e38,
    1e39, 1e40, 1e41, 1e42, 1e43, 1e44, 1e45, 1e46, 1e47, 1e48, 1e49, 1e50, 1e51, 1e52, 1e53, 1e54,
    1e55, 1e56, 1e57, 1e58, 1e59, 1e60, 1e61, 1e62, 1e63, 1e64, 1e65, 1e66, 1e67, 1e68, 1e69, 1e70,
    1e71, 1e72, 1e73, 1e74, 1e75, 1e76, 1e77, 1e78, 1e79, 1e80, 1e81, 1e82, 1e83, 1e84, 1e85, 1e86,
    1e87,
];

#[inline(always)]
fn ten_to(exponent: i64) -> f64 {
    POWERS_OF_TEN[(exponent - LEAST_POWER) as usize]
}

/// How the sizes from one power of ten up to the next are rounded. The default holds none.
#[derive(Clone, Copy, Default)]
struct Decade {
    least: f64,
    limit: f64,
    /// The factor that leaves [`LENGTH`] digits before the point, and its reciprocal.
    scale: f64,
    unit: f64,
}

impl Decade {
    /// `None` beyond [`DECADES`], and so for zero, an infinity or NaN.
    #[inline(always)]
    fn of(size: f64) -> Option<Self> {
        let guess = Some(decade_or_next(size))
            .filter(|guess| (DECADES.start..=DECADES.end).contains(guess))?;
        let place = guess - i64::from(size < ten_to(guess));
        let last_place = place + 1 - i64::from(LENGTH);
        // The outermost are left out, since some of their sizes fail the test of the guess.
        (DECADES.start < place && place < DECADES.end - 1).then(|| Self {
            least: ten_to(place),
            limit: ten_to(place + 1),
            scale: ten_to(-last_place),
            unit: ten_to(last_place),
        })
    }
}

/// The decade of the last result at one place in a program. It changes no result.
///
/// The next one mostly lies there too, and then the processor can round it without waiting for a look-up.
#[derive(Default)]
pub struct Hint(Cell<Decade>);

impl Hint {
    #[inline(always)]
    fn decade_of(&self, size: f64) -> Option<Decade> {
        let last = self.0.get();
        if last.least <= size && size < last.limit {
            return Some(last);
        }
        cold_path();
        let decade = Decade::of(size)?;
        self.0.set(decade);
        Some(decade)
    }
}

/// For a size below 2^51, where adding this leaves no fraction.
#[inline(always)]
fn nearest_whole(value: f64) -> f64 {
    const SHIFT: f64 = (3u64 << 51) as f64;
    (value + SHIFT) - SHIFT
}

/// The place of a size's leading digit, or the one above it: 1233/4096 is near the logarithm of 2.
#[inline(always)]
fn decade_or_next(size: f64) -> i64 {
    (((size.to_bits() >> 52) as i64 - 1022) * 1233) >> 12
}

/// Any decimal of up to 13 digits but zero. Only an integer can be zero, or exact.
#[derive(Clone, Copy)]
pub struct Floating(pub(super) f64);

impl Floating {
    /// The precision at which it serves.
    pub const DIGITS: u64 = Context::DEFAULT.digits;

    #[inline(always)]
    pub fn of_integer(n: i64) -> Option<Self> {
        const LIMIT: i64 = 10i64.pow(LENGTH);
        (-LIMIT < n && n < LIMIT).then_some(Self(n as f64))
    }

    /// For a size of just [`LENGTH`] digits.
    #[inline(always)]
    pub(super) fn of_digits(size: u64, is_negative: bool, exponent: i64) -> Option<Self> {
        let decade = exponent + i64::from(LENGTH) - 1;
        let size =
            size as i64 as f64 * ten_to(Some(exponent).filter(|_| DECADES.contains(&decade))?);
        Some(Self(if is_negative { -size } else { size }))
    }

    /// The size of its mantissa, with just [`LENGTH`] digits, and its exponent.
    #[inline(always)]
    pub(super) fn digits(self) -> (u64, i64) {
        // The float of a power of ten may lie just below that.
        let lifted = self.0.abs() * (1.0 + 4.0 * ERROR);
        let guess = decade_or_next(lifted);
        let exponent = guess - i64::from(lifted < ten_to(guess)) + 1 - i64::from(LENGTH);
        let size = self.0.abs() * ten_to(-exponent) + 0.5;
        (size as i64 as u64, exponent)
    }

    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        self.0
    }

    /// Rounds a result at the place where a number of the size `base` has its last digit.
    #[inline(always)]
    fn rounded(result: f64, base: f64, hint: &Hint) -> Option<Self> {
        let decade = hint.decade_of(base)?;
        let mantissa = nearest_whole(result * decade.scale);
        // Where the guard digits come to just a half, exact arithmetic has to tell how the shown digits are rounded.
        let shown = mantissa * 1e-3;
        if (shown - nearest_whole(shown)).abs() > 0.4995 {
            cold_path();
            return None;
        }
        Some(Self(mantissa * decade.unit))
    }

    #[inline(always)]
    pub fn negated(self) -> Self {
        Self(-self.0)
    }

    /// A sum that is smaller than both terms is exact, and ends where the smaller term does.
    #[inline(always)]
    pub fn add(self, other: Self, hint: &Hint) -> Option<Self> {
        let (sum, a, b) = (self.0 + other.0, self.0.abs(), other.0.abs());
        // `min` and `max` would look out for NaN.
        let smaller = if a < b { a } else { b };
        let base = if sum.abs() > smaller {
            sum.abs()
        } else {
            smaller
        };
        Self::rounded(sum, base, hint).filter(|Self(sum)| sum.abs() > 0.0)
    }

    #[inline(always)]
    pub fn multiply(self, other: Self, hint: &Hint) -> Option<Self> {
        let product = self.0 * other.0;
        Self::rounded(product, product.abs(), hint)
    }

    #[inline(always)]
    pub fn divide(self, divisor: Self, hint: &Hint) -> Option<Self> {
        let quotient = self.0 / divisor.0;
        Self::rounded(quotient, quotient.abs(), hint)
    }

    /// The order of two that are too far apart to be shown alike.
    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let is_clear = (self.0 - other.0).abs() > 2e-9 * self.0.abs();
        let order = if self.0 < other.0 {
            Ordering::Less
        } else {
            Ordering::Greater
        };
        is_clear.then_some(order)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::random::Generator;
    use crate::number::{Decimal, Short};

    /// Runs of 9 and 0 make carries, ties and cancelling likely.
    fn operand(random: &mut Generator, decade: i64) -> (Floating, Decimal) {
        let choices = random.pick(&[
            &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9][..],
            &[0, 0, 0, 0, 9, 9, 9, 9, 4, 5],
            &[0],
            &[9],
        ]);
        let first = random.pick(&[1, 1, 2, 5, 9]);
        let size = (1..LENGTH).fold(first, |size, _| 10 * size + random.pick(choices))
            + random.pick(&[0, 0, 1, 17]);
        let size = size.min(10u64.pow(LENGTH) - 1);
        let (is_negative, exponent) = (
            random.pick(&[true, false]),
            decade - 12 + random.pick(&[-20, -7, -2, -1, 0, 0, 0]),
        );
        let short = Short::from(Floating::of_digits(size, is_negative, exponent).unwrap());
        let mantissa = if is_negative {
            -(size as i64)
        } else {
            size as i64
        };
        (
            short.floating().unwrap(),
            Decimal::new(mantissa.into(), exponent),
        )
    }

    #[test]
    fn each_result_shows_the_digits_of_long_arithmetic_and_most_are_found() {
        let (found, tried, hint) = (Cell::new(0), Cell::new(0), Hint::default());
        crate::algebra::samples::for_seeds(30_000, |random| {
            let decade = random.pick(&[0, 0, 0, 0, 1, 7, -9, 25, -39, 56]);
            let ((x, a), (y, b)) = (operand(random, decade), operand(random, decade));
            type Operation = fn(&Decimal, &Decimal, u64) -> Decimal;
            let results: [(_, Operation); 3] = [
                (x.add(y, &hint), Decimal::add),
                (x.multiply(y, &hint), Decimal::multiply),
                (x.divide(y, &hint), Decimal::divide),
            ];
            for (quick, operation) in results {
                tried.update(|count| count + 1);
                let Some(quick) = quick else { continue };
                found.update(|count| count + 1);
                let (quick, digits) = (Short::from(quick), Floating::DIGITS);
                assert_eq!(
                    Decimal::from(quick.shown()),
                    operation(&a, &b, digits),
                    "{a} and {b}"
                );
                let (whole, exact) = (Decimal::from(quick.operand(digits)), operation(&a, &b, 60));
                let most_error = Decimal::new(52i64.into(), exact.point() - i64::from(LENGTH) - 2);
                let error = whole.add(&exact.negated(), 60);
                assert!(
                    error.clone().max(error.negated()) <= most_error,
                    "{a} and {b} gave {whole}"
                );
            }
            let shown_order = a
                .rounded(Floating::DIGITS)
                .cmp(&b.rounded(Floating::DIGITS));
            assert!(x.compare(y).is_none_or(|order| order == shown_order));
        });
        assert!(
            found.get() * 3 > tried.get() * 2,
            "only {found:?} of {tried:?}"
        );
    }
}
