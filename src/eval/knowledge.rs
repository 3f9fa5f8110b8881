//! Where the evaluator meets the mathematics: exact and numerical modes, and the user's rules for a result.

use super::{Evaluator, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::number::context::{self, Context};
use crate::tidy::Product;
use crate::tidy::{functions, numeric, scalar};

impl Evaluator {
    /// Applies the chosen functions again, from the inside out, without looking up variables.
    pub fn reapply(&mut self, expr: &Expr, is_chosen: fn(Symbol) -> bool) -> Result<Expr> {
        let is_container = |head| matches!(head, sym::List | sym::Equation);
        let Some(head) = expr
            .head()
            .filter(|&head| is_chosen(head) || is_container(head))
        else {
            return Ok(expr.clone());
        };
        let inner = expr.try_map(|item| self.reapply(item, is_chosen))?;
        match inner.items_of(head) {
            Some(items) if !is_container(head) => self.call(head, &items),
            _ => Ok(inner),
        }
    }

    /// Runs an algorithm on exact values, also inside `N`. Its result is numerical if what it was given is.
    pub fn exactly(
        &mut self,
        values: &[Expr],
        makes_fractions: bool,
        algorithm: impl FnOnce(&mut Self, &[Expr]) -> Result<Option<Expr>>,
    ) -> Result<Option<Expr>> {
        let has_decimal =
            |value: &Expr| makes_fractions && value.any(&mut |part| part.is_decimal());
        let outer = context::get();
        if !outer.is_numeric && !values.iter().any(has_decimal) {
            return algorithm(self, values)?
                .map(|result| self.honour_rules(result))
                .transpose();
        }
        let result = self.in_context(
            Context {
                is_numeric: false,
                will_round: true,
                ..outer
            },
            |ev| {
                let mut exact = |value: &Expr| {
                    let value = if outer.is_numeric {
                        ev.reapply(&numeric::exact_form(value), numeric::is_approximable)?
                    } else {
                        value.clone()
                    };
                    Ok(if has_decimal(&value) {
                        functions::rationalize(&value)
                    } else {
                        value
                    })
                };
                let values = values.iter().map(&mut exact).collect::<Result<Vec<_>>>()?;
                algorithm(ev, &values)
            },
        )?;
        let has_decimals = values.iter().any(has_decimal);
        let finish = |result: Expr| {
            if has_decimals {
                with_decimal_coefficients(&result)
            } else {
                result
            }
        };
        result
            .map(|result| self.numerically(outer.digits, |_| Ok(finish(result))))
            .transpose()
    }

    /// Runs `work` as `N` does.
    pub fn numerically(
        &mut self,
        digits: u64,
        work: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let outer = context::get();
        self.in_context(
            Context {
                digits,
                is_numeric: true,
                will_round: false,
            },
            |ev| {
                let value = work(ev)?;
                let value = ev.make_numeric(&value)?;
                Ok(if outer.is_numeric && digits >= outer.digits {
                    value
                } else {
                    numeric::release(&value, digits)
                })
            },
        )
    }

    /// Offers a result that the library built with its own arithmetic to the user's rules for `+`, `*` and so on.
    pub fn honour_rules(&mut self, result: Expr) -> Result<Expr> {
        let has_tangent = result.any(&mut |part| functions::as_tangent(part).is_some());
        let result = if has_tangent {
            functions::transform(&result, &functions::as_tangent)
        } else {
            result
        };
        if !self.functions.is_maths_changed || scalar::is_scalar(&result) {
            return Ok(result);
        }
        self.nested(|ev| ev.reapply(&result, numeric::is_approximable))
    }

    /// A constant as a decimal. At a pole, where balls decide nothing, the exact value is tried.
    pub(super) fn settle(&mut self, value: Expr) -> Result<Expr> {
        self.guard(|ev| {
            let settled = numeric::settle(value);
            if settled.is_atom()
                || settled.is_list()
                || settled.has_head(sym::Complex)
                || !settled.variables().is_empty()
            {
                return Ok(settled);
            }
            let exact = context::exactly(|| {
                ev.reapply(&numeric::exact_form(&settled), numeric::is_approximable)
            })?;
            Ok(numeric::settle(exact))
        })
    }

    /// Turns the constants within a value into decimals, and lets functions see them. Numeric mode must be on.
    pub fn make_numeric(&mut self, value: &Expr) -> Result<Expr> {
        let value = numeric::settle(value.clone());
        let Expr::Call(call) = &value else {
            return Ok(value);
        };
        let base = self.rule_base(call.head(), call.len())?;
        if base.as_ref().is_some_and(|base| base.held != 0) {
            return Ok(value);
        }
        let inner = value.try_map(|item| self.make_numeric(item))?;
        let is_command = self
            .functions
            .natives(call.head())
            .iter()
            .any(|native| native.manner != super::Manner::Rule);
        // A tidy chain stays tidy when only its numbers change form, unless constants have become numbers.
        let is_settled = base.is_some_and(|base| base.is_library)
            && numeric::is_approximable(call.head())
            && is_same(&inner, &value);
        match inner.items_of(call.head()) {
            Some(items) if !is_command && !is_settled => self.call(call.head(), &items),
            _ => Ok(if is_settled { value } else { inner }),
        }
    }
}

/// Writes `(3*x)/10` as `0.3*x`.
fn with_decimal_coefficients(expr: &Expr) -> Expr {
    let Some(sym::Times | sym::Divide) = expr.head().filter(|_| !expr.variables().is_empty())
    else {
        return expr.map(with_decimal_coefficients);
    };
    let (coefficient, mut factors) = Product::of(expr).into_parts();
    factors
        .iter_mut()
        .for_each(|factor| factor.base = with_decimal_coefficients(&factor.base));
    Product::from_parts(numeric::settle(coefficient), factors).finish()
}

/// Whether no argument was changed. Those that stayed are the very same calls, so this need not look within.
fn is_same(new: &Expr, old: &Expr) -> bool {
    new.children().iter().zip(old.children()).all(|(new, old)| {
        new.address() == old.address() && (new.address().is_some() || *new == old)
    })
}
