//! Eigenvalues and eigenvectors in machine floats, from Schur's form.

use nalgebra::{DMatrix, DVector};

use super::machine::{Complex, Floats, MOST_SWEEPS, Rough, Scalar, rounding, run};
use crate::halt::interrupt;

pub struct Eigen {
    /// One column: the real ones rising, then the others by real and then imaginary part.
    pub values: Rough,
    /// As columns of length 1.
    pub vectors: Rough,
}

impl Floats {
    /// `None` for a matrix that is close to a defective one, whose eigenvalues floats cannot tell.
    pub fn eigen(&self) -> Option<Eigen> {
        run!(eigen(self))
    }
}

/// A unitary `Q` and a triangular `T`, but for blocks of two, with `A = Q*T*Q'`.
fn schur<T: Scalar>(a: &DMatrix<T>) -> Option<(DMatrix<T>, DMatrix<T>)> {
    let size = a.nrows();
    let attempt = |a: DMatrix<T>| Some(a.try_schur(f64::EPSILON, MOST_SWEEPS * size)?.unpack());
    attempt(a.clone()).or_else(|| {
        // The shifts stall on matrices such as permutations, but not on their reflections.
        let normal = DVector::from_fn(size, |at, _| T::from_real(((at * at) as f64 + 1.0).sin()))
            .normalize();
        let mirror = DMatrix::identity(size, size) - (&normal * normal.adjoint()).scale(2.0);
        let (q, t) = attempt(&mirror * a * &mirror)?;
        Some((mirror * q, t))
    })
}

/// Rotates each block of two on the diagonal so that one of its eigenvectors is an axis.
fn split_blocks(q: &mut DMatrix<Complex>, t: &mut DMatrix<Complex>) {
    for top in 0..t.nrows() - 1 {
        let below = t[(top + 1, top)];
        if below == Complex::ZERO {
            continue;
        }
        let (half_gap, mean) = (
            (t[(top, top)] - t[(top + 1, top + 1)]) / 2.0,
            (t[(top, top)] + t[(top + 1, top + 1)]) / 2.0,
        );
        let root = (half_gap * half_gap + below * t[(top, top + 1)]).sqrt();
        let root = if (half_gap + root).norm() >= (half_gap - root).norm() {
            root
        } else {
            -root
        };
        let length = (half_gap + root).norm().hypot(below.norm());
        let (c, s) = ((half_gap + root) / length, below / length);
        let rotation = nalgebra::Matrix2::new(c, -s.conj(), s, c.conj());
        let rows = rotation.adjoint() * t.fixed_rows::<2>(top);
        t.fixed_rows_mut::<2>(top).copy_from(&rows);
        for matrix in [&mut *q, &mut *t] {
            let columns = matrix.fixed_columns::<2>(top) * rotation;
            matrix.fixed_columns_mut::<2>(top).copy_from(&columns);
        }
        (t[(top, top)], t[(top + 1, top)], t[(top + 1, top + 1)]) =
            (mean + root, Complex::ZERO, mean - root);
    }
}

/// The eigenvectors of an upper triangular matrix, each with a 1 on the diagonal. No gap counts as below `least`.
fn triangular_vectors(t: &DMatrix<Complex>, least: f64) -> DMatrix<Complex> {
    let size = t.nrows();
    let mut vectors = DMatrix::identity(size, size);
    for (last, vector) in vectors.as_mut_slice().chunks_mut(size).enumerate() {
        for (at, column) in t.as_slice().chunks(size).enumerate().take(last + 1).rev() {
            if at < last {
                let gap = t[(last, last)] - column[at];
                vector[at] /= if gap.norm_sqr() < least * least {
                    least.into()
                } else {
                    gap
                };
            }
            let weight = vector[at];
            vector[..at]
                .iter_mut()
                .zip(column)
                .for_each(|(sum, entry)| *sum += weight * entry);
        }
    }
    vectors
}

/// By real products, for which there is a fast routine.
fn product(a: &DMatrix<Complex>, b: &DMatrix<Complex>) -> DMatrix<Complex> {
    let [(a_re, a_im), (b_re, b_im)] =
        [a, b].map(|matrix| (matrix.map(|z| z.re), matrix.map(|z| z.im)));
    (&a_re * &b_re - &a_im * &b_im).zip_map(&(a_re * b_im + a_im * b_re), Complex::new)
}

/// The values, the vectors, and the condition of the most sensitive value.
fn unsorted<T: Scalar>(a: &DMatrix<T>) -> Option<(Vec<Complex>, DMatrix<Complex>, f64)> {
    let size = a.nrows();
    if *a == a.adjoint() {
        let found = a
            .clone()
            .try_symmetric_eigen(f64::EPSILON, MOST_SWEEPS * size)?;
        return Some((
            found.eigenvalues.iter().map(Complex::from).collect(),
            found.eigenvectors.map(T::to_complex),
            1.0,
        ));
    }
    let (q, t) = schur(a)?;
    let (mut q, mut t) = (q.map(T::to_complex), t.map(T::to_complex));
    split_blocks(&mut q, &mut t);
    let least = f64::EPSILON * a.norm();
    let right = triangular_vectors(&t, least);
    // The left vectors are the right ones of the matrix mirrored in its other diagonal.
    let left = triangular_vectors(
        &DMatrix::from_fn(size, size, |i, j| t[(size - 1 - j, size - 1 - i)]),
        least,
    );
    let conditions =
        (0..size).map(|at| right.column(at).norm() * left.column(size - 1 - at).norm());
    Some((
        t.diagonal().iter().copied().collect(),
        product(&q, &right),
        conditions.max_by(f64::total_cmp)?,
    ))
}

fn eigen<T: Scalar>([a]: [DMatrix<T>; 1]) -> Option<Eigen> {
    let (values, mut vectors, condition) = unsorted(&a)?;
    for mut vector in vectors.column_iter_mut() {
        let largest = vector
            .iter()
            .copied()
            .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()))?;
        let scale = largest.conj() / (largest.norm() * vector.norm());
        vector *= scale;
    }
    // The residual also catches a decomposition that went wrong.
    let mut residuals = product(&a.map(T::to_complex), &vectors);
    for (at, mut residual) in residuals.column_iter_mut().enumerate() {
        residual -= vectors.column(at) * values[at];
    }
    let residual = residuals
        .column_iter()
        .map(|column| column.norm())
        .max_by(f64::total_cmp)?;
    let error = (f64::EPSILON * a.norm() + residual) * condition;
    let mut order: Vec<_> = (0..values.len()).collect();
    let is_complex = |z: &Complex| z.im.abs() > error;
    order.sort_by(|&i, &j| {
        let (a, b) = (values[i], values[j]);
        is_complex(&a)
            .cmp(&is_complex(&b))
            .then(a.re.total_cmp(&b.re))
    });
    for tied in order.chunk_by_mut(|&i, &j| {
        is_complex(&values[i]) && (values[i].re - values[j].re).abs() <= error
    }) {
        tied.sort_by(|&i, &j| values[i].im.total_cmp(&values[j].im));
    }
    Some(Eigen {
        values: Rough::new(
            &DMatrix::from_fn(values.len(), 1, |at, _| values[order[at]]),
            error,
        )?,
        vectors: Rough::new(&vectors.select_columns(&order), rounding(&a) * condition)?,
    })
}
