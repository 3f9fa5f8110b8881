//! The closed form of a finite sum as a person would write it, who knows that the number of terms is whole.

use crate::symbolic::facts::Facts;
use crate::symbolic::simplify::{factorials, lighter, simplify, with_binomials};
use crate::symbolic::term::{Condition, Factor, Relation, Term};

/// The product with one base negated: one whose opposite is in the term, or one beside a power of -1 like its own.
fn with_base_turned(product: &Term, term: &Term, facts: &Facts) -> Option<Term> {
    let sign = |exponent: &Term| Term::from(-1).pow(exponent);
    let factors = product.factors();
    let is_better_turned = |Factor { base, exponent }: &&Factor| {
        let has_sign = factors
            .iter()
            .any(|other| other.to_term() == sign(exponent));
        let is_power = base.is_sum() && !exponent.is_number() && facts.is_whole(exponent).is_yes();
        is_power && !term.has(base) && (has_sign || term.has(&-base))
    };
    let Factor { base, exponent } = factors.iter().find(is_better_turned)?;
    Some(product / base.pow(exponent) * (-base).pow(exponent) / sign(exponent))
}

/// With the bases and the binomial coefficients that the term of the sum has.
pub(super) fn like_its_term(closed: &Term, term: &Term, count: &Term, facts: &Facts) -> Term {
    let counted = facts.assuming(&Condition::Is(count.clone(), Relation::Whole));
    let is_whole = |value: &Term| counted.is_whole(value).is_yes();
    let plain_sign =
        |part: &Term| (part.as_power().base.small() == Some(-1)).then(|| counted.refine(part));
    let turned = |form: &Term| {
        form.transform(&|part| with_base_turned(part, term, &counted))
            .transform(&plain_sign)
    };
    let closed = closed.transform(&|part| factorials::falling(part, &is_whole));
    let closed = turned(&simplify(&turned(&closed), facts));
    let gathered = with_binomials(&closed, term, facts);
    lighter(closed.clone(), gathered.unwrap_or(closed))
}

#[test]
fn binomial_sums_have_the_forms_of_a_textbook() {
    use crate::symbolic::{Context, term::parse};
    for (term, closed) in [
        ("k*Bin(n,k)*p^k*(1-p)^(n-k)", "n*p"),
        ("Bin(n,k)*p^k*(1-p)^(n-k)*t^k", "(p*t-p+1)^n"),
        ("Bin(a,k)*Bin(b,n-k)", "Bin(a+b,n)"),
        ("(-1)^k*Bin(a,k)", "(-1)^n*Bin(a-1,n)"),
    ] {
        let found = super::sum(
            &parse(term),
            &parse("k"),
            &Term::zero(),
            &parse("n"),
            &Context::plain(),
        );
        assert_eq!(found, Some(parse(closed)), "{term}");
    }
}
