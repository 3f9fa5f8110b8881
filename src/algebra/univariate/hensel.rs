//! Hensel lifting: from factors modulo a prime to factors modulo its powers, in a tree of pairs.
//!
//! The step is that of von zur Gathen and Gerhard, Modern Computer Algebra, section 15.4.

use super::Polynomials;
use crate::algebra::ring::{Residues, WordField};
use crate::number::Integer;

/// A monic factor, and how it splits further.
pub struct Tree {
    product: Vec<Integer>,
    pair: Option<Box<Pair>>,
}

/// `left_weight*left + right_weight*right` is 1.
struct Pair {
    left: Tree,
    right: Tree,
    left_weight: Vec<Integer>,
    right_weight: Vec<Integer>,
}

fn widened(residues: &[u64]) -> Vec<Integer> {
    residues.iter().map(|&residue| residue.into()).collect()
}

impl Tree {
    /// The factors must be monic and coprime.
    pub fn new(field: WordField, factors: &[Vec<u64>]) -> Self {
        if let [only] = factors {
            return Self {
                product: widened(only),
                pair: None,
            };
        }
        let polys = Polynomials(field);
        let (left, right) = factors.split_at(factors.len() / 2);
        let (g, h) = (polys.product(left), polys.product(right));
        let weight = |own: &[u64], other: &[u64]| widened(&polys.gcd_with_weight(own, other).1);
        let pair = Pair {
            left: Self::new(field, left),
            right: Self::new(field, right),
            left_weight: weight(&g, &h),
            right_weight: weight(&h, &g),
        };
        Self {
            product: widened(&polys.mul(&g, &h)),
            pair: Some(Box::new(pair)),
        }
    }

    /// Lifts the factors to those of the monic `target`. The new modulus must divide the square of the old one.
    pub fn lift(&mut self, polys: &Polynomials<Residues>, target: Vec<Integer>) {
        if let Some(pair) = &mut self.pair {
            let (g, h) = (&pair.left.product, &pair.right.product);
            let error = polys.sub(&target, &polys.mul(g, h));
            let right = polys.add(h, &polys.rem(&polys.mul(&pair.left_weight, &error), h));
            let left = polys.add(g, &polys.rem(&polys.mul(&pair.right_weight, &error), g));
            pair.left.lift(polys, left);
            pair.right.lift(polys, right);
        }
        self.product = target;
    }

    /// Brings the weights up to the modulus of the last lift, as the next one needs.
    pub fn lift_weights(&mut self, polys: &Polynomials<Residues>) {
        let Some(pair) = &mut self.pair else { return };
        let (g, h) = (&pair.left.product, &pair.right.product);
        let (s, t) = (&pair.left_weight, &pair.right_weight);
        let excess = polys.sub(
            &polys.add(&polys.mul(s, g), &polys.mul(t, h)),
            &[Integer::ONE],
        );
        let corrected = |weight: &[Integer], other: &[Integer]| {
            polys.sub(weight, &polys.rem(&polys.mul(weight, &excess), other))
        };
        (pair.left_weight, pair.right_weight) = (corrected(s, h), corrected(t, g));
        pair.left.lift_weights(polys);
        pair.right.lift_weights(polys);
    }

    pub fn leaves(&self) -> Vec<Vec<Integer>> {
        match &self.pair {
            Some(pair) => [pair.left.leaves(), pair.right.leaves()].concat(),
            None => vec![self.product.clone()],
        }
    }
}
