//! Matrices of balls, at any precision.

use crate::algebra::matrix::{Factored, Matrix};
use crate::algebra::ring::{Field, Ring};
use crate::halt::effort;
use crate::number::{Ball, ComplexBall, Integer, Magnitude};

/// Complex balls of so many bits. One that may be zero counts as zero, so that it is never a pivot.
#[derive(Clone, Copy)]
pub struct Balls(pub u64);

impl Ring for Balls {
    type Element = ComplexBall;

    fn integer(&self, n: &Integer) -> ComplexBall {
        Ball::integer(n.clone(), self.0).into()
    }

    fn is_zero(&self, a: &ComplexBall) -> bool {
        !a.excludes_zero()
    }

    fn add(&self, a: &ComplexBall, b: &ComplexBall) -> ComplexBall {
        a + b
    }

    fn sub(&self, a: &ComplexBall, b: &ComplexBall) -> ComplexBall {
        a - b
    }

    fn mul(&self, a: &ComplexBall, b: &ComplexBall) -> ComplexBall {
        effort::spend(2);
        a * b
    }

    fn divide(&self, a: &ComplexBall, b: &ComplexBall) -> Option<ComplexBall> {
        b.excludes_zero().then(|| a / b)
    }

    fn pivot_cost(&self, a: &ComplexBall) -> i64 {
        -a.lower().exponent()
    }
}

impl Field for Balls {}

impl Balls {
    /// For a square matrix. `None` if the precision does not show it to be regular.
    pub fn solve(
        self,
        matrix: &Matrix<ComplexBall>,
        right: &Matrix<ComplexBall>,
    ) -> Option<Matrix<ComplexBall>> {
        let factored = Factored::new(&self, matrix);
        let solutions = || {
            Matrix(
                right
                    .transposed()
                    .rows()
                    .map(|column| factored.solve(column))
                    .collect(),
            )
            .transposed()
        };
        (factored.rank() == matrix.height()).then(solutions)
    }

    /// The eigenvector of an eigenvalue that is known to be simple.
    pub fn eigenvector(
        self,
        matrix: &Matrix<ComplexBall>,
        value: &ComplexBall,
    ) -> Option<Vec<ComplexBall>> {
        let rank = matrix.height() - 1;
        let factored = Factored::up_to_rank(&self, &matrix.shifted_in(&self, value), rank);
        // A column that was passed over may only seem to depend on earlier ones, so all pivots take part.
        let free = (0..=rank)
            .find(|column| !factored.pivots.contains(column))
            .filter(|_| factored.rank() == rank)?;
        let column: Vec<_> = (0..=rank)
            .map(|row| {
                if row == free {
                    value - &matrix[(row, free)]
                } else {
                    -&matrix[(row, free)]
                }
            })
            .collect();
        let mut vector = factored.solve(&column);
        vector.insert(free, self.one());
        Some(vector)
    }

    /// By Taylor's series of a small multiple, and squaring.
    pub fn exp(self, matrix: &Matrix<ComplexBall>) -> Matrix<ComplexBall> {
        let size = matrix.height();
        let norm = matrix
            .entries()
            .fold(Magnitude::ZERO, |sum, entry| sum + entry.upper());
        let smallness = self.0.isqrt() as i64;
        let halvings = (norm.exponent() + 1 + smallness).max(0);
        let small = matrix.map(|entry| entry.scaled(-halvings));
        let mut sum = Matrix::identity_in(&self, size);
        for index in (1..=self.0 as i64 / smallness + 1).rev() {
            sum = small
                .times_in(&self, &sum)
                .map(|entry| entry / index)
                .shifted_in(&self, &self.small(-1));
        }
        // The later terms reach just the entries that some path of entries leads to.
        let mut is_reached = matrix.map(|entry| !entry.is_zero());
        for (through, from) in
            (0..size).flat_map(|through| (0..size).map(move |from| (through, from)))
        {
            if is_reached[(from, through)] {
                (0..size).for_each(|to| is_reached.0[from][to] |= is_reached[(through, to)]);
            }
        }
        let (tail, is_real) = (
            Magnitude::power_of_two(-(self.0 as i64)),
            matrix.entries().all(ComplexBall::is_real),
        );
        sum = Matrix::build(size, size, |row, column| match &sum[(row, column)] {
            entry if !is_reached[(row, column)] => entry.clone(),
            entry if is_real => entry.re.clone().widened(tail).into(),
            entry => entry.map(|part| part.clone().widened(tail)),
        });
        (0..halvings).fold(sum, |power, _| power.times_in(&self, &power))
    }
}
