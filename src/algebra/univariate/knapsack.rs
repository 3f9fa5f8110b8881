//! Which modular factors belong together, by van Hoeij's lattice, fed gradually as Hart, van Hoeij and Novocin do.
//!
//! For a true factor `g` of `f`, the polynomial `f*g'/g` has small integer coefficients, and it is the sum of the
//! same for the modular factors of `g`. So the vector of zeros and ones that selects them is short in a lattice
//! that has a column for each coefficient. Long vectors are dropped until only those selections are left.

use super::Polynomials;
use crate::algebra::lattice;
use crate::algebra::ring::{Integers, Residues, Ring};
use crate::number::Integer;

/// The most leading bits of a coefficient that one column takes, so that machine floats can steer the reduction.
const COLUMN_BITS: u64 = 40;

pub struct Knapsack {
    /// The first `count` columns are the selection, times `count`. The lattice holds that of each true factor.
    rows: Vec<Vec<Integer>>,
    count: usize,
}

/// For each power `j`, a bound on the bits of the coefficient of `x^j` in `f*g'/g`, for any factor `g`.
///
/// That is a sum over roots `r` of `f/(x-r)`, whose coefficient is a sum of terms `a_i*r^(i-j-1)` over either
/// `i > j` or `i <= j`. In one of the two, no term exceeds the upper concave hull of the `|a_i|` at `j+1`.
pub fn coefficient_bits(f: &[Integer]) -> Vec<u64> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for (power, value) in f.iter().enumerate().filter(|(_, value)| !value.is_zero()) {
        let (x, y) = (power as f64, value.log2());
        while let [.., (x0, y0), (x1, y1)] = hull[..]
            && (y1 - y0) * (x - x0) <= (y - y0) * (x1 - x0)
        {
            hull.pop();
        }
        hull.push((x, y));
    }
    let spare = 2.0 * (f.len() as f64).log2() + 1.0;
    let mut bits = Vec::new();
    for (&(x0, y0), &(x1, y1)) in hull.iter().zip(&hull[1..]) {
        let height = |x: usize| y0 + (y1 - y0) * (x as f64 - x0) / (x1 - x0);
        bits.extend((x0 as usize + 1..=x1 as usize).map(|x| (height(x) + spare) as u64));
    }
    bits
}

/// The highest coefficients of `f*g'/g`, falling.
pub fn logarithmic_derivative(
    polys: &Polynomials<Residues>,
    f: &[Integer],
    g: &[Integer],
    count: usize,
) -> Vec<Integer> {
    let top: Vec<_> = f.iter().rev().take(count).cloned().collect();
    let mut slope = polys.derivative(g);
    slope.resize(g.len() - 1, Integer::ZERO);
    slope.reverse();
    let power_sums = polys.series_product(&slope, &polys.reciprocal(g, count), count);
    polys.series_product(&top, &power_sums, count)
}

impl Knapsack {
    pub fn new(count: usize) -> Self {
        let row = |at: usize| {
            (0..count)
                .map(|column| if column == at { count } else { 0 }.into())
                .collect()
        };
        Self {
            rows: (0..count).map(row).collect(),
            count,
        }
    }

    /// Takes in one coefficient for each modular factor. A true sum of them has at most `bound_bits`.
    /// It tells whether that was news.
    pub fn include(&mut self, values: &[&Integer], modulus: &Integer, bound_bits: u64) -> bool {
        let bits = (modulus.bits() - 1)
            .saturating_sub(bound_bits)
            .min(COLUMN_BITS);
        let noise_bits = u64::from(self.count.ilog2()) * 3 / 2 + 4;
        if bits < noise_bits + 4 {
            return false;
        }
        let wrap = &Integer::ONE << bits;
        let leading: Vec<_> = values
            .iter()
            .map(|&value| (value << bits) / modulus)
            .collect();
        let entry =
            |row: &Vec<Integer>| (Integers.dot(row, &leading) / self.count as i64).centred(&wrap);
        let column: Vec<_> = self.rows.iter().map(entry).collect();
        if column.iter().all(|entry| entry.bits() <= noise_bits) {
            return false;
        }
        let mut wrap_row = vec![Integer::ZERO; self.rows[0].len()];
        wrap_row.push(wrap);
        for (row, entry) in self.rows.iter_mut().zip(column) {
            row.push(entry);
        }
        self.rows.insert(0, wrap_row);
        lattice::reduce_roughly(&mut self.rows);
        // A true vector has entries of at most `count` in the selection, and `count+1` from rounding elsewhere.
        let squared_length = self.rows[0].len() * (self.count + 1).pow(2);
        lattice::drop_long_rows(&mut self.rows, squared_length as f64);
        true
    }

    /// The classes of modular factors that no vector tells apart, if there are no more of them than vectors.
    /// Each true factor is a union of classes.
    pub fn classes(&self) -> Option<Vec<Vec<usize>>> {
        let mut classes: Vec<Vec<usize>> = Vec::new();
        for at in 0..self.count {
            let is_alike =
                |class: &&mut Vec<usize>| self.rows.iter().all(|row| row[class[0]] == row[at]);
            match classes.iter_mut().find(is_alike) {
                Some(class) => class.push(at),
                None => classes.push(vec![at]),
            }
        }
        (classes.len() <= self.rows.len()).then_some(classes)
    }
}
