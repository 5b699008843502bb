//! Chooses the columns of a list of points that are x and y.

use super::columns::{Column, Columns};
use super::shape::section_dates;
use crate::io::dataset::About;
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::meaning::{
    PositionPair, Role, Weight, either, note_axes, position_pair, section_order,
};
use crate::io::read::{Input, Reader};
use crate::levels::ValueRange;
use crate::notice::{NoticeKind, Setting, message};

/// A coordinate that varies by less than this share of the other two is constant but for rounding.
const FLAT: f64 = 1e-6;
/// Surveyors put their origin at least this far away, to keep coordinates positive.
const LEAST_SURVEY_COORDINATE: f64 = 900.0;
const UTM_EASTINGS: std::ops::Range<f64> = 160e3..840e3;
/// Less those near the equator, which are common as eastings in other systems.
const UTM_NORTHINGS: std::ops::Range<f64> = 2.5e6..10e6;

pub(super) fn choose<'a>(
    columns: &'a Columns,
    input: &Input,
    reader: &Reader,
    about: &mut About,
) -> Outcome<[&'a Column; 2]> {
    if let Some(given) = given(columns, reader)? {
        return Ok(given);
    }
    match position_pair(&columns.meanings())? {
        Some(pair) => Ok(named(columns, pair, about)),
        None => unnamed(columns, input, reader, about),
    }
}

fn given<'a>(columns: &'a Columns, reader: &Reader) -> Outcome<Option<[&'a Column; 2]>> {
    let table = columns.table;
    let all = 0..table.columns.end;
    let names: Vec<String> = all.map(|index| table.name_or_number(index)).collect();
    let Some([x, y]) = reader.given_axes(&names, "column", true)? else {
        return Ok(None);
    };
    let find = |index: usize| match columns.list.iter().find(|column| column.index == index) {
        Some(column) => Ok(column),
        None => refuse!("the column '{}' holds no numbers or dates", names[index]),
    };
    Ok(Some([find(x)?, find(y)?]))
}

fn note(about: &mut About, axes: [&Column; 2]) {
    note_axes(about, "columns", axes.map(|column| column.name.as_str()));
}

/// The pair, or else the plane that the points lie in, if one of the pair is constant.
fn named<'a>(columns: &'a Columns, pair: PositionPair, about: &mut About) -> [&'a Column; 2] {
    let [x, y] = pair.indices.map(|index| &columns.list[index]);
    let extent = |column: &Column| {
        let range = ValueRange::of(columns.numbers(column));
        range.map_or(0.0, |range| range.max - range.min)
    };
    let is_vertical = |column: &&Column| column.meaning.role == Role::Vertical;
    // A section needs a fourth column, for its values.
    let vertical = columns.numeric().find(is_vertical);
    if let Some(z) = vertical.filter(|_| columns.numeric().count() > 3) {
        let [in_x, in_y, in_z] = [x, y, z].map(extent);
        let across = if in_x > in_y { x } else { y };
        if in_z > 0.0 && in_x.min(in_y) <= FLAT * in_z.min(in_x.max(in_y)) {
            note(about, [across, z]);
            return [across, z];
        }
    }
    if pair.has_rival || pair.weight < Weight::Name {
        note(about, [x, y]);
    }
    [x, y]
}

/// The dates and the first measurement, or else the first two measurements.
fn unnamed<'a>(
    columns: &'a Columns,
    input: &Input,
    reader: &Reader,
    about: &mut About,
) -> Outcome<[&'a Column; 2]> {
    let is_free = |column: &&Column| reader.variable.as_ref() != Some(&column.name);
    let measured: Vec<&Column> = columns.measured().filter(is_free).take(3).collect();
    let numeric: Vec<&Column> = columns.numeric().filter(is_free).collect();
    if let Some(dates) = section_dates(columns)
        && let Some(&other) = measured.first().or(numeric.first())
    {
        let axes = [other, dates];
        let axes = section_order(axes.map(|column| &column.meaning)).map(|k| axes[k]);
        note(about, axes);
        return Ok(axes);
    }

    let needed = if reader.variable.is_some() { 2 } else { 3 };
    let has_enough = measured.len() >= needed;
    let [x, y, ..] = (if has_enough { &measured } else { &numeric })[..] else {
        refuse!("points need columns for x, y and a value");
    };
    if is_survey(columns, [x, y]) {
        return survey_axes(columns, [x, y], input, about);
    }
    if columns.table.columns.len() > 3 || x.meaning.role == Role::Identifier {
        note(about, [x, y]);
    }
    Ok([x, y])
}

/// Whether rows with no header are a point's number, two coordinates on a map, and so on.
fn is_survey(columns: &Columns, axes: [&Column; 2]) -> bool {
    let table = columns.table;
    let first = &columns.list[0];
    let is_on_map = |column: &Column| {
        let mut coordinates = columns.numbers(column).filter(|number| number.is_finite());
        coordinates.all(|coordinate| coordinate >= LEAST_SURVEY_COORDINATE)
    };
    !table.has_header()
        && axes[0].index == first.index + 1
        && columns.identifies_rows(first)
        && axes.into_iter().all(is_on_map)
}

/// Surveyors write the northing first as often as the easting.
fn survey_axes<'a>(
    columns: &Columns,
    [first, second]: [&'a Column; 2],
    input: &Input,
    about: &mut About,
) -> Outcome<[&'a Column; 2]> {
    let file_name = input.path.file_name().unwrap_or_default();
    let file_name = file_name.to_string_lossy().to_lowercase();
    let lies_in = |column: &Column, range: std::ops::Range<f64>| {
        let mut coordinates = columns.numbers(column).filter(|number| number.is_finite());
        coordinates.all(|coordinate| range.contains(&coordinate))
    };
    let is_utm = |[x, y]: &[&Column; 2]| lies_in(x, UTM_EASTINGS) && lies_in(y, UTM_NORTHINGS);
    let setting = |[x, y]: [&Column; 2]| Setting::Axes.set_to(format!("{},{}", x.name, y.name));

    let easting_first = [first, second];
    let northing_first = [second, first];
    let (axes, grounds) = if file_name.contains("penz") {
        (easting_first, "the file's name")
    } else if file_name.contains("pnez") {
        (northing_first, "the file's name")
    } else if let Some(axes) = [easting_first, northing_first].into_iter().find(is_utm) {
        (axes, "the sizes usual in UTM")
    } else {
        return Err(either(
            "these look like surveyed points, with the easting first (PENZD) or the northing \
             (PNEZD)",
            setting(easting_first),
            setting(northing_first),
        ));
    };
    let [x, y] = axes;
    let message = message![
        format!("by {grounds}, column {} is the easting ", x.name),
        format!("and {} the northing; if it is the other way, add ", y.name),
        setting([y, x]),
    ];
    about.note(NoticeKind::Choice, message);
    Ok(axes)
}
