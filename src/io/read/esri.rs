//! ESRI's ASCII grids: a header of keys and numbers in any order, then the rows from the top.

use super::cause::{Outcome, refuse};
use super::cursor::Cursor;
use super::scalar::StoredType;
use super::{Input, Reader};
use crate::field::{Grid, check_size};
use crate::io::dataset::{About, Dataset, FileFormat};

const KEYS: &[&str] = &[
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "xllcentre",
    "yllcentre",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
    "nodata",
];
/// Writers print a marker above this size to different precisions in the header and the body.
const HUGE_MARKER: f64 = 1e30;
/// The relative difference that printing six digits can make.
const PRINTING_ERROR: f64 = 1e-5;

struct EsriHeader(Vec<(&'static str, f64)>);

/// Whether the text begins with a key, a value and another key.
pub(super) fn is_header(text: &str) -> bool {
    let is_key = |word: Option<&str>| word.is_some_and(|word| key_of(word.as_bytes()).is_some());
    let mut words = text.split_whitespace();
    is_key(words.next()) && is_key(words.nth(1))
}

fn key_of(word: &[u8]) -> Option<&'static str> {
    KEYS.iter()
        .copied()
        .find(|key| key.as_bytes().eq_ignore_ascii_case(word))
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let text = input.text()?;
    let mut cursor = Cursor::text(text.as_bytes());
    let header = EsriHeader::read(&mut cursor)?;

    let width = cursor.checked_count(header.need(&["ncols"])?, "header")?;
    let height = cursor.checked_count(header.need(&["nrows"])?, "header")?;
    check_size([width, height])?;
    let dx = header.need(&["cellsize", "dx"])?;
    let dy = header.need(&["cellsize", "dy"])?;
    if dx <= 0.0 || dy <= 0.0 {
        refuse!("its cell size must be positive");
    }
    let left = header.least_centre("x", dx)?;
    let top = header.least_centre("y", dy)? + (height - 1) as f64 * dy;

    let mut values = cursor.numbers(width.saturating_mul(height), StoredType::F64, "values")?;
    cursor.expect_end(values.len())?;
    if let Some(nodata) = header.find(&["nodata_value", "nodata"]) {
        for value in values.iter_mut().filter(|value| is_marker(**value, nodata)) {
            *value = f64::NAN;
        }
    }

    let grid = Grid::from_vec(values, width, height)?;
    let grid = grid.with_transform([left, top], [dx, 0.0], [0.0, -dy])?;
    let mut about = About::new(FileFormat::EsriAscii);
    about.crs = input.crs_beside(&mut about);
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}

fn is_marker(value: f64, nodata: f64) -> bool {
    let is_rounded = || value as f32 == nodata as f32 && nodata.fract() != 0.0;
    let is_reprinted =
        || nodata.abs() > HUGE_MARKER && (value / nodata - 1.0).abs() < PRINTING_ERROR;
    value == nodata || is_rounded() || is_reprinted()
}

impl EsriHeader {
    fn read(cursor: &mut Cursor) -> Outcome<Self> {
        let mut entries = Vec::new();
        while let Some(key) = cursor.peek().and_then(key_of) {
            cursor.word();
            entries.push((key, cursor.text_number("header")?));
        }
        Ok(Self(entries))
    }

    /// The first value under any of these spellings of a key.
    fn find(&self, spellings: &[&str]) -> Option<f64> {
        let entry = self.0.iter().find(|(key, _)| spellings.contains(key));
        entry.map(|&(_, value)| value)
    }

    fn need(&self, spellings: &[&str]) -> Outcome<f64> {
        match self.find(spellings) {
            Some(value) => Ok(value),
            None => refuse!("its header has no {}", spellings[0]),
        }
    }

    /// The x or y of the centre of the lower left cell.
    fn least_centre(&self, axis: &str, cell_size: f64) -> Outcome<f64> {
        match self.find(&[&format!("{axis}llcenter"), &format!("{axis}llcentre")]) {
            Some(centre) => Ok(centre),
            None => Ok(self.need(&[&format!("{axis}llcorner")])? + cell_size / 2.0),
        }
    }
}
