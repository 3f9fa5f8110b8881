//! Definite sums by Zeilberger's creative telescoping: a recurrence in the end `n` is found, and then solved.

use super::Summation;
use super::recurrence::{Recurrence, Start};
use crate::symbolic::simplify::{factorials, simplify};
use crate::symbolic::term::{Condition, Domain, Term};

const HIGHEST_ORDER: i64 = 2;
/// The right side is a few hypergeometric terms. It counts as zero if it is so for this many ends in a row.
const NATURAL_SUMS: i64 = 16;

impl Summation<'_> {
    /// The sum of `weights[j]*S(n+j)` is `right`, where `S(n)` is the sum up to `to`.
    fn recurrence(
        &self,
        term: &Term,
        from: &Term,
        to: &Term,
        n: &Term,
        order: i64,
    ) -> Option<(Vec<Term>, Option<Term>)> {
        let later = |part: &Term, by: i64| part.substitute(n, &(n + by));
        let mut multiples = vec![Term::one()];
        for step in 0..order {
            multiples
                .push((&multiples[step as usize] * later(&self.ratio(term, n)?, step)).normal());
        }
        let (weights, certificate) = self.telescoping(term, &multiples)?;
        let primitive = factorials::absorb(&(certificate.factored() * factorials::align(term)));
        // The telescoping stops before the last term, where the certificate may have a pole. The rest is added as it is.
        let mut right = primitive.substitute(self.k, to) - primitive.substitute(self.k, from);
        for (step, weight) in (0..).zip(&weights) {
            for extra in 0..=(later(to, step) - to)
                .small()
                .filter(|count| (0..10).contains(count))?
            {
                right = right + weight * later(term, step).substitute(self.k, &(to + extra));
            }
        }
        let right = self.cx.facts.refine(&factorials::align(&right));
        let is_zero = self.cx.facts.is_zero(&right).is_yes();
        let right = if is_zero {
            Term::zero()
        } else {
            simplify(&right, &self.cx.facts)
        };
        Some((weights, Some(right).filter(Term::is_finite)))
    }

    pub(super) fn by_zeilberger(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let ([end], first) = (&to.variables()[..], from.small()?) else {
            return None;
        };
        let n = Term::dummy("n", Domain::Whole);
        let (term, to) = (
            Some(term.substitute(end, &n)).filter(|term| term.has(&n))?,
            to.substitute(end, &n),
        );
        let cx = self.cx.assuming(&Condition::positive(n.clone()));
        let own = Summation { k: self.k, cx: &cx };
        (1..=HIGHEST_ORDER).find_map(|order| {
            let (weights, right) = own.recurrence(&term, from, &to, &n, order)?;
            let value = |index: i64| {
                let at = |part: &Term| part.substitute(&n, &index.into());
                Some(Start {
                    index,
                    value: own
                        .between(&at(&term), first, at(&to).small()? + 1)
                        .filter(Term::is_finite)?,
                })
            };
            // Where the terms vanish beyond the range, the ends give nothing, but their formula may have poles.
            let holds_alone = |index: i64| {
                let terms = (0..).zip(&weights).map(|(step, weight): (i64, _)| {
                    Some(weight.substitute(&n, &index.into()) * value(index + step)?.value)
                });
                terms
                    .sum::<Option<Term>>()
                    .is_some_and(|sum| sum.normal().is_zero())
            };
            let right = match right {
                Some(right) if right.is_zero() => right,
                _ if (first.max(0) + 1..first.max(0) + NATURAL_SUMS).all(holds_alone) => {
                    Term::zero()
                }
                right => right?,
            };
            // A start too early may meet a zero of a coefficient, and is then refused.
            (first.max(0)..first.max(0) + 3).find_map(|start| {
                let starts: Option<Vec<_>> = (start..start + order).map(value).collect();
                Some(
                    Recurrence {
                        n: &n,
                        weights: &weights,
                        right: &right,
                        cx: &cx,
                    }
                    .particular(&starts?)
                    .filter(|closed| !closed.has_unknown_call())?
                    .substitute(&n, end),
                )
            })
        })
    }
}
