//! Sums that lead to harmonic numbers and polygamma functions, and sums that hold harmonic numbers.

use super::Summation;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::symbolic::functions::{DIGAMMA, FACTORIAL, HARMONIC, POLYGAMMA};
use crate::symbolic::limit::convergence::{self, Tail};
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Constant, Domain, Kernels, Term, formula};

impl Summation<'_> {
    /// The sum of a partial fraction from `start` on. For a simple pole it is the finite part.
    pub(super) fn by_polygamma(
        &self,
        partial: &Partial,
        kernels: &Kernels,
        start: &Term,
    ) -> Option<Term> {
        let (base, order) = (partial.base.dense(0), i64::from(partial.exponent));
        if base.degree() == 1 {
            let place = (start + kernels.write(&(base.get(0) / base.leading()))).expand();
            let weight = kernels.write(&(partial.numer.get(0) / base.leading().pow(order)?));
            let scale = Term::from(-1).pow(order) / Term::from(order - 1).then(&FACTORIAL);
            return Some(weight * scale * Term::apply(&POLYGAMMA, vec![(order - 1).into(), place]));
        }
        let residue = kernels.write_dense(
            &partial
                .numer
                .over_modulo(&base.derivative(), &base)
                .filter(|_| order == 1)?,
            self.k,
        );
        let roots = roots_of(&kernels.write_poly(&partial.base), self.k, self.cx)?;
        Some(
            roots
                .iter()
                .map(|root| {
                    -residue.substitute(self.k, root).expand()
                        * (start - root).expand().then(&DIGAMMA)
                })
                .sum(),
        )
    }

    /// A finite sum of a rational function, as the difference of two tails.
    pub(super) fn finite_rational(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::rational_in(self.k, term)?;
        let (whole, partials) = partial_fractions(&fraction, 0);
        let mut sum = Term::zero();
        for partial in &partials {
            sum = sum + self.by_polygamma(partial, &kernels, from)?
                - self.by_polygamma(partial, &kernels, &(to + 1))?;
        }
        if !whole.is_zero() {
            let primitive = self.gosper(&kernels.write_dense(&whole, self.k))?;
            sum =
                sum + primitive.substitute(self.k, &(to + 1)) - primitive.substitute(self.k, from);
        }
        let as_harmonic = |part: &Term| {
            let place = part
                .argument_of(&DIGAMMA)
                .filter(|place| (*place - to).is_integer())?;
            Some((place - 1).then(&HARMONIC) - Term::from(Constant::EulerGamma))
        };
        Some(sum.replace(&as_harmonic).expand())
    }

    /// The shift `c` and the rest in `HarmonicNumber(k+c)*rest`.
    fn harmonic_split(&self, term: &Term) -> Option<(Term, Term)> {
        let (harmonic, rest) = term
            .partition_factors(|factor| factor.base.is_call_of(&HARMONIC) && factor.has(self.k));
        Some((harmonic.argument_of(&HARMONIC)? - self.k, rest))
            .filter(|(shift, _)| shift.is_integer())
    }

    /// Abel's summation, for a harmonic number times a term that has an antidifference.
    pub(super) fn by_parts(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let (shift, rest) = self.harmonic_split(term)?;
        let primitive = self.gosper(&rest)?;
        let before = primitive.substitute(self.k, from) * (from + &shift - 1).then(&HARMONIC);
        let last = primitive.substitute(self.k, &(to + 1)) * (to + &shift).then(&HARMONIC);
        Some(last - before - self.closed_form(&(primitive / (self.k + shift)).normal(), from, to)?)
    }

    /// A harmonic number times a power and a rational function, from the numbers' generating function.
    pub(super) fn harmonic_series(&self, term: &Term, from: &Term) -> Option<Term> {
        let (shift, rest) = self.harmonic_split(term)?;
        let first = (from + &shift).small().filter(|first| *first >= 0)?;
        let (z, weight) = self.geometric_split(&rest.substitute(self.k, &(self.k + 1 - &shift)))?;
        if self.excess(&z)? >= 0
            && convergence::of_series(term, self.k, self.cx)? != Tail::Converges
        {
            return None;
        }
        let w = Term::dummy("z", Domain::Complex);
        let generating = formula("-Ln(1-z)/(z*(1-z))").substitute(&formula("z"), &w);
        let skipped = self.between(&term.substitute(self.k, &(self.k - shift)), 1, first.max(1))?;
        Some(self.with_weight(&generating, &w, &weight, &z)? - skipped).filter(Term::is_finite)
    }
}
