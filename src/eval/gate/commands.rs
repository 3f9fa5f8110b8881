//! Running shell commands.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;

use super::file_error;
use crate::eval::{Evaluator, Result};
use crate::halt::interrupt;

/// A running command, which is ended if its caller is.
struct Running {
    child: Child,
    #[cfg_attr(
        not(unix),
        expect(dead_code, reason = "only Unix has groups of processes")
    )]
    has_own_group: bool,
}

impl Drop for Running {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            #[cfg(unix)]
            if self.has_own_group {
                let _ = rustix::process::kill_process_group(
                    rustix::process::Pid::from_child(&self.child),
                    rustix::process::Signal::KILL,
                );
            }
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

/// Passes on what a pipe gives, cut between characters, marked with whether it is standard error.
fn relay(
    mut pipe: impl Read + Send + 'static,
    is_error: bool,
    sender: mpsc::SyncSender<(bool, String)>,
) {
    thread::spawn(move || {
        let (mut chunk, mut pending) = ([0; 8192], Vec::new());
        while let Ok(length @ 1..) = pipe.read(&mut chunk) {
            pending.extend_from_slice(&chunk[..length]);
            let unfinished = std::str::from_utf8(&pending)
                .err()
                .filter(|error| error.error_len().is_none());
            let rest =
                pending.split_off(unfinished.map_or(pending.len(), |error| error.valid_up_to()));
            if sender
                .send((
                    is_error,
                    String::from_utf8_lossy(&std::mem::replace(&mut pending, rest)).into_owned(),
                ))
                .is_err()
            {
                return;
            }
        }
    });
}

impl Evaluator {
    /// Runs a shell command, and gives whether it succeeded.
    pub fn run_command(&mut self, line: &str) -> Result<bool> {
        self.gate.pass("running commands")?;
        self.streams.flush()?;
        let (shell, flag) = if cfg!(windows) {
            ("cmd", "/C")
        } else {
            ("sh", "-c")
        };
        let mut command = Command::new(shell);
        command.args([flag, line]);
        let is_relayed = !self.host.lend_terminal();
        if is_relayed {
            command
                .stdin(Stdio::null())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped());
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
        }
        let failed = |error| file_error("run", line, &error);
        let mut running = Running {
            child: command.spawn().map_err(failed)?,
            has_own_group: is_relayed,
        };
        let (sender, output) = mpsc::sync_channel(16);
        if let (Some(out), Some(errors)) =
            (running.child.stdout.take(), running.child.stderr.take())
        {
            relay(out, false, sender.clone());
            relay(errors, true, sender.clone());
        }
        drop(sender);
        let mut status = None;
        loop {
            self.poll()?;
            match (
                output
                    .recv_timeout(interrupt::POLL_INTERVAL * if status.is_some() { 10 } else { 1 }),
                status,
            ) {
                (Ok((true, text)), _) => self.host.warn(&text),
                (Ok((false, text)), _) => self.host.write(&text)?,
                // A command left running in the background may hold the pipes open for ever.
                (Err(_), Some(status)) => return Ok(status),
                (Err(_), None) => {
                    status = running
                        .child
                        .try_wait()
                        .map_err(failed)?
                        .map(|status| status.success());
                    thread::sleep(std::time::Duration::from_micros(500));
                }
            }
        }
    }
}
