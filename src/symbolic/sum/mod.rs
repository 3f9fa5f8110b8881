//! Sums and products with symbolic or infinite ends.

mod angles;
mod gosper;
mod harmonic;
mod hypergeometric;
mod infinite;
mod known;
mod product;
mod recurrence;
mod reducible;
pub mod sequences;
mod stairs;
mod writing;
mod zeilberger;

pub use product::product;

use stairs::by_classes;

use super::Context;
use super::functions::{COS, SIN};
use super::integrate::{Wave, as_real, in_exponentials};
use super::limit::convergence::{self, Tail};
use super::simplify::{factorials, logarithms, simplify};
use super::term::{Condition, Domain, Kernels, Kind, Piece, Relation, Term};

/// So many of the first sums are compared with a closed form. Those that differ must be at the very start.
const CHECKED_SUMS: i64 = 7;
/// A term that is piecewise is summed directly up to its last kink, if that is this near.
const MOST_TERMS_SET_ASIDE: i64 = 2000;

/// A sum over the whole dummy `k`.
#[derive(Clone, Copy)]
struct Summation<'a> {
    k: &'a Term,
    cx: &'a Context<'a>,
}

impl Summation<'_> {
    fn moved(&self, term: &Term, by: i64) -> Term {
        term.substitute(self.k, &(self.k + by))
    }

    /// The sum of the terms from `from` up to just before `to`, or the negative of those from `to` on.
    fn between(&self, term: &Term, from: i64, to: i64) -> Option<Term> {
        if from.abs_diff(to) >= MOST_TERMS_SET_ASIDE as u64 {
            return None;
        }
        let sum: Term = (from.min(to)..from.max(to))
            .map(|index| term.substitute(self.k, &index.into()))
            .sum();
        Some(if from <= to { sum } else { -sum })
    }

    /// Whether a denominator is zero at an integer from `from` on. `None` if that is unknown.
    fn has_pole(&self, term: &Term, from: &Term) -> Option<bool> {
        for power in term.parts(&|part| part.as_power().is_below() && part.has(self.k)) {
            let (_, fraction) = Kernels::of(std::slice::from_ref(self.k), &power.as_power().base)
                .filter(|(_, fraction)| !fraction.is_zero())?;
            let linear = fraction
                .numer
                .factors()
                .powers
                .into_iter()
                .filter_map(|(factor, _)| factor.univariate(0).filter(|dense| dense.degree() == 1));
            let mut roots = linear
                .map(|factor| Term::from(-factor.get(0) / factor.get(1)))
                .filter(Term::is_integer);
            if roots.any(|root| from.is_constant() && self.cx.facts.is_nonnegative(&(root - from)))
            {
                return Some(true);
            }
        }
        Some(false)
    }

    /// The antidifference of sines and cosines of linear angles, times polynomials and powers.
    fn of_waves(&self, term: &Term) -> Option<Term> {
        let waves = Wave::all(term, self.k)
            .filter(|waves| waves.iter().any(|wave| !wave.frequency.is_zero()))?;
        let of_wave = |wave: &Wave| {
            let half = &wave.frequency / 2;
            if wave.rate.is_zero()
                && !wave.weight.has(self.k)
                && !self.cx.is_zero(&half.then(&SIN))?
            {
                let earlier = (&wave.angle - &half).expand();
                let turned = if wave.is_sine {
                    -earlier.then(&COS)
                } else {
                    earlier.then(&SIN)
                };
                return Some(&wave.weight * &wave.exponential * turned / (half.then(&SIN) * 2));
            }
            let sum: Option<Term> = in_exponentials(&wave.to_term(), self.k)
                .expand()
                .terms()
                .iter()
                .map(|part| self.gosper(part))
                .sum();
            Some(if term.has(&Term::i()) {
                sum?
            } else {
                as_real(sum?, self.cx)
            })
        };
        waves.iter().map(of_wave).sum()
    }

    /// The `S` with `S(k+1)-S(k) == term(k)`, for a hypergeometric term or one that is written as a difference.
    fn antidifference(&self, term: &Term) -> Option<Term> {
        self.gosper(term)
            .or_else(|| self.of_waves(term))
            .or_else(|| self.of_rationalized(term))
            .or_else(|| {
                let split = || {
                    logarithms::split(&term.map(Term::normal), &self.cx.facts)
                        .terms()
                        .try_into()
                };
                let [a, b]: [Term; 2] = term.terms().try_into().or_else(|_| split()).ok()?;
                let mut shifts = (1..=4).flat_map(|by| [(&a, &b, by), (&b, &a, by)]);
                let (_, early, by) = shifts.find(|(late, early, by)| {
                    self.cx
                        .facts
                        .is_zero(&(self.moved(early, *by) + *late))
                        .is_yes()
                })?;
                Some((0..by).map(|step| -self.moved(early, step)).sum())
            })
    }

    /// A difference may hide in a denominator with roots.
    fn of_rationalized(&self, term: &Term) -> Option<Term> {
        let (kernels, fraction) = Kernels::of(&[], term)?;
        let plain = kernels
            .rationalize(&fraction)
            .filter(|plain| *plain != fraction)?;
        let difference = kernels.write(&plain).expand();
        self.antidifference(Some(&difference).filter(|_| difference.is_sum() && !term.is_sum())?)
    }

    /// By an antidifference for each term. Unlike other closed forms, this is also right for no terms.
    fn by_antidifferences(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let parts =
            Some(term.expand().terms()).filter(|_| self.has_pole(term, from) == Some(false))?;
        let primitive: Term = parts
            .iter()
            .map(|part| self.antidifference(part))
            .sum::<Option<_>>()?;
        let at = |end: &Term| primitive.substitute(self.k, end);
        Some(at(&(to + 1)) - at(from)).filter(Term::is_finite)
    }

    /// In three parts, around a kink at a whole place within the range that depends on the parameters.
    fn around_moving_kink(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let [slope, offset] = term
            .kinks_in(self.k)
            .first()?
            .switches()?
            .first()?
            .linear_in(self.k)?;
        let (place, facts) = ((-offset / slope).expand(), &self.cx.facts);
        let is_within =
            facts.is_nonnegative(&(&place - from)) && facts.is_nonnegative(&(to - &place));
        if place.is_constant() || !is_within || !facts.is_whole(&(&place - from)).is_yes() {
            return None;
        }
        let beside = |side: i64| {
            facts
                .assuming(&Condition::positive((self.k - &place) * side))
                .refine(term)
        };
        let total = self.by_antidifferences(&beside(-1), from, &(&place - 1))?
            + term.substitute(self.k, &place)
            + self.by_antidifferences(&beside(1), &(&place + 1), to)?;
        Some(simplify(&total, facts)).filter(Term::is_finite)
    }

    fn closed_form(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let by_antidifference = || {
            let primitive = self.antidifference(term)?;
            let at = |index: &Term| primitive.substitute(self.k, index);
            // Just beyond the range, a pole of the term may meet a zero of its certificate.
            let end = match factorials::align(term)
                .substitute(self.k, &(to + 1))
                .is_finite()
            {
                true => at(&(to + 1)),
                false => at(to) + term.substitute(self.k, to),
            };
            Some(end - at(from))
        };
        self.binomial_sum(term, from, to)
            .or_else(|| self.half_binomial_sum(term, from, to))
            .or_else(by_antidifference)
            .or_else(|| self.finite_rational(term, from, to))
            .or_else(|| self.by_parts(term, from, to))
            .or_else(|| self.by_tails(term, from, to))
            .or_else(|| self.of_logarithm(term, from, to))
            .filter(Term::is_finite)
    }

    /// The closed form, with the first sums as cases of their own where it fails for them.
    /// `None` if it fails later on.
    fn with_exceptions(&self, closed: &Term, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let closed = closed.transform(&|part| part.as_power().base.is_zero().then(Term::zero));
        let count = to - from + 1;
        let closed = writing::like_its_term(&closed, term, &count, &self.cx.facts);
        let [n] = &count.variables()[..] else {
            return Some(closed);
        };
        let Some([slope, offset]) = count
            .linear_in(n)
            .filter(|[slope, _]| slope.small().is_some_and(|slope| slope > 0))
        else {
            return Some(closed);
        };
        let Some(first) = self
            .cx
            .facts
            .floor(&(-&offset / slope))
            .and_then(|before| before.small())
        else {
            return Some(closed);
        };
        let mut pieces = Vec::new();
        for value in (first + 1..=first + CHECKED_SUMS).map(Term::from) {
            let at = |part: &Term| part.substitute(n, &value);
            let (Some(low), Some(high)) = (at(from).small(), at(to).small()) else {
                break;
            };
            let direct = self.between(&at(term), low, high + 1)?;
            let is_wrong = !at(&closed).is_finite()
                || (!closed.has_unknown_call()
                    && self.cx.facts.is_seen_nonzero(&(&direct - at(&closed))));
            if direct.is_finite() && is_wrong {
                if value.small()? > first + CHECKED_SUMS - 2 {
                    return None;
                }
                pieces.push(Piece {
                    value: simplify(&direct, &self.cx.facts),
                    condition: Condition::Is(n - value, Relation::Zero),
                });
            }
        }
        pieces.push(Piece {
            value: closed,
            condition: Condition::TRUE,
        });
        Some(Term::piecewise(pieces, &self.cx.facts))
    }

    fn finite(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let by_terms = || {
            let sum_of = |form: &Term| -> Option<Term> {
                form.expand()
                    .terms()
                    .iter()
                    .map(|part| self.closed_form(part, from, to))
                    .sum()
            };
            sum_of(term).or_else(|| sum_of(&in_exponentials(term, self.k)))
        };
        self.with_exceptions(
            &self
                .closed_form(term, from, to)
                .or_else(by_terms)
                .or_else(|| self.by_zeilberger(term, from, to))
                .or_else(|| self.by_whole_row(term, from, to))
                .or_else(|| self.closed_form(&self.with_polynomial_choices(term)?, from, to))?,
            term,
            from,
            to,
        )
    }

    /// The last index up to each corner or jump of the term.
    fn kinks(&self, term: &Term) -> Vec<i64> {
        let kinks = term
            .parts(&|part| part.has(self.k))
            .into_iter()
            .flat_map(|part| match part.kind() {
                Kind::Piecewise(pieces) => pieces
                    .iter()
                    .flat_map(|piece| piece.condition.terms())
                    .collect(),
                Kind::Apply(function, arguments) => Vec::from_iter(function.kinks(arguments)),
                _ => Vec::new(),
            });
        let place = |kink: Term| {
            let [slope, offset] = kink.linear_in(self.k)?;
            self.cx.facts.floor(&(-offset / slope))?.small()
        };
        kinks.filter_map(place).collect()
    }

    /// A finite sum in two cases: it ends before the first kink, or it does not.
    fn across_kink(&self, term: &Term, first: i64, kink: i64, to: &Term) -> Option<Term> {
        let after = self.between(term, first, kink + 1)?
            + sum(term, self.k, &(kink + 1).into(), to, self.cx)?;
        let mut pieces = Vec::new();
        if kink > first {
            let early = self.cx.assuming(&Condition::Is(
                Term::from(kink - 1) - self.k,
                Relation::NonNegative,
            ));
            pieces.push(Piece {
                value: self.finite(&early.facts.refine(term), &first.into(), to)?,
                condition: Condition::positive(Term::from(kink) - to),
            });
        }
        if self.kinks(term).contains(&(kink + 1)) {
            // The later sum starts with a case of its own, which does not hold for no terms.
            pieces.push(Piece {
                value: self.between(term, first, kink + 1)?,
                condition: Condition::Is(to - kink, Relation::Zero),
            });
        }
        pieces.push(Piece {
            value: simplify(&after, &self.cx.facts),
            condition: Condition::TRUE,
        });
        Some(Term::piecewise(pieces, &self.cx.facts))
    }
}

/// Runs a method on the term in a whole dummy that is known to start at `from`.
fn with_index<T>(
    term: &Term,
    variable: &Term,
    from: &Term,
    cx: &Context,
    method: impl FnOnce(Summation, Term) -> T,
) -> T {
    let k = Term::dummy(
        "k",
        if from.is_constant() && !from.is_integer() {
            Domain::Real
        } else {
            Domain::Whole
        },
    );
    let inner = cx.assuming(&Condition::Is(&k - from, Relation::NonNegative));
    method(
        Summation { k: &k, cx: &inner },
        inner.facts.refine(&term.substitute(variable, &k)),
    )
}

/// With each Fibonacci number in the index as two powers.
pub(super) fn by_binet(term: &Term, variable: &Term) -> Term {
    term.replace(&|part| match part.kind() {
        Kind::Unknown(call)
            if &*call.name.text == "Fibonacci" && call.orders.is_none() && part.has(variable) =>
        {
            let binet = super::term::formula("(((1+Sqrt(5))/2)^n-((1-Sqrt(5))/2)^n)/Sqrt(5)");
            Some(binet.substitute(&super::term::formula("n"), call.arguments.first()?))
        }
        _ => None,
    })
}

/// The sum from 0 of a hypergeometric term in the whole dummy `k` where it converges, and its continuation elsewhere.
pub fn continued_series(term: &Term, k: &Term, cx: &Context) -> Option<Term> {
    let summation = Summation { k, cx };
    summation.continued(&summation.as_hypergeometric(term)?)
}

/// A series that diverges is infinite, or `Undefined`.
pub fn sum(term: &Term, variable: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    if from.infinity_sign() == Some(-1) {
        let mirrored = term.substitute(variable, &-variable);
        let total = match to.is_finite() {
            true => sum(&mirrored, variable, &-to, &Term::infinity(), cx)?,
            false => {
                sum(term, variable, &Term::zero(), to, cx)?
                    + sum(&mirrored, variable, &Term::one(), to, cx)?
            }
        };
        return Some(simplify(&total, &cx.facts));
    }
    let term = &by_binet(term, variable);
    if !from.is_finite() || !term.is_finite() {
        return None;
    }
    by_classes(term, variable, from, to, cx)
        .or_else(|| without_classes(term, variable, from, to, cx))
}

fn without_classes(
    term: &Term,
    variable: &Term,
    from: &Term,
    to: &Term,
    cx: &Context,
) -> Option<Term> {
    if term.hides(variable) {
        return None;
    }
    with_index(term, variable, from, cx, |summation, term| {
        if to.is_finite() && !term.has(summation.k) {
            return Some(term * (to - from + 1));
        }
        let kinks = summation.kinks(&term).into_iter();
        let kinks =
            kinks.filter_map(|kink| Some((from.small().filter(|first| kink >= *first)?, kink)));
        if to.is_finite() {
            return match kinks.min() {
                _ if summation.has_pole(&term, from)? => None,
                Some((first, kink)) => summation.across_kink(&term, first, kink, to),
                None => summation
                    .finite(&term, from, to)
                    .or_else(|| summation.around_moving_kink(&term, from, to)),
            };
        }
        if to.infinity_sign() != Some(1) {
            return None;
        }
        if let Some((first, kink)) = kinks.max() {
            let total = summation.between(&term, first, kink + 1)?
                + sum(&term, summation.k, &(kink + 1).into(), to, cx)?;
            return Some(simplify(&total, &cx.facts));
        }
        if summation.has_pole(&term, from)? {
            return None;
        }
        let value = match summation.series(&term, from) {
            Some(value) if value.is_finite() => value,
            // A formula may fail to be finite for reasons of its own, so the tests of convergence have the last word.
            found => match convergence::of_series(&term, summation.k, summation.cx) {
                Some(Tail::Converges) => return None,
                Some(Tail::Diverges(value)) => found.unwrap_or(value),
                None => found?,
            },
        };
        Some(simplify(&value, &cx.facts))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn closed_forms_are_found() {
        for (term, to, value) in [
            ("k*2^k", "n", "(n-1)*2^(n+1)+2"),
            ("1/(k*(k+1))", "n", "n/(n+1)"),
            ("(-1)^k/k^2", "Infinity", "-Pi^2/12"),
            ("k*Bin(n,k)^2", "n", "n*Bin(2*n,n)/2"),
            ("HarmonicNumber(k)", "n", "(n+1)*HarmonicNumber(n)-n"),
            ("1/(k^2*Bin(2*k,k))", "Infinity", "Pi^2/18"),
            ("Sign(20-k)-Sign(50-k)", "Infinity", "-60"),
        ] {
            let cx = Context::plain();
            let found = sum(&parse(term), &parse("k"), &Term::one(), &parse(to), &cx).unwrap();
            assert!(
                cx.facts.is_zero(&(&found - parse(value))).is_yes(),
                "{term} gave {found:?}"
            );
        }
    }
}
