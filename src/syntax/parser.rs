//! Parses one statement by precedence climbing.
//!
//! ```text
//! expression = operand { infix expression }
//! operand    = prefix expression | primary { "[" expression "]" | postfix }
//! primary    = number | string | name [ "(" items ")" [ body ] ]
//!            | "(" expression ")" | "{" items "}" | "[" { expression ";" } "]"
//! items      = [ expression { "," expression } [ "," ] ]
//! ```

use std::rc::Rc;

use super::definitions::defines;
use super::lexer::{Kind, Lexer, Token};
use super::operators::Operator;
use super::{Fixity, Operators, Result, SyntaxError, habits};
use crate::expr::{Call, Expr, Items, Symbol, sym};
use crate::halt::stack;

/// No operator is too loose for a place between brackets.
const ANYTHING: i64 = i64::MAX;
/// Longer runs are not searched for a way to split them.
const LONGEST_SPLIT: usize = 32;

pub struct Parser<'a> {
    lexer: Lexer<'a>,
    operators: &'a Operators,
    keeps_spans: bool,
    /// The end of the last token taken.
    pub position: usize,
    /// Text from here on counts as absent.
    limit: usize,
    ahead: Option<Token>,
    /// The brackets that are open, innermost last.
    open: Vec<Token>,
    /// The line breaks that were read past where the statement might have ended.
    pub passed_breaks: Vec<usize>,
    /// The statement ends at the first line break where it is whole.
    pub ends_with_line: bool,
    start: usize,
    /// The last string taken that runs over several lines.
    long_string: Option<Token>,
}

impl<'a> Parser<'a> {
    pub fn new(
        lexer: Lexer<'a>,
        operators: &'a Operators,
        keeps_spans: bool,
        position: usize,
        limit: usize,
    ) -> Self {
        Self {
            lexer,
            operators,
            keeps_spans,
            position,
            limit,
            ahead: None,
            open: Vec::new(),
            passed_breaks: Vec::new(),
            ends_with_line: false,
            start: position,
            long_string: None,
        }
    }

    pub fn statement(&mut self) -> Result<Expr> {
        self.whole_statement()
            .map_err(|error| self.blame_open_string(error))
    }

    /// A string that lacks its closing quote takes the opening one of the next string, and the error shows just after that.
    fn blame_open_string(&self, error: Box<SyntaxError>) -> Box<SyntaxError> {
        let Some(string) = self.long_string else {
            return error;
        };
        let stop = if error.span.range.start >= string.end {
            error.span.range.start
        } else {
            self.position
        };
        let is_in_same_line = !self.lexer.0.text[string.end..stop].contains('\n');
        let is_open_bracket = error.is_incomplete && error.span.text() != "\"";
        if !is_in_same_line || is_open_bracket {
            return error;
        }
        let line = self.lexer.0.line_at(string.end);
        let mut blame = self
            .lexer
            .error(
                string.start..string.start + 1,
                format!("this string runs on to line {line}, where reading fails"),
            )
            .with_hint(format!(
                "its closing quote may be missing; otherwise, in line {line}: {}",
                error.message
            ));
        blame.is_incomplete = error.is_incomplete;
        blame
    }

    fn whole_statement(&mut self) -> Result<Expr> {
        let statement = self.expression(ANYTHING, ANYTHING)?;
        match self.peek_continuation()? {
            token if token.kind == Kind::Mark(';') => self.take(token),
            token if token.kind == Kind::End || token.starts_line => {}
            token => return Err(self.unexpected(token, "an operator or `;`")),
        }
        Ok(statement)
    }

    fn peek(&mut self) -> Result<Token> {
        if self.position >= self.limit {
            return Ok(self.end());
        }
        let token = self
            .ahead
            .map_or_else(|| self.lexer.token(self.position), Ok)?;
        self.ahead = Some(token);
        Ok(token)
    }

    fn end(&self) -> Token {
        Token {
            kind: Kind::End,
            start: self.position,
            end: self.position,
            starts_line: true,
            follows_prompt: false,
        }
    }

    /// Peeks where the statement could also end.
    fn peek_continuation(&mut self) -> Result<Token> {
        let peeked = self.peek();
        if !self.open.is_empty() {
            return peeked;
        }
        let start = peeked
            .as_ref()
            .map_or_else(|error| error.span.range.start, |token| token.start);
        if self.lexer.0.text[self.position..start].contains('\n')
            && self.passed_breaks.last() != Some(&self.position)
        {
            self.passed_breaks.push(self.position);
        }
        peeked.map(|token| {
            if token.follows_prompt || (self.ends_with_line && token.starts_line) {
                self.end()
            } else {
                token
            }
        })
    }

    fn take(&mut self, token: Token) {
        (self.position, self.ahead) = (token.end, None);
    }

    fn call(&self, head: Symbol, items: impl Into<Items>, start: usize) -> Expr {
        let span = self
            .keeps_spans
            .then(|| Rc::new(self.lexer.span(start..self.position)));
        Expr::Call(Rc::new(Call::new(head, items.into(), span)))
    }

    /// Takes operators up to `loosest`. A leading sign reaches no further than `sign_reach`.
    fn expression(&mut self, loosest: i64, sign_reach: i64) -> Result<Expr> {
        stack::deeper(|| {
            let start = self.peek()?.start;
            let operand = self.operand(sign_reach)?;
            self.infixes(operand, start, loosest)
        })
    }

    fn infixes(&mut self, mut left: Expr, start: usize, loosest: i64) -> Result<Expr> {
        while let Some((token, name, operator)) = self.operator_ahead(Fixity::Infix)? {
            if operator.precedence > loosest {
                break;
            }
            self.take(token);
            let reach = operator.precedence - i64::from(!operator.groups_right);
            let right = self.expression(
                reach,
                if matches!(name, sym::Power | sym::Divide) {
                    reach
                } else {
                    ANYTHING
                },
            )?;
            left = self.call(name, [left, right], start);
        }
        Ok(left)
    }

    /// The infix or postfix operator that comes next. It may be the first part of a run, as in `x*-1` and `3!+1`.
    fn operator_ahead(&mut self, fixity: Fixity) -> Result<Option<(Token, Symbol, Operator)>> {
        let whole = self.peek_continuation()?;
        let token = match whole.kind {
            Kind::Run if whole.end - whole.start <= LONGEST_SPLIT => self.first_operator(whole),
            Kind::Run | Kind::Name | Kind::Mark('%') => whole,
            _ => return Ok(None),
        };
        let found = self.operators.spelled(&self.lexer.text(token), fixity);
        Ok(found.map(|(name, operator)| (token, name, operator)))
    }

    fn is_operator(&self, token: Token, fixity: Fixity) -> bool {
        self.operators
            .spelled(&self.lexer.text(token), fixity)
            .is_some()
    }

    /// The operator that a run starts with, where it follows an operand. A run is cut only if the rest makes sense.
    fn first_operator(&self, run: Token) -> Token {
        if let Some(operator) = self.whole_or_before_prefix(run) {
            return operator;
        }
        for (first, rest) in self.cuts(run) {
            if self.is_operator(first, Fixity::Postfix)
                && self.whole_or_before_prefix(rest).is_some()
            {
                return first;
            }
        }
        run
    }

    /// The run itself if it can follow an operand, or else the infix operator in it that stands before a prefix one.
    fn whole_or_before_prefix(&self, run: Token) -> Option<Token> {
        if self.is_operator(run, Fixity::Infix) || self.is_operator(run, Fixity::Postfix) {
            return Some(run);
        }
        for (first, rest) in self.cuts(run) {
            if self.is_operator(first, Fixity::Infix) && self.is_operator(rest, Fixity::Prefix) {
                return Some(first);
            }
        }
        None
    }

    /// The ways to cut a run in two, with the longest first part first.
    fn cuts(&self, run: Token) -> impl Iterator<Item = (Token, Token)> {
        let places = (run.start + 1..run.end).rev();
        places
            .filter(|&at| self.lexer.0.text.is_char_boundary(at))
            .map(move |at| (Token { end: at, ..run }, Token { start: at, ..run }))
    }

    fn operand(&mut self, sign_reach: i64) -> Result<Expr> {
        let token = self.peek()?;
        let primary = match token.kind {
            Kind::Number | Kind::Text => self.literal(token)?,
            Kind::Name | Kind::Run | Kind::Mark('%') => {
                self.take(token);
                let name = Symbol::new(&self.lexer.text(token));
                match self.operators.get(name, Fixity::Prefix) {
                    Some(operator)
                        if !matches!(self.peek()?.kind, Kind::Mark(',' | ')' | '}' | ']')) =>
                    {
                        let reach = if matches!(name, sym::Minus | sym::Plus) {
                            sign_reach
                        } else {
                            ANYTHING
                        };
                        return self.prefixed(
                            name,
                            token.start,
                            operator.precedence.min(reach),
                            reach,
                        );
                    }
                    _ => match self.named(name, token)? {
                        (bodied, true) => return Ok(bodied),
                        (primary, false) => primary,
                    },
                }
            }
            Kind::Mark('(') => self.bracketed(token, ')')?,
            Kind::Mark('{') => {
                let items = self.items(token, '}')?;
                self.call(sym::List, items, token.start)
            }
            Kind::Mark('[') => self.block(token)?,
            _ => return Err(self.unexpected(token, "a value")),
        };
        self.suffixes(primary, token.start)
    }

    fn literal(&mut self, token: Token) -> Result<Expr> {
        self.take(token);
        if token.kind == Kind::Text {
            if self.lexer.0.text[token.start..token.end].contains('\n') {
                self.long_string = Some(token);
            }
            return Ok(Expr::text(self.lexer.unescaped(token)));
        }
        Expr::parse_number(&self.lexer.text(token))
            .ok_or_else(|| self.lexer.error(token.start..token.end, "not a number"))
    }

    fn prefixed(
        &mut self,
        name: Symbol,
        start: usize,
        loosest: i64,
        sign_reach: i64,
    ) -> Result<Expr> {
        let next = self.peek()?;
        let operand = if next.kind == Kind::Mark('(') {
            // With another count of arguments, the operator is an ordinary function.
            let items = self.items(next, ')')?;
            let [only] = &items[..] else {
                return self.suffixes(self.call(name, items, start), start);
            };
            let operand = self.suffixes(only.clone(), next.start)?;
            self.infixes(operand, next.start, loosest)?
        } else {
            self.expression(loosest, sign_reach)?
        };
        Ok(self.call(name, [operand], start))
    }

    /// A name or a call, and whether it ends in a body.
    fn named(&mut self, name: Symbol, token: Token) -> Result<(Expr, bool)> {
        let next = self.peek_continuation()?;
        if next.kind != Kind::Mark('(') {
            let is_misplaced = token.kind == Kind::Run && name != sym::Ellipsis;
            if is_misplaced && matches!(next.kind, Kind::Name | Kind::Number | Kind::Text) {
                return Err(self.unexpected(token, "a value"));
            }
            return Ok((name.into(), false));
        }
        let mut items = self.items(next, ')')?;
        let mut bodied = self.operators.get(name, Fixity::Bodied);
        if bodied.is_some_and(|operator| operator.is_provisional) && !self.body_follows(name)? {
            bodied = None;
        }
        if let Some(operator) = bodied {
            let next = self.peek()?;
            if matches!(
                next.kind,
                Kind::End | Kind::Mark(';' | ',' | ')' | '}' | ']')
            ) {
                let error = self.unexpected(next, &format!("the body of `{name}`"));
                return Err(error.with_hint(habits::for_missing_body(&name.name())));
            }
            items.push(self.expression(operator.precedence, ANYTHING)?);
        }
        Ok((self.call(name, items, token.start), bodied.is_some()))
    }

    /// After the brackets of a function that takes a body, unless the program means a function of its own by the name.
    fn body_follows(&mut self, name: Symbol) -> Result<bool> {
        let next = self.peek_continuation()?;
        let is_operator = self.operator_ahead(Fixity::Infix)?.is_some()
            || self.operator_ahead(Fixity::Postfix)?.is_some();
        let is_prefix = self
            .operators
            .spelled(&self.lexer.text(next), Fixity::Prefix)
            .is_some();
        Ok(match next.kind {
            Kind::End | Kind::Mark(';' | ',' | ')' | '}' | ']') => false,
            // These could begin a body, or go on after a plain call.
            _ if is_prefix || next.starts_line || next.kind == Kind::Mark('[') => {
                !defines(self.lexer, &name.name())
            }
            // `X` and `o` are operators, but far more often variables.
            Kind::Name if next.end - next.start == 1 => true,
            Kind::Mark('%') => true,
            _ => !is_operator,
        })
    }

    fn suffixes(&mut self, mut operand: Expr, start: usize) -> Result<Expr> {
        loop {
            let token = self.peek_continuation()?;
            if token.kind == Kind::Mark('[') {
                let index = self.bracketed(token, ']')?;
                operand = self.call(sym::Nth, [operand, index], start);
            } else if let Some((token, name, _)) = self.operator_ahead(Fixity::Postfix)? {
                self.take(token);
                operand = self.call(name, [operand], start);
            } else {
                return Ok(operand);
            }
        }
    }

    fn enter(&mut self, bracket: Token) {
        self.take(bracket);
        self.open.push(bracket);
    }

    /// Takes the mark if it comes next.
    fn accept(&mut self, mark: char) -> Result<bool> {
        let token = self.peek()?;
        let is_there = token.kind == Kind::Mark(mark);
        if is_there {
            self.take(token);
            self.open.pop_if(|_| matches!(mark, ')' | ']' | '}'));
        }
        Ok(is_there)
    }

    fn expect(&mut self, mark: char, wanted: &str) -> Result<()> {
        if self.accept(mark)? {
            Ok(())
        } else {
            self.peek()
                .and_then(|token| Err(self.unexpected(token, wanted)))
        }
    }

    fn bracketed(&mut self, bracket: Token, close: char) -> Result<Expr> {
        self.enter(bracket);
        let inner = self.expression(ANYTHING, ANYTHING)?;
        self.expect(close, if close == ')' { "`)`" } else { "`]`" })?;
        Ok(inner)
    }

    fn items(&mut self, bracket: Token, close: char) -> Result<Vec<Expr>> {
        self.enter(bracket);
        let mut items = Vec::new();
        while !self.accept(close)? {
            items.push(self.expression(ANYTHING, ANYTHING)?);
            if !self.accept(',')? {
                self.expect(
                    close,
                    if close == ')' {
                        "`,` or `)`"
                    } else {
                        "`,` or `}`"
                    },
                )?;
                break;
            }
        }
        Ok(items)
    }

    fn block(&mut self, bracket: Token) -> Result<Expr> {
        self.enter(bracket);
        let mut statements = Vec::new();
        while !self.accept(']')? {
            statements.push(self.expression(ANYTHING, ANYTHING)?);
            self.expect(';', "`;`")?;
        }
        Ok(self.call(sym::Prog, statements, bracket.start))
    }

    fn unexpected(&self, token: Token, wanted: &str) -> Box<SyntaxError> {
        let unclosed = |bracket: &Token| {
            self.lexer.error(
                bracket.start..bracket.end,
                format!("this `{}` is never closed", self.lexer.text(*bracket)),
            )
        };
        let found: String = self.lexer.text(token).chars().take(40).collect();
        let error = self.lexer.error(
            token.start..token.end,
            format!("expected {wanted}, found `{found}`"),
        );
        if token.kind != Kind::End
            && let Some(hint) = habits::hint(self.lexer, self.start, token)
        {
            return error.with_hint(hint);
        }
        match (token.kind, self.open.last()) {
            (Kind::End, Some(bracket)) => unclosed(bracket).incomplete(),
            (Kind::End, None) => self
                .lexer
                .error(
                    self.position..self.position,
                    format!("expected {wanted}, but the input ends"),
                )
                .incomplete(),
            (Kind::Mark(']'), _) if wanted == "`;`" => {
                error.with_hint("each statement in [ ] ends with `;`, the last too")
            }
            (Kind::Mark(','), _) if wanted == "`;`" => {
                error.with_hint("a list is written with braces: {1, 2}")
            }
            (Kind::Mark(';' | ')' | ']' | '}'), Some(bracket)) if wanted.starts_with('`') => {
                let place = self.lexer.span(token.start..token.end);
                let (line, column) = (place.line(), place.column());
                unclosed(bracket).with_hint(format!(
                    "expected {wanted} before the `{found}` at line {line}, column {column}"
                ))
            }
            (Kind::Mark(')' | ']' | '}'), None) => error.with_hint("no bracket is open here"),
            (Kind::Run, _) if wanted != "a value" => error.with_hint(format!(
                "`{found}` is not an infix operator; put a space between two operators"
            )),
            (Kind::Name | Kind::Number | Kind::Mark('('), _) if !token.starts_line => {
                error.with_hint("to multiply, write `*`, as in 2*x")
            }
            _ => error,
        }
    }
}
