//! The field that several algebraic numbers generate, and factors over it by Trager's method.

use super::Algebraic;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Dense, Monomial, Poly};
use crate::algebra::ring::{Extension, Rationals, Ring};
use crate::algebra::univariate::Polynomials;
use crate::number::Rational;

/// A polynomial in the primitive element.
pub type Element = Vec<Rational>;

pub struct NumberField {
    pub ring: Extension<Rationals>,
    /// The numbers that it was made from.
    pub generators: Vec<Element>,
    /// The degree of each generator over those before it.
    steps: Vec<usize>,
}

/// 1, -1, 2, -2 and so on. All but a few of them are good for any one purpose.
fn shifts() -> impl Iterator<Item = i64> {
    (1..).flat_map(|size| [size, -size])
}

fn field_of(number: &Algebraic) -> Extension<Rationals> {
    Extension::new(Rationals, number.minimal_polynomial().coefficients())
}

impl NumberField {
    /// For a good `k`, `old + k*new` generates both, and `new` is the one common root of its own polynomial and
    /// of that of `old` at `old + k*new - k*x`.
    pub fn new(numbers: &[Algebraic]) -> Self {
        let mut primitive = Algebraic::from(0);
        let mut field = Self {
            ring: field_of(&primitive),
            generators: Vec::new(),
            steps: Vec::new(),
        };
        for number in numbers {
            for shift in shifts() {
                let sum = &primitive + &(number * &shift.into());
                let ring = field_of(&sum);
                let polys = Polynomials(ring.clone());
                let moved = polys.shifted(&ring.embed(field.ring.modulus()), &ring.generator());
                let scaled = |(power, value): (i64, &Element)| {
                    ring.polys.scaled(value, &Rational::from(-shift).pow(power))
                };
                let old_polynomial: Vec<_> = (0..).zip(&moved).map(scaled).collect();
                let common = polys.gcd(
                    &old_polynomial,
                    &ring.embed(number.minimal_polynomial().coefficients()),
                );
                let [constant, _] = &common[..] else { continue };
                let old = ring.add(
                    &ring.generator(),
                    &ring.polys.scaled(constant, &shift.into()),
                );
                for generator in &mut field.generators {
                    *generator = polys.at(&ring.embed(generator), &old);
                }
                field.generators.push(ring.neg(constant));
                field.steps.push(ring.degree() / field.ring.degree());
                (field.ring, primitive) = (ring, sum);
                break;
            }
        }
        field
    }

    /// The product of powers of the generators, which are the monomial's variables.
    pub fn power_product(&self, monomial: &Monomial) -> Element {
        let powers = monomial.powers().map(|(at, exponent)| {
            self.ring
                .pow(&self.generators[at], &i64::from(exponent).into())
        });
        powers.fold(self.ring.one(), |product, power| {
            self.ring.mul(&product, &power)
        })
    }

    /// Writes elements as polynomials in the generators, each of lower degree than it has over the earlier ones.
    pub fn writer(&self) -> impl Fn(&Element) -> Poly + use<> {
        let mut basis = vec![Monomial::default()];
        for (at, &step) in self.steps.iter().enumerate() {
            basis = (0..step as u32)
                .flat_map(|power| basis.iter().map(move |monomial| monomial.with(at, power)))
                .collect();
        }
        let (size, values): (_, Vec<_>) = (
            basis.len(),
            basis
                .iter()
                .map(|monomial| self.power_product(monomial))
                .collect(),
        );
        let matrix = Matrix::build(size, size, |row, column| {
            values[column].get(row).cloned().unwrap_or(Rational::ZERO)
        });
        let inverse = matrix.inverse().expect("the powers are a basis");
        move |element| {
            basis
                .iter()
                .cloned()
                .zip(inverse.rows().map(|row| Rationals.dot(row, element)))
                .collect()
        }
    }

    /// The product of the conjugates of a polynomial.
    fn norm(&self, poly: &[Element]) -> Poly {
        let dense =
            |coefficients: &[Rational]| Dense::from_iter(coefficients.iter().cloned()).sparse(1);
        let terms = (0..)
            .zip(poly)
            .flat_map(|(power, value)| (dense(value) * Poly::power_of(0, power)).0);
        dense(self.ring.modulus()).resultant(&terms.collect(), 1)
    }

    /// Once a shift makes the norm square-free, each factor of the norm holds just one factor of the polynomial.
    fn split(&self, poly: &[Element]) -> Vec<Vec<Element>> {
        let polys = Polynomials(self.ring.clone());
        if poly.len() == 2 {
            return vec![poly.to_vec()];
        }
        for shift in [0].into_iter().chain(shifts()) {
            let offset = self
                .ring
                .polys
                .scaled(&self.ring.generator(), &shift.into());
            let mut rest = polys.shifted(poly, &offset);
            let norm = self.norm(&rest);
            if !norm.gcd(&norm.derivative(0)).is_constant() {
                continue;
            }
            let (mut parts, mut found) = (norm.factors().powers, Vec::new());
            parts.pop();
            for (part, _) in parts {
                let factor = polys.gcd(&polys.image(&part.to_integers(0)), &rest);
                rest = polys.div_rem(&rest, &factor).0;
                found.push(factor);
            }
            found.push(rest);
            return found
                .iter()
                .map(|factor| polys.shifted(factor, &self.ring.neg(&offset)))
                .collect();
        }
        unreachable!("the shifts do not end")
    }

    /// The monic irreducible factors of a polynomial other than zero, with their exponents.
    pub fn factors(&self, poly: &[Element]) -> Vec<(Vec<Element>, u32)> {
        let (parts, _) = Polynomials(self.ring.clone()).square_free_parts(poly);
        let split = |(part, exponent): (Vec<Element>, u32)| {
            self.split(&part)
                .into_iter()
                .map(move |factor| (factor, exponent))
        };
        parts.into_iter().flat_map(split).collect()
    }
}
