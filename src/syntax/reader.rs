//! A position in a source, from which statements or tokens are read one by one.

use std::rc::Rc;

use super::lexer::{Kind, Lexer, Token, is_name_part};
use super::parser::Parser;
use super::{Fixity, Operators, Result};
use crate::expr::{Expr, Source, Span, sym};
use crate::halt::stack;

/// How many line breaks, from the last, are tried as the end of a statement that does not parse.
const BREAKS_TRIED: usize = 64;

#[derive(Clone)]
pub struct Reader {
    pub source: Rc<Source>,
    pub position: usize,
    keeps_spans: bool,
    has_semicolon: Option<bool>,
    /// A line that looks like a statement of its own, but was read as part of the last one.
    pub joined_line: Option<Span>,
}

/// The first token after a line break, if it could begin a statement, and is not indented as a continuation would be.
fn line_that_looks_new(lexer: Lexer, first: Token, line_break: usize) -> Option<Span> {
    let token = lexer
        .token(line_break)
        .ok()
        .filter(|token| token.starts_line)?;
    let text = &lexer.0.text;
    let indent = |token: Token| {
        let line = &text[lexer.0.line_start(token.start)..];
        line.len() - line.trim_start().len()
    };
    let is_sign = lexer.text(token) == "-" && !text[token.end..].starts_with(' ');
    let could_begin = is_sign || matches!(token.kind, Kind::Mark('(' | '[' | '%'));
    (could_begin && indent(token) <= indent(first)).then(|| lexer.span(token.start..token.end))
}

impl Reader {
    pub fn new(source: Rc<Source>) -> Self {
        Self {
            source,
            position: 0,
            keeps_spans: true,
            has_semicolon: None,
            joined_line: None,
        }
    }

    /// For the library's own code, which errors do not point into.
    pub fn without_spans(text: &str) -> Self {
        Self {
            keeps_spans: false,
            ..Self::new(Source::new("the library", text))
        }
    }

    pub fn rest(&self) -> &str {
        &self.source.text[self.position..]
    }

    /// Whether no statement follows.
    pub fn is_at_end(&self) -> bool {
        self.first_token()
            .is_ok_and(|token| token.kind == Kind::End)
    }

    fn first_token(&self) -> Result<Token> {
        let lexer = Lexer(&self.source);
        let mut token = lexer.token(self.position)?;
        while token.kind == Kind::Mark(';') {
            token = lexer.token(token.end)?;
        }
        Ok(token)
    }

    /// The next statement. It ends at `;`, or at a line break where reading on would be a syntax error.
    pub fn statement(&mut self, operators: &Operators) -> Result<Option<(Expr, Span)>> {
        self.next(operators, false)
    }

    /// The next statement, as data. In a text with no `;`, each line that is a whole expression is one.
    pub fn datum(&mut self, operators: &Operators) -> Result<Option<Expr>> {
        let lexer = Lexer(&self.source);
        let has_semicolon = *self.has_semicolon.get_or_insert_with(|| {
            let mut tokens = std::iter::successors(lexer.token(0).ok(), |token| {
                crate::halt::poll();
                lexer
                    .token(token.end)
                    .ok()
                    .filter(|next| next.kind != Kind::End)
            });
            lexer.0.text.contains(';') && tokens.any(|token| token.kind == Kind::Mark(';'))
        });
        Ok(self
            .next(operators, !has_semicolon)?
            .map(|(datum, _)| datum))
    }

    fn next(
        &mut self,
        operators: &Operators,
        ends_with_line: bool,
    ) -> Result<Option<(Expr, Span)>> {
        let (first, lexer) = (self.first_token()?, Lexer(&self.source));
        if first.kind == Kind::End {
            return Ok(None);
        }
        if let Some((request, end)) = self.help_request(first, operators) {
            self.position = end;
            return Ok(Some((request, lexer.span(first.start..end))));
        }
        let parse = |limit| {
            let mut parser = Parser::new(lexer, operators, self.keeps_spans, first.start, limit);
            parser.ends_with_line = ends_with_line;
            (parser.statement(), parser)
        };
        let (statement, parser) = match parse(usize::MAX) {
            (Ok(statement), parser) => (statement, parser),
            (Err(error), parser) => {
                let limits = parser.passed_breaks.iter().rev().take(BREAKS_TRIED);
                let mut shorter = limits.map(|&limit| parse(limit));
                shorter
                    .find_map(|(statement, parser)| Some((statement.ok()?, parser)))
                    .ok_or(error)?
            }
        };
        let mut passed = parser
            .passed_breaks
            .iter()
            .filter(|&&at| at < parser.position);
        self.joined_line = passed.find_map(|&at| line_that_looks_new(lexer, first, at));
        self.position = parser.position;
        Ok(Some((statement, lexer.span(first.start..self.position))))
    }

    /// `?name` and `??` stand for calls of `Help`.
    fn help_request(&self, first: Token, operators: &Operators) -> Option<(Expr, usize)> {
        let line = self.source.text[first.start..]
            .strip_prefix('?')?
            .split('\n')
            .next()?;
        if operators
            .spelled(&Lexer(&self.source).text(first), Fixity::Prefix)
            .is_some()
        {
            return None;
        }
        let topic = line
            .trim_start_matches('?')
            .trim()
            .trim_end_matches(';')
            .trim_end_matches("()")
            .trim();
        let topics = (!topic.is_empty()).then(|| Expr::text(topic));
        let is_one_word = !topic.starts_with(is_name_part) || topic.chars().all(is_name_part);
        is_one_word.then(|| {
            (
                Expr::call(sym::Help, Vec::from_iter(topics)),
                first.start + 1 + line.len(),
            )
        })
    }

    /// The next token as an atom, or `EndOfFile`.
    pub fn token(&mut self) -> Result<Expr> {
        let lexer = Lexer(&self.source);
        let mut token = lexer.token(self.position)?;
        // Only the parser reads `1..5` as a range. As tokens, the first dot is the number's.
        let is_digits = lexer.text(token).bytes().all(|byte| byte.is_ascii_digit());
        token.end += usize::from(is_digits && self.source.text[token.end..].starts_with(".."));
        self.position = token.end;
        Ok(match token.kind {
            Kind::End => sym::EndOfFile.into(),
            Kind::Text => Expr::text(lexer.unescaped(token)),
            _ => Expr::parse_number(&lexer.text(token))
                .unwrap_or_else(|| Expr::named(&lexer.text(token))),
        })
    }

    /// The next XML tag, or the text up to it.
    pub fn xml_token(&mut self) -> Expr {
        let rest = self.rest();
        let trimmed = rest.trim_start();
        let (start, end) = match (trimmed.starts_with('<'), rest.len() - trimmed.len()) {
            (true, start) => (start, rest.find('>').map_or(rest.len(), |at| at + 1)),
            (false, _) => (0, rest.find('<').unwrap_or(rest.len())),
        };
        let token = if trimmed.is_empty() {
            sym::EndOfFile.into()
        } else {
            Expr::named(&rest[start..end])
        };
        self.position += end;
        token
    }

    /// The next expression in Lisp notation. With `as_lists`, `(f a)` is `{f,a}` and not `f(a)`.
    pub fn lisp(&mut self, as_lists: bool) -> Result<Expr> {
        let source = self.source.clone();
        let (lexer, first) = (Lexer(&source), Lexer(&source).token(self.position)?);
        if first.kind != Kind::Mark('(') {
            let next = lexer
                .token(first.end)
                .ok()
                .filter(|next| next.kind == Kind::Number && next.start == first.end);
            let negative = next.and_then(|next| {
                Some((
                    Expr::parse_number(&source.text[first.start..next.end])?,
                    next.end,
                ))
            });
            let Some((number, end)) = negative else {
                return self.token();
            };
            self.position = end;
            return Ok(number);
        }
        self.position = first.end;
        let mut items = Vec::new();
        loop {
            match lexer.token(self.position)?.kind {
                Kind::End => {
                    return Err(lexer.error(first.start..first.end, "this `(` is never closed"));
                }
                Kind::Mark(')') => break,
                _ => items.push(stack::deeper(|| self.lisp(as_lists))?),
            }
        }
        self.token()?;
        match items.split_first() {
            _ if as_lists => Ok(items.into()),
            Some((Expr::Symbol(head), arguments)) => Ok(Expr::call(*head, arguments.to_vec())),
            _ => Err(lexer.error(first.start..self.position, "a call must start with a name")),
        }
    }
}
