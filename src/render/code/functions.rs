//! Mathematical functions: as the language's own where it has them, and else through others.

use super::{Code, Language, Level, Writer};
use crate::expr::{Expr, Symbol, sym};
use crate::symbolic::functions;
use crate::syntax::{Operators, Reader};

/// For functions without a record: a name and its number of arguments, then what C, R and Python have for it. That is
/// nothing, a function that takes the same arguments, or a text with `$1` and so on for them.
/// `special.` is short for `scipy.special.`.
#[rustfmt::skip]
const NATIVE: &[(&str, usize, [&str; 3])] = &[
    ("Sqrt", 1, ["sqrt", "sqrt", "np.sqrt"]),
    ("Min", 1, ["", "min", "np.min"]),
    ("Max", 1, ["", "max", "np.max"]),
    ("Rem", 2, ["fmod", "", "np.fmod"]),
    ("Not", 1, ["", "", "np.logical_not"]),
    ("And", 2, ["", "", "np.logical_and"]),
    ("Or", 2, ["", "", "np.logical_or"]),
    ("If", 3, ["", "", "np.where"]),
    ("Transpose", 1, ["", "t", "np.transpose"]),
    ("Determinant", 1, ["", "det", "np.linalg.det"]),
    ("Inverse", 1, ["", "solve", "np.linalg.inv"]),
    ("Beta", 2, ["", "beta", "special.beta"]),
    ("RegularizedGammaQ", 2, ["", "pgamma($2, $1, lower.tail = FALSE)", "special.gammaincc"]),
];

/// What a function of `a`, or of `a` and `b`, is written through where the language lacks it.
const DEFINITIONS: &[(&str, usize, &str)] = &[
    ("Sec", 1, "1/Cos(a)"),
    ("Csc", 1, "1/Sin(a)"),
    ("Cot", 1, "1/Tan(a)"),
    ("Sech", 1, "1/Cosh(a)"),
    ("Csch", 1, "1/Sinh(a)"),
    ("Coth", 1, "1/Tanh(a)"),
    ("ArcSec", 1, "ArcCos(1/a)"),
    ("ArcCsc", 1, "ArcSin(1/a)"),
    ("ArcCot", 1, "ArcTan(1/a)"),
    ("Log", 2, "Ln(a)/Ln(b)"),
    ("Surd", 2, "Sign(a)*Abs(a)^(1/b)"),
    ("Sign", 1, "If(a > 0, 1, If(a < 0, -1, 0))"),
    ("Heaviside", 1, "(Sign(a)+1)/2"),
    // All three languages round a half otherwise.
    ("Round", 1, "Floor(a+0.5)"),
    ("Mod", 2, "a-b*Floor(a/b)"),
    ("Div", 2, "Sign(a/b)*Floor(Abs(a/b))"),
    ("Rem", 2, "a-b*Div(a, b)"),
    ("!", 1, "Gamma(a+1)"),
    ("Beta", 2, "Gamma(a)*Gamma(b)/Gamma(a+b)"),
    ("=>", 2, "Not a Or b"),
    ("If", 2, "If(a, b, False)"),
    ("if", 2, "If(a, b, False)"),
];

/// Whether exported C may call a function of this name, which a variable must then not hide.
pub(super) fn is_name_in_c(name: &str) -> bool {
    natives().any(|(_, _, [c, ..])| c == name)
}

fn natives() -> impl Iterator<Item = (&'static str, usize, [&'static str; 3])> {
    let recorded =
        functions::all().map(|function| (function.name, function.parameters.len(), function.code));
    NATIVE.iter().copied().chain(recorded)
}

fn definition(name: &str, items: &[Expr]) -> Option<Expr> {
    let (.., text) = DEFINITIONS
        .iter()
        .find(|entry| (entry.0, entry.1) == (name, items.len()))?;
    let (formula, _) = Reader::without_spans(text)
        .statement(&Operators::standard())
        .ok()??;
    let position = |part: &Expr| {
        ["a", "b"]
            .iter()
            .position(|&parameter| part.is(Symbol::new(parameter)))
    };
    Some(formula.replaced(&|part| items.get(position(part)?).cloned()))
}

/// A function of any number of arguments, or of a list of them, as calls with two.
fn in_pairs(head: Symbol, items: &[Expr]) -> Option<Expr> {
    let items = match items {
        [only] => only.items_of(sym::List)?.to_vec(),
        [_, _, _, ..] => items.to_vec(),
        _ => return None,
    };
    items
        .into_iter()
        .reduce(|left, right| Expr::call(head, [left, right]))
}

fn as_nested_choices(pieces: &[Expr]) -> Option<Expr> {
    pieces
        .iter()
        .try_rfold(Expr::UNDEFINED, |otherwise, piece| {
            let [value, condition] = piece.arguments(sym::List)?;
            Some(if condition.is(sym::True) {
                value
            } else {
                Expr::call(sym::If, [condition, value, otherwise])
            })
        })
}

/// The same value, in terms of calls that are nearer to what the languages have.
fn rewritten(head: Symbol, items: &[Expr]) -> Option<Expr> {
    match (head, items) {
        (sym::Min | sym::Max | sym::And | sym::Or, _) => in_pairs(head, items),
        (sym::Else, [first, otherwise]) => {
            let [condition, then] = first.arguments(sym::LowerIf)?;
            Some(Expr::call(sym::If, [condition, then, otherwise.clone()]))
        }
        _ if &*head.name() == "Piecewise" => as_nested_choices(items),
        _ => None,
    }
}

/// The arguments are put in once, so that a `$1` in one of them stays.
fn filled_in(template: &str, arguments: &[String]) -> String {
    let template = template.replace("special.", "scipy.special.");
    let mut pieces = template.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    if text.len() == template.len() {
        return format!("{text}({})", arguments.join(", "));
    }
    for piece in pieces {
        let position = usize::from(piece.as_bytes()[0] - b'1');
        text.extend([&arguments[position], &piece[1..]]);
    }
    text
}

impl Writer {
    pub(super) fn function(&mut self, head: Symbol, items: &[Expr]) -> Code {
        if let Some(simpler) = rewritten(head, items) {
            return self.code(&simpler);
        }
        let name = head.name();
        let native = natives().find(|entry| (entry.0, entry.1) == (&*name, items.len()));
        let template = native.map(|(.., templates)| self.language.pick(templates));
        if let Some(template) = template.filter(|template| !template.is_empty()) {
            return Code::atom(filled_in(template, &self.arguments(items)));
        }
        if let Some(formula) = definition(&name, items) {
            return self.code(&formula);
        }
        if !self.export.missing.contains(&head) {
            self.export.missing.push(head);
        }
        let name = self.identifier(head, false);
        Code::atom(format!("{name}({})", self.arguments(items).join(", ")))
    }

    /// `If` as a value, in C and R.
    pub(super) fn choice(&mut self, [test, then, otherwise]: [&Expr; 3]) -> Code {
        let (then, otherwise) = (self.code(then), self.code(otherwise));
        let whole = then.whole.zip(otherwise.whole).map(|(a, b)| a.max(b));
        let rank = then.rank;
        let text = if self.language == Language::C {
            let test = self.at(test, Level::Or);
            format!(
                "{test} ? {} : {}",
                self.fitted(then, Level::Or),
                self.fitted(otherwise, Level::Or)
            )
        } else {
            let test = self.at(test, Level::Choice);
            format!(
                "if ({test}) {} else {}",
                self.fitted(then, Level::Or),
                self.fitted(otherwise, Level::Choice)
            )
        };
        Code {
            whole,
            rank,
            ..Code::new(text, Level::Choice)
        }
    }
}
