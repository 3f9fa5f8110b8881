//! Algebraic numbers: each is its minimal polynomial, and a ball that holds just one root of it.
//!
//! Every answer is exact. A ball is only ever used to tell roots apart, and it is refined until it does.

mod arithmetic;
mod descartes;
pub mod field;
mod isolate;

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

pub use isolate::{isolate, value_at};

use super::poly::Dense;
use super::ring::{Integers, Rationals};
use super::univariate::{Polynomials, integer};
use crate::number::{Ball, ComplexBall, Integer, Rational};

/// Real parts that agree to so many bits are compared exactly.
const TIE_BITS: u64 = 400;

#[derive(Clone, Debug)]
pub struct Algebraic {
    /// Irreducible and primitive.
    minimal: Rc<[Integer]>,
    /// The derivative is nearly constant on it, so it holds one root, and Newton's method shrinks it.
    /// The imaginary part is exactly zero, or else excludes zero.
    ball: Rc<RefCell<ComplexBall>>,
}

fn balls(f: &[Integer], bits: u64) -> Vec<ComplexBall> {
    f.iter()
        .map(|value| Ball::integer(value.clone(), bits).into())
        .collect()
}

fn slope_on(f: &[Integer], z: &ComplexBall) -> ComplexBall {
    value_at(&balls(&Polynomials(Integers).derivative(f), z.bits()), z)
}

fn irreducible_factors(f: &[Integer]) -> Vec<Vec<Integer>> {
    if f.len() < 2 {
        Vec::new()
    } else {
        integer::factors(&integer::square_free_part(f))
    }
}

impl From<Rational> for Algebraic {
    fn from(value: Rational) -> Self {
        let ball = RefCell::new(Ball::rational(&value, 64).into());
        Self {
            minimal: [-value.numer(), value.denom().clone()].into(),
            ball: ball.into(),
        }
    }
}

impl From<i64> for Algebraic {
    fn from(n: i64) -> Self {
        Rational::from(n).into()
    }
}

impl Algebraic {
    /// The root of an irreducible polynomial that lies in a ball, if the ball is small enough to single it out.
    fn within(minimal: &Rc<[Integer]>, ball: &ComplexBall) -> Option<Self> {
        if let [constant, leading] = &minimal[..] {
            return Some(Rational::new(-constant, leading.clone()).into());
        }
        let may_be_real = ball.im.lower().is_zero();
        let mut region = ball.clone();
        if may_be_real {
            // If a region with its mirror image holds one root, that root is its own conjugate.
            region.im = Ball::around_zero(ball.im.upper(), ball.bits());
        }
        let slope = slope_on(minimal, &region);
        if slope.radius().scaled(5) >= slope.lower() || !ball.excludes_zero() {
            return None;
        }
        let ball = if may_be_real {
            region.re.into()
        } else {
            region
        };
        Some(Self {
            minimal: minimal.clone(),
            ball: RefCell::new(ball).into(),
        })
    }

    /// The root of `f` that `enclose` gives balls around, to about so many bits.
    fn select(f: &[Integer], enclose: impl Fn(u64) -> ComplexBall) -> Self {
        let mut candidates: Vec<Rc<[Integer]>> =
            irreducible_factors(f).into_iter().map(Rc::from).collect();
        let mut bits = 64;
        loop {
            let ball = enclose(bits);
            candidates.retain(|factor| !value_at(&balls(factor, bits), &ball).excludes_zero());
            assert!(
                !candidates.is_empty(),
                "an algebraic number is no root of its polynomial"
            );
            if let [only] = &candidates[..]
                && let Some(found) = Self::within(only, &ball)
            {
                return found;
            }
            bits *= 2;
            crate::number::check_bits(bits as f64);
        }
    }

    fn real_roots_of_irreducible(minimal: &Rc<[Integer]>) -> Vec<Self> {
        if minimal.len() == 2 {
            return Vec::from_iter(Self::within(minimal, &0.into()));
        }
        let narrowed = |[mut from, mut to]: descartes::Range| {
            let side = descartes::sign_at(minimal, &from);
            let mut steps = 8;
            loop {
                for _ in 0..steps {
                    let middle = (&from + &to) / 2;
                    if descartes::sign_at(minimal, &middle) == side {
                        from = middle
                    } else {
                        to = middle
                    }
                }
                let bits = from.numer().bits() + 64;
                let ball = Ball::rational(&from, bits).hull(&Ball::rational(&to, bits));
                if let Some(found) = Self::within(minimal, &ball.into()) {
                    return found;
                }
                steps += steps / 2;
            }
        };
        descartes::real_roots(minimal)
            .into_iter()
            .map(narrowed)
            .collect()
    }

    /// Each of the roots is usually asked for in turn, and more than once, so the latest lists are kept.
    fn sorted_roots(poly: &Dense<Rational>, are_real: bool) -> Vec<Self> {
        type Question = (Vec<Integer>, bool);
        thread_local! {
            static RECENT: RefCell<Vec<(Question, Vec<Algebraic>)>> = RefCell::default();
        }
        const MOST_RECENT: usize = 32;
        let question = (poly.to_integers(), are_real);
        if let Some((_, roots)) = RECENT
            .with_borrow(|recent| recent.iter().find(|(known, _)| *known == question).cloned())
        {
            return roots;
        }
        let mut roots = Vec::new();
        for factor in irreducible_factors(&question.0) {
            let minimal: Rc<[Integer]> = factor.into();
            if are_real || minimal.len() == 2 {
                roots.extend(Self::real_roots_of_irreducible(&minimal));
            } else {
                roots.extend(isolate(
                    |bits| balls(&minimal, bits),
                    |ball| Self::within(&minimal, ball),
                ));
            }
        }
        roots.sort_by(Self::order);
        RECENT.with_borrow_mut(|recent| {
            recent.truncate(MOST_RECENT - 1);
            recent.insert(0, (question, roots.clone()));
        });
        roots
    }

    /// The distinct real roots, rising.
    pub fn real_roots(poly: &Dense<Rational>) -> Vec<Self> {
        Self::sorted_roots(poly, true)
    }

    /// The distinct roots: the real ones rising, then the others by real and then imaginary part.
    pub fn roots(poly: &Dense<Rational>) -> Vec<Self> {
        Self::sorted_roots(poly, false)
    }

    /// One of [`Self::roots`], counted from 0.
    pub fn root_of(poly: &Dense<Rational>, index: usize) -> Option<Self> {
        const LOW_DEGREE: usize = 20;
        if poly.degree() > LOW_DEGREE
            && let Some(real) = Self::real_roots(poly).get(index)
        {
            return Some(real.clone());
        }
        Self::roots(poly).get(index).cloned()
    }

    /// Its place among the roots of its minimal polynomial, counted from 0.
    pub fn index(&self) -> usize {
        let find = if self.is_real() {
            Self::real_roots
        } else {
            Self::roots
        };
        let roots = find(&self.minimal_polynomial());
        roots
            .iter()
            .position(|root| root == self)
            .expect("a number is a root of its polynomial")
    }

    /// With coprime integer coefficients, the leading one positive.
    pub fn minimal_polynomial(&self) -> Dense<Rational> {
        Polynomials(Rationals)
            .image(&self.minimal)
            .into_iter()
            .collect()
    }

    pub fn degree(&self) -> usize {
        self.minimal.len() - 1
    }

    pub fn rational(&self) -> Option<Rational> {
        (self.degree() == 1).then(|| Rational::new(-&self.minimal[0], self.minimal[1].clone()))
    }

    pub fn is_zero(&self) -> bool {
        self.minimal[0].is_zero()
    }

    pub fn is_real(&self) -> bool {
        self.ball.borrow().is_real()
    }

    /// `None` unless it is real.
    pub fn sign(&self) -> Option<i64> {
        self.enclosure(8).re.sign().filter(|_| self.is_real())
    }

    /// A ball whose radius is so many bits below its size. A part that is zero is exactly so.
    pub fn enclosure(&self, bits: u64) -> ComplexBall {
        if let Some(value) = self.rational() {
            return Ball::rational(&value, bits + 4).into();
        }
        let mut ball = self.ball.borrow().clone();
        let mut spare = 32;
        while ball.radius().scaled(bits as i64) >= ball.lower() {
            let known = (ball.upper().exponent() - ball.radius().exponent()).max(0) as u64;
            ball = ball.with_bits(ball.bits().max((2 * known).min(bits) + spare));
            let centre = ball.midpoint();
            let next = &centre
                - value_at(&balls(&self.minimal, ball.bits()), &centre)
                    / slope_on(&self.minimal, &ball);
            if next.radius().scaled(1) < ball.radius()
                && (ball.is_real() || !next.im.lower().is_zero())
            {
                ball = next;
            } else {
                spare = 2 * spare.max(ball.bits() / 2);
                crate::number::check_bits(spare as f64);
            }
        }
        self.ball.replace(ball.clone());
        if ball.re.lower().is_zero() && self.mirror_line().is_some_and(|line| line.is_zero()) {
            ball.re = Ball::integer(0i64, bits);
        }
        ball.with_bits(bits + 8)
    }

    /// The real part, if it is rational and the number is not real.
    /// The roots are then symmetric about it, and this one is its own mirror image.
    fn mirror_line(&self) -> Option<Rational> {
        let degree = self.degree();
        let mean = Rational::new(
            -&self.minimal[degree - 1],
            &self.minimal[degree] * degree as i64,
        );
        let ball = self.ball.borrow().clone();
        if self.is_real()
            || !(&ball.re - Ball::rational(&mean, ball.bits()))
                .lower()
                .is_zero()
        {
            return None;
        }
        let centred = self.minimal_polynomial().shifted(&mean);
        let is_even = centred
            .coefficients()
            .iter()
            .skip(1)
            .step_by(2)
            .all(Rational::is_zero);
        let region = ComplexBall {
            re: Ball::rational(&mean, ball.bits()).hull(&ball.re),
            im: ball.im,
        };
        (is_even && slope_on(&self.minimal, &region).excludes_zero()).then_some(mean)
    }

    /// The order of [`Self::roots`]. On real numbers it is the usual one.
    pub fn order(&self, other: &Self) -> Ordering {
        if self.is_real() != other.is_real() {
            return other.is_real().cmp(&self.is_real());
        }
        let sign_of = |part: fn(ComplexBall) -> Ball, most_bits: u64| {
            let precisions = std::iter::successors(Some(24), |bits| Some(bits * 4))
                .take_while(|&bits| bits <= most_bits);
            precisions
                .filter_map(|bits| part(self.enclosure(bits) - other.enclosure(bits)).sign())
                .next()
        };
        if let Some(sign @ (1 | -1)) = sign_of(|gap| gap.re, 24) {
            return sign.cmp(&0);
        }
        if self == other {
            return Ordering::Equal;
        }
        let is_tied = !self.is_real()
            && (*self == other.conjugate()
                || (sign_of(|gap| gap.re, TIE_BITS).unwrap_or(0) == 0
                    && self.real_part() == other.real_part()));
        let sign = if is_tied {
            sign_of(|gap| gap.im, u64::MAX)
        } else {
            sign_of(|gap| gap.re, u64::MAX)
        };
        sign.cmp(&Some(0))
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        if self.minimal != other.minimal || self.degree() == 1 {
            return self.minimal == other.minimal;
        }
        let mut bits = 32;
        loop {
            let (a, b) = (self.enclosure(bits), other.enclosure(bits));
            if (&a - &b).excludes_zero() {
                return false;
            }
            // Where the derivative stays in a half plane, the polynomial takes no value twice.
            if slope_on(
                &self.minimal,
                &ComplexBall {
                    re: a.re.hull(&b.re),
                    im: a.im.hull(&b.im),
                },
            )
            .excludes_zero()
            {
                return true;
            }
            bits *= 2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::poly::roots::{Sturm, bound};
    use crate::algebra::samples::for_seeds;

    pub fn poly(coefficients: &[i64]) -> Dense<Rational> {
        coefficients.iter().map(|&value| value.into()).collect()
    }

    #[test]
    fn three_methods_agree_on_the_real_roots_and_all_roots_sum_to_the_trace() {
        for_seeds(40, |random| {
            let (degree, bits) = (random.pick(&[2, 3, 8, 17]), random.pick(&[1, 8, 80]));
            let f = integer::square_free_part(&random.dense(degree, bits));
            let f: Dense<_> = f.into_iter().map(Rational::from).collect();
            let (all, real) = (Algebraic::roots(&f), Algebraic::real_roots(&f));
            assert_eq!(
                real.len(),
                Sturm::new(&f).count_between(&-bound(&f), &bound(&f))
            );
            assert!(all.starts_with(&real) && all[real.len()..].iter().all(|root| !root.is_real()));
            let sum = all
                .iter()
                .fold(ComplexBall::from(0), |sum, root| sum + root.enclosure(500));
            let gap = sum + ComplexBall::from(Ball::rational(&f.monic().get(f.degree() - 1), 500));
            assert!(!gap.excludes_zero() && gap.upper().exponent() < -300);
        });
    }

    #[test]
    fn equal_real_parts_are_ordered_by_the_imaginary_ones() {
        // Sqrt(2) plus and minus I*(Sqrt(3)+1) and I*(Sqrt(3)-1) share an irrational real part.
        let [two, imaginary] =
            [poly(&[-2, 0, 1]), poly(&[4, 0, 8, 0, 1])].map(|f| Algebraic::roots(&f));
        assert!(imaginary.iter().all(|root| root.enclosure(60).re.is_zero()));
        for (at, root) in imaginary.iter().enumerate() {
            assert_eq!((&two[1] + root).index(), 4 + at);
        }
    }
}
