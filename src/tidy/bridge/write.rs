//! From polynomials to expressions.

use std::collections::BTreeMap;

use super::{Generators, rank};
use crate::algebra::poly::{Dense, Factors, Fraction, Monomial, Poly};
use crate::expr::{Expr, sym};
use crate::halt;
use crate::halt::effort;
use crate::number::Rational;
use crate::tidy::Sum;

impl Generators {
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
            if expr.symbol().is_some_and(|name| !name.is_constant()) {
                1
            } else {
                2 * u8::from(rank(expr) == 3)
            }
        };
        halt::sort_by(&mut powers, |a, b| {
            place(a.0).cmp(&place(b.0)).then_with(|| a.0.order(b.0))
        });
        let exponential =
            (!exponents.is_empty()).then(|| exponents.into_iter().sum::<Expr>().then(sym::Exp));
        let powers = powers.into_iter().map(|(base, exponent)| {
            if exponent == 1 {
                base.clone()
            } else {
                base.pow(exponent)
            }
        });
        [coefficient.clone().into()]
            .into_iter()
            .chain(powers)
            .chain(exponential)
            .product()
    }

    pub fn write_poly(&self, poly: &Poly) -> Expr {
        let mut variables = poly.variables();
        if !variables.iter().all(|&at| self.is_unknown(at)) {
            return poly
                .terms()
                .iter()
                .map(|(monomial, coefficient)| self.write_term(monomial, coefficient))
                .sum();
        }
        // Powers of plain unknowns never combine, so the tidy form can be built as it is.
        halt::sort_by(&mut variables, |&a, &b| self.exprs[a].order(&self.exprs[b]));
        let (mut terms, mut number) = (Vec::with_capacity(poly.terms().len()), Expr::ZERO);
        for (monomial, coefficient) in poly.terms() {
            effort::spend(4);
            if monomial.degree() == 0 {
                number = coefficient.clone().into();
                continue;
            }
            let power = |&at: &usize| match monomial.get(at) {
                0 => None,
                1 => Some(self.exprs[at].clone()),
                exponent => Some(Expr::call(
                    sym::Power,
                    [self.exprs[at].clone(), Expr::Int(exponent.into())],
                )),
            };
            let size = Some(coefficient.numer().abs())
                .filter(|size| !size.is_one())
                .map(Expr::from);
            let factors = size.into_iter().chain(variables.iter().filter_map(power));
            let mut term = factors
                .reduce(|left, right| Expr::call(sym::Times, [left, right]))
                .unwrap_or(Expr::ONE);
            if !coefficient.is_integer() {
                term = Expr::call(sym::Divide, [term, coefficient.denom().clone().into()]);
            }
            terms.push((coefficient.sign() < 0, term));
        }
        Sum::chain(terms, number)
    }

    /// With the terms gathered that agree in the variables which hold one of these parts.
    pub fn write_collected(&self, poly: &Poly, parts: &[Expr]) -> Expr {
        let gathered: Vec<_> = parts
            .iter()
            .flat_map(|part| self.holding(poly, part))
            .collect();
        let mut groups = BTreeMap::<Monomial, Vec<_>>::new();
        for (monomial, value) in poly.terms() {
            halt::poll();
            let (mut key, mut rest) = (Monomial::default(), monomial.clone());
            for &at in &gathered {
                key.set(at, monomial.get(at));
                rest.set(at, 0);
            }
            groups.entry(key).or_default().push((rest, value.clone()));
        }
        let write = |(key, terms): (Monomial, Vec<_>)| match Poly(terms) {
            single if single.terms().len() == 1 => {
                self.write_poly(&single.times_term(&key, &Rational::ONE))
            }
            sum => self.write_poly(&sum) * self.write_term(&key, &Rational::ONE),
        };
        groups.into_iter().rev().map(write).sum()
    }

    /// With whole coefficients above and below the line.
    pub fn write(&self, fraction: &Fraction) -> Expr {
        if fraction.denom.is_constant() {
            return self.write_poly(&fraction.numer);
        }
        let scale = Rational::from(fraction.numer.content().denom().clone());
        self.write_poly(&fraction.numer.scaled(&scale))
            / (self.write_poly(&fraction.denom) * Expr::from(scale))
    }

    pub fn write_factors(&self, Factors { content, powers }: &Factors) -> Expr {
        let (single, others): (Vec<_>, Vec<_>) =
            powers.iter().partition(|power| power.0.terms().len() == 1);
        let monomial = single
            .iter()
            .fold(Poly::from(content.clone()), |product, (base, exponent)| {
                product * base.pow(*exponent)
            });
        [self.write_poly(&monomial)]
            .into_iter()
            .chain(
                others
                    .iter()
                    .map(|(base, exponent)| self.write_poly(base).pow(i64::from(*exponent))),
            )
            .product()
    }

    pub fn write_dense(&self, dense: &Dense<Fraction>, x: &Expr) -> Expr {
        let term = |(power, value): (usize, &Fraction)| {
            if power == 0 {
                self.write(value)
            } else {
                self.write(value) * x.pow(power)
            }
        };
        dense
            .coefficients()
            .iter()
            .enumerate()
            .rev()
            .map(term)
            .sum()
    }
}
