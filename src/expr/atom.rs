//! Decimals that do not fit in a word.

use std::cell::{OnceCell, RefCell};
use std::mem;

use super::{Expr, Symbol};
use crate::halt::litter;
use crate::number::{Ball, Decimal, Guarded, Rational, Scaled, Short, Twofold};

pub enum DecimalAtom {
    /// It stands for nothing but itself.
    Plain(PlainDecimal),
    /// It was computed inside `N`.
    Tracked(Recipe),
}

pub struct PlainDecimal {
    /// As it is shown.
    pub value: Decimal,
    pub guarded: Option<Guarded>,
    /// A decimal prints as typed until it is computed with.
    pub spelling: Option<Box<str>>,
    /// What `MathSetExactBits` has said of it.
    pub exact_bits: Option<u64>,
    /// The same value, if it is here only for its spelling.
    pub short: Option<Short>,
}

impl PlainDecimal {
    pub fn new(value: Decimal) -> Self {
        Self {
            value,
            guarded: None,
            spelling: None,
            exact_bits: None,
            short: None,
        }
    }
}

impl DecimalAtom {
    /// As it is shown.
    pub fn value(&self) -> &Decimal {
        match self {
            Self::Plain(plain) => &plain.value,
            Self::Tracked(recipe) => recipe.shown(),
        }
    }

    #[inline]
    pub fn sign(&self) -> i64 {
        match self {
            Self::Tracked(recipe) if let Some(sign) = recipe.estimate.sign() => sign,
            _ => self.value().sign(),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Plain(plain) if let Some(spelling) = &plain.spelling => spelling.to_string(),
            _ => self.value().to_string(),
        }
    }
}

/// A constant, whose leaves may be decimals with recipes of their own. The commonest kinds need no call.
pub enum Formula {
    Fraction(Rational),
    Unary(Symbol, Expr),
    Binary(Symbol, [Expr; 2]),
    Any(Expr),
}

/// How much lies behind a recipe.
#[derive(Clone, Copy, Default)]
pub struct Ancestry {
    /// The longest chain of recipes that ends here.
    pub depth: u32,
    /// The size of the formula with every recipe written out.
    pub weight: u32,
    /// The largest binary exponent, of either sign, met along the way.
    pub scale: u32,
}

impl Ancestry {
    /// Counts one part of a formula.
    #[inline(always)]
    pub fn include(&mut self, part: &Expr) {
        let Some(Recipe { ancestry, .. }) = part.recipe() else {
            self.weight = self.weight.saturating_add(1);
            return;
        };
        self.depth = self.depth.max(ancestry.depth);
        self.weight = self.weight.saturating_add(ancestry.weight);
        self.scale = self.scale.max(ancestry.scale);
    }
}

/// What a decimal computed inside `N` stands for, so that it can be computed again to more digits.
pub struct Recipe {
    pub formula: Formula,
    pub estimate: Twofold,
    pub ancestry: Ancestry,
    digits: u32,
    /// Most decimals of a loop are never looked at, so this waits.
    shown: OnceCell<Box<Decimal>>,
    /// The most precise value computed so far, unless that is the estimate.
    best: RefCell<Option<Box<Ball>>>,
}

impl Recipe {
    /// The estimate must be good for the digits, unless [`Self::found`] follows.
    #[inline(always)]
    pub fn new(formula: Formula, estimate: Twofold, ancestry: Ancestry, digits: u64) -> Self {
        Self {
            formula,
            estimate,
            ancestry,
            digits: digits as u32,
            shown: OnceCell::new(),
            best: RefCell::new(None),
        }
    }

    /// With the value that ball arithmetic has found.
    pub fn found(mut self, shown: Decimal, ball: Ball) -> Self {
        self.shown = Box::new(shown).into();
        self.improve(ball);
        self
    }

    pub fn exact(&self) -> Expr {
        match &self.formula {
            Formula::Fraction(value) => value.clone().into(),
            Formula::Unary(head, operand) => Expr::call(*head, [operand.clone()]),
            Formula::Binary(head, operands) => Expr::call(*head, operands.clone()),
            Formula::Any(expr) => expr.clone(),
        }
    }

    pub fn best(&self) -> Ball {
        let best = self.best.borrow().as_deref().cloned();
        best.unwrap_or_else(|| self.estimate.ball())
    }

    pub fn improve(&self, better: Ball) {
        self.best.replace(Some(Box::new(better)));
    }

    /// As it is shown, if machine arithmetic finds that.
    pub(super) fn short_value(&self) -> Option<Scaled> {
        match self.shown.get() {
            Some(shown) => Scaled::of(shown),
            None => Some(self.estimate.rounded(self.digits.into())?.shown()),
        }
    }

    fn shown(&self) -> &Decimal {
        let by_ball = || self.estimate.ball().to_decimal(self.digits.into()).0;
        let work_out = || Box::new(self.short_value().map_or_else(by_ball, Decimal::from));
        self.shown.get_or_init(work_out)
    }
}

impl Drop for Recipe {
    #[inline]
    fn drop(&mut self) {
        litter::drop_branches(|| mem::replace(&mut self.formula, Formula::Any(Expr::ZERO)));
    }
}
