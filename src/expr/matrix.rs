//! Lists of lists as matrices.

use super::{Expr, sym};
use crate::algebra::matrix::Matrix;
use crate::halt;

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
