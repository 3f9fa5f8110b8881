//! Turns code that has run often into closures. Each gives what the interpreter would, without looking for rules.

mod assignment;
mod control;
pub mod numerical;
mod operators;

use std::rc::Rc;

use crate::eval::{CallNode, Compiled, Evaluator, Fetch, Node, Operand, Result};
use crate::expr::{Expr, sym};

/// Closures call one another without a look at the stack, so deeper code is compiled as a piece of its own.
const DEEPEST: usize = 32;
/// Code may share its parts or contain itself, so a piece also ends at this many calls.
const MOST_CALLS: usize = 2000;

struct Compiler<'a> {
    ev: &'a Evaluator,
    depth: usize,
    calls: usize,
}

pub fn compile(ev: &Evaluator, call: &Rc<CallNode>) -> Compiled {
    Compiler {
        ev,
        depth: 0,
        calls: 0,
    }
    .call(call)
}

/// Goes on by the general route, with arguments that are already evaluated.
#[inline(always)]
fn general<const N: usize>(ev: &mut Evaluator, call: &CallNode, values: [Expr; N]) -> Result<Expr> {
    ev.apart(move |ev| {
        ev.call(call.head, &values)
            .map_err(|error| error.in_call(call))
    })
}

impl Compiler<'_> {
    fn operand(&mut self, node: &Node) -> Operand {
        match node {
            Node::Variable(name) => Operand::Variable(*name),
            Node::Call(call)
                if call.is_long_chain() || self.depth >= DEEPEST || self.calls >= MOST_CALLS =>
            {
                let node = node.clone();
                Operand::Call(Compiled::new(move |ev| ev.eval(&node)))
            }
            Node::Call(call) => Operand::Call(self.call(call)),
            Node::Int(_) | Node::Constant(_) => Operand::Constant(node.source()),
        }
    }

    fn operands(&mut self, nodes: &[Node]) -> Box<[Operand]> {
        nodes.iter().map(|node| self.operand(node)).collect()
    }

    fn code(&mut self, node: &Node) -> Compiled {
        match self.operand(node) {
            Operand::Call(code) => code,
            Operand::Variable(name) => Compiled::new(move |ev| name.fetch(ev)),
            Operand::Constant(value) => Compiled::new(move |_| Ok(value.clone())),
        }
    }

    fn call(&mut self, call: &Rc<CallNode>) -> Compiled {
        self.depth += 1;
        self.calls += 1;
        let code = self.special(call).unwrap_or_else(|| self.ordinary(call));
        self.depth -= 1;
        code
    }

    fn special(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        if self.ev.functions.is_changed(call.head) {
            return None;
        }
        if call.head == sym::List {
            let items = self.operands(call.arguments());
            return Some(Compiled::while_unchanged(call, move |ev, _| {
                ev.construct(sym::List, &items)
            }));
        }
        self.control(call)
            .or_else(|| self.assignment(call))
            .or_else(|| self.operator(call))
    }

    fn ordinary(&mut self, call: &Rc<CallNode>) -> Compiled {
        let (nodes, call) = (call.arguments(), call.clone());
        let Some(native) = self.ev.sole_native(call.head, nodes.len()) else {
            let operands = self.operands(nodes);
            return Compiled::new(move |ev| {
                ev.call_compiled(&call, &operands)
                    .map_err(|error| error.in_call(&call))
            });
        };
        let operand = |(index, node): (usize, &Node)| match native.held >> index.min(63) & 1 {
            0 => self.operand(node),
            _ => Operand::Constant(node.source()),
        };
        let operands: Box<[_]> = nodes.iter().enumerate().map(operand).collect();
        Compiled::new(move |ev| {
            ev.call_native(native, &call, &operands)
                .map_err(|error| error.in_call(&call))
        })
    }
}
