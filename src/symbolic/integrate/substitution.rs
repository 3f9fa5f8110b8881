//! Changes of the variable.

use std::cell::RefCell;

use super::Integrator;
use crate::expr::{Expr, Symbol, sym};
use crate::number::{Integer, Rational};
use crate::symbolic::bridge::Generators;
use crate::symbolic::derivative;
use crate::symbolic::shape;
use crate::symbolic::shape::linear;
use crate::symbolic::simplify::{self, normal};
use crate::tidy;
use crate::tidy::functions::{self, replace, substitute};

impl Integrator<'_> {
    pub(super) fn new_variable(&self) -> Symbol {
        Symbol::new(&format!("$u{}", self.depth))
    }

    /// Integrates `g` in the new variable, and puts `u` in its place.
    pub(super) fn in_new_variable(&self, g: &Expr, u: &Expr) -> Option<Expr> {
        let variable = Some(self.new_variable()).filter(|_| !g.contains(&self.x))?;
        let found = Integrator {
            variable,
            x: variable.into(),
            tried: &RefCell::default(),
            ..*self
        }
        .inner(g)?;
        Some(substitute(&found, variable, u))
    }

    /// The calls within that hold `x`, the largest first.
    fn parts(&self, f: &Expr) -> Vec<Expr> {
        let mut parts = Vec::new();
        f.for_each(&mut |part| {
            parts.extend(
                (part.as_call().is_some() && part.contains(&self.x) && !parts.contains(part))
                    .then(|| part.clone()),
            )
        });
        parts.sort_by_key(|part| std::cmp::Reverse(part.size()));
        parts
    }

    /// Where the integrand is a function of some part, times that part's derivative.
    pub(super) fn by_inner_derivative(&self, f: &Expr) -> Option<Expr> {
        let t = Expr::from(self.new_variable());
        let is_candidate =
            |u: &Expr| u != f && linear(u, &self.x).is_none() && tidy::without_minus(u).is_none();
        self.parts(f)
            .into_iter()
            .filter(is_candidate)
            .find_map(|u| {
                let slope = Some(self.derivative(&u)).filter(|slope| !slope.is_zero())?;
                let (rest, slope) = (
                    replace(f, &|part| (*part == u).then(|| t.clone())),
                    replace(&slope, &|part| (*part == u).then(|| t.clone())),
                );
                let g = &rest / slope;
                let constant = |g: &Expr| {
                    let (outside, inside) = shape::separate(g, &self.x);
                    outside * normal(&inside)
                };
                self.in_new_variable(&if g.contains(&self.x) { constant(&g) } else { g }, &u)
            })
    }

    /// A high power of `a*x+b` is better not multiplied out.
    pub(super) fn by_shift(&self, f: &Expr) -> Option<Expr> {
        let factors = tidy::Product::of(f)
            .into_parts()
            .1
            .into_iter()
            .filter(|factor| factor.exponent.small().is_some_and(|n| n > 4));
        let [high] = <[_; 1]>::try_from(factors.collect::<Vec<_>>()).ok()?;
        let ([slope, offset], t) = (
            linear(&high.base, &self.x).filter(|[_, offset]| !offset.is_zero())?,
            Expr::from(self.new_variable()),
        );
        self.with_inverse(f, &high.base, &((&t - offset) / slope), &|part| {
            (*part == high.base).then(|| t.clone())
        })
    }

    /// With `x` as a function of the new variable. The parts `known` become what is given, without detours.
    fn with_inverse(
        &self,
        f: &Expr,
        u: &Expr,
        inverse: &Expr,
        known: &impl Fn(&Expr) -> Option<Expr>,
    ) -> Option<Expr> {
        fn rewrite(
            expr: &Expr,
            x: &Expr,
            inverse: &Expr,
            known: &impl Fn(&Expr) -> Option<Expr>,
        ) -> Expr {
            replace(expr, &|part| {
                known(part).or_else(|| (part == x).then(|| inverse.clone()))
            })
        }
        let g = rewrite(f, &self.x, inverse, known)
            * derivative::derivative(inverse, self.new_variable(), self.knowledge);
        self.in_new_variable(&[normal(&g), g].into_iter().min_by_key(Expr::size)?, u)
    }

    /// Takes a root, an exponential, a logarithm, an inverse function or a power of `x` as the new variable.
    pub(super) fn by_inverse(&self, f: &Expr) -> Option<Expr> {
        let parts = self.parts(f);
        let methods = [
            Self::by_power,
            Self::by_root,
            Self::by_exponential,
            Self::by_inverse_function,
        ];
        methods
            .into_iter()
            .find_map(|method| method(self, f, &parts))
    }

    fn by_power(&self, f: &Expr, parts: &[Expr]) -> Option<Expr> {
        let t = Expr::from(self.new_variable());
        let powers = parts.iter().filter_map(|part| {
            part.arguments(sym::Power)
                .filter(|[base, _]| *base == self.x)?[1]
                .small()
        });
        let mut degrees: Vec<_> = powers
            .flat_map(|power| (2..=power.min(64)).filter(move |degree| power % degree == 0))
            .collect();
        degrees.sort_by_key(|degree| -degree);
        degrees.dedup();
        degrees.into_iter().find_map(|degree| {
            let lowered = |part: &Expr| {
                let [_, exponent] = part
                    .arguments(sym::Power)
                    .filter(|[base, _]| *base == self.x)?;
                Some(t.pow(exponent.small().filter(|power| power % degree == 0)? / degree))
            };
            self.in_new_variable(
                &(replace(&(f * &self.x), &lowered) / (&t * degree)),
                &self.x.pow(degree),
            )
        })
    }

    /// The radicand is linear, a quotient of linear parts, or linear in an exponential.
    fn by_root(&self, f: &Expr, parts: &[Expr]) -> Option<Expr> {
        let t = Expr::from(self.new_variable());
        let roots: Vec<_> = parts
            .iter()
            .map(tidy::as_power)
            .filter_map(|(base, exponent)| {
                Some((base, exponent.rational().filter(|n| !n.is_integer())?))
            })
            .collect();
        roots.iter().rev().find_map(|(radicand, _)| {
            let degree = roots
                .iter()
                .filter(|root| root.0 == *radicand)
                .fold(Integer::ONE, |lcm, root| lcm.lcm(root.1.denom()))
                .small()?;
            let inverse = self.inverse(radicand, &t.pow(degree))?;
            let known = |part: &Expr| {
                Some(tidy::as_power(part))
                    .filter(|power| power.0 == *radicand && *radicand != *part)
                    .map(|power| t.pow(power.1 * degree))
            };
            self.with_inverse(
                f,
                &radicand.pow(Expr::fraction(1, degree)),
                &inverse,
                &known,
            )
        })
    }

    /// The `x` at which `u` has this value, where there is just one.
    fn inverse(&self, u: &Expr, value: &Expr) -> Option<Expr> {
        if *u == self.x {
            return Some(value.clone());
        }
        let mut generators = Generators::rational(&[], std::slice::from_ref(u));
        let numer = generators.read(&(u - value))?.numer;
        let [at] = generators.holding(&numer, &self.x)[..] else {
            return None;
        };
        let image = (numer.degree(at) == 1).then(|| {
            -generators.write_poly(&numer.coefficient(at, 0))
                / generators.write_poly(&numer.coefficient(at, 1))
        })?;
        match &generators.exprs()[at] {
            kernel if let Some([inner]) = kernel.arguments(sym::Exp) => {
                self.inverse(&inner, &image.then(sym::Ln))
            }
            kernel if let Some([inner]) = kernel.arguments(sym::Sqrt) => {
                self.inverse(&inner, &image.pow(2i64))
            }
            kernel => (*kernel == self.x).then_some(image),
        }
    }

    fn by_exponential(&self, f: &Expr, _: &[Expr]) -> Option<Expr> {
        let (f, t) = (
            simplify::trigonometric::hyperbolic_as_exponential(f),
            Expr::from(self.new_variable()),
        );
        let rate = |part: &Expr| {
            let (base, exponent) = part
                .arguments(sym::Exp)
                .map(|[exponent]| (Expr::ONE.then(sym::Exp), exponent))
                .unwrap_or_else(|| tidy::as_power(part));
            let [slope, offset] = linear(&exponent, &self.x)
                .filter(|_| !base.contains(&self.x) && exponent.contains(&self.x))?;
            Some((
                slope * base.then(sym::Ln),
                if part.has_head(sym::Exp) {
                    offset.then(sym::Exp)
                } else {
                    base.pow(offset)
                },
            ))
        };
        let rates: Vec<_> = self
            .parts(&f)
            .iter()
            .filter_map(rate)
            .map(|found| found.0)
            .collect();
        let ratios: Vec<_> = rates
            .iter()
            .map(|rate| normal(&(rate / &rates[0])).rational())
            .collect::<Option<_>>()?;
        let unit = rates.first()?
            * Expr::from(ratios.iter().fold(Rational::ZERO, |unit, ratio| {
                simplify::trigonometric::common_measure(&unit, ratio)
            }));
        let unit = functions::negated(&unit).unwrap_or(unit);
        let g = replace(&f, &|part| {
            rate(part).map(|(rate, scale)| scale * t.pow(normal(&(rate / &unit))))
        });
        self.in_new_variable(&(g / (&unit * t)), &(unit * &self.x).then(sym::Exp))
    }

    fn by_inverse_function(&self, f: &Expr, parts: &[Expr]) -> Option<Expr> {
        use sym::*;
        let t = Expr::from(self.new_variable());
        parts.iter().find_map(|u| {
            let (head, forward) = [(Ln, Exp), (ArcSin, Sin), (ArcCos, Cos)]
                .into_iter()
                .find(|pair| u.has_head(pair.0))?;
            let [inner] = u.arguments(head)?;
            let is_nested = parts.iter().any(|other| {
                other != u
                    && other.contains(u)
                    && !matches!(other.head(), Some(Plus | Minus | Times | Divide))
            });
            let is_power = |other: &Expr| {
                other.arguments(Power).is_some_and(|[base, exponent]| {
                    base == *u && exponent.small().is_some_and(|n| n > 0)
                })
            };
            let inverse = self
                .inverse(&inner, &t.then(forward))
                .filter(|_| is_nested && !parts.iter().any(is_power))?;
            self.with_inverse(f, u, &inverse, &|part| (part == u).then(|| t.clone()))
        })
    }
}
