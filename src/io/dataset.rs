//! A field read from a file, with what the file says about it.

use std::path::Path;

use super::{Crs, Reader};
use crate::error::Result;
use crate::field::{Field, FieldKind, Grid, Mesh, StreamedGrid};

/// A field read from a file. Pass a reference wherever a [`Field`] is wanted.
///
/// ```no_run
/// let dem = isopleth::Dataset::open("dem.tif")?;
/// let bands = isopleth::bands(&dem, &isopleth::Levels::interval(20.0, 0.0))?;
/// bands.save("bands.gpkg", dem.crs())?;
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Debug)]
pub struct Dataset {
    pub(crate) data: Data,
    pub(crate) about: About,
}

#[derive(Debug)]
pub(crate) enum Data {
    Grid(Grid<'static>),
    Mesh(Mesh),
    Streamed(Box<dyn StreamedGrid>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct About {
    pub format: &'static str,
    pub crs: Option<Crs>,
    pub variables: Vec<String>,
    pub variable: Option<String>,
    pub dimensions: Vec<Dimension>,
    pub title: Option<String>,
    /// Of x, y and the value.
    pub labels: [Option<String>; 3],
    /// Whether x and y are longitude and latitude, even if the datum is unknown.
    pub geographic: bool,
    /// Whether the file gave no positions, so that `flip_y` applies.
    pub bare: bool,
    pub notices: Vec<String>,
}

/// A further dimension of a variable, such as time, and the slice taken on it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dimension {
    /// Its name in the file.
    pub name: String,
    /// How many slices it has.
    pub len: usize,
    /// The one that was read, from 0.
    pub index: usize,
}

impl Dataset {
    /// Reads a file with the default options. [`Reader`] has the others.
    ///
    /// # Errors
    /// As [`Reader::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().open(path)
    }

    /// Builds a grid's [index](Grid::indexed). Other fields are left as they are.
    #[must_use]
    pub fn indexed(self) -> Self {
        match self.data {
            Data::Grid(grid) => Self {
                data: Data::Grid(grid.indexed()),
                ..self
            },
            _ => self,
        }
    }

    /// The name of the file's format, for showing to a user.
    pub fn format(&self) -> &str {
        self.about.format
    }

    /// The coordinate reference system, if the file gives one.
    pub fn crs(&self) -> Option<&Crs> {
        self.about.crs.as_ref()
    }

    /// The variables, columns, arrays or bands that [`Reader::variable`] can choose from.
    pub fn variables(&self) -> &[String] {
        &self.about.variables
    }

    /// The one that was read.
    pub fn variable(&self) -> Option<&str> {
        self.about.variable.as_deref()
    }

    /// Its further dimensions, on which [`Reader::slice`] can choose.
    pub fn dimensions(&self) -> &[Dimension] {
        &self.about.dimensions
    }

    /// Sentences worth showing to a user: choices made for them, and doubts about the data.
    pub fn notices(&self) -> &[String] {
        &self.about.notices
    }
}

impl<'a> From<&'a Dataset> for Field<'a> {
    fn from(dataset: &'a Dataset) -> Self {
        Self::new(match &dataset.data {
            Data::Grid(grid) => FieldKind::Grid(grid),
            Data::Mesh(mesh) => FieldKind::Mesh(mesh),
            Data::Streamed(strips) => FieldKind::Streamed(strips.as_ref()),
        })
    }
}
