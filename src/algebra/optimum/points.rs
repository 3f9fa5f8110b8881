//! The real points of polynomial systems with finitely many solutions.

use crate::algebra::algebraic::{Algebraic, value_at};
use crate::algebra::poly::{Dense, Poly, groebner};
use crate::algebra::ring::{Extension, Rationals, Ring};
use crate::number::{Ball, ComplexBall, Rational};

/// Each coordinate is a polynomial in one real algebraic number.
#[derive(Clone)]
pub struct Point {
    root: Algebraic,
    field: Extension<Rationals>,
    coordinates: Vec<Vec<Rational>>,
}

impl Point {
    fn element(&self, poly: &Poly) -> Vec<Rational> {
        let field = &self.field;
        poly.terms()
            .iter()
            .fold(field.zero(), |sum, (monomial, value)| {
                let powers = monomial
                    .powers()
                    .map(|(at, power)| field.pow(&self.coordinates[at], &i64::from(power).into()));
                field.add(
                    &sum,
                    &powers.fold(vec![value.clone()], |product, power| {
                        field.mul(&product, &power)
                    }),
                )
            })
    }

    pub fn value(&self, poly: &Poly) -> Algebraic {
        self.root
            .evaluate(&self.element(poly).into_iter().collect())
    }

    pub fn sign(&self, poly: &Poly) -> i64 {
        let (element, mut bits) = (self.element(poly), 64);
        while !element.is_empty() {
            let balls: Vec<ComplexBall> = element
                .iter()
                .map(|value| Ball::rational(value, bits).into())
                .collect();
            if let Some(sign) = value_at(&balls, &self.root.enclosure(bits)).re.sign() {
                return sign;
            }
            bits *= 2;
        }
        0
    }

    pub fn place(&self) -> Vec<Algebraic> {
        (0..self.coordinates.len())
            .map(|at| self.value(&Poly::power_of(at, 1)))
            .collect()
    }
}

/// A basis with one more variable that equals the polynomial, and the polynomial in it alone, if there is one.
pub fn with_value(
    system: &[Poly],
    poly: &Poly,
    count: usize,
) -> (Vec<Poly>, Option<Dense<Rational>>) {
    let basis = groebner::basis(&[system, &[poly - Poly::power_of(count, 1)]].concat());
    let eliminant = basis.last().and_then(|last| last.univariate(count));
    (basis, eliminant)
}

/// If the basis gives each variable as a polynomial in the last, the real points.
fn in_shape(basis: &[Poly], eliminant: &Dense<Rational>, count: usize) -> Option<Vec<Point>> {
    let solved =
        |(at, poly): (usize, &Poly)| (Poly::power_of(at, 1) - poly.monic()).univariate(count);
    let coordinates: Vec<_> = basis
        .iter()
        .take(count)
        .enumerate()
        .map(solved)
        .collect::<Option<_>>()?;
    let point = |root: Algebraic| {
        let field = Extension::new(Rationals, root.minimal_polynomial().coefficients());
        Point {
            coordinates: coordinates
                .iter()
                .map(|poly| field.reduce(poly.coefficients()))
                .collect(),
            field,
            root,
        }
    };
    Some(
        Algebraic::real_roots(eliminant)
            .into_iter()
            .map(point)
            .collect(),
    )
}

/// The system must have finitely many solutions.
///
/// Once it has no multiple solution, all linear forms but a few tell the solutions apart, and each coordinate is a
/// polynomial in such a form.
pub fn real_points(system: &[Poly], count: usize) -> Vec<Point> {
    const TRIES_AS_GIVEN: i64 = 2;
    let mut system = system.to_vec();
    for base in 0i64.. {
        if base == TRIES_AS_GIVEN {
            // By Seidenberg's lemma, a square-free polynomial in each variable leaves no multiple solution.
            for at in 0..count {
                let eliminant = with_value(&system, &Poly::power_of(at, 1), count)
                    .1
                    .expect("the solutions are finitely many");
                let parts = eliminant.sparse(at).square_free_factors().powers;
                system.push(
                    parts
                        .into_iter()
                        .fold(Poly::from(1), |product, (part, _)| product * part),
                );
            }
        }
        let form = (0..count).fold(Poly::default(), |form, at| {
            form.scaled(&(3 * base).into()) + Poly::power_of(at, 1)
        });
        let (basis, eliminant) = with_value(&system, &form, count);
        let eliminant = eliminant.expect("the solutions are finitely many");
        if eliminant.degree() == 0 {
            break;
        }
        if let Some(points) = in_shape(&basis, &eliminant, count) {
            return points;
        }
    }
    Vec::new()
}
