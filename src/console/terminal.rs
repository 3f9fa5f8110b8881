//! Standard input and output as the interpreter sees them.

use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::keyboard::{Input, Keyboard};
use crate::eval::{ErrorKind, Failure, Host, Result, fail};
use crate::halt::interrupt::Interrupter;
use crate::halt::{self, Halt, progress};

const FLUSH_INTERVAL: Duration = Duration::from_millis(50);
const ERASE_LINE: &str = "\r\x1b[K";

struct Screen {
    output: BufWriter<io::Stdout>,
    is_mid_line: bool,
    /// When the running statement last wrote, or began.
    quiet_since: Option<Instant>,
    shows_notice: bool,
}

impl Screen {
    fn erase_notice(&mut self) {
        if std::mem::take(&mut self.shows_notice) {
            let _ = write!(io::stderr(), "{ERASE_LINE}");
        }
    }

    fn tick(&mut self, shows_progress: bool, has_landed: bool) {
        if !self.output.buffer().is_empty() {
            let _ = self.output.flush();
            self.quiet_since = self.quiet_since.map(|_| Instant::now());
        }
        let Some(since) = self
            .quiet_since
            .filter(|_| shows_progress && !self.is_mid_line)
        else {
            return;
        };
        let notice = match since.elapsed() {
            _ if has_landed => "Interrupted; freeing memory".to_owned(),
            quiet if quiet >= progress::PATIENCE => progress::describe(quiet),
            _ => return,
        };
        self.shows_notice = true;
        let _ = write!(io::stderr(), "{ERASE_LINE}{notice}");
    }
}

/// Output is buffered, and a thread flushes it, so that it is both cheap and prompt.
#[derive(Clone)]
pub struct Terminal {
    screen: Arc<Mutex<Screen>>,
    pub keyboard: Keyboard,
    shows_prompts: bool,
}

impl Terminal {
    pub fn new(shows_prompts: bool, shows_progress: bool, interrupter: Interrupter) -> Self {
        let screen = Screen {
            output: BufWriter::new(io::stdout()),
            is_mid_line: false,
            quiet_since: None,
            shows_notice: false,
        };
        let terminal = Self {
            screen: Arc::new(Mutex::new(screen)),
            keyboard: Keyboard::default(),
            shows_prompts,
        };
        let watched = terminal.screen.clone();
        // Without the thread, output still leaves when the buffer fills or a statement ends.
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(FLUSH_INTERVAL);
                watched
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .tick(shows_progress, interrupter.has_landed());
            }
        });
        terminal
    }

    fn screen(&self) -> MutexGuard<'_, Screen> {
        self.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Flushes, and says whether a computation is running from now on.
    pub fn set_running(&self, is_running: bool) -> Result<()> {
        let mut screen = self.screen();
        screen.erase_notice();
        screen.quiet_since = is_running.then(Instant::now);
        screen.output.flush().map_err(write_error)
    }

    pub fn end_line(&mut self) -> Result<()> {
        if self.screen().is_mid_line {
            self.write("\n")
        } else {
            Ok(())
        }
    }
}

fn write_error(error: io::Error) -> Box<Failure> {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::new(ErrorKind::Exit(None), "the output is closed"),
        _ => Failure::new(ErrorKind::File, format!("cannot write the output: {error}")),
    }
}

impl Host for Terminal {
    fn write(&mut self, text: &str) -> Result<()> {
        let mut screen = self.screen();
        screen.erase_notice();
        screen.is_mid_line = !text.ends_with('\n');
        screen
            .output
            .write_all(text.as_bytes())
            .map_err(write_error)
    }

    fn warn(&mut self, text: &str) {
        let mut screen = self.screen();
        screen.erase_notice();
        let _ = screen.output.flush();
        let _ = io::stderr().write_all(text.as_bytes());
    }

    fn read_line(&mut self, prompt: &str) -> Result<String> {
        self.set_running(false)?;
        let input = self.keyboard.read(prompt, true);
        self.set_running(true)?;
        match input {
            Input::Line(line) => Ok(line),
            Input::Unreadable(reason) => fail(reason),
            Input::Cancelled => halt::raise(Halt::Interrupted),
            Input::End => fail("the input has ended"),
        }
    }

    fn lend_terminal(&mut self) -> bool {
        let _ = self.set_running(false);
        true
    }

    fn shows_prompts(&self) -> bool {
        self.shows_prompts
    }
}
