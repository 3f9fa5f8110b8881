//! The parts of a complex number.

use super::*;
use super::{COS, SIN};
use crate::halt::effort::{self, SECOND};
use crate::symbolic::facts::Parts;

pub(super) const ALL: &[&Function] = &[&RE, &IM, &CONJUGATE, &ABS, &ARG];

pub static RE: Function = Function {
    name: "Re",
    notation: Notation::Word("Re"),
    code: ["", "Re", "np.real"],
    exact: |z, facts| Some(facts.parts(&z[0])?.re),
    smoothness: Smoothness::Nowhere,
    ball: |z| z[0].re.clone().into(),
    machine: Some(|x| x),
    ..PLAIN
};

pub static IM: Function = Function {
    name: "Im",
    notation: Notation::Word("Im"),
    code: ["", "Im", "np.imag"],
    exact: |z, facts| Some(facts.parts(&z[0])?.im),
    smoothness: Smoothness::Nowhere,
    ball: |z| z[0].im.clone().into(),
    machine: Some(|x| x * 0.0),
    ..PLAIN
};

pub static CONJUGATE: Function = Function {
    name: "Conjugate",
    code: ["", "Conj", "np.conj"],
    compositions: &[("Conjugate", "z")],
    exact: |z, facts| {
        facts
            .parts(&z[0])
            .map(|Parts { re, im }| re - im * Term::i())
    },
    smoothness: Smoothness::Nowhere,
    ball: |z| z[0].conjugate(),
    machine: Some(|x| x),
    ..PLAIN
};

pub static ABS: Function = Function {
    name: "Abs",
    code: ["fabs", "abs", "np.abs"],
    values: &[("Infinity", "Infinity"), ("-Infinity", "Infinity")],
    compositions: &[("Abs", "Abs(z)")],
    exact: |z, facts| exact_size(&z[0], facts),
    canonical: |z, facts| {
        let (known, rest) =
            z[0].partition_factors(|factor| facts.sign(&factor.to_term()).is_some());
        let (coefficient, rest) = rest.split_coefficient();
        if rest == z[0] {
            return None;
        }
        Some(
            facts.apply(&ABS, vec![known])
                * facts.apply(&ABS, vec![rest]).scaled(&coefficient.abs()),
        )
    },
    parity: Some(Parity::Even),
    derivatives: &[("z", "Sign(z)")],
    antiderivative: Some("z*Abs(z)/2"),
    stretches: &[falling("-Infinity", "0"), rising("0", "Infinity")],
    bounds: ["0", "Infinity"],
    smoothness: Smoothness::Corners("z"),
    ball: |z| z[0].abs().into(),
    machine: Some(f64::abs),
    ..PLAIN
};

/// A sum of squares, as it is or multiplied out, in which the squares of a sine and its cosine add up to 1.
fn shortest_form(squares: Term) -> Term {
    let without_sines = |part: &Term| {
        let power = part.as_power();
        let angle = power.base.argument_of(&SIN)?;
        let count = power.exponent.small().filter(|count| *count >= 2)?;
        Some((Term::one() - angle.then(&COS).square()).pow(count / 2) * power.base.pow(count % 2))
    };
    let others = effort::bounded(SECOND / 10, || {
        let expanded = squares.expand();
        let related = expanded.transform(&without_sines).expand();
        Some([related.factored(), related.normal(), related, expanded])
    });
    let forms = [squares].into_iter().chain(others.into_iter().flatten());
    forms
        .min_by_key(Term::size)
        .expect("the first form is there")
}

fn exact_size(z: &Term, facts: &Facts) -> Option<Term> {
    match facts.signs(z) {
        Some(signs) if !signs.negative => Some(z.clone()),
        Some(signs) if !signs.positive => Some(-z),
        None if z.has(&Term::i()) => {
            let Parts { re, im } = facts.parts(z)?;
            let square = shortest_form(re.square() + im.square());
            Some(facts.with_real_unknowns().refine(&square.sqrt()))
        }
        _ => None,
    }
}

pub static ARG: Function = Function {
    name: "Arg",
    code: ["", "Arg", "np.angle"],
    exact: |z, facts| {
        let Parts { re, im } = facts.parts(&z[0])?;
        let facts = facts.with_real_unknowns();
        let slope = || (&im / &re).then(&ARC_TAN);
        Some(match facts.sign(&re)? {
            1 => slope(),
            0 if facts.sign(&im)? == 0 => Term::undefined(),
            0 => Term::pi() * facts.sign(&im)? / 2,
            _ => slope() + Term::pi() * if facts.sign(&im)? < 0 { -1 } else { 1 },
        })
    },
    bounds: ["-Pi", "Pi"],
    smoothness: Smoothness::Nowhere,
    ball: |z| z[0].arg().into(),
    ..PLAIN
};
