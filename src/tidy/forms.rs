//! The judge and the plainest symbolic algorithms, for code that holds trees. Each reads a term and writes it back.

use crate::expr::{Expr, sym};
use crate::symbolic::Context;
use crate::symbolic::facts::Facts;
use crate::symbolic::solve::polynomial;
use crate::symbolic::term::Term;

/// Whether it is a formula, and not a list, a truth value, a string or an object.
pub fn is_formula(expr: &Expr) -> bool {
    !expr.is_list_or_equation()
        && expr.truth().is_none()
        && !matches!(expr, Expr::Text(_) | Expr::Object(_))
}

/// Changes each formula in a list or an equation as a term.
pub fn through_terms(expr: &Expr, change: &impl Fn(&Term) -> Term) -> Expr {
    expr.map_members(&|member| {
        if member.is_atom() {
            member.clone()
        } else {
            Expr::from(&change(&member.into()))
        }
    })
}

/// One quotient in lowest terms.
pub fn normal(expr: &Expr) -> Expr {
    through_terms(expr, &Term::normal)
}

/// Whether it is zero for all values of its unknowns, if the judge can tell.
pub fn is_zero(expr: &Expr) -> Option<bool> {
    if is_formula(expr) {
        Facts::none().is_zero(&expr.into()).known()
    } else {
        None
    }
}

/// The `[a, b]` in `a*x+b`.
pub fn linear(expr: &Expr, x: &Expr) -> Option<[Expr; 2]> {
    Some(
        Term::from(expr)
            .linear_in(&x.into())?
            .map(|part| Expr::from(&part)),
    )
}

/// Every root, as often as it occurs. `None` unless it is a polynomial in `x`, other than zero, that can be solved.
pub fn roots_of(polynomial: &Expr, x: &Expr) -> Option<Vec<Expr>> {
    Some(
        polynomial::roots_of(&polynomial.into(), &x.into(), &Context::plain())?
            .iter()
            .map(Expr::from)
            .collect(),
    )
}

/// The left side less the right.
pub fn difference(equation: &Expr) -> Expr {
    equation
        .arguments(sym::Equation)
        .map_or_else(|| equation.clone(), |[left, right]| left - right)
}

/// Whether it holds neither `Infinity` nor `Undefined`.
pub fn is_finite(value: &Expr) -> bool {
    !value.any(&mut |part| part.is(sym::Infinity) || part.is(sym::Undefined))
}
