//! Decimals inside `N`.
//!
//! A program sees an ordinary decimal at each step, but the decimal keeps the recipe that it came from.
//! Where terms cancel, and at the end, the recipes are followed again at a higher precision.
//! So `N` is right in every digit without running the user's code twice.

use super::{evaluate, evaluate_guarded, quick, refine, rounded};
use crate::expr::{Ancestry, Expr, Formula, Recipe, sym};
use crate::number::context;
use crate::number::{Ball, Twofold};
use crate::tidy::scalar;
use crate::tidy::{self, complex};

/// A longer chain of recipes is cut, so that a long loop needs bounded memory.
pub(super) const LONGEST_CHAIN: u32 = 20_000;
/// The spare digits that a value keeps where its chain is cut, if it has to be computed again for that.
const DIGITS_AT_CUT: u64 = 40;
const HEAVIEST_EXACT_FORM: u32 = 2000;

/// A constant as a decimal, or a complex number of two, with a recipe.
pub fn track(exact: &Expr) -> Option<Expr> {
    quick::track(exact).or_else(|| track_by_balls(exact))
}

fn track_by_balls(exact: &Expr) -> Option<Expr> {
    let digits = context::digits();
    let bits = Ball::bits_for(digits) + 6;
    let found = refine(exact, bits, |ball| {
        ball.re.is_accurate(bits) && ball.im.is_accurate(bits)
    })?;
    let mut ancestry = Ancestry {
        scale: found.scale.try_into().unwrap_or(u32::MAX),
        ..Ancestry::default()
    };
    exact.for_each(&mut |part| ancestry.include(part));
    let tracked = |exact: Expr, best: &Ball| {
        let shown = rounded(best, digits)?;
        if !shown.is_decimal() {
            return Some(Expr::ZERO);
        }
        let (exact, depth) = match ancestry.depth {
            LONGEST_CHAIN.. => (evaluate(&exact, digits + DIGITS_AT_CUT)?, 0),
            depth => (exact, depth + 1),
        };
        let ancestry = Ancestry { depth, ..ancestry };
        let recipe = Recipe::new(
            Formula::Any(exact),
            Twofold::of_ball(best),
            ancestry,
            digits,
        );
        Some(recipe.found(shown.decimal()?, best.clone()).into())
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
    if let Some(short) = value
        .recipe()
        .and_then(|recipe| recipe.estimate.rounded(digits))
    {
        return Expr::Short(short);
    }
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
        return if recipe.ancestry.weight <= HEAVIEST_EXACT_FORM {
            exact_form(&recipe.exact())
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
            .find_map(|(part, name)| part.recipe()?.exact().arguments::<1>(*name))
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
