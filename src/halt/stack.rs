//! A call stack that grows on demand, up to a budget.

use std::any::Any;
use std::cell::{Cell, RefCell};

use super::{Halt, interrupt, memory};

/// What one level of any recursion may use between two checks.
const RED_ZONE: usize = 256 << 10;
/// What is kept for unwinding, when a recursion has run through the red zone without asking for more.
const LAST_RESERVE: usize = 64 << 10;
pub const SEGMENT: usize = 16 << 20;
const MAX_SEGMENTS: usize = 48;

thread_local! {
    /// The address below which the stack counts as low. It starts high, so the first check measures it.
    static FLOOR: Cell<usize> = const { Cell::new(usize::MAX) };
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
    /// What [`drop_flat`] has still to drop, while it runs.
    static POSTPONED: RefCell<Option<Vec<Box<dyn Any>>>> = const { RefCell::new(None) };
}

#[inline(always)]
fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

/// The quick half of [`is_low`].
#[inline(always)]
pub(super) fn may_be_low() -> bool {
    position() < FLOOR.get()
}

#[inline(always)]
pub fn is_low() -> bool {
    may_be_low() && remaining().is_none_or(|remaining| remaining <= RED_ZONE)
}

#[cold]
fn remaining() -> Option<usize> {
    let remaining = stacker::remaining_stack()?;
    FLOOR.set(position().saturating_sub(remaining) + RED_ZONE);
    Some(remaining)
}

/// Whether a recursion that does not go through [`deeper`] is about to overflow.
pub(super) fn is_at_end() -> bool {
    remaining().is_some_and(|remaining| remaining <= LAST_RESERVE)
}

/// Runs `work` on a new segment, which counts against the memory budget.
#[cold]
pub fn extend<T>(work: impl FnOnce() -> T) -> T {
    struct Return(usize);
    impl Drop for Return {
        fn drop(&mut self) {
            FLOOR.set(self.0);
            SEGMENTS.set(SEGMENTS.get() - 1);
            memory::uncount(SEGMENT);
        }
    }
    if SEGMENTS.get() >= MAX_SEGMENTS {
        super::raise(Halt::TooDeep);
    }
    memory::check_room(SEGMENT);
    memory::count(SEGMENT);
    SEGMENTS.set(SEGMENTS.get() + 1);
    let _return = Return(FLOOR.replace(usize::MAX));
    stacker::grow(SEGMENT, work)
}

/// One level of a recursion whose depth depends on the input.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    interrupt::poll();
    if is_low() { extend(work) } else { work() }
}

/// For a `Drop` that finds the stack low. Those within only add to a list, so any depth needs no more stack.
#[cold]
pub(super) fn drop_flat(parts: impl Any) {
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
