//! Series: whether they converge, and those of a rational function times a power.

use super::Summation;
use crate::algebra::poly::partial::{Partial, partial_fractions};
use crate::algebra::poly::{Dense, Fraction};
use crate::number::Rational;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{
    ABS, ARC_TAN, COS, DIRICHLET_BETA, EXP, LN, POLYLOG, SIN, ZETA, polylog,
};
use crate::symbolic::integrate::{as_real, in_exponentials};
use crate::symbolic::limit;
use crate::symbolic::simplify::radicals::either_root;
use crate::symbolic::simplify::{circle, factorials, lighter, logarithms};
use crate::symbolic::term::{Constant, Domain, Kernels, Term, formula};

/// The most that the denominator of a shift may be for Gauss's digamma theorem to be used.
const FINEST_SHIFT: i64 = 60;

/// A shift as a whole number and a rest above 0 and up to 1.
fn split_shift(shift: &Rational) -> (i64, Rational) {
    let whole = (-shift).floor().saturated().saturating_neg() - 1;
    (whole, shift - Rational::from(whole))
}

/// The sum of `1/(k+p/q)^order` from `k = 0`. For order 1 it is the finite part, the negative of Digamma.
fn hurwitz(order: i64, p: i64, q: i64) -> Option<Term> {
    let (s, two) = (Term::from(order), Term::from(2));
    let angle = |n: i64| Term::pi() * n / q;
    Some(match (order, q) {
        (1, 1) => Constant::EulerGamma.into(),
        (1, ..=FINEST_SHIFT) => {
            let waves: Term = (1..=(q - 1) / 2)
                .map(|n| angle(2 * n * p).then(&COS) * angle(n).then(&SIN).then(&LN))
                .sum();
            let cotangent = angle(p).then(&COS) / angle(p).then(&SIN);
            Term::from(Constant::EulerGamma)
                + Term::from(2 * q).then(&LN)
                + Term::pi() * cotangent / 2
                - logarithms::expand(&waves) * 2
        }
        (2.., 1) => s.then(&ZETA),
        (2.., 2) => (two.pow(order) - 1) * s.then(&ZETA),
        (2.., 4) => {
            two.pow(2 * order - 1)
                * ((Term::one() - two.pow(-order)) * s.then(&ZETA)
                    + s.then(&DIRICHLET_BETA) * (2 - p))
        }
        _ => return None,
    })
}

/// The sum of `z^k/(k+shift)^order` from `k = 0`, for the shift 1 or 1/2.
fn lerch(z: &Term, order: i64, shift: &Rational) -> Option<Term> {
    let root = either_root(&if z.looks_negative() { -z } else { z.clone() });
    match (shift.denom().small()?, order) {
        (1, _) => Some(Term::apply(&POLYLOG, vec![order.into(), z.clone()]) / z),
        (2, 1) if z.looks_negative() => Some(root.then(&ARC_TAN) * 2 / root),
        (2, 1) => Some(((&root + 1) / (Term::one() - &root)).then(&LN) / root),
        _ => None,
    }
}

impl Summation<'_> {
    /// The `z` and the rest in `z^k*rest`.
    pub(super) fn geometric_split(&self, term: &Term) -> Option<(Term, Term)> {
        let (mut ratio, mut rest) = (Term::one(), Term::from(term.coefficient()));
        for factor in term.factors() {
            let inner = factor
                .base
                .argument_of(&EXP)
                .filter(|_| factor.exponent.is_one());
            let exponent = inner.unwrap_or(&factor.exponent);
            if !exponent.has(self.k) {
                rest = rest * factor.to_term();
                continue;
            }
            let [slope, offset] = exponent
                .linear_in(self.k)
                .filter(|_| inner.is_some() || !factor.base.has(self.k))?;
            let raised = |exponent: Term| {
                if inner.is_some() {
                    exponent.then(&EXP)
                } else {
                    factor.base.pow(exponent)
                }
            };
            (ratio, rest) = (ratio * raised(slope), rest * raised(offset));
        }
        Some((ratio, rest))
    }

    /// Turns the sum of `c(k)*z^k`, as a function of `z`, into that of `p(k)*c(k)*z^k`.
    pub(super) fn weighted(
        &self,
        known: &Term,
        z: &Term,
        weights: &Dense<Fraction>,
        kernels: &Kernels,
    ) -> Term {
        let (mut moment, mut sum) = (known.clone(), Term::zero());
        for (power, weight) in weights.coefficients().iter().enumerate() {
            if power > 0 {
                moment = derivative(&moment, z, self.cx).distribute(z);
            }
            sum = sum + kernels.write(weight) * &moment;
        }
        sum
    }

    /// The sign of `Abs(z)-1`.
    pub(super) fn excess(&self, z: &Term) -> Option<i64> {
        self.cx
            .sign(&(self.cx.facts.apply(&ABS, vec![z.clone()]) - 1))
    }

    /// The sum from `k = 0` of `z^k` times a fraction over `(k+c)^2+a^2`, for `z` 1 or -1. If the terms are symmetric
    /// about a whole or a half `c`, it is half of the partial fractions of a hyperbolic function.
    fn of_quadratic(&self, z: &Term, partial: &Partial, kernels: &Kernels) -> Option<Term> {
        let base = Some(partial.base.dense(0))
            .filter(|base| base.degree() == 2 && partial.exponent == 1)?;
        let centre = (base.get(1) / (base.leading() * 2)).constant()?;
        let (whole, u) = (
            centre.floor().small()?,
            self.k + Term::from(&centre - Rational::from(centre.floor())),
        );
        let square = kernels.write(&(base.get(0) / base.leading())) - Term::from(&centre * &centre);
        let numer = partial.numer.shifted(&(-&centre).into());
        let (power, text) = match (z.small()?, centre.denom().small()?) {
            (1, 1) => (0, "(Pi*a/Tanh(Pi*a)+1)/(2*a^2)"),
            (1, 2) => (0, "Pi*Tanh(Pi*a)/(2*a)"),
            (-1, 1) => (0, "(Pi*a/Sinh(Pi*a)+1)/(2*a^2)"),
            (-1, 2) => (1, "Pi/(2*Cosh(Pi*a))"),
            _ => return None,
        };
        if !numer.get(1 - power).is_zero() || self.cx.sign(&square)? != 1 {
            return None;
        }
        let from_centre = formula(text).substitute(&formula("a"), &either_root(&square));
        let skipped = self.between(
            &(z.pow(self.k) * u.pow(power as i64) / (square + u.square())),
            0,
            whole,
        )?;
        Some(
            kernels.write(&(numer.get(power) / base.leading())) * (from_centre - skipped)
                / z.pow(whole),
        )
    }

    fn of_partial(&self, z: &Term, partial: &Partial, kernels: &Kernels) -> Option<Term> {
        let (base, order) = (partial.base.dense(0), i64::from(partial.exponent));
        let weight = kernels.write(&(partial.numer.get(0) / base.leading().pow(order)?));
        if let Some(sum) = self.of_quadratic(z, partial, kernels) {
            return Some(sum);
        }
        let (whole, shift) = split_shift(
            &(base.get(0) / base.leading())
                .constant()
                .filter(|_| base.degree() == 1)?,
        );
        let full = if z.is_one() {
            hurwitz(order, shift.numer().small()?, shift.denom().small()?)?
        } else {
            lerch(z, order, &shift)?
        };
        let skipped = self.between(
            &(z.pow(self.k) / (self.k + Term::from(shift)).pow(order)),
            0,
            whole,
        )?;
        Some(weight * (full - skipped) / z.pow(whole))
    }

    /// The sum of `z^k*rest` from `k = 0`, where the rest is rational.
    fn rational_series(&self, z: &Term, rest: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::rational_in(self.k, rest)?;
        if fraction.is_zero() {
            return Some(Term::zero());
        }
        let decay = i64::from(fraction.denom.degree(0)) - i64::from(fraction.numer.degree(0));
        let excess = self.excess(z)?;
        if excess > 0 || (excess == 0 && decay < if z.is_one() { 2 } else { 1 }) {
            let leading = kernels
                .write(&(fraction.numer.dense(0).leading() / fraction.denom.dense(0).leading()));
            let is_monotonic = !self.cx.facts.is_real(z).is_no() && self.cx.sign(z)? > 0;
            return Some(if is_monotonic {
                Term::infinity() * self.cx.sign(&leading)?
            } else {
                Term::undefined()
            });
        }
        if z.small() == Some(-1) {
            let (mut sum, mut left) = (Term::zero(), fraction.clone());
            for partial in partial_fractions(&fraction, 0).1 {
                if let Some(own) = self.of_quadratic(z, &partial, &kernels) {
                    (sum, left) = (
                        sum + own,
                        left - partial.numer.sparse(0) / Fraction::from(partial.base),
                    );
                }
            }
            let at = |index: Term| kernels.write(&left).substitute(self.k, &index);
            return Some(
                sum + self.rational_series(&Term::one(), &(at(self.k * 2) - at(self.k * 2 + 1)))?,
            );
        }
        let ((whole, partials), w) = (
            partial_fractions(&fraction, 0),
            Term::dummy("z", Domain::Complex),
        );
        let polynomial = self
            .weighted(&(Term::one() - &w).recip(), &w, &whole, &kernels)
            .substitute(&w, z);
        let poles: Option<Term> = partials
            .iter()
            .map(|partial| {
                self.of_partial(z, partial, &kernels).or_else(|| {
                    self.by_polygamma(partial, &kernels, &Term::zero())
                        .filter(|_| z.is_one())
                })
            })
            .sum();
        Some((poles? + polynomial).expand())
    }

    /// The sum of `1/k^s` for an `s` that is not whole.
    fn zeta_series(&self, varying: &Term, from: &Term) -> Option<Term> {
        let power = Some(varying.as_power()).filter(|power| {
            power.base == *self.k && !power.exponent.is_integer() && !power.exponent.has(self.k)
        })?;
        let parts = self.cx.facts.parts(&-&power.exponent)?;
        Some(match self.cx.sign(&(parts.re - 1))? {
            1 => (-power.exponent).then(&ZETA) - self.between(varying, 1, from.small()?)?,
            _ if parts.im.is_zero() => Term::infinity(),
            _ => Term::undefined(),
        })
    }

    /// The sum of `z^k/k^s` for an `s` that is not whole, where it converges.
    fn polylog_series(&self, term: &Term, from: &Term) -> Option<Term> {
        let (z, rest) = self.geometric_split(term).filter(|(z, _)| !z.is_one())?;
        let (constant, power) = rest.separate(self.k);
        let s = -Some(power.as_power())
            .filter(|power| power.base == *self.k && !power.exponent.is_integer())?
            .exponent;
        let converges = match self.excess(&z)? {
            0 => z.small() == Some(-1) && self.cx.sign(&s)? > 0,
            excess => excess < 0,
        };
        let whole = polylog(s.clone(), z);
        let is_sound = converges && !self.cx.is_zero(&(s - 1))?;
        Some(constant * whole - self.between(term, 1, from.small().filter(|_| is_sound)?)?)
    }

    fn single_series(&self, term: &Term, from: &Term) -> Option<Term> {
        let (constant, varying) = term.separate(self.k);
        if let Some(value) = self.zeta_series(&varying, from) {
            return Some(if value.is_finite() {
                constant * value
            } else {
                value * self.cx.sign(&constant)?
            });
        }
        let by_fractions = || {
            let (z, rest) = self.geometric_split(&factorials::align(
                &term.substitute(self.k, &(self.k + from)),
            ))?;
            self.rational_series(&z.normal(), &rest)
        };
        let by_limit = || {
            let primitive = self.antidifference(term)?;
            // A limit along the whole numbers may exist where that along the reals does not.
            let end = limit::one_sided(&primitive, self.k, &Term::infinity(), 1, self.cx)
                .filter(|end| !end.is_undefined())?;
            Some(end - Some(primitive.substitute(self.k, from)).filter(Term::is_finite)?)
        };
        by_fractions()
            .or_else(|| self.known_series(term, from.small()?, false))
            .or_else(by_limit)
            .or_else(|| self.harmonic_series(term, from))
            .or_else(|| self.arctangent_series(term, from))
            .or_else(|| self.polylog_series(term, from))
    }

    /// Up to three zero terms at the start are passed over.
    fn hypergeometric_series(&self, term: &Term, from: &Term) -> Option<Term> {
        let start = (0..4)
            .map(|skipped| from + skipped)
            .find(|start| !term.substitute(self.k, start).is_zero())?;
        let series = self.as_hypergeometric(&term.substitute(self.k, &(self.k + start)))?;
        self.converges(&series)?.then(|| self.continued(&series))?
    }

    /// Sines and cosines are summed as exponentials.
    fn wave_series(&self, term: &Term, from: &Term) -> Option<Term> {
        let exponentials = Some(in_exponentials(term, self.k)).filter(|form| form != term)?;
        let sum: Option<Term> = exponentials
            .expand()
            .terms()
            .iter()
            .map(|part| self.series(part, from).filter(Term::is_finite))
            .sum();
        let sum = sum?;
        if term.has(&Term::i()) {
            return Some(sum);
        }
        let paired = circle::paired(&sum, &self.cx.facts).expand();
        if paired != sum.expand() && !paired.has(&Term::i()) {
            return Some(paired);
        }
        Some(lighter(
            as_real(sum.clone(), self.cx),
            as_real(sum.normal(), self.cx),
        ))
    }

    pub(super) fn series(&self, term: &Term, from: &Term) -> Option<Term> {
        if term.is_zero() {
            return Some(Term::zero());
        }
        self.single_series(term, from)
            .or_else(|| {
                let terms = Some(term.expand().terms()).filter(|terms| terms.len() > 1)?;
                let parts: Vec<_> = terms
                    .iter()
                    .map(|part| self.single_series(part, from))
                    .collect::<Option<_>>()?;
                // Two parts that diverge may cancel.
                (parts.iter().filter(|part| !part.is_finite()).count() < 2)
                    .then(|| parts.into_iter().sum())
            })
            .or_else(|| self.hypergeometric_series(term, from))
            .or_else(|| self.wave_series(term, from))
            .or_else(|| self.by_partial_sums(term, from))
    }

    /// Parts that diverge each on its own may have finite sums whose total has a limit.
    fn by_partial_sums(&self, term: &Term, from: &Term) -> Option<Term> {
        let n = Term::dummy("n", Domain::Positive);
        let terms = Some(term.terms()).filter(|_| term.any(&mut |part| part.is_call_of(&LN)))?;
        let partial: Option<Term> = terms
            .iter()
            .map(|part| self.closed_form(part, from, &n))
            .sum();
        limit::one_sided(&partial?, &n, &Term::infinity(), 1, self.cx)
            .filter(|end| !end.is_undefined())
    }
}
