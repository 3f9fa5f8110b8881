//! Code that parses and runs, but surely not as its writer meant.

use super::SyntaxError;
use crate::expr::{Expr, Symbol, sym};

const MOST_MISREADINGS: usize = 3;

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

/// The first operand of an infix operator, if it is a call that was typed without brackets around it.
fn bare_left_operand(code: &Expr) -> Option<(Symbol, Expr)> {
    let call = code.as_call().filter(|call| call.len() == 2)?;
    let left = call.get(0)?;
    let is_bare = left.as_call()?.span()?.range.start == call.span()?.range.start;
    is_bare.then(|| (call.head(), left))
}

/// Whether it is a call of `And` or `Or` with an operand `p <=> q` that was typed without brackets around it.
fn has_bare_equivalence(code: &Expr) -> bool {
    let range = |part: &Expr| Some(part.as_call()?.span()?.range.clone());
    let (Some(sym::And | sym::Or), Some(whole)) = (code.head(), range(code)) else {
        return false;
    };
    let is_bare = |part: &Expr| {
        range(part).is_some_and(|own| own.start == whole.start || own.end == whole.end)
    };
    let is_equivalence = |part: &Expr| part.head().is_some_and(|head| &*head.name() == "<=>");
    code.children()
        .iter()
        .any(|part| is_equivalence(part) && is_bare(part))
}

/// What is said of `if (c) a := 1`, and of any other operator after the body of an `if`.
pub const TIGHT_IF: &str = "`if` takes only the next operand as its body; put the body in brackets, as in if (c) [a := 1;]";

fn misreading(code: &Expr) -> Option<String> {
    if let Some([condition, _]) = code.arguments(sym::LowerIf)
        && condition.has_head(sym::Equation)
    {
        return Some(
            "`==` makes an equation, which leaves `if` undecided; to compare, write `=`".to_owned(),
        );
    }
    if let Some([_, Expr::Symbol(word)]) = code.arguments(sym::Numbered) {
        return Some(format!(
            "`# {word}` is read as code; a comment starts with `//`"
        ));
    }
    if has_bare_equivalence(code) {
        return Some("`<=>` binds tighter than `And` and `Or`; write (p And q) <=> r".to_owned());
    }
    let (operator, left) = bare_left_operand(code)?;
    match (left.head()?, &*operator.name()) {
        (sym::LowerIf, "else" | ":=") => None,
        (sym::LowerIf, _) => Some(TIGHT_IF.to_owned()),
        (sym::Assign | sym::Defines, "Where" | "/:" | "/::") => {
            let sign = left.head()?;
            Some(format!(
                "`{sign}` binds tighter than `{operator}`, so it took the value before that; write a {sign} (b {operator} c)"
            ))
        }
        _ => None,
    }
}

/// A note for each place where the code is grouped or read otherwise than it looks.
pub fn misreadings(code: &Expr) -> Vec<String> {
    let mut notes = Vec::new();
    code.for_each(&mut |part| {
        if let Some(advice) = misreading(part)
            && let Some(span) = part.as_call().and_then(|call| call.span())
            && notes.len() < MOST_MISREADINGS
        {
            notes.push(format!("line {}: {advice}", span.line()));
        }
    });
    notes
}
