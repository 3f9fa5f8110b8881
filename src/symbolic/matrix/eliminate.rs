//! Determinants, reduced forms, systems and pseudo-inverses.

use super::Scalars;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Fraction, Fractions, Poly, Polys};
use crate::symbolic::facts::Facts;
use crate::symbolic::term::Term;

impl Matrix<Term> {
    pub(super) fn over_scalars(
        &self,
        first: &[Term],
        facts: &Facts,
    ) -> Option<(Scalars, Matrix<Fraction>)> {
        let (scalars, entries) = Scalars::read(first, &self.0.concat(), facts)?;
        Some((
            scalars,
            Matrix(entries.chunks(self.width()).map(<[_]>::to_vec).collect()),
        ))
    }

    /// With each row multiplied by a common denominator, and the product of those.
    fn over_polynomials(&self, facts: &Facts) -> Option<(Scalars, Matrix<Poly>, Poly)> {
        let (scalars, fractions) = self.over_scalars(&[], facts)?;
        let (mut rows, mut scale) = (Vec::new(), Poly::from(1));
        for row in fractions.rows() {
            let common = Fraction::common_denominator(row);
            rows.push(
                row.iter()
                    .map(|entry| &entry.numer * common.quotient(&entry.denom))
                    .collect(),
            );
            scale = scale * common;
        }
        Some((scalars, Matrix(rows), scale))
    }

    /// The matrix must be square.
    pub fn determinant(&self, facts: &Facts) -> Option<Term> {
        let (scalars, matrix, scale) = self.over_polynomials(facts)?;
        let blocks = matrix.diagonal_blocks(Poly::is_zero).into_iter();
        let product = blocks.fold(Poly::from(1), |product, block| {
            product * block.determinant_in(&Polys)
        });
        scalars
            .kernels
            .write_plainly(&Fraction::new(&product, &scale))
    }

    /// The determinant of this square matrix less `x` times the identity, as its coefficients from the constant up.
    pub fn characteristic(&self, facts: &Facts) -> Option<Vec<Term>> {
        let (scalars, matrix) = self.over_scalars(&[], facts)?;
        let sign = if self.height().is_multiple_of(2) {
            1
        } else {
            -1
        };
        characteristic(&matrix)
            .iter()
            .map(|value| scalars.kernels.write_plainly(&(value * sign)))
            .collect()
    }

    /// The reduced row echelon form, and the columns of its pivots.
    pub fn row_reduced(&self, facts: &Facts) -> Option<(Self, Vec<usize>)> {
        if let Some(numbers) = self.numbers() {
            let (reduced, pivots) = numbers.row_reduced();
            return Some((reduced.map(|entry| entry.clone().into()), pivots));
        }
        let (scalars, mut matrix, _) = self.over_polynomials(facts)?;
        let echelon = matrix.eliminate(&Polys, true, |entry| scalars.vanishes(entry));
        scalars.confirm(())?;
        let reduced =
            matrix.try_map(|entry| scalars.write(&Fraction::new(entry, &echelon.scale)))?;
        Some((reduced, echelon.pivots))
    }

    /// A basis of the vectors that it takes to zero.
    pub fn null_space(&self, facts: &Facts) -> Option<Vec<Vec<Term>>> {
        let (reduced, pivots) = self.row_reduced(facts)?;
        let entry = |free: usize, at: usize| match pivots.binary_search(&at) {
            Ok(row) => -&reduced[(row, free)],
            Err(_) => i64::from(at == free).into(),
        };
        let free_columns = (0..self.width()).filter(|column| !pivots.contains(column));
        Some(
            free_columns
                .map(|free| (0..self.width()).map(|at| entry(free, at)).collect())
                .collect(),
        )
    }

    /// The pseudo-inverse times `right`. With `C` the pivot columns and `R` the reduced rows, the matrix is `C*R`,
    /// and its pseudo-inverse is `R'*Inverse(C'*A*R')*C'`.
    pub fn least_squares(&self, right: &Self, facts: &Facts) -> Option<Self> {
        let (mut rows, pivots) = self.row_reduced(facts)?;
        if pivots.is_empty() {
            return Some(Self::build(self.width(), right.width(), |_, _| {
                Term::zero()
            }));
        }
        rows.0.truncate(pivots.len());
        let (rows, columns) = (
            rows.adjoint(),
            self.part(&Vec::from_iter(0..self.height()), &pivots)
                .adjoint(),
        );
        let system = columns
            .times(self)
            .times(&rows)
            .beside(&columns.times(right));
        let (reduced, found) = system.row_reduced(facts)?;
        Some(rows.times(&reduced.solution(&found, pivots.len())?))
    }
}

pub(super) fn characteristic(matrix: &Matrix<Fraction>) -> Vec<Fraction> {
    match matrix.try_map(Fraction::constant) {
        Some(numbers) => numbers
            .characteristic()
            .into_iter()
            .map(Fraction::from)
            .collect(),
        None => matrix.characteristic_in(&Fractions),
    }
}
