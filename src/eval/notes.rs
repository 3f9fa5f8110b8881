//! Notes: remarks beside a result, which never change it. They wait here until the front end has shown the result.

use super::{Bundle, Evaluator};
use crate::render::tex;

/// A loop may find something new to remark on in every round, and nobody reads that many.
const MOST_PER_CELL: usize = 12;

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
        (bundle.text, bundle.latex) = (text, Some(latex));
        self.waiting.push(bundle);
    }
}

impl Evaluator {
    /// Attaches a remark in words to the cell's result.
    pub fn note(&mut self, text: impl Into<String>) {
        let text = text.into();
        let latex = tex::prose(&text.replace('`', ""));
        self.notes.add(text, latex);
    }

    /// Attaches a remark that holds formulas. `latex` is in mathematics mode, without its dollar signs.
    pub fn note_typeset(&mut self, text: String, latex: String) {
        self.notes.add(text, format!("${latex}$"));
    }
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
}
