//! What `Simplify` tries beyond the normal forms: identities between different functions, and constant values.
//!
//! Each is tried on the whole term, and kept if the normal forms then give something lighter. That is too dear for the
//! algorithms, which simplify at every step.

use super::trigonometric::{CIRCULAR, HYPERBOLIC, Trio};
use super::{factorials, lightest, simplify, suggested_fraction, weight};
use crate::halt::effort::{self, SECOND};
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::{BINOMIAL, EXP, LAMBERT_W, LN, Smoothness};
use crate::symbolic::term::Term;

/// Larger terms get only the normal forms.
const LARGEST_SIZE: usize = 200;
const ALLOWANCE: u64 = SECOND / 20;
const ROUNDS: usize = 3;

type Identity = fn(&Term, &Facts) -> Term;

const IDENTITIES: &[Identity] = &[
    |term, _| factorials::reflect(term),
    |term, _| factorials::undoubled(term),
    |term, _| by_definitions(term),
    |term, _| term.transform(&as_waves),
    |term, _| term.transform(&as_hyperbolic),
    |term, _| in_half_tangents(term, &CIRCULAR),
    |term, _| in_half_tangents(&term.transform(&as_hyperbolic), &HYPERBOLIC),
    |term, _| term.transform(&without_lambert_exponential),
    without_whole_parts,
    by_its_inverse,
];

/// With functions written in plainer ones where those may cancel, and need no new logarithms or exponentials.
fn by_definitions(term: &Term) -> Term {
    let is_new = |part: &Term| (part.is_call_of(&EXP) || part.is_call_of(&LN)) && !term.has(part);
    term.transform(&|part| {
        let (function, arguments) = part.call()?;
        let defined = function.defined(arguments)?;
        let shares_a_call = defined.any(&mut |inner| inner.call().is_some() && term.has(inner));
        let is_plain = shares_a_call
            || term.parts(&|other| other.is_call_of(function)).len() > 1
            || function.is_piecewise();
        (is_plain && !defined.any(&mut |inner| is_new(inner))).then_some(defined)
    })
}

/// Euler's formula.
fn as_waves(part: &Term) -> Option<Term> {
    let (imaginary, re) = part
        .argument_of(&EXP)?
        .expand()
        .partition_terms(|term| term.has(&Term::i()));
    let angle = Some(imaginary.distribute(&-Term::i()))
        .filter(|angle| !angle.is_zero() && !angle.has(&Term::i()))?;
    Some(re.then(&EXP) * (angle.then(CIRCULAR.even) + angle.then(CIRCULAR.odd) * Term::i()))
}

fn as_hyperbolic(part: &Term) -> Option<Term> {
    let u = part
        .argument_of(&EXP)
        .filter(|u| !u.is_constant() && !u.has(&Term::i()))?;
    Some(u.then(HYPERBOLIC.even) + u.then(HYPERBOLIC.odd))
}

/// Weierstrass's substitution, unless it leaves a sum of tangents.
fn in_half_tangents(term: &Term, trio: &Trio) -> Term {
    let found = term.transform(&|part| {
        let t = (trio.angle(part)? / 2).then(trio.quotient);
        let (odd, even) = (&t * 2, t.square() * trio.sign + 1);
        let below = Term::one() - t.square() * trio.sign;
        Some(match part.call()?.0 {
            function if function == trio.odd => odd / below,
            function if function == trio.even => even / below,
            _ => odd / even,
        })
    });
    Some(found.normal())
        .filter(|found| !found.any(&mut |part| part.is_sum() && trio_occurs(part, trio)))
        .unwrap_or_else(|| term.clone())
}

fn trio_occurs(term: &Term, trio: &Trio) -> bool {
    term.any(&mut |part| trio.angle(part).is_some())
}

/// `Exp(W)` is `z/W`, if `W` is Lambert's function of `z`.
fn without_lambert_exponential(part: &Term) -> Option<Term> {
    let (count, w) = part.argument_of(&EXP)?.split_coefficient();
    let (function, arguments) = w.call()?;
    (function.name == LAMBERT_W.name && count.is_integer()).then(|| (&arguments[0] / &w).pow(count))
}

/// The normal forms take roots out of a denominator, and this takes them out of a numerator.
fn by_its_inverse(term: &Term, facts: &Facts) -> Term {
    let has_root = term.any(&mut |part| !part.as_power().exponent.is_integer());
    match has_root && facts.is_generically_zero(term).is_no() {
        true => simplify(&term.recip(), facts).recip(),
        false => term.clone(),
    }
}

/// `Floor(x+n)` is `Floor(x)+n` for a whole `n`.
fn without_whole_parts(term: &Term, facts: &Facts) -> Term {
    term.transform(&|part| {
        let (function, arguments) = part.call().filter(|_| part.is_stair())?;
        let (whole, rest) = arguments[0]
            .expand()
            .partition_terms(|term| facts.is_whole(term).is_yes());
        Some(whole + rest.then(function))
    })
}

/// The fraction, or the fraction of Pi, that a term always is. A sample suggests it, and the judge confirms it.
fn constant_value(term: &Term, facts: &Facts) -> Option<Term> {
    if term.has_unknown_call() || term.parts(&|part| part.call().is_some()).len() < 2 {
        return None;
    }
    // The judge takes unknowns to be real, which `Simplify` does not.
    let is_real = |variable: &Term| facts.is_surely_real(variable);
    if !term.variables().iter().all(is_real) && term.any(&mut |part| !holds_off_the_axis(part)) {
        return None;
    }
    let sample = facts.samples(std::slice::from_ref(term)).next()?;
    let mut guesses = [Term::one(), Term::pi()].into_iter().filter_map(|unit| {
        Some(Term::from(suggested_fraction(&(sample.put_in(term) / &unit))?) * unit)
    });
    guesses.find(|guess| facts.is_zero(&(term - guess)).is_yes())
}

/// Whether an identity for real values goes on to complex ones, as far as this part is concerned.
fn holds_off_the_axis(part: &Term) -> bool {
    part.is_constant()
        || match part.call() {
            Some((function, _)) => {
                function.smoothness == Smoothness::Analytic && function.cuts.is_empty()
            }
            None => part.switches().is_none() && part.as_power().exponent.is_integer(),
        }
}

/// The lightest form that the normal forms and the identities give.
pub fn thoroughly(term: &Term, facts: &Facts) -> Term {
    let mut best = simplify(term, facts);
    let is_beyond_fractions = |term: &Term| {
        term.any(&mut |part| part.call().is_some() || !part.as_power().exponent.is_integer())
    };
    for _ in 0..ROUNDS {
        if best.size() > LARGEST_SIZE || !best.is_finite() || !is_beyond_fractions(&best) {
            break;
        }
        let form = |identity: &Identity| {
            let changed = Some(identity(&best, facts))
                .filter(|changed| *changed != best && changed.is_finite())?;
            Some(simplify(&changed, facts))
        };
        let forms = IDENTITIES
            .iter()
            .filter_map(|identity| effort::bounded(ALLOWANCE, || form(identity)));
        let constant = effort::bounded(ALLOWANCE, || constant_value(&best, facts));
        let binomial = effort::bounded(ALLOWANCE, || with_binomials(&best, term, facts));
        match lightest(
            forms
                .chain(constant)
                .chain(binomial)
                .filter(Term::is_finite),
        ) {
            Some(found) if weight(&found) < weight(&best) => best = found,
            _ => break,
        }
    }
    best
}

/// With factorials gathered into binomial coefficients, if the given term had any.
pub fn with_binomials(term: &Term, given: &Term, facts: &Facts) -> Option<Term> {
    if !given.any(&mut |part| part.is_call_of(&BINOMIAL)) {
        return None;
    }
    let aligned = factorials::absorb(&factorials::align(term).factored());
    let forms = [term, &aligned].map(|form| form.transform(&factorials::as_binomial));
    lightest(forms.into_iter().map(|form| facts.refine(&form)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::term::parse;

    #[test]
    fn identities_between_functions_are_used() {
        for (given, simple) in [
            ("Gamma(x)*Gamma(1-x)*Sin(Pi*x)", "Pi"),
            ("Gamma(x)*Gamma(x+1/2)*4^x/Gamma(2*x)", "2*Sqrt(Pi)"),
            ("Bin(n,k)+Bin(n,k+1)", "Bin(n+1,k+1)"),
            ("Erf(x)+Erfc(x)", "1"),
            ("ArcSin(x)+ArcCos(x)", "Pi/2"),
            ("Max(x,y)+Min(x,y)", "x+y"),
            ("HarmonicNumber(n+1)-HarmonicNumber(n)", "1/(n+1)"),
            ("Exp(I*x)+Exp(-I*x)", "2*Cos(x)"),
            ("(Exp(x)-Exp(-x))/(Exp(x)+Exp(-x))", "Tanh(x)"),
            ("Sin(x)/(1+Cos(x))", "Tan(x/2)"),
            ("LambertW(x)*Exp(LambertW(x))", "x"),
            ("Floor(x+1)-Floor(x)", "1"),
            ("(Sqrt(x)-Sqrt(y))/(x-y)", "1/(Sqrt(x)+Sqrt(y))"),
            ("4*ArcTan(1/5)-ArcTan(1/239)", "Pi/4"),
            ("Cos(Pi/7)*Cos(2*Pi/7)*Cos(3*Pi/7)", "1/8"),
        ] {
            assert_eq!(
                thoroughly(&parse(given), &Facts::none()),
                parse(simple),
                "{given}"
            );
        }
    }

    #[test]
    fn what_is_constant_only_on_a_part_of_the_plane_stays() {
        for text in ["ArcTan(x)+ArcTan(1/x)", "ArcTan(Sinh(x))-ArcSin(Tanh(x))"] {
            assert_eq!(thoroughly(&parse(text), &Facts::none()), parse(text));
        }
    }
}
