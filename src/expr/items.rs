//! The arguments of a call: up to three inline, or else a window on a buffer that other lists may share.
//!
//! A clone is a snapshot, in constant time. Writing copies a shared buffer first. Growing need not:
//! a window that reaches the buffer's last used slot can take the next one, since no other window covers it.

use std::cell::{Cell, UnsafeCell};
use std::mem::{self, ManuallyDrop};
use std::ops::{Deref, Range};
use std::rc::Rc;

use super::Expr;
use crate::halt;
use crate::halt::litter::{self, Gathering};

const MOST_INLINE: usize = 3;

#[derive(Clone)]
pub struct Items(Layout);

/// Two kinds only, since more would make each look at the items an indirect jump.
#[derive(Clone)]
enum Layout {
    Inline(Few),
    Window(Window),
}

struct Few {
    count: Count,
    /// The places beyond the count hold 0. They are dropped by hand, which takes no call for most kinds.
    items: ManuallyDrop<[Expr; MOST_INLINE]>,
}

#[derive(Clone, Copy)]
#[repr(usize)]
enum Count {
    None,
    One,
    Two,
    Three,
}

impl Count {
    const ALL: [Self; MOST_INLINE + 1] = [Self::None, Self::One, Self::Two, Self::Three];
}

impl Clone for Few {
    #[inline]
    fn clone(&self) -> Self {
        let [first, second, third] = &*self.items;
        Self {
            count: self.count,
            items: ManuallyDrop::new([first.clone(), second.clone(), third.clone()]),
        }
    }
}

impl Drop for Few {
    #[inline(always)]
    fn drop(&mut self) {
        Expr::discard_all(&mut *self.items);
    }
}

impl Default for Items {
    #[inline]
    fn default() -> Self {
        Self::few(0, [Expr::ZERO, Expr::ZERO, Expr::ZERO])
    }
}

struct Window {
    buffer: Rc<Buffer>,
    start: usize,
    end: usize,
}

impl Clone for Window {
    /// A window that is alone first gives up the slots around it, which only lists that are gone have used.
    /// So the copy can grow there, as when a stack is pushed after it was popped.
    #[inline]
    fn clone(&self) -> Self {
        if Rc::strong_count(&self.buffer) == 1 {
            self.buffer.first_used.set(self.start);
            self.buffer.end_used.set(self.end);
        }
        Self {
            buffer: self.buffer.clone(),
            ..*self
        }
    }
}

/// Every window lies within `first_used..end_used`, a range that only grows while the buffer is shared.
struct Buffer {
    slots: Box<[UnsafeCell<Expr>]>,
    first_used: Cell<usize>,
    end_used: Cell<usize>,
}

impl Drop for Buffer {
    fn drop(&mut self) {
        litter::drop_row(&mut self.slots);
        let mut slots = mem::take(&mut self.slots).into_vec();
        for slot in &mut slots {
            Expr::discard_all(std::slice::from_mut(slot.get_mut()));
        }
        // SAFETY: forgetting is safe, and loses nothing, since only inline values are left.
        unsafe { slots.set_len(0) };
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Front,
    Back,
}

impl Window {
    fn over(slots: Vec<Expr>, Range { start, end }: Range<usize>) -> Self {
        let slots = slots.into_iter().map(UnsafeCell::new).collect();
        Self {
            buffer: Rc::new(Buffer {
                slots,
                first_used: Cell::new(start),
                end_used: Cell::new(end),
            }),
            start,
            end,
        }
    }

    #[inline]
    fn as_slice(&self) -> &[Expr] {
        debug_assert!(self.start <= self.end && self.end <= self.buffer.slots.len());
        // SAFETY: a window lies within its buffer, whose size never changes.
        let cells = unsafe { self.buffer.slots.get_unchecked(self.start..self.end) };
        // SAFETY: `UnsafeCell<Expr>` has the layout of `Expr`. A used slot is written only through
        // `Rc::get_mut`, which fails while another window exists and needs this one borrowed mutably.
        unsafe { std::slice::from_raw_parts(cells.as_ptr().cast(), cells.len()) }
    }

    /// Widens the window by the unused slot beside it, if there is one.
    fn claim(&mut self, side: Side, item: Expr) -> Result<(), Expr> {
        if let Some(buffer) = Rc::get_mut(&mut self.buffer) {
            buffer.first_used.set(self.start);
            buffer.end_used.set(self.end);
        } else if may_hold(&item, &self.buffer, &mut 24) {
            return Err(item);
        }
        let buffer = &self.buffer;
        let index = match side {
            Side::Front if self.start == buffer.first_used.get() && self.start > 0 => {
                self.start -= 1;
                buffer.first_used.set(self.start);
                self.start
            }
            Side::Back if self.end == buffer.end_used.get() && self.end < buffer.slots.len() => {
                self.end += 1;
                buffer.end_used.set(self.end);
                self.end - 1
            }
            _ => return Err(item),
        };
        // SAFETY: the slot was outside the used range, so no slice from `as_slice` covers it.
        unsafe { buffer.slots[index].get().replace(item) }.discard();
        Ok(())
    }
}

/// Looks a little way into `item` for a list on this buffer: stored there, it would keep the buffer alive for ever.
fn may_hold(item: &Expr, buffer: &Rc<Buffer>, budget: &mut usize) -> bool {
    let Some(items) = item.as_call().map(|call| call.borrow()) else {
        return false;
    };
    matches!(&items.0, Layout::Window(window) if Rc::ptr_eq(&window.buffer, buffer))
        || items.iter().take(8).any(|inner| {
            *budget = budget.saturating_sub(1);
            *budget > 0 && may_hold(inner, buffer, budget)
        })
}

impl Deref for Items {
    type Target = [Expr];
    #[inline(always)]
    fn deref(&self) -> &[Expr] {
        match &self.0 {
            Layout::Inline(few) => &few.items[..few.count as usize],
            Layout::Window(window) => window.as_slice(),
        }
    }
}

impl Items {
    #[inline(always)]
    fn few(count: usize, items: [Expr; MOST_INLINE]) -> Self {
        let (count, items) = (Count::ALL[count], ManuallyDrop::new(items));
        Self(Layout::Inline(Few { count, items }))
    }

    /// A list of its own, in constant time.
    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Self {
        match &self.0 {
            Layout::Window(Window { buffer, start, .. }) if range.len() > MOST_INLINE => {
                assert!(range.end <= self.len(), "a slice past the end of a list");
                Self(Layout::Window(Window {
                    buffer: buffer.clone(),
                    start: start + range.start,
                    end: start + range.end,
                }))
            }
            _ => {
                let items = &self[range];
                let item = |at: usize| items.get(at).cloned().unwrap_or(Expr::ZERO);
                Self::few(items.len(), [item(0), item(1), item(2)])
            }
        }
    }

    #[inline(never)]
    fn unshare(&mut self) {
        halt::check_items(self.len());
        *self = self.to_vec().into();
    }

    /// Whether another list is on the same buffer.
    #[inline]
    pub(super) fn is_shared(&self) -> bool {
        matches!(&self.0, Layout::Window(window) if Rc::strong_count(&window.buffer) > 1)
    }

    #[inline]
    pub fn make_mut(&mut self) -> &mut [Expr] {
        if self.is_shared() {
            self.unshare();
        }
        match &mut self.0 {
            Layout::Inline(few) => &mut few.items[..few.count as usize],
            Layout::Window(Window { buffer, start, end }) => {
                let cells = &mut Rc::get_mut(buffer)
                    .expect("a buffer that was just copied")
                    .slots[*start..*end];
                // SAFETY: `UnsafeCell<Expr>` has the layout of `Expr`, and the borrow is exclusive.
                unsafe { std::slice::from_raw_parts_mut(cells.as_mut_ptr().cast(), cells.len()) }
            }
        }
    }

    #[inline]
    pub fn push(&mut self, item: Expr) {
        if let Err(item) = self.push_in_room(item) {
            self.grow(Side::Back, item);
        }
    }

    /// An item, if no other list shares it.
    #[inline(always)]
    pub(super) fn own_item(&mut self, index: usize) -> Option<&mut Expr> {
        match &mut self.0 {
            Layout::Inline(few) => few.items[..few.count as usize].get_mut(index),
            Layout::Window(Window { buffer, start, end }) if index < *end - *start => Some(
                Rc::get_mut(buffer)?
                    .slots
                    .get_mut(*start + index)?
                    .get_mut(),
            ),
            Layout::Window(_) => None,
        }
    }

    /// [`Self::push`], if a place is free and no other list shares it. It cannot halt.
    #[inline(always)]
    pub(super) fn push_in_room(&mut self, item: Expr) -> Result<(), Expr> {
        let place = match &mut self.0 {
            Layout::Inline(few) if (few.count as usize) < MOST_INLINE => {
                let index = few.count as usize;
                few.count = Count::ALL[index + 1];
                &mut few.items[index]
            }
            Layout::Window(window) => {
                let Some(buffer) = Rc::get_mut(&mut window.buffer) else {
                    return Err(item);
                };
                let Some(slot) = buffer.slots.get_mut(window.end) else {
                    return Err(item);
                };
                window.end += 1;
                buffer.end_used.set(window.end);
                slot.get_mut()
            }
            _ => return Err(item),
        };
        mem::replace(place, item).discard();
        Ok(())
    }

    pub fn push_front(&mut self, item: Expr) {
        if matches!(&self.0, Layout::Inline(few) if (few.count as usize) < MOST_INLINE) {
            self.push(item);
            self.make_mut().rotate_right(1);
        } else {
            self.grow(Side::Front, item);
        }
    }

    /// Adds an item in the free slot beside the window, or else in a new buffer with room for more.
    fn grow(&mut self, side: Side, mut item: Expr) {
        let (mut before, mut after) = (0, 0);
        if let Layout::Window(window) = &mut self.0 {
            match window.claim(side, item) {
                Ok(()) => return,
                Err(unplaced) => item = unplaced,
            }
            (before, after) = (window.start, window.buffer.slots.len() - window.end);
        }
        let (length, is_shared) = (self.len() + 1, self.is_shared());
        halt::check_items(length);
        // A list that forks, as in a search, is seldom grown far; one that is alone probably will be.
        let room = if is_shared { length / 2 } else { length };
        let (before, after) = match side {
            Side::Front => (room, after.min(room)),
            Side::Back => (before.min(room), room),
        };
        halt::memory::check_room((before + length + after) * size_of::<Expr>());
        let mut slots = Vec::with_capacity(before + length + after);
        slots.resize_with(before + length + after, || Expr::ZERO);
        let (added, first_kept) = match side {
            Side::Front => (before, before + 1),
            Side::Back => (before + length - 1, before),
        };
        slots[added] = item;
        let kept = &mut slots[first_kept..][..length - 1];
        if is_shared {
            for (slot, item) in kept.iter_mut().zip(self.iter()) {
                mem::replace(slot, item.clone()).discard();
            }
        } else {
            kept.swap_with_slice(self.make_mut());
        }
        self.0 = Layout::Window(Window::over(slots, before..before + length));
    }

    /// Moves the shorter side, so both ends take constant time.
    pub fn insert(&mut self, index: usize, item: Expr) {
        let length = self.len();
        // Copying may halt, so it comes before the item stands in a wrong place.
        if 0 < index && index < length {
            self.make_mut();
        }
        if index * 2 < length {
            self.push_front(item);
            if index > 0 {
                self.make_mut()[..=index].rotate_left(1);
            }
        } else {
            self.push(item);
            if index < length {
                self.make_mut()[index..].rotate_right(1);
            }
        }
    }

    pub fn remove(&mut self, index: usize) -> Expr {
        let (length, item) = (self.len(), self[index].clone());
        let is_near_front = index * 2 < length;
        if !self.is_shared() || (index > 0 && index + 1 < length) {
            let items = self.make_mut();
            items[index] = Expr::ZERO;
            if is_near_front {
                items[..=index].rotate_right(1)
            } else {
                items[index..].rotate_left(1)
            }
        }
        *self = self.slice(if is_near_front {
            1..length
        } else {
            0..length - 1
        });
        item
    }

    /// An owned iterator.
    pub fn each(self) -> impl DoubleEndedIterator<Item = Expr> + ExactSizeIterator {
        (0..self.len()).map(move |index| self[index].clone())
    }
}

impl From<Vec<Expr>> for Items {
    fn from(items: Vec<Expr>) -> Self {
        let length = items.len();
        if length <= MOST_INLINE {
            items.into_iter().collect()
        } else {
            Self(Layout::Window(Window::over(items, 0..length)))
        }
    }
}

impl<const N: usize> From<[Expr; N]> for Items {
    #[inline(always)]
    fn from(items: [Expr; N]) -> Self {
        if N > MOST_INLINE {
            return Vec::from(items).into();
        }
        let mut items = ManuallyDrop::new(items);
        let mut item = |at: usize| items.get_mut(at).map_or(Expr::ZERO, Expr::take);
        Self::few(N, [item(0), item(1), item(2)])
    }
}

impl FromIterator<Expr> for Items {
    #[inline]
    fn from_iter<T: IntoIterator<Item = Expr>>(items: T) -> Self {
        let mut items = items.into_iter();
        let Some(first) = items.next() else {
            return Self::default();
        };
        let Some(second) = items.next() else {
            return [first].into();
        };
        let Some(third) = items.next() else {
            return [first, second].into();
        };
        let Some(fourth) = items.next() else {
            return [first, second, third].into();
        };
        halt::check_items(items.size_hint().0);
        let mut all = Gathering(Vec::with_capacity(4 + items.size_hint().0));
        all.0.extend([first, second, third, fourth]);
        all.0.extend(items);
        all.finish().into()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        /// Every list stays equal to a plain vector that had the same changes, whoever shares its buffer.
        #[test]
        fn snapshots_are_independent(steps in prop::collection::vec((0..7u8, any::<usize>(), any::<usize>()), 0..120)) {
            let mut lists = vec![(Items::default(), Vec::<i64>::new())];
            for (value, (action, which, place)) in (1..).zip(steps) {
                let which = which % lists.len();
                let (items, model) = &mut lists[which];
                let (gap, index) = (place % (model.len() + 1), place % model.len().max(1));
                match action {
                    0 => { items.push(Expr::Int(value)); model.push(value) }
                    1 => { items.push_front(Expr::Int(value)); model.insert(0, value) }
                    2 => { items.insert(gap, Expr::Int(value)); model.insert(gap, value) }
                    3 if !model.is_empty() => prop_assert_eq!(items.remove(index).small(), Some(model.remove(index))),
                    4 if !model.is_empty() => { items.make_mut()[index] = Expr::Int(value); model[index] = value }
                    5 => { let copy = (items.slice(gap..model.len()), model[gap..].to_vec()); lists.push(copy) }
                    _ => { let copy = lists[which].clone(); lists.push(copy) }
                }
                for (items, model) in &lists {
                    prop_assert_eq!(&items.iter().filter_map(Expr::small).collect::<Vec<_>>(), model);
                }
            }
        }
    }
}
