//! Other forms of the same value.

pub mod factorials;
pub mod logarithms;
pub mod radicals;
pub mod trigonometric;

use super::bridge::Generators;
use crate::algebra::poly::Fraction;
use crate::algebra::poly::partial::partial_fractions;
use crate::expr::{Expr, sym};
use crate::halt::effort::{self, SECOND};
use crate::tidy::{self, functions, scalar};

/// Multiplies out, with the `first` variables leading. Denominators stay as they are.
pub fn expand_in(expr: &Expr, first: &[Expr]) -> Expr {
    if expr.is_list_or_equation() {
        return expr.map(|item| expand_in(item, first));
    }
    if expr.is_atom() || scalar::is_scalar(expr) {
        return expr.clone();
    }
    let mut generators = Generators::polynomial(first, std::slice::from_ref(expr));
    let Some(fraction) = generators.read_reduced(expr) else {
        return expr.clone();
    };
    let expanded = generators.write(&fraction);
    // The square of a root of a sum is a sum again.
    let is_root_of_sum = |at: usize| {
        fraction.numer.degree(at) > 1
            && generators.exprs()[at]
                .arguments(sym::Sqrt)
                .is_some_and(|[inner]| !inner.is_atom())
    };
    if (0..generators.exprs().len()).any(is_root_of_sum) && expanded != *expr {
        expand_in(&expanded, first)
    } else {
        expanded
    }
}

pub fn expand(expr: &Expr) -> Expr {
    expand_in(expr, &[])
}

fn smallest(forms: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    forms.into_iter().min_by_key(weight)
}

/// The size, where functions and long numbers count for more.
fn weight(expr: &Expr) -> usize {
    let mut weight = 0;
    expr.for_each(&mut |part| {
        weight += match part.head() {
            None => 2 + part.integer().map_or(0, |n| n.bits() as usize / 12),
            Some(sym::Plus | sym::Minus | sym::Times | sym::Power | sym::Sqrt | sym::Complex) => 2,
            Some(sym::Divide) => 3,
            Some(_) => 6,
        }
    });
    weight
}

/// In lowest terms, and without roots of numbers in the denominator.
pub fn write_plainly(generators: &Generators, fraction: &Fraction) -> Option<Expr> {
    let reduced = generators.reduce(fraction)?;
    let is_number = |&at: &usize| {
        generators.radicand(at).is_some() && generators.exprs()[at].variables().is_empty()
    };
    let variables = reduced.denom.variables();
    let rationalized = (!variables.is_empty() && variables.iter().all(is_number))
        .then(|| effort::bounded(SECOND / 10, || generators.rationalize(&reduced)));
    Some(generators.write(&rationalized.flatten().unwrap_or(reduced)))
}

/// One quotient in lowest terms.
pub fn normal(expr: &Expr) -> Expr {
    if expr.is_atom() || scalar::is_scalar(expr) {
        return expr.clone();
    }
    let mut generators = Generators::canonical(&[], std::slice::from_ref(expr));
    generators
        .read(expr)
        .and_then(|fraction| write_plainly(&generators, &fraction))
        .unwrap_or_else(|| expr.clone())
}

/// The ways to write one fraction.
fn writings(generators: &Generators, fraction: &Fraction) -> Vec<Expr> {
    let mut forms = vec![generators.write(fraction)];
    if fraction.denom.terms().len() == 1 && !fraction.denom.is_constant() {
        let denom = generators.write_poly(&fraction.denom);
        forms.push(
            tidy::terms(&generators.write_poly(&fraction.numer))
                .iter()
                .map(|term| term / &denom)
                .sum(),
        );
    }
    let factored = effort::bounded(SECOND / 10, || {
        Some(
            [&fraction.numer, &fraction.denom]
                .map(|part| generators.write_factors(&part.factors())),
        )
    });
    if let Some([numer, denom]) = factored {
        forms.extend([
            generators.write_poly(&fraction.numer) / &denom,
            numer / denom,
        ]);
    }
    forms
}

/// The forms that an expression has under the relations that `relate` adds.
fn forms(expr: &Expr, relate: impl FnOnce(&mut Generators)) -> Vec<Expr> {
    let mut generators = Generators::canonical(&[], std::slice::from_ref(expr));
    let reduced = effort::bounded(SECOND, || {
        let fraction = generators.read(expr)?;
        relate(&mut generators);
        generators.reduce(&fraction)
    });
    let rationalized = reduced.as_ref().and_then(|reduced| {
        effort::bounded(SECOND / 10, || generators.rationalize(reduced))
            .filter(|other| other != reduced)
    });
    let written =
        |fraction: &Fraction| effort::bounded(SECOND, || Some(writings(&generators, fraction)));
    reduced
        .iter()
        .chain(&rationalized)
        .filter_map(written)
        .flatten()
        .map(|form| merge_exponentials(&form))
        .collect()
}

/// Joins the exponentials of each product into one.
pub fn merge_exponentials(expr: &Expr) -> Expr {
    let merged = |part: &Expr| {
        let (coefficient, factors) = matches!(part.head()?, sym::Times | sym::Divide | sym::Power)
            .then(|| tidy::Product::of(part).into_parts())?;
        let (exponentials, others): (Vec<_>, Vec<_>) = factors
            .into_iter()
            .partition(|factor| factor.base.has_head(sym::Exp) && factor.exponent.is_integer());
        let exponent: Expr = exponentials
            .iter()
            .filter_map(|factor| Some(factor.base.as_call()?.get(0)? * factor.signed_exponent()))
            .sum();
        (!exponentials.is_empty()).then(|| {
            tidy::Product::from_parts(coefficient, others).finish() * exponent.then(sym::Exp)
        })
    };
    if expr.any(&mut |part| part.has_head(sym::Exp)) {
        functions::transform(expr, &merged)
    } else {
        expr.clone()
    }
}

/// Simplifies what stands inside functions and fractional powers.
fn simplify_within(expr: &Expr) -> Expr {
    functions::replace(expr, &|part| match part.head()? {
        sym::Plus | sym::Minus | sym::Times | sym::Divide | sym::Complex => None,
        sym::Power if part.as_call()?.get(1)?.is_integer() => None,
        sym::Hold | sym::Lambda => Some(part.clone()),
        _ => {
            let call = functions::rebuild(part, simplify);
            Some(
                radicals::denest(&call)
                    .or_else(|| trigonometric::shifted(&call))
                    .unwrap_or(call),
            )
        }
    })
}

fn simplify_whole(expr: &Expr) -> Option<Expr> {
    let plain = factorials::align(expr);
    let mut found = forms(&plain, |_| {});
    if trigonometric::occurs_in(expr) {
        let expanded = |measure: i64| {
            effort::bounded(SECOND / 10, || {
                Some(trigonometric::expand_within(&plain, &measure.into()))
            })
        };
        let mut starts: Vec<_> = [trigonometric::without_tangents(&plain)]
            .into_iter()
            .chain(expanded(0))
            .chain(expanded(1))
            .collect();
        starts.dedup();
        for form in &starts {
            found.extend([false, true].into_iter().flat_map(|keeps_sine| {
                forms(form, |generators| {
                    trigonometric::relate_squares(generators, keeps_sine)
                })
            }));
        }
        let best = smallest(found.clone())?;
        found.extend(effort::bounded(SECOND / 10, || {
            Some(trigonometric::combine(&best))
        }));
        found.extend(
            best.has_head(sym::Divide)
                .then(|| {
                    effort::bounded(SECOND / 10, || {
                        Some(functions::rebuild(&best, trigonometric::combine))
                    })
                })
                .flatten(),
        );
        found.extend(effort::bounded(SECOND / 10, || {
            Some(trigonometric::with_tangents(&best))
        }));
        let exponential = trigonometric::hyperbolic_as_exponential(&plain);
        found.extend(
            (exponential != plain)
                .then(|| forms(&exponential, |_| {}))
                .into_iter()
                .flatten(),
        );
    }
    smallest(found)
}

/// The smallest form that is found. The value is the same wherever both forms have one.
pub fn simplify(expr: &Expr) -> Expr {
    if expr.is_atom() || scalar::is_scalar(expr) {
        return expr.clone();
    }
    if expr.is_list() {
        return expr.map(simplify);
    }
    if let Some([left, right]) = expr.arguments(sym::Equation) {
        return Expr::call(sym::Equation, [simplify(&(left - right)), Expr::ZERO]);
    }
    let inner = simplify_within(expr);
    let terms = tidy::terms(&inner);
    let each = |term: &Expr| {
        if term.has_head(sym::Divide) {
            better(term.clone())
        } else {
            term.clone()
        }
    };
    let by_terms = (terms.len() > 1 && terms.len() < 30).then(|| terms.iter().map(each).sum());
    smallest([better(inner)].into_iter().chain(by_terms)).unwrap_or_else(|| expr.clone())
}

/// A quotient that cancels is given in lowest terms even if that is somewhat longer.
fn better(expr: Expr) -> Expr {
    let cancels = || {
        let [numer, denom] = expr.arguments(sym::Divide)?;
        let mut generators = Generators::rational(&[], std::slice::from_ref(&expr));
        Some(
            !generators
                .read(&numer)?
                .numer
                .gcd(&generators.read(&denom)?.numer)
                .is_constant(),
        )
    };
    let is_better = |form: &Expr| {
        weight(form) <= weight(&expr)
            || (weight(form) < 4 * weight(&expr) && effort::bounded(SECOND, cancels) == Some(true))
    };
    simplify_whole(&expr).filter(is_better).unwrap_or(expr)
}

/// In partial fractions. `None` unless it is a rational function of `x`.
pub fn apart(expr: &Expr, x: &Expr) -> Option<Expr> {
    let mut generators = Generators::rational(std::slice::from_ref(x), std::slice::from_ref(expr));
    let fraction = generators.read_in_first(expr)?;
    let (whole, partials) = partial_fractions(&fraction, 0);
    let written = partials.iter().map(|partial| {
        let numer = partial.numer.sparse(0);
        let content = Expr::from(numer.numer.content());
        let denom = generators.write_factors(&numer.denom.factors())
            * generators
                .write_poly(&partial.base)
                .pow(i64::from(partial.exponent));
        content * generators.write_poly(&numer.numer.primitive()) / denom
    });
    let result: Expr = [generators.write_dense(&whole, x)]
        .into_iter()
        .chain(written)
        .sum();
    // Factors that differ as polynomials may share a root once `Sqrt(2)^2` is 2.
    (!result.contains(&Expr::INFINITY) && !result.contains(&Expr::UNDEFINED)).then_some(result)
}
