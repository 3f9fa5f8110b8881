//! The hypergeometric functions. Each count of upper and lower parameters has a record of its own, whose arguments
//! are those parameters in a row and then `z`. Users write all of them as `Hypergeometric({a, ...}, {b, ...}, z)`.

use super::elliptic::BEYOND_THE_UNIT;
use super::*;
use crate::numeric::special;

/// A series that ends is written out if it has at most this many terms.
const LONGEST_POLYNOMIAL: i64 = 200;

/// The upper parameters, the lower ones, and `z`.
fn split<T>(arguments: &[T], uppers: usize) -> (&[T], &[T], &T) {
    let last = arguments.len() - 1;
    (
        &arguments[..uppers],
        &arguments[uppers..last],
        &arguments[last],
    )
}

/// Coefficient `k` over the one before.
fn ratio(upper: &[Term], lower: &[Term], k: i64) -> Term {
    upper
        .iter()
        .map(|a| a + (k - 1))
        .chain(lower.iter().map(|b| (b + (k - 1)).recip()))
        .product::<Term>()
        / k
}

fn exact(arguments: &[Term], uppers: usize, facts: &Facts) -> Option<Term> {
    let (upper, lower, z) = split(arguments, uppers);
    let degree = upper
        .iter()
        .filter_map(|a| {
            Some(
                -a.small()
                    .filter(|a| (-LONGEST_POLYNOMIAL..=0).contains(a))?,
            )
        })
        .min();
    if let Some(degree) = degree.or(z.is_zero().then_some(0)) {
        return Some(
            (0..=degree)
                .map(|power| {
                    (1..=power)
                        .map(|k| ratio(upper, lower, k))
                        .product::<Term>()
                        * z.pow(power)
                })
                .sum(),
        );
    }
    if lower
        .iter()
        .any(|b| b.integer().is_some_and(|b| b.sign() <= 0))
    {
        return Some(Term::undefined());
    }
    if let Some((at, own)) = upper
        .iter()
        .enumerate()
        .find_map(|(at, a)| Some((at, lower.iter().position(|b| b == a)?)))
    {
        let without = |values: &[Term], at: usize| [&values[..at], &values[at + 1..]].concat();
        return hypergeometric(without(upper, at), without(lower, own), z.clone());
    }
    match (upper, lower) {
        ([a, b], [c]) if z.is_one() && facts.sign(&(c - a - b)) == Some(1) => Some(
            c.then(&GAMMA) * (c - a - b).then(&GAMMA)
                / ((c - a).then(&GAMMA) * (c - b).then(&GAMMA)),
        ),
        ([a, b], [c])
            if c.is_one()
                && (a * b * 4).small().is_some_and(|n| n.abs() == 1)
                && (a.square() * 4).is_one() =>
        {
            let text = match (a + b).small()? {
                1 => "2*EllipticK(z)/Pi",
                0 => "2*EllipticE(z)/Pi",
                _ => return None,
            };
            Some(formula(text).substitute(&formula("z"), z))
        }
        _ => None,
    }
}

fn near(at: &Approach, uppers: usize) -> Option<Term> {
    let (upper, lower, z) = split(at.arguments, uppers);
    at.place
        .is_zero()
        .then(|| at.hypergeometric(z, |k| ratio(upper, lower, k)))
}

macro_rules! records {
    ($($name:literal: $uppers:literal of $parameters:expr, $derivative:literal;)*) => {
        pub(super) static ALL: &[&Function] = &[$(&Function {
            name: $name,
            parameters: &$parameters,
            exact: |arguments, facts| exact(arguments, $uppers, facts),
            derivatives: &[("z", $derivative)],
            stretches: if 2 * $uppers == $parameters.len() { &[anyhow("-Infinity", "1")] } else { PLAIN.stretches },
            cuts: if 2 * $uppers == $parameters.len() { BEYOND_THE_UNIT } else { &[] },
            expansion: |at| near(at, $uppers),
            ball: |arguments| {
                let (upper, lower, z) = split(arguments, $uppers);
                special::hypergeometric(upper, lower, z)
            },
            ..PLAIN
        }),*];
    };
}

records! {
    "0F1": 0 of ["p", "z"], "Hypergeometric({},{p+1},z)/p";
    "0F2": 0 of ["p", "q", "z"], "Hypergeometric({},{p+1,q+1},z)/(p*q)";
    "0F3": 0 of ["p", "q", "r", "z"], "Hypergeometric({},{p+1,q+1,r+1},z)/(p*q*r)";
    "1F1": 1 of ["a", "p", "z"], "a*Hypergeometric({a+1},{p+1},z)/p";
    "1F2": 1 of ["a", "p", "q", "z"], "a*Hypergeometric({a+1},{p+1,q+1},z)/(p*q)";
    "2F1": 2 of ["a", "b", "p", "z"], "a*b*Hypergeometric({a+1,b+1},{p+1},z)/p";
    "2F2": 2 of ["a", "b", "p", "q", "z"], "a*b*Hypergeometric({a+1,b+1},{p+1,q+1},z)/(p*q)";
    "2F3": 2 of ["a", "b", "p", "q", "r", "z"], "a*b*Hypergeometric({a+1,b+1},{p+1,q+1,r+1},z)/(p*q*r)";
    "3F2": 3 of ["a", "b", "c", "p", "q", "z"], "a*b*c*Hypergeometric({a+1,b+1,c+1},{p+1,q+1},z)/(p*q)";
    "3F3": 3 of ["a", "b", "c", "p", "q", "r", "z"], "a*b*c*Hypergeometric({a+1,b+1,c+1},{p+1,q+1,r+1},z)/(p*q*r)";
    "4F3": 4 of ["a", "b", "c", "d", "p", "q", "r", "z"], "a*b*c*d*Hypergeometric({a+1,b+1,c+1,d+1},{p+1,q+1,r+1},z)/(p*q*r)";
}

/// `None` for counts of parameters that have no record.
pub fn hypergeometric(upper: Vec<Term>, lower: Vec<Term>, z: Term) -> Option<Term> {
    match (&upper[..], &lower[..]) {
        ([], []) => return Some(z.then(&EXP)),
        ([a], []) => return Some((Term::one() - z).pow(-a)),
        _ => {}
    }
    let name = format!("{}F{}", upper.len(), lower.len());
    Some(Term::apply(
        ALL.iter().find(|function| function.name == name)?,
        [upper, lower, vec![z]].concat(),
    ))
}

impl Function {
    /// How many upper parameters it has, if it is a hypergeometric function.
    pub fn uppers(&self) -> Option<usize> {
        self.name.split_once('F')?.0.parse().ok()
    }
}

impl Term {
    pub fn is_hypergeometric(&self) -> bool {
        self.call()
            .is_some_and(|(function, _)| function.uppers().is_some())
    }
}
