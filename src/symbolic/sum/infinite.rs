//! Series of a rational function times a power, alone, over a factorial or times a binomial coefficient.

use crate::algebra::poly::partial::partial_fractions;
use crate::algebra::poly::{Dense, Fraction};
use crate::expr::{Expr, Symbol, sym};
use crate::number::Rational;
use crate::symbolic::bridge::Generators;
use crate::symbolic::derivative::derivative;
use crate::symbolic::shape::{as_fraction, is_finite, linear, separate};
use crate::symbolic::simplify::{self, factorials, normal};
use crate::symbolic::solve::polynomial::either_root;
use crate::symbolic::{Knowledge, limit};
use crate::tidy::functions::{self, substitute};
use crate::tidy::{self, Product, sqrt};
use crate::tidy::{numeric, order};

const MOST_TERMS_SET_ASIDE: i64 = 2000;

/// The `z` and the rest in `z^k*rest`.
fn geometric_split(term: &Expr, k: &Expr) -> Option<(Expr, Expr)> {
    let (mut rest, factors) = Product::of(term).into_parts();
    let mut ratio = Expr::ONE;
    for factor in factors {
        let (base, exponent) = factor
            .base
            .arguments(sym::Exp)
            .map_or((Some(&factor.base), factor.signed_exponent()), |[inner]| {
                (None, inner * factor.signed_exponent())
            });
        let raised = |exponent: Expr| {
            base.map_or_else(
                || exponent.then(sym::Exp),
                |base| base.pow(exponent.clone()),
            )
        };
        if exponent.contains(k) {
            let [slope, offset] =
                linear(&exponent, k).filter(|_| base.is_none_or(|base| !base.contains(k)))?;
            (ratio, rest) = (ratio * raised(slope), rest * raised(offset));
        } else {
            rest = rest * factor.to_expr();
        }
    }
    Some((ratio, rest))
}

/// The sum of the terms from `from` up to just before `to`, or the negative of those from `to` on.
fn terms_between(term: &dyn Fn(i64) -> Expr, from: i64, to: i64) -> Option<Expr> {
    let sum =
        || (from.min(to)..from.max(to)).map(term).sum::<Expr>() * if from <= to { 1 } else { -1 };
    (from.abs_diff(to) < MOST_TERMS_SET_ASIDE as u64).then(sum)
}

/// Turns the sum of `c(k)*z^k`, as a function of `z`, into that of `p(k)*c(k)*z^k`.
fn weighted(
    known: Expr,
    z: Symbol,
    weights: &Dense<Fraction>,
    generators: &Generators,
    knowledge: &dyn Knowledge,
) -> Expr {
    let moments = std::iter::successors(Some(known), |moment| {
        Some(Expr::from(z) * derivative(moment, z, knowledge))
    });
    weights
        .coefficients()
        .iter()
        .zip(moments)
        .map(|(weight, moment)| generators.write(weight) * moment)
        .sum()
}

/// The sum of `1/(k+shift)^order` from `k = 0`. For order 1 it is the finite part, the negative of Digamma.
fn hurwitz(order: i64, shift: &Rational) -> Option<Expr> {
    let whole = (-shift).floor().saturated().saturating_neg() - 1;
    let base = shift - Rational::from(whole);
    let (p, q, s) = (
        base.numer().small()?,
        base.denom().small().filter(|&q| q <= 60)?,
        Expr::Int(order),
    );
    let angle = |n: i64| Expr::PI * n / q;
    let value = match (order, q) {
        (1, 1) => sym::gamma.into(),
        // Gauss's digamma theorem.
        (1, _) => {
            let waves: Expr = (1..=(q - 1) / 2)
                .map(|n| angle(2 * n * p).then(sym::Cos) * angle(n).then(sym::Sin).then(sym::Ln))
                .sum();
            Expr::from(sym::gamma)
                + Expr::Int(2 * q).then(sym::Ln)
                + Expr::PI / 2 * angle(p).then(sym::Cos) / angle(p).then(sym::Sin)
                - simplify::logarithms::expand(&waves) * 2
        }
        (_, 1) => s.then(sym::Zeta),
        (_, 2) => (Expr::Int(2).pow(order) - 1) * s.then(sym::Zeta),
        (_, 4) => {
            Expr::Int(4).pow(order) / 2
                * ((Expr::ONE - Expr::Int(2).pow(-order)) * s.then(sym::Zeta)
                    + s.then(sym::DirichletBeta) * (2 - p))
        }
        _ => return None,
    };
    Some(value - terms_between(&|k| Expr::from(&base + k).pow(-order), 0, whole)?)
}

/// The sum of `z^k/(k+shift)^order` from `k = 0`, for a whole or half shift.
fn lerch(z: &Expr, order: i64, shift: &Rational) -> Option<Expr> {
    let term = |base: Rational| move |k: i64| z.pow(k) / Expr::from(&base + k).pow(order);
    let whole = (-shift).floor().saturated().saturating_neg() - 1;
    let value = match shift.denom().small()? {
        1 => functions::call(sym::PolyLog, &[order.into(), z.clone()]) / z,
        2 if order == 1 => match functions::negated(z) {
            Some(size) => either_root(&size).then(sym::ArcTan) * 2 / either_root(&size),
            None => {
                ((either_root(z) + 1) / (Expr::ONE - either_root(z))).then(sym::Ln) / either_root(z)
            }
        },
        _ => return None,
    };
    Some((value - terms_between(&term(shift - Rational::from(whole)), 0, whole)?) / z.pow(whole))
}

/// The sum of `z^k*rest` from `k = 0`, where the rest is rational.
fn rational_series(z: &Expr, rest: &Expr, k: Symbol, knowledge: &dyn Knowledge) -> Option<Expr> {
    let x = Expr::from(k);
    let (generators, fraction) = as_fraction(rest, &x)?;
    let decay = i64::from(fraction.denom.degree(0)) - i64::from(fraction.numer.degree(0));
    let excess = order::sign(&(z.then(sym::Abs) - 1));
    if excess == Some(1) || (excess == Some(0) && decay < if z.is_one() { 2 } else { 1 }) {
        let sign = order::sign(
            &generators
                .write(&(fraction.numer.dense(0).leading() / fraction.denom.dense(0).leading())),
        )?;
        return Some(if order::sign(z)? > 0 {
            Expr::INFINITY * sign
        } else {
            Expr::UNDEFINED
        });
    }
    if z.small() == Some(-1) {
        return rational_series(
            &Expr::ONE,
            &(substitute(rest, k, &(&x * 2)) - substitute(rest, k, &(&x * 2 + 1))),
            k,
            knowledge,
        );
    }
    let ((whole, partials), w) = (partial_fractions(&fraction, 0), Symbol::new("$z"));
    let polynomial = substitute(
        &weighted(
            Expr::ONE / (Expr::ONE - Expr::from(w)),
            w,
            &whole,
            &generators,
            knowledge,
        ),
        w,
        z,
    );
    let poles = partials.iter().map(|partial| {
        let (base, order) = (partial.base.dense(0), i64::from(partial.exponent));
        let weight = generators.write(&(partial.numer.get(0) / base.leading().pow(order)?));
        let offset = base.get(0) / base.leading();
        if base.degree() == 2 && order == 1 && z.is_one() && partial.numer.degree() == 0 {
            // The sum of 1/((k+c)^2+a^2), from the cotangent's partial fractions.
            let centre = (base.get(1) / (base.leading() * 2))
                .constant()
                .filter(Rational::is_integer)?
                .numer()
                .small()?;
            let square = Some(generators.write(&offset) - centre * centre)
                .filter(|square| numeric::sign(square) == Some(1))?;
            let from_zero = (Expr::ONE
                + Expr::PI * sqrt(&square) / (Expr::PI * sqrt(&square)).then(sym::Tanh))
                / (&square * 2);
            return Some(
                weight
                    * (from_zero - terms_between(&|k| Expr::ONE / (&square + k * k), 0, centre)?),
            );
        }
        let shift = offset.constant().filter(|_| base.degree() == 1)?;
        Some(
            weight
                * if z.is_one() {
                    hurwitz(order, &shift)?
                } else {
                    lerch(z, order, &shift)?
                },
        )
    });
    Some(simplify::expand(
        &(poles.sum::<Option<Expr>>()? + polynomial),
    ))
}

/// The sum from `from` on of a polynomial times the terms of the exponential, hyperbolic or binomial series.
fn known_series(term: &Expr, k: Symbol, from: i64, knowledge: &dyn Knowledge) -> Option<Expr> {
    let (x, w) = (Expr::from(k), Symbol::new("$z"));
    let ((z, rest), variable) = (geometric_split(term, &x)?, Expr::from(w));
    let factorial =
        |slope: i64, offset: i64| Expr::ONE / (&x * slope + offset).then(sym::Factorial);
    let (size, odd, even, sign) = functions::negated(&z)
        .map_or((z.clone(), sym::Sinh, sym::Cosh, 1), |size| {
            (size, sym::Sin, sym::Cos, -1)
        });
    let root = sqrt(&(&variable * sign));
    let mut known = vec![
        (factorial(1, 0), variable.then(sym::Exp)),
        (factorial(2, 0), root.then(even)),
        (factorial(2, 1), root.then(odd) / &root),
    ];
    rest.for_each(&mut |part| {
        known.extend(
            part.arguments(sym::Bin)
                .filter(|[n, _]| !n.contains(&x))
                .map(|[n, _]| {
                    (
                        Expr::call(sym::Bin, [n.clone(), x.clone()]),
                        (&variable + 1).pow(n),
                    )
                }),
        )
    });
    [0, 1, -1, 2, -2, 3, -3, 4]
        .into_iter()
        .find_map(|shift: i64| {
            let moved = substitute(&rest, k, &(&x - shift));
            known.iter().find_map(|(coefficient, sum)| {
                let (generators, weight) =
                    as_fraction(&factorials::align(&(&moved / coefficient)), &x)?;
                let (weights, closed) = (weight.dense(0)?, |sum: &Expr| {
                    functions::replace(sum, &|part| {
                        if *part == root {
                            Some(either_root(&size))
                        } else {
                            part.is(w).then(|| z.clone())
                        }
                    })
                });
                let early = |index: i64| {
                    let coefficient =
                        functions::transform(&substitute(coefficient, k, &index.into()), &|part| {
                            part.arguments(sym::Bin).map(|[n, _]| {
                                (0..index).map(|step| (&n - step) / (step + 1)).product()
                            })
                        });
                    generators.write(&weights.at(&index.into()))
                        * coefficient
                        * z.nth_power(index as usize)
                };
                let skipped =
                    terms_between(&early, 0, Some(from + shift).filter(|start| *start >= 0)?)?;
                Some(
                    (closed(&weighted(sum.clone(), w, &weights, &generators, knowledge)) - skipped)
                        / z.pow(shift),
                )
            })
        })
}

/// A finite sum that is a whole binomial series, since its other terms are zero.
pub(super) fn binomial_sum(
    term: &Expr,
    k: Symbol,
    from: &Expr,
    to: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    let choice = Expr::call(sym::Bin, [to.clone(), k.into()]);
    if from.is_zero() && *term == choice.pow(2i64) {
        return Some(Expr::call(sym::Bin, [to * 2, to.clone()]));
    }
    let closed = known_series(
        Some(term).filter(|term| term.contains(&choice))?,
        k,
        from.small()?,
        knowledge,
    )?;
    let power = |part: &Expr| {
        part.arguments(sym::Power)
            .filter(|[base, exponent]| base.has_head(sym::Plus) && exponent.contains(to))
    };
    let joined = functions::transform(&closed, &|part| {
        power(part).map(|[base, exponent]| normal(&base).pow(exponent))
    });
    Some(joined).filter(is_finite)
}

fn single_series(term: &Expr, k: Symbol, from: &Expr, knowledge: &dyn Knowledge) -> Option<Expr> {
    let x = Expr::from(k);
    let (constant, varying) = separate(term, &x);
    if let Some((_, exponent)) = Some(tidy::as_power(&(Expr::ONE / &varying)))
        .filter(|power| power.0 == x && !power.1.is_integer() && !power.1.contains(&x))
    {
        let value = if order::sign(&(&exponent - 1)).is_some_and(|sign| sign <= 0) {
            Expr::INFINITY
        } else {
            exponent.then(sym::Zeta)
        };
        return Some(
            constant
                * (value - terms_between(&|k| Expr::Int(k).pow(-&exponent), 1, from.small()?)?),
        );
    }
    let by_fractions = geometric_split(&substitute(term, k, &(&x + from)), &x)
        .and_then(|(z, rest)| rational_series(&normal(&z), &rest, k, knowledge));
    let by_limit = |primitive: Expr| {
        Some(
            limit::one_sided(&primitive, k, &Expr::INFINITY, 1, knowledge)?
                - substitute(&primitive, k, from),
        )
    };
    let has_binomial = term.any(&mut |part| part.has_head(sym::Bin));
    let converges = || {
        !has_binomial
            || geometric_split(term, &x).is_some_and(|(z, _)| {
                order::sign(&(z.then(sym::Abs) - 1)).is_none_or(|sign| sign < 0)
            })
    };
    by_fractions
        .or_else(|| known_series(term, k, from.small().filter(|_| converges())?, knowledge))
        .or_else(|| by_limit(super::antidifference(term, k)?))
}

pub(super) fn series(
    term: &Expr,
    k: Symbol,
    from: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    single_series(term, k, from, knowledge).or_else(|| {
        let parts: Vec<_> = tidy::terms(&simplify::expand(term))
            .iter()
            .map(|part| single_series(part, k, from, knowledge))
            .collect::<Option<_>>()?;
        // Two parts that diverge may cancel.
        (parts.iter().filter(|part| !is_finite(part)).count() < 2).then(|| parts.into_iter().sum())
    })
}
