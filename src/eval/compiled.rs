//! Code that has run often, as a tree of closures. The library chooses them; here are the parts that they share.
//!
//! A closure that stands for a library function checks on each run that the function is unchanged, and otherwise hands
//! its node to the interpreter. So a new rule takes effect at once, also in running code, and nothing else is dropped.
//! No compiled code runs while a tracer or the debugger watches.
//!
//! A closure never unwinds: whatever may halt runs under a guard. So the values that it holds can stay in registers.

use std::mem::{self, ManuallyDrop};
use std::rc::Rc;

use super::functions::Body;
use super::scopes::Slot;
use super::{Args, CallNode, Error, Evaluator, Native, Node, Result, push};
use crate::expr::{Expr, Symbol};
use crate::halt::{self, Halt, interrupt};

/// The error itself is left with the evaluator. So an [`Outcome`] comes back in two registers, and not through memory.
pub struct Failed;

pub type Outcome<T = Expr> = std::result::Result<T, Failed>;

pub struct Compiled(Box<dyn Fn(&mut Evaluator) -> Outcome>);

impl Compiled {
    pub fn new(work: impl Fn(&mut Evaluator) -> Outcome + 'static) -> Self {
        Self(Box::new(work))
    }

    /// Does the work for as long as the call's function, one of [`crate::expr::sym`], is as the library left it.
    pub fn while_unchanged(
        call: &Rc<CallNode>,
        work: impl Fn(&mut Evaluator, &CallNode) -> Outcome + 'static,
    ) -> Self {
        let (call, route) = (call.clone(), CallNode::route_of(call.head));
        debug_assert_ne!(route, CallNode::GENERAL_ROUTE);
        Self::new(move |ev| {
            if ev.functions.changed_routes.has(route) {
                return ev.interpret_instead(&call);
            }
            work(ev, &call)
        })
    }

    /// The same, with a way for the commonest case that only looks at the parts. It makes no call, and so saves no registers.
    pub fn quickly<Parts: 'static>(
        call: &Rc<CallNode>,
        parts: Parts,
        quick: impl Fn(&mut Evaluator, &CallNode, &Parts) -> Option<Outcome> + 'static,
        work: impl Fn(&mut Evaluator, &CallNode, &Parts) -> Outcome + 'static,
    ) -> Self {
        #[inline(never)]
        fn slowly<Parts>(
            ev: &mut Evaluator,
            (call, parts): &(Rc<CallNode>, Parts),
            work: &impl Fn(&mut Evaluator, &CallNode, &Parts) -> Outcome,
        ) -> Outcome {
            if (ev.functions.changed_routes).has(CallNode::route_of(call.head)) {
                return ev.interpret_instead(call);
            }
            work(ev, call, parts)
        }
        let (route, site) = (CallNode::route_of(call.head), (call.clone(), parts));
        Self::new(move |ev| {
            let (call, parts) = &site;
            if !ev.functions.changed_routes.has(route)
                && let Some(outcome) = quick(ev, call, parts)
            {
                return outcome;
            }
            slowly(ev, &site, &work)
        })
    }
}

/// An argument of compiled code. Closures are generic over it, so that the commonest kinds need no test.
pub trait Fetch: 'static {
    /// Whether [`Self::peek`] mostly succeeds.
    const IS_AT_HAND: bool = false;

    fn fetch(&self, ev: &mut Evaluator) -> Outcome;

    /// The value, if it is there without any evaluation.
    #[inline(always)]
    fn peek<'a>(&'a self, _: &'a Evaluator) -> Option<&'a Expr> {
        None
    }

    /// Fetches this and then another.
    #[inline(always)]
    fn fetch_with(&self, next: &impl Fetch, ev: &mut Evaluator) -> Outcome<(Expr, Expr)> {
        #[cold]
        fn abandon(value: Expr) -> Failed {
            drop(value);
            Failed
        }
        let first = ManuallyDrop::new(self.fetch(ev)?);
        match next.fetch(ev) {
            Ok(second) => Ok((ManuallyDrop::into_inner(first), second)),
            Err(Failed) => Err(abandon(ManuallyDrop::into_inner(first))),
        }
    }
}

impl Fetch for Expr {
    const IS_AT_HAND: bool = true;

    #[inline(always)]
    fn fetch(&self, _: &mut Evaluator) -> Outcome {
        Ok(self.clone())
    }

    #[inline(always)]
    fn peek<'a>(&'a self, _: &'a Evaluator) -> Option<&'a Expr> {
        Some(self)
    }
}

impl Fetch for Slot {
    const IS_AT_HAND: bool = true;

    #[inline(always)]
    fn peek<'a>(&'a self, ev: &'a Evaluator) -> Option<&'a Expr> {
        ev.scopes.at(*self)
    }

    #[inline(always)]
    fn fetch(&self, ev: &mut Evaluator) -> Outcome {
        #[inline(never)]
        fn fetch_unbound(ev: &mut Evaluator, slot: Slot) -> Outcome {
            if ev.scopes.stands_for_itself(slot) {
                return Ok(slot.name().into());
            }
            ev.rarely(move |ev| ev.variable(slot.name()))
        }
        match ev.scopes.at(*self) {
            Some(value) => Ok(value.clone()),
            None => fetch_unbound(ev, *self),
        }
    }
}

impl Fetch for Compiled {
    #[inline(always)]
    fn fetch(&self, ev: &mut Evaluator) -> Outcome {
        (self.0)(ev)
    }
}

pub enum Operand {
    Variable(Slot),
    Call(Compiled),
    Constant(Expr),
}

impl Fetch for Operand {
    #[inline(always)]
    fn fetch(&self, ev: &mut Evaluator) -> Outcome {
        match self {
            Self::Call(code) => code.fetch(ev),
            Self::Variable(slot) => slot.fetch(ev),
            Self::Constant(value) => Ok(value.clone()),
        }
    }
}

impl Operand {
    pub fn into_code(self) -> Compiled {
        match self {
            Self::Call(code) => code,
            Self::Variable(slot) => Compiled::new(move |ev| slot.fetch(ev)),
            Self::Constant(value) => Compiled::new(move |_| Ok(value.clone())),
        }
    }

    /// Lends their values to `work`, which has to end each by [`Expr::discard_all`] or [`Expr::take`].
    #[inline(always)]
    pub fn with_values<const N: usize>(
        operands: &[Self; N],
        ev: &mut Evaluator,
        work: impl FnOnce(&mut Evaluator, &mut [Expr; N]) -> Outcome,
    ) -> Outcome {
        let mut values = ManuallyDrop::new([const { Expr::ZERO }; N]);
        for (index, operand) in operands.iter().enumerate() {
            let Ok(value) = operand.fetch(ev) else {
                return Err(abandon_all(&mut *values));
            };
            mem::forget(mem::replace(&mut values[index], value));
        }
        work(ev, &mut values)
    }
}

#[cold]
pub(super) fn abandon_all(values: &mut [Expr]) -> Failed {
    Expr::discard_all(values);
    Failed
}

impl Evaluator {
    #[cold]
    pub fn park(&mut self, error: Error) -> Failed {
        self.failure = Some(error);
        Failed
    }

    #[cold]
    fn unpark(&mut self) -> Error {
        let error = self.failure.take();
        error.expect("a failed closure leaves its error")
    }

    #[inline(always)]
    pub(super) fn result_of(&mut self, outcome: Outcome) -> Result<Expr> {
        outcome.map_err(|Failed| self.unpark())
    }

    /// Adds to the error that is on its way out.
    #[cold]
    pub(super) fn amend_failure(&mut self, amend: impl FnOnce(Error) -> Error) -> Failed {
        let error = self.unpark();
        self.park(amend(error))
    }

    #[cold]
    pub fn failed_in(&mut self, call: &CallNode) -> Failed {
        self.amend_failure(|error| error.in_call(call))
    }

    #[cold]
    pub fn park_halt(&mut self, halt: Halt) -> Failed {
        let error = self.halted(halt);
        self.park(error)
    }

    /// [`Self::poll`] for compiled code.
    #[inline(always)]
    pub fn go_on(&mut self) -> Outcome<()> {
        #[cold]
        fn interrupted(ev: &mut Evaluator) -> Failed {
            ev.park_halt(Halt::Interrupted)
        }
        if interrupt::is_raised() {
            return Err(interrupted(self));
        }
        Ok(())
    }

    /// Runs work that may fail or halt.
    #[inline(always)]
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Outcome<T> {
        match halt::catch(|| work(self)) {
            Ok(result) => result.map_err(|error| self.park(error)),
            Err(halt) => Err(self.park_halt(halt)),
        }
    }

    /// The same in a function of its own, so that the common path beside it keeps its values in registers.
    #[inline(never)]
    pub fn rarely(&mut self, work: impl FnOnce(&mut Self) -> Result<Expr>) -> Outcome {
        self.guarded(work)
    }

    /// [`Self::rarely`] for the interpreter.
    #[inline(always)]
    pub fn apart(&mut self, work: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let outcome = self.rarely(work);
        self.result_of(outcome)
    }

    #[inline(never)]
    pub fn interpret_instead(&mut self, call: &CallNode) -> Outcome {
        self.guarded(|ev| ev.interpret(call))
    }

    /// The library's function that a call would run, if there is no other rule for it.
    pub fn sole_native(&self, name: Symbol, arity: usize) -> Option<&'static Native> {
        let function = self.functions.get(name)?;
        match &function.bases[function.position(arity)?].rules[..] {
            [rule] if let (Body::Native(native), true) = (&rule.body, function.is_untouched()) => {
                Some(native)
            }
            _ => None,
        }
    }

    /// The parameters and the body of a function with one rule, which takes any arguments and sees no caller's locals.
    pub fn sole_definition(&self, name: Symbol, arity: usize) -> Option<(&[Symbol], &Node)> {
        let function = self.functions.get(name)?;
        let base = &function.bases[function.position(arity)?];
        if function.pending.is_some() || !base.is_fenced || !base.is_plain() {
            return None;
        }
        base.sole_definition()
    }

    /// Whether nobody could tell if calls down to this depth were not made.
    pub fn may_skip_calls(&self, depth: usize) -> bool {
        self.runs_compiled && self.profile.is_none() && self.depth + depth < self.max_depth
    }

    /// A call of [`Self::sole_native`]. Each held argument is a constant among the operands.
    #[inline(always)]
    pub fn call_native(
        &mut self,
        native: &Native,
        call: &CallNode,
        operands: &[Operand],
    ) -> Outcome {
        if !self.functions.is_untouched(call.head) {
            return self.interpret_instead(call);
        }
        let start = self.stack.len();
        for operand in operands {
            let value = operand.fetch(self)?;
            push(&mut self.stack, value);
        }
        let args = Args {
            start,
            count: operands.len(),
            nodes: call.arguments(),
            source: Some(&call.source),
        };
        self.guarded(|ev| {
            let result = match ev.run_native(call.head, native, &args)? {
                Some(result) => result,
                None => ev.unevaluated(call.head, &args),
            };
            ev.pop_to(start);
            ev.settled(call.head, result)
        })
    }
}
