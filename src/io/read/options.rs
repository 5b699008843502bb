//! The options for reading a file.

use std::ops::RangeInclusive;

use super::scalar::Precision;
use crate::field::Grid;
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
/// [`Dataset::notices`](crate::Dataset::notices).
///
/// ```
/// let table = b"x,y,depth,speed\n0,0,1,5\n1,0,2,6\n0,1,3,7\n";
/// let reader = isopleth::Reader::new().variable("speed");
/// let dataset = reader.from_bytes("survey.csv", table.to_vec())?;
/// assert_eq!(dataset.variables(), ["depth", "speed"]);
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    pub(super) variable: Option<String>,
    pub(super) slices: Vec<(String, usize)>,
    pub(super) nodata: Option<f64>,
    pub(super) layout: Option<TableLayout>,
    pub(super) decimal: Option<Decimal>,
    pub(super) skip_rows: Option<usize>,
    pub(super) decode: Option<Decode>,
    pub(super) flip_y: bool,
    pub(super) wrap: bool,
    pub(super) max_edge: Option<f64>,
    pub(super) gradient: Option<[String; 2]>,
    pub(super) crop: Option<Bounds>,
    pub(super) stream_above: Option<usize>,
}

impl Reader {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses a NetCDF variable, a table's column, a mesh's array (`name:2` for a component, from
    /// 0), or a raster's band (from 1).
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

    /// Closes a global grid across its longitude seam, by repeating its first column 360 degrees
    /// on.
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

    /// Keeps a rectangle, as [`Grid::crop`] and [`Mesh::crop`](crate::Mesh::crop) do. Of a GeoTIFF,
    /// only that part is read.
    pub fn crop(mut self, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Self {
        self.crop = Some(Bounds {
            min: [*x.start(), *y.start()],
            max: [*x.end(), *y.end()],
        });
        self
    }

    /// Leaves a GeoTIFF whose samples take more than `bytes` in its file. It is then read a block
    /// of rows at a time, whenever it is contoured.
    pub fn stream_above(mut self, bytes: usize) -> Self {
        self.stream_above = Some(bytes);
        self
    }

    /// The grid with the user's nodata value added.
    pub(super) fn with_user_nodata(&self, grid: Grid<'static>) -> Grid<'static> {
        match self.nodata {
            Some(nodata) => grid.with_nodata(nodata),
            None => grid,
        }
    }

    /// NaN for the value that the user says is missing, given the precision it was stored in.
    pub(super) fn unless_nodata(&self, value: f64, stored: Precision) -> f64 {
        let Some(nodata) = self.nodata else {
            return value;
        };
        let is_rounded_nodata = stored == Precision::Single && value == f64::from(nodata as f32);
        if value == nodata || is_rounded_nodata {
            f64::NAN
        } else {
            value
        }
    }
}
