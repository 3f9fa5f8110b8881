//! Matrices of terms. Unknowns are real, and are taken to have general values.
//!
//! A method gives `None` if an entry is not finite, or if the judge cannot tell whether a pivot is zero.

pub mod close;
mod eliminate;
mod functions;
mod scalars;
mod singular;
mod spectrum;

pub use scalars::Scalars;
pub use spectrum::{Eigenvalue, Purpose, Spectrum};

use super::functions::CONJUGATE;
use super::term::Term;
use crate::algebra::matrix::Matrix;
use crate::number::Rational;

fn dot(a: &[Term], b: &[Term]) -> Term {
    a.iter().zip(b).map(|(a, b)| a * b).sum::<Term>().normal()
}

fn conjugate(vector: &[Term]) -> Vec<Term> {
    vector.iter().map(|entry| entry.then(&CONJUGATE)).collect()
}

impl Matrix<Term> {
    fn numbers(&self) -> Option<Matrix<Rational>> {
        self.try_map(|entry| entry.number().cloned())
    }

    fn times(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.numbers(), other.numbers()) {
            return a.times(&b).map(|entry| entry.clone().into());
        }
        let columns = other.transposed();
        Self::build(self.height(), other.width(), |row, column| {
            dot(&self.0[row], &columns.0[column])
        })
    }

    fn adjoint(&self) -> Self {
        Self(self.transposed().rows().map(conjugate).collect())
    }
}
