//! LaTeX, either as `TeXForm` has always written it or as a textbook sets it.

mod calls;
mod layout;
mod names;
mod piece;
mod writer;

use calls::is_infix;
use layout::Tex;
use writer::Writer;

use crate::expr::{Expr, Symbol, sym};
use crate::syntax::Operators;

/// Larger results stay plain text, since a browser takes seconds to set them.
const MOST_TYPESET_PARTS: usize = 2000;
const MOST_TYPESET_DIGITS: u64 = 80;
/// In lines of text.
const PAGE_HEIGHT: f64 = 45.0;
/// A longer name or string could be wider than a line.
const LONGEST_WORD: usize = 34;

/// The text of `TeXForm`.
pub fn classic(expr: &Expr) -> String {
    format!(
        "${}$",
        Writer { is_textbook: false }.piece(expr).tex.whole()
    )
}

fn textbook(expr: &Expr) -> Tex {
    Writer { is_textbook: true }.piece(expr).tex
}

fn in_dollars(tex: &Tex) -> String {
    layout::in_dollars(&tex.parts())
}

fn words(text: &str) -> Tex {
    Tex::joined(
        text.split(' ').map(names::as_text),
        &Tex::joint(r"\ ", "", "", 0.3),
    )
}

/// Words as formulas, between which a line can break. None of them can become a command.
pub fn prose(text: &str) -> String {
    in_dollars(&words(text))
}

/// A result for a notebook. `None` for what reads better as plain text.
/// One that may be wider than its cell is several formulas, between which the line can break.
pub fn typeset(expr: &Expr, operators: &Operators) -> Option<String> {
    is_mathematics(expr, operators).then(|| in_dollars(&textbook(expr)))
}

/// Rows of equal length as one formula, in which the first may be ruled off as a header.
/// If that would be wider than a line or taller than a page, each row is a paragraph.
pub fn table(rows: &[Vec<Expr>], has_header: bool, operators: &Operators) -> Option<String> {
    let cell = |value: &Expr| match value.as_text() {
        Some(text) => Some(words(text)),
        None if value.is(sym::Empty) => Some(Tex::markup("{}")),
        None if value.truth().is_some() || is_mathematics(value, operators) => {
            Some(textbook(value))
        }
        None => None,
    };
    if rows.iter().map(Vec::len).sum::<usize>() > MOST_TYPESET_PARTS {
        return None;
    }
    let cells: Vec<Vec<_>> = rows
        .iter()
        .map(|row| row.iter().map(cell).collect())
        .collect::<Option<_>>()?;
    let mut ruled = cells.clone();
    if has_header && let Some(first) = ruled.get_mut(1).and_then(|row| row.first_mut()) {
        *first = Tex::row([Tex::markup(r"\hline "), first.clone()]);
    }
    let array = Writer { is_textbook: true }.array(&ruled, &"r".repeat(rows.first()?.len()));
    if !array.is_wide() && array.height() <= PAGE_HEIGHT {
        return Some(in_dollars(&array));
    }
    let gap = Tex::joint(r"\qquad ", r"\qquad ", "", 2.0);
    let paragraphs: Vec<_> = cells
        .into_iter()
        .map(|row| in_dollars(&Tex::joined(row, &gap)))
        .collect();
    Some(paragraphs.join("\n\n"))
}

fn is_mathematics(expr: &Expr, operators: &Operators) -> bool {
    let (mut parts, mut has_mathematics) = (0, false);
    let is_plain = expr.any(&mut |part| {
        parts += 1;
        has_mathematics |= part.is_number() || (part.symbol().is_some() && part.truth().is_none());
        parts > MOST_TYPESET_PARTS || is_plain_part(part, operators)
    });
    has_mathematics && !is_plain
}

fn is_plain_part(part: &Expr, operators: &Operators) -> bool {
    match part {
        Expr::Object(_) => true,
        Expr::Text(text) => text.len() > LONGEST_WORD,
        Expr::Symbol(name) => name.name().len() > LONGEST_WORD,
        // As plain text, a test's result `dof<-3` reads like a negative number.
        _ if let Some([name, value]) = part.arguments(sym::Rewrites) => {
            name.symbol().is_none() || !value.is_number()
        }
        Expr::Call(call) => {
            call.head().name().len() > LONGEST_WORD || is_program(call.head(), operators)
        }
        _ => {
            let digits = part
                .integer()
                .map(|n| n.digits())
                .or_else(|| Some(part.decimal()?.mantissa().digits()));
            digits.is_some_and(|digits| digits > MOST_TYPESET_DIGITS)
        }
    }
}

fn is_program(head: Symbol, operators: &Operators) -> bool {
    use sym::*;
    let is_mathematics = is_infix(head)
        || matches!(
            head,
            Plus | Minus | Times | Divide | Power | Factorial | Not | D | Deriv | Integrate | Limit
        );
    matches!(head, Prog | If | Lambda | Hold | Local | Eval)
        || (!is_mathematics && operators.any(head).is_some())
}
