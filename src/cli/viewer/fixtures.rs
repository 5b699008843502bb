//! Files for the window's tests: one plane, sampled on a fan.

use std::f64::consts::FRAC_PI_2;
use std::path::PathBuf;

use tempfile::TempDir;

use super::state::ViewerState;
use crate::cli::command::args::{FieldArgs, JobArgs, PictureArgs};
use crate::field::indices_in;
use crate::math::Point;

/// In points, and in pixels.
pub(super) const MAP_SIDE: u32 = 400;
const SAMPLES_PER_SIDE: usize = 41;

pub(super) fn plane([x, y]: Point) -> f64 {
    x + 2.0 * y
}

/// A quarter of the ring between radii 10 and 20, in rows that run outward.
fn fan_points() -> Vec<Point> {
    let share = |index: usize| index as f64 / (SAMPLES_PER_SIDE - 1) as f64;
    let point = |[column, row]: [usize; 2]| {
        let radius = 10.0 + 10.0 * share(column);
        let angle = FRAC_PI_2 * share(row);
        [radius * angle.cos(), radius * angle.sin()]
    };
    indices_in(&[0..SAMPLES_PER_SIDE, 0..SAMPLES_PER_SIDE])
        .map(point)
        .collect()
}

/// A file in a folder of its own.
pub(super) struct FanFile {
    pub path: PathBuf,
    pub folder: TempDir,
}

impl FanFile {
    fn new(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, contents).unwrap();
        Self { path, folder }
    }

    /// A table of points, which is read as a mesh. It has a second variable.
    pub fn scattered() -> Self {
        let mut table = String::from("x,y,plane,zero\n");
        for [x, y] in fan_points() {
            table += &format!("{x},{y},{},0\n", plane([x, y]));
        }
        Self::new("fan.csv", table)
    }

    /// Classic NetCDF, which is read as a curvilinear grid.
    pub fn curvilinear() -> Self {
        let points = fan_points();
        let header_length = netcdf_header(0).len();
        let mut bytes = netcdf_header(header_length);
        bytes.extend(points.iter().flat_map(|[x, _]| x.to_be_bytes()));
        bytes.extend(points.iter().flat_map(|[_, y]| y.to_be_bytes()));
        bytes.extend(points.iter().flat_map(|&point| plane(point).to_be_bytes()));
        Self::new("fan.nc", bytes)
    }

    pub fn first_view(&self) -> ViewerState {
        self.first_view_with(FieldArgs::default())
    }

    pub fn first_view_with(&self, options: FieldArgs) -> ViewerState {
        let field = FieldArgs {
            file: Some(self.path.clone()),
            ..options
        };
        let job = JobArgs {
            field,
            ..JobArgs::default()
        };
        let mut state = super::first_state(job, PictureArgs::default()).unwrap();
        state.camera.resize([f64::from(MAP_SIDE); 2].into());
        state
    }
}

/// Declares three square arrays of doubles, which follow one another from `data_offset` on.
fn netcdf_header(data_offset: usize) -> Vec<u8> {
    // The format's codes for its lists and its types.
    const DIMENSIONS: usize = 10;
    const VARIABLES: usize = 11;
    const ATTRIBUTES: usize = 12;
    const NO_LIST: [usize; 2] = [0, 0];
    const TEXT: usize = 2;
    const DOUBLE: usize = 6;

    let array_bytes = size_of::<f64>() * SAMPLES_PER_SIDE.pow(2);
    let variables = [
        ("lon", "units", "degrees_east"),
        ("lat", "units", "degrees_north"),
        ("plane", "coordinates", "lon lat"),
    ];
    let records = 0;
    let mut header = HeaderBytes(b"CDF\x01".to_vec());
    header.numbers([records, DIMENSIONS, 2]);
    header.text("row").numbers([SAMPLES_PER_SIDE]);
    header.text("column").numbers([SAMPLES_PER_SIDE]);
    header.numbers(NO_LIST);
    header.numbers([VARIABLES, variables.len()]);
    for (index, (name, attribute, value)) in variables.into_iter().enumerate() {
        let dimension_ids = [0, 1];
        header.text(name).numbers([2]).numbers(dimension_ids);
        header.numbers([ATTRIBUTES, 1]);
        header.text(attribute).numbers([TEXT]).text(value);
        header.numbers([DOUBLE, array_bytes, data_offset + index * array_bytes]);
    }
    header.0
}

struct HeaderBytes(Vec<u8>);

impl HeaderBytes {
    fn numbers<const N: usize>(&mut self, numbers: [usize; N]) -> &mut Self {
        for number in numbers {
            self.0.extend((number as u32).to_be_bytes());
        }
        self
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.numbers([text.len()]);
        self.0.extend(text.bytes());
        self.0.resize(self.0.len().next_multiple_of(4), 0);
        self
    }
}
