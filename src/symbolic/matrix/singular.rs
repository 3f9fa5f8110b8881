//! Singular values and vectors, from the eigenvalues of the smaller of `A'*A` and `A*A'`.

use super::{Eigenvalue, Purpose, Spectrum, conjugate, dot};
use crate::algebra::matrix::Matrix;
use crate::symbolic::Context;
use crate::symbolic::term::Term;

/// `None` if their order is not known.
fn falling<T>(items: Vec<T>, square: fn(&T) -> &Term, cx: &Context) -> Option<Vec<T>> {
    let mut sorted: Vec<T> = Vec::new();
    for item in items {
        let mut place = 0;
        while let Some(other) = sorted.get(place) {
            let signs = cx.facts.signs(&(square(&item) - square(other)).normal());
            match signs.map(|signs| (signs.negative, signs.positive)) {
                _ if square(&item).is_zero() => place += 1,
                _ if square(other).is_zero() => break,
                Some((false, _)) => break,
                Some((_, false)) => place += 1,
                _ => return None,
            }
        }
        sorted.insert(place, item);
    }
    Some(sorted)
}

/// Gram and Schmidt's process, for independent vectors.
fn orthonormal(vectors: impl Iterator<Item = Vec<Term>>) -> Vec<Vec<Term>> {
    let inner = |a: &[Term], b: &[Term]| dot(a, &conjugate(b));
    let mut basis: Vec<(Vec<Term>, Term)> = Vec::new();
    for mut vector in vectors {
        for (direction, norm) in &basis {
            let share = inner(&vector, direction) / norm;
            vector = vector
                .iter()
                .zip(direction)
                .map(|(entry, part)| (entry - &share * part).normal())
                .collect();
        }
        let norm = inner(&vector, &vector);
        basis.push((vector, norm));
    }
    basis
        .iter()
        .map(|(vector, norm)| vector.iter().map(|entry| entry / norm.sqrt()).collect())
        .collect()
}

impl Matrix<Term> {
    /// Falling, zeros included.
    pub fn singular_values(&self, cx: &Context) -> Option<Vec<Term>> {
        if self.height() < self.width() {
            return self.adjoint().singular_values(cx);
        }
        let squares = Spectrum::of(&self.adjoint().times(self), Purpose::Values, cx)?.values()?;
        Some(
            falling(squares, |square| square, cx)?
                .iter()
                .map(Term::sqrt)
                .collect(),
        )
    }

    /// `[U, S, V]`, thin.
    pub fn singular_factors(&self, cx: &Context) -> Option<[Self; 3]> {
        if self.height() < self.width() {
            let [u, s, v] = self.adjoint().singular_factors(cx)?;
            return Some([v, s, u]);
        }
        let spaces = Spectrum::of(&self.adjoint().times(self), Purpose::Basis, cx)?.spaces()?;
        let (mut left, mut values, mut right) = (Vec::new(), Vec::new(), Vec::new());
        for Eigenvalue { value, chains, .. } in falling(spaces, |space| &space.value, cx)? {
            for vector in orthonormal(chains.into_iter().flatten()) {
                if !value.is_zero() {
                    left.push(Vec::from_iter(
                        self.rows().map(|row| image(row, &vector) / value.sqrt()),
                    ));
                }
                values.push(value.sqrt());
                right.push(vector);
            }
        }
        if left.len() < right.len() {
            let others = self.adjoint().null_space(&cx.facts)?.into_iter();
            left.extend(orthonormal(others.take(right.len() - left.len())));
        }
        let diagonal = |row: usize, column: usize| {
            if row == column {
                values[row].clone()
            } else {
                Term::zero()
            }
        };
        Some([
            Self(left).transposed(),
            Self::build(values.len(), values.len(), diagonal),
            Self(right).transposed(),
        ])
    }
}

/// A dot product in whichever form is shorter, since the normal one may multiply long roots out.
fn image(row: &[Term], vector: &[Term]) -> Term {
    let sum: Term = row.iter().zip(vector).map(|(a, b)| a * b).sum();
    let normal =
        crate::halt::effort::bounded(crate::halt::effort::SECOND / 50, || Some(sum.normal()));
    normal.map_or(sum.clone(), |normal| {
        crate::symbolic::simplify::lighter(normal, sum)
    })
}
