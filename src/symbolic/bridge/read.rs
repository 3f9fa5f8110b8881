//! From expressions to polynomials.

use super::{Family, Generators, Reading};
use crate::algebra::integers::small_factors;
use crate::algebra::poly::{Fraction, Monomial, Poly, Term};
use crate::expr::{Expr, sym};
use crate::halt::{self, effort};
use crate::number::{Integer, Rational};
use crate::tidy::scalar;
use crate::tidy::{self, Product};

/// A higher root is a variable without a relation.
const HIGHEST_ROOT: i64 = 120;
const HIGHEST_POWER: i64 = 1 << 30;

impl Generators {
    fn is_arithmetic(&self, expr: &Expr) -> bool {
        let divides = |by: &Expr| self.reading != Reading::Polynomial || scalar::is_scalar(by);
        expr.as_call()
            .is_some_and(|call| match (call.head(), &call.borrow()[..]) {
                (sym::Plus | sym::Minus, [_] | [_, _]) | (sym::Times | sym::Complex, [_, _]) => {
                    true
                }
                (sym::Divide, [numer, denom]) => divides(denom) || !numer.is_one(),
                (sym::Power, [base, Expr::Int(n)]) => {
                    (-HIGHEST_POWER..HIGHEST_POWER).contains(n) && (*n >= 0 || divides(base))
                }
                _ => false,
            })
    }

    pub(super) fn survey(&mut self, expr: &Expr) {
        effort::spend(1);
        if expr.has_head(sym::Plus) || expr.has_head(sym::Minus) {
            return signed_terms(expr)
                .iter()
                .for_each(|(term, _)| self.survey_term(term));
        }
        self.survey_term(expr);
    }

    fn survey_term(&mut self, expr: &Expr) {
        match expr.as_call() {
            _ if scalar::is_scalar(expr) => {}
            Some(call) if self.is_arithmetic(expr) => {
                call.descend(|| call.borrow().iter().for_each(|item| self.survey(item)))
            }
            _ => match self.powers_in(expr) {
                Some(powers) => powers.into_iter().for_each(|(family, exponent)| {
                    family
                        .base
                        .iter()
                        .filter(|_| family.stem.is_one())
                        .for_each(|base| self.survey(base));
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
        let (base, exponent) = match expr
            .parts()
            .filter(|_| self.reading == Reading::Canonical)?
        {
            (sym::Exp, items) if items.len() == 1 => (None, items[0].clone()),
            (sym::Sqrt | sym::Power, _) => Some(tidy::as_power(expr))
                .filter(|power| power.0 != *expr)
                .map(|(base, exponent)| (Some(base), exponent))?,
            _ => return None,
        };
        let bases = match base
            .as_ref()
            .and_then(Expr::rational)
            .filter(|base| base.sign() > 0)
        {
            Some(number) => prime_powers(&number)
                .into_iter()
                .map(|(prime, count)| (Some(prime), count))
                .collect(),
            None => vec![(base, 1)],
        };
        let mut powers = Vec::new();
        for term in tidy::terms(&super::expand(&exponent, &[])) {
            let (coefficient, factors) = Product::of(&term).into_parts();
            let (coefficient, stem) = match scalar::to_rational(&coefficient) {
                Some(number) => (number, Product::from_parts(Expr::ONE, factors).finish()),
                None => (Rational::ONE, term),
            };
            for (base, count) in &bases {
                let family = match stem.arguments(sym::Ln).filter(|_| base.is_none()) {
                    Some([inner]) => Family {
                        base: Some(inner),
                        stem: Expr::ONE,
                    },
                    None => Family {
                        base: base.clone(),
                        stem: stem.clone(),
                    },
                };
                powers.push((family, &coefficient * *count));
            }
        }
        powers
            .iter()
            .all(|(_, exponent)| exponent.bits() < 24)
            .then_some(powers)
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
        let (count, step) = (
            (exponent * Rational::from(shared.clone()))
                .numer()
                .small()?,
            &family.stem / Expr::from(shared.clone()),
        );
        let Some(base) = &family.base else {
            return self.variable(&Expr::call(sym::Exp, [step])).pow(count);
        };
        if family.stem.is_one() && exponent.is_integer() {
            return self.read(base)?.pow(exponent.numer().small()?);
        }
        let root = base.pow(step);
        if let Some(degree) = shared
            .small()
            .filter(|degree| family.stem.is_one() && *degree <= HIGHEST_ROOT)
        {
            let value = self.read(base)?;
            self.relate(&root, degree as u32, value);
        }
        self.variable(&root).pow(count)
    }

    fn read_other(&mut self, expr: &Expr) -> Option<Fraction> {
        if let Some(powers) = self.powers_in(expr) {
            return powers
                .iter()
                .try_fold(Fraction::from(1), |product, (family, exponent)| {
                    Some(product * self.power_of_family(family, exponent)?)
                });
        }
        let argument = expr.arguments(sym::Ln).and_then(|[inner]| inner.rational());
        if let Some(number) =
            argument.filter(|number| number.sign() > 0 && self.reading == Reading::Canonical)
        {
            let terms = prime_powers(&number)
                .into_iter()
                .map(|(prime, count)| self.variable(&prime.then(sym::Ln)) * count);
            return Some(terms.fold(0.into(), |sum: Fraction, term| sum + term));
        }
        let is_value = tidy::is_ordinary(expr)
            && !matches!(expr, Expr::Text(_) | Expr::Object(_))
            && expr.truth().is_none();
        (is_value && !expr.has_head(sym::Equation)).then(|| self.variable(expr))
    }

    /// Multiplies a term by a product of integers and powers of unknowns. `None` for anything else.
    fn read_plain(&mut self, expr: &Expr, term: &mut Term, depth_left: u32) -> Option<()> {
        let (monomial, coefficient) = &mut *term;
        let (base, exponent) = match expr {
            Expr::Symbol(name) => (*name, 1),
            Expr::Call(call) => match (call.head(), &call.borrow()[..]) {
                (sym::Power, [Expr::Symbol(name), Expr::Int(exponent @ 0..HIGHEST_POWER)]) => {
                    (*name, *exponent as u32)
                }
                (sym::Times, [left, right]) => {
                    self.read_plain(left, term, depth_left.checked_sub(1)?)?;
                    return self.read_plain(right, term, depth_left - 1);
                }
                _ => return None,
            },
            _ => {
                *coefficient = &*coefficient * Rational::from(expr.integer()?);
                return Some(());
            }
        };
        if base.is_constant() {
            return None;
        }
        let variable = self.index(&base.into());
        monomial.set(variable, monomial.get(variable).checked_add(exponent)?);
        Some(())
    }

    fn read_sum(&mut self, expr: &Expr) -> Option<Fraction> {
        const DEEPEST_PLAIN_TERM: u32 = 30;
        let (mut whole, mut fractions) = (Vec::new(), Fraction::from(0));
        for (summand, sign) in signed_terms(expr) {
            effort::spend(2);
            let mut term = (Monomial::default(), sign.into());
            if self
                .read_plain(&summand, &mut term, DEEPEST_PLAIN_TERM)
                .is_some()
            {
                whole.push(term);
                continue;
            }
            match self.read(&summand)? * sign {
                fraction if fraction.denom.is_constant() => whole.extend(fraction.numer.0),
                fraction => fractions = fractions + fraction,
            }
        }
        let whole = Fraction::from(Poly::from_iter(whole));
        Some(if fractions.is_zero() {
            whole
        } else {
            whole + fractions
        })
    }

    /// `None` for a division by zero, and for lists, infinities and the like.
    pub fn read(&mut self, expr: &Expr) -> Option<Fraction> {
        if let Some(number) = scalar::to_rational(expr) {
            return Some(number.into());
        }
        let Some(call) = expr.as_call().filter(|_| self.is_arithmetic(expr)) else {
            return self.read_other(expr);
        };
        call.descend(|| match (call.head(), &call.items()[..]) {
            (sym::Minus, [a]) => Some(-self.read(a)?),
            (_, [a]) => self.read(a),
            (sym::Plus | sym::Minus, _) => self.read_sum(expr),
            (sym::Times, [a, b]) => Some(self.read(a)? * self.read(b)?),
            (sym::Divide, [a, b])
                if self.reading == Reading::Polynomial && !scalar::is_scalar(b) =>
            {
                Some(
                    self.read(a)? * self.variable(&Expr::call(sym::Divide, [Expr::ONE, b.clone()])),
                )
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
}

/// The terms along the left edge of a sum, in order, each with its sign. A long sum is deep just there.
fn signed_terms(expr: &Expr) -> Vec<(Expr, i64)> {
    let (mut terms, mut rest) = (Vec::new(), expr.clone());
    while let Some(head @ (sym::Plus | sym::Minus)) = rest.head()
        && let Some([left, right]) = rest.arguments(head)
    {
        // A sum that contains itself ends here.
        halt::check_items(terms.len());
        terms.push((right, if head == sym::Plus { 1 } else { -1 }));
        rest = left;
    }
    terms.push((rest, 1));
    terms.reverse();
    terms
}

/// A positive fraction as powers of its small primes, and of whatever is left.
fn prime_powers(number: &Rational) -> Vec<(Expr, i64)> {
    let side = |n: &Integer, sign: i64| {
        small_factors(n)
            .into_iter()
            .map(move |(prime, count)| (prime.into(), sign * count as i64))
    };
    side(number.numer(), 1)
        .chain(side(number.denom(), -1))
        .collect()
}
