//! Counting open brackets in a text that arrives line by line, without reading it again from its start.

use super::lexer::{Kind, Lexer};
use crate::expr::Source;

#[derive(Default)]
pub struct Brackets {
    open: usize,
    /// What could not be read yet, such as a string that is still open.
    rest: String,
}

impl Brackets {
    pub fn read_line(&mut self, line: &str) {
        let source = Source::new("", &format!("{}{line}\n", self.rest));
        let (lexer, mut position) = (Lexer(&source), 0);
        while let Ok(token) = lexer.token(position) {
            match &*lexer.text(token) {
                _ if token.kind == Kind::End => return self.rest.clear(),
                "(" | "[" | "{" => self.open += 1,
                ")" | "]" | "}" => self.open = self.open.saturating_sub(1),
                _ => {}
            }
            position = token.end;
        }
        self.rest = source.text[position..].to_owned();
    }

    /// Whether one is open for certain.
    pub fn are_open(&self) -> bool {
        self.open > 0 && self.rest.is_empty()
    }
}

#[test]
fn strings_and_comments_hold_no_brackets() {
    let mut brackets = Brackets::default();
    let lines = ["{f(1), // }", "\"}", "\", /* ]", "*/ 2,", "3}"];
    let states = lines.map(|line| {
        brackets.read_line(line);
        brackets.are_open()
    });
    assert_eq!(states, [true, false, false, true, false]);
}
