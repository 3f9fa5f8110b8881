//! What has been worked out about a few recent calls, for as long as nobody changes them in place.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use super::call::Mark;
use super::{Call, Expr};

const MOST_ENTRIES: usize = 16;

thread_local! {
    /// Counts the changes to watched calls. A call does not know what it is part of, so each outdates every memo.
    static GENERATION: Cell<u64> = const { Cell::new(0) };
}

pub(super) fn outdate_all() {
    GENERATION.set(GENERATION.get() + 1);
}

/// It stays the same for as long as no watched call is changed.
pub fn generation() -> u64 {
    GENERATION.get()
}

/// Has each call in the expression report its changes. `false` if there are more of them than the budget.
pub fn watch(expr: &Expr, mut budget: usize) -> bool {
    let mut waiting = Vec::from_iter(expr.as_call().cloned());
    while let Some(call) = waiting.pop() {
        let Some(rest) = budget.checked_sub(1 + call.len()) else {
            return false;
        };
        budget = rest;
        call.mark(Mark::Watched);
        waiting.extend(call.borrow().iter().filter_map(Expr::as_call).cloned());
    }
    true
}

pub struct Memo<T> {
    /// The latest last. A weak reference keeps the address from being used again.
    entries: Vec<(Weak<Call>, T)>,
    generation: u64,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            generation: 0,
        }
    }
}

impl<T> Memo<T> {
    fn drop_if_outdated(&mut self) {
        if self.generation != GENERATION.get() {
            self.entries.clear();
            self.generation = GENERATION.get();
        }
    }

    fn position(&mut self, call: &Rc<Call>) -> Option<usize> {
        self.drop_if_outdated();
        let mut entries = self.entries.iter();
        entries.rposition(|(known, _)| known.as_ptr() == Rc::as_ptr(call))
    }

    pub fn get(&mut self, call: &Rc<Call>) -> Option<&T> {
        let at = self.position(call)?;
        Some(&self.entries[at].1)
    }

    pub fn take(&mut self, call: &Rc<Call>) -> Option<T> {
        let at = self.position(call)?;
        Some(self.entries.remove(at).1)
    }

    /// All within the call that the value depends on must be watched already.
    pub fn put(&mut self, call: &Rc<Call>, value: T) {
        self.drop_if_outdated();
        self.entries.retain(|(known, _)| known.strong_count() > 0);
        if self.entries.len() == MOST_ENTRIES {
            self.entries.remove(0);
        }
        call.mark(Mark::Watched);
        self.entries.push((Rc::downgrade(call), value));
    }
}
