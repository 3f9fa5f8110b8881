//! Products of powers, and of rational functions that split into linear factors.

use super::{sum, with_index};
use crate::symbolic::functions::{EXP, FACTORIAL, GAMMA};
use crate::symbolic::simplify::{factorials, lighter, simplify};
use crate::symbolic::term::{Domain, Factor, Term};
use crate::symbolic::{Context, limit};

fn of_factor(
    Factor { base, exponent }: &Factor,
    k: &Term,
    from: &Term,
    to: &Term,
    cx: &Context,
) -> Option<Term> {
    if let Some(inner) = base.argument_of(&EXP).filter(|_| exponent.is_one()) {
        return Some(sum(inner, k, from, to, cx)?.then(&EXP));
    }
    if !base.has(k) {
        return Some(base.pow(sum(exponent, k, from, to, cx)?));
    }
    let [slope, offset] = base.linear_in(k).filter(|_| exponent.is_integer())?;
    let shift = (offset / &slope).normal();
    let factorial = |n: Term| {
        if shift.is_integer() {
            n.then(&FACTORIAL)
        } else {
            (n + 1).then(&GAMMA)
        }
    };
    let before = Some(factorial(from + &shift - 1)).filter(Term::is_finite)?;
    Some((slope.pow(to - from + 1) * factorial(to + &shift) / before).pow(exponent))
}

pub fn product(term: &Term, variable: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    if to.infinity_sign() == Some(1) {
        let n = Term::dummy("n", Domain::Positive);
        return limit::one_sided(&product(term, variable, from, &n, cx)?, &n, to, 1, cx);
    }
    if !from.is_finite() || !to.is_finite() || term.hides(variable) {
        return None;
    }
    with_index(term, variable, from, cx, |summation, term| {
        let k = summation.k;
        let (rational, powers) = term.partition_factors(|factor| {
            factor.exponent.is_integer() && !factor.base.is_call_of(&EXP)
        });
        let (constant, varying) = (rational.factored() * powers).separate(k);
        let varying: Option<Term> = varying
            .factors()
            .iter()
            .map(|factor| of_factor(factor, k, from, to, cx))
            .product();
        let closed = constant.pow(to - from + 1) * varying?;
        Some(lighter(
            simplify(&factorials::align(&closed), &cx.facts),
            closed,
        ))
    })
}
