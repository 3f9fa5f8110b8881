//! Code that has run often, as a tree of closures. The library chooses them; here are the parts and the calls.
//!
//! A closure that stands for a library function checks on each run that the function is unchanged, and otherwise hands
//! its node to the interpreter. So a new rule takes effect at once, also in running code, and nothing else is dropped.
//! No compiled code runs while a tracer or the debugger watches.

use std::rc::Rc;

use super::error::Phase;
use super::functions::{Body, Rule};
use super::{Args, CallNode, Error, Evaluator, Guard, Native, Node, Result, RuleBase, push};
use crate::expr::{Expr, Items, Symbol, sym};
use crate::halt::stack;

/// What a closure gives in place of an error, which it leaves with the evaluator.
/// A `Result` would come back through memory, but an `Expr` does in two registers.
const FAILED: Symbol = Symbol::NONE;

pub struct Compiled(Box<dyn Fn(&mut Evaluator) -> Expr>);

#[inline(always)]
fn parked(result: Result<Expr>, ev: &mut Evaluator) -> Expr {
    #[cold]
    fn park(error: Error, ev: &mut Evaluator) {
        ev.failure = Some(error);
    }
    result.unwrap_or_else(|error| {
        park(error, ev);
        Expr::Symbol(FAILED)
    })
}

#[inline(always)]
fn unparked(value: Expr, ev: &mut Evaluator) -> Result<Expr> {
    #[cold]
    fn unpark(ev: &mut Evaluator) -> Error {
        ev.failure
            .take()
            .expect("a failed closure leaves its error")
    }
    if let Expr::Symbol(FAILED) = value {
        std::mem::forget(value);
        return Err(unpark(ev));
    }
    Ok(value)
}

impl Compiled {
    pub fn new(work: impl Fn(&mut Evaluator) -> Result<Expr> + 'static) -> Self {
        Self(Box::new(move |ev| parked(work(ev), ev)))
    }

    /// Does the work for as long as the call's function, one of [`sym`], is as the library left it.
    pub fn while_unchanged(
        call: &Rc<CallNode>,
        work: impl Fn(&mut Evaluator, &CallNode) -> Result<Expr> + 'static,
    ) -> Self {
        let (call, route) = (call.clone(), CallNode::route_of(call.head));
        debug_assert_ne!(route, CallNode::GENERAL_ROUTE);
        Self(Box::new(move |ev| {
            if ev.functions.changed_routes.has(route) {
                return ev.rarely(|ev| ev.interpret(&call));
            }
            parked(work(ev, &call), ev)
        }))
    }

    /// The same, with a way for the commonest case that only looks at the parts. It makes no call, and so saves no registers.
    pub fn quickly<Parts: 'static>(
        call: &Rc<CallNode>,
        parts: Parts,
        quick: impl Fn(&mut Evaluator, &Parts) -> Option<Expr> + 'static,
        work: impl Fn(&mut Evaluator, &CallNode, &Parts) -> Result<Expr> + 'static,
    ) -> Self {
        #[inline(never)]
        fn slowly<Parts>(
            ev: &mut Evaluator,
            (call, parts): &(Rc<CallNode>, Parts),
            work: &impl Fn(&mut Evaluator, &CallNode, &Parts) -> Result<Expr>,
        ) -> Expr {
            if ev
                .functions
                .changed_routes
                .has(CallNode::route_of(call.head))
            {
                return ev.rarely(|ev| ev.interpret(call));
            }
            parked(work(ev, call, parts), ev)
        }
        let (route, site) = (CallNode::route_of(call.head), (call.clone(), parts));
        Self(Box::new(move |ev| {
            if !ev.functions.changed_routes.has(route)
                && let Some(value) = quick(ev, &site.1)
            {
                return value;
            }
            slowly(ev, &site, &work)
        }))
    }
}

/// An argument of compiled code. Closures are generic over it, so that the commonest kinds need no test.
pub trait Fetch: 'static {
    /// Whether [`Self::peek`] mostly succeeds.
    const IS_AT_HAND: bool = false;

    fn fetch(&self, ev: &mut Evaluator) -> Result<Expr>;

    /// The value, if it is there without any evaluation.
    #[inline(always)]
    fn peek<'a>(&'a self, _: &'a Evaluator) -> Option<&'a Expr> {
        None
    }

    /// The same, if it is a machine integer.
    #[inline(always)]
    fn small(&self, ev: &Evaluator) -> Option<i64> {
        self.peek(ev)?.small()
    }
}

impl Fetch for Expr {
    const IS_AT_HAND: bool = true;

    #[inline(always)]
    fn fetch(&self, _: &mut Evaluator) -> Result<Expr> {
        Ok(self.clone())
    }

    #[inline(always)]
    fn peek<'a>(&'a self, _: &'a Evaluator) -> Option<&'a Expr> {
        Some(self)
    }
}

impl Fetch for Symbol {
    const IS_AT_HAND: bool = true;

    #[inline(always)]
    fn peek<'a>(&'a self, ev: &'a Evaluator) -> Option<&'a Expr> {
        ev.scopes.get(*self)
    }

    #[inline(always)]
    fn fetch(&self, ev: &mut Evaluator) -> Result<Expr> {
        ev.variable(*self)
    }
}

impl Fetch for Compiled {
    #[inline(always)]
    fn fetch(&self, ev: &mut Evaluator) -> Result<Expr> {
        unparked((self.0)(ev), ev)
    }
}

pub enum Operand {
    Variable(Symbol),
    Call(Compiled),
    Constant(Expr),
}

impl Fetch for Operand {
    #[inline(always)]
    fn fetch(&self, ev: &mut Evaluator) -> Result<Expr> {
        match self {
            Self::Variable(name) => name.fetch(ev),
            Self::Call(code) => code.fetch(ev),
            Self::Constant(value) => Ok(value.clone()),
        }
    }
}

impl Evaluator {
    #[inline(never)]
    fn rarely(&mut self, work: impl FnOnce(&mut Self) -> Result<Expr>) -> Expr {
        parked(work(self), self)
    }

    /// Runs `work` in a function of its own, so that the common path beside it keeps its values in registers.
    #[inline(always)]
    pub fn apart(&mut self, work: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        unparked(self.rarely(work), self)
    }

    /// The library's function that a call would run, if there is no other rule for it.
    pub fn sole_native(&self, name: Symbol, arity: usize) -> Option<&'static Native> {
        let function = self
            .functions
            .get(name)
            .filter(|function| function.is_untouched())?;
        match &function.bases[function.position(arity)?].rules[..] {
            [rule] if let Body::Native(native) = rule.body => Some(native),
            _ => None,
        }
    }

    /// The parameters and the body of a function that was defined with `:=`, and has not been changed since.
    pub fn sole_definition(&self, name: Symbol, arity: usize) -> Option<(&[Symbol], &Node)> {
        let function = self
            .functions
            .get(name)
            .filter(|function| function.pending.is_none())?;
        let base = &function.bases[function.position(arity)?];
        let is_plain = base.is_fenced
            && base.held == 0
            && !base.is_macro
            && !base.is_listed
            && base.constants.is_none();
        match &base.rules[..] {
            [rule]
                if is_plain
                    && let (Guard::Always, Body::Code(body)) = (&rule.guard, &rule.body) =>
            {
                Some((&base.parameters, body))
            }
            _ => None,
        }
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
    ) -> Result<Expr> {
        if !self.functions.is_untouched(call.head) {
            return self.apart(|ev| ev.interpret(call));
        }
        let args = self.push_operands(call, operands)?;
        let result = match self.run_native(call.head, native, &args)? {
            Some(result) => {
                self.pop_to(args.start);
                result
            }
            None => self.unevaluated(call.head, &args),
        };
        self.settled(call.head, result)
    }

    #[inline(always)]
    fn push_operands<'a>(&mut self, call: &'a CallNode, operands: &[Operand]) -> Result<Args<'a>> {
        let start = self.stack.len();
        for operand in operands {
            let value = operand.fetch(self)?;
            push(&mut self.stack, value);
        }
        Ok(Args {
            start,
            count: operands.len(),
            nodes: call.arguments(),
            source: Some(&call.source),
        })
    }

    /// A call of a function that may be anything by now.
    #[inline(always)]
    pub fn call_compiled(&mut self, call: &CallNode, operands: &[Operand]) -> Result<Expr> {
        let base = match self.functions.get(call.head) {
            _ if stack::may_be_low() => None,
            Some(function) if function.pending.is_some() => None,
            Some(function)
                if let [base] = &function.bases[..]
                    && base.arity == operands.len() =>
            {
                Some(base).filter(|base| base.held == 0 && !base.is_macro)
            }
            Some(function) if let Some(at) = function.position(operands.len()) => {
                Some(&function.bases[at]).filter(|base| base.held == 0 && !base.is_macro)
            }
            Some(function) if !function.natives.is_empty() => None,
            _ => return self.apart(|ev| ev.construct(call.head, operands)),
        };
        let Some(base) = base.cloned() else {
            return self.apart(|ev| ev.interpret(call));
        };
        let start = self.stack.len();
        for operand in operands {
            let value = operand.fetch(self)?;
            push(&mut self.stack, value);
        }
        let candidates = match base.choice() {
            Some(choice) if self.profile.is_none() && !base.is_listed => {
                choice.candidates(&self.stack[start..])
            }
            _ => {
                let args = Args {
                    start,
                    count: operands.len(),
                    nodes: call.arguments(),
                    source: Some(&call.source),
                };
                return self.apart(|ev| ev.finish_call(call.head, Some(&base), &args));
            }
        };
        for &number in candidates {
            if self.depth >= self.max_depth {
                return Err(self.too_deep());
            }
            let rule = &*base.rules[number];
            let Body::Code(body) = &rule.body else {
                continue;
            };
            let passed = match &rule.guard {
                Guard::Pattern(pattern) => pattern.pretest(self, start),
                _ => Some(0),
            };
            let Some(passed) = passed else { continue };
            self.poll()?;
            self.depth += 1;
            let frame = self.enter_rule(&base, rule, start);
            let failed = |error: Error, phase| error.through(base.name, phase, true);
            if self
                .applies(rule, start, passed)
                .map_err(|error| failed(error, Phase::Pattern(number)))?
            {
                let result = self
                    .eval(body)
                    .map_err(|error| failed(error, Phase::Body(number)))?;
                self.scopes.leave(frame);
                self.depth -= 1;
                self.pop_to(start);
                return Ok(result);
            }
            self.scopes.leave(frame);
            self.depth -= 1;
        }
        self.apart(|ev| {
            Ok(Expr::call(
                call.head,
                ev.stack.drain(start..).collect::<Items>(),
            ))
        })
    }

    #[inline(always)]
    fn applies(&mut self, rule: &Rule, start: usize, passed: usize) -> Result<bool> {
        match &rule.guard {
            Guard::Always => Ok(true),
            Guard::Pattern(pattern) => pattern.matches(self, start, passed),
            Guard::Predicate(predicate) => self.holds(predicate),
        }
    }

    #[inline(never)]
    fn holds(&mut self, predicate: &Node) -> Result<bool> {
        Ok(self.eval(predicate)?.is(sym::True))
    }

    /// A call that has no rules.
    #[inline(always)]
    pub fn construct(&mut self, head: Symbol, operands: &[Operand]) -> Result<Expr> {
        let items = match operands {
            [] => Items::default(),
            [only] => Items::one(only.fetch(self)?),
            [first, second] => Items::two(first.fetch(self)?, second.fetch(self)?),
            _ => {
                let mut items = Vec::with_capacity(operands.len());
                for operand in operands {
                    items.push(operand.fetch(self)?);
                }
                items.into()
            }
        };
        Ok(Expr::call(head, items))
    }
}

impl RuleBase {
    /// The decision tree, once the rules have stayed the same for enough calls to repay it.
    #[inline(always)]
    fn choice(&self) -> Option<&super::choice::Choice> {
        self.tree.built().or_else(|| self.tree.build_in_time(self))
    }
}
