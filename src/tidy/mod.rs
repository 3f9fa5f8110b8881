//! Arithmetic whose results are tidy: numbers, like terms and like factors are combined, and nothing else changes.
//!
//! The operators `+ - * /` on [`Expr`] are these functions.

pub mod bridge;
pub mod comparisons;
mod complex;
pub mod coordinates;
pub mod divisors;
pub mod factors;
pub mod forms;
pub mod functions;
mod growing;
mod infinite;
pub mod matrix;
pub mod newton;
pub mod numeric;
pub mod order;
pub mod polynomial;
mod power;
mod product;
mod radical;
pub mod scalar;
pub mod splitting;
mod sum;
mod table;
pub mod tensor;
pub mod write;

use std::ops::{Add, Div, Mul, Neg, Sub};

pub use complex::{complex, complex_parts, imaginary_unit};
pub use infinite::infinity_sign;
pub use power::{power, sqrt};
pub use product::Product;
pub use sum::{Sum, terms};

use scalar::is_scalar;

use crate::expr::{Expr, Symbol, sym};
use crate::number::{owned_operators, small_operators};

/// The tidy value of an arithmetic operator or `Sqrt`.
pub fn apply(head: Symbol, arguments: &[Expr]) -> Option<Expr> {
    Some(match (head, arguments) {
        (sym::Plus, [a]) => a.clone(),
        (sym::Minus, [a]) => -a,
        (sym::Plus, [a, b]) => a + b,
        (sym::Minus, [a, b]) => a - b,
        (sym::Times, [a, b]) => a * b,
        (sym::Divide, [a, b]) => a / b,
        (sym::Power, [a, b]) => power(a, b),
        (sym::Sqrt, [a]) => sqrt(a),
        (sym::Complex, [re, im]) => complex(re.clone(), im.clone()),
        _ => return None,
    })
}

/// Whether it can join a sum or a product like any other operand: it is not a list, infinite or undefined.
pub fn is_ordinary(expr: &Expr) -> bool {
    !expr.is_list_or_equation() && !expr.is(sym::Undefined) && infinity_sign(expr).is_none()
}

/// The rest, if the expression is written with a minus sign in front.
pub fn without_minus(expr: &Expr) -> Option<Expr> {
    if scalar::is_negative(expr) {
        Some(scalar::negate(expr))
    } else {
        expr.arguments(sym::Minus).map(|[rest]| rest)
    }
}

fn signed_sum(a: &Expr, b: &Expr, is_difference: bool) -> Expr {
    if is_scalar(a) && is_scalar(b) {
        return if is_difference {
            scalar::subtract(a, b)
        } else {
            scalar::add(a, b)
        };
    }
    infinite::sum(a, b, is_difference).unwrap_or_else(|| Sum::of_pair(a, b, is_difference))
}

impl Add for &Expr {
    type Output = Expr;
    fn add(self, other: Self) -> Expr {
        signed_sum(self, other, false)
    }
}

impl Sub for &Expr {
    type Output = Expr;
    fn sub(self, other: Self) -> Expr {
        signed_sum(self, other, true)
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        if is_scalar(self) {
            scalar::negate(self)
        } else {
            signed_sum(&Expr::ZERO, self, true)
        }
    }
}

impl Mul for &Expr {
    type Output = Expr;
    fn mul(self, other: Self) -> Expr {
        if is_scalar(self) && is_scalar(other) {
            return scalar::multiply(self, other);
        }
        infinite::product(self, other).unwrap_or_else(|| Product::of_pair(self, other, false))
    }
}

impl Div for &Expr {
    type Output = Expr;
    fn div(self, other: Self) -> Expr {
        if is_scalar(self) && is_scalar(other) && !other.is_zero() {
            return scalar::divide(self, other);
        }
        infinite::quotient(self, other).unwrap_or_else(|| Product::of_pair(self, other, true))
    }
}

owned_operators!(Expr: Add add, Sub sub, Mul mul, Div div);
small_operators!(Expr: Add add, Sub sub, Mul mul, Div div);

impl std::iter::Sum for Expr {
    fn sum<T: Iterator<Item = Expr>>(terms: T) -> Self {
        let (mut sum, mut unusual) = (Sum::default(), Vec::new());
        for term in terms {
            if is_ordinary(&term) {
                sum.include(&term, false)
            } else {
                unusual.push(term)
            }
        }
        unusual.iter().fold(sum.finish(), |sum, term| sum + term)
    }
}

impl std::iter::Product for Expr {
    fn product<T: Iterator<Item = Expr>>(factors: T) -> Self {
        let (mut product, mut unusual) = (Product::default(), Vec::new());
        for factor in factors {
            if is_ordinary(&factor) {
                product.include(&factor, false)
            } else {
                unusual.push(factor)
            }
        }
        unusual
            .iter()
            .fold(product.finish(), |product, factor| product * factor)
    }
}

impl Expr {
    pub fn pow(&self, exponent: impl Into<Expr>) -> Self {
        power(self, &exponent.into())
    }

    /// As in a polynomial, where even the zeroth power of zero is 1.
    pub fn nth_power(&self, n: usize) -> Self {
        if n == 0 { Self::ONE } else { self.pow(n) }
    }
}
