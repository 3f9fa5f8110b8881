//! A call: a head and arguments, in a cell that aliases share.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Expr, Items, Span, Symbol, deferred, keyed, memo, sym};
use crate::halt::{self, Halt, litter, stack};

/// Something that is known of a call, until it is changed.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// It is a fraction of two atoms in lowest terms.
    Reduced = 1,
    /// A [`memo::Memo`] depends on it.
    Watched = 2,
    /// It is a list with an index of its keys.
    Indexed = 4,
    /// Its first item is a key in such an index.
    Keyed = 8,
    /// Its items are still to be worked out.
    Deferred = 16,
}

pub struct Call {
    head: Cell<u32>,
    marks: Cell<u8>,
    /// How often it was searched for a key without an index.
    pub(super) searches: Cell<u8>,
    items: RefCell<Items>,
    /// Where it was typed, if it was.
    span: Option<Rc<Span>>,
}

impl Call {
    #[inline]
    pub fn new(head: Symbol, items: Items, span: Option<Rc<Span>>) -> Self {
        halt::poll();
        Self::unpolled(head, items, span)
    }

    #[inline(always)]
    pub(super) fn unpolled(head: Symbol, items: Items, span: Option<Rc<Span>>) -> Self {
        let head = Cell::new(head.index() as u32);
        Self {
            head,
            marks: Cell::new(0),
            searches: Cell::new(0),
            items: RefCell::new(items),
            span,
        }
    }

    pub(super) fn fraction(numer: Expr, denom: Expr) -> Self {
        let call = Self::new(sym::Divide, [numer, denom].into(), None);
        call.mark(Mark::Reduced);
        call
    }

    pub(super) fn is_in_lowest_terms(&self) -> bool {
        self.has_mark(Mark::Reduced)
    }

    #[inline]
    pub(super) fn has_mark(&self, mark: Mark) -> bool {
        self.marks.get() & mark as u8 != 0
    }

    pub(super) fn mark(&self, mark: Mark) {
        self.marks.set(self.marks.get() | mark as u8);
    }

    pub(super) fn unmark(&self, mark: Mark) {
        self.marks.set(self.marks.get() & !(mark as u8));
    }

    /// Comes before any change, and ends all that was known.
    #[inline(always)]
    fn begin_change(&self, may_change_key: bool) {
        #[inline(never)]
        fn drop_marks(call: &Call, may_change_key: bool) {
            call.work_out();
            if call.has_mark(Mark::Watched) {
                memo::outdate_all();
            }
            if call.has_mark(Mark::Indexed) {
                keyed::forget(call);
            }
            if call.has_mark(Mark::Keyed) && may_change_key {
                keyed::outdate_all();
                call.unmark(Mark::Keyed);
            }
            call.marks.set(call.marks.get() & Mark::Keyed as u8);
        }
        if self.marks.get() != 0 {
            drop_marks(self, may_change_key);
        }
    }

    #[inline]
    pub fn head(&self) -> Symbol {
        Symbol::at_index(self.head.get() as usize)
    }

    pub fn set_head(&self, head: Symbol) {
        self.begin_change(false);
        self.head.set(head.index() as u32);
    }

    pub fn span(&self) -> Option<&Rc<Span>> {
        self.span.as_ref()
    }

    #[inline(always)]
    fn work_out(&self) {
        if self.has_mark(Mark::Deferred) {
            deferred::carry_out(self);
        }
    }

    /// Whether a look at its items takes no work, and so cannot halt.
    pub fn is_worked_out(&self) -> bool {
        !self.has_mark(Mark::Deferred)
    }

    /// The items, without any changes that are deferred.
    pub(super) fn stored(&self) -> &RefCell<Items> {
        &self.items
    }

    /// A snapshot, which later changes do not touch.
    #[inline]
    pub fn items(&self) -> Items {
        self.borrow().clone()
    }

    /// Cheaper than [`Self::items`], but no user code may run while it is held.
    #[inline(always)]
    pub fn borrow(&self) -> Ref<'_, Items> {
        self.work_out();
        self.items.borrow()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.items.borrow().len()
    }

    /// Counted from 0.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Expr> {
        self.work_out();
        self.get_at_once(index)
    }

    /// The same, unless the items are still to be worked out. So it cannot halt.
    #[inline(always)]
    pub fn get_at_once(&self, index: usize) -> Option<Expr> {
        // SAFETY: the slice ends with the copy, and copying changes no call.
        Some(unsafe { self.items_at_once() }?.get(index)?.clone())
    }

    /// The items, unless they are still to be worked out.
    ///
    /// # Safety
    /// No call may be changed while the slice is in use.
    #[inline(always)]
    pub unsafe fn items_at_once(&self) -> Option<&[Expr]> {
        if self.has_mark(Mark::Deferred) {
            return None;
        }
        // SAFETY: the caller sees to it that they are not borrowed mutably meanwhile.
        unsafe { self.items.try_borrow_unguarded() }
            .ok()
            .map(|items| &**items)
    }

    /// [`Self::set`], if that needs no other work. So it cannot halt.
    #[inline(always)]
    pub fn set_at_once(&self, index: usize, item: Expr) -> Result<(), Expr> {
        let (Ok(mut items), 0) = (self.items.try_borrow_mut(), self.marks.get()) else {
            return Err(item);
        };
        let Some(place) = items.own_item(index) else {
            return Err(item);
        };
        let old = std::mem::replace(place, item);
        drop(items);
        old.discard();
        Ok(())
    }

    /// [`Self::push`], if that needs no other work. So it cannot halt.
    #[inline(always)]
    pub fn push_at_once(&self, item: Expr) -> Result<(), Expr> {
        match self.items.try_borrow_mut() {
            Ok(mut items) if self.marks.get() == 0 && items.len() < halt::MAX_ITEMS => {
                items.push_in_room(item)
            }
            _ => Err(item),
        }
    }

    /// Changes the arguments in place, for every alias.
    pub fn change<T>(&self, change: impl FnOnce(&mut Items) -> T) -> T {
        self.begin_change(true);
        // Taken out meanwhile, so that `change` may look at an item that is this very call.
        struct PutBack<'a>(&'a Call, Items);
        impl Drop for PutBack<'_> {
            fn drop(&mut self) {
                self.0.items.replace(std::mem::take(&mut self.1));
            }
        }
        change(&mut PutBack(self, self.items.take()).1)
    }

    /// Replaces the item at a place, counted from 0, for every alias.
    #[inline]
    pub fn set(&self, index: usize, item: Expr) {
        self.begin_change(index == 0);
        let old = std::mem::replace(&mut self.items.borrow_mut().make_mut()[index], item);
        old.discard();
    }

    /// Adds an item at the end, for every alias.
    #[inline]
    pub fn push(&self, item: Expr) {
        if self.has_mark(Mark::Indexed) {
            keyed::extend(self, &item.clone(), false, || {
                self.change(|items| items.push(item))
            });
        } else if item.as_call().is_some() {
            self.change(|items| items.push(item));
        } else {
            self.begin_change(true);
            self.items.borrow_mut().push(item);
        }
    }

    /// Adds an item at the front, for every alias.
    pub fn push_front(&self, item: Expr) {
        if self.has_mark(Mark::Indexed) {
            keyed::extend(self, &item.clone(), true, || {
                self.change(|items| items.push_front(item))
            });
        } else {
            self.change(|items| items.push_front(item));
        }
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
        if self.marks.get() != 0 {
            if self.has_mark(Mark::Indexed) {
                keyed::forget(self);
            }
            if self.has_mark(Mark::Deferred) {
                deferred::forget(self);
            }
        }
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
