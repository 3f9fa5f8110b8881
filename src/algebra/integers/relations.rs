//! Fractions near a number, and integer relations among several.

use crate::algebra::lattice;
use crate::algebra::matrix::Matrix;
use crate::halt::effort;
use crate::number::{Integer, Rational};

pub fn continued_fraction(value: &Rational) -> impl Iterator<Item = Integer> + use<> {
    let (mut numer, mut denom) = (value.numer().clone(), value.denom().clone());
    std::iter::from_fn(move || {
        effort::spend(1);
        let whole = (!denom.is_zero()).then(|| numer.div_floor(&denom))?;
        (numer, denom) = (denom.clone(), numer.modulo(&denom));
        Some(whole)
    })
}

/// There must be at least one term, and all later ones must be positive.
pub fn from_continued_fraction(terms: &[Integer]) -> Rational {
    let (numer, denom) = terms
        .iter()
        .rev()
        .fold((Integer::ONE, Integer::ZERO), |(numer, denom), term| {
            (term * &numer + denom, numer)
        });
    Rational::new(numer, denom)
}

/// The fraction with the least denominator from `low` to `high`.
pub fn simplest_between(mut low: Rational, mut high: Rational) -> Rational {
    let mut terms = Vec::new();
    loop {
        effort::spend(1);
        let ceiling = -(-&low).floor();
        if Rational::from(ceiling.clone()) <= high {
            terms.push(ceiling.max(high.floor().min(Integer::ZERO)));
            return from_continued_fraction(&terms);
        }
        let whole = Rational::from(low.floor());
        terms.push(low.floor());
        (low, high) = ((high - &whole).recip(), (low - whole).recip());
    }
}

/// Small integers whose combination of the values is near zero, by lattice reduction.
pub fn relation(values: &[Integer]) -> Vec<Integer> {
    let count = values.len();
    let mut basis = Matrix::build(count, count + 1, |row, column| {
        if column == count {
            values[row].clone()
        } else {
            i64::from(row == column).into()
        }
    });
    lattice::reduce(&mut basis.0);
    basis.0[0][..count].to_vec()
}
