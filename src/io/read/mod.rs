//! Reads a file into a [`Dataset`]: opens it, tells its format, runs that format's reader, and
//! applies the options that all formats share.

// What the formats share.
mod cause;
mod choose;
mod cursor;
mod detect;
mod finish;
mod input;
mod options;
mod scalar;
mod sidecar;
mod text;
mod unstructured;
mod voids;

// The formats.
mod esri;
mod geotiff;
mod gmsh;
mod hgt;
mod netcdf;
mod npy;
mod png;
mod surfer;
mod table;
mod vtk;
mod vtu;

pub use options::{Decimal, Decode, Reader, TableLayout};

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use self::cause::{Cause, Outcome};
use self::input::Input;
use super::Dataset;
use crate::error::Result;

impl Reader {
    /// Reads a file. Its format is told by its content, and then by its name.
    ///
    /// # Errors
    /// [`Error::Read`](crate::Error::Read), which names the file and what is wrong with it or with
    /// the options.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Dataset> {
        let path = path.as_ref();
        guarded(path, || self.read(&Input::open(path)?))
    }

    /// Reads a file that is in memory. `name` is used in messages, and where the content does not
    /// tell all.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_bytes(&self, name: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Dataset> {
        let name = name.as_ref();
        guarded(name, || self.read(&Input::in_memory(name, bytes)?))
    }

    fn read(&self, input: &Input) -> Outcome<Dataset> {
        let read_format = detect::reader_for(input)?;
        let dataset = read_format(input, self)?;
        self.finish(dataset)
    }
}

/// A panic in another crate's parser means a damaged file, and is reported as one.
fn guarded(path: &Path, read: impl FnOnce() -> Outcome<Dataset>) -> Result<Dataset> {
    let outcome = catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| {
        Err(Cause::new(
            "the file is damaged in a way that its decoder did not expect",
        ))
    });
    outcome.map_err(|cause| cause.in_file(path))
}
