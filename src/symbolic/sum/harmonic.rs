//! Finite sums that lead to harmonic numbers and their relatives, and sums that hold harmonic numbers.

use super::{Summation, product};
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::symbolic::functions::{DIGAMMA, FACTORIAL, HARMONIC, LN, POLYGAMMA};
use crate::symbolic::limit::convergence::{self, Tail};
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Constant, Domain, Factor, Kernels, Term, formula};

/// A `Digamma` whose argument differs from the whole `n` by an integer, as a harmonic number.
fn as_harmonic(call: &Term, n: &Term) -> Option<Term> {
    let place = call
        .argument_of(&DIGAMMA)
        .filter(|place| (*place - n).is_integer())?;
    Some((place - 1).then(&HARMONIC) - Term::from(Constant::EulerGamma))
}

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
        Some(sum.replace(&|part| as_harmonic(part, to)).expand())
    }

    /// The sum from `start` on of `(-1)^k` times a proper rational function, in pairs of terms.
    fn alternating_tail(&self, rational: &Term, start: &Term) -> Option<Term> {
        let halved = rational.substitute(self.k, &(self.k * 2));
        let (kernels, fraction) = Kernels::rational_in(self.k, &halved)?;
        let (_, partials) =
            Some(partial_fractions(&fraction, 0)).filter(|(whole, _)| whole.is_zero())?;
        let of_partial = |partial: &Partial| {
            let from = |start: Term| self.by_polygamma(partial, &kernels, &(start / 2));
            Some(from(start.clone())? - from(start + 1)?)
        };
        Some(partials.iter().map(of_partial).sum::<Option<Term>>()? * Term::from(-1).pow(start))
    }

    /// The sum from `start` on, or its continuation, where a special function states it.
    fn tail(&self, term: &Term, start: &Term) -> Option<Term> {
        let (constant, varying) = term.separate(self.k);
        let (z, rest) = self.geometric_split(&varying)?;
        let Factor { base, exponent } = rest.as_power();
        let at = |text: &'static str, a: Term, b: &Term| {
            formula(text).substitute_all(&["a", "b"].map(formula), &[a, b.clone()])
        };
        let tail = if z.small() == Some(-1) && base != self.k.then(&FACTORIAL) {
            self.alternating_tail(&rest, start)?
        } else if base == self.k.then(&FACTORIAL) && exponent.small() == Some(-1) {
            // Only differences of tails count, so this may leave out the whole sum.
            match start.small() {
                Some(count) => -self.between(&varying, 0, count)?,
                None => -at("Exp(b)*Gamma(a,b)/Gamma(a)", start.clone(), &z),
            }
        } else if z.is_one()
            && (&base - self.k).is_number()
            && !exponent.has(self.k)
            && !exponent.is_integer()
            && !self.cx.is_zero(&(&exponent + 1))?
        {
            let first = Some(base.substitute(self.k, start)).filter(|first| {
                !first.is_number() || !first.looks_negative() && !first.is_zero()
            })?;
            at("Zeta(a,b)", -exponent, &first)
        } else {
            return None;
        };
        Some(constant * tail)
    }

    pub(super) fn by_tails(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        Some(self.tail(term, from)? - self.tail(term, &(to + 1))?)
    }

    /// The logarithm of the product, where each factor is positive.
    pub(super) fn of_logarithm(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let (constant, call) = term.separate(self.k);
        let factor = call
            .argument_of(&LN)
            .filter(|factor| self.cx.facts.sign(factor) == Some(1))?;
        Some(constant * product(factor, self.k, from, to, self.cx)?.then(&LN))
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
        let term = &term.replace(&|part| as_harmonic(part, self.k));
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
