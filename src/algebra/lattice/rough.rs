//! Reduction steered by machine floats, after Schnorr and Euchner. The rows stay exact, so the lattice is never wrong.

use crate::algebra::ring::height_bits;
use crate::halt::effort;
use crate::number::{Ball, Integer};

/// Beyond this, a squared length may overflow a float.
const MOST_BITS: u64 = 480;
/// A share up to this is left, which keeps rounding errors from causing a cycle.
const LARGEST_SHARE: f64 = 0.51;
const QUALITY: f64 = 0.98;

fn floats(row: &[Integer]) -> Vec<f64> {
    row.iter().map(Integer::to_f64).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn subtract_multiple(row: &mut [Integer], multiple: f64, other: &[Integer]) {
    let multiple = if multiple.abs() < 1e18 {
        Integer::from(multiple as i64)
    } else {
        Ball::float(multiple, Ball::MACHINE_BITS).floor_of_midpoint()
    };
    for (value, part) in row.iter_mut().zip(other) {
        if let (Integer::Small(value), Some(multiple), Some(part)) =
            (&mut *value, multiple.small(), part.small())
            && let Some(difference) = multiple
                .checked_mul(part)
                .and_then(|product| value.checked_sub(product))
        {
            *value = difference;
        } else {
            *value = &*value - &multiple * part;
        }
    }
}

/// Brings the basis close to reduced, or gives up where floats cannot.
pub fn reduce_roughly(rows: &mut [Vec<Integer>]) {
    let (count, bits) = (rows.len(), height_bits(rows.iter().flatten()));
    if bits > MOST_BITS {
        return;
    }
    let mut copies: Vec<_> = rows.iter().map(|row| floats(row)).collect();
    // For each row, its products with the first so many directions, and its shares of them.
    let (mut products, mut shares) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    let mut norms = vec![0.0; count];
    let mut k = 0;
    for _ in 0..40 * (bits as usize + 4) * count * count {
        if k == count {
            return;
        }
        effort::spend(1 + k / 4);
        for j in products[k].len()..k {
            let product = dot(&copies[k], &copies[j]) - dot(&shares[j], &products[k]);
            products[k].push(product);
            shares[k].push(product / norms[j]);
        }
        if shares[k].iter().any(|share: &f64| !share.is_finite()) {
            return;
        }
        if shares[k].iter().any(|share| share.abs() > LARGEST_SHARE) {
            let mut own = std::mem::take(&mut shares[k]);
            let (earlier, later) = rows.split_at_mut(k);
            for j in (0..k).rev() {
                if own[j].abs() > 0.5 {
                    let multiple = own[j].round();
                    subtract_multiple(&mut later[0], multiple, &earlier[j]);
                    own.iter_mut()
                        .zip(&shares[j])
                        .for_each(|(share, other)| *share -= multiple * other);
                }
            }
            copies[k] = floats(&rows[k]);
            products[k].clear();
            continue;
        }
        norms[k] = dot(&copies[k], &copies[k]) - dot(&shares[k], &products[k]);
        if k == 0 || norms[k] >= (QUALITY - shares[k][k - 1].powi(2)) * norms[k - 1] {
            k += 1;
            continue;
        }
        rows.swap(k - 1, k);
        for table in [&mut copies, &mut products, &mut shares] {
            table.swap(k - 1, k);
        }
        k -= 1;
        for table in [&mut products, &mut shares] {
            table[k..].iter_mut().for_each(|known| known.truncate(k));
        }
    }
}

/// Drops the last rows, as far as no vector of at most this squared length can use them.
///
/// A vector that uses the last row is at least as long as that row's distance from the others, which is the last
/// pivot of Cholesky's method. The diagonal is lowered by more than all rounding errors (Demmel's bound), so that
/// the computed pivots are lower bounds.
pub fn drop_long_rows(rows: &mut Vec<Vec<Integer>>, squared_length: f64) {
    let copies: Vec<_> = rows.iter().map(|row| floats(row)).collect();
    let slack = 4.0 * (rows.len() * (rows.len() + rows[0].len() + 4)) as f64 * f64::EPSILON;
    let (mut triangle, mut needed): (Vec<Vec<f64>>, _) = (Vec::new(), 0);
    for (k, row) in copies.iter().enumerate() {
        effort::spend(k);
        let mut own = Vec::new();
        for (j, earlier) in triangle.iter().enumerate() {
            own.push((dot(row, &copies[j]) - dot(&own, earlier)) / earlier[j]);
        }
        let pivot = dot(row, row) * (1.0 - slack) - dot(&own, &own);
        if !pivot.is_normal() || pivot < 0.0 {
            return;
        }
        if pivot <= squared_length {
            needed = k + 1;
        }
        own.push(pivot.sqrt());
        triangle.push(own);
    }
    rows.truncate(needed);
}
