//! Decides at each line whether to stop, and holds the interpreter's thread while it is paused.

use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use serde_json::json;

use super::{Debugger, Inspector, Motion, THREAD};
use crate::eval::{Activation, Evaluator, Observer, Result};
use crate::expr::{Source, Span};
use crate::halt::interrupt;
use crate::kernel::host::LONGEST_WAIT_FOR_USER;

/// What is worked out once for a source.
struct Listing {
    source: Rc<Source>,
    path: String,
    /// A file that is open in an editor is known by its text, as a cell is.
    path_as_cell: String,
    line_ends: Vec<usize>,
}

pub struct Watcher {
    debugger: Arc<Debugger>,
    listings: Vec<Listing>,
}

impl Watcher {
    pub fn new(debugger: Arc<Debugger>) -> Self {
        Self {
            debugger,
            listings: Vec::new(),
        }
    }

    fn listing(&mut self, ev: &Evaluator, source: &Rc<Source>) -> &Listing {
        if let Some(index) = self
            .listings
            .iter()
            .position(|known| Rc::ptr_eq(&known.source, source))
        {
            return &self.listings[index];
        }
        self.listings
            .retain(|known| Rc::strong_count(&known.source) > 1);
        self.listings.push(Listing {
            source: source.clone(),
            path: self.debugger.path_of(ev, source),
            path_as_cell: self.debugger.state().sources.path_of_cell(&source.text),
            line_ends: source.text.match_indices('\n').map(|(at, _)| at).collect(),
        });
        &self.listings[self.listings.len() - 1]
    }
}

impl Debugger {
    #[expect(
        clippy::disallowed_methods,
        reason = "the gate has just let this path through"
    )]
    pub(super) fn path_of(&self, ev: &Evaluator, source: &Source) -> String {
        match ev.gate.identity(&source.name) {
            Ok(file) if file.is_file() => file.display().to_string(),
            _ => self.state().sources.path_of_cell(&source.text),
        }
    }

    fn reason_to_stop(&self, listing: &Listing, span: &Span, serial: u64) -> Option<&'static str> {
        let line = 1 + listing
            .line_ends
            .partition_point(|&end| end < span.range.start);
        let state = self.state();
        let paths = [&listing.path, &listing.path_as_cell];
        match state.motion {
            _ if !state.is_started => None,
            _ if paths
                .iter()
                .any(|path| state.sources.has_breakpoint(path, line)) =>
            {
                Some("breakpoint")
            }
            Motion::Pause => Some("pause"),
            Motion::StepIn => Some("step"),
            Motion::StepWithin(latest) if serial <= latest => Some("step"),
            Motion::StepWithin(_) | Motion::Continue => None,
        }
    }

    /// Answers questions until the user goes on, or interrupts.
    fn pause(&self, ev: &mut Evaluator, stack: &[Activation], serial: u64, reason: &str) {
        self.publisher
            .restart_clock(Instant::now() + LONGEST_WAIT_FOR_USER);
        self.state().paused_in = Some(serial);
        self.event(
            "stopped",
            json!({"reason": reason, "threadId": THREAD, "allThreadsStopped": true}),
        );
        let mut inspector = Inspector::default();
        loop {
            inspector.answer_all(self, ev, stack);
            let mut state = self.state();
            if interrupt::is_raised() {
                self.resume(&mut state, Motion::Continue);
            }
            if state.paused_in.is_none() {
                break;
            }
            if state.questions.is_empty() {
                drop(self.has_news.wait_timeout(state, interrupt::POLL_INTERVAL));
            }
        }
        self.publisher.restart_clock(Instant::now());
    }
}

impl Observer for Watcher {
    fn at_line(&mut self, ev: &mut Evaluator, span: &Span, stack: &[Activation]) -> Result<()> {
        let debugger = self.debugger.clone();
        let serial = stack.last().map_or(0, |innermost| innermost.serial);
        match debugger.reason_to_stop(self.listing(ev, &span.source), span, serial) {
            Some(reason) => debugger.pause(ev, stack, serial, reason),
            None => Inspector::default().answer_all(&debugger, ev, &[]),
        }
        ev.poll()
    }
}
