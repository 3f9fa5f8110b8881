//! The regularized incomplete Gamma and Beta functions.

use super::*;
use crate::numeric::special;

pub(super) const ALL: &[&Function] = &[&GAMMA_P, &GAMMA_Q, &BETA_REGULARIZED];

/// The value at 0, where the first parameter must be positive.
fn at_zero(z: &Term, parameter: &Term, facts: &Facts, value: i64) -> Option<Term> {
    (z.is_zero() && facts.sign(parameter) == Some(1)).then(|| value.into())
}

pub static GAMMA_P: Function = Function {
    name: "RegularizedGammaP",
    parameters: &["a", "z"],
    code: ["", "pgamma($2, $1)", "special.gammainc"],
    values: &[("Infinity", "1")],
    exact: |arguments, facts| at_zero(&arguments[1], &arguments[0], facts, 0),
    definition: Some("IncompleteGamma(z,a)/Gamma(a)"),
    derivatives: &[("z", "z^(a-1)*Exp(-z)/Gamma(a)")],
    stretches: &[anyhow("0", "Infinity")],
    cuts: NEGATIVE_AXIS,
    is_branched: |arguments| !arguments[0].is_integer(),
    flatness: |size| 1.5 * size,
    ball: |arguments| special::gamma_p(&arguments[0], &arguments[1]),
    ..PLAIN
};

pub static GAMMA_Q: Function = Function {
    name: "RegularizedGammaQ",
    values: &[("Infinity", "0")],
    exact: |arguments, facts| at_zero(&arguments[1], &arguments[0], facts, 1),
    definition: Some("1-IncompleteGamma(z,a)/Gamma(a)"),
    derivatives: &[("z", "-z^(a-1)*Exp(-z)/Gamma(a)")],
    ball: |arguments| special::gamma_q(&arguments[0], &arguments[1]),
    ..GAMMA_P
};

pub static BETA_REGULARIZED: Function = Function {
    name: "RegularizedBeta",
    parameters: &["z", "a", "b"],
    code: ["", "pbeta", "special.betainc($2, $3, $1)"],
    exact: |arguments, facts| {
        let [z, a, b] = arguments else { return None };
        if a == b && *z == Term::fraction(1, 2) && facts.sign(a) == Some(1) {
            return Some(z.clone());
        }
        at_zero(z, a, facts, 0).or_else(|| at_zero(&(z - 1), b, facts, 1))
    },
    derivatives: &[("z", "z^(a-1)*(1-z)^(b-1)*Gamma(a+b)/(Gamma(a)*Gamma(b))")],
    stretches: &[anyhow("0", "1")],
    ball: |arguments| special::beta_regularized(&arguments[0], &arguments[1], &arguments[2]),
    ..PLAIN
};
