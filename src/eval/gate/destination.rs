//! A file that is being written. One that exists already keeps its contents until the new ones are complete.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::NamedTempFile;

use crate::halt::{self, interrupt};

/// Dropping it without [`Destination::finish`] leaves an existing regular file as it was.
pub enum Destination {
    New(File),
    /// A pipe or a device, which may never take what is written.
    Special(Arc<File>),
    /// The draft lies beside the file, and will take its name.
    Renamed {
        draft: NamedTempFile,
        path: PathBuf,
    },
    /// The draft will be copied into the file, which a new one could not stand in for.
    Copied {
        draft: File,
        original: File,
    },
}

/// Whether it names an open stream, as `/dev/stdout` does. That may lead to a regular file, which must stay the same one.
fn is_stream(path: &Path) -> bool {
    path.parent() == Some(Path::new("/dev"))
        || path.starts_with("/dev/fd")
        || path.starts_with("/proc")
}

/// Whether a rename would lose nothing: the file has no other hard link, and the draft has its owner.
#[cfg(unix)]
fn can_stand_in(draft: &Metadata, original: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    original.nlink() == 1 && (draft.uid(), draft.gid()) == (original.uid(), original.gid())
}

/// On Windows a rename loses the access list, and fails while another program has the file open.
#[cfg(not(unix))]
fn can_stand_in(_: &Metadata, _: &Metadata) -> bool {
    false
}

impl Destination {
    pub(super) fn open(path: PathBuf) -> io::Result<Self> {
        if !path.exists() {
            return File::create(path).map(Self::New);
        }
        if !path.is_file() || is_stream(&path) {
            let file = interrupt::abandonable(move || OpenOptions::new().append(true).open(path))?;
            return Ok(Self::Special(Arc::new(file)));
        }
        // Opening it says at once if it may not be written.
        let original = OpenOptions::new().write(true).open(&path)?;
        let (path, metadata) = (fs::canonicalize(path)?, original.metadata()?);
        if let Some(folder) = path.parent()
            && let Ok(draft) = NamedTempFile::with_prefix_in(".yacas-", folder)
            && can_stand_in(&draft.as_file().metadata()?, &metadata)
        {
            draft.as_file().set_permissions(metadata.permissions())?;
            return Ok(Self::Renamed { draft, path });
        }
        let draft = tempfile::tempfile()?;
        Ok(Self::Copied { draft, original })
    }

    /// Puts what was written in the file's place.
    pub fn finish(self) -> io::Result<()> {
        match self {
            Self::New(_) | Self::Special(_) => Ok(()),
            Self::Renamed { draft, path } => {
                draft.persist(path).map(drop).map_err(|failed| failed.error)
            }
            Self::Copied {
                mut draft,
                mut original,
            } => {
                draft.rewind()?;
                let length = io::copy(&mut draft, &mut original)?;
                original.set_len(length)
            }
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::New(file) | Self::Copied { draft: file, .. } => file.write(bytes),
            Self::Renamed { draft, .. } => draft.as_file_mut().write(bytes),
            Self::Special(file) => {
                let (file, bytes) = (file.clone(), bytes.to_vec());
                // A buffer writes when it is dropped, so this must not unwind.
                halt::catch(|| interrupt::abandonable(move || (&*file).write(&bytes)))
                    .unwrap_or_else(|_| Err(io::Error::other("the writing was stopped")))
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn links_and_permissions_survive_and_a_failure_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let [file, soft, hard] = ["file", "soft", "hard"].map(|name| folder.path().join(name));
        fs::write(&file, "the old text").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("file", &soft).unwrap();
        let replace = |path: &Path, text: &str| {
            let before = fs::read(&file).unwrap();
            Destination::open(path.into())
                .unwrap()
                .write_all(b"lost")
                .unwrap();
            let mut destination = Destination::open(path.into()).unwrap();
            destination.write_all(text.as_bytes()).unwrap();
            assert_eq!(fs::read(&file).unwrap(), before);
            destination.finish().unwrap();
            assert_eq!(fs::read_to_string(&file).unwrap(), text);
            assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        };
        replace(&soft, "softly");
        assert!(soft.is_symlink());
        fs::hard_link(&file, &hard).unwrap();
        replace(&hard, "hard");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }
}
