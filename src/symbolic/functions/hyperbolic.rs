//! The hyperbolic functions and their inverses.

use super::circular::{BEYOND_I, BEYOND_ONE};
use super::*;

pub(super) const ALL: &[&Function] = &[&SINH, &COSH, &TANH, &ARC_SINH, &ARC_COSH, &ARC_TANH];

pub static SINH: Function = Function {
    name: "Sinh",
    code: ["sinh", "sinh", "np.sinh"],
    values: &[("0", "0"), ("Infinity", "Infinity")],
    compositions: &[("ArcSinh", "z")],
    parity: Some(Parity::Odd),
    definition: Some("(Exp(z)-Exp(-z))/2"),
    turned: Some("I*Sin(z)"),
    derivatives: &[("z", "Cosh(z)")],
    antiderivative: Some("Cosh(z)"),
    inverses: &["ArcSinh(z)", "I*Pi-ArcSinh(z)"],
    period: Some("2*Pi*I"),
    stretches: RISING,
    ball: |z| z[0].sinh_cosh().0,
    machine: Some(f64::sinh),
    ..PLAIN
};

pub static COSH: Function = Function {
    name: "Cosh",
    code: ["cosh", "cosh", "np.cosh"],
    values: &[("0", "1"), ("Infinity", "Infinity")],
    compositions: &[("ArcCosh", "z"), ("ArcSinh", "Sqrt(z^2+1)")],
    parity: Some(Parity::Even),
    definition: Some("(Exp(z)+Exp(-z))/2"),
    turned: Some("Cos(z)"),
    derivatives: &[("z", "Sinh(z)")],
    antiderivative: Some("Sinh(z)"),
    inverses: &["ArcCosh(z)", "-ArcCosh(z)"],
    period: Some("2*Pi*I"),
    stretches: &[falling("-Infinity", "0"), rising("0", "Infinity")],
    is_positive_on_reals: true,
    ball: |z| z[0].sinh_cosh().1,
    machine: Some(f64::cosh),
    ..PLAIN
};

pub static TANH: Function = Function {
    name: "Tanh",
    code: ["tanh", "tanh", "np.tanh"],
    values: &[("0", "0"), ("Infinity", "1")],
    compositions: &[("ArcTanh", "z")],
    parity: Some(Parity::Odd),
    definition: Some("(Exp(2*z)-1)/(Exp(2*z)+1)"),
    turned: Some("I*Tan(z)"),
    derivatives: &[("z", "1/Cosh(z)^2")],
    antiderivative: Some("Ln(Cosh(z))"),
    inverses: &["ArcTanh(z)"],
    period: Some("Pi*I"),
    stretches: RISING,
    poles: Some("Cosh(z)"),
    flatness: |size| 3.0 * size,
    ball: |z| {
        let (odd, even) = z[0].sinh_cosh();
        odd / even
    },
    machine: Some(f64::tanh),
    ..PLAIN
};

pub static ARC_SINH: Function = Function {
    name: "ArcSinh",
    notation: Notation::Word("arsinh"),
    code: ["asinh", "asinh", "np.arcsinh"],
    values: &[("0", "0"), ("Infinity", "Infinity")],
    parity: Some(Parity::Odd),
    definition: Some("Ln(z+Sqrt(z^2+1))"),
    derivatives: &[("z", "1/Sqrt(z^2+1)")],
    antiderivative: Some("z*ArcSinh(z)-Sqrt(z^2+1)"),
    inverses: &["Sinh(z)"],
    stretches: RISING,
    cuts: BEYOND_I,
    ball: |z| z[0].asinh(),
    machine: Some(f64::asinh),
    ..PLAIN
};

static ARC_COSH: Function = Function {
    name: "ArcCosh",
    notation: Notation::Word("arcosh"),
    code: ["acosh", "acosh", "np.arccosh"],
    values: &[("1", "0"), ("Infinity", "Infinity")],
    definition: Some("Ln(z+Sqrt(z+1)*Sqrt(z-1))"),
    derivatives: &[("z", "1/(Sqrt(z-1)*Sqrt(z+1))")],
    antiderivative: Some("z*ArcCosh(z)-Sqrt(z-1)*Sqrt(z+1)"),
    inverses: &["Cosh(z)"],
    stretches: &[rising("1", "Infinity")],
    cuts: &[
        cut(Axis::Real, "-Infinity", "-1", 1),
        cut(Axis::Real, "-1", "1", 1),
    ],
    ball: |z| z[0].acosh(),
    machine: Some(f64::acosh),
    ..PLAIN
};

pub static ARC_TANH: Function = Function {
    name: "ArcTanh",
    notation: Notation::Word("artanh"),
    code: ["atanh", "atanh", "np.arctanh"],
    values: &[("0", "0"), ("1", "Infinity")],
    parity: Some(Parity::Odd),
    definition: Some("(Ln(1+z)-Ln(1-z))/2"),
    derivatives: &[("z", "1/(1-z^2)")],
    antiderivative: Some("z*ArcTanh(z)+Ln(1-z^2)/2"),
    inverses: &["Tanh(z)"],
    stretches: &[rising("-1", "1")],
    poles: Some("z^2-1"),
    cuts: BEYOND_ONE,
    ball: |z| z[0].atanh(),
    machine: Some(f64::atanh),
    ..PLAIN
};
