//! The characteristic polynomial, by Berkowitz's algorithm, which never divides.

use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Dense, Fraction};
use crate::expr::Expr;
use crate::symbolic::bridge::Generators;

impl Matrix<Fraction> {
    /// The determinant of `x` times the identity, less this matrix.
    fn characteristic(&self) -> Dense<Fraction> {
        let dot = |a: &[Fraction], b: &[Fraction]| {
            a.iter()
                .zip(b)
                .fold(Fraction::from(0), |sum, (a, b)| sum + a * b)
        };
        let mut descending = vec![Fraction::from(1)];
        for size in 0..self.height() {
            let mut column: Vec<_> = self
                .rows()
                .take(size)
                .map(|row| row[size].clone())
                .collect();
            let mut toeplitz = vec![1.into(), -&self[(size, size)]];
            for _ in 0..size {
                toeplitz.push(-dot(&self.0[size], &column));
                column = self
                    .rows()
                    .take(size)
                    .map(|row| dot(row, &column))
                    .collect();
            }
            toeplitz.reverse();
            descending = (0..size + 2)
                .map(|at| dot(&toeplitz[size + 1 - at..], &descending))
                .collect();
        }
        descending.into_iter().rev().collect()
    }
}

impl Matrix<Expr> {
    /// The determinant of this square matrix less `x` times the identity.
    pub fn characteristic_polynomial(&self, x: &Expr) -> Option<Expr> {
        let mut generators = Generators::canonical(&[], &self.0.concat());
        let monic = self
            .try_map(|entry| generators.read(entry))?
            .characteristic();
        let signed = monic.scaled(
            &if self.height().is_multiple_of(2) {
                1
            } else {
                -1
            }
            .into(),
        );
        Some(
            generators.write_dense(
                &signed
                    .coefficients()
                    .iter()
                    .map(|value| generators.reduce(value))
                    .collect::<Option<_>>()?,
                x,
            ),
        )
    }
}
