//! The letters that `\name` completes to.

use crate::render::GREEK_LETTERS;

/// The letter with this name, or else those whose names start so.
pub fn letters(prefix: &str) -> Vec<char> {
    let named = |test: &dyn Fn(&str) -> bool| -> Vec<char> {
        GREEK_LETTERS
            .iter()
            .filter(|(name, _)| test(name))
            .map(|(_, letter)| *letter)
            .collect()
    };
    Some(named(&|name| name == prefix))
        .filter(|exact| !exact.is_empty())
        .unwrap_or_else(|| named(&|name| name.starts_with(prefix)))
}
