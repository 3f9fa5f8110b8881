//! Functions as values: given by name, or as `Lambda({x}, body)` or `{{x}, body}`.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::error::count;
use super::{Evaluator, Node, Result, fail};
use crate::expr::memo::{self, Memo};
use crate::expr::{Call, Expr, Symbol, sym};

/// A larger body is not watched for changes, and so gets a new node each time.
const LARGEST_KEPT: usize = 1000;

thread_local! {
    /// By the body. A pure function that is applied again keeps its node, which can thus come to be compiled.
    /// It has no destructor, since the table of names may end first.
    static RECENT: RefCell<ManuallyDrop<Memo<Rc<PureFunction>>>> = RefCell::default();
}

pub enum Callable {
    Named(Symbol),
    Pure(Rc<PureFunction>),
}

pub struct PureFunction {
    parameters: Box<[Symbol]>,
    body: Node,
}

impl PureFunction {
    fn new(parameters: &Call, body: &Expr) -> Option<Rc<Self>> {
        let names = parameters.borrow();
        let build = || {
            Some(Rc::new(Self {
                parameters: names.iter().map(Expr::symbol).collect::<Option<_>>()?,
                body: Node::compile(body),
            }))
        };
        let Expr::Call(call) = body else {
            return build();
        };
        let has_names = |known: &&Rc<Self>| {
            let own = known.parameters.iter().map(|&name| Some(name));
            own.eq(names.iter().map(Expr::symbol))
        };
        RECENT.with_borrow_mut(|recent| {
            if let Some(known) = recent.get(call).filter(has_names) {
                return Some(known.clone());
            }
            let function = build()?;
            if memo::watch(body, LARGEST_KEPT) {
                recent.put(call, function.clone());
            }
            Some(function)
        })
    }
}

impl Callable {
    pub fn new(expr: &Expr) -> Option<Self> {
        let Expr::Call(call) = expr else {
            return expr.name().map(Self::Named);
        };
        match (call.head(), &call.borrow()[..]) {
            (sym::Lambda | sym::List, [Expr::Call(names), body]) if names.head() == sym::List => {
                PureFunction::new(names, body).map(Self::Pure)
            }
            _ => None,
        }
    }

    /// Compiled code belongs to one evaluator.
    pub(super) fn forget_recent() {
        RECENT.with_borrow_mut(|recent| **recent = Memo::default());
    }
}

impl Evaluator {
    pub fn apply(&mut self, function: &Callable, arguments: &[Expr]) -> Result<Expr> {
        match function {
            Callable::Named(name) => self.apply_named(*name, arguments),
            Callable::Pure(function) => self.apply_pure(function, arguments),
        }
    }

    fn apply_named(&mut self, name: Symbol, arguments: &[Expr]) -> Result<Expr> {
        let is_own_value = |value: &Expr| value.is_number() || value.as_text().is_some();
        if self.runs_compiled
            && !self.functions.has_shortcut(name)
            && arguments.iter().all(is_own_value)
        {
            return self.nested(|ev| ev.call(name, arguments));
        }
        self.evaluate(&Expr::call(name, arguments.to_vec()))
    }

    #[inline(always)]
    fn apply_pure(&mut self, function: &PureFunction, arguments: &[Expr]) -> Result<Expr> {
        let PureFunction { parameters, body } = function;
        if parameters.len() != arguments.len() {
            let (takes, given) = (count(parameters.len()), arguments.len());
            return fail(format!("a pure function of {takes} was given {given}"));
        }
        let frame = self.scopes.enter(false);
        for (&name, value) in parameters.iter().zip(arguments) {
            self.scopes.declare(name, Some(value.clone()));
        }
        let value = self.nested(
            #[inline(always)]
            |ev| ev.eval(body),
        )?;
        self.scopes.leave(frame);
        Ok(value)
    }

    /// Applies a function to each item in turn, and hands on the item and the value.
    #[inline(always)]
    pub fn apply_to_each(
        &mut self,
        function: &Callable,
        items: &[Expr],
        mut receive: impl FnMut(&Expr, Expr),
    ) -> Result<()> {
        let (parameter, body) = match function {
            Callable::Pure(pure) if let ([parameter], [_, ..]) = (&*pure.parameters, items) => {
                (self.scopes.slot(*parameter), &pure.body)
            }
            _ => {
                for item in items {
                    receive(item, self.apply(function, std::slice::from_ref(item))?);
                }
                return Ok(());
            }
        };
        // One local serves for all items.
        let outer = self.scopes.enter(false);
        self.scopes.declare_at(parameter, Some(Expr::ZERO));
        let inner = self.scopes.enter(false);
        self.nested(|ev| {
            for item in items {
                ev.poll()?;
                ev.scopes.set_at(parameter, item.clone())?;
                receive(item, ev.eval(body)?);
                ev.scopes.leave(inner);
            }
            Ok(())
        })?;
        self.scopes.leave(outer);
        Ok(())
    }
}
