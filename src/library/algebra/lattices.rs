//! Matrices of integers.

use super::matrices::Matrix;
use crate::algebra::ring::clear_denominators;
use crate::algebra::{lattice, matrix};
use crate::library::prelude::*;

fn integers(matrix: &Matrix) -> Result<matrix::Matrix<Integer>> {
    matrix
        .try_map(Expr::integer)
        .ok_or_else(|| wrong(1, "a matrix of integers"))
}

functions! { "Lattices", ev;
    /// A basis of the lattice of the rows that is reduced in the sense of Lenstra, Lenstra and Lovász.
    /// LLL({{1,0},{7,1}}) ==> {{1,0},{0,1}}
    algebraic LLL(rows: Matrix) {
        let fractions = rows.try_map(Expr::rational).ok_or_else(|| wrong(1, "a matrix of integers or fractions"))?;
        let (entries, denom) = clear_denominators(&fractions.0.concat());
        let basis = lattice::reduced_basis(matrix::Matrix(entries.chunks(rows.width()).map(<[_]>::to_vec).collect()));
        let row = |row: Vec<Integer>| Expr::list(row.into_iter().map(|entry| Rational::new(entry, denom.clone()).into()));
        basis.into_iter().map(row).collect::<Items>()
    }

    /// Hermite's normal form, by row operations. The entries above a pivot are from 0 up to below it.
    /// HermiteForm({{2,7},{4,9}}) ==> {{2,2},{0,5}}
    exact HermiteForm(matrix: Matrix) { integers(&matrix)?.hermite_form().map(|entry| Expr::from(entry.clone())) }

    /// Smith's normal form: diagonal, with each entry a divisor of the next.
    /// SmithForm({{4,0},{0,6}}) ==> {{2,0},{0,12}}
    exact SmithForm(matrix: Matrix) { integers(&matrix)?.smith_form().map(|entry| Expr::from(entry.clone())) }
}
