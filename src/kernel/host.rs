//! The notebook as the interpreter sees it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::messages::{Answer, Display, Prompt};
use super::publisher::Publisher;
use super::sockets::Socket;
use super::widgets::Widgets;
use super::wire::{Request, Session, new_id};
use crate::eval::{Bundle, Host, Panel, Result, Shown, fail};
use crate::halt::{self, interrupt};

/// Jupyter Server discards output beyond 3 MB or 3000 messages in three seconds. These figures stay below both.
const BURST_BYTES: f64 = 1_200_000.0;
const BYTES_PER_SECOND: f64 = 500_000.0;
const BYTES_PER_MESSAGE: usize = 1000;
/// A long text is paced in pieces of this size.
const PIECE: usize = 1 << 16;
const MOST_BYTES_PER_CELL: usize = 50_000_000;
pub const LONGEST_WAIT_FOR_USER: Duration = Duration::from_secs(365 * 24 * 3600);

/// What the host knows of the cell that is running.
#[derive(Default)]
pub struct Current {
    /// Its request, if its client answers prompts.
    pub asker: RefCell<Option<Arc<Request>>>,
    pub bytes_shown: Cell<usize>,
    pub widgets: RefCell<Widgets>,
}

pub struct Keyboard {
    pub session: Session,
    pub prompts: Arc<Socket>,
    pub answers: Receiver<Request>,
}

pub struct Notebook {
    publisher: Arc<Publisher>,
    keyboard: Keyboard,
    current: Rc<Current>,
    allowance: f64,
    refilled: Instant,
}

impl Notebook {
    pub fn new(publisher: Arc<Publisher>, keyboard: Keyboard, current: Rc<Current>) -> Self {
        Self {
            publisher,
            keyboard,
            current,
            allowance: 0.0,
            refilled: Instant::now() - Duration::from_secs(3),
        }
    }

    /// Waits until the clients can take so much more.
    fn pace(&mut self, bytes: usize) {
        self.allowance -= bytes as f64;
        while self.allowance < 0.0 {
            let earned = std::mem::replace(&mut self.refilled, Instant::now())
                .elapsed()
                .as_secs_f64()
                * BYTES_PER_SECOND;
            self.allowance = (self.allowance + earned).min(BURST_BYTES);
            if self.allowance < 0.0 {
                halt::poll();
                std::thread::sleep(interrupt::POLL_INTERVAL);
            }
        }
    }

    /// Whether the cell may show so much more. It says so when it first may not.
    fn has_room(&self, bytes: usize) -> bool {
        let before = self
            .current
            .bytes_shown
            .replace(self.current.bytes_shown.get().saturating_add(bytes));
        if before <= MOST_BYTES_PER_CELL && before + bytes > MOST_BYTES_PER_CELL {
            self.publisher.write(
                "stderr",
                "\nThis cell has shown 50 MB. It goes on, but its further output is left out.\n",
            );
        }
        before.saturating_add(bytes) <= MOST_BYTES_PER_CELL
    }

    fn stream(&mut self, name: &'static str, mut text: &str) {
        while !text.is_empty() && self.has_room(text.len().min(PIECE)) {
            let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE));
            let is_new_message = self.publisher.write(name, piece);
            let escapes = piece
                .bytes()
                .filter(|byte| matches!(byte, ..b' ' | b'"' | b'\\'))
                .count();
            self.pace(piece.len() + escapes + usize::from(is_new_message) * BYTES_PER_MESSAGE);
            text = rest;
        }
    }
}

impl Host for Notebook {
    fn write(&mut self, text: &str) -> Result<()> {
        self.stream("stdout", text);
        Ok(())
    }

    fn warn(&mut self, text: &str) {
        self.stream("stderr", text);
    }

    fn display(&mut self, bundle: Bundle) -> Result<()> {
        let display = Display::from(bundle);
        if self.has_room(display.data.values().map(String::len).sum::<usize>() + BYTES_PER_MESSAGE)
        {
            self.publisher.output("display_data", &display);
            self.pace(BYTES_PER_MESSAGE);
        }
        Ok(())
    }

    fn shows_pictures(&self) -> bool {
        true
    }

    fn shows_sliders(&self) -> bool {
        self.publisher.running_cell().is_some()
    }

    fn show_panel(&mut self, panel: Rc<Panel>, first: Vec<Shown>) {
        let Some(cell) = self.publisher.running_cell() else {
            return;
        };
        // Each slider has a model, and there are four more.
        let messages = panel.sliders.len() + 5;
        let display = self
            .current
            .widgets
            .borrow_mut()
            .open(&self.publisher, &cell, panel, first);
        self.publisher.output("display_data", &display);
        self.pace(messages * BYTES_PER_MESSAGE);
    }

    fn read_line(&mut self, prompt: &str) -> Result<String> {
        let Some(asker) = self.current.asker.borrow().clone() else {
            return fail("this front end does not take input, so ReadCmdLineString cannot be used");
        };
        let (
            Keyboard {
                session,
                prompts,
                answers,
            },
            id,
        ) = (&self.keyboard, new_id());
        self.publisher
            .restart_clock(Instant::now() + LONGEST_WAIT_FOR_USER);
        // An answer to a prompt that was interrupted may still come, before this prompt or after it.
        answers.try_iter().for_each(drop);
        prompts.send(session.addressed(
            &asker,
            &id,
            "input_request",
            &Prompt {
                prompt,
                password: false,
            },
        ));
        let is_ours = |reply: &Request| {
            reply.kind == "input_reply"
                && reply.parent_id.as_ref().is_none_or(|parent| *parent == id)
        };
        let answer = std::iter::from_fn(|| interrupt::receive(answers))
            .filter(is_ours)
            .find_map(|reply| reply.content::<Answer>().ok());
        self.publisher.restart_clock(Instant::now());
        answer.map_or_else(|| fail("the front end has gone"), |answer| Ok(answer.value))
    }
}
