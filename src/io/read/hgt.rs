//! SRTM height tiles: big-endian 16-bit squares of one degree, named for their south-west corner.

use super::cause::{Outcome, refuse};
use super::scalar::{ByteOrder, StoredType};
use super::{Input, Reader};
use crate::field::Grid;
use crate::io::crs::{Crs, WGS_84};
use crate::io::dataset::{About, Dataset, FileFormat};

const VOID: f64 = -32768.0;
/// Columns and rows at three arc seconds, at one, and at one beyond 50 degrees of latitude, where
/// some tiles have half the columns.
const TILE_SIZES: [[usize; 2]; 3] = [[1201, 1201], [3601, 3601], [1801, 3601]];
const SAMPLE: StoredType = StoredType::I16;

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let fills_file =
        |[width, height]: &[usize; 2]| (width * height * SAMPLE.size) as u64 == input.len;
    let Some([width, height]) = TILE_SIZES.into_iter().find(fills_file) else {
        refuse!(
            "it has {} bytes, which is not an SRTM tile of 1201 or 3601 samples a side; it may be \
             cut short",
            input.len
        );
    };
    let name = input.path.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_uppercase();
    let mut places = name.as_bytes().windows("N44W072".len());
    let Some([west, south]) = places.find_map(south_west_corner) else {
        refuse!("a tile's name gives its place, as in N44W072.hgt, and this one does not");
    };

    let samples = SAMPLE.decode(&input.bytes()?, ByteOrder::Big)?;
    let north_west = [west, south + 1.0];
    let column_step = [1.0 / (width - 1) as f64, 0.0];
    let row_step = [0.0, -1.0 / (height - 1) as f64];
    let grid = Grid::from_samples(samples, [width, height])?
        .with_nodata(VOID)
        .with_transform(north_west, column_step, row_step)?;

    let mut about = About::new(FileFormat::Srtm);
    about.crs = Some(Crs::from_epsg(WGS_84));
    about.value_label = Some("Elevation (m)".into());
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}

/// The longitude and latitude in a name such as `N44W072`.
fn south_west_corner(name: &[u8]) -> Option<[f64; 2]> {
    let (latitude, longitude) = name.split_at("N44".len());
    Some([
        degrees(longitude, b'E', b'W')?,
        degrees(latitude, b'N', b'S')?,
    ])
}

fn degrees(text: &[u8], positive: u8, negative: u8) -> Option<f64> {
    let (&letter, digits) = text.split_first()?;
    let angle = f64::from(std::str::from_utf8(digits).ok()?.parse::<u8>().ok()?);
    if letter == positive {
        Some(angle)
    } else {
        (letter == negative).then_some(-angle)
    }
}
