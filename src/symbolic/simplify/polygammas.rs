//! Derivatives of the logarithm of Gamma whose arguments have a whole difference or a whole sum.

use crate::symbolic::Context;
use crate::symbolic::derivative::derivative;
use crate::symbolic::functions::{COS, DIGAMMA, FACTORIAL, POLYGAMMA, SIN};
use crate::symbolic::term::{Domain, Term};

const LONGEST_GAP: i64 = 20;
const HIGHEST_ORDER: i64 = 8;

/// The order and the argument of a call.
fn order_and_argument(call: &Term) -> Option<(i64, &Term)> {
    match call.call()? {
        (function, [z]) if *function == DIGAMMA => Some((0, z)),
        (function, [order, z]) if *function == POLYGAMMA => Some((
            order
                .small()
                .filter(|order| (0..=HIGHEST_ORDER).contains(order))?,
            z,
        )),
        _ => None,
    }
}

fn gap(from: &Term, to: &Term) -> Option<i64> {
    (to - from)
        .expand()
        .small()
        .filter(|gap| gap.saturating_abs() <= LONGEST_GAP)
}

/// What the function gains from `z` to `z+steps`.
fn rise(order: i64, z: &Term, steps: i64) -> Term {
    let terms = (steps.min(0)..steps.max(0)).map(|step| (z + step).pow(-order - 1));
    terms.sum::<Term>()
        * Term::from(order).then(&FACTORIAL)
        * Term::from(-1).pow(order)
        * steps.signum()
}

/// The derivative of this order of `Pi*Cot(Pi*z)`.
fn cotangent(order: i64, z: &Term) -> Term {
    let u = Term::dummy("u", Domain::Complex);
    let angle = Term::pi() * &u;
    let start = Term::pi() * angle.then(&COS) / angle.then(&SIN);
    let slope = (0..order).fold(start, |last, _| derivative(&last, &u, &Context::plain()));
    slope.substitute(&angle, &(Term::pi() * z).expand())
}

/// A call in terms of another one, by the recurrence and the reflection formula.
fn in_terms_of(call: &Term, other: &Term) -> Option<Term> {
    let ((order, a), (other_order, z)) = (order_and_argument(call)?, order_and_argument(other)?);
    if order != other_order {
        return None;
    }
    if let Some(steps) = gap(z, a) {
        return Some(other + rise(order, z, steps));
    }
    let mirrored = Term::one() - z;
    let steps = gap(&mirrored, a)?;
    Some((other + cotangent(order, z)) * Term::from(-1).pow(order) + rise(order, &mirrored, steps))
}

/// Writes each call with the first of its kind. `None` unless that leaves fewer different calls.
fn align(term: &Term) -> Option<Term> {
    let calls = term.parts(&|part| order_and_argument(part).is_some());
    if calls.len() < 2 {
        return None;
    }
    let aligned = term.replace(&|part| calls.iter().find_map(|other| in_terms_of(part, other)));
    Some(aligned).filter(|aligned| aligned != term && aligned.is_finite())
}

/// The term without these functions, if they all cancel.
pub fn cancelled(term: &Term) -> Option<Term> {
    let is_free = |form: &Term| !form.any(&mut |part| order_and_argument(part).is_some());
    let aligned = align(term)?;
    [Term::expand, Term::normal]
        .into_iter()
        .map(|form| form(&aligned))
        .find(is_free)
}

#[test]
fn an_aligned_term_has_one_call_and_the_same_value() {
    use crate::symbolic::term::parse;
    for text in [
        "Digamma(1/3+I)+2*Digamma(-5/3+I)",
        "PolyGamma(2,1/7)+3*PolyGamma(2,20/7)",
        "PolyGamma(1,I)+2*PolyGamma(1,-1-I)",
    ] {
        let aligned = align(&parse(text)).expect(text);
        assert_eq!(
            aligned
                .parts(&|part| order_and_argument(part).is_some())
                .len(),
            1
        );
        let gap = (aligned - parse(text)).to_complex_f64().unwrap();
        assert!(gap.iter().all(|part| part.abs() < 1e-12), "{text}");
    }
}
