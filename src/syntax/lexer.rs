//! Cuts text into tokens, one at a time, since a statement can change how the next is read.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::{Result, SyntaxError};
use crate::expr::{Source, Span};

const MINUS_SIGN: char = '\u{2212}';

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    Name,
    Number,
    Text,
    /// A run of operator characters, of dots or of underscores.
    Run,
    /// One of `( ) [ ] { } , ; %`.
    Mark(char),
    End,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    pub starts_line: bool,
    /// It stands after the `In>` of a pasted transcript.
    pub follows_prompt: bool,
}

pub fn is_name_part(c: char) -> bool {
    // Combining accents, as macOS and some PDFs spell accented letters.
    c.is_alphabetic() || c.is_ascii_digit() || c == '\'' || ('\u{300}'..='\u{36f}').contains(&c)
}

pub fn is_operator_char(c: char) -> bool {
    "~`!@#$^&*-=+:<>?/\\|".contains(c) || c == MINUS_SIGN
}

fn length_while(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    length_while(text, |c| c != '\n')
}

/// The length of a `\` that ends its line, with the line break.
fn continuation(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('\\')?.trim_start_matches([' ', '\t']);
    (rest.is_empty() || rest.starts_with('\n'))
        .then(|| (text.len() - rest.len() + 1).min(text.len()))
}

fn number_length(text: &str) -> usize {
    let digits_from = |at: usize| at + length_while(&text[at..], |c| c.is_ascii_digit());
    let mut end = digits_from(0);
    // The dots of `1..4` are a range, not a decimal point.
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits_from(end + 1);
    }
    if text[end..].starts_with(['e', 'E']) {
        let first = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        if digits_from(first) > first {
            end = digits_from(first);
        }
    }
    end
}

fn run_length(text: &str) -> usize {
    let ends_run = |(at, c): &(usize, char)| {
        let rest = &text[*at..];
        !is_operator_char(*c)
            || rest.starts_with("/*")
            || rest.starts_with("//")
            || continuation(rest).is_some()
    };
    text.char_indices()
        .find(ends_run)
        .map_or(text.len(), |(at, _)| at)
}

#[derive(Clone, Copy)]
pub struct Lexer<'a>(pub &'a Rc<Source>);

impl<'a> Lexer<'a> {
    pub fn span(self, range: Range<usize>) -> Span {
        Span {
            source: self.0.clone(),
            range,
        }
    }

    pub fn error(self, range: Range<usize>, message: impl Into<String>) -> Box<SyntaxError> {
        SyntaxError::new(self.span(range), message)
    }

    pub fn text(self, token: Token) -> Cow<'a, str> {
        let text = &self.0.text[token.start..token.end];
        if text.is_ascii() {
            Cow::Borrowed(text)
        } else {
            Cow::Owned(text.replace(MINUS_SIGN, "-"))
        }
    }

    /// The first token at or after `position`.
    pub fn token(self, position: usize) -> Result<Token> {
        let mut token = self.skip_blanks(position)?;
        let rest = &self.0.text[token.start..];
        let Some(first) = rest.chars().next() else {
            return Ok(token);
        };
        let (kind, length) = match first {
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '%' => (Kind::Mark(first), 1),
            '"' => (Kind::Text, self.string_length(token.start)?),
            '0'..='9' => (Kind::Number, number_length(rest)),
            '.' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                (Kind::Number, number_length(rest))
            }
            '.' | '_' => (Kind::Run, length_while(rest, |c| c == first)),
            _ if is_name_part(first) => (Kind::Name, length_while(rest, is_name_part)),
            _ if is_operator_char(first) => (Kind::Run, run_length(rest)),
            _ => return Err(self.stray_character(token.start, first)),
        };
        (token.kind, token.end) = (kind, token.start + length);
        Ok(token)
    }

    fn skip_blanks(self, mut at: usize) -> Result<Token> {
        let text = &self.0.text;
        let (mut starts_line, mut follows_prompt) = (at == 0, false);
        loop {
            let rest = &text[at..];
            let skipped = match rest.chars().next() {
                Some(c) if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') => {
                    c.len_utf8()
                }
                Some('/') if rest.starts_with("//") => line_length(rest),
                Some('/') if rest.starts_with("/*") => match rest[2..].find("*/") {
                    Some(inner) => inner + 4,
                    None => {
                        return Err(self
                            .error(at..at + 2, "this comment is never closed")
                            .incomplete());
                    }
                },
                Some('#') if at == 0 && rest.starts_with("#!") => line_length(rest),
                Some('O') if starts_line && rest.starts_with("Out>") => line_length(rest),
                Some('I') if starts_line && rest.starts_with("In>") => {
                    follows_prompt = true;
                    3
                }
                _ => match continuation(rest) {
                    Some(length) => {
                        at += length;
                        continue;
                    }
                    None => {
                        return Ok(Token {
                            kind: Kind::End,
                            start: at,
                            end: at,
                            starts_line,
                            follows_prompt,
                        });
                    }
                },
            };
            starts_line |= rest[..skipped].contains('\n');
            at += skipped;
        }
    }

    fn string_length(self, start: usize) -> Result<usize> {
        let text = &self.0.text;
        let mut at = start + 1;
        while let Some(found) = text[at..].find(['"', '\\']) {
            at += found;
            match text[at..].chars().nth(1) {
                _ if text[at..].starts_with('"') => return Ok(at + 1 - start),
                Some('"' | '\\' | 'n' | 't' | '\n') => at += 2,
                Some(other) => {
                    let error = self.error(
                        at..at + 1 + other.len_utf8(),
                        format!("`\\{other}` is not an escape"),
                    );
                    return Err(error.with_hint(
                        "the escapes are \\\", \\\\, \\n and \\t; write a backslash as \\\\",
                    ));
                }
                None => break,
            }
        }
        Err(self
            .error(start..start + 1, "this string is never closed")
            .incomplete())
    }

    /// What a string token says.
    pub fn unescaped(self, token: Token) -> String {
        let mut chars = self.0.text[token.start + 1..token.end - 1].chars();
        let mut text = String::with_capacity(token.end - token.start);
        while let Some(c) = chars.next() {
            match if c == '\\' { chars.next() } else { None } {
                None => text.push(c),
                Some('n') => text.push('\n'),
                Some('t') => text.push('\t'),
                Some('\n') => {}
                Some(escaped) => text.push(escaped),
            }
        }
        text
    }

    fn stray_character(self, at: usize, c: char) -> Box<SyntaxError> {
        let range = at..at + c.len_utf8();
        let replacement = match c {
            '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
                let error = self.error(range, format!("`{c}` is a typographic quote"));
                return error.with_hint("a string needs straight double quotes: \"text\"");
            }
            '×' | '·' | '⋅' => "*",
            '÷' => "/",
            '–' | '—' => "-",
            '≤' => "<=",
            '≥' => ">=",
            '≠' => "!=",
            '²' => "^2",
            '³' => "^3",
            '√' => "Sqrt(...)",
            '∞' => "Infinity",
            _ => "",
        };
        let error = self.error(
            range,
            format!(
                "the character `{}` (U+{:04X}) has no meaning",
                c.escape_debug(),
                c as u32
            ),
        );
        if replacement.is_empty() {
            error
        } else {
            error.with_hint(format!("write `{replacement}`"))
        }
    }
}
