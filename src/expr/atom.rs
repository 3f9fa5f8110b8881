//! Decimals that do not fit in a word.

use std::cell::RefCell;

use super::Expr;
use crate::number::{ComplexBall, Decimal, Guarded};

pub struct DecimalAtom {
    /// As it is shown.
    pub value: Decimal,
    pub guarded: Option<Guarded>,
    /// A decimal prints as typed until it is computed with.
    pub spelling: Option<Box<str>>,
    pub recipe: Option<Box<Recipe>>,
    /// What `MathSetExactBits` has said of it.
    pub exact_bits: Option<u64>,
}

/// What a decimal computed inside `N` stands for, so that it can be computed again to more digits.
pub struct Recipe {
    /// Its leaves may be decimals with recipes of their own.
    pub exact: Expr,
    /// The longest chain of recipes that ends here.
    pub depth: u32,
    /// The size of `exact` with every recipe written out.
    pub weight: u32,
    /// The largest binary exponent, of either sign, met along the way.
    pub scale: u64,
    /// The most precise value computed so far.
    pub best: RefCell<ComplexBall>,
}

impl DecimalAtom {
    pub fn new(value: Decimal) -> Self {
        Self {
            value,
            guarded: None,
            spelling: None,
            recipe: None,
            exact_bits: None,
        }
    }

    pub(super) fn spelled(value: Decimal, spelling: &str) -> Self {
        Self {
            spelling: Some(spelling.into()),
            ..Self::new(value)
        }
    }

    pub fn text(&self) -> String {
        self.spelling
            .as_deref()
            .map_or_else(|| self.value.to_string(), str::to_owned)
    }
}
