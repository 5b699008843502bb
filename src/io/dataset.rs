//! A field read from a file, with what the file says about it.

use std::path::Path;

use super::{Crs, Reader};
use crate::error::{Error, Result};
use crate::field::{Field, FieldKind, Grid, Mesh, StreamedGrid};
use crate::notice::{Message, Notice, NoticeKind};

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
    pub(super) data: Data,
    pub(super) about: About,
}

#[derive(Debug)]
pub(super) enum Data {
    Grid(Grid<'static>),
    Mesh(Mesh),
    Streamed(Box<dyn StreamedGrid>),
}

/// What a file says about its field, and what was chosen in reading it.
#[derive(Clone, Debug)]
pub(super) struct About {
    pub format: FileFormat,
    pub crs: Option<Crs>,
    pub variables: Vec<String>,
    pub variable: Option<String>,
    pub dimensions: Vec<Dimension>,
    pub title: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub value_label: Option<String>,
    /// Whether x and y are longitude and latitude, even if the datum is unknown.
    pub geographic: bool,
    /// Whether the file gave no positions, so that `flip_y` applies.
    pub bare: bool,
    notices: Vec<Notice>,
    /// The notices as they display, which [`Dataset::notices`] lends out.
    sentences: Vec<String>,
}

/// What a file turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileFormat {
    EsriAscii,
    GeoTiff,
    Gmsh,
    LegacyVtk,
    MatrixTable,
    NetCdf,
    NumPy,
    Png,
    PointTable,
    Srtm,
    Surfer6,
    Surfer7,
    SurferAscii,
    VtkXml,
}

impl FileFormat {
    pub fn name(self) -> &'static str {
        match self {
            Self::EsriAscii => "ESRI ASCII grid",
            Self::GeoTiff => "GeoTIFF",
            Self::Gmsh => "Gmsh mesh",
            Self::LegacyVtk => "legacy VTK",
            Self::MatrixTable => "table (matrix)",
            Self::NetCdf => "NetCDF",
            Self::NumPy => "NumPy array",
            Self::Png => "PNG",
            Self::PointTable => "table (points)",
            Self::Srtm => "SRTM tile",
            Self::Surfer6 => "Surfer 6 grid",
            Self::Surfer7 => "Surfer 7 grid",
            Self::SurferAscii => "Surfer ASCII grid",
            Self::VtkXml => "VTK XML",
        }
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::MatrixTable | Self::PointTable)
    }
}

impl About {
    pub fn new(format: FileFormat) -> Self {
        Self {
            format,
            crs: None,
            variables: Vec::new(),
            variable: None,
            dimensions: Vec::new(),
            title: None,
            x_label: None,
            y_label: None,
            value_label: None,
            geographic: false,
            bare: false,
            notices: Vec::new(),
            sentences: Vec::new(),
        }
    }

    pub fn add_notice(&mut self, notice: Notice) {
        self.sentences.push(notice.to_string());
        self.notices.push(notice);
    }

    pub fn note(&mut self, kind: NoticeKind, message: impl Into<Message>) {
        self.add_notice(Notice::new(kind, message));
    }

    pub fn with_grid(self, grid: Grid<'static>) -> Dataset {
        Dataset {
            data: Data::Grid(grid),
            about: self,
        }
    }

    pub fn with_mesh(self, mesh: Mesh) -> Dataset {
        Dataset {
            data: Data::Mesh(mesh),
            about: self,
        }
    }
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

    /// Gives a mesh the equation that its values solve, as [`Mesh::with_pde_text`] does. A
    /// curvilinear grid becomes a mesh first.
    ///
    /// # Errors
    /// If the equation cannot be parsed, or the file holds any other grid.
    pub fn with_pde_text(mut self, equation: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let mesh = match self.data {
            Data::Mesh(mesh) => mesh,
            Data::Grid(grid) if grid.is_curvilinear() => grid.to_mesh()?,
            Data::Grid(_) | Data::Streamed(_) => {
                let cause = "a PDE applies to meshes and scattered points, but this is a grid";
                return Err(Error::Argument(cause.into()));
            }
        };
        self.data = Data::Mesh(mesh.with_pde_text(equation, parameters)?);
        Ok(self)
    }

    /// The grid, unless the file holds a mesh or is [streamed](Self::is_streamed).
    pub fn grid(&self) -> Option<&Grid<'static>> {
        match &self.data {
            Data::Grid(grid) => Some(grid),
            Data::Mesh(_) | Data::Streamed(_) => None,
        }
    }

    /// Like [`grid`](Self::grid), but gives it up.
    pub fn into_grid(self) -> Option<Grid<'static>> {
        match self.data {
            Data::Grid(grid) => Some(grid),
            Data::Mesh(_) | Data::Streamed(_) => None,
        }
    }

    /// The mesh, if the file holds one or holds scattered points.
    pub fn mesh(&self) -> Option<&Mesh> {
        match &self.data {
            Data::Mesh(mesh) => Some(mesh),
            Data::Grid(_) | Data::Streamed(_) => None,
        }
    }

    /// Like [`mesh`](Self::mesh), but gives it up.
    pub fn into_mesh(self) -> Option<Mesh> {
        match self.data {
            Data::Mesh(mesh) => Some(mesh),
            Data::Grid(_) | Data::Streamed(_) => None,
        }
    }

    /// Whether it is a grid that [`Reader::stream_above`] has left in its file.
    pub fn is_streamed(&self) -> bool {
        matches!(self.data, Data::Streamed(_))
    }

    /// The name of the file's format, for showing to a user.
    pub fn format(&self) -> &str {
        self.about.format.name()
    }

    /// The coordinate reference system, if the file gives one.
    pub fn crs(&self) -> Option<&Crs> {
        self.about.crs.as_ref()
    }

    /// Whether x and y are longitude and latitude. They may be so with no [`crs`](Self::crs).
    pub fn is_geographic(&self) -> bool {
        self.about.geographic
    }

    /// The file's title, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.about.title.as_deref()
    }

    /// What the file calls x, with its unit. Longitude has no label.
    pub fn x_label(&self) -> Option<&str> {
        self.about.x_label.as_deref()
    }

    /// What the file calls y, with its unit. Latitude has no label.
    pub fn y_label(&self) -> Option<&str> {
        self.about.y_label.as_deref()
    }

    /// What the file calls the values, with their unit, such as `Elevation (m)`.
    pub fn value_label(&self) -> Option<&str> {
        self.about.value_label.as_deref()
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

    /// Sentences worth showing to a user: the [typed notices](Self::typed_notices), as they
    /// display.
    pub fn notices(&self) -> &[String] {
        &self.about.sentences
    }

    /// Choices made for the user, doubts about the data, and options that had no effect.
    pub fn typed_notices(&self) -> &[Notice] {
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
