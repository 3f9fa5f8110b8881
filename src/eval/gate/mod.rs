//! The one way to files, processes and the keyboard. `Secure` closes it.
//!
//! `clippy.toml` forbids all other ways, outside this module and the front ends.
#![expect(clippy::disallowed_methods, reason = "this is the gate")]

mod commands;
mod destination;
mod files;

use std::io;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

pub use destination::Destination;

use super::{Error, ErrorKind, Evaluator, Failure, Result};
use crate::halt::{Halt, interrupt};

#[derive(Default)]
pub struct Gate {
    is_closed: bool,
    /// Where files are looked for after the working directory.
    directories: Vec<PathBuf>,
    used: FxHashSet<PathBuf>,
    help_browser: Option<String>,
}

pub(super) fn file_error(action: &str, name: &str, error: &io::Error) -> Error {
    if interrupt::is_raised() {
        return Failure::of_halt(Halt::Interrupted);
    }
    let reason = error.to_string();
    Failure::new(
        ErrorKind::File,
        format!(
            "cannot {action} \"{name}\": {}",
            reason.split(" (os error").next().unwrap_or_default()
        ),
    )
}

impl Gate {
    pub(super) fn mark(&self) -> bool {
        self.is_closed
    }

    pub(super) fn restore(&mut self, was_closed: bool) {
        self.is_closed = was_closed;
    }

    fn pass(&self, action: &str) -> Result<()> {
        if self.is_closed {
            Err(Failure::new(
                ErrorKind::File,
                format!("Secure does not allow {action}"),
            ))
        } else {
            Ok(())
        }
    }

    /// Closes it for good.
    pub fn close(&mut self) {
        self.is_closed = true;
    }
}

impl Evaluator {
    /// Runs `work` with the gate closed.
    pub fn securely<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let was_closed = std::mem::replace(&mut self.gate.is_closed, true);
        let result = work(self);
        self.gate.restore(was_closed);
        result
    }

    pub fn read_line(&mut self, prompt: &str) -> Result<String> {
        self.gate.pass("reading input")?;
        self.host.read_line(prompt)
    }

    /// The browser is a command, which would run once the gate is open again.
    pub fn set_help_browser(&mut self, command: &str) -> Result<()> {
        self.gate.pass("naming a help browser")?;
        self.gate.help_browser = Some(command.to_owned());
        Ok(())
    }

    /// Shows a text in the help browser, and gives whether there is one that did.
    pub fn browse(&mut self, text: &str) -> Result<bool> {
        let Some(browser) = self
            .gate
            .help_browser
            .clone()
            .filter(|_| self.host.shows_prompts())
        else {
            return Ok(false);
        };
        let path = self.gate.temporary(".txt")?;
        self.gate.write(&path, text.as_bytes())?;
        self.run_command(&format!("{browser} \"{path}\""))
    }
}
