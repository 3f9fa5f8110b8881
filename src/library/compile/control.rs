//! Blocks, branches, loops and connectives.

use std::rc::Rc;

use super::Compiler;
use crate::eval::{CallNode, Compiled, Evaluator, Fetch, Node, Operand, Result};
use crate::expr::{Expr, Symbol, sym};
use crate::library::language::{control, logic};

/// Evaluates a call's first argument, which has to give `True` or `False`.
#[inline(always)]
fn decide(ev: &mut Evaluator, condition: &impl Fetch, call: &CallNode) -> Result<bool> {
    let value = condition.fetch(ev)?;
    match value.truth() {
        Some(truth) => {
            std::mem::forget(value);
            Ok(truth)
        }
        None => Err(ev.undecided(&call.arguments()[0], value)),
    }
}

#[inline(always)]
fn is_true(value: Expr) -> bool {
    let is_true = value.is(sym::True);
    value.discard();
    is_true
}

impl Compiler<'_> {
    pub(super) fn control(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        Some(match (call.head, call.arguments()) {
            (sym::Prog, [others @ .., last]) => self.block(call, others, last),
            (sym::Local, names) => {
                let name = |node: &Node| node.source().symbol();
                let names: Box<[Symbol]> = names.iter().map(name).collect::<Option<_>>()?;
                Compiled::while_unchanged(call, move |ev, _| {
                    names.iter().for_each(|&name| ev.scopes.declare(name, None));
                    Ok(Expr::TRUE)
                })
            }
            (sym::If, [condition, then, otherwise @ ..]) if otherwise.len() < 2 => {
                let (condition, then) = (self.code(condition), self.operand(then));
                let otherwise = otherwise
                    .first()
                    .map_or(Operand::Constant(Expr::FALSE), |node| self.operand(node));
                Compiled::while_unchanged(call, move |ev, call| {
                    if decide(ev, &condition, call)? {
                        then.fetch(ev)
                    } else {
                        otherwise.fetch(ev)
                    }
                })
            }
            (sym::LowerIf, [condition, then]) => self.lower_if(call, [condition, then], None),
            (sym::Else, [Node::Call(first), otherwise])
                if let (sym::LowerIf, [condition, then]) = (first.head, first.arguments()) =>
            {
                self.lower_if(call, [condition, then], Some(otherwise))
            }
            (sym::While, [condition, body]) => {
                let (condition, body) = (self.code(condition), self.code(body));
                Compiled::while_unchanged(call, move |ev, call| {
                    while decide(ev, &condition, call)? {
                        ev.poll()?;
                        body.fetch(ev)?.discard();
                    }
                    Ok(Expr::TRUE)
                })
            }
            (sym::For, [start, condition, step, body]) => {
                self.for_loop(call, [start, condition, step, body])
            }
            (sym::And | sym::Or, [first, second]) => self.connective(call, first, second),
            _ => return None,
        })
    }

    fn block(&mut self, call: &Rc<CallNode>, others: &[Node], last: &Node) -> Compiled {
        let others: Box<[_]> = others
            .iter()
            .map(|statement| self.code(statement))
            .collect();
        let last = self.operand(last);
        Compiled::while_unchanged(call, move |ev, _| {
            let frame = ev.scopes.enter(false);
            for statement in &others {
                statement.fetch(ev)?.discard();
            }
            let value = last.fetch(ev)?;
            ev.scopes.leave(frame);
            Ok(value)
        })
    }

    fn lower_if(
        &mut self,
        call: &Rc<CallNode>,
        [condition, then]: [&Node; 2],
        otherwise: Option<&Node>,
    ) -> Compiled {
        let written = (then.clone(), otherwise.cloned());
        let (condition, then) = (self.code(condition), self.operand(then));
        let otherwise = otherwise.map_or(Operand::Constant(Expr::FALSE), |node| self.operand(node));
        Compiled::while_unchanged(call, move |ev, call| {
            let result = condition.fetch(ev).and_then(|value| match value.truth() {
                Some(truth) => {
                    std::mem::forget(value);
                    if truth { &then } else { &otherwise }.fetch(ev)
                }
                None => ev.apart(|ev| {
                    Ok(control::undecided_if(
                        ev,
                        value,
                        &written.0,
                        written.1.as_ref(),
                    ))
                }),
            });
            result.map_err(|error| error.in_call(call))
        })
    }

    fn for_loop(&mut self, call: &Rc<CallNode>, parts: [&Node; 4]) -> Compiled {
        let [start, condition, step, body] = parts.map(|part| self.code(part));
        Compiled::while_unchanged(call, move |ev, call| {
            let result = ev.guard(|ev| {
                start.fetch(ev)?.discard();
                while is_true(condition.fetch(ev)?) {
                    ev.poll()?;
                    body.fetch(ev)?.discard();
                    step.fetch(ev)?.discard();
                }
                Ok(Expr::TRUE)
            });
            result.map_err(|error| error.in_call(call))
        })
    }

    fn connective(&mut self, call: &Rc<CallNode>, first: &Node, second: &Node) -> Compiled {
        let (first, second, decisive) = (
            self.operand(first),
            self.operand(second),
            call.head == sym::Or,
        );
        Compiled::while_unchanged(call, move |ev, call| {
            let value = first.fetch(ev)?;
            match value.truth() {
                Some(truth) if truth == decisive => Ok(value),
                Some(_) => {
                    std::mem::forget(value);
                    second.fetch(ev)
                }
                None => ev.apart(|ev| {
                    logic::connect_after(ev, call.head, vec![value], &call.arguments()[1..])
                }),
            }
        })
    }
}
