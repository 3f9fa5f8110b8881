//! The characteristic polynomial: the determinant of `x` times the identity less the matrix, from its constant up.

use super::Matrix;
use crate::algebra::ring::{Field, Remainders, Ring, clear_denominators};
use crate::halt::effort;
use crate::number::{Integer, Rational};

impl<T: Clone> Matrix<T> {
    /// By Berkowitz's algorithm, which never divides.
    pub fn characteristic_in(&self, ring: &impl Ring<Element = T>) -> Vec<T> {
        let mut falling = vec![ring.one()];
        for size in 0..self.height() {
            let mut column: Vec<_> = self
                .rows()
                .take(size)
                .map(|row| row[size].clone())
                .collect();
            let mut toeplitz = vec![ring.one(), ring.neg(&self[(size, size)])];
            for _ in 0..size {
                toeplitz.push(ring.neg(&ring.dot(&self.0[size], &column)));
                column = self
                    .rows()
                    .take(size)
                    .map(|row| ring.dot(row, &column))
                    .collect();
            }
            toeplitz.reverse();
            falling = (0..size + 2)
                .map(|at| ring.dot(&toeplitz[size + 1 - at..], &falling))
                .collect();
        }
        falling.reverse();
        falling
    }

    /// By a similar matrix in Hessenberg's form, whose leading minors follow a recurrence.
    fn characteristic_by_hessenberg(mut self, field: &impl Field<Element = T>) -> Vec<T> {
        let size = self.height();
        for next in 1..size {
            let Some(chosen) = (next..size).find(|&row| !field.is_zero(&self[(row, next - 1)]))
            else {
                continue;
            };
            self.0.swap(next, chosen);
            self.0.iter_mut().for_each(|row| row.swap(next, chosen));
            let (above, below) = self.0.split_at_mut(next + 1);
            let pivot_row = &above[next][next - 1..];
            let inverse = field.inverse(&pivot_row[0]);
            let factors: Vec<_> = below
                .iter()
                .map(|row| field.mul(&row[next - 1], &inverse))
                .collect();
            for (row, factor) in below.iter_mut().zip(&factors) {
                field.add_multiple(&mut row[next - 1..], &field.neg(factor), pivot_row);
            }
            for row in &mut self.0 {
                row[next] = field.add(&row[next], &field.dot(&row[next + 1..], &factors));
            }
        }
        let mut minors = vec![vec![field.one()]];
        for last in 0..size {
            let (mut minor, mut weight) = (
                [&[field.zero()], &minors[last][..]].concat(),
                field.small(-1),
            );
            for row in (0..=last).rev() {
                field.add_multiple(
                    &mut minor,
                    &field.mul(&weight, &self[(row, last)]),
                    &minors[row],
                );
                weight = field.mul(&weight, &self[(row, row.saturating_sub(1))]);
            }
            minors.push(minor);
        }
        minors.swap_remove(size)
    }

    /// The diagonal blocks of the finest block triangular form that one order of rows and columns gives.
    pub fn diagonal_blocks(&self, is_zero: impl Fn(&T) -> bool) -> Vec<Self> {
        let size = self.height();
        let mut is_free = vec![true; size];
        let (links, mut blocks) = (self.map(|entry| !is_zero(entry)), Vec::new());
        for start in 0..size {
            if !is_free[start] {
                continue;
            }
            let forward = reached(start, &is_free, |from, to| links[(from, to)]);
            let both = reached(start, &forward, |from, to| links[(to, from)]);
            let members: Vec<_> = (0..size).filter(|&at| both[at]).collect();
            members.iter().for_each(|&at| is_free[at] = false);
            blocks.push(self.part(&members, &members));
        }
        blocks
    }
}

/// Which of the allowed places can be reached.
fn reached(
    start: usize,
    is_allowed: &[bool],
    is_linked: impl Fn(usize, usize) -> bool,
) -> Vec<bool> {
    let (mut is_reached, mut waiting) = (vec![false; is_allowed.len()], vec![start]);
    is_reached[start] = true;
    while let Some(from) = waiting.pop() {
        effort::spend(is_allowed.len() / 64);
        for to in 0..is_allowed.len() {
            if is_allowed[to] && !is_reached[to] && is_linked(from, to) {
                is_reached[to] = true;
                waiting.push(to);
            }
        }
    }
    is_reached
}

impl Matrix<Integer> {
    pub fn characteristic(&self) -> Vec<Integer> {
        Remainders::up_to(self.minor_bits(), self.height() + 1, |field| {
            Some(self.image(field).characteristic_by_hessenberg(&field))
        })
    }
}

impl Matrix<Rational> {
    pub fn characteristic(&self) -> Vec<Rational> {
        let (entries, denom) = clear_denominators(&self.0.concat());
        let whole =
            Matrix(entries.chunks(self.width()).map(<[_]>::to_vec).collect()).characteristic();
        let scaled = |(power, value): (usize, Integer)| {
            Rational::new(value, denom.pow((self.height() - power) as u64))
        };
        whole.into_iter().enumerate().map(scaled).collect()
    }
}

#[test]
fn the_modular_method_agrees_with_berkowitz_and_with_the_blocks() {
    use crate::algebra::ring::Integers;
    crate::algebra::samples::for_seeds(60, |random| {
        let (size, bits, share) = (
            random.pick(&[1, 2, 5, 12]),
            random.pick(&[1, 70]),
            random.pick(&[1, 5]),
        );
        let matrix = Matrix::build(size, size, |_, _| {
            random.signed(bits) * i64::from(random.below(share) == 0)
        });
        assert_eq!(matrix.characteristic(), matrix.characteristic_in(&Integers));
        let parts: Vec<_> = matrix
            .diagonal_blocks(Integer::is_zero)
            .iter()
            .map(|block| block.characteristic())
            .collect();
        assert_eq!(
            crate::algebra::univariate::Polynomials(Integers).product(&parts),
            matrix.characteristic()
        );
    });
}
