//! Gosper's algorithm, which decides whether a hypergeometric term has a hypergeometric antidifference.

use super::Summation;
use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::symbolic::simplify::factorials;
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::term::{Kernels, Term};

const HIGHEST_DEGREE: i64 = 200;

/// The shifts `h` from 0 at which `a(k)` and `b(k+h)` may share a factor. The mean of a factor's roots moves by `h`.
fn dispersions(a: &Poly, b: &Poly) -> Vec<i64> {
    let centres = |poly: &Poly| -> Vec<Fraction> {
        let factors = poly
            .factors()
            .powers
            .into_iter()
            .map(|(factor, _)| factor.dense(0).monic())
            .filter(|factor| factor.degree() > 0);
        factors
            .map(|factor| factor.get(factor.degree() - 1) / factor.degree() as i64)
            .collect()
    };
    let (own, others) = (centres(a), centres(b));
    let gaps = own
        .iter()
        .flat_map(|a| others.iter().filter_map(move |b| (a - b).constant()));
    let mut shifts: Vec<_> = gaps
        .filter(|gap| gap.is_integer())
        .map(|gap| gap.numer().saturated())
        .filter(|gap| (0..HIGHEST_DEGREE).contains(gap))
        .collect();
    shifts.sort_unstable();
    shifts
}

fn shifted(poly: &Poly, by: i64) -> Poly {
    poly.substitute(0, &(Poly::power_of(0, 1) + Poly::from(by)))
}

/// A bound on the degree of `x` in `a(k)*x(k+1) - b(k)*x(k) == c(k)`.
fn degree_bound([a, b, c]: &[Dense<Fraction>; 3]) -> i64 {
    let (top, gap) = (a.degree().max(b.degree()), a.minus(b));
    let plain = c.degree() as i64 - top as i64;
    if gap.degree() == top && !gap.is_zero() {
        return plain;
    }
    // The leading terms cancel, and at one degree so do the next.
    let special = top
        .checked_sub(1)
        .and_then(|below| (-gap.get(below) / a.leading()).constant())
        .filter(|n| n.is_integer());
    (plain + 1).max(special.map_or(0, |n| n.numer().saturated()))
}

impl Summation<'_> {
    /// The coefficients of the polynomial `x`, and then all weights but the last, which is 1, for which
    /// `a(k)*x(k+1) - b(k)*x(k)` is the weighted sum of the right sides.
    fn polynomial_solution(
        &self,
        [a, b]: [&Poly; 2],
        rights: Vec<Dense<Fraction>>,
        kernels: &Kernels,
    ) -> Option<(Term, Vec<Term>)> {
        let (a, b, highest) = (
            a.dense(0),
            b.dense(0),
            rights.iter().max_by_key(|right| right.degree())?,
        );
        let degree = Some(degree_bound(&[a.clone(), b.clone(), highest.clone()]).max(-1))
            .filter(|degree| *degree < HIGHEST_DEGREE)?;
        let column = |power: i64| {
            let monomial = Poly::power_of(0, power as u32);
            a.times(&shifted(&monomial, 1).dense(0))
                .minus(&b.times(&monomial.dense(0)))
        };
        let columns: Vec<_> = (0..=degree).map(column).chain(rights).collect();
        let height = columns.iter().map(Dense::degree).max()? + 1;
        let rows = (0..height).map(|row| {
            columns
                .iter()
                .map(|column| kernels.write(&column.get(row)))
                .collect()
        });
        let values = solve_linear(rows.collect(), self.cx)??;
        let (coefficients, weights) = values.split_at((degree + 1) as usize);
        let x = (0..)
            .zip(coefficients)
            .map(|(power, value): (i64, _)| value * self.k.pow(power))
            .sum();
        Some((
            x,
            weights
                .iter()
                .map(|weight| -weight)
                .chain([Term::one()])
                .collect(),
        ))
    }

    /// Weights for the rational multiples of the term, and a rational `R`, for which the weighted sum is the
    /// difference of `R*term`. The last weight is 1.
    pub(super) fn telescoping(&self, term: &Term, multiples: &[Term]) -> Option<(Vec<Term>, Term)> {
        let quotient = factorials::align(&(self.moved(term, 1) / term));
        let mut kernels = Kernels::new(
            std::slice::from_ref(self.k),
            &[multiples, std::slice::from_ref(&quotient)].concat(),
        );
        let ratio = kernels
            .read_in_first(&quotient)
            .filter(|ratio| !ratio.is_zero())?;
        let multiples: Vec<_> = multiples
            .iter()
            .map(|multiple| kernels.read_in_first(multiple))
            .collect::<Option<_>>()?;
        let below = Fraction::common_denominator(&multiples);
        let ratio = ratio * Fraction::new(&below, &shifted(&below, 1));
        let (mut a, mut b, mut c) = (ratio.numer, ratio.denom, Poly::from(1));
        for shift in dispersions(&a, &b) {
            let common = a.gcd(&shifted(&b, shift));
            (a, b) = (a.divide(&common)?, b.divide(&shifted(&common, -shift))?);
            c = (1..=shift).fold(c, |c, step| c * shifted(&common, -step));
        }
        let (b, c) = (shifted(&b, -1), c * below);
        let rights = multiples
            .iter()
            .map(|multiple| (multiple * Fraction::from(c.clone())).dense(0))
            .collect::<Option<_>>()?;
        let (x, weights) = self.polynomial_solution([&a, &b], rights, &kernels)?;
        Some((weights, kernels.write(&Fraction::new(&b, &c)) * x))
    }

    /// The `S` with `S(k+1)-S(k) == term(k)`.
    pub(super) fn gosper(&self, term: &Term) -> Option<Term> {
        let (_, certificate) = self.telescoping(term, &[Term::one()])?;
        // The rational factors are cancelled first, since the quotient alone may have poles that the whole has not.
        let product = if term.is_sum() {
            term.factored()
        } else {
            term.clone()
        };
        let (rational, others) = product
            .partition_factors(|factor| Kernels::rational_in(self.k, &factor.to_term()).is_some());
        Some((certificate * rational).normal() * others)
    }
}
