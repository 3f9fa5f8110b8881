//! Power series. Short ones follow recurrences, and long ones Newton's iteration, which doubles the known terms.
//!
//! Each function gives just `length` coefficients, zeros included, and takes missing ones to be zero.

use super::Polynomials;
use crate::algebra::ring::{Field, Ring};

type Series<R> = Vec<<R as Ring>::Element>;

fn head<T>(series: &[T], length: usize) -> &[T] {
    &series[..length.min(series.len())]
}

impl<R: Ring> Polynomials<R> {
    fn padded(&self, mut series: Series<R>, length: usize) -> Series<R> {
        series.resize(length, self.0.zero());
        series
    }

    /// The sum of `a[k]*known[n-k]` for `k` from 1, where `n` terms are known.
    fn recurrence(&self, a: &[R::Element], known: &[R::Element]) -> R::Element {
        let later = a.get(1..).unwrap_or_default();
        let falling: Vec<_> = known.iter().rev().take(later.len()).cloned().collect();
        self.0.dot(later, &falling)
    }

    pub fn series_product(&self, a: &[R::Element], b: &[R::Element], length: usize) -> Series<R> {
        self.padded(self.mul(head(a, length), head(b, length)), length)
    }

    /// The constant term must be a unit.
    pub fn series_inverse(&self, a: &[R::Element], length: usize) -> Series<R> {
        let ring = &self.0;
        if length.min(a.len()) < ring.newton_length() {
            let first = ring.inverse(&a[0]);
            let (factor, mut inverse) = (ring.neg(&first), vec![first]);
            while inverse.len() < length {
                inverse.push(ring.mul(&self.recurrence(a, &inverse), &factor));
            }
            return self.padded(inverse, length);
        }
        let half = length.div_ceil(2);
        let mut inverse = self.series_inverse(a, half);
        let error = self.series_product(a, &inverse, length).split_off(half);
        let correction = self.series_product(&error, &inverse, length - half);
        inverse.extend(correction.iter().map(|value| ring.neg(value)));
        inverse
    }
}

/// The field must have characteristic zero.
impl<F: Field> Polynomials<F> {
    fn series_integral(&self, a: &[F::Element], length: usize) -> Series<F> {
        let terms = (1..)
            .zip(a)
            .map(|(power, value)| self.0.quotient(value, &self.0.small(power)));
        self.padded([self.0.zero()].into_iter().chain(terms).collect(), length)
    }

    /// The constant term must be 1.
    pub fn series_ln(&self, a: &[F::Element], length: usize) -> Series<F> {
        let slope =
            self.series_product(&self.derivative(a), &self.series_inverse(a, length), length);
        self.series_integral(&slope, length)
    }

    /// The constant term must be 0.
    pub fn series_exp(&self, a: &[F::Element], length: usize) -> Series<F> {
        let field = &self.0;
        if length.min(a.len()) < field.newton_length() {
            // From `x*e' = x*a'*e`.
            let weighted = [vec![field.zero()], self.derivative(a)].concat();
            let mut exp = vec![field.one()];
            for power in 1..length as i64 {
                exp.push(field.quotient(&self.recurrence(&weighted, &exp), &field.small(power)));
            }
            return self.padded(exp, length);
        }
        let half = length.div_ceil(2);
        let mut exp = self.series_exp(a, half);
        // `a' - e'/e` starts at the power `half-1`, so only a short inverse is needed.
        let slope = self
            .series_product(&self.derivative(a), &exp, length - 1)
            .split_off(half - 1);
        let slope = self.series_product(
            &slope,
            &self.series_inverse(&exp, length - half),
            length - half,
        );
        let divided =
            |(power, value): (i64, &F::Element)| field.quotient(value, &field.small(power));
        let error: Vec<_> = (half as i64..).zip(&slope).map(divided).collect();
        exp.extend(self.series_product(&error, &exp, length - half));
        exp
    }

    /// The constant term must be 1.
    pub fn series_power(
        &self,
        a: &[F::Element],
        exponent: &F::Element,
        length: usize,
    ) -> Series<F> {
        if self.0.is_zero(&self.0.add(exponent, &self.0.one())) {
            return self.series_inverse(a, length);
        }
        self.series_exp(&self.scaled(&self.series_ln(a, length), exponent), length)
    }
}

#[test]
fn series_meet_their_defining_equations() {
    use crate::algebra::ring::Rationals;
    use crate::number::Rational;
    crate::algebra::samples::for_seeds(12, |random| {
        let (polys, length) = (Polynomials(Rationals), random.pick(&[1, 2, 23, 24, 25, 61]));
        let mut a = polys.image(&random.dense(length, 3));
        a.truncate(length);
        a[0] = Rational::ZERO;
        let (exp, one) = (
            polys.series_exp(&a, length),
            polys.padded(vec![Rational::ONE], length),
        );
        assert_eq!(polys.series_ln(&exp, length), a);
        assert_eq!(
            polys.series_product(&exp, &polys.series_inverse(&exp, length), length),
            one
        );
        let square = |series: &[Rational]| polys.series_product(series, series, length);
        assert_eq!(
            square(&polys.series_power(&exp, &Rational::of(1, 2), length)),
            exp
        );
    });
}
