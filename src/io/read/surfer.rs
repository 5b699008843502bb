//! Golden Software's Surfer grids: text, and binary versions 6 and 7.

use super::cause::{Outcome, refuse};
use super::cursor::Cursor;
use super::scalar::{Class, Scalar};
use super::{About, Dataset, FileFormat, Input, Reader};
use crate::field::{Grid, check_size};
use crate::io::read::scalar::Precision;

/// Values from here up are blank. It is a little below the usual 1.70141e38, which an f32 rounds down.
const BLANK: f64 = 1.7014e38;

struct Parsed {
    size: [usize; 2],
    origin: [f64; 2],
    step: [f64; 2],
    values: Vec<f64>,
}

pub(super) fn read_text(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let parsed = version_6(
        Cursor::new(&input.text()?.trim_start().as_bytes()[4..]),
        None,
    )?;
    into_dataset(parsed, FileFormat::SurferAscii, input, reader)
}

pub(super) fn read_version_6(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let parsed = version_6(Cursor::new(&input.bytes()?[4..]), Some(false))?;
    into_dataset(parsed, FileFormat::Surfer6, input, reader)
}

pub(super) fn read_version_7(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    into_dataset(
        version_7(&input.bytes()?)?,
        FileFormat::Surfer7,
        input,
        reader,
    )
}

fn into_dataset(
    parsed: Parsed,
    format: FileFormat,
    input: &Input,
    reader: &Reader,
) -> Outcome<Dataset> {
    let Parsed {
        size,
        origin,
        step,
        values,
    } = parsed;
    let single = if format == FileFormat::Surfer6 {
        Precision::Single
    } else {
        Precision::Double
    };
    let values = values
        .into_iter()
        .map(|value| {
            if value >= BLANK {
                f64::NAN
            } else {
                reader.unless_nodata(value, single)
            }
        })
        .collect();
    let mut about = About::new(format);
    about.crs = input.crs_beside(&mut about);
    Ok(
        about.with_grid(Grid::from_vec(values, size[0], size[1])?.with_transform(
            origin,
            [step[0], 0.0],
            [0.0, step[1]],
        )?),
    )
}

/// The text format has the same fields in the same order.
fn version_6(mut cursor: Cursor, binary: Option<bool>) -> Outcome<Parsed> {
    cursor.binary = binary;
    let size = cursor.counts(
        Scalar {
            class: Class::Unsigned,
            size: 2,
        },
        "sizes",
    )?;
    check_size(size)?;
    let [x0, x1, y0, y1, _, _] = cursor.array(Scalar::F64, "limits")?;
    let values = cursor.numbers(size[0].saturating_mul(size[1]), Scalar::F32, "values")?;
    if binary.is_none() {
        cursor.expect_end(values.len())?;
    }
    Ok(Parsed {
        size,
        origin: [x0, y0],
        step: [
            (x1 - x0) / (size[0] - 1) as f64,
            (y1 - y0) / (size[1] - 1) as f64,
        ],
        values,
    })
}

/// Tagged sections. A grid section is followed by its data section; others, such as faults, are passed over.
fn version_7(bytes: &[u8]) -> Outcome<Parsed> {
    let mut cursor = Cursor::new(bytes);
    cursor.binary = Some(false);
    let mut version = 1;
    loop {
        let tag = cursor.take(4, 1, "bytes of a section's tag")?;
        let [length] = cursor.counts(Scalar::I32, "section length")?;
        let mut section = Cursor::new(cursor.take(length, 1, "bytes in a section")?);
        section.binary = cursor.binary;
        if tag == b"DSRB" {
            [version] = section.counts(Scalar::I32, "version")?;
        } else if tag == b"GRID" {
            let [rows, columns] = section.counts(Scalar::I32, "sizes")?;
            check_size([columns, rows])?;
            // The format has a rotation, which Surfer itself does not use.
            let [x, y, dx, dy, _, _, _, blank] = section.array(Scalar::F64, "limits")?;
            if !cursor
                .take(8, 1, "bytes of the data's tag")?
                .starts_with(b"DATA")
            {
                refuse!("its grid section is not followed by a data section");
            }
            let mut values = cursor.numbers(rows.saturating_mul(columns), Scalar::F64, "values")?;
            let is_blank =
                |value: f64| value == blank || version == 1 && blank > 0.0 && value > blank;
            values
                .iter_mut()
                .filter(|value| is_blank(**value))
                .for_each(|value| *value = f64::NAN);
            return Ok(Parsed {
                size: [columns, rows],
                origin: [x, y],
                step: [dx, dy],
                values,
            });
        }
    }
}
