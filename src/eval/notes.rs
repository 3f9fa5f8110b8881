//! Notes: remarks beside a result, which never change it. They wait here until the front end has shown the result.

use super::{Bundle, Evaluator};

/// A loop may find something new to remark on in every round, and nobody reads that many.
const MOST_PER_CELL: usize = 12;
const WORDS_PER_FORMULA: usize = 3;

#[derive(Default)]
pub struct Notes {
    pub is_off: bool,
    /// The texts of all notes of this cell, shown or not.
    given: Vec<String>,
    waiting: Vec<Bundle>,
}

impl Notes {
    /// Each note may be given once more.
    pub fn begin_cell(&mut self) {
        self.given.clear();
        self.waiting.clear();
    }

    /// The notes that have not been shown yet.
    pub fn take(&mut self) -> Vec<Bundle> {
        std::mem::take(&mut self.waiting)
    }

    fn add(&mut self, text: String, latex: String) {
        if self.is_off || self.given.len() >= MOST_PER_CELL || self.given.contains(&text) {
            return;
        }
        self.given.push(text.clone());
        let mut bundle = Bundle::default();
        (bundle.text, bundle.latex) = (text, Some(format!("${latex}$")));
        self.waiting.push(bundle);
    }
}

impl Evaluator {
    /// Attaches a remark in words to the cell's result.
    pub fn note(&mut self, text: impl Into<String>) {
        let text = text.into();
        // A formula does not wrap, so every few words are one of their own.
        let words: Vec<_> = text.split_whitespace().collect();
        let phrases = words
            .chunks(WORDS_PER_FORMULA)
            .map(|phrase| words_in_latex(&phrase.join(" ")));
        let latex = phrases.collect::<Vec<_>>().join("$ $");
        self.note_typeset(text, latex);
    }

    /// Attaches a remark that holds formulas. `latex` is in mathematics mode, without its dollar signs.
    pub fn note_typeset(&mut self, text: String, latex: String) {
        self.notes.add(text, latex);
    }
}

/// Words as a formula. MathJax and LaTeX escape differently inside `\text`, so special characters stand outside it.
fn words_in_latex(text: &str) -> String {
    let mut latex = String::from(r"\text{");
    for character in text.chars() {
        let symbol = match character {
            '\\' => r"\backslash".to_owned(),
            '^' => r"\hat{\ }".to_owned(),
            '~' => r"\sim".to_owned(),
            '<' => r"{<}".to_owned(),
            '>' => r"{>}".to_owned(),
            '|' => r"|".to_owned(),
            '{' | '}' | '$' | '%' | '&' | '#' | '_' => format!(r"\{character}"),
            '`' => continue,
            _ => {
                latex.push(if character.is_control() {
                    ' '
                } else {
                    character
                });
                continue;
            }
        };
        latex.push_str(&format!(r"}}{symbol}\text{{"));
    }
    (latex + "}").replace(r"\text{}", "{}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_is_given_once_a_cell() {
        let mut notes = Notes::default();
        for _ in 0..2 {
            notes.begin_cell();
            notes.add("careful".into(), String::new());
            assert_eq!(notes.take().len(), 1);
            notes.add("careful".into(), String::new());
            assert!(notes.take().is_empty());
        }
    }

    #[test]
    fn words_cannot_become_commands() {
        assert_eq!(
            words_in_latex(r"a $\input{b}"),
            r"\text{a }\${}\backslash\text{input}\{\text{b}\}{}"
        );
    }
}
