//! Integrals from 0 to infinity of a product of two functions of the hypergeometric family.
//!
//! The Mellin transform of each is a quotient of Gamma functions. By Parseval's formula the integral is one along a
//! line in `s` of their product, and by Slater's theorem that is the sum of the residues on one side.

use crate::number::Integer;
use crate::symbolic::Context;
use crate::symbolic::functions::{FACTORIAL, GAMMA};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Domain, Factor, Term};

/// Functions of `z` and perhaps an order `n`, each with its transform. The poles of a Gamma function of `s` lie to the
/// left of the line, and those of one of `-s` to the right.
pub(super) const IN_GAMMA_FUNCTIONS: &[(&str, &str)] = &[
    ("Exp(-z)", "Gamma(s)"),
    ("Sin(z)", "Sqrt(Pi)*2^(s-1)*Gamma(s/2+1/2)/Gamma(1-s/2)"),
    ("Cos(z)", "Sqrt(Pi)*2^(s-1)*Gamma(s/2)/Gamma(1/2-s/2)"),
    (
        "Erf(z)",
        "Gamma(s/2+1/2)*Gamma(-s/2)/(2*Sqrt(Pi)*Gamma(1-s/2))",
    ),
    (
        "Erfc(z)",
        "Gamma(s/2+1/2)*Gamma(s/2)/(2*Sqrt(Pi)*Gamma(1+s/2))",
    ),
    ("BesselJ(n,z)", "2^(s-1)*Gamma(n/2+s/2)/Gamma(n/2-s/2+1)"),
    ("BesselK(n,z)", "2^(s-2)*Gamma(s/2+n/2)*Gamma(s/2-n/2)"),
    ("Gamma(n,z)", "Gamma(s+n)*Gamma(s)/Gamma(s+1)"),
];

/// A series is split into at most so many, so that each has a rational ratio.
const MOST_SECTIONS: i64 = 4;

/// The slope and the offset of the argument of a Gamma function.
fn argument(factor: &Factor, s: &Term) -> Option<[Term; 2]> {
    factor
        .base
        .argument_of(&GAMMA)?
        .linear_in(s)
        .filter(|_| factor.has(s))
}

/// The sum of the residues at the poles of one Gamma function, which must be simple.
fn residues_of(integrand: &Term, gamma: &Factor, s: &Term, cx: &Context) -> Option<Term> {
    let [slope, offset] = argument(gamma, s).filter(|_| gamma.exponent.is_one())?;
    let (rest, mut sections) = (integrand / gamma.to_term(), Integer::ONE);
    for [other, _] in rest
        .factors()
        .iter()
        .filter_map(|factor| argument(factor, s))
    {
        sections = sections.lcm((other / &slope).number()?.denom());
    }
    let sections = sections.small().filter(|count| *count <= MOST_SECTIONS)?;
    let j = Term::dummy("k", Domain::Whole);
    let section = |first: i64| {
        let k = &j * sections + first;
        let place = (-(&offset + &k) / &slope).expand();
        let moved = rest
            .substitute(s, &place)
            .transform(&|part| Some(part.argument_of(&GAMMA)?.expand().then(&GAMMA)));
        let term = moved * Term::from(-1).pow(&k) / (k.then(&FACTORIAL) * &slope);
        // Where the poles of two functions meet, they are not simple.
        let is_finite_at = |index: i64| term.substitute(&j, &index.into()).is_finite();
        (0..8)
            .all(is_finite_at)
            .then(|| sum(&term, &j, &Term::zero(), &Term::infinity(), cx))?
    };
    (0..sections)
        .map(section)
        .sum::<Option<Term>>()
        .filter(Term::is_finite)
}

/// The integral upwards along the line, over `2*Pi*I`. The path is closed on the side where the residues have a sum.
pub(super) fn along_barnes_path(integrand: &Term, s: &Term, cx: &Context) -> Option<Term> {
    [1, -1].into_iter().find_map(|side| {
        let has_poles_there = |factor: &Factor| {
            !factor.is_below()
                && argument(factor, s)
                    .is_some_and(|[slope, _]| slope.looks_negative() == (side < 0))
        };
        let gammas: Vec<_> = integrand
            .factors()
            .into_iter()
            .filter(has_poles_there)
            .collect();
        let series = gammas
            .iter()
            .map(|gamma| residues_of(integrand, gamma, s, cx));
        Some(series.sum::<Option<Term>>()? * side).filter(|_| !gammas.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn a_transform_is_inverted() {
        let found = along_barnes_path(&parse("Gamma(s)*3^(-s)"), &parse("s"), &Context::plain());
        assert_eq!(found, Some(parse("Exp(-3)")));
    }
}
