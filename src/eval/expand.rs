//! Backquotes and macros: code with `@name` replaced by a value.

use std::rc::Rc;

use super::error::Phase;
use super::functions::{Body, Rule};
use super::{CallNode, Callable, Error, Evaluator, Guard, Node, Result, RuleBase};
use crate::expr::{Expr, Symbol, sym};

impl Evaluator {
    /// Replaces each `@v` by the value of `v`. An inner backquote is left for its own turn.
    pub fn expand(&mut self, template: &Expr) -> Result<Expr> {
        match template.arguments(sym::At) {
            None if template.has_head(sym::Backquote) => Ok(template.clone()),
            None => template.try_map(|item| self.expand(item)),
            Some([Expr::Call(call)]) => {
                let head = self.variable(call.head())?;
                if head.name().is_none() && Callable::new(&head).is_some() {
                    let arguments =
                        Expr::call(sym::List, call.items()).try_map(|item| self.expand(item))?;
                    return Ok(Expr::call(
                        Symbol::new("Apply"),
                        [Expr::call(sym::Hold, [head]), arguments],
                    ));
                }
                let Some(head) = head.name() else {
                    return super::fail(format!(
                        "@{}(...) needs a function, but has {}",
                        call.head(),
                        self.excerpt(&head)
                    ));
                };
                call.rebuilt(head, call.items())
                    .try_map(|item| self.expand(item))
            }
            Some([inner]) => self.eval(&Node::compile(&inner)),
        }
    }

    pub(super) fn call_macro(&mut self, base: &Rc<RuleBase>, call: &CallNode) -> Result<Expr> {
        let cached = call
            .expansion
            .borrow()
            .as_ref()
            .filter(|(known, _)| Rc::ptr_eq(known, base))
            .map(|(_, code)| code.clone());
        let code = match cached {
            Some(code) if !self.tracer.is_on() => Some(code),
            _ => self.nested(|ev| ev.expand_macro(base, call))?,
        };
        match code {
            Some(code) => self
                .nested(|ev| ev.eval(&code))
                .map_err(|error| error.through(base.name, Phase::Body(0), true)),
            None => Ok(Expr::call(call.head, call.source.items())),
        }
    }

    fn expand_macro(&mut self, base: &Rc<RuleBase>, call: &CallNode) -> Result<Option<Node>> {
        let args = self.push_arguments(Some(base), call, Self::eval)?;
        let start = self.gather_surplus(base, &args);
        let (mut is_repeatable, mut expansion) = (true, None);
        for (number, rule) in base.rules.iter().enumerate() {
            let failed = |error: Error| error.through(base.name, Phase::Pattern(number), true);
            expansion = self
                .expand_rule(base, rule, start, &mut is_repeatable)
                .map_err(failed)?;
            if expansion.is_some() {
                break;
            }
        }
        self.stack.truncate(args.start);
        let code = expansion.as_ref().map(Node::compile);
        call.expansion.replace(
            code.clone()
                .filter(|_| is_repeatable)
                .map(|code| (base.clone(), code)),
        );
        Ok(code)
    }

    /// Clears `is_repeatable` if the same arguments might expand otherwise next time.
    fn expand_rule(
        &mut self,
        base: &RuleBase,
        rule: &Rule,
        start: usize,
        is_repeatable: &mut bool,
    ) -> Result<Option<Expr>> {
        let Body::Code(body) = &rule.body else {
            return Ok(None);
        };
        *is_repeatable &= match &rule.guard {
            Guard::Always => true,
            Guard::Predicate(predicate) => predicate.source().is(sym::True),
            Guard::Pattern(pattern) => pattern.is_unconditional(),
        };
        let frame = self.enter_rule(base, rule, start);
        let mut expansion = None;
        if self.test_guard(&rule.guard, start)?.is_none() {
            let template = body.source();
            // `Hold` hands out the program's own text, which each expansion must get afresh.
            *is_repeatable &= !template.any(&mut |part| match part.arguments(sym::At) {
                Some([inner]) => inner
                    .head()
                    .or(inner.symbol())
                    .is_some_and(|name| !self.scopes.is_declared_in(frame, name)),
                None => part.has_head(sym::Hold),
            });
            expansion = Some(self.expand(&template)?);
        }
        self.scopes.leave(frame);
        Ok(expansion)
    }
}
