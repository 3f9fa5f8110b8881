//! Definite integrals. The range is cut at every pole, jump and corner, and limits are taken at the cuts.

use std::cmp::Ordering;

use super::antiderivative;
use crate::algebra::poly::roots::{self, Sturm};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::effort;
use crate::number::Rational;
use crate::numeric::quadrature;
use crate::symbolic::bridge::Generators;
use crate::symbolic::shape::{is_finite, separate};
use crate::symbolic::solve::{self, periodic};
use crate::symbolic::{Knowledge, derivative, limit, simplify, zero};
use crate::tidy::functions::{self, replace, substitute};
use crate::tidy::order::compare;
use crate::tidy::{self, infinity_sign};
use crate::tidy::{numeric, order};

const MOST_CUTS: i64 = 400;

struct Problem<'a> {
    variable: Symbol,
    x: Expr,
    knowledge: &'a dyn Knowledge,
}

pub fn as_float(end: &Expr) -> Option<f64> {
    infinity_sign(end)
        .map(|sign| sign as f64 * f64::INFINITY)
        .or_else(|| numeric::to_f64(end))
}

impl Problem<'_> {
    /// The expressions at whose zeros this one may have a pole, a jump or a corner.
    /// `None` for a function that is not known.
    fn hazards(&self, expr: &Expr) -> Option<Vec<Expr>> {
        use sym::*;
        let (mut hazards, mut are_known) = (Vec::new(), true);
        expr.for_each(&mut |part| {
            let Some((head, items)) = part.parts().filter(|_| part.contains(&self.x)) else {
                return;
            };
            match (head, &items[..]) {
                (Power, [_, exponent]) if exponent.small().is_some_and(|n| n > 0) => {}
                (Divide, [_, u]) | (Power, [u, _]) | (Sqrt | Ln | Abs | Sign, [u]) => {
                    hazards.push(u.clone())
                }
                (Tan, [u]) => hazards.push(u.then(Cos)),
                (ArcSin | ArcCos | ArcTanh | ArcCosh, [u]) => hazards.push(u.pow(2i64) - 1),
                (Floor | Ceil, [u]) => hazards.push((u * Expr::PI).then(Sin)),
                (
                    Plus | Minus | Times | Complex | Exp | Sin | Cos | Sinh | Cosh | Tanh | ArcTan
                    | ArcSinh,
                    _,
                ) => {}
                (Erf | Erfc | Erfi | FresnelCos | FresnelSin, _) => {}
                _ => are_known &= !numeric::is_approximable(head),
            }
        });
        let factors = hazards
            .iter()
            .flat_map(|hazard| tidy::Product::of(hazard).into_parts().1)
            .map(|factor| factor.base);
        are_known.then(|| {
            factors
                .filter(|base| base.contains(&self.x) && !base.has_head(Exp))
                .collect()
        })
    }

    /// Whether a polynomial or a sampled function stays clear of zero in the range.
    fn has_no_zero(&self, hazard: &Expr, from: &Expr, to: &Expr) -> Option<bool> {
        let mut generators =
            Generators::rational(std::slice::from_ref(&self.x), std::slice::from_ref(hazard));
        let (low, high) = (as_float(from)?, as_float(to)?);
        if let Some(poly) = generators.read(hazard)?.numer.univariate(0) {
            let reach = roots::bound(&poly);
            let end = |end: &Expr, side: i64| {
                numeric::floor(&(end * 1000)).map_or(&reach * side, |floor| {
                    Rational::new(floor + side, 1000i64.into())
                })
            };
            return Some(Sturm::new(&poly).count_between(&end(from, -1), &end(to, 1)) == 0);
        }
        let function = numeric::machine::compile(hazard, &[self.variable])?;
        let place = |step: i32| {
            (low.atan() + (high.atan() - low.atan()) * (f64::from(step) + 0.5) / 4000.0).tan()
        };
        let values: Vec<_> = (0..4000).map(|step| function(&[place(step)])).collect();
        let is_dip = |three: &[f64]| {
            three[1].abs() < three[0].abs().min(three[2].abs())
                && three[1].abs() < 0.9 * three[0].abs().max(three[2].abs())
        };
        Some(
            [1.0, -1.0]
                .iter()
                .any(|sign| values.iter().all(|value| value * sign >= 0.0))
                && !values.windows(3).any(is_dip),
        )
    }

    /// The zeros strictly within the range. Those that depend on parameters are taken to lie outside it.
    fn zeros(&self, hazard: &Expr, from: &Expr, to: &Expr) -> Option<Vec<Expr>> {
        if self.has_no_zero(hazard, from, to) == Some(true) {
            return Some(Vec::new());
        }
        let mut zeros = solve::solve(hazard, self.variable)?;
        zeros.retain(numeric::is_real_constant);
        if simplify::trigonometric::occurs_in(&replace(hazard, &|part| {
            (!part.contains(&self.x)).then(|| Expr::named("$c"))
        })) && !zeros.is_empty()
        {
            let period = Expr::PI * 2 / periodic::base_frequency(hazard, &self.x)?;
            let turns =
                |end: &Expr, zero: &Expr| numeric::floor(&((end - zero) / &period))?.small();
            let repeated = |zero: &Expr| {
                let (first, last) = (turns(from, zero)?, turns(to, zero)?);
                (last - first < MOST_CUTS).then(|| {
                    (first..=last)
                        .map(|turn| zero + &period * turn)
                        .collect::<Vec<_>>()
                })
            };
            zeros = zeros
                .iter()
                .map(repeated)
                .collect::<Option<Vec<_>>>()
                .filter(|_| periodic::is_periodic(hazard, self.variable, &period))?
                .concat();
        }
        zeros.retain(|zero| {
            compare(from, zero) == Some(Ordering::Less) && compare(zero, to) == Some(Ordering::Less)
        });
        Some(zeros)
    }

    /// The ends, and the hazards of the expression between them, in order.
    fn cuts(&self, expr: &Expr, from: &Expr, to: &Expr) -> Option<Vec<Expr>> {
        let mut cuts = self
            .hazards(expr)?
            .iter()
            .map(|hazard| self.zeros(hazard, from, to))
            .collect::<Option<Vec<_>>>()?
            .concat();
        solve::polynomial::sort(&mut cuts);
        cuts.dedup_by(|a, b| compare(a, b) == Some(Ordering::Equal));
        Some([vec![from.clone()], cuts, vec![to.clone()]].concat())
    }

    /// The value as the variable comes from the given side.
    fn value_at(&self, primitive: &Expr, point: &Expr, side: i64) -> Option<Expr> {
        let is_clear = |hazard: &Expr| {
            let value = substitute(hazard, self.variable, point);
            is_finite(&value) && zero::is_zero(&value) == Some(false)
        };
        let plain = Some(substitute(primitive, self.variable, point)).filter(is_finite);
        match plain {
            Some(value) if is_finite(point) && self.hazards(primitive)?.iter().all(is_clear) => {
                Some(value)
            }
            _ => limit::one_sided(primitive, self.variable, point, side, self.knowledge)
                .or(plain.filter(|_| !point.variables().is_empty())),
        }
    }

    /// Over a range within which the integrand has no hazard.
    fn smooth_piece(&self, f: &Expr, from: &Expr, to: &Expr) -> Option<Expr> {
        let inside = match (is_finite(from), is_finite(to)) {
            (true, true) => (from * 13 + to * 18) / 31,
            (true, false) => from + 1,
            (false, true) => to - 1,
            (false, false) => Expr::fraction(1, 3),
        };
        let sign = |u: &Expr| order::sign(&substitute(u, self.variable, &inside));
        let f = functions::transform(f, &|part| match part
            .parts()
            .filter(|_| part.contains(&self.x))?
        {
            (sym::Abs, items) => Some(items.first()? * sign(items.first()?)?),
            (sym::Sign | sym::Floor | sym::Ceil, _) => {
                Some(substitute(part, self.variable, &inside)).filter(Expr::is_integer)
            }
            (sym::Sqrt, items) => {
                simplify::trigonometric::in_half_angles(items.first()?)
                    .iter()
                    .map(solve::polynomial::either_root)
                    .filter(|root| {
                        tidy::Product::of(root).into_parts().1.iter().any(|factor| {
                            factor.exponent.is_integer() && factor.base.contains(&self.x)
                        }) || !root.contains(&self.x)
                    })
                    .min_by_key(|root| {
                        root.any(&mut |inner| inner.has_head(sym::Sqrt) && inner.contains(&self.x))
                    })
                    .and_then(|root| Some(&root * sign(&root)?))
            }
            _ => None,
        });
        let primitive = antiderivative(&f, self.variable, self.knowledge)?;
        let cuts = self.cuts(&primitive, from, to)?;
        let piece = |ends: &[Expr]| {
            let middle = if is_finite(&ends[0]) && is_finite(&ends[1]) {
                (&ends[0] + &ends[1]) / 2
            } else {
                inside.clone()
            };
            let is_negative =
                |u: &Expr| order::sign(&substitute(u, self.variable, &middle)) == Some(-1);
            let real = functions::transform(&primitive, &|part| {
                part.arguments(sym::Ln)
                    .filter(|[u]| u.contains(&self.x) && is_negative(u))
                    .map(|[u]| (-u).then(sym::Ln))
            });
            let primitive = if zero::is_zero(&derivative::derivative(
                &(&real - &primitive),
                self.variable,
                self.knowledge,
            )) == Some(true)
            {
                &real
            } else {
                &primitive
            };
            Some(self.value_at(primitive, &ends[1], -1)? - self.value_at(primitive, &ends[0], 1)?)
        };
        cuts.windows(2).map(piece).sum()
    }

    /// Known values, where there is no antiderivative.
    fn by_symmetry_or_table(&self, f: &Expr, from: &Expr, to: &Expr) -> Option<Expr> {
        let mirrored = substitute(f, self.variable, &-&self.x);
        if (from + to).is_zero()
            && is_finite(to)
            && self
                .hazards(f)?
                .iter()
                .all(|hazard| self.has_no_zero(hazard, from, to) == Some(true))
        {
            return zero::is_zero(&(mirrored + f))?.then_some(Expr::ZERO);
        }
        if *from == -Expr::INFINITY && to.is(sym::Infinity) && zero::is_zero(&(mirrored - f))? {
            return Some(self.by_symmetry_or_table(f, &Expr::ZERO, to)? * 2);
        }
        let (constant, rest) = separate(f, &self.x);
        let look_up = Symbol::new("AntiDeriv'FromZero");
        let found = (from.is_zero() && to.is(sym::Infinity)).then(|| {
            self.knowledge
                .apply(look_up, &[self.x.clone(), rest.clone()])
        })?;
        if !found.has_head(look_up) {
            return Some(constant * found);
        }
        // A power times a decaying exponential gives Gamma, for those parameters that let it converge.
        let (mut power, mut decay) = (Expr::ONE, Expr::ZERO);
        for factor in tidy::Product::of(&rest).into_parts().1 {
            match factor.base.arguments(sym::Exp) {
                Some([inner]) => decay = decay - inner * factor.signed_exponent(),
                None => {
                    power = power
                        + Some(factor.signed_exponent()).filter(|exponent| {
                            factor.base == self.x && !exponent.contains(&self.x)
                        })?
                }
            }
        }
        let (rate, shape) = separate(&decay, &self.x);
        let (base, degree) = tidy::as_power(&shape);
        let converges = base == self.x
            && [&power, &rate, &degree].iter().all(|value| {
                order::sign(value).map_or(
                    !value.contains(&self.x) && !functions::has_complex(value),
                    |sign| sign > 0,
                )
            });
        converges.then(|| {
            constant * (&power / &degree).then(sym::Gamma) / (rate.pow(power / &degree) * degree)
        })
    }

    /// A result is refused if quadrature settles on another value.
    fn is_plausible(&self, f: &Expr, cuts: &[Expr], value: &Expr) -> bool {
        let check = || {
            let (function, exact) = (
                numeric::machine::compile(f, &[self.variable])?,
                as_float(value)?,
            );
            let pieces: Vec<_> = cuts
                .windows(2)
                .map(|ends| {
                    Some(quadrature::integrate(
                        &mut |x| function(&[x]),
                        as_float(&ends[0])?,
                        as_float(&ends[1])?,
                        1e-7,
                    ))
                })
                .collect::<Option<_>>()?;
            let [found, error, size] = [
                |piece: &quadrature::Estimate| piece.value,
                |piece: &quadrature::Estimate| piece.error,
                |piece: &quadrature::Estimate| piece.size,
            ]
            .map(|part| pieces.iter().map(part).sum::<f64>());
            (error < 1e-6 * size).then(|| (found - exact).abs() < 1e-4 * size)
        };
        check().unwrap_or(true)
    }
}

/// With parameters, a result must also be right for some positive values of them. `1/x^2` from `-a` to `a` never is.
pub fn definite(
    f: &Expr,
    variable: Symbol,
    from: &Expr,
    to: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    let value = by_antiderivative(f, variable, from, to, knowledge)?;
    let sampled = |expr: &Expr, bound: Option<Symbol>| {
        replace(expr, &|part| {
            part.symbol()
                .filter(|&name| Some(name) != bound)
                .map(|_| zero::at_sample_point(part, 0))
        })
    };
    let instance = [
        sampled(f, Some(variable)),
        sampled(from, None),
        sampled(to, None),
    ];
    if instance.iter().eq([f, from, to]) {
        return Some(value);
    }
    let [f, from, to] = &instance;
    let expected = sampled(&value, None);
    let differs = |found: Expr| {
        found != expected
            && (!is_finite(&found) || numeric::agree(&found, &expected) == Some(false))
    };
    (!by_antiderivative(f, variable, from, to, knowledge).is_some_and(differs)).then_some(value)
}

/// `Infinity` or `Undefined` where it diverges.
/// With parameters it holds for those values that put no pole in the range.
fn by_antiderivative(
    f: &Expr,
    variable: Symbol,
    from: &Expr,
    to: &Expr,
    knowledge: &dyn Knowledge,
) -> Option<Expr> {
    let problem = Problem {
        variable,
        x: variable.into(),
        knowledge,
    };
    match compare(from, to) {
        Some(Ordering::Equal) => return Some(Expr::ZERO),
        Some(Ordering::Greater) => {
            return by_antiderivative(f, variable, to, from, knowledge).map(|value| -value);
        }
        _ => {}
    }
    effort::bounded(5 * effort::SECOND, || {
        if compare(from, to).is_none() {
            // The ends are not known, so the antiderivative must not jump anywhere that the integrand does not.
            let primitive = antiderivative(f, variable, knowledge).filter(|found| {
                !found.any(&mut |part| {
                    part.has_head(sym::Tan)
                        && !f.any(&mut |own| own.has_head(sym::Tan) || own.has_head(sym::Divide))
                })
            })?;
            let jumps = primitive.any(&mut |part| {
                part.has_head(sym::ArcTan) && part.any(&mut |inner| inner.has_head(sym::Tan))
            });
            let value = (!jumps).then(|| {
                Some(
                    problem.value_at(&primitive, to, -1)?
                        - problem.value_at(&primitive, from, 1)?,
                )
            })??;
            return Some(simplify::simplify(&value));
        }
        let cuts = problem.cuts(f, from, to);
        let by_pieces = cuts.as_ref().and_then(|cuts| {
            cuts.windows(2)
                .map(|ends| problem.smooth_piece(f, &ends[0], &ends[1]))
                .sum::<Option<Expr>>()
        });
        let value =
            simplify::simplify(&by_pieces.or_else(|| problem.by_symmetry_or_table(f, from, to))?);
        problem
            .is_plausible(
                f,
                &cuts.unwrap_or_else(|| vec![from.clone(), to.clone()]),
                &value,
            )
            .then_some(value)
    })
}
