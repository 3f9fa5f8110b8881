//! A call: a head and arguments, in a cell that aliases share.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Expr, Items, Span, Symbol, sym};
use crate::halt::{self, Halt, litter, stack};

pub struct Call {
    head: Cell<u32>,
    /// Set only on a fraction of two atoms, and cleared by any change, so it cannot go stale.
    is_in_lowest_terms: Cell<bool>,
    items: RefCell<Items>,
    /// Where it was typed, if it was.
    span: Option<Rc<Span>>,
}

impl Call {
    #[inline]
    pub fn new(head: Symbol, items: Items, span: Option<Rc<Span>>) -> Self {
        halt::poll();
        let head = Cell::new(head.index() as u32);
        Self {
            head,
            is_in_lowest_terms: Cell::new(false),
            items: RefCell::new(items),
            span,
        }
    }

    pub(super) fn fraction(numer: Expr, denom: Expr) -> Self {
        let call = Self::new(sym::Divide, [numer, denom].into(), None);
        call.is_in_lowest_terms.set(true);
        call
    }

    pub(super) fn is_in_lowest_terms(&self) -> bool {
        self.is_in_lowest_terms.get()
    }

    #[inline]
    pub fn head(&self) -> Symbol {
        Symbol::at_index(self.head.get() as usize)
    }

    pub fn set_head(&self, head: Symbol) {
        self.head.set(head.index() as u32);
    }

    pub fn span(&self) -> Option<&Rc<Span>> {
        self.span.as_ref()
    }

    /// A snapshot, which later changes do not touch.
    #[inline]
    pub fn items(&self) -> Items {
        self.items.borrow().clone()
    }

    /// Cheaper than [`Self::items`], but no user code may run while it is held.
    #[inline]
    pub fn borrow(&self) -> Ref<'_, Items> {
        self.items.borrow()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.borrow().len()
    }

    /// Counted from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Expr> {
        self.borrow().get(index).cloned()
    }

    /// Changes the arguments in place, for every alias.
    pub fn change<T>(&self, change: impl FnOnce(&mut Items) -> T) -> T {
        self.is_in_lowest_terms.set(false);
        // Taken out meanwhile, so that `change` may look at an item that is this very call.
        struct PutBack<'a>(&'a Call, Items);
        impl Drop for PutBack<'_> {
            fn drop(&mut self) {
                self.0.items.replace(std::mem::take(&mut self.1));
            }
        }
        change(&mut PutBack(self, self.items.take()).1)
    }

    /// A new call that counts as typed in the same place.
    pub fn rebuilt(&self, head: Symbol, items: Items) -> Expr {
        Expr::Call(Rc::new(Self::new(head, items, self.span.clone())))
    }

    /// One level of a walk over an expression, which may be very deep or contain itself.
    #[inline]
    pub fn descend<T>(self: &Rc<Self>, walk: impl FnOnce() -> T) -> T {
        if stack::is_low() && stack::has_doubled() {
            self.refuse_if_circular();
        }
        stack::deeper(walk)
    }

    /// Halts if some call within contains itself.
    #[cold]
    pub fn refuse_if_circular(self: &Rc<Self>) {
        let mut is_open = FxHashMap::default();
        let mut path = vec![(std::ptr::null(), vec![Expr::Call(self.clone())])];
        while let Some((address, waiting)) = path.last_mut() {
            let Some(next) = waiting.pop() else {
                is_open.insert(*address, false);
                path.pop();
                continue;
            };
            halt::poll();
            let Some(address) = next.address() else {
                continue;
            };
            // Paths can meet only at what is shared, so a long chain needs no table. `next` is an owner too.
            if let Expr::Call(call) = &next
                && Rc::strong_count(call) == 2
                && !call.borrow().is_shared()
                && !Rc::ptr_eq(call, self)
            {
                waiting.extend(call.borrow().iter().cloned());
                continue;
            }
            match is_open.get(&address) {
                Some(true) => halt::raise(Halt::Circular),
                Some(false) => {}
                None => {
                    is_open.insert(address, true);
                    path.push((address, next.children()));
                }
            }
        }
    }
}

impl Drop for Call {
    #[inline]
    fn drop(&mut self) {
        litter::drop_branches(|| self.items.take());
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn reaches_a_ring(links: &[Vec<usize>], path: &mut Vec<usize>, next: usize) -> bool {
        if path.contains(&next) {
            return true;
        }
        path.push(next);
        let found = links[next]
            .iter()
            .any(|&inner| reaches_a_ring(links, path, inner));
        path.pop();
        found
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        /// Only the first list is held from outside, and some lists share a buffer.
        #[test]
        fn a_ring_is_found_whatever_is_shared(
            mut links in prop::collection::vec(prop::collection::vec(0..7usize, 0..3), 7),
            copies in prop::collection::vec((0..7usize, 0..7usize), 0..3),
        ) {
            let lists: Vec<_> = links.iter().map(|_| Rc::new(Call::new(sym::List, Items::default(), None))).collect();
            for (list, inner) in lists.iter().zip(&links) {
                let inner = inner.iter().map(|&at| Expr::Call(lists[at].clone()));
                list.change(|items| *items = inner.chain([Expr::ZERO, Expr::ONE]).collect());
            }
            for (from, to) in copies {
                let copy = lists[from].items();
                lists[to].change(|items| *items = copy);
                links[to] = links[from].clone();
            }
            let first = lists[0].clone();
            drop(lists);
            let expected = reaches_a_ring(&links, &mut Vec::new(), 0).then_some(Halt::Circular);
            prop_assert_eq!(halt::catch(|| first.refuse_if_circular()).err(), expected);
        }
    }
}
