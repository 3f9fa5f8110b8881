//! The flag that every long loop polls.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::Halt;

/// How long a blocked thread may go without looking at the flag.
pub const POLL_INTERVAL: Duration = Duration::from_millis(10);

struct Flags {
    is_raised: AtomicBool,
    /// It was raised from outside, and not only by the memory budget.
    is_asked: AtomicBool,
    /// The thread is on its way out of the work, and runs none of it meanwhile.
    is_leaving: AtomicBool,
}

impl Flags {
    const fn new() -> Self {
        Self {
            is_raised: AtomicBool::new(false),
            is_asked: AtomicBool::new(false),
            is_leaving: AtomicBool::new(false),
        }
    }
}

static UNWATCHED: Flags = Flags::new();

thread_local! {
    static FLAGS: Cell<&'static Flags> = const { Cell::new(&UNWATCHED) };
}

/// Lets other threads, and signal handlers, interrupt one thread.
#[derive(Clone, Copy)]
pub struct Interrupter(&'static Flags);

impl Interrupter {
    /// The flag lives as long as the process, so that polling it is one load.
    pub fn new() -> Self {
        Self(Box::leak(Box::new(Flags::new())))
    }

    /// Makes this the flag that the current thread polls.
    pub fn watch(self) {
        FLAGS.set(self.0);
    }

    pub fn raise(self) {
        self.0.is_asked.store(true, Relaxed);
        self.0.is_raised.store(true, Relaxed);
    }

    pub fn lower(self) {
        [&self.0.is_raised, &self.0.is_asked, &self.0.is_leaving]
            .iter()
            .for_each(|flag| flag.store(false, Relaxed));
    }

    /// Whether the interrupted work has ended, and only unwinding and freeing are left. Those can take seconds.
    pub fn has_landed(self) -> bool {
        self.0.is_asked.load(Relaxed) && self.0.is_leaving.load(Relaxed)
    }

    pub fn raise_on_sigint(self) -> std::io::Result<()> {
        // SAFETY: the handler does only atomic stores, which are async-signal-safe.
        unsafe {
            signal_hook::low_level::register(signal_hook::consts::SIGINT, move || self.raise())
        }
        .map(drop)
    }
}

#[inline]
pub fn is_raised() -> bool {
    FLAGS.get().is_raised.load(Relaxed)
}

#[inline]
pub(super) fn poll() {
    if is_raised() {
        super::raise(Halt::Interrupted);
    }
}

/// An interrupt that has been caught is being returned as a value, which is far quicker than unwinding it again.
#[inline]
pub(super) fn poll_unless_leaving() {
    if is_raised() && !FLAGS.get().is_leaving.load(Relaxed) {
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
    FLAGS.get().is_raised.store(true, Relaxed);
}

/// A halt begins to unwind.
pub(super) fn note_unwinding() {
    FLAGS.get().is_leaving.store(true, Relaxed);
}

/// A halt has become a value. After an interrupt the work goes on ending; otherwise it may be taken up again.
#[cold]
pub fn note_halted() {
    FLAGS.get().is_leaving.store(is_raised(), Relaxed);
}

#[test]
fn an_interrupt_has_landed_only_once_the_work_has_ended() {
    let interrupter = Interrupter::new();
    interrupter.watch();
    assert!(super::catch(|| super::too_large("trapped earlier")).is_err());
    interrupter.raise();
    assert!(!interrupter.has_landed());
    assert_eq!(super::catch(poll), Err(Halt::Interrupted));
    assert!(interrupter.has_landed());

    interrupter.lower();
    raise_here();
    assert_eq!(super::catch(poll), Err(Halt::Interrupted));
    assert!(
        !interrupter.has_landed(),
        "a spent budget has an error of its own"
    );
}
