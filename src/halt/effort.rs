//! A bound on searches. It counts work and not time, so a result does not depend on the machine.

use std::cell::Cell;

use crate::halt::{self, Halt};

/// About a second of polynomial arithmetic.
pub const SECOND: u64 = 6_000_000;

thread_local! {
    static LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// Also polls for an interrupt.
#[inline]
pub fn spend(work: usize) {
    halt::poll();
    let left = LEFT.get().saturating_sub(work as u64);
    LEFT.set(left);
    if left == 0 {
        halt::too_large("the search is too long");
    }
}

/// `None` if the search gives up, needs more than its allowance, or meets a limit on size.
///
/// If it uses up the allowance of the search around it, that one ends too. It must not go on as if this one had found
/// nothing: a check that was cut short would count as passed.
pub fn bounded<T>(allowance: u64, search: impl FnOnce() -> Option<T>) -> Option<T> {
    let before = LEFT.get();
    let granted = allowance.min(before);
    LEFT.set(granted);
    let outcome = halt::catch(search);
    LEFT.set(before - (granted - LEFT.get()));
    match outcome {
        Ok(found) => found,
        Err(Halt::TooLarge(_)) => {
            spend(0);
            None
        }
        Err(other) => halt::raise(other),
    }
}

#[test]
fn a_search_ends_with_the_one_within_it_that_used_up_its_allowance() {
    let is_unrefuted = |allowance: u64| {
        let refutation = bounded(allowance, || {
            spend(1000);
            Some(())
        });
        Some(refutation.is_none())
    };
    assert_eq!(bounded(100, || is_unrefuted(u64::MAX)), None);
    assert_eq!(bounded(100, || is_unrefuted(10)), Some(true));
}
