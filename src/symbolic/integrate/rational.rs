//! Rational functions, by Hermite's reduction, partial fractions, and the logarithms of Lazard, Rioboo and Trager.

use super::Integrator;
use super::logarithms::RootSum;
use crate::algebra::differential::{Level, Tower};
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::halt::effort::{self, SECOND};
use crate::symbolic::functions::{ARC_TAN, LN};
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::{apart, weight};
use crate::symbolic::term::{Domain, Kernels, Term};

impl Integrator<'_> {
    /// Which of two forms is the real one. Both are right for any sign, so an unknown sign may go by its looks.
    pub(super) fn is_likely_negative(&self, value: &Term) -> bool {
        self.cx.facts.sign(value).map_or_else(
            || value.terms().iter().all(Term::looks_negative),
            |sign| sign < 0,
        )
    }

    pub(super) fn rational(&self, f: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::rational_in(self.x, f)?;
        let (whole, _) = fraction.numer.dense(0).div_rem(&fraction.denom.dense(0));
        let [exact, rest] =
            Tower(&[Level::first()]).hermite_reduce(&(&fraction - whole.sparse(0)))?;
        let raised: Dense<_> = [0.into()]
            .into_iter()
            .chain(
                (1..)
                    .zip(whole.coefficients())
                    .map(|(power, value)| value / power),
            )
            .collect();
        let (_, simple) = partial_fractions(&rest, 0);
        let logarithms: Option<Term> = simple
            .iter()
            .map(|partial| self.simple_fraction(partial, &kernels))
            .sum();
        // Partial fractions are what a textbook has, unless one fraction is much shorter.
        let (split, joined) = (
            apart(&kernels.write(&exact), self.x)?,
            kernels.write(&exact),
        );
        let exact = if 2 * weight(&joined) < weight(&split) {
            joined
        } else {
            split
        };
        Some(kernels.write_dense(&raised, self.x) + exact + logarithms?)
    }

    /// The integral of `1/(a*x^2+b*x+c)`.
    fn over_quadratic(&self, [c, b, a]: [Term; 3]) -> Term {
        let (discriminant, slope) = ((&a * c * 4 - b.square()).normal(), a * self.x * 2 + b);
        let has_real_roots = self.is_likely_negative(&discriminant);
        let root = either_root(&(&discriminant * if has_real_roots { -1 } else { 1 }));
        if root.is_zero() {
            return slope.recip() * -2;
        }
        if !has_real_roots {
            return self.simplify(&(slope / &root)).then(&ARC_TAN) * 2 / root;
        }
        let logarithm = |side: i64| {
            let linear = (&slope + &root * side).expand();
            linear.primitive().then(&LN) * -side / &root
        };
        logarithm(-1) + logarithm(1)
    }

    fn simple_fraction(
        &self,
        Partial { numer, base, .. }: &Partial,
        kernels: &Kernels,
    ) -> Option<Term> {
        let (dense, written) = (base.dense(0), kernels.write_poly(base));
        let (multiple, rest) = numer.div_rem(&dense.derivative());
        let logarithm = kernels.write_plainly(&multiple.get(0))? * written.then(&LN);
        if rest.is_zero() {
            return Some(logarithm);
        }
        if dense.degree() == 2 {
            let weight = kernels.write(&rest.get(0));
            let weighted = |term: Term| {
                let (constant, function) = term.separate(self.x);
                (constant * &weight).normal() * function
            };
            let basic =
                self.over_quadratic([0, 1, 2].map(|power| kernels.write(&dense.get(power))));
            return Some(logarithm + basic.terms().into_iter().map(weighted).sum::<Term>());
        }
        self.by_residues(numer, base, kernels)
    }

    /// Poles that share their residue share a logarithm. Where none do, the sum goes over the poles themselves.
    fn by_residues(&self, numer: &Dense<Fraction>, base: &Poly, kernels: &Kernels) -> Option<Term> {
        let (z, mut kernels) = (Term::dummy("z", Domain::Complex), kernels.clone());
        let at = kernels.index(&z);
        let f = numer.sparse(0) / Fraction::from(base.clone());
        let shared = effort::bounded(SECOND / 5, || {
            let (logarithm, _) = Tower(&[Level::first()]).logarithm(&f, base, at)?;
            Some(logarithm).filter(|found| found.residues.degree(at) < base.degree(0))
        });
        if let Some(logarithm) = shared {
            return self.write_logarithm(&logarithm, at, &kernels);
        }
        let dense = base.dense(0);
        let sum = RootSum {
            poly: kernels.write_dense(&dense, &z),
            weight: kernels.write_dense(&numer.over_modulo(&dense.derivative(), &dense)?, &z),
            argument: self.x - &z,
            variable: self.x.clone(),
            z,
        };
        Some(self.over_roots(&sum, self.short_roots(base, 0, &kernels)))
    }
}
