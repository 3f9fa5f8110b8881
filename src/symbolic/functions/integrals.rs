//! The exponential, logarithmic, sine and cosine integrals, and the upper incomplete Gamma function.

use super::gamma::whole_factorial;
use super::*;
use crate::numeric::special;

pub(super) const ALL: &[&Function] = &[&SI, &CI, &SHI, &CHI, &EI, &LI, &EXP_INTEGRAL, &UPPER_GAMMA];

/// A larger whole order is not written out as a sum.
const HIGHEST_ELEMENTARY_ORDER: i64 = 30;

/// The auxiliary functions `f` and `g` of the sine and cosine integrals, far out.
fn auxiliary(at: &Approach) -> [Term; 2] {
    [0, 1]
        .map(|odd| at.series(&-at.z.pow(-2), |k| whole_factorial(2 * k + odd)) / at.z.pow(odd + 1))
}

/// `Ci` near 0 for `sign` -1, and `Chi` for 1.
fn near_origin(at: &Approach, sign: i64) -> Term {
    let step = at.z.square() * sign;
    formula("gamma")
        + at.z.then(&LN)
        + &step
            * at.series(&step, |k| {
                (whole_factorial(2 * k + 2) * (2 * k + 2)).recip()
            })
}

fn far_ei(at: &Approach) -> Term {
    at.z.then(&EXP) / at.z * at.series(&at.z.recip(), whole_factorial)
}

pub static SI: Function = Function {
    name: "Si",
    help: &[
        "The integral of `Sin(t)/t` from 0.",
        "Si(Infinity) ==> Pi/2",
    ],
    notation: Notation::Word("Si"),
    code: ["", "", "special.sici($1)[0]"],
    values: &[("0", "0"), ("Infinity", "Pi/2"), ("-Infinity", "-Pi/2")],
    parity: Some(Parity::Odd),
    turned: Some("I*Shi(z)"),
    derivatives: &[("z", "Sin(z)/z")],
    antiderivative: Some("z*Si(z)+Cos(z)"),
    stretches: &[
        anyhow("-Infinity", "-Pi"),
        rising("-Pi", "Pi"),
        anyhow("Pi", "Infinity"),
    ],
    bounds: ["-2", "2"],
    expansion: |at| {
        at.is_at_infinity()
            .then(|| auxiliary(at))
            .map(|[f, g]| Term::pi() / 2 - f * at.z.then(&COS) - g * at.z.then(&SIN))
    },
    ball: |z| special::si(&z[0]),
    ..PLAIN
};

pub static CI: Function = Function {
    name: "Ci",
    help: &[
        "The antiderivative of `Cos(x)/x` that is 0 at `Infinity`.",
        "N(Ci(1)) ==> 0.3374039229",
    ],
    notation: Notation::Word("Ci"),
    code: ["", "", "special.sici($1)[1]"],
    values: &[("0", "-Infinity"), ("Infinity", "0")],
    derivatives: &[("z", "Cos(z)/z")],
    antiderivative: Some("z*Ci(z)-Sin(z)"),
    stretches: &[rising("0", "Pi/2"), anyhow("Pi/2", "Infinity")],
    poles: Some("z"),
    cuts: NEGATIVE_AXIS,
    expansion: |at| match at.place.infinity_sign() {
        Some(1) => Some(auxiliary(at)).map(|[f, g]| f * at.z.then(&SIN) - g * at.z.then(&COS)),
        Some(_) => Some((-at.z).then(&CI) + Term::pi() * Term::i()),
        None => at.place.is_zero().then(|| near_origin(at, -1)),
    },
    ball: |z| special::ci(&z[0]),
    ..PLAIN
};

pub static SHI: Function = Function {
    name: "Shi",
    help: &[
        "The integral of `Sinh(t)/t` from 0.",
        "N(Shi(1)) ==> 1.057250875",
    ],
    notation: Notation::Word("Shi"),
    code: ["", "", "special.shichi($1)[0]"],
    values: &[("0", "0"), ("Infinity", "Infinity")],
    parity: Some(Parity::Odd),
    turned: Some("I*Si(z)"),
    derivatives: &[("z", "Sinh(z)/z")],
    antiderivative: Some("z*Shi(z)-Cosh(z)"),
    stretches: RISING,
    expansion: |at| {
        at.is_at_infinity()
            .then(|| SHI.at("(Ei(z)-Ei(-z))/2", at.arguments))
    },
    ball: |z| special::shi(&z[0]),
    ..PLAIN
};

pub static CHI: Function = Function {
    name: "Chi",
    help: &[
        "The antiderivative of `Cosh(x)/x` that is like `gamma+Ln(x)` near 0.",
        "N(Chi(1)) ==> 0.837866941",
    ],
    notation: Notation::Word("Chi"),
    code: ["", "", "special.shichi($1)[1]"],
    values: &[("0", "-Infinity"), ("Infinity", "Infinity")],
    derivatives: &[("z", "Cosh(z)/z")],
    antiderivative: Some("z*Chi(z)-Sinh(z)"),
    stretches: &[rising("0", "Infinity")],
    poles: Some("z"),
    cuts: NEGATIVE_AXIS,
    expansion: |at| match at.place {
        _ if at.is_at_infinity() => Some(CHI.at("(Ei(z)+Ei(-z))/2", at.arguments)),
        place => place.is_zero().then(|| near_origin(at, 1)),
    },
    ball: |z| special::chi(&z[0]),
    ..PLAIN
};

pub static EI: Function = Function {
    name: "Ei",
    help: &[
        "The antiderivative of `Exp(x)/x` that is 0 at `-Infinity`. It is real for real `x`.",
        "N(Ei(1)) ==> 1.895117816",
    ],
    notation: Notation::Word("Ei"),
    code: ["", "", "special.expi"],
    values: &[
        ("0", "-Infinity"),
        ("Infinity", "Infinity"),
        ("-Infinity", "0"),
    ],
    derivatives: &[("z", "Exp(z)/z")],
    antiderivative: Some("z*Ei(z)-Exp(z)"),
    stretches: &[falling("-Infinity", "0"), rising("0", "Infinity")],
    poles: Some("z"),
    cuts: &[cut(Axis::Real, "-Infinity", "0", 0)],
    expansion: |at| match at.place {
        place if !place.is_finite() => Some(far_ei(at)),
        place if place.is_zero() => {
            // The mean of the two sides of the cut, and elsewhere the plain logarithm.
            Some(
                EI.at("gamma+(Ln(z)-Ln(1/z))/2", at.arguments)
                    + at.z * at.series(at.z, |k| (whole_factorial(k + 1) * (k + 1)).recip()),
            )
        }
        _ => None,
    },
    ball: |z| special::ei(&z[0]),
    ..PLAIN
};

pub static LI: Function = Function {
    name: "Li",
    help: &[
        "The integral of `1/Ln(t)` from 0, as a principal value.",
        "N(Li(2)) ==> 1.04516378",
    ],
    notation: Notation::Word("li"),
    code: ["", "", "special.expi(np.log($1))"],
    values: &[("0", "0"), ("1", "-Infinity"), ("Infinity", "Infinity")],
    definition: Some("Ei(Ln(z))"),
    derivatives: &[("z", "1/Ln(z)")],
    antiderivative: Some("z*Li(z)-Ei(2*Ln(z))"),
    stretches: &[falling("0", "1"), rising("1", "Infinity")],
    poles: Some("z-1"),
    cuts: &[
        cut(Axis::Real, "-Infinity", "0", 1),
        cut(Axis::Real, "0", "1", 0),
    ],
    ball: |z| special::ei(&z[0].ln()),
    ..PLAIN
};

/// The series at 0 for a whole order from 1, in which a logarithm takes the place of one term.
fn exponential_integral_near_origin(order: i64, at: &Approach) -> Term {
    let logarithmic =
        (Term::from(order).then(&DIGAMMA) - at.z.then(&LN)) / whole_factorial(order - 1);
    let longer = Approach {
        length: at.length.max(order),
        ..*at
    };
    longer.series(&-at.z, |k| {
        if k == order - 1 {
            logarithmic.clone()
        } else {
            (whole_factorial(k) * (order - 1 - k)).recip()
        }
    })
}

static EXP_INTEGRAL: Function = Function {
    name: "ExpIntegralE",
    parameters: &["n", "z"],
    help: &[
        "The integral of `Exp(-x*t)/t^n` from 1 to `Infinity`.",
        "ExpIntegralE(3, 0) ==> 1/2",
    ],
    help_parameters: &["n", "x"],
    notation: Notation::Letter("E", Some(0)),
    values: &[("Infinity", "0")],
    exact: |arguments, facts| match (arguments[0].small(), arguments[1].is_zero()) {
        (_, true) => Some(if facts.sign(&(&arguments[0] - 1))? > 0 {
            (&arguments[0] - 1).recip()
        } else {
            Term::infinity()
        }),
        (Some(order), _) if (-HIGHEST_ELEMENTARY_ORDER..=0).contains(&order) => {
            EXP_INTEGRAL.defined(arguments)
        }
        _ => None,
    },
    definition: Some("z^(n-1)*Gamma(1-n,z)"),
    derivatives: &[("z", "-ExpIntegralE(n-1,z)")],
    antiderivative: Some("-ExpIntegralE(n+1,z)"),
    stretches: &[anyhow("0", "Infinity")],
    cuts: NEGATIVE_AXIS,
    expansion: |at| match at.arguments[0].small() {
        _ if at.is_at_infinity() => Some(
            (-at.z).then(&EXP) / at.z
                * at.hypergeometric(&at.z.recip(), |k| -&at.arguments[0] + (1 - k)),
        ),
        Some(order @ 1..=HIGHEST_ELEMENTARY_ORDER) if at.place.is_zero() => {
            Some(exponential_integral_near_origin(order, at))
        }
        _ => None,
    },
    ball: |arguments| special::exponential_integral(&arguments[0], &arguments[1]),
    ..PLAIN
};

fn exact_upper_gamma(a: &Term, z: &Term, facts: &Facts) -> Option<Term> {
    if z.is_zero() {
        return Some(if facts.sign(a)? > 0 {
            a.then(&GAMMA)
        } else {
            Term::infinity()
        });
    }
    if *a == Term::fraction(1, 2) {
        return Some(UPPER_GAMMA.at("Sqrt(Pi)*Erfc(Sqrt(z))", &[a.clone(), z.clone()]));
    }
    let order = a
        .small()
        .filter(|order| (1..=HIGHEST_ELEMENTARY_ORDER).contains(order) && z.is_finite())?;
    Some(
        (0..order)
            .map(|k| z.pow(k) * whole_factorial(order - 1) / whole_factorial(k))
            .sum::<Term>()
            * (-z).then(&EXP),
    )
}

pub static UPPER_GAMMA: Function = Function {
    name: "Gamma",
    parameters: &["a", "z"],
    help: &[
        "The integral of `t^(a-1)*Exp(-t)` from `x` to `Infinity`.",
        "Gamma(1, x) ==> Exp(-x)",
    ],
    help_parameters: &["a", "x"],
    code: [
        "",
        "(pgamma($2, $1, lower.tail = FALSE) * gamma($1))",
        "(special.gammaincc($1, $2) * special.gamma($1))",
    ],
    values: &[("Infinity", "0")],
    exact: |arguments, facts| exact_upper_gamma(&arguments[0], &arguments[1], facts),
    derivatives: &[("z", "-z^(a-1)*Exp(-z)")],
    antiderivative: Some("z*Gamma(a,z)-Gamma(a+1,z)"),
    stretches: &[anyhow("0", "Infinity")],
    cuts: NEGATIVE_AXIS,
    expansion: |at| {
        let (a, z) = (&at.arguments[0], at.z);
        match a.small() {
            _ if at.is_at_infinity() => {
                Some(z.pow(a - 1) * (-z).then(&EXP) * at.hypergeometric(&z.recip(), |k| a - k))
            }
            _ if !at.place.is_zero() => None,
            Some(order @ ..=0) if order > -HIGHEST_ELEMENTARY_ORDER => {
                Some(z.pow(a) * exponential_integral_near_origin(1 - order, at))
            }
            _ => Some(UPPER_GAMMA.at("Gamma(a)-IncompleteGamma(z,a)", at.arguments)),
        }
    },
    ball: |arguments| special::upper_gamma(&arguments[0], &arguments[1]),
    ..PLAIN
};
