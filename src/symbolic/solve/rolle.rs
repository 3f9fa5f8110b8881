//! The zeros of a term between given places, from those of its derivatives, by Rolle's theorem.

use super::place::{rising_and_distinct, value_at};
use crate::number::{Ball, ComplexBall};
use crate::symbolic::term::Term;

/// A term as a function of the offset of `x` from a centre, whose precision is that of all the work.
pub(super) struct Trace<'a> {
    pub x: &'a Term,
    /// The term first.
    pub derivatives: Vec<Term>,
    pub centre: Ball,
    /// Which part of a complex value is followed.
    pub is_imaginary: bool,
}

/// An offset, and the value there.
type Point = (Ball, Ball);

/// A place between two of one sign. Where they differ much in size, it is halfway in the exponent.
fn split(a: &Ball, b: &Ball) -> Ball {
    let (near, far) = if a.upper() < b.upper() {
        (a, b)
    } else {
        (b, a)
    };
    if near.is_zero() {
        return far.scaled(-8);
    }
    match far.upper().exponent() - near.upper().exponent() {
        gap @ 4.. => far.scaled(-gap / 2),
        _ => (a + b).scaled(-1).midpoint(),
    }
}

/// The offset as a ball in which so many of its bits stand.
fn blurred(offset: &Ball, bits: u64) -> Ball {
    offset
        .clone()
        .widened(offset.upper().scaled(-(bits as i64)))
}

impl Trace<'_> {
    /// `None` if it has no finite one.
    pub fn value(&self, order: usize, offset: &Ball) -> Option<ComplexBall> {
        // The sum keeps all of a small offset, in case the value needs more bits.
        let bits = self.centre.bits();
        let place = self.centre.with_bits(2 * bits) + offset.with_bits(2 * bits);
        value_at(&self.derivatives[order], self.x, &place, bits)
    }

    fn part(&self, order: usize, offset: &Ball) -> Option<Ball> {
        let value = self.value(order, offset)?;
        Some(if self.is_imaginary {
            value.im
        } else {
            value.re
        })
    }

    /// The zero between two points whose values differ in sign: by secants, and by splitting where those are slow.
    /// `None` if it is a jump or a pole.
    fn crossing(&self, order: usize, ends: [&Point; 2]) -> Option<Ball> {
        let bits = self.centre.bits();
        let [mut before, mut last] = ends.map(|(offset, value)| (offset.midpoint(), value.clone()));
        let (size, first_sign) = (before.1.upper().max(last.1.upper()), before.1.sign());
        let mut bracket = [before.0.clone(), last.0.clone()];
        let mut steps = [(&last.0 - &before.0).upper().scaled(2); 2];
        for _ in 0..4 * bits {
            let step = (&last.0 - &before.0) * &last.1 / (&last.1 - &before.1);
            let secant = (&last.0 - step.midpoint()).midpoint();
            let is_inside = ((&secant - &bracket[0]) * (&bracket[1] - &secant)).is_positive();
            let is_good = step.is_finite() && is_inside && step.upper() < steps[0].scaled(-1);
            let next = if is_good {
                secant
            } else {
                split(&bracket[0], &bracket[1])
            };
            let value = self.part(order, &blurred(&next, bits * 3 / 4))?;
            if value.lower().is_zero() {
                return (value.upper() < size.scaled(-16)).then(|| blurred(&next, bits / 2));
            }
            bracket[usize::from(value.sign() != first_sign)] = next.clone();
            steps = [steps[1], (&next - &last.0).upper()];
            before = std::mem::replace(&mut last, (next, value));
        }
        None
    }

    fn zeros_of(&self, order: usize, stations: &[Ball]) -> Option<Vec<Ball>> {
        let mut offsets = stations.to_vec();
        if order + 1 < self.derivatives.len() {
            offsets.extend(self.zeros_of(order + 1, stations)?);
        }
        let point = |offset: Ball| self.part(order, &offset).map(|value| (offset, value));
        let points: Vec<Point> = rising_and_distinct(offsets)
            .into_iter()
            .map(point)
            .collect::<Option<_>>()?;
        let touching = points.iter().filter(|(_, value)| value.lower().is_zero());
        let mut found: Vec<_> = touching.map(|(offset, _)| offset.clone()).collect();
        for pair in points.windows(2) {
            if (&pair[0].1 * &pair[1].1).sign() == Some(-1) {
                found.push(self.crossing(order, [&pair[0], &pair[1]])?);
            }
        }
        Some(found)
    }

    /// The term's zeros from the first to the last of these offsets, as values of `x`. Between two neighbours the last
    /// derivative must have at most one zero, and the offset must keep its sign.
    pub fn zeros(&self, stations: &[Ball]) -> Option<Vec<Ball>> {
        let mut found = Vec::new();
        for offset in self.zeros_of(0, stations)? {
            if !self.value(0, &offset)?.excludes_zero() {
                found.push(&self.centre + offset);
            }
        }
        Some(found)
    }
}

#[test]
fn three_zeros_lie_between_two_stations() {
    use crate::symbolic::term::parse;
    let trace = Trace {
        x: &parse("x"),
        derivatives: ["x^3-6*x^2+11*x-6", "3*x^2-12*x+11", "6*x-12"]
            .map(parse)
            .to_vec(),
        centre: Ball::float(0.0, 256),
        is_imaginary: false,
    };
    let zeros = trace
        .zeros(&[0.3, 7.0].map(|end| Ball::float(end, 256)))
        .unwrap();
    let errors = zeros
        .iter()
        .zip(1i64..)
        .map(|(zero, exact)| (zero - exact).upper().to_f64());
    assert!(zeros.len() == 3 && errors.sum::<f64>() < 1e-36);
}
