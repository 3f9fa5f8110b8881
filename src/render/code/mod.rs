//! Formulas as source code in C, R or Python, with the value that they have here.
//!
//! Variables count as real numbers, except in C where they are an index or an operand of `%`.

mod atoms;
mod functions;
mod spool;
mod statements;

use crate::expr::{Expr, Symbol, sym};
use crate::halt;

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    C,
    R,
    Python,
}

/// Code, and what stands between it and a right value.
#[derive(Default)]
pub struct Export {
    pub text: String,
    /// Functions that neither the language nor its library has. They are written as they are.
    pub missing: Vec<Symbol>,
    /// Other reasons why the text may not compile as it stands.
    pub obstacles: Vec<String>,
    /// Where it compiles, but may mean something else.
    pub cautions: Vec<&'static str>,
}

/// How loosely an operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Power,
    /// C's casts and `!`, and R's `%%`.
    Tight,
    Product,
    Sum,
    Comparison,
    And,
    Or,
    Choice,
    Any,
}

impl Level {
    fn tighter(self) -> Self {
        use Level::*;
        [
            Atom, Atom, Power, Tight, Product, Sum, Comparison, And, Or, Choice,
        ][self as usize]
    }
}

/// A piece of code.
struct Code {
    text: String,
    level: Level,
    /// If the language takes it as an integer, a bound on its size. An integer variable counts as small.
    whole: Option<f64>,
    /// 1 for a vector and 2 for a matrix, as far as that can be seen.
    rank: u8,
}

impl Code {
    fn new(text: String, level: Level) -> Self {
        halt::check_text(text.len());
        Self {
            text,
            level,
            whole: None,
            rank: 0,
        }
    }

    fn atom(text: impl Into<String>) -> Self {
        Self::new(text.into(), Level::Atom)
    }
}

struct Writer {
    language: Language,
    /// The variables that C needs declared as integers.
    integers: Vec<Symbol>,
    export: Export,
    spool: spool::Spool,
}

/// Whether it is an integer in C once its variables are.
fn is_integer_formula(expr: &Expr) -> bool {
    !expr.any(&mut |part| match part.head() {
        Some(head) => !matches!(
            head,
            sym::Plus | sym::Minus | sym::Times | sym::Mod | sym::Nth
        ),
        None => {
            part.small().is_none_or(|n| i32::try_from(n).is_err())
                && part.symbol().is_none_or(Symbol::is_constant)
        }
    })
}

fn integer_variables(expr: &Expr) -> Vec<Symbol> {
    let mut found = Vec::new();
    expr.for_each(&mut |part| {
        if let Some([_, index]) = part.arguments(sym::Nth) {
            found.extend(index.variables());
        } else if part.has_head(sym::Mod) && is_integer_formula(part) {
            found.extend(part.variables());
        }
    });
    found
}

impl Language {
    pub fn name(self) -> &'static str {
        self.pick(["C", "R", "Python"])
    }

    fn pick<T>(self, [c, r, python]: [T; 3]) -> T {
        match self {
            Self::C => c,
            Self::R => r,
            Self::Python => python,
        }
    }

    pub fn export(self, expr: &Expr) -> Export {
        let mut writer = Writer {
            language: self,
            integers: if self == Self::C {
                integer_variables(expr)
            } else {
                Vec::new()
            },
            export: Export::default(),
            spool: spool::Spool::new(expr),
        };
        let text = writer.outermost(expr);
        Export {
            text: writer.spool.whole(text),
            ..writer.export
        }
    }
}

impl Writer {
    fn obstacle(&mut self, reason: String) {
        if !self.export.obstacles.contains(&reason) && self.export.obstacles.len() < 10 {
            self.export.obstacles.push(reason);
        }
    }

    fn caution(&mut self, remark: &'static str) {
        if !self.export.cautions.contains(&remark) {
            self.export.cautions.push(remark);
        }
    }

    /// The spaces in C and R are those that Yacas has always written.
    fn fitted(&self, code: Code, allowed: Level) -> String {
        match self.language {
            _ if code.level <= allowed => code.text,
            Language::Python => format!("({})", code.text),
            _ => format!("( {}) ", code.text),
        }
    }

    fn at(&mut self, expr: &Expr, allowed: Level) -> String {
        let code = self.code(expr);
        self.fitted(code, allowed)
    }

    fn arguments(&mut self, items: &[Expr]) -> Vec<String> {
        items
            .iter()
            .map(|item| self.at(item, Level::Choice))
            .collect()
    }

    fn code(&mut self, expr: &Expr) -> Code {
        match expr {
            Expr::Call(call) => match self.huge_fraction(expr) {
                Some(code) => code,
                None => {
                    let code = call.descend(|| self.call(call.head(), &call.items()));
                    Code {
                        text: self.spool.set_aside(code.text),
                        ..code
                    }
                }
            },
            Expr::Object(object) => self.code(&object.appearance()),
            Expr::Symbol(name) => self.name(*name),
            Expr::Text(text) => self.string(text.as_str()),
            number => self.number(number),
        }
    }

    fn call(&mut self, head: Symbol, items: &[Expr]) -> Code {
        let is_python = self.language == Language::Python;
        match (head, items) {
            (sym::Plus, [operand]) => self.code(operand),
            (sym::Minus, [operand]) => {
                let operand = self.code(operand);
                self.negated(operand)
            }
            (sym::Plus | sym::Minus | sym::Times | sym::Divide, [left, right]) => {
                self.arithmetic(head, left, right)
            }
            (sym::Power, [base, exponent]) => self.power(base, exponent),
            (sym::Mod, [left, right]) if let Some(code) = self.remainder(left, right) => code,
            (sym::Complex, [real, imaginary]) => self.complex(real, imaginary),
            (sym::Nth, [list, index]) => self.item(list, index),
            (sym::List, _) => self.list(items),
            (sym::Not, [operand]) if !is_python => {
                let text = format!(" !{}", self.at(operand, Level::Atom));
                self.truth(
                    text,
                    self.language.pick([Level::Tight, Level::And, Level::And]),
                )
            }
            (sym::And | sym::Or, [_, _, ..]) if !is_python => {
                let (sign, level) = if head == sym::And {
                    (" && ", Level::And)
                } else {
                    (" || ", Level::Or)
                };
                let operands: Vec<_> = items.iter().map(|item| self.at(item, level)).collect();
                self.truth(operands.join(sign), level)
            }
            (_, [left, right]) if let Some(sign) = comparison_sign(head) => {
                let (left, right) = (self.at(left, Level::Sum), self.at(right, Level::Sum));
                self.truth(format!("{left} {sign} {right}"), Level::Comparison)
            }
            _ => self
                .control(head, items)
                .unwrap_or_else(|| self.function(head, items)),
        }
    }

    /// In C a truth value is an integer.
    fn truth(&self, text: String, level: Level) -> Code {
        Code {
            whole: (self.language == Language::C).then_some(1.0),
            ..Code::new(text, level)
        }
    }

    fn negated(&self, operand: Code) -> Code {
        let sign = self.language.pick([" - ", " - ", "-"]);
        let (whole, rank) = (operand.whole, operand.rank);
        // A sign binds tighter than a remainder does, and cannot be moved into one.
        let allowed = if operand.text.contains('%') {
            Level::Atom
        } else {
            Level::Product
        };
        let text = format!("{sign}{}", self.fitted(operand, allowed));
        Code {
            whole,
            rank,
            ..Code::new(text, Level::Sum)
        }
    }

    /// Beyond this, C's `int` overflows, and NumPy has no type for Python's.
    fn largest_integer(&self) -> f64 {
        self.language
            .pick([f64::from(i32::MAX), f64::INFINITY, 2_f64.powi(53)])
    }

    /// An integer's code, as that of a real number.
    fn real(&self, code: Code) -> Code {
        if code
            .text
            .trim_start_matches([' ', '-'])
            .bytes()
            .all(|byte| byte.is_ascii_digit())
        {
            return Code::new(code.text + self.language.pick([".", "", ".0"]), code.level);
        }
        match self.language {
            Language::C => Code::new(
                format!("(double) {}", self.fitted(code, Level::Atom)),
                Level::Tight,
            ),
            _ => Code::atom(format!("float({})", code.text)),
        }
    }

    fn arithmetic(&mut self, head: Symbol, left: &Expr, right: &Expr) -> Code {
        let (mut left, right) = (self.code(left), self.code(right));
        let mut whole = left
            .whole
            .zip(right.whole)
            .map(|(a, b)| if head == sym::Times { a * b } else { a + b });
        // In C the quotient of two integers is an integer.
        let would_truncate = head == sym::Divide && self.language == Language::C;
        if whole.is_some_and(|bound| would_truncate || bound > self.largest_integer()) {
            (left, whole) = (self.real(left), None);
        }
        let is_matrix_product = head == sym::Times && left.rank == 2 && right.rank > 0;
        let rank = if is_matrix_product {
            right.rank
        } else {
            left.rank.max(right.rank)
        };
        let (sign, level) = match head {
            _ if is_matrix_product && self.language == Language::R => ("%*%".into(), Level::Tight),
            _ if is_matrix_product && self.language == Language::Python => {
                ("@".into(), Level::Product)
            }
            sym::Plus | sym::Minus => (head.name(), Level::Sum),
            _ => (head.name(), Level::Product),
        };
        // A sign before a product or a quotient may as well belong to the first factor.
        let is_signed_number =
            would_truncate && left.text.ends_with('.') && left.text.rfind(' ') == Some(2);
        let first = if is_signed_number { Level::Sum } else { level };
        let text = format!(
            "{} {sign} {}",
            self.fitted(left, first),
            self.fitted(right, level.tighter())
        );
        Code {
            whole: whole.filter(|_| head != sym::Divide),
            rank,
            ..Code::new(text, first)
        }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Code {
        let (mut base, exponent) = (self.code(base), self.code(exponent));
        if base.rank == 2 {
            self.obstacle("a power of a matrix would be taken entry by entry".to_owned());
        }
        if self.language == Language::C {
            let [base, exponent] = [base, exponent].map(|code| self.fitted(code, Level::Choice));
            return Code::atom(format!("pow({base}, {exponent})"));
        }
        if self.language == Language::Python && base.whole.is_some() && exponent.whole.is_some() {
            base = self.real(base);
        }
        let sign = self.language.pick(["", " ^ ", "**"]);
        let [base, exponent] = [base, exponent].map(|code| self.fitted(code, Level::Atom));
        Code::new(format!("{base}{sign}{exponent}"), Level::Power)
    }

    /// `None` where C's `%` would not compile.
    fn remainder(&mut self, left: &Expr, right: &Expr) -> Option<Code> {
        let is_c = self.language == Language::C;
        if is_c && !(is_integer_formula(left) && is_integer_formula(right)) {
            return None;
        }
        let (left, right) = (self.code(left), self.code(right));
        let whole = left.whole.and(right.whole);
        if is_c {
            whole?;
            self.caution("Mod is written as %, whose result in C has the sign of the dividend, not of the divisor");
        }
        let (sign, level) = self.language.pick([
            ("%", Level::Product),
            ("%%", Level::Tight),
            ("%", Level::Product),
        ]);
        let text = format!(
            "{} {sign} {}",
            self.fitted(left, level),
            self.fitted(right, level.tighter())
        );
        Some(Code {
            whole,
            ..Code::new(text, level)
        })
    }

    fn complex(&mut self, real: &Expr, imaginary: &Expr) -> Code {
        let (sign, size) = match imaginary.number_sign() {
            Some(-1) => (sym::Minus, -imaginary),
            _ => (sym::Plus, imaginary.clone()),
        };
        self.arithmetic(sign, real, &Expr::call(sym::Times, [size, sym::I.into()]))
    }

    fn item(&mut self, list: &Expr, index: &Expr) -> Code {
        if self.language == Language::R
            && let Some([matrix, row]) = list.arguments(sym::Nth)
        {
            let (matrix, indices) = (
                self.at(&matrix, Level::Atom),
                self.arguments(&[row, index.clone()]),
            );
            return Code::atom(format!("{matrix}[{}]", indices.join(", ")));
        }
        let list = self.code(list);
        let index = match (self.language, index) {
            (Language::Python, Expr::Int(n @ 1..)) => (n - 1).to_string(),
            (Language::Python, _) => format!("{} - 1", self.at(index, Level::Sum)),
            (Language::R, _) if list.rank == 2 => format!("{}, ", self.at(index, Level::Choice)),
            (Language::R, _) => self.at(index, Level::Choice),
            (Language::C, _) => {
                self.caution("an index is copied as it is, but C counts from 0, not from 1");
                let code = self.code(index);
                match code.whole {
                    Some(_) => code.text,
                    None => format!("(int) {}", self.fitted(code, Level::Atom)),
                }
            }
        };
        let (whole, rank) = (list.whole, list.rank.saturating_sub(1));
        Code {
            whole,
            rank,
            ..Code::atom(format!("{}[{index}]", self.fitted(list, Level::Atom)))
        }
    }

    fn list(&mut self, items: &[Expr]) -> Code {
        let length = |item: &Expr| item.items_of(sym::List).map(|row| row.len());
        let has_one_shape = items.iter().all(|item| length(item) == length(&items[0]));
        let has_one_type = items
            .iter()
            .all(|item| item.as_text().is_some() == items[0].as_text().is_some());
        let codes: Vec<_> = items.iter().map(|item| self.code(item)).collect();
        let is_array = has_one_shape && has_one_type && codes.iter().all(|code| code.rank < 2);
        let rank = if is_array {
            1 + codes.first().map_or(0, |code| code.rank)
        } else {
            3
        };
        let texts: Vec<_> = codes
            .into_iter()
            .map(|code| self.fitted(code, Level::Choice))
            .collect();
        let texts = texts.join(", ");
        let text = match (self.language, rank) {
            (Language::C, _) => {
                self.obstacle("in C a list can only initialise an array".to_owned());
                format!("{{{texts}}}")
            }
            (Language::R, 1) => format!("c({texts})"),
            (Language::R, 2) => format!("rbind({texts})"),
            (Language::R, _) => format!("list({texts})"),
            (Language::Python, 1 | 2) => format!("np.array([{texts}])"),
            (Language::Python, _) => format!("[{texts}]"),
        };
        Code {
            rank,
            ..Code::atom(text)
        }
    }
}

fn comparison_sign(head: Symbol) -> Option<&'static str> {
    Some(match head {
        sym::Less => "<",
        sym::Greater => ">",
        sym::LessOrEqual => "<=",
        sym::GreaterOrEqual => ">=",
        sym::Same | sym::Equation => "==",
        sym::Differs | sym::Inequation => "!=",
        _ => return None,
    })
}
