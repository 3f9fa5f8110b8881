//! Lists of keys and values, arrays and associations.

use std::cell::RefCell;
use std::rc::Rc;

use super::lists::{offset, replace};
use crate::eval::Pattern;
use crate::expr::{self, Call, Object, keyed};
use crate::library::prelude::*;

#[inline]
pub fn array_of(value: &Expr) -> Option<&Rc<Call>> {
    value.holder().filter(|_| value.as_call().is_none())
}

/// The object that is printed as `kind(contents)`.
pub fn object_of(kind: &str, contents: &Expr) -> Option<Object> {
    let items = contents.items_of(sym::List)?;
    match (kind, &items[..]) {
        ("Array", _) => Some(Object::array(items)),
        ("Association", entries) => association(entries),
        ("Pattern", [patterns, condition]) => {
            let matcher = Pattern::new(&patterns.items_of(sym::List)?, Some(condition));
            Some(Object::Pattern(contents.clone(), matcher))
        }
        _ => None,
    }
}

fn association(entries: &[Expr]) -> Option<Object> {
    let read = |entry: &Expr| entry.arguments(sym::List).map(|[key, value]| (key, value));
    Some(Object::Association(RefCell::new(
        entries.iter().map(read).collect::<Option<_>>()?,
    )))
}

struct Array(Rc<Call>);
struct Association(Rc<Object>);

impl Association {
    fn of(value: &Expr) -> Option<Self> {
        let Expr::Object(object) = value else {
            return None;
        };
        matches!(**object, Object::Association(_)).then(|| Self(object.clone()))
    }

    fn entries(&self) -> &RefCell<expr::Association> {
        let Object::Association(entries) = &*self.0 else {
            unreachable!("checked by `of`")
        };
        entries
    }
}

parameters! {
    Array, "an array", |value| array_of(value).cloned().map(Array);
    Association, "an association", |value| Association::of(value);
}

functions! { "Keys, arrays and associations", ev;
    /// The first entry `{key,value}` of a list that has this key, or `Empty`.
    /// Assoc(b, {{a,1},{b,2}}) ==> {b,2}
    fn Assoc(key: Expr, entries: Expr) {
        let entries = entries.as_call().filter(|_| entries.is_list()).ok_or_else(|| wrong(2, List::EXPECTED))?;
        keyed::entry(entries, &key).map_or(sym::Empty.into(), Expr::Call)
    }

    /// The keys of a list of entries, oldest first.
    /// [ h := {}; h["a"] := 1; h["b"] := 2; AssocIndices(h); ] ==> {"a","b"}
    fn AssocIndices(entries: List) {
        let keys: Option<Items> = entries.iter().rev().map(|entry| entry.as_call()?.get(0)).collect();
        keys.ok_or_else(|| wrong(1, "a list of entries {key,value}"))?
    }

    /// Removes the entry that has a key, or that equals `{key,value}`. Gives whether there was one.
    /// AssocDelete({{"a",1}}, "a") ==> True
    fn AssocDelete(entries: Rc<Call>, key: Expr) {
        let found = match key.is_list() {
            true => entries.items().iter().position(|entry| *entry == key),
            false => keyed::position(&entries.items(), &key),
        };
        found.map(|at| entries.change(|items| items.remove(at))).is_some()
    }

    /// An array of a fixed size, with the same value in each slot.
    /// Array'Create(2, 0) ==> Array({0,0})
    fn "Array'Create"(size: usize, value: Expr) {
        halt::check_items(size);
        Object::array(vec![value; size].into())
    }

    /// An array of the items of a list.
    /// Array'CreateFromList({a,b}) ==> Array({a,b})
    fn "Array'CreateFromList"(list: List) { Object::array(list.0) }

    /// An array, written as it is printed.
    /// Array'Size(Array({a,b})) ==> 2
    rule Array(list: List) { Object::array(list.0) }

    /// The items of an array, as a list.
    /// Array'ToList(Array'Create(2, 0)) ==> {0,0}
    fn "Array'ToList"(array: Array) { array.0.items() }

    /// The number of slots in an array.
    /// Array'Size(Array'Create(2, 0)) ==> 2
    fn "Array'Size"(array: Array) { array.0.len() }

    /// The value in a slot.
    /// Array'Get(Array'CreateFromList({a,b}), 2) ==> b
    fn "Array'Get"(array: Array, index: i64) { array.0.get(offset(index, array.0.len())?) }

    /// Changes the value in a slot.
    /// [ v := Array'Create(2, 0); Array'Set(v, 1, 5); v; ] ==> Array({5,0})
    fn "Array'Set"(array: Array, index: i64, value: Expr) { replace(&array.0, index, value)? }

    /// An empty association: a table with any expressions as keys, kept in the order of `StrictTotalOrder`.
    /// Association'Create() ==> Association({})
    fn "Association'Create"() { Object::Association(RefCell::default()) }

    /// An association of the entries `{key,value}` of a list.
    /// Association'CreateFromList({{b,2},{a,1}}) ==> Association({{a,1},{b,2}})
    fn "Association'CreateFromList"(entries: List) {
        association(&entries).ok_or_else(|| wrong(1, "a list of entries {key,value}"))?
    }

    /// An association, written as it is printed.
    /// Association'Get(Association({{a,1}}), a) ==> 1
    rule Association(entries: List) { association(&entries) }

    /// The number of keys.
    /// Association'Size(Association'Create()) ==> 0
    fn "Association'Size"(table: Association) { table.entries().borrow().len() }

    /// Whether there is a value for a key.
    /// Association'Contains(Association'Create(), a) ==> False
    fn "Association'Contains"(table: Association, key: Expr) { table.entries().borrow().get(&key).is_some() }

    /// The value for a key, or `Undefined`.
    /// Association'Get(Association'CreateFromList({{a,1}}), a) ==> 1
    fn "Association'Get"(table: Association, key: Expr) {
        table.entries().borrow().get(&key).cloned().unwrap_or(Expr::UNDEFINED)
    }

    /// Sets the value for a key.
    /// [ t := Association'Create(); Association'Set(t, a, 1); t; ] ==> Association({{a,1}})
    fn "Association'Set"(table: Association, key: Expr, value: Expr) {
        table.entries().borrow_mut().insert(&key, value);
    }

    /// Removes a key. Gives whether it was there.
    /// Association'Drop(Association'CreateFromList({{a,1}}), a) ==> True
    fn "Association'Drop"(table: Association, key: Expr) {
        table.entries().borrow_mut().remove(&key)
    }

    /// The keys, in order.
    /// Association'Keys(Association'CreateFromList({{b,2},{a,1}})) ==> {a,b}
    fn "Association'Keys"(table: Association) { table.entries().borrow().keys() }

    /// The entries, in order.
    /// Association'ToList(Association'CreateFromList({{a,1}})) ==> {{a,1}}
    fn "Association'ToList"(table: Association) { table.0.contents() }

    /// The entry with the least key.
    /// Association'Head(Association'CreateFromList({{b,2},{a,1}})) ==> {a,1}
    fn "Association'Head"(table: Association) {
        let first = table.entries().borrow().entries(1).pop();
        first.ok_or_else(|| wrong(1, "an association that is not empty"))?
    }

    /// Whether it is an array, an association or a compiled pattern.
    /// IsGeneric(Array'Create(1, 0)) ==> True
    fn IsGeneric(value: Expr) { matches!(value, Expr::Object(_)) }

    /// Which kind of generic value it is.
    /// GenericTypeName(Array'Create(1, 0)) ==> "Array"
    fn GenericTypeName(value: Expr) {
        let Expr::Object(object) = value else { return Err(wrong(1, "an array, an association or a pattern")) };
        object.type_name().to_owned()
    }
}
