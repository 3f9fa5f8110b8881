//! Whether an integral or a series converges, by the logarithmic scale of comparison and Dirichlet's test.
//!
//! What does not oscillate here is built of exponentials and logarithms, and so is monotonic from some point on.

use super::one_sided;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{ABS, COS, EXP, LN, SIN};
use crate::symbolic::series::Local;
use crate::symbolic::simplify::trigonometric::{self, CIRCULAR};
use crate::symbolic::term::{Domain, Factor, Term};

#[derive(Clone, Debug, PartialEq)]
pub enum Tail {
    Converges,
    /// To `Infinity` or `-Infinity`, or with no limit at all, which is `Undefined`.
    Diverges(Term),
}

fn at_infinity(term: &Term, x: &Term, cx: &Context) -> Option<Term> {
    one_sided(term, x, &Term::infinity(), 1, cx).filter(|limit| !limit.is_undefined())
}

fn divergence(f: &Term, x: &Term, cx: &Context) -> Option<Tail> {
    let direction = at_infinity(&(f / f.then(&ABS)), x, cx)?;
    Some(Tail::Diverges(Term::infinity() * cx.sign(&direction)?))
}

/// A complex term converges just if its real and its imaginary part do.
fn by_parts(f: &Term, x: &Term, cx: &Context) -> Option<Tail> {
    let (imaginary, re) = f.expand().partition_terms(|term| term.has(&Term::i()));
    let parts = [re, imaginary.distribute(&-Term::i())];
    if parts
        .iter()
        .any(|part| part.has(&Term::i()) || !cx.facts.is_surely_real(part))
    {
        return None;
    }
    match steady(&parts[1], x, cx)? {
        Tail::Converges => steady(&parts[0], x, cx),
        Tail::Diverges(_) => Some(Tail::Diverges(Term::undefined())),
    }
}

/// For what does not oscillate. The tests go from the powers of `x` down to those of its logarithms.
fn steady(f: &Term, x: &Term, cx: &Context) -> Option<Tail> {
    let local = Local::new(f, x, &Term::infinity(), 1, cx);
    match local.leading() {
        Some(None) => return Some(Tail::Converges),
        Some(Some(leading)) => match cx.sign(&(&leading.exponent - 1))? {
            1 => return Some(Tail::Converges),
            _ if leading.coefficient.has(&local.logarithm) => {}
            _ => {
                return Some(Tail::Diverges(
                    Term::infinity() * cx.sign(&leading.coefficient)?,
                ));
            }
        },
        None if at_infinity(&(f * x.pow(Term::fraction(17, 16))), x, cx)
            .is_some_and(|limit| limit.is_zero()) =>
        {
            return Some(Tail::Converges);
        }
        None => {}
    }
    let (_, varying) = f.separate(x);
    if varying.is_sum()
        && varying.has(&Term::i())
        && let Some(tail) = by_parts(f, x, cx)
    {
        return Some(tail);
    }
    let (mut scaled, mut scale) = (varying.then(&ABS), x.clone());
    for _ in 0..3 {
        scaled = scaled * &scale;
        scale = scale.then(&LN);
        match cx.compare(
            &at_infinity(&(scaled.then(&LN) / &scale), x, cx)?,
            &Term::zero(),
        )? {
            order if order.is_lt() => return Some(Tail::Converges),
            order if order.is_gt() => return divergence(f, x, cx),
            _ => {}
        }
    }
    None
}

/// A term with each function that is a wave far out, such as Bessel's, written as one.
fn with_waves_shown(f: &Term, x: &Term, cx: &Context) -> Term {
    f.transform(&|part| {
        let (function, arguments) = part.call().filter(|_| part.has(x))?;
        let far = function
            .near(arguments, &Term::infinity(), 2, &Term::zero())
            .filter(trigonometric::occurs_in)?;
        (at_infinity(&arguments[function.main()], x, cx)?.infinity_sign() == Some(1)).then_some(far)
    })
}

/// A wave whose angle grows without end, and its amplitude.
pub struct Oscillation {
    pub angle: Term,
    pub amplitude: Term,
}

/// The part that does not oscillate, and the waves.
pub fn oscillations(f: &Term, x: &Term, cx: &Context) -> Option<(Term, Vec<Oscillation>)> {
    let angle_of = |base: &Term| match base.argument_of(&EXP) {
        Some(exponent) => cx.facts.parts(exponent).map(|parts| parts.im),
        None => CIRCULAR.angle(base).cloned(),
    };
    let is_wave = |base: &Term| {
        angle_of(base).is_some_and(|angle| {
            angle.has(x) && at_infinity(&angle, x, cx).is_none_or(|end| !end.is_finite())
        })
    };
    let shown = with_waves_shown(f, x, cx);
    if !shown.any(&mut |part| is_wave(part)) {
        return Some((shown, Vec::new()));
    }
    let (mut calm, mut waves) = (Term::zero(), Vec::new());
    for term in trigonometric::combine_where(&shown, &|base| is_wave(base)).terms() {
        let (wave, mut amplitude) =
            term.partition_factors(|factor| factor.exponent.is_one() && is_wave(&factor.base));
        if amplitude.any(&mut |part| is_wave(part)) {
            return None;
        }
        if wave.is_one() {
            calm = calm + term;
            continue;
        }
        match wave.argument_of(&EXP) {
            Some(exponent) => amplitude = amplitude * cx.facts.parts(exponent)?.re.then(&EXP),
            None if wave.is_call_of(&SIN) || wave.is_call_of(&COS) => {}
            None => return None,
        }
        waves.push(Oscillation {
            angle: angle_of(&wave)?,
            amplitude: amplitude.separate(x).1,
        });
    }
    Some((calm, waves))
}

/// The verdict on a calm part and waves, each of which converges just if its measure tends to zero.
fn combined(calm: &Term, measures: &[Term], x: &Term, cx: &Context) -> Option<Tail> {
    let mut lasting = 0;
    for measure in measures {
        lasting += usize::from(!cx.is_zero(&at_infinity(measure, x, cx)?)?);
    }
    match (steady(calm, x, cx)?, lasting) {
        (tail, 0) => Some(tail),
        (Tail::Converges, 1) => Some(Tail::Diverges(Term::undefined())),
        _ => None,
    }
}

/// Whether the integral converges as `x` comes to the point from the given side.
pub fn of_integral(f: &Term, x: &Term, point: &Term, side: i64, cx: &Context) -> Option<Tail> {
    let u = Term::dummy("u", Domain::Positive);
    let moved = match point.infinity_sign() {
        Some(sign) => f.substitute(x, &(&u * sign)),
        None => f.substitute(x, &(point + u.recip() * side)) / u.square(),
    };
    let Some((calm, waves)) = oscillations(&moved, &u, cx) else {
        return at_infinity(&(moved * u.pow(Term::fraction(17, 16))), &u, cx)?
            .is_zero()
            .then_some(Tail::Converges);
    };
    let measures: Vec<_> = waves
        .iter()
        .map(|wave| &wave.amplitude / derivative(&wave.angle, &u, cx))
        .collect();
    combined(&calm, &measures, &u, cx)
}

/// Whether the series converges.
pub fn of_series(term: &Term, k: &Term, cx: &Context) -> Option<Tail> {
    let u = Term::dummy("k", Domain::Positive);
    // A power of a negative number is a wave along the whole numbers.
    let as_wave = |part: &Term| {
        let Factor { base, exponent } =
            Some(part.as_power()).filter(|power| power.exponent.has(k) && !power.base.has(k))?;
        (cx.sign(&base)? < 0 && cx.facts.is_whole(&exponent).is_yes())
            .then(|| (-base).pow(&exponent) * (exponent.substitute(k, &u) * Term::pi()).then(&COS))
    };
    let moved = term.transform(&as_wave).substitute(k, &u);
    let Some((calm, waves)) = oscillations(&moved, &u, cx) else {
        return at_infinity(&(moved * u.pow(Term::fraction(17, 16))), &u, cx)?
            .is_zero()
            .then_some(Tail::Converges);
    };
    for wave in &waves {
        // With a whole number of turns in each step it is no wave, and with half turns a sine may vanish throughout.
        let [slope, offset] = wave
            .angle
            .linear_in(&u)
            .filter(|[slope, _]| cx.facts.is_whole(&(slope / Term::pi() / 2)).is_no())?;
        if cx.facts.is_whole(&(slope / Term::pi())).is_yes() && !offset.is_zero() {
            return None;
        }
    }
    combined(
        &calm,
        &waves
            .into_iter()
            .map(|wave| wave.amplitude)
            .collect::<Vec<_>>(),
        &u,
        cx,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn tails_are_judged() {
        let diverges = |value: &str| Tail::Diverges(parse(value));
        for (f, tail) in [
            ("1/(x*Ln(x)^2)", Tail::Converges),
            ("-1/(x*Ln(x))", diverges("-Infinity")),
            ("Sin(x)/Sqrt(x)", Tail::Converges),
            ("Sin(x)^2/x", diverges("Infinity")),
            ("Sin(x^2)", Tail::Converges),
            ("x*Cos(x)", diverges("Undefined")),
        ] {
            assert_eq!(
                of_integral(
                    &parse(f),
                    &parse("x"),
                    &Term::infinity(),
                    1,
                    &Context::plain()
                ),
                Some(tail),
                "{f}"
            );
        }
    }
}
