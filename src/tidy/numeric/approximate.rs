//! The value of a constant expression as a ball, at one precision.

use crate::expr::{DecimalAtom, Expr, Symbol, sym};
use crate::halt::stack;
use crate::number::{Ball, ComplexBall, Integer};
use crate::numeric::special;

type Function = fn(&ComplexBall) -> ComplexBall;

/// A function that is constant between its jumps, and defined only for reals.
fn stepwise(z: &ComplexBall, step: fn(&Ball) -> Option<Integer>) -> ComplexBall {
    let value = step(&z.re).filter(|_| z.is_real());
    value.map_or_else(
        || ComplexBall::unknown(z.bits()),
        |value| Ball::integer(value, z.bits()).into(),
    )
}

fn function(head: Symbol) -> Option<Function> {
    Some(match head {
        sym::Plus => ComplexBall::clone,
        sym::Minus => |z| -z,
        sym::Sqrt => ComplexBall::sqrt,
        sym::Exp => ComplexBall::exp,
        sym::Ln => ComplexBall::ln,
        sym::Sin => |z| z.sin_cos().0,
        sym::Cos => |z| z.sin_cos().1,
        sym::Tan => |z| ratio(z.sin_cos()),
        sym::Sinh => |z| z.sinh_cosh().0,
        sym::Cosh => |z| z.sinh_cosh().1,
        sym::Tanh => |z| ratio(z.sinh_cosh()),
        sym::ArcSin => ComplexBall::asin,
        sym::ArcCos => ComplexBall::acos,
        sym::ArcTan => ComplexBall::atan,
        sym::ArcSinh => ComplexBall::asinh,
        sym::ArcCosh => ComplexBall::acosh,
        sym::ArcTanh => ComplexBall::atanh,
        sym::Re => |z| z.re.clone().into(),
        sym::Im => |z| z.im.clone().into(),
        sym::Conjugate => ComplexBall::conjugate,
        sym::Abs => |z| z.abs().into(),
        sym::Arg => |z| z.arg().into(),
        sym::Sign => |z| stepwise(z, |x| x.sign().map(Integer::from)),
        sym::Floor => |z| stepwise(z, Ball::floor),
        sym::Ceil => |z| stepwise(z, |x| (-x).floor().map(|n| -n)),
        sym::Round => |z| stepwise(z, |x| (x.scaled(1) + 1).scaled(-1).floor()),
        _ => return special::unary(head),
    })
}

fn ratio((numer, denom): (ComplexBall, ComplexBall)) -> ComplexBall {
    numer / denom
}

/// Whether calls of this function on constants have numerical values.
pub fn is_approximable(head: Symbol) -> bool {
    matches!(head, sym::Times | sym::Divide | sym::Power | sym::Complex)
        || function(head).is_some()
        || special::binary(head).is_some()
}

pub struct Approximator {
    bits: u64,
    /// The largest binary exponent met, of either sign: a guide to how much may cancel.
    pub scale: u64,
}

impl Approximator {
    pub fn new(bits: u64) -> Self {
        Self { bits, scale: 0 }
    }

    /// `None` if the expression is not a constant.
    pub fn value(&mut self, expr: &Expr) -> Option<ComplexBall> {
        let bits = self.bits;
        let value = match expr {
            Expr::Int(_) | Expr::Big(_) => Ball::integer(expr.integer()?, bits).into(),
            Expr::Decimal(decimal) => self.decimal(decimal)?,
            Expr::Symbol(sym::Pi) => Ball::pi(bits).into(),
            Expr::Symbol(sym::I) => ComplexBall::from(Ball::integer(1i64, bits)).times_i(),
            Expr::Symbol(sym::Catalan) => Ball::catalan(bits).into(),
            Expr::Symbol(sym::gamma) => Ball::euler_gamma(bits).into(),
            Expr::Symbol(sym::GoldenRatio) => {
                (Ball::integer(5i64, bits).sqrt() + 1).scaled(-1).into()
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

    fn decimal(&mut self, decimal: &DecimalAtom) -> Option<ComplexBall> {
        let Some(recipe) = &decimal.recipe else {
            self.scale = self.scale.max(decimal.value.mantissa().bits());
            return Some(Ball::decimal(&decimal.value, self.bits).into());
        };
        self.scale = self.scale.max(recipe.scale);
        if recipe.best.borrow().bits() < self.bits {
            let better = stack::deeper(|| self.value(&recipe.exact))?;
            recipe.best.replace(better.re.into());
        }
        Some(recipe.best.borrow().re.with_bits(self.bits).into())
    }

    fn call(&mut self, head: Symbol, items: &[Expr]) -> Option<ComplexBall> {
        let [left, right] = items else {
            let [only] = items else { return None };
            return Some(function(head)?(&self.value(only)?));
        };
        // The right first: in a long chain it is the short side, and shows soonest that this is no constant.
        let (b, a) = (self.value(right)?, self.value(left)?);
        Some(match head {
            sym::Plus => a + b,
            sym::Minus => a - b,
            sym::Times => a * b,
            sym::Divide => a / b,
            sym::Complex => a + b.times_i(),
            sym::Power => match exact_integer(&b.scaled(1)) {
                Some(halves) if halves.is_even() => a.powi(&(halves / 2)),
                Some(halves) => a.sqrt().powi(&halves),
                None => a.pow(&b),
            },
            _ => special::binary(head)?(&a, &b),
        })
    }
}

pub fn exact_integer(z: &ComplexBall) -> Option<Integer> {
    let is_exact = z.is_real() && z.re.radius().is_zero() && z.upper().exponent() < 1 << 16;
    is_exact
        .then(|| z.re.floor_of_midpoint())
        .filter(|n| (&z.re - Ball::integer(n.clone(), z.bits())).is_zero())
}
