//! Making special matrices, and testing for them.

use super::matrices::{Matrix, vector};
use crate::algebra::matrix::hilbert;
use crate::library::language::functional::apply_to;
use crate::library::prelude::*;
use crate::tidy::forms::is_zero;
use crate::tidy::polynomial::Univariate;

/// Whether it is a square matrix for which `gap` is zero at every row and column.
fn vanishes(value: &Expr, gap: impl Fn(&Matrix, usize, usize) -> Expr) -> bool {
    Matrix::from_expr(value)
        .filter(Matrix::is_square)
        .is_some_and(|matrix| {
            (0..matrix.height()).all(|row| {
                (0..matrix.width()).all(|column| is_zero(&gap(&matrix, row, column)) == Some(true))
            })
        })
}

fn is_zero_where(value: &Expr, is_outside: fn(&usize, &usize) -> bool) -> bool {
    vanishes(value, |matrix, row, column| {
        if is_outside(&row, &column) {
            matrix[(row, column)].clone()
        } else {
            Expr::ZERO
        }
    })
}

fn has_orthonormal_rows(value: &Expr, mirror: fn(&Expr) -> Expr) -> bool {
    vanishes(value, |matrix, i, j| {
        (0..matrix.width())
            .map(|k| &matrix[(i, k)] * mirror(&matrix[(j, k)]))
            .sum::<Expr>()
            - i64::from(i == j)
    })
}

/// The last argument's entries, if it has the shape, must all pass the first argument, if there is one.
fn is_shaped(
    ev: &mut Evaluator,
    first: Expr,
    second: Option<Expr>,
    entries: fn(&Expr) -> Option<Vec<Expr>>,
) -> Result<bool> {
    let Some(value) = second else {
        return Ok(entries(&first).is_some());
    };
    let predicate = Callable::new(&first).ok_or_else(|| wrong(1, Callable::EXPECTED))?;
    let Some(entries) = entries(&value) else {
        return Ok(false);
    };
    entries.iter().try_fold(true, |all, entry| {
        Ok(all && apply_to(ev, &predicate, entry)?.is(sym::True))
    })
}

functions! { "Special matrices", ev;
    /// A vector of zeros.
    /// ZeroVector(2) ==> {0,0}
    rule ZeroVector(length: usize) {
        halt::check_items(length);
        vec![Expr::ZERO; length]
    }

    /// A vector with a 1 at one position, and zeros elsewhere.
    /// BaseVector(2, 3) ==> {0,1,0}
    rule BaseVector(position: usize, length: usize) {
        halt::check_items(length);
        let vector = (1..=length)
            .contains(&position)
            .then(|| (1..=length).map(|at| i64::from(at == position)).collect::<Vec<_>>());
        vector.ok_or_else(|| wrong(1, format!("from 1 to {length}")))?
    }

    /// The identity matrix.
    /// Identity(2) ==> {{1,0},{0,1}}
    rule Identity(size: usize) { Matrix::identity(size) }

    /// A matrix of zeros.
    /// ZeroMatrix(1, 2) ==> {{0,0}}
    rule ZeroMatrix(rows: usize, columns: Option<usize>) {
        Matrix::build(rows, columns.unwrap_or(rows), |_, _| Expr::ZERO)
    }

    /// The matrix with these items on its diagonal.
    /// DiagonalMatrix({a,b}) ==> {{a,0},{0,b}}
    rule DiagonalMatrix(items: List) {
        Matrix::build(
            items.len(),
            items.len(),
            |row, column| if row == column { items[row].clone() } else { Expr::ZERO },
        )
    }

    /// The matrix of a function's values at each row and column.
    /// GenMatrix("+", 2, 2) ==> {{2,3},{3,4}}
    rule GenMatrix(function: Callable, rows: usize, columns: usize) {
        halt::check_items(rows.saturating_mul(columns.max(4)));
        let mut row =
            |row: usize| (1..=columns).map(|column| ev.apply(&function, &[row.into(), column.into()])).collect();
        (1..=rows).map(&mut row).collect::<Result<Vec<Vec<_>>>>()?
    }

    /// The matrix whose rows are the powers of the items, from the power 0.
    /// VandermondeMatrix({a,b}) ==> {{1,1},{a,b}}
    exact VandermondeMatrix(items: List) {
        Matrix::build(items.len(), items.len(), |row, column| items[column].nth_power(row))
    }

    /// The matrix of `1/(row+column-1)`.
    /// HilbertMatrix(2) ==> {{1,1/2},{1/2,1/3}}
    exact HilbertMatrix(rows: usize, columns: Option<usize>) {
        Matrix::build(rows, columns.unwrap_or(rows), |row, column| Expr::fraction(1, (row + column + 1) as i64))
    }

    /// The inverse of a Hilbert matrix.
    /// HilbertInverseMatrix(2) ==> {{4,-6},{-6,12}}
    rule HilbertInverseMatrix(size: usize) { hilbert::inverse(size).map(|entry| Expr::from(entry.clone())) }

    /// The matrix of `row+column-1`, with zeros below the other diagonal.
    /// HankelMatrix(2) ==> {{1,2},{2,0}}
    rule HankelMatrix(rows: usize, columns: Option<usize>) {
        Matrix::build(rows, columns.unwrap_or(rows), |i, j| if i + j < rows { (i + j + 1).into() } else { Expr::ZERO })
    }

    /// The symmetric matrix with this first row and constant diagonals.
    /// ToeplitzMatrix({4,1}) ==> {{4,1},{1,4}}
    rule ToeplitzMatrix(items: List) {
        Matrix::build(items.len(), items.len(), |row, column| items[row.abs_diff(column)].clone())
    }

    /// The matrix whose determinant is the resultant of two polynomials.
    /// SylvesterMatrix(x+2, 3*x-1, x) ==> {{1,2},{3,-1}}
    algebraic SylvesterMatrix(a: Expr, b: Expr, variable: Expr) {
        let coefficients = |polynomial: &Expr| -> Option<Vec<Expr>> {
            let read = Univariate::read(polynomial, Some(variable.clone())).filter(|read| !read.fraction.is_zero())?;
            Some(read.dense()?.coefficients().iter().map(|value| read.generators.write(value)).collect())
        };
        Matrix::sylvester(&need!(coefficients(&a)), &need!(coefficients(&b)), Expr::ZERO)
    }

    /// Whether it is not a list.
    /// IsScalar(x+1) ==> True
    fn IsScalar(value: Expr) { !value.is_list() }

    /// Whether it is a list without lists in it. A predicate may come first, which all items must pass.
    /// {IsVector({1,x}), IsVector(IsNumber, {1,x})} ==> {True,False}
    fn IsVector(value: Expr, list: Option<Expr>) { is_shaped(ev, value, list, |value| Some(vector(value)?.to_vec()))? }

    /// Whether it is a list of vectors of one length. A predicate may come first.
    /// IsMatrix({{1,2},{3}}) ==> False
    fn IsMatrix(value: Expr, matrix: Option<Expr>) {
        is_shaped(ev, value, matrix, |value| vector(&Matrix::from_expr(value)?.0.concat().into()).map(|entries| entries.to_vec()))?
    }

    /// Whether it is a matrix with as many rows as columns. A predicate may come first.
    /// IsSquareMatrix({{x}}) ==> True
    fn IsSquareMatrix(value: Expr, matrix: Option<Expr>) {
        is_shaped(ev, value, matrix, |value| {
            Some(Matrix::from_expr(value).filter(Matrix::is_square)?.entries().cloned().collect())
        })?
    }

    /// Whether a matrix is its own transpose.
    /// IsSymmetric({{1,x},{x,2}}) ==> True
    fn IsSymmetric(matrix: Expr) { vanishes(&matrix, |matrix, i, j| &matrix[(i, j)] - &matrix[(j, i)]) }

    /// Whether a matrix is the negative of its transpose.
    /// IsSkewSymmetric({{0,3},{-3,0}}) ==> True
    fn IsSkewSymmetric(matrix: Expr) { vanishes(&matrix, |matrix, i, j| &matrix[(i, j)] + &matrix[(j, i)]) }

    /// Whether a matrix is the conjugate of its transpose.
    /// IsHermitian({{2,I},{-I,3}}) ==> True
    fn IsHermitian(matrix: Expr) {
        vanishes(&matrix, |matrix, i, j| &matrix[(i, j)] - matrix[(j, i)].then(sym::Conjugate))
    }

    /// Whether the transpose of a matrix is its inverse.
    /// IsOrthogonal({{Cos(t),-Sin(t)},{Sin(t),Cos(t)}}) ==> True
    fn IsOrthogonal(matrix: Expr) { has_orthonormal_rows(&matrix, Expr::clone) }

    /// Whether the conjugate of the transpose of a matrix is its inverse.
    /// IsUnitary({{I,0},{0,1}}) ==> True
    fn IsUnitary(matrix: Expr) { has_orthonormal_rows(&matrix, |entry| entry.then(sym::Conjugate)) }

    /// Whether a matrix is its own square.
    /// IsIdempotent({{1,1},{0,0}}) ==> True
    fn IsIdempotent(matrix: Expr) {
        vanishes(&matrix, |matrix, i, j| {
            (0..matrix.width()).map(|k| &matrix[(i, k)] * &matrix[(k, j)]).sum::<Expr>() - &matrix[(i, j)]
        })
    }

    /// Whether a matrix has only zeros off its diagonal.
    /// IsDiagonal({{2,0},{0,x}}) ==> True
    fn IsDiagonal(matrix: Expr) { is_zero_where(&matrix, usize::ne) }

    /// Whether a matrix has only zeros above its diagonal.
    /// IsLowerTriangular({{1,0},{5,2}}) ==> True
    fn IsLowerTriangular(matrix: Expr) { is_zero_where(&matrix, usize::lt) }

    /// Whether a matrix has only zeros below its diagonal.
    /// IsUpperTriangular({{1,0},{5,2}}) ==> False
    fn IsUpperTriangular(matrix: Expr) { is_zero_where(&matrix, usize::gt) }
}
