//! An output folder: held by one run at a time, with files that appear whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

const LOCK: &str = ".lock";
const EARLIER: &str = "earlier";

pub struct Folder {
    path: PathBuf,
    /// The system releases it when the process ends, however it ends.
    _lock: File,
}

impl Folder {
    /// Creates the folder if need be, and locks it.
    pub fn claim(path: &Path) -> Result<Self> {
        let refuse = |why: String| {
            Error::input(format!(
                "cannot use the folder {}: {why}\nhelp: choose another with --out",
                path.display()
            ))
        };
        fs::create_dir_all(path).map_err(|error| refuse(error.to_string()))?;
        let lock = File::options()
            .create(true)
            .append(true)
            .open(path.join(LOCK))
            .map_err(|error| refuse(error.to_string()))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Err(refuse("another run is using it".into())),
            // Some network file systems have no locks; that is no reason not to run.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self { path: path.into(), _lock: lock }),
        }
    }

    pub fn root(&self) -> &Path {
        &self.path
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    /// Clears away the files that `is_ours` names. Unless `discard` is set they move to a new
    /// numbered folder under `earlier/`, which is returned.
    pub fn make_room(
        &self,
        is_ours: impl Fn(&str) -> bool,
        discard: bool,
    ) -> Result<Option<PathBuf>> {
        let entries = fs::read_dir(&self.path).map_err(Error::writing(&self.path))?;
        let names: Vec<_> = entries
            .flatten()
            .filter_map(|e| e.file_name().into_string().ok())
            .filter(|name| is_ours(name))
            .collect();
        if discard || names.is_empty() {
            return names.iter().try_for_each(|name| self.remove(name)).map(|()| None);
        }
        let taken = fs::read_dir(self.path(EARLIER)).into_iter().flatten().flatten();
        let last = taken.filter_map(|entry| entry.file_name().to_str()?.parse::<u32>().ok()).max();
        let archive = self.path(EARLIER).join((u64::from(last.unwrap_or(0)) + 1).to_string());
        fs::create_dir_all(&archive).map_err(Error::writing(&archive))?;
        for name in names {
            fs::rename(self.path(&name), archive.join(&name)).map_err(Error::writing(&archive))?;
        }
        Ok(Some(archive))
    }

    pub fn remove(&self, name: &str) -> Result<()> {
        match fs::remove_file(self.path(name)) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(Error::writing(&self.path(name))(error))
            }
            _ => Ok(()),
        }
    }

    pub fn write(
        &self,
        name: &str,
        content: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<()> {
        write_whole(&self.path(name), content)
    }

    pub fn write_bytes(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.write(name, |file| file.write_all(bytes))
    }
}

/// Writes beside `path` and renames once the bytes are on the disk. An [`Error`] that `content`
/// wraps in its I/O error comes out as itself.
pub fn write_whole(
    path: &Path,
    content: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<()> {
    let partial =
        path.with_file_name(format!(".{}.partial", path.file_name().unwrap_or_default().display()));
    let written = File::create(&partial).and_then(|file| {
        let mut file = BufWriter::with_capacity(1 << 18, file);
        content(&mut file)?;
        file.into_inner()?.sync_all()?;
        fs::rename(&partial, path)
    });
    written.map_err(|error| {
        // The first error is the one to report.
        fs::remove_file(&partial).ok();
        error.downcast().unwrap_or_else(Error::writing(path))
    })
}
