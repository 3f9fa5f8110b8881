//! Elimination: Bareiss's, which needs no fractions, and triangular factors over a field.

use super::Matrix;
use crate::algebra::ring::{Field, Ring};
use crate::halt::effort;
use crate::halt::progress::Steps;

pub struct Echelon<T> {
    /// The column of each row's pivot.
    pub pivots: Vec<usize>,
    /// The last pivot. In a reduced form, every pivot equals it.
    pub scale: T,
    is_odd: bool,
}

impl<T: Clone> Matrix<T> {
    /// Bareiss's method, over a ring without zero divisors. Each entry stays a minor, so each division is exact.
    /// `is_hidden_zero` may know of relations that the ring does not.
    pub fn eliminate(
        &mut self,
        ring: &impl Ring<Element = T>,
        is_reduced: bool,
        is_hidden_zero: impl Fn(&T) -> bool,
    ) -> Echelon<T> {
        let mut found = Echelon {
            pivots: Vec::new(),
            scale: ring.one(),
            is_odd: false,
        };
        let steps = Steps::new(self.width());
        for column in 0..self.width() {
            steps.begin_next();
            let top = found.pivots.len();
            let mut candidates: Vec<_> = (top..self.height())
                .filter(|&row| !ring.is_zero(&self[(row, column)]))
                .collect();
            candidates.sort_by_key(|&row| ring.pivot_cost(&self[(row, column)]));
            let Some(chosen) = candidates
                .into_iter()
                .find(|&row| !is_hidden_zero(&self[(row, column)]))
            else {
                continue;
            };
            self.0.swap(top, chosen);
            let pivot_row = self.0[top].clone();
            for (at, row) in self.0.iter_mut().enumerate() {
                if at == top || (at < top && !is_reduced) {
                    continue;
                }
                effort::spend(row.len());
                let (factor, start) = (row[column].clone(), if is_reduced { 0 } else { column });
                for (entry, above) in row.iter_mut().zip(&pivot_row).skip(start) {
                    let cross = ring.sub(
                        &ring.mul(entry, &pivot_row[column]),
                        &ring.mul(&factor, above),
                    );
                    *entry = ring.quotient(&cross, &found.scale);
                }
            }
            found.pivots.push(column);
            found.scale = pivot_row[column].clone();
            found.is_odd ^= chosen != top;
        }
        found
    }

    pub fn determinant_in(mut self, ring: &impl Ring<Element = T>) -> T {
        let echelon = self.eliminate(ring, false, |_| false);
        if echelon.pivots.len() < self.height() {
            ring.zero()
        } else if echelon.is_odd {
            ring.neg(&echelon.scale)
        } else {
            echelon.scale
        }
    }
}

/// Triangular factors of any matrix over a field, by Crout's method, in which every step is a dot product.
pub struct Factored<F: Field> {
    field: F,
    /// The rows in the order in which they gave pivots, and then the others.
    pub order: Vec<usize>,
    /// The columns that do not depend on earlier ones.
    pub pivots: Vec<usize>,
    /// The rows of the lower factor, up to the ones on its diagonal.
    lower: Vec<Vec<F::Element>>,
    /// The columns of the upper factor, down to the last pivot so far.
    columns: Vec<Vec<F::Element>>,
    /// For each pivot, its inverse, and what stands to its right in the pivot columns.
    upper: Vec<(F::Element, Vec<F::Element>)>,
    is_odd: bool,
}

impl<F: Field> Factored<F> {
    pub fn new(field: &F, matrix: &Matrix<F::Element>) -> Self {
        Self::up_to_rank(field, matrix, usize::MAX)
    }

    /// For a matrix whose rank is known, so that the last entries need no test for zero.
    pub fn up_to_rank(field: &F, matrix: &Matrix<F::Element>, most: usize) -> Self {
        let height = matrix.height();
        let mut found = Self {
            field: field.clone(),
            order: (0..height).collect(),
            pivots: Vec::new(),
            lower: vec![Vec::new(); height],
            columns: Vec::new(),
            upper: Vec::new(),
            is_odd: false,
        };
        let steps = Steps::new(matrix.width());
        for column in 0..matrix.width() {
            steps.begin_next();
            let rank = found.rank();
            let mut values = found.forward(|row| matrix[(row, column)].clone(), height);
            let usable = (rank..height).filter(|&at| rank < most && !field.is_zero(&values[at]));
            if let Some(chosen) = usable.min_by_key(|&at| field.pivot_cost(&values[at])) {
                values.swap(rank, chosen);
                found.order.swap(rank, chosen);
                found.lower.swap(rank, chosen);
                found.is_odd ^= chosen != rank;
                let inverse = field.inverse(&values[rank]);
                for (row, value) in found.lower.iter_mut().zip(&values).skip(rank + 1) {
                    row.push(field.mul(value, &inverse));
                }
                for ((_, row), value) in found.upper.iter_mut().zip(&values) {
                    row.push(value.clone());
                }
                found.upper.push((inverse, Vec::new()));
                found.pivots.push(column);
            }
            values.truncate(found.rank());
            found.columns.push(values);
        }
        found
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The first so many entries of a column, after the row operations so far.
    fn forward(&self, entry: impl Fn(usize) -> F::Element, count: usize) -> Vec<F::Element> {
        effort::spend(count / 4 + 1);
        let mut values = Vec::with_capacity(count);
        for (&row, lower) in self.order.iter().zip(&self.lower).take(count) {
            values.push(self.field.sub(&entry(row), &self.field.dot(lower, &values)));
        }
        values
    }

    fn backward(&self, mut values: Vec<F::Element>) -> Vec<F::Element> {
        let field = &self.field;
        for at in (0..values.len()).rev() {
            let (inverse, row) = &self.upper[at];
            values[at] = field.mul(
                &field.sub(&values[at], &field.dot(row, &values[at + 1..])),
                inverse,
            );
        }
        values
    }

    /// The weights of the pivot columns that give a vector, which must lie in their span.
    pub fn solve(&self, right: &[F::Element]) -> Vec<F::Element> {
        self.backward(self.forward(|row| right[row].clone(), self.rank()))
    }

    /// The matrix must be square.
    pub fn determinant(&self) -> F::Element {
        if self.rank() < self.columns.len() {
            return self.field.zero();
        }
        let sign = self.field.small(if self.is_odd { -1 } else { 1 });
        (0..self.rank()).fold(sign, |product, at| {
            self.field.mul(&product, &self.columns[at][at])
        })
    }

    /// A basis of the vectors that the matrix takes to zero. Each has a 1 at a column without a pivot.
    pub fn null_space(&self) -> Vec<Vec<F::Element>> {
        let vector = |free: usize| {
            let mut vector = vec![self.field.zero(); self.columns.len()];
            for (&pivot, weight) in self
                .pivots
                .iter()
                .zip(self.backward(self.columns[free].clone()))
            {
                vector[pivot] = self.field.neg(&weight);
            }
            vector[free] = self.field.one();
            vector
        };
        (0..self.columns.len())
            .filter(|column| !self.pivots.contains(column))
            .map(vector)
            .collect()
    }
}
