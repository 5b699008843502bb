//! Keeps a run from using one file for two purposes, however its names are spelled.

use std::fs::Metadata;
use std::path::{Path, PathBuf};

use isopleth::{AtomicFile, Error, Result};

use super::args::FieldArgs;

/// One use of a file.
pub(super) struct Claim {
    /// For messages.
    name: String,
    /// `None` if it can be shared with nothing lost, as a terminal or `/dev/null` can.
    identity: Option<FileIdentity>,
}

#[derive(PartialEq)]
enum FileIdentity {
    #[cfg(unix)]
    Inode { device: u64, number: u64 },
    /// Absolute and free of links, for a file that has no inode to go by.
    Path(PathBuf),
}

impl Claim {
    /// A file that is being written, and may not exist yet.
    pub fn staged(file: &AtomicFile) -> Self {
        let mut claim = Self::existing(file.path());
        if !file.path().exists() {
            claim.identity = file.destination().map(FileIdentity::of_resolved_path);
        }
        claim
    }

    pub fn existing(path: &Path) -> Self {
        let metadata = path.metadata().ok();
        Self {
            name: path.display().to_string(),
            identity: metadata.and_then(|metadata| FileIdentity::of(path, &metadata)),
        }
    }

    pub fn standard_output() -> Self {
        Self {
            name: "standard output".to_owned(),
            ..Self::existing(Path::new("/dev/stdout"))
        }
    }

    /// Only a regular file can be overwritten.
    fn input(field: &FieldArgs) -> Option<Self> {
        let path = match field.file.as_deref()? {
            path if path == "-" => Path::new("/dev/stdin"),
            path => path,
        };
        path.is_file().then(|| Self::existing(path))
    }

    pub fn keep_off_input(&self, field: &FieldArgs) -> Result<()> {
        if Self::input(field).is_some_and(|input| self.is_same_file(&input)) {
            let message = format!("{} is the input, and would be overwritten", self.name);
            return Err(Error::Argument(message));
        }
        Ok(())
    }

    pub fn keep_off_stats(&self, stats: &Self) -> Result<()> {
        if self.is_same_file(stats) {
            return Err(Error::Argument(format!(
                "the output and the statistics need different files, but {} and {} are the same",
                self.name, stats.name
            )));
        }
        Ok(())
    }

    fn is_same_file(&self, other: &Self) -> bool {
        self.identity.is_some() && self.identity == other.identity
    }
}

impl FileIdentity {
    #[cfg(unix)]
    fn of(_path: &Path, metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        if metadata.file_type().is_char_device() {
            return None;
        }
        Some(Self::Inode {
            device: metadata.dev(),
            number: metadata.ino(),
        })
    }

    /// Hard links go unnoticed, but replacing one leaves the others as they were.
    #[cfg(not(unix))]
    fn of(path: &Path, metadata: &Metadata) -> Option<Self> {
        let resolved = path.canonicalize().ok().filter(|_| metadata.is_file())?;
        Some(Self::of_resolved_path(&resolved))
    }

    fn of_resolved_path(path: &Path) -> Self {
        // Their usual file systems ignore case.
        if cfg!(any(windows, target_os = "macos")) {
            Self::Path(path.to_string_lossy().to_lowercase().into())
        } else {
            Self::Path(path.to_owned())
        }
    }
}
