//! The normal forms of Hermite and Smith.

use std::collections::BTreeMap;

use super::Matrix;
use crate::algebra::ring::{Integers, Ring};
use crate::number::Integer;

fn combination(s: &Integer, a: &[Integer], t: &Integer, b: &[Integer]) -> Vec<Integer> {
    crate::halt::effort::spend(a.len());
    a.iter().zip(b).map(|(a, b)| s * a + t * b).collect()
}

impl Matrix<Integer> {
    /// By row operations, with the entries above a pivot from 0 up to below it.
    ///
    /// Rows join one at a time, and the form is kept reduced, which bounds the entries, as in Kannan and Bachem.
    pub fn hermite_form(&self) -> Self {
        let mut by_pivot = BTreeMap::<usize, Vec<Integer>>::new();
        let steps = crate::halt::progress::Steps::new(self.height());
        for row in self.rows() {
            steps.begin_next();
            let mut row = row.to_vec();
            while let Some(column) = row.iter().position(|entry| !entry.is_zero()) {
                let Some(other) = by_pivot.get_mut(&column) else {
                    by_pivot.insert(
                        column,
                        row.iter().map(|entry| entry * row[column].sign()).collect(),
                    );
                    break;
                };
                if let Some(multiple) = row[column].div_exact(&other[column]) {
                    Integers.add_multiple(&mut row[column..], &-multiple, &other[column..]);
                    continue;
                }
                let [gcd, s, t] = other[column].extended_gcd(&row[column]);
                let cleared = combination(
                    &(&other[column] / &gcd),
                    &row,
                    &-(&row[column] / &gcd),
                    other,
                );
                *other = combination(&s, other, &t, &row);
                row = cleared;
            }
            let mut lower: Vec<(usize, &Vec<Integer>)> = Vec::new();
            for (&pivot, row) in by_pivot.iter_mut().rev() {
                for &(column, other) in lower.iter().rev() {
                    let multiple = row[column].div_floor(&other[column]);
                    if !multiple.is_zero() {
                        Integers.add_multiple(&mut row[column..], &-multiple, &other[column..]);
                    }
                }
                lower.push((pivot, row));
            }
        }
        let mut rows: Vec<_> = by_pivot.into_values().collect();
        rows.resize(self.height(), vec![Integer::ZERO; self.width()]);
        Self(rows)
    }

    /// Hermite's forms by rows and by columns, in turn, make it diagonal. Then each entry is made to divide the next.
    pub fn smith_form(&self) -> Self {
        let mut form = self.hermite_form();
        let is_diagonal = |form: &Self| {
            form.rows().enumerate().all(|(at, row)| {
                row.iter()
                    .enumerate()
                    .all(|(column, entry)| column == at || entry.is_zero())
            })
        };
        while !is_diagonal(&form) {
            form = form.transposed().hermite_form();
        }
        let mut diagonal: Vec<_> = (0..self.height().min(self.width()))
            .map(|at| form[(at, at)].clone())
            .collect();
        for first in 0..diagonal.len() {
            crate::halt::poll();
            for later in first + 1..diagonal.len() {
                (diagonal[first], diagonal[later]) = (
                    diagonal[first].gcd(&diagonal[later]),
                    diagonal[first].lcm(&diagonal[later]),
                );
            }
        }
        Self::build(self.height(), self.width(), |row, column| {
            if row == column {
                diagonal[row].clone()
            } else {
                Integer::ZERO
            }
        })
    }
}

#[test]
fn the_forms_survive_unimodular_changes_and_keep_the_determinant() {
    crate::algebra::samples::for_seeds(60, |random| {
        let (height, inner, width) = (
            random.pick(&[1, 3, 6]),
            random.pick(&[2, 6]),
            random.pick(&[2, 3, 6]),
        );
        let matrix = random
            .matrix(height, inner, 2)
            .times(&random.matrix(inner, width, 3));
        let mut unimodular = |size: usize| {
            let [lower, upper] = [0; 2].map(|_| {
                Matrix::build(size, size, |i, j| {
                    if i > j {
                        random.signed(2)
                    } else {
                        i64::from(i == j).into()
                    }
                })
            });
            lower.times(&upper.transposed())
        };
        let changed = unimodular(height).times(&matrix);
        assert_eq!(changed.hermite_form(), matrix.hermite_form());
        assert_eq!(
            changed.times(&unimodular(width)).smith_form(),
            matrix.smith_form()
        );
        if matrix.is_square() {
            assert_eq!(
                matrix.smith_form().determinant(),
                matrix.determinant().abs()
            );
        }
    });
}
