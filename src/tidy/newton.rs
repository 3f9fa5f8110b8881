//! Newton's method as a first course states it. It works on trees, since a user's own function may stand in them.

use std::cmp::Ordering;

use super::forms;
use super::functions::{rationalize, substitute};
use super::order::compare;
use crate::expr::{Expr, Symbol, sym};

const MOST_STEPS: usize = 200;

pub struct Newton {
    /// What is to be zero.
    pub side: Expr,
    /// The side over its derivative.
    pub step: Expr,
    pub variable: Symbol,
    /// The search ends with a step that is no longer than this.
    pub accuracy: Expr,
    pub least: Option<Expr>,
    pub most: Option<Expr>,
}

pub enum Ending {
    Root(Expr),
    /// The steps have left the range, or do not settle.
    Lost,
    /// A step is not a number.
    Symbolic,
}

impl Newton {
    fn is_outside(&self, place: &Expr) -> bool {
        let is_beyond = |end: &Option<Expr>, side: Ordering| {
            end.as_ref()
                .is_some_and(|end| compare(place, end) == Some(side))
        };
        is_beyond(&self.least, Ordering::Less) || is_beyond(&self.most, Ordering::Greater)
    }

    /// `value` gives the decimal value of a formula, to more digits than the accuracy asks for.
    pub fn run<E>(
        &self,
        mut place: Expr,
        value: &mut dyn FnMut(&Expr) -> Result<Expr, E>,
    ) -> Result<Ending, E> {
        for _ in 0..MOST_STEPS {
            let here = rationalize(&place);
            // At a multiple root the step has no value, and none is needed.
            let change = if value(&substitute(&self.side, self.variable, &here))?.is_zero() {
                Expr::ZERO
            } else {
                value(&substitute(&self.step, self.variable, &here))?
            };
            let next = here - rationalize(&change);
            if !forms::is_finite(&change) || self.is_outside(&next) {
                break;
            }
            match compare(&change.then(sym::Abs), &self.accuracy) {
                None => return Ok(Ending::Symbolic),
                Some(Ordering::Greater) => place = value(&next)?,
                Some(_) => return Ok(Ending::Root(next)),
            }
        }
        Ok(Ending::Lost)
    }
}
