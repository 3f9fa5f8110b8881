//! Decimals inside `N`.
//!
//! A program sees an ordinary decimal at each step, but the decimal keeps the recipe that it came from.
//! Where terms cancel, and at the end, the recipes are followed again at a higher precision.
//! So `N` is right in every digit without running the user's code twice.

use std::cell::RefCell;
use std::rc::Rc;

use super::{evaluate, evaluate_guarded, refine, rounded};
use crate::expr::{DecimalAtom, Expr, Recipe, sym};
use crate::number::context;
use crate::number::{Ball, Rational};
use crate::tidy::scalar;
use crate::tidy::{self, complex};

/// A longer chain of recipes is cut, so that a long loop needs bounded memory.
const LONGEST_CHAIN: u32 = 20_000;
/// The spare digits that a value keeps where its chain is cut.
const DIGITS_AT_CUT: u64 = 40;
const LARGEST_HIDDEN_FRACTION_BITS: u64 = 512;
const HEAVIEST_EXACT_FORM: u32 = 2000;

/// The fraction that an exact number is, or that a decimal stands for.
pub fn hidden_rational(expr: &Expr) -> Option<Rational> {
    expr.recipe()
        .map_or(expr, |recipe| &recipe.exact)
        .rational()
        .filter(|value| value.bits() <= LARGEST_HIDDEN_FRACTION_BITS)
}

/// A constant as a decimal, or a complex number of two, with a recipe.
pub fn track(exact: &Expr) -> Option<Expr> {
    let digits = context::digits();
    let bits = Ball::bits_for(digits) + 6;
    let found = refine(exact, bits, |ball| {
        ball.re.is_accurate(bits) && ball.im.is_accurate(bits)
    })?;
    let (mut depth, mut weight) = (0, 0u32);
    exact.for_each(&mut |part| {
        depth = depth.max(part.recipe().map_or(0, |inner| inner.depth));
        weight = weight.saturating_add(part.recipe().map_or(1, |inner| inner.weight));
    });
    let tracked = |exact: Expr, best: &Ball| {
        let shown = rounded(best, digits)?;
        if !shown.is_decimal() {
            return Some(Expr::ZERO);
        }
        let (exact, depth) = match depth {
            LONGEST_CHAIN.. => (evaluate(&exact, digits + DIGITS_AT_CUT)?, 0),
            _ => (exact, depth + 1),
        };
        let recipe = Recipe {
            exact,
            depth,
            weight,
            scale: found.scale,
            best: RefCell::new(best.clone().into()),
        };
        let recipe = Some(Box::new(recipe));
        Some(Expr::Long(Rc::new(DecimalAtom {
            recipe,
            ..DecimalAtom::new(shown.decimal()?)
        })))
    };
    if found.ball.is_real() {
        return tracked(exact.clone(), &found.ball.re);
    }
    let part = |name| Expr::call(name, [exact.clone()]);
    Some(complex(
        tracked(part(sym::Re), &found.ball.re)?,
        tracked(part(sym::Im), &found.ball.im)?,
    ))
}

/// What a value becomes inside `N`: a constant turns into decimals, unless it is an integer.
pub fn settle(value: Expr) -> Expr {
    match value.arguments(sym::Complex) {
        Some([re, im]) => complex(settle(re), settle(im)),
        None if value.is_number() => value,
        None => track(&value).unwrap_or(value),
    }
}

/// A result as it leaves `N`: each decimal is rounded from its recipe, and forgets it.
pub fn release(value: &Expr, digits: u64) -> Expr {
    let Some(shown) = value.decimal().filter(|_| value.is_decimal()) else {
        return value.map(|item| release(item, digits));
    };
    if value.recipe().is_some() {
        evaluate_guarded(value, digits).unwrap_or_else(|| shown.rounded(digits).into())
    } else if shown.mantissa().digits() > digits {
        shown.rounded(digits).into()
    } else {
        value.clone()
    }
}

/// Writes the recipes out again, for an algorithm that works better on exact input.
pub fn exact_form(value: &Expr) -> Expr {
    if let Some(recipe) = value.recipe() {
        return if recipe.weight <= HEAVIEST_EXACT_FORM {
            exact_form(&recipe.exact)
        } else {
            value.clone()
        };
    }
    if scalar::is_scalar(value) || !value.any(&mut |part| part.recipe().is_some()) {
        return value.clone();
    }
    if let Some([re, im]) = value.arguments(sym::Complex)
        && let Some(whole) = [(re, sym::Re), (im, sym::Im)]
            .iter()
            .find_map(|(part, name)| part.recipe()?.exact.arguments::<1>(*name))
        && evaluate(&whole[0], context::digits()) == evaluate(value, context::digits())
    {
        return exact_form(&whole[0]);
    }
    let rebuilt = value.map(exact_form);
    let tidied = rebuilt
        .parts()
        .filter(|(_, items)| !items.iter().any(Expr::is_list));
    tidied
        .and_then(|(head, items)| context::exactly(|| tidy::apply(head, &items)))
        .unwrap_or(rebuilt)
}
