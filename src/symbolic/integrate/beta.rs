//! Euler's Beta integral over a finite range, and its derivatives, which bring in logarithms.

use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, GAMMA, LN, SIN};
use crate::symbolic::simplify::{logarithms, trigonometric};
use crate::symbolic::term::{Condition, Domain, Term};
use crate::symbolic::{Context, limit};

/// The integral from 0 to 1 of a sum of products of powers of `u`, `1-u` and their logarithms.
fn over_unit_range(f: &Term, u: &Term, rest: &Term, cx: &Context) -> Option<Term> {
    let bases = [u.clone(), rest.clone()];
    let shifts = ["p", "q"].map(|label| Term::dummy(label, Domain::Real));
    let of_term = |term: &Term| {
        let (mut exponents, mut logarithms, mut constant) = (
            shifts.clone().map(|shift| shift + 1),
            [0, 0],
            Term::from(term.coefficient()),
        );
        for factor in term.factors() {
            let place = |base: &Term| bases.iter().position(|known| known == base);
            match (
                place(&factor.base),
                factor.base.argument_of(&LN).and_then(place),
            ) {
                _ if !bases.iter().any(|base| factor.has(base)) => {
                    constant = constant * factor.to_term()
                }
                (Some(at), _) if !bases.iter().any(|base| factor.exponent.has(base)) => {
                    exponents[at] = &exponents[at] + factor.exponent
                }
                (_, Some(at)) => {
                    logarithms[at] = factor
                        .exponent
                        .small()
                        .filter(|count| (1..5).contains(count))?
                }
                _ => return None,
            }
        }
        let [p, q] = exponents;
        let mut value = p.then(&GAMMA) * q.then(&GAMMA) / (p + q).then(&GAMMA);
        for (shift, count) in shifts.iter().zip(logarithms) {
            value = (0..count).fold(value, |value, _| derivative(&value, shift, cx));
        }
        Some(constant * value)
    };
    let sum: Option<Term> = logarithms::split(&cx.facts.refine(f), &cx.facts)
        .expand()
        .terms()
        .iter()
        .map(of_term)
        .sum();
    shifts.iter().try_fold(sum?, |value, shift| {
        let plain = Some(value.substitute(shift, &Term::zero()))
            .filter(|_| !value.any(&mut |part| !part.substitute(shift, &Term::zero()).is_finite()));
        plain
            .or_else(|| limit::one_sided(&value, shift, &Term::zero(), 1, cx))
            .filter(Term::is_finite)
    })
}

/// The integral over a finite range, which must converge.
pub(super) fn by_beta(f: &Term, x: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    let [u, rest] = ["u", "v"].map(|label| Term::dummy(label, Domain::Positive));
    if from.is_zero() && *to == Term::pi() / 2 {
        let in_squares = trigonometric::expand_within(f, &1.into())
            .substitute_all(&[x.then(&SIN), x.then(&COS)], &[u.sqrt(), rest.sqrt()]);
        if !in_squares.has(x) {
            return over_unit_range(&(in_squares / (&u * &rest).sqrt() / 2), &u, &rest, cx);
        }
    }
    let (length, t) = (to - from, Term::dummy("t", Domain::Positive));
    let scaled = f.substitute(x, &(from + &length * &t)) * &length;
    let cx = cx.assuming(&Condition::positive(length));
    // The sums that vanish at the upper end are multiples of 1-t^n, for one n.
    let complement = |part: &Term| {
        let (varying, constant) = Some(part)
            .filter(|part| part.is_sum())?
            .expand()
            .partition_terms(|term| term.has(&t));
        let (scale, power) = varying.factored().separate(&t);
        (power.as_power().base == t && cx.facts.is_zero(&(scale + &constant)).is_yes())
            .then(|| (constant, power.as_power().exponent))
    };
    let (_, degree) = complement(scaled.parts(&|part| complement(part).is_some()).first()?)
        .filter(|(_, degree)| cx.sign(degree) == Some(1))?;
    let with_rest = scaled.replace(&|part| {
        complement(part)
            .filter(|(_, own)| *own == degree)
            .map(|(constant, _)| constant * &rest)
    });
    let with_rest = with_rest.transform(&|part| part.is_sum().then(|| part.factored()));
    over_unit_range(
        &(with_rest * &t / &degree / &u).substitute(&t, &u.pow(degree.recip())),
        &u,
        &rest,
        &cx,
    )
}
