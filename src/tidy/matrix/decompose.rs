//! Triangular and orthogonal decompositions.

use crate::algebra::matrix::Matrix;
use crate::expr::{Expr, sym};
use crate::halt;
use crate::tidy::forms::is_zero;
use crate::tidy::forms::normal;

pub fn dot(a: &[Expr], b: &[Expr]) -> Expr {
    halt::poll();
    let small = a.iter().zip(b).try_fold(0i64, |sum, (a, b)| {
        sum.checked_add(a.small()?.checked_mul(b.small()?)?)
    });
    small.map_or_else(|| a.iter().zip(b).map(|(a, b)| a * b).sum(), Expr::Int)
}

/// Gram and Schmidt's process. Each vector comes with its squared length. Dependent vectors are dropped.
pub fn orthogonalize<'a>(vectors: impl Iterator<Item = &'a [Expr]>) -> Vec<(Vec<Expr>, Expr)> {
    let inner = |a: &[Expr], b: &[Expr]| {
        normal(&dot(
            a,
            &b.iter()
                .map(|entry| entry.then(sym::Conjugate))
                .collect::<Vec<_>>(),
        ))
    };
    let mut basis: Vec<(Vec<Expr>, Expr)> = Vec::new();
    for vector in vectors {
        let rest = basis
            .iter()
            .fold(vector.to_vec(), |rest, (direction, norm)| {
                let share = inner(&rest, direction) / norm;
                rest.iter()
                    .zip(direction)
                    .map(|(entry, part)| normal(&(entry - &share * part)))
                    .collect()
            });
        let norm = inner(&rest, &rest);
        basis.extend((is_zero(&norm) != Some(true)).then_some((rest, norm)));
    }
    basis
}

/// The rows of a square matrix, taken in this order, are `lower*upper`. The lower has ones on its diagonal.
pub struct Triangles {
    pub order: Vec<usize>,
    pub lower: Matrix<Expr>,
    pub upper: Matrix<Expr>,
}

impl Triangles {
    /// Rows are exchanged only to avoid a zero pivot.
    pub fn of(matrix: &Matrix<Expr>) -> Self {
        let (size, mut rows) = (matrix.height(), matrix.0.clone());
        let mut order: Vec<_> = (0..size).collect();
        for top in 0..size {
            let Some(chosen) = (top..size).find(|&row| is_zero(&rows[row][top]) != Some(true))
            else {
                continue;
            };
            rows.swap(top, chosen);
            order.swap(top, chosen);
            let pivot_row = rows[top].clone();
            for row in &mut rows[top + 1..] {
                halt::poll();
                let factor = normal(&(&row[top] / &pivot_row[top]));
                row.iter_mut()
                    .zip(&pivot_row)
                    .skip(top)
                    .for_each(|(entry, above)| *entry = normal(&(&*entry - &factor * above)));
                row[top] = factor;
            }
        }
        let lower = Matrix::build(size, size, |i, j| {
            if i > j {
                rows[i][j].clone()
            } else {
                Expr::Int((i == j).into())
            }
        });
        Self {
            order,
            lower,
            upper: Matrix::build(size, size, |i, j| {
                if i <= j {
                    rows[i][j].clone()
                } else {
                    Expr::ZERO
                }
            }),
        }
    }

    pub fn has_exchanges(&self) -> bool {
        !self.order.is_sorted()
    }
}
