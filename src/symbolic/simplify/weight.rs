//! How long a term is once it is written.

use crate::number::{Integer, Rational};
use crate::symbolic::term::{Factor, Kind, Term};

const OPERATOR: usize = 2;
const DIVISION: usize = 3;
const CALL: usize = 6;

fn of_integer(n: &Integer) -> usize {
    2 + n.bits() as usize / 12
}

/// What a coefficient adds to a term that is no number.
fn of_coefficient(coefficient: &Rational) -> usize {
    let part = |n: &Integer, operator: usize| {
        if n.abs().is_one() {
            0
        } else {
            operator + of_integer(n)
        }
    };
    part(coefficient.numer(), OPERATOR) + part(coefficient.denom(), DIVISION)
}

fn of_number(number: &Rational) -> usize {
    of_integer(number.numer()) + of_coefficient(&Rational::from(number.denom().clone()).recip())
}

/// The number that a sum is shorter without, as in `(x+1)/2`, and the weight that it saves.
fn saving(sum: &Term) -> Option<(Rational, usize)> {
    let Kind::Sum(constant, summands) = sum.kind() else {
        return None;
    };
    let content = sum.content();
    let cost = |divisor: &Rational| {
        let of_constant = if constant.is_zero() {
            0
        } else {
            of_number(&(constant / divisor))
        };
        of_constant
            + of_coefficient(divisor)
            + summands
                .iter()
                .map(|summand| of_coefficient(&(&summand.coefficient / divisor)))
                .sum::<usize>()
    };
    let saved = cost(&Rational::ONE)
        .checked_sub(cost(&content))
        .filter(|saved| *saved > 1)?;
    Some((content, saved))
}

/// The number that a sum is shorter without, as in `(x+1)/2`.
pub fn common_factor(sum: &Term) -> Option<Rational> {
    saving(sum).map(|(content, _)| content)
}

fn of_factor(Factor { base, exponent }: &Factor) -> usize {
    weight(base)
        + match exponent.number().map(Rational::abs) {
            Some(size) if size == Rational::ONE => 0,
            Some(size) if size == Rational::of(1, 2) => OPERATOR,
            _ => OPERATOR + weight(exponent),
        }
}

/// The length, where functions and long numbers count for more.
pub fn weight(term: &Term) -> usize {
    term.descend(|| match term.kind() {
        Kind::Number(number) => of_number(number),
        Kind::Sum(constant, summands) => {
            let terms: usize = summands
                .iter()
                .map(|summand| {
                    weight(&summand.term) + of_coefficient(&summand.coefficient) + OPERATOR
                })
                .sum();
            let whole = if constant.is_zero() {
                terms - OPERATOR
            } else {
                terms + of_number(constant)
            };
            whole - saving(term).map_or(0, |(_, saved)| saved)
        }
        Kind::Product(coefficient, factors) => {
            let line = match (
                factors.iter().any(Factor::is_below),
                factors.iter().all(Factor::is_below),
            ) {
                (_, true) if coefficient.numer().abs().is_one() => DIVISION + 2,
                (is_quotient, _) => usize::from(is_quotient),
            };
            factors
                .iter()
                .map(|factor| of_factor(factor) + OPERATOR)
                .sum::<usize>()
                - OPERATOR
                + of_coefficient(coefficient)
                + line
        }
        Kind::Apply(..) | Kind::Unknown(_) | Kind::Piecewise(_) => {
            CALL + term.children().iter().map(weight).sum::<usize>()
        }
        Kind::Root(root) => CALL + 4 * root.coefficients.len(),
        _ => 2,
    })
}

/// The first of the lightest.
pub fn lightest(forms: impl IntoIterator<Item = Term>) -> Option<Term> {
    forms.into_iter().min_by_key(weight)
}

/// The first, unless the second is lighter.
pub fn lighter(first: Term, second: Term) -> Term {
    if weight(&second) < weight(&first) {
        second
    } else {
        first
    }
}
