//! Tests of the whole interpreter, and what they share.

mod compiled;
mod data;
mod definitions;
mod help;
mod language_properties;
mod layers;
mod limits;
mod maths_properties;
mod random_calls;
mod slips;
mod steps;
mod transcripts;
mod typesetting;

use std::cell::RefCell;
use std::rc::Rc;

use proptest::test_runner::{Config, RngSeed};

use crate::eval::{Bundle, Host, Result, fail};
use crate::halt::interrupt::Interrupter;
use crate::interpreter::{Interpreter, Outcome, Settings};

/// The same cases on every run. `YACAS_RS_SEED` chooses others, and `YACAS_RS_SCALE` multiplies their number.
pub fn seeded(cases: u32) -> Config {
    let (cases, seed) = (
        cases * setting("YACAS_RS_SCALE") as u32,
        setting("YACAS_RS_SEED"),
    );
    Config {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

fn setting(name: &str) -> u64 {
    std::env::var(name).map_or(1, |value| value.parse().unwrap())
}

struct Recorder(Rc<RefCell<String>>);

impl Host for Recorder {
    fn write(&mut self, text: &str) -> Result<()> {
        self.0.borrow_mut().push_str(text);
        Ok(())
    }

    fn warn(&mut self, text: &str) {
        self.0.borrow_mut().push_str(text);
    }

    fn shows_pictures(&self) -> bool {
        true
    }

    fn read_line(&mut self, _: &str) -> Result<String> {
        fail("there is no keyboard")
    }
}

pub struct Session {
    interpreter: Interpreter,
    output: Rc<RefCell<String>>,
}

impl Session {
    pub fn with(interrupter: Interrupter, settings: Settings) -> Self {
        let output = Rc::<RefCell<String>>::default();
        Self {
            interpreter: Interpreter::new(
                Box::new(Recorder(output.clone())),
                interrupter,
                settings,
            ),
            output,
        }
    }

    pub fn new() -> Self {
        Self::with(Interrupter::new(), Settings::default())
    }

    pub fn run(&mut self, code: &str) -> Outcome<Bundle> {
        self.run_as(None, code)
    }

    /// Runs a notebook's cell. Its notes count as printed.
    pub fn run_as(&mut self, id: Option<&str>, code: &str) -> Outcome<Bundle> {
        self.output.take();
        let outcome = self.interpreter.run_notebook_cell(id, "cell", code);
        self.interpreter.print_notes();
        outcome.map(Option::unwrap_or_default)
    }

    /// What a cell prints, with its warnings and notes.
    pub fn printed(&mut self, code: &str) -> String {
        let _ = self.run(code);
        self.output.take()
    }

    pub fn evaluator(&mut self) -> &mut crate::eval::Evaluator {
        self.interpreter.evaluator()
    }

    /// The result, or `error:` and the message.
    pub fn text(&mut self, code: &str) -> String {
        self.run(code).map_or_else(
            |report| format!("error: {}", report.message),
            |bundle| bundle.text,
        )
    }
}

/// The result of some code in a fresh interpreter.
pub fn value(code: &str) -> String {
    Session::new().text(code)
}
