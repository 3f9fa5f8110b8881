//! The Fourier transform, and Fourier series.

use crate::symbolic::Context;
use crate::symbolic::functions::{ABS, COS, DIRAC_DELTA, EXP, HEAVISIDE, SIGN, SIN};
use crate::symbolic::integrate::definite::definite;
use crate::symbolic::integrate::{in_exponentials, in_signs};
use crate::symbolic::simplify::{lighter, simplify};
use crate::symbolic::term::{Condition, Domain, Term, formula};

/// The integral of `f*Exp(-I*w*t)` where it converges. It is found for each sign of `w`, and the two are joined.
fn by_integral(f: &Term, t: &Term, w: &Term, cx: &Context) -> Option<Term> {
    let size = Term::dummy("w", Domain::Positive);
    let for_side = |side: i64| {
        let value = definite(
            &(f * (-Term::i() * &size * t * side).then(&EXP)),
            t,
            &-Term::infinity(),
            &Term::infinity(),
            cx,
        )?;
        Some(value).filter(Term::is_finite)
    };
    let (above, below) = (for_side(1)?, for_side(-1)?);
    let plain = above.substitute(&size, w);
    let (even, odd) = (
        simplify(&((&above + &below) / 2), &cx.facts),
        simplify(&((&above - &below) / 2), &cx.facts),
    );
    if cx
        .facts
        .is_zero(&(above.substitute(&size, &-&size) - &below))
        .is_yes()
    {
        let real_form = crate::symbolic::integrate::as_real(plain.clone(), cx);
        return Some(if odd.is_zero() && !f.has(&Term::i()) {
            lighter(plain, simplify(&real_form, &cx.facts))
        } else {
            plain
        });
    }
    let in_size = |term: &Term| term.substitute(&size, &w.then(&ABS));
    let stepped = plain * w.then(&HEAVISIDE) + below.substitute(&size, &-w) * (-w).then(&HEAVISIDE);
    Some(lighter(
        in_size(&even) + in_size(&odd) * w.then(&SIGN),
        stepped,
    ))
}

/// A wave, perhaps times the sign of `t` or over `t`, whose transform is an impulse, a pole or a jump.
fn of_lasting(term: &Term, t: &Term, w: &Term, cx: &Context) -> Option<Term> {
    let (wave, rest) =
        term.partition_factors(|factor| factor.base.is_call_of(&EXP) && factor.has(t));
    let [slope, offset] = wave
        .argument_of(&EXP)
        .map_or(Some([Term::zero(), Term::zero()]), |exponent| {
            exponent.linear_in(t)
        })?;
    let distance =
        Some((w + slope * Term::i()).expand()).filter(|distance| !distance.has(&Term::i()))?;
    let (constant, shape) = rest.separate(t);
    let image = match shape {
        _ if shape.is_one() => distance.then(&DIRAC_DELTA) * formula("2*Pi"),
        _ if shape == t.recip() => distance.then(&SIGN) * formula("-I*Pi"),
        _ if shape == t.pow(-2) => -distance.then(&ABS) * Term::pi(),
        _ => {
            let [one, delay] = shape.argument_of(&SIGN)?.linear_in(t)?;
            (Term::i() * &distance * delay / &one).then(&EXP) * Term::i() * -2 / distance
                * cx.sign(&one)?
        }
    };
    Some(constant * offset.then(&EXP) * image)
}

/// A wave as a factor moves the transform of the rest.
fn by_modulation(term: &Term, t: &Term, w: &Term, cx: &Context) -> Option<Term> {
    let exponentials = term
        .factors()
        .into_iter()
        .filter(|factor| factor.exponent.is_one());
    let exponent: Term = exponentials
        .filter_map(|factor| factor.base.argument_of(&EXP).cloned())
        .sum();
    let (turning, _) = exponent.expand().partition_terms(|part| {
        let (slope, shape) = part.separate(t);
        shape == *t && cx.facts.is_surely_real(&(slope / Term::i()))
    });
    let rest = term.transform(&|part| Some(part.argument_of(&EXP)?.expand().then(&EXP)))
        * (-&turning).then(&EXP);
    by_integral(&rest, t, &(w + turning.distribute(&(Term::i() / t))), cx)
}

/// With the kernel `Exp(-I*w*t)`.
pub fn transform(f: &Term, time: &Term, w: &Term, cx: &Context) -> Option<Term> {
    let t = Term::dummy("t", Domain::Real);
    let f = f.substitute(time, &t);
    let terms = in_exponentials(&in_signs(&f, &t), &t).expand().terms();
    let is_stepped = f.any(&mut |part| {
        part.call()
            .is_some_and(|(function, _)| function.is_piecewise())
            || matches!(part.kind(), crate::symbolic::term::Kind::Piecewise(_))
    });
    let lasting = || {
        terms
            .iter()
            .map(|term| of_lasting(term, &t, w, cx).or_else(|| by_modulation(term, &t, w, cx)))
            .sum::<Option<Term>>()
    };
    let has_plain_waves = !is_stepped
        && terms
            .iter()
            .any(|term| of_lasting(term, &t, w, cx).is_some());
    if has_plain_waves {
        lasting()
    } else {
        by_integral(&f, &t, w, cx).or_else(|| Some(simplify(&lasting()?, &cx.facts)))
    }
}

pub fn inverse(image: &Term, w: &Term, t: &Term, cx: &Context) -> Option<Term> {
    let mirrored = transform(&image.substitute(w, &-w), w, t, cx)?;
    Some(mirrored.distribute(&formula("1/(2*Pi)")))
}

/// The terms up to a harmonic, for the period from one end to the other.
pub fn series(
    f: &Term,
    x: &Term,
    from: &Term,
    to: &Term,
    harmonics: i64,
    cx: &Context,
) -> Option<Vec<Term>> {
    let length = to - from;
    let cx = &cx.assuming(&Condition::positive(
        &length * cx.sign(&length).filter(|sign| *sign != 0)?,
    ));
    let part = |wave: Term, weight: i64| {
        let integral = definite(&(f * &wave), x, from, to, cx).filter(Term::is_finite)?;
        Some(simplify(&(integral * weight / &length), &cx.facts) * wave)
    };
    let waves = (1..=harmonics).flat_map(|n| {
        [&COS, &SIN].map(|function| (formula("2*Pi") * x * n / &length).then(function))
    });
    [part(Term::one(), 1)]
        .into_iter()
        .chain(waves.map(|wave| part(wave, 2)))
        .collect()
}
