//! Integrals from 0 to infinity of a product of two functions of the hypergeometric family.
//!
//! The Mellin transform of each is a quotient of Gamma functions. By Parseval's formula the integral is one along a
//! line in `s` of their product, and by Slater's theorem that is the sum of the residues on one side.

use crate::number::Integer;
use crate::symbolic::Context;
use crate::symbolic::functions::{ABS, FACTORIAL, GAMMA};
use crate::symbolic::sum::sum;
use crate::symbolic::term::{Domain, Factor, Term, formula};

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

/// A product of Gamma functions and powers, whose arguments and exponents are linear in `s`.
struct Barnes {
    /// The slope and the offset of each argument, and how often that function is a factor.
    gammas: Vec<(Term, Term, i64)>,
    /// The powers grow by this factor when `s` grows by 1.
    ratio: Term,
    /// The factors that are no Gamma functions, at `s = 0`.
    scale: Term,
}

impl Barnes {
    fn of(integrand: &Term, s: &Term) -> Option<Self> {
        let (calls, powers) = integrand.partition_factors(|factor| argument(factor, s).is_some());
        let gamma = |factor: &Factor| {
            let [slope, offset] = argument(factor, s)?;
            Some((slope, offset, factor.exponent.small()?))
        };
        let growth = |factor: &Factor| match factor.has(s) {
            true if factor.base.has(s) => None,
            true => Some(factor.base.pow(&factor.exponent.linear_in(s)?[0])),
            false => Some(Term::one()),
        };
        Some(Self {
            gammas: calls.factors().iter().map(gamma).collect::<Option<_>>()?,
            ratio: powers.factors().iter().map(growth).product::<Option<_>>()?,
            scale: powers.substitute(s, &Term::zero()),
        })
    }

    /// The side on which it fades by Stirling's formula, so that the path can be closed there: 1 is the left.
    ///
    /// That the residues have a sum does not tell the side, since they may all be zero from some pole on.
    fn fading_side(&self, cx: &Context) -> Option<i64> {
        let total = |part: &dyn Fn(&Term, &Term) -> Term| -> Term {
            self.gammas
                .iter()
                .map(|(slope, offset, count)| part(slope, offset) * *count)
                .sum()
        };
        if let side @ (1 | -1) = cx.sign(&total(&|slope, _| slope.clone()))? {
            return Some(side);
        }
        let own = |(slope, _, count): &(Term, Term, i64)| {
            cx.facts
                .apply(&ABS, vec![slope.clone()])
                .pow(slope * *count)
        };
        let ratio = &self.ratio * self.gammas.iter().map(own).product::<Term>();
        match cx.sign(&(ratio - 1).normal())? {
            0 => (cx.sign(&(total(&|_, offset| offset - Term::fraction(1, 2)) + 1))? < 0)
                .then_some(1),
            side => Some(side),
        }
    }

    /// Two Gamma functions with one slope are the transform of Bessel's `K`. An order of half an odd number is left
    /// to the residues, which are then elementary.
    fn as_bessel_function(&self, cx: &Context) -> Option<Term> {
        let (slope, p, q) = match &self.gammas[..] {
            [(slope, p, 2)] => (slope, p, p),
            [(slope, p, 1), (other, q, 1)] if slope == other => (slope, p, q),
            _ => return None,
        };
        let order =
            Some((p - q).expand()).filter(|order| !(order - Term::fraction(1, 2)).is_integer())?;
        let order = if order.looks_negative() {
            -order
        } else {
            order
        };
        let root = cx.facts.refine(&self.ratio.pow(-slope.recip() / 2));
        let bessel =
            formula("BesselK(n,z)").substitute_all(&["n", "z"].map(formula), &[order, &root * 2]);
        Some(&self.scale * root.pow(p + q) * bessel * 2 / (slope * cx.sign(slope)?))
    }
}

/// The integral upwards along the line, over `2*Pi*I`.
pub(super) fn along_barnes_path(integrand: &Term, s: &Term, cx: &Context) -> Option<Term> {
    let integrand =
        &integrand.transform(&|part| Some(part.argument_of(&GAMMA)?.expand().then(&GAMMA)));
    let barnes = Barnes::of(integrand, s)?;
    barnes.as_bessel_function(cx).or_else(|| {
        let side = barnes.fading_side(cx)?;
        let has_poles_there = |factor: &&Factor| {
            !factor.is_below()
                && argument(factor, s)
                    .is_some_and(|[slope, _]| slope.looks_negative() == (side < 0))
        };
        let factors = integrand.factors();
        let series = factors
            .iter()
            .filter(has_poles_there)
            .map(|gamma| residues_of(integrand, gamma, s, cx));
        Some(series.sum::<Option<Term>>()? * side)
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

    #[test]
    fn a_series_that_ends_does_not_choose_the_side() {
        for (power, value) in [("2^s", "1"), ("2^(-s)", "0")] {
            let integrand = parse("Gamma(s)/Gamma(s+1)") * parse(power);
            assert_eq!(
                along_barnes_path(&integrand, &parse("s"), &Context::plain()),
                Some(parse(value))
            );
        }
    }
}
