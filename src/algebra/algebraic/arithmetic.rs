//! Arithmetic on algebraic numbers. Each operation finds a polynomial that has the result as a root, and then the
//! factor of it that vanishes on the result's ball.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Algebraic, value_at};
use crate::algebra::poly::{Dense, check_degree};
use crate::algebra::ring::{Extension, Integers, Rationals, Ring, clear_denominators};
use crate::algebra::univariate::{Polynomials, integer};
use crate::halt::effort;
use crate::number::{Ball, ComplexBall, Integer, Rational};

/// The sums of the 0th, 1st and further powers of the roots, each root times `scale`, by Newton's identities.
/// The leading coefficient must divide the scale, which makes them integers.
fn power_sums(f: &[Integer], scale: &Integer, count: usize) -> Vec<Integer> {
    let degree = f.len() - 1;
    let monic: Vec<_> = (0..)
        .zip(f.iter().rev())
        .map(|(depth, value)| value * scale.pow(depth) / &f[degree])
        .collect();
    let slope: Vec<_> = (0..)
        .zip(&monic)
        .map(|(depth, value)| value * (degree as i64 - depth))
        .collect();
    let polys = Polynomials(Integers);
    polys.series_product(&slope, &polys.series_inverse(&monic, count), count)
}

/// The polynomial whose roots, times `scale`, are algebraic integers with these power sums.
fn from_power_sums(sums: &[Integer], scale: &Integer) -> Vec<Integer> {
    let mut rising = vec![Integer::ONE];
    for depth in 1..sums.len() as i64 {
        rising.insert(0, -Integers.dot(&sums[1..], &rising) / depth);
    }
    (0..)
        .zip(rising)
        .map(|(power, value)| value * scale.pow(power))
        .collect()
}

fn combined_degree(a: &[Integer], b: &[Integer]) -> usize {
    let degree = (a.len() - 1) * (b.len() - 1);
    check_degree(degree);
    effort::spend(degree.pow(2));
    degree
}

/// The polynomial whose roots are the sums of a root of each.
pub(super) fn composed_sum(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let (degree, scale) = (combined_degree(a, b), a[a.len() - 1].lcm(&b[b.len() - 1]));
    let [own, others] = [a, b].map(|f| power_sums(f, &scale, degree + 1));
    let binomial_sum = |power: usize| {
        let (mut sum, mut ways) = (Integer::ZERO, Integer::ONE);
        for at in 0..=power {
            sum = sum + &ways * &own[at] * &others[power - at];
            ways = ways * (power - at) as i64 / (at + 1) as i64;
        }
        sum
    };
    from_power_sums(&Vec::from_iter((0..=degree).map(binomial_sum)), &scale)
}

fn composed_product(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let degree = combined_degree(a, b);
    let [own, others] = [a, b].map(|f| power_sums(f, &f[f.len() - 1], degree + 1));
    let sums: Vec<_> = own.iter().zip(others).map(|(a, b)| a * b).collect();
    from_power_sums(&sums, &(&a[a.len() - 1] * &b[b.len() - 1]))
}

impl Algebraic {
    /// The root that `enclose` gives balls around, of a polynomial that is known to be irreducible.
    fn among(irreducible: &[Integer], enclose: impl Fn(u64) -> ComplexBall) -> Self {
        let minimal = integer::primitive(irreducible).into();
        let mut precisions = std::iter::successors(Some(64), |bits| Some(bits * 2));
        precisions
            .find_map(|bits| Self::within(&minimal, &enclose(bits)))
            .expect("the precisions do not end")
    }

    /// `Exp(2*Pi*I*turns)`.
    pub fn root_of_unity(turns: &Rational) -> Self {
        check_degree(turns.denom().saturated() as usize);
        Self::among(
            &integer::cyclotomic(turns.denom().saturated() as u64),
            |bits| {
                let (im, re) = (Ball::pi(bits) * Ball::rational(&(turns * 2), bits)).sin_cos();
                ComplexBall { re, im }
            },
        )
    }

    pub fn conjugate(&self) -> Self {
        let ball = std::cell::RefCell::new(self.ball.borrow().conjugate());
        Self {
            minimal: self.minimal.clone(),
            ball: ball.into(),
        }
    }

    pub fn real_part(&self) -> Self {
        if self.is_real() {
            return self.clone();
        }
        match self.mirror_line() {
            Some(line) => line.into(),
            None => &(self + &self.conjugate()) * &Rational::of(1, 2).into(),
        }
    }

    pub fn imaginary_part(&self) -> Self {
        let half_turned = &Self::root_of_unity(&Rational::of(-1, 4)) * &Rational::of(1, 2).into();
        &(self - &self.conjugate()) * &half_turned
    }

    /// `None` for zero.
    pub fn recip(&self) -> Option<Self> {
        let reversed: Vec<_> = self.minimal.iter().rev().cloned().collect();
        (!self.is_zero()).then(|| Self::among(&reversed, |bits| self.enclosure(bits).recip()))
    }

    /// The value of a polynomial at this number. The traces of its powers give its characteristic polynomial.
    pub fn evaluate(&self, poly: &Dense<Rational>) -> Self {
        let field = Extension::new(Rationals, self.minimal_polynomial().coefficients());
        let element = field.reduce(poly.coefficients());
        if element.len() < 2 {
            return element.first().cloned().unwrap_or(Rational::ZERO).into();
        }
        let (degree, leading) = (self.degree(), &self.minimal[self.degree()]);
        let sums = (0..).zip(power_sums(&self.minimal, leading, degree));
        let traces: Vec<_> = sums
            .map(|(power, sum)| Rational::new(sum, leading.pow(power)))
            .collect();
        let scale = clear_denominators(&element).1 * leading.pow(element.len() as u64 - 1);
        let whole = field.polys.scaled(&element, &scale.clone().into());
        let powers =
            std::iter::successors(Some(field.one()), |power| Some(field.mul(power, &whole)));
        let sums: Vec<_> = powers
            .take(degree + 1)
            .map(|power| Rationals.dot(&power, &traces).floor())
            .collect();
        Self::among(
            &integer::square_free_part(&from_power_sums(&sums, &scale)),
            |bits| {
                let coefficients: Vec<_> = element
                    .iter()
                    .map(|value| Ball::rational(value, bits).into())
                    .collect();
                value_at(&coefficients, &self.enclosure(bits))
            },
        )
    }

    /// The principal value. `None` for a negative power of zero, and for an exponent beyond all sense.
    pub fn pow(&self, exponent: &Rational) -> Option<Self> {
        if self.is_zero() {
            return (exponent.sign() >= 0).then(|| i64::from(exponent.is_zero()).into());
        }
        let (count, degree) = (exponent.numer().abs(), exponent.denom().small()? as usize);
        let mut base = self.clone();
        if degree > 1 {
            check_degree(degree.saturating_mul(self.degree()));
            let mut stretched = vec![Integer::ZERO; degree * self.degree() + 1];
            for (slot, value) in stretched
                .iter_mut()
                .step_by(degree)
                .zip(self.minimal.iter())
            {
                *slot = value.clone();
            }
            base = Self::select(&stretched, |bits| {
                (self.enclosure(bits).ln() / degree as i64).exp()
            });
        }
        if !count.is_one() {
            count.small()?;
            let field = Extension::new(Rationals, base.minimal_polynomial().coefficients());
            base = base.evaluate(&field.pow(&field.generator(), &count).into_iter().collect());
        }
        if exponent.sign() < 0 {
            base.recip()
        } else {
            Some(base)
        }
    }

    /// With a rational operand the degree stays, and nothing needs to be factored.
    fn combine(
        &self,
        other: &Self,
        f: &[Integer],
        enclose: impl Fn(ComplexBall, ComplexBall) -> ComplexBall,
    ) -> Self {
        let enclose = |bits| enclose(self.enclosure(bits), other.enclosure(bits));
        if self.degree().min(other.degree()) == 1 {
            Self::among(f, enclose)
        } else {
            Self::select(f, enclose)
        }
    }
}

impl Add for &Algebraic {
    type Output = Algebraic;
    fn add(self, other: Self) -> Algebraic {
        if self.degree() == other.degree() && self.degree() > 1 && *self == -other {
            return 0.into();
        }
        self.combine(
            other,
            &composed_sum(&self.minimal, &other.minimal),
            |a, b| a + b,
        )
    }
}

impl Mul for &Algebraic {
    type Output = Algebraic;
    fn mul(self, other: Self) -> Algebraic {
        if self.is_zero() || other.is_zero() {
            return 0.into();
        }
        self.combine(
            other,
            &composed_product(&self.minimal, &other.minimal),
            |a, b| a * b,
        )
    }
}

impl Neg for &Algebraic {
    type Output = Algebraic;
    fn neg(self) -> Algebraic {
        let signs = [1, -1].into_iter().cycle();
        let mirrored: Vec<_> = self
            .minimal
            .iter()
            .zip(signs)
            .map(|(value, sign)| value * sign)
            .collect();
        Algebraic::among(&mirrored, |bits| -self.enclosure(bits))
    }
}

impl Sub for &Algebraic {
    type Output = Algebraic;
    fn sub(self, other: Self) -> Algebraic {
        self.add(&-other)
    }
}

#[test]
fn the_laws_of_a_field_hold_exactly() {
    crate::algebra::samples::for_seeds(25, |random| {
        let [a, b] = [0; 2].map(|_| {
            let degree = random.pick(&[1, 2, 3]);
            let roots = Algebraic::roots(
                &random
                    .dense(degree, 3)
                    .into_iter()
                    .map(Rational::from)
                    .collect(),
            );
            roots[random.below(roots.len() as u64) as usize].clone()
        });
        assert_eq!(&(&a + &b) - &b, a);
        assert!(b.recip().is_none_or(|inverse| &(&a * &b) * &inverse == a));
        assert_eq!(
            a.pow(&Rational::of(2, 3)).unwrap().pow(&3.into()),
            Some(&a * &a)
        );
        let unit = Algebraic::root_of_unity(&Rational::of(1, 4));
        assert_eq!(&a - &a.real_part(), &unit * &a.imaginary_part());
    });
}
