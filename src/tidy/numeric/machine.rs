//! Real functions in machine arithmetic, for plots and searches. A value that is not real is NaN.

pub use crate::symbolic::term::Compiled;

use crate::expr::{Expr, Symbol};
use crate::symbolic::term::{Reader, Term};

/// `None` unless the formula has only functions with records, of these variables.
pub fn compile(expr: &Expr, variables: &[Symbol]) -> Option<Compiled> {
    let term = Reader {
        variables: variables.to_vec(),
        ..Reader::default()
    }
    .read(expr);
    term.compile(
        &variables
            .iter()
            .copied()
            .map(Term::from)
            .collect::<Vec<_>>(),
    )
}
