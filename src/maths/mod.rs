//! Algorithms, with no interpreter and no input or output.

pub mod combinatorics;
pub mod context;
pub mod derivative;
pub mod effort;
pub mod functions;
pub mod graph;
pub mod integers;
pub mod integrate;
pub mod limit;
pub mod logic;
pub mod matrix;
pub mod numeric;
pub mod ode;
pub mod order;
pub mod poly;
pub mod random;
pub mod scalar;
pub mod series;
pub mod shape;
pub mod simplify;
pub mod solve;
pub mod special;
pub mod sum;
pub mod tidy;
pub mod zero;

use crate::expr::{Expr, Symbol};

/// What only the interpreter knows: the library's tables, and the rules that a user has added.
pub trait Knowledge {
    /// The value of a function at arguments that are already evaluated.
    fn apply(&self, head: Symbol, arguments: &[Expr]) -> Expr;
}
