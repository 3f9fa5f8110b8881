//! The flag that every long loop polls.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::Halt;

/// How long a blocked thread may go without looking at the flag.
pub const POLL_INTERVAL: Duration = Duration::from_millis(10);

static NEVER_RAISED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static FLAG: Cell<&'static AtomicBool> = const { Cell::new(&NEVER_RAISED) };
}

/// Lets other threads, and signal handlers, interrupt one thread.
#[derive(Clone, Copy)]
pub struct Interrupter(&'static AtomicBool);

impl Interrupter {
    /// The flag lives as long as the process, so that polling it is one load.
    pub fn new() -> Self {
        Self(Box::leak(Box::new(AtomicBool::new(false))))
    }

    /// Makes this the flag that the current thread polls.
    pub fn watch(self) {
        FLAG.set(self.0);
    }

    pub fn raise(self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn lower(self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn raise_on_sigint(self) -> std::io::Result<()> {
        // SAFETY: the handler does one atomic store, which is async-signal-safe.
        unsafe { signal_hook::low_level::register(signal_hook::consts::SIGINT, move || self.raise()) }.map(drop)
    }
}

#[inline]
pub fn is_raised() -> bool {
    FLAG.get().load(Ordering::Relaxed)
}

#[inline]
pub(super) fn poll() {
    if is_raised() {
        super::raise(Halt::Interrupted);
    }
}

/// Waits for a message, or gives `None` when the sender is gone.
pub fn receive<T>(receiver: &Receiver<T>) -> Option<T> {
    loop {
        poll();
        match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(message) => return Some(message),
            Err(RecvTimeoutError::Disconnected) => return None,
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

/// Runs work that cannot poll on a thread of its own, which an interrupt leaves to finish unheard.
pub fn abandonable<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    let started = thread::Builder::new().spawn(move || sender.send(work()).is_ok());
    if let Err(error) = started {
        super::too_large(format!("no thread could be started: {error}"));
    }
    receive(&receiver).unwrap_or_else(|| super::raise(Halt::Bug("a helper thread failed".into())))
}

/// Interrupts the current thread, which must be watching a flag.
pub(super) fn raise_here() {
    Interrupter(FLAG.get()).raise();
}
