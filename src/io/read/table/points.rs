//! A table whose rows are points: a grid if they fill a lattice, and otherwise a triangulation.

use rayon::prelude::*;

use super::columns::{Column, Columns};
use super::coordinates;
use crate::field::{Grid, averaged};
use crate::io::Crs;
use crate::io::crs::WGS_84;
use crate::io::dataset::{About, Dataset, FileFormat};
use crate::io::read::cause::{Cause, Outcome};
use crate::io::read::choose::find_name;
use crate::io::read::meaning::{
    AxisUnits, Positions, Role, Weight, are_on_the_globe, gather_longitudes, likeliest_value,
    position_pair,
};
use crate::io::read::scalar::Precision;
use crate::io::read::{Input, Reader};
use crate::math::Point;
use crate::notice::{NoticeKind, Setting, message};

/// The rows of a table that are used, and where they lie.
struct PlacedRows<'a> {
    columns: &'a Columns<'a>,
    /// Their indices in the table.
    rows: Vec<usize>,
    points: Vec<Point>,
}

pub(super) fn read(
    columns: &Columns,
    input: &Input,
    reader: &Reader,
    mut about: About,
) -> Outcome<Dataset> {
    about.format = FileFormat::PointTable;
    let axes = coordinates::choose(columns, input, reader, &mut about)?;
    let is_axis = |column: &Column| axes.iter().any(|axis| axis.index == column.index);
    let mut placed = PlacedRows::new(columns, axes, &mut about)?;
    placed.locate(axes, &mut about);

    let others = columns.list.iter().filter(|column| !is_axis(column));
    let layers = placed.keep_one_layer(others.collect(), reader, &mut about)?;
    let is_value = |column: &&Column| !is_axis(column) && !layers.contains(&column.index);
    let candidates: Vec<&Column> = columns.numeric().filter(is_value).collect();
    let value_column = choose_value(columns, &candidates, reader, &mut about)?;
    about.value_label = columns.table.name(value_column.index).map(str::to_owned);
    let mut values = placed.column(value_column)?;
    for value in &mut values {
        *value = reader.unless_nodata(*value, Precision::Double);
    }

    // Only a mesh can take gradients.
    if reader.gradient.is_none()
        && let Some(grid) = filled_lattice(&placed.points, &values)
    {
        let repeats = placed.points.len() - grid.width() * grid.height();
        note_repeats(repeats, &candidates, columns, &mut about);
        return Ok(about.with_grid(grid));
    }
    let units = AxisUnits::of(axes.map(|column| &column.meaning));
    let mut mesh = reader.triangulate(&placed.points, &values, units, &mut about)?;
    note_repeats(mesh.repeated_points(), &candidates, columns, &mut about);
    if let Some([x_name, y_name]) = &reader.gradient {
        let named = |name| placed.column(candidates[find_name(&about.variables, name, "column")?]);
        let slopes = std::iter::zip(named(x_name)?, named(y_name)?);
        mesh = mesh.with_gradients(&slopes.map(Into::into).collect::<Vec<_>>())?;
    }
    Ok(about.with_mesh(mesh))
}

fn choose_value<'a>(
    columns: &Columns,
    candidates: &[&'a Column],
    reader: &Reader,
    about: &mut About,
) -> Outcome<&'a Column> {
    let names = candidates.iter().map(|column| column.name.clone());
    about.variables = names.collect();
    if let Some(given) = &reader.variable
        && !about.variables.contains(given)
        && let Ok(number) = given.parse::<usize>()
        && let Some(column) = candidates.iter().find(|column| column.index + 1 == number)
    {
        about.variable = Some(column.name.clone());
        return Ok(column);
    }

    let mut useful: Vec<usize> = (0..candidates.len()).collect();
    useful.retain(|&k| columns.varies(candidates[k]) && !columns.identifies_rows(candidates[k]));
    if useful.is_empty() {
        useful.extend(0..candidates.len());
    }
    let likeliest = likeliest_value(useful.iter().map(|&k| &candidates[k].meaning));
    let default = useful.get(likeliest).copied().unwrap_or(0);
    let chosen = candidates[reader.choose(about, "column", default)?];

    let meaning = &chosen.meaning;
    let meanings: Vec<_> = candidates.iter().map(|k| k.meaning.clone()).collect();
    let is_position = meaning.is_horizontal() && !matches!(position_pair(&meanings), Ok(None));
    let is_identifier = meaning.role == Role::Identifier && meaning.weight > Weight::Hint;
    if reader.variable.is_none() && (is_position || is_identifier) {
        return Err(Cause(message![
            "it has positions and identifiers, but no column of values; to contour one of them \
             all the same, add ",
            Setting::Variable.set_to(&chosen.name),
        ]));
    }
    Ok(chosen)
}

fn note_repeats(count: usize, candidates: &[&Column], columns: &Columns, about: &mut About) {
    if count == 0 {
        return;
    }
    let mut message = message![format!(
        "{count} points repeat an earlier position; their values are averaged"
    )];
    let dates = columns.list.iter().filter(|column| column.holds_dates);
    let mut others = dates.chain(candidates.iter().copied());
    let are_most = 2 * count >= columns.table.rows.len();
    if let Some(time) = others.find(|column| are_most && column.meaning.role == Role::Time) {
        let setting = Setting::Slice.set_to(format!("{}=N", time.name));
        message = message![message, ", unless ", setting, " chooses one time"];
    }
    about.note(NoticeKind::Choice, message);
}

impl<'a> PlacedRows<'a> {
    /// The rows that have both an x and a y.
    fn new(columns: &'a Columns, [x, y]: [&Column; 2], about: &mut About) -> Outcome<Self> {
        let x = columns.values(x)?;
        let y = columns.values(y)?;
        about.x_label = x.label;
        about.y_label = y.label;
        let point = |row: usize| [x.values[row], y.values[row]];
        let is_placed = |&row: &usize| point(row).iter().all(|along| along.is_finite());
        let rows: Vec<usize> = (0..x.values.len()).filter(is_placed).collect();

        let filled_rows = columns.table.rows.iter().filter(|row| !row.is_blank());
        let unplaced = filled_rows.count() - rows.len();
        if unplaced > 0 {
            let message = format!("{unplaced} rows have no x or no y, and are left out");
            about.note(NoticeKind::Omitted, message);
        }
        Ok(Self {
            columns,
            points: rows.iter().map(|&row| point(row)).collect(),
            rows,
        })
    }

    /// A column's value at each point.
    fn column(&self, column: &Column) -> Outcome<Vec<f64>> {
        let values = self.columns.values(column)?.values;
        Ok(self.rows.iter().map(|&row| values[row]).collect())
    }

    /// Gives longitudes and latitudes their system, and brings them together across its seam.
    fn locate(&mut self, [x, y]: [&Column; 2], about: &mut About) {
        let are_named = x.meaning.role == Role::X(Positions::Geographic)
            && y.meaning.role == Role::Y(Positions::Geographic);
        let are_degrees = about.crs.as_ref().map_or(are_named, Crs::is_geographic);
        if are_degrees && are_on_the_globe(&self.points) {
            about.geographic = true;
            about.crs.get_or_insert_with(|| Crs::from_epsg(WGS_84));
            about.x_label = None;
            about.y_label = None;
            gather_longitudes(&mut self.points, about);
        } else if are_degrees {
            let message = message![
                format!("'{}' and '{}' go beyond longitudes and ", x.name, y.name),
                "latitudes; if they are the wrong way round, exchange them with ",
                Setting::Axes,
            ];
            about.note(NoticeKind::Doubt, message);
        }
    }

    /// Keeps the rows of one value of each column that the user slices, and of the height if the
    /// points fill a volume. Gives the indices of those columns.
    fn keep_one_layer(
        &mut self,
        others: Vec<&Column>,
        reader: &Reader,
        about: &mut About,
    ) -> Outcome<Vec<usize>> {
        let mut layered = Vec::new();
        for &column in &others {
            let is_sliced = reader.slices.iter().any(|(name, _)| *name == column.name);
            let may_be_height = column.meaning.role == Role::Vertical
                && others.len() > 1
                && reader.variable.as_ref() != Some(&column.name);
            if !is_sliced && !may_be_height {
                continue;
            }
            let values = match self.column(column) {
                Err(cause) if is_sliced => return Err(cause),
                values => values.unwrap_or_default(),
            };
            let layers = distinct(values.iter().copied());
            if !is_sliced && !self.are_stacked(&values, layers.len()) {
                continue;
            }
            let layer = layers[reader.index_on(about, &column.name, layers.len())?];
            let kept = || (0..values.len()).filter(|&k| values[k] == layer);
            self.rows = kept().map(|k| self.rows[k]).collect();
            self.points = kept().map(|k| self.points[k]).collect();
            layered.push(column.index);
        }
        Ok(layered)
    }

    /// Whether the same positions come at most of a few heights, and once at each.
    fn are_stacked(&self, heights: &[f64], layers: usize) -> bool {
        // Each layer needs the points of a triangle.
        if layers < 2 || 3 * layers > self.points.len() {
            return false;
        }
        let bits = |(&[x, y], z): (&Point, &f64)| [x, y, *z].map(f64::to_bits);
        let mut nodes: Vec<[u64; 3]> = self.points.iter().zip(heights).map(bits).collect();
        nodes.par_sort_unstable();
        nodes.dedup();
        let positions = nodes.chunk_by(|a, b| a[..2] == b[..2]).count();
        2 * positions <= nodes.len() && positions * layers < 2 * nodes.len()
    }
}

/// The grid that the points fill, if they do.
fn filled_lattice(points: &[Point], values: &[f64]) -> Option<Grid<'static>> {
    let [x, y] = [0, 1].map(|axis| distinct(points.iter().map(|point| point[axis])));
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

/// The finite numbers, sorted and each once.
fn distinct(numbers: impl Iterator<Item = f64>) -> Vec<f64> {
    // Adding zero turns -0 into 0.
    let finite = numbers.filter(|number| number.is_finite());
    let mut numbers: Vec<f64> = finite.map(|number| number + 0.0).collect();
    numbers.par_sort_unstable_by(f64::total_cmp);
    numbers.dedup();
    numbers
}
