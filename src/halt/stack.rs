//! A call stack that grows on demand, up to a budget.

use std::cell::Cell;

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
}

#[inline(always)]
fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr() as usize
}

/// The quick half of [`is_low`].
#[inline(always)]
pub fn may_be_low() -> bool {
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

/// Whether the segments in use have just doubled. A costly check that waits for this is made only a few times.
pub fn has_doubled() -> bool {
    (SEGMENTS.get() + 1).is_power_of_two()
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
    // A recursion that only its callees guard comes here at each level, and never leaves its own segment.
    if SEGMENTS.get() >= MAX_SEGMENTS || is_at_end() {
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
    let result = if is_low() { extend(work) } else { work() };
    // The way back can be the longer one, as when each level copies the text of the one below.
    interrupt::poll_unless_leaving();
    result
}

#[test]
fn the_way_back_from_a_recursion_can_be_interrupted() {
    fn climb(depth: u32, climbed: &mut u32, at_bottom: &dyn Fn()) {
        if depth == 0 {
            at_bottom()
        } else {
            deeper(|| climb(depth - 1, climbed, at_bottom))
        }
        *climbed += 1;
    }
    let interrupter = interrupt::Interrupter::new();
    interrupter.watch();
    let mut climbed = 0;
    assert_eq!(
        super::catch(|| climb(9, &mut climbed, &|| interrupter.raise())),
        Err(Halt::Interrupted)
    );
    assert_eq!(climbed, 1);

    interrupter.lower();
    let catch_an_interrupt = || {
        interrupter.raise();
        assert!(super::catch(interrupt::poll).is_err());
    };
    assert_eq!(
        super::catch(|| climb(9, &mut climbed, &catch_an_interrupt)),
        Ok(())
    );
}

#[test]
fn a_recursion_that_only_its_callees_guard_is_stopped() {
    fn endless(levels: u64) -> u64 {
        let ballast = std::hint::black_box([levels; 500]);
        if deeper(|| levels == u64::MAX) {
            return 0;
        }
        endless(levels + 1) ^ std::hint::black_box(ballast)[0]
    }
    assert_eq!(super::catch(|| endless(0)), Err(Halt::TooDeep));
}
