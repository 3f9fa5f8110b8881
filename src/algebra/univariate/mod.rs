//! Polynomials in one variable over any ring, as lists of coefficients.

mod euclid;
mod finite;
mod hensel;
pub mod integer;
mod knapsack;
mod series;

use super::ring::Ring;
use crate::halt::effort;
use crate::number::Integer;

/// The coefficients from the constant one up. The last is not zero.
pub type Coefficients<R> = Vec<<R as Ring>::Element>;

/// The arithmetic of polynomials with coefficients in a ring.
#[derive(Clone, Copy)]
pub struct Polynomials<R>(pub R);

impl<R: Ring> Polynomials<R> {
    pub fn trimmed(&self, mut a: Coefficients<R>) -> Coefficients<R> {
        while a.last().is_some_and(|last| self.0.is_zero(last)) {
            a.pop();
        }
        a
    }

    pub fn constant(&self, value: R::Element) -> Coefficients<R> {
        self.trimmed(vec![value])
    }

    /// The image of a polynomial with integer coefficients.
    pub fn image(&self, a: &[Integer]) -> Coefficients<R> {
        effort::spend(a.len() / 8);
        self.trimmed(a.iter().map(|n| self.0.integer(n)).collect())
    }

    fn combine(
        &self,
        a: &[R::Element],
        b: &[R::Element],
        operation: impl Fn(&R::Element, &R::Element) -> R::Element,
    ) -> Coefficients<R> {
        let mut result = a.to_vec();
        result.resize(a.len().max(b.len()), self.0.zero());
        for (value, other) in result.iter_mut().zip(b) {
            *value = operation(value, other);
        }
        self.trimmed(result)
    }

    pub fn add(&self, a: &[R::Element], b: &[R::Element]) -> Coefficients<R> {
        self.combine(a, b, |a, b| self.0.add(a, b))
    }

    pub fn sub(&self, a: &[R::Element], b: &[R::Element]) -> Coefficients<R> {
        self.combine(a, b, |a, b| self.0.sub(a, b))
    }

    pub fn scaled(&self, a: &[R::Element], factor: &R::Element) -> Coefficients<R> {
        self.trimmed(a.iter().map(|value| self.0.mul(value, factor)).collect())
    }

    pub fn mul(&self, a: &[R::Element], b: &[R::Element]) -> Coefficients<R> {
        if a.is_empty() || b.is_empty() {
            return Vec::new();
        }
        self.trimmed(self.0.convolve(a, b))
    }

    /// By halves, which keeps the operands balanced.
    pub fn product(&self, factors: &[Coefficients<R>]) -> Coefficients<R> {
        match factors {
            [] => vec![self.0.one()],
            [only] => only.clone(),
            _ => {
                let (left, right) = factors.split_at(factors.len() / 2);
                self.mul(&self.product(left), &self.product(right))
            }
        }
    }

    /// The leading coefficient must be a unit.
    pub fn monic(&self, a: &[R::Element]) -> Coefficients<R> {
        a.last()
            .map_or_else(Vec::new, |leading| self.scaled(a, &self.0.inverse(leading)))
    }

    /// The divisor's leading coefficient must be a unit.
    pub fn div_rem(
        &self,
        a: &[R::Element],
        b: &[R::Element],
    ) -> (Coefficients<R>, Coefficients<R>) {
        if a.len() < b.len() {
            return (Vec::new(), self.trimmed(a.to_vec()));
        }
        let (ring, count) = (&self.0, a.len() + 1 - b.len());
        if count.min(b.len()) >= ring.newton_length() {
            return self.divide_by_reciprocal(a, b, &self.reciprocal(b, count));
        }
        let (leading, lower) = b.split_last().expect("a division by the zero polynomial");
        let inverse = ring.inverse(leading);
        if count <= 2 {
            let (mut rest, mut quotient) = (a.to_vec(), vec![ring.zero(); count]);
            for shift in (0..count).rev() {
                quotient[shift] = ring.mul(&rest[shift + lower.len()], &inverse);
                ring.add_multiple(&mut rest[shift..], &ring.neg(&quotient[shift]), lower);
            }
            rest.truncate(lower.len());
            return (quotient, self.trimmed(rest));
        }
        // Each coefficient is one dot product, which many rings reduce just once.
        let falling: Vec<_> = lower.iter().rev().cloned().collect();
        let mut quotient = vec![ring.zero(); count];
        for shift in (0..count).rev() {
            let top = ring.sub(
                &a[shift + lower.len()],
                &ring.dot(&quotient[shift + 1..], &falling),
            );
            quotient[shift] = ring.mul(&top, &inverse);
        }
        let left_over = |power: usize| {
            ring.sub(
                &a[power],
                &ring.dot(&quotient, &falling[lower.len() - 1 - power..]),
            )
        };
        let rest = (0..lower.len()).map(left_over).collect();
        (quotient, self.trimmed(rest))
    }

    pub fn rem(&self, a: &[R::Element], b: &[R::Element]) -> Coefficients<R> {
        self.div_rem(a, b).1
    }

    /// So many terms of the inverse series of the reversed polynomial.
    pub fn reciprocal(&self, b: &[R::Element], length: usize) -> Coefficients<R> {
        self.series_inverse(&Vec::from_iter(b.iter().rev().cloned()), length)
    }

    /// Division by two products: read from the top, the quotient is a quotient of series.
    pub fn divide_by_reciprocal(
        &self,
        a: &[R::Element],
        b: &[R::Element],
        reciprocal: &[R::Element],
    ) -> (Coefficients<R>, Coefficients<R>) {
        let (count, degree) = (a.len() + 1 - b.len(), b.len() - 1);
        let top: Vec<_> = a.iter().rev().take(count).cloned().collect();
        let mut quotient = self.series_product(&top, reciprocal, count);
        quotient.reverse();
        let rest = self.sub(&a[..degree], &self.series_product(&quotient, b, degree));
        (quotient, rest)
    }

    pub fn derivative(&self, a: &[R::Element]) -> Coefficients<R> {
        let terms = (0..).zip(a).skip(1);
        self.trimmed(
            terms
                .map(|(power, value)| self.0.mul(value, &self.0.small(power)))
                .collect(),
        )
    }

    pub fn at(&self, a: &[R::Element], x: &R::Element) -> R::Element {
        effort::spend(a.len() / 8);
        let step = |sum: R::Element, value: &R::Element| self.0.add(&self.0.mul(&sum, x), value);
        a.iter().rev().fold(self.0.zero(), step)
    }

    /// The polynomial in `x+offset`.
    pub fn shifted(&self, a: &[R::Element], offset: &R::Element) -> Coefficients<R> {
        let mut shifted = a.to_vec();
        for start in 1..a.len() {
            effort::spend((a.len() - start) / 8);
            for at in (start..a.len()).rev() {
                shifted[at - 1] = self
                    .0
                    .add(&shifted[at - 1], &self.0.mul(&shifted[at], offset));
            }
        }
        shifted
    }

    /// For each node, the polynomial that is 1 there and 0 at the others. It is `None` if that node is repeated.
    pub fn lagrange_basis(
        &self,
        nodes: &[R::Element],
    ) -> impl Iterator<Item = Option<Coefficients<R>>> {
        let ring = &self.0;
        let linear: Vec<_> = nodes
            .iter()
            .map(|node| vec![ring.neg(node), ring.one()])
            .collect();
        let whole = self.product(&linear);
        nodes.iter().map(move |node| {
            let mut others = whole[1..].to_vec();
            for at in (1..others.len()).rev() {
                others[at - 1] = ring.add(&others[at - 1], &ring.mul(&others[at], node));
            }
            Some(self.scaled(&others, &ring.divide(&ring.one(), &self.at(&others, node))?))
        })
    }

    /// Several polynomials from their values. Each of the distinct nodes has a list with a value for each of them.
    pub fn interpolate(
        &self,
        nodes: &[R::Element],
        values: &[Vec<R::Element>],
    ) -> Vec<Coefficients<R>> {
        let count = values.iter().map(Vec::len).max().unwrap_or(0);
        let mut polys = vec![vec![self.0.zero(); nodes.len()]; count];
        for (basis, values) in self.lagrange_basis(nodes).zip(values) {
            let basis = basis.expect("a node is repeated");
            for (poly, value) in polys.iter_mut().zip(values) {
                if !self.0.is_zero(value) {
                    self.0.add_multiple(poly, value, &basis);
                }
            }
        }
        polys.into_iter().map(|poly| self.trimmed(poly)).collect()
    }
}

#[test]
fn each_way_to_divide_undoes_a_product() {
    crate::algebra::samples::for_seeds(60, |random| {
        let polys = Polynomials(super::ring::WordField::new(random.pick(&[101, 65_521])));
        let [quotient, divisor] = [0; 2].map(|_| {
            let degree = random.pick(&[0, 1, 2, 46, 48, 200]);
            polys.image(&random.dense(degree, 6))
        });
        let rest = polys.image(&random.dense(divisor.len(), 6)[2..]);
        let whole = polys.add(&polys.mul(&quotient, &divisor), &rest);
        assert_eq!(polys.div_rem(&whole, &divisor), (quotient, rest));
    });
}
