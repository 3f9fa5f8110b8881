//! The one-sided Z-transform and its inverse.

use super::residues;
use crate::expr::Symbol;
use crate::symbolic::Context;
use crate::symbolic::functions::EXP;
use crate::symbolic::series::series;
use crate::symbolic::simplify::simplify;
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Domain, Kernels, Kind, Term};

/// The sum of `a(n)/z^n` from 0, for a `z` so large that it converges.
pub fn transform(sequence: &Term, n: &Term, z: &Term, cx: &Context) -> Option<Term> {
    let w = Term::dummy("w", Domain::Positive);
    let of_term = |term: &Term| {
        let (impulse, rest) = term.partition_factors(|factor| matches!(factor.base.kind(), Kind::Unknown(call) if &*call.name.text == "KroneckerDelta"));
        if impulse.is_one() {
            return sum(
                &(term * w.pow(n)),
                n,
                &Term::zero(),
                &Term::infinity(),
                &cx.with_negligible(&w),
            )
            .filter(Term::is_finite);
        }
        let arguments = impulse.children();
        let [slope, offset] = (arguments.first()?
            - arguments.get(1).cloned().unwrap_or_else(Term::zero))
        .linear_in(n)?;
        let index = (-offset / slope).small()?;
        Some(if index < 0 {
            Term::zero()
        } else {
            rest.substitute(n, &index.into()) * w.pow(index)
        })
    };
    let image: Option<Term> = sequence.expand().terms().iter().map(of_term).sum();
    Some(simplify(&image?.substitute(&w, &z.recip()), &cx.facts))
}

/// For `n` from 0, of a rational function that stays bounded as `z` grows. A pole at 0 gives single first terms.
pub fn inverse(image: &Term, variable: &Term, n: &Term, cx: &Context) -> Option<Term> {
    let (z, index) = (
        Term::dummy("z", Domain::Complex),
        Term::dummy("n", Domain::Whole),
    );
    let image = image.substitute(variable, &z);
    let (constant, varying) = image.separate(&z);
    if let Some(rate) = varying
        .argument_of(&EXP)
        .map(|exponent| exponent * &z)
        .filter(|rate| !rate.has(&z))
    {
        return Some(constant * rate.pow(n) / n.then(&crate::symbolic::functions::FACTORIAL));
    }
    Kernels::rational_in(&z, &image)
        .filter(|(_, fraction)| fraction.numer.degree(0) <= fraction.denom.degree(0))?;
    let at_origin = series(&image, &z, &Term::zero(), 1, 0, cx)?;
    let principal: Term = at_origin
        .iter()
        .map(|term| &term.coefficient * z.pow(&term.exponent))
        .sum();
    let impulse =
        |place: &Term| Term::opaque(Symbol::new("KroneckerDelta"), vec![n.clone(), -place]);
    let first_terms: Term = at_origin
        .iter()
        .map(|term| &term.coefficient * impulse(&term.exponent))
        .sum();
    let real_part = |value: &Term| Some(cx.facts.parts(&value.expand())?.re);
    let regular = residues(
        &((image - principal) / &z).normal(),
        &z.pow(&index),
        &z,
        real_part,
        cx,
    )?;
    Some(simplify(&regular, &cx.facts).substitute(&index, n) + first_terms)
}
