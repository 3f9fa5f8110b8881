//! Orthogonal bases and triangular factors.

use super::floats::{self, Machine};
use super::matrices::{Matrix, exactly, square};
use crate::library::prelude::*;
use crate::tidy::matrix::factors::{cholesky, orthogonal_factors, orthonormal};
use crate::tidy::matrix::{Triangles, orthogonalize};

fn without_exchanges(matrix: Matrix) -> Result<Triangles> {
    let triangles = Triangles::of(&square(matrix)?);
    if triangles.has_exchanges() {
        Err(wrong(
            1,
            "a matrix that needs no exchange of rows (PLDU makes them)",
        ))
    } else {
        Ok(triangles)
    }
}

fn with_diagonal(triangles: Triangles) -> Result<Vec<Matrix>> {
    let factors = triangles
        .with_diagonal()
        .ok_or_else(|| wrong(1, "a matrix that is not singular"))?;
    Ok(factors.into())
}

functions! { "Decompositions", ev;
    /// Orthogonal vectors with the same span, by the Gram-Schmidt process.
    /// OrthogonalBasis({{1,2},{3,1}}) ==> {{1,2},{2,-1}}
    algebraic OrthogonalBasis(vectors: Matrix) {
        orthogonalize(vectors.rows()).into_iter().map(|found| found.0).collect::<Vec<_>>()
    }

    /// Orthogonal vectors of length 1 with the same span.
    /// OrthonormalBasis({{3,4},{1,0}}) ==> {{3/5,4/5},{4/5,(-3)/5}}
    algebraic OrthonormalBasis(vectors: Matrix) { orthonormal(vectors.rows()) }

    /// `{Q,R}` whose product is the matrix. `Q` has orthonormal columns, as many as the rank, and `R` is triangular.
    /// QR({{3,1},{4,0}}) ==> {{{3/5,4/5},{4/5,(-3)/5}},{{5,3/5},{0,4/5}}}
    rule QR(matrix: Matrix) {
        let factors = Machine::of(&matrix).filter(|machine| !machine.is_exact).and_then(|machine| machine.floats.orthogonal_factors());
        if let Some(found) = factors.and_then(|factors| factors.iter().map(floats::write).collect::<Option<Vec<_>>>()) {
            return give(found);
        }
        exactly(ev, matrix, |matrix, _| orthogonal_factors(&matrix).map(Vec::from).ok_or_else(|| wrong(1, "a matrix other than zero")))?
    }

    /// `{L,U}`: a lower triangular matrix with ones on its diagonal, and an upper one, whose product is the matrix.
    /// LU({{2,1},{6,8}}) ==> {{{1,0},{3,1}},{{2,1},{0,5}}}
    algebraic LU(matrix: Matrix) { without_exchanges(matrix).map(|Triangles { lower, upper, .. }| vec![lower, upper])? }

    /// `{L,D,U}`: like `LU`, with the diagonal as a matrix of its own.
    /// LDU({{2,2},{6,9}}) ==> {{{1,0},{3,1}},{{2,0},{0,3}},{{1,1},{0,1}}}
    algebraic LDU(matrix: Matrix) { with_diagonal(without_exchanges(matrix)?)? }

    /// `{P,L,D,U}`, where the permutation `P` times the matrix is `L*D*U`.
    /// PLDU({{0,2},{3,6}})[1] ==> {{0,1},{1,0}}
    algebraic PLDU(matrix: Matrix) {
        let triangles = Triangles::of(&square(matrix)?);
        let size = triangles.order.len();
        [
            vec![Matrix::build(size, size, |row, column| Expr::Int((triangles.order[row] == column).into()))],
            with_diagonal(triangles)?,
        ]
        .concat()
    }

    /// The upper triangular `R` for which a symmetric, positive definite matrix is `Transpose(R)*R`.
    /// Cholesky({{4,2},{2,10}}) ==> {{2,1},{0,3}}
    rule Cholesky(matrix: Matrix) {
        let matrix = square(matrix)?;
        if let Some(found) = Machine::of(&matrix).and_then(|machine| machine.write(&machine.floats.cholesky()?)) {
            return give(found);
        }
        exactly(ev, matrix, |matrix, _| cholesky(&matrix).ok_or_else(|| wrong(1, "a symmetric, positive definite matrix")))?
    }
}
