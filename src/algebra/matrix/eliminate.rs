//! Bareiss's fraction-free elimination, over the integers or over polynomials.

use super::Matrix;
use crate::algebra::poly::{Fraction, Poly};
use crate::expr::Expr;
use crate::halt::effort;
use crate::halt::progress::Steps;
use crate::number::{Integer, Rational};
use crate::symbolic::bridge::Generators;
use crate::symbolic::{simplify, zero};

pub trait Domain: Clone + From<i64> {
    /// `(a*b-c*d)/divisor`, which is known to be exact.
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self, divisor: &Self) -> Self;
    /// `None` for zero. Smaller pivots keep the entries small.
    fn size(&self) -> Option<u64>;
}

impl Domain for Integer {
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self, divisor: &Self) -> Self {
        (a * b - c * d) / divisor
    }

    fn size(&self) -> Option<u64> {
        (!self.is_zero()).then_some(0)
    }
}

impl Domain for Poly {
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self, divisor: &Self) -> Self {
        (a * b - c * d).divide(divisor).unwrap_or_default()
    }

    fn size(&self) -> Option<u64> {
        self.terms()
            .first()
            .map(|leading| self.terms().len() as u64 + leading.0.degree())
    }
}

struct Echelon<T> {
    /// The column of each row's pivot.
    pivots: Vec<usize>,
    /// The last pivot. In a reduced form, every pivot equals it.
    scale: T,
    is_odd: bool,
}

impl<T: Domain> Matrix<T> {
    /// `is_hidden_zero` knows the relations between the variables.
    fn eliminate(&mut self, is_reduced: bool, is_hidden_zero: impl Fn(&T) -> bool) -> Echelon<T> {
        let mut found = Echelon {
            pivots: Vec::new(),
            scale: T::from(1),
            is_odd: false,
        };
        let steps = Steps::new(self.width());
        for column in 0..self.width() {
            steps.begin_next();
            let top = found.pivots.len();
            let mut candidates: Vec<_> = (top..self.height())
                .filter_map(|row| Some((self[(row, column)].size()?, row)))
                .collect();
            candidates.sort_unstable();
            let Some((_, chosen)) = candidates
                .into_iter()
                .find(|&(_, row)| !is_hidden_zero(&self[(row, column)]))
            else {
                continue;
            };
            self.0.swap(top, chosen);
            let pivot_row = self.0[top].clone();
            for (_, row) in self
                .0
                .iter_mut()
                .enumerate()
                .filter(|&(at, _)| at > top || (is_reduced && at < top))
            {
                effort::spend(row.len());
                let (factor, start) = (row[column].clone(), if is_reduced { 0 } else { column });
                for (entry, above) in row.iter_mut().zip(&pivot_row).skip(start) {
                    *entry = T::cross(entry, &pivot_row[column], &factor, above, &found.scale);
                }
            }
            found.pivots.push(column);
            (found.scale, found.is_odd) =
                (pivot_row[column].clone(), found.is_odd != (chosen != top));
        }
        found
    }

    pub fn determinant(mut self) -> T {
        let Echelon {
            pivots,
            scale,
            is_odd,
        } = self.eliminate(false, |_| false);
        let sign = if pivots.len() < self.height() {
            0
        } else {
            1 - 2 * i64::from(is_odd)
        };
        T::cross(&scale, &sign.into(), &0.into(), &0.into(), &1.into())
    }
}

/// The matrix with each row multiplied by a common denominator, and the product of those.
fn cleared<F, T: Domain>(
    matrix: Matrix<F>,
    parts: impl Fn(&F) -> (T, T),
    lcm: impl Fn(&T, &T) -> T,
) -> (Matrix<T>, T) {
    let (zero, mut product) = (T::from(0), T::from(1));
    let clear = |row: Vec<F>| {
        let common = row
            .iter()
            .fold(T::from(1), |common, entry| lcm(&common, &parts(entry).1));
        product = T::cross(&product, &common, &zero, &zero, &1.into());
        row.iter()
            .map(&parts)
            .map(|(numer, denom)| T::cross(&numer, &common, &zero, &zero, &denom))
            .collect()
    };
    (Matrix(matrix.0.into_iter().map(clear).collect()), product)
}

impl Matrix<Expr> {
    fn over_integers(&self) -> Option<(Matrix<Integer>, Integer)> {
        Some(cleared(
            self.try_map(Expr::rational)?,
            |entry| (entry.numer().clone(), entry.denom().clone()),
            Integer::lcm,
        ))
    }

    fn over_polynomials(&self) -> Option<(Matrix<Poly>, Poly, Generators)> {
        let mut generators = Generators::canonical(&[], &self.0.concat());
        let fractions = self.try_map(|entry| generators.read_reduced(entry))?;
        let (matrix, scale) = cleared(
            fractions,
            |entry| (entry.numer.clone(), entry.denom.clone()),
            |a, b| a * a.cofactors(b).2,
        );
        Some((matrix, scale, generators))
    }

    /// `None` if an entry is infinite or no number at all. The matrix must be square.
    pub fn exact_determinant(&self) -> Option<Expr> {
        if let Some((matrix, scale)) = self.over_integers() {
            return Some(Rational::new(matrix.determinant(), scale).into());
        }
        let (matrix, scale, generators) = self.over_polynomials()?;
        simplify::write_plainly(&generators, &Fraction::new(&matrix.determinant(), &scale))
    }

    /// The reduced row echelon form, and the columns of its pivots. Unknowns are taken to have general values.
    pub fn row_reduced(&self) -> Option<(Self, Vec<usize>)> {
        if let Some((mut matrix, _)) = self.over_integers() {
            let Echelon { pivots, scale, .. } = matrix.eliminate(true, |_| false);
            return Some((
                matrix.map(|entry| Rational::new(entry.clone(), scale.clone()).into()),
                pivots,
            ));
        }
        let (mut matrix, _, generators) = self.over_polynomials()?;
        let are_independent = generators
            .exprs()
            .iter()
            .all(|expr| expr.symbol().is_some_and(|name| !name.is_constant()));
        let is_hidden_zero = |entry: &Poly| {
            !are_independent && zero::is_zero(&generators.write_poly(entry)) == Some(true)
        };
        let Echelon { pivots, scale, .. } = matrix.eliminate(true, is_hidden_zero);
        let write = |entry: &Poly| {
            if is_hidden_zero(entry) {
                Some(Expr::ZERO)
            } else {
                simplify::write_plainly(&generators, &Fraction::new(entry, &scale))
            }
        };
        Some((matrix.try_map(write)?, pivots))
    }

    /// A basis of the vectors that it takes to zero.
    pub fn null_space(&self) -> Option<Vec<Vec<Expr>>> {
        let (reduced, pivots) = self.row_reduced()?;
        let entry = |free: usize, at: usize| {
            pivots
                .binary_search(&at)
                .map_or(Expr::Int((at == free).into()), |row| -&reduced[(row, free)])
        };
        let free_columns = (0..self.width()).filter(|column| !pivots.contains(column));
        Some(
            free_columns
                .map(|free| (0..self.width()).map(|at| entry(free, at)).collect())
                .collect(),
        )
    }

    /// The `x` with `self*x == right`. The inner `None` means that there is not exactly one.
    pub fn solve(&self, right: &Self) -> Option<Option<Self>> {
        let (reduced, pivots) = self.beside(right).row_reduced()?;
        let solution = || {
            Self::build(self.width(), right.width(), |row, column| {
                reduced[(row, self.width() + column)].clone()
            })
        };
        Some(pivots.into_iter().eq(0..self.width()).then(solution))
    }
}
