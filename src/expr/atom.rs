//! Strings and decimals as they stand in an expression.

use std::cell::RefCell;
use std::ops::Range;

use super::Expr;
use crate::halt;
use crate::number::{ComplexBall, Decimal};

/// A string that knows its length in characters.
pub struct Text {
    text: Box<str>,
    length: usize,
}

impl Text {
    pub fn new(text: String) -> Self {
        halt::poll();
        Self {
            length: text.chars().count(),
            text: text.into(),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.length
    }

    /// A range of characters, counted from 0.
    pub fn slice(&self, range: Range<usize>) -> Option<&str> {
        if self.length == self.text.len() {
            return self.text.get(range);
        }
        let offset = |index| {
            self.text
                .char_indices()
                .map(|(at, _)| at)
                .chain([self.text.len()])
                .nth(index)
        };
        self.text.get(offset(range.start)?..offset(range.end)?)
    }
}

pub struct DecimalAtom {
    pub value: Decimal,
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
    pub(super) fn spelled(value: Decimal, spelling: &str) -> Self {
        Self {
            value,
            spelling: Some(spelling.into()),
            recipe: None,
            exact_bits: None,
        }
    }

    pub fn text(&self) -> String {
        self.spelling
            .as_deref()
            .map_or_else(|| self.value.to_string(), str::to_owned)
    }
}
