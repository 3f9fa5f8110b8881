//! The digits of fractions, and what the digits of a constant tell about it.

use rustc_hash::FxHashMap;

use super::relations::{continued_fraction, from_continued_fraction, relation};
use crate::halt;
use crate::number::{Integer, Rational};

/// The decimal digits of a fraction beyond its floor.
pub struct Periodic {
    pub before: Vec<Integer>,
    pub period: Vec<Integer>,
}

/// Long division repeats itself from the first remainder that comes a second time.
pub fn periodic_digits(number: &Rational) -> Periodic {
    let (mut digits, mut places) = (Vec::new(), FxHashMap::default());
    let mut rest = number.numer().modulo(number.denom());
    loop {
        halt::poll();
        halt::check_items(digits.len());
        if let Some(start) = places.insert(rest.clone(), digits.len()) {
            let period = digits.split_off(start);
            return Periodic {
                before: digits,
                period,
            };
        }
        let digit;
        (digit, rest) = (rest * 10).div_rem(number.denom());
        digits.push(digit);
    }
}

/// The number in a base from 2 to 36, rounded to so many places, without zeros at the end of those.
pub fn in_base(number: &Rational, base: u32, places: usize) -> String {
    let scaled = number.abs() * Rational::from(i64::from(base)).pow(places as i64);
    let digits = (scaled + Rational::of(1, 2)).floor().to_radix(base);
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if number.sign() < 0 { "-" } else { "" };
    let point = if places > 0 { "." } else { "" };
    format!("{sign}{whole}{point}{}", fraction.trim_end_matches('0'))
}

/// The opposite of [`in_base`]. `None` if a character is no digit of the base.
pub fn from_base(text: &str, base: u32) -> Option<Rational> {
    let (sign, size) = text.strip_prefix('-').map_or((1, text), |size| (-1, size));
    let (whole, fraction) = size.split_once('.').unwrap_or((size, ""));
    let digits = [whole, fraction].concat();
    if !digits.chars().all(|digit| digit.is_digit(base)) {
        return None;
    }
    let unit = Integer::from(i64::from(base)).pow(fraction.len() as u64);
    Some(Rational::new(Integer::parse(&digits, base)? * sign, unit))
}

/// The terms of a continued fraction that all numbers share which agree with this one to so many digits.
pub fn settled_terms(close: &Rational, digits: u64) -> impl Iterator<Item = Integer> + use<> {
    let error = close * Rational::of(1, 10).pow(digits as i64 - 1);
    let pairs = continued_fraction(&(close - &error)).zip(continued_fraction(&(close + &error)));
    pairs
        .take_while(|(low, high)| low == high)
        .map(|(term, _)| term)
}

/// The continued fraction, cut where the product of its terms after the first passes the limit.
/// A large term marks the place where a simple fraction ends and noise begins.
pub fn guessed_fraction(close: &Rational, limit: &Integer) -> Rational {
    let (mut kept, mut product) = (Vec::new(), Integer::ONE);
    for term in continued_fraction(close) {
        if !kept.is_empty() {
            product = product * &term;
        }
        if product > *limit {
            break;
        }
        kept.push(term);
    }
    from_continued_fraction(&kept)
}

/// Small weights whose combination of the values is zero to so many digits, with the first that is not zero positive.
/// Not all values are zero.
pub fn significant_relation(values: &[Rational], digits: u64) -> Option<Vec<Integer>> {
    let scale =
        Rational::from(Integer::power_of_ten(digits)) / values.iter().map(Rational::abs).max()?;
    let scaled: Vec<_> = values
        .iter()
        .map(|value| (value * &scale).floor())
        .collect();
    let weights = relation(&scaled);
    // Any numbers have a relation whose weights use up all the digits.
    let size = weights.iter().map(Integer::abs).max()?;
    if size.pow(values.len() as u64) * 100 > Integer::power_of_ten(digits) {
        return None;
    }
    let sign = weights.iter().map(Integer::sign).find(|&sign| sign != 0)?;
    Some(weights.into_iter().map(|weight| weight * sign).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn small(numbers: impl IntoIterator<Item = Integer>) -> Vec<i64> {
        numbers.into_iter().map(|n| n.saturated()).collect()
    }

    #[test]
    fn digits_are_written_and_read() {
        let Periodic { before, period } = periodic_digits(&Rational::of(5, 44));
        assert_eq!((small(before), small(period)), (vec![1, 1], vec![3, 6]));
        assert_eq!(in_base(&Rational::of(-3, 16), 2, 9), "-0.0011");
        assert_eq!(from_base("-0.0011", 2), Some(Rational::of(-3, 16)));
        assert_eq!((from_base("12", 2), from_base("--1", 2)), (None, None));
    }

    #[test]
    fn only_what_the_digits_show_is_given() {
        let pi = Rational::of(3_141_593, 1_000_000);
        assert_eq!(small(settled_terms(&pi, 6)), [3, 7]);
        assert_eq!(
            guessed_fraction(&pi, &200i64.into()),
            Rational::of(355, 113)
        );
        let related = [pi.clone(), Rational::ONE, &pi * 2 + 3];
        assert_eq!(
            significant_relation(&related, 6).map(small),
            Some(vec![2, 3, -1])
        );
        assert_eq!(significant_relation(&[pi, Rational::ONE], 3), None);
    }
}
