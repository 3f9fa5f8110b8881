//! The factorisations that follow from the triangular and the orthogonal decomposition.

use super::{Triangles, dot, orthogonalize};
use crate::algebra::matrix::Matrix;
use crate::expr::{Expr, sym};
use crate::tidy::forms::{self, normal};
use crate::tidy::{order, sqrt};

fn is_zero(entry: &Expr) -> bool {
    forms::is_zero(entry) == Some(true)
}

/// Dependent vectors are dropped.
pub fn orthonormal<'a>(vectors: impl Iterator<Item = &'a [Expr]>) -> Vec<Vec<Expr>> {
    let unit = |(vector, square): (Vec<Expr>, Expr)| {
        vector.iter().map(|entry| entry / sqrt(&square)).collect()
    };
    orthogonalize(vectors).into_iter().map(unit).collect()
}

/// `[Q, R]`, where the columns of `Q` are an orthonormal basis for those of the matrix. `None` if it is zero.
pub fn orthogonal_factors(matrix: &Matrix<Expr>) -> Option<[Matrix<Expr>; 2]> {
    let columns = matrix.transposed();
    let basis = Matrix::from_expr(&orthonormal(columns.rows()).into())?;
    let mirrored = basis.map(|entry| entry.then(sym::Conjugate));
    let share =
        |vector: usize, column: usize| normal(&dot(&mirrored.0[vector], &columns.0[column]));
    Some([
        basis.transposed(),
        Matrix::build(basis.height(), matrix.width(), share),
    ])
}

impl Triangles {
    /// The lower factor, the diagonal, and the upper factor with ones on its diagonal.
    /// `None` if a row with a zero pivot has other entries.
    pub fn with_diagonal(self) -> Option<[Matrix<Expr>; 3]> {
        let size = self.upper.height();
        let [mut diagonal, mut upper] = [(); 2].map(|()| Matrix::identity(size));
        for (at, row) in self.upper.rows().enumerate() {
            diagonal.0[at][at] = row[at].clone();
            if row[at..].iter().all(is_zero) {
                continue;
            }
            if is_zero(&row[at]) {
                return None;
            }
            for column in at + 1..size {
                upper.0[at][column] = normal(&(&row[column] / &row[at]));
            }
        }
        Some([self.lower, diagonal, upper])
    }
}

/// The upper factor of a square matrix. `None` if that is not Hermitian, or a pivot is known not to be positive.
pub fn cholesky(matrix: &Matrix<Expr>) -> Option<Matrix<Expr>> {
    let (size, mirror) = (matrix.height(), matrix.transposed());
    let mut pairs = matrix.entries().zip(mirror.entries());
    if !pairs.all(|(a, b)| is_zero(&(a - b.then(sym::Conjugate)))) {
        return None;
    }
    let triangles = Triangles::of(matrix);
    let upper = &triangles.upper;
    let has_bad_pivot = (0..size).any(|at| matches!(order::sign(&upper[(at, at)]), Some(..=0)));
    if triangles.has_exchanges() || has_bad_pivot {
        return None;
    }
    Some(Matrix::build(size, size, |row, column| {
        &upper[(row, column)] / sqrt(&upper[(row, row)])
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::formula;

    fn matrix(text: &str) -> Matrix<Expr> {
        Matrix::from_expr(&formula(text)).unwrap()
    }

    fn is_product(whole: &Matrix<Expr>, factors: &[Matrix<Expr>]) -> bool {
        let times = |a: Matrix<Expr>, b: Matrix<Expr>| {
            Matrix::build(a.height(), b.width(), |row, column| {
                dot(&a.0[row], &b.transposed().0[column])
            })
        };
        let product = factors.iter().cloned().reduce(times).unwrap();
        whole
            .entries()
            .zip(product.entries())
            .all(|(a, b)| is_zero(&(a - b)))
    }

    #[test]
    fn the_factors_multiply_to_the_matrix() {
        let given = matrix("{{4,2,1},{2,5,3},{1,3,6}}");
        let root = cholesky(&given).unwrap();
        assert!(is_product(&given, &[root.transposed(), root]));
        assert!(is_product(&given, &orthogonal_factors(&given).unwrap()));
        assert!(is_product(
            &given,
            &Triangles::of(&given).with_diagonal().unwrap()
        ));
        assert!(cholesky(&matrix("{{1,2},{2,1}}")).is_none());
    }
}
