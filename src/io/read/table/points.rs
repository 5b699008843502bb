//! A table whose rows are points: a grid if they fill a lattice, and otherwise a triangulation.

use rayon::prelude::*;

use super::body::Table;
use super::names;
use crate::field::{Grid, Mesh, averaged};
use crate::io::dataset::{About, Dataset, FileFormat};
use crate::io::read::Reader;
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::choose::find_name;
use crate::io::read::scalar::Precision;
use crate::math::Point;
use crate::notice::NoticeKind;

const GREATEST_LATITUDE: f64 = 90.0;

/// The rows of a table that have both an x and a y.
struct PlacedRows<'a> {
    table: &'a Table<'a>,
    /// Their indices in the table.
    rows: Vec<usize>,
    points: Vec<Point>,
}

pub(super) fn read(table: &Table, reader: &Reader) -> Outcome<Dataset> {
    let mut value_columns = data_columns(table);
    let first_two = value_columns.first_chunk().copied();
    let Some([x_column, y_column]) = table.coordinate_columns().or(first_two) else {
        refuse!("points need columns for x, y and a value")
    };
    value_columns.retain(|&column| column != x_column && column != y_column);

    let mut about = About::new(FileFormat::PointTable);
    about.variables = value_columns
        .iter()
        .map(|&column| name_or_number(table, column))
        .collect();
    let default = names::likeliest_value(&about.variables);
    let value_column = value_columns[reader.choose(&mut about, "column", default)?];

    let placed = PlacedRows::new(table, x_column, y_column)?;
    placed.describe(x_column, y_column, &mut about);
    about.value_label = table.name(value_column).map(str::to_owned);
    let mut values = placed.column(value_column)?;
    for value in &mut values {
        *value = reader.unless_nodata(*value, Precision::Double);
    }

    // Only a mesh can take gradients.
    if reader.gradient.is_none()
        && let Some(grid) = filled_lattice(&placed.points, &values)
    {
        note_repeats(
            placed.points.len() - grid.width() * grid.height(),
            &mut about,
        );
        return Ok(about.with_grid(grid));
    }
    let mut mesh = Mesh::from_points(&placed.points, &values)?;
    note_repeats(mesh.repeated_points(), &mut about);
    if let Some([x_name, y_name]) = &reader.gradient {
        let named =
            |name| placed.column(value_columns[find_name(&about.variables, name, "column")?]);
        let slopes = std::iter::zip(named(x_name)?, named(y_name)?);
        mesh = mesh.with_gradients(&slopes.map(Into::into).collect::<Vec<_>>())?;
    }
    Ok(about.with_mesh(mesh))
}

/// The columns of numbers. Under a header, one with no name only numbers the rows, and is left out.
fn data_columns(table: &Table) -> Vec<usize> {
    let is_named = |column: usize| !table.has_header() || table.name(column).is_some();
    let columns = table.columns.clone();
    columns
        .filter(|&column| table.is_numeric(column) && is_named(column))
        .collect()
}

fn name_or_number(table: &Table, column: usize) -> String {
    match table.name(column) {
        Some(name) => name.to_owned(),
        None => (column + 1).to_string(),
    }
}

fn whole_column(table: &Table, column: usize) -> Outcome<Vec<f64>> {
    // Collected in two steps, so that the fault reported is the first and not the fastest.
    let cells: Vec<Outcome<f64>> = table
        .rows
        .par_iter()
        .map(|row| table.value(row, column))
        .collect();
    cells.into_iter().collect()
}

fn note_repeats(count: usize, about: &mut About) {
    if count > 0 {
        let message =
            format!("{count} points repeat an earlier position; their values are averaged");
        about.note(NoticeKind::Choice, message);
    }
}

impl<'a> PlacedRows<'a> {
    fn new(table: &'a Table, x_column: usize, y_column: usize) -> Outcome<Self> {
        let x = whole_column(table, x_column)?;
        let y = whole_column(table, y_column)?;
        let is_placed = |&row: &usize| x[row].is_finite() && y[row].is_finite();
        let rows: Vec<usize> = (0..table.rows.len()).filter(is_placed).collect();
        let points = rows.iter().map(|&row| [x[row], y[row]]).collect();
        Ok(Self {
            table,
            rows,
            points,
        })
    }

    /// A column's value at each point.
    fn column(&self, column: usize) -> Outcome<Vec<f64>> {
        let values = whole_column(self.table, column)?;
        Ok(self.rows.iter().map(|&row| values[row]).collect())
    }

    /// Says in `about` what the coordinates are, and how many rows lack them.
    fn describe(&self, x_column: usize, y_column: usize, about: &mut About) {
        let filled_rows = self.table.rows.iter().filter(|row| !row.is_blank());
        let unplaced = filled_rows.count() - self.rows.len();
        if unplaced > 0 {
            let message = format!("{unplaced} rows have no x or no y, and are left out");
            about.note(NoticeKind::Omitted, message);
        }
        let x_name = self.table.name(x_column);
        about.geographic = x_name.is_some_and(names::is_longitude)
            && self
                .points
                .iter()
                .all(|[_, y]| y.abs() <= GREATEST_LATITUDE);
        if !about.geographic {
            about.x_label = x_name.map(str::to_owned);
            about.y_label = self.table.name(y_column).map(str::to_owned);
        }
    }
}

/// The grid that the points fill, if they do.
fn filled_lattice(points: &[Point], values: &[f64]) -> Option<Grid<'static>> {
    let x = distinct_positions(points, 0);
    let y = distinct_positions(points, 1);
    let count = x.len().checked_mul(y.len())?;
    if count > points.len() {
        return None;
    }
    let mut is_filled = vec![false; count];
    let mut sample_of_point = Vec::with_capacity(points.len());
    for point in points {
        let column = x.partition_point(|&x| x < point[0]);
        let row = y.partition_point(|&y| y < point[1]);
        let sample = row * x.len() + column;
        is_filled[sample] = true;
        sample_of_point.push(sample as u32);
    }
    if is_filled.contains(&false) {
        return None;
    }
    let samples = averaged(&sample_of_point, count, values.iter().copied());
    let grid = Grid::from_vec(samples, x.len(), y.len()).ok()?;
    grid.with_axes(&x, &y).ok()
}

/// The points' x or y, sorted and each once.
fn distinct_positions(points: &[Point], axis: usize) -> Vec<f64> {
    // Adding zero turns -0 into 0.
    let mut positions: Vec<f64> = points.iter().map(|point| point[axis] + 0.0).collect();
    positions.par_sort_unstable_by(f64::total_cmp);
    positions.dedup();
    positions
}
