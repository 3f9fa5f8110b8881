//! Blocks, branches, loops and connectives.

use std::mem::{self, ManuallyDrop};
use std::rc::Rc;

use super::Compiler;
use crate::eval::{CallNode, Compiled, Evaluator, Failed, Fetch, Node, Operand, Outcome};
use crate::expr::{Expr, Symbol, sym};
use crate::library::language::{control, logic};

/// `True` or `False`, or else the value itself.
#[inline(always)]
fn truth_of(value: Expr) -> Result<bool, Expr> {
    let Some(truth) = value.truth() else {
        return Err(value);
    };
    mem::forget(value);
    Ok(truth)
}

/// Evaluates a call's first argument, which has to give `True` or `False`.
#[inline(always)]
fn decide(ev: &mut Evaluator, condition: &Compiled, call: &CallNode) -> Outcome<bool> {
    #[cold]
    fn undecided(ev: &mut Evaluator, call: &CallNode, value: Expr) -> Failed {
        ev.park_undecided(&call.arguments()[0], value)
    }
    truth_of(condition.fetch(ev)?).map_err(|value| undecided(ev, call, value))
}

#[inline(always)]
fn gives(ev: &mut Evaluator, condition: &Compiled, wanted: Symbol) -> Outcome<bool> {
    let value = condition.fetch(ev)?;
    let is_wanted = value.is(wanted);
    value.discard();
    Ok(is_wanted)
}

#[inline(always)]
fn perform(ev: &mut Evaluator, statement: &Compiled) -> Outcome<()> {
    statement.fetch(ev).map(Expr::discard)
}

/// A loop that is a library function, and so is the place of an error that has none.
fn library_loop(
    call: &Rc<CallNode>,
    work: impl Fn(&mut Evaluator) -> Outcome<()> + 'static,
) -> Compiled {
    Compiled::while_unchanged(call, move |ev, call| match work(ev) {
        Ok(()) => Ok(Expr::TRUE),
        Err(Failed) => Err(ev.failed_in(call)),
    })
}

impl Compiler<'_> {
    pub(super) fn control(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        Some(match (call.head, call.arguments()) {
            (sym::Prog, [others @ .., last]) => self.block(call, others, last),
            (sym::Local, names) => self.local(call, names)?,
            (sym::If, [condition, then]) => self.choice(call, [condition, then], None),
            (sym::If, [condition, then, otherwise]) => {
                self.choice(call, [condition, then], Some(otherwise))
            }
            (sym::LowerIf, [condition, then]) => self.lower_if(call, [condition, then], None),
            (sym::Else, [Node::Call(first), otherwise])
                if let (sym::LowerIf, [condition, then]) = (first.head, first.arguments()) =>
            {
                self.lower_if(call, [condition, then], Some(otherwise))
            }
            (sym::While, [condition, body]) => self.while_loop(call, condition, body),
            (sym::Until, [condition, body]) => self.until_loop(call, condition, body),
            (sym::For, [start, condition, step, body]) => {
                self.for_loop(call, [start, condition, step, body])
            }
            (sym::And | sym::Or, [first, second]) => self.connective(call, first, second),
            (sym::Not, _) => self.at_a_glance(call, |value| Some((!value.truth()?).into()))?,
            _ => return None,
        })
    }

    fn block(&mut self, call: &Rc<CallNode>, others: &[Node], last: &Node) -> Compiled {
        let others: Box<[_]> = others.iter().map(|node| self.code(node)).collect();
        let last = self.operand(last);
        Compiled::while_unchanged(call, move |ev, _| {
            let frame = ev.scopes.enter(false);
            for statement in &others {
                perform(ev, statement)?;
            }
            let value = ManuallyDrop::new(last.fetch(ev)?);
            ev.scopes.leave_block(frame);
            Ok(ManuallyDrop::into_inner(value))
        })
    }

    fn local(&mut self, call: &Rc<CallNode>, names: &[Node]) -> Option<Compiled> {
        let slot = |node: &Node| Some(self.ev.scopes.slot(node.source().symbol()?));
        let slots: Box<[_]> = names.iter().map(slot).collect::<Option<_>>()?;
        Some(Compiled::while_unchanged(call, move |ev, _| {
            for &slot in &slots {
                ev.scopes.declare_at(slot, None);
            }
            Ok(Expr::TRUE)
        }))
    }

    fn otherwise(&mut self, branch: Option<&Node>) -> Operand {
        branch.map_or(Operand::Constant(Expr::FALSE), |node| self.operand(node))
    }

    fn choice(
        &mut self,
        call: &Rc<CallNode>,
        [condition, then]: [&Node; 2],
        otherwise: Option<&Node>,
    ) -> Compiled {
        let (condition, then) = (self.code(condition), self.operand(then));
        let otherwise = self.otherwise(otherwise);
        Compiled::while_unchanged(call, move |ev, call| {
            if decide(ev, &condition, call)? {
                then.fetch(ev)
            } else {
                otherwise.fetch(ev)
            }
        })
    }

    fn lower_if(
        &mut self,
        call: &Rc<CallNode>,
        [condition, then]: [&Node; 2],
        otherwise: Option<&Node>,
    ) -> Compiled {
        let (written_then, written_otherwise) = (then.clone(), otherwise.cloned());
        let (condition, then) = (self.code(condition), self.operand(then));
        let otherwise = self.otherwise(otherwise);
        Compiled::while_unchanged(call, move |ev, call| {
            let outcome = match condition.fetch(ev).map(truth_of) {
                Ok(Ok(true)) => then.fetch(ev),
                Ok(Ok(false)) => otherwise.fetch(ev),
                Ok(Err(open)) => ev.rarely(|ev| {
                    let otherwise = written_otherwise.as_ref();
                    Ok(control::undecided_if(ev, open, &written_then, otherwise))
                }),
                Err(Failed) => Err(Failed),
            };
            outcome.map_err(|Failed| ev.failed_in(call))
        })
    }

    fn while_loop(&mut self, call: &Rc<CallNode>, condition: &Node, body: &Node) -> Compiled {
        let (condition, body) = (self.code(condition), self.code(body));
        Compiled::while_unchanged(call, move |ev, call| {
            while decide(ev, &condition, call)? {
                ev.go_on()?;
                perform(ev, &body)?;
            }
            Ok(Expr::TRUE)
        })
    }

    fn until_loop(&mut self, call: &Rc<CallNode>, condition: &Node, body: &Node) -> Compiled {
        let (condition, body) = (self.code(condition), self.code(body));
        library_loop(call, move |ev| {
            loop {
                ev.go_on()?;
                perform(ev, &body)?;
                if !gives(ev, &condition, sym::False)? {
                    return Ok(());
                }
            }
        })
    }

    fn for_loop(&mut self, call: &Rc<CallNode>, parts: [&Node; 4]) -> Compiled {
        let [start, condition, step, body] = parts.map(|part| self.code(part));
        library_loop(call, move |ev| {
            perform(ev, &start)?;
            while gives(ev, &condition, sym::True)? {
                ev.go_on()?;
                perform(ev, &body)?;
                perform(ev, &step)?;
            }
            Ok(())
        })
    }

    fn connective(&mut self, call: &Rc<CallNode>, first: &Node, second: &Node) -> Compiled {
        #[inline(never)]
        fn after_open(ev: &mut Evaluator, call: &CallNode, open: Expr) -> Outcome {
            ev.guarded(|ev| logic::connect_after(ev, call.head, vec![open], &call.arguments()[1..]))
        }
        let (first, second) = (self.operand(first), self.operand(second));
        let decisive = call.head == sym::Or;
        Compiled::while_unchanged(call, move |ev, call| match truth_of(first.fetch(ev)?) {
            Ok(truth) if truth == decisive => Ok(truth.into()),
            Ok(_) => second.fetch(ev),
            Err(open) => after_open(ev, call, open),
        })
    }
}
