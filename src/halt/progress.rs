//! What a long computation is doing, for a front end's thread to show.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// How long a computation runs before it shows that it is alive.
pub const PATIENCE: Duration = Duration::from_secs(3);

static NOTE: Mutex<String> = Mutex::new(String::new());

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

pub fn describe(elapsed: Duration) -> String {
    let note = NOTE.lock().unwrap_or_else(PoisonError::into_inner);
    format!("Running for {} s{}{note}", elapsed.as_secs(), if note.is_empty() { "" } else { ": " })
}
