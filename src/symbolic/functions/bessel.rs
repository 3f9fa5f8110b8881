//! Bessel functions.

use super::gamma::{half_integer, whole_factorial};
use super::*;
use crate::numeric::special;

pub(super) const ALL: &[&Function] = &[&BESSEL_J, &BESSEL_I, &BESSEL_Y, &BESSEL_K];

/// Higher orders that are half an odd integer are left as they are.
const HIGHEST_ELEMENTARY_ORDER: i64 = 4;

/// `sign` is -1 for `J` and 1 for `I`. Half orders come from those of -1/2 and 1/2, by the recurrence.
fn exact_first_kind(order: &Term, z: &Term, sign: i64) -> Option<Term> {
    if z.is_zero() {
        let order = order.number()?;
        return (order.sign() > 0 || order.is_integer()).then(|| i64::from(order.is_zero()).into());
    }
    let order = half_integer(order)
        .filter(|n| n.saturating_abs() <= HIGHEST_ELEMENTARY_ORDER && z.is_finite())?;
    let (mut below, mut above) = if sign < 0 {
        (z.then(&COS), z.then(&SIN))
    } else {
        (z.then(&COSH), z.then(&SINH))
    };
    for n in 0..order {
        (below, above) = (above.clone(), (above * (2 * n + 1) / z - below) * -sign);
    }
    for n in (order..0).rev() {
        (above, below) = (below.clone(), below * (2 * n + 1) / z + above * sign);
    }
    Some(formula("Sqrt(2/Pi)") * above / z.sqrt())
}

/// Hankel's coefficient `k`.
fn hankel(order: &Term, k: i64) -> Term {
    (1..=k)
        .map(|j| (order.square() * 4 - (2 * j - 1) * (2 * j - 1)) / (8 * j))
        .product()
}

/// The wave far out, which is that of `J` for the cosine and the sine.
fn far_wave(at: &Approach, first: &'static Function, second: &'static Function, sign: i64) -> Term {
    let order = &at.arguments[0];
    let (phase, step) = (at.z - (order * 2 + 1) * Term::pi() / 4, -at.z.pow(-2));
    let (even, odd) = (
        at.series(&step, |k| hankel(order, 2 * k)),
        at.series(&step, |k| hankel(order, 2 * k + 1)) / at.z,
    );
    formula("Sqrt(2/Pi)") * (even * phase.then(first) + odd * phase.then(second) * sign)
        / at.z.sqrt()
}

fn first_kind_near(at: &Approach, sign: i64) -> Option<Term> {
    let (order, z) = (&at.arguments[0], at.z);
    if at.is_at_infinity() && sign < 0 {
        return Some(far_wave(at, &COS, &SIN, -1));
    }
    if at.is_at_infinity() {
        return Some(
            z.then(&EXP) * at.series(&-z.recip(), |k| hankel(order, k))
                / (z * Term::pi() * 2).sqrt(),
        );
    }
    if !at.place.is_zero() || order.small().is_some_and(|n| n < 0) {
        return None;
    }
    let series = at.hypergeometric(&(z.square() * sign / 4), |k| ((order + k) * k).recip());
    Some((z / 2).pow(order) * series / (order + 1).then(&GAMMA))
}

/// A negative whole order is a positive one, up to this sign for each step.
fn with_positive_order(function: &'static Function, arguments: &[Term], sign: i64) -> Option<Term> {
    let order = -arguments[0]
        .small()
        .filter(|order| (-(1 << 40)..0).contains(order))?;
    Some(
        Term::from(sign).pow(order)
            * Term::apply(function, vec![order.into(), arguments[1].clone()]),
    )
}

static BESSEL_J: Function = Function {
    name: "BesselJ",
    parameters: &["n", "z"],
    help: &[
        "The Bessel function of the first kind.",
        "N(BesselJ(0, 1)) ==> 0.7651976866",
    ],
    help_parameters: &["order", "x"],
    notation: Notation::Letter("J", Some(0)),
    code: ["", "besselJ($2, $1)", "special.jv"],
    exact: |arguments, _| exact_first_kind(&arguments[0], &arguments[1], -1),
    canonical: |arguments, _| with_positive_order(&BESSEL_J, arguments, -1),
    turned: Some("I^n*BesselI(n,z)"),
    derivatives: &[("z", "(BesselJ(n-1,z)-BesselJ(n+1,z))/2")],
    stretches: &[anyhow("0", "Infinity")],
    cuts: NEGATIVE_AXIS,
    is_branched: |arguments| !arguments[0].is_integer(),
    expansion: |at| first_kind_near(at, -1),
    ball: |arguments| special::bessel(&arguments[0], &arguments[1], -1),
    machine_of_whole_order: Some(libm::jn),
    ..PLAIN
};

static BESSEL_I: Function = Function {
    name: "BesselI",
    parameters: &["n", "z"],
    help: &[
        "The modified Bessel function of the first kind.",
        "N(BesselI(0, 1)) ==> 1.266065878",
    ],
    help_parameters: &["order", "x"],
    notation: Notation::Letter("I", Some(0)),
    code: ["", "besselI($2, $1)", "special.iv"],
    exact: |arguments, _| exact_first_kind(&arguments[0], &arguments[1], 1),
    canonical: |arguments, _| with_positive_order(&BESSEL_I, arguments, 1),
    turned: Some("I^n*BesselJ(n,z)"),
    derivatives: &[("z", "(BesselI(n-1,z)+BesselI(n+1,z))/2")],
    stretches: &[anyhow("0", "Infinity")],
    cuts: NEGATIVE_AXIS,
    is_branched: |arguments| !arguments[0].is_integer(),
    expansion: |at| first_kind_near(at, 1),
    ball: |arguments| special::bessel(&arguments[0], &arguments[1], 1),
    ..PLAIN
};

/// `Y` near 0 for `sign` -1, and `K` for 1, where the order is whole. A logarithm takes the place of the poles.
fn whole_order_near_origin(order: i64, at: &Approach, sign: i64) -> Term {
    let (half, step) = (at.z / 2, at.z.square() * sign / 4);
    let singular: Term = (0..order)
        .map(|k| whole_factorial(order - k - 1) / whole_factorial(k) * (-&step).pow(k))
        .sum();
    let logarithmic = at.series(&step, |k| {
        (Term::from(k + 1).then(&DIGAMMA) + Term::from(order + k + 1).then(&DIGAMMA)
            - half.then(&LN) * 2)
            / (whole_factorial(k) * whole_factorial(order + k))
    });
    let sum = singular / half.pow(order) + logarithmic * (half * -sign).pow(order);
    if sign < 0 { -sum / Term::pi() } else { sum / 2 }
}

fn second_kind_near(at: &Approach, sign: i64) -> Option<Term> {
    let (order, z) = (&at.arguments[0], at.z);
    match order.small() {
        _ if at.is_at_infinity() && sign < 0 => Some(far_wave(at, &SIN, &COS, 1)),
        _ if at.is_at_infinity() => Some(
            (-z).then(&EXP) * at.series(&z.recip(), |k| hankel(order, k)) * formula("Sqrt(Pi/2)")
                / z.sqrt(),
        ),
        _ if !at.place.is_zero() => None,
        Some(order) => (0..100)
            .contains(&order)
            .then(|| whole_order_near_origin(order, at, sign)),
        None => Some(in_first_kind(at.arguments, sign)),
    }
}

/// For an order that is not whole.
fn in_first_kind(arguments: &[Term], sign: i64) -> Term {
    let text = if sign < 0 {
        "(BesselJ(n,z)*Cos(Pi*n)-BesselJ(-n,z))/Sin(Pi*n)"
    } else {
        "Pi*(BesselI(-n,z)-BesselI(n,z))/(2*Sin(Pi*n))"
    };
    BESSEL_J.at(text, arguments)
}

fn exact_second_kind(arguments: &[Term], sign: i64) -> Option<Term> {
    let (order, z) = (&arguments[0], &arguments[1]);
    if z.is_zero() {
        return order
            .number()
            .filter(|order| order.sign() >= 0)
            .map(|_| Term::infinity() * sign);
    }
    let n = half_integer(order)
        .filter(|n| n.saturating_abs() <= HIGHEST_ELEMENTARY_ORDER && z.is_finite())?;
    if sign < 0 {
        return Some(in_first_kind(arguments, sign));
    }
    let ended: Term = (0..=n.abs()).map(|k| hankel(order, k) / z.pow(k)).sum();
    Some((-z).then(&EXP) * ended * formula("Sqrt(Pi/2)") / z.sqrt())
}

static BESSEL_Y: Function = Function {
    name: "BesselY",
    parameters: &["n", "z"],
    help: &[
        "The Bessel function of the second kind.",
        "N(BesselY(0, 3)) ==> 0.37685001",
    ],
    help_parameters: &["order", "x"],
    notation: Notation::Letter("Y", Some(0)),
    code: ["", "besselY($2, $1)", "special.yv"],
    values: &[("Infinity", "0")],
    exact: |arguments, _| exact_second_kind(arguments, -1),
    canonical: |arguments, _| with_positive_order(&BESSEL_Y, arguments, -1),
    derivatives: &[("z", "(BesselY(n-1,z)-BesselY(n+1,z))/2")],
    stretches: &[anyhow("0", "Infinity")],
    poles: Some("z"),
    cuts: NEGATIVE_AXIS,
    expansion: |at| second_kind_near(at, -1),
    ball: |arguments| special::bessel_second_kind(&arguments[0], &arguments[1], -1),
    machine_of_whole_order: Some(libm::yn),
    ..PLAIN
};

static BESSEL_K: Function = Function {
    name: "BesselK",
    parameters: &["n", "z"],
    help: &[
        "The modified Bessel function of the second kind.",
        "N(BesselK(0, 1)) ==> 0.4210244382",
    ],
    help_parameters: &["order", "x"],
    notation: Notation::Letter("K", Some(0)),
    code: ["", "besselK($2, $1)", "special.kv"],
    values: &[("Infinity", "0")],
    exact: |arguments, _| exact_second_kind(arguments, 1),
    canonical: |arguments, _| {
        arguments[0]
            .looks_negative()
            .then(|| Term::apply(&BESSEL_K, vec![-&arguments[0], arguments[1].clone()]))
    },
    derivatives: &[("z", "-(BesselK(n-1,z)+BesselK(n+1,z))/2")],
    stretches: &[falling("0", "Infinity")],
    poles: Some("z"),
    cuts: NEGATIVE_AXIS,
    expansion: |at| second_kind_near(at, 1),
    ball: |arguments| special::bessel_second_kind(&arguments[0], &arguments[1], 1),
    ..PLAIN
};
