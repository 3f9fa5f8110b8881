//! Eigenvalues, singular values, and functions of a matrix.

use super::floats::{self, Machine};
use super::matrices::{
    Matrix, exactly, right_side, shaped_like, solve_exactly, square, with_context,
};
use crate::algebra::matrix;
use crate::library::prelude::*;
use crate::library::signature::Outcome;
use crate::number::context;
use crate::symbolic::Context;
use crate::symbolic::matrix::{Eigenvalue, Purpose, Spectrum};
use crate::symbolic::term::Term;
use crate::tidy::matrix::dot;
use crate::tidy::numeric;

type Terms = matrix::Matrix<Term>;

/// Runs a method on the matrix as terms.
fn on_terms<T: Outcome>(
    ev: &mut Evaluator,
    matrix: Matrix,
    method: impl FnOnce(Terms, &Context) -> Result<Option<T>>,
) -> Result<Option<Expr>> {
    exactly(ev, matrix, |matrix, facts| {
        with_context(facts, |cx| method(need!(matrix.terms()), cx))
    })
}

fn written(terms: &[Term]) -> Vec<Expr> {
    terms.iter().map(Expr::from).collect()
}

fn written_all(matrices: &[Terms]) -> Vec<Matrix> {
    matrices.iter().map(Matrix::from).collect()
}

/// An eigenvalue with a basis of its space.
struct Space {
    value: Expr,
    multiplicity: usize,
    basis: Vec<Vec<Expr>>,
}

/// The eigenvalues, and the eigenvectors as columns.
fn eigen_by_machine(matrix: &Matrix, wants_vectors: bool) -> Option<(Vec<Expr>, Option<Matrix>)> {
    let machine = Machine::of(matrix)?;
    let found = machine.floats.eigen()?;
    let vectors = if wants_vectors {
        Some(floats::write(&found.vectors)?)
    } else {
        None
    };
    Some((machine.write(&found.values)?.0.concat(), vectors))
}

fn spaces_by_machine(matrix: &Matrix) -> Option<Vec<Space>> {
    let (values, vectors) = eigen_by_machine(matrix, true)?;
    let pairs: Vec<_> = values.into_iter().zip(vectors?.transposed().0).collect();
    let space = |equal: &[(Expr, Vec<Expr>)]| Space {
        value: equal[0].0.clone(),
        multiplicity: equal.len(),
        basis: equal.iter().map(|(_, vector)| vector.clone()).collect(),
    };
    Some(pairs.chunk_by(|(a, _), (b, _)| a == b).map(space).collect())
}

fn exact_spaces(matrix: &Terms, cx: &Context) -> Option<Vec<Space>> {
    let space = |Eigenvalue {
                     value,
                     multiplicity,
                     chains,
                 }| Space {
        value: (&value).into(),
        multiplicity,
        basis: chains.iter().map(|chain| written(&chain[0])).collect(),
    };
    Some(
        Spectrum::of(matrix, Purpose::Vectors, cx)?
            .spaces()?
            .into_iter()
            .map(space)
            .collect(),
    )
}

/// Runs `finish` on the eigenspaces.
fn with_spaces(
    ev: &mut Evaluator,
    matrix: Matrix,
    finish: impl Fn(Vec<Space>) -> Vec<Expr>,
) -> Result<Option<Expr>> {
    match spaces_by_machine(&matrix) {
        Some(spaces) => give(finish(spaces)),
        None => on_terms(ev, matrix, |terms, cx| {
            Ok(exact_spaces(&terms, cx).map(finish))
        }),
    }
}

/// A basis of the eigenspace. Where the result will be rounded, a value may be just close to an eigenvalue.
fn eigenspace(matrix: &Terms, value: &Expr, cx: &Context) -> Option<Vec<Vec<Expr>>> {
    const CLOSENESS: f64 = 1e-4;
    let (size, shift) = (matrix.height(), Term::from(value));
    let shifted = Terms::build(size, size, |row, column| {
        &matrix[(row, column)] - &shift * i64::from(row == column)
    });
    let basis = shifted.null_space(&cx.facts)?;
    if !basis.is_empty() || !context::get().will_round {
        return Some(basis.iter().map(|vector| written(vector)).collect());
    }
    let size_of = |value: &Expr| {
        numeric::to_f64(&Expr::call(sym::Abs, [value.clone()])).unwrap_or(f64::INFINITY)
    };
    let distance = |space: &Space| size_of(&(&space.value - value));
    let nearest = exact_spaces(matrix, cx)?
        .into_iter()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    Some(
        if distance(&nearest) <= CLOSENESS * size_of(&nearest.value) {
            nearest.basis
        } else {
            Vec::new()
        },
    )
}

/// A basis of the eigenspace of each of the values.
fn bases_for(ev: &mut Evaluator, matrix: Matrix, values: List) -> Result<Option<Expr>> {
    let facts = super::matrices::facts(ev);
    ev.exactly(
        &[matrix.into(), values.to_vec().into()],
        true,
        |_, given| {
            let terms = need!(Matrix::from_expr(&given[0]).and_then(|matrix| matrix.terms()));
            let mut bases = Vec::new();
            for value in given[1].items_or_itself().iter() {
                let basis = need!(with_context(&facts, |cx| eigenspace(&terms, value, cx)));
                if basis.is_empty() {
                    return Err(wrong(2, "a list of eigenvalues of the matrix"));
                }
                bases.push(basis);
            }
            give(bases)
        },
    )
}

fn similar_form(
    ev: &mut Evaluator,
    matrix: Matrix,
    must_be_diagonal: bool,
) -> Result<Option<Expr>> {
    if let Some((values, Some(vectors))) = eigen_by_machine(&matrix, true) {
        let diagonal = |row: usize, column: usize| {
            if row == column {
                values[row].clone()
            } else {
                Expr::ZERO
            }
        };
        return give(vec![
            vectors,
            Matrix::build(values.len(), values.len(), diagonal),
        ]);
    }
    on_terms(ev, matrix, |terms, cx| {
        let eigenvalues = need!(need!(Spectrum::of(&terms, Purpose::Vectors, cx)).chains());
        if must_be_diagonal
            && eigenvalues
                .iter()
                .any(|eigenvalue| eigenvalue.chains.len() < eigenvalue.multiplicity)
        {
            return Err(wrong(
                1,
                "a matrix with a basis of eigenvectors (JordanForm takes a defective one)",
            ));
        }
        Ok(Some(written_all(&Eigenvalue::jordan_form(&eigenvalues))))
    })
}

/// A power whose exponent is not an integer.
pub fn general_power(ev: &mut Evaluator, matrix: Matrix, exponent: &Expr) -> Result<Option<Expr>> {
    let facts = super::matrices::facts(ev);
    ev.exactly(&[matrix.into(), exponent.clone()], true, |_, values| {
        let terms = need!(Matrix::from_expr(&values[0]).and_then(|matrix| matrix.terms()));
        give(
            with_context(&facts, |cx| terms.power(&(&values[1]).into(), cx))
                .as_ref()
                .map(Matrix::from),
        )
    })
}

functions! { "Eigenvalues and singular values", ev;
    /// The determinant of the matrix less `x` times the identity.
    /// CharacteristicEquation({{2,1},{1,3}}, x) ==> x^2-5*x+5
    algebraic CharacteristicEquation(matrix: Matrix, x: Expr) { square(matrix)?.characteristic_polynomial(&x) }

    /// The eigenvalues, each as often as it occurs.
    /// EigenValues({{4,1},{2,3}}) ==> {2,5}
    rule EigenValues(matrix: Matrix) {
        let matrix = square(matrix)?;
        if let Some((values, _)) = eigen_by_machine(&matrix, false) {
            return give(values);
        }
        on_terms(ev, matrix, |terms, cx| Ok(need!(Spectrum::of(&terms, Purpose::Values, cx)).values().as_deref().map(written)))?
    }

    /// For each eigenvalue, its general eigenvector, with free symbols `k1`, `k2` and so on.
    /// EigenVectors({{4,1},{2,3}}, {5}) ==> {{k1,k1}}
    rule EigenVectors(matrix: Matrix, values: Option<List>) {
        let matrix = square(matrix)?;
        let names = (1..).map(|n| Symbol::new(&format!("k{n}")));
        let taken = Expr::from(matrix.clone()).variables();
        let is_free = |name: &Symbol| ev.scopes.peek(*name).is_none() && !taken.contains(name);
        let weights: Vec<Expr> = names.filter(is_free).take(matrix.height()).map(Expr::from).collect();
        let bases = match values {
            Some(values) => bases_for(ev, matrix, values)?,
            None => with_spaces(ev, matrix, |spaces| {
                spaces.into_iter().flat_map(|space| vec![Expr::from(space.basis); space.multiplicity]).collect()
            })?,
        };
        // The symbols come in only now, so that entries which are to be decimals have been rounded.
        let general = |basis: &Expr| {
            let columns = Matrix::from_expr(basis)?.transposed();
            Some(Expr::list(columns.rows().map(|row| dot(row, &weights))))
        };
        need!(bases).items_or_itself().iter().map(general).collect::<Option<Vec<_>>>()
    }

    /// For each distinct eigenvalue, `{value, multiplicity, basis}`, with a basis of its eigenvectors.
    /// EigenSystem({{2,1},{0,2}}) ==> {{2,2,{{1,0}}}}
    rule EigenSystem(matrix: Matrix) {
        let row = |space: Space| Expr::list([space.value, space.multiplicity.into(), space.basis.into()]);
        with_spaces(ev, square(matrix)?, |spaces| spaces.into_iter().map(row).collect())?
    }

    /// `{P,J}` with `matrix*P` equal to `P*J`, and `J` diagonal. A defective matrix is an error.
    /// Diagonalize({{0,1},{1,0}}) ==> {{{-1,1},{1,1}},{{-1,0},{0,1}}}
    rule Diagonalize(matrix: Matrix) { similar_form(ev, square(matrix)?, true)? }

    /// `{P,J}` with `matrix*P` equal to `P*J`, and `J` made of Jordan blocks.
    /// JordanForm({{3,1},{-1,1}})[2] ==> {{2,1},{0,2}}
    rule JordanForm(matrix: Matrix) { similar_form(ev, square(matrix)?, false)? }

    /// The exponential of a square matrix. That of a real matrix is written without complex numbers.
    /// MatrixExp({{0,t},{-t,0}}) ==> {{Cos(t),Sin(t)},{-Sin(t),Cos(t)}}
    rule MatrixExp(matrix: Matrix) {
        let matrix = square(matrix)?;
        if let Some(found) = Machine::of(&matrix).and_then(|machine| machine.write(&machine.floats.exp()?)) {
            return give(found);
        }
        on_terms(ev, matrix, |terms, cx| Ok(terms.exp(cx).as_ref().map(Matrix::from)))?
    }

    /// The singular values, falling, zeros included.
    /// SingularValues({{0,2},{3,0}}) ==> {3,2}
    rule SingularValues(matrix: Matrix) {
        if let Some(found) = Machine::of(&matrix).and_then(|machine| machine.write(&machine.floats.singular_values()?)) {
            return give(found.0.concat());
        }
        on_terms(ev, matrix, |terms, cx| Ok(terms.singular_values(cx).as_deref().map(written)))?
    }

    /// `{U,S,V}`, with the matrix equal to `U*S*Conjugate(Transpose(V))`. `S` is square and diagonal.
    /// SVD({{3},{4}}) ==> {{{3/5},{4/5}},{{5}},{{1}}}
    rule SVD(matrix: Matrix) {
        let factors = Machine::of(&matrix).and_then(|machine| machine.floats.singular_factors());
        if let Some(found) = factors.and_then(|factors| factors.iter().map(floats::write).collect::<Option<Vec<_>>>()) {
            return give(found);
        }
        on_terms(ev, matrix, |terms, cx| Ok(terms.singular_factors(cx).map(|factors| written_all(&factors))))?
    }

    /// The pseudo-inverse of Moore and Penrose.
    /// PseudoInverse({{1,1}}) ==> {{1/2},{1/2}}
    rule PseudoInverse(matrix: Matrix) {
        if let Some(found) = Machine::of(&matrix).and_then(|machine| machine.write(&machine.floats.pseudo_inverse()?)) {
            return give(found);
        }
        let identity = need!(Matrix::identity(matrix.height()).terms());
        on_terms(ev, matrix, |terms, cx| Ok(terms.least_squares(&identity, &cx.facts).as_ref().map(Matrix::from)))?
    }

    /// The shortest `x` that brings `matrix*x` closest to a vector or a matrix.
    /// LeastSquares({{1},{1}}, {2,4}) ==> {3}
    rule LeastSquares(matrix: Matrix, right: Expr) {
        let columns = need!(right_side(&matrix, &right)?);
        let by_machine = |machine: Machine| machine.write(&machine.floats.least_squares(&floats::read(&columns)?)?);
        if let Some(solution) = Machine::of(&matrix).and_then(by_machine) {
            return give(shaped_like(&right, solution));
        }
        solve_exactly(ev, [matrix, columns], &right, |matrix, columns, facts| {
            Ok(need!(matrix.terms()).least_squares(&need!(columns.terms()), facts).as_ref().map(Matrix::from))
        })?
    }
}
