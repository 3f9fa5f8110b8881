//! Searching, cutting and sorting lists, and lists as sets.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::expr::sort::merge_sort;
use crate::library::prelude::*;

/// The first `n` items, the last `-n`, or those from `a` to `b` for `{a,b}`.
#[inline]
fn section(choice: &Expr, length: usize) -> Result<Range<usize>> {
    let bounded = |n: i64| (n.unsigned_abs() as usize).min(length);
    match (choice.small(), choice.arguments(sym::List)) {
        (Some(n), _) => Ok(if n >= 0 {
            0..bounded(n)
        } else {
            length - bounded(n)..length
        }),
        (_, Some([Expr::Int(from @ 1..), Expr::Int(to)]))
            if from - 1 <= to && to as usize <= length =>
        {
            Ok(from as usize - 1..to as usize)
        }
        _ => Err(wrong(
            2,
            format!("an integer, or a range {{from,to}} within 1 to {length}"),
        )),
    }
}

#[inline]
pub fn taken(list: &Items, choice: &Expr) -> Result<Items> {
    Ok(list.slice(section(choice, list.len())?))
}

#[inline]
pub fn dropped(list: &Items, choice: &Expr) -> Result<Items> {
    Ok(match section(choice, list.len())? {
        Range { start: 0, end } => list.slice(end..list.len()),
        Range { start, end } if end == list.len() => list.slice(0..start),
        Range { start, end } => list[..start].iter().chain(&list[end..]).cloned().collect(),
    })
}

pub fn distinct(items: impl Iterator<Item = Expr>) -> Items {
    let mut seen = FxHashSet::default();
    items
        .inspect(|_| halt::poll())
        .filter(|item| seen.insert(item.clone()))
        .collect()
}

/// The items of `list` that are, or are not, paired off with one of `other`.
fn paired(list: &[Expr], other: &[Expr], keeps_paired: bool) -> Items {
    let mut counts = FxHashMap::<&Expr, usize>::default();
    other
        .iter()
        .for_each(|item| *counts.entry(item).or_default() += 1);
    let mut pair_off = |item: &Expr| {
        counts
            .get_mut(item)
            .filter(|count| **count > 0)
            .map(|count| *count -= 1)
            .is_some()
    };
    list.iter()
        .filter(|item| pair_off(item) == keeps_paired)
        .cloned()
        .collect()
}

/// Whether the comparison puts one item before another.
#[inline]
fn goes_before(ev: &mut Evaluator, comparison: &Callable, a: &Expr, b: &Expr) -> Result<bool> {
    if let (&Callable::Named(name @ (sym::Less | sym::Greater)), Expr::Int(a), Expr::Int(b)) =
        (comparison, a, b)
        && ev.may_skip_calls(0)
        && ev.functions.is_untouched(name)
    {
        ev.poll()?;
        return Ok(if name == sym::Less { a < b } else { a > b });
    }
    let verdict = ev.apply(comparison, &[a.clone(), b.clone()])?;
    let Some(truth) = verdict.truth() else {
        let verdict = ev.excerpt(&verdict);
        return fail(format!(
            "the comparison must give True or False, but gave {verdict}"
        ));
    };
    Ok(truth)
}

/// Ties keep their order.
pub fn sorted(ev: &mut Evaluator, items: &[Expr], before: &Callable) -> Result<Vec<Expr>> {
    merge_sort(items, &mut |a, b| goes_before(ev, before, a, b))
}

fn flatten(expr: &Expr, head: Symbol, leaves: &mut Vec<Expr>) {
    match expr.as_call().filter(|call| call.head() == head) {
        Some(call) => call.descend(|| {
            call.items()
                .iter()
                .for_each(|item| flatten(item, head, leaves))
        }),
        None => leaves.push(expr.clone()),
    }
    halt::check_items(leaves.len());
}

functions! { "Searching, cutting and sorting lists", ev;
    /// Whether a list has an item.
    /// Contains({a,b}, b) ==> True
    fn Contains(list: Parts, item: Expr) { list.contains(&item) }

    /// The first position of an item, or -1.
    /// Find({a,b}, b) ==> 2
    fn Find(list: Parts, item: Expr) { list.iter().position(|other| *other == item).map_or(-1, |at| at as i64 + 1) }

    /// How often an item occurs.
    /// Count({a,b,a}, a) ==> 2
    fn Count(list: Parts, item: Expr) { list.iter().filter(|other| **other == item).count() }

    /// The first `n` items, the last `-n`, or those in a range `{from,to}`.
    /// Take({a,b,c}, -2) ==> {b,c}
    fn Take(list: Parts, choice: Expr) { taken(&list, &choice)? }

    /// The items that `Take` leaves.
    /// Drop({a,b,c}, 1) ==> {b,c}
    fn Drop(list: Parts, choice: Expr) { dropped(&list, &choice)? }

    /// Cuts a list into pieces of one length. A short last piece is dropped.
    /// Partition({a,b,c,d,e}, 2) ==> {{a,b},{c,d}}
    fn Partition(list: Parts, length: usize) {
        if length == 0 { Vec::new() } else { list.chunks_exact(length).map(<[Expr]>::to_vec).collect() }
    }

    /// A list of copies of a value.
    /// FillList(0, 3) ==> {0,0,0}
    fn FillList(value: Expr, length: usize) {
        halt::check_items(length);
        (0..length).map(|_| value.deep_copy()).collect::<Items>()
    }

    /// A list of numbered names.
    /// MakeVector(x, 3) ==> {x1,x2,x3}
    fn MakeVector(name: Name, length: usize) {
        halt::check_items(length);
        (1..=length).inspect(|_| halt::poll()).map(|n| Expr::named(&format!("{}{n}", *name))).collect::<Items>()
    }

    /// The operands of nested calls of one function.
    /// Flatten(a+b*c+d, "+") ==> {a,b*c,d}
    fn Flatten(expr: Expr, function: Name) {
        let mut leaves = Vec::new();
        flatten(&expr, *function, &mut leaves);
        leaves
    }

    /// Joins items with a function of two arguments, from the right, starting with an identity.
    /// UnFlatten({a,b}, "f", z) ==> f(a,f(b,z))
    fn UnFlatten(list: Parts, function: Callable, identity: Expr) {
        list.0.each().rev().try_fold(identity, |rest, item| ev.apply(&function, &[item, rest]))?
    }

    /// A list with only the first of equal items.
    /// RemoveDuplicates({a,b,a}) ==> {a,b}
    fn RemoveDuplicates(list: Parts) { distinct(list.0.each()) }

    /// The items of either list, each once.
    /// Union({a,b}, {b,c}) ==> {a,b,c}
    fn Union(first: Parts, second: Parts) { distinct(first.0.each().chain(second.0.each())) }

    /// The items that both lists have, as often as both have them.
    /// Intersection({a,b}, {b,c}) ==> {b}
    fn Intersection(first: Parts, second: Parts) { paired(&first, &second, true) }

    /// The first list, less one item for each of the second.
    /// Difference({a,a,b}, {a}) ==> {a,b}
    fn Difference(first: Parts, second: Parts) { paired(&first, &second, false) }

    /// A sorted copy. The comparison says whether its first argument goes before its second. Ties keep their order.
    /// HeapSort({3,1,2}, "<") ==> {1,2,3}
    fn HeapSort(list: List, comparison: Callable) { sorted(ev, &list, &comparison)? }

    /// The same as `HeapSort`, and as fast.
    /// BubbleSort({3,1,2}, ">") ==> {3,2,1}
    fn BubbleSort(list: List, comparison: Callable) { sorted(ev, &list, &comparison)? }
}
