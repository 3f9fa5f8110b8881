//! Determinants, reduced forms and systems, for matrices of expressions.

use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Fraction, Poly, Polys};
use crate::expr::Expr;
use crate::symbolic::bridge::Generators;
use crate::tidy::forms;

impl Matrix<Expr> {
    /// With each row multiplied by a common denominator, and the product of those.
    fn over_polynomials(&self) -> Option<(Matrix<Poly>, Poly, Generators)> {
        let mut generators = Generators::canonical(&[], &self.0.concat());
        let (mut rows, mut scale) = (Vec::new(), Poly::from(1));
        for row in self.try_map(|entry| generators.read_reduced(entry))?.0 {
            let common = row.iter().fold(Poly::from(1), |common, entry| {
                common.cofactors(&entry.denom).2 * common
            });
            rows.push(
                row.iter()
                    .map(|entry| &entry.numer * common.quotient(&entry.denom))
                    .collect(),
            );
            scale = scale * common;
        }
        Some((Matrix(rows), scale, generators))
    }

    /// `None` if an entry is infinite or no number at all. The matrix must be square.
    pub fn exact_determinant(&self) -> Option<Expr> {
        if let Some(numbers) = self.try_map(Expr::rational) {
            return Some(numbers.determinant().into());
        }
        let (matrix, scale, generators) = self.over_polynomials()?;
        write_plainly(
            &generators,
            &Fraction::new(&matrix.determinant_in(&Polys), &scale),
        )
    }

    /// The reduced row echelon form, and the columns of its pivots. Unknowns are taken to have general values.
    pub fn row_reduced(&self) -> Option<(Self, Vec<usize>)> {
        if let Some(numbers) = self.try_map(Expr::rational) {
            let (reduced, pivots) = numbers.row_reduced();
            return Some((reduced.map(|entry| entry.clone().into()), pivots));
        }
        let (mut matrix, _, generators) = self.over_polynomials()?;
        let are_independent = generators
            .exprs()
            .iter()
            .all(|expr| expr.symbol().is_some_and(|name| !name.is_constant()));
        let is_hidden_zero = |entry: &Poly| {
            !are_independent && forms::is_zero(&generators.write_poly(entry)) == Some(true)
        };
        let echelon = matrix.eliminate(&Polys, true, is_hidden_zero);
        let write = |entry: &Poly| {
            if is_hidden_zero(entry) {
                Some(Expr::ZERO)
            } else {
                write_plainly(&generators, &Fraction::new(entry, &echelon.scale))
            }
        };
        Some((matrix.try_map(write)?, echelon.pivots))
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
        Some(reduced.solution(&pivots, self.width()))
    }
}

fn write_plainly(generators: &Generators, fraction: &Fraction) -> Option<Expr> {
    Some(forms::normal(
        &generators.write(&generators.reduce(fraction)?),
    ))
}
