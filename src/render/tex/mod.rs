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
    let formula = |part: &String| {
        let words: Vec<_> = part.split(' ').filter(|word| !word.is_empty()).collect();
        format!("$\\displaystyle {}$", words.join(" "))
    };
    tex.parts()
        .iter()
        .map(formula)
        .collect::<Vec<_>>()
        .join(" ")
}

/// A result for a notebook. `None` for what reads better as plain text.
/// One that may be wider than its cell is several formulas, between which the line can break.
pub fn typeset(expr: &Expr, operators: &Operators) -> Option<String> {
    is_mathematics(expr, operators).then(|| in_dollars(&textbook(expr)))
}

/// Rows of equal length as one formula, if that fits on a line. The first row may be ruled off as a header.
pub fn table(rows: &[Vec<Expr>], has_header: bool, operators: &Operators) -> Option<String> {
    let cell = |value: &Expr| match value.as_text() {
        Some(text) => Some(names::as_text(text)),
        None if value.is(sym::Empty) => Some(Tex::markup("{}")),
        None => {
            (value.truth().is_some() || is_mathematics(value, operators)).then(|| textbook(value))
        }
    };
    if rows.iter().map(Vec::len).sum::<usize>() > MOST_TYPESET_PARTS {
        return None;
    }
    let mut cells: Vec<Vec<_>> = rows
        .iter()
        .map(|row| row.iter().map(cell).collect())
        .collect::<Option<_>>()?;
    if let Some(first) = cells
        .get_mut(1)
        .and_then(|row| row.first_mut())
        .filter(|_| has_header)
    {
        *first = Tex::row([Tex::markup(r"\hline "), first.clone()]);
    }
    let array = Writer { is_textbook: true }.array(&cells, &"r".repeat(rows.first()?.len()));
    (!array.is_wide()).then(|| in_dollars(&array))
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
