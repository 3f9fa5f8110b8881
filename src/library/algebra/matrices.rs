//! Vectors and matrices: products, inverses and linear systems.

use super::arithmetic::{fold, operate as scalar_operation};
use super::floats::{self, Machine};
use crate::algebra::matrix::{self};
use crate::library::language::lists;
use crate::library::prelude::*;
use crate::library::signature::Outcome;
use crate::number::context;
use crate::symbolic::Context;
use crate::symbolic::facts::Facts;
use crate::tidy::forms;
use crate::tidy::matrix::dot;
use crate::tidy::{self, functions, scalar};

pub type Matrix = matrix::Matrix<Expr>;

/// A list that can never become a matrix is an error. Anything else may be an unknown, and leaves the call as it is.
impl Parameter for Matrix {
    const EXPECTED: &'static str = "a matrix";

    fn take(
        ev: &mut Evaluator,
        args: &crate::eval::Args,
        next: &mut usize,
    ) -> Result<Option<Self>> {
        let value = &ev.values(args)[*next];
        *next += 1;
        if let Some(matrix) = Self::from_expr(value) {
            return Ok(Some(matrix));
        }
        let rows = need!(value.items_of(sym::List));
        let mut lengths = rows
            .iter()
            .filter_map(|row| Some(row.items_of(sym::List)?.len()));
        let is_ragged = lengths
            .next()
            .is_some_and(|first| lengths.any(|other| other != first));
        if is_ragged || rows.iter().any(scalar::is_scalar) {
            return Err(wrong(
                *next,
                "a matrix, which is a list of rows of one length",
            ));
        }
        Ok(None)
    }
}

pub fn square(matrix: Matrix) -> Result<Matrix> {
    if matrix.is_square() {
        Ok(matrix)
    } else {
        Err(wrong(1, "a square matrix"))
    }
}

pub fn vector(value: &Expr) -> Option<Items> {
    value
        .items_of(sym::List)
        .filter(|items| !items.iter().any(Expr::is_list))
}

fn inner_product(ev: &mut Evaluator, a: &[Expr], b: &[Expr]) -> Result<Expr> {
    if a.len() != b.len() {
        return fail(format!(
            "the sizes do not fit: a row of {} items meets a column of {}",
            a.len(),
            b.len()
        ));
    }
    if !ev.functions.is_arithmetic_changed && !a.iter().chain(b).any(Expr::is_list) {
        return ev.settled(sym::Plus, dot(a, b));
    }
    let products = a
        .iter()
        .zip(b)
        .map(|(a, b)| scalar_operation(ev, sym::Times, a, b))
        .collect::<Result<Vec<_>>>()?;
    fold(ev, sym::Plus, &products)
}

/// The user's assumptions.
pub fn facts(ev: &Evaluator) -> Facts {
    ev.assumptions.facts().with_real_unknowns()
}

pub fn with_context<T>(facts: &Facts, method: impl FnOnce(&Context) -> T) -> T {
    let mut cx = Context::plain();
    cx.facts = facts.clone();
    method(&cx)
}

/// Runs an exact method. Decimals go in as fractions, and the result is rounded.
pub fn exactly<T: Outcome>(
    ev: &mut Evaluator,
    matrix: Matrix,
    method: impl FnOnce(Matrix, &Facts) -> Result<T>,
) -> Result<Option<Expr>> {
    ev.exactly(&[matrix.into()], true, |ev, values| {
        give(method(need!(Matrix::from_expr(&values[0])), &facts(ev))?)
    })
}

fn product_of_numbers(ev: &Evaluator, a: &Matrix, b: &Matrix) -> Option<Matrix> {
    if ev.functions.is_arithmetic_changed || a.width() != b.height() {
        return None;
    }
    if let (Some(a), Some(b)) = (a.try_map(Expr::integer), b.try_map(Expr::integer)) {
        return Some(a.times(&b).map(|entry| entry.clone().into()));
    }
    match (a.try_map(Expr::rational), b.try_map(Expr::rational)) {
        (Some(a), Some(b)) if !context::is_numeric() => {
            Some(a.times(&b).map(|entry| entry.clone().into()))
        }
        _ => floats::product(a, b),
    }
}

/// The product of two vectors or matrices.
fn product(ev: &mut Evaluator, a: &Expr, b: &Expr) -> Result<Option<Expr>> {
    let right = Matrix::from_expr(b);
    if let (Some(a), Some(b)) = (Matrix::from_expr(a), &right)
        && let Some(product) = product_of_numbers(ev, &a, b)
    {
        return give(product);
    }
    let columns = right.map(|b| b.transposed());
    let plain = need!(
        b.items_of(sym::List)
            .filter(|_| columns.is_some() || vector(b).is_some())
    );
    let mut times = |row: &[Expr]| match &columns {
        Some(columns) => Ok(columns
            .rows()
            .map(|column| inner_product(ev, row, column))
            .collect::<Result<Vec<_>>>()?
            .into()),
        None => inner_product(ev, row, &plain),
    };
    match Matrix::from_expr(a) {
        Some(a) => give(a.rows().map(times).collect::<Result<Vec<_>>>()?),
        None => times(&need!(vector(a))).map(Some),
    }
}

fn inverse(matrix: &Matrix, facts: &Facts) -> Result<Option<Matrix>> {
    need!(matrix.solve(&Matrix::identity(matrix.height()), facts))
        .map(Some)
        .ok_or_else(|| wrong(1, "a matrix that is not singular"))
}

fn power(ev: &mut Evaluator, matrix: Matrix, exponent: &Integer) -> Result<Option<Expr>> {
    let identity = Matrix::identity(matrix.height());
    let base = if exponent.is_negative() {
        ev.call(Symbol::new("Inverse"), &[matrix.into()])?
    } else {
        matrix.into()
    };
    let (size, mut result) = (exponent.abs(), Expr::from(identity));
    for bit in (0..size.bits()).rev() {
        result = need!(product(ev, &result, &result)?);
        if size.bit(bit) {
            result = need!(product(ev, &result, &base)?);
        }
    }
    Ok(Some(result))
}

/// `*` and `^` where they do not work item by item.
pub fn operate(ev: &mut Evaluator, head: Symbol, a: &Expr, b: &Expr) -> Result<Option<Expr>> {
    let matrix = need!(
        matches!(head, sym::Times | sym::Power)
            .then(|| Matrix::from_expr(a))
            .flatten()
    );
    if head == sym::Times {
        return product(ev, a, b);
    }
    if !matrix.is_square() {
        return fail("only a square matrix has powers (MapSingle works entry by entry)");
    }
    let found = match scalar::to_rational(b) {
        Some(exponent) if exponent.is_integer() => power(ev, matrix, exponent.numer())?,
        _ if forms::is_formula(b) => super::spectra::general_power(ev, matrix, b)?,
        _ => None,
    };
    Ok(Some(found.unwrap_or_else(|| {
        Expr::call(head, [a.clone(), b.clone()])
    })))
}

fn cross(a: &[Expr], b: &[Expr]) -> Result<Vec<Expr>> {
    match (a.len(), b.len()) {
        (3, 3) => Ok([(1, 2), (2, 0), (0, 1)]
            .map(|(i, j)| &a[i] * &b[j] - &a[j] * &b[i])
            .to_vec()),
        (length, _) => Err(wrong(
            if length == 3 { 2 } else { 1 },
            "a vector of 3 items",
        )),
    }
}

fn outer(a: &[Expr], b: &[Expr]) -> Matrix {
    Matrix::build(a.len(), b.len(), |row, column| &a[row] * &b[column])
}

pub fn norm<'a>(entries: impl Iterator<Item = &'a Expr>) -> Expr {
    let square = |entry: &Expr| {
        if functions::has_complex(entry) {
            entry.then(sym::Abs)
        } else {
            entry.clone()
        }
        .pow(2i64)
    };
    tidy::sqrt(&entries.map(square).sum())
}

fn position(index: i64, length: usize, argument: usize) -> Result<usize> {
    lists::offset(index, length).map_err(|_| wrong(argument, format!("from 1 to {length}")))
}

fn minor(matrix: Matrix, row: i64, column: i64) -> Result<Option<Expr>> {
    let matrix = square(matrix)?;
    Ok(matrix
        .without(
            position(row, matrix.height(), 2)?,
            position(column, matrix.width(), 3)?,
        )
        .exact_determinant())
}

/// A matrix, or a vector as one column, with as many rows as the matrix of a system.
pub fn right_side(matrix: &Matrix, right: &Expr) -> Result<Option<Matrix>> {
    let columns = need!(Matrix::from_expr(right).or_else(|| Some(Matrix::column(&vector(right)?))));
    if columns.height() != matrix.height() {
        return Err(wrong(2, format!("a list of {} items", matrix.height())));
    }
    Ok(Some(columns))
}

/// A solution as a vector, if the right side was one.
pub fn shaped_like(right: &Expr, solution: Matrix) -> Expr {
    if vector(right).is_some() {
        solution.0.concat().into()
    } else {
        solution.into()
    }
}

/// Runs an exact method on a system, as [`exactly`] does on one matrix.
pub fn solve_exactly(
    ev: &mut Evaluator,
    system: [Matrix; 2],
    right: &Expr,
    method: impl FnOnce(Matrix, Matrix, &Facts) -> Result<Option<Matrix>>,
) -> Result<Option<Expr>> {
    ev.exactly(&system.map(Expr::from), true, |ev, system| {
        let solution = method(
            need!(Matrix::from_expr(&system[0])),
            need!(Matrix::from_expr(&system[1])),
            &facts(ev),
        )?;
        Ok(solution.map(|solution| shaped_like(right, solution)))
    })
}

fn solve(ev: &mut Evaluator, matrix: Matrix, right: &Expr) -> Result<Option<Expr>> {
    let columns = need!(right_side(&matrix, right)?);
    let by_machine =
        |machine: Machine| machine.write(&machine.floats.solve(&floats::read(&columns)?)?);
    if let Some(solution) = Machine::of(&matrix)
        .filter(|_| matrix.is_square())
        .and_then(by_machine)
    {
        return give(shaped_like(right, solution));
    }
    solve_exactly(ev, [matrix, columns], right, |matrix, columns, facts| {
        let refusal = || {
            wrong(
                1,
                "a matrix for which there is exactly one solution (Solve handles singular systems)",
            )
        };
        need!(matrix.solve(&columns, facts))
            .map(Some)
            .ok_or_else(refusal)
    })
}

functions! { "Vectors and matrices", ev;
    /// The product of vectors or matrices.
    /// Dot({1,2}, {3,4}) ==> 11
    rule Dot(a: Expr, b: Expr) { product(ev, &a, &b)? }

    /// `Dot` as an operator.
    /// {1,2} . {{1,0},{2,3}} ==> {5,6}
    rule "."(a: Expr, b: Expr) { product(ev, &a, &b)? }

    /// The inner product of two vectors.
    /// InProduct({a,b}, {c,d}) ==> a*c+b*d
    rule InProduct(a: List, b: List) { inner_product(ev, &a, &b)? }

    /// The cross product of two vectors of three items.
    /// CrossProduct({1,0,0}, {0,1,0}) ==> {0,0,1}
    exact CrossProduct(a: List, b: List) { cross(&a, &b)? }

    /// `CrossProduct` as an operator.
    /// {0,1,0} X {0,0,1} ==> {1,0,0}
    exact X(a: List, b: List) { cross(&a, &b)? }

    /// The matrix of the products of the items of two vectors.
    /// Outer({1,2}, {x,y}) ==> {{x,y},{2*x,2*y}}
    exact Outer(a: List, b: List) { outer(&a, &b) }

    /// `Outer` as an operator.
    /// {2} o {5,7} ==> {{10,14}}
    exact o(a: List, b: List) { outer(&a, &b) }

    /// The Euclidean length of a vector.
    /// Norm({5,12}) ==> 13
    exact Norm(v: Expr) { norm(need!(vector(&v)).iter()) }

    /// The `p`-th root of the sum of the `p`-th powers of the absolute values.
    /// PNorm({1,-2,3}, 1) ==> 6
    exact PNorm(v: List, p: Expr) {
        let sizes: Vec<_> = v.iter().map(|entry| entry.then(sym::Abs)).collect();
        if p.is(sym::Infinity) {
            ev.call(sym::Max, &sizes)?
        } else {
            sizes.iter().map(|size| size.pow(p.clone())).sum::<Expr>().pow(Expr::ONE / p)
        }
    }

    /// The root of the sum of the squares of all entries.
    /// FrobeniusNorm({{1,2},{2,4}}) ==> 5
    exact FrobeniusNorm(matrix: Matrix) { norm(matrix.entries()) }

    /// The vector divided by its length.
    /// Normalize({3,4}) ==> {3/5,4/5}
    algebraic Normalize(v: Expr) {
        let length = norm(need!(vector(&v)).iter());
        if length.is_zero() { Err(wrong(1, "a vector other than zero")) } else { Ok(v.map(|entry| entry / &length)) }?
    }

    /// The matrix with its rows as columns.
    /// Transpose({{1,2}}) ==> {{1},{2}}
    rule Transpose(matrix: Expr) { Matrix::from_expr(&matrix).map(|matrix| matrix.transposed()) }

    /// The length of a vector, the numbers of rows and columns of a matrix, and so on for deeper lists.
    /// Dimensions({{1,2,3},{4,5,6}}) ==> {2,3}
    rule Dimensions(value: List) {
        let (mut sizes, mut level) = (vec![value.len()], value.to_vec());
        while let Some(inner) = Matrix::from_expr(&level.into()) {
            halt::check_items(sizes.len());
            sizes.push(inner.width());
            level = inner.0.concat();
        }
        sizes
    }

    /// One row.
    /// MatrixRow({{1,2},{3,4}}, 2) ==> {3,4}
    rule MatrixRow(matrix: Matrix, row: i64) {
        matrix.rows().nth(position(row, matrix.height(), 2)?).map(<[Expr]>::to_vec)
    }

    /// One column.
    /// MatrixColumn({{1,2},{3,4}}, 2) ==> {2,4}
    rule MatrixColumn(matrix: Matrix, column: i64) {
        let column = position(column, matrix.width(), 2)?;
        matrix.rows().map(|row| row[column].clone()).collect::<Items>()
    }

    /// The entries on the diagonal.
    /// Diagonal({{1,2},{3,4}}) ==> {1,4}
    rule Diagonal(matrix: Matrix) {
        matrix.rows().enumerate().filter_map(|(at, row)| row.get(at).cloned()).collect::<Items>()
    }

    /// The columns, one after the other.
    /// Vectorize({{1,2},{3,4}}) ==> {1,3,2,4}
    rule Vectorize(matrix: Matrix) { matrix.transposed().entries().cloned().collect::<Items>() }

    /// The columns from the diagonal down, one after the other.
    /// HalfVectorize({{1,2},{2,3}}) ==> {1,2,3}
    rule HalfVectorize(matrix: Matrix) {
        square(matrix)?
            .transposed()
            .rows()
            .enumerate()
            .flat_map(|(at, column)| column[at..].to_vec())
            .collect::<Items>()
    }

    /// The sum of the diagonal.
    /// Trace({{1,2},{3,4}}) ==> 5
    rule Trace(matrix: Matrix) {
        fold(ev, sym::Plus, &square(matrix)?.rows().enumerate().map(|(at, row)| row[at].clone()).collect::<Vec<_>>())?
    }

    /// The determinant.
    /// Determinant({{a,b},{c,d}}) ==> a*d-b*c
    rule Determinant(matrix: Matrix) {
        let matrix = square(matrix)?;
        match floats::determinant(&matrix) {
            None => exactly(ev, matrix, |matrix, _| Ok(matrix.exact_determinant()))?,
            found => found,
        }
    }

    /// The determinant without one row and one column.
    /// Minor({{a,b},{c,d}}, 1, 2) ==> c
    algebraic Minor(matrix: Matrix, row: i64, column: i64) { minor(matrix, row, column)? }

    /// The minor with its sign.
    /// CoFactor({{a,b},{c,d}}, 1, 2) ==> -c
    algebraic CoFactor(matrix: Matrix, row: i64, column: i64) {
        forms::normal(&(need!(minor(matrix, row, column)?) * if (row + column) % 2 == 0 { 1 } else { -1 }))
    }

    /// The inverse. A singular matrix is an error.
    /// Inverse({{2,1},{7,4}}) ==> {{4,-1},{-7,2}}
    rule Inverse(matrix: Matrix) {
        let matrix = square(matrix)?;
        if let Some(found) = Machine::of(&matrix).and_then(|machine| machine.write(&machine.floats.inverse()?)) {
            return give(found);
        }
        exactly(ev, matrix, |matrix, facts| inverse(&matrix, facts))?
    }

    /// A power of a square matrix, as `^` gives it. The exponent may be a fraction or an unknown.
    /// MatrixPower({{1,1},{1,0}}, 10) ==> {{89,55},{55,34}}
    rule MatrixPower(matrix: Matrix, exponent: Expr) { operate(ev, sym::Power, &square(matrix)?.into(), &exponent)? }

    /// The one `x` with `matrix*x` equal to a vector or a matrix.
    /// SolveMatrix({{2,1},{1,3}}, {3,5}) ==> {4/5,7/5}
    rule SolveMatrix(matrix: Matrix, right: Expr) { solve(ev, matrix, &right)? }

    /// The same as `SolveMatrix`.
    /// MatrixSolve({{2,0},{0,4}}, {2,2}) ==> {1,1/2}
    rule MatrixSolve(matrix: Matrix, right: Expr) { solve(ev, matrix, &right)? }

    /// The reduced row echelon form. Unknowns are taken to have general values.
    /// RowReduce({{1,2,3},{4,5,6}}) ==> {{1,0,-1},{0,1,2}}
    algebraic RowReduce(matrix: Matrix) { need!(matrix.row_reduced(&facts(ev))).0 }

    /// The number of independent rows.
    /// Rank({{1,2},{2,4}}) ==> 1
    algebraic Rank(matrix: Matrix) { need!(matrix.row_reduced(&facts(ev))).1.len() }

    /// A basis of the vectors that the matrix takes to zero.
    /// NullSpace({{1,2},{2,4}}) ==> {{-2,1}}
    algebraic NullSpace(matrix: Matrix) {
        let basis = need!(need!(matrix.terms()).null_space(&facts(ev)));
        basis.iter().map(|vector| Expr::list(vector.iter().map(Expr::from))).collect::<Items>()
    }

    /// The columns that do not depend on earlier ones, as a list of vectors.
    /// ColumnSpace({{1,2},{2,4}}) ==> {{1,2}}
    algebraic ColumnSpace(matrix: Matrix) {
        let ((_, pivots), columns) = (need!(matrix.row_reduced(&facts(ev))), matrix.transposed());
        pivots.into_iter().map(|at| columns.0[at].clone()).collect::<Vec<_>>()
    }

    /// The matrix with a copy of the second, times each entry of the first, in that entry's place.
    /// KroneckerProduct({{1,2}}, {{a},{b}}) ==> {{a,2*a},{b,2*b}}
    exact KroneckerProduct(a: Matrix, b: Matrix) {
        let (height, width) = (b.height(), b.width());
        Matrix::build(a.height() * height, a.width() * width, |row, column| {
            &a[(row / height, column / width)] * &b[(row % height, column % width)]
        })
    }

    /// The share of the entries that are zero.
    /// Sparsity({{1,0},{0,0}}) ==> 0.75
    rule Sparsity(matrix: Matrix) {
        let zeros = Expr::from(matrix.entries().filter(|entry| entry.is_zero()).count());
        super::numerical::approximate(ev, zeros / Expr::from(matrix.entries().count()))?
    }
}
