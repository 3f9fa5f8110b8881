//! Reading, building and changing lists.

use std::rc::Rc;

use crate::eval::{ErrorKind, Failure};
use crate::expr::{Call, Object, Text, deferred, keyed};
use crate::library::prelude::*;
use crate::tidy::scalar;

/// A position from 1 to `length`, counted from 0.
#[inline]
pub fn offset(index: i64, length: usize) -> Result<usize> {
    usize::try_from(index)
        .ok()
        .and_then(|index| index.checked_sub(1))
        .filter(|&at| at < length)
        .ok_or_else(|| {
            let range = if length == 0 {
                "there are no items".to_owned()
            } else {
                format!("it must be from 1 to {length}")
            };
            Failure::new(
                ErrorKind::Argument,
                format!("the index {index} is out of range, since {range}"),
            )
        })
}

/// From this length on, `Replace` waits to see whether the old list is still needed before it copies.
const SHORTEST_DEFERRED: usize = 64;

/// The value in an entry `{key,value}`.
pub fn value_of_entry(entry: Option<Rc<Call>>) -> Expr {
    let value = entry.and_then(|entry| entry.get(1));
    value.unwrap_or(sym::Empty.into())
}

fn item(list: &Expr, index: &Expr) -> Result<Option<Expr>> {
    if let Some(indices) = index
        .as_call()
        .filter(|_| index.is_list() && (list.holder().is_some() || list.as_text().is_some()))
    {
        let mut items = Vec::new();
        for index in indices.items().iter() {
            items.push(need!(indices.descend(|| item(list, index))?));
        }
        let joined = || Expr::text(items.iter().filter_map(Expr::as_text).collect::<String>());
        return give(if list.as_text().is_some() {
            joined()
        } else {
            items.into()
        });
    }
    if let (Expr::Text(_), Expr::Call(entries)) = (index, list)
        && list.is_list()
    {
        return Ok(Some(value_of_entry(keyed::entry(entries, index))));
    }
    // An item that is not known yet has no items of its own.
    let position = need!(index.integer().filter(|_| !list.has_head(sym::Nth))).saturated();
    Ok(match list {
        Expr::Text(text) => {
            offset(position, text.len()).map(|at| text.character(at).map(Expr::character))?
        }
        Expr::Call(call) if position == 0 => Some(call.head().into()),
        _ => {
            let holder = need!(list.holder());
            holder.get(offset(position, holder.len())?)
        }
    })
}

/// `list[index] := value`.
#[inline(always)]
pub fn set_item(ev: &Evaluator, list: &Expr, index: &Expr, value: Expr) -> Result<()> {
    match (list, index) {
        (Expr::Call(list), Expr::Int(position @ 1..)) => replace(list, *position, value),
        _ => set_other_item(ev, list, index, value),
    }
}

fn set_other_item(ev: &Evaluator, list: &Expr, index: &Expr, value: Expr) -> Result<()> {
    let Some(holder) = list.holder() else {
        return fail(format!(
            "{} is not a list or an array, so it has no items to assign to",
            ev.excerpt(list)
        ));
    };
    match (
        index.integer().map(|index| index.saturated()),
        value.symbol(),
    ) {
        (Some(0), Some(head)) if list.as_call().is_some() => holder.set_head(head),
        (Some(position), _) => replace(holder, position, value)?,
        _ if index.as_text().is_some() && list.is_list() => match keyed::entry(holder, index) {
            Some(entry) => replace(&entry, 2, value)?,
            None => holder.push_front(Expr::list([index.clone(), value])),
        },
        _ => {
            return fail(format!(
                "an index must be an integer or a string, but is {}",
                ev.excerpt(index)
            ));
        }
    }
    Ok(())
}

#[inline]
pub fn replace(list: &Call, position: i64, value: Expr) -> Result<()> {
    list.set(offset(position, list.len())?, value);
    Ok(())
}

fn insert(list: &Call, position: i64, value: Expr) -> Result<()> {
    match offset(position, list.len() + 1)? {
        0 => list.push_front(value),
        at if at == list.len() => list.push(value),
        at => list.change(|items| items.insert(at, value)),
    }
    Ok(())
}

fn remove(list: &Call, position: i64) -> Result<Expr> {
    let at = offset(position, list.len())?;
    Ok(list.change(|items| items.remove(at)))
}

/// Changes a copy, or else the list itself, and gives what was changed.
fn changed<T>(
    list: Rc<Call>,
    in_place: bool,
    change: impl FnOnce(&Call) -> Result<T>,
) -> Result<Expr> {
    let list = if in_place {
        list
    } else {
        Rc::new(Call::new(list.head(), list.items(), None))
    };
    change(&list)?;
    Ok(Expr::Call(list))
}

pub fn concatenated(lists: &[impl std::ops::Deref<Target = Items>]) -> Items {
    let length = lists.iter().map(|list| list.len()).sum();
    halt::check_items(length);
    // A list that makes up most of the result keeps its buffer, if that has room.
    let Some(longest) = lists.iter().position(|list| 4 * list.len() > 3 * length) else {
        let mut joined = Vec::with_capacity(length);
        for list in lists {
            halt::poll();
            joined.extend_from_slice(list);
        }
        return joined.into();
    };
    let mut joined = Items::clone(&lists[longest]);
    for item in lists[..longest].iter().flat_map(|list| list.iter()).rev() {
        halt::poll();
        joined.push_front(item.clone());
    }
    for item in lists[longest + 1..].iter().flat_map(|list| list.iter()) {
        halt::poll();
        joined.push(item.clone());
    }
    joined
}

fn non_empty(list: &Items) -> Result<()> {
    if list.is_empty() {
        Err(wrong(1, "a list that is not empty"))
    } else {
        Ok(())
    }
}

functions! { "Lists", ev;
    /// A list, which is written `{a, b}`.
    /// List(1, 1+1) ==> {1,2}
    fn List(items: Vec<Expr>) { items }

    /// An item, written `list[index]`. A list of indices gives a list, and a string looks up a key.
    /// {{a,b,c}[2], {a,b,c}[2 .. 3], "word"[1]} ==> {b,{b,c},"w"}
    rule Nth(list: Expr, index: Expr) { item(&list, &index)? }

    /// The item at a position.
    /// MathNth({a,b}, 2) ==> b
    fn MathNth(list: Rc<Call>, index: i64) {
        if index == 0 { Some(list.head().into()) } else { list.get(offset(index, list.len())?) }
    }

    /// The first item.
    /// Head({a,b}) ==> a
    fn Head(list: Parts) { non_empty(&list).map(|()| list[0].clone())? }

    /// All items but the first, in constant time.
    /// Tail({a,b}) ==> {b}
    fn Tail(list: Parts) { non_empty(&list).map(|()| list.slice(1..list.len()))? }

    /// The number of items in a list, an array or an association, or of characters in a string.
    /// {Length({a,b}), Length("word")} ==> {2,4}
    fn Length(list: Expr) {
        match &list {
            Expr::Text(text) => text.len(),
            Expr::Object(object) if let Object::Association(entries) = &**object => entries.borrow().len(),
            _ => list.holder().ok_or_else(|| wrong(1, "a list, an array or a string"))?.len(),
        }
    }

    /// Puts an item in front of a list or after it, or joins two strings.
    /// {a : {b}, "a" : "b"} ==> {{a,b},"ab"}
    rule ":"(left: Expr, right: Expr) {
        match (&left, &right) {
            (_, Expr::Call(list)) if right.is_list() => changed(list.clone(), false, |list| insert(list, 1, left))?,
            (Expr::Call(list), _) if left.is_list() => {
                changed(list.clone(), false, |list| insert(list, list.len() as i64 + 1, right))?
            }
            _ => Text::join(&[need!(left.characters()), need!(right.characters())]).into(),
        }
    }

    /// The numbers from one to another in steps of 1, upwards or downwards.
    /// 1 .. 4 ==> {1,2,3,4}
    rule ".."(from: Scalar, to: Scalar) {
        if let (Some(from), Some(to)) = (from.small(), to.small())
            && from <= to
        {
            halt::check_items(to.abs_diff(from) as usize);
            return give(Items::from(Vec::from_iter((from..=to).map(Expr::Int))));
        }
        let distance = need!(scalar::to_rational(&(&*to - &*from)));
        let count = distance.abs().floor().saturated();
        halt::check_items(count as usize);
        let number = |step: i64| match from.small().and_then(|from| from.checked_add(step)) {
            Some(n) => Expr::Int(n),
            None => &*from + step,
        };
        (0..=count).map(|step| number(step * distance.sign())).collect::<Items>()
    }

    /// Joins lists.
    /// Concat({a}, {b,c}) ==> {a,b,c}
    fn Concat(lists: Vec<Parts>) { concatenated(&lists) }

    /// A copy of the top level of a list.
    /// [ p := {1}; q := FlatCopy(p); q[1] := 2; p; ] ==> {1}
    fn FlatCopy(list: Rc<Call>) { Expr::call(list.head(), list.items()) }

    /// A copy with one more item at the end.
    /// Append({a}, b) ==> {a,b}
    fn Append(list: Rc<Call>, item: Expr) { changed(list, false, |list| insert(list, list.len() as i64 + 1, item))? }

    /// Adds an item at the end of the list itself.
    /// [ p := {a}; DestructiveAppend(p, b); p; ] ==> {a,b}
    fn DestructiveAppend(list: Rc<Call>, item: Expr) {
        list.push(item);
        Expr::Call(list)
    }

    /// A copy with an item put at a position.
    /// Insert({a,c}, 2, b) ==> {a,b,c}
    fn Insert(list: Rc<Call>, index: i64, item: Expr) { changed(list, false, |list| insert(list, index, item))? }

    /// Puts an item at a position in the list itself.
    /// DestructiveInsert({b}, 1, a) ==> {a,b}
    fn DestructiveInsert(list: Rc<Call>, index: i64, item: Expr) {
        changed(list, true, |list| insert(list, index, item))?
    }

    /// A copy without the item at a position.
    /// Delete({a,b}, 1) ==> {b}
    fn Delete(list: Rc<Call>, index: i64) { changed(list, false, |list| remove(list, index))? }

    /// Removes the item at a position from the list itself.
    /// DestructiveDelete({a,b}, 1) ==> {b}
    fn DestructiveDelete(list: Rc<Call>, index: i64) { changed(list, true, |list| remove(list, index))? }

    /// A copy with another item at a position.
    /// Replace({a,b}, 2, z) ==> {a,z}
    fn Replace(list: Rc<Call>, index: i64, item: Expr) {
        if list.len() < SHORTEST_DEFERRED {
            changed(list, false, |list| replace(list, index, item))?
        } else {
            deferred::replaced(&list, offset(index, list.len())?, item)
        }
    }

    /// Changes the item at a position in the list itself.
    /// DestructiveReplace({a,b}, 2, z) ==> {a,z}
    fn DestructiveReplace(list: Rc<Call>, index: i64, item: Expr) {
        changed(list, true, |list| replace(list, index, item))?
    }

    /// A copy in the opposite order.
    /// Reverse({a,b}) ==> {b,a}
    fn Reverse(list: Parts) { list.0.each().rev().collect::<Items>() }

    /// Reverses the list itself.
    /// DestructiveReverse({a,b}) ==> {b,a}
    fn DestructiveReverse(list: Rc<Call>) {
        list.change(|items| items.make_mut().reverse());
        Expr::Call(list)
    }

    /// Exchanges two items of a list or an array.
    /// [ p := {a,b}; Swap(p, 1, 2); p; ] ==> {b,a}
    fn Swap(list: Expr, first: i64, second: i64) {
        let list = list.holder().ok_or_else(|| wrong(1, "a list or an array"))?;
        let (first, second) = (offset(first, list.len())?, offset(second, list.len())?);
        list.change(|items| items.make_mut().swap(first, second))
    }

    /// Puts an item at the front of the list itself.
    /// Push({b}, a) ==> {a,b}
    fn Push(stack: Rc<Call>, item: Expr) { changed(stack, true, |stack| insert(stack, 1, item))? }

    /// Takes out the item at a position, and gives it.
    /// Pop({a,b}, 2) ==> b
    fn Pop(stack: Rc<Call>, index: i64) { remove(&stack, index)? }

    /// Takes out the first item, and gives it.
    /// PopFront({a,b}) ==> a
    fn PopFront(stack: Rc<Call>) { remove(&stack, 1)? }

    /// Takes out the last item, and gives it.
    /// PopBack({a,b}) ==> b
    fn PopBack(stack: Rc<Call>) { remove(&stack, stack.len() as i64)? }

    /// Puts a value on a stack that all code shares.
    /// [ GlobalPush(3); GlobalPop(); ] ==> 3
    fn GlobalPush(value: Expr) {
        ev.memory.global_stack.push(value.clone());
        value
    }

    /// Takes the top value from the shared stack, and assigns it to the variable if there is one.
    /// [ GlobalPush(3); GlobalPop(v); v; ] ==> 3
    fn GlobalPop(variable: Option<HeldName>) {
        let Some(value) = ev.memory.global_stack.pop() else { return fail("GlobalPop: the stack is empty") };
        variable.map(|name| ev.scopes.set(*name, value.clone())).transpose()?;
        value
    }
}
