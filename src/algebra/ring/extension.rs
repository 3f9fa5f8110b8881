//! Polynomials modulo one of them. Over the rationals and with an irreducible modulus, this is the field Q(α).

use std::rc::Rc;

use super::{Field, Ring};
use crate::algebra::univariate::Polynomials;
use crate::number::Integer;

/// An element is a polynomial of lower degree than the modulus. It is a field only if the modulus is irreducible.
#[derive(Clone)]
pub struct Extension<F: Field> {
    pub polys: Polynomials<F>,
    modulus: Rc<[F::Element]>,
    /// The inverse series of the reversed modulus, where that makes remainders faster.
    reciprocal: Option<Rc<[F::Element]>>,
}

impl<F: Field> Extension<F> {
    /// The modulus must not be constant.
    pub fn new(field: F, modulus: &[F::Element]) -> Self {
        let is_long = modulus.len() >= field.newton_length();
        let polys = Polynomials(field);
        let modulus = polys.monic(modulus);
        let reciprocal = is_long.then(|| polys.reciprocal(&modulus, modulus.len()).into());
        Self {
            polys,
            modulus: modulus.into(),
            reciprocal,
        }
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn modulus(&self) -> &[F::Element] {
        &self.modulus
    }

    /// The root of the modulus that is adjoined.
    pub fn generator(&self) -> Vec<F::Element> {
        self.reduce(&[self.polys.0.zero(), self.polys.0.one()])
    }

    pub fn reduce(&self, poly: &[F::Element]) -> Vec<F::Element> {
        match &self.reciprocal {
            Some(reciprocal)
                if (self.modulus.len()..2 * self.modulus.len()).contains(&poly.len()) =>
            {
                self.polys
                    .divide_by_reciprocal(poly, &self.modulus, reciprocal)
                    .1
            }
            _ => self.polys.rem(poly, &self.modulus),
        }
    }

    /// A polynomial over the base field, as one over this.
    pub fn embed(&self, poly: &[F::Element]) -> Vec<Vec<F::Element>> {
        poly.iter()
            .map(|value| self.polys.constant(value.clone()))
            .collect()
    }
}

impl<F: Field> Ring for Extension<F> {
    type Element = Vec<F::Element>;

    fn integer(&self, n: &Integer) -> Self::Element {
        self.polys.constant(self.polys.0.integer(n))
    }

    fn is_zero(&self, a: &Self::Element) -> bool {
        a.is_empty()
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.polys.add(a, b)
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.polys.sub(a, b)
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.reduce(&self.polys.mul(a, b))
    }

    fn divide(&self, a: &Self::Element, b: &Self::Element) -> Option<Self::Element> {
        Some(self.mul(a, &self.polys.inverse_modulo(b, &self.modulus)?))
    }

    fn pivot_cost(&self, a: &Self::Element) -> i64 {
        a.iter()
            .map(|value| self.polys.0.pivot_cost(value) + 1)
            .sum()
    }
}

impl<F: Field> Field for Extension<F> {}
