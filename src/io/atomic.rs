//! Files that are written beside their destination, and take its place only when whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Linux's own limit. A longer chain of symbolic links is taken for a loop.
const MOST_LINKS: usize = 40;

/// A file that is written under a hidden name, and replaces nothing until it is committed.
///
/// Dropping it leaves the destination as it was. Symbolic links are followed. A device or a pipe
/// cannot be replaced, so it is written directly.
///
/// ```no_run
/// let mut file = isopleth::AtomicFile::new("notes.txt")?;
/// file.write(|out| writeln!(out, "all or nothing"))?;
/// file.commit()?;
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Debug)]
pub struct AtomicFile {
    path: PathBuf,
    target: WriteTarget,
}

#[derive(Debug)]
enum WriteTarget {
    Temporary {
        file: NamedTempFile,
        destination: PathBuf,
    },
    Direct(File),
}

impl AtomicFile {
    /// Begins a file that is to take the place of `path`.
    ///
    /// # Errors
    /// If its folder does not exist, or the folder or the file may not be written.
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let target = WriteTarget::open(path).map_err(|cause| Error::write(path, cause))?;
        Ok(Self {
            path: path.to_owned(),
            target,
        })
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The absolute path, free of links, that it will replace. A device or a pipe has none.
    pub fn destination(&self) -> Option<&Path> {
        match &self.target {
            WriteTarget::Temporary { destination, .. } => Some(destination),
            WriteTarget::Direct(_) => None,
        }
    }

    /// The hidden file, for a program to remove if it exits without dropping this, as on Ctrl-C.
    /// A device or a pipe has none.
    pub fn temporary_path(&self) -> Option<&Path> {
        match &self.target {
            WriteTarget::Temporary { file, .. } => Some(file.path()),
            WriteTarget::Direct(_) => None,
        }
    }

    /// Adds whatever `write` writes. It is not buffered.
    ///
    /// # Errors
    /// Whatever `write` returns, with the file's name.
    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let file = match &mut self.target {
            WriteTarget::Temporary { file, .. } => file.as_file_mut(),
            WriteTarget::Direct(file) => file,
        };
        write(file).map_err(|cause| Error::write(&self.path, cause))
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// If it cannot be renamed.
    pub fn commit(self) -> Result<()> {
        if let WriteTarget::Temporary { file, destination } = self.target {
            file.persist(destination)
                .map_err(|failure| Error::write(&self.path, failure.error))?;
        }
        Ok(())
    }
}

impl WriteTarget {
    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            // Renaming would replace even a file that may not be written.
            let file = OpenOptions::new().write(true).open(path)?;
            if !existing.is_file() {
                return Ok(Self::Direct(file));
            }
        }
        let destination = resolve(path)?;
        // Opened as any new file is, to get the usual permissions and not a temporary file's.
        let file = tempfile::Builder::new()
            .prefix(".isopleth-")
            .make_in(folder_of(&destination)?, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self::Temporary { file, destination })
    }
}

/// Like `canonicalize`, but the file need not exist, even at the end of a link.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&path)?.canonicalize()?;
        if let Ok(target) = fs::read_link(&path) {
            path = folder.join(target);
            continue;
        }
        // `file_name` overlooks a final slash, which says that a folder is meant.
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        return match path.file_name() {
            Some(name) if !names_folder => Ok(folder.join(name)),
            _ => Err(io::Error::other("it names a folder")),
        };
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn folder_of(path: &Path) -> io::Result<&Path> {
    let folder = path.parent().filter(|folder| folder.is_dir());
    folder.ok_or_else(|| io::Error::other("its folder does not exist"))
}
