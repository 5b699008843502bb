//! NetCDF, classic and 4, by the CF conventions.

mod axes;
mod file;
mod gmt;
mod packing;
mod variable;

use netcdf_reader::NcFile;

use self::axes::{Coordinates, MapAxes};
use self::file::{NetCdfFile, damaged};
use self::variable::NetCdfVariable;
use super::cause::{Outcome, refuse};
use super::{Input, Reader};
use crate::field::{Grid, check_size};
use crate::io::crs::{Crs, WGS_84};
use crate::io::dataset::{About, Dataset, FileFormat};
use crate::notice::NoticeKind;

/// The most samples in one slice, which is read whole as f64.
const MAX_SAMPLES: usize = 1 << 30;
const METRES_PER_KILOMETRE: f64 = 1000.0;
const FULL_TURN: f64 = 360.0;
/// A longer step between neighbouring longitudes is a jump at the seam.
const LONGEST_LONGITUDE_STEP: f64 = 270.0;

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let opened = if input.is_in_memory() {
        NcFile::from_bytes(&input.bytes()?)
    } else {
        NcFile::open(&input.path)
    };
    let opened = opened.map_err(damaged)?;
    let file = NetCdfFile::new(&opened, input)?;
    let mut about = About::new(FileFormat::NetCdf);
    about.title = file.title();

    let fields = file.fields();
    if fields.is_empty()
        && let Some(grid) = gmt::old_grid(&file, reader.nodata)?
    {
        return Ok(about.with_grid(grid));
    }
    about.variables = fields.iter().map(|field| field.path.clone()).collect();
    let field = fields[reader.choose(&mut about, "variable", 0)?];
    read_field(&file, field, reader, about)
}

fn read_field(
    file: &NetCdfFile,
    field: &NetCdfVariable,
    reader: &Reader,
    mut about: About,
) -> Outcome<Dataset> {
    let axes = MapAxes::of(file, field);
    let [width, height] = axes.size();
    check_size([width, height])?;
    if width.saturating_mul(height) > MAX_SAMPLES {
        refuse!("a slice of {width} by {height} samples is beyond the limit of {MAX_SAMPLES}");
    }
    for dimension in axes.further_dimensions() {
        reader.index_on(&mut about, &dimension.name, dimension.size as usize)?;
    }
    let values = axes.in_rows(field, file.values(field, &about.dimensions, reader.nodata)?)?;
    about.value_label = field.label();

    let coordinates = Coordinates::of(file, &axes);
    describe_system(file, field, &coordinates, &mut about);
    let mut x = Positions::read(file, &axes, coordinates.x, width, &about)?;
    let y = Positions::read(file, &axes, coordinates.y, height, &about)?;
    about.x_label = x.label;
    about.y_label = y.label;
    if about.geographic {
        unwrap_longitudes(&mut x.values, width);
    }

    let grid = Grid::from_vec(values, width, height)?;
    Ok(about.with_grid(if coordinates.are_curvilinear {
        grid.with_coordinates(&x.values, &y.values)?
    } else {
        grid.with_axes(&x.values, &y.values)?
    }))
}

/// Says in `about` what the coordinates mean.
fn describe_system(
    file: &NetCdfFile,
    field: &NetCdfVariable,
    coordinates: &Coordinates,
    about: &mut About,
) {
    about.geographic = coordinates.are_degrees();
    about.bare = coordinates.y.is_none();
    // A grid mapping describes a field's own axes, and not the longitudes and latitudes beside it.
    if !coordinates.are_curvilinear {
        about.crs = file.mapped_crs(field);
    }
    if about.crs.is_none() && about.geographic {
        about.crs = Some(Crs::from_epsg(WGS_84));
    }
    if about.crs.is_none() && field.text("grid_mapping").is_some() {
        about.note(
            NoticeKind::Omitted,
            "its grid mapping has no well-known text, so the output has no CRS",
        );
    }
}

/// The x or the y of the samples, in the units of the CRS.
struct Positions {
    values: Vec<f64>,
    label: Option<String>,
}

impl Positions {
    /// With no coordinate, the positions count from 0 to `len`.
    fn read(
        file: &NetCdfFile,
        axes: &MapAxes,
        coordinate: Option<&NetCdfVariable>,
        len: usize,
        about: &About,
    ) -> Outcome<Self> {
        let Some(coordinate) = coordinate else {
            let values = (0..len).map(|index| index as f64).collect();
            return Ok(Self {
                values,
                label: None,
            });
        };
        let mut values = file.values(coordinate, &about.dimensions, None)?;
        if axes.are_dimensions_of(coordinate) {
            values = axes.in_rows(coordinate, values)?;
        }
        let is_in_metres = |crs: &Crs| !crs.is_geographic() && crs.unit() == Some("m");
        if coordinate.is_in_kilometres() && about.crs.as_ref().is_some_and(is_in_metres) {
            for value in &mut values {
                *value *= METRES_PER_KILOMETRE;
            }
            return Ok(Self {
                values,
                label: None,
            });
        }
        let label = coordinate.label().filter(|_| !about.geographic);
        Ok(Self { values, label })
    }
}

/// Adds whole turns, so that no longitude jumps from the one before it, nor the first of a row from
/// the first of the row before.
fn unwrap_longitudes(longitudes: &mut [f64], width: usize) {
    // Two columns may really be the two ends of the globe.
    if width <= 2 {
        return;
    }
    let mut row_start = f64::NAN;
    for row in longitudes.chunks_mut(width) {
        let mut previous = row_start;
        let known = row.iter_mut().filter(|longitude| longitude.is_finite());
        for (index, longitude) in known.enumerate() {
            let step = *longitude - previous;
            if step.abs() > LONGEST_LONGITUDE_STEP {
                *longitude -= FULL_TURN * (step / FULL_TURN).round();
            }
            previous = *longitude;
            if index == 0 {
                row_start = previous;
            }
        }
    }
}
