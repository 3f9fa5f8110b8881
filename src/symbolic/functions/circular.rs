//! The trigonometric functions and their inverses.

use super::*;
use crate::number::Rational;
use crate::symbolic::term::Kind;

pub(super) const ALL: &[&Function] = &[&SIN, &COS, &TAN, &ARC_SIN, &ARC_COS, &ARC_TAN];

/// The sine of this multiple of `Pi`, where it is a single root.
pub(super) fn tabled_sine(angle: &Rational) -> Option<Term> {
    let twelfths = Some(angle * 12)
        .filter(Rational::is_integer)?
        .numer()
        .modulo(&24i64.into())
        .small()?;
    let quarters: i64 = match (twelfths % 12).min(12 - twelfths % 12) {
        0 => 0,
        2 => 1,
        3 => 2,
        4 => 3,
        6 => 4,
        _ => return None,
    };
    Some(Term::from(quarters).sqrt() / if twelfths < 12 { 2 } else { -2 })
}

/// The sine of `z` and so many quarter turns, where `z` is a multiple of `Pi` that gives it.
fn exact_sine(z: &Term, quarter_turns: i64, facts: &Facts) -> Option<Term> {
    if z.infinity_sign().is_some() {
        return Some(Term::undefined());
    }
    if !z.is_zero() && !z.has(&Term::pi()) {
        return None;
    }
    let angle = z.expand().distribute(&Term::pi().recip()) + Term::fraction(quarter_turns, 2);
    if let Some(angle) = angle.number() {
        return tabled_sine(angle);
    }
    if facts.is_whole(&angle).is_yes() {
        return Some(Term::zero());
    }
    let peak = angle - Term::fraction(1, 2);
    if facts.is_whole(&peak).is_yes() {
        Some(facts.alternating(&peak))
    } else {
        None
    }
}

fn exact_tangent(z: &Term, facts: &Facts) -> Option<Term> {
    let cosine = exact_sine(z, 1, facts)?;
    Some(if cosine.is_zero() {
        Term::infinity()
    } else {
        exact_sine(z, 0, facts)? / cosine
    })
}

/// A whole number of half turns in an angle, whether a quarter turn is left over, and the rest.
struct Turns {
    halves: Term,
    has_quarter: bool,
    rest: Term,
}

fn turns_in(z: &Term, facts: &Facts) -> Option<Turns> {
    if !z.has(&Term::pi()) {
        return None;
    }
    z.terms().into_iter().find_map(|term| {
        let angle = &term / Term::pi();
        let Some(number) = angle.number() else {
            let turns = Turns {
                halves: angle.clone(),
                has_quarter: false,
                rest: z - term,
            };
            return if facts.is_whole(&angle).is_yes() {
                Some(turns)
            } else {
                None
            };
        };
        let quarters = match number * 2 {
            // A constant angle is brought below a quarter turn.
            twice if twice.is_integer() || z == &term => twice.floor(),
            _ => return None,
        };
        let rest = z - Term::pi() * Term::from(quarters.clone()) / 2;
        let turns = Turns {
            halves: quarters.div_floor(&2i64.into()).into(),
            has_quarter: !quarters.is_even(),
            rest,
        };
        if quarters.is_zero() {
            None
        } else {
            Some(turns)
        }
    })
}

fn shifted(
    z: &Term,
    facts: &Facts,
    same: &'static Function,
    other: &'static Function,
    sign: i64,
) -> Option<Term> {
    let Turns {
        halves,
        has_quarter,
        rest,
    } = turns_in(z, facts)?;
    let value = if has_quarter {
        facts.apply(other, vec![rest]) * sign
    } else {
        facts.apply(same, vec![rest])
    };
    Some(value * facts.alternating(&halves))
}

pub static SIN: Function = Function {
    name: "Sin",
    code: ["sin", "sin", "np.sin"],
    compositions: &[
        ("ArcSin", "z"),
        ("ArcCos", "Sqrt(1-z^2)"),
        ("ArcTan", "z/Sqrt(z^2+1)"),
    ],
    exact: |z, facts| exact_sine(&z[0], 0, facts),
    canonical: |z, facts| shifted(&z[0], facts, &SIN, &COS, 1),
    parity: Some(Parity::Odd),
    definition: Some("(Exp(I*z)-Exp(-I*z))/(2*I)"),
    turned: Some("I*Sinh(z)"),
    derivatives: &[("z", "Cos(z)")],
    antiderivative: Some("-Cos(z)"),
    inverses: &["ArcSin(z)", "Pi-ArcSin(z)"],
    period: Some("2*Pi"),
    stretches: &[
        anyhow("-Infinity", "-3*Pi/2"),
        falling("-3*Pi/2", "-Pi/2"),
        rising("-Pi/2", "Pi/2"),
        falling("Pi/2", "3*Pi/2"),
        rising("3*Pi/2", "5*Pi/2"),
        anyhow("5*Pi/2", "Infinity"),
    ],
    bounds: ["-1", "1"],
    ball: |z| z[0].sin_cos().0,
    machine: Some(f64::sin),
    ..PLAIN
};

pub static COS: Function = Function {
    name: "Cos",
    code: ["cos", "cos", "np.cos"],
    compositions: &[
        ("ArcCos", "z"),
        ("ArcSin", "Sqrt(1-z^2)"),
        ("ArcTan", "1/Sqrt(z^2+1)"),
    ],
    exact: |z, facts| exact_sine(&z[0], 1, facts),
    canonical: |z, facts| shifted(&z[0], facts, &COS, &SIN, -1),
    parity: Some(Parity::Even),
    definition: Some("(Exp(I*z)+Exp(-I*z))/2"),
    turned: Some("Cosh(z)"),
    derivatives: &[("z", "-Sin(z)")],
    antiderivative: Some("Sin(z)"),
    inverses: &["ArcCos(z)", "-ArcCos(z)"],
    period: Some("2*Pi"),
    stretches: &[
        anyhow("-Infinity", "-Pi"),
        rising("-Pi", "0"),
        falling("0", "Pi"),
        rising("Pi", "2*Pi"),
        anyhow("2*Pi", "Infinity"),
    ],
    bounds: ["-1", "1"],
    ball: |z| z[0].sin_cos().1,
    machine: Some(f64::cos),
    ..PLAIN
};

pub static TAN: Function = Function {
    name: "Tan",
    code: ["tan", "tan", "np.tan"],
    compositions: &[
        ("ArcTan", "z"),
        ("ArcSin", "z/Sqrt(1-z^2)"),
        ("ArcCos", "Sqrt(1-z^2)/z"),
    ],
    exact: |z, facts| exact_tangent(&z[0], facts),
    canonical: |z, facts| {
        let turns = turns_in(&z[0], facts)?;
        let tangent = facts.apply(&TAN, vec![turns.rest]);
        Some(if turns.has_quarter {
            -tangent.recip()
        } else {
            tangent
        })
    },
    parity: Some(Parity::Odd),
    definition: Some("Sin(z)/Cos(z)"),
    turned: Some("I*Tanh(z)"),
    derivatives: &[("z", "1/Cos(z)^2")],
    antiderivative: Some("-Ln(Cos(z))"),
    inverses: &["ArcTan(z)"],
    period: Some("Pi"),
    stretches: &[
        anyhow("-Infinity", "-Pi/2"),
        rising("-Pi/2", "Pi/2"),
        anyhow("Pi/2", "Infinity"),
    ],
    poles: Some("Cos(z)"),
    ball: |z| {
        let (sine, cosine) = z[0].sin_cos();
        sine / cosine
    },
    machine: Some(f64::tan),
    ..PLAIN
};

/// The angle in the table at which `forward` has this value. `estimate` is its inverse in machine arithmetic.
fn tabled_angle(
    value: &Term,
    forward: &'static Function,
    estimate: fn(f64) -> f64,
) -> Option<Term> {
    if !value.is_constant() || value.any(&mut |part| matches!(part.kind(), Kind::Verbatim(_))) {
        return None;
    }
    let twelfths = estimate(value.to_f64()?) * 12.0 / std::f64::consts::PI;
    if twelfths.is_nan() || (twelfths - twelfths.round()).abs() > 1e-6 {
        return None;
    }
    let angle = Term::pi() * twelfths.round() as i64 / 12;
    let gap = angle.then(forward) - value;
    if gap.is_finite() && Facts::none().is_zero(&gap).is_yes() {
        Some(angle)
    } else {
        None
    }
}

/// The angle in `forward(angle)`, if it is known to be among the values of the inverse.
fn undone(
    z: &Term,
    forward: &Function,
    [least, most]: [&'static str; 2],
    facts: &Facts,
) -> Option<Term> {
    let angle = z.argument_of(forward)?;
    let is_within = facts.is_nonnegative(&(angle - formula(least)))
        && facts.is_nonnegative(&(formula(most) - angle));
    if is_within { Some(angle.clone()) } else { None }
}

pub(super) const BEYOND_ONE: &[Cut] = &[
    cut(Axis::Real, "-Infinity", "-1", 1),
    cut(Axis::Real, "1", "Infinity", -1),
];
pub(super) const BEYOND_I: &[Cut] = &[
    cut(Axis::Imaginary, "-Infinity", "-1", -1),
    cut(Axis::Imaginary, "1", "Infinity", 1),
];

pub static ARC_SIN: Function = Function {
    name: "ArcSin",
    code: ["asin", "asin", "np.arcsin"],
    exact: |z, _| tabled_angle(&z[0], &SIN, f64::asin),
    canonical: |z, facts| undone(&z[0], &SIN, ["-Pi/2", "Pi/2"], facts),
    parity: Some(Parity::Odd),
    definition: Some("2*ArcTan(z/(1+Sqrt(1-z^2)))"),
    derivatives: &[("z", "1/Sqrt(1-z^2)")],
    antiderivative: Some("z*ArcSin(z)+Sqrt(1-z^2)"),
    inverses: &["Sin(z)"],
    stretches: &[rising("-1", "1")],
    cuts: BEYOND_ONE,
    ball: |z| z[0].asin(),
    machine: Some(f64::asin),
    ..PLAIN
};

pub static ARC_COS: Function = Function {
    name: "ArcCos",
    code: ["acos", "acos", "np.arccos"],
    exact: |z, _| tabled_angle(&z[0], &COS, f64::acos),
    canonical: |z, facts| undone(&z[0], &COS, ["0", "Pi"], facts),
    definition: Some("Pi/2-ArcSin(z)"),
    derivatives: &[("z", "-1/Sqrt(1-z^2)")],
    antiderivative: Some("z*ArcCos(z)-Sqrt(1-z^2)"),
    inverses: &["Cos(z)"],
    stretches: &[falling("-1", "1")],
    cuts: BEYOND_ONE,
    ball: |z| z[0].acos(),
    machine: Some(f64::acos),
    ..PLAIN
};

pub static ARC_TAN: Function = Function {
    name: "ArcTan",
    code: ["atan", "atan", "np.arctan"],
    values: &[
        ("Infinity", "Pi/2"),
        ("-Infinity", "-Pi/2"),
        ("I", "Undefined"),
        ("-I", "Undefined"),
    ],
    exact: |z, _| tabled_angle(&z[0], &TAN, f64::atan),
    canonical: |z, facts| undone(&z[0], &TAN, ["-Pi/2", "Pi/2"], facts),
    parity: Some(Parity::Odd),
    definition: Some("I*(Ln(1-I*z)-Ln(1+I*z))/2"),
    derivatives: &[("z", "1/(z^2+1)")],
    antiderivative: Some("z*ArcTan(z)-Ln(z^2+1)/2"),
    inverses: &["Tan(z)"],
    stretches: RISING,
    poles: Some("z^2+1"),
    cuts: BEYOND_I,
    expansion: |at| {
        at.is_at_infinity()
            .then(|| Term::pi() / 2 - at.z.recip().then(&ARC_TAN))
    },
    ball: |z| z[0].atan(),
    machine: Some(f64::atan),
    ..PLAIN
};
