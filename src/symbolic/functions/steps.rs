//! Functions of real arguments that have jumps or corners.

use super::*;
use crate::number::Integer;

pub(super) const ALL: &[&Function] = &[
    &SIGN,
    &HEAVISIDE,
    &DIRAC_DELTA,
    &FLOOR,
    &CEIL,
    &ROUND,
    &MIN,
    &MAX,
];

/// A function that is constant between its jumps.
fn stepwise(z: &ComplexBall, step: fn(&Ball) -> Option<Integer>) -> ComplexBall {
    match step(&z.re) {
        Some(value) if z.is_real() => Ball::integer(value, z.bits()).into(),
        _ => ComplexBall::unknown(z.bits()),
    }
}

fn machine_sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

pub static SIGN: Function = Function {
    name: "Sign",
    notation: Notation::Word("sgn"),
    code: ["", "sign", "np.sign"],
    exact: |z, facts| facts.sign(&z[0]).map(Term::from),
    canonical: |z, facts| {
        let (_, rest) = z[0].partition_factors(|factor| facts.sign(&factor.to_term()) == Some(1));
        let rest = rest.primitive();
        if rest == z[0] {
            None
        } else {
            Some(facts.apply(&SIGN, vec![rest]))
        }
    },
    parity: Some(Parity::Odd),
    derivatives: &[("z", "0")],
    antiderivative: Some("Abs(z)"),
    bounds: ["-1", "1"],
    smoothness: Smoothness::Jumps("z"),
    ball: |z| stepwise(&z[0], |x| x.sign().map(Integer::from)),
    machine: Some(machine_sign),
    ..PLAIN
};

pub static HEAVISIDE: Function = Function {
    name: "Heaviside",
    notation: Notation::Letter(r"\theta", None),
    code: ["", "", "np.heaviside($1, 0.5)"],
    exact: |z, facts| facts.sign(&z[0]).map(|sign| Term::fraction(sign + 1, 2)),
    definition: Some("(Sign(z)+1)/2"),
    derivatives: &[("z", "DiracDelta(z)")],
    antiderivative: Some("z*Heaviside(z)"),
    bounds: ["0", "1"],
    smoothness: Smoothness::Jumps("z"),
    ball: |z| stepwise(&z[0], |x| x.sign().map(|sign| (sign + 1).into())).scaled(-1),
    machine: Some(|x| (machine_sign(x) + 1.0) / 2.0),
    ..PLAIN
};

pub static DIRAC_DELTA: Function = Function {
    name: "DiracDelta",
    notation: Notation::Letter(r"\delta", None),
    exact: |z, facts| {
        facts
            .signs(&z[0])
            .filter(|signs| !signs.zero)
            .map(|_| Term::zero())
    },
    parity: Some(Parity::Even),
    antiderivative: Some("Heaviside(z)"),
    smoothness: Smoothness::Jumps("z"),
    ball: |z| {
        stepwise(&z[0], |x| {
            x.sign().filter(|sign| *sign != 0).map(|_| Integer::ZERO)
        })
    },
    machine: Some(|x| if x == 0.0 { f64::NAN } else { 0.0 }),
    ..PLAIN
};

fn floor(z: &Term, facts: &Facts) -> Option<Term> {
    if z.infinity_sign().is_some() || facts.is_whole(z).is_yes() {
        return Some(z.clone());
    }
    facts.floor(z).map(Term::from)
}

pub static FLOOR: Function = Function {
    name: "Floor",
    code: ["floor", "floor", "np.floor"],
    exact: |z, facts| floor(&z[0], facts),
    derivatives: &[("z", "0")],
    smoothness: Smoothness::Jumps("Sin(Pi*z)"),
    ball: |z| stepwise(&z[0], Ball::floor),
    machine: Some(f64::floor),
    ..PLAIN
};

pub static CEIL: Function = Function {
    name: "Ceil",
    code: ["ceil", "ceiling", "np.ceil"],
    exact: |z, facts| floor(&-&z[0], facts).map(|value| -value),
    definition: Some("-Floor(-z)"),
    derivatives: &[("z", "0")],
    smoothness: Smoothness::Jumps("Sin(Pi*z)"),
    ball: |z| stepwise(&z[0], |x| (-x).floor().map(|n| -n)),
    machine: Some(f64::ceil),
    ..PLAIN
};

static ROUND: Function = Function {
    name: "Round",
    exact: |z, facts| match facts.is_whole(&z[0]).is_yes() {
        true => Some(z[0].clone()),
        false => floor(&(&z[0] + Term::fraction(1, 2)), facts),
    },
    definition: Some("Floor(z+1/2)"),
    smoothness: Smoothness::Jumps("Cos(Pi*z)"),
    ball: |z| stepwise(&z[0], |x| (x.scaled(1) + 1).scaled(-1).floor()),
    machine: Some(|x| (x + 0.5).floor()),
    ..PLAIN
};

/// The greater and the lesser, if the facts tell.
fn ranked<'a>(pair: &'a [Term], facts: &Facts) -> Option<[&'a Term; 2]> {
    match facts.signs(&(&pair[0] - &pair[1]))? {
        signs if !signs.negative => Some([&pair[0], &pair[1]]),
        signs if !signs.positive => Some([&pair[1], &pair[0]]),
        _ => None,
    }
}

fn sorted(function: &'static Function, pair: &[Term]) -> Option<Term> {
    (pair[0] > pair[1]).then(|| Term::apply(function, vec![pair[1].clone(), pair[0].clone()]))
}

fn extreme_ball(pair: &[ComplexBall], side: i64) -> ComplexBall {
    let gap = &pair[0] - &pair[1];
    match gap.re.sign() {
        _ if !gap.is_real() => ComplexBall::unknown(gap.bits()),
        Some(sign) => pair[usize::from(sign != side)].clone(),
        None => (&pair[0] + &pair[1] + ComplexBall::from(gap.abs() * side)).scaled(-1),
    }
}

pub static MIN: Function = Function {
    name: "Min",
    parameters: &["a", "z"],
    code: ["fmin", "min", "np.minimum"],
    exact: |pair, facts| ranked(pair, facts).map(|[_, lesser]| lesser.clone()),
    canonical: |pair, _| sorted(&MIN, pair),
    definition: Some("(a+z-Abs(a-z))/2"),
    derivatives: &[("a", "Heaviside(z-a)"), ("z", "Heaviside(a-z)")],
    smoothness: Smoothness::Corners("a-z"),
    ball: |pair| extreme_ball(pair, -1),
    ..PLAIN
};

pub static MAX: Function = Function {
    name: "Max",
    parameters: &["a", "z"],
    code: ["fmax", "max", "np.maximum"],
    exact: |pair, facts| ranked(pair, facts).map(|[greater, _]| greater.clone()),
    canonical: |pair, _| sorted(&MAX, pair),
    definition: Some("(a+z+Abs(a-z))/2"),
    derivatives: &[("a", "Heaviside(a-z)"), ("z", "Heaviside(z-a)")],
    smoothness: Smoothness::Corners("a-z"),
    ball: |pair| extreme_ball(pair, 1),
    ..PLAIN
};
