//! What a debugger sees of evaluation: each line that is reached, and the stack of the user's rules with their locals.
//!
//! It watches like a tracer, with every shortcut off, and there are three hooks: around a source, a rule and a call.

use std::ops::Range;
use std::rc::Rc;

use super::{CallNode, Evaluator, Node, Result};
use crate::expr::{Call, Expr, Span, Symbol, sym};

pub trait Observer {
    /// Comes before the code at `span` runs, in the innermost of the `stack`. It may evaluate, unobserved.
    fn at_line(&mut self, ev: &mut Evaluator, span: &Span, stack: &[Activation]) -> Result<()>;
}

/// A running rule, cell or file.
pub struct Activation {
    pub name: String,
    /// Later activations have greater numbers.
    pub serial: u64,
    /// Its innermost running call.
    pub span: Option<Rc<Span>>,
    /// The locals that it sees.
    locals: Range<usize>,
    /// Where it last came to a new line.
    reported: Option<Rc<Span>>,
    /// Its pattern is being tested, so it may not apply at all.
    is_on_trial: bool,
}

pub(super) struct Debugging {
    observer: Box<dyn Observer>,
    stack: Vec<Activation>,
    begun: u64,
}

/// Code on the same line counts as new only when a loop comes back to the very place.
fn is_new_line(last: &Rc<Span>, next: &Rc<Span>) -> bool {
    if Rc::ptr_eq(last, next) || !Rc::ptr_eq(&last.source, &next.source) {
        return true;
    }
    let (one, other) = (last.range.start, next.range.start);
    next.source.text[one.min(other)..one.max(other)].contains('\n')
}

/// An atom has no place of its own. One that ends a block gets a block around it, so that its line can be stopped at.
fn with_placed_result(block: &CallNode) -> Option<Node> {
    let span = block.source.span().filter(|_| block.head == sym::Prog)?;
    let mut statements = block.source.items().to_vec();
    let result = statements.pop().filter(Expr::is_atom)?;
    let inside = span.text().strip_suffix(']')?;
    let start = span.range.start + inside.rfind(&crate::syntax::atom_text(&result))?;
    let place = Span {
        source: span.source.clone(),
        range: start..start,
    };
    let placed = Call::new(sym::Prog, vec![result].into(), Some(Rc::new(place)));
    statements.push(Expr::Call(Rc::new(placed)));
    Some(Node::compile(&Expr::call(sym::Prog, statements)))
}

impl Evaluator {
    /// Call it between cells.
    pub fn set_observer(&mut self, observer: Option<Box<dyn Observer>>) {
        self.debugging = observer.map(|observer| {
            Box::new(Debugging {
                observer,
                stack: Vec::new(),
                begun: 0,
            })
        });
        let mut tracer = self.tracer.clone();
        tracer.is_debugging = self.debugging.is_some();
        self.set_tracer(tracer);
    }

    fn activation(&mut self) -> Option<&mut Activation> {
        self.debugging.as_mut()?.stack.last_mut()
    }

    /// Runs `work` as a new activation, in which nothing is reported before the first [`Self::reach`].
    pub(super) fn activated<T>(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Some(debugging) = &mut self.debugging else {
            return work(self);
        };
        debugging.begun += 1;
        debugging.stack.push(Activation {
            name: name.to_owned(),
            serial: debugging.begun,
            span: None,
            locals: 0..0,
            reported: None,
            is_on_trial: true,
        });
        let result = self.guard(work);
        if let Some(debugging) = &mut self.debugging {
            debugging.stack.pop();
        }
        result
    }

    /// The innermost activation is about to run a statement or a rule's body.
    pub(super) fn reach(&mut self, span: Option<&Rc<Span>>) -> Result<()> {
        if let Some(activation) = self.activation() {
            activation.is_on_trial = false;
        }
        span.map_or(Ok(()), |span| self.move_to(span))
    }

    /// The pattern has matched. A body that is a call reports its own place.
    pub(super) fn reach_body(&mut self, body: &Node, definition: Option<&Rc<Span>>) -> Result<()> {
        let has_place = body
            .as_call()
            .is_some_and(|call| call.source.span().is_some());
        self.reach(definition.filter(|_| !has_place))
    }

    fn move_to(&mut self, span: &Rc<Span>) -> Result<()> {
        let locals = self.scopes.visible();
        let Some(activation) = self.activation() else {
            return Ok(());
        };
        (activation.span, activation.locals) = (Some(span.clone()), locals);
        let is_new = activation
            .reported
            .as_ref()
            .is_none_or(|last| is_new_line(last, span));
        if activation.is_on_trial || !is_new {
            return Ok(());
        }
        activation.reported = Some(span.clone());
        let Some(mut debugging) = self.debugging.take() else {
            return Ok(());
        };
        let outcome = self.guard(|ev| debugging.observer.at_line(ev, span, &debugging.stack));
        self.debugging = Some(debugging);
        outcome
    }

    /// The route of every call while a debugger watches.
    pub(super) fn call_debugged(&mut self, call: &CallNode) -> Result<Expr> {
        let before = self
            .activation()
            .map(|outer| (outer.span.clone(), outer.locals.clone()));
        let (Some(span), Some(before)) = (call.source.span(), before) else {
            return self.call_traced(call);
        };
        self.move_to(span).map_err(|error| error.in_call(call))?;
        let result = match with_placed_result(call).filter(|_| !self.tracer.shows_all) {
            Some(block) => self.eval(&block).map_err(|error| error.in_call(call)),
            None => self.call_traced(call),
        };
        if let Some(activation) = self.activation() {
            (activation.span, activation.locals) = before;
        }
        result
    }

    /// The locals that an activation sees, in the order declared.
    pub fn locals_of(&self, activation: &Activation) -> Vec<(Symbol, Option<Expr>)> {
        let mut locals: Vec<(Symbol, Option<Expr>)> = Vec::new();
        for (name, value) in self.scopes.locals_in(activation.locals.clone()) {
            locals.retain(|(hidden, _)| *hidden != name);
            locals.push((name, value));
        }
        locals
    }

    /// Runs `work` with the locals of an activation, or with none. What it assigns to them stays.
    pub fn within<T>(
        &mut self,
        activation: Option<&Activation>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let originals = activation.map_or(0..0, |activation| activation.locals.clone());
        let locals = self.scopes.locals_in(originals.clone());
        let frame = self.scopes.enter(true);
        for (name, value) in locals {
            self.scopes.declare(name, value);
        }
        let copies = self.scopes.visible();
        let result = self.attempt(work);
        self.scopes.copy_values(copies, originals.start);
        self.scopes.leave(frame);
        result
    }
}
