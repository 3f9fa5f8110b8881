//! Zeta functions and the polylogarithm.

use super::gamma::{exact_polygamma, moderate, whole_factorial};
use super::*;
use crate::algebra::combinatorics::{bernoulli, binomial, euler_number};
use crate::numeric::special;

pub(super) const ALL: &[&Function] = &[&ZETA, &HURWITZ, &DIRICHLET_BETA, &POLYLOG];

fn exact_zeta(s: i64) -> Option<Term> {
    Some(match s {
        ..0 => (-bernoulli(s.unsigned_abs() as usize + 1) / 1i64.saturating_sub(s)).into(),
        _ if s % 2 == 0 => {
            Term::from(bernoulli(s as usize).abs()) * (Term::pi() * 2).pow(s)
                / whole_factorial(s)
                / 2
        }
        _ => return None,
    })
}

pub static ZETA: Function = Function {
    name: "Zeta",
    help: &["Riemann's zeta function.", "Zeta(2) ==> Pi^2/6"],
    help_parameters: &["s"],
    code: ["", "", "special.zeta"],
    values: &[("0", "-1/2"), ("1", "Infinity"), ("Infinity", "1")],
    exact: |s, _| exact_zeta(moderate(&s[0])?),
    stretches: &[anyhow("-Infinity", "1"), falling("1", "Infinity")],
    poles: Some("z-1"),
    expansion: |at| match at.place {
        _ if at.is_at_infinity() => {
            let first: Term = (1..=at.length).map(|k| Term::from(k).pow(-at.z)).sum();
            Some(first + at.remainder * Term::from(at.length + 1).pow(-at.z))
        }
        place if place.is_zero() => {
            Some(ZETA.at("-1/2-Ln(2*Pi)*z/2", at.arguments) + at.remainder * at.z.square())
        }
        place if place.is_one() => {
            Some(ZETA.at("1/(z-1)+gamma", at.arguments) + at.remainder * (at.z - 1))
        }
        _ => None,
    },
    flatness: |size| size,
    ball: |s| special::zeta(&s[0]),
    ..PLAIN
};

fn exact_hurwitz(s: &Term, a: &Term) -> Option<Term> {
    match s.small() {
        _ if a.is_one() => Some(s.then(&ZETA)),
        Some(s @ -200..=0) => {
            let degree = 1 - s;
            let term = |k: i64| {
                a.pow(k)
                    * Term::from(binomial(&degree.into(), &k.into()))
                    * Term::from(bernoulli((degree - k) as usize))
            };
            Some((0..=degree).map(term).sum::<Term>() / -degree)
        }
        Some(s @ 2..=1000) => {
            Some(exact_polygamma(s - 1, a)? * Term::from(-1).pow(s) / whole_factorial(s - 1))
        }
        _ => None,
    }
}

/// The asymptotic series of Hurwitz's function in its second argument.
fn euler_maclaurin(at: &Approach) -> Term {
    let (s, z) = (&at.arguments[0], at.z);
    let coefficient = |k: i64| {
        let rising: Term = (0..=2 * k).map(|step| s + step).product();
        rising * Term::from(bernoulli(2 * k as usize + 2)) / whole_factorial(2 * k + 2)
    };
    (z / (s - 1) + Term::fraction(1, 2) + at.series(&z.pow(-2), coefficient) / z) * z.pow(-s)
}

static HURWITZ: Function = Function {
    name: "Zeta",
    parameters: &["s", "z"],
    help: &[
        "Hurwitz's zeta function, the sum of `1/(k+a)^s` from `k = 0`.",
        "Zeta(-1, 1/3) ==> 1/36",
    ],
    help_parameters: &["s", "a"],
    code: ["", "", "special.zeta"],
    exact: |arguments, _| exact_hurwitz(&arguments[0], &arguments[1]),
    derivatives: &[("z", "-s*Zeta(s+1,z)")],
    stretches: &[anyhow("0", "Infinity")],
    poles: Some("(s-1)/Gamma(z)"),
    cuts: NEGATIVE_AXIS,
    is_branched: |arguments| !arguments[0].is_integer(),
    expansion: |at| at.is_at_infinity().then(|| euler_maclaurin(at)),
    ball: |arguments| special::hurwitz(&arguments[0], &arguments[1]),
    ..PLAIN
};

pub static DIRICHLET_BETA: Function = Function {
    name: "DirichletBeta",
    help: &[
        "The alternating sum of `1/k^s` over the odd `k`.",
        "DirichletBeta(1) ==> Pi/4",
    ],
    help_parameters: &["s"],
    notation: Notation::Letter(r"\beta", None),
    values: &[("2", "Catalan"), ("Infinity", "1")],
    exact: |s, _| match moderate(&s[0])? {
        n @ ..=0 => Some(Term::from(euler_number(n.unsigned_abs() as usize)) / 2),
        n if n % 2 == 1 => Some(
            Term::from(euler_number(n as usize - 1).abs()) * (Term::pi() / 2).pow(n)
                / whole_factorial(n - 1)
                / 2,
        ),
        _ => None,
    },
    flatness: |size| 1.6 * size,
    ball: |s| special::dirichlet_beta(&s[0]),
    ..PLAIN
};

/// `PolyLog(s,z)`, with its value at -1 also for an order that is no whole number, where `s` is not 1.
pub fn polylog(s: Term, z: Term) -> Term {
    let is_alternating = z.small() == Some(-1);
    let arguments = vec![s, z];
    if is_alternating {
        POLYLOG.at(AT_MINUS_ONE, &arguments)
    } else {
        Term::apply(&POLYLOG, arguments)
    }
}

const AT_MINUS_ONE: &str = "(2^(1-s)-1)*Zeta(s)";

pub static POLYLOG: Function = Function {
    name: "PolyLog",
    parameters: &["s", "z"],
    help: &[
        "The sum of `x^k/k^s`, and its continuation.",
        "PolyLog(2, 1) ==> Pi^2/6",
    ],
    help_parameters: &["s", "x"],
    notation: Notation::Letter(r"\mathrm{Li}", Some(0)),
    values: &[("0", "0")],
    exact: |arguments, _| {
        let text = match (arguments[0].small()?, arguments[1].small()) {
            (1, _) => "-Ln(1-z)",
            (0, _) => "z/(1-z)",
            (-1, _) => "z/(1-z)^2",
            (2.., Some(1)) => "Zeta(s)",
            (_, Some(-1)) => AT_MINUS_ONE,
            (2, _) if arguments[1] == Term::fraction(1, 2) => "Pi^2/12-Ln(2)^2/2",
            (2, Some(2)) => "Pi^2/4-I*Pi*Ln(2)",
            (2.., _) if arguments[1].square().small() == Some(-1) => {
                "2^(-s)*(2^(1-s)-1)*Zeta(s)+z*DirichletBeta(s)"
            }
            (2, _) if (&arguments[1] - 1).square().small() == Some(-1) => {
                "Pi^2/16+(z-1)*(Catalan+Pi*Ln(2)/4)"
            }
            (2, _) if (&arguments[1] * 2 - 1).square().small() == Some(-1) => {
                "5*Pi^2/96-Ln(2)^2/8+(2*z-1)*(Catalan-Pi*Ln(2)/8)"
            }
            _ => return None,
        };
        Some(POLYLOG.at(text, arguments))
    },
    derivatives: &[("z", "PolyLog(s-1,z)/z")],
    stretches: &[anyhow("-Infinity", "1")],
    cuts: &[cut(Axis::Real, "1", "Infinity", -1)],
    expansion: |at| {
        let order = &at.arguments[0];
        match (order.small(), at.place.small()) {
            (_, Some(0)) => Some(at.z * at.series(at.z, |k| Term::from(k + 1).pow(-order))),
            (Some(2), Some(1)) => {
                Some(POLYLOG.at("Pi^2/6-Ln(z)*Ln(1-z)-PolyLog(2,1-z)", at.arguments))
            }
            (Some(2), _) if at.place.infinity_sign() == Some(-1) => {
                Some(POLYLOG.at("-Pi^2/6-Ln(-z)^2/2-PolyLog(2,1/z)", at.arguments))
            }
            _ => None,
        }
    },
    ball: |arguments| special::polylog(&arguments[0], &arguments[1]),
    ..PLAIN
};
