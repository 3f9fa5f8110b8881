//! Program text, and places in it.

use std::ops::Range;
use std::rc::Rc;

/// A cell, a file or a string that is read as code.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Line ends become `\n`, and a byte-order mark is dropped.
    pub fn new(name: impl Into<String>, text: &str) -> Rc<Self> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        Rc::new(Self {
            name: name.into(),
            text,
        })
    }

    /// Counted from 1.
    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text[..offset].matches('\n').count()
    }

    pub fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind('\n').map_or(0, |at| at + 1)
    }
}

#[derive(Clone)]
pub struct Span {
    pub source: Rc<Source>,
    pub range: Range<usize>,
}

impl Span {
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    pub fn line(&self) -> usize {
        self.source.line_at(self.range.start)
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        1 + self.source.text[self.source.line_start(self.range.start)..self.range.start]
            .chars()
            .count()
    }

    /// As in `cell 3, line 2`.
    pub fn place(&self) -> String {
        format!("{}, line {}", self.source.name, self.line())
    }
}
