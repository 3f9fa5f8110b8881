//! Bernoulli numbers: a run of them from the tangent numbers, and a single large one from the zeta function.

use std::cell::RefCell;

use super::factorial;
use crate::algebra::integers::{divisors, is_prime, primes_up_to};
use crate::halt;
use crate::number::{Ball, Integer, Magnitude, Rational, check_bits};

/// The table is extended for a number that lies at most so many entries beyond it.
const LONGEST_LEAP: usize = 60;

/// Brent and Harvey's recurrence, a column at a time, so that it can go on later.
#[derive(Default)]
struct Table {
    /// The words of each entry. The last entry is the latest tangent number.
    column: Vec<Vec<u64>>,
    /// `B(2)`, `B(4)` and so on.
    numbers: Vec<Rational>,
}

/// `target*own + source*other`, in place. The factors are below `2^32`.
fn scale_and_add(target: &mut Vec<u64>, own: u64, source: &[u64], other: u64) {
    let length = target.len().max(source.len());
    target.resize(length, 0);
    let (shared, higher) = target.split_at_mut(source.len());
    let mut carry = 0u128;
    for (word, &part) in shared.iter_mut().zip(source) {
        carry += u128::from(*word) * u128::from(own) + u128::from(part) * u128::from(other);
        (*word, carry) = (carry as u64, carry >> 64);
    }
    for word in higher {
        carry += u128::from(*word) * u128::from(own);
        (*word, carry) = (carry as u64, carry >> 64);
    }
    if carry > 0 {
        target.push(carry as u64);
    }
}

impl Table {
    fn extend(&mut self) {
        let last = self.column.len();
        self.column
            .push(if last == 0 { vec![1] } else { Vec::new() });
        scale_and_add(&mut self.column[0], last.max(1) as u64, &[], 0);
        for at in 1..=last {
            let (earlier, later) = self.column.split_at_mut(at);
            scale_and_add(
                &mut later[0],
                (last - at) as u64,
                &earlier[at - 1],
                (last - at + 2) as u64,
            );
        }
        let n = 2 * (last + 1);
        let (denom, tangent) = (denominator(n), Integer::from_words(&self.column[last]));
        let size = (&(tangent * &denom * n as i64) >> n as u64) / ((&Integer::ONE << n as u64) - 1);
        self.numbers.push(signed(n, size, denom));
    }
}

/// By von Staudt and Clausen, the product of the primes `p` for which `p-1` divides `n`.
fn denominator(n: usize) -> Integer {
    let primes = divisors(&n.into())
        .into_iter()
        .map(|divisor| divisor + 1)
        .filter(is_prime);
    primes.fold(Integer::ONE, |product, prime| product * prime)
}

fn signed(n: usize, size: Integer, denom: Integer) -> Rational {
    Rational::reduced(if n.is_multiple_of(4) { -size } else { size }, denom)
}

/// The size is `2*n!*Zeta(n)/(2*Pi)^n`, and Euler's product converges quickly. `n` is even, and at least 50.
fn from_zeta(n: usize) -> Rational {
    let denom = denominator(n);
    let scale = factorial(n as u64) * &denom;
    let bits = (scale.log2() - n as f64 * std::f64::consts::TAU.log2()) as u64 + 64;
    let last = (bits as f64 / (n - 1) as f64).exp2() as usize + 1;
    let mut product = Ball::integer(1i64, bits);
    for prime in primes_up_to(last) {
        let needed = bits.saturating_sub((n as f64 * (prime as f64).log2()) as u64) + 64;
        product = &product - product.with_bits(needed) / Ball::integer(prime, needed).pow(n as u64);
    }
    // The later primes change it by less than the sum of all later powers, which is below `last^(1-n)`.
    let product = product.widened(Magnitude::power_of_two(-(bits as i64)));
    let size = Ball::integer(scale * 2, bits) / (Ball::pi(bits).scaled(1).pow(n as u64) * product);
    assert!(
        size.radius() < Magnitude::power_of_two(-2),
        "a Bernoulli number lost its precision"
    );
    signed(n, size.nearest_integer(), denom)
}

/// With `B(1)` as -1/2.
pub fn bernoulli(n: usize) -> Rational {
    thread_local! {
        static TABLE: RefCell<Table> = RefCell::default();
    }
    match n {
        0 => return Rational::ONE,
        1 => return Rational::of(-1, 2),
        _ if n % 2 == 1 => return Rational::ZERO,
        _ => check_bits(n as f64 * (n as f64).log2()),
    }
    if n / 2 > TABLE.with_borrow(|table| table.numbers.len()) + LONGEST_LEAP {
        return from_zeta(n);
    }
    // The table is taken out meanwhile, so that an interrupt cannot leave it half extended.
    let mut table = TABLE.take();
    while table.numbers.len() < n / 2 {
        halt::poll();
        table.extend();
    }
    let number = table.numbers[n / 2 - 1].clone();
    TABLE.set(table);
    number
}

#[test]
fn both_methods_meet_the_defining_recurrence() {
    let numbers: Vec<_> = (0..=300).map(bernoulli).collect();
    for n in [1usize, 2, 7, 40, 300] {
        let term =
            |k: usize| &numbers[k] * Rational::from(super::binomial(&(n + 1).into(), &k.into()));
        assert!(
            (0..=n)
                .map(term)
                .fold(Rational::ZERO, |sum, term| sum + term)
                .is_zero()
        );
    }
    for n in (50..=300).step_by(2) {
        assert_eq!(from_zeta(n), numbers[n]);
    }
}
