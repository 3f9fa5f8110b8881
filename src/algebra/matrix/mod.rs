//! Matrices.

mod eliminate;

use crate::expr::{Expr, sym};
use crate::halt;

/// It has at least one row and one column.
#[derive(Clone, PartialEq)]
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
}

impl Matrix<Expr> {
    pub fn from_expr(expr: &Expr) -> Option<Self> {
        let rows: Vec<_> = expr
            .items_of(sym::List)?
            .iter()
            .map(|row| row.items_of(sym::List))
            .collect::<Option<_>>()?;
        let width = rows.first()?.len();
        (width > 0 && rows.iter().all(|row| row.len() == width)).then(|| {
            // Rows may be one list many times over, which takes no memory until it is copied.
            halt::check_items(rows.len() * width);
            Self(
                rows.iter()
                    .inspect(|_| halt::poll())
                    .map(|row| row.to_vec())
                    .collect(),
            )
        })
    }

    pub fn column(entries: &[Expr]) -> Self {
        Self(entries.iter().map(|entry| vec![entry.clone()]).collect())
    }

    pub fn identity(size: usize) -> Self {
        Self::build(size, size, |row, column| Expr::Int((row == column).into()))
    }
}

impl From<Matrix<Expr>> for Expr {
    fn from(matrix: Matrix<Expr>) -> Self {
        matrix.0.into()
    }
}
