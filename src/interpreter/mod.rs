//! What a front end asks for: run a cell or a script, complete a name, describe one, and tell whether code is whole.

mod assistance;
mod greek;
mod report;

pub use assistance::Completeness;
pub use report::Report;

use crate::eval::{
    Bundle, ErrorKind, Evaluator, Failure, Host, Node, Observer, Panel, Result, Shown,
};
use crate::expr::{Expr, Source, Symbol, sym};
use crate::halt::interrupt::Interrupter;
use crate::halt::{self, litter, memory};
use crate::library;
use crate::number::context::{self, Context};
use crate::syntax::{comparison_as_statement, decode, idle_comparisons, misreadings};

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Everything runs as if inside `Secure`.
    pub is_secure: bool,
    /// In bytes.
    pub memory_budget: Option<usize>,
}

/// It belongs to the thread that made it.
pub struct Interpreter {
    ev: Evaluator,
    interrupter: Interrupter,
    memory_budget: usize,
}

pub type Outcome<T> = std::result::Result<T, Report>;

impl Interpreter {
    pub fn new(host: Box<dyn Host>, interrupter: Interrupter, settings: Settings) -> Self {
        interrupter.watch();
        context::set(Context::DEFAULT);
        let mut ev = Evaluator::new(host);
        library::install(&mut ev);
        if settings.is_secure {
            ev.gate.close();
        }
        Self {
            ev,
            interrupter,
            memory_budget: settings
                .memory_budget
                .unwrap_or_else(memory::default_budget),
        }
    }

    #[cfg(test)]
    pub fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.ev
    }

    /// Frees what an interrupted cell had built. A front end that is idle can do this before the next cell has to.
    pub fn tidy_up(&self) {
        litter::free();
    }

    /// Runs `work` so that whatever goes wrong, the interpreter stays usable.
    fn safely<T>(&mut self, work: impl FnOnce(&mut Evaluator) -> Result<T>) -> Outcome<T> {
        self.tidy_up();
        self.ev.streams.start_afresh();
        let (result, is_exceeded) =
            memory::within_budget(self.memory_budget, || self.ev.attempt(|ev| ev.block(work)));
        self.interrupter.lower();
        let outcome = result.map_err(|mut error| {
            if is_exceeded && error.kind == ErrorKind::Interrupt {
                error.kind = ErrorKind::Limit;
                error.message = format!(
                    "the memory budget of {} MB is used up",
                    self.memory_budget >> 20
                );
                error.hint =
                    Some("Clear large variables, or raise the budget with --memory".to_owned());
            }
            Report::new(&error)
        });
        // An interrupt only puts the sweep off.
        let _ = halt::catch(|| self.ev.sweep());
        outcome
    }

    pub fn set_observer(&mut self, observer: Option<Box<dyn Observer>>) {
        self.ev.set_observer(observer);
    }

    /// Runs work that belongs to no cell, and reports its own errors.
    pub fn aside(&mut self, work: impl FnOnce(&mut Evaluator)) {
        self.ev.begin_cell(None);
        let _ = self.safely(|ev| {
            work(ev);
            Ok(())
        });
    }

    /// What the body of an `Interact` shows, with each slider so many steps from its start.
    pub fn run_panel(&mut self, panel: &Panel, positions: &[usize]) -> Vec<Shown> {
        let mut shown = Vec::new();
        self.aside(|ev| shown = library::run_panel(ev, panel, positions));
        shown
    }

    /// Whether `PrettyPrinter'Set` is in force.
    pub fn has_own_printer(&self) -> bool {
        self.ev.memory.printer.is_some()
    }

    /// The notes of the last cell, to be shown under its result or its error.
    pub fn take_notes(&mut self) -> Vec<Bundle> {
        self.ev.notes.take()
    }

    /// Gives the notes of the last cell on standard error.
    pub fn print_notes(&mut self) {
        print_notes(&mut self.ev);
    }

    /// Runs each statement, and gives the last value. `%` changes only if all goes well.
    pub fn run_cell(&mut self, name: &str, code: &str) -> Outcome<Option<Bundle>> {
        self.run_notebook_cell(None, name, code)
    }

    /// The same for a cell that may be run again under the same `id`. Its rules then replace those that it gave before.
    pub fn run_notebook_cell(
        &mut self,
        id: Option<&str>,
        name: &str,
        code: &str,
    ) -> Outcome<Option<Bundle>> {
        self.ev.begin_cell(id);
        self.safely(|ev| {
            let source = Source::new(name, code);
            let last = match ev.memory.reader.as_ref().and_then(Expr::symbol) {
                Some(reader) => Some(run_with_reader(ev, source, reader)?),
                None => run_statements(ev, source, false)?,
            };
            let Some(Last { value, is_help }) = last else {
                return Ok(None);
            };
            let bundle = library::present_result(ev, &value)?;
            if !is_help {
                ev.scopes.set_lazy(sym::Percent, value);
            }
            Ok(bundle)
        })
    }

    /// Like a cell that leaves `%` alone.
    pub fn evaluate(&mut self, code: &str) -> Outcome<Bundle> {
        self.ev.begin_cell(None);
        self.safely(|ev| {
            let value = run_statements(ev, Source::new("the expression", code), false)?;
            Ok(library::present(
                ev,
                &value.map_or(Expr::TRUE, |last| last.value),
            ))
        })
    }

    /// Runs a file that the user named. As a `template` it is text, with code between `<?` and `?>`.
    pub fn run_script(&mut self, name: &str, bytes: &[u8], is_template: bool) -> Outcome<()> {
        let text = decode(bytes).map_err(|reason| {
            Report::new(&Failure::new(
                ErrorKind::File,
                format!("cannot read {name}: {reason}"),
            ))
        })?;
        let source = Source::new(name, &text);
        self.ev.begin_cell(None);
        let outcome = self.safely(|ev| match is_template {
            true => library::patch(ev, name, &source.text),
            false => run_statements(ev, source, true).map(drop),
        });
        self.print_notes();
        outcome
    }
}

fn print_notes(ev: &mut Evaluator) {
    for note in ev.notes.take() {
        ev.host.warn(&format!("note: {}\n", note.text));
    }
}

/// The value of the last statement.
struct Last {
    value: Expr,
    /// Asking for help leaves `%` alone.
    is_help: bool,
}

fn run_with_reader(
    ev: &mut Evaluator,
    source: std::rc::Rc<Source>,
    reader: Symbol,
) -> Result<Last> {
    let statement = ev.reading_from(source, |ev| ev.call(reader, &[]))?;
    let value = ev.evaluate(&statement)?;
    Ok(Last {
        value,
        is_help: false,
    })
}

/// In a script, each statement sets `%`, so that a notebook saved as one does the same.
fn run_statements(
    ev: &mut Evaluator,
    source: std::rc::Rc<Source>,
    is_script: bool,
) -> Result<Option<Last>> {
    let mut last = None;
    ev.run_source(source, |ev, statement| {
        let is_result = !is_script && ev.streams.input()?.is_at_end();
        let idle = comparison_as_statement(statement)
            .filter(|_| !is_result || is_surely_assignment(ev, statement));
        for warning in idle
            .into_iter()
            .chain(idle_comparisons(statement).into_iter().map(Box::new))
        {
            ev.host
                .warn(&Report::new(&Box::<Failure>::from(warning)).as_warning());
        }
        for note in misreadings(statement) {
            ev.note(note);
        }
        ev.memory.has_shown = false;
        let value = ev.eval(&Node::compile(statement))?;
        ev.memory.has_shown &= !library::asks_for_truth(statement);
        ev.note_return_in(statement);
        ev.note_slip_in(&value);
        let is_help = statement.has_head(sym::Help);
        if is_script {
            print_notes(ev);
        }
        if is_script && !is_help {
            ev.scopes.set_lazy(sym::Percent, value.clone());
        }
        last = Some(Last { value, is_help });
        Ok(())
    })?;
    Ok(last)
}

/// Nobody asks whether a variable without a value equals a number, or a function without a definition a formula.
fn is_surely_assignment(ev: &Evaluator, statement: &Expr) -> bool {
    let is_unknown = |name: Symbol| ev.scopes.peek(name).is_none() && !name.is_constant();
    match statement.arguments(sym::Same) {
        Some([Expr::Symbol(name), right]) => is_unknown(name) && right.symbol().is_none(),
        Some([Expr::Call(call), right]) => {
            let has_unknowns = call
                .items()
                .iter()
                .all(|item| item.symbol().is_some_and(is_unknown));
            has_unknowns && !ev.functions.is_defined(call.head()) && !right.has_head(call.head())
        }
        _ => false,
    }
}
