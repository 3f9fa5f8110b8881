//! The exact values of the mathematical functions, and the identities that are always applied.

mod circular;
mod parts;
mod special;

pub use parts::{is_nonnegative, real_and_imaginary};

use super::{Product, complex, infinity_sign};
use super::{numeric, order, scalar};
use crate::expr::{Expr, Symbol, sym};
use crate::tidy;

/// A simpler form of the call, if it has one.
pub fn apply(head: Symbol, arguments: &[Expr]) -> Option<Expr> {
    if let Some(result) = tidy::apply(head, arguments) {
        return Some(result);
    }
    if arguments.iter().any(|argument| argument.is(sym::Undefined))
        && numeric::is_approximable(head)
    {
        return Some(Expr::UNDEFINED);
    }
    let [x] = arguments else {
        return special::binary(head, arguments);
    };
    match head {
        sym::Exp => exp(x),
        sym::Ln => ln(x),
        sym::Abs | sym::Sign | sym::Arg | sym::Re | sym::Im | sym::Conjugate => {
            parts::apply(head, x)
        }
        sym::Floor | sym::Ceil | sym::Round => whole(head, x),
        _ => circular::apply(head, x).or_else(|| special::unary(head, x)),
    }
}

/// The value of a call, or else the call.
pub fn call(head: Symbol, arguments: &[Expr]) -> Expr {
    apply(head, arguments).unwrap_or_else(|| Expr::call(head, arguments.to_vec()))
}

impl Expr {
    /// The function's value at this argument.
    pub fn then(&self, function: Symbol) -> Self {
        call(function, std::slice::from_ref(self))
    }
}

/// A call with each argument changed, and then evaluated.
pub fn rebuild(expr: &Expr, change: impl FnMut(&Expr) -> Expr) -> Expr {
    let rebuilt = expr.map(change);
    rebuilt
        .parts()
        .and_then(|(head, items)| apply(head, &items))
        .unwrap_or(rebuilt)
}

/// Replaces parts from the top down, and evaluates what is around them.
pub fn replace(expr: &Expr, replacement: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
    replacement(expr).unwrap_or_else(|| rebuild(expr, |item| replace(item, replacement)))
}

/// Evaluates from the inside out, and gives each part to `change`.
pub fn transform(expr: &Expr, change: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
    let inner = rebuild(expr, |item| transform(item, change));
    change(&inner).unwrap_or(inner)
}

pub fn substitute(expr: &Expr, variable: Symbol, value: &Expr) -> Expr {
    replace(expr, &|part| part.is(variable).then(|| value.clone()))
}

/// Turns decimals into the fractions that they are.
pub fn rationalize(expr: &Expr) -> Expr {
    replace(expr, &|part| {
        matches!(part, Expr::Decimal(_)).then(|| scalar::to_rational(part).map(Expr::from))?
    })
}

/// The negative, if the expression is written with a minus sign in front.
pub fn negated(expr: &Expr) -> Option<Expr> {
    let is_negative = match expr.head() {
        Some(sym::Times | sym::Divide) => scalar::is_negative(&Product::of(expr).into_parts().0),
        _ => tidy::without_minus(expr).is_some(),
    };
    is_negative.then(|| -expr)
}

/// `Sin(u)/Cos(u)` is shown as a tangent. The algorithms need the quotient, so this is for results only.
pub fn as_tangent(expr: &Expr) -> Option<Expr> {
    let call = expr.as_call().filter(|call| {
        call.head() == sym::Divide
            && call
                .borrow()
                .first()
                .is_some_and(|numer| numer.has_head(sym::Sin))
    })?;
    let [angle] = call.get(0)?.arguments(sym::Sin)?;
    (call.get(1)?.arguments(sym::Cos)? == [angle.clone()]).then(|| angle.then(sym::Tan))
}

pub fn has_complex(expr: &Expr) -> bool {
    expr.any(&mut |part| part.has_head(sym::Complex))
}

fn exp(x: &Expr) -> Option<Expr> {
    if let Some([inner]) = x.arguments(sym::Ln) {
        return Some(inner);
    }
    if let Some(sign) = infinity_sign(x) {
        return Some(if sign > 0 { Expr::INFINITY } else { Expr::ZERO });
    }
    if x.is_zero() {
        return Some(Expr::ONE);
    }
    let (re, im) = has_complex(x).then(|| real_and_imaginary(x))??;
    Some(
        re.then(sym::Exp)
            * complex(
                circular::at_multiple_of_pi(sym::Cos, &im)?,
                circular::at_multiple_of_pi(sym::Sin, &im)?,
            ),
    )
}

fn ln(x: &Expr) -> Option<Expr> {
    match x.arguments(sym::Exp) {
        Some([inner]) if !has_complex(&inner) => Some(inner),
        _ if x.is_one() => Some(Expr::ZERO),
        _ if x.is_zero() => Some(-Expr::INFINITY),
        _ if x.is(sym::Infinity) => Some(Expr::INFINITY),
        _ if x.has_head(sym::Complex) => Some(complex(
            x.then(sym::Abs).then(sym::Ln),
            apply(sym::Arg, std::slice::from_ref(x))?,
        )),
        _ => (numeric::sign(x)? < 0).then(|| complex((-x).then(sym::Ln), Expr::PI)),
    }
}

fn whole(head: Symbol, x: &Expr) -> Option<Expr> {
    if infinity_sign(x).is_some() || matches!(x.head(), Some(sym::Floor | sym::Ceil | sym::Round)) {
        return Some(x.clone());
    }
    if let Some([re, im]) = x.arguments(sym::Complex) {
        return Some(complex(whole(head, &re)?, whole(head, &im)?));
    }
    // The exact value of a decimal is used, so that adding 1/2 rounds nothing.
    let exact = || {
        if matches!(x, Expr::Decimal(decimal) if decimal.recipe.is_none()) {
            rationalize(x)
        } else {
            x.clone()
        }
    };
    let floor = |x: &Expr| {
        numeric::floor(x).map(Expr::from).or_else(|| {
            let nearest = Expr::from(numeric::floor(&(x + Expr::fraction(1, 2)))?);
            (order::sign(&(x - &nearest))? == 0).then_some(nearest)
        })
    };
    match head {
        sym::Floor => floor(x),
        sym::Ceil => floor(&-x).map(|n| -n),
        _ => floor(&(exact() + Expr::fraction(1, 2))),
    }
}
