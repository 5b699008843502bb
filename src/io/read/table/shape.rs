//! What the numbers of a table say that it is, when its names say nothing.
//!
//! A matrix's columns are one quantity, and each is much like the next. A list's are different
//! quantities, of which the first two spread over an area.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::body::Table;
use super::columns::{Column, Columns};
use super::margins::header_axis;

/// A list with no header has at least this many rows for each column, unless its columns are
/// plainly coordinates.
const LONG: usize = 3;
/// Fewer rows than this show no pattern that chance would not.
const FEWEST_ROWS: usize = 6;
/// Nor do fewer than this show how values are spread.
const ROWS_FOR_STATISTICS: usize = 20;
/// The correlation of a matrix's neighbouring columns, and of ones that follow a formula.
const RELATED: f64 = 0.8;
const IN_STEP: f64 = 0.9999;
/// Columns whose means or spreads differ by this many times their spread are different quantities.
const UNLIKE: f64 = 10.0;
/// Means that bend by less than this share of their step are those of a slope.
const STRAIGHT: f64 = 0.1;
/// The mean second difference down a column, over its spread, above which its rows are in no
/// order. Noise has about 2.
const ROUGH: f64 = 0.4;
/// Values depend on position if those of nearest neighbours differ by less than this share of
/// their spread. Noise has about 1.1.
const DEPENDENT: f64 = 0.5;
/// Enough points to see that by, since each is compared with all the others.
const NEIGHBOUR_SAMPLE: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Resemblance {
    Matrix,
    Points,
    /// It is read as a matrix, for want of evidence.
    Neither,
}

/// A column's numbers, with their mean and standard deviation.
struct Spread {
    values: Vec<f64>,
    mean: f64,
    deviation: f64,
}

pub(super) fn resemblance(columns: &Columns) -> Resemblance {
    let table = columns.table;
    let numeric = columns.numeric().count();
    let has_text = table.columns.clone().skip(1).any(|k| !table.is_numeric(k));
    let has_names = table.has_header() && header_axis(table, numeric_span(columns)).is_none();
    // R and pandas number a matrix's rows in a column with no name.
    let is_numbered_matrix = table.has_header() && !has_names && columns.list.len() > numeric;
    if (numeric == 3 && !is_numbered_matrix) || (numeric > 3 && has_text) {
        return Resemblance::Points;
    }
    if section_dates(columns).is_some() {
        return Resemblance::Points;
    }
    if table.rows.len() < FEWEST_ROWS || table.rows.len() <= numeric {
        let is_mixed = has_names && !are_alike(table, numeric_span(columns));
        return matrix_unless(is_mixed);
    }

    let leading: Vec<&Column> = columns.measured().take(3).collect();
    let [x, y, z] = leading[..] else {
        return Resemblance::Matrix;
    };
    let leading = complete_rows([x, y, z].map(|column| columns.numbers(column).collect()));
    if has_names && !are_alike(table, x.index..table.columns.end) {
        return Resemblance::Points;
    }
    let is_long = table.rows.len() >= ROWS_FOR_STATISTICS.max(LONG * numeric);
    let has_identifiers = columns.identifies_rows(&columns.list[0]);
    match by_leading_columns(&leading, is_long) {
        Resemblance::Matrix => matrix_unless(has_identifiers && !runs_on(columns, &leading[0])),
        other => other,
    }
}

fn matrix_unless(is_in_doubt: bool) -> Resemblance {
    if is_in_doubt {
        Resemblance::Neither
    } else {
        Resemblance::Matrix
    }
}

fn numeric_span(columns: &Columns) -> Range<usize> {
    let first = columns.numeric().next().map(|column| column.index);
    first.unwrap_or(0)..columns.table.columns.end
}

/// Whether a first column that counts is in step with the next, as on a slope.
fn runs_on(columns: &Columns, next: &Spread) -> bool {
    let first = Spread::of(columns.numbers(&columns.list[0]).collect());
    first.values.len() == next.values.len() && first.is_related_to(next, RELATED)
}

fn by_leading_columns([x, y, z]: &[Spread; 3], is_long: bool) -> Resemblance {
    if x.values.len() < FEWEST_ROWS {
        return Resemblance::Matrix;
    }
    if fill_lattice(&[x, y]) || fill_lattice(&[x, y, z]) {
        return Resemblance::Points;
    }
    let are_related = |least| x.is_related_to(y, least) && y.is_related_to(z, least);
    let step = y.mean - x.mean;
    let is_slope = step.abs() > x.deviation.max(y.deviation)
        && (z.mean - y.mean - step).abs() < STRAIGHT * step.abs();
    if are_related(IN_STEP) || is_slope {
        return Resemblance::Matrix;
    }
    // A first column in order, beside others that are alike, is a matrix's axis.
    let is_axis = x.values.is_sorted() && y.is_like(z) && y.is_related_to(z, RELATED);
    if x.is_far_from(y) || y.is_far_from(z) {
        return if is_axis {
            Resemblance::Neither
        } else {
            Resemblance::Points
        };
    }
    if are_related(RELATED) || !is_long {
        return Resemblance::Matrix;
    }
    let is_scattered = x.is_rough() || y.is_rough();
    let are_unlike = !x.is_like(y) || !y.is_like(z);
    if is_scattered && !is_axis && (are_unlike || depends_on_position(z, [x, y])) {
        Resemblance::Points
    } else {
        Resemblance::Neither
    }
}

/// The column of dates that is an axis: beside only two columns of numbers, or with each date on
/// several rows, which the first column of numbers tells apart.
pub(super) fn section_dates<'a>(columns: &'a Columns) -> Option<&'a Column> {
    let dates = columns.list.iter().find(|column| column.holds_dates)?;
    if columns.numeric().count() == 2 {
        return Some(dates);
    }
    let cells = columns.date_cells(dates);
    let distinct: FxHashSet<&String> = cells.iter().collect();
    let other = columns.numbers(columns.measured().next()?);
    let pairs: FxHashSet<_> = cells.iter().zip(other.map(f64::to_bits)).collect();
    let is_axis = distinct.len() > 1 && 2 * distinct.len() <= cells.len();
    (is_axis && 2 * pairs.len() > cells.len()).then_some(dates)
}

/// Whether columns could all hold one quantity: nearly every one is like the next.
pub(super) fn are_alike(table: &Table, columns: Range<usize>) -> bool {
    if !columns.clone().all(|column| table.is_numeric(column)) {
        return false;
    }
    let spread_of = |column: usize| {
        let numbers = table.rows.iter().map(|row| table.number(row, column));
        Spread::of(numbers.filter(|number| number.is_finite()).collect())
    };
    let mut spreads: Vec<Spread> = columns.map(spread_of).collect();
    spreads.retain(|spread| spread.deviation > 0.0);
    let pairs = spreads.array_windows();
    let unlike = pairs.filter(|[one, next]| !one.is_like(next)).count();
    UNLIKE * (unlike as f64) < spreads.len().max(1) as f64
}

/// The columns without the rows in which any has a gap.
fn complete_rows(columns: [Vec<f64>; 3]) -> [Spread; 3] {
    let is_complete = |&row: &usize| columns.iter().all(|column| column[row].is_finite());
    let rows: Vec<usize> = (0..columns[0].len()).filter(is_complete).collect();
    columns.map(|column| Spread::of(rows.iter().map(|&row| column[row]).collect()))
}

/// Whether each row is a different node of a lattice, of which the rows fill more than half.
fn fill_lattice(axes: &[&Spread]) -> bool {
    let rows = axes[0].values.len();
    let distinct = |axis: &&Spread| {
        let positions: FxHashSet<u64> = axis.values.iter().map(|v| v.to_bits()).collect();
        positions.len()
    };
    let nodes = axes.iter().map(distinct).fold(1, usize::saturating_mul);
    // A few small whole numbers half fill a lattice by chance.
    let most_nodes = if rows < ROWS_FOR_STATISTICS {
        rows
    } else {
        2 * rows - 1
    };
    let node_of = |row: usize| axes.iter().map(|axis| axis.values[row].to_bits()).collect();
    let mut seen: FxHashSet<Vec<u64>> = FxHashSet::default();
    nodes <= most_nodes && (0..rows).all(|row| seen.insert(node_of(row)))
}

fn depends_on_position(values: &Spread, axes: [&Spread; 2]) -> bool {
    let count = values.values.len();
    let sample = || (0..count).step_by(count.div_ceil(NEIGHBOUR_SAMPLE));
    let distance = |a: usize, b: usize| {
        let [x, y] = axes.map(|axis| (axis.values[a] - axis.values[b]) / axis.deviation);
        x * x + y * y
    };
    let difference_from_nearest = |row: usize| {
        let others = sample().filter(|&other| other != row);
        let nearest = others.min_by(|&a, &b| distance(row, a).total_cmp(&distance(row, b)));
        (values.values[row] - values.values[nearest.unwrap_or(row)]).abs()
    };
    mean(sample().map(difference_from_nearest)) < DEPENDENT * values.deviation
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    values.sum::<f64>() / count as f64
}

impl Spread {
    fn of(values: Vec<f64>) -> Self {
        let centre = mean(values.iter().copied());
        let variance = mean(values.iter().map(|value| (value - centre).powi(2)));
        Self {
            values,
            mean: centre,
            deviation: variance.sqrt(),
        }
    }

    /// Whether their correlation, of either sign, is at least `least`.
    fn is_related_to(&self, other: &Self, least: f64) -> bool {
        let pairs = self.values.iter().zip(&other.values);
        let covariance = mean(pairs.map(|(a, b)| (a - self.mean) * (b - other.mean)));
        covariance.abs() >= least * self.deviation * other.deviation
    }

    /// Whether the two differ in size, by far more than either varies.
    fn is_far_from(&self, other: &Self) -> bool {
        let gap = (self.mean - other.mean).abs();
        gap > UNLIKE * self.deviation.max(other.deviation) && self.differs_in_size_from(other)
    }

    fn differs_in_size_from(&self, other: &Self) -> bool {
        (self.mean - other.mean).abs() > self.mean.abs().min(other.mean.abs())
    }

    fn is_like(&self, other: &Self) -> bool {
        let narrower = self.deviation.min(other.deviation);
        let wider = self.deviation.max(other.deviation);
        let gap = (self.mean - other.mean).abs();
        let are_apart = gap > 2.0 * (narrower + wider) && self.differs_in_size_from(other);
        wider < UNLIKE * narrower && !are_apart
    }

    fn is_rough(&self) -> bool {
        let triples = self.values.array_windows();
        mean(triples.map(|[a, b, c]| (a - 2.0 * b + c).abs())) > ROUGH * self.deviation
    }
}
