//! Integrals along the whole line and round a circle, by residues.

use super::exponential::exponent_of;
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
    let order = if power.is_one() {
        0
    } else {
        Some(power.as_power())
            .filter(|power| power.base == *z)?
            .exponent
            .small()?
    };
    let is_modified = !(-&a * &b).is_plainly_positive() && cx.facts.sign(&(&a * &b)) != Some(-1);
    let root = crate::symbolic::simplify::radicals::either_root(
        &(&a * &b * if is_modified { 1 } else { -1 }),
    );
    let value = formula(if is_modified {
        "BesselI(n,z)"
    } else {
        "BesselJ(n,z)"
    })
    .substitute_all(
        &[formula("n"), formula("z")],
        &[order.abs().into(), &root * 2],
    );
    Some(constant * c.then(&EXP) * (if order > 0 { b } else { a } / root).pow(order.abs()) * value)
}

/// The integral over a whole turn of a function of `Exp(I*x)` that is singular only at 0.
pub(super) fn round_the_circle(f: &Term, x: &Term, cx: &Context) -> Option<Term> {
    let z = Term::dummy("z", Domain::Complex);
    let in_z = in_exponentials(f, x).transform(&|part| {
        let exponent = part.argument_of(&EXP)?.expand();
        let (turning, rest) =
            exponent.partition_terms(|term| (term / (x * Term::i())).is_integer());
        Some(z.pow(turning / (x * Term::i())) * rest.then(&EXP))
    });
    if in_z.has(x) || !is_entire_but_at_zero(&in_z, &z) {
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
