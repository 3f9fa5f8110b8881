//! The characteristic polynomial.

use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Dense, Fraction, Fractions};
use crate::expr::Expr;
use crate::symbolic::bridge::Generators;

impl Matrix<Expr> {
    /// The determinant of this square matrix less `x` times the identity.
    pub fn characteristic_polynomial(&self, x: &Expr) -> Option<Expr> {
        let mut generators = Generators::canonical(&[], &self.0.concat());
        let monic: Dense<_> = match self.try_map(Expr::rational) {
            Some(numbers) => numbers
                .characteristic()
                .into_iter()
                .map(Fraction::from)
                .collect(),
            None => self
                .try_map(|entry| generators.read(entry))?
                .characteristic_in(&Fractions)
                .into_iter()
                .collect(),
        };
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
