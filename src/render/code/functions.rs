//! Mathematical functions: as the language's own where it has them, and else through others.

use super::{Code, Language, Level, Writer};
use crate::expr::{Expr, Symbol, sym};
use crate::syntax::{Operators, Reader};

/// A name and its number of arguments, then what C, R and Python have for it: nothing, a function that takes the same
/// arguments, or a text with `$1` and so on for them. `special.` is short for `scipy.special.`.
#[rustfmt::skip]
const NATIVE: &[(&str, usize, [&str; 3])] = &[
    ("Sqrt", 1, ["sqrt", "sqrt", "np.sqrt"]),
    ("Exp", 1, ["exp", "exp", "np.exp"]),
    ("Ln", 1, ["log", "log", "np.log"]),
    ("Sin", 1, ["sin", "sin", "np.sin"]),
    ("Cos", 1, ["cos", "cos", "np.cos"]),
    ("Tan", 1, ["tan", "tan", "np.tan"]),
    ("ArcSin", 1, ["asin", "asin", "np.arcsin"]),
    ("ArcCos", 1, ["acos", "acos", "np.arccos"]),
    ("ArcTan", 1, ["atan", "atan", "np.arctan"]),
    ("ArcTan", 2, ["atan2", "atan2", "np.arctan2"]),
    ("Sinh", 1, ["sinh", "sinh", "np.sinh"]),
    ("Cosh", 1, ["cosh", "cosh", "np.cosh"]),
    ("Tanh", 1, ["tanh", "tanh", "np.tanh"]),
    ("ArcSinh", 1, ["asinh", "asinh", "np.arcsinh"]),
    ("ArcCosh", 1, ["acosh", "acosh", "np.arccosh"]),
    ("ArcTanh", 1, ["atanh", "atanh", "np.arctanh"]),
    ("Abs", 1, ["fabs", "abs", "np.abs"]),
    ("Sign", 1, ["", "sign", "np.sign"]),
    ("Floor", 1, ["floor", "floor", "np.floor"]),
    ("Ceil", 1, ["ceil", "ceiling", "np.ceil"]),
    ("Min", 1, ["", "min", "np.min"]),
    ("Max", 1, ["", "max", "np.max"]),
    ("Min", 2, ["fmin", "min", "np.minimum"]),
    ("Max", 2, ["fmax", "max", "np.maximum"]),
    ("Rem", 2, ["fmod", "", "np.fmod"]),
    ("Re", 1, ["", "Re", "np.real"]),
    ("Im", 1, ["", "Im", "np.imag"]),
    ("Arg", 1, ["", "Arg", "np.angle"]),
    ("Conjugate", 1, ["", "Conj", "np.conj"]),
    ("Not", 1, ["", "", "np.logical_not"]),
    ("And", 2, ["", "", "np.logical_and"]),
    ("Or", 2, ["", "", "np.logical_or"]),
    ("If", 3, ["", "", "np.where"]),
    ("Heaviside", 1, ["", "", "np.heaviside($1, 0.5)"]),
    ("Transpose", 1, ["", "t", "np.transpose"]),
    ("Determinant", 1, ["", "det", "np.linalg.det"]),
    ("Inverse", 1, ["", "solve", "np.linalg.inv"]),
    ("Gamma", 1, ["tgamma", "gamma", "special.gamma"]),
    ("LnGamma", 1, ["lgamma", "lgamma", "special.loggamma"]),
    ("!", 1, ["", "factorial", ""]),
    ("Bin", 2, ["", "choose", "special.binom"]),
    ("Beta", 2, ["", "beta", "special.beta"]),
    ("Digamma", 1, ["", "digamma", "special.digamma"]),
    ("PolyGamma", 2, ["", "psigamma($2, $1)", "special.polygamma"]),
    ("Gamma", 2, ["", "(pgamma($2, $1, lower.tail = FALSE) * gamma($1))", "(special.gammaincc($1, $2) * special.gamma($1))"]),
    ("IncompleteGamma", 2, ["", "(pgamma($1, $2) * gamma($2))", "(special.gammainc($2, $1) * special.gamma($2))"]),
    ("RegularizedGammaP", 2, ["", "pgamma($2, $1)", "special.gammainc"]),
    ("RegularizedGammaQ", 2, ["", "pgamma($2, $1, lower.tail = FALSE)", "special.gammaincc"]),
    ("RegularizedBeta", 3, ["", "pbeta", "special.betainc($2, $3, $1)"]),
    ("Erf", 1, ["erf", "(sign($1) * pchisq(2 * ($1) ^ 2, 1))", "special.erf"]),
    ("Erfc", 1, ["erfc", "(2 * pnorm($1, sd = sqrt(0.5), lower.tail = FALSE))", "special.erfc"]),
    ("Erfi", 1, ["", "", "special.erfi"]),
    ("FresnelSin", 1, ["", "", "special.fresnel(np.sqrt(2 / np.pi) * ($1))[0]"]),
    ("FresnelCos", 1, ["", "", "special.fresnel(np.sqrt(2 / np.pi) * ($1))[1]"]),
    ("BesselJ", 2, ["", "besselJ($2, $1)", "special.jv"]),
    ("BesselY", 2, ["", "besselY($2, $1)", "special.yv"]),
    ("BesselI", 2, ["", "besselI($2, $1)", "special.iv"]),
    ("BesselK", 2, ["", "besselK($2, $1)", "special.kv"]),
    ("AiryAi", 1, ["", "", "special.airy($1)[0]"]),
    ("AiryBi", 1, ["", "", "special.airy($1)[2]"]),
    ("Si", 1, ["", "", "special.sici($1)[0]"]),
    ("Ci", 1, ["", "", "special.sici($1)[1]"]),
    ("Shi", 1, ["", "", "special.shichi($1)[0]"]),
    ("Chi", 1, ["", "", "special.shichi($1)[1]"]),
    ("Ei", 1, ["", "", "special.expi"]),
    ("Li", 1, ["", "", "special.expi(np.log($1))"]),
    ("EllipticK", 1, ["", "", "special.ellipk"]),
    ("EllipticE", 1, ["", "", "special.ellipe"]),
    ("EllipticF", 2, ["", "", "special.ellipkinc"]),
    ("EllipticE", 2, ["", "", "special.ellipeinc"]),
    ("Zeta", 1, ["", "", "special.zeta"]),
    ("Zeta", 2, ["", "", "special.zeta"]),
    ("LambertW", 1, ["", "", "np.real_if_close(special.lambertw($1))"]),
    ("LambertW", 2, ["", "", "np.real_if_close(special.lambertw($1, $2))"]),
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
    NATIVE.iter().any(|(_, _, [c, ..])| *c == name)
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
        let native = NATIVE
            .iter()
            .find(|entry| (entry.0, entry.1) == (&*name, items.len()));
        let template = native.map(|(.., templates)| self.language.pick(*templates));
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
