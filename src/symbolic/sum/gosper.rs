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
    /// The polynomial `x` with `a(k)*x(k+1) - b(k)*x(k) == c(k)`.
    fn polynomial_solution(
        &self,
        equation: &[Dense<Fraction>; 3],
        kernels: &Kernels,
    ) -> Option<Term> {
        let [a, b, c] = equation;
        let degree =
            Some(degree_bound(equation)).filter(|degree| (0..HIGHEST_DEGREE).contains(degree))?;
        let column = |power: i64| {
            let monomial = Poly::power_of(0, power as u32);
            a.times(&shifted(&monomial, 1).dense(0))
                .minus(&b.times(&monomial.dense(0)))
        };
        let columns: Vec<_> = (0..=degree).map(column).chain([c.clone()]).collect();
        let height = columns.iter().map(Dense::degree).max()? + 1;
        let rows = (0..height).map(|row| {
            columns
                .iter()
                .map(|column| kernels.write(&column.get(row)))
                .collect()
        });
        let coefficients = solve_linear(rows.collect(), self.cx)??;
        Some(
            (0..)
                .zip(coefficients)
                .map(|(power, value): (i64, _)| value * self.k.pow(power))
                .sum(),
        )
    }

    /// The `S` with `S(k+1)-S(k) == term(k)`.
    pub(super) fn gosper(&self, term: &Term) -> Option<Term> {
        let quotient = factorials::align(&(self.moved(term, 1) / term));
        let (kernels, ratio) =
            Kernels::rational_in(self.k, &quotient).filter(|(_, ratio)| !ratio.is_zero())?;
        let (mut a, mut b, mut c) = (ratio.numer, ratio.denom, Poly::from(1));
        for shift in dispersions(&a, &b) {
            let common = a.gcd(&shifted(&b, shift));
            (a, b) = (a.divide(&common)?, b.divide(&shifted(&common, -shift))?);
            c = (1..=shift).fold(c, |c, step| c * shifted(&common, -step));
        }
        let b = shifted(&b, -1);
        let x = self.polynomial_solution(&[&a, &b, &c].map(|poly| poly.dense(0)), &kernels)?;
        // The rational factors are cancelled first, since the quotient alone may have poles that the whole has not.
        let (rational, others) = term
            .partition_factors(|factor| Kernels::rational_in(self.k, &factor.to_term()).is_some());
        Some((kernels.write(&Fraction::new(&b, &c)) * x * rational).normal() * others)
    }
}
