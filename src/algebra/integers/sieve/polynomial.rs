//! The polynomials `((a*x+b)^2 - target)/a`, and the search for their smooth values.
//!
//! `a` is a product of primes of the base. Each choice of signs in a sum gives a `b`, and a Gray code goes through
//! them so that the roots modulo each prime move by one addition.

use super::base::FactorBase;
use super::relations::{Relation, Relations};
use crate::algebra::random::Generator;
use crate::algebra::ring::{Ring, WordField};
use crate::number::Integer;

/// Smaller primes cost the most to sieve with, and tell the least.
const LEAST_SIEVED: u32 = 40;
/// What those are expected to contribute, with rounding and the values' own variation.
const SLACK_BITS: f64 = 13.0;
/// A left-over prime may be so many times the largest of the base.
const LARGE_PRIME_FACTOR: i64 = 80;

pub struct Family<'a> {
    base: &'a FactorBase,
    /// `x` runs from `-reach` to `reach`.
    reach: u32,
    /// The places in the base of the primes of `a`.
    members: Vec<usize>,
    a: Integer,
    b: Integer,
    /// The terms of `b`.
    terms: Vec<Integer>,
    /// For each term, how far a change of its sign moves the roots modulo each prime.
    moves: Vec<Vec<u32>>,
    /// Where in the sieve each prime first divides a value.
    starts: [Vec<u32>; 2],
    /// The bits of each prime, or 0 if it is not sieved with.
    weights: Vec<u8>,
    number: u32,
}

/// Primes whose product is near the size that keeps the values least, and has not been used.
fn choose_members(
    base: &FactorBase,
    reach: u32,
    random: &mut Generator,
    used: &mut Vec<Vec<usize>>,
) -> Vec<usize> {
    let bits_of = |at: usize| f64::from(base.primes[at]).log2();
    let wanted = (base.target.log2() + 1.0) / 2.0 - f64::from(reach).log2();
    let count = (wanted / bits_of(base.primes.len() / 2).min(11.0))
        .ceil()
        .max(3.0);
    let place_of = |bits: f64| {
        base.primes
            .partition_point(|&prime| f64::from(prime) < bits.exp2())
    };
    let centre = place_of(wanted / count);
    for tries in 0.. {
        let spread = centre / 3 + 4 + tries / 8;
        let mut members: Vec<_> = (1..count as usize)
            .map(|_| (centre + random.below(2 * spread as u64) as usize).saturating_sub(spread))
            .collect();
        if members.iter().any(|&at| at >= base.primes.len()) {
            continue;
        }
        members.push(place_of(
            wanted - members.iter().map(|&at| bits_of(at)).sum::<f64>(),
        ));
        members.sort_unstable();
        members.dedup();
        let is_usable = |&at: &usize| at > 0 && base.roots.get(at).is_some_and(|&root| root != 0);
        if members.len() == count as usize
            && members.iter().all(is_usable)
            && !used.contains(&members)
        {
            used.push(members.clone());
            return members;
        }
        crate::halt::poll();
    }
    unreachable!("the tries do not end")
}

impl<'a> Family<'a> {
    pub fn new(
        base: &'a FactorBase,
        reach: u32,
        random: &mut Generator,
        used: &mut Vec<Vec<usize>>,
    ) -> Self {
        let members = choose_members(base, reach, random, used);
        let a = members.iter().fold(Integer::ONE, |product, &at| {
            product * i64::from(base.primes[at])
        });
        let term = |&at: &usize| {
            let (field, others) = (
                WordField::new(base.primes[at].into()),
                &a / i64::from(base.primes[at]),
            );
            &others * field.quotient(&base.roots[at].into(), &field.integer(&others)) as i64
        };
        let terms: Vec<_> = members.iter().map(term).collect();
        let b = terms.iter().fold(Integer::ZERO, |sum, term| sum + term);
        let size = base.primes.len();
        let (mut moves, mut starts, mut weights) = (
            vec![vec![0; size]; terms.len()],
            [vec![0; size], vec![0; size]],
            vec![0; size],
        );
        for (at, (&prime, &root)) in base.primes.iter().zip(&base.roots).enumerate() {
            let field = WordField::new(prime.into());
            let Some(inverse) = field.divide(&1, &field.integer(&a)) else {
                continue;
            };
            for (moves, term) in moves.iter_mut().zip(&terms) {
                moves[at] = field.mul(&field.integer(term), &field.add(&inverse, &inverse)) as u32;
            }
            for (starts, root) in starts
                .iter_mut()
                .zip([root.into(), field.neg(&root.into())])
            {
                let x = field.mul(&field.sub(&root, &field.integer(&b)), &inverse);
                starts[at] = (x as u32 + reach) % prime;
            }
            if prime >= LEAST_SIEVED && root != 0 {
                weights[at] = f64::from(prime).log2().round() as u8;
            }
        }
        Self {
            base,
            reach,
            members,
            a,
            b,
            terms,
            moves,
            starts,
            weights,
            number: 0,
        }
    }

    /// Goes on to the next `b`, if there is one. The last term keeps its sign, since `-b` gives nothing new.
    pub fn advance(&mut self) -> bool {
        self.number += 1;
        let changed = self.number.trailing_zeros() as usize;
        if changed + 1 >= self.terms.len() {
            return false;
        }
        let is_subtracted = self.number >> (changed + 1) & 1 == 0;
        self.b = &self.b + &self.terms[changed] * if is_subtracted { -2 } else { 2 };
        for starts in &mut self.starts {
            for ((start, &step), &prime) in starts
                .iter_mut()
                .zip(&self.moves[changed])
                .zip(&self.base.primes)
            {
                let moved = *start + if is_subtracted { step } else { prime - step };
                *start = moved.min(moved.wrapping_sub(prime));
            }
        }
        true
    }

    fn largest_left_over(&self) -> i64 {
        i64::from(self.base.primes[self.base.primes.len() - 1]) * LARGE_PRIME_FACTOR
    }

    /// Adds the size of each prime at the places where it divides, and tries the places that gather enough.
    pub fn sieve(&self, sieve: &mut [u8], relations: &mut Relations) {
        let value_bits = (self.base.target.log2() - 1.0) / 2.0 + f64::from(self.reach).log2();
        let needed = (value_bits - (self.largest_left_over() as f64).log2() - SLACK_BITS) as u8;
        // A place that gathers enough then has its top bit set.
        sieve.fill(128u8.saturating_sub(needed));
        let roots = self.starts[0].iter().zip(&self.starts[1]);
        for ((&prime, &weight), (&first, &second)) in
            self.base.primes.iter().zip(&self.weights).zip(roots)
        {
            if weight == 0 {
                continue;
            }
            let (mut low, mut high) = (first.min(second) as usize, first.max(second) as usize);
            while high < sieve.len() {
                sieve[low] = sieve[low].wrapping_add(weight);
                sieve[high] = sieve[high].wrapping_add(weight);
                (low, high) = (low + prime as usize, high + prime as usize);
            }
            if let Some(sum) = sieve.get_mut(low) {
                *sum = sum.wrapping_add(weight);
            }
        }
        for (block, sums) in sieve.as_chunks::<64>().0.iter().enumerate() {
            if sums.iter().fold(0, |all, sum| all | sum) < 128 {
                continue;
            }
            for (at, _) in sums
                .iter()
                .enumerate()
                .filter(|(_, sum)| **sum >= needed.max(128))
            {
                self.try_place((64 * block + at) as u32, relations);
            }
        }
    }

    fn try_place(&self, place: u32, relations: &mut Relations) {
        let base = self.base;
        let root = &self.a * (i64::from(place) - i64::from(self.reach)) + &self.b;
        let value = (&root * &root - &base.target) / &self.a;
        let (mut rest, mut factors) = (value.abs(), self.members.clone());
        let mut divisors = self.members.clone();
        let roots = self.starts[0].iter().zip(&self.starts[1]);
        for (at, ((&prime, &reciprocal), (first, second))) in base
            .primes
            .iter()
            .zip(&base.reciprocals)
            .zip(roots)
            .enumerate()
        {
            let divides = |start: &u32| {
                u64::from(place + prime - start).wrapping_mul(reciprocal) < reciprocal
            };
            if divides(first) | divides(second) {
                divisors.push(at);
            }
        }
        for at in divisors {
            while let Some(quotient) = rest.div_exact(&i64::from(base.primes[at]).into()) {
                rest = quotient;
                factors.push(at);
            }
        }
        if value.is_negative() {
            factors.push(base.primes.len());
        }
        if rest.saturated() < self.largest_left_over() {
            relations.include(Relation {
                root,
                factors,
                large: rest,
            });
        }
    }
}
