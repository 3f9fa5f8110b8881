//! Formulas in LaTeX, with no more brackets than they need.

use super::names::{as_text, command, name};
use crate::algebra::matrix::Matrix;
use crate::expr::{Expr, Symbol, sym};
use crate::syntax::{atom_text, is_name_part};
use crate::tidy::complex_parts;

/// How tightly a piece holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Implication,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Negative,
    /// An integral or the like, which runs on to the right.
    Operator,
    Product,
    Function,
    Fraction,
    Power,
    Atom,
}

use Level::*;

type Piece = (String, Level);

pub struct Writer {
    pub is_textbook: bool,
}

fn infix(head: Symbol) -> Option<(&'static str, Level)> {
    Some(match head {
        sym::Equation | sym::Same => (" = ", Relation),
        sym::Differs | sym::Inequation => ("\\neq ", Relation),
        sym::Less => (" < ", Relation),
        sym::Greater => (" > ", Relation),
        sym::LessOrEqual => ("\\leq ", Relation),
        sym::GreaterOrEqual => ("\\geq ", Relation),
        sym::And => ("\\wedge ", And),
        sym::Or => ("\\vee ", Or),
        sym::Implies => ("\\Rightarrow ", Implication),
        sym::Mod => ("\\bmod ", Relation),
        _ => return None,
    })
}

pub fn is_infix(head: Symbol) -> bool {
    infix(head).is_some()
}

/// The expression without the minus sign that stands at its left, however deep.
fn unsigned(expr: &Expr) -> Option<Expr> {
    match expr.parts() {
        Some((sym::Minus, items)) if items.len() == 1 => Some(items[0].clone()),
        Some((head @ (sym::Times | sym::Divide), items)) if items.len() == 2 => {
            match expr.as_call()?.descend(|| unsigned(&items[0]))? {
                left if left.is_one() && head == sym::Times => Some(items[1].clone()),
                left => Some(Expr::call(head, [left, items[1].clone()])),
            }
        }
        _ => (expr.number_sign()? < 0).then(|| -expr),
    }
}

fn bracketed(text: &str) -> String {
    format!("\\left( {text}\\right) ")
}

impl Writer {
    pub fn any(&self, expr: &Expr) -> String {
        self.piece(expr).0
    }

    /// In brackets, if it holds together less tightly than this.
    fn at(&self, expr: &Expr, level: Level) -> String {
        let (text, own) = self.piece(expr);
        if own < level { bracketed(&text) } else { text }
    }

    fn joined(&self, items: &[Expr], separator: &str) -> String {
        items
            .iter()
            .map(|item| self.any(item))
            .collect::<Vec<_>>()
            .join(separator)
    }

    fn piece(&self, expr: &Expr) -> Piece {
        if let Some(rest) = (self.is_textbook || expr.is_number())
            .then(|| unsigned(expr))
            .flatten()
        {
            return (format!(" - {}", self.at(&rest, Operator)), Negative);
        }
        match expr {
            Expr::Symbol(sym::I) => (self.imaginary_unit().to_owned(), Atom),
            Expr::Symbol(symbol) => (name(*symbol), Atom),
            Expr::Text(text) => (as_text(text.as_str()), Atom),
            Expr::Object(object) => self.piece(&object.appearance()),
            Expr::Call(call) if call.head() == sym::List => {
                call.descend(|| (self.list(expr, &call.items()), Atom))
            }
            Expr::Call(call) => call.descend(|| self.call(call.head(), &call.items())),
            _ => {
                let digits = atom_text(expr);
                match digits.split_once(['e', 'E']).filter(|_| self.is_textbook) {
                    Some((mantissa, exponent)) => {
                        (format!("{mantissa}\\times 10^{{{exponent}}}"), Product)
                    }
                    None => (digits, Atom),
                }
            }
        }
    }

    fn imaginary_unit(&self) -> &'static str {
        if self.is_textbook { "i" } else { "\\imath " }
    }

    fn list(&self, list: &Expr, items: &[Expr]) -> String {
        let is_data =
            |matrix: &Matrix<Expr>| matrix.entries().any(|entry| entry.is_list_or_equation());
        let Some(matrix) =
            Matrix::from_expr(list).filter(|matrix| !self.is_textbook || !is_data(matrix))
        else {
            return if self.is_textbook {
                format!("\\left\\{{ {}\\right\\}} ", self.joined(items, ",\\, "))
            } else {
                bracketed(&self.joined(items, ", "))
            };
        };
        let rows: Vec<_> = matrix.rows().map(|row| self.joined(row, " & ")).collect();
        bracketed(&format!(
            "\\begin{{array}}{{{}}} {} \\end{{array}} ",
            "c".repeat(matrix.width()),
            rows.join(" \\\\ ")
        ))
    }

    fn sum(&self, left: &Expr, right: &Expr) -> Piece {
        let (left, (text, level)) = (self.at(left, Sum), self.piece(right));
        match text.strip_prefix(" - ") {
            Some(_) if self.is_textbook => (left + &text, Sum),
            _ => (
                format!(
                    "{left} + {}",
                    if level < Sum { bracketed(&text) } else { text }
                ),
                Sum,
            ),
        }
    }

    fn product(&self, left: &Expr, right: &Expr) -> Piece {
        // Without brackets, the next factor would read as part of a function's argument.
        let last = left
            .arguments(sym::Times)
            .map_or_else(|| left.clone(), |[_, last]| last);
        let is_open = !self.is_textbook && last.head().and_then(command).is_some();
        let (left, right) = (
            self.at(left, if is_open { Atom } else { Product }),
            self.at(right, Product),
        );
        let would_merge = right.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            || (right.starts_with("\\frac") && left.ends_with(|c: char| c.is_ascii_digit()));
        let has_word = self.is_textbook
            && (right.starts_with("\\mathrm")
                || right.starts_with("\\text")
                || left.ends_with(" }"));
        (
            format!(
                "{left}{}{right}",
                if would_merge {
                    "\\cdot "
                } else if has_word {
                    "\\, "
                } else {
                    " "
                }
            ),
            Product,
        )
    }

    fn complex(&self, z: &Expr) -> Piece {
        let ((re, im), unit) = (complex_parts(z), Expr::from(sym::I));
        let times_unit = |size: &Expr| {
            if size.is_one() {
                unit.clone()
            } else {
                Expr::call(sym::Times, [size.clone(), unit.clone()])
            }
        };
        let imaginary = unsigned(&im).map_or_else(
            || times_unit(&im),
            |size| Expr::call(sym::Minus, [times_unit(&size)]),
        );
        match re {
            _ if re.is_zero() => self.piece(&imaginary),
            _ if self.is_textbook => self.sum(&re, &imaginary),
            _ => self.sum(&imaginary, &re),
        }
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Piece {
        let is_circular = |head| {
            matches!(
                head,
                sym::Sin | sym::Cos | sym::Tan | sym::Sinh | sym::Cosh | sym::Tanh
            )
        };
        match (base.parts(), exponent.arguments(sym::Divide)) {
            (_, Some([Expr::Int(1), Expr::Int(degree @ 3..)])) => {
                (format!("\\sqrt[{degree}]{{{}}}", self.any(base)), Power)
            }
            (Some((head, items)), _)
                if self.is_textbook
                    && is_circular(head)
                    && exponent.small().is_some_and(|n| n > 0) =>
            {
                let function = command(head).unwrap_or_default();
                (
                    format!(
                        "{function}^{{{}}}{}",
                        self.any(exponent),
                        bracketed(&self.joined(&items, ", "))
                    ),
                    Function,
                )
            }
            _ if self.is_textbook
                && base
                    .symbol()
                    .is_some_and(|name| name.name().ends_with('\'')) =>
            {
                (
                    format!("{{{}}}^{{{}}}", self.any(base), self.any(exponent)),
                    Power,
                )
            }
            _ => (
                format!(
                    "{}{}^{{{}}}",
                    self.at(base, Atom),
                    if self.is_textbook { "" } else { " " },
                    self.any(exponent)
                ),
                Power,
            ),
        }
    }

    fn derivative(&self, variable: &Expr, order: Option<&Expr>, body: &Expr) -> Piece {
        let d = if body.variables().len() > 1 {
            "\\partial "
        } else {
            "d"
        };
        let order = order.map_or_else(String::new, |order| format!("^{{{}}}", self.any(order)));
        (
            format!(
                "\\frac{{{d}{order}}}{{{d} {}{order}}}{}",
                self.at(variable, Atom),
                self.at(body, Operator)
            ),
            Operator,
        )
    }

    fn call(&self, head: Symbol, items: &[Expr]) -> Piece {
        let enclosed = |open: &str, inner: &Expr, close: &str| {
            (
                format!("\\left{open} {}\\right{close} ", self.any(inner)),
                Atom,
            )
        };
        let thin_space = if self.is_textbook { "\\, " } else { " " };
        match (head, items) {
            (sym::Plus, [a, b]) => self.sum(a, b),
            (sym::Minus, [a, b]) => (
                format!("{} - {}", self.at(a, Sum), self.at(b, Operator)),
                Sum,
            ),
            (sym::Minus, [a]) => (format!(" - {}", self.at(a, Operator)), Negative),
            (sym::Times, [a, b]) => self.product(a, b),
            (sym::Divide, [a, b]) => (
                format!("\\frac{{{}}}{{{}}} ", self.any(a), self.any(b)),
                Fraction,
            ),
            (sym::Power, [a, b]) => self.power(a, b),
            (sym::Complex, [_, _]) => self.complex(&Expr::call(head, items.to_vec())),
            (sym::Sqrt, [a]) => (format!("\\sqrt{{{}}}", self.any(a)), Power),
            (sym::Exp, [a]) if self.is_textbook && a.is_one() => ("e".to_owned(), Atom),
            (sym::Exp, [a]) if self.is_textbook => (format!("e^{{{}}}", self.any(a)), Power),
            (sym::Abs, [a]) => enclosed("|", a, "|"),
            (sym::Floor, [a]) => enclosed("\\lfloor", a, "\\rfloor"),
            (sym::Ceil, [a]) => enclosed("\\lceil", a, "\\rceil"),
            (sym::Conjugate, [a]) => (format!("\\overline{{{}}}", self.any(a)), Atom),
            (sym::Factorial, [a]) => (format!("{}!", self.at(a, Atom)), Power),
            (sym::Not, [a]) => (format!(" \\neg {}", self.at(a, Relation)), Not),
            (sym::Nth, [list, index]) => (
                format!("{{{}}}_{{{}}}", self.at(list, Atom), self.any(index)),
                Atom,
            ),
            (sym::Bin, [n, k]) if self.is_textbook => (
                format!("\\binom{{{}}}{{{}}}", self.any(n), self.any(k)),
                Atom,
            ),
            (sym::Bin, [n, k]) => (
                format!("{{{} \\choose {}}}", self.any(n), self.any(k)),
                Atom,
            ),
            (sym::D | sym::Deriv, [variable, body]) => self.derivative(variable, None, body),
            (sym::D | sym::Deriv, [variable, order, body]) => {
                self.derivative(variable, Some(order), body)
            }
            (sym::Integrate, [variable, ends @ .., body]) if matches!(ends.len(), 0 | 2) => {
                let ends = if let [from, to] = ends {
                    format!("_{{{}}} ^{{{} }} ", self.any(from), self.any(to))
                } else {
                    String::new()
                };
                (
                    format!(
                        "\\int {ends}{}{thin_space}d{}",
                        self.at(body, Operator),
                        self.at(variable, Atom)
                    ),
                    Operator,
                )
            }
            (sym::Sum | sym::Product, [variable, from, to, body]) => {
                let (sign, start) = (
                    if head == sym::Sum { "sum" } else { "prod" },
                    [variable.clone(), from.clone()],
                );
                (
                    format!(
                        "\\{sign} _{{{}}} ^{{{}}} {}",
                        self.joined(&start, " = "),
                        self.any(to),
                        self.at(body, Operator)
                    ),
                    Operator,
                )
            }
            (sym::Limit, [variable, point, side @ .., body]) if side.len() < 2 => {
                let point = side.first().map_or_else(
                    || self.any(point),
                    |side| {
                        format!(
                            "{{{}}}^{}",
                            self.any(point),
                            if *side == Expr::named("Left") {
                                "-"
                            } else {
                                "+"
                            }
                        )
                    },
                );
                (
                    format!(
                        "\\lim _{{{}\\rightarrow {point}}} {}",
                        self.any(variable),
                        self.at(body, Operator)
                    ),
                    Operator,
                )
            }
            (_, [_, _, ..]) if let Some((sign, level)) = infix(head) => {
                let operands = if level == Relation {
                    if head == sym::Mod { Product } else { Sum }
                } else if level == Implication {
                    Or
                } else {
                    level
                };
                (
                    items
                        .iter()
                        .map(|item| self.at(item, operands))
                        .collect::<Vec<_>>()
                        .join(sign),
                    level,
                )
            }
            (_, [a]) if let Some(function) = command(head).filter(|_| !self.is_textbook) => {
                (format!("{function} {}", self.at(a, Product)), Function)
            }
            (_, [a, b])
                if !head.name().starts_with(is_name_part) && !head.name().starts_with('$') =>
            {
                (
                    format!(
                        "{}\\mathbin{{{}}}{}",
                        self.at(a, Product),
                        as_text(&head.name()),
                        self.at(b, Product)
                    ),
                    Sum,
                )
            }
            _ => {
                let function = command(head).map_or_else(|| name(head), |function| function + " ");
                (
                    function + &bracketed(&self.joined(items, ", ")),
                    if command(head).is_some() {
                        Function
                    } else {
                        Atom
                    },
                )
            }
        }
    }
}
