//! The one way to files, processes and the keyboard. `Secure` closes it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;

use rustc_hash::FxHashSet;

use super::{Error, ErrorKind, Evaluator, Failure, Result};
use crate::halt::{self, interrupt};
use crate::syntax::decode;

#[derive(Default)]
pub struct Gate {
    is_closed: bool,
    /// Where files are looked for after the working directory.
    directories: Vec<PathBuf>,
    used: FxHashSet<PathBuf>,
}

pub(super) fn file_error(action: &str, name: &str, error: &io::Error) -> Error {
    let reason = error.to_string();
    Failure::new(
        ErrorKind::File,
        format!("cannot {action} \"{name}\": {}", reason.split(" (os error").next().unwrap_or_default()),
    )
}

impl Gate {
    pub(super) fn mark(&self) -> bool {
        self.is_closed
    }

    pub(super) fn restore(&mut self, was_closed: bool) {
        self.is_closed = was_closed;
    }

    fn pass(&self, action: &str) -> Result<()> {
        if self.is_closed {
            Err(Failure::new(ErrorKind::File, format!("Secure does not allow {action}")))
        } else {
            Ok(())
        }
    }

    /// Closes it for good.
    pub fn close(&mut self) {
        self.is_closed = true;
    }

    /// The paths that start so. That of a directory ends in `/`.
    pub fn paths_from(&self, prefix: &str) -> Vec<String> {
        let (directory, start) = prefix.split_at(prefix.rfind('/').map_or(0, |at| at + 1));
        let entries = (!self.is_closed).then(|| std::fs::read_dir(if directory.is_empty() { "." } else { directory }));
        let path = |entry: std::fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let is_wanted = name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
            is_wanted.then(|| format!("{directory}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
        };
        entries.into_iter().flatten().flatten().flatten().filter_map(path).collect()
    }

    pub fn add_directory(&mut self, directory: &str) -> Result<()> {
        self.pass("changing where files are looked for")?;
        self.directories.push(directory.into());
        Ok(())
    }

    pub fn find(&self, name: &str) -> Result<Option<PathBuf>> {
        self.pass("reading files")?;
        let places =
            [PathBuf::from(name)].into_iter().chain(self.directories.iter().map(|directory| directory.join(name)));
        Ok(places.into_iter().find(|path| path.exists()))
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let path = self.find(name)?.unwrap_or_else(|| name.into());
        let is_plain = path.is_file();
        let read = move || -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            File::open(path)?.take(halt::MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        // A pipe or a device may never answer.
        let bytes = if is_plain { read() } else { interrupt::abandonable(read) }
            .map_err(|error| file_error("read", name, &error))?;
        halt::check_text(bytes.len());
        Ok(decode(&bytes))
    }

    /// Notes that a file is being loaded with `Use`, or that it no longer counts as loaded. Gives whether that is news.
    pub(super) fn set_used(&mut self, name: &str, is_used: bool) -> Result<bool> {
        let path = self.find(name)?.and_then(|path| fs::canonicalize(path).ok()).unwrap_or_else(|| name.into());
        Ok(if is_used { self.used.insert(path) } else { self.used.remove(&path) })
    }

    pub fn create(&self, name: &str) -> Result<File> {
        self.pass("writing files")?;
        let path = PathBuf::from(name);
        let is_special = path.exists() && !path.is_file();
        let created = if is_special { interrupt::abandonable(move || File::create(path)) } else { File::create(path) };
        created.map_err(|error| file_error("write", name, &error))
    }

    /// Makes an empty file with a name of its own.
    pub fn temporary(&self, extension: &str) -> Result<String> {
        self.pass("writing files")?;
        let path = std::env::temp_dir().join(format!("yacas-{}{extension}", uuid::Uuid::new_v4().simple()));
        let name = path.to_string_lossy().into_owned();
        File::create_new(Path::new(&name)).map_err(|error| file_error("write", &name, &error))?;
        Ok(name)
    }
}

/// A running command, which is ended if its caller is.
struct Running {
    child: Child,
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
fn relay(mut pipe: impl Read + Send + 'static, is_error: bool, sender: mpsc::SyncSender<(bool, String)>) {
    thread::spawn(move || {
        let (mut chunk, mut pending) = ([0; 8192], Vec::new());
        while let Ok(length @ 1..) = pipe.read(&mut chunk) {
            pending.extend_from_slice(&chunk[..length]);
            let unfinished = std::str::from_utf8(&pending).err().filter(|error| error.error_len().is_none());
            let rest = pending.split_off(unfinished.map_or(pending.len(), |error| error.valid_up_to()));
            if sender
                .send((is_error, String::from_utf8_lossy(&std::mem::replace(&mut pending, rest)).into_owned()))
                .is_err()
            {
                return;
            }
        }
    });
}

impl Evaluator {
    /// Runs `work` with the gate closed.
    pub fn securely<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let was_closed = std::mem::replace(&mut self.gate.is_closed, true);
        let result = work(self);
        self.gate.restore(was_closed);
        result
    }

    pub fn read_line(&mut self, prompt: &str) -> Result<String> {
        self.gate.pass("reading input")?;
        self.host.read_line(prompt)
    }

    /// Runs a shell command, and gives whether it succeeded.
    pub fn run_command(&mut self, line: &str) -> Result<bool> {
        self.gate.pass("running commands")?;
        self.streams.flush()?;
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut command = Command::new(shell);
        command.args([flag, line]);
        let is_relayed = !self.host.lend_terminal();
        if is_relayed {
            command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
        }
        let failed = |error| file_error("run", line, &error);
        let mut running = Running { child: command.spawn().map_err(failed)?, has_own_group: is_relayed };
        let (sender, output) = mpsc::sync_channel(16);
        if let (Some(out), Some(errors)) = (running.child.stdout.take(), running.child.stderr.take()) {
            relay(out, false, sender.clone());
            relay(errors, true, sender.clone());
        }
        drop(sender);
        let mut status = None;
        loop {
            self.poll()?;
            match (output.recv_timeout(interrupt::POLL_INTERVAL * if status.is_some() { 10 } else { 1 }), status) {
                (Ok((true, text)), _) => self.host.warn(&text),
                (Ok((false, text)), _) => self.host.write(&text)?,
                // A command left running in the background may hold the pipes open for ever.
                (Err(_), Some(status)) => return Ok(status),
                (Err(_), None) => {
                    status = running.child.try_wait().map_err(failed)?.map(|status| status.success());
                    thread::sleep(std::time::Duration::from_micros(500));
                }
            }
        }
    }
}
