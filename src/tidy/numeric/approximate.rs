//! The value of a constant expression as a ball, at one precision.

use crate::expr::{Expr, Symbol, sym};
use crate::halt::stack;
use crate::number::{Ball, ComplexBall, context};
use crate::symbolic::functions;
use crate::symbolic::term::{Constant, Term, Valuation, power_of_ball};

/// Whether calls of this function on constants have numerical values.
pub fn is_approximable(head: Symbol) -> bool {
    matches!(
        head,
        sym::Plus | sym::Minus | sym::Times | sym::Divide | sym::Power | sym::Sqrt | sym::Complex
    ) || functions::has_record(head)
        || (&*head.name() == "Hypergeometric" && !functions::is_hidden(head))
}

pub struct Approximator {
    bits: u64,
    /// The largest binary exponent met, of either sign: a guide to how much may cancel.
    pub scale: u64,
    /// The most bits that the value of a function shares with its limit.
    pub hidden_bits: u64,
}

impl Approximator {
    pub fn new(bits: u64) -> Self {
        Self {
            bits,
            scale: 0,
            hidden_bits: 0,
        }
    }

    /// `None` if the expression is not a constant.
    pub fn value(&mut self, expr: &Expr) -> Option<ComplexBall> {
        let bits = self.bits;
        let value = match expr {
            Expr::Int(_) | Expr::Big(_) => Ball::integer(expr.integer()?, bits).into(),
            Expr::Short(_) | Expr::Long(_) => self.decimal(expr)?,
            Expr::Symbol(name) => Constant::named(*name)?.ball(bits)?,
            Expr::Call(call) if matches!(call.head(), sym::RootOf | sym::RootSum) => {
                Valuation::new(bits, &[]).value(&Term::from(expr))?
            }
            Expr::Call(call)
                if let Some((function, arguments)) =
                    crate::tidy::functions::hypergeometric_record(expr) =>
            {
                let values = call.descend(|| {
                    arguments
                        .iter()
                        .map(|item| self.value(item))
                        .collect::<Option<Vec<_>>>()
                })?;
                (function.ball)(&values)
            }
            Expr::Call(call) if is_approximable(call.head()) => {
                call.descend(|| self.call(call.head(), &call.items()))?
            }
            _ => return None,
        };
        if value.is_finite() && value.excludes_zero() {
            self.scale = self.scale.max(value.upper().exponent().unsigned_abs());
        }
        Some(value)
    }

    fn decimal(&mut self, decimal: &Expr) -> Option<ComplexBall> {
        let Some(recipe) = decimal.recipe() else {
            // Guard digits count in what `N` computes, but in no comparison.
            let value = if context::is_numeric() {
                decimal.operand(context::digits())?
            } else {
                decimal.decimal()?
            };
            self.scale = self.scale.max(value.mantissa().bits());
            return Some(Ball::decimal(&value, self.bits).into());
        };
        self.scale = self.scale.max(recipe.ancestry.scale.into());
        let mut best = recipe.best();
        if best.bits() < self.bits {
            best = stack::deeper(|| self.value(&recipe.exact()))?.re;
            recipe.improve(best.clone());
        }
        Some(best.with_bits(self.bits).into())
    }

    fn call(&mut self, head: Symbol, items: &[Expr]) -> Option<ComplexBall> {
        // The last first: in a long chain it is the short side, and shows soonest that this is no constant.
        let mut values = items
            .iter()
            .rev()
            .map(|item| self.value(item))
            .collect::<Option<Vec<_>>>()?;
        values.reverse();
        Some(match (head, &values[..]) {
            (sym::Plus, [a]) => a.clone(),
            (sym::Minus, [a]) => -a,
            (sym::Sqrt, [a]) => a.sqrt(),
            (sym::Plus, [a, b]) => a + b,
            (sym::Minus, [a, b]) => a - b,
            (sym::Times, [a, b]) => a * b,
            (sym::Divide, [a, b]) => a / b,
            (sym::Complex, [a, b]) => a + b.times_i(),
            (sym::Power, [a, b]) => power_of_ball(a, b),
            _ => {
                let function = functions::find(head, values.len())?;
                self.hidden_bits = self.hidden_bits.max(function.hidden_bits(&values));
                let value = (function.ball)(&values);
                // No precision gives a corner a value off the real line.
                let is_complex = values.iter().any(|value| !value.im.lower().is_zero());
                if is_complex && function.is_piecewise() && !value.is_finite() {
                    return None;
                }
                value
            }
        })
    }
}
