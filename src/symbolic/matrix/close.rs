//! Results that are going to be rounded to decimals. They come from balls, as close fractions.

use crate::algebra::algebraic::isolate;
use crate::algebra::matrix::Matrix;
use crate::algebra::ring::Ring;
use crate::number::{Ball, ComplexBall, Rational, context};
use crate::numeric::matrix::balls::Balls;
use crate::symbolic::term::{Term, Valuation};

const GUARD_DIGITS: u64 = 30;
/// A part that stays around zero with so many times the wanted bits, relative to its like, is shown as zero.
const PERSISTENCE: i64 = 4;
const MOST_DOUBLINGS: u32 = 6;

fn wanted_bits() -> u64 {
    Ball::bits_for(context::digits() + GUARD_DIGITS)
}

fn ball(term: &Term, bits: u64) -> Option<ComplexBall> {
    Valuation::new(bits, &[])
        .value(term)
        .filter(ComplexBall::is_finite)
}

/// `None` unless each part has so many bits, or is negligible beside `2^scale`.
fn fraction(z: &ComplexBall, bits: u64, scale: i64) -> Option<Term> {
    let part = |part: &Ball| {
        if part.lower().is_zero() {
            return (part.upper().exponent() < scale - PERSISTENCE * bits as i64)
                .then_some(Rational::ZERO);
        }
        let digits = (bits as f64 * std::f64::consts::LOG10_2) as u64;
        let value = part
            .is_accurate(bits + 2)
            .then(|| part.midpoint().to_decimal(digits).0.to_rational())?;
        // A long integer would pass for an exact one, and would not be rounded.
        Some(
            if value.is_integer() && value.numer().digits() + 8 > digits {
                value + Rational::of(1, 1 << 40)
            } else {
                value
            },
        )
    };
    Some(Term::from(part(&z.re)?) + Term::from(part(&z.im)?) * Term::i())
}

impl Matrix<Term> {
    /// Whether the entries have numerical values, and the result is going to be rounded.
    pub fn is_to_be_rounded(&self) -> bool {
        context::get().will_round
            && self
                .entries()
                .all(|entry| entry.is_number() || ball(entry, 64).is_some())
    }

    fn balls(&self, bits: u64) -> Option<Matrix<ComplexBall>> {
        self.try_map(|entry| ball(entry, bits))
    }

    /// `None` where balls do not settle it, as for a singular matrix, or a solution with zeros that cancel.
    pub fn close_solution(&self, right: &Self) -> Option<Self> {
        let bits = wanted_bits() + 4 * self.height() as u64 + 64;
        let solution = Balls(bits).solve(&self.balls(bits)?, &right.balls(bits)?)?;
        solution.try_map(|entry| fraction(entry, wanted_bits(), -(1 << 56)))
    }

    pub(super) fn close_exp(&self) -> Option<Self> {
        (0..MOST_DOUBLINGS).find_map(|doublings| {
            let bits = (wanted_bits() + 80) << doublings;
            let exp = Balls(bits).exp(&self.balls(bits)?);
            let scale = exp.entries().map(|entry| entry.lower().exponent()).max()?;
            exp.try_map(|entry| fraction(entry, wanted_bits(), scale.min(0)))
        })
    }

    /// The roots of a monic, square-free polynomial without the root 0. If vectors are wanted, the roots must be
    /// simple eigenvalues, and each comes with its eigenvector.
    pub(super) fn close_eigenvalues(
        &self,
        coefficients: &[Term],
        wants_vectors: bool,
    ) -> Option<Vec<(Term, Vec<Term>)>> {
        let balls = |bits: u64| {
            coefficients
                .iter()
                .map(|value| ball(value, bits))
                .collect::<Option<Vec<_>>>()
        };
        let is_real = balls(62)?.iter().all(ComplexBall::is_real);
        let norm = self
            .balls(64)?
            .entries()
            .map(|entry| entry.upper().exponent())
            .max()?;
        let finish = |z: &ComplexBall| {
            let z = if is_real && z.im.lower().is_zero() {
                z.re.clone().into()
            } else {
                z.clone()
            };
            let size = z.excludes_zero().then(|| z.lower().exponent())?;
            // What is made of a small eigenvalue's vector may cancel by as much as it is small.
            let bits = wanted_bits() + (norm - size).max(0) as u64;
            let value = fraction(&z, bits, size)?;
            if !wants_vectors {
                return Some((value, Vec::new()));
            }
            let ring = Balls(z.bits());
            let vector = ring.eigenvector(&self.balls(z.bits())?, &z)?;
            let largest = vector.iter().min_by_key(|entry| ring.pivot_cost(entry))?;
            let entries = vector.iter().map(|entry| {
                if std::ptr::eq(entry, largest) {
                    Some(Term::one())
                } else {
                    fraction(&(entry / largest), bits, 0)
                }
            });
            Some((value, entries.collect::<Option<_>>()?))
        };
        Some(isolate(
            |bits| balls(bits).expect("more bits keep a value finite"),
            finish,
        ))
    }
}
