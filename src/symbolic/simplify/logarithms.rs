//! Splitting and joining logarithms.

use crate::algebra::integers::small_factors;
use crate::number::{Integer, Rational};
use crate::symbolic::Context;
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::{ABS, EXP, LN, SIGN};
use crate::symbolic::term::Term;

/// Changes a sum by a constant, so that the logarithms among its terms are real near a point.
pub fn real_near(sum: &Term, variables: &[Term], point: &[Term], cx: &Context) -> Term {
    let mirrored = |term: &Term| {
        let (shape, weight) =
            term.partition_factors(|factor| variables.iter().any(|variable| factor.has(variable)));
        let argument = shape.argument_of(&LN)?;
        (cx.facts.sign(&argument.substitute_all(variables, point)) == Some(-1))
            .then(|| weight * (-argument).then(&LN))
    };
    let terms = sum.expand().terms();
    if !terms.iter().any(|term| mirrored(term).is_some()) {
        return sum.clone();
    }
    terms
        .iter()
        .map(|term| mirrored(term).unwrap_or_else(|| term.clone()))
        .sum()
}

fn of_positive_number(number: &Rational) -> Term {
    let of = |n: &Integer| -> Term {
        small_factors(n)
            .into_iter()
            .map(|(prime, count)| Term::from(prime).then(&LN) * count as i64)
            .sum()
    };
    of(number.numer()) - of(number.denom())
}

/// The logarithm, with each factor whose base passes the test taken out of it.
fn logarithm(argument: &Term, is_positive: &impl Fn(&Term) -> bool) -> Term {
    if argument.is_zero() {
        return argument.then(&LN);
    }
    let (positive, rest) = argument
        .partition_factors(|factor| is_positive(&factor.base) && factor.exponent.is_plainly_real());
    let size = rest.coefficient().abs();
    let of_factor = |base: &Term| {
        if base == argument {
            base.then(&LN)
        } else {
            base.descend(|| logarithm(base, is_positive))
        }
    };
    let terms = positive
        .factors()
        .into_iter()
        .map(|factor| factor.exponent * of_factor(&factor.base));
    terms
        .chain([
            of_positive_number(&size),
            rest.scaled(&size.recip()).then(&LN),
        ])
        .sum()
}

/// Splits each logarithm of a product, whose factors are taken to be positive.
pub fn expand(term: &Term) -> Term {
    term.transform(&|part| {
        Some(logarithm(part.argument_of(&LN)?, &|base| {
            !base.looks_negative() || base.is_sum()
        }))
    })
}

/// Splits off the factors that are known to be positive.
pub fn split(term: &Term, facts: &Facts) -> Term {
    if !term.any(&mut |part| part.is_call_of(&LN)) {
        return term.clone();
    }
    term.transform(&|part| {
        let argument = part.argument_of(&LN)?;
        let is_split = |base: &Term| facts.sign(base) == Some(1);
        if !argument.is_constant() && facts.sign(argument) == Some(-1) {
            return Some(logarithm(&-argument, &is_split) + Term::pi() * Term::i());
        }
        let height = argument.distribute(&-Term::i());
        if argument.has(&Term::i()) && !height.is_constant() && facts.is_surely_real(&height) {
            let [size, sign] =
                [&ABS, &SIGN].map(|function| facts.apply(function, vec![height.clone()]));
            return Some(logarithm(&size, &is_split) + Term::pi() * Term::i() * sign / 2);
        }
        let factored = if argument.is_sum() && is_split(argument) && !argument.is_constant() {
            argument.factored()
        } else {
            argument.clone()
        };
        Some(logarithm(&factored, &is_split))
    })
}

/// The argument of a term's only logarithm, raised to the rest of the term.
fn exponential_of(term: &Term) -> Option<Term> {
    let (logarithm, weight) =
        term.partition_factors(|factor| factor.base.any(&mut |part| part.is_call_of(&LN)));
    Some(logarithm.argument_of(&LN)?.pow(weight))
}

/// The powers that the logarithms in a sum are the logarithms of, and the other terms.
fn powers_and_rest(sum: &Term) -> (Term, Term) {
    let (logarithms, others) = sum.partition_terms(|term| exponential_of(term).is_some());
    (
        logarithms
            .terms()
            .iter()
            .filter_map(exponential_of)
            .product(),
        others,
    )
}

/// The argument of the one logarithm that those in a sum make, and the other terms. The arguments are taken to be
/// positive. `None` if there is no logarithm.
pub fn combine(term: &Term) -> Option<(Term, Term)> {
    let expanded = term.expand();
    Some(powers_and_rest(&expanded)).filter(|(_, others)| *others != expanded)
}

/// `Exp(exponent)`, with each multiple of a logarithm turned into a power.
pub fn exponential(exponent: &Term) -> Term {
    let (product, others) = powers_and_rest(exponent);
    product * others.then(&EXP)
}

/// The same for a call of `Exp` that holds such a multiple.
pub fn as_power(call: &Term) -> Option<Term> {
    Some(exponential(call.argument_of(&EXP)?)).filter(|power| power != call)
}
