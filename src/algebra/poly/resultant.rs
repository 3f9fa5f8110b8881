//! Resultants: by evaluation and interpolation modulo primes where the result can be dense, and otherwise by
//! subresultants.

use super::interpolate::{Image, image};
use super::monomial::{Layout, Packed};
use super::{Monomial, Poly, Polys};
use crate::algebra::ring::{Remainders, Ring, WordField};
use crate::algebra::univariate::Polynomials;
use crate::halt::effort;
use crate::number::Rational;

/// The most values that the modular method takes in three or more other variables, where results tend to be sparse.
const MOST_POINTS: u64 = 30_000;

struct Grid {
    field: WordField,
    main: usize,
    /// The degrees of both polynomials in the main variable.
    degrees: [usize; 2],
    /// A bound on the degrees of the resultant.
    reach: Monomial,
}

impl Grid {
    /// With a value for one variable. Like terms that stand together are combined.
    fn at(&self, image: &Image, variable: usize, value: u64) -> Image {
        effort::spend(image.len() / 4 + 1);
        let degree = image
            .iter()
            .map(|(monomial, _)| monomial.get(variable))
            .max()
            .unwrap_or(0);
        let (powers, mut terms) = (self.field.powers(value, degree as usize), Image::new());
        for (monomial, coefficient) in image {
            let term = self
                .field
                .mul(coefficient, &powers[monomial.get(variable) as usize]);
            let rest = monomial.with(variable, 0);
            match terms.last_mut() {
                Some((last, sum)) if *last == rest => *sum = self.field.add(sum, &term),
                _ => terms.push((rest, term)),
            }
        }
        terms
    }

    /// Sylvester's determinant for the full degrees, also where a leading coefficient vanishes.
    fn of_lines(&self, images: &[Image; 2]) -> u64 {
        let (field, polys, [m, n]) = (self.field, Polynomials(self.field), self.degrees);
        let [a, b] = [0, 1].map(|at| {
            let mut line = vec![0; self.degrees[at] + 1];
            for (monomial, value) in &images[at] {
                let sum = &mut line[monomial.get(self.main) as usize];
                *sum = field.add(sum, value);
            }
            polys.trimmed(line)
        });
        let (a_lost, b_lost) = (m + 1 - a.len(), n + 1 - b.len());
        if a.is_empty() || b.is_empty() || (a_lost > 0 && b_lost > 0) {
            return 0;
        }
        let scale = match a_lost {
            0 => field.pow(&a[m], &b_lost.into()),
            _ if n % 2 == 0 => field.pow(&b[n], &a_lost.into()),
            _ => field.pow(&field.neg(&b[n]), &a_lost.into()),
        };
        field.mul(&scale, &polys.resultant(&a, &b))
    }

    /// All coefficients of the resultant in these variables, with the first as the most significant.
    fn coefficients(&self, images: &[Image; 2], variables: &[usize]) -> Vec<u64> {
        let Some((&variable, others)) = variables.split_last() else {
            return vec![self.of_lines(images)];
        };
        let nodes: Vec<_> = (0..=u64::from(self.reach.get(variable))).collect();
        let value = |&node: &u64| {
            self.coefficients(
                &images
                    .each_ref()
                    .map(|image| self.at(image, variable, node)),
                others,
            )
        };
        let mut polys =
            Polynomials(self.field).interpolate(&nodes, &Vec::from_iter(nodes.iter().map(value)));
        polys
            .iter_mut()
            .for_each(|poly| poly.resize(nodes.len(), 0));
        polys.concat()
    }
}

/// The logarithm of a bound on the length of a row of Sylvester's matrix, anywhere on the unit torus.
fn row_bits(poly: &Poly) -> f64 {
    poly.0
        .iter()
        .fold(Rational::ZERO, |sum, (_, value)| sum + value.abs())
        .numer()
        .log2()
}

/// For integer coefficients, and degrees of at least 1.
fn by_primes(a: &Poly, b: &Poly, main: usize) -> Option<Poly> {
    let (m, n) = (u64::from(a.degree(main)), u64::from(b.degree(main)));
    let (a_degrees, b_degrees) = (a.degrees().with(main, 0), b.degrees().with(main, 0));
    let bound = |own: u32, other: u32| {
        u32::try_from(n * u64::from(own) + m * u64::from(other)).unwrap_or(u32::MAX)
    };
    let reach = a_degrees.combine(&b_degrees, bound);
    let variables: Vec<_> = reach.powers().map(|(variable, _)| variable).collect();
    let is_dense = variables.len() < 3 && m.min(n) > 2;
    let most = if is_dense {
        100 * MOST_POINTS
    } else {
        MOST_POINTS.min(20 * (a.0.len() * b.0.len()) as u64)
    };
    let layout = Packed::up_to(&reach).filter(|layout| layout.size <= most)?;
    super::check_degree(m.max(n) as usize);
    let bits = n as f64 * row_bits(a) + m as f64 * row_bits(b);
    let values = Remainders::up_to(bits, layout.size as usize, |field| {
        let grid = Grid {
            field,
            main,
            degrees: [m as usize, n as usize],
            reach: reach.clone(),
        };
        Some(grid.coefficients(&[image(a, field), image(b, field)], &variables))
    });
    let terms = (0..).zip(values).filter(|(_, value)| !value.is_zero());
    Some(
        terms
            .map(|(key, value)| (layout.unpack(&key), value.into()))
            .collect(),
    )
}

impl Poly {
    /// The determinant of Sylvester's matrix.
    pub fn resultant(&self, other: &Self, variable: usize) -> Self {
        let (m, n) = (self.degree(variable), other.degree(variable));
        if m == 0 || n == 0 {
            return self.pow(n) * other.pow(m);
        }
        let (a, b) = (self.primitive(), other.primitive());
        let by_subresultants = || {
            Polynomials(Polys).subresultant(&a.coefficients(variable), &b.coefficients(variable))
        };
        let scale = self.content().pow(n.into()) * other.content().pow(m.into());
        by_primes(&a, &b, variable)
            .unwrap_or_else(by_subresultants)
            .scaled(&scale)
    }

    /// The degree in the variable must be at least 1.
    pub fn discriminant(&self, variable: usize) -> Self {
        let value = self
            .resultant(&self.derivative(variable), variable)
            .quotient(&self.leading_in(variable));
        if self.degree(variable) % 4 < 2 {
            value
        } else {
            -&value
        }
    }
}

#[test]
fn both_methods_give_sylvesters_determinant() {
    use crate::algebra::matrix::Matrix;
    crate::algebra::samples::for_seeds(80, |random| {
        let (variables, degree) = random.pick(&[(1, 9), (2, 4), (3, 3), (4, 2)]);
        let bits = random.pick(&[2, 40]);
        let [a, b] = [0; 2].map(|_| random.sparse(variables, degree, 4, bits));
        let main = random.below(variables as u64) as usize;
        let (a_list, b_list) = (a.coefficients(main), b.coefficients(main));
        let wanted = Matrix::sylvester(&a_list, &b_list, Poly::default()).determinant_in(&Polys);
        assert_eq!(a.resultant(&b, main), wanted);
        assert_eq!(Polynomials(Polys).subresultant(&a_list, &b_list), wanted);
    });
}
