//! Special kinds of positive integers, and small functions of them.

use super::{divisors, factorize, is_prime, moebius, multiplicative, totient};
use crate::algebra::combinatorics::bernoulli;
use crate::number::Integer;

pub fn divisor_count(n: &Integer) -> Integer {
    multiplicative(n, |_, count| (count + 1).into())
}

pub fn square_free_divisors(n: &Integer) -> Vec<Integer> {
    divisors(&multiplicative(n, |prime, _| prime.clone()))
}

pub fn are_coprime(values: &[Integer]) -> bool {
    values.iter().enumerate().all(|(at, value)| {
        values[..at]
            .iter()
            .all(|earlier| earlier.gcd(value).is_one())
    })
}

/// Korselt's criterion: it is composite and square-free, and each prime factor less 1 divides `n-1`.
pub fn is_carmichael(n: &Integer) -> bool {
    let factors = factorize(n);
    let fits = |(prime, count): &(Integer, u64)| *count == 1 && ((n - 1) % (prime - 1)).is_zero();
    factors.len() > 1 && factors.iter().all(fits)
}

/// Kummer's criterion: it divides the numerator of one of the Bernoulli numbers `B(2)` to `B(n-3)`.
pub fn is_irregular_prime(n: &Integer) -> bool {
    let divides_numerator = |k: usize| (bernoulli(2 * k).numer() % n).is_zero();
    is_prime(n) && (1..n.saturated() as usize / 2).any(divides_numerator)
}

/// The sum of the `n`-th powers of the primitive `k`-th roots of unity, by Hölder's formula.
pub fn ramanujan_sum(k: &Integer, n: &Integer) -> Integer {
    let rest = k / k.gcd(n);
    moebius(&rest) * totient(k) / totient(&rest)
}

/// The greatest power of the base that does not exceed `n`. The base is at least 2.
pub fn whole_logarithm(n: &Integer, base: &Integer) -> u64 {
    // The quotient of floats is off by at most 1.
    let mut power = (n.log2() / base.log2()) as u64 + 1;
    while base.pow(power) > *n {
        power -= 1;
    }
    power
}

/// The month and the day, by the computus of Meeus, Jones and Butcher.
pub fn easter(year: i64) -> Vec<i64> {
    let (golden, century, rest) = (year % 19, year / 100, year % 100);
    let moon =
        (19 * golden + century - century / 4 - (century - (century + 8) / 25 + 1) / 3 + 15) % 30;
    let weekday = (32 + 2 * (century % 4) + 2 * (rest / 4) - moon - rest % 4) % 7;
    let days = moon + weekday - 7 * ((golden + 11 * moon + 22 * weekday) / 451) + 114;
    vec![days / 31, days % 31 + 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn below(end: i64, test: fn(&Integer) -> bool) -> Vec<i64> {
        (1..end).filter(|&n| test(&n.into())).collect()
    }

    #[test]
    fn the_first_of_each_kind_are_found() {
        assert_eq!(below(2000, is_carmichael), [561, 1105, 1729]);
        assert_eq!(below(70, is_irregular_prime), [37, 59, 67]);
    }

    #[test]
    fn a_logarithm_is_right_on_both_sides_of_a_power() {
        let (base, power) = (Integer::from(3i64), Integer::from(3i64).pow(500));
        assert_eq!(
            [&power - 1, power].map(|n| whole_logarithm(&n, &base)),
            [499, 500]
        );
    }

    #[test]
    fn easter_has_its_earliest_and_its_latest_date() {
        assert_eq!([easter(2285), easter(2038)], [[3, 22], [4, 25]]);
    }
}
