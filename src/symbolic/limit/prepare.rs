//! Rewrites an expression in exponentials, logarithms, and functions that are smooth where they are taken.

use super::{Gruntz, Oscillator};
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::shape;
use crate::tidy::{self, complex, infinity_sign, sqrt};
use crate::tidy::{functions, numeric, order};

/// `Exp(x^2)*Erfc(x)`, which has a series at infinity.
pub(super) fn scaled_erfc() -> Symbol {
    Symbol::new("$ScaledErfc")
}

impl Gruntz<'_> {
    pub(super) fn prepare(&self, expr: &Expr) -> Option<Expr> {
        if !self.varies(expr) || expr.is_atom() {
            return Some(expr.clone());
        }
        let (head, items) = expr
            .try_map(|item| self.prepare(item).ok_or(()))
            .ok()?
            .parts()?;
        match (head, &items[..]) {
            (sym::Power, [base, exponent]) if self.varies(exponent) => {
                match self.sign(base).or((!self.varies(base)
                    && !self.oscillates(base)
                    && !functions::has_complex(base))
                .then_some(1))?
                {
                    1 => self.function(sym::Exp, &(exponent * base.then(sym::Ln))),
                    _ => {
                        let [re, im] = [sym::Cos, sym::Sin]
                            .map(|wave| self.function(wave, &(exponent * Expr::PI)));
                        Some(
                            self.function(sym::Exp, &(exponent * (-base).then(sym::Ln)))?
                                * complex(re?, im?),
                        )
                    }
                }
            }
            (sym::Bin, [n, k]) => {
                let factorial = |n: &Expr| self.function(sym::Factorial, n);
                Some(factorial(n)? / factorial(k)? / factorial(&(n - k))?)
            }
            (sym::Min | sym::Max, [a, b]) => Some(
                (a + b
                    + self.function(sym::Abs, &(a - b))? * if head == sym::Max { 1 } else { -1 })
                    / 2,
            ),
            (sym::Minus | sym::Plus | sym::Sqrt, _)
            | (sym::Times | sym::Divide | sym::Power | sym::Complex, [_, _]) => {
                tidy::apply(head, &items)
            }
            (_, [u]) => self.function(head, u),
            _ => numeric::is_approximable(head).then(|| Expr::call(head, items.clone())),
        }
    }

    fn oscillator(&self, angle: &Expr) -> [Expr; 2] {
        let mut oscillators = self.oscillators.borrow_mut();
        let at = oscillators
            .iter()
            .position(|known| known.angle == *angle)
            .unwrap_or_else(|| {
                let names = ["sine", "cosine"]
                    .map(|kind| Symbol::new(&format!("${kind}{}", oscillators.len())));
                oscillators.push(Oscillator {
                    angle: angle.clone(),
                    names,
                });
                oscillators.len() - 1
            });
        oscillators[at].names.map(Expr::from)
    }

    fn function(&self, head: Symbol, u: &Expr) -> Option<Expr> {
        use sym::*;
        if !self.varies(u) {
            return Some(u.then(head));
        }
        let of = |head, u: Expr| self.function(head, &u);
        let end = || self.limit(u).filter(|end| !end.is(Undefined));
        let exp = |sign: i64| of(Exp, u * sign);
        Some(match head {
            Exp if functions::has_complex(u) => {
                let (re, im) = functions::real_and_imaginary(u)?;
                re.then(Exp) * complex(of(Cos, im.clone())?, of(Sin, im)?)
            }
            Exp | Ln => u.then(head),
            Sinh => (exp(1)? - exp(-1)?) / 2,
            Cosh => (exp(1)? + exp(-1)?) / 2,
            Tanh => (exp(2)? - 1) / (exp(2)? + 1),
            ArcSinh => (u + sqrt(&(u.pow(2i64) + 1))).then(Ln),
            ArcCosh => (u + sqrt(&(u + 1)) * sqrt(&(u - 1))).then(Ln),
            ArcTanh => ((u + 1).then(Ln) - (Expr::ONE - u).then(Ln)) / 2,
            ArcSin if numeric::vanishes(&(end()?.pow(2i64) - 1)) == Some(true) => {
                of(ArcTan, u / (sqrt(&(Expr::ONE - u.pow(2i64))) + 1))? * 2
            }
            ArcCos => Expr::PI / 2 - of(ArcSin, u.clone())?,
            Tan => of(Sin, u.clone())? / of(Cos, u.clone())?,
            Abs | Sign if functions::has_complex(u) => return None,
            Abs => u * self.sign(u)?,
            Sign => self.sign(u)?.into(),
            Floor | Ceil | Round => {
                let (u, end) = if head == Round {
                    (u + Expr::fraction(1, 2), end()? + Expr::fraction(1, 2))
                } else {
                    (u.clone(), end()?)
                };
                let whole = Some(end.then(if head == Ceil { Ceil } else { Floor }))
                    .filter(Expr::is_integer)?;
                let side = if order::sign(&(&end - &whole))? == 0 {
                    self.sign(&(u - end))?
                } else {
                    0
                };
                whole
                    + if head == Ceil {
                        side.max(0)
                    } else {
                        side.min(0)
                    }
            }
            Factorial => of(Gamma, u + 1)?,
            Erfc => Expr::ONE - of(Erf, u.clone())?,
            _ => match (head, end()?) {
                (Sin | Cos, end) if infinity_sign(&end).is_some() => {
                    self.oscillator(u)[usize::from(head == Cos)].clone()
                }
                (ArcTan, end) if let Some(sign) = infinity_sign(&end) => {
                    Expr::PI * sign / 2 - (Expr::ONE / u).then(ArcTan)
                }
                (Erf, end) if let Some(sign) = infinity_sign(&end) => {
                    (Expr::ONE - (-u.pow(2i64)).then(Exp) * (u * sign).then(scaled_erfc())) * sign
                }
                (Gamma, end) if end.is(Infinity) => u.then(LnGamma).then(Exp),
                (Gamma, Expr::Int(pole @ -20..=0)) => {
                    (u + (1 - pole)).then(Gamma)
                        / (0..=-pole).map(|step| u + step).product::<Expr>()
                }
                (LnGamma, end) if end.is(Infinity) => u.then(LnGamma),
                (_, end) if shape::is_finite(&end) && numeric::is_approximable(head) => {
                    u.then(head)
                }
                _ => return None,
            },
        })
    }
}
