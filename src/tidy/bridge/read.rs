//! From expressions to polynomials.

use super::{Generators, Reading};
use crate::algebra::poly::{Fraction, Monomial, Poly, Term};
use crate::expr::{Expr, sym};
use crate::halt::{self, effort};
use crate::number::Rational;
use crate::tidy;
use crate::tidy::scalar;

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
            _ => _ = self.index(expr),
        }
    }

    fn variable(&mut self, expr: &Expr) -> Fraction {
        Poly::power_of(self.index(expr), 1).into()
    }

    fn read_other(&mut self, expr: &Expr) -> Option<Fraction> {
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
