//! What belongs to one eigenvalue, over a field that holds it: its Jordan chains, and its part in a function of
//! the matrix.

use super::{Factored, Matrix};
use crate::algebra::ring::Field;
use crate::algebra::univariate::Polynomials;

impl<T: Clone> Matrix<T> {
    /// The matrix less a multiple of the identity.
    pub fn shifted_in(&self, field: &impl Field<Element = T>, value: &T) -> Self {
        let mut shifted = self.clone();
        for (at, row) in shifted.0.iter_mut().enumerate() {
            row[at] = field.sub(&row[at], value);
        }
        shifted
    }

    /// The chains of an eigenvalue, the longest first. Each starts with an eigenvector.
    /// `None` if the value does not have this multiplicity.
    pub fn jordan_chains(
        &self,
        field: &impl Field<Element = T>,
        value: &T,
        multiplicity: usize,
    ) -> Option<Vec<Vec<Vec<T>>>> {
        let shifted = self.shifted_in(field, value);
        // The null spaces of its powers, from the 0th.
        let (mut kernels, mut power) = (vec![Vec::new()], shifted.clone());
        loop {
            let kernel = Factored::new(field, &power).null_space();
            if kernel.len() <= kernels.last()?.len() || kernel.len() > multiplicity {
                return None;
            }
            kernels.push(kernel);
            if kernels.last()?.len() == multiplicity {
                break;
            }
            power = power.times_in(field, &shifted);
        }
        let mut chains: Vec<Vec<Vec<T>>> = Vec::new();
        for level in (1..kernels.len()).rev() {
            for chain in &mut chains {
                chain.insert(
                    0,
                    shifted
                        .rows()
                        .map(|row| field.dot(row, &chain[0]))
                        .collect(),
                );
            }
            // A new chain starts at each vector that is independent of the longer chains and of the level below.
            let mut vectors = kernels[level - 1].clone();
            vectors.extend(chains.iter().map(|chain| chain[0].clone()));
            let taken = vectors.len();
            vectors.extend(kernels[level].iter().cloned());
            let vectors = Matrix(vectors);
            let pivots = Factored::new(field, &vectors.transposed()).pivots;
            chains.extend(
                pivots
                    .into_iter()
                    .filter(|&at| at >= taken)
                    .map(|at| vec![vectors.0[at].clone()]),
            );
        }
        Some(chains)
    }
}

/// The polynomials `c_j` for which an eigenvalue's part in `f(A)` is the sum of `c_j(A)` times the `j`-th Taylor
/// coefficient of `f` there. The first is 1 modulo this eigenvalue's factor of the characteristic polynomial, and
/// 0 modulo the rest.
pub fn components<F: Field>(
    field: &F,
    characteristic: &[F::Element],
    value: &F::Element,
    multiplicity: usize,
) -> Vec<Vec<F::Element>> {
    let polys = Polynomials(field.clone());
    let others = polys.shifted(characteristic, value).split_off(multiplicity);
    let inverse = polys.series_inverse(&others, multiplicity);
    let component = |order: usize| {
        let raised = [
            vec![field.zero(); order],
            inverse[..multiplicity - order].to_vec(),
        ]
        .concat();
        polys.shifted(&polys.mul(&others, &raised), &field.neg(value))
    };
    (0..multiplicity).map(component).collect()
}
