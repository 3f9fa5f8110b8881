//! The roots of a polynomial, by its factors and by radicals.

use crate::algebra::poly::{Dense, Fraction, Poly, roots};
use crate::expr::{Expr, sym};
use crate::number::context;
use crate::symbolic::bridge::Generators;
use crate::symbolic::simplify::radicals::constant_sqrt;
use crate::symbolic::simplify::{self, normal};
use crate::symbolic::zero;
use crate::tidy::{complex, complex_parts, sqrt};
use crate::tidy::{functions, numeric, order};

/// The spare digits of roots that are computed as numbers.
const GUARD_DIGITS: u64 = 30;

/// A square root, of either sign, with square factors taken out.
pub fn either_root(square: &Expr) -> Expr {
    if square.variables().is_empty() {
        return constant_sqrt(&normal(square));
    }
    let mut generators = Generators::canonical(&[], std::slice::from_ref(square));
    let Some(fraction) = generators
        .read_reduced(square)
        .filter(|fraction| !fraction.is_zero())
    else {
        return sqrt(square);
    };
    let factors = (&fraction.numer * &fraction.denom).square_free_factors();
    let part = |exponent: fn(u32) -> u32| {
        factors
            .powers
            .iter()
            .fold(Poly::from(1), |product, (base, count)| {
                product * base.pow(exponent(*count))
            })
    };
    let (outside, inside) = (
        generators.write(&Fraction::new(&part(|count| count / 2), &fraction.denom)),
        part(|count| count % 2),
    );
    match sqrt(&factors.content.abs().into()).rational() {
        _ if inside.is_constant() => outside * constant_sqrt(&factors.content.into()),
        Some(root) => {
            outside
                * Expr::from(root)
                * sqrt(&generators.write_poly(&(inside * Poly::from(factors.content.sign()))))
        }
        None => outside * sqrt(&generators.write_poly(&inside.scaled(&factors.content))),
    }
}

fn tidied(root: Expr) -> Expr {
    match root
        .variables()
        .is_empty()
        .then(|| functions::real_and_imaginary(&root))
        .flatten()
    {
        Some((re, im)) => {
            let plain = |part: Expr| {
                [normal(&part), part]
                    .into_iter()
                    .min_by_key(Expr::size)
                    .unwrap_or(Expr::ZERO)
            };
            complex(plain(re), plain(im))
        }
        None => root,
    }
}

fn quadratic(a: &Expr, b: &Expr, c: &Expr) -> Vec<Expr> {
    let root = either_root(&(b.pow(2i64) - a * c * 4));
    let has_root = root.any(&mut |part| part.has_head(sym::Sqrt) && !part.variables().is_empty());
    let finish = |root: Expr| {
        if has_root || root.variables().is_empty() {
            tidied(root)
        } else {
            normal(&root)
        }
    };
    [-b - &root, root - b]
        .map(|numer| finish(numer / (a * 2)))
        .to_vec()
}

/// All solutions of `x^degree == value`.
pub(super) fn all_roots(value: &Expr, degree: i64) -> Vec<Expr> {
    if degree == 2 {
        let root = either_root(value);
        return vec![-&root, root];
    }
    let (size, angle) = match functions::apply(sym::Arg, std::slice::from_ref(value))
        .filter(|_| !value.is_zero())
    {
        Some(angle) => (value.then(sym::Abs), angle),
        None => (value.clone(), Expr::ZERO),
    };
    let root = size.pow(Expr::fraction(1, degree));
    let turned = |k: i64| {
        let angle = (&angle + Expr::PI * (2 * k)) / degree;
        &root * complex(angle.then(sym::Cos), angle.then(sym::Sin))
    };
    (0..degree).map(turned).collect()
}

/// The roots of `x^3+p*x+q`. With real coefficients, the first is real.
fn depressed_cubic(p: &Expr, q: &Expr) -> Vec<Expr> {
    let discriminant = normal(&(q.pow(2i64) / 4 + p.pow(3i64) / 27));
    if numeric::sign(&discriminant) == Some(-1)
        && numeric::is_real_constant(q)
        && numeric::is_real_constant(p)
    {
        let radius = sqrt(&(-p / 3));
        let angle = normal(&(-q / (radius.pow(3i64) * 2))).then(sym::ArcCos) / 3;
        return (0..3)
            .map(|k| &radius * 2 * (&angle + Expr::PI * (2 * k) / 3).then(sym::Cos))
            .collect();
    }
    let cube_root = |value: Expr| match numeric::sign(&value) {
        Some(-1) => -(-value).pow(Expr::fraction(1, 3)),
        _ => value.pow(Expr::fraction(1, 3)),
    };
    let (u, v) = match numeric::sign(&discriminant).filter(|_| numeric::is_real_constant(q)) {
        _ if p.is_zero() => (cube_root(-q), Expr::ZERO),
        Some(_) if numeric::is_real_constant(p) => (
            cube_root(sqrt(&discriminant) - q / 2),
            cube_root(-sqrt(&discriminant) - q / 2),
        ),
        _ => {
            let u = cube_root(sqrt(&discriminant) - q / 2);
            (u.clone(), -p / (u * 3))
        }
    };
    let turned = |side: i64| {
        -(&u + &v) / 2 + complex(Expr::ZERO, Expr::ONE) * sqrt(&Expr::Int(3)) * (&u - &v) * side / 2
    };
    vec![&u + &v, tidied(turned(-1)), tidied(turned(1))]
}

/// The roots of `x^4+p*x^2+q*x+r`, by Ferrari's method.
fn depressed_quartic(p: &Expr, q: &Expr, r: &Expr) -> Option<Vec<Expr>> {
    if zero::is_zero(q)? {
        return Some(
            quadratic(&Expr::ONE, p, r)
                .iter()
                .flat_map(|square| all_roots(square, 2))
                .collect(),
        );
    }
    let m = Expr::named("$m");
    let resolvent = m.pow(3i64) + p * m.pow(2i64) * 2 + (p.pow(2i64) - r * 4) * &m - q.pow(2i64);
    let squares = roots_of(&resolvent, &m)?;
    let square = squares
        .iter()
        .min_by_key(|square| (numeric::sign(square) != Some(1), square.size()))?;
    let slope = sqrt(square);
    let pair = |side: i64| {
        let root = constant_sqrt(&(-square - p * 2 - q * 2 * side / &slope));
        [-1, 1].map(|sign| tidied((&slope * side + &root * sign) / 2))
    };
    Some([pair(-1), pair(1)].concat())
}

fn by_radicals(poly: &Dense<Fraction>, generators: &Generators) -> Option<Vec<Expr>> {
    let write = |poly: &Dense<Fraction>, power: usize| {
        simplify::write_plainly(generators, &poly.get(power))
    };
    let degree = poly.degree();
    let stride = (2..=degree).rev().find(|stride| {
        poly.coefficients()
            .iter()
            .enumerate()
            .all(|(power, value)| power % stride == 0 || value.is_zero())
    });
    if let Some(stride) = stride {
        let inner = by_radicals(
            &poly
                .coefficients()
                .iter()
                .step_by(stride)
                .cloned()
                .collect(),
            generators,
        )?;
        return Some(
            inner
                .iter()
                .flat_map(|power| all_roots(power, stride as i64))
                .collect(),
        );
    }
    let centre = -poly.get(degree.checked_sub(1)?) / (poly.leading() * degree as i64);
    let offset = simplify::write_plainly(generators, &centre)?;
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
            &write(&depressed(), 2)?,
            &write(&depressed(), 1)?,
            &write(&depressed(), 0)?,
        )?,
        _ if !centre.is_zero() => by_radicals(&depressed(), generators)?,
        _ => return None,
    };
    Some(roots.into_iter().map(|root| root + &offset).collect())
}

/// The roots of an irreducible polynomial in one of its variables.
pub fn of_factor(factor: &Poly, variable: usize, generators: &Generators) -> Option<Vec<Expr>> {
    match factor
        .univariate(variable)
        .filter(|poly| poly.degree() > 2 && context::get().will_round)
    {
        Some(poly) => Some(
            roots::approximate(&poly, context::digits() + GUARD_DIGITS)
                .into_iter()
                .map(|[re, im]| complex(re.into(), im.into()))
                .collect(),
        ),
        None => by_radicals(&factor.dense(variable), generators),
    }
}

/// Real constants go first, in rising order.
pub fn sort(roots: &mut [Expr]) {
    let key = |root: &Expr| {
        let (re, im) = complex_parts(root);
        let [re, im] = [re, im].map(|part| numeric::to_f64(&part).unwrap_or(f64::INFINITY));
        (im != 0.0, re, im)
    };
    let mut keyed: Vec<_> = roots.iter().map(|root| (key(root), root.clone())).collect();
    keyed.sort_by(|(a, _), (b, _)| {
        a.0.cmp(&b.0)
            .then(a.1.total_cmp(&b.1))
            .then(a.2.total_cmp(&b.2))
    });
    roots
        .iter_mut()
        .zip(keyed)
        .for_each(|(root, (_, sorted))| *root = sorted);
}

/// Every root, as often as it occurs. `None` unless it is a polynomial in `x`, other than zero, that can be solved.
pub fn roots_of(expr: &Expr, x: &Expr) -> Option<Vec<Expr>> {
    let mut generators = Generators::canonical(std::slice::from_ref(x), std::slice::from_ref(expr));
    let fraction = generators
        .read_in_first(expr)
        .filter(|fraction| fraction.denom.degree(0) == 0)?;
    if fraction.is_zero() {
        return None;
    }
    let mut roots = Vec::new();
    for (factor, count) in over_constants(&fraction.numer, &generators)? {
        roots.extend(
            of_factor(&factor, 0, &generators)?
                .into_iter()
                .flat_map(|root| vec![root; count as usize]),
        );
    }
    sort(&mut roots);
    Some(roots)
}

/// The factors in the first variable. Where the coefficients hold roots of numbers, factors with rational
/// coefficients of the norm split the polynomial further, as in Trager's method.
pub(super) fn over_constants(poly: &Poly, generators: &Generators) -> Option<Vec<(Poly, u32)>> {
    let mut found = Vec::new();
    for (factor, count) in poly
        .factors()
        .powers
        .into_iter()
        .filter(|power| power.0.degree(0) > 0)
    {
        let others: Vec<_> = factor
            .variables()
            .into_iter()
            .filter(|&variable| variable > 0)
            .collect();
        if factor.degree(0) < 3
            || others.is_empty()
            || others.iter().any(|&at| {
                generators
                    .radicand(at)
                    .is_none_or(|root| root.1.constant().is_none())
            })
        {
            found.push((factor, count));
            continue;
        }
        let plain = |dense: Dense<Fraction>| -> Option<Dense<Fraction>> {
            dense
                .coefficients()
                .iter()
                .map(|value| generators.rationalize(&generators.reduce(value)?))
                .collect()
        };
        let norm = generators
            .rationalize(&Fraction::from(factor.clone()).pow(-1)?)?
            .denom;
        let mut rest = factor.dense(0);
        for (candidate, times) in norm.factors().powers {
            for _ in 0..times {
                let (mut common, mut other) = (rest.clone(), candidate.dense(0));
                while !other.is_zero() {
                    (common, other) = (other.clone(), plain(common.rem(&other))?);
                }
                if common.degree() > 0 {
                    rest = plain(rest.div_rem(&common).0)?;
                    found.push((plain(common.monic())?.sparse(0).numer, count));
                }
            }
        }
        found.extend((rest.degree() > 0).then(|| (rest.sparse(0).numer, count)));
    }
    Some(found)
}

/// Whether a constant is a real number, though it may be written with complex ones.
pub(super) fn is_real(value: &Expr) -> bool {
    numeric::is_real_constant(value) || order::sign(&value.then(sym::Im)) == Some(0)
}
