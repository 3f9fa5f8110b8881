//! What users ask of the engine beyond Taylor polynomials in one variable: general series, and residues.

use super::{Local, Monomial, taylor};
use crate::symbolic::Context;
use crate::symbolic::functions::{Axis, Cut, EXP, LN, Smoothness};
use crate::symbolic::limit::one_sided;
use crate::symbolic::simplify::{logarithms, trigonometric};
use crate::symbolic::term::{Domain, Kind, Term, formula};

/// Terms of each asymptotic series beyond the wanted degree, to make up for powers in front of it.
const SPARE_TERMS: usize = 4;

/// The terms up to a degree in the distance from the point on one side, or at infinity in the inverse of the size
/// of `x`. Logarithms of that stand in the coefficients, and so do the waves and exponentials of an asymptotic series.
pub fn series(
    term: &Term,
    x: &Term,
    point: &Term,
    side: i64,
    degree: i64,
    cx: &Context,
) -> Option<Vec<Monomial>> {
    // An asymptotic series is put in before the expansion, so that its exponential can meet the others.
    let (remainder, far) = (
        Term::dummy("remainder", Domain::Real),
        Term::dummy("x", Domain::Positive),
    );
    let asymptotic = |part: &Term| {
        let (function, arguments) = part.call().filter(|_| part.has(&far))?;
        let place = one_sided(&arguments[function.main()], &far, &Term::infinity(), 1, cx)
            .filter(|place| place.infinity_sign().is_some())?;
        // Beside a cut, the value depends on the side, and a record's series is that on the cut itself.
        let reaches =
            |cut: &Cut| cut.axis == Axis::Real && [cut.from, cut.to].map(formula).contains(&place);
        if function.cuts_for(arguments).iter().any(reaches)
            && !cx.facts.is_surely_real(&arguments[function.main()])
        {
            return None;
        }
        let near = function.near(
            arguments,
            &place,
            degree.max(0) as usize + SPARE_TERMS,
            &remainder,
        );
        near.or_else(|| function.defined(arguments).filter(|_| !is_elementary(part)))
    };
    let mut scales = Vec::new();
    let (local, distance) = match point.infinity_sign() {
        Some(sign) => {
            let rewritten = term
                .substitute(x, &(&far * sign))
                .transform(&asymptotic)
                .transform(&asymptotic)
                .transform(&asymptotic);
            let rewritten = logarithms::split(&rewritten, &cx.facts);
            let is_special =
                term.any(&mut |part| part.has(x) && part.call().is_some() && !is_elementary(part));
            let is_plain = || {
                Local::new(&rewritten, &far, &Term::infinity(), 1, cx)
                    .up_to(degree)
                    .is_some()
            };
            let rewritten = match is_special && !is_plain() {
                true => without_scales(&rewritten, &far, &mut scales, cx)?,
                false => rewritten,
            };
            (
                Local::new(&rewritten, &far, &Term::infinity(), 1, cx),
                (x * sign).recip(),
            )
        }
        None => (Local::new(term, x, point, side, cx), (x - point) * side),
    };
    let local = Local {
        trusts_unknown_functions: true,
        ..local
    };
    let logarithm = if point.is_finite() {
        distance.then(&LN)
    } else {
        -distance.recip().then(&LN)
    };
    let (symbols, meanings): (Vec<_>, Vec<_>) = scales.into_iter().unzip();
    let shown = |term: Monomial| {
        let coefficient = term.coefficient.substitute(&local.logarithm, &logarithm);
        let is_linear = |symbol: &Term| coefficient.coefficients_in(symbol).is_some();
        let is_known = !coefficient.has(&remainder) && symbols.iter().all(is_linear);
        let coefficient = coefficient
            .substitute_all(&symbols, &meanings)
            .substitute(&far, &distance.recip());
        is_known.then_some(Monomial {
            coefficient,
            ..term
        })
    };
    local.up_to(degree)?.into_iter().map(shown).collect()
}

fn is_elementary(call: &Term) -> bool {
    call.call()
        .is_some_and(|(function, _)| function.name.starts_with("Arc") || function.is_piecewise())
        || trigonometric::is_wave(call)
        || call.is_call_of(&EXP)
        || call.is_call_of(&LN)
}

/// The term with a symbol for each wave and each exponential that has no series at infinity, so that these stand in the
/// coefficients. The symbols are noted with their meanings.
fn without_scales(
    term: &Term,
    x: &Term,
    scales: &mut Vec<(Term, Term)>,
    cx: &Context,
) -> Option<Term> {
    let mut symbol_for = |meaning: Term| {
        scales.push((Term::dummy("scale", Domain::Real), meaning));
        scales[scales.len() - 1].0.clone()
    };
    let exponent_of = |part: &Term| match part.as_power() {
        power if power.exponent.has(x) => Some(power.exponent * power.base.then(&LN)),
        _ => part.argument_of(&EXP).cloned(),
    };
    let mut plain = term.clone();
    for part in term
        .parts(&|part| part.has(x) && (exponent_of(part).is_some() || trigonometric::is_wave(part)))
    {
        let inner = exponent_of(&part).unwrap_or_else(|| part.children()[0].clone());
        let terms = series(&inner, x, &Term::infinity(), 1, 0, cx)?.into_iter();
        let growing: Term = terms
            .map(|term| term.coefficient / x.pow(term.exponent))
            .sum();
        if !growing.has(x) {
            continue;
        }
        let stand_in = match trigonometric::is_wave(&part) {
            true => symbol_for(part.clone()),
            false => {
                symbol_for(logarithms::exponential(&growing.expand()))
                    * (inner - growing).then(&EXP)
            }
        };
        plain = plain.substitute(&part, &stand_in);
    }
    Some(plain)
}

/// The coefficient of this power, if the series has only whole powers and no logarithms.
fn laurent_coefficient(terms: Vec<Monomial>, x: &Term, power: i64) -> Option<Term> {
    if !terms
        .iter()
        .all(|term| term.exponent.is_integer() && !term.coefficient.has(x))
    {
        return None;
    }
    Some(
        terms
            .into_iter()
            .find(|term| term.exponent.small() == Some(power))
            .map_or_else(Term::zero, |term| term.coefficient),
    )
}

/// Whether its only singular points are 0 and infinity.
pub fn is_entire_but_at_zero(term: &Term, z: &Term) -> bool {
    !term.any(&mut |part| match part.kind() {
        _ if !part.has(z) => false,
        Kind::Apply(function, arguments) => {
            function.poles.is_some()
                || !function.cuts_for(arguments).is_empty()
                || function.smoothness != Smoothness::Analytic
        }
        Kind::Unknown(_) | Kind::Piecewise(_) => true,
        _ => {
            let power = part.as_power();
            power.base.has(z)
                && !power
                    .exponent
                    .small()
                    .is_some_and(|n| n > 0 || power.base == *z)
        }
    })
}

/// `None` at a branch point, and at an essential singularity unless it is the only singular point.
pub fn residue(term: &Term, z: &Term, point: &Term, cx: &Context) -> Option<Term> {
    if term.any(&mut |part| {
        part.has(z)
            && part
                .call()
                .is_some_and(|(function, _)| function.smoothness != Smoothness::Analytic)
    }) {
        return None;
    }
    if !point.is_finite() {
        return Some(-laurent_coefficient(
            series(term, z, &Term::infinity(), 1, 1, cx)?,
            z,
            1,
        )?);
    }
    let from_side =
        |side: i64| Some(laurent_coefficient(series(term, z, point, side, 0, cx)?, z, -1)? * side);
    if let Some(value) = from_side(1) {
        let has_root = term
            .any(&mut |part| part.as_power().base.has(z) && !part.as_power().exponent.is_integer());
        return if has_root && !cx.facts.is_zero(&(&value - from_side(-1)?)).is_yes() {
            None
        } else {
            Some(value)
        };
    }
    let centred = Some(term.substitute(z, &(z + point)).expand())
        .filter(|centred| is_entire_but_at_zero(centred, z))?;
    let of_term = |part: &Term| {
        let at_zero = series(part, z, &Term::zero(), 1, -1, cx)
            .and_then(|terms| laurent_coefficient(terms, z, -1));
        at_zero.or_else(|| Some(-residue(part, z, &Term::infinity(), cx)?))
    };
    centred.terms().iter().map(of_term).sum()
}

/// The Taylor polynomial in several variables, in the given stand-ins for their distances: one term for each degree.
pub fn taylor_in_several(
    term: &Term,
    variables: &[Term],
    centre: &[Term],
    distances: &[Term],
    degree: usize,
    cx: &Context,
) -> Option<Vec<Term>> {
    let t = Term::dummy("t", Domain::Real);
    let line: Vec<_> = centre
        .iter()
        .zip(distances)
        .map(|(start, distance)| start + &t * distance)
        .collect();
    let parts: Vec<_> = taylor(
        &term.substitute_all(variables, &line),
        &t,
        &Term::zero(),
        degree,
        cx,
    )?
    .iter()
    .map(|part| part.normal().expand())
    .collect();
    parts
        .iter()
        .all(|part| {
            distances
                .iter()
                .all(|distance| part.coefficients_in(distance).is_some())
        })
        .then_some(parts)
}
