//! LaTeX, either as `TeXForm` has always written it or as a textbook sets it.

mod names;
mod writer;

use writer::{Writer, is_infix};

use crate::expr::{Expr, Symbol, sym};
use crate::syntax::Operators;

/// Larger results stay plain text, since a formula does not wrap.
const MOST_TYPESET_PARTS: usize = 600;
const MOST_TYPESET_DIGITS: u64 = 80;

/// The text of `TeXForm`.
pub fn classic(expr: &Expr) -> String {
    format!("${}$", Writer { is_textbook: false }.any(expr))
}

/// A result for a notebook. `None` for what reads better as plain text.
pub fn typeset(expr: &Expr, operators: &Operators) -> Option<String> {
    let (mut parts, mut has_mathematics) = (0, false);
    let is_plain = expr.any(&mut |part| {
        parts += 1;
        has_mathematics |= part.is_number()
            || part
                .symbol()
                .is_some_and(|name| !matches!(name, sym::True | sym::False));
        parts > MOST_TYPESET_PARTS
            || match part {
                Expr::Object(_) => true,
                Expr::Text(text) => text.len() > MOST_TYPESET_DIGITS as usize,
                Expr::Call(call) => is_program(call.head(), operators),
                _ => part.decimal().is_some_and(|number| {
                    number
                        .mantissa()
                        .digits()
                        .max(part.integer().map_or(0, |n| n.digits()))
                        > MOST_TYPESET_DIGITS
                }),
            }
    });
    (has_mathematics && !is_plain).then(|| {
        let text = Writer { is_textbook: true }.any(expr);
        format!(
            "$\\displaystyle {}$",
            text.split(' ')
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(" ")
        )
    })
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
