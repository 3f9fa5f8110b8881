//! Assignments, blocks, branches and loops. Of these, Python gets only an assignment of the whole formula.

use super::{Code, Language, Level, Writer};
use crate::expr::{Expr, Symbol, sym};

/// The condition and the branches of any form of `if`.
fn branches(expr: &Expr) -> Option<(Expr, Expr, Option<Expr>)> {
    let (head, items) = expr.parts()?;
    match (head, &items[..]) {
        (sym::If | sym::LowerIf, [test, then]) => Some((test.clone(), then.clone(), None)),
        (sym::If, [test, then, otherwise]) => {
            Some((test.clone(), then.clone(), Some(otherwise.clone())))
        }
        (sym::Else, [first, otherwise]) => {
            let [test, then] = first.arguments(sym::LowerIf)?;
            Some((test, then, Some(otherwise.clone())))
        }
        _ => None,
    }
}

fn has_effect(expr: &Expr) -> bool {
    use sym::*;
    expr.any(&mut |part| {
        matches!(
            part.head(),
            Some(Assign | Increment | Decrement | Prog | While | For)
        )
    })
}

/// Whether it is run for its effect, and has no value in C.
fn is_statement(expr: &Expr) -> bool {
    match branches(expr) {
        Some((_, then, Some(otherwise))) => has_effect(&then) || has_effect(&otherwise),
        Some(_) => true,
        None => matches!(expr.head(), Some(sym::Prog | sym::While | sym::For)),
    }
}

fn is_assignable(target: &Expr) -> bool {
    target.symbol().is_some_and(|name| !name.is_constant()) || target.has_head(sym::Nth)
}

fn braced(statements: &str) -> String {
    let lines: String = statements
        .lines()
        .map(|line| format!("  {line}\n"))
        .collect();
    format!("{{\n{lines}}}")
}

impl Writer {
    pub(super) fn outermost(&mut self, expr: &Expr) -> String {
        match (self.language, expr.arguments(sym::Assign)) {
            (Language::Python, Some([target, value])) if is_assignable(&target) => {
                format!(
                    "{} = {}",
                    self.at(&target, Level::Any),
                    self.at(&value, Level::Any)
                )
            }
            (Language::C | Language::R, _) if let Some(text) = self.compound(expr) => text,
            _ => self.at(expr, Level::Any),
        }
    }

    /// With its `;` and its line's end.
    fn statement(&mut self, expr: &Expr) -> String {
        match self.compound(expr) {
            Some(text) => text + "\n",
            None => self.at(expr, Level::Any) + ";\n",
        }
    }

    /// A branch is always in braces, so that an `else` cannot fall to an inner `if`, nor in R begin a line.
    fn block(&mut self, expr: &Expr) -> String {
        let text = self.statement(expr);
        if expr.has_head(sym::Prog) {
            text.trim_end().to_owned()
        } else {
            braced(&text)
        }
    }

    /// `None` unless it is a block, a loop, or a branch that is run for its effect.
    fn compound(&mut self, expr: &Expr) -> Option<String> {
        let call = expr.as_call().filter(|_| is_statement(expr))?;
        call.descend(|| {
            if let Some((test, then, otherwise)) = branches(expr) {
                let first = format!(
                    "if ({}) {}",
                    self.at(&test, Level::Choice),
                    self.block(&then)
                );
                return Some(match otherwise {
                    Some(otherwise) => format!("{first} else {}", self.block(&otherwise)),
                    None => first,
                });
            }
            self.block_or_loop(call.head(), &call.items())
        })
    }

    fn block_or_loop(&mut self, head: Symbol, items: &[Expr]) -> Option<String> {
        match (head, items) {
            (sym::Prog, _) => Some(braced(
                &items
                    .iter()
                    .map(|item| self.statement(item))
                    .collect::<String>(),
            )),
            (sym::While, [test, body]) => Some(format!(
                "while ({}) {}",
                self.at(test, Level::Choice),
                self.statement(body).trim_end()
            )),
            (sym::For, [start, test, step, body]) if self.language == Language::C => {
                let [start, test, step] = [start, test, step].map(|part| self.at(part, Level::Any));
                Some(format!(
                    "for ({start}; {test}; {step}) {}",
                    self.statement(body).trim_end()
                ))
            }
            (sym::For, [start, test, step, body]) => {
                let round = Expr::call(sym::Prog, [body.clone(), step.clone()]);
                let repeat = Expr::call(sym::While, [test.clone(), round]);
                self.block_or_loop(sym::Prog, &[start.clone(), repeat])
            }
            _ => None,
        }
    }

    /// The forms of control that can stand where a value is wanted.
    pub(super) fn control(&mut self, head: Symbol, items: &[Expr]) -> Option<Code> {
        let is_c = self.language == Language::C;
        match (head, items) {
            _ if self.language == Language::Python => None,
            (sym::If, [test, then, otherwise]) => Some(self.choice([test, then, otherwise])),
            (sym::Assign, [target, value]) if is_assignable(target) => {
                let sign = if is_c { "=" } else { "<-" };
                let text = format!(
                    "{} {sign} {}",
                    self.at(target, Level::Atom),
                    self.at(value, Level::Any)
                );
                Some(Code::new(text, Level::Any))
            }
            (sym::Increment | sym::Decrement, [target]) if is_assignable(target) && is_c => {
                Some(Code::new(
                    format!("{head}{}", self.at(target, Level::Atom)),
                    Level::Tight,
                ))
            }
            (sym::Increment | sym::Decrement, [target]) if is_assignable(target) => {
                let sign = if head == sym::Increment {
                    sym::Plus
                } else {
                    sym::Minus
                };
                self.control(
                    sym::Assign,
                    &[
                        target.clone(),
                        Expr::call(sign, [target.clone(), Expr::ONE]),
                    ],
                )
            }
            (sym::Prog, [only]) => Some(self.code(only)),
            (sym::Prog | sym::While | sym::For, _) if !is_c => {
                Some(Code::new(self.block_or_loop(head, items)?, Level::Any))
            }
            _ => None,
        }
    }
}
