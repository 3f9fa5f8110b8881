//! Writes expressions as text that reads back, with the fewest brackets and spaces.

use std::fmt::Write;

use super::lexer::{is_name_part, is_operator_char};
use super::{Fixity, LOOSEST, Operator, Operators};
use crate::expr::{Expr, Symbol, sym};
use crate::halt::{self, Halt};

/// What a place in an expression allows without brackets.
#[derive(Clone, Copy)]
struct Place {
    loosest: i64,
    /// The precedence of the infix operator that follows, which a prefix operator or a body might swallow.
    before: i64,
    is_operand: bool,
}

impl Place {
    const FREE: Self = Self {
        loosest: i64::MAX,
        before: i64::MAX,
        is_operand: false,
    };
    /// Before an index or a postfix operator.
    const PRIMARY: Self = Self {
        loosest: -1,
        before: -1,
        is_operand: true,
    };
}

pub struct Printer<'a> {
    operators: &'a Operators,
    text: String,
    /// The last character written, which decides whether the next token needs a space.
    last: char,
    follows_number: bool,
    /// The length at which printing gives up.
    budget: usize,
    /// A halt is carried out by returning, which from a great depth is far quicker than unwinding.
    halt: Option<Halt>,
}

impl<'a> Printer<'a> {
    pub fn new(operators: &'a Operators) -> Self {
        Self {
            operators,
            text: String::new(),
            last: ' ',
            follows_number: false,
            budget: usize::MAX,
            halt: None,
        }
    }

    /// Continues text that ends in `last`.
    pub fn after(self, last: char) -> Self {
        Self { last, ..self }
    }

    pub fn print(mut self, expr: &Expr) -> String {
        self.write(expr, Place::FREE);
        self.halt.map_or(self.text, |halt| halt::raise(halt))
    }

    /// At most about `length` bytes, for a message.
    pub fn excerpt(self, expr: &Expr, length: usize) -> String {
        let mut text = Self {
            budget: length,
            ..self
        }
        .print(expr);
        if text.len() > length {
            text.truncate(text.floor_char_boundary(length));
            text.push_str("...");
        }
        text
    }

    fn has_stopped(&self) -> bool {
        self.text.len() > self.budget || self.halt.is_some()
    }

    fn token(&mut self, token: &str) {
        if self.has_stopped() {
            return;
        }
        let (Some(first), Some(last)) = (token.chars().next(), token.chars().next_back()) else {
            return;
        };
        let would_join = match (self.last, first) {
            ('.', '.') | ('_', '_') => true,
            ('.', '0'..='9') => !self.text.ends_with(".."),
            (_, '.') if self.follows_number => !token.starts_with(".."),
            (before, '_') => is_name_part(before),
            (before, _) if is_name_part(before) || self.follows_number => {
                is_name_part(first) || (first == '.' && last != '.')
            }
            (before, _) => is_operator_char(before) && is_operator_char(first),
        };
        if would_join {
            self.text.push(' ');
        }
        halt::check_text(self.text.len() + token.len());
        self.text.push_str(token);
        (self.last, self.follows_number) = (last, false);
    }

    fn bracketed(&mut self, is_needed: bool, place: Place, inner: impl FnOnce(&mut Self, Place)) {
        if is_needed {
            self.token("(");
            inner(self, Place::FREE);
            self.token(")");
        } else {
            inner(self, place);
        }
    }

    fn write(&mut self, expr: &Expr, place: Place) {
        if self.has_stopped() {
            return;
        }
        match expr {
            Expr::Call(call) => {
                if let Err(halt) =
                    halt::catch(|| call.descend(|| self.call(call.head(), &call.items(), place)))
                {
                    self.halt = Some(halt);
                }
            }
            Expr::Object(object) => self.write(&object.appearance(), place),
            Expr::Text(text) => self.token(&quoted(text.as_str())),
            Expr::Symbol(name) => {
                let text = name.name();
                let is_operator = text.chars().all(is_operator_char)
                    || self.operators.get(*name, Fixity::Prefix).is_some();
                self.bracketed(place.is_operand && is_operator, place, |printer, _| {
                    printer.token(&text)
                });
            }
            number => {
                let text = atom_text(number);
                self.bracketed(
                    place.is_operand && text.starts_with('-'),
                    place,
                    |printer, _| {
                        printer.token(&text);
                        printer.follows_number = true;
                    },
                );
            }
        }
    }

    fn call(&mut self, head: Symbol, items: &[Expr], place: Place) {
        let find = |fixity| self.operators.get(head, fixity);
        let name = head.name();
        match (head, items) {
            (sym::List, _) => self.items("{", items, "}"),
            (sym::Prog, _) => {
                self.token("[");
                for statement in items {
                    self.write(statement, Place::FREE);
                    self.token(";");
                }
                self.token("]");
            }
            (sym::Nth, [indexed, index]) => {
                self.write(indexed, Place::PRIMARY);
                self.items("[", std::slice::from_ref(index), "]");
            }
            (_, [left, right]) if let Some(operator) = find(Fixity::Infix) => {
                self.bracketed(
                    operator.precedence > place.loosest,
                    place,
                    |printer, place| printer.infix(head, operator, [left, right], place.before),
                );
            }
            (_, [operand]) if let Some(operator) = find(Fixity::Prefix) => {
                self.open_ended(operator.precedence, place, operand, |printer| {
                    printer.token(&name)
                });
            }
            (_, [operand]) if let Some(operator) = find(Fixity::Postfix) => {
                self.bracketed(operator.precedence > place.loosest, place, |printer, _| {
                    printer.write(operand, Place::PRIMARY);
                    printer.token(&name);
                });
            }
            (_, [arguments @ .., body]) if let Some(operator) = find(Fixity::Bodied) => {
                self.open_ended(operator.precedence, place, body, |printer| {
                    printer.token(&name);
                    printer.items("(", arguments, ")");
                });
            }
            _ => {
                self.token(&name);
                self.items("(", items, ")");
            }
        }
    }

    /// `before` is the precedence of the operator that follows the whole.
    fn infix(&mut self, head: Symbol, operator: Operator, [left, right]: [&Expr; 2], before: i64) {
        let first = Place {
            loosest: operator.left,
            before: operator.precedence,
            is_operand: true,
        };
        let second = Place {
            loosest: operator.right,
            before,
            is_operand: true,
        };
        // An operand of equal precedence is misread on the side that the grouping does not go to.
        let left_regroups = self
            .rival(head, operator, left)
            .is_some_and(|inner| inner.groups_right);
        let right_regroups = !operator.groups_right && self.rival(head, operator, right).is_some();
        self.bracketed(left_regroups, first, |printer, place| {
            printer.write(left, place)
        });
        self.token(&head.name());
        self.bracketed(right_regroups, second, |printer, place| {
            printer.write(right, place)
        });
    }

    /// The operand's own infix operator, if that has the same precedence and the grouping matters.
    fn rival(&self, head: Symbol, operator: Operator, operand: &Expr) -> Option<Operator> {
        let inner = operand.as_call().filter(|call| call.len() == 2)?.head();
        let is_alike = inner == head || (head, inner) == (sym::Plus, sym::Minus);
        if is_alike && !operator.shows_grouping {
            return None;
        }
        self.operators
            .get(inner, Fixity::Infix)
            .filter(|own| own.precedence == operator.precedence)
    }

    /// A prefix operator or a bodied function: its last argument runs on to the right.
    fn open_ended(
        &mut self,
        precedence: i64,
        place: Place,
        last: &Expr,
        start: impl FnOnce(&mut Self),
    ) {
        self.bracketed(
            precedence > place.loosest || place.before <= precedence,
            place,
            |printer, place| {
                start(printer);
                printer.write(
                    last,
                    Place {
                        loosest: precedence,
                        before: place.before,
                        is_operand: precedence < LOOSEST || last.symbol().is_some(),
                    },
                );
            },
        );
    }

    fn items(&mut self, open: &str, items: &[Expr], close: &str) {
        self.token(open);
        for (index, item) in items.iter().enumerate() {
            if self.has_stopped() {
                return;
            }
            if index > 0 {
                self.token(",");
            }
            self.write(item, Place::FREE);
        }
        self.token(close);
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Whether an atom's text reads back as that atom. `Atom` and `LocalSymbols` make names that do not, and a carriage
/// return in a string is read as a line feed.
pub fn is_readable(atom: &Expr) -> bool {
    let Expr::Symbol(name) = atom else {
        return atom.as_text().is_none_or(|text| !text.contains('\r'));
    };
    let name = name.name();
    let is_run = name.chars().all(is_operator_char)
        || name.chars().all(|c| c == '.')
        || matches!(&*name, "_" | "%");
    let is_word =
        name.chars().all(is_name_part) && !name.starts_with(|first: char| first.is_ascii_digit());
    !name.is_empty() && (is_run || is_word)
}

pub fn atom_text(atom: &Expr) -> String {
    halt::poll();
    match atom {
        Expr::Symbol(name) => name.to_string(),
        Expr::Text(text) => quoted(text.as_str()),
        Expr::Short(decimal) => crate::number::Decimal::from(decimal.shown()).to_string(),
        Expr::Long(decimal) => decimal.text(),
        _ => atom.integer().map(|n| n.to_string()).unwrap_or_default(),
    }
}

/// The layout of `FullForm`: Lisp notation, with each inner call on a line of its own.
pub fn full_form(expr: &Expr) -> String {
    fn write(expr: &Expr, depth: usize, text: &mut String) {
        halt::check_text(text.len());
        match expr {
            Expr::Object(object) => write(&object.appearance(), depth, text),
            Expr::Call(call) => {
                if depth > 0 {
                    text.push('\n');
                    text.push_str(&"  ".repeat(depth.min(40) + 1));
                }
                let _ = write!(text, "({} ", call.head());
                call.descend(|| {
                    call.items()
                        .iter()
                        .for_each(|item| write(item, depth + 1, text))
                });
                text.push(')');
            }
            atom => text.extend([&atom_text(atom), " "]),
        }
    }
    let mut text = String::new();
    write(expr, 0, &mut text);
    text
}
