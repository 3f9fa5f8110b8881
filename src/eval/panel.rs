//! What `Interact` shows: sliders, and a body to run again when one of them moves.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::{Bundle, Error, Evaluator, Host, Node, Result, fail};
use crate::expr::{Expr, Symbol};

/// All that a body shows goes to the page in one message.
const MOST_BYTES: usize = 2_000_000;

pub struct Slider {
    pub variable: Symbol,
    pub from: Expr,
    pub step: Expr,
    /// How many steps lead from its start to its end.
    pub steps: usize,
}

pub struct Panel {
    pub sliders: Vec<Slider>,
    body: Node,
    /// The values that the body's variables had as locals. They outlive the call that made the panel.
    locals: Vec<(Symbol, Option<Expr>)>,
    is_secure: bool,
}

pub enum Shown {
    Output(String),
    Warning(String),
    Display(Bundle),
    Failure(Error),
}

impl Panel {
    pub(super) fn references(&self) -> Vec<Expr> {
        let locals = self
            .locals
            .iter()
            .flat_map(|(name, value)| [Some((*name).into()), value.clone()]);
        let variables = self.sliders.iter().map(|slider| slider.variable.into());
        locals
            .flatten()
            .chain(variables)
            .chain([self.body.source()])
            .collect()
    }
}

/// Stands in for the front end while a body runs.
struct Recorder {
    shown: Rc<RefCell<Vec<Shown>>>,
    bytes: usize,
}

impl Recorder {
    fn record(&mut self, bytes: usize, news: Shown) -> Result<()> {
        self.bytes += bytes;
        if self.bytes > MOST_BYTES {
            return fail(format!(
                "the body of Interact may show at most {} MB",
                MOST_BYTES / 1_000_000
            ));
        }
        let mut shown = self.shown.borrow_mut();
        match (shown.last_mut(), news) {
            (Some(Shown::Output(text)), Shown::Output(more)) => text.push_str(&more),
            (_, news) => shown.push(news),
        }
        Ok(())
    }
}

impl Host for Recorder {
    fn write(&mut self, text: &str) -> Result<()> {
        self.record(text.len(), Shown::Output(text.to_owned()))
    }

    fn warn(&mut self, text: &str) {
        // A warning cannot fail. The next output will.
        let _ = self.record(text.len(), Shown::Warning(text.to_owned()));
    }

    fn display(&mut self, bundle: Bundle) -> Result<()> {
        let forms = [&bundle.latex, &bundle.svg, &bundle.html, &bundle.markdown];
        let bytes =
            1000 + bundle.text.len() + forms.into_iter().flatten().map(String::len).sum::<usize>();
        self.record(bytes, Shown::Display(bundle))
    }

    fn shows_pictures(&self) -> bool {
        true
    }

    fn read_line(&mut self, _: &str) -> Result<String> {
        fail("the body of Interact cannot ask for input")
    }
}

impl Evaluator {
    pub fn new_panel(&mut self, sliders: Vec<Slider>, body: Node) -> Rc<Panel> {
        let names = body.source().variables();
        let here: Vec<_> = names
            .iter()
            .map(|&name| self.scopes.get(name).cloned())
            .collect();
        // Behind a fence only the globals are seen. A name that has another value here is a local.
        let fence = self.scopes.enter(true);
        let locals = names
            .into_iter()
            .zip(here)
            .filter(|(name, value)| self.scopes.get(*name) != value.as_ref())
            .collect();
        self.scopes.leave(fence);
        let panel = Rc::new(Panel {
            sliders,
            body,
            locals,
            is_secure: self.gate.mark(),
        });
        self.memory.panels.retain(|panel| panel.strong_count() > 0);
        self.memory.panels.push(Rc::downgrade(&panel));
        panel
    }

    pub(super) fn live_panels(&self) -> impl Iterator<Item = Rc<Panel>> {
        self.memory.panels.iter().filter_map(Weak::upgrade)
    }

    /// The body's value, with each slider so many steps from its start.
    pub fn evaluate_panel(&mut self, panel: &Panel, positions: &[usize]) -> Result<Expr> {
        let frame = self.scopes.enter(true);
        for (name, value) in &panel.locals {
            self.scopes.declare(*name, value.clone());
        }
        for (slider, &position) in panel.sliders.iter().zip(positions) {
            let value = &slider.from + &(&slider.step * &Expr::from(position));
            self.scopes.declare(slider.variable, Some(value));
        }
        let run = |ev: &mut Self| ev.nested(|ev| ev.eval(&panel.body));
        let value = if panel.is_secure {
            self.securely(run)
        } else {
            run(self)
        };
        self.scopes.leave(frame);
        value
    }

    /// All that `work` shows, and last its error, if any.
    pub fn recording(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Vec<Shown> {
        let shown = Rc::<RefCell<Vec<Shown>>>::default();
        let recorder = Recorder {
            shown: shown.clone(),
            bytes: 0,
        };
        let host = std::mem::replace(&mut self.host, Box::new(recorder));
        let outcome = self.attempt(work);
        self.host = host;
        let mut shown = shown.take();
        shown.extend(outcome.err().map(Shown::Failure));
        shown
    }

    /// Shows something that is the whole point of its call, so that a notebook need not add `True` below it.
    pub fn show(&mut self, bundle: Bundle) -> Result<Expr> {
        if self.is_output_redirected() && bundle.svg.is_none() {
            self.write(&(bundle.text + "\n"))?;
        } else {
            self.memory.has_drawn = bundle.svg.is_some();
            self.host.display(bundle)?;
            self.memory.has_shown = self.host.shows_pictures();
        }
        Ok(Expr::TRUE)
    }
}
