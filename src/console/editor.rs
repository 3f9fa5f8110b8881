//! Line editing, history and completion.

use std::cell::RefCell;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::rc::Rc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use super::keyboard::Input;
use crate::interpreter::Interpreter;

struct Assistant(Rc<RefCell<Interpreter>>);

impl rustyline::completion::Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        // While a program asks for a line, the interpreter is busy.
        let Ok(interpreter) = self.0.try_borrow() else {
            return Ok((cursor, Vec::new()));
        };
        let found = interpreter.complete(line, cursor);
        Ok((found.start, found.matches.into_keys().collect()))
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Assistant {}
impl rustyline::validate::Validator for Assistant {}
impl rustyline::Helper for Assistant {}

pub struct Editor {
    editor: rustyline::Editor<Assistant, FileHistory>,
    history_file: Option<PathBuf>,
}

impl Editor {
    pub fn new(interpreter: Rc<RefCell<Interpreter>>) -> Option<Self> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(1000)
            .ok()?
            .build();
        let mut editor = rustyline::Editor::with_config(config).ok()?;
        editor.set_helper(Some(Assistant(interpreter)));
        let history_file = std::env::home_dir().map(|home| home.join(".yacas-rs_history"));
        // There is none on the first run.
        let _ = history_file.as_ref().map(|file| editor.load_history(file));
        Some(Self {
            editor,
            history_file,
        })
    }

    pub fn read(&mut self, prompt: &str) -> Input {
        match self.editor.readline(prompt) {
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                Input::not_utf8()
            }
            Ok(line) => Input::Line(line),
            Err(ReadlineError::Interrupted) => Input::Cancelled,
            Err(_) => Input::End,
        }
    }

    /// A history that cannot be saved still serves this run.
    pub fn remember(&mut self, code: &str) {
        let _ = self.editor.add_history_entry(code);
        let _ = self
            .history_file
            .as_ref()
            .map(|file| self.editor.append_history(file));
    }
}
