//! Opens a file by what it holds, and applies the options that every format shares.

mod cause;
mod cursor;
mod esri;
mod finish;
mod geotiff;
mod gmsh;
mod hgt;
mod input;
mod netcdf;
mod npy;
mod png;
mod scalar;
mod surfer;
mod table;
mod unstructured;
mod vtk;
mod vtu;

use std::ops::RangeInclusive;
use std::path::Path;

use self::cause::{Cause, Outcome, refuse};
use self::input::Input;
use super::dataset::{About, Data, Dataset, Dimension};
use crate::error::{Error, Result};
use crate::field::{Grid, Mesh};
use crate::math::Bounds;

/// How to read a table that could be either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableLayout {
    /// Each cell is a sample of a grid.
    Matrix,
    /// Each row is a point with its values.
    Points,
}

/// The decimal mark in a table's numbers. The other mark may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How heights are packed in a PNG's colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decode {
    /// Mapbox's: -10000 + 0.1 (65536 R + 256 G + B).
    TerrainRgb,
    /// Mapzen's: 256 R + G + B / 256 - 32768.
    Terrarium,
}

/// Options for reading a file. One that does not apply to the file is refused, or noted in
/// [`Dataset::notices`].
///
/// ```
/// let table = b"x,y,depth,speed\n0,0,1,5\n1,0,2,6\n0,1,3,7\n";
/// let dataset = isopleth::Reader::new().variable("speed").from_bytes("survey.csv", table.to_vec())?;
/// assert_eq!(dataset.variables(), ["depth", "speed"]);
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    variable: Option<String>,
    slices: Vec<(String, usize)>,
    nodata: Option<f64>,
    layout: Option<TableLayout>,
    decimal: Option<Decimal>,
    skip_rows: Option<usize>,
    decode: Option<Decode>,
    flip_y: bool,
    wrap: bool,
    max_edge: Option<f64>,
    gradient: Option<[String; 2]>,
    crop: Option<Bounds>,
    stream_above: Option<usize>,
}

impl Reader {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses a NetCDF variable, a table's column, a mesh's array (`name:2` for a component, from 0), or
    /// a raster's band (from 1).
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.variable = Some(name.into());
        self
    }

    /// Chooses an index, from 0, on a further dimension.
    pub fn slice(mut self, dimension: impl Into<String>, index: usize) -> Self {
        let dimension = dimension.into();
        self.slices.retain(|(name, _)| *name != dimension);
        self.slices.push((dimension, index));
        self
    }

    /// Adds a value that means missing, as it is stored, before any scale and offset.
    pub fn nodata(mut self, value: f64) -> Self {
        self.nodata = Some(value);
        self
    }

    /// Settles whether a table is a matrix or points.
    pub fn layout(mut self, layout: TableLayout) -> Self {
        self.layout = Some(layout);
        self
    }

    /// Settles a table's decimal mark.
    pub fn decimal(mut self, decimal: Decimal) -> Self {
        self.decimal = Some(decimal);
        self
    }

    /// Passes over a table's first lines.
    pub fn skip_rows(mut self, lines: usize) -> Self {
        self.skip_rows = Some(lines);
        self
    }

    /// Reads heights from a PNG's colours.
    pub fn decode(mut self, decode: Decode) -> Self {
        self.decode = Some(decode);
        self
    }

    /// Puts row 0 of a bare matrix at the top.
    pub fn flip_y(mut self, flip: bool) -> Self {
        self.flip_y = flip;
        self
    }

    /// Closes a global grid across its longitude seam, by repeating its first column 360 degrees on.
    pub fn wrap_longitude(mut self, wrap: bool) -> Self {
        self.wrap = wrap;
        self
    }

    /// Drops triangles with a longer edge.
    pub fn max_edge(mut self, length: f64) -> Self {
        self.max_edge = Some(length);
        self
    }

    /// Names the columns or arrays that hold the exact gradient at each node.
    pub fn gradient(mut self, x: impl Into<String>, y: impl Into<String>) -> Self {
        self.gradient = Some([x.into(), y.into()]);
        self
    }

    /// Keeps a rectangle, as [`Grid::crop`] and [`Mesh::crop`] do. Of a GeoTIFF, only that part is read.
    pub fn crop(mut self, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Self {
        self.crop = Some(Bounds {
            min: [*x.start(), *y.start()],
            max: [*x.end(), *y.end()],
        });
        self
    }

    /// Leaves a GeoTIFF whose samples take more than `bytes` in its file. It is then read a block of rows at a
    /// time, whenever it is contoured.
    pub fn stream_above(mut self, bytes: usize) -> Self {
        self.stream_above = Some(bytes);
        self
    }

    /// Reads a file. Its format is told by its content, and then by its name.
    ///
    /// # Errors
    /// [`Error::Read`], which names the file and what is wrong with it or with the options.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Dataset> {
        let path = path.as_ref();
        self.guarded(path, || Input::open(path))
    }

    /// Reads a file that is in memory. `name` is used in messages, and where the content does not tell all.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn from_bytes(&self, name: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Dataset> {
        let name = name.as_ref();
        self.guarded(name, || Input::in_memory(name, bytes))
    }

    /// A panic in another crate's parser means a damaged file, and is reported as one.
    fn guarded(&self, path: &Path, input: impl FnOnce() -> Outcome<Input>) -> Result<Dataset> {
        let read = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.read(&input()?)));
        let outcome = read.unwrap_or_else(|_| {
            Err(Cause(
                "the file is damaged in a way that its decoder did not expect".into(),
            ))
        });
        outcome.map_err(|Cause(cause)| Error::read(path, cause))
    }

    fn read(&self, input: &Input) -> Outcome<Dataset> {
        let head = input.head();
        let starts = |magic: &[&[u8]]| magic.iter().any(|magic| head.starts_with(magic));
        let text = input::decode_text(head);
        let first_word = text
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let read: fn(&Input, &Self) -> Outcome<Dataset> = match () {
            () if head.is_empty() => refuse!("the file is empty"),
            // A tile of heights has no signature, and could begin with any.
            () if input.has_extension("hgt") => hgt::read,
            () if starts(&[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]) => geotiff::read,
            () if starts(&[b"\x93NUMPY"]) => npy::read,
            () if starts(&[b"\x89PNG"]) => png::read,
            () if starts(&[b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"]) => netcdf::read,
            () if starts(&[b"DSBB", b"DSRB"]) || first_word == "dsaa" => surfer::read,
            () if text
                .trim_start()
                .to_lowercase()
                .starts_with("# vtk datafile") =>
            {
                vtk::read
            }
            () if first_word.starts_with('<') && text.contains("<VTKFile") => vtu::read,
            () if first_word.starts_with('$') && text.contains("$MeshFormat") => gmsh::read,
            () if esri::is_header(&text) => esri::read,
            () => {
                input.refuse_other_formats(&text)?;
                table::read
            }
        };
        self.finish(read(input, self)?)
    }

    /// The position of the variable to read: the one named, or else `default`, with a notice of the others.
    fn choose(&self, about: &mut About, kind: &str, default: usize) -> Outcome<usize> {
        let chosen = match &self.variable {
            Some(name) => find_name(&about.variables, name, kind)?,
            None if about.variables.is_empty() => {
                refuse!("there is no {kind} of numbers to contour")
            }
            None => default,
        };
        about.variable = Some(about.variables[chosen].clone());
        if self.variable.is_none() && about.variables.len() > 1 {
            about.notices.push(format!(
                "taking the {kind} '{}'; --var chooses among {}",
                about.variables[chosen],
                listed(&about.variables)
            ));
        }
        Ok(chosen)
    }

    /// The index to read on a further dimension.
    fn index_on(&self, about: &mut About, name: &str, len: usize) -> Outcome<usize> {
        let given = self
            .slices
            .iter()
            .find(|(dimension, _)| dimension == name)
            .map(|&(_, index)| index);
        let index = given.unwrap_or(0);
        if index >= len {
            refuse!("'{name}' has {len} slices, counted from 0, so there is no slice {index}");
        }
        if given.is_none() && len > 1 {
            about.notices.push(format!(
                "taking the first of {len} slices on '{name}'; --slice {name}=N chooses another"
            ));
        }
        about.dimensions.push(Dimension {
            name: name.to_owned(),
            len,
            index,
        });
        Ok(index)
    }

    /// The grid with the user's nodata value added.
    fn marked(&self, grid: Grid<'static>) -> Grid<'static> {
        self.nodata.into_iter().fold(grid, Grid::with_nodata)
    }

    /// NaN for the value that the user says is missing. `single` says that it was stored as an f32.
    fn unless_nodata(&self, value: f64, single: bool) -> f64 {
        if self
            .nodata
            .is_some_and(|nodata| value == nodata || single && value == f64::from(nodata as f32))
        {
            f64::NAN
        } else {
            value
        }
    }
}

fn find_name(names: &[String], name: &str, kind: &str) -> Outcome<usize> {
    let position = names.iter().position(|known| known == name).or_else(|| {
        names
            .iter()
            .position(|known| known.eq_ignore_ascii_case(name))
    });
    position.ok_or_else(|| {
        Cause(format!(
            "there is no {kind} '{name}'; there are {}",
            listed(names)
        ))
    })
}

/// `Height (m)`, from whichever of the two a file gives. A unit of `1` means none.
fn label(name: Option<&str>, unit: Option<&str>) -> Option<String> {
    match (
        name,
        unit.map(|unit| unit.trim_matches(['(', ')']))
            .filter(|unit| !["", "1"].contains(unit)),
    ) {
        (Some(name), Some(unit)) => Some(format!("{name} ({unit})")),
        (name, unit) => name.or(unit).map(str::to_owned),
    }
}

fn listed(names: &[String]) -> String {
    const MOST: usize = 24;
    let shown = names
        .iter()
        .take(MOST)
        .map(|name| format!("'{name}'"))
        .collect::<Vec<_>>()
        .join(", ");
    match names.len() {
        0 => "none".into(),
        1..=MOST => shown,
        count => format!("{shown} and {} more", count - MOST),
    }
}

impl About {
    fn of(format: &'static str) -> Self {
        Self {
            format,
            ..Self::default()
        }
    }

    fn with_grid(self, grid: Grid<'static>) -> Dataset {
        Dataset {
            data: Data::Grid(grid),
            about: self,
        }
    }

    fn with_mesh(self, mesh: Mesh) -> Dataset {
        Dataset {
            data: Data::Mesh(mesh),
            about: self,
        }
    }
}
