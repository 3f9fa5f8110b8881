//! The parallel Risch method of Norman and Moore.
//!
//! The integrand is a rational function of `x` and of functions whose derivatives are rational in them all. The guess
//! is a polynomial with unknown coefficients over the denominator with each power lowered, plus multiples of the
//! logarithms of its factors. Comparing coefficients gives a linear system.

use super::Integrator;
use crate::algebra::poly::Fraction;
use crate::symbolic::functions::{EXP, LN};
use crate::symbolic::simplify::trigonometric;
use crate::symbolic::solve::linear::solve_linear;
use crate::symbolic::term::{Kernels, Term};

const MOST_UNKNOWNS: usize = 130;
const MOST_FUNCTIONS: usize = 5;
/// Parameters count too. The derivatives of an unknown function never end.
const MOST_KERNELS: usize = 20;

impl Integrator<'_> {
    /// The weights of the candidates, if their derivatives can add up to the integrand.
    fn combination(&self, f: &Term, candidates: &[Term]) -> Option<Term> {
        let columns: Vec<_> = candidates
            .iter()
            .map(|candidate| self.derivative(candidate))
            .chain([f.clone()])
            .collect();
        let mut kernels = Kernels::new(std::slice::from_ref(self.x), &columns);
        let fractions: Vec<_> = columns
            .iter()
            .map(|column| kernels.read(column))
            .collect::<Option<_>>()?;
        trigonometric::relate_squares(&mut kernels, true);
        let below = Fraction::common_denominator(&fractions);
        let mut rows = std::collections::BTreeMap::new();
        let mut numerators = Vec::new();
        for fraction in &fractions {
            numerators.push(kernels.reduce(&Fraction::from(
                &fraction.numer * below.divide(&fraction.denom)?,
            ))?);
        }
        let below = Fraction::common_denominator(&numerators);
        for (at, fraction) in numerators.iter().enumerate() {
            for term in kernels
                .write_poly(&(&fraction.numer * below.divide(&fraction.denom)?))
                .terms()
            {
                let (weight, shape) = term.separate(self.x);
                let row = rows
                    .entry(shape)
                    .or_insert_with(|| vec![Term::zero(); columns.len()]);
                row[at] = &row[at] + weight;
            }
        }
        let weights = solve_linear(rows.into_values().collect(), self.cx)??;
        let (logarithms, rational) = weights
            .iter()
            .zip(candidates)
            .map(|(weight, candidate)| weight * candidate)
            .sum::<Term>()
            .partition_terms(|term| term.separate(self.x).1.is_call_of(&LN));
        Some(self.simplify(&rational) + logarithms)
    }

    pub(super) fn parallel(&self, f: &Term) -> Option<Term> {
        let f = trigonometric::expand(f);
        let (mut kernels, fraction) = Kernels::of(std::slice::from_ref(self.x), &f)?;
        // The field is closed under the derivative.
        let mut next = 0;
        while let Some(kernel) = kernels.terms().get(next).cloned() {
            if next > MOST_KERNELS {
                return None;
            }
            kernels.read(&self.derivative(&kernel))?;
            next += 1;
        }
        let varying: Vec<_> = (0..kernels.terms().len())
            .filter(|&at| kernels.terms()[at].has(self.x))
            .collect();
        if !(2..=MOST_FUNCTIONS).contains(&varying.len()) {
            return None;
        }
        let factors: Vec<_> = fraction
            .denom
            .factors()
            .powers
            .into_iter()
            .map(|(factor, count)| (kernels.write_poly(&factor), count))
            .filter(|(factor, _)| factor.has(self.x))
            .collect();
        // An exponential divides its own derivative, so its power is not lowered.
        let below: Term = factors
            .iter()
            .map(|(factor, count)| {
                factor.pow(i64::from(*count) - i64::from(!factor.is_call_of(&EXP)))
            })
            .product();
        let inner = f.parts(&|part| part.is_call_of(&LN) && part.has(self.x));
        let mut logarithms: Vec<_> = factors
            .iter()
            .filter(|(factor, _)| !factor.is_call_of(&EXP))
            .map(|(factor, _)| factor.then(&LN))
            .collect();
        logarithms.retain(|logarithm| !inner.contains(logarithm));
        [0, 1].into_iter().find_map(|spare| {
            let mut candidates = vec![below.recip()];
            for &at in &varying {
                let kernel = &kernels.terms()[at];
                let degree = fraction.numer.degree(at).max(fraction.denom.degree(at))
                    + u32::from(!kernel.is_call_of(&EXP))
                        * spare.max(u32::from(at == 0 || kernel.call().is_some()));
                let degree = kernels
                    .radicand(at)
                    .map_or(degree + u32::from(at == 0) * spare, |(order, _)| order - 1);
                if candidates.len() * (degree as usize + 1) > MOST_UNKNOWNS {
                    return None;
                }
                candidates = (0..=i64::from(degree))
                    .flat_map(|power| {
                        candidates
                            .iter()
                            .map(move |candidate| candidate * kernel.pow(power))
                    })
                    .collect();
            }
            self.combination(&f, &[candidates, logarithms.clone()].concat())
        })
    }
}
