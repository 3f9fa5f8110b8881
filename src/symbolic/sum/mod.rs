//! Sums and products with symbolic or infinite ends.

mod gosper;
mod infinite;
mod known;
mod product;

pub use product::product;

use super::Context;
use super::simplify::{logarithms, simplify};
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

    /// The `S` with `S(k+1)-S(k) == term(k)`, for a hypergeometric term or one that is written as a difference.
    fn antidifference(&self, term: &Term) -> Option<Term> {
        self.gosper(term).or_else(|| {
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

    fn closed_form(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let by_antidifference = || {
            let primitive = self.antidifference(term)?;
            Some(primitive.substitute(self.k, &(to + 1)) - primitive.substitute(self.k, from))
        };
        let harmonic = || {
            let weight =
                Some(term * self.k).filter(|weight| !weight.has(self.k) && from.is_one())?;
            Some(
                weight * Term::opaque(crate::expr::Symbol::new("HarmonicNumber"), vec![to.clone()]),
            )
        };
        self.binomial_sum(term, from, to)
            .or_else(by_antidifference)
            .or_else(harmonic)
            .filter(Term::is_finite)
    }

    /// The closed form, with the first sums as cases of their own where it fails for them.
    /// `None` if it fails later on.
    fn with_exceptions(&self, closed: &Term, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let closed = closed.transform(&|part| part.as_power().base.is_zero().then(Term::zero));
        let closed = simplify(&closed, &self.cx.facts);
        let count = to - from + 1;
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
                    && self.cx.facts.is_zero(&(&direct - at(&closed))).is_no());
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
            term.expand()
                .terms()
                .iter()
                .map(|part| self.closed_form(part, from, to))
                .sum()
        };
        self.with_exceptions(
            &self.closed_form(term, from, to).or_else(by_terms)?,
            term,
            from,
            to,
        )
    }

    /// The first index from which the term has no corner or jump, if it has any.
    fn past_kinks(&self, term: &Term) -> Option<i64> {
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
        kinks.filter_map(place).max().map(|last| last + 1)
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

/// A series that diverges is infinite, or `Undefined`.
pub fn sum(term: &Term, variable: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    if !from.is_finite() || !term.is_finite() || term.hides(variable) {
        return None;
    }
    with_index(term, variable, from, cx, |summation, term| {
        if to.is_finite() && !term.has(summation.k) {
            return Some(term * (to - from + 1));
        }
        if to.is_finite() {
            return if summation.has_pole(&term, from)? {
                None
            } else {
                summation.finite(&term, from, to)
            };
        }
        if to.infinity_sign() != Some(1) {
            return None;
        }
        if let Some((start, first)) = summation
            .past_kinks(&term)
            .zip(from.small())
            .filter(|(start, first)| start > first)
        {
            let total = summation.between(&term, first, start)?
                + sum(&term, summation.k, &start.into(), to, cx)?;
            return Some(simplify(&total, &cx.facts));
        }
        if summation.has_pole(&term, from)? {
            None
        } else {
            Some(simplify(&summation.series(&term, from)?, &cx.facts))
        }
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
