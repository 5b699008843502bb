//! Files that are written beside their destination, and take its place only when whole.

use std::fs::{File, OpenOptions};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Dropping it without [`commit`](Self::commit) leaves the destination as it was.
pub(crate) struct AtomicFile {
    /// As the caller gave it, for messages.
    path: PathBuf,
    target: Target,
}

enum Target {
    /// With the destination, its links followed.
    Temporary(NamedTempFile, PathBuf),
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
}

impl AtomicFile {
    pub fn new(path: &Path) -> Result<Self> {
        let create = || {
            let existing = std::fs::metadata(path).ok();
            if let Some(existing) = &existing {
                // Renaming would replace even a file that may not be written.
                let file = OpenOptions::new().write(true).open(path)?;
                if !existing.is_file() {
                    return Ok(Target::Direct(file));
                }
            }
            let destination = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let folder = destination
                .parent()
                .filter(|folder| folder.is_dir())
                .ok_or_else(|| std::io::Error::other("its folder does not exist"))?;
            // Opened as any new file is, so that it gets the usual permissions and not a temporary file's.
            let file = tempfile::Builder::new()
                .prefix(".isopleth-")
                .make_in(folder, |path| File::create_new(path))?;
            existing.map_or(Ok(()), |existing| {
                file.as_file().set_permissions(existing.permissions())
            })?;
            Ok(Target::Temporary(file, destination))
        };
        Ok(Self {
            path: path.to_owned(),
            target: create().map_err(|cause| failure(path, cause))?,
        })
    }

    pub fn temporary_path(&self) -> Option<&Path> {
        match &self.target {
            Target::Temporary(file, _) => Some(file.path()),
            Target::Direct(_) => None,
        }
    }

    pub fn file(&mut self) -> &mut File {
        match &mut self.target {
            Target::Temporary(file, _) => file.as_file_mut(),
            Target::Direct(file) => file,
        }
    }

    #[cfg(feature = "plot")]
    pub fn write(
        &mut self,
        write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> Result<()> {
        write(self.file()).map_err(|cause| failure(&self.path, cause))
    }

    /// For a writer that opens the file itself.
    #[cfg(feature = "io")]
    pub fn open_by_path<T>(&self, open: impl FnOnce(&Path) -> std::io::Result<T>) -> Result<T> {
        let path = self
            .temporary_path()
            .ok_or_else(|| std::io::Error::other("this format needs a regular file"));
        path.and_then(open)
            .map_err(|cause| failure(&self.path, cause))
    }

    pub fn commit(self) -> Result<()> {
        match self.target {
            Target::Temporary(file, destination) => file
                .persist(destination)
                .map(drop)
                .map_err(|error| failure(&self.path, error.error)),
            Target::Direct(_) => Ok(()),
        }
    }
}

fn failure(path: &Path, cause: std::io::Error) -> Error {
    Error::Write {
        path: path.to_owned(),
        cause,
    }
}
