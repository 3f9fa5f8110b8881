//! Factorials whose arguments differ by integers.

use crate::symbolic::functions::{BINOMIAL, FACTORIAL, GAMMA, SIN};
use crate::symbolic::term::{Factor, Term};

const LONGEST_GAP: i64 = 200;

/// The `n` of which a call is the factorial.
fn argument(term: &Term) -> Option<Term> {
    match term.argument_of(&GAMMA) {
        Some(z) => Some((z - 1).expand()),
        None => term.argument_of(&FACTORIAL).map(Term::expand),
    }
}

pub fn occur_in(term: &Term) -> bool {
    term.any(&mut |part| {
        part.call()
            .is_some_and(|(function, _)| [&FACTORIAL, &GAMMA, &BINOMIAL].contains(&function))
    })
}

/// Writes each factorial, Gamma function and binomial coefficient with the least factorial of its kind.
pub fn align(term: &Term) -> Term {
    if !occur_in(term) {
        return term.clone();
    }
    let without_binomials = term
        .transform(&|part| BINOMIAL.defined(part.call().filter(|_| part.is_call_of(&BINOMIAL))?.1));
    let term = if without_binomials.is_finite() {
        without_binomials
    } else {
        term.clone()
    };
    let calls = term.parts(&|part| argument(part).is_some());
    term.replace(&|part| {
        let n = argument(part)?;
        let gap_to = |call: &Term| {
            (&n - argument(call)?)
                .small()
                .filter(|gap| *gap <= LONGEST_GAP)
        };
        let (gap, least) = calls
            .iter()
            .rev()
            .filter_map(|call| Some((gap_to(call)?, call)))
            .max_by_key(|(gap, _)| *gap)?;
        Some(
            (0..gap)
                .map(|step| &n - step)
                .chain([least.clone()])
                .product(),
        )
    })
}

/// Writes two Gamma functions on one side of a product, whose arguments add up to an integer, with a sine.
pub fn reflect(term: &Term) -> Term {
    term.transform(&|product| {
        let calls: Vec<_> = product
            .factors()
            .into_iter()
            .filter(|factor| factor.base.is_call_of(&GAMMA))
            .collect();
        let pairs = calls
            .iter()
            .enumerate()
            .flat_map(|(at, first)| calls[..at].iter().map(move |second| (first, second)));
        pairs
            .filter(|(first, second)| first.exponent == second.exponent)
            .find_map(|(first, second)| {
                let (a, b) = (
                    first.base.argument_of(&GAMMA)?,
                    second.base.argument_of(&GAMMA)?,
                );
                (a + b)
                    .expand()
                    .small()
                    .filter(|sum| sum.saturating_abs() <= LONGEST_GAP)?;
                let shift = align(&(&second.base / (Term::one() - a).expand().then(&GAMMA)));
                let pair = shift * Term::pi()
                    / (a * Term::pi()).expand().then(&SIN)
                    / (&first.base * &second.base);
                Some(reflect(&(product * pair.pow(&first.exponent)))).filter(Term::is_finite)
            })
    })
}

/// The product with a factor `n+1` taken into an `n!` on the same side, or a factor `n` out of one on the other side.
fn with_one_absorbed(product: &Term, factorial: &Factor, step: i64) -> Option<Term> {
    let (function, [z]) = factorial.base.call()? else {
        return None;
    };
    let (side, linear) = (
        factorial.exponent.small()?.signum(),
        argument(&factorial.base)? + step.max(0),
    );
    let is_partner = |other: &Factor| {
        other
            .exponent
            .small()
            .is_some_and(|n| n.signum() == side * step)
            && (&linear / &other.base).normal().is_number()
    };
    let partner = product.factors().into_iter().find(is_partner)?.base;
    let ratio = (&linear / &partner).normal();
    let change = [
        (z + step).then(function),
        factorial.base.recip(),
        partner.pow(-step),
        ratio.pow(-step),
    ];
    Some(
        change
            .iter()
            .map(|factor| factor.pow(side))
            .chain([product.clone()])
            .product(),
    )
}

/// Lets the factorials in each term take up the linear factors next to their arguments.
pub fn absorb(term: &Term) -> Term {
    if term.is_sum() {
        return term.map(absorb);
    }
    let factorials = term
        .factors()
        .into_iter()
        .filter(|factor| argument(&factor.base).is_some());
    let mut shorter = factorials
        .flat_map(|factor| [1, -1].map(|step| with_one_absorbed(term, &factor, step)))
        .flatten();
    shorter
        .next()
        .map_or_else(|| term.clone(), |shorter| absorb(&shorter))
}

/// By Legendre's duplication formula, writes `Gamma(2*z)` with `Gamma(z)` and `Gamma(z+1/2)`, where one of those is there.
pub fn undoubled(term: &Term) -> Term {
    let arguments: Vec<_> = term
        .parts(&|part| argument(part).is_some())
        .iter()
        .filter_map(argument)
        .collect();
    term.replace(&|part| {
        let z = ((argument(part)? + 1) / 2).expand();
        arguments
            .iter()
            .find(|other| ((*other - &z) * 2).expand().is_integer() && !z.is_integer())?;
        let halves = z.then(&GAMMA) * (&z + Term::fraction(1, 2)).then(&GAMMA);
        Some(halves * Term::from(2).pow((z * 2 - 1).expand()) / Term::pi().sqrt())
    })
}

/// A product that has `n!` over `k!*(n-k)!`, with `Bin(n,k)` in their place.
pub fn as_binomial(product: &Term) -> Option<Term> {
    let on_side = |side: i64| {
        let factors = product.factors().into_iter();
        let factors = factors.filter(move |factor| {
            factor
                .exponent
                .small()
                .is_some_and(|count| count * side > 0)
        });
        factors.filter_map(|factor| Some((argument(&factor.base)?, factor.base)))
    };
    let triples = on_side(1).flat_map(|n| {
        on_side(-1)
            .flat_map(|k| on_side(-1).map(move |rest| (k.clone(), rest)))
            .map(move |(k, rest)| [n.clone(), k, rest])
    });
    let triples = triples.filter(|[n, k, rest]| (&n.0 - &k.0 - &rest.0).expand().is_zero());
    let [(n, above), (k, first), (_, second)] = triples.min_by_key(|[_, (k, _), _]| k.size())?;
    let shorter = product * first * second / above;
    Some(as_binomial(&shorter).unwrap_or(shorter) * Term::apply(&BINOMIAL, vec![n, k]))
}

/// For a whole `r`, writes `Gamma(r-a)/Gamma(-a)` as `(-1)^r*a!/(a-r)!`. That has a value for a whole `a` too.
pub fn falling(product: &Term, is_whole: &impl Fn(&Term) -> bool) -> Option<Term> {
    let gammas = |exponent: i64| {
        let factors = product.factors().into_iter();
        let factors = factors.filter(move |factor| factor.exponent.small() == Some(exponent));
        factors.filter_map(|factor| factor.base.argument_of(&GAMMA).cloned())
    };
    let is_negative = |z: &Term| {
        !z.is_constant()
            && z.terms()
                .iter()
                .all(|term| term.is_number() || term.looks_negative())
    };
    let pairs = gammas(1).flat_map(|above| gammas(-1).map(move |below| [above.clone(), below]));
    let [above, below] = pairs.into_iter().find(|[above, below]| {
        (is_negative(above) || is_negative(below)) && is_whole(&(above - below))
    })?;
    let mirrored = Term::from(-1).pow(&above - &below) * (-&below).then(&FACTORIAL)
        / (-&above).then(&FACTORIAL);
    let changed = product * below.then(&GAMMA) / above.then(&GAMMA) * mirrored;
    Some(falling(&changed, is_whole).unwrap_or(changed))
}
