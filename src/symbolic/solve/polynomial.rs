//! The roots of a polynomial, by its factors and by radicals.

use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::number::{Rational, context};
use crate::symbolic::Context;
use crate::symbolic::facts::{Facts, roots_in};
use crate::symbolic::functions::{ABS, ARC_COS, ARG, COS, SIN};
use crate::symbolic::simplify::lighter;
use crate::symbolic::simplify::radicals::{constant_sqrt, either_root};
use crate::symbolic::term::{Domain, Kernels, Term};

fn sign(constant: &Term) -> Option<i64> {
    Facts::none().sign(constant)
}

/// A constant with separate real and imaginary parts.
fn tidied(root: Term) -> Term {
    let Some(parts) = Facts::none().parts(&root).filter(|_| root.is_constant()) else {
        return root;
    };
    let plain = |part: Term| lighter(part.normal(), part);
    plain(parts.re) + plain(parts.im).distribute(&Term::i())
}

fn quadratic(a: &Term, b: &Term, c: &Term) -> Vec<Term> {
    let root = either_root(&(b.square() - a * c * 4));
    let has_radical =
        root.any(&mut |part| !part.as_power().exponent.is_integer() && !part.is_constant());
    let finish = |numer: Term| match numer.primitive() / (a * 2) {
        quotient if has_radical || quotient.is_constant() => {
            tidied(quotient.scaled(&numer.content()))
        }
        quotient => quotient.scaled(&numer.content()).normal(),
    };
    vec![finish(-b - &root), finish(root - b)]
}

/// All solutions of `x^degree == value`.
fn all_roots(value: &Term, degree: i64) -> Vec<Term> {
    if degree == 2 {
        let root = either_root(value);
        return vec![-&root, root];
    }
    let (size, angle) = match ARG.exact_value(std::slice::from_ref(value), &Facts::none()) {
        Some(angle) if value.is_constant() && angle.is_finite() => (value.then(&ABS), angle),
        _ => (value.clone(), Term::zero()),
    };
    let root = size.pow(Term::fraction(1, degree));
    let turned = |k: i64| {
        let angle = (&angle + Term::pi() * (2 * k)) / degree;
        (angle.then(&COS) + angle.then(&SIN) * Term::i()).distribute(&root)
    };
    (0..degree).map(turned).collect()
}

/// The roots of `x^3+p*x+q`, by Cardano's formula or Viète's. With real coefficients, the first is real.
fn depressed_cubic(p: &Term, q: &Term) -> Vec<Term> {
    let discriminant = (q.square() / 4 + p.pow(3) / 27).normal();
    let side = sign(&discriminant).filter(|_| sign(p).is_some() && sign(q).is_some());
    if side == Some(-1) {
        let radius = (-p / 3).sqrt();
        let angle = (-q / (radius.pow(3) * 2)).normal().then(&ARC_COS) / 3;
        return (0..3)
            .map(|k| &radius * 2 * (&angle + Term::pi() * (2 * k) / 3).then(&COS))
            .collect();
    }
    let cube_root = |value: Term| match sign(&value) {
        Some(-1) => -(-value).pow(Term::fraction(1, 3)),
        _ => value.pow(Term::fraction(1, 3)),
    };
    let u = if p.is_zero() {
        cube_root(-q)
    } else {
        cube_root(discriminant.sqrt() - q / 2)
    };
    let v = if side.is_some() && !p.is_zero() {
        cube_root(-discriminant.sqrt() - q / 2)
    } else {
        -p / (&u * 3)
    };
    let turned =
        |side: i64| -(&u + &v) / 2 + Term::i() * Term::from(3).sqrt() * (&u - &v) * side / 2;
    vec![&u + &v, turned(-1), turned(1)]
}

/// The roots of `x^4+p*x^2+q*x+r`, by Ferrari's method.
fn depressed_quartic([p, q, r]: &[Term; 3], cx: &Context) -> Option<Vec<Term>> {
    if cx.is_zero(q)? {
        return Some(
            quadratic(&Term::one(), p, r)
                .iter()
                .flat_map(|square| all_roots(square, 2))
                .collect(),
        );
    }
    let m = Term::dummy("m", Domain::Complex);
    let resolvent = m.pow(3) + p * m.square() * 2 + (p.square() - r * 4) * &m - q.square();
    let square = roots_of(&resolvent, &m, cx)?
        .into_iter()
        .min_by_key(|square| (sign(square) != Some(1), square.size()))?;
    let slope = square.sqrt();
    let pair = |side: i64| {
        let radicand = -&square - p * 2 - q * 2 * side / &slope;
        let root = match sign(&radicand) {
            _ if radicand.size() < 12 => constant_sqrt(&radicand),
            Some(-1) => (-radicand).sqrt() * Term::i(),
            _ => radicand.sqrt(),
        };
        [-1, 1].map(|sign| (&slope * side + &root * sign) / 2)
    };
    Some([pair(-1), pair(1)].concat())
}

fn by_radicals(poly: &Dense<Fraction>, kernels: &Kernels, cx: &Context) -> Option<Vec<Term>> {
    let write = |poly: &Dense<Fraction>, power: usize| kernels.write_plainly(&poly.get(power));
    let degree = poly.degree();
    let has_stride = |stride: &usize| {
        poly.coefficients()
            .iter()
            .enumerate()
            .all(|(power, value)| power % stride == 0 || value.is_zero())
    };
    if let Some(stride) = (2..=degree).rev().find(has_stride) {
        let inner = by_radicals(
            &poly
                .coefficients()
                .iter()
                .step_by(stride)
                .cloned()
                .collect(),
            kernels,
            cx,
        )?;
        return Some(
            inner
                .iter()
                .flat_map(|power| all_roots(power, stride as i64))
                .collect(),
        );
    }
    let Some(below) = degree.checked_sub(1) else {
        return Some(Vec::new());
    };
    let centre = -poly.get(below) / (poly.leading() * degree as i64);
    let offset = kernels.write_plainly(&centre)?;
    let depressed = || poly.monic().shifted(&centre);
    let roots = match degree {
        1 => return Some(vec![tidied(offset)]),
        2 => {
            return Some(quadratic(
                &write(poly, 2)?,
                &write(poly, 1)?,
                &write(poly, 0)?,
            ));
        }
        3 => depressed_cubic(&write(&depressed(), 1)?, &write(&depressed(), 0)?),
        4 => depressed_quartic(
            &[
                write(&depressed(), 2)?,
                write(&depressed(), 1)?,
                write(&depressed(), 0)?,
            ],
            cx,
        )?,
        _ if !centre.is_zero() => by_radicals(&depressed(), kernels, cx)?,
        _ => return None,
    };
    Some(roots.into_iter().map(|root| root + &offset).collect())
}

/// The roots of an irreducible polynomial in one of its variables. They are `RootOf` where radicals do not give
/// them, and where they are going to become decimals.
pub fn of_factor(
    factor: &Poly,
    variable: usize,
    kernels: &Kernels,
    cx: &Context,
) -> Option<Vec<Term>> {
    let rational = factor.univariate(variable).filter(|poly| poly.degree() > 2);
    let radicals = if rational.is_some() && context::get().will_round {
        None
    } else {
        by_radicals(&factor.dense(variable), kernels, cx)
    };
    radicals.or_else(|| Some(roots_in(&rational?)))
}

/// The real roots of an irreducible polynomial, by radicals if it has just two terms.
pub fn real_roots(poly: &Dense<Rational>) -> Option<Vec<Term>> {
    let degree = poly.degree();
    let is_binomial = poly.coefficients()[1..degree].iter().all(Rational::is_zero);
    let mut roots = if is_binomial {
        all_roots(&(-poly.get(0) / poly.leading()).into(), degree as i64)
    } else {
        roots_in(poly)
    };
    roots.retain(|root| Facts::none().is_surely_real(root));
    Some(roots)
}

/// The polynomial without those coefficients in a variable that are zero in disguise. `None` if that is all of them.
pub fn without_hidden_zeros(
    poly: &Poly,
    variable: usize,
    kernels: &Kernels,
    cx: &Context,
) -> Option<Poly> {
    let mut kept = Poly::default();
    for (power, coefficient) in (0..).zip(poly.coefficients(variable)) {
        let is_plain = coefficient
            .variables()
            .iter()
            .all(|&at| kernels.terms()[at].is_variable());
        if is_plain || !cx.is_zero(&kernels.write_poly(&coefficient))? {
            kept = kept + coefficient * Poly::power_of(variable, power);
        }
    }
    Some(kept).filter(|kept| !kept.is_zero())
}

/// A polynomial with constant coefficients, divided by its greatest common divisor with its derivative.
/// Euclid's algorithm asks the judge about each leading coefficient.
pub fn square_free(polynomial: &Term, x: &Term, facts: &Facts) -> Option<Term> {
    let (kernels, fraction) = Kernels::rational_in(x, polynomial)?;
    let trimmed = |dense: Dense<Fraction>| {
        let mut coefficients: Vec<_> = dense
            .coefficients()
            .iter()
            .map(|value| kernels.reduce(value))
            .collect::<Option<_>>()?;
        while let Some(last) = coefficients.last()
            && facts.is_zero(&kernels.write(last)).known()?
        {
            coefficients.pop();
        }
        Some(coefficients.into_iter().collect::<Dense<Fraction>>())
    };
    let whole = trimmed(fraction.dense(0)?).filter(|whole| !whole.is_zero())?;
    let (mut common, mut other) = (whole.clone(), whole.derivative());
    while !other.is_zero() {
        (common, other) = (other.clone(), trimmed(common.rem(&other))?);
    }
    Some(kernels.write_dense(&whole.div_rem(&common.monic()).0, x))
}

/// Real constants go first, in rising order.
pub fn sort(roots: &mut [Term]) {
    let key = |root: &Term| root.to_complex_f64().unwrap_or([f64::INFINITY, 0.0]);
    let mut keyed: Vec<_> = roots.iter().map(|root| (key(root), root.clone())).collect();
    // Conjugates may differ in the last bits of their real parts.
    let rough = |value: f64| value as f32;
    keyed.sort_by(|([a_re, a_im], _), ([b_re, b_im], _)| {
        let by_real_part = if *a_im == 0.0 {
            a_re.total_cmp(b_re)
        } else {
            rough(*a_re).total_cmp(&rough(*b_re))
        };
        (*a_im != 0.0)
            .cmp(&(*b_im != 0.0))
            .then(by_real_part)
            .then(a_im.total_cmp(b_im))
    });
    for (root, (_, sorted)) in roots.iter_mut().zip(keyed) {
        *root = sorted;
    }
}

/// Every root, as often as it occurs. `None` unless it is a polynomial in `x`, other than zero, that can be solved.
pub fn roots_of(term: &Term, x: &Term, cx: &Context) -> Option<Vec<Term>> {
    let (kernels, fraction) =
        Kernels::rational_in(x, term).filter(|(_, fraction)| fraction.denom.degree(0) == 0)?;
    let mut roots = Vec::new();
    for (factor, count) in over_constants(
        &without_hidden_zeros(&fraction.numer, 0, &kernels, cx)?,
        &kernels,
    )? {
        roots.extend(
            of_factor(&factor, 0, &kernels, cx)?
                .into_iter()
                .flat_map(|root| vec![root; count as usize]),
        );
    }
    sort(&mut roots);
    Some(roots)
}

/// Splits a polynomial whose coefficients hold roots of numbers by the rational factors of its norm, as in
/// Trager's method.
fn split_by_norm(factor: &Poly, kernels: &Kernels) -> Option<Vec<Poly>> {
    let plain = |dense: Dense<Fraction>| -> Option<Dense<Fraction>> {
        dense
            .coefficients()
            .iter()
            .map(|value| kernels.rationalize(&kernels.reduce(value)?))
            .collect()
    };
    let norm = kernels
        .rationalize(&Fraction::from(factor.clone()).pow(-1)?)?
        .denom;
    let (mut rest, mut found) = (factor.dense(0), Vec::new());
    for (candidate, times) in norm.factors().powers {
        for _ in 0..times {
            let (mut common, mut other) = (rest.clone(), candidate.dense(0));
            while !other.is_zero() {
                (common, other) = (other.clone(), plain(common.rem(&other))?);
            }
            if common.degree() > 0 {
                rest = plain(rest.div_rem(&common).0)?;
                found.push(plain(common.monic())?.sparse(0).numer);
            }
        }
    }
    if rest.degree() > 0 {
        found.push(rest.sparse(0).numer);
    }
    Some(found)
}

/// The factors in the first variable, each with how often it occurs.
pub(super) fn over_constants(poly: &Poly, kernels: &Kernels) -> Option<Vec<(Poly, u32)>> {
    let mut found = Vec::new();
    for (factor, count) in poly
        .factors()
        .powers
        .into_iter()
        .filter(|(factor, _)| factor.degree(0) > 0)
    {
        let others: Vec<_> = factor
            .variables()
            .into_iter()
            .filter(|&variable| variable > 0)
            .collect();
        let is_root_of_number = |at: &usize| {
            kernels
                .radicand(*at)
                .is_some_and(|(_, radicand)| radicand.constant().is_some())
        };
        if factor.degree(0) > 2 && !others.is_empty() && others.iter().all(is_root_of_number) {
            found.extend(
                split_by_norm(&factor, kernels)?
                    .into_iter()
                    .map(|part| (part, count)),
            );
        } else {
            found.push((factor, count));
        }
    }
    Some(found)
}
