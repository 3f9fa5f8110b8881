//! Laplace transforms of powers times exponentials times sines and cosines.

use super::trigonometric::Wave;
use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, GAMMA, SIN};
use crate::symbolic::simplify::{lighter, simplify};
use crate::symbolic::term::{Domain, Term};

fn of_wave(wave: &Wave, t: &Term, s: &Term, cx: &Context) -> Option<Term> {
    let (constant, varying) = wave.weight.separate(t);
    let exponent = match varying.as_power() {
        _ if varying.is_one() => Term::zero(),
        power if power.base == *t && !power.exponent.has(t) => power.exponent,
        _ => return None,
    };
    let (scale, shifted) = (
        constant * wave.exponential.substitute(t, &Term::zero()),
        s - &wave.rate,
    );
    if wave.frequency.is_zero() {
        let raised = exponent + 1;
        return Some(if cx.sign(&raised)? > 0 {
            scale * raised.then(&GAMMA) * shifted.pow(-raised)
        } else {
            Term::undefined()
        });
    }
    let (p, phase) = (
        Term::dummy("p", Domain::Complex),
        wave.angle.substitute(t, &Term::zero()),
    );
    let (sine, cosine) = (phase.then(&SIN), phase.then(&COS));
    let numer = if wave.is_sine {
        &p * sine + &wave.frequency * cosine
    } else {
        &p * cosine - &wave.frequency * sine
    };
    let mut image = numer / (p.square() + wave.frequency.square());
    for _ in 0..exponent.small().filter(|n| (0..100).contains(n))? {
        image = simplify(&-derivative(&image, &p, cx), &cx.facts);
    }
    Some(scale * image.substitute(&p, &shifted))
}

pub fn transform(f: &Term, t: &Term, s: &Term, cx: &Context) -> Option<Term> {
    let images: Vec<_> = Wave::all(f, t)?
        .iter()
        .map(|wave| of_wave(wave, t, s, cx))
        .collect::<Option<_>>()?;
    // Two parts that diverge may cancel.
    if images.len() > 1 && !images.iter().all(Term::is_finite) {
        return None;
    }
    let image: Term = images.into_iter().sum();
    Some(lighter(image.normal(), image))
}
