//! The one reader of typed and piped lines, for the console and for programs that ask. So no line is lost between two.

use std::cell::RefCell;
use std::io::{self, BufRead, IsTerminal, Write};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver};

use super::editor::Editor;
use crate::halt::{self, interrupt};
use crate::syntax::decode;

/// What came of asking for a line.
pub enum Input {
    Line(String),
    /// The line was dropped, for this reason.
    Unreadable(String),
    Cancelled,
    End,
}

#[derive(Default)]
struct State {
    editor: Option<Editor>,
    /// A read that Ctrl-C broke off. Its line answers the next request.
    pending: Option<Receiver<Input>>,
}

#[derive(Clone, Default)]
pub struct Keyboard(Rc<RefCell<State>>);

fn next_line() -> Input {
    let mut bytes = Vec::new();
    match io::stdin().lock().read_until(b'\n', &mut bytes) {
        Ok(0) | Err(_) => Input::End,
        Ok(_) => match decode(&bytes) {
            Ok(line) => Input::Line(line.trim_end_matches(['\r', '\n']).to_owned()),
            Err(_) => Input::not_utf8(),
        },
    }
}

impl Input {
    pub fn not_utf8() -> Self {
        Self::Unreadable("the line has bytes that are not UTF-8, so it was dropped".to_owned())
    }
}

impl Keyboard {
    pub fn edit_with(&self, editor: Option<Editor>) {
        self.0.borrow_mut().editor = editor;
    }

    pub fn remember(&self, code: &str) {
        if let Some(editor) = &mut self.0.borrow_mut().editor {
            editor.remember(code);
        }
    }

    /// Where Ctrl-C ends the program anyway, the read need not watch for it, which saves a thread for each line.
    pub fn read(&self, prompt: &str, watches_interrupt: bool) -> Input {
        let mut state = self.0.borrow_mut();
        if let Some(editor) = &mut state.editor {
            return editor.read(prompt);
        }
        if io::stdin().is_terminal() {
            let _ = io::stderr().write_all(prompt.as_bytes());
        }
        if !watches_interrupt && state.pending.is_none() {
            return next_line();
        }
        let (sender, fresh) = mpsc::channel();
        let receiver = state.pending.take().unwrap_or_else(|| {
            let sender = sender.clone();
            std::thread::spawn(move || sender.send(next_line()).is_ok());
            fresh
        });
        match halt::catch(|| interrupt::receive(&receiver)) {
            Ok(input) if !interrupt::is_raised() => return input.unwrap_or(Input::End),
            // A terminal discards its line at Ctrl-C, so this one was typed after that.
            Ok(input) => {
                let (sender, again) = mpsc::channel();
                let _ = sender.send(input.unwrap_or(Input::End));
                state.pending = Some(again);
            }
            Err(_) => state.pending = Some(receiver),
        }
        Input::Cancelled
    }
}
