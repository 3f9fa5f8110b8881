//! Whether a term is zero.

use super::{Facts, Verdict, constant};
use crate::halt::effort::{self, SECOND};
use crate::symbolic::functions::factorials;
use crate::symbolic::functions::{ABS, ARC_TAN, EXP, LN, SIGN, Smoothness};
use crate::symbolic::term::{Condition, Domain, Kernels, Kind, Relation, Term};

/// The most absolute values and signs whose cases are gone through.
const MOST_KINKS: usize = 4;
/// The precision, beyond the scale of the parts, to which an analytic term must vanish at samples.
const CONFIRMING_BITS: u64 = 600;

/// Writes each function that can be so written with `Exp`, and if wanted with `Ln` and `ArcTan`. Arguments take the
/// normal form.
pub(super) fn in_exponentials(term: &Term, with_inverses: bool) -> Term {
    term.transform(&|part| {
        let power = part.as_power();
        match part.call() {
            Some((function, arguments))
                if function.definition.is_some()
                    && (function.cuts.is_empty() || (with_inverses && *function != ARC_TAN)) =>
            {
                Some(in_exponentials(
                    &function.defined(arguments)?,
                    with_inverses,
                ))
            }
            Some((function, [exponent])) if *function == EXP => {
                Some(exponential(&exponent.normal()))
            }
            _ if part.is_constant() && !power.exponent.is_number() => Some(exponential(
                &(power.exponent * power.base.then(&LN)).normal(),
            )),
            _ if part.call().is_some()
                || matches!(part.kind(), Kind::Unknown(_))
                || !power.exponent.is_integer() =>
            {
                Some(part.map(Term::normal))
            }
            _ => None,
        }
    })
}

/// `Exp(exponent)`, with each rational multiple of a logarithm or of `I*ArcTan` turned into a power.
pub(super) fn exponential(exponent: &Term) -> Term {
    let of_term = |term: Term| {
        let (weight, angle) = (&term / Term::i()).split_coefficient();
        match angle.argument_of(&ARC_TAN) {
            Some(slope) => {
                (slope * Term::i() + 1).pow(&weight / 2) * (-slope * Term::i() + 1).pow(-weight / 2)
            }
            None => term.then(&EXP),
        }
    };
    exponent.expand().terms().into_iter().map(of_term).product()
}

fn numerator(term: &Term) -> Option<Term> {
    let (kernels, fraction) = Kernels::of(&[], term)?;
    Some(kernels.write_poly(&fraction.numer))
}

/// Whether the laws of fractions, roots, exponentials and factorials make it zero.
pub(super) fn is_formally_zero(term: &Term) -> bool {
    let is_zero = |form: &Term| {
        effort::bounded(SECOND / 2, || numerator(form))
            .is_some_and(|numer| has_zero_coefficients(&numer))
    };
    is_zero(term) || {
        let rewritten = factorials::align(&in_exponentials(term, false));
        rewritten != *term && is_zero(&rewritten)
    }
}

/// Whether the constants that stand before each product of varying kernels add up to zero.
fn has_zero_coefficients(polynomial: &Term) -> bool {
    if polynomial.is_constant() {
        return polynomial.is_zero();
    }
    let mut terms: Vec<_> = polynomial
        .terms()
        .iter()
        .map(|term| term.partition_factors(|factor| !factor.to_term().is_constant()))
        .collect();
    terms.sort();
    terms.chunk_by(|(a, _), (b, _)| a == b).all(|group| {
        constant::is_zero(&group.iter().map(|(_, constant)| constant.clone()).sum())
            == Some(Verdict::Yes)
    })
}

impl Facts {
    /// Yes if it is zero for all values, and no if it is not zero for some.
    pub fn is_zero(&self, term: &Term) -> Verdict {
        if let Some(number) = term.number() {
            return Verdict::by(number.is_zero(), true);
        }
        if !term.is_finite() {
            return Verdict::by(false, term.infinity_sign().is_some());
        }
        if term.is_plainly_positive()
            || term
                .factors()
                .iter()
                .all(|factor| factor.base.is_variable() || factor.base.is_call_of(&EXP))
        {
            return Verdict::No;
        }
        if let Some(verdict) = constant::is_zero(term) {
            return verdict;
        }
        let facts = self.with_real_unknowns();
        let mut samples = facts.samples(std::slice::from_ref(term));
        let mut is_refuted = |count: usize| {
            samples
                .by_ref()
                .take(count)
                .any(|sample| sample.refutes_zero(term) == Some(true))
        };
        if is_refuted(2) {
            return Verdict::No;
        }
        if is_formally_zero(term) {
            return Verdict::Yes;
        }
        if is_refuted(usize::MAX) {
            return Verdict::No;
        }
        Verdict::by(
            effort::bounded(SECOND, || {
                Some(facts.is_zero_in_each_case(term, MOST_KINKS))
            }) == Some(true),
            false,
        )
    }

    /// Cuts at each absolute value and sign, and then needs a proof, or samples of what is analytic.
    fn is_zero_in_each_case(&self, term: &Term, depth: usize) -> bool {
        let with_signs = |part: &Term| match part.call()? {
            (function, arguments) if function.smoothness != Smoothness::Analytic => {
                function.defined(arguments)
            }
            _ => None,
        };
        let term = self.refine(&term.transform(&with_signs));
        let kinked = |part: &Term| part.argument_of(&ABS).or(part.argument_of(&SIGN)).cloned();
        let inner = term
            .parts(&|part| kinked(part).is_some_and(|inner| self.is_surely_real(&inner)))
            .first()
            .and_then(kinked);
        match inner {
            Some(inner) if depth > 0 => [1, -1].into_iter().all(|sign| {
                let case = self.assuming(&Condition::positive(&inner * sign));
                let resolved = term.substitute_all(
                    &[inner.then(&ABS), inner.then(&SIGN)],
                    &[&inner * sign, sign.into()],
                );
                self.holds(&Condition::positive(&inner * sign)).is_no()
                    || case.is_zero_in_each_case(&resolved, depth - 1)
            }),
            _ => {
                is_formally_zero(&term)
                    || (self.is_analytic(&term)
                        && !term.has_unknown_call()
                        && self.vanishes_at_samples(&term))
            }
        }
    }

    /// Whether it is analytic, but for poles, for all values that the assumptions allow.
    pub fn is_analytic(&self, term: &Term) -> bool {
        !term.any(&mut |part| match part.kind() {
            _ if part.is_constant() => false,
            Kind::Piecewise(_) => true,
            Kind::Dummy(dummy) => dummy.domain == Domain::Whole,
            Kind::Symbol(_) => self.lattice(part).is_some(),
            Kind::Apply(function, arguments) => {
                function.smoothness != Smoothness::Analytic
                    || !(function.cuts_for(arguments).is_empty() || self.is_inside_domain(part))
            }
            _ => {
                let power = part.as_power();
                !power.exponent.is_integer()
                    && !power.base.is_constant()
                    && self.sign(&power.base) != Some(1)
            }
        })
    }

    /// Whether the argument of a call stays strictly within the real stretches, and so away from every cut.
    fn is_inside_domain(&self, call: &Term) -> bool {
        let Some((function, arguments)) = call.call() else {
            return false;
        };
        let (z, stretches) = (&arguments[function.main()], function.stretches);
        let [from, to] = [stretches[0].from, stretches[stretches.len() - 1].to]
            .map(crate::symbolic::term::formula);
        self.is_surely_real(z)
            && self.compare(&from, z).is_some_and(|order| order.is_lt())
            && self.compare(z, &to).is_some_and(|order| order.is_lt())
    }

    /// An analytic term that is not zero has few zeros, and is not small at a point without a reason that shows in
    /// the scale of its parts.
    fn vanishes_at_samples(&self, term: &Term) -> bool {
        let is_vanishing = |sample: super::Sample| {
            let (_, scale) = sample.value(term, 64)?;
            let bits =
                Some(CONFIRMING_BITS + 8 * scale).filter(|bits| *bits < 8 * CONFIRMING_BITS)?;
            let (value, _) = sample.value(term, bits)?;
            Some(
                !value.excludes_zero()
                    && (value.is_zero() || value.upper().exponent() < -(bits as i64) / 2),
            )
        };
        let verdicts: Vec<_> = self
            .samples(std::slice::from_ref(term))
            .filter_map(is_vanishing)
            .take(3)
            .collect();
        !term.is_constant() && verdicts == [true; 3]
    }

    /// Like [`Self::is_zero`], but no only if its zeros are isolated exceptions, so that one may divide by it.
    pub fn is_generically_zero(&self, term: &Term) -> Verdict {
        let verdict = self.is_zero(term);
        if !verdict.is_no() || term.is_constant() {
            return verdict;
        }
        let facts = self.with_real_unknowns();
        let may_vanish_on_a_range = |sum: &Term| {
            let is_irregular = |part: &Term| {
                !part.is_constant()
                    && (!part.as_power().exponent.is_integer()
                        || part.call().is_some_and(|(function, _)| {
                            function.smoothness != Smoothness::Analytic || !function.cuts.is_empty()
                        }))
            };
            (sum.is_sum() || sum.call().is_some())
                && sum.any(&mut |part| is_irregular(part))
                && facts.samples(std::slice::from_ref(sum)).any(|sample| {
                    sample.refutes_zero(sum) == Some(false)
                        && sample.value(sum, 64).is_some_and(|(_, scale)| scale < 80)
                })
        };
        if term
            .factors()
            .iter()
            .any(|factor| !factor.is_below() && may_vanish_on_a_range(&factor.base))
        {
            Verdict::Unknown
        } else {
            Verdict::No
        }
    }

    /// Yes if it is zero for no value, and no if it is zero for all.
    pub fn is_nowhere_zero(&self, term: &Term) -> Verdict {
        if let Some(verdict) = constant::is_zero(term) {
            return verdict.negated();
        }
        let is_stated = |base: &Term| {
            [base.clone(), -base].into_iter().any(|side| {
                self.conditions()
                    .contains(&Condition::Is(side, Relation::NonZero))
            })
        };
        let avoids_zero = |base: &Term| {
            base.is_call_of(&EXP)
                || is_stated(base)
                || self.signs(base).is_some_and(|signs| !signs.zero)
                || self.has_nonzero_part(base)
        };
        let is_proved = term
            .factors()
            .iter()
            .all(|factor| factor.is_below() || avoids_zero(&factor.base));
        Verdict::by(is_proved, !is_proved && self.is_zero(term).is_yes())
    }

    fn has_nonzero_part(&self, term: &Term) -> bool {
        if !self.are_unknowns_real || !term.has(&Term::i()) {
            return false;
        }
        let Some(super::Parts { re, im }) = self.parts(term) else {
            return false;
        };
        [re.square() + im.square(), re, im]
            .iter()
            .any(|part| self.signs(part).is_some_and(|signs| !signs.zero))
    }
}
