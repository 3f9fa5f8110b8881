//! Lattice reduction, after Lenstra, Lenstra and Lovász. A basis is a list of independent integer rows.

mod rough;

pub use rough::{drop_long_rows, reduce_roughly};

use super::matrix::Matrix;
use super::ring::{Integers, Ring};
use crate::number::{Integer, Rational};

/// Lovász's constant, in hundredths.
const QUALITY: i64 = 99;

/// The Gram-Schmidt data in integers, as de Weger keeps it.
struct Orthogonal {
    /// The Gram determinant of the first `k` rows.
    minors: Vec<Integer>,
    /// `shares[k][j]/minors[j+1]` is the share of direction `j` in row `k`.
    shares: Vec<Vec<Integer>>,
}

impl Orthogonal {
    fn extend(&mut self, rows: &[Vec<Integer>]) {
        let k = self.shares.len();
        let mut own: Vec<Integer> = Vec::new();
        for j in 0..=k {
            let mut share = Integers.dot(&rows[k], &rows[j]);
            for (i, (own, other)) in own
                .iter()
                .zip(self.shares.get(j).unwrap_or(&own))
                .enumerate()
            {
                share = (&self.minors[i + 1] * share - own * other) / &self.minors[i];
            }
            own.push(share);
        }
        self.minors.extend(own.pop());
        self.shares.push(own);
    }

    /// Takes the nearest multiple of row `j` from row `k`.
    fn shorten(&mut self, rows: &mut [Vec<Integer>], k: usize, j: usize) {
        let minor = &self.minors[j + 1];
        let rest = self.shares[k][j].centred(minor);
        let multiple = (&rest - &self.shares[k][j]) / minor;
        if !multiple.is_zero() {
            for table in [rows, &mut self.shares] {
                let (earlier, later) = table.split_at_mut(k);
                Integers.add_multiple(&mut later[0], &multiple, &earlier[j]);
            }
            self.shares[k][j] = rest;
        }
    }

    /// Exchanges row `k` with the one before, if Lovász's condition asks for it.
    fn exchange(&mut self, rows: &mut [Vec<Integer>], k: usize) -> bool {
        let (minors, share) = (&mut self.minors, self.shares[k][k - 1].clone());
        let product = &minors[k - 1] * &minors[k + 1] + share.pow(2);
        if &product * 100 >= minors[k].pow(2) * QUALITY {
            return false;
        }
        rows.swap(k - 1, k);
        self.shares.swap(k - 1, k);
        self.shares[k - 1].pop();
        self.shares[k].push(share.clone());
        let minor = product / &minors[k];
        for later in &mut self.shares[k + 1..] {
            let old = later[k].clone();
            later[k] = (&minors[k + 1] * &later[k - 1] - &share * &old) / &minors[k];
            later[k - 1] = (&minor * old + &share * &later[k]) / &minors[k + 1];
        }
        minors[k] = minor;
        true
    }
}

/// Makes the basis reduced. Machine floats do what they can, and exact arithmetic finishes.
pub fn reduce(rows: &mut [Vec<Integer>]) {
    reduce_roughly(rows);
    let mut orthogonal = Orthogonal {
        minors: vec![Integer::ONE],
        shares: Vec::new(),
    };
    let mut k = 1;
    while k < rows.len() {
        crate::halt::effort::spend(rows.len());
        while orthogonal.shares.len() <= k {
            orthogonal.extend(rows);
        }
        orthogonal.shorten(rows, k, k - 1);
        if orthogonal.exchange(rows, k) {
            k = (k - 1).max(1);
            continue;
        }
        for j in (0..k - 1).rev() {
            orthogonal.shorten(rows, k, j);
        }
        k += 1;
    }
}

/// A reduced basis of the lattice that any rows generate.
pub fn reduced_basis(rows: Matrix<Integer>) -> Vec<Vec<Integer>> {
    let rank = rows
        .map(|entry| Rational::from(entry.clone()))
        .row_reduced()
        .1
        .len();
    let mut basis = if rank < rows.height() {
        rows.hermite_form().0
    } else {
        rows.0
    };
    basis.truncate(rank);
    reduce(&mut basis);
    basis
}

#[test]
fn the_result_is_reduced_and_spans_the_same_lattice() {
    use super::ring::Rationals;
    super::samples::for_seeds(20, |random| {
        let (size, bits) = (random.pick(&[1, 2, 7]), random.pick(&[4, 60, 700]));
        let given = Matrix::build(size, size + 1, |row, column| {
            if column == size {
                random.signed(bits)
            } else {
                i64::from(row == column).into()
            }
        });
        let mut rows = given.0.clone();
        reduce(&mut rows);
        assert!(Matrix(rows.clone()).hermite_form() == given.hermite_form());
        let mut directions: Vec<Vec<Rational>> = Vec::new();
        for row in rows {
            let mut rest: Vec<_> = row.into_iter().map(Rational::from).collect();
            let norm = |vector: &[Rational]| Rationals.dot(vector, vector);
            let mut share = Rational::ZERO;
            for direction in &directions {
                share = Rationals.dot(&rest, direction) / norm(direction);
                assert!(share.abs() <= Rational::of(1, 2));
                Rationals.add_multiple(&mut rest, &-&share, direction);
            }
            let least =
                |before: &Vec<Rational>| (Rational::of(QUALITY, 100) - share.pow(2)) * norm(before);
            assert!(
                directions
                    .last()
                    .is_none_or(|before| norm(&rest) >= least(before))
            );
            directions.push(rest);
        }
    });
}
