//! All complex roots of a square-free polynomial, each in a ball of its own.
//!
//! Aberth's iteration finds them, and is not trusted. The proof is Gershgorin's theorem: around distinct points,
//! discs whose radii are the degree times the Weierstrass corrections hold one root each if they are disjoint.

use std::f64::consts::TAU;

use crate::halt::effort;
use crate::number::{Ball, ComplexBall, Magnitude};

const SWEEPS_PER_PRECISION: usize = 60;

/// The value of a polynomial, by Horner's rule.
///
/// A rectangle that is turned at each step grows out of proportion, so the error is carried as a disc.
pub fn value_at(coefficients: &[ComplexBall], z: &ComplexBall) -> ComplexBall {
    effort::spend(coefficients.len() * (4 + (z.bits() * z.bits() / 200_000) as usize));
    let (centre, mut error) = (z.midpoint(), Magnitude::ZERO);
    let (re, im) = (z.re.upper(), z.im.upper());
    let size = (re * re + im * im).sqrt();
    let mut sum = ComplexBall::from(0);
    for coefficient in coefficients.iter().rev() {
        let next = &sum * &centre + coefficient;
        error = error * size + sum.upper() * z.radius() + next.radius();
        sum = next.midpoint();
    }
    if z.is_real() && coefficients.iter().all(ComplexBall::is_real) {
        return sum.re.widened(error).into();
    }
    sum.map(|part| part.clone().widened(error))
}

/// Points on circles whose radii the Newton polygon gives, as Bini proposes.
fn starting_points(coefficients: &[ComplexBall], bits: u64) -> Vec<ComplexBall> {
    let height = |at: usize| coefficients[at].upper().exponent() as f64;
    let degree = coefficients.len() - 1;
    let (mut points, mut corner) = (Vec::new(), 0);
    while corner < degree {
        effort::spend(degree);
        let slope = |at: usize| (height(at) - height(corner)) / (at - corner) as f64;
        let next = (corner + 1..=degree)
            .max_by(|&a, &b| slope(a).total_cmp(&slope(b)))
            .unwrap_or(degree);
        let log_radius = if coefficients[corner].excludes_zero() {
            -slope(next)
        } else {
            -(bits as f64)
        };
        for step in 0..next - corner {
            let angle =
                TAU * (step as f64 / (next - corner) as f64 + corner as f64 / degree as f64) + 0.7;
            let part = |share: f64| {
                Ball::float(share * (log_radius - log_radius.floor()).exp2(), bits)
                    .scaled(log_radius.floor() as i64)
            };
            points.push(ComplexBall {
                re: part(angle.cos()),
                im: part(angle.sin()),
            });
        }
        corner = next;
    }
    points
}

/// The sum of the reciprocal distances to the other points. It only steers, so floats serve where they reach.
fn repulsion(points: &[ComplexBall], floats: &[[f64; 2]], at: usize) -> ComplexBall {
    effort::spend(points.len() / 8);
    let ([x, y], mut far, mut near) = (floats[at], [0.0; 2], ComplexBall::from(0));
    for (other, &[u, v]) in floats.iter().enumerate().filter(|&(other, _)| other != at) {
        let norm = (x - u).powi(2) + (y - v).powi(2);
        if norm.is_normal() && norm > 1e-16 * (x * x + y * y) {
            far = [far[0] + (x - u) / norm, far[1] - (y - v) / norm];
        } else {
            effort::spend(20);
            near = near + (&points[at] - &points[other]).recip();
        }
    }
    let [re, im] = far.map(|part| Ball::float(part, Ball::MACHINE_BITS));
    near + ComplexBall { re, im }
}

/// Moves the points until the polynomial's values there cannot be told from zero, or the sweeps run out.
fn improve(coefficients: &[ComplexBall], points: &mut [ComplexBall], bits: u64) {
    let slope: Vec<_> = (0..)
        .zip(coefficients)
        .skip(1)
        .map(|(power, value): (i64, _)| value * power)
        .collect();
    let float = |z: &ComplexBall| [z.re.to_f64(), z.im.to_f64()];
    let mut floats: Vec<_> = points.iter().map(float).collect();
    let mut moving: Vec<_> = (0..points.len()).collect();
    for _ in 0..SWEEPS_PER_PRECISION + bits as usize / 2 {
        moving.retain(|&at| {
            let z = points[at].with_bits(bits).midpoint();
            let value = value_at(coefficients, &z);
            if value.midpoint().upper() <= value.radius().scaled(1) {
                points[at] = z;
                return false;
            }
            let ratio = value_at(&slope, &z).midpoint() / value.midpoint();
            let step = (ratio - repulsion(points, &floats, at)).midpoint().recip();
            // Where the step is undefined, any small move will do.
            let step = if step.is_finite() {
                step
            } else {
                z.times_i().scaled(-(bits as i64) / 2)
            };
            let is_moving = step.upper().scaled(bits as i64 - 4) > z.upper();
            points[at] = (z - step).midpoint();
            floats[at] = float(&points[at]);
            is_moving
        });
    }
}

/// Balls around the points, if each is sure to hold one root, and they lie well apart.
fn certified(coefficients: &[ComplexBall], points: &[ComplexBall]) -> Option<Vec<ComplexBall>> {
    let mut balls = Vec::new();
    for (at, z) in points.iter().enumerate() {
        effort::spend(4 * points.len());
        let (mut product, mut nearest) = (coefficients[points.len()].lower(), Magnitude::INFINITE);
        for other in points[..at].iter().chain(&points[at + 1..]) {
            let gap = z - other;
            let (re, im) = (gap.re.lower(), gap.im.lower());
            let distance = (re * re + im * im).sqrt();
            product = product * distance;
            nearest = if distance < nearest {
                distance
            } else {
                nearest
            };
        }
        // The factor 2 covers that magnitudes round upward.
        let radius = value_at(coefficients, z).upper()
            * Magnitude::new(2.0 * points.len() as f64, 0)
            / product;
        if radius.scaled(4) >= nearest {
            return None;
        }
        balls.push(z.map(|part| part.clone().widened(radius)));
    }
    Some(balls)
}

/// `coefficients` gives those of a square-free polynomial to so many bits. The precision rises until `finish`
/// makes something of each ball. A ball's mirror image in any line through it meets no other ball.
pub fn isolate<T>(
    coefficients: impl Fn(u64) -> Vec<ComplexBall>,
    finish: impl Fn(&ComplexBall) -> Option<T>,
) -> Vec<T> {
    let mut bits = 62;
    let mut points = starting_points(&coefficients(bits), bits);
    loop {
        crate::number::check_bits(bits as f64 * points.len() as f64);
        let known = coefficients(bits);
        improve(&known, &mut points, bits);
        if let Some(found) =
            certified(&known, &points).and_then(|balls| balls.iter().map(&finish).collect())
        {
            return found;
        }
        bits *= 2;
    }
}
