//! Names and text in LaTeX.

use crate::expr::{Symbol, sym};
use crate::halt;
use crate::render::GREEK_LETTERS;

/// The functions that TeX has a command for.
pub fn command(head: Symbol) -> Option<String> {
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
    is_known.then(|| format!("\\{}", head.name().to_lowercase()))
}

pub fn as_text(text: &str) -> String {
    let escape = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "}\\backslash\\text{".to_owned(),
        '^' => "}\\hat{}\\text{".to_owned(),
        '~' => "}\\sim\\text{".to_owned(),
        '<' | '>' | '|' => format!("}}{{{character}}}\\text{{"),
        _ if character.is_control() => " ".to_owned(),
        _ => character.to_string(),
    };
    format!(
        "\\text{{{}}}",
        text.chars()
            .inspect(|_| halt::poll())
            .map(escape)
            .collect::<String>()
    )
}

pub fn name(symbol: Symbol) -> String {
    let letter = |stem: &str| match GREEK_LETTERS
        .iter()
        .find(|(name, letter)| *name == stem || letter.to_string() == stem)
    {
        Some((name, _)) => Some(format!("\\{name} ")),
        None => (stem.len() == 1 && stem.starts_with(char::is_alphabetic)).then(|| stem.to_owned()),
    };
    let whole = symbol.name();
    let unprimed = whole.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    let (index, primes) = (&unprimed[stem.len()..], &whole[unprimed.len()..]);
    match (symbol, letter(stem)) {
        (sym::Pi, _) => "\\pi ".to_owned(),
        (sym::Infinity, _) => "\\infty ".to_owned(),
        (sym::Zeta, _) => "\\zeta ".to_owned(),
        (_, Some(letter)) if index.is_empty() => letter + primes,
        (_, Some(letter)) => format!("{letter}_{{{index}}}{primes}"),
        _ if whole.chars().all(|c| c.is_ascii_alphanumeric()) => format!("\\mathrm{{ {whole} }}"),
        _ => as_text(&whole),
    }
}
