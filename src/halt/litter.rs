//! Freeing that has to wait: for more stack, or, since gigabytes take seconds, until an interrupt has been answered.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::{self, ManuallyDrop};

use super::{interrupt, memory, stack};

/// A value within this depth and width is freed at once, since leaving it would cost as much.
const SMALL_DEPTH: usize = 4;
const SMALL_WIDTH: usize = 8;

thread_local! {
    /// It has no destructor, so a value that is dropped as the thread ends can still reach it.
    static LITTER: RefCell<ManuallyDrop<Vec<Box<dyn Any>>>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    /// What [`drop_flat`] has still to drop, while it runs.
    static POSTPONED: RefCell<Option<Vec<Box<dyn Any>>>> = const { RefCell::new(None) };
}

/// A spent budget also interrupts, but then there is no room to keep anything.
#[inline(always)]
fn is_hurried() -> bool {
    interrupt::is_raised() && !memory::is_exceeded()
}

#[cold]
fn leave(parts: impl Any) {
    LITTER.with_borrow_mut(|litter| litter.push(Box::new(parts)));
}

/// For a `Drop` that finds the stack low. Those within only add to a list, so any depth needs no more stack.
#[cold]
fn drop_flat(parts: impl Any) {
    let is_outermost = POSTPONED.with_borrow_mut(|postponed| {
        let is_outermost = postponed.is_none();
        postponed.get_or_insert_default().push(Box::new(parts));
        is_outermost
    });
    if is_outermost {
        while let Some(parts) = POSTPONED.with_borrow_mut(|postponed| postponed.as_mut()?.pop()) {
            drop(parts);
        }
        POSTPONED.set(None);
    }
}

/// For the `Drop` of a tree's node. It needs little stack at any depth, and little time after an interrupt.
#[inline(always)]
pub fn drop_branches<T: Any>(take: impl FnOnce() -> T) {
    #[cold]
    fn with_care(branches: impl Any) {
        match (is_hurried(), stack::is_low()) {
            (false, false) => drop(branches),
            (false, true) => drop_flat(branches),
            (true, false) if DEPTH.get() < SMALL_DEPTH => {
                DEPTH.set(DEPTH.get() + 1);
                drop(branches);
                DEPTH.set(DEPTH.get() - 1);
            }
            (true, _) => leave(branches),
        }
    }
    if interrupt::is_raised() | stack::may_be_low() {
        with_care(take());
    }
}

/// For the `Drop` of a row of values. After an interrupt, a long one is left in one step.
#[inline]
pub fn drop_row<T, Row: Any + Default + AsRef<[T]>>(row: &mut Row) {
    if row.as_ref().len() > SMALL_WIDTH && is_hurried() {
        leave(mem::take(row));
    }
}

/// Values that are being gathered by work which an interrupt may end.
pub struct Gathering<T: Any>(pub Vec<T>);

impl<T: Any> Gathering<T> {
    pub fn finish(mut self) -> Vec<T> {
        mem::take(&mut self.0)
    }
}

impl<T: Any> Drop for Gathering<T> {
    fn drop(&mut self) {
        drop_row(&mut self.0);
    }
}

/// Frees what was left. Another interrupt leaves the rest for the next time.
pub fn free() {
    while !interrupt::is_raised() {
        match LITTER.with_borrow_mut(|litter| litter.pop()) {
            Some(parts) => drop(parts),
            None => return LITTER.with_borrow_mut(|litter| litter.shrink_to_fit()),
        }
    }
}
