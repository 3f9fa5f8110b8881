//! Terms as rational functions. Whatever is not arithmetic, such as `Sin(x)`, is a kernel, and becomes a variable.
//!
//! Roots, exponentials and logarithms of numbers are taken apart, so that equal values tend to be equal fractions.

use rustc_hash::FxHashMap;

use super::{Constant, Factor, Kind, Term, common_measure};
use crate::algebra::integers::small_factors;
use crate::algebra::poly::{Dense, Factors, Fraction, Poly};
use crate::halt::effort;
use crate::number::{Integer, Rational};
use crate::symbolic::functions::{EXP, LN};

/// A higher root is a variable without a relation.
const HIGHEST_ROOT: i64 = 120;
const HIGHEST_POWER: i64 = 1 << 24;

/// `base^stem`, or `Exp(stem)` without a base. Its rational powers share one variable.
#[derive(Clone, PartialEq)]
struct Family {
    base: Option<Term>,
    stem: Term,
}

impl Family {
    fn radicand(&self) -> Option<&Term> {
        self.base.as_ref().filter(|_| self.stem.is_one())
    }

    /// The power that the shared variable stands for, once this exponent has been seen too.
    fn unit(&self, so_far: Option<&Rational>, exponent: &Rational) -> Rational {
        let start = if self.radicand().is_some() {
            Rational::ONE
        } else {
            Rational::ZERO
        };
        common_measure(so_far.unwrap_or(&start), exponent)
    }
}

/// `variable^degree` is `value`, whose own relations come earlier.
#[derive(Clone)]
struct RootRelation {
    variable: usize,
    degree: u32,
    value: Fraction,
}

#[derive(Default, Clone)]
pub struct Kernels {
    terms: Vec<Term>,
    places: FxHashMap<Term, usize>,
    units: Vec<(Family, Rational)>,
    relations: Vec<RootRelation>,
}

/// A fraction as powers of -1, of its small primes, and of whatever is left.
fn prime_powers(number: &Rational) -> Vec<(Term, i64)> {
    let side = |n: Integer, sign: i64| {
        small_factors(&n)
            .into_iter()
            .map(move |(prime, count)| (prime.into(), sign * count as i64))
    };
    let mut powers: Vec<_> = side(number.numer().abs(), 1)
        .chain(side(number.denom().clone(), -1))
        .collect();
    if number.sign() < 0 {
        powers.push(((-1).into(), 1));
    }
    powers
}

impl Term {
    /// The positive number that leaves coprime integers as the coefficients.
    pub fn content(&self) -> Rational {
        match self.kind() {
            Kind::Sum(constant, summands) => {
                summands.iter().fold(constant.abs(), |common, summand| {
                    common_measure(&common, &summand.coefficient)
                })
            }
            _ => self.coefficient().abs(),
        }
    }

    /// Divided by its content. Zero stays as it is.
    pub fn primitive(&self) -> Self {
        if self.is_zero() {
            self.clone()
        } else {
            self.scaled(&self.content().recip())
        }
    }
}

/// Takes a root or an exponential apart, by laws that hold for all complex values.
fn family_powers(factor: &Factor) -> Option<Vec<(Family, Rational)>> {
    let (bases, exponent) = match factor.base.argument_of(&EXP) {
        Some(inner) if factor.exponent.is_one() => (vec![(None, 1)], inner),
        _ if factor.exponent.is_integer() || factor.base.is_zero() => return None,
        _ => {
            let number = factor
                .base
                .number()
                .cloned()
                .unwrap_or_else(|| factor.base.content());
            let mut bases = prime_powers(&number);
            if !factor.base.is_number() {
                bases.push((factor.base.scaled(&number.recip()), 1));
            }
            (
                bases
                    .into_iter()
                    .map(|(base, count)| (Some(base), count))
                    .collect(),
                &factor.exponent,
            )
        }
    };
    let mut powers = Vec::new();
    for term in exponent.expand().terms() {
        let (coefficient, stem) = term.split_coefficient();
        for (base, count) in &bases {
            powers.push((
                Family {
                    base: base.clone(),
                    stem: stem.clone(),
                },
                &coefficient * *count,
            ));
        }
    }
    Some(powers)
}

impl Kernels {
    /// Finds the kernels of the terms, and puts them in order after the `first` ones.
    pub fn new(first: &[Term], terms: &[Term]) -> Self {
        let mut scout = Self::default();
        terms.iter().for_each(|term| scout.survey(term));
        scout.terms.sort();
        let mut kernels = Self {
            units: scout.units,
            ..Self::default()
        };
        for term in first.iter().chain(&scout.terms) {
            kernels.index(term);
        }
        kernels
    }

    /// The term as a fraction in lowest terms, with each root below its degree.
    pub fn of(first: &[Term], term: &Term) -> Option<(Self, Fraction)> {
        let mut kernels = Self::new(first, std::slice::from_ref(term));
        let fraction = kernels.read_reduced(term)?;
        Some((kernels, fraction))
    }

    /// The same, if it is a rational function of `x`, which is the variable 0.
    pub fn rational_in(x: &Term, term: &Term) -> Option<(Self, Fraction)> {
        Self::of(std::slice::from_ref(x), term)
            .filter(|(kernels, fraction)| !kernels.hides_first(fraction))
    }

    fn survey(&mut self, term: &Term) {
        effort::spend(1);
        if let Kind::Sum(_, summands) = term.kind() {
            return term.descend(|| {
                summands
                    .iter()
                    .for_each(|summand| self.survey(&summand.term))
            });
        }
        for factor in term.factors() {
            let Some(powers) = family_powers(&factor) else {
                if factor.base.is_sum() {
                    term.descend(|| self.survey(&factor.base));
                } else {
                    self.index(&factor.base);
                }
                continue;
            };
            for (family, exponent) in powers {
                if let Some(radicand) = family.radicand() {
                    term.descend(|| self.survey(radicand));
                }
                match self.units.iter_mut().find(|(known, _)| *known == family) {
                    Some((_, unit)) => *unit = family.unit(Some(unit), &exponent),
                    None => self
                        .units
                        .push((family.clone(), family.unit(None, &exponent))),
                }
            }
        }
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn index(&mut self, term: &Term) -> usize {
        *self.places.entry(term.clone()).or_insert_with(|| {
            self.terms.push(term.clone());
            self.terms.len() - 1
        })
    }

    fn variable(&mut self, term: &Term) -> Fraction {
        Poly::power_of(self.index(term), 1).into()
    }

    fn read_family(&mut self, family: &Family, exponent: &Rational) -> Option<Fraction> {
        let known = self.units.iter().find(|(known, _)| known == family);
        let unit = family.unit(known.map(|(_, unit)| unit), exponent);
        let count = (exponent / &unit)
            .numer()
            .small()
            .filter(|count| count.saturating_abs() < HIGHEST_POWER)?;
        let step = family.stem.scaled(&unit);
        let Some(base) = &family.base else {
            return self.variable(&step.then(&EXP)).pow(count);
        };
        if family.radicand().is_some() && exponent.is_integer() {
            return self.read(base)?.pow(exponent.numer().small()?);
        }
        let root = base.pow(step);
        if let Some(degree) = unit
            .denom()
            .small()
            .filter(|degree| family.radicand().is_some() && *degree <= HIGHEST_ROOT)
        {
            let value = self.read(base)?;
            self.relate(&root, degree as u32, value);
        }
        self.variable(&root).pow(count)
    }

    fn read_base(&mut self, base: &Term) -> Option<Fraction> {
        if base.is_sum() {
            return self.read(base);
        }
        if let Some(number) = base.argument_of(&LN).and_then(Term::number) {
            let mut sum = Fraction::from(0);
            for (prime, count) in prime_powers(number) {
                sum = sum + self.variable(&prime.then(&LN)) * count;
            }
            return Some(sum);
        }
        match base.kind() {
            Kind::Constant(Constant::I) => self.relate(base, 2, (-1).into()),
            Kind::Constant(Constant::GoldenRatio) => {
                return self.read(&((Term::from(5).sqrt() + 1) / 2));
            }
            Kind::Root(root) => {
                let (at, degree) = (self.index(base), root.coefficients.len() - 1);
                let lower = (0..degree).map(|power| {
                    Rational::new(
                        -&root.coefficients[power],
                        root.coefficients[degree].clone(),
                    )
                });
                self.relate(
                    base,
                    degree as u32,
                    lower.collect::<Dense<_>>().sparse(at).into(),
                );
            }
            _ => {}
        }
        Some(self.variable(base))
    }

    fn read_factor(&mut self, factor: &Factor) -> Option<Fraction> {
        if let Some(powers) = family_powers(factor) {
            let mut product = Fraction::from(1);
            for (family, exponent) in &powers {
                product = product * self.read_family(family, exponent)?;
            }
            return Some(product);
        }
        match factor
            .exponent
            .small()
            .filter(|count| count.saturating_abs() < HIGHEST_POWER)
        {
            Some(1) => self.read_base(&factor.base),
            Some(count) => self.read_base(&factor.base)?.pow(count),
            None => Some(self.variable(&factor.to_term())),
        }
    }

    /// `None` for a division by zero, and for what is not finite.
    pub fn read(&mut self, term: &Term) -> Option<Fraction> {
        if !term.is_finite() {
            return None;
        }
        let Kind::Sum(constant, summands) = term.kind() else {
            let mut product = Fraction::from(term.coefficient());
            for factor in term.factors() {
                product = product * term.descend(|| self.read_factor(&factor))?;
            }
            return Some(product);
        };
        // The polynomial parts are added all at once, which needs no greatest common divisors.
        let mut whole = Poly::from(constant.clone()).terms().to_vec();
        let mut sum = Fraction::from(0);
        for summand in summands {
            let part = term.descend(|| self.read(&summand.term))?;
            if part.denom.is_constant() {
                whole.extend_from_slice(part.numer.scaled(&summand.coefficient).terms());
            } else {
                sum = sum + part * Fraction::from(summand.coefficient.clone());
            }
        }
        Some(sum + Fraction::from(Poly::from_iter(whole)))
    }

    pub fn read_reduced(&mut self, term: &Term) -> Option<Fraction> {
        let fraction = self.read(term)?;
        self.reduce(&fraction)
    }

    /// `None` unless it is a rational function of the first variable.
    pub fn read_in_first(&mut self, term: &Term) -> Option<Fraction> {
        self.read_reduced(term)
            .filter(|fraction| !self.hides_first(fraction))
    }

    /// The variables of a polynomial whose kernels hold this part.
    pub fn holding(&self, poly: &Poly, part: &Term) -> Vec<usize> {
        poly.variables()
            .into_iter()
            .filter(|&variable| self.terms[variable].has(part))
            .collect()
    }

    /// Whether a variable other than the first depends on the first.
    pub fn hides_first(&self, fraction: &Fraction) -> bool {
        let hides = |poly: &Poly| {
            self.holding(poly, &self.terms[0])
                .iter()
                .any(|&variable| variable > 0)
        };
        hides(&fraction.numer) || hides(&fraction.denom)
    }

    /// For a variable that is a root: its degree, and what that power of it is.
    pub fn radicand(&self, variable: usize) -> Option<(u32, &Fraction)> {
        let relation = self
            .relations
            .iter()
            .find(|relation| relation.variable == variable)?;
        Some((relation.degree, &relation.value))
    }

    pub fn relate(&mut self, term: &Term, degree: u32, value: Fraction) {
        let variable = self.index(term);
        if self.radicand(variable).is_none() {
            self.relations.push(RootRelation {
                variable,
                degree,
                value,
            });
        }
    }

    /// Lowers each power of a root below its degree. `None` if the denominator turns out to be zero.
    pub fn reduce(&self, fraction: &Fraction) -> Option<Fraction> {
        let mut fraction = fraction.clone();
        for relation in self.relations.iter().rev() {
            while fraction
                .numer
                .degree(relation.variable)
                .max(fraction.denom.degree(relation.variable))
                >= relation.degree
            {
                fraction =
                    relation.lower(&fraction.numer) * relation.lower(&fraction.denom).pow(-1)?;
            }
        }
        Some(fraction)
    }

    /// Takes the roots out of the denominator, where they have inverses.
    pub fn rationalize(&self, fraction: &Fraction) -> Option<Fraction> {
        let mut fraction = fraction.clone();
        for RootRelation {
            variable,
            degree,
            value,
        } in self.relations.iter().rev()
        {
            if fraction.denom.degree(*variable) > 0 {
                let modulus = (Fraction::from(Poly::power_of(*variable, *degree)) - value)
                    .dense(*variable)?;
                let quotient = fraction
                    .numer
                    .dense(*variable)
                    .over_modulo(&fraction.denom.dense(*variable), &modulus)?;
                fraction = self.reduce(&quotient.sparse(*variable))?;
            }
        }
        Some(fraction)
    }

    pub fn write_poly(&self, poly: &Poly) -> Term {
        let terms = poly.terms().iter().map(|(monomial, coefficient)| {
            let powers = monomial
                .powers()
                .map(|(variable, exponent)| self.terms[variable].pow(i64::from(exponent)));
            powers.product::<Term>().scaled(coefficient)
        });
        terms.sum()
    }

    /// As one quotient, with whole coefficients within its sums.
    pub fn write(&self, fraction: &Fraction) -> Term {
        if fraction.denom.is_constant() {
            return self.write_poly(&fraction.numer);
        }
        let content = fraction.numer.content();
        (self.write_poly(&fraction.numer.primitive()) / self.write_poly(&fraction.denom))
            .scaled(&content)
    }

    /// With numerator and denominator in factors.
    pub fn write_factored(&self, fraction: &Fraction) -> Term {
        if fraction.is_zero() {
            return Term::zero();
        }
        let (above, below) = (fraction.numer.factors(), fraction.denom.factors());
        let side = |factors: &Factors, sign: i64| -> Vec<Term> {
            factors
                .powers
                .iter()
                .map(|(base, exponent)| self.write_poly(base).pow(sign * i64::from(*exponent)))
                .collect()
        };
        let product: Term = side(&above, 1)
            .into_iter()
            .chain(side(&below, -1))
            .product();
        product.scaled(&(&above.content / &below.content))
    }

    pub fn write_dense(&self, dense: &Dense<Fraction>, x: &Term) -> Term {
        (0..)
            .zip(dense.coefficients())
            .map(|(power, value): (i64, _)| self.write(value) * x.pow(power))
            .sum()
    }

    /// In lowest terms, and without roots of numbers in the denominator.
    pub fn write_plainly(&self, fraction: &Fraction) -> Option<Term> {
        let reduced = self.reduce(fraction)?;
        let below = reduced.denom.variables();
        let is_algebraic =
            |&at: &usize| self.radicand(at).is_some() && self.terms[at].is_constant();
        if !below.is_empty()
            && below.iter().all(is_algebraic)
            && let Some(rationalized) =
                effort::bounded(effort::SECOND / 10, || self.rationalize(&reduced))
        {
            return Some(self.write(&rationalized));
        }
        Some(self.write(&reduced))
    }
}

impl RootRelation {
    /// Puts the value in for each full power of the root, by Horner's rule.
    fn lower(&self, poly: &Poly) -> Fraction {
        let mut sum = Fraction::from(0);
        for block in poly
            .coefficients(self.variable)
            .chunks(self.degree as usize)
            .rev()
        {
            let rest = (0..)
                .zip(block)
                .fold(Poly::default(), |rest, (power, part)| {
                    rest + part * Poly::power_of(self.variable, power)
                });
            sum = sum * &self.value + Fraction::from(rest);
        }
        sum
    }
}

impl Term {
    /// One quotient in lowest terms.
    pub fn normal(&self) -> Self {
        let is_monomial = |term: &Self| term.factors().iter().all(|factor| !factor.base.is_sum());
        if is_monomial(self) {
            return self.clone();
        }
        let written =
            Kernels::of(&[], self).and_then(|(kernels, fraction)| kernels.write_plainly(&fraction));
        written.unwrap_or_else(|| self.clone())
    }

    /// One quotient of irreducible factors.
    pub fn factored(&self) -> Self {
        Kernels::of(&[], self).map_or_else(
            || self.clone(),
            |(kernels, fraction)| kernels.write_factored(&fraction),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::super::parse;

    #[test]
    fn the_normal_form_finds_relations_between_kernels() {
        for (given, normal) in [
            ("(x^2-1)/(x-1)", "x+1"),
            ("(Exp(2*x)-1)/(Exp(x)+1)", "Exp(x)-1"),
            ("Ln(6)-Ln(2)", "Ln(3)"),
            ("4^x-2^(2*x)", "0"),
            ("Sqrt(4*x+4)-2*Sqrt(x+1)", "0"),
            ("1/(1+Sqrt(2))", "Sqrt(2)-1"),
            ("1/(1+I)", "1/2-I/2"),
        ] {
            assert_eq!(parse(given).normal(), parse(normal));
        }
    }
}
