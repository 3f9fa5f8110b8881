//! Integrands with sines and cosines.

use super::Integrator;
use crate::expr::{Expr, sym};
use crate::symbolic::shape::{as_fraction, linear};
use crate::symbolic::simplify::{self, normal, trigonometric};
use crate::tidy::functions::replace;
use crate::tidy::{self, Product, sqrt};

/// `polynomial*Exp(rate*x)*wave(angle)`, where the angle is linear with this frequency.
pub(super) struct Wave {
    pub polynomial: Expr,
    pub exponential: Expr,
    pub rate: Expr,
    pub is_sine: bool,
    pub angle: Expr,
    pub frequency: Expr,
}

impl Wave {
    /// Writes an expression as a sum of waves. The polynomials are not checked.
    pub fn all(f: &Expr, x: &Expr) -> Option<Vec<Self>> {
        let flat = trigonometric::combine(&trigonometric::hyperbolic_as_exponential(f));
        tidy::terms(&flat)
            .iter()
            .map(|term| Self::of(term, x))
            .collect()
    }

    fn of(term: &Expr, x: &Expr) -> Option<Self> {
        let (polynomial, factors) = Product::of(term).into_parts();
        let mut wave = Self {
            polynomial,
            exponential: Expr::ONE,
            rate: Expr::ZERO,
            is_sine: false,
            angle: Expr::ZERO,
            frequency: Expr::ZERO,
        };
        for factor in factors {
            let exponent = match factor.base.arguments(sym::Exp) {
                Some([inner]) => Some(inner * factor.signed_exponent()),
                None => (factor.exponent.contains(x) && !factor.base.contains(x))
                    .then(|| factor.base.then(sym::Ln) * factor.signed_exponent()),
            };
            let angle = factor
                .base
                .arguments(sym::Sin)
                .or_else(|| factor.base.arguments(sym::Cos))
                .filter(|[angle]| angle.contains(x) && factor.is_plain());
            match (exponent, angle) {
                (Some(exponent), _) => {
                    (wave.rate, wave.exponential) = (
                        wave.rate + &linear(&exponent, x)?[0],
                        wave.exponential * factor.to_expr(),
                    )
                }
                (_, Some([angle])) => {
                    (wave.frequency, wave.is_sine, wave.angle) = (
                        linear(&angle, x)?[0].clone(),
                        factor.base.has_head(sym::Sin),
                        angle,
                    )
                }
                _ => wave.polynomial = wave.polynomial * factor.to_expr(),
            }
        }
        Some(wave)
    }
}

impl Integrator<'_> {
    /// Polynomials times exponentials times products of sines and cosines, by repeated parts.
    pub(super) fn wave_times_exponential(&self, f: &Expr) -> Option<Expr> {
        if !trigonometric::occurs_in(f) {
            return None;
        }
        if let Some(found) = self.in_sine_or_cosine(f, true) {
            return Some(found);
        }
        let mut groups: Vec<(Expr, Expr)> = Vec::new();
        for Wave {
            mut polynomial,
            exponential,
            rate,
            is_sine,
            angle,
            frequency,
        } in Wave::all(f, &self.x)?
        {
            as_fraction(&polynomial, &self.x)
                .filter(|(_, fraction)| fraction.denom.degree(0) == 0)?;
            let norm = rate.pow(2i64) + frequency.pow(2i64);
            let mut add = |weight: Expr, shape: Expr| match groups
                .iter_mut()
                .find(|group| group.1 == shape)
            {
                Some(group) => group.0 = &group.0 + weight,
                None => groups.push((weight, shape)),
            };
            if norm.is_zero() {
                add(self.inner(&polynomial)?, exponential * angle.then(sym::Cos));
                continue;
            }
            let (mut sine, mut cosine) = if is_sine {
                (Expr::ONE, Expr::ZERO)
            } else {
                (Expr::ZERO, Expr::ONE)
            };
            while !polynomial.is_zero() {
                (sine, cosine) = (
                    normal(&((&rate * &sine + &frequency * &cosine) / &norm)),
                    normal(&((&rate * cosine - &frequency * sine) / &norm)),
                );
                add(&polynomial * &sine, &exponential * angle.then(sym::Sin));
                add(&polynomial * &cosine, &exponential * angle.then(sym::Cos));
                polynomial = -self.derivative(&polynomial);
            }
        }
        Some(
            groups
                .into_iter()
                .map(|(weight, shape)| {
                    if shape.is_one() {
                        weight
                    } else {
                        simplify::simplify(&weight) * shape
                    }
                })
                .sum(),
        )
    }

    /// As a function of the sine and the cosine of one linear angle, with that angle's slope.
    fn in_one_angle(
        &self,
        f: &Expr,
    ) -> Option<(impl Fn(&Expr, &Expr) -> Expr + use<>, Expr, Expr)> {
        let (expanded, mut angles) = (trigonometric::expand(f), Vec::new());
        expanded.for_each(&mut |part| {
            angles.extend(
                part.arguments(sym::Sin)
                    .or_else(|| part.arguments(sym::Cos))
                    .filter(|[angle]| angle.contains(&self.x)),
            )
        });
        let [angle] = angles
            .first()
            .filter(|first| angles.iter().all(|angle| angle == *first))?
            .clone();
        let [slope, _] = linear(&angle, &self.x)?;
        let calls = [sym::Sin, sym::Cos].map(|head| Expr::call(head, [angle.clone()]));
        let at = move |sine: &Expr, cosine: &Expr| {
            replace(&expanded, &|part| {
                calls
                    .iter()
                    .position(|call| call == part)
                    .map(|at| [sine, cosine][at].clone())
            })
        };
        (!at(&Expr::named("$s"), &Expr::named("$c")).contains(&self.x))
            .then_some((at, angle, slope))
    }

    fn rational_in_new_variable(&self, g: Expr, root: &Expr, u: &Expr) -> Option<Expr> {
        self.in_new_variable(&Some(normal(&g)).filter(|g| !g.contains(root))?, u)
    }

    /// For an integrand that is odd in the other of the two.
    fn in_sine_or_cosine(&self, f: &Expr, needs_one_angle: bool) -> Option<Expr> {
        let (at, angle, slope) = self
            .in_one_angle(f)
            .filter(|_| !needs_one_angle || trigonometric::expand(f) == *f)?;
        let t = Expr::from(self.new_variable());
        let other = sqrt(&(Expr::ONE - t.pow(2i64)));
        let mut choices = [
            (at(&t, &other) / (&other * &slope), sym::Sin),
            (-at(&other, &t) / (&other * &slope), sym::Cos),
        ];
        choices.sort_by_key(|choice| normal(&choice.0).size());
        choices
            .into_iter()
            .find_map(|(g, head)| self.rational_in_new_variable(g, &other, &angle.then(head)))
    }

    /// A rational function of sines and cosines. The last resort is the tangent of the half angle.
    pub(super) fn trigonometric(&self, f: &Expr) -> Option<Expr> {
        let (at, angle, slope) = self.in_one_angle(f)?;
        let t = Expr::from(self.new_variable());
        let (square, cosine) = (t.pow(2i64) + 1, Expr::ONE / sqrt(&(t.pow(2i64) + 1)));
        let by_tangent = || {
            self.rational_in_new_variable(
                at(&(&t * &cosine), &cosine) / (&square * &slope),
                &sqrt(&square),
                &angle.then(sym::Tan),
            )
        };
        let by_half_angle = || {
            let g = at(&(&t * 2 / &square), &((Expr::ONE - t.pow(2i64)) / &square)) * 2
                / (&square * &slope);
            self.in_new_variable(&normal(&g), &(&angle / 2).then(sym::Tan))
        };
        let found = self
            .in_sine_or_cosine(f, false)
            .or_else(by_tangent)
            .or_else(by_half_angle)?;
        Some(replace(&found, &|part| {
            part.arguments(sym::ArcTan)
                .and_then(|[inner]| inner.arguments(sym::Tan))
                .map(|[angle]| angle)
        }))
    }
}
