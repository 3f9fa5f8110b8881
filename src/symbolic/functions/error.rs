//! The error function and Fresnel's integrals.

use super::*;
use crate::numeric::special;

pub(super) const ALL: &[&Function] = &[&ERF, &ERFC, &ERFI, &FRESNEL_COS, &FRESNEL_SIN];

/// `Erfc` far out for `sign` -1, and `Erfi` for 1.
fn gaussian_tail(at: &Approach, sign: i64) -> Option<Term> {
    if !at.is_at_infinity() {
        return None;
    }
    let series = at.hypergeometric(&at.z.pow(-2), |k| Term::fraction(sign * (2 * k - 1), 2));
    Some((at.z.square() * sign).then(&EXP) * series / (at.z * Term::pi().sqrt()))
}

pub static ERF: Function = Function {
    name: "Erf",
    help: &["The error function.", "N(Erf(1)) ==> 0.8427007929"],
    notation: Notation::Word("erf"),
    code: ["erf", "(sign($1) * pchisq(2 * ($1) ^ 2, 1))", "special.erf"],
    values: &[("0", "0"), ("Infinity", "1")],
    parity: Some(Parity::Odd),
    turned: Some("I*Erfi(z)"),
    derivatives: &[("z", "2*Exp(-z^2)/Sqrt(Pi)")],
    antiderivative: Some("z*Erf(z)+Exp(-z^2)/Sqrt(Pi)"),
    stretches: RISING,
    expansion: |at| Some(Term::one() - gaussian_tail(at, -1)?),
    flatness: |size| 1.5 * size * size,
    ball: |z| special::erf(&z[0]),
    ..PLAIN
};

static ERFC: Function = Function {
    name: "Erfc",
    help: &[
        "`1-Erf(x)`, which stays accurate for a large `x`.",
        "N(Erfc(10), 5) ==> 0.20885e-44",
    ],
    notation: Notation::Word("erfc"),
    code: [
        "erfc",
        "(2 * pnorm($1, sd = sqrt(0.5), lower.tail = FALSE))",
        "special.erfc",
    ],
    values: &[("0", "1"), ("Infinity", "0"), ("-Infinity", "2")],
    definition: Some("1-Erf(z)"),
    derivatives: &[("z", "-2*Exp(-z^2)/Sqrt(Pi)")],
    antiderivative: Some("z*Erfc(z)-Exp(-z^2)/Sqrt(Pi)"),
    stretches: &[falling("-Infinity", "Infinity")],
    is_positive_on_reals: true,
    flatness: |size| 1.5 * size * size,
    ball: |z| special::erfc(&z[0]),
    ..PLAIN
};

pub static ERFI: Function = Function {
    name: "Erfi",
    help: &[
        "The imaginary error function, `-I*Erf(I*x)`.",
        "N(Erfi(1)) ==> 1.650425759",
    ],
    notation: Notation::Word("erfi"),
    code: ["", "", "special.erfi"],
    values: &[("0", "0"), ("Infinity", "Infinity")],
    parity: Some(Parity::Odd),
    turned: Some("I*Erf(z)"),
    derivatives: &[("z", "2*Exp(z^2)/Sqrt(Pi)")],
    antiderivative: Some("z*Erfi(z)-Exp(z^2)/Sqrt(Pi)"),
    stretches: RISING,
    expansion: |at| gaussian_tail(at, 1),
    ball: |z| special::erfi(&z[0]),
    ..PLAIN
};

/// A half, and the first term of the wave around it.
fn far_fresnel(at: &Approach, wave: &'static str) -> Option<Term> {
    at.is_at_infinity()
        .then(|| FRESNEL_COS.at(wave, at.arguments) + at.remainder / at.z.pow(3))
}

static FRESNEL_COS: Function = Function {
    name: "FresnelCos",
    help: &[
        "`Sqrt(2/Pi)` times the integral of `Cos(t^2)` from 0.",
        "FresnelCos(Infinity) ==> 1/2",
    ],
    code: ["", "", "special.fresnel(np.sqrt(2 / np.pi) * ($1))[1]"],
    values: &[("0", "0"), ("Infinity", "1/2")],
    parity: Some(Parity::Odd),
    derivatives: &[("z", "Sqrt(2)*Cos(z^2)/Sqrt(Pi)")],
    antiderivative: Some("z*FresnelCos(z)-Sin(z^2)/Sqrt(2*Pi)"),
    bounds: ["-1", "1"],
    expansion: |at| far_fresnel(at, "1/2+Sin(z^2)/(Sqrt(2*Pi)*z)"),
    ball: |z| special::fresnel(&z[0], 0),
    ..PLAIN
};

static FRESNEL_SIN: Function = Function {
    name: "FresnelSin",
    help: &[
        "`Sqrt(2/Pi)` times the integral of `Sin(t^2)` from 0.",
        "FresnelSin(0) ==> 0",
    ],
    code: ["", "", "special.fresnel(np.sqrt(2 / np.pi) * ($1))[0]"],
    values: &[("0", "0"), ("Infinity", "1/2")],
    parity: Some(Parity::Odd),
    derivatives: &[("z", "Sqrt(2)*Sin(z^2)/Sqrt(Pi)")],
    antiderivative: Some("z*FresnelSin(z)+Cos(z^2)/Sqrt(2*Pi)"),
    bounds: ["-1", "1"],
    expansion: |at| far_fresnel(at, "1/2-Cos(z^2)/(Sqrt(2*Pi)*z)"),
    ball: |z| special::fresnel(&z[0], 1),
    ..PLAIN
};
