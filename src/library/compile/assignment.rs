//! Assignments. Where a variable gets a changed copy of a value that only it holds, the value itself is changed.

use std::rc::Rc;

use super::{Compiler, general};
use crate::eval::{CallNode, Compiled, Evaluator, Fetch, Node, Result};
use crate::expr::{Expr, Symbol, Text, sym};
use crate::halt;
use crate::library::language::lists;

#[inline(always)]
fn store(ev: &mut Evaluator, name: Symbol, value: Expr) -> Result<Expr> {
    ev.scopes.set(name, value.clone())?;
    Ok(value)
}

fn assign(call: &Rc<CallNode>, name: Symbol, value: impl Fetch) -> Compiled {
    Compiled::while_unchanged(call, move |ev, call| {
        let value = value.fetch(ev).map_err(|error| error.in_call(call))?;
        store(ev, name, value).map_err(|error| error.in_call(call))
    })
}

fn step(call: &Rc<CallNode>, name: Symbol, by: i64) -> Compiled {
    let quick = move |ev: &mut Evaluator, (): &()| {
        let n = ev
            .scopes
            .small_mut(name)
            .filter(|_| !ev.functions.is_arithmetic_changed)?;
        *n = n.checked_add(by)?;
        Some(Expr::TRUE)
    };
    Compiled::quickly(call, (), quick, |ev, call, ()| ev.call_function(call))
}

/// Makes `own` what the function gives for the other arguments, with `own` at the place `at` among them.
/// `None`, and no change, if they are not fit for that.
fn change_in_place(head: Symbol, own: &mut Expr, at: usize, others: &[Expr]) -> Option<()> {
    fn text(value: &Expr) -> Option<&Text> {
        if let Expr::Text(text) = value {
            Some(text)
        } else {
            None
        }
    }
    match own {
        Expr::Call(list) if Rc::strong_count(list) == 1 && list.span().is_none() => {
            match (head, at, others) {
                (sym::Replace, 0, [Expr::Int(position), item]) => {
                    lists::replace(list, *position, item.clone()).ok()
                }
                (sym::Append, 0, [item]) => {
                    list.push(item.clone());
                    Some(())
                }
                (sym::Cons, 1, [item]) if list.head() == sym::List => {
                    list.push_front(item.clone());
                    Some(())
                }
                _ => None,
            }
        }
        Expr::Text(own) => {
            let own = Rc::get_mut(own)?;
            let added: usize = others.iter().filter_map(Expr::as_text).map(str::len).sum();
            halt::check_text(own.as_str().len() + added);
            match (head, at, others) {
                (sym::StringMidSet, 2, [Expr::Int(start @ 1..), part]) => {
                    own.overwrite(*start as usize - 1, text(part)?)
                }
                (sym::Cons | sym::ConcatStrings, ..)
                    if others.iter().all(|part| text(part).is_some()) =>
                {
                    others[..at]
                        .iter()
                        .rev()
                        .filter_map(text)
                        .for_each(|part| own.push_front(part));
                    others[at..]
                        .iter()
                        .filter_map(text)
                        .for_each(|part| own.push(part));
                    Some(())
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// `name := head(values)`, where the value at the place `at` was read from that variable.
fn update(
    ev: &mut Evaluator,
    name: Symbol,
    call: &CallNode,
    at: usize,
    mut values: Vec<Expr>,
) -> Result<Expr> {
    let is_same = |own: &Expr| match (own, &values[at]) {
        (Expr::Call(own), Expr::Call(read)) => Rc::ptr_eq(own, read),
        (Expr::Text(own), Expr::Text(read)) => Rc::ptr_eq(own, read),
        _ => false,
    };
    if let Ok(Some(own)) = ev.scopes.place(name)
        && is_same(own)
    {
        values.remove(at);
        if change_in_place(call.head, own, at, &values).is_some() {
            return Ok(own.clone());
        }
        values.insert(at, own.clone());
    }
    let value = ev.call(call.head, &values)?;
    store(ev, name, value)
}

impl Compiler<'_> {
    pub(super) fn assignment(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        Some(match (call.head, call.arguments()) {
            (sym::Increment, [Node::Variable(name)]) => step(call, *name, 1),
            (sym::Decrement, [Node::Variable(name)]) => step(call, *name, -1),
            (sym::Assign, [Node::Variable(name), value]) => match value {
                Node::Call(inner) if let Some(code) = self.update(call, *name, inner) => code,
                Node::Call(_) => assign(call, *name, self.code(value)),
                _ => assign(call, *name, self.operand(value)),
            },
            (sym::Assign, [Node::Call(target), value])
                if let (sym::Nth, [list, index]) = (target.head, target.arguments()) =>
            {
                self.assign_item(call, [list, index, value])
            }
            (sym::AssociationSet, [table, key, value]) => {
                let [table, key, value] = [table, key, value].map(|part| self.operand(part));
                Compiled::while_unchanged(call, move |ev, call| {
                    let (table, key, value) = (table.fetch(ev)?, key.fetch(ev)?, value.fetch(ev)?);
                    let Some(entries) = table.as_association().filter(|_| key.is_atom()) else {
                        return general(ev, call, [table, key, value]);
                    };
                    entries.borrow_mut().insert(&key, value);
                    key.discard();
                    Ok(Expr::TRUE)
                })
            }
            (sym::DestructiveAppend, [list, item]) => {
                let [list, item] = [list, item].map(|part| self.operand(part));
                Compiled::while_unchanged(call, move |ev, call| {
                    let (list, item) = (list.fetch(ev)?, item.fetch(ev)?);
                    let Expr::Call(holder) = &list else {
                        return general(ev, call, [list, item]);
                    };
                    holder.push(item);
                    Ok(list)
                })
            }
            _ => return None,
        })
    }

    fn assign_item(&mut self, call: &Rc<CallNode>, parts: [&Node; 3]) -> Compiled {
        let [list, index, value] = parts.map(|part| self.operand(part));
        Compiled::while_unchanged(call, move |ev, call| {
            let mut work = || {
                let (list, index, value) = (list.fetch(ev)?, index.fetch(ev)?, value.fetch(ev)?);
                lists::set_item(ev, &list, &index, value)?;
                list.discard();
                index.discard();
                Ok(Expr::TRUE)
            };
            work().map_err(|error: crate::eval::Error| error.in_call(call))
        })
    }

    fn update(
        &mut self,
        call: &Rc<CallNode>,
        name: Symbol,
        inner: &Rc<CallNode>,
    ) -> Option<Compiled> {
        if !matches!(
            inner.head,
            sym::Replace | sym::Append | sym::Cons | sym::ConcatStrings | sym::StringMidSet
        ) {
            return None;
        }
        let at = inner
            .arguments()
            .iter()
            .position(|node| node.source().is(name))?;
        let (operands, inner) = (self.operands(inner.arguments()), inner.clone());
        Some(Compiled::while_unchanged(call, move |ev, call| {
            if !ev.functions.is_untouched(inner.head) {
                return ev.interpret(call);
            }
            let result = ev.guard(|ev| {
                let mut values = Vec::with_capacity(operands.len());
                for operand in &operands {
                    values.push(operand.fetch(ev)?);
                }
                update(ev, name, &inner, at, values)
            });
            result.map_err(|error| error.in_call(&inner).in_call(call))
        }))
    }
}
