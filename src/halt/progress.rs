//! What a long computation is doing, for a front end's thread to show.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// How long a computation runs before it shows that it is alive.
pub const PATIENCE: Duration = Duration::from_secs(3);

static NOTE: Mutex<String> = Mutex::new(String::new());
static STEP: AtomicU64 = AtomicU64::new(0);
static STEP_COUNT: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static IS_COUNTING: Cell<bool> = const { Cell::new(false) };
}

/// Takes its note away when it is dropped.
pub struct Stage;

impl Stage {
    pub fn note(&self, text: String) {
        *NOTE.lock().unwrap_or_else(PoisonError::into_inner) = text;
    }
}

impl Drop for Stage {
    fn drop(&mut self) {
        self.note(String::new());
    }
}

/// A loop of known length. Only the outermost one is shown.
pub struct Steps {
    is_shown: bool,
}

impl Steps {
    #[inline]
    pub fn new(count: usize) -> Self {
        let is_shown = !IS_COUNTING.replace(true);
        if is_shown {
            STEP.store(0, Relaxed);
            STEP_COUNT.store(count as u64, Relaxed);
        }
        Self { is_shown }
    }

    #[inline]
    pub fn begin_next(&self) {
        if self.is_shown {
            STEP.store(STEP.load(Relaxed) + 1, Relaxed);
        }
    }
}

impl Drop for Steps {
    #[inline]
    fn drop(&mut self) {
        if self.is_shown {
            STEP_COUNT.store(0, Relaxed);
            IS_COUNTING.set(false);
        }
    }
}

pub fn describe(elapsed: Duration) -> String {
    let (step, count) = (STEP.load(Relaxed), STEP_COUNT.load(Relaxed));
    let steps = (count > 1 && step <= count).then(|| format!("step {step} of {count}"));
    let note = Some(NOTE.lock().unwrap_or_else(PoisonError::into_inner).clone())
        .filter(|note| !note.is_empty());
    let details = Vec::from_iter(steps.into_iter().chain(note)).join(", ");
    format!(
        "Running for {} s{}{details}",
        elapsed.as_secs(),
        if details.is_empty() { "" } else { ": " }
    )
}
