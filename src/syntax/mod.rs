//! From text to expressions and back.

mod brackets;
mod decode;
mod definitions;
mod habits;
mod lexer;
mod mistakes;
mod operators;
mod parser;
mod printer;
mod reader;

pub use brackets::Brackets;
pub use decode::decode;
pub use habits::{RETURN, UNDERSCORE};
pub use lexer::{is_name_part, is_operator_char};
pub use mistakes::{TIGHT_IF, comparison_as_statement, idle_comparisons, misreadings};
pub use operators::{Fixity, LOOSEST, Operator, Operators};
pub use printer::{Printer, atom_text, full_form, is_readable};
pub use reader::Reader;

use crate::expr::Span;

/// Something wrong in the text, and where.
#[derive(Clone)]
pub struct SyntaxError {
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
    /// More text at the end could put it right.
    pub is_incomplete: bool,
}

impl SyntaxError {
    fn new(span: Span, message: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            message: message.into(),
            span,
            hint: None,
            is_incomplete: false,
        })
    }

    fn with_hint(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }

    fn incomplete(mut self: Box<Self>) -> Box<Self> {
        self.is_incomplete = true;
        self
    }
}

type Result<T> = std::result::Result<T, Box<SyntaxError>>;

/// The tree of a formula that the library itself holds as text.
pub fn formula(text: &str) -> crate::expr::Expr {
    thread_local! {
        static STANDARD: Operators = Operators::standard();
    }
    match STANDARD.with(|operators| Reader::without_spans(text).statement(operators)) {
        Ok(Some((expr, _))) => expr,
        _ => panic!("the library's formula {text} is not well formed"),
    }
}
