//! Products of powers, of rational functions that split into linear factors, and of cosines of doubled angles.

use super::{sum, with_index};
use crate::symbolic::functions::{EXP, FACTORIAL, GAMMA};
use crate::symbolic::simplify::{factorials, lighter, simplify};
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Condition, Domain, Factor, Kernels, Piece, Term, formula};
use crate::symbolic::{Context, limit};

/// Factors `f(u)` that are `g(v)/g(u)`, where `v` is the `u` of a neighbouring factor. Each row has `f`, `g` and `v`,
/// and the constant by which that quotient is to be multiplied.
const DOUBLINGS: &[[&str; 4]] = &[
    ["Cos(u)", "Sin(u)", "2*u", "1/2"],
    ["Cosh(u)", "Sinh(u)", "2*u", "1/2"],
    ["u+1", "1-u", "u^2", "1"],
];

/// A product that telescopes by a formula of doubling.
fn by_doubling(factor: &Term, k: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    let u = match factor.call() {
        Some((_, [u])) => u.clone(),
        _ => factor - 1,
    };
    let at = |text: &'static str, u: &Term| formula(text).substitute(&formula("u"), u);
    let [_, g, v, scale] = DOUBLINGS.iter().find(|[f, ..]| at(f, &u) == *factor)?;
    let g = |index: &Term| at(g, &u.substitute(k, index));
    let is_doubled = |step: i64| {
        let gap = u.substitute(k, &(k + step)) - at(v, &u);
        cx.facts.is_zero(&simplify(&gap, &cx.facts)).is_yes()
    };
    let [above, below] = match () {
        () if u.linear_in(k).is_some() => return None,
        () if is_doubled(1) => [g(&(to + 1)), g(from)],
        () if is_doubled(-1) => [g(&(from - 1)), g(to)],
        () => return None,
    };
    let is_sound = cx.facts.is_generically_zero(&g(from)).is_no() && !above.is_zero();
    is_sound.then(|| formula(scale).pow(to - from + 1) * above / below)
}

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
    if let Some(product) = by_doubling(base, k, from, to, cx).filter(|_| exponent.is_integer()) {
        return Some(product.pow(exponent));
    }
    if exponent.has(k) || !exponent.is_integer() && cx.facts.sign(base) != Some(1) {
        return None;
    }
    let Some([slope, offset]) = base.linear_in(k) else {
        let leading = base.coefficients_in(k)?.pop()?;
        let rising = |root: &Term| {
            (to - root + 1).expand().then(&GAMMA) / (from - root).expand().then(&GAMMA)
        };
        let roots = roots_of(base, k, cx).filter(|roots| roots.len() == 2)?;
        return Some(
            (leading.pow(to - from + 1) * roots.iter().map(rising).product::<Term>()).pow(exponent),
        );
    };
    let shift = (offset / &slope).normal();
    let factorial = |n: Term| {
        if shift.is_integer() {
            n.then(&FACTORIAL)
        } else {
            (n + 1).then(&GAMMA)
        }
    };
    let before = factorial(from + &shift - 1);
    if !before.is_finite() {
        // The factors rise towards a zero, and are counted down from the other end. The caller stops before it.
        return Some(
            ((-slope).pow(to - from + 1) * factorial(-from - &shift) / factorial(-to - &shift - 1))
                .pow(exponent),
        );
    }
    Some((slope.pow(to - from + 1) * factorial(to + &shift) / before).pow(exponent))
}

/// An infinite product of a rational function converges if that is `1+O(1/k^2)`, to a quotient of Gamma functions.
fn by_gamma(term: &Term, k: &Term, from: &Term, cx: &Context) -> Option<Term> {
    let (kernels, fraction) = Kernels::rational_in(k, term)?;
    let excess = &fraction.numer - &fraction.denom;
    if excess.is_zero() {
        return Some(Term::one());
    }
    if excess.degree(0) + 2 > fraction.denom.degree(0) {
        return None;
    }
    let gammas = |poly| {
        Some(
            roots_of(&kernels.write_poly(poly), k, cx)?
                .iter()
                .map(|root| (from - root).expand().then(&GAMMA))
                .product::<Term>(),
        )
    };
    let [above, below] = [gammas(&fraction.denom)?, gammas(&fraction.numer)?];
    let value = Some(&above / &below).filter(|_| above.is_finite() && below.is_finite())?;
    Some(simplify(
        &factorials::reflect(&factorials::align(&value)),
        &cx.facts,
    ))
}

fn infinite(term: &Term, k: &Term, from: &Term, cx: &Context) -> Option<Term> {
    let (n, end) = (Term::dummy("n", Domain::Positive), Term::infinity());
    let by_limit =
        |term: &Term| limit::one_sided(&product(term, k, from, &n, cx)?, &n, &end, 1, cx);
    let by_parts = || {
        let (rational, other) =
            term.partition_factors(|factor| Kernels::rational_in(k, &factor.to_term()).is_some());
        let first = by_gamma(
            Some(&rational).filter(|rational| rational.has(k))?,
            k,
            from,
            cx,
        )?;
        Some(first * by_limit(&other).filter(Term::is_finite)?)
    };
    // If the factors tend to 1, those that alternate may be taken in pairs.
    let by_pairs = || {
        let j = Term::dummy("k", Domain::Whole);
        let [first, second] = [0, 1].map(|rest| {
            cx.facts
                .refine(&term.substitute(k, &(from + &j * 2 + rest)))
        });
        limit::one_sided(&first, &j, &end, 1, cx).filter(Term::is_one)?;
        by_gamma(&(first * second), &j, &Term::zero(), cx)
    };
    by_gamma(term, k, from, cx)
        .or_else(|| by_limit(term))
        .or_else(by_parts)
        .or_else(by_pairs)
}

pub fn product(term: &Term, variable: &Term, from: &Term, to: &Term, cx: &Context) -> Option<Term> {
    if to.infinity_sign() == Some(1) {
        return infinite(term, variable, from, cx);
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
        let zero_of = |factor: &Factor| {
            let [slope, offset] = factor.base.linear_in(k)?;
            let place = (-offset / slope).small()?;
            cx.facts
                .is_nonnegative(&(Term::from(place) - from))
                .then_some((place, factor.is_below()))
        };
        let zeros: Vec<_> = varying.factors().iter().filter_map(zero_of).collect();
        if zeros.iter().any(|(_, is_pole)| *is_pole) {
            return None;
        }
        let varying: Option<Term> = varying
            .factors()
            .iter()
            .map(|factor| of_factor(factor, k, from, to, summation.cx))
            .product();
        let closed = constant.pow(to - from + 1) * varying?;
        let closed = lighter(simplify(&factorials::align(&closed), &cx.facts), closed);
        let Some((first_zero, _)) = zeros.into_iter().min() else {
            return Some(closed);
        };
        let pieces = [
            (closed, Condition::positive(Term::from(first_zero) - to)),
            (Term::zero(), Condition::TRUE),
        ];
        Some(Term::piecewise(
            pieces.map(|(value, condition)| Piece { value, condition }),
            &cx.facts,
        ))
    })
}
