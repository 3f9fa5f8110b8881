//! Turns code that has run often into closures. Each gives what the interpreter would, without looking for rules.

mod assignment;
mod containers;
mod control;
pub mod numerical;
mod operators;
mod templates;

use std::mem::ManuallyDrop;
use std::rc::Rc;

use crate::eval::{CallNode, Callable, Compiled, Evaluator, Failed, Fetch, Node, Operand, Outcome};
use crate::expr::{Expr, sym};

/// Closures call one another without a look at the stack, so deeper code is compiled as a piece of its own.
const DEEPEST: usize = 32;
/// Code may share its parts or contain itself, so a piece also ends at this many calls.
const MOST_CALLS: usize = 2000;

struct Compiler<'a> {
    ev: &'a mut Evaluator,
    depth: usize,
    calls: usize,
}

pub fn compile(ev: &mut Evaluator, node: &Node) -> Operand {
    let (depth, calls) = (0, 0);
    Compiler { ev, depth, calls }.operand(node)
}

/// Goes on by the general route, with arguments that are already evaluated.
#[inline(never)]
fn general(ev: &mut Evaluator, call: &CallNode, values: &[Expr]) -> Outcome {
    ev.guarded(|ev| ev.call(call.head, values))
        .map_err(|Failed| ev.failed_in(call))
}

/// What `quick` gives, which may halt, or else what the general route does. It ends the values.
#[inline(always)]
fn quick_or_general<const N: usize>(
    ev: &mut Evaluator,
    call: &CallNode,
    values: &mut [Expr; N],
    quick: impl FnOnce(&[Expr; N]) -> Option<Expr>,
) -> Outcome {
    let outcome = match ev.guarded(|_| Ok(quick(values))) {
        Ok(Some(value)) => Ok(value),
        Ok(None) => general(ev, call, values),
        Err(Failed) => Err(ev.failed_in(call)),
    };
    Expr::discard_all(values);
    outcome
}

impl Compiler<'_> {
    fn operand(&mut self, node: &Node) -> Operand {
        match node {
            Node::Variable(name) => Operand::Variable(self.ev.scopes.slot(*name)),
            Node::Call(call)
                if call.is_long_chain() || self.depth >= DEEPEST || self.calls >= MOST_CALLS =>
            {
                let node = node.clone();
                Operand::Call(Compiled::new(move |ev| ev.run(&node)))
            }
            Node::Call(call) => Operand::Call(self.call(call)),
            Node::Int(_) | Node::Constant(_) => Operand::Constant(node.source()),
        }
    }

    /// `None` for another number of nodes.
    fn operands<const N: usize>(&mut self, nodes: &[Node]) -> Option<[Operand; N]> {
        let nodes: &[Node; N] = nodes.try_into().ok()?;
        Some(nodes.each_ref().map(|node| self.operand(node)))
    }

    fn code(&mut self, node: &Node) -> Compiled {
        self.operand(node).into_code()
    }

    fn call(&mut self, call: &Rc<CallNode>) -> Compiled {
        self.depth += 1;
        self.calls += 1;
        let code = self.special(call).unwrap_or_else(|| self.ordinary(call));
        self.depth -= 1;
        code
    }

    fn special(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        match call.head {
            head if self.ev.functions.is_changed(head) => None,
            sym::Backquote => self.backquote(call),
            sym::Apply => (self.application::<1>(call)).or_else(|| self.application::<2>(call)),
            sym::NumericalValue => self.numerical(call),
            _ => (self.control(call))
                .or_else(|| self.assignment(call))
                .or_else(|| self.operator(call))
                .or_else(|| self.container(call)),
        }
    }

    /// A function that takes the values of `N` arguments. `None` from `quick` leaves a call to the general route.
    fn direct<const N: usize>(
        &mut self,
        call: &Rc<CallNode>,
        quick: impl Fn(&[Expr; N]) -> Option<Expr> + 'static,
    ) -> Option<Compiled> {
        let operands = self.operands(call.arguments())?;
        Some(Compiled::while_unchanged(call, move |ev, call| {
            let work =
                |ev: &mut Evaluator, values: &mut _| quick_or_general(ev, call, values, &quick);
            Operand::with_values(&operands, ev, work)
        }))
    }

    /// A function of one argument, where `quick` cannot halt. So it can look at a variable's value where that lies.
    fn at_a_glance(
        &mut self,
        call: &Rc<CallNode>,
        quick: impl Fn(&Expr) -> Option<Expr> + Copy + 'static,
    ) -> Option<Compiled> {
        self.at_a_glance_or(call, quick, |_| None)
    }

    /// The same, with a second way that may halt.
    fn at_a_glance_or(
        &mut self,
        call: &Rc<CallNode>,
        quick: impl Fn(&Expr) -> Option<Expr> + Copy + 'static,
        slower: fn(&Expr) -> Option<Expr>,
    ) -> Option<Compiled> {
        #[inline(never)]
        fn slowly(
            ev: &mut Evaluator,
            call: &CallNode,
            value: Expr,
            slower: fn(&Expr) -> Option<Expr>,
        ) -> Outcome {
            quick_or_general(ev, call, &mut [value], |[value]| slower(value))
        }
        let [operand] = self.operands(call.arguments())?;
        let work = move |ev: &mut Evaluator, call: &CallNode, value: Expr| {
            let value = ManuallyDrop::new(value);
            let Some(result) = quick(&value).map(ManuallyDrop::new) else {
                return slowly(ev, call, ManuallyDrop::into_inner(value), slower);
            };
            ManuallyDrop::into_inner(value).discard();
            Ok(ManuallyDrop::into_inner(result))
        };
        let Operand::Variable(slot) = operand else {
            let code = operand.into_code();
            return Some(Compiled::while_unchanged(call, move |ev, call| {
                let value = code.fetch(ev)?;
                work(ev, call, value)
            }));
        };
        Some(Compiled::quickly(
            call,
            slot,
            move |ev, _, slot| quick(slot.peek(ev)?).map(Ok),
            move |ev, call, slot| {
                let value = slot.fetch(ev)?;
                work(ev, call, value)
            },
        ))
    }

    /// `Apply(function, {arguments})`, with no list.
    fn application<const N: usize>(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        let [function, Node::Call(list)] = call.arguments() else {
            return None;
        };
        let arguments = self.operands::<N>(
            Some(list)
                .filter(|list| list.head == sym::List)?
                .arguments(),
        )?;
        let function = self.operand(function);
        let apply = |ev: &mut Evaluator, call: &CallNode, function: &Expr, values: &[Expr]| {
            match Callable::new(function) {
                Some(callable) => ev.apply(&callable, values),
                None => ev.call(call.head, &[function.clone(), values.to_vec().into()]),
            }
        };
        Some(Compiled::while_unchanged(call, move |ev, call| {
            if !ev.functions.is_untouched(sym::List) {
                return ev.interpret_instead(call);
            }
            let outcome = function.fetch(ev).and_then(|function| {
                Operand::with_values(&arguments, ev, |ev, values| {
                    let outcome = ev.guarded(|ev| apply(ev, call, &function, values));
                    Expr::discard_all(values);
                    outcome
                })
            });
            outcome.map_err(|Failed| ev.failed_in(call))
        }))
    }

    fn ordinary(&mut self, call: &Rc<CallNode>) -> Compiled {
        let (nodes, call) = (call.arguments(), call.clone());
        let Some(native) = self.ev.sole_native(call.head, nodes.len()) else {
            let site = self.call_site(&call);
            return site.unwrap_or_else(|| Compiled::new(move |ev| ev.interpret_instead(&call)));
        };
        let operand = |(index, node): (usize, &Node)| match native.holds(index) {
            true => Operand::Constant(node.source()),
            false => self.operand(node),
        };
        let operands: Box<[_]> = nodes.iter().enumerate().map(operand).collect();
        Compiled::new(move |ev| {
            ev.call_native(native, &call, &operands)
                .map_err(|Failed| ev.failed_in(&call))
        })
    }

    /// Each number of arguments has code of its own. `None` for more than most functions have.
    fn call_site(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        macro_rules! by_arity {
            ($($arity:literal)*) => {
                match call.arguments().len() {
                    $($arity => {
                        let operands = self.operands::<$arity>(call.arguments())?;
                        Some(self.ev.call_site(call, operands))
                    })*
                    _ => None,
                }
            };
        }
        by_arity!(0 1 2 3 4 5 6 7 8)
    }
}
