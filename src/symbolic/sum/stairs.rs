//! Sums with `Floor`, `Ceil` or `Mod` of the index, as one sum for each class of remainders.

use super::Summation;
use crate::expr::sym;
use crate::symbolic::Context;
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::FLOOR;
use crate::symbolic::integrate::definite::moved_by_periods;
use crate::symbolic::simplify::simplify;
use crate::symbolic::term::{Domain, Kind, Term};

const LONGEST_PERIOD: i64 = 12;

/// `Mod(a,m)` as `a-m*Floor(a/m)`, where `a` is whole.
fn without_remainders(term: &Term, k: &Term, facts: &Facts) -> Term {
    term.transform(&|part| match part.kind() {
        Kind::Unknown(call) if call.name.symbol == sym::Mod && part.has(k) => {
            let [a, m] = &call.arguments[..] else {
                return None;
            };
            let is_plain = m.small().is_some_and(|m| m > 0) && facts.is_whole(a).is_yes();
            is_plain.then(|| a - m * (a / m).then(&FLOOR))
        }
        _ => None,
    })
}

impl Summation<'_> {
    /// The terms at `from+period*k+r` for each `r` below the period, if no stair is left in them.
    fn classes(&self, term: &Term, from: &Term) -> Option<Vec<Term>> {
        let has_stairs = |term: &Term| term.any(&mut |part| part.is_stair() && part.has(self.k));
        let (x, from) = (
            Term::dummy("x", Domain::Real),
            from.small().filter(|_| has_stairs(term))?,
        );
        let class = |period: i64, rest: i64| {
            let term = term.substitute(self.k, &(&x + from + rest));
            let moved = moved_by_periods(&term, &x, self.k, &period.into(), self.cx);
            Some(moved.substitute(&x, &Term::zero())).filter(|term| !has_stairs(term))
        };
        (1..=LONGEST_PERIOD)
            .find_map(|period| (0..period).map(|rest| class(period, rest)).collect())
    }

    fn over_classes(&self, term: &Term, from: &Term, to: &Term) -> Option<Term> {
        let classes = self.classes(term, from)?;
        let of_class = |(rest, class): (i64, &Term)| {
            if !to.is_finite() {
                return super::sum(class, self.k, &Term::zero(), to, self.cx)
                    .filter(Term::is_finite);
            }
            let count = match classes.len() as i64 {
                1 => to - from + 1,
                period => ((to - from - rest) / period + 1).expand().then(&FLOOR),
            };
            self.by_antidifferences(class, &Term::zero(), &(count - 1))
        };
        (0..).zip(&classes).map(of_class).sum()
    }
}

pub(super) fn by_classes(
    term: &Term,
    variable: &Term,
    from: &Term,
    to: &Term,
    cx: &Context,
) -> Option<Term> {
    if !term.hides(variable) && !term.any(&mut |part| part.is_stair()) {
        return None;
    }
    let k = Term::dummy("k", Domain::Whole);
    let term = without_remainders(&term.substitute(variable, &k), &k, &cx.facts);
    let (term, summation) = (cx.facts.refine(&term), Summation { k: &k, cx });
    let total = summation.over_classes(Some(&term).filter(|term| !term.hides(&k))?, from, to)?;
    Some(simplify(&total, &cx.facts))
}

#[test]
fn a_closed_form_has_the_values_of_the_first_sums() {
    use crate::symbolic::term::parse;
    let (k, n) = (parse("k"), parse("n"));
    for text in ["Floor(k/2)", "k*Ceil((2*k+1)/3)", "2^Floor(k/2)-Floor(k/3)"] {
        let closed = super::sum(&parse(text), &k, &Term::one(), &n, &Context::plain()).expect(text);
        for last in 1..9 {
            let direct: Term = (1..=last)
                .map(|index: i64| parse(text).substitute(&k, &index.into()))
                .sum();
            assert_eq!(closed.substitute(&n, &last.into()), direct, "{text}");
        }
    }
}
