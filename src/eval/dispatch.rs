//! Calling a function: evaluate the arguments, then try the rules in order.

use std::rc::Rc;

use super::error::Phase;
use super::functions::{Body, Rule};
use super::native::wrong_count;
use super::pattern::Mismatch;
use super::scopes::Frame;
use super::{
    Args, CallNode, Error, ErrorKind, Evaluator, Guard, Manner, Native, Node, Result, RuleBase,
};
use crate::expr::{Expr, Items, Symbol};
use crate::halt::stack;
use crate::number::context;
use crate::tidy::numeric;

/// Why a rule did not apply.
pub(super) enum Refusal<'a> {
    Pattern(Mismatch<'a>),
    /// The predicate of `Rule`, and the value that it gave.
    Predicate(&'a Node, Expr),
}

impl Evaluator {
    /// The general route.
    pub fn call_function(&mut self, call: &CallNode) -> Result<Expr> {
        self.call_by_rules(call)
            .map_err(|error| error.in_call(call))
    }

    #[inline(always)]
    fn call_by_rules(&mut self, call: &CallNode) -> Result<Expr> {
        let nodes = call.arguments();
        let base = self.rule_base(call.head, nodes.len())?;
        if let Some(base) = base.as_ref().filter(|base| base.is_macro) {
            return self.call_macro(base, call);
        }
        let args = self.push_arguments(base.as_deref(), call, Self::eval)?;
        self.finish_call(call.head, base.as_deref(), &args)
    }

    #[inline(always)]
    pub(super) fn push_arguments<'a>(
        &mut self,
        base: Option<&RuleBase>,
        call: &'a CallNode,
        evaluate: impl Fn(&mut Self, &Node) -> Result<Expr>,
    ) -> Result<Args<'a>> {
        let (start, nodes) = (self.stack.len(), call.arguments());
        for (index, node) in nodes.iter().enumerate() {
            let value = if base.is_some_and(|base| base.holds(index)) {
                node.source()
            } else {
                evaluate(self, node)?
            };
            self.stack.push(value);
        }
        Ok(Args {
            start,
            count: nodes.len(),
            nodes,
            source: Some(&call.source),
        })
    }

    /// Calls a function on values, which are not evaluated again. The library uses this to honour users' rules.
    pub fn call(&mut self, name: Symbol, values: &[Expr]) -> Result<Expr> {
        if let Some(result) = self.call_if_planned(name, values) {
            return result;
        }
        let base = self.rule_base(name, values.len())?;
        if base.as_ref().is_some_and(|base| base.is_macro) {
            return self.evaluate(&Expr::call(name, values.to_vec()));
        }
        let args = Args {
            start: self.stack.len(),
            count: values.len(),
            nodes: &[],
            source: None,
        };
        self.stack.extend_from_slice(values);
        stack::deeper(|| self.finish_call(name, base.as_deref(), &args))
    }

    /// Takes the arguments off the stack.
    #[inline(always)]
    pub(super) fn finish_call(
        &mut self,
        name: Symbol,
        base: Option<&RuleBase>,
        args: &Args,
    ) -> Result<Expr> {
        let Some(base) = base else {
            return self.undefined_call(name, args);
        };
        let result = match self.try_rules(base, args)? {
            Some(result) => {
                self.pop_to(args.start);
                result
            }
            None => self.unevaluated(name, args),
        };
        if base.is_library {
            self.settled(name, result)
        } else {
            Ok(result)
        }
    }

    #[inline(always)]
    pub(super) fn pop_to(&mut self, height: usize) {
        while self.stack.len() > height
            && let Some(argument) = self.stack.pop()
        {
            argument.discard();
        }
    }

    /// Inside `N`, a mathematical function of constants gives a decimal.
    #[inline(always)]
    pub fn settled(&mut self, name: Symbol, result: Expr) -> Result<Expr> {
        if context::is_numeric() && numeric::is_approximable(name) {
            self.apart(|ev| ev.settle(result))
        } else {
            Ok(result)
        }
    }

    fn undefined_call(&mut self, name: Symbol, args: &Args) -> Result<Expr> {
        let natives = self.functions.natives(name);
        if !natives.is_empty()
            && natives.iter().all(|native| native.manner == Manner::Strict)
            && !self.functions.is_changed(name)
        {
            return Err(wrong_count(name, natives, args.count));
        }
        Ok(self.unevaluated(name, args))
    }

    pub(super) fn unevaluated(&mut self, name: Symbol, args: &Args) -> Expr {
        self.stack.truncate(args.start + args.count);
        Expr::call(name, self.stack.drain(args.start..).collect::<Items>())
    }

    /// Where the values that the rules see begin on the stack: for a listed rule base, the surplus is one list.
    #[inline(always)]
    pub(super) fn gather_surplus(&mut self, base: &RuleBase, args: &Args) -> usize {
        if !base.is_listed || args.count == base.arity {
            return args.start;
        }
        let (start, last) = (self.stack.len(), args.start + base.arity - 1);
        let surplus = Expr::list(self.stack[last..].iter().cloned());
        self.stack.extend_from_within(args.start..last);
        self.stack.push(surplus);
        start
    }

    #[inline(always)]
    fn try_rules(&mut self, base: &RuleBase, args: &Args) -> Result<Option<Expr>> {
        let start = self.gather_surplus(base, args);
        let constant = base.constant_rule(&self.stack[start..]);
        let mut rejection = None;
        for (number, rule) in base.rules.iter().enumerate() {
            if constant
                .as_ref()
                .is_some_and(|constant| constant.rank() < rule.rank())
            {
                break;
            }
            let result = match &rule.body {
                Body::Code(_) if self.profile.is_some() || self.debugging.is_some() => {
                    self.try_apart(base, (number, rule), start)?
                }
                Body::Code(_) if matches!(&rule.guard, Guard::Pattern(pattern) if !pattern.may_fit(&self.stack[start..])) =>
                {
                    continue;
                }
                Body::Code(body) => self.try_rule::<false>(base, (number, rule), body, start)?,
                Body::Native(native) if number + 1 == base.rules.len() && constant.is_none() => {
                    self.run_native(base.name, native, args)?
                }
                Body::Native(native) => {
                    self.try_native_before_others(base.name, native, args, &mut rejection)?
                }
            };
            if result.is_some() {
                return Ok(result);
            }
        }
        match constant {
            Some(rule) => self.try_apart(base, (base.rules.len(), &rule), start),
            None => rejection.map_or(Ok(None), Err),
        }
    }

    /// Tries a rule outside the hot loop: one that was found by hashing, or any while a profile or a debugger watches.
    #[inline(never)]
    fn try_apart(
        &mut self,
        base: &RuleBase,
        (number, rule): (usize, &Rc<Rule>),
        start: usize,
    ) -> Result<Option<Expr>> {
        let Body::Code(body) = &rule.body else {
            return Ok(None);
        };
        self.accounted(base, rule, |ev| {
            if ev.debugging.is_none() || !rule.is_users {
                return ev.try_rule::<false>(base, (number, rule), body, start);
            }
            ev.activated(&base.name.name(), |ev| {
                ev.try_rule::<true>(base, (number, rule), body, start)
            })
        })
    }

    /// Later rules get their turn if the library rejects the arguments, or hands the call back as it was.
    #[inline(never)]
    pub(super) fn try_native_before_others(
        &mut self,
        name: Symbol,
        native: &Native,
        args: &Args,
        rejection: &mut Option<Error>,
    ) -> Result<Option<Expr>> {
        let result = match native.manner {
            Manner::Strict => self.attempt(|ev| ev.run_native(name, native, args)),
            _ => self.run_native(name, native, args),
        };
        match result {
            Err(error)
                if native.manner == Manner::Strict
                    && error.kind == ErrorKind::Argument
                    && error.span.is_none() =>
            {
                *rejection = Some(error);
                Ok(None)
            }
            Ok(Some(result))
                if result
                    .items_of(name)
                    .is_some_and(|items| *items == *self.values(args)) =>
            {
                Ok(None)
            }
            other => other,
        }
    }

    #[inline(always)]
    fn try_rule<const IS_DEBUGGED: bool>(
        &mut self,
        base: &RuleBase,
        (number, rule): (usize, &Rule),
        body: &Node,
        start: usize,
    ) -> Result<Option<Expr>> {
        // The library's own rules do not use up the user's depth.
        let cost = usize::from(rule.is_users);
        if self.depth + cost > self.max_depth {
            return Err(self.too_deep());
        }
        self.poll()?;
        self.depth += cost;
        let frame = self.enter_rule(base, rule, start);
        let failed = |error: Error, phase| error.through(base.name, phase, rule.is_users);
        let result = match self
            .test_guard(&rule.guard, start)
            .map_err(|error| failed(error, Phase::Pattern(number)))?
        {
            None => {
                if IS_DEBUGGED {
                    self.reach_body(body, rule.span.as_ref())?;
                }
                Some(
                    self.eval(body)
                        .map_err(|error| failed(error, Phase::Body(number)))?,
                )
            }
            Some(_) => None,
        };
        self.scopes.leave(frame);
        self.depth -= cost;
        Ok(result)
    }

    #[inline(always)]
    pub(super) fn enter_rule(&mut self, base: &RuleBase, rule: &Rule, start: usize) -> Frame {
        let frame = self.scopes.enter(base.is_fenced || !rule.is_users);
        for (&name, value) in base.parameters.iter().zip(&self.stack[start..]) {
            self.scopes.declare(name, Some(value.clone()));
        }
        frame
    }

    #[inline(always)]
    pub(super) fn test_guard<'a>(
        &mut self,
        guard: &'a Guard,
        start: usize,
    ) -> Result<Option<Refusal<'a>>> {
        Ok(match guard {
            Guard::Always => None,
            Guard::Pattern(pattern) => pattern.test(self, start)?.map(Refusal::Pattern),
            Guard::Predicate(predicate) => match self.eval(predicate)? {
                value if value.truth() == Some(true) => None,
                value => Some(Refusal::Predicate(predicate, value)),
            },
        })
    }
}
