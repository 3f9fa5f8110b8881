//! Eigenvalues, orthogonal bases and triangular factors.

use super::matrices::{Matrix, square};
use crate::library::prelude::*;
use crate::number::context;
use crate::symbolic::matrix::{Triangles, dot, orthogonalize};
use crate::tidy::forms;
use crate::tidy::forms::normal;
use crate::tidy::forms::roots_of;
use crate::tidy::sqrt;
use crate::tidy::{numeric, order};

fn eigenvalues(matrix: &Matrix) -> Option<Vec<Expr>> {
    let x = Expr::named("$x");
    roots_of(&matrix.characteristic_polynomial(&x)?, &x)
}

fn shifted(matrix: &Matrix, by: &Expr) -> Matrix {
    Matrix::build(matrix.height(), matrix.width(), |i, j| {
        if i == j {
            &matrix[(i, j)] - by
        } else {
            matrix[(i, j)].clone()
        }
    })
}

/// A basis of the eigenspace. For a value that is only close to an eigenvalue, inverse iteration gives one vector.
fn eigenspace(matrix: &Matrix, value: &Expr) -> Option<Vec<Vec<Expr>>> {
    let basis = shifted(matrix, value).null_space()?;
    if !basis.is_empty() || !context::get().will_round {
        return Some(basis);
    }
    let size = |value: &Expr| {
        numeric::to_f64(&Expr::call(sym::Abs, [value.clone()])).unwrap_or(f64::INFINITY)
    };
    let nearest = eigenvalues(matrix)?
        .into_iter()
        .min_by(|a, b| size(&(a - value)).total_cmp(&size(&(b - value))))?;
    if size(&(&nearest - value)) > 1e-4 * size(&nearest) {
        return Some(Vec::new());
    }
    let Some(inverse) = shifted(matrix, &nearest).solve(&Matrix::identity(matrix.height()))? else {
        return shifted(matrix, &nearest).null_space();
    };
    let largest = |vector: &[Expr]| {
        vector
            .iter()
            .max_by(|a, b| size(a).total_cmp(&size(b)))
            .cloned()
            .unwrap_or(Expr::ONE)
    };
    let columns = inverse.transposed();
    let column = columns
        .rows()
        .max_by(|a, b| size(&largest(a)).total_cmp(&size(&largest(b))))?;
    let scale = largest(column);
    Some(vec![column.iter().map(|entry| entry / &scale).collect()])
}

fn orthonormal<'a>(vectors: impl Iterator<Item = &'a [Expr]>) -> Vec<Vec<Expr>> {
    orthogonalize(vectors)
        .into_iter()
        .map(|(vector, norm)| vector.iter().map(|entry| entry / sqrt(&norm)).collect())
        .collect()
}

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

/// The lower factor, the diagonal, and the upper factor with ones on its diagonal.
fn with_diagonal(Triangles { lower, upper, .. }: Triangles) -> Result<Vec<Matrix>> {
    let size = upper.height();
    let is_flat = |at: usize| forms::is_zero(&upper[(at, at)]) == Some(true);
    if (0..size).any(|row| {
        is_flat(row)
            && (row..size).any(|column| forms::is_zero(&upper[(row, column)]) != Some(true))
    }) {
        return Err(wrong(1, "a matrix that is not singular"));
    }
    let diagonal = Matrix::build(size, size, |i, j| {
        if i == j {
            upper[(i, i)].clone()
        } else {
            Expr::ZERO
        }
    });
    let unit = |i: usize, j: usize| {
        if i >= j || is_flat(i) {
            Expr::Int((i == j).into())
        } else {
            normal(&(&upper[(i, j)] / &upper[(i, i)]))
        }
    };
    Ok(vec![lower, diagonal, Matrix::build(size, size, unit)])
}

functions! { "Eigenvalues and decompositions", ev;
    /// The determinant of the matrix less `x` times the identity.
    /// CharacteristicEquation({{2,1},{1,3}}, x) ==> x^2-5*x+5
    algebraic CharacteristicEquation(matrix: Matrix, x: Expr) { square(matrix)?.characteristic_polynomial(&x) }

    /// The eigenvalues, each as often as it occurs. Inside `N` they are found for any size.
    /// EigenValues({{4,1},{2,3}}) ==> {2,5}
    algebraic EigenValues(matrix: Matrix) { eigenvalues(&square(matrix)?) }

    /// For each eigenvalue, its general eigenvector, with free symbols `k1`, `k2` and so on.
    /// EigenVectors({{4,1},{2,3}}, {5}) ==> {{k1,k1}}
    algebraic EigenVectors(matrix: Matrix, values: Option<List>) {
        let matrix = square(matrix)?;
        let values = need!(values.map(|values| values.to_vec()).or_else(|| eigenvalues(&matrix)));
        let names = (1..).map(|n| Symbol::new(&format!("k{n}")));
        let is_free = |name: &Symbol| {
            ev.scopes.peek(*name).is_none() && !matrix.entries().any(|entry| entry.contains(&(*name).into()))
        };
        let weights: Vec<Expr> = names.filter(is_free).take(matrix.height()).map(Expr::from).collect();
        let mut vectors = Vec::new();
        for value in &values {
            let basis = need!(eigenspace(&matrix, value));
            if basis.is_empty() {
                return Err(wrong(2, "a list of eigenvalues of the matrix"));
            }
            vectors.push(Expr::list(
                (0..matrix.height())
                    .map(|at| basis.iter().zip(&weights).map(|(vector, weight)| &vector[at] * weight).sum()),
            ));
        }
        vectors
    }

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
    algebraic QR(matrix: Matrix) {
        let columns = matrix.transposed();
        let basis = Matrix::from_expr(&orthonormal(columns.rows()).into())
            .ok_or_else(|| wrong(1, "a matrix other than zero"))?;
        let upper = basis.map(|entry| entry.then(sym::Conjugate));
        let row = |vector: &[Expr]| columns.rows().map(|column| normal(&dot(vector, column))).collect::<Vec<_>>();
        vec![Expr::from(basis.transposed()), upper.rows().map(row).collect::<Vec<_>>().into()]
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
    algebraic Cholesky(matrix: Matrix) {
        let (matrix, refusal) = (square(matrix)?, || wrong(1, "a symmetric, positive definite matrix"));
        let mirror = matrix.transposed();
        let is_symmetric = matrix
            .entries()
            .zip(mirror.entries())
            .all(|(a, b)| forms::is_zero(&(a - b.then(sym::Conjugate))) == Some(true));
        let Triangles { upper, .. } = without_exchanges(matrix).map_err(|_| refusal())?;
        if !is_symmetric || (0..upper.height()).any(|at| order::sign(&upper[(at, at)]).is_some_and(|sign| sign <= 0)) {
            return Err(refusal());
        }
        Matrix::build(upper.height(), upper.width(), |i, j| &upper[(i, j)] / sqrt(&upper[(i, i)]))
    }
}
