//! Signs and zeros of constants. A ball that excludes zero refutes one, and only a proof confirms one.

use std::cmp::Ordering;

use super::zero::{exponential, in_exponentials, is_formally_zero};
use super::{Facts, Verdict, to_algebraic};
use crate::halt::effort::{self, SECOND};
use crate::number::{Ball, ComplexBall, Integer};
use crate::symbolic::term::{Term, Valuation};

/// The precision from which a value around zero is suspected of being zero.
const SUSPICIOUS_BITS: u64 = 200;
/// A constant that is not proved zero is pursued to this many bits beyond its own scale, and then left open.
const PERSISTENCE_BITS: u64 = 2000;
const MOST_BITS: u64 = 1 << 15;

/// `None` unless it is a constant with a numerical value.
pub fn enclose(term: &Term, bits: u64) -> Option<ComplexBall> {
    if !term.is_constant() {
        return None;
    }
    effort::bounded(u64::MAX, || Valuation::new(bits, &[]).value(term))
}

/// A ball that excludes zero, or else the verdict.
fn separate_from_zero(term: &Term) -> Option<Result<ComplexBall, Verdict>> {
    for bits in [Ball::MACHINE_BITS, SUSPICIOUS_BITS] {
        match enclose(term, bits)? {
            value if value.is_zero() => return Some(Err(Verdict::Yes)),
            value if value.excludes_zero() => return Some(Ok(value)),
            _ => {}
        }
    }
    let proved = effort::bounded(SECOND, || prove(term));
    if proved == Some(true) {
        return Some(Err(Verdict::Yes));
    }
    let pursue = || {
        let mut bits = SUSPICIOUS_BITS;
        loop {
            bits *= 3;
            let mut valuation = Valuation::new(bits, &[]);
            let value = valuation.value(term)?;
            if value.excludes_zero() {
                return Some(value);
            }
            if bits > MOST_BITS
                || (proved.is_none()
                    && (valuation.scale > MOST_BITS
                        || bits > 2 * valuation.scale + PERSISTENCE_BITS))
            {
                return None;
            }
        }
    };
    Some(
        effort::bounded(2 * SECOND, pursue).ok_or(if proved.is_some() {
            Verdict::No
        } else {
            Verdict::Unknown
        }),
    )
}

/// Whether a constant that is very near zero is zero, if that can be decided.
fn prove(term: &Term) -> Option<bool> {
    if is_formally_zero(term) {
        return Some(true);
    }
    if let Some(number) = to_algebraic(term) {
        return Some(number.is_zero());
    }
    // A sum of logarithms whose exponential is 1 is a multiple of 2*Pi*I, and this one is tiny.
    let logarithms = in_exponentials(term, true).expand();
    if logarithms.is_zero() {
        return Some(true);
    }
    let whole = logarithms.primitive();
    if enclose(&whole, SUSPICIOUS_BITS)?.upper().to_f64() > 1.0 {
        return None;
    }
    let powers = [whole.distribute(&Term::i()), whole].map(|exponent| exponential(&exponent));
    if powers.iter().any(|power| is_formally_zero(&(power - 1))) {
        return Some(true);
    }
    Some(powers.iter().find_map(to_algebraic)?.rational() == Some(1.into()))
}

/// `None` unless it is a constant with a numerical value.
pub fn is_zero(term: &Term) -> Option<Verdict> {
    Some(separate_from_zero(term)?.err().unwrap_or(Verdict::No))
}

/// The constant itself if its ball is real, or else its real part if the imaginary one is proved zero.
pub fn as_real(term: &Term) -> Option<Term> {
    if term.is_plainly_real() {
        return Some(term.clone());
    }
    for bits in [Ball::MACHINE_BITS, SUSPICIOUS_BITS] {
        match enclose(term, bits)?.im.sign() {
            Some(0) => return Some(term.clone()),
            Some(_) => return None,
            None => {}
        }
    }
    match Facts::none().split(term) {
        Some(parts) => is_zero(&parts.im)?.is_yes().then_some(parts.re),
        None => effort::bounded(SECOND, || to_algebraic(term))?
            .is_real()
            .then(|| term.clone()),
    }
}

/// The sign of a real constant or an infinity.
pub fn sign(term: &Term) -> Option<i64> {
    if let Some(number) = term.number() {
        return Some(number.sign());
    }
    if term.is_plainly_positive() {
        return Some(1);
    }
    if !term.is_finite() {
        return term.infinity_sign();
    }
    match separate_from_zero(term)? {
        Ok(value) if value.is_real() || as_real(term).is_some() => value.re.sign(),
        Err(Verdict::Yes) => Some(0),
        _ => None,
    }
}

/// The order of real constants and infinities.
pub fn compare(a: &Term, b: &Term) -> Option<Ordering> {
    match (a.infinity_sign(), b.infinity_sign()) {
        _ if a == b => Some(Ordering::Equal),
        (None, None) => Some(sign(&(a - b))?.cmp(&0)),
        (a, b) => Some(a.unwrap_or(0).cmp(&b.unwrap_or(0))),
    }
}

pub fn floor(term: &Term) -> Option<Integer> {
    if let Some(number) = term.number() {
        return Some(number.floor());
    }
    let rough = enclose(&as_real(term)?, Ball::MACHINE_BITS).filter(ComplexBall::is_finite)?;
    let bits = Ball::MACHINE_BITS + 2 * rough.upper().exponent().max(0) as u64;
    let value = enclose(term, bits).filter(|value| value.re.radius().to_f64() < 0.25)?;
    let nearest = value.re.nearest_integer();
    Some(&nearest + sign(&(term - Term::from(nearest.clone())))?.min(0))
}
