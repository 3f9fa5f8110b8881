//! Operations on very large integers.
//!
//! `dashu-int` has the faster algorithms at these sizes. The largest jobs run where an interrupt can abandon them.

use dashu_int::ops::{DivRem, ExtendedGcd, Gcd};
use dashu_int::{IBig, UBig};
use num_bigint::{BigInt, Sign};
use num_integer::Integer as _;

use crate::halt::{self, interrupt};

/// The size from which converting to `dashu-int` and back pays, for a product or a quotient.
const CROSSOVER_BITS: u64 = 12_000;
/// The size from which a job of about linear cost takes a noticeable time.
const LONG_LINEAR_BITS: u64 = 4_000_000;
const LONG_QUADRATIC_BITS: u64 = 300_000;
/// The product of two sizes from which the schoolbook method does.
const LONG_AREA: u64 = LONG_QUADRATIC_BITS * LONG_QUADRATIC_BITS;

fn across(n: &BigInt) -> IBig {
    let magnitude = IBig::from(UBig::from_words(&words(n)));
    if n.sign() == Sign::Minus {
        -magnitude
    } else {
        magnitude
    }
}

#[cfg(target_pointer_width = "64")]
fn words(n: &BigInt) -> Vec<u64> {
    n.magnitude().to_u64_digits()
}

#[cfg(not(target_pointer_width = "64"))]
fn words(n: &BigInt) -> Vec<u32> {
    n.magnitude().to_u32_digits()
}

fn back(n: IBig) -> BigInt {
    let (sign, magnitude) = n.into_parts();
    let sign = if sign == dashu_int::Sign::Negative {
        Sign::Minus
    } else {
        Sign::Plus
    };
    from_words(sign, magnitude.as_words())
}

/// From the words of the magnitude, the lowest first.
pub fn from_words<W: Copy + Into<u64>>(sign: Sign, words: &[W]) -> BigInt {
    let halves_per_word = size_of::<W>() / 4;
    let mut halves = vec![0; words.len() * halves_per_word];
    for (parts, &word) in halves.chunks_exact_mut(halves_per_word).zip(words) {
        for (at, part) in parts.iter_mut().enumerate() {
            *part = (word.into() >> (32 * at)) as u32;
        }
    }
    BigInt::from_slice(sign, &halves)
}

fn run<T: Send + 'static>(is_long: bool, work: impl FnOnce() -> T + Send + 'static) -> T {
    halt::poll();
    if is_long {
        interrupt::abandonable(work)
    } else {
        work()
    }
}

/// Whether `num-bigint` is the one to multiply factors of these sizes.
fn is_plain(a: u64, b: u64) -> bool {
    a.min(b) < CROSSOVER_BITS && a * b < LONG_AREA
}

pub fn multiply(a: &BigInt, b: &BigInt) -> BigInt {
    if is_plain(a.bits(), b.bits()) {
        halt::poll();
        return a * b;
    }
    let is_long = a.bits() + b.bits() > LONG_LINEAR_BITS;
    if std::ptr::eq(a, b) {
        let a = across(a);
        return back(run(is_long, move || IBig::from(a.sqr())));
    }
    let (a, b) = (across(a), across(b));
    back(run(is_long, move || a * b))
}

/// Rounds toward zero.
pub fn div_rem(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    if is_plain(b.bits(), a.bits().saturating_sub(b.bits())) {
        halt::poll();
        return a.div_rem(b);
    }
    let (is_long, a, b) = (a.bits() > LONG_LINEAR_BITS / 4, across(a), across(b));
    let (quotient, remainder) = run(is_long, move || a.div_rem(b));
    (back(quotient), back(remainder))
}

/// Neither operand may be zero.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (is_long, a, b) = (
        a.bits().max(b.bits()) > LONG_QUADRATIC_BITS,
        across(a),
        across(b),
    );
    back(run(is_long, move || a.gcd(b)).into())
}

/// `[g, s, t]` with `s*a + t*b = g`. Neither operand may be zero.
pub fn extended_gcd(a: &BigInt, b: &BigInt) -> [BigInt; 3] {
    let is_long = a.bits().max(b.bits()) > LONG_QUADRATIC_BITS;
    let (a, b) = (across(a), across(b));
    let (gcd, s, t) = run(is_long, move || a.gcd_ext(b));
    [gcd.into(), s, t].map(back)
}

/// The floor of the square root of a number that is not negative.
pub fn sqrt(n: &BigInt) -> BigInt {
    let (is_long, n) = (n.bits() > LONG_QUADRATIC_BITS, across(n));
    back(run(is_long, move || n.nth_root(2)))
}

pub fn to_text(n: &BigInt, radix: u32) -> String {
    if n.bits() < 1000 {
        return n.to_str_radix(radix);
    }
    let (is_long, n) = (n.bits() > LONG_QUADRATIC_BITS, across(n));
    run(is_long, move || n.in_radix(radix as _).to_string())
}

pub fn from_text(digits: &str, radix: u32) -> Option<BigInt> {
    let (is_long, digits) = (digits.len() as u64 > LONG_QUADRATIC_BITS, digits.to_owned());
    run(is_long, move || IBig::from_str_radix(&digits, radix as _))
        .ok()
        .map(back)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operation_agrees_with_the_plain_crate_on_both_sides_of_the_crossover() {
        crate::algebra::samples::for_seeds(25, |random| {
            let mut number = || {
                let bits = random.pick(&[
                    70,
                    990,
                    1010,
                    CROSSOVER_BITS - 64,
                    CROSSOVER_BITS + 64,
                    3 * CROSSOVER_BITS,
                ]);
                BigInt::parse_bytes((random.signed(bits) * 2 + 1).to_string().as_bytes(), 10)
                    .unwrap()
            };
            let (a, b, c) = (number(), number(), number());
            assert_eq!((multiply(&a, &b), multiply(&a, &a)), (&a * &b, &a * &a));
            let dividend = &a * &b + &c;
            assert_eq!(div_rem(&dividend, &b), dividend.div_rem(&b));
            let [common, s, t] = extended_gcd(&(&a * &c), &(&b * &c));
            assert_eq!(common, a.gcd(&b) * BigInt::from(c.magnitude().clone()));
            assert_eq!(common, gcd(&(&a * &c), &(&b * &c)));
            assert_eq!(common, (s * &a + t * &b) * &c);
            let size = BigInt::from(dividend.magnitude().clone());
            assert_eq!(sqrt(&size), size.sqrt());
            assert_eq!(to_text(&a, 10), a.to_string());
            assert_eq!(from_text(&size.to_str_radix(7), 7), Some(size));
        });
    }
}
