//! Lists, arrays, associations and strings. Whatever is unusual or wrong goes by the general route.

use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::{Compiler, general, quick_or_general};
use crate::eval::{CallNode, Compiled, Evaluator, Failed, Fetch, Operand, Outcome};
use crate::expr::{Expr, Items, Text, keyed, sym};
use crate::library::language::{containers, lists, sequences, strings};

#[inline(always)]
fn offset(position: i64) -> usize {
    (position as usize).wrapping_sub(1)
}

/// Of a call or an array. It cannot halt.
#[inline(always)]
fn item(list: &Expr, position: i64) -> Option<Expr> {
    let holder = list.holder().filter(|call| call.head() != sym::Nth)?;
    holder.get_at_once(offset(position))
}

#[inline(always)]
fn index_values(ev: &mut Evaluator, call: &CallNode, list: Expr, index: Expr) -> Outcome {
    #[inline(never)]
    fn index_others(ev: &mut Evaluator, call: &CallNode, list: Expr, index: Expr) -> Outcome {
        let mut values = ManuallyDrop::new([list, index]);
        quick_or_general(ev, call, &mut values, |values| match values {
            [Expr::Text(text), Expr::Int(position)] => {
                text.character(offset(*position)).map(Expr::character)
            }
            [Expr::Call(entries), key @ Expr::Text(_)] if entries.head() == sym::List => {
                Some(lists::value_of_entry(keyed::entry(entries, key)))
            }
            _ => None,
        })
    }
    let (list, index) = (ManuallyDrop::new(list), ManuallyDrop::new(index));
    if let Expr::Int(position) = *index
        && let Some(item) = item(&list, position).map(ManuallyDrop::new)
    {
        ManuallyDrop::into_inner(list).discard();
        return Ok(ManuallyDrop::into_inner(item));
    }
    let [list, index] = [list, index].map(ManuallyDrop::into_inner);
    index_others(ev, call, list, index)
}

fn indexing<A: Fetch, B: Fetch>(call: &Rc<CallNode>, list: A, index: B) -> Compiled {
    #[inline(always)]
    fn work(
        ev: &mut Evaluator,
        call: &CallNode,
        (list, index): &(impl Fetch, impl Fetch),
    ) -> Outcome {
        let (list, index) = list.fetch_with(index, ev)?;
        index_values(ev, call, list, index)
    }
    let parts = (list, index);
    if !A::IS_AT_HAND || !B::IS_AT_HAND {
        return Compiled::while_unchanged(call, move |ev, call| work(ev, call, &parts));
    }
    let quick = |ev: &mut Evaluator, _: &CallNode, (list, index): &(A, B)| {
        item(list.peek(ev)?, index.peek(ev)?.small()?).map(Ok)
    };
    Compiled::quickly(call, parts, quick, work)
}

#[inline(always)]
fn length(value: &Expr) -> Option<Expr> {
    let length = match value {
        Expr::Text(text) => text.len(),
        _ => value.holder()?.len(),
    };
    Some(Expr::Int(length as i64))
}

#[inline(always)]
fn as_list(items: Items) -> Expr {
    Expr::call(sym::List, items)
}

fn concatenated<const N: usize>(lists: &[Expr; N]) -> Option<Expr> {
    let calls = lists.each_ref().map(Expr::as_call);
    let parts = calls
        .iter()
        .all(Option::is_some)
        .then(|| calls.map(|call| call.expect("just tested").borrow()))?;
    Some(as_list(lists::concatenated(&parts)))
}

fn tail([list]: &[Expr; 1]) -> Option<Expr> {
    let items = list.as_call()?.borrow();
    (!items.is_empty()).then(|| Expr::call(sym::List, items.slice(1..items.len())))
}

fn appended([list, item]: &[Expr; 2]) -> Option<Expr> {
    let list = list.as_call()?;
    let mut items = list.items();
    items.push(item.clone());
    Some(Expr::call(list.head(), items))
}

/// `item : list` or `text : text`.
#[inline(always)]
pub(super) fn joined(values: &[Expr; 2]) -> Option<Expr> {
    match values {
        [item, Expr::Call(list)] if list.head() == sym::List => {
            let mut items = list.items();
            items.push_front(item.clone());
            Some(Expr::call(sym::List, items))
        }
        _ => joined_texts(values),
    }
}

#[inline(always)]
pub(super) fn joined_texts([first, second]: &[Expr; 2]) -> Option<Expr> {
    Some(Text::join(&[first.characters()?, second.characters()?]).into())
}

fn part_of_text([start, length, text]: &[Expr; 3]) -> Option<Expr> {
    let length = usize::try_from(length.small()?).ok()?;
    if length == 1 {
        return text
            .characters()?
            .character(offset(start.small()?))
            .map(Expr::character);
    }
    Some(
        text.characters()?
            .part(offset(start.small()?), length)?
            .into(),
    )
}

fn set_in_array([array, position, value]: &[Expr; 3]) -> Option<Expr> {
    let items = containers::array_of(array)?;
    items
        .set_at_once(offset(position.small()?), value.clone())
        .ok()?;
    Some(Expr::TRUE)
}

fn set_in_association([table, key, value]: &[Expr; 3]) -> Option<Expr> {
    table
        .as_association()?
        .borrow_mut()
        .insert(key, value.clone());
    Some(Expr::TRUE)
}

impl Compiler<'_> {
    pub(super) fn container(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        match call.head {
            sym::List => (self.list::<0>(call))
                .or_else(|| self.list::<1>(call))
                .or_else(|| self.list::<2>(call))
                .or_else(|| self.list::<3>(call)),
            sym::Nth => self.indexing(call),
            sym::Length => self.at_a_glance(call, length),
            sym::Head => self.at_a_glance(call, |list| list.as_call()?.get_at_once(0)),
            sym::Tail => self.direct(call, tail),
            sym::Take => self.direct(call, |[list, count]| {
                sequences::taken(&list.as_call()?.borrow(), count)
                    .ok()
                    .map(as_list)
            }),
            sym::Drop => self.direct(call, |[list, count]| {
                sequences::dropped(&list.as_call()?.borrow(), count)
                    .ok()
                    .map(as_list)
            }),
            sym::Concat => self
                .direct(call, concatenated::<2>)
                .or_else(|| self.direct(call, concatenated::<3>)),
            sym::Append => self.direct(call, appended),
            sym::DestructiveAppend => self.destructive_append(call),
            sym::Cons => self.direct(call, joined),
            sym::ConcatStrings => self.direct(call, joined_texts),
            sym::StringOf => self.direct(call, |[n]| Some(Text::of_integer(n.small()?).into())),
            sym::CharString => self.direct(call, |[code]| strings::character(code.small()?)),
            sym::StringMidGet => self.direct(call, part_of_text),
            sym::ArrayGet => self.direct(call, |[array, position]| {
                containers::array_of(array)?.get_at_once(offset(position.small()?))
            }),
            sym::ArraySet => self.direct(call, set_in_array),
            sym::AssociationGet => self.direct(call, |[table, key]| {
                table.as_association()?.borrow().get(key).cloned()
            }),
            sym::AssociationContains => self.direct(call, |[table, key]| {
                Some(table.as_association()?.borrow().get(key).is_some().into())
            }),
            sym::AssociationSet => self.direct(call, set_in_association),
            _ => None,
        }
    }

    fn list<const N: usize>(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        let items = self.operands::<N>(call.arguments())?;
        Some(Compiled::while_unchanged(call, move |ev, _| {
            Operand::construct(sym::List, &items, ev)
        }))
    }

    fn indexing(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        use Operand::{Call, Constant, Variable};
        Some(match self.operands(call.arguments())? {
            [Variable(list), Variable(index)] => indexing(call, list, index),
            [Variable(list), Constant(index)] => indexing(call, list, index),
            [Variable(list), Call(index)] => indexing(call, list, index),
            [list, index] => indexing(call, list.into_code(), index),
        })
    }

    fn destructive_append(&mut self, call: &Rc<CallNode>) -> Option<Compiled> {
        #[inline(never)]
        fn slowly(ev: &mut Evaluator, call: &CallNode, list: Expr, item: Expr) -> Outcome {
            let Expr::Call(holder) = &list else {
                return general(ev, call, &[list, item]);
            };
            let pushed = ev.guarded(|_| {
                holder.push(item);
                Ok(())
            });
            pushed.map(|()| list).map_err(|Failed| ev.failed_in(call))
        }
        let [list, item] = self.operands(call.arguments())?;
        Some(Compiled::while_unchanged(call, move |ev, call| {
            let (list, item) = list.fetch_with(&item, ev)?;
            let list = ManuallyDrop::new(list);
            let pushed = match &*list {
                Expr::Call(holder) => holder.push_at_once(item),
                _ => Err(item),
            };
            match pushed {
                Ok(()) => Ok(ManuallyDrop::into_inner(list)),
                Err(item) => slowly(ev, call, ManuallyDrop::into_inner(list), item),
            }
        }))
    }
}
