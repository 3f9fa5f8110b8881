//! From expressions to polynomials and back. Whatever is not arithmetic, such as `Sin(x)`, becomes a variable.

use rustc_hash::FxHashMap;

use super::{Dense, Factors, Fraction, Monomial, Poly};
use crate::expr::{Expr, sym};
use crate::maths::integers::small_factors;
use crate::maths::tidy::{self, Product};
use crate::maths::{effort, scalar};
use crate::number::{Integer, Rational};

/// A higher root is a variable without a relation.
const HIGHEST_ROOT: i64 = 120;
const HIGHEST_POWER: i64 = 1 << 30;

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
    match expr.symbol().filter(|name| !name.is_constant()).and_then(|name| name.name().chars().next()) {
        Some('x'..='z') => 0,
        Some('p'..='w') => 1,
        Some(_) => 2,
        None => 3 + u8::from(expr.variables().is_empty()),
    }
}

impl Generators {
    /// Reads the expressions once to find their variables, and puts those in order after the `first` ones.
    fn new(reading: Reading, first: &[Expr], exprs: &[Expr]) -> Self {
        let mut scout = Self { reading, ..Self::default() };
        exprs.iter().for_each(|expr| scout.survey(expr));
        let mut found = std::mem::take(&mut scout.exprs);
        found.sort_by(|a, b| rank(a).cmp(&rank(b)).then_with(|| a.order(b)));
        let mut generators = Self { reading, families: scout.families, ..Self::default() };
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

    pub fn index(&mut self, expr: &Expr) -> usize {
        *self.places.entry(expr.clone()).or_insert_with(|| {
            self.exprs.push(expr.clone());
            self.exprs.len() - 1
        })
    }

    /// The variables of a polynomial whose expressions hold this part.
    pub fn holding(&self, poly: &Poly, part: &Expr) -> Vec<usize> {
        poly.variables().into_iter().filter(|&variable| self.exprs[variable].contains(part)).collect()
    }

    /// Whether a variable other than the first depends on the first.
    pub fn hides_first(&self, fraction: &Fraction) -> bool {
        [&fraction.numer, &fraction.denom]
            .iter()
            .any(|poly| self.holding(poly, &self.exprs[0]).iter().any(|&variable| variable > 0))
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
            self.relations.push(Relation { variable, degree, value });
        }
    }

    fn is_arithmetic(&self, expr: &Expr) -> bool {
        let divides = |by: &Expr| self.reading != Reading::Polynomial || scalar::is_scalar(by);
        expr.as_call().is_some_and(|call| match (call.head(), &call.borrow()[..]) {
            (sym::Plus | sym::Minus, [_] | [_, _]) | (sym::Times | sym::Complex, [_, _]) => true,
            (sym::Divide, [numer, denom]) => divides(denom) || !numer.is_one(),
            (sym::Power, [base, Expr::Int(n)]) => {
                (-HIGHEST_POWER..HIGHEST_POWER).contains(n) && (*n >= 0 || divides(base))
            }
            _ => false,
        })
    }

    fn survey(&mut self, expr: &Expr) {
        effort::spend(1);
        match expr.as_call() {
            _ if scalar::is_scalar(expr) => {}
            Some(call) if self.is_arithmetic(expr) => {
                call.descend(|| call.items().iter().for_each(|item| self.survey(item)))
            }
            _ => match self.powers_in(expr) {
                Some(powers) => powers.into_iter().for_each(|(family, exponent)| {
                    family.base.iter().filter(|_| family.stem.is_one()).for_each(|base| self.survey(base));
                    match self.families.iter_mut().find(|known| known.0 == family) {
                        Some((_, denom)) => *denom = denom.lcm(exponent.denom()),
                        None => self.families.push((family, exponent.denom().clone())),
                    }
                }),
                None => _ = self.index(expr),
            },
        }
    }

    /// Takes a root or an exponential apart. Only laws that hold for all complex values are used.
    fn powers_in(&self, expr: &Expr) -> Option<Vec<(Family, Rational)>> {
        let (base, exponent) = match expr.parts().filter(|_| self.reading == Reading::Canonical)? {
            (sym::Exp, items) if items.len() == 1 => (None, items[0].clone()),
            (sym::Sqrt | sym::Power, _) => Some(tidy::as_power(expr))
                .filter(|power| power.0 != *expr)
                .map(|(base, exponent)| (Some(base), exponent))?,
            _ => return None,
        };
        let bases = match base.as_ref().and_then(Expr::rational).filter(|base| base.sign() > 0) {
            Some(number) => prime_powers(&number).into_iter().map(|(prime, count)| (Some(prime), count)).collect(),
            None => vec![(base, 1)],
        };
        let mut powers = Vec::new();
        for term in tidy::terms(&crate::maths::simplify::expand(&exponent)) {
            let (coefficient, factors) = Product::of(&term).into_parts();
            let (coefficient, stem) = match scalar::to_rational(&coefficient) {
                Some(number) => (number, Product::from_parts(Expr::ONE, factors).finish()),
                None => (Rational::ONE, term),
            };
            for (base, count) in &bases {
                let family = match stem.arguments(sym::Ln).filter(|_| base.is_none()) {
                    Some([inner]) => Family { base: Some(inner), stem: Expr::ONE },
                    None => Family { base: base.clone(), stem: stem.clone() },
                };
                powers.push((family, &coefficient * *count));
            }
        }
        powers.iter().all(|(_, exponent)| exponent.bits() < 24).then_some(powers)
    }

    fn variable(&mut self, expr: &Expr) -> Fraction {
        Poly::power_of(self.index(expr), 1).into()
    }

    fn power_of_family(&mut self, family: &Family, exponent: &Rational) -> Option<Fraction> {
        let shared = self
            .families
            .iter()
            .find(|known| known.0 == *family)
            .map_or(Integer::ONE, |known| known.1.clone())
            .lcm(exponent.denom());
        let (count, step) =
            ((exponent * Rational::from(shared.clone())).numer().small()?, &family.stem / Expr::from(shared.clone()));
        let Some(base) = &family.base else { return self.variable(&Expr::call(sym::Exp, [step])).pow(count) };
        if family.stem.is_one() && exponent.is_integer() {
            return self.read(base)?.pow(exponent.numer().small()?);
        }
        let root = base.pow(step);
        if let Some(degree) = shared.small().filter(|degree| family.stem.is_one() && *degree <= HIGHEST_ROOT) {
            let value = self.read(base)?;
            self.relate(&root, degree as u32, value);
        }
        self.variable(&root).pow(count)
    }

    fn read_other(&mut self, expr: &Expr) -> Option<Fraction> {
        if let Some(powers) = self.powers_in(expr) {
            return powers.iter().try_fold(Fraction::from(1), |product, (family, exponent)| {
                Some(product * self.power_of_family(family, exponent)?)
            });
        }
        let argument = expr.arguments(sym::Ln).and_then(|[inner]| inner.rational());
        if let Some(number) = argument.filter(|number| number.sign() > 0 && self.reading == Reading::Canonical) {
            let terms =
                prime_powers(&number).into_iter().map(|(prime, count)| self.variable(&prime.then(sym::Ln)) * count);
            return Some(terms.fold(0.into(), |sum: Fraction, term| sum + term));
        }
        let is_value =
            tidy::is_ordinary(expr) && !matches!(expr, Expr::Text(_) | Expr::Object(_)) && expr.truth().is_none();
        (is_value && !expr.has_head(sym::Equation)).then(|| self.variable(expr))
    }

    /// `None` for a division by zero, and for lists, infinities and the like.
    pub fn read(&mut self, expr: &Expr) -> Option<Fraction> {
        if let Some(number) = scalar::to_rational(expr) {
            return Some(number.into());
        }
        let Some(call) = expr.as_call().filter(|_| self.is_arithmetic(expr)) else { return self.read_other(expr) };
        call.descend(|| match (call.head(), &call.items()[..]) {
            (sym::Minus, [a]) => Some(-self.read(a)?),
            (_, [a]) => self.read(a),
            (sym::Plus | sym::Minus, _) => {
                let terms: Vec<_> = tidy::terms(expr).iter().map(|term| self.read(term)).collect::<Option<_>>()?;
                let (whole, others): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.denom.is_constant());
                Some(others.iter().fold(
                    Fraction::from(Poly::from_iter(whole.into_iter().flat_map(|term| term.numer.0))),
                    |sum, term| sum + term,
                ))
            }
            (sym::Times, [a, b]) => Some(self.read(a)? * self.read(b)?),
            (sym::Divide, [a, b]) if self.reading == Reading::Polynomial && !scalar::is_scalar(b) => {
                Some(self.read(a)? * self.variable(&Expr::call(sym::Divide, [Expr::ONE, b.clone()])))
            }
            (sym::Divide, [a, b]) => Some(self.read(a)? * self.read(b)?.pow(-1)?),
            (sym::Complex, [re, im]) => {
                self.relate(&tidy::imaginary_unit(), 2, (-1).into());
                Some(self.read(re)? + self.read(im)? * self.variable(&tidy::imaginary_unit()))
            }
            (_, [base, exponent]) => self.read(base)?.pow(exponent.small()?),
            _ => None,
        })
    }

    /// Lowers each power of a root below its degree. `None` if the denominator turns out to be zero.
    pub fn reduce(&self, fraction: &Fraction) -> Option<Fraction> {
        self.relations.iter().rev().try_fold(fraction.clone(), |fraction, Relation { variable, degree, value }| {
            if fraction.numer.degree(*variable).max(fraction.denom.degree(*variable)) < *degree {
                return Some(fraction);
            }
            let lowered = |poly: &Poly| {
                let coefficients = poly.coefficients(*variable);
                let block = |chunk: &[Poly]| {
                    (0..)
                        .zip(chunk)
                        .fold(Poly::default(), |sum, (power, part)| sum + part * Poly::power_of(*variable, power))
                };
                coefficients
                    .chunks(*degree as usize)
                    .rev()
                    .fold(Fraction::from(0), |sum, chunk| sum * value + Fraction::from(block(chunk)))
            };
            Some(lowered(&fraction.numer) * lowered(&fraction.denom).pow(-1)?)
        })
    }

    pub fn read_reduced(&mut self, expr: &Expr) -> Option<Fraction> {
        let fraction = self.read(expr)?;
        self.reduce(&fraction)
    }

    /// Takes the roots out of the denominator, where they have inverses.
    pub fn rationalize(&self, fraction: &Fraction) -> Option<Fraction> {
        self.relations.iter().rev().try_fold(fraction.clone(), |fraction, Relation { variable, degree, value }| {
            if fraction.denom.degree(*variable) == 0 {
                return Some(fraction);
            }
            let modulus: Dense<_> = (0..=*degree)
                .map(|power| if power == 0 { -value } else { i64::from(power == *degree).into() })
                .collect();
            self.reduce(
                &fraction
                    .numer
                    .dense(*variable)
                    .over_modulo(&fraction.denom.dense(*variable), &modulus)?
                    .sparse(*variable),
            )
        })
    }

    fn write_term(&self, monomial: &Monomial, coefficient: &Rational) -> Expr {
        effort::spend(8);
        let (mut powers, mut exponents) = (Vec::new(), Vec::new());
        for (variable, exponent) in monomial.powers() {
            match self.exprs[variable].arguments(sym::Exp) {
                Some([inner]) => exponents.push(inner * i64::from(exponent)),
                None => powers.push((&self.exprs[variable], i64::from(exponent))),
            }
        }
        // Constants, then unknowns by name, then functions.
        let place = |expr: &Expr| {
            if expr.symbol().is_some_and(|name| !name.is_constant()) { 1 } else { 2 * u8::from(rank(expr) == 3) }
        };
        powers.sort_by(|a, b| place(a.0).cmp(&place(b.0)).then_with(|| a.0.order(b.0)));
        let exponential = (!exponents.is_empty()).then(|| exponents.into_iter().sum::<Expr>().then(sym::Exp));
        let powers =
            powers.into_iter().map(|(base, exponent)| if exponent == 1 { base.clone() } else { base.pow(exponent) });
        [coefficient.clone().into()].into_iter().chain(powers).chain(exponential).product()
    }

    pub fn write_poly(&self, poly: &Poly) -> Expr {
        poly.terms().iter().map(|(monomial, coefficient)| self.write_term(monomial, coefficient)).sum()
    }

    /// With whole coefficients above and below the line.
    pub fn write(&self, fraction: &Fraction) -> Expr {
        if fraction.denom.is_constant() {
            return self.write_poly(&fraction.numer);
        }
        let scale = Rational::from(fraction.numer.content().denom().clone());
        self.write_poly(&fraction.numer.scaled(&scale)) / (self.write_poly(&fraction.denom) * Expr::from(scale))
    }

    pub fn write_factors(&self, Factors { content, powers }: &Factors) -> Expr {
        let (single, others): (Vec<_>, Vec<_>) = powers.iter().partition(|power| power.0.terms().len() == 1);
        let monomial =
            single.iter().fold(Poly::from(content.clone()), |product, (base, exponent)| product * base.pow(*exponent));
        [self.write_poly(&monomial)]
            .into_iter()
            .chain(others.iter().map(|(base, exponent)| self.write_poly(base).pow(i64::from(*exponent))))
            .product()
    }

    /// With numerator and denominator in factors.
    pub fn write_factored(&self, fraction: &Fraction) -> Expr {
        self.write_factors(&fraction.numer.factors()) / self.write_factors(&fraction.denom.factors())
    }

    pub fn write_dense(&self, dense: &Dense<Fraction>, x: &Expr) -> Expr {
        let term = |(power, value): (usize, &Fraction)| {
            if power == 0 { self.write(value) } else { self.write(value) * x.pow(power) }
        };
        dense.coefficients().iter().enumerate().rev().map(term).sum()
    }
}

/// A positive fraction as powers of its small primes, and of whatever is left.
fn prime_powers(number: &Rational) -> Vec<(Expr, i64)> {
    let side = |n: &Integer, sign: i64| {
        small_factors(n).into_iter().map(move |(prime, count)| (prime.into(), sign * count as i64))
    };
    side(number.numer(), 1).chain(side(number.denom(), -1)).collect()
}
