//! Standard input and output as the interpreter sees them.

use std::io::{self, BufRead, BufWriter, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use crate::eval::{ErrorKind, Failure, Host, Result, fail};
use crate::halt::interrupt::{self, Interrupter};
use crate::halt::{self, Halt, progress};
use crate::syntax::decode;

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
            shows_prompts,
        };
        let watcher = terminal.clone();
        // Without the thread, output still leaves when the buffer fills or a statement ends.
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(FLUSH_INTERVAL);
                watcher
                    .screen()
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
        io::ErrorKind::BrokenPipe => Failure::new(ErrorKind::Exit(0), "the output is closed"),
        _ => Failure::new(ErrorKind::File, format!("cannot write the output: {error}")),
    }
}

/// The next line of standard input, without its end.
pub fn next_line() -> Option<String> {
    let mut bytes = Vec::new();
    io::stdin()
        .lock()
        .read_until(b'\n', &mut bytes)
        .ok()
        .filter(|&length| length > 0)?;
    Some(decode(&bytes).trim_end_matches(['\r', '\n']).to_owned())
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
        let line = if io::stdin().is_terminal() {
            match rustyline::DefaultEditor::new().and_then(|mut editor| editor.readline(prompt)) {
                Err(rustyline::error::ReadlineError::Interrupted) => halt::raise(Halt::Interrupted),
                line => line.ok(),
            }
        } else {
            let (sender, receiver) = mpsc::channel();
            std::thread::spawn(move || next_line().map(|line| sender.send(line)));
            interrupt::receive(&receiver)
        };
        self.set_running(true)?;
        line.map_or_else(|| fail("the input has ended"), Ok)
    }

    fn lend_terminal(&mut self) -> bool {
        let _ = self.set_running(false);
        true
    }

    fn shows_prompts(&self) -> bool {
        self.shows_prompts
    }
}
