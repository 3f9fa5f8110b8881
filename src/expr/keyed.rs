//! Finding the entry `{key,value}` in a list of them. A long list that is searched often gets an index.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::call::Mark;
use super::{Call, Expr};

const SHORTEST_INDEXED: usize = 16;
/// An index costs about as much as this many searches.
const SEARCHES_BEFORE_INDEX: u8 = 16;

struct Index {
    /// The first entry for each key that is an atom. Other keys can change unseen.
    entries: FxHashMap<Expr, Rc<Call>>,
    generation: u64,
}

thread_local! {
    /// By the address of the list. It has no destructor, so a list that is dropped as the thread ends can reach it.
    static INDICES: RefCell<ManuallyDrop<FxHashMap<*const Call, Index>>> =
        const { RefCell::new(ManuallyDrop::new(FxHashMap::with_hasher(rustc_hash::FxBuildHasher))) };
    /// Counts the changes to keys. An entry does not know its lists, so each change outdates every index.
    static GENERATION: Cell<u64> = const { Cell::new(0) };
}

pub(super) fn outdate_all() {
    GENERATION.set(GENERATION.get() + 1);
}

fn take(list: &Call) -> Option<Index> {
    list.unmark(Mark::Indexed);
    INDICES.with_borrow_mut(|indices| indices.remove(&std::ptr::from_ref(list)))
}

fn put(list: &Call, index: Index) {
    list.mark(Mark::Indexed);
    INDICES.with_borrow_mut(|indices| indices.insert(list, index));
}

#[cold]
pub(super) fn forget(list: &Call) {
    list.searches.set(0);
    take(list);
}

/// Runs `add`, which puts the item at one end of the list, and keeps the index.
pub(super) fn extend(list: &Call, item: &Expr, is_at_front: bool, add: impl FnOnce()) {
    let index = take(list);
    add();
    if let Some(mut index) = index {
        index.add(item, is_at_front);
        put(list, index);
    }
}

impl Index {
    fn add(&mut self, item: &Expr, is_at_front: bool) {
        let Expr::Call(entry) = item else { return };
        entry.mark(Mark::Keyed);
        if let Some(key) = entry.get(0).filter(Expr::is_atom)
            && (is_at_front || !self.entries.contains_key(&key))
        {
            self.entries.insert(key, entry.clone());
        }
    }
}

/// The place of the first entry that starts with the key.
pub fn position(entries: &[Expr], key: &Expr) -> Option<usize> {
    let has_key = |entry: &Rc<Call>| entry.borrow().first() == Some(key);
    entries
        .iter()
        .position(|entry| entry.as_call().is_some_and(has_key))
}

/// The first entry that starts with the key.
pub fn entry(list: &Call, key: &Expr) -> Option<Rc<Call>> {
    if key.is_atom() && list.has_mark(Mark::Indexed) {
        let answer = INDICES.with_borrow(|indices| {
            let index = &indices[&std::ptr::from_ref(list)];
            (index.generation == GENERATION.get()).then(|| index.entries.get(key).cloned())
        });
        match answer {
            Some(found) => return found,
            None => forget(list),
        }
    }
    let items = list.items();
    if key.is_atom() && items.len() >= SHORTEST_INDEXED {
        list.searches.set(list.searches.get().saturating_add(1));
        if list.searches.get() >= SEARCHES_BEFORE_INDEX {
            let mut index = Index {
                entries: FxHashMap::default(),
                generation: GENERATION.get(),
            };
            items.iter().for_each(|item| index.add(item, false));
            put(list, index);
        }
    }
    items[position(&items, key)?].as_call().cloned()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn an_index_finds_what_a_search_does(steps in prop::collection::vec((0..7u8, 0..40i64, any::<usize>()), 0..80)) {
            let pair = |key: i64| Expr::list([key.into(), Expr::ZERO]);
            let list = Expr::list((0..20).map(pair));
            let list = list.as_call().unwrap();
            for (action, key, place) in steps {
                let at = place % list.len();
                let chosen = list.get(at).unwrap().as_call().unwrap().clone();
                match action {
                    0 => list.push(pair(key)),
                    1 => list.push_front(pair(key)),
                    2 => list.set(at, pair(key)),
                    3 => chosen.set(place % 2, key.into()),
                    4 => chosen.push_front(key.into()),
                    5 => chosen.change(|items| items.make_mut().reverse()),
                    _ => list.change(|items| items.make_mut().reverse()),
                }
                for key in (0..40).map(Expr::Int) {
                    let searched = position(&list.items(), &key).and_then(|at| list.get(at)?.address());
                    prop_assert_eq!(entry(list, &key).and_then(|found| Expr::Call(found).address()), searched);
                }
            }
        }
    }
}
