//! Assignments. Where a variable gets a changed copy of a value that only it holds, the value itself is changed.

use std::mem::{self, ManuallyDrop};
use std::rc::Rc;

use super::{Compiler, quick_or_general};
use crate::eval::{CallNode, Compiled, Evaluator, Failed, Fetch, Node, Operand, Outcome, Slot};
use crate::expr::{Expr, Symbol, sym};
use crate::library::language::{lists, variables};

#[inline(always)]
fn store(ev: &mut Evaluator, slot: Slot, value: Expr) -> Outcome {
    #[cold]
    fn refuse(ev: &mut Evaluator, error: crate::eval::Error, value: Expr) -> Failed {
        drop(value);
        ev.park(error)
    }
    let value = ManuallyDrop::new(value);
    match ev.scopes.set_at(slot, Expr::clone(&value)) {
        Ok(()) => Ok(ManuallyDrop::into_inner(value)),
        Err(error) => Err(refuse(ev, error, ManuallyDrop::into_inner(value))),
    }
}

fn assign(call: &Rc<CallNode>, slot: Slot, value: impl Fetch) -> Compiled {
    Compiled::while_unchanged(call, move |ev, call| {
        let outcome = match value.fetch(ev) {
            Ok(value) => store(ev, slot, value),
            Err(Failed) => Err(Failed),
        };
        outcome.map_err(|Failed| ev.failed_in(call))
    })
}

fn step<const BY: i64>(call: &Rc<CallNode>, slot: Slot) -> Compiled {
    let quick = |ev: &mut Evaluator, _: &CallNode, &slot: &Slot| {
        if ev.functions.is_arithmetic_changed {
            return None;
        }
        let n = ev.scopes.small_mut(slot)?;
        *n = n.checked_add(BY)?;
        Some(Ok(Expr::TRUE))
    };
    Compiled::quickly(call, slot, quick, |ev, call, _| ev.interpret_instead(call))
}

/// `list[index] := value`. It ends the list and the index.
#[inline(always)]
fn set_item(ev: &mut Evaluator, list: Expr, index: Expr, mut value: Expr) -> Outcome {
    #[inline(never)]
    fn set_slowly(ev: &mut Evaluator, list: Expr, index: Expr, value: Expr) -> Outcome {
        ev.guarded(|ev| lists::set_item(ev, &list, &index, value).map(|()| Expr::TRUE))
    }
    let (list, index) = (ManuallyDrop::new(list), ManuallyDrop::new(index));
    if let (Some(holder), Expr::Int(position)) = (list.holder(), &*index) {
        match holder.set_at_once((*position as usize).wrapping_sub(1), value) {
            Ok(()) => {
                ManuallyDrop::into_inner(list).discard();
                return Ok(Expr::TRUE);
            }
            Err(unplaced) => value = unplaced,
        }
    }
    let [list, index] = [list, index].map(ManuallyDrop::into_inner);
    set_slowly(ev, list, index, value)
}

/// What can stand in a list on the left of `:=`.
enum Target {
    Variable(Slot),
    /// The list and the index.
    Item([Operand; 2]),
}

impl Target {
    #[inline(always)]
    fn receive(&self, ev: &mut Evaluator, value: &Expr) -> Outcome<()> {
        match self {
            Self::Variable(slot) => {
                let result = ev.scopes.set_at(*slot, value.clone());
                result.map_err(|error| ev.park(error))
            }
            Self::Item([list, index]) => {
                let (list, index) = list.fetch_with(index, ev)?;
                set_item(ev, list, index, value.clone()).map(mem::forget)
            }
        }
    }
}

/// `{targets} := value`.
fn unpack(ev: &mut Evaluator, call: &CallNode, targets: &[Target], value: Expr) -> Outcome {
    match &value {
        // Nothing else can change or keep such a list, so it serves as the result too.
        Expr::Call(list)
            if Rc::strong_count(list) == 1
                && list.head() == sym::List
                && list.len() == targets.len()
                && list.is_worked_out()
                && list.span().is_none() =>
        {
            for (target, item) in targets.iter().zip(list.borrow().iter()) {
                target.receive(ev, item)?;
            }
            Ok(value)
        }
        _ => ev.rarely(|ev| variables::store(ev, &call.arguments()[0], &value)),
    }
}

/// Makes `own` what the function gives, where `own` stands for the value at the place `at`.
/// `None`, and no change, if another holds it too, or the values are not fit for that.
#[inline(always)]
fn change_in_place(head: Symbol, own: &mut Expr, at: usize, values: &[Expr]) -> Option<()> {
    match own {
        Expr::Call(list) if Rc::strong_count(list) == 1 && list.span().is_none() => {
            match (head, at, values) {
                (sym::Replace, 0, [_, Expr::Int(position), item]) => {
                    lists::replace(list, *position, item.clone()).ok()?
                }
                (sym::Append, 0, [_, item]) => list.push(item.clone()),
                (sym::Cons, 1, [item, _]) if list.head() == sym::List => {
                    list.push_front(item.clone())
                }
                _ => return None,
            }
            Some(())
        }
        Expr::Text(text) => match (head, at, values) {
            (sym::StringMidSet, 2, [Expr::Int(start @ 1..), Expr::Text(part), _]) => {
                Rc::get_mut(text)?.overwrite(*start as usize - 1, part)
            }
            (sym::Cons | sym::ConcatStrings, 0, [_, Expr::Text(part)]) => {
                Rc::get_mut(text)?.push(part)
            }
            _ => None,
        },
        _ => None,
    }
}

/// The variable's value after [`change_in_place`], where the value at the place `at` was read from the variable.
#[inline(always)]
fn changed_value(
    ev: &mut Evaluator,
    slot: Slot,
    (head, at): (Symbol, usize),
    values: &mut [Expr],
) -> Option<Expr> {
    let own = ev.scopes.place_at(slot).ok()?.as_mut()?;
    let is_same = match (&*own, &values[at]) {
        (Expr::Call(own), Expr::Call(read)) => Rc::ptr_eq(own, read),
        (Expr::Text(own), Expr::Text(read)) => Rc::ptr_eq(own, read),
        _ => false,
    };
    if !is_same {
        return None;
    }
    values[at].take().discard();
    if change_in_place(head, own, at, values).is_none() {
        values[at] = own.clone();
        return None;
    }
    Some(own.clone())
}

impl Compiler<'_> {
    pub(super) fn assignment(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        match (call.head, call.arguments()) {
            (sym::Increment, [Node::Variable(name)]) => {
                Some(step::<1>(call, self.ev.scopes.slot(*name)))
            }
            (sym::Decrement, [Node::Variable(name)]) => {
                Some(step::<-1>(call, self.ev.scopes.slot(*name)))
            }
            (sym::Assign, [Node::Variable(name), value]) => Some(self.assign(call, *name, value)),
            (sym::Assign, [Node::Call(target), value]) => match (target.head, target.arguments()) {
                (sym::Nth, [list, index]) => Some(self.assign_item(call, [list, index, value])),
                (sym::List, targets) => self.assign_several(call, targets, value),
                _ => None,
            },
            _ => None,
        }
    }

    fn assign(&mut self, call: &Rc<CallNode>, name: Symbol, value: &Node) -> Compiled {
        let slot = self.ev.scopes.slot(name);
        let Node::Call(inner) = value else {
            return assign(call, slot, self.operand(value));
        };
        let update = match inner.head {
            head if self.ev.functions.is_changed(head) => None,
            sym::Append => self.update::<2>(inner, name, |_| None),
            sym::Cons => self.update(inner, name, super::containers::joined),
            sym::ConcatStrings => self.update(inner, name, super::containers::joined_texts),
            sym::Replace | sym::StringMidSet => self.update::<3>(inner, name, |_| None),
            _ => None,
        };
        assign(call, slot, update.unwrap_or_else(|| self.code(value)))
    }

    /// The right side of `name := call`, if the variable is among the arguments. `quick` is as in [`Self::direct`].
    fn update<const N: usize>(
        &mut self,
        call: &Rc<CallNode>,
        name: Symbol,
        quick: impl Fn(&[Expr; N]) -> Option<Expr> + 'static,
    ) -> Option<Compiled> {
        let nodes = call.arguments();
        let at = nodes.iter().position(|node| node.source().is(name))?;
        self.depth += 1;
        let (slot, operands) = (self.ev.scopes.slot(name), self.operands(nodes));
        self.depth -= 1;
        let operands = operands?;
        let work = move |ev: &mut Evaluator, call: &CallNode, values: &mut [Expr; N]| {
            let changed = ev.guarded(|ev| Ok(changed_value(ev, slot, (call.head, at), values)));
            let Some(outcome) = changed.transpose() else {
                return quick_or_general(ev, call, values, &quick);
            };
            Expr::discard_all(values);
            outcome
        };
        Some(Compiled::while_unchanged(call, move |ev, call| {
            Operand::with_values(&operands, ev, |ev, values| work(ev, call, values))
                .map_err(|Failed| ev.failed_in(call))
        }))
    }

    fn assign_item(&mut self, call: &Rc<CallNode>, parts: [&Node; 3]) -> Compiled {
        let operands = parts.map(|part| self.operand(part));
        Compiled::while_unchanged(call, move |ev, call| {
            let work = |ev: &mut Evaluator, [list, index, value]: &mut [Expr; 3]| {
                set_item(ev, list.take(), index.take(), value.take())
            };
            Operand::with_values(&operands, ev, work).map_err(|Failed| ev.failed_in(call))
        })
    }

    fn assign_several(
        &mut self,
        call: &Rc<CallNode>,
        targets: &[Node],
        value: &Node,
    ) -> Option<Compiled> {
        let target = |node: &Node| match node {
            Node::Variable(name) => Some(Target::Variable(self.ev.scopes.slot(*name))),
            Node::Call(item) if item.head == sym::Nth => {
                self.operands(item.arguments()).map(Target::Item)
            }
            _ => None,
        };
        let targets: Box<[_]> = targets.iter().map(target).collect::<Option<_>>()?;
        let value = self.code(value);
        Some(Compiled::while_unchanged(call, move |ev, call| {
            let outcome = value
                .fetch(ev)
                .and_then(|value| unpack(ev, call, &targets, value));
            outcome.map_err(|Failed| ev.failed_in(call))
        }))
    }
}
