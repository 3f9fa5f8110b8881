//! Names and text in LaTeX.

use super::layout::{SCRIPT_SCALE, Tex};
use crate::expr::{Symbol, sym};
use crate::halt;
use crate::render::GREEK_LETTERS;
use crate::symbolic::functions::{self, Notation};

/// Letters that have a command, beside the plain Greek ones.
const VARIANTS: &[(&str, char)] = &[
    ("hbar", 'ħ'),
    ("hbar", 'ℏ'),
    ("ell", 'ℓ'),
    ("aleph", 'ℵ'),
    ("varepsilon", 'ϵ'),
    ("vartheta", 'ϑ'),
    ("varpi", 'ϖ'),
    ("varrho", 'ϱ'),
    ("varsigma", 'ς'),
    ("varphi", 'ϕ'),
];

/// Functions without a record that textbooks set as an upright word.
#[rustfmt::skip]
const WORDS: &[(&str, &str)] = &[
    ("Cot", "cot"), ("Sec", "sec"), ("Csc", "csc"), ("Coth", "coth"), ("Sech", "sech"), ("Csch", "csch"),
    ("ArcCot", "arccot"), ("ArcSec", "arcsec"), ("ArcCsc", "arccsc"),
    ("Gcd", "gcd"), ("Lcm", "lcm"), ("Determinant", "det"), ("Trace", "tr"), ("Log", "log"),
];

/// Those that are set as a letter: the name, the number of arguments, the letter, and which argument is its index.
#[rustfmt::skip]
const LETTERS: &[(&str, usize, &str, Option<usize>)] = &[
    ("Log", 2, r"\log", Some(1)),
    ("OrthoP", 2, "P", Some(0)), ("OrthoH", 2, "H", Some(0)), ("OrthoT", 2, "T", Some(0)), ("OrthoU", 2, "U", Some(0)),
    ("Bernoulli", 1, "B", Some(0)), ("Bernoulli", 2, "B", Some(0)),
    ("Fibonacci", 1, "F", Some(0)),
    ("DirichletEta", 1, r"\eta", None), ("Beta", 2, r"\mathrm{B}", None),
    ("PrimePi", 1, r"\pi", None),
];

/// The functions that TeX has a command for.
pub fn command(head: Symbol) -> Option<Tex> {
    use sym::*;
    let is_known = matches!(
        head,
        Sin | Cos
            | Tan
            | ArcSin
            | ArcCos
            | ArcTan
            | Sinh
            | Cosh
            | Tanh
            | Ln
            | Exp
            | Min
            | Max
            | Arg
    );
    let word = is_known.then(|| head.name().to_lowercase())?;
    Some(Tex::text(format!("\\{word}"), upright_width(&word) + 0.35))
}

pub fn word(head: Symbol) -> Option<Tex> {
    let word = match functions::find(head, 1).map(|function| function.notation) {
        Some(Notation::Word(word)) => word,
        _ => WORDS
            .iter()
            .find(|(name, _)| **name == *head.name())
            .map(|(_, word)| *word)?,
    };
    Some(Tex::text(
        format!(r"\operatorname{{{word}}}"),
        upright_width(word) + 0.35,
    ))
}

/// The letter, and the place of the argument that is its index.
pub fn letter(head: Symbol, arity: usize) -> Option<(Tex, Option<usize>)> {
    let mut listed = LETTERS
        .iter()
        .filter(|(name, count, ..)| **name == *head.name() && *count == arity);
    let (letter, index) = match functions::find(head, arity).map(|function| function.notation) {
        Some(Notation::Letter(letter, index)) => (letter, index),
        _ => listed.next().map(|(.., letter, index)| (*letter, *index))?,
    };
    Some((
        Tex::text(
            format!("{letter} "),
            if letter.len() > 1 { 1.5 } else { 0.9 },
        ),
        index,
    ))
}

/// In ems, and rather too much than too little.
fn upright_width(text: &str) -> f64 {
    let width = |character: char| match character {
        'i' | 'j' | 'l' | ' ' | '.' | ',' | 'f' | 'r' | 't' | 's' => 0.39,
        'm' | 'w' => 0.84,
        'a'..='z' | '0'..='9' => 0.54,
        'M' | 'W' => 1.03,
        '!'..='~' => 0.78,
        _ => 1.1,
    };
    text.chars().map(width).sum()
}

/// MathJax and LaTeX escape differently inside `\text`, so special characters stand outside it.
pub fn as_text(text: &str) -> Tex {
    let escape = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("}}\\{character}\\text{{"),
        '\\' => "}\\backslash\\text{".to_owned(),
        '^' => "}\\hat{\\ }\\text{".to_owned(),
        '~' => "}\\sim\\text{".to_owned(),
        '<' | '>' | '|' => format!("}}{{{character}}}\\text{{"),
        _ if character.is_control() => " ".to_owned(),
        _ => character.to_string(),
    };
    let escaped: String = text.chars().inspect(|_| halt::poll()).map(escape).collect();
    Tex::text(format!("\\text{{{escaped}}}"), upright_width(text))
}

fn as_letter(stem: &str) -> Option<Tex> {
    let is_spelled = |(name, letter): &&(&str, char)| *name == stem || stem.chars().eq([*letter]);
    if let Some((name, _)) = GREEK_LETTERS.iter().chain(VARIANTS).find(is_spelled) {
        return Some(Tex::text(format!("\\{name} "), 0.8));
    }
    let is_latin = stem.len() == 1 && stem.starts_with(char::is_alphabetic);
    is_latin.then(|| Tex::text(stem, upright_width(stem).max(0.55) + 0.06))
}

/// Whether it is set as a word, which needs some space around it.
pub fn is_word(symbol: Symbol) -> bool {
    let whole = symbol.name();
    let stem = whole
        .trim_end_matches('\'')
        .trim_end_matches(|c: char| c.is_ascii_digit());
    as_letter(stem).is_none() && !matches!(symbol, sym::Infinity | sym::Zeta)
}

pub fn name(symbol: Symbol) -> Tex {
    let whole = symbol.name();
    let unprimed = whole.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let (index, primes) = (&unprimed[stem.len()..], &whole[unprimed.len()..]);
    match (symbol, as_letter(stem)) {
        (sym::Pi, _) => Tex::text("\\pi ", 0.6),
        (sym::Infinity, _) => Tex::text("\\infty ", 1.0),
        (sym::Zeta, _) => Tex::text("\\zeta ", 0.6),
        (_, Some(letter)) => {
            let width = letter.width() + SCRIPT_SCALE * 0.55 * (index.len() + primes.len()) as f64;
            let index = if index.is_empty() {
                String::new()
            } else {
                format!("_{{{index}}}")
            };
            Tex::text(format!("{}{index}{primes}", letter.whole()), width)
        }
        _ if whole.chars().all(|c| c.is_ascii_alphanumeric()) => {
            Tex::text(format!("\\mathrm{{ {whole} }}"), upright_width(&whole))
        }
        _ => as_text(&whole),
    }
}
