//! The command line's front end: scripts, piped input and the interactive console.
#![expect(
    clippy::disallowed_methods,
    reason = "the console reads what its user names"
)]

mod editor;
mod keyboard;
mod terminal;

use std::cell::RefCell;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::eval::{ErrorKind, Failure, Host};
use crate::halt::interrupt::{self, Interrupter};
use crate::interpreter::{Completeness, Interpreter, Outcome, Report, Settings};
use crate::syntax::Brackets;
use editor::Editor;
use keyboard::Input;
use terminal::Terminal;

const INTERRUPTED_STATUS: u8 = 130;
/// A statement of more bytes is not read again after each line, but only once its brackets are closed.
const LONGEST_CHECKED: usize = 2000;

#[derive(clap::Args)]
pub struct Options {
    /// Scripts to run in order, after which the program ends
    files: Vec<PathBuf>,
    /// Plain: no line editing and no colour
    #[arg(short = 'p')]
    is_plain: bool,
    /// No prompts and no banner
    #[arg(short = 'c')]
    hides_prompts: bool,
    /// Read all of standard input as one script
    #[arg(short = 'f')]
    reads_script: bool,
    /// Treat the files as text, with code between <? and ?>
    #[arg(short = 'b')]
    reads_templates: bool,
    /// Evaluate a command after any files, print its result, and end
    #[arg(short = 'i', value_name = "COMMAND", allow_hyphen_values = true)]
    command: Option<String>,
}

struct Console {
    interpreter: Rc<RefCell<Interpreter>>,
    terminal: Terminal,
    interrupter: Interrupter,
    settings: Settings,
    shows_prompts: bool,
    in_colour: bool,
    /// The exit status that the last error stands for.
    status: u8,
}

/// Gives the exit status.
pub fn run(options: &Options, settings: Settings) -> u8 {
    let is_batch = !options.files.is_empty() || options.reads_script || options.command.is_some();
    let is_interactive = !is_batch && io::stdin().is_terminal();
    let shows_prompts = is_interactive && !options.hides_prompts;
    let is_fancy = !options.is_plain && io::stderr().is_terminal();
    let interrupter = Interrupter::new();
    let terminal = Terminal::new(shows_prompts, is_fancy, interrupter);
    let interpreter = Rc::new(RefCell::new(Interpreter::new(
        Box::new(terminal.clone()),
        interrupter,
        settings,
    )));
    let in_colour = is_fancy && std::env::var_os("NO_COLOR").is_none();
    let mut console = Console {
        interpreter,
        terminal,
        interrupter,
        settings,
        shows_prompts,
        in_colour,
        status: 0,
    };
    // Where the handler cannot be set, or the input is a pipe, Ctrl-C ends the program.
    if is_batch || is_interactive {
        let _ = interrupter.raise_on_sigint();
    }
    if io::stdin().is_terminal() && !options.is_plain {
        let editor = Editor::new(console.interpreter.clone());
        console.terminal.keyboard.edit_with(editor);
    }
    let outcome = if is_batch {
        console.run_batch(options)
    } else {
        console.converse(is_interactive)
    };
    if let Err(report) = outcome {
        console.complain(&report);
    }
    let status = console.status;
    let _ = console.terminal.set_running(false);
    // Freeing a large state would only delay the end.
    std::mem::forget(console);
    status
}

fn reported<T>(result: crate::eval::Result<T>) -> Outcome<T> {
    result.map_err(|failure| Report::new(&failure))
}

impl Console {
    /// Shows an error, and notes the exit status that it stands for. `Exit()` keeps that of an earlier one.
    fn complain(&mut self, report: &Report) {
        if let ErrorKind::Exit(status) = report.kind {
            self.status = status.unwrap_or(self.status);
            return;
        }
        self.terminal.warn(&(report.text(self.in_colour) + "\n"));
        self.status = if report.kind == ErrorKind::Interrupt {
            INTERRUPTED_STATUS
        } else {
            1
        }
    }

    fn running<T>(&mut self, work: impl FnOnce(&mut Interpreter) -> Outcome<T>) -> Outcome<T> {
        reported(self.terminal.set_running(true))?;
        let outcome = work(&mut self.interpreter.borrow_mut());
        let flushed = reported(self.terminal.set_running(false));
        outcome.and_then(|value| flushed.map(|()| value))
    }

    fn run_bytes(
        &mut self,
        name: &str,
        bytes: io::Result<Vec<u8>>,
        is_template: bool,
    ) -> Outcome<()> {
        let bytes = reported(bytes.map_err(|error| {
            Failure::new(ErrorKind::File, format!("cannot read {name}: {error}"))
        }))?;
        self.running(|interpreter| interpreter.run_script(name, &bytes, is_template))
    }

    fn run_file(&mut self, path: &Path, is_template: bool) -> Outcome<()> {
        self.run_bytes(&path.to_string_lossy(), std::fs::read(path), is_template)
    }

    fn run_batch(&mut self, options: &Options) -> Outcome<()> {
        options
            .files
            .iter()
            .try_for_each(|path| self.run_file(path, options.reads_templates))?;
        if options.reads_script {
            let mut bytes = Vec::new();
            self.run_bytes(
                "standard input",
                io::stdin().read_to_end(&mut bytes).map(|_| bytes),
                options.reads_templates,
            )?;
        }
        options
            .command
            .iter()
            .try_for_each(|command| self.answer("the command", command))
    }

    fn answer(&mut self, name: &str, code: &str) -> Outcome<()> {
        let outcome = self.print_result(name, code);
        self.interpreter.borrow_mut().print_notes();
        outcome
    }

    fn print_result(&mut self, name: &str, code: &str) -> Outcome<()> {
        let result = self.running(|interpreter| interpreter.run_cell(name, code))?;
        let Some(result) = result else { return Ok(()) };
        let is_drawing = result.text.contains('\n') && self.interpreter.borrow().has_own_printer();
        let prompt = if self.shows_prompts && !is_drawing {
            "Out> "
        } else {
            ""
        };
        let line = format!("{prompt}{}\n", result.text);
        reported(
            self.terminal
                .end_line()
                .and_then(|()| self.terminal.write(&line)),
        )
    }

    fn read_start_up_file(&mut self) {
        let file = std::env::home_dir()
            .map(|home| home.join(".yacasrc"))
            .filter(|file| file.exists());
        if let Some(Err(report)) = file.map(|file| self.run_file(&file, false)) {
            self.complain(&report);
        }
    }

    /// Reads lines until they make whole statements. `None` at the end of the input.
    fn read_code(&mut self, is_interactive: bool) -> Outcome<Option<String>> {
        let (mut code, mut brackets) = (String::new(), Brackets::default());
        loop {
            if code.is_empty() {
                brackets = Brackets::default();
            }
            let prompt = match code.is_empty() {
                _ if !self.shows_prompts => "",
                true => "In> ",
                false => "... ",
            };
            reported(self.terminal.set_running(false))?;
            self.interrupter.lower();
            match self.terminal.keyboard.read(prompt, is_interactive) {
                Input::Line(line) => {
                    brackets.read_line(&line);
                    code = code + &line + "\n";
                }
                Input::Unreadable(reason) => {
                    code.clear();
                    self.complain(&Report::new(&Failure::new(ErrorKind::Syntax, reason)));
                }
                Input::Cancelled => {
                    code.clear();
                    // The terminal has echoed `^C`. The editor ends its line itself.
                    if self.shows_prompts && interrupt::is_raised() {
                        self.terminal.warn("\n");
                    }
                    self.interrupter.lower();
                }
                Input::End => return Ok(Some(code).filter(|code| !code.is_empty())),
            }
            let is_continued = code.ends_with("\\\n")
                || (code.len() > LONGEST_CHECKED && brackets.are_open())
                || self.interpreter.borrow().completeness(&code) == Completeness::Incomplete;
            if !is_continued {
                return Ok(Some(code));
            }
        }
    }

    /// Piped input goes on after an error too, but then ends with status 1.
    fn converse(&mut self, is_interactive: bool) -> Outcome<()> {
        if self.shows_prompts {
            let banner = concat!(
                "yacas-rs ",
                env!("CARGO_PKG_VERSION"),
                ". Type ?name for help, ?? for the index, and quit to leave.\n"
            );
            reported(self.terminal.write(banner))?;
        }
        self.read_start_up_file();
        self.status = 0;
        for number in 1.. {
            let code = self.read_code(is_interactive)?;
            // Someone at the keyboard has seen the errors.
            if is_interactive {
                self.status = 0;
            }
            let Some(code) = code else { break };
            self.terminal.keyboard.remember(code.trim_end());
            self.interrupter.lower();
            match code.trim().trim_end_matches(';') {
                "quit" => break,
                "restart" => {
                    self.interpreter.replace(Interpreter::new(
                        Box::new(self.terminal.clone()),
                        self.interrupter,
                        self.settings,
                    ));
                    self.read_start_up_file();
                }
                _ => match self.answer(&format!("input {number}"), &code) {
                    Err(report) if matches!(report.kind, ErrorKind::Exit(_)) => return Err(report),
                    Err(report) => self.complain(&report),
                    Ok(()) => {}
                },
            }
        }
        Ok(())
    }
}
