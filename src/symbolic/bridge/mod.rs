//! From expressions to polynomials and back. Whatever is not arithmetic, such as `Sin(x)`, becomes a variable.

mod expand;
mod read;
mod write;

use rustc_hash::FxHashMap;

pub use expand::expand;

use crate::algebra::poly::{Dense, Fraction, Poly};
use crate::expr::Expr;
use crate::halt;
use crate::number::Integer;

#[derive(Clone, Copy, PartialEq, Default)]
enum Reading {
    /// Denominators with unknowns are variables too.
    Polynomial,
    #[default]
    Rational,
    /// Roots, exponentials and logarithms of numbers are taken apart, so that equal values tend to look alike.
    Canonical,
}

/// `base^stem`, or `Exp(stem)` without a base. Its rational powers share one variable.
#[derive(Clone, PartialEq)]
struct Family {
    base: Option<Expr>,
    stem: Expr,
}

/// `variable^degree` is `value`, which has only variables that came earlier.
#[derive(Clone)]
struct Relation {
    variable: usize,
    degree: u32,
    value: Fraction,
}

#[derive(Default)]
pub struct Generators {
    reading: Reading,
    exprs: Vec<Expr>,
    places: FxHashMap<Expr, usize>,
    /// Each with the denominator that all its exponents share.
    families: Vec<(Family, Integer)>,
    relations: Vec<Relation>,
}

/// Unknowns go first, and among them `x`, `y` and `z`, so that results have one order, and the usual one.
fn rank(expr: &Expr) -> u8 {
    match expr
        .symbol()
        .filter(|name| !name.is_constant())
        .and_then(|name| name.name().chars().next())
    {
        Some('x'..='z') => 0,
        Some('p'..='w') => 1,
        Some(_) => 2,
        None => 3 + u8::from(expr.variables().is_empty()),
    }
}

impl Generators {
    /// Reads the expressions once to find their variables, and puts those in order after the `first` ones.
    fn new(reading: Reading, first: &[Expr], exprs: &[Expr]) -> Self {
        let mut scout = Self {
            reading,
            ..Self::default()
        };
        exprs.iter().for_each(|expr| scout.survey(expr));
        let mut found = std::mem::take(&mut scout.exprs);
        halt::sort_by(&mut found, |a, b| {
            rank(a).cmp(&rank(b)).then_with(|| a.order(b))
        });
        let mut generators = Self {
            reading,
            families: scout.families,
            ..Self::default()
        };
        for expr in first.iter().chain(&found) {
            generators.index(expr);
        }
        generators
    }

    pub fn polynomial(first: &[Expr], exprs: &[Expr]) -> Self {
        Self::new(Reading::Polynomial, first, exprs)
    }

    pub fn rational(first: &[Expr], exprs: &[Expr]) -> Self {
        Self::new(Reading::Rational, first, exprs)
    }

    pub fn canonical(first: &[Expr], exprs: &[Expr]) -> Self {
        Self::new(Reading::Canonical, first, exprs)
    }

    pub fn exprs(&self) -> &[Expr] {
        &self.exprs
    }

    /// Whether a variable is a name that stands for no fixed value.
    pub fn is_unknown(&self, variable: usize) -> bool {
        self.exprs[variable]
            .symbol()
            .is_some_and(|name| !name.is_constant())
    }

    pub fn index(&mut self, expr: &Expr) -> usize {
        *self.places.entry(expr.clone()).or_insert_with(|| {
            self.exprs.push(expr.clone());
            self.exprs.len() - 1
        })
    }

    /// The variables of a polynomial whose expressions hold this part.
    pub fn holding(&self, poly: &Poly, part: &Expr) -> Vec<usize> {
        poly.variables()
            .into_iter()
            .filter(|&variable| self.exprs[variable].contains(part))
            .collect()
    }

    /// Whether a variable other than the first depends on the first.
    pub fn hides_first(&self, fraction: &Fraction) -> bool {
        [&fraction.numer, &fraction.denom].iter().any(|poly| {
            self.holding(poly, &self.exprs[0])
                .iter()
                .any(|&variable| variable > 0)
        })
    }

    /// For a variable that is a root: its degree, and what it is the root of.
    pub fn radicand(&self, variable: usize) -> Option<(u32, &Fraction)> {
        self.relations
            .iter()
            .find(|relation| relation.variable == variable)
            .map(|relation| (relation.degree, &relation.value))
    }

    pub fn relate(&mut self, expr: &Expr, degree: u32, value: Fraction) {
        let variable = self.index(expr);
        if self.radicand(variable).is_none() {
            self.relations.push(Relation {
                variable,
                degree,
                value,
            });
        }
    }

    /// Lowers each power of a root below its degree. `None` if the denominator turns out to be zero.
    pub fn reduce(&self, fraction: &Fraction) -> Option<Fraction> {
        self.relations.iter().rev().try_fold(
            fraction.clone(),
            |fraction,
             Relation {
                 variable,
                 degree,
                 value,
             }| {
                if fraction
                    .numer
                    .degree(*variable)
                    .max(fraction.denom.degree(*variable))
                    < *degree
                {
                    return Some(fraction);
                }
                let lowered = |poly: &Poly| {
                    let coefficients = poly.coefficients(*variable);
                    let block = |chunk: &[Poly]| {
                        (0..)
                            .zip(chunk)
                            .fold(Poly::default(), |sum, (power, part)| {
                                sum + part * Poly::power_of(*variable, power)
                            })
                    };
                    coefficients
                        .chunks(*degree as usize)
                        .rev()
                        .fold(Fraction::from(0), |sum, chunk| {
                            sum * value + Fraction::from(block(chunk))
                        })
                };
                Some(lowered(&fraction.numer) * lowered(&fraction.denom).pow(-1)?)
            },
        )
    }

    pub fn read_reduced(&mut self, expr: &Expr) -> Option<Fraction> {
        let fraction = self.read(expr)?;
        self.reduce(&fraction)
    }

    /// `None` unless it is a rational function of the first variable.
    pub fn read_in_first(&mut self, expr: &Expr) -> Option<Fraction> {
        self.read_reduced(expr)
            .filter(|fraction| !self.hides_first(fraction))
    }

    /// Takes the roots out of the denominator, where they have inverses.
    pub fn rationalize(&self, fraction: &Fraction) -> Option<Fraction> {
        self.relations.iter().rev().try_fold(
            fraction.clone(),
            |fraction,
             Relation {
                 variable,
                 degree,
                 value,
             }| {
                if fraction.denom.degree(*variable) == 0 {
                    return Some(fraction);
                }
                let modulus: Dense<_> = (0..=*degree)
                    .map(|power| {
                        if power == 0 {
                            -value
                        } else {
                            i64::from(power == *degree).into()
                        }
                    })
                    .collect();
                self.reduce(
                    &fraction
                        .numer
                        .dense(*variable)
                        .over_modulo(&fraction.denom.dense(*variable), &modulus)?
                        .sparse(*variable),
                )
            },
        )
    }
}
