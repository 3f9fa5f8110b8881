//! Equations in sines, cosines and tangents, and their periods.

use super::{Solver, polynomial};
use crate::expr::{Expr, Symbol, sym};
use crate::number::Rational;
use crate::symbolic::bridge::Generators;
use crate::symbolic::shape::linear;
use crate::symbolic::simplify::trigonometric;
use crate::symbolic::zero;
use crate::tidy::functions::{self, substitute};
use crate::tidy::numeric;

/// Angles that are multiples of `Pi` over this are recognised.
const FINEST_ANGLE: i64 = 360;

pub(super) fn circular_argument(expr: &Expr) -> Option<Expr> {
    [sym::Sin, sym::Cos, sym::Tan]
        .into_iter()
        .find_map(|head| expr.arguments(head))
        .map(|[angle]| angle)
}

/// Whether `x` stands inside a sine, a cosine or a tangent.
pub fn has_wave(expr: &Expr, x: &Expr) -> bool {
    expr.any(&mut |part| circular_argument(part).is_some_and(|angle| angle.contains(x)))
}

/// The greatest number of which all frequencies in `x` are multiples. `None` if there is no such number.
pub fn base_frequency(expr: &Expr, x: &Expr) -> Option<Expr> {
    let mut slopes = Vec::new();
    expr.for_each(&mut |part| {
        slopes.extend(
            circular_argument(part)
                .filter(|angle| angle.contains(x))
                .map(|angle| linear(&angle, x)),
        )
    });
    let unit = slopes.first()?.as_ref()?[0].clone();
    let ratios: Option<Vec<_>> = slopes
        .iter()
        .map(|slope| (&slope.as_ref()?[0] / &unit).rational())
        .collect();
    let frequency = Expr::from(ratios?.iter().fold(Rational::ZERO, |common, ratio| {
        trigonometric::common_measure(&common, ratio)
    })) * unit;
    Some(functions::negated(&frequency).unwrap_or(frequency))
}

pub fn is_periodic(expr: &Expr, variable: Symbol, period: &Expr) -> bool {
    zero::is_zero(&(substitute(expr, variable, &(Expr::from(variable) + period)) - expr))
        == Some(true)
}

/// Writes an angle as a multiple of `Pi`, if it is one.
pub(super) fn recognised(angle: Expr) -> Expr {
    let steps = numeric::to_f64(&(&angle * FINEST_ANGLE / Expr::PI))
        .filter(|steps| (steps - steps.round()).abs() < 1e-7 && steps.abs() < 1e9);
    let multiple = steps.map(|steps| Expr::PI * steps.round() as i64 / FINEST_ANGLE);
    multiple
        .filter(|multiple| numeric::vanishes(&(multiple - &angle)) == Some(true))
        .unwrap_or(angle)
}

impl Solver {
    /// In one sine or cosine if that can be done, and otherwise in the tangent of the half angle.
    pub(super) fn circular(&mut self, expr: &Expr) -> Option<Vec<Expr>> {
        let expanded = trigonometric::expand(expr);
        let mut angles = Vec::new();
        expanded.for_each(&mut |part| {
            angles.extend(circular_argument(part).filter(|angle| angle.contains(&self.x)))
        });
        let angle = angles
            .first()
            .filter(|first| angles.iter().all(|angle| angle == *first))?;
        let (sine, cosine) = (
            Expr::call(sym::Sin, [angle.clone()]),
            Expr::call(sym::Cos, [angle.clone()]),
        );
        for keeps_sine in [true, false] {
            let mut generators = Generators::canonical(&[], std::slice::from_ref(&expanded));
            let fraction = generators.read(&expanded)?;
            trigonometric::relate_squares(&mut generators, keeps_sine);
            let numer = generators
                .reduce(&fraction)
                .filter(|fraction| !fraction.is_zero())?
                .numer;
            if numer
                .factors()
                .powers
                .iter()
                .all(|(factor, _)| generators.holding(factor, &self.x).len() < 2)
            {
                return self.candidates(&generators.write_poly(&numer));
            }
        }
        let t = Expr::named("$t");
        let halves = |part: &Expr| {
            (*part == sine)
                .then(|| &t * 2)
                .or_else(|| (*part == cosine).then(|| Expr::ONE - t.pow(2i64)))
        };
        let rational =
            functions::replace(&expanded, &|part| Some(halves(part)? / (t.pow(2i64) + 1)));
        let mut generators = Generators::canonical(&[], std::slice::from_ref(&rational));
        let numer = generators.read_reduced(&rational)?.numer;
        let is_pole = |root: &Expr| numeric::vanishes(&(root.pow(2i64) + 1)) == Some(true);
        let mut roots = polynomial::roots_of(&generators.write_poly(&numer), &t)?;
        roots.retain(|root| !is_pole(root));
        let mut images: Vec<_> = roots
            .iter()
            .map(|root| recognised(root.then(sym::ArcTan) * 2))
            .collect();
        images.push(Expr::PI);
        let repeats = linear(angle, &self.x).and_then(|[slope, _]| {
            Some(
                (slope.rational()? / self.frequency.as_ref()?)
                    .abs()
                    .floor()
                    .saturated(),
            )
        });
        self.all((0..repeats.unwrap_or(1)).flat_map(|turn| {
            images
                .iter()
                .map(move |image| angle - image - Expr::PI * (2 * turn))
        }))
    }
}
