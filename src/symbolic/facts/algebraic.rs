//! Terms as algebraic numbers, about which every question is decided exactly.

use crate::algebra::algebraic::Algebraic;
use crate::algebra::poly::Dense;
use crate::number::{ComplexBall, Rational};
use crate::symbolic::functions::EXP;
use crate::symbolic::term::{Constant, Kind, Root, Term, formula};

fn of_root(root: &Root) -> Algebraic {
    Algebraic::roots(
        &root
            .coefficients
            .iter()
            .cloned()
            .map(Rational::from)
            .collect(),
    )
    .swap_remove(root.index)
}

pub fn enclose_root(root: &Root, bits: u64) -> ComplexBall {
    of_root(root).enclosure(bits)
}

fn to_term(number: &Algebraic) -> Term {
    if let Some(value) = number.rational() {
        return value.into();
    }
    let whole = number
        .minimal_polynomial()
        .sparse(0)
        .primitive()
        .univariate(0)
        .expect("it has one variable");
    let coefficients = whole
        .coefficients()
        .iter()
        .map(|value| value.numer().clone())
        .collect();
    Term::root(Root {
        coefficients,
        index: number.index(),
    })
}

/// The distinct roots of a polynomial that is not zero, in the order of `RootOf`.
pub fn roots_in(poly: &Dense<Rational>) -> Vec<Term> {
    Algebraic::roots(poly).iter().map(to_term).collect()
}

/// The root with this index, counted from 0.
pub fn root_of(poly: &Dense<Rational>, index: usize) -> Option<Term> {
    if poly.is_zero() {
        None
    } else {
        Algebraic::roots(poly).get(index).map(to_term)
    }
}

/// `None` unless it is built of roots, and of circular functions of rational multiples of `Pi`.
pub fn to_algebraic(term: &Term) -> Option<Algebraic> {
    term.descend(|| match term.kind() {
        Kind::Number(number) => Some(number.clone().into()),
        Kind::Root(root) => Some(of_root(root)),
        Kind::Constant(Constant::I) => Some(Algebraic::root_of_unity(&Rational::of(1, 4))),
        Kind::Constant(Constant::GoldenRatio) => to_algebraic(&formula("(1+Sqrt(5))/2")),
        Kind::Sum(..) => term
            .terms()
            .iter()
            .try_fold(Rational::ZERO.into(), |sum: Algebraic, part| {
                Some(&sum + &to_algebraic(part)?)
            }),
        Kind::Product(coefficient, factors) => {
            factors
                .iter()
                .try_fold(coefficient.clone().into(), |product: Algebraic, factor| {
                    Some(&product * &to_algebraic(&factor.base)?.pow(factor.exponent.number()?)?)
                })
        }
        Kind::Apply(function, arguments) if **function == EXP => {
            let exponent = super::zero::in_exponentials(&arguments[0], true).expand();
            match (&exponent / formula("2*Pi*I")).number() {
                Some(turns) => Some(Algebraic::root_of_unity(turns)),
                None => to_algebraic(
                    &Some(super::zero::exponential(&exponent)).filter(|power| power != term)?,
                ),
            }
        }
        Kind::Apply(function, arguments) if function.cuts.is_empty() => {
            to_algebraic(&function.defined(arguments)?)
        }
        _ => None,
    })
}
