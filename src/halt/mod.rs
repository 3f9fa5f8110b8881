//! Stops a computation from anywhere: on an interrupt, or when it grows too deep or too large.
//!
//! A halt unwinds to the nearest [`catch`], so arithmetic and algorithms need no `Result` of their own.

pub mod allocator;
pub mod effort;
pub mod interrupt;
pub mod litter;
pub mod memory;
pub mod progress;
pub mod stack;

use std::any::Any;
use std::cmp::Ordering;
use std::panic::{self, AssertUnwindSafe};

/// The most items in one list or array.
pub const MAX_ITEMS: usize = 50_000_000;
/// The most bytes in one string.
pub const MAX_TEXT_BYTES: usize = 500_000_000;
const ITEM_BYTES: usize = 16;

#[derive(Debug, PartialEq)]
pub enum Halt {
    Interrupted,
    TooDeep,
    Circular,
    /// A limit on size would be passed. The text says which.
    TooLarge(String),
    /// The user's code failed while an algorithm was consulting it. The evaluator holds the error.
    Relayed,
    /// A panic, with its message.
    Bug(String),
}

#[cold]
pub fn raise(halt: Halt) -> ! {
    interrupt::note_unwinding();
    panic::resume_unwind(Box::new(halt))
}

#[cold]
pub fn too_large(reason: impl Into<String>) -> ! {
    raise(Halt::TooLarge(reason.into()))
}

/// Halts on an interrupt, a spent memory budget, or a stack that is about to overflow.
///
/// Making a value calls it, so only a loop that makes none has to.
#[inline(always)]
pub fn poll() {
    #[cold]
    fn halt_if_needed() {
        interrupt::poll();
        if stack::is_at_end() {
            raise(Halt::TooDeep);
        }
    }
    if interrupt::is_raised() | stack::may_be_low() {
        halt_if_needed();
    }
}

/// A stable sort that polls, for what may be millions of items.
pub fn sort_by<T>(items: &mut [T], mut order: impl FnMut(&T, &T) -> Ordering) {
    items.sort_by(|a, b| {
        interrupt::poll();
        order(a, b)
    });
}

/// Refuses a list before its memory is asked for.
#[inline]
pub fn check_items(count: usize) {
    if count > MAX_ITEMS {
        too_large(format!("a list may have at most {MAX_ITEMS} items"));
    }
    memory::check_room(count * ITEM_BYTES);
}

/// Refuses a string before its memory is asked for. It also polls.
#[inline]
pub fn check_text(bytes: usize) {
    poll();
    if bytes > MAX_TEXT_BYTES {
        too_large(format!("a string may have at most {MAX_TEXT_BYTES} bytes"));
    }
    memory::check_room(bytes);
}

#[inline(always)]
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Halt> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(caught)
}

#[cold]
fn caught(payload: Box<dyn Any + Send>) -> Halt {
    interrupt::note_halted();
    match payload.downcast::<Halt>() {
        Ok(halt) => *halt,
        Err(payload) => {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            Halt::Bug(
                text.or(payload.downcast_ref::<&str>().copied())
                    .unwrap_or("no message")
                    .to_owned(),
            )
        }
    }
}

#[test]
fn an_interrupt_ends_a_sort_and_loses_no_item() {
    let interrupter = interrupt::Interrupter::new();
    interrupter.watch();
    let (mut items, mut comparisons) = ((0..1000).map(|i| i * 7 % 1000).collect::<Vec<_>>(), 0);
    let order = |a: &i32, b: &i32| {
        comparisons += 1;
        if comparisons == 2000 {
            interrupter.raise();
        }
        a.cmp(b)
    };
    assert_eq!(catch(|| sort_by(&mut items, order)), Err(Halt::Interrupted));
    assert_eq!(comparisons, 2000);
    items.sort_unstable();
    assert!(items.into_iter().eq(0..1000));
}
