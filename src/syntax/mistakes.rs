//! Code that parses and runs, but surely not as its writer meant.

use super::SyntaxError;
use crate::expr::{Expr, sym};

/// A warning if the statement, whose value nobody uses, reads like an assignment written with `=`.
pub fn comparison_as_statement(statement: &Expr) -> Option<Box<SyntaxError>> {
    let [target, _] = statement.arguments(sym::Same)?;
    let is_definition = target
        .parts()
        .is_some_and(|(_, items)| items.iter().all(|item| item.symbol().is_some()));
    let span = statement
        .as_call()?
        .span()
        .filter(|_| target.symbol().is_some() || target.has_head(sym::Nth) || is_definition)?;
    Some(
        SyntaxError::new((**span).clone(), "`=` compares, and assigns nothing")
            .with_hint("to assign, write `:=`"),
    )
}

/// The same for each place within where a value is thrown away.
pub fn idle_comparisons(code: &Expr) -> Vec<SyntaxError> {
    let mut warnings = Vec::new();
    code.for_each(&mut |part| {
        let Some((head, items)) = part.parts() else {
            return;
        };
        let unused: Vec<&Expr> = match (head, &items[..]) {
            (sym::Prog, [earlier @ .., _]) => earlier.iter().collect(),
            (sym::For, [start, _, step, body]) => vec![start, step, body],
            (sym::While, [_, body]) => vec![body],
            _ => return,
        };
        warnings.extend(
            unused
                .into_iter()
                .filter_map(comparison_as_statement)
                .map(|warning| *warning),
        );
    });
    warnings
}
