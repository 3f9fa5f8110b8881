//! The exponential, the logarithm and Lambert's function.

use super::circular::tabled_sine;
use super::*;
use crate::numeric::special;
use crate::symbolic::term::Constant;

pub(super) const ALL: &[&Function] = &[&EXP, &LN, &LAMBERT_W, &LAMBERT_BRANCH];

pub static EXP: Function = Function {
    name: "Exp",
    code: ["exp", "exp", "np.exp"],
    values: &[("0", "1"), ("Infinity", "Infinity"), ("-Infinity", "0")],
    compositions: &[("Ln", "z")],
    exact: |arguments, facts| without_turns(&arguments[0], facts),
    canonical: |arguments, _| without_logarithms(&arguments[0]),
    derivatives: &[("z", "Exp(z)")],
    antiderivative: Some("Exp(z)"),
    inverses: &["Ln(z)"],
    period: Some("2*Pi*I"),
    stretches: RISING,
    is_positive_on_reals: true,
    ball: |z| z[0].exp(),
    machine: Some(f64::exp),
    ..PLAIN
};

/// Takes out a multiple of `I*Pi` whose sine and cosine are known.
fn without_turns(z: &Term, facts: &Facts) -> Option<Term> {
    if !z.has(&Term::i()) {
        return None;
    }
    let unit = Term::i() * Term::pi();
    for term in z.terms() {
        let half_turns = &term / &unit;
        let value = match half_turns.number() {
            Some(angle) => tabled_sine(angle)
                .zip(tabled_sine(&(angle + crate::number::Rational::of(1, 2))))
                .map(|(sine, cosine)| cosine + sine * Term::i()),
            // To judge a constant, its exponential may be taken, which would lead back here.
            None if !half_turns.is_constant() && facts.is_whole(&half_turns).is_yes() => {
                Some(facts.alternating(&half_turns))
            }
            None => None,
        };
        if let Some(value) = value {
            return Some(value * facts.apply(&EXP, vec![z - term]));
        }
    }
    None
}

/// A rational multiple of a logarithm in the exponent is a power.
fn without_logarithms(z: &Term) -> Option<Term> {
    z.terms().into_iter().find_map(|term| {
        let (weight, rest) = term.split_coefficient();
        Some(rest.argument_of(&LN)?.pow(weight) * (z - term).then(&EXP))
    })
}

pub static LN: Function = Function {
    name: "Ln",
    code: ["log", "log", "np.log"],
    values: &[("1", "0"), ("0", "-Infinity"), ("Infinity", "Infinity")],
    exact: |arguments, facts| exact_logarithm(&arguments[0], facts),
    canonical: |arguments, facts| canonical_logarithm(&arguments[0], facts),
    derivatives: &[("z", "1/z")],
    antiderivative: Some("z*Ln(z)-z"),
    inverses: &["Exp(z)"],
    stretches: &[rising("0", "Infinity")],
    poles: Some("z"),
    cuts: NEGATIVE_AXIS,
    ball: |z| z[0].ln(),
    machine: Some(f64::ln),
    ..PLAIN
};

fn exact_logarithm(z: &Term, facts: &Facts) -> Option<Term> {
    if let Some(inner) = z.argument_of(&EXP) {
        let is_real = inner.is_plainly_real()
            || facts.with_real_unknowns().is_surely_real(inner)
            || is_real_where_meant(inner);
        return if is_real { Some(inner.clone()) } else { None };
    }
    if !z.is_constant() || z.is_plainly_positive() || !z.is_finite() {
        return None;
    }
    if facts.sign(z) == Some(-1) {
        return Some((-z).then(&LN) + Term::i() * Term::pi());
    }
    let is_written_in_parts = z.terms().iter().any(|term| {
        term.factors()
            .iter()
            .any(|factor| factor.base.is(Constant::I))
    });
    if !is_written_in_parts {
        return None;
    }
    let angle = ARG.exact_value(std::slice::from_ref(z), facts)?;
    // A positive number may be written with `I`, and is then its own size.
    let size = Some(z.then(&ABS)).filter(|size| size != z)?;
    Some(size.then(&LN) + angle * Term::i())
}

/// An unknown function of real arguments counts as real, as a plain unknown does.
fn is_real_where_meant(term: &Term) -> bool {
    let stand_in = |part: &Term| {
        matches!(part.kind(), crate::symbolic::term::Kind::Unknown(_)).then(|| formula("z"))
    };
    term.has_unknown_call() && !term.has(&Term::i()) && term.replace(&stand_in).is_plainly_real()
}

fn canonical_logarithm(z: &Term, facts: &Facts) -> Option<Term> {
    if let Some(number) = z.number().filter(|number| number.numer().is_one()) {
        return Some(-Term::from(number.recip()).then(&LN));
    }
    let power = z.as_power();
    if !power.exponent.is_one()
        && power.exponent.is_plainly_real()
        && facts.sign(&power.base) == Some(1)
    {
        return Some(power.exponent * power.base.then(&LN));
    }
    None
}

const HIGHEST_LAMBERT_POWER: i64 = 8;

/// The `Ln(b)` in `b*Ln(b)`, where `b` is a power of the number whose logarithm is written.
fn logarithm_times_its_argument(z: &Term) -> Option<Term> {
    let (logarithm, weight) = z.partition_factors(|factor| factor.base.is_call_of(&LN));
    let base = logarithm
        .argument_of(&LN)
        .filter(|base| base.is_number() && !base.looks_negative())?;
    let mut counts = (-HIGHEST_LAMBERT_POWER..=HIGHEST_LAMBERT_POWER).map(Term::from);
    let count = weight
        .number()
        .and_then(|_| counts.find(|count| base.pow(count) * count == weight))?;
    Some(count * logarithm)
}

/// The `w` in `w*Exp(w)`, if it is on this side of -1.
fn real_lambert_value(z: &Term, side: i64, facts: &Facts) -> Option<Term> {
    let (exponential, w) = z.partition_factors(|factor| factor.base.is_call_of(&EXP));
    let w = (exponential == w.then(&EXP))
        .then_some(w)
        .or_else(|| logarithm_times_its_argument(z))?;
    facts.is_nonnegative(&((&w + 1) * side)).then_some(w)
}

pub static LAMBERT_BRANCH: Function = Function {
    name: "LambertW",
    parameters: &["z", "k"],
    help: &[
        "Any solution. For `x` between `-Exp(-1)` and 0, the branch -1 is the other real one.",
        "LambertW(-3*Exp(-3), -1) ==> -3",
    ],
    help_parameters: &["x", "branch"],
    notation: Notation::Letter("W", Some(1)),
    code: ["", "", "np.real_if_close(special.lambertw($1, $2))"],
    exact: |arguments, facts| match arguments[1].small()? {
        0 => Some(arguments[0].then(&LAMBERT_W)),
        _ if arguments[0].is_zero() => Some(-Term::infinity()),
        -1 => real_lambert_value(&arguments[0], -1, facts),
        _ => None,
    },
    derivatives: &[("z", "Exp(-LambertW(z,k))/(LambertW(z,k)+1)")],
    stretches: &[anyhow("0", "0")],
    poles: Some("z"),
    cuts: NEGATIVE_AXIS,
    ball: |arguments| match special::exact_integer(&arguments[1]).and_then(|k| k.small()) {
        Some(branch) => special::lambert_w(&arguments[0], branch),
        None => ComplexBall::unknown(arguments[0].bits()),
    },
    ..PLAIN
};

pub static LAMBERT_W: Function = Function {
    name: "LambertW",
    help: &[
        "The principal solution `w` of `w*Exp(w) == x`.",
        "N(LambertW(1)) ==> 0.5671432904",
    ],
    notation: Notation::Letter("W", None),
    code: ["", "", "np.real_if_close(special.lambertw($1))"],
    values: &[
        ("0", "0"),
        ("Exp(1)", "1"),
        ("-Exp(-1)", "-1"),
        ("Infinity", "Infinity"),
    ],
    exact: |z, facts| real_lambert_value(&z[0], 1, facts),
    derivatives: &[("z", "Exp(-LambertW(z))/(LambertW(z)+1)")],
    antiderivative: Some("z*LambertW(z)-z+Exp(LambertW(z))"),
    inverses: &["z*Exp(z)"],
    stretches: &[rising("-Exp(-1)", "Infinity")],
    cuts: &[cut(Axis::Real, "-Infinity", "-Exp(-1)", 1)],
    ball: |z| special::lambert_w(&z[0], 0),
    ..PLAIN
};
