//! The kernel's log, on standard error. A thread writes it, so that a pipe which nobody reads stalls nothing.

use std::io::Write;
use std::sync::LazyLock;
use std::sync::mpsc::{SyncSender, sync_channel};

/// Further lines are lost.
const MOST_WAITING_LINES: usize = 1000;
const LONGEST_LINE: usize = 500;

static LINES: LazyLock<SyncSender<String>> = LazyLock::new(|| {
    let (sender, lines) = sync_channel(MOST_WAITING_LINES);
    let write_all = move || {
        lines
            .iter()
            .try_for_each(|line| writeln!(std::io::stderr(), "yacas-rs: {line}"))
    };
    let _ = std::thread::Builder::new().spawn(write_all);
    sender
});

pub fn log(line: String) {
    let _ = LINES.try_send(line[..line.floor_char_boundary(LONGEST_LINE)].to_owned());
}

pub fn dropped_message(reason: String) {
    log(format!("dropped a message, since {reason}"));
}
