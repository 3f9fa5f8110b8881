//! Calls whose arguments are worked out when they are first looked at. Their head and length are right from the start.
//!
//! By then a copy of a list may be the only one on its buffer, and so can be changed in place. And a chain that a loop
//! builds again in each round is built only once.

use std::cell::RefCell;
use std::mem::{self, ManuallyDrop};
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::call::Mark;
use super::{Call, Expr, Items, Symbol};
use crate::halt::litter;

/// A copy of a copy takes over its changes, up to this many.
const MOST_CHANGES: usize = 8;

type Changes = SmallVec<[Rc<dyn Fn(&mut Items)>; 2]>;

thread_local! {
    /// By the address of the call. It has no destructor, so a call that is dropped as the thread ends can reach it.
    static WAITING: RefCell<ManuallyDrop<FxHashMap<*const Call, Changes>>> =
        const { RefCell::new(ManuallyDrop::new(FxHashMap::with_hasher(FxBuildHasher))) };
}

fn with_changes(head: Symbol, items: Items, changes: Changes) -> Expr {
    let call = Rc::new(Call::new(head, items, None));
    call.mark(Mark::Deferred);
    WAITING.with_borrow_mut(|waiting| waiting.insert(Rc::as_ptr(&call), changes));
    Expr::Call(call)
}

fn changes_of(call: &Call) -> Changes {
    let changes = WAITING.with_borrow(|waiting| waiting.get(&std::ptr::from_ref(call)).cloned());
    changes.unwrap_or_default()
}

/// A call whose so many arguments `build` will give.
pub fn call(head: Symbol, count: usize, build: impl Fn() -> Items + 'static) -> Expr {
    let mut changes = Changes::new();
    changes.push(Rc::new(move |items: &mut Items| *items = build()));
    with_changes(head, (0..count).map(|_| Expr::ZERO).collect(), changes)
}

/// A copy of a list with another item at a place, counted from 0.
pub fn replaced(list: &Call, index: usize, item: Expr) -> Expr {
    let mut changes = changes_of(list);
    if changes.len() == MOST_CHANGES {
        carry_out(list);
        changes.clear();
    }
    changes.push(Rc::new(move |items: &mut Items| {
        items.make_mut()[index] = item.clone();
    }));
    with_changes(list.head(), list.stored().borrow().clone(), changes)
}

/// After a halt the call is still deferred. No change does harm by being made twice.
#[cold]
pub(super) fn carry_out(call: &Call) {
    for change in changes_of(call) {
        change(&mut call.stored().borrow_mut());
    }
    forget(call);
}

#[cold]
pub(super) fn forget(call: &Call) {
    call.unmark(Mark::Deferred);
    let mut changes = WAITING.with_borrow_mut(|waiting| waiting.remove(&std::ptr::from_ref(call)));
    litter::drop_branches(|| mem::take(&mut changes));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn copies_are_independent_whenever_they_are_read(steps in prop::collection::vec((0..8u8, any::<usize>(), 0..6usize), 0..60)) {
            let mut lists = vec![(Expr::list((0..6).map(Expr::Int)), Vec::from_iter(0..6))];
            let numbers = |list: &Expr| Vec::from_iter(list.children().iter().filter_map(Expr::small));
            for (value, (action, which, place)) in (10..).zip(steps) {
                let which = which % lists.len();
                let (list, model) = &mut lists[which];
                let call = list.as_call().unwrap().clone();
                match action {
                    0 => { call.set(place, Expr::Int(value)); model[place] = value }
                    1 => prop_assert_eq!(&numbers(list), model),
                    2 | 3 => {
                        let mut copy = (replaced(&call, place, Expr::Int(value)), model.clone());
                        copy.1[place] = value;
                        lists.push(copy);
                    }
                    _ => { *list = replaced(&call, place, Expr::Int(value)); model[place] = value }
                }
            }
            for (list, model) in &lists {
                prop_assert_eq!(&numbers(list), model);
            }
        }
    }
}
