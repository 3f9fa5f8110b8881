//! Algorithms on expressions, with no interpreter and no input or output.

pub mod bridge;
pub mod derivative;
pub mod integrate;
pub mod limit;
pub mod logic;
pub mod matrix;
pub mod ode;
pub mod series;
pub mod shape;
pub mod simplify;
pub mod solve;
pub mod sum;
pub mod zero;

use crate::expr::{Expr, Symbol};

/// What only the interpreter knows: the library's tables, and the rules that a user has added.
pub trait Knowledge {
    /// The value of a function at arguments that are already evaluated.
    fn apply(&self, head: Symbol, arguments: &[Expr]) -> Expr;
}
