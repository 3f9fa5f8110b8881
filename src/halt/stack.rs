//! A call stack that grows on demand, up to a budget.

use std::cell::Cell;

use super::Halt;

/// What one level of any recursion may use between two checks.
const RED_ZONE: usize = 256 << 10;
pub const SEGMENT: usize = 16 << 20;
const MAX_SEGMENTS: usize = 48;

thread_local! {
    /// The address below which the stack counts as low. It starts high, so the first check measures it.
    static FLOOR: Cell<usize> = const { Cell::new(usize::MAX) };
    static SEGMENTS: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

#[inline(always)]
pub fn is_low() -> bool {
    position() < FLOOR.get() && is_really_low()
}

#[cold]
fn is_really_low() -> bool {
    let remaining = stacker::remaining_stack().unwrap_or(0);
    FLOOR.set(position().saturating_sub(remaining) + RED_ZONE);
    remaining <= RED_ZONE
}

pub fn is_spent() -> bool {
    SEGMENTS.get() >= MAX_SEGMENTS
}

/// Runs `work` on a new segment, whatever the budget: for `Drop`, which must not fail.
#[cold]
pub fn extend<T>(work: impl FnOnce() -> T) -> T {
    struct Return(usize);
    impl Drop for Return {
        fn drop(&mut self) {
            FLOOR.set(self.0);
            SEGMENTS.set(SEGMENTS.get() - 1);
        }
    }
    SEGMENTS.set(SEGMENTS.get() + 1);
    let _return = Return(FLOOR.replace(usize::MAX));
    stacker::grow(SEGMENT, work)
}

/// One level of a recursion whose depth depends on the input.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    super::poll();
    if !is_low() {
        return work();
    }
    if is_spent() {
        super::raise(Halt::TooDeep);
    }
    extend(work)
}
