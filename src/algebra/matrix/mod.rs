//! Matrices over any ring, with faster methods for the integers and the rationals.

mod characteristic;
mod eliminate;
pub mod hilbert;
mod integer;
mod normal_forms;
pub mod spectral;

pub use eliminate::Factored;

use super::ring::Ring;
use crate::halt;

/// It has at least one row and one column.
#[derive(Clone, PartialEq, Debug)]
pub struct Matrix<T>(pub Vec<Vec<T>>);

impl<T> std::ops::Index<(usize, usize)> for Matrix<T> {
    type Output = T;
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.0[row][column]
    }
}

impl<T: Clone> Matrix<T> {
    pub fn build(height: usize, width: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        halt::check_items(height.saturating_mul(width.max(4)));
        Self(
            (0..height)
                .map(|row| {
                    (0..width)
                        .inspect(|_| halt::poll())
                        .map(|column| entry(row, column))
                        .collect()
                })
                .collect(),
        )
    }

    pub fn height(&self) -> usize {
        self.0.len()
    }

    pub fn width(&self) -> usize {
        self.0.first().map_or(0, Vec::len)
    }

    pub fn is_square(&self) -> bool {
        self.height() == self.width()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[T]> {
        self.0.iter().map(Vec::as_slice)
    }

    pub fn entries(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flatten()
    }

    pub fn map<U: Clone>(&self, mut change: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix::build(self.height(), self.width(), |row, column| {
            change(&self[(row, column)])
        })
    }

    pub fn try_map<U>(&self, mut change: impl FnMut(&T) -> Option<U>) -> Option<Matrix<U>> {
        self.rows()
            .map(|row| {
                row.iter()
                    .inspect(|_| halt::poll())
                    .map(&mut change)
                    .collect()
            })
            .collect::<Option<_>>()
            .map(Matrix)
    }

    pub fn transposed(&self) -> Self {
        Self::build(self.width(), self.height(), |row, column| {
            self[(column, row)].clone()
        })
    }

    /// With the columns of another on its right.
    pub fn beside(&self, other: &Self) -> Self {
        Self(
            self.rows()
                .zip(other.rows())
                .map(|(left, right)| [left, right].concat())
                .collect(),
        )
    }

    pub fn without(&self, row: usize, column: usize) -> Self {
        Self::build(self.height() - 1, self.width() - 1, |i, j| {
            self[(i + usize::from(i >= row), j + usize::from(j >= column))].clone()
        })
    }

    /// Sylvester's matrix of two polynomials, each given from its constant coefficient up.
    pub fn sylvester(a: &[T], b: &[T], zero: T) -> Self {
        let (m, n) = (a.len() - 1, b.len() - 1);
        Self::build(m + n, m + n, |row, column| {
            let (coefficients, shift) = if row < n { (a, row) } else { (b, row - n) };
            column
                .checked_sub(shift)
                .and_then(|at| coefficients.iter().rev().nth(at))
                .unwrap_or(&zero)
                .clone()
        })
    }

    /// The entries in these rows and columns.
    pub fn part(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self::build(rows.len(), columns.len(), |i, j| {
            self[(rows[i], columns[j])].clone()
        })
    }

    /// Reads the unique solution from the reduced form of a system with so many unknowns.
    pub fn solution(&self, pivots: &[usize], unknowns: usize) -> Option<Self> {
        let right = || {
            Self(
                self.rows()
                    .take(unknowns)
                    .map(|row| row[unknowns..].to_vec())
                    .collect(),
            )
        };
        pivots.iter().copied().eq(0..unknowns).then(right)
    }

    pub fn identity_in(ring: &impl Ring<Element = T>, size: usize) -> Self {
        Self::build(size, size, |row, column| ring.small((row == column).into()))
    }

    pub fn times_in(&self, ring: &impl Ring<Element = T>, other: &Self) -> Self {
        let columns = other.transposed();
        Self::build(self.height(), other.width(), |row, column| {
            ring.dot(&self.0[row], &columns.0[column])
        })
    }
}
