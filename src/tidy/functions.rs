//! The mathematical functions on the user's trees. Their exact values come from their records.

use super::write::Writer;
use super::{Product, complex, infinity_sign, numeric, order, scalar};
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::facts::Facts;
use crate::symbolic::functions::{self, Function, Parity, Smoothness};
use crate::symbolic::simplify::weight;
use crate::symbolic::term::{Reader, Term};
use crate::tidy;

/// A smooth function is not searched for an exact value at a larger argument.
const LARGEST_WITH_VALUE: usize = 200;

/// A simpler form of the call, if it has one.
pub fn apply(head: Symbol, arguments: &[Expr]) -> Option<Expr> {
    apply_given(head, arguments, &Facts::none())
}

/// The same, under assumptions.
pub fn apply_given(head: Symbol, arguments: &[Expr], facts: &Facts) -> Option<Expr> {
    if let Some(result) = tidy::apply(head, arguments) {
        let is_power = matches!(head, sym::Power | sym::Sqrt) && !facts.conditions().is_empty();
        return Some(if is_power {
            refined_power(&result, facts).unwrap_or(result)
        } else {
            result
        });
    }
    if let [upper, lower, _] = arguments
        && upper.is_list()
        && lower.is_list()
    {
        let (function, arguments) = hypergeometric_record(&Expr::call(head, arguments.to_vec()))?;
        return exact_value(function, &arguments, facts);
    }
    let function = functions::find(head, arguments.len())?;
    if arguments.iter().any(|argument| argument.is(sym::Undefined)) {
        return Some(Expr::UNDEFINED);
    }
    if let [x] = arguments
        && let Some(value) = of_number(head, x)
    {
        return Some(value);
    }
    if let Some(value) = exact_value(function, arguments, facts) {
        return Some(value);
    }
    let (parity, [x]) = (function.parity?, arguments) else {
        return None;
    };
    let mirrored = negated(x)?.then(head);
    Some(if parity == Parity::Odd {
        -mirrored
    } else {
        mirrored
    })
}

/// The record of a call of `Hypergeometric`, and the arguments in a row.
pub fn hypergeometric_record(expr: &Expr) -> Option<(&'static Function, Vec<Expr>)> {
    let head = expr
        .head()
        .filter(|head| &*head.name() == "Hypergeometric" && !functions::is_hidden(*head))?;
    let [upper, lower, z] = expr.arguments(head)?;
    let (upper, lower) = (upper.items_of(sym::List)?, lower.items_of(sym::List)?);
    let function = functions::all().find(|function| {
        function.uppers() == Some(upper.len()) && function.main() == upper.len() + lower.len()
    })?;
    Some((function, [&upper[..], &lower[..], &[z]].concat()))
}

/// What decimals need, and what programs on plain numbers ask for most.
fn of_number(head: Symbol, x: &Expr) -> Option<Expr> {
    if matches!(head, sym::Floor | sym::Ceil | sym::Round) {
        return whole(head, x);
    }
    let (re, im) = tidy::complex_parts(x);
    if head == sym::Conjugate
        && !im.is_zero()
        && [&re, &im]
            .iter()
            .all(|part| Term::from(*part).is_plainly_real())
    {
        return Some(complex(re, -im));
    }
    if !scalar::is_scalar(&re) || !scalar::is_scalar(&im) {
        return None;
    }
    match head {
        sym::Re => Some(re),
        sym::Im => Some(im),
        sym::Conjugate => Some(complex(re, -im)),
        sym::Abs if im.is_zero() => Some(scalar::abs(x)),
        sym::Abs => Some(tidy::sqrt(&(re.pow(2i64) + im.pow(2i64)))),
        sym::Sign => scalar::sign(x).map(Expr::Int),
        _ => None,
    }
}

/// Whether the record can have a value for it. Most calls with unknowns have none, and are not worth reading as terms.
fn may_have_value(function: &Function, z: &Expr, facts: &Facts) -> bool {
    let is_undone = |inner: Symbol| {
        inner == sym::Exp
            || function
                .compositions
                .iter()
                .any(|(name, _)| **name == *inner.name())
    };
    // A loop such as `e := Sin(e)` must not read all of `e` in each round. A sign is needed at any size.
    let is_worth_a_look = || function.is_piecewise() || !z.is_larger_than(LARGEST_WITH_VALUE);
    !facts.conditions().is_empty()
        || function.parameters.len() > 1
        || function.smoothness == Smoothness::Nowhere
        || z.head().is_some_and(is_undone)
        || (is_worth_a_look()
            && (!z.any(&mut |part| part.symbol().is_some_and(|name| !name.is_constant()))
                || ([&functions::EXP, &functions::ABS].contains(&function) && has_complex(z))))
}

fn exact_value(function: &Function, arguments: &[Expr], facts: &Facts) -> Option<Expr> {
    if !may_have_value(function, &arguments[function.main()], facts) {
        return None;
    }
    let mut reader = Reader {
        keeps_decimals: true,
        ..Reader::default()
    };
    let read = |argument: &Expr| match argument {
        _ if argument.is_zero() => 0.into(),
        _ if argument.is_one() => 1.into(),
        _ => reader.read(argument),
    };
    let terms: Vec<_> = arguments.iter().map(read).collect();
    let value = function.exact_value(&terms, facts)?;
    Some(Writer::as_typed(&reader.spellings).write(&value))
}

/// A power as the assumptions let it be written, if that is no longer.
fn refined_power(power: &Expr, facts: &Facts) -> Option<Expr> {
    let mut reader = Reader {
        keeps_decimals: true,
        ..Reader::default()
    };
    let term = reader.read(power);
    let refined = facts.refine(&term);
    (refined != term && weight(&refined) <= weight(&term))
        .then(|| Writer::as_typed(&reader.spellings).write(&refined))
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
        part.is_decimal()
            .then(|| scalar::to_rational(part).map(Expr::from))?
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
            && call.is_worked_out()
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

fn whole(head: Symbol, x: &Expr) -> Option<Expr> {
    if infinity_sign(x).is_some() || matches!(x.head(), Some(sym::Floor | sym::Ceil | sym::Round)) {
        return Some(x.clone());
    }
    if let Some([re, im]) = x.arguments(sym::Complex) {
        return Some(complex(whole(head, &re)?, whole(head, &im)?));
    }
    // The exact value of a decimal is used, so that adding 1/2 rounds nothing.
    let exact = || {
        if x.is_plain_decimal() {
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
