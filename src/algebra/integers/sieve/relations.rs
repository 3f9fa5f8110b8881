//! Congruences between squares and smooth numbers, and the linear algebra modulo 2 that makes squares of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::base::FactorBase;
use crate::algebra::integers::power_modulo;
use crate::halt::{self, effort};
use crate::number::Integer;

#[derive(Clone)]
pub struct Relation {
    pub root: Integer,
    /// The places in the base of the primes of `root^2`, with repeats. One place beyond stands for -1.
    pub factors: Vec<usize>,
    /// What is left of `root^2`. In a complete relation, that is the square of this.
    pub large: Integer,
}

pub struct Relations<'a> {
    n: &'a Integer,
    base: &'a FactorBase,
    complete: Vec<Relation>,
    /// Each waits for another with the same large prime.
    partial: FxHashMap<Integer, Relation>,
    seen: FxHashSet<Integer>,
}

fn flip(bits: &mut [u64], at: usize) {
    bits[at / 64] ^= 1 << (at % 64);
}

impl<'a> Relations<'a> {
    pub fn new(n: &'a Integer, base: &'a FactorBase) -> Self {
        Self {
            n,
            base,
            complete: Vec::new(),
            partial: FxHashMap::default(),
            seen: FxHashSet::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.complete.len()
    }

    pub fn include(&mut self, mut relation: Relation) {
        if !self.seen.insert(relation.root.abs()) {
            return;
        }
        if !relation.large.is_one() {
            let Some(partner) = self.partial.get(&relation.large) else {
                self.partial.insert(relation.large.clone(), relation);
                return;
            };
            relation.root = relation.root * &partner.root % self.n;
            relation.factors.extend(&partner.factors);
        }
        self.complete.push(relation);
    }

    /// What the congruent squares from these relations share with the number.
    fn common_factor(&self, chosen: impl Iterator<Item = &'a Relation>) -> Integer {
        let (mut left, mut right, mut counts) = (
            Integer::ONE,
            Integer::ONE,
            vec![0i64; self.base.primes.len() + 1],
        );
        for relation in chosen {
            (left, right) = (
                left * &relation.root % self.n,
                right * &relation.large % self.n,
            );
            relation.factors.iter().for_each(|&at| counts[at] += 1);
        }
        for (&prime, count) in self.base.primes.iter().zip(counts) {
            right = right * power_modulo(&i64::from(prime).into(), &(count / 2).into(), self.n)
                % self.n;
        }
        (left - right).gcd(self.n)
    }

    /// Gaussian elimination, from the largest primes down, since those are rare and keep the rows sparse.
    /// Each row carries the set of relations that it is the sum of.
    pub fn factor(&'a self) -> Option<Integer> {
        let words = self.base.primes.len() / 64 + 1;
        halt::memory::check_room(self.count() * (words * 8 + self.count() / 8));
        let mut by_pivot: Vec<Option<(Vec<u64>, Vec<u64>)>> = vec![None; 64 * words];
        for (number, relation) in self.complete.iter().enumerate() {
            let (mut row, mut sources) = (vec![0; words], vec![0; number / 64 + 1]);
            relation.factors.iter().for_each(|&at| flip(&mut row, at));
            flip(&mut sources, number);
            while let Some(&top) = row.last() {
                if top == 0 {
                    row.pop();
                    continue;
                }
                let slot = &mut by_pivot[64 * (row.len() - 1) + top.ilog2() as usize];
                let Some((other, other_sources)) = slot else {
                    *slot = Some((row.clone(), sources.clone()));
                    break;
                };
                effort::spend(1);
                row.iter_mut()
                    .zip(other)
                    .for_each(|(word, other)| *word ^= *other);
                sources
                    .iter_mut()
                    .zip(other_sources)
                    .for_each(|(word, other)| *word ^= *other);
            }
            if row.is_empty() {
                let chosen = (0..=number).filter(|at| sources[at / 64] >> (at % 64) & 1 == 1);
                let factor = self.common_factor(chosen.map(|at| &self.complete[at]));
                if !factor.is_one() && factor != *self.n {
                    return Some(factor);
                }
            }
        }
        None
    }
}
