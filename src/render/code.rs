//! Formulas as source code in C or R.

use crate::expr::{Expr, Symbol, sym};
use crate::syntax::{Operators, Printer, atom_text};

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    C,
    R,
}

const ANY: u8 = 9;

impl Language {
    fn function(self, head: Symbol) -> Option<&'static str> {
        let (c, r) = match head {
            sym::Sqrt => ("sqrt", "sqrt"),
            sym::Exp => ("exp", "exp"),
            sym::Ln => ("log", "log"),
            sym::Sin => ("sin", "sin"),
            sym::Cos => ("cos", "cos"),
            sym::Tan => ("tan", "tan"),
            sym::ArcSin => ("asin", "asin"),
            sym::ArcCos => ("acos", "acos"),
            sym::ArcTan => ("atan", "atan"),
            sym::Sinh => ("sinh", "sinh"),
            sym::Cosh => ("cosh", "cosh"),
            sym::Tanh => ("tanh", "tanh"),
            sym::ArcSinh => ("asinh", "asinh"),
            sym::ArcCosh => ("acosh", "acosh"),
            sym::ArcTanh => ("atanh", "atanh"),
            sym::Abs => ("fabs", "abs"),
            sym::Floor => ("floor", "floor"),
            sym::Ceil => ("ceil", "ceiling"),
            sym::Min => ("fmin", "min"),
            sym::Max => ("fmax", "max"),
            sym::Gamma => ("tgamma", "gamma"),
            sym::LnGamma => ("lgamma", "lgamma"),
            sym::Factorial => ("factorial", "factorial"),
            sym::Power => ("pow", ""),
            sym::Erf => ("erf", ""),
            sym::Erfc => ("erfc", ""),
            sym::List => ("", "c"),
            sym::Sign => ("", "sign"),
            sym::Bin => ("", "choose"),
            _ => return None,
        };
        Some(if self == Self::C { c } else { r }).filter(|name| !name.is_empty())
    }

    /// The sign, and how loosely it binds.
    fn operator(self, head: Symbol) -> Option<(&'static str, u8)> {
        let is_c = self == Self::C;
        Some(match head {
            sym::Power if !is_c => ("^", 1),
            sym::Mod => {
                if is_c {
                    ("%", 3)
                } else {
                    ("%%", 2)
                }
            }
            sym::Times => ("*", 3),
            sym::Divide => ("/", 3),
            sym::Plus => ("+", 4),
            sym::Minus => ("-", 4),
            sym::Less => ("<", 5),
            sym::Greater => (">", 5),
            sym::LessOrEqual => ("<=", 5),
            sym::GreaterOrEqual => (">=", 5),
            sym::Same | sym::Equation => ("==", 5),
            sym::Differs => ("!=", 5),
            sym::And => ("&&", 6),
            sym::Or => ("||", 7),
            sym::Assign => (if is_c { "=" } else { "<-" }, 8),
            _ => return None,
        })
    }

    /// Whether the language has every function in it, or else the list does.
    pub fn can_write(self, expr: &Expr, others: &[Expr]) -> bool {
        let is_known = |head: Symbol| {
            self.function(head).is_some()
                || self.operator(head).is_some()
                || matches!(
                    head,
                    sym::Not | sym::Nth | sym::If | sym::Prog | sym::While | sym::For
                )
                || others.iter().any(|other| other.name() == Some(head))
        };
        !expr.any(&mut |part| part.head().is_some_and(|head| !is_known(head)))
    }

    pub fn write(self, expr: &Expr) -> String {
        self.at(expr, ANY)
    }

    fn at(self, expr: &Expr, allowed: u8) -> String {
        let (text, level) = match (expr, self) {
            (Expr::Call(call), _) => call.descend(|| self.call(call.head(), &call.items())),
            (Expr::Symbol(sym::True | sym::False), Self::C) => {
                (format!("{}", expr.is(sym::True)), 0)
            }
            (Expr::Symbol(name @ (sym::True | sym::False)), Self::R) => {
                (name.name().to_uppercase(), 0)
            }
            (Expr::Symbol(sym::Pi), Self::R) => ("pi".to_owned(), 0),
            (Expr::Symbol(sym::Infinity), Self::R) => ("Inf".to_owned(), 0),
            _ if expr.number_sign() == Some(-1) => (format!(" - {}", self.write(&-expr)), 4),
            (Expr::Object(_), _) => (Printer::new(&Operators::standard()).print(expr), 0),
            _ => (atom_text(expr), 0),
        };
        if level > allowed {
            format!("( {text}) ")
        } else {
            text
        }
    }

    fn statement(self, expr: &Expr) -> String {
        self.write(expr)
            + if matches!(expr.head(), Some(sym::Prog | sym::While | sym::For)) {
                "\n"
            } else {
                ";\n"
            }
    }

    fn call(self, head: Symbol, items: &[Expr]) -> (String, u8) {
        let is_c = self == Self::C;
        match (head, items) {
            // In C the quotient of two integers is an integer.
            (sym::Divide, [a, b]) if is_c && a.is_integer() && b.is_integer() => (
                format!("{}. / {}", self.write(a), self.at(b, 2)),
                if a.number_sign() == Some(-1) { 4 } else { 3 },
            ),
            (sym::Minus, [a]) => (format!(" - {}", self.at(a, 3)), 4),
            (sym::Not, [a]) => (format!(" !{}", self.at(a, 0)), if is_c { 2 } else { 6 }),
            (sym::Increment | sym::Decrement, [a]) if is_c => {
                (format!("{head}{}", self.at(a, 0)), 2)
            }
            (sym::Nth, [list, index]) => {
                (format!("{}[{}]", self.at(list, 0), self.write(index)), 0)
            }
            (sym::If, [test, a, b]) if is_c => (
                format!(
                    "{} ? {} : {}",
                    self.at(test, 7),
                    self.at(a, 7),
                    self.at(b, 7)
                ),
                8,
            ),
            (sym::If | sym::LowerIf, [test, a]) => {
                (format!("if ({}) {}", self.write(test), self.write(a)), ANY)
            }
            (sym::If, [test, a, b]) => (
                format!(
                    "if ({}) {} else {}",
                    self.write(test),
                    self.write(a),
                    self.write(b)
                ),
                ANY,
            ),
            (sym::While, [test, body]) => (
                format!(
                    "while ({}) {}",
                    self.write(test),
                    self.statement(body).trim_end()
                ),
                ANY,
            ),
            (sym::For, [start, test, step, body]) if is_c => {
                let [start, test, step] = [start, test, step].map(|part| self.write(part));
                (
                    format!(
                        "for ({start}; {test}; {step}) {}",
                        self.statement(body).trim_end()
                    ),
                    ANY,
                )
            }
            (sym::Prog, _) => {
                let body: String = items.iter().map(|item| self.statement(item)).collect();
                (
                    format!(
                        "{{\n{}}}",
                        body.lines()
                            .map(|line| format!("  {line}\n"))
                            .collect::<String>()
                    ),
                    ANY,
                )
            }
            (_, [first, rest @ ..])
                if let Some((sign, level)) = self.operator(head).filter(|_| !rest.is_empty()) =>
            {
                let regroups = matches!(head, sym::And | sym::Or | sym::Assign);
                let first = self.at(
                    first,
                    if matches!(level, 1 | 5) {
                        level - 1
                    } else {
                        level
                    },
                );
                let operand = |item: &Expr| {
                    let is_same =
                        head == sym::Times && item.has_head(sym::Divide) && self == Self::R;
                    format!(
                        " {sign} {}",
                        self.at(
                            item,
                            if regroups || is_same {
                                level
                            } else {
                                level - 1
                            }
                        )
                    )
                };
                (first + &rest.iter().map(operand).collect::<String>(), level)
            }
            _ => {
                let arguments: Vec<_> = items.iter().map(|item| self.write(item)).collect();
                (
                    format!(
                        "{}({})",
                        self.function(head)
                            .map_or_else(|| head.to_string(), str::to_owned),
                        arguments.join(", ")
                    ),
                    0,
                )
            }
        }
    }
}
