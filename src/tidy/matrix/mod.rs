//! Matrices of the user's trees. Those of fractions go straight to `algebra`, and the others through terms.

mod decompose;
pub mod factors;

pub use decompose::{Triangles, dot, orthogonalize};

use super::forms::is_formula;
use crate::algebra::matrix::Matrix;
use crate::expr::Expr;
use crate::symbolic::facts::Facts;
use crate::symbolic::term::Term;

/// Beyond this size, balls solve a system faster than fractions do.
const SMALL_SYSTEM: usize = 8;

impl From<&Matrix<Term>> for Matrix<Expr> {
    fn from(matrix: &Matrix<Term>) -> Self {
        matrix.map(|entry| entry.into())
    }
}

impl Matrix<Expr> {
    /// `None` if an entry is no formula.
    pub fn terms(&self) -> Option<Matrix<Term>> {
        self.try_map(|entry| is_formula(entry).then(|| entry.into()))
    }

    /// The matrix must be square.
    pub fn exact_determinant(&self) -> Option<Expr> {
        match self.try_map(Expr::rational) {
            Some(numbers) => Some(numbers.determinant().into()),
            None => Some((&self.terms()?.determinant(&Facts::none())?).into()),
        }
    }

    /// The determinant of this square matrix less `x` times the identity.
    pub fn characteristic_polynomial(&self, x: &Expr) -> Option<Expr> {
        let coefficients = self.terms()?.characteristic(&Facts::none())?;
        Some(
            coefficients
                .iter()
                .enumerate()
                .rev()
                .map(|(power, value)| Expr::from(value) * x.nth_power(power))
                .sum(),
        )
    }

    /// The reduced row echelon form, and the columns of its pivots.
    pub fn row_reduced(&self, facts: &Facts) -> Option<(Self, Vec<usize>)> {
        if let Some(numbers) = self.try_map(Expr::rational) {
            let (reduced, pivots) = numbers.row_reduced();
            return Some((reduced.map(|entry| entry.clone().into()), pivots));
        }
        let (reduced, pivots) = self.terms()?.row_reduced(facts)?;
        Some(((&reduced).into(), pivots))
    }

    /// The `x` with `self*x == right`. The inner `None` means that there is not exactly one.
    pub fn solve(&self, right: &Self, facts: &Facts) -> Option<Option<Self>> {
        if crate::number::context::get().will_round
            && self.is_square()
            && self.height() > SMALL_SYSTEM
            && let Some(solution) = self.terms()?.close_solution(&right.terms()?)
        {
            return Some(Some((&solution).into()));
        }
        let (reduced, pivots) = self.beside(right).row_reduced(facts)?;
        Some(reduced.solution(&pivots, self.width()))
    }
}
