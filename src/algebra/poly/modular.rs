//! Polynomials in one variable modulo a prime below 2^31, and their factors by Cantor and Zassenhaus.

use crate::algebra::integers::power_modulo_word;
use crate::algebra::random::Generator;
use crate::halt::effort;
use crate::number::Integer;

/// From the constant coefficient up. The last is not zero.
pub type Residues = Vec<u64>;

#[derive(Clone, Copy)]
pub struct Prime(pub u64);

pub fn trimmed(mut a: Residues) -> Residues {
    while a.last() == Some(&0) {
        a.pop();
    }
    a
}

impl Prime {
    pub fn residue(self, n: &Integer) -> u64 {
        n.modulo(&self.0.into()).saturated() as u64
    }

    pub fn reduce(self, coefficients: &[Integer]) -> Residues {
        trimmed(coefficients.iter().map(|n| self.residue(n)).collect())
    }

    pub fn inverse(self, n: u64) -> u64 {
        power_modulo_word(n, self.0 - 2, self.0)
    }

    pub fn scaled(self, a: &[u64], factor: u64) -> Residues {
        trimmed(a.iter().map(|value| value * factor % self.0).collect())
    }

    pub fn monic(self, a: &[u64]) -> Residues {
        self.scaled(a, a.last().map_or(0, |&leading| self.inverse(leading)))
    }

    fn minus(self, a: &[u64], b: &[u64]) -> Residues {
        let get = |list: &[u64], at: usize| list.get(at).copied().unwrap_or(0);
        trimmed(
            (0..a.len().max(b.len()))
                .map(|at| (get(a, at) + self.0 - get(b, at)) % self.0)
                .collect(),
        )
    }

    pub fn times(self, a: &[u64], b: &[u64]) -> Residues {
        effort::spend(a.len() * b.len() / 64 + 1);
        let mut sums = vec![0u128; a.len() + b.len()];
        for (shift, x) in a.iter().enumerate() {
            sums[shift..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, y)| *sum += u128::from(x * y));
        }
        trimmed(
            sums.into_iter()
                .map(|sum| (sum % u128::from(self.0)) as u64)
                .collect(),
        )
    }

    pub fn div_rem(self, a: &[u64], b: &[u64]) -> (Residues, Residues) {
        let (degree, inverse) = (b.len() - 1, self.inverse(b[b.len() - 1]));
        let (mut rest, mut quotient) = (
            a.iter().map(|&value| u128::from(value)).collect::<Vec<_>>(),
            Vec::new(),
        );
        let reduced = |sum: u128| (sum % u128::from(self.0)) as u64;
        while rest.len() > degree {
            effort::spend(degree / 64 + 1);
            let factor = rest.pop().map_or(0, reduced) * inverse % self.0;
            let shift = rest.len() - degree;
            rest[shift..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, part)| *sum += u128::from((self.0 - factor) * part));
            quotient.push(factor);
        }
        quotient.reverse();
        (quotient, trimmed(rest.into_iter().map(reduced).collect()))
    }

    pub fn gcd(self, a: &[u64], b: &[u64]) -> Residues {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            (a, b) = (b.clone(), self.div_rem(&a, &b).1);
        }
        self.monic(&a)
    }

    /// The operands must be coprime.
    pub fn inverse_modulo(self, a: &[u64], modulus: &[u64]) -> Residues {
        let (mut older, mut newer) = (
            (modulus.to_vec(), Vec::new()),
            (self.div_rem(a, modulus).1, vec![1]),
        );
        while newer.0.len() > 1 {
            let (quotient, rest) = self.div_rem(&older.0, &newer.0);
            let next = (rest, self.minus(&older.1, &self.times(&quotient, &newer.1)));
            older = std::mem::replace(&mut newer, next);
        }
        self.scaled(&newer.1, self.inverse(newer.0[0]))
    }

    fn power(self, base: &[u64], exponent: u64, modulus: &[u64]) -> Residues {
        let times = |a: &[u64], b: &[u64]| self.div_rem(&self.times(a, b), modulus).1;
        (0..=exponent.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = times(&power, &power);
            if exponent >> bit & 1 == 1 {
                times(&square, base)
            } else {
                square
            }
        })
    }

    pub fn is_square_free(self, a: &[u64]) -> bool {
        let slope = trimmed(
            (0..)
                .zip(a)
                .skip(1)
                .map(|(power, value)| power % self.0 * value % self.0)
                .collect(),
        );
        self.gcd(a, &slope).len() == 1
    }

    /// For a monic, square-free polynomial: each degree, with the product of the factors that have it.
    pub fn factors_by_degree(self, a: &[u64]) -> Vec<(usize, Residues)> {
        let (mut rest, mut frobenius, mut found, mut degree) =
            (a.to_vec(), vec![0, 1], Vec::new(), 1);
        while rest.len() > 2 * degree {
            frobenius = self.power(&frobenius, self.0, &rest);
            let product = self.gcd(&rest, &self.minus(&frobenius, &[0, 1]));
            if product.len() > 1 {
                rest = self.div_rem(&rest, &product).0;
                found.push((degree, product));
            }
            degree += 1;
        }
        found.extend((rest.len() > 1).then(|| (rest.len() - 1, rest)));
        found
    }

    /// Splits a product of factors of one degree.
    pub fn split(self, product: Residues, degree: usize, random: &mut Generator) -> Vec<Residues> {
        while product.len() > degree + 1 {
            let trial: Residues =
                trimmed((1..product.len()).map(|_| random.below(self.0)).collect());
            // The power (p^d-1)/2 is the power (p-1)/2 of the product of the conjugates.
            let norm = (1..degree).fold(trial.clone(), |norm, _| {
                self.div_rem(
                    &self.times(&self.power(&norm, self.0, &product), &trial),
                    &product,
                )
                .1
            });
            let part = self.gcd(
                &product,
                &self.minus(&self.power(&norm, self.0 / 2, &product), &[1]),
            );
            if part.len() > 1 && part.len() < product.len() {
                let other = self.div_rem(&product, &part).0;
                return [
                    self.split(part, degree, random),
                    self.split(other, degree, random),
                ]
                .concat();
            }
        }
        vec![product]
    }
}
