//! SRTM height tiles: big-endian 16-bit squares of one degree, named for their south-west corner.

use super::cause::{Outcome, refuse};
use super::scalar::Scalar;
use super::{About, Dataset, FileFormat, Input, Reader};
use crate::field::Grid;
use crate::io::Crs;

const VOID: f64 = -32768.0;

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let [width, height] = match input.len {
        2_884_802 => [1201, 1201],
        25_934_402 => [3601, 3601],
        // Beyond 50 degrees of latitude, some tiles have half the columns.
        12_970_802 => [1801, 3601],
        len => {
            refuse!(
                "it has {len} bytes, which is not an SRTM tile of 1201 or 3601 samples a side; it may be cut short"
            )
        }
    };
    let name = input
        .path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_uppercase();
    let Some([west, south]) = name.as_bytes().windows(7).find_map(corner) else {
        refuse!("a tile's name gives its place, as in N44W072.hgt, and this one does not");
    };
    let grid = Grid::from_samples(Scalar::I16.decode(&input.bytes()?, true)?, [width, height])?
        .with_nodata(VOID);
    let grid = grid.with_transform(
        [west, south + 1.0],
        [1.0 / (width - 1) as f64, 0.0],
        [0.0, -1.0 / (height - 1) as f64],
    )?;
    let mut about = About::new(FileFormat::Srtm);
    about.crs = Some(Crs::from_epsg(4326));
    about.value_label = Some("Elevation (m)".into());
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}

fn corner(name: &[u8]) -> Option<[f64; 2]> {
    let angle = |part: &[u8], letters: &[u8]| {
        let sign = [1.0, -1.0][letters.iter().position(|letter| *letter == part[0])?];
        Some(sign * f64::from(std::str::from_utf8(&part[1..]).ok()?.parse::<u8>().ok()?))
    };
    Some([angle(&name[3..], b"EW")?, angle(&name[..3], b"NS")?])
}
