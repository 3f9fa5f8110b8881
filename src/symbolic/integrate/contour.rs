//! Integrals along the whole line and round a circle, by residues.

use super::exponential::exponent_of;
use crate::algebra::poly::Poly;
use crate::symbolic::Context;
use crate::symbolic::functions::{COS, EXP, SIN};
use crate::symbolic::series::{is_entire_but_at_zero, residue};
use crate::symbolic::simplify::trigonometric;
use crate::symbolic::solve::polynomial::roots_of;
use crate::symbolic::term::{Domain, Kernels, Term, formula};

/// With each sine and cosine in `x` as exponentials.
pub fn in_exponentials(f: &Term, x: &Term) -> Term {
    trigonometric::without_tangents(f).transform(&|part| {
        let (function, arguments) = part
            .call()
            .filter(|(function, _)| part.has(x) && [&SIN, &COS].contains(function))?;
        function.defined(arguments)
    })
}

/// The different poles of a rational function.
pub fn poles(rational: &Term, z: &Term, cx: &Context) -> Option<Vec<Term>> {
    let (kernels, fraction) = Kernels::rational_in(z, rational)?;
    let mut roots: Vec<Term> = Vec::new();
    for root in roots_of(&kernels.write_poly(&fraction.denom), z, cx)?
        .iter()
        .map(|root| cx.facts.refine(root))
    {
        if !roots.contains(&root) {
            roots.push(root);
        }
    }
    Some(roots)
}

/// A value that is known to be real, without `I` if its parts can be found.
pub fn as_real(value: Term, cx: &Context) -> Term {
    cx.facts.parts(&value).map_or(value, |parts| parts.re)
}

/// `Exp(-a*x^2+b*x+c)` times a polynomial, by the moments of the normal distribution.
fn of_gaussian(weight: &Term, exponent: &Term, x: &Term, cx: &Context) -> Option<Term> {
    let [c, b, a] = <[Term; 3]>::try_from(exponent.coefficients_in(x)?).ok()?;
    let spread = Some(-a * 2).filter(|spread| {
        cx.facts
            .parts(spread)
            .is_some_and(|parts| cx.sign(&parts.re) == Some(1))
    })?;
    let centre = &b / &spread;
    let (mut moment, mut sum) = (Term::one(), Term::zero());
    for (power, coefficient) in (0..)
        .zip(weight.substitute(x, &(x + &centre)).coefficients_in(x)?)
        .step_by(2)
    {
        sum = sum + coefficient * &moment;
        moment = moment * (power + 1) / &spread;
    }
    Some(
        sum * formula("Sqrt(2*Pi)") / cx.facts.refine(&spread.sqrt())
            * (c + b * centre / 2).expand().then(&EXP),
    )
}

/// A rational function times `Exp(I*a*x)`, as a principal value. The path is closed on the side where that decays.
fn of_rational_wave(weight: &Term, exponent: &Term, x: &Term, cx: &Context) -> Option<Term> {
    let [slope, _] = exponent.linear_in(x)?;
    let frequency = cx.sign(&(slope / Term::i()).expand())?;
    let (f, side) = (
        weight * exponent.then(&EXP),
        if frequency < 0 { -1 } else { 1 },
    );
    let mut sum = if frequency == 0 {
        residue(&f, x, &Term::infinity(), cx)?
    } else {
        Term::zero()
    };
    for pole in poles(weight, x, cx)? {
        let Some(parts) = cx.facts.parts(&pole) else {
            cx.ask(&pole);
            return None;
        };
        // A pole on the path counts half.
        let share = 1 + side * cx.sign(&parts.im)?;
        if share > 0 {
            sum = sum + residue(&f, x, &pole, cx)? * share;
        }
    }
    Some(sum * formula("Pi*I") * side)
}

/// The integral along the whole real line, which must converge.
pub(super) fn along_the_line(f: &Term, x: &Term, cx: &Context) -> Option<Term> {
    let of_term = |term: &Term| {
        let (exponential, weight) =
            term.partition_factors(|factor| exponent_of(factor, x).is_some());
        let exponent: Term = exponential
            .factors()
            .iter()
            .filter_map(|factor| exponent_of(factor, x))
            .sum();
        of_gaussian(&weight, &exponent, x, cx)
            .or_else(|| of_rational_wave(&weight, &exponent, x, cx))
    };
    let sum: Option<Term> = in_exponentials(f, x)
        .expand()
        .terms()
        .iter()
        .map(of_term)
        .sum();
    Some(if f.has(&Term::i()) {
        sum?
    } else {
        as_real(sum?, cx)
    })
}

/// The constant term of `z^n*Exp(a*z+b/z)`, from the generating functions of Bessel's `I` and `J`.
fn of_bessel_kind(term: &Term, z: &Term, cx: &Context) -> Option<Term> {
    let (exponential, rest) =
        term.partition_factors(|factor| factor.base.is_call_of(&EXP) && factor.has(z));
    let [b, c, a] = <[Term; 3]>::try_from(
        exponential
            .argument_of(&EXP)?
            .expand()
            .distribute(z)
            .coefficients_in(z)?,
    )
    .ok()?;
    if a.is_zero() || b.is_zero() {
        return None;
    }
    let (constant, power) = rest.separate(z);
    let order = match power.as_power() {
        _ if power.is_one() => Term::zero(),
        power if power.base == *z => power.exponent,
        _ => return None,
    };
    let (order, lead) = if order.looks_negative() {
        (-order, &a)
    } else {
        (order, &b)
    };
    let is_modified = !cx.facts.is_nonnegative(&(-&a * &b));
    let root = crate::symbolic::simplify::radicals::either_root(
        &(&a * &b * if is_modified { 1 } else { -1 }),
    );
    let value = formula(if is_modified {
        "BesselI(n,z)"
    } else {
        "BesselJ(n,z)"
    })
    .substitute_all(&[formula("n"), formula("z")], &[order.clone(), &root * 2]);
    Some(constant * c.then(&EXP) * (lead / root).pow(order) * value)
}

/// The term in `z = Exp(I*x)`, if `x` stands nowhere else.
fn on_the_circle(f: &Term, x: &Term, z: &Term, cx: &Context) -> Option<Term> {
    let turns = |term: &Term| term / (x * Term::i());
    let in_z = in_exponentials(f, x).transform(&|part| {
        let exponent = part.argument_of(&EXP)?.expand();
        let is_turning =
            |term: &Term| !turns(term).has(x) && cx.facts.is_whole(&turns(term)).is_yes();
        let (turning, rest) = exponent.partition_terms(is_turning);
        Some(z.pow(turning.terms().iter().map(turns).sum::<Term>()) * rest.then(&EXP))
    });
    Some(in_z).filter(|in_z| !in_z.has(x))
}

/// The mean of `z^n*rational` on the unit circle, for a whole `n` so large that it has no pole at 0.
fn mean_with_power(rational: &Term, n: &Term, z: &Term, cx: &Context) -> Option<Term> {
    let (_, fraction) = Kernels::rational_in(z, rational)?;
    let lowest = |poly: &Poly| {
        poly.dense(0)
            .coefficients()
            .iter()
            .position(|value| !value.is_zero())
    };
    let order = lowest(&fraction.numer)? as i64 - lowest(&fraction.denom)? as i64;
    Some(()).filter(|()| cx.facts.is_nonnegative(&(n + order - 1)))?;
    let mut sum = Term::zero();
    for pole in poles(rational, z, cx)?
        .iter()
        .filter(|pole| !pole.is_zero())
    {
        let Some(parts) = cx.facts.parts(pole) else {
            cx.ask(pole);
            return None;
        };
        if cx
            .sign(&(parts.re.square() + parts.im.square() - 1))
            .filter(|sign| *sign != 0)?
            < 0
        {
            sum = sum + residue(&(rational * z.pow(n - 1)), z, pole, cx)?;
        }
    }
    Some(sum)
}

/// The integral over a whole turn of `Cos(n*x)` or `Sin(n*x)` times a rational function of waves, for any whole `n`.
pub(super) fn of_harmonic(f: &Term, x: &Term, cx: &Context) -> Option<Term> {
    let count = |wave: &Term| {
        Some(trigonometric::CIRCULAR.angle(wave)? / x).filter(|n| !n.has(x) && !n.is_constant())
    };
    let (wave, rest) = f.partition_factors(|factor| count(&factor.base).is_some());
    let n = count(&wave).filter(|n| cx.facts.is_whole(n).is_yes())?;
    let z = Term::dummy("z", Domain::Complex);
    let rational = on_the_circle(&rest, x, &z, cx)?;
    let forward = mean_with_power(&rational, &n, &z, cx)?;
    let backward = mean_with_power(&rational.substitute(&z, &z.recip()), &n, &z, cx)?;
    match wave.call()?.0 {
        function if *function == COS => Some((forward + backward) * Term::pi()),
        function if *function == SIN => Some((backward - forward) * Term::pi() * Term::i()),
        _ => None,
    }
}

/// The integral over a whole turn of a function of `Exp(I*x)` that is singular only at 0.
pub(super) fn round_the_circle(f: &Term, x: &Term, cx: &Context) -> Option<Term> {
    let z = Term::dummy("z", Domain::Complex);
    let in_z = on_the_circle(f, x, &z, cx)?;
    // The exponents of `z` are whole, also where they hold parameters.
    let without_powers = in_z.replace(&|part| {
        (part.as_power().base == z).then(|| z.pow(part.as_power().exponent.small().unwrap_or(-1)))
    });
    if !is_entire_but_at_zero(&without_powers, &z) {
        return None;
    }
    let constant_term = |term: &Term| {
        of_bessel_kind(term, &z, cx).or_else(|| residue(&(term / &z), &z, &Term::zero(), cx))
    };
    Some(
        in_z.expand()
            .terms()
            .iter()
            .map(constant_term)
            .sum::<Option<Term>>()?
            * formula("2*Pi"),
    )
}
