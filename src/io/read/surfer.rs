//! Golden Software's Surfer grids: text, and binary versions 6 and 7. Rows run from the bottom.

use super::cause::{Outcome, refuse};
use super::cursor::Cursor;
use super::scalar::{ByteOrder, Precision, StoredType};
use super::{Input, Reader};
use crate::field::{Grid, check_size};
use crate::io::dataset::{About, Dataset, FileFormat};

/// Values from here up are blank. It is a little below the usual 1.70141e38, which an f32 rounds
/// down.
const BLANK: f64 = 1.7014e38;
/// The length of `DSAA` or `DSBB` at the start of a file, and of a section's tag in version 7.
const TAG_BYTES: usize = 4;

struct SurferGrid {
    size: [usize; 2],
    origin: [f64; 2],
    spacing: [f64; 2],
    values: Vec<f64>,
}

pub(super) fn read_text(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let text = input.text()?;
    let after_tag = text.trim_start().as_bytes().get(TAG_BYTES..);
    let mut cursor = Cursor::text(after_tag.unwrap_or_default());
    let grid = version_6(&mut cursor)?;
    cursor.expect_end(grid.values.len())?;
    grid.into_dataset(FileFormat::SurferAscii, input, reader)
}

pub(super) fn read_version_6(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let bytes = input.bytes()?;
    let grid = version_6(&mut Cursor::binary(&bytes[TAG_BYTES..], ByteOrder::Little))?;
    grid.into_dataset(FileFormat::Surfer6, input, reader)
}

pub(super) fn read_version_7(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let grid = version_7(&mut Cursor::binary(&input.bytes()?, ByteOrder::Little))?;
    grid.into_dataset(FileFormat::Surfer7, input, reader)
}

impl SurferGrid {
    fn into_dataset(
        mut self,
        format: FileFormat,
        input: &Input,
        reader: &Reader,
    ) -> Outcome<Dataset> {
        let precision = match format {
            FileFormat::Surfer6 => Precision::Single,
            _ => Precision::Double,
        };
        for value in &mut self.values {
            *value = if *value >= BLANK {
                f64::NAN
            } else {
                reader.unless_nodata(*value, precision)
            };
        }
        let [width, height] = self.size;
        let [dx, dy] = self.spacing;
        let grid = Grid::from_vec(self.values, width, height)?;
        let grid = grid.with_transform(self.origin, [dx, 0.0], [0.0, dy])?;
        let mut about = About::new(format);
        about.crs = input.crs_beside(&mut about);
        Ok(about.with_grid(grid))
    }
}

/// The text format has the same fields in the same order.
fn version_6(cursor: &mut Cursor) -> Outcome<SurferGrid> {
    let [width, height] = cursor.counts(StoredType::U16, "sizes")?;
    check_size([width, height])?;
    let [left, right, bottom, top, _least, _greatest] = cursor.array(StoredType::F64, "limits")?;
    let dx = (right - left) / (width - 1) as f64;
    let dy = (top - bottom) / (height - 1) as f64;
    Ok(SurferGrid {
        size: [width, height],
        origin: [left, bottom],
        spacing: [dx, dy],
        values: cursor.numbers(width.saturating_mul(height), StoredType::F32, "values")?,
    })
}

/// Tagged sections. Those before the grid's, such as faults, are passed over.
fn version_7(cursor: &mut Cursor) -> Outcome<SurferGrid> {
    let mut revision = 1;
    loop {
        let tag = cursor.bytes(TAG_BYTES, "bytes of a section's tag")?;
        let [length] = cursor.counts(StoredType::I32, "section length")?;
        let body = cursor.bytes(length, "bytes in a section")?;
        let mut section = Cursor::binary(body, ByteOrder::Little);
        match tag {
            b"DSRB" => [revision] = section.counts(StoredType::I32, "version")?,
            b"GRID" => return grid_and_data(&mut section, cursor, revision),
            _ => {}
        }
    }
}

/// A grid section, and the data section that `rest` must begin with.
fn grid_and_data(section: &mut Cursor, rest: &mut Cursor, revision: usize) -> Outcome<SurferGrid> {
    let [height, width] = section.counts(StoredType::I32, "sizes")?;
    check_size([width, height])?;
    // Surfer itself does not use the rotation.
    let [left, bottom, dx, dy, _least, _greatest, _rotation, blank] =
        section.array(StoredType::F64, "limits")?;

    let tag_and_length = rest.bytes(TAG_BYTES + StoredType::I32.size, "bytes of the data's tag")?;
    if !tag_and_length.starts_with(b"DATA") {
        refuse!("its grid section is not followed by a data section");
    }
    let mut values = rest.numbers(width.saturating_mul(height), StoredType::F64, "values")?;
    let blanks_greater_values = revision == 1 && blank > 0.0;
    for value in &mut values {
        if *value == blank || (blanks_greater_values && *value > blank) {
            *value = f64::NAN;
        }
    }
    Ok(SurferGrid {
        size: [width, height],
        origin: [left, bottom],
        spacing: [dx, dy],
        values,
    })
}
