//! Roots as numbers: the real ones by Sturm's theorem, and all of them by the method of Durand and Kerner.

use super::Dense;
use crate::expr::Expr;
use crate::halt::effort;
use crate::number::{Ball, ComplexBall, Magnitude, Rational};
use crate::tidy::complex;

type Polynomial = Dense<Rational>;

/// Cauchy's bound: every root is smaller in size.
pub fn bound(poly: &Polynomial) -> Rational {
    poly.monic()
        .coefficients()
        .iter()
        .rev()
        .skip(1)
        .map(Rational::abs)
        .max()
        .unwrap_or(Rational::ZERO)
        + 1
}

pub struct Sturm(Vec<Polynomial>);

impl Sturm {
    /// The polynomial must not be zero.
    pub fn new(poly: &Polynomial) -> Self {
        let sparse = poly.sparse(0);
        let square_free = sparse
            .cofactors(&sparse.derivative(0))
            .1
            .univariate(0)
            .unwrap_or_else(|| poly.clone());
        let (mut next, mut chain) = (square_free.derivative(), vec![square_free]);
        while !next.is_zero() {
            let scaled = next.scaled(&next.sparse(0).content().abs().recip());
            next = chain[chain.len() - 1]
                .rem(&scaled)
                .scaled(&Rational::from(-1));
            chain.push(scaled);
        }
        Self(chain)
    }

    fn sign_changes(&self, x: &Rational) -> usize {
        let signs: Vec<_> = self
            .0
            .iter()
            .map(|poly| poly.at(x).sign())
            .filter(|&sign| sign != 0)
            .collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    /// The distinct roots above `from`, up to `to`.
    pub fn count_between(&self, from: &Rational, to: &Rational) -> usize {
        self.sign_changes(from)
            .saturating_sub(self.sign_changes(to))
    }

    /// The distinct real roots, in rising order, each to so many digits.
    pub fn roots(&self, digits: u64) -> Vec<Rational> {
        let reach = Rational::from(2).pow(bound(&self.0[0]).floor().bits() as i64 + 1);
        let (mut ranges, mut roots) = (vec![(-&reach, reach)], Vec::new());
        while let Some((from, to)) = ranges.pop() {
            match self.count_between(&from, &to) {
                0 => {}
                1 => roots.push(self.narrow(from, to, digits)),
                _ => ranges.extend([
                    ((&from + &to) / 2, to.clone()),
                    (from.clone(), (from + to) / 2),
                ]),
            }
        }
        roots
    }

    fn narrow(&self, mut from: Rational, mut to: Rational, digits: u64) -> Rational {
        let (scale, side) = (
            Rational::from(10).pow(digits as i64),
            self.0[0].at(&to).sign(),
        );
        while side != 0 && (&to - &from) * &scale > to.abs() {
            let middle = (&from + &to) / 2;
            match self.0[0].at(&middle).sign() {
                0 => return middle,
                sign if sign == side => to = middle,
                _ => from = middle,
            }
        }
        to
    }
}

/// The roots of a square-free polynomial without the root 0, as fractions whose first `digits` digits are right.
pub fn approximate(poly: &Polynomial, digits: u64) -> Option<Vec<Expr>> {
    let (monic, degree) = (poly.monic(), poly.degree());
    let (wanted, mut bits) = (Ball::bits_for(digits), 64);
    let radius = Ball::rational(&monic.get(0).abs(), bits).ln() / degree as i64;
    let start = |k: usize| {
        ComplexBall {
            re: radius.clone(),
            im: Ball::float(0.4 + std::f64::consts::TAU * k as f64 / degree as f64, bits),
        }
        .exp()
    };
    let mut roots: Vec<_> = (0..degree).map(start).collect();
    for _ in 0..200 + 20 * degree {
        let coefficients: Vec<ComplexBall> = monic
            .coefficients()
            .iter()
            .map(|value| Ball::rational(value, bits).into())
            .collect();
        let (mut is_accurate, mut is_stuck) = (true, true);
        for at in 0..degree {
            effort::spend(degree);
            let z = roots[at].map(|part| part.with_bits(bits).midpoint());
            let value = coefficients
                .iter()
                .rev()
                .fold(ComplexBall::from(0), |sum, coefficient| {
                    sum * &z + coefficient
                });
            let others = roots.iter().enumerate().filter(|other| other.0 != at);
            let step = others.fold(value.clone(), |step, (_, other)| {
                step / (&z - other.map(Ball::midpoint))
            });
            // A root lies within `degree` steps.
            is_accurate &=
                (step.upper() * Magnitude::new(degree as f64, wanted as i64)) < z.upper();
            is_stuck &= value.upper() <= (value.re.radius() + value.im.radius()).scaled(4);
            roots[at] = if step.is_finite() {
                z - step
            } else {
                z.scaled(1)
            };
        }
        if is_accurate {
            let part =
                |part: &Ball, whole: &ComplexBall| match part.upper().scaled(wanted as i64 - 8)
                    < whole.upper()
                {
                    true => Expr::ZERO,
                    false => part.midpoint().to_decimal(digits).0.to_rational().into(),
                };
            roots.sort_by(|a, b| {
                (a.re.to_f64() as f32)
                    .total_cmp(&(b.re.to_f64() as f32))
                    .then(a.im.to_f64().total_cmp(&b.im.to_f64()))
            });
            return Some(
                roots
                    .iter()
                    .map(|z| complex(part(&z.re, z), part(&z.im, z)))
                    .collect(),
            );
        }
        bits *= if is_stuck { 2 } else { 1 };
    }
    None
}
