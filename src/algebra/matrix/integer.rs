//! Matrices of integers and fractions, through their images modulo primes.

use super::{Factored, Matrix};
use crate::algebra::random::Generator;
use crate::algebra::ring::{
    Integers, Rationals, Remainders, Ring, WordField, clear_denominators, fraction_from_residue,
    height_bits,
};
use crate::halt::effort;
use crate::halt::progress::Steps;
use crate::number::{Integer, Rational};

/// Up to this size, Bareiss's method is the faster.
const SMALL: usize = 10;

/// The logarithm of one more than a vector's length. The sum for all rows bounds every minor, by Hadamard.
pub(super) fn length_bits(vector: &[Integer]) -> f64 {
    (Integers.dot(vector, vector).root(2) + 2).log2()
}

impl Matrix<Integer> {
    pub fn image(&self, field: WordField) -> Matrix<u64> {
        self.map(|entry| field.integer(entry))
    }

    pub(super) fn minor_bits(&self) -> f64 {
        self.rows().map(length_bits).sum()
    }

    pub fn times(&self, other: &Self) -> Self {
        let bits = [self, other].map(|matrix| height_bits(matrix.entries()));
        if bits[0] + bits[1] + u64::from(self.width().ilog2()) > 52 {
            return self.times_in(&Integers, other);
        }
        // Floats hold such sums exactly, and every processor has vector instructions for them.
        let (left, right) = (self.map(Integer::to_f64), other.map(Integer::to_f64));
        let row = |weights: &[f64]| {
            effort::spend(other.height() * other.width() / 256);
            let mut sums = vec![0.0; other.width()];
            for (weight, row) in weights.iter().zip(right.rows()) {
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, entry)| *sum += weight * entry);
            }
            sums.into_iter()
                .map(|sum| Integer::from(sum as i64))
                .collect()
        };
        crate::halt::check_items(self.height() * other.width());
        Self(left.rows().map(row).collect())
    }

    /// The solution for each right side, by Dixon's lifting: one digit in the base `p` at a time, until the
    /// fractions can be recognised. The matrix must be square, with these factors of full rank.
    fn lift_solutions(
        &self,
        field: WordField,
        factored: &Factored<WordField>,
        rights: &[Vec<Integer>],
    ) -> Vec<Vec<Rational>> {
        let denom_bits = self.transposed().minor_bits();
        let numer_bits = (denom_bits
            + rights
                .iter()
                .map(|right| length_bits(right))
                .fold(0.0, f64::max)) as u64
            + 1;
        let prime = Integer::from(field.modulus());
        let count = ((numer_bits as f64 + denom_bits + 2.0) / prime.log2()) as u64 + 1;
        let (modulus, mut denom) = (prime.pow(count), Integer::ONE);
        let steps = Steps::new(rights.len() * count as usize);
        let mut solve = |right: &Vec<Integer>| {
            let (mut rest, mut digits) = (right.clone(), Vec::new());
            for _ in 0..count {
                steps.begin_next();
                let residues: Vec<_> = rest.iter().map(|value| field.integer(value)).collect();
                let digit: Vec<_> = factored
                    .solve(&residues)
                    .into_iter()
                    .map(Integer::from)
                    .collect();
                for (value, row) in rest.iter_mut().zip(self.rows()) {
                    *value = (&*value - Integers.dot(row, &digit)) / &prime;
                }
                digits.push(digit);
            }
            // The entries share most of their denominator, which makes all but the first quick to recognise.
            let entry = |at: usize| {
                effort::spend(digits.len());
                let residue = digits
                    .iter()
                    .rev()
                    .fold(Integer::ZERO, |high, digit| high * &prime + &digit[at]);
                let scaled = fraction_from_residue(&(residue * &denom), &modulus, numer_bits);
                denom = &denom * scaled.denom();
                Rational::new(scaled.numer().clone(), denom.clone())
            };
            (0..self.height()).map(entry).collect()
        };
        rights.iter().map(&mut solve).collect()
    }

    /// The denominator of a random system's solution is most of it, as Abbott, Bronstein and Mulders observe.
    /// Residues give the rest.
    pub fn determinant(&self) -> Integer {
        if self.height() <= SMALL {
            return self.clone().determinant_in(&Integers);
        }
        let (mut divisor, mut random) = (Integer::ONE, Generator::default());
        let field = WordField::largest().next().expect("there is a prime");
        let factored = Factored::new(&field, &self.image(field));
        if factored.rank() == self.height() {
            let right = (0..self.height())
                .map(|_| random.below(200).into())
                .collect();
            divisor = clear_denominators(&self.lift_solutions(field, &factored, &[right])[0]).1;
        }
        let mut first = Some(factored);
        let cofactor = Remainders::up_to(self.minor_bits() - divisor.log2(), 1, |field| {
            let factored = first
                .take()
                .unwrap_or_else(|| Factored::new(&field, &self.image(field)));
            Some(vec![
                field.divide(&factored.determinant(), &field.integer(&divisor))?,
            ])
        });
        divisor * &cofactor[0]
    }

    /// The reduced form, if its pivots are those that it has modulo this prime.
    fn row_reduced_with(&self, field: WordField) -> Option<(Matrix<Rational>, Vec<usize>)> {
        let Factored { order, pivots, .. } = Factored::new(&field, &self.image(field));
        let (pivot_rows, other_rows) = order.split_at(pivots.len());
        let free: Vec<_> = (0..self.width())
            .filter(|column| !pivots.contains(column))
            .collect();
        let (core, others) = (
            self.part(pivot_rows, &pivots),
            self.part(other_rows, &pivots),
        );
        let column = |&column: &usize| {
            Vec::from_iter(pivot_rows.iter().map(|&row| self[(row, column)].clone()))
        };
        let rights: Vec<_> = free.iter().map(column).collect();
        let solutions =
            core.lift_solutions(field, &Factored::new(&field, &core.image(field)), &rights);
        let mut reduced = Matrix::build(self.height(), self.width(), |row, column| {
            i64::from(pivots.get(row) == Some(&column)).into()
        });
        for (&column, weights) in free.iter().zip(solutions) {
            // The column must depend on earlier ones alone, and in the same way in the other rows.
            if pivots
                .iter()
                .zip(&weights)
                .any(|(&pivot, weight)| pivot > column && !weight.is_zero())
            {
                return None;
            }
            if !other_rows.is_empty() {
                let (numerators, denom) = clear_denominators(&weights);
                let holds = |(&at, row): (&usize, &[Integer])| {
                    Integers.dot(row, &numerators) == &self[(at, column)] * &denom
                };
                if !other_rows.iter().zip(others.rows()).all(holds) {
                    return None;
                }
            }
            for (row, weight) in reduced.0.iter_mut().zip(weights) {
                row[column] = weight;
            }
        }
        Some((reduced, pivots))
    }

    fn row_reduced_by_bareiss(mut self) -> (Matrix<Rational>, Vec<usize>) {
        let echelon = self.eliminate(&Integers, true, |_| false);
        (
            self.map(|entry| Rational::new(entry.clone(), echelon.scale.clone())),
            echelon.pivots,
        )
    }
}

impl Matrix<Rational> {
    /// Each row times its common denominator, and those.
    pub fn cleared(&self) -> (Matrix<Integer>, Vec<Integer>) {
        let (rows, denominators) = self
            .rows()
            .inspect(|row| effort::spend(row.len() / 8))
            .map(clear_denominators)
            .unzip();
        (Matrix(rows), denominators)
    }

    pub fn times(&self, other: &Self) -> Self {
        let ((left, row_scales), (right, column_scales)) =
            (self.cleared(), other.transposed().cleared());
        let product = left.times(&right.transposed());
        Self::build(self.height(), other.width(), |row, column| {
            Rational::new(
                product[(row, column)].clone(),
                &row_scales[row] * &column_scales[column],
            )
        })
    }

    pub fn determinant(&self) -> Rational {
        let (matrix, scales) = self.cleared();
        Rational::new(
            matrix.determinant(),
            scales
                .iter()
                .fold(Integer::ONE, |product, scale| product * scale),
        )
    }

    /// The reduced row echelon form, and the columns of its pivots.
    pub fn row_reduced(&self) -> (Self, Vec<usize>) {
        let matrix = self.cleared().0;
        if self.height().min(self.width()) <= SMALL {
            return matrix.row_reduced_by_bareiss();
        }
        WordField::largest()
            .find_map(|field| matrix.row_reduced_with(field))
            .expect("the primes do not end")
    }

    /// The `x` with `self*x == right`, if there is just one.
    pub fn solve_rational(&self, right: &Self) -> Option<Self> {
        let (reduced, pivots) = self.beside(right).row_reduced();
        reduced.solution(&pivots, self.width())
    }

    pub fn inverse(&self) -> Option<Self> {
        self.solve_rational(&Self::identity_in(&Rationals, self.height()))
    }
}

#[test]
fn the_modular_methods_agree_with_bareiss() {
    crate::algebra::samples::for_seeds(40, |random| {
        let (size, bits) = (random.pick(&[10, 11, 16]), random.pick(&[0, 7, 24, 70]));
        let rank = size - random.pick(&[0, 0, 1, 5]);
        let (left, right) = (
            random.matrix(size, rank, bits),
            random.matrix(rank, size, bits),
        );
        let mut matrix = left.times(&right);
        assert_eq!(matrix, left.times_in(&Integers, &right));
        // The first prime then sees a lower rank.
        let unlucky = WordField::largest().next().unwrap().modulus() as i64;
        if random.below(3) == 0 {
            matrix
                .0
                .iter_mut()
                .for_each(|row| row[1] = &row[1] * unlucky);
        }
        assert_eq!(
            matrix.determinant(),
            matrix.clone().determinant_in(&Integers)
        );
        let wide = matrix.beside(&random.matrix(size, 2, bits));
        assert_eq!(
            wide.map(|entry| Rational::from(entry.clone()))
                .row_reduced(),
            wide.row_reduced_by_bareiss()
        );
    });
}
