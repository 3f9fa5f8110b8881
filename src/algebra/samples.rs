//! Random inputs, for testing each fast method against a naive one.

use super::matrix::Matrix;
use super::poly::{Monomial, Poly};
use super::random::Generator;
use crate::number::Integer;

/// Runs a test with so many seeds.
pub fn for_seeds(cases: u32, test: impl Fn(&mut Generator)) {
    let mut runner = proptest::test_runner::TestRunner::new(crate::testing::seeded(cases));
    let outcome = runner.run(&proptest::num::u64::ANY, |seed| {
        test(&mut Generator(seed));
        Ok(())
    });
    outcome.unwrap();
}

impl Generator {
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    pub fn signed(&mut self, bits: u64) -> Integer {
        let reach = &Integer::ONE << bits;
        self.integer_below(&(&reach * 2 + 1)) - reach
    }

    /// The coefficients of a polynomial of just this degree.
    pub fn dense(&mut self, degree: usize, bits: u64) -> Vec<Integer> {
        let mut coefficients: Vec<_> = (0..degree).map(|_| self.signed(bits)).collect();
        coefficients.push(self.signed(bits).abs() + 1);
        coefficients
    }

    /// A polynomial other than zero, with about so many terms.
    pub fn sparse(&mut self, variables: usize, degree: u64, terms: usize, bits: u64) -> Poly {
        let mut term = |_| {
            let exponents = (0..variables).map(|_| self.below(degree + 1) as u32);
            (Monomial::new(exponents), self.signed(bits).into())
        };
        let poly: Poly = (0..terms).map(&mut term).collect();
        if poly.is_zero() { 1.into() } else { poly }
    }

    pub fn matrix(&mut self, height: usize, width: usize, bits: u64) -> Matrix<Integer> {
        Matrix::build(height, width, |_, _| self.signed(bits))
    }
}
