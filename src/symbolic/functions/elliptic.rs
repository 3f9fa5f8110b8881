//! Elliptic integrals. The parameter `m` is the square of the modulus.

use super::*;
use crate::numeric::special::{complete_elliptic, incomplete_elliptic};

pub(super) const ALL: &[&Function] = &[&COMPLETE_K, &COMPLETE_E, &ELLIPTIC_F, &ELLIPTIC_E];

pub(super) const BEYOND_THE_UNIT: &[Cut] = &[cut(Axis::Real, "1", "Infinity", -1)];

/// The series at 0, of `K` for `first` 1 and of `E` for -1.
fn near_origin(at: &Approach, first: i64) -> Term {
    Term::pi() / 2
        * at.hypergeometric(at.z, |k| {
            Term::fraction((2 * k - 2 + first) * (2 * k - 1), 4 * k * k)
        })
}

static COMPLETE_K: Function = Function {
    name: "EllipticK",
    help: &[
        "The complete elliptic integral of the first kind. The argument is the square of the modulus.",
        "EllipticK(0) ==> Pi/2",
    ],
    notation: Notation::Letter("K", None),
    code: ["", "", "special.ellipk"],
    values: &[("0", "Pi/2"), ("1", "Infinity"), ("-Infinity", "0")],
    derivatives: &[("z", "(EllipticE(z)-(1-z)*EllipticK(z))/(2*z*(1-z))")],
    antiderivative: Some("2*EllipticE(z)-2*(1-z)*EllipticK(z)"),
    stretches: &[rising("-Infinity", "1")],
    poles: Some("z-1"),
    cuts: BEYOND_THE_UNIT,
    expansion: |at| match at.place.small()? {
        0 => Some(near_origin(at, 1)),
        1 => Some(
            COMPLETE_K.at("Ln(4)-Ln(1-z)/2+(1-z)*(Ln(4)-Ln(1-z)/2-1)/4", at.arguments)
                + at.remainder * COMPLETE_K.at("(1-z)^2*Ln(1-z)", at.arguments),
        ),
        _ => None,
    },
    ball: |m| complete_elliptic(&m[0])[0].clone(),
    ..PLAIN
};

static COMPLETE_E: Function = Function {
    name: "EllipticE",
    help: &[
        "The complete elliptic integral of the second kind.",
        "EllipticE(1) ==> 1",
    ],
    notation: Notation::Letter("E", None),
    code: ["", "", "special.ellipe"],
    values: &[("0", "Pi/2"), ("1", "1"), ("-Infinity", "Infinity")],
    derivatives: &[("z", "(EllipticE(z)-EllipticK(z))/(2*z)")],
    stretches: &[falling("-Infinity", "1")],
    cuts: BEYOND_THE_UNIT,
    expansion: |at| match at.place.small()? {
        0 => Some(near_origin(at, -1)),
        1 => Some(
            COMPLETE_E.at("1+(1-z)*(Ln(4)-Ln(1-z)/2-1/2)/2", at.arguments)
                + at.remainder * COMPLETE_E.at("(1-z)^2*Ln(1-z)", at.arguments),
        ),
        _ => None,
    },
    ball: |m| complete_elliptic(&m[0])[1].clone(),
    ..PLAIN
};

/// At a whole number of quarter turns it is a multiple of the complete integral.
fn exact_incomplete(arguments: &[Term], complete: &'static Function) -> Option<Term> {
    let (angle, m) = (&arguments[0], &arguments[1]);
    if m.is_zero() || angle.is_zero() {
        return Some(angle.clone());
    }
    Some(angle * 2 / Term::pi())
        .filter(Term::is_integer)
        .map(|quarters| quarters * m.then(complete))
}

/// Whether the root in the integrand may cease to be real.
fn may_be_complex(arguments: &[Term]) -> bool {
    Facts::none().sign(&(&arguments[1] - 1)) != Some(-1)
}

pub static ELLIPTIC_F: Function = Function {
    name: "EllipticF",
    parameters: &["z", "m"],
    help: &[
        "The integral of `1/Sqrt(1-m*Sin(t)^2)` from 0 to the angle.",
        "EllipticF(Pi/2, m) ==> EllipticK(m)",
    ],
    help_parameters: &["angle", "m"],
    code: ["", "", "special.ellipkinc"],
    exact: |arguments, _| exact_incomplete(arguments, &COMPLETE_K),
    derivatives: &[("z", "1/Sqrt(1-m*Sin(z)^2)")],
    stretches: &[anyhow("0", "0")],
    poles: Some("1-m*Sin(z)^2"),
    is_branched: may_be_complex,
    ball: |arguments| incomplete_elliptic(&arguments[0], &arguments[1])[0].clone(),
    ..PLAIN
};

pub static ELLIPTIC_E: Function = Function {
    name: "EllipticE",
    parameters: &["z", "m"],
    help: &[
        "The integral of `Sqrt(1-m*Sin(t)^2)` from 0 to the angle.",
        "EllipticE(Pi, m) ==> 2*EllipticE(m)",
    ],
    help_parameters: &["angle", "m"],
    code: ["", "", "special.ellipeinc"],
    exact: |arguments, _| exact_incomplete(arguments, &COMPLETE_E),
    derivatives: &[
        ("z", "Sqrt(1-m*Sin(z)^2)"),
        ("m", "(EllipticE(z,m)-EllipticF(z,m))/(2*m)"),
    ],
    stretches: &[anyhow("0", "0")],
    poles: Some("1-m*Sin(z)^2"),
    is_branched: may_be_complex,
    ball: |arguments| incomplete_elliptic(&arguments[0], &arguments[1])[1].clone(),
    ..PLAIN
};
