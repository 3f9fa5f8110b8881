//! Finding, reading and writing files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{Destination, Gate, file_error};
use crate::eval::Result;
use crate::halt::{self, interrupt, memory};
use crate::syntax::decode;

/// A file's bytes, its decoded text and the source made of that are all in memory at once.
const COPIES_WHILE_READING: usize = 3;

impl Gate {
    /// The paths that start so. That of a directory ends in `/`.
    pub fn paths_from(&self, prefix: &str) -> Vec<String> {
        let (directory, start) = prefix.split_at(prefix.rfind('/').map_or(0, |at| at + 1));
        let entries = self
            .pass("listing files")
            .ok()
            .map(|()| fs::read_dir(if directory.is_empty() { "." } else { directory }));
        let path = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            let is_wanted =
                name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
            is_wanted.then(|| {
                format!(
                    "{directory}{name}{}",
                    if entry.path().is_dir() { "/" } else { "" }
                )
            })
        };
        entries
            .into_iter()
            .flatten()
            .flatten()
            .flatten()
            .filter_map(path)
            .collect()
    }

    pub fn add_directory(&mut self, directory: &str) -> Result<()> {
        self.pass("changing where files are looked for")?;
        self.directories.push(directory.into());
        Ok(())
    }

    pub fn find(&self, name: &str) -> Result<Option<PathBuf>> {
        self.pass("reading files")?;
        let places = [PathBuf::from(name)].into_iter().chain(
            self.directories
                .iter()
                .map(|directory| directory.join(name)),
        );
        Ok(places.into_iter().find(|path| path.exists()))
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let path = self.find(name)?.unwrap_or_else(|| name.into());
        let (is_plain, most) = (
            path.is_file(),
            halt::MAX_TEXT_BYTES.min(memory::room() / COPIES_WHILE_READING),
        );
        let read = move || -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            File::open(path)?
                .take(most as u64 + 1)
                .read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        // A pipe or a device may never answer.
        let bytes = if is_plain {
            read()
        } else {
            interrupt::abandonable(read)
        }
        .map_err(|error| file_error("read", name, &error))?;
        halt::check_text(bytes.len());
        if bytes.len() > most {
            memory::refuse();
        }
        decode(&bytes).map_err(|reason| file_error("read", name, &io::Error::other(reason)))
    }

    /// One path for all the names of a file.
    pub fn identity(&self, name: &str) -> Result<PathBuf> {
        let found = self
            .find(name)?
            .and_then(|path| fs::canonicalize(path).ok());
        Ok(found.unwrap_or_else(|| name.into()))
    }

    /// Notes that a file is being loaded with `Use`, or that it no longer counts as loaded. Gives whether that is news.
    pub(in crate::eval) fn set_used(&mut self, name: &str, is_used: bool) -> Result<bool> {
        let path = self.identity(name)?;
        Ok(if is_used {
            self.used.insert(path)
        } else {
            self.used.remove(&path)
        })
    }

    pub(in crate::eval) fn create(&self, name: &str) -> Result<Destination> {
        self.pass("writing files")?;
        Destination::open(name.into()).map_err(|error| file_error("write", name, &error))
    }

    /// Opens a file at its end, or makes it.
    pub fn append(&self, name: &str) -> Result<Destination> {
        self.pass("writing files")?;
        let path = Path::new(name);
        if path.exists() && !path.is_file() {
            return self.create(name);
        }
        let file = File::options().append(true).create(true).open(path);
        Ok(Destination::New(
            file.map_err(|error| file_error("write", name, &error))?,
        ))
    }

    /// Replaces a file.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        let mut file = self.create(name)?;
        file.write_all(bytes)
            .and_then(|()| file.finish())
            .map_err(|error| file_error("write", name, &error))
    }

    /// Makes an empty file with a name of its own.
    pub fn temporary(&self, extension: &str) -> Result<String> {
        self.pass("writing files")?;
        let path = std::env::temp_dir().join(format!(
            "yacas-{}{extension}",
            uuid::Uuid::new_v4().simple()
        ));
        let name = path.to_string_lossy().into_owned();
        File::create_new(Path::new(&name)).map_err(|error| file_error("write", &name, &error))?;
        Ok(name)
    }
}
