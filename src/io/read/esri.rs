//! ESRI's ASCII grids.

use super::cause::{Cause, Outcome, refuse};
use super::cursor::Cursor;
use super::scalar::Scalar;
use super::{About, Dataset, FileFormat, Input, Reader};
use crate::field::{Grid, check_size};

#[rustfmt::skip]
const KEYS: [&str; 13] = [
    "ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "xllcentre", "yllcentre", "cellsize", "dx", "dy",
    "nodata_value", "nodata",
];

fn key_of(word: &[u8]) -> Option<&'static str> {
    KEYS.into_iter()
        .find(|key| key.as_bytes().eq_ignore_ascii_case(word))
}

pub(super) fn is_header(text: &str) -> bool {
    let words: Vec<&str> = text.split_whitespace().take(3).collect();
    matches!(words[..], [first, _, third] if key_of(first.as_bytes()).is_some() && key_of(third.as_bytes()).is_some())
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let text = input.text()?;
    let mut cursor = Cursor::new(text.as_bytes());
    let mut header = Vec::new();
    while let Some(key) = cursor.peek().and_then(key_of) {
        cursor.word();
        header.push((key, cursor.text_number("header")?));
    }
    let find = |keys: &[&str]| {
        header
            .iter()
            .find(|(key, _)| keys.contains(key))
            .map(|&(_, value)| value)
    };
    let need = |keys: &[&str]| {
        find(keys).ok_or_else(|| Cause::new(format!("its header has no {}", keys[0])))
    };
    let size @ [width, height] = [
        cursor.whole(need(&["ncols"])?, "header")?,
        cursor.whole(need(&["nrows"])?, "header")?,
    ];
    check_size(size)?;
    let step = [need(&["cellsize", "dx"])?, need(&["cellsize", "dy"])?];
    if step.iter().any(|&step| step <= 0.0) {
        refuse!("its cell size must be positive");
    }
    let centre = |axis: &str, step: f64| match find(&[
        &format!("{axis}llcenter"),
        &format!("{axis}llcentre"),
    ]) {
        Some(centre) => Ok(centre),
        None => need(&[&format!("{axis}llcorner")]).map(|corner| corner + step / 2.0),
    };
    let origin = [
        centre("x", step[0])?,
        centre("y", step[1])? + (height - 1) as f64 * step[1],
    ];

    let mut values = cursor.numbers(width.saturating_mul(height), Scalar::F64, "values")?;
    cursor.expect_end(values.len())?;
    // Writers print a huge marker to different precisions in the header and the body.
    let nodata = find(&["nodata_value", "nodata"]).unwrap_or(f64::NAN);
    let is_marker = |value: f64| {
        value == nodata
            || value as f32 == nodata as f32 && nodata.fract() != 0.0
            || nodata.abs() > 1e30 && (value / nodata - 1.0).abs() < 1e-5
    };
    values
        .iter_mut()
        .filter(|value| is_marker(**value))
        .for_each(|value| *value = f64::NAN);
    let grid = Grid::from_vec(values, width, height)?.with_transform(
        origin,
        [step[0], 0.0],
        [0.0, -step[1]],
    )?;
    let mut about = About::new(FileFormat::EsriAscii);
    about.crs = input.crs_beside(&mut about);
    Ok(about.with_grid(reader.with_user_nodata(grid)))
}
