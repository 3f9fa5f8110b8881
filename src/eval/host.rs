//! The interpreter's whole view of its user.

use std::rc::Rc;

use super::{Panel, Result, Shown};

/// One thing to show, in each form that it has.
#[derive(Clone, Default)]
pub struct Bundle {
    pub text: String,
    pub latex: Option<String>,
    pub svg: Option<String>,
    pub html: Option<String>,
    pub markdown: Option<String>,
}

impl Bundle {
    pub fn plain(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }
}

pub trait Host {
    /// Standard output.
    fn write(&mut self, text: &str) -> Result<()>;

    /// Standard error.
    fn warn(&mut self, text: &str);

    fn display(&mut self, bundle: Bundle) -> Result<()> {
        self.write(&format!("{}\n", bundle.text))
    }

    fn shows_pictures(&self) -> bool {
        false
    }

    fn shows_sliders(&self) -> bool {
        false
    }

    /// Shows sliders, above what their body gave at their starting values.
    fn show_panel(&mut self, _panel: Rc<Panel>, _first: Vec<Shown>) {}

    fn read_line(&mut self, prompt: &str) -> Result<String>;

    /// Makes ready for another program to use the terminal.
    /// `false` if there is none: its output is then passed to `write`.
    fn lend_terminal(&mut self) -> bool {
        false
    }

    fn shows_prompts(&self) -> bool {
        false
    }
}
