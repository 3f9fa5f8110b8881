//! Gamma and its kin.

use super::*;
use crate::algebra::combinatorics::{
    bernoulli, binomial, factorial, harmonic, progression_product,
};
use crate::number::{Integer, context};
use crate::numeric::special;
use crate::symbolic::term::Constant;

pub(super) const ALL: &[&Function] = &[
    &GAMMA,
    &FACTORIAL,
    &LN_GAMMA,
    &DIGAMMA,
    &POLYGAMMA,
    &HARMONIC,
    &BINOMIAL,
    &LOWER_GAMMA,
];

/// Inside `N`, larger arguments go straight to the numerical methods.
const LARGEST_EXACT_INSIDE_N: u64 = 5000;
/// A pole further out is not expanded, since that takes a factor for each pole before it.
const FURTHEST_POLE: i64 = 200;

/// An integer for which an exact value is worth its cost.
pub(super) fn moderate(z: &Term) -> Option<i64> {
    let n = z.integer()?.saturated();
    if context::is_numeric() && n.unsigned_abs() > LARGEST_EXACT_INSIDE_N {
        None
    } else {
        Some(n)
    }
}

/// The `n` in `n+1/2`.
pub(super) fn half_integer(z: &Term) -> Option<i64> {
    z.number()?;
    moderate(&(z - Term::fraction(1, 2)))
}

pub(super) fn whole_factorial(n: i64) -> Term {
    factorial(n as u64).into()
}

fn exact_gamma(z: &Term) -> Option<Term> {
    if let Some(n) = moderate(z) {
        return Some(if n > 0 {
            whole_factorial(n - 1)
        } else {
            Term::infinity()
        });
    }
    let n = half_integer(z)?;
    let ratio = Term::from(progression_product(&Integer::ONE, 2, n.unsigned_abs()))
        / Term::from(2).pow(n.saturating_abs());
    Some(
        Term::pi().sqrt()
            * if n >= 0 {
                ratio
            } else {
                Term::from(-1).pow(n) / ratio
            },
    )
}

/// The values `z`, `z+1` and so on that lead from a pole to 1.
fn steps_past_pole(at: &Approach) -> Option<Vec<Term>> {
    let pole = at
        .place
        .small()
        .filter(|pole| (-FURTHEST_POLE..=0).contains(pole))?;
    Some((0..=-pole).map(|step| at.z + step).collect())
}

pub static GAMMA: Function = Function {
    name: "Gamma",
    help: &[
        "Euler's Gamma function.",
        "{Gamma(5), Gamma(1/2)} ==> {24,Sqrt(Pi)}",
    ],
    code: ["tgamma", "gamma", "special.gamma"],
    values: &[("Infinity", "Infinity")],
    exact: |z, _| exact_gamma(&z[0]),
    derivatives: &[("z", "Gamma(z)*Digamma(z)")],
    stretches: &[
        anyhow("-Infinity", "0"),
        falling("0", "1"),
        anyhow("1", "2"),
        rising("2", "Infinity"),
    ],
    poles: Some("1/Gamma(z)"),
    expansion: |at| {
        if at.is_at_infinity() {
            return Some(stirling(at).then(&EXP));
        }
        let steps = steps_past_pole(at)?;
        Some((at.z + steps.len() as i64).then(&GAMMA) / steps.into_iter().product::<Term>())
    },
    ball: |z| special::gamma(&z[0]),
    machine_of_special: Some(libm::tgamma),
    ..PLAIN
};

pub static FACTORIAL: Function = Function {
    name: "!",
    code: ["", "factorial", ""],
    values: &[("Infinity", "Infinity")],
    exact: |z, _| exact_gamma(&(&z[0] + 1)),
    definition: Some("Gamma(z+1)"),
    derivatives: &[("z", "(z!)*Digamma(z+1)")],
    stretches: &[
        anyhow("-Infinity", "-1"),
        falling("-1", "0"),
        anyhow("0", "1"),
        rising("1", "Infinity"),
    ],
    poles: Some("1/Gamma(z+1)"),
    ball: |z| special::gamma(&(&z[0] + 1)),
    ..PLAIN
};

/// Stirling's series for the logarithm.
fn stirling(at: &Approach) -> Term {
    let coefficient =
        |k: i64| Term::from(bernoulli(2 * k as usize + 2)) / ((2 * k + 1) * (2 * k + 2));
    (at.z - Term::fraction(1, 2)) * at.z.then(&LN) - at.z
        + formula("(Ln(2)+Ln(Pi))/2")
        + at.series(&at.z.pow(-2), coefficient) / at.z
}

static LN_GAMMA: Function = Function {
    name: "LnGamma",
    help: &["The logarithm of Gamma.", "N(LnGamma(100)) ==> 359.1342054"],
    notation: Notation::Letter(r"\ln\Gamma", None),
    code: ["lgamma", "lgamma", "special.loggamma"],
    values: &[("Infinity", "Infinity")],
    exact: |z, _| {
        moderate(&z[0])
            .filter(|n| *n <= 1000)
            .and_then(|_| Some(exact_gamma(&z[0])?.then(&LN)))
    },
    derivatives: &[("z", "Digamma(z)")],
    stretches: &[falling("0", "1"), anyhow("1", "2"), rising("2", "Infinity")],
    poles: Some("1/Gamma(z)"),
    cuts: NEGATIVE_AXIS,
    expansion: |at| match at.place {
        _ if at.is_at_infinity() => Some(stirling(at)),
        place if place.is_zero() => Some((at.z + 1).then(&LN_GAMMA) - at.z.then(&LN)),
        _ => None,
    },
    expands_off_axis: true,
    ball: |z| special::ln_gamma(&z[0]),
    ..PLAIN
};

fn exact_digamma(z: &Term) -> Option<Term> {
    let euler = Term::from(Constant::EulerGamma);
    if let Some(n) = moderate(z) {
        return Some(if n > 0 {
            Term::from(harmonic(1, n as u64 - 1, 1)) - euler
        } else {
            Term::undefined()
        });
    }
    let n = half_integer(z)?.unsigned_abs();
    Some(Term::from(harmonic(1, 2 * n, 1) * 2 - harmonic(1, n, 1)) - euler - formula("2*Ln(2)"))
}

/// The derivative of Digamma of this order, at infinity or near a pole.
fn polygamma_near(order: i64, at: &Approach) -> Option<Term> {
    let sign = if order % 2 == 0 { -1 } else { 1 };
    if !at.is_at_infinity() {
        let steps = steps_past_pole(at)?;
        let regular = Term::apply(&POLYGAMMA, vec![order.into(), at.z + steps.len() as i64]);
        return Some(
            regular
                + steps.iter().map(|step| step.pow(-order - 1)).sum::<Term>()
                    * whole_factorial(order)
                    * sign,
        );
    }
    let first = if order == 0 {
        -at.z.then(&LN)
    } else {
        whole_factorial(order - 1) / at.z.pow(order)
    };
    let coefficient = |k: i64| {
        Term::from(bernoulli(2 * k as usize + 2)) * whole_factorial(2 * k + order + 1)
            / whole_factorial(2 * k + 2)
    };
    let rest = at.series(&at.z.pow(-2), coefficient) / at.z.pow(order + 2);
    Some((first + whole_factorial(order) / at.z.pow(order + 1) / 2 + rest) * sign)
}

pub static DIGAMMA: Function = Function {
    name: "Digamma",
    help: &[
        "The derivative of the logarithm of Gamma.",
        "Digamma(2) ==> 1-gamma",
    ],
    notation: Notation::Letter(r"\psi", None),
    code: ["", "digamma", "special.digamma"],
    values: &[("Infinity", "Infinity")],
    exact: |z, _| exact_digamma(&z[0]),
    derivatives: &[("z", "PolyGamma(1,z)")],
    antiderivative: Some("LnGamma(z)"),
    stretches: &[anyhow("-Infinity", "0"), rising("0", "Infinity")],
    poles: Some("1/Gamma(z)"),
    expansion: |at| polygamma_near(0, at),
    expands_off_axis: true,
    ball: |z| special::digamma(&z[0]),
    ..PLAIN
};

pub static HARMONIC: Function = Function {
    name: "HarmonicNumber",
    notation: Notation::Letter("H", Some(0)),
    values: &[("Infinity", "Infinity")],
    exact: |z, _| Some(harmonic(1, moderate(&z[0])?.try_into().ok()?, 1).into()),
    definition: Some("Digamma(z+1)+gamma"),
    derivatives: &[("z", "PolyGamma(1,z+1)")],
    stretches: &[anyhow("-Infinity", "-1"), rising("-1", "Infinity")],
    poles: Some("1/Gamma(z+1)"),
    ball: |z| special::digamma(&(&z[0] + 1)) + ComplexBall::from(Ball::euler_gamma(z[0].bits())),
    ..PLAIN
};

pub(super) fn exact_polygamma(order: i64, z: &Term) -> Option<Term> {
    if order == 0 {
        return Some(z.then(&DIGAMMA));
    }
    if z.infinity_sign() == Some(1) {
        return Some(Term::zero());
    }
    // It is a multiple of the sum of 1/(z+k)^(order+1), which differs from a known sum by its first terms.
    let power = order + 1;
    let whole_sum = Term::from(power).then(&ZETA);
    let sum = match (moderate(z), half_integer(z)) {
        (Some(..=0), _) => return Some(Term::undefined()),
        (Some(n), _) => whole_sum - Term::from(harmonic(1, n as u64 - 1, power)),
        (_, Some(n @ 0..=1000)) => {
            let first: Term = (0..n)
                .map(|k| Term::fraction(2 * k + 1, 2).pow(-power))
                .sum();
            whole_sum * (Term::from(2).pow(power) - 1) - first
        }
        _ => return None,
    };
    Some(sum * whole_factorial(order) * if order % 2 == 0 { -1 } else { 1 })
}

fn order_of(n: &Term) -> Option<i64> {
    n.small().filter(|order| (0..=1000).contains(order))
}

pub static POLYGAMMA: Function = Function {
    name: "PolyGamma",
    parameters: &["n", "z"],
    help: &[
        "The derivative of `Digamma` of order `n`.",
        "PolyGamma(1, 1) ==> Pi^2/6",
    ],
    help_parameters: &["n", "x"],
    code: ["", "psigamma($2, $1)", "special.polygamma"],
    exact: |arguments, _| exact_polygamma(order_of(&arguments[0])?, &arguments[1]),
    derivatives: &[("z", "PolyGamma(n+1,z)")],
    antiderivative: Some("PolyGamma(n-1,z)"),
    poles: Some("1/Gamma(z)"),
    expansion: |at| polygamma_near(order_of(&at.arguments[0])?, at),
    expands_off_axis: true,
    ball: |arguments| special::polygamma(&arguments[0], &arguments[1]),
    ..PLAIN
};

/// A lower index up to this gives a polynomial in the upper one.
const LONGEST_FALLING_PRODUCT: i64 = 200;

pub static BINOMIAL: Function = Function {
    name: "Bin",
    parameters: &["z", "k"],
    code: ["", "choose", "special.binom"],
    canonical: |arguments, _| {
        let (n, k) = (&arguments[0], &arguments[1]);
        if let (Some(n), Some(k)) = (n.integer(), k.integer()) {
            return Some(binomial(n, k).into());
        }
        match k.small()? {
            ..0 => Some(Term::zero()),
            count @ ..=1 => Some(n.pow(count)),
            count @ ..=LONGEST_FALLING_PRODUCT if n.is_constant() => {
                Some((0..count).map(|step| (n - step) / (step + 1)).product())
            }
            _ => None,
        }
    },
    definition: Some("(z!)/((k!)*((z-k)!))"),
    poles: Some("1/Gamma(z+1)"),
    ball: |arguments| special::binomial(&arguments[0], &arguments[1]),
    ..PLAIN
};

static LOWER_GAMMA: Function = Function {
    name: "IncompleteGamma",
    parameters: &["z", "a"],
    help: &[
        "The integral of `t^(a-1)*Exp(-t)` from 0 to `x`.",
        "N(IncompleteGamma(1, 2)) ==> 0.2642411177",
    ],
    help_parameters: &["x", "a"],
    code: [
        "",
        "(pgamma($1, $2) * gamma($2))",
        "(special.gammainc($2, $1) * special.gamma($2))",
    ],
    values: &[("Infinity", "Gamma(a)")],
    exact: |arguments, facts| {
        (arguments[0].is_zero() && facts.sign(&arguments[1]) == Some(1)).then(Term::zero)
    },
    derivatives: &[("z", "z^(a-1)*Exp(-z)")],
    stretches: &[anyhow("0", "Infinity")],
    cuts: NEGATIVE_AXIS,
    is_branched: |arguments| !arguments[1].is_integer(),
    expansion: |at| {
        let (z, a) = (at.z, &at.arguments[1]);
        let weight = z.pow(a) * (-z).then(&EXP);
        match at.place {
            _ if at.is_at_infinity() => {
                Some(a.then(&GAMMA) - weight / z * at.hypergeometric(&z.recip(), |k| a - k))
            }
            place if place.is_zero() => {
                Some(weight / a * at.hypergeometric(z, |k| (a + k).recip()))
            }
            _ => None,
        }
    },
    flatness: |size| 1.5 * size,
    ball: |arguments| special::lower_gamma(&arguments[0], &arguments[1]),
    ..PLAIN
};
