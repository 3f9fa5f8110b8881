//! Factors modulo a prime, by Cantor and Zassenhaus: first by degree, and then at random.

use super::{Coefficients, Polynomials};
use crate::algebra::random::Generator;
use crate::algebra::ring::{Extension, PrimeField, Ring};

/// So many degrees share one gcd.
const DEGREES_PER_GCD: usize = 12;
/// Beyond this degree, the matrix of the Frobenius map takes too much memory.
const LARGEST_MATRIX: usize = 1500;

/// Raising to the power `p` modulo a polynomial. It is a linear map.
struct Frobenius<F: PrimeField> {
    ring: Extension<F>,
    /// Empty where plain powering is cheaper.
    matrix: Vec<Vec<F::Element>>,
}

impl<F: PrimeField> Frobenius<F> {
    fn new(field: &F, modulus: &[F::Element]) -> Self {
        let ring = Extension::new(field.clone(), modulus);
        let degree = ring.degree();
        if degree > LARGEST_MATRIX || field.order().bits() <= 2 {
            return Self {
                ring,
                matrix: Vec::new(),
            };
        }
        let step = ring.pow(&ring.generator(), &field.order());
        let (mut matrix, mut power) = (vec![vec![field.zero(); degree]; degree], ring.one());
        for column in 0..degree {
            for (row, value) in matrix.iter_mut().zip(&power) {
                row[column] = value.clone();
            }
            power = ring.mul(&power, &step);
        }
        Self { ring, matrix }
    }

    fn apply(&self, a: &Coefficients<F>) -> Coefficients<F> {
        let polys = &self.ring.polys;
        if self.matrix.is_empty() {
            return self.ring.pow(a, &polys.0.order());
        }
        polys.trimmed(self.matrix.iter().map(|row| polys.0.dot(row, a)).collect())
    }
}

impl<F: PrimeField> Polynomials<F> {
    /// For a monic, square-free polynomial: each degree, with the product of the factors that have it.
    /// Those of degree `d` divide `x^(p^d)-x`.
    pub fn factors_by_degree(&self, a: &[F::Element]) -> Vec<(usize, Coefficients<F>)> {
        let frobenius = Frobenius::new(&self.0, a);
        let ring = &frobenius.ring;
        let (mut rest, mut power, mut found, mut degree) =
            (a.to_vec(), ring.generator(), Vec::new(), 1);
        while rest.len() > 2 * degree {
            let (mut batch, mut product) = (Vec::new(), ring.one());
            while batch.len() < DEGREES_PER_GCD && rest.len() > 2 * degree {
                power = frobenius.apply(&power);
                let difference = ring.sub(&power, &ring.generator());
                product = ring.mul(&product, &difference);
                batch.push((degree, difference));
                degree += 1;
            }
            let mut common = self.gcd(&rest, &product);
            rest = self.div_rem(&rest, &common).0;
            for (degree, difference) in batch {
                if common.len() == 1 {
                    break;
                }
                let part = self.gcd(&common, &difference);
                if part.len() > 1 {
                    common = self.div_rem(&common, &part).0;
                    found.push((degree, part));
                }
            }
        }
        if rest.len() > 1 {
            found.push((rest.len() - 1, rest));
        }
        found
    }

    /// Splits a monic product of distinct factors of one degree.
    pub fn split(&self, product: Coefficients<F>, degree: usize) -> Vec<Coefficients<F>> {
        let count = (product.len() - 1) / degree;
        if count == 1 {
            return vec![product];
        }
        let ring = Extension::new(self.0.clone(), &product);
        let frobenius = (degree > 1).then(|| Frobenius::new(&self.0, &product));
        let (mut parts, mut random) = (vec![product], Generator::default());
        while parts.len() < count {
            let trial = self.trimmed(
                (0..ring.degree())
                    .map(|_| self.0.random(&mut random))
                    .collect(),
            );
            // Modulo each factor the trace is a random constant, so it is a square for about half of them.
            let mut trace = trial.clone();
            if let Some(frobenius) = &frobenius {
                for _ in 1..degree {
                    trace = ring.add(&frobenius.apply(&trace), &trial);
                }
            }
            let divider = ring.sub(&ring.pow(&trace, &(self.0.order() / 2)), &ring.one());
            for at in 0..parts.len() {
                if parts[at].len() == degree + 1 {
                    continue;
                }
                let common = self.gcd(&parts[at], &divider);
                if common.len() > 1 && common.len() < parts[at].len() {
                    parts[at] = self.div_rem(&parts[at], &common).0;
                    parts.push(common);
                }
            }
        }
        parts
    }

    /// The monic irreducible factors of a polynomial other than zero, with their exponents.
    pub fn factors(&self, a: &[F::Element]) -> Vec<(Coefficients<F>, u32)> {
        let (parts, left) = self.square_free_parts(a);
        let mut factors = Vec::new();
        for (part, exponent) in parts {
            for (degree, product) in self.factors_by_degree(&part) {
                factors.extend(
                    self.split(product, degree)
                        .into_iter()
                        .map(|factor| (factor, exponent)),
                );
            }
        }
        if left.len() > 1 {
            // A polynomial in `x^p` is the `p`-th power of the same one in `x`.
            let prime = self.0.order().saturated() as usize;
            let root: Vec<_> = left.into_iter().step_by(prime).collect();
            let inner = self.factors(&root).into_iter();
            factors.extend(inner.map(|(factor, exponent)| (factor, exponent * prime as u32)));
        }
        factors
    }
}

#[test]
fn the_factors_multiply_back_and_resist_trial_division() {
    use crate::algebra::ring::WordField;
    crate::algebra::samples::for_seeds(60, |random| {
        let prime = random.pick(&[2, 3, 5, 13]);
        let polys = Polynomials(WordField::new(prime));
        let [a, b] =
            [40, 4].map(|degree| [polys.image(&random.dense(degree, 9)), vec![1]].concat());
        let whole = polys.product(&[a, polys.product(&vec![b; random.pick(&[1, 2, 3, 6])])]);
        let mut all = Vec::new();
        for (factor, exponent) in polys.factors(&whole) {
            for low in 0..prime * prime {
                assert!(factor.len() < 3 || polys.at(&factor, &(low % prime)) != 0);
                assert!(
                    factor.len() < 4
                        || !polys
                            .rem(&factor, &[low % prime, low / prime, 1])
                            .is_empty()
                );
            }
            assert!(!all.contains(&factor));
            all.extend(vec![factor; exponent as usize]);
        }
        assert_eq!(polys.product(&all), whole);
    });
}
