//! Undetermined coefficients: the values for which a guess solves an equation identically.

use std::collections::BTreeMap;

use crate::symbolic::simplify::trigonometric;
use crate::symbolic::solve::system::solve_system;
use crate::symbolic::term::{Domain, Kernels, Term};
use crate::symbolic::{Context, Outcome};

/// A sum of given shapes, with unknown weights.
pub struct Guess {
    pub weights: Vec<Term>,
    pub sum: Term,
}

impl Guess {
    pub fn of(shapes: impl IntoIterator<Item = Term>) -> Self {
        let (mut weights, mut sum) = (Vec::new(), Term::zero());
        for shape in shapes {
            let weight = Term::dummy("weight", Domain::Real);
            sum = sum + &weight * shape;
            weights.push(weight);
        }
        Self { weights, sum }
    }
}

/// Constants that are all zero only if the term is zero for all values of the variables.
fn coefficients(term: &Term, variables: &[Term]) -> Option<Vec<Term>> {
    let term = if trigonometric::occurs_in(term) {
        trigonometric::expand(term)
    } else {
        term.clone()
    };
    let mut kernels = Kernels::new(&[], std::slice::from_ref(&term));
    let fraction = kernels.read(&term)?;
    trigonometric::relate_squares(&mut kernels, true);
    let mut groups: BTreeMap<Vec<_>, Vec<Term>> = BTreeMap::new();
    for (monomial, number) in kernels.reduce(&fraction)?.numer.terms() {
        let (varying, fixed): (Vec<_>, Vec<_>) = monomial.powers().partition(|(at, _)| {
            variables
                .iter()
                .any(|variable| kernels.terms()[*at].has(variable))
        });
        let weight: Term = fixed
            .into_iter()
            .map(|(at, power)| kernels.terms()[at].pow(i64::from(power)))
            .product();
        groups
            .entry(varying)
            .or_default()
            .push(weight.scaled(number));
    }
    Some(
        groups
            .into_values()
            .map(|terms| terms.into_iter().sum())
            .collect(),
    )
}

/// The plainest values of the unknowns for which the residue vanishes. One that is free has itself as its value.
pub fn vanishing(
    residue: &Term,
    unknowns: &[Term],
    variables: &[Term],
    cx: &Context,
) -> Option<Vec<Term>> {
    let Outcome::Found { value, .. } =
        solve_system(&coefficients(residue, variables)?, unknowns, cx)
    else {
        return None;
    };
    value
        .into_iter()
        .min_by_key(|values| values.iter().map(Term::size).sum::<usize>())
}

/// The guess with those values, and with 0 for the unknowns that are free.
pub fn fitted(
    guess: &Term,
    residue: &Term,
    unknowns: &[Term],
    variables: &[Term],
    cx: &Context,
) -> Option<Term> {
    let found = guess.substitute_all(unknowns, &vanishing(residue, unknowns, variables, cx)?);
    Some(found.substitute_all(unknowns, &vec![Term::zero(); unknowns.len()]))
}

#[test]
fn weights_are_found_through_an_identity() {
    use crate::symbolic::term::parse;
    let (unknowns, x) = (["a", "b"].map(parse), [parse("x")]);
    let found = vanishing(
        &parse("a*Sin(x)^2+b-Cos(2*x)"),
        &unknowns,
        &x,
        &Context::plain(),
    );
    assert_eq!(found, Some(vec![(-2).into(), 1.into()]));
}
