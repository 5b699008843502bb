//! A table whose rows are points: a grid if they fill a lattice, and otherwise a triangulation.

use crate::io::read::scalar::Precision;
use crate::notice::NoticeKind;
use rayon::prelude::*;

use super::Table;
use crate::field::{Grid, Mesh, averaged};
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::{About, Dataset, FileFormat, Reader, find_name};
use crate::math::Point;

/// Names for x and y, in order of preference. The last two pairs are geographic.
const COORDINATES: [[&[&str]; 2]; 3] = [
    [&["x"], &["y"]],
    [&["easting", "east"], &["northing", "north"]],
    [&["longitude", "lon", "long", "lng"], &["latitude", "lat"]],
];
const VALUES: [&str; 7] = [
    "z",
    "value",
    "elevation",
    "elev",
    "height",
    "depth",
    "altitude",
];
const IDENTIFIERS: [&str; 6] = ["id", "fid", "index", "objectid", "no", "n"];

/// A name without its unit: `lon` of `Lon (deg)`.
fn stem(name: &str) -> String {
    name.split(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

/// The columns named for x and y. A whole name is preferred to one that only begins so.
pub(super) fn coordinate_columns(names: &[String]) -> Option<[usize; 2]> {
    let forms: [fn(&str) -> String; 2] = [str::to_lowercase, stem];
    forms.into_iter().find_map(|form| {
        COORDINATES.iter().find_map(|pair| {
            let [x, y] = pair.map(|spellings| {
                names
                    .iter()
                    .position(|name| spellings.contains(&form(name).as_str()))
            });
            Some([x?, y?])
        })
    })
}

impl Table<'_> {
    fn column(&self, column: usize) -> Outcome<Vec<f64>> {
        let values: Vec<Outcome<f64>> = self
            .rows
            .par_iter()
            .map(|row| self.value(row, column))
            .collect();
        values.into_iter().collect()
    }

    pub(super) fn points(&self, reader: &Reader) -> Outcome<Dataset> {
        // Under a header, a column with no name is the rows' numbers.
        let is_data = |&column: &usize| {
            self.numeric[column] && (self.header.is_none() || self.name(column).is_some())
        };
        let mut others: Vec<usize> = self.columns.clone().filter(is_data).collect();
        let Some(axes) = self.coordinate_columns().or(others.first_chunk().copied()) else {
            refuse!("points need columns for x, y and a value")
        };
        others.retain(|column| !axes.contains(column));

        let name = |column: usize| {
            self.name(column)
                .map_or_else(|| (column + 1).to_string(), str::to_owned)
        };
        let mut about = About::new(FileFormat::PointTable);
        about.variables = others.iter().map(|&column| name(column)).collect();
        let stems: Vec<String> = about.variables.iter().map(|name| stem(name)).collect();
        let default = stems
            .iter()
            .position(|stem| VALUES.contains(&stem.as_str()))
            .or(stems
                .iter()
                .position(|stem| !IDENTIFIERS.contains(&stem.as_str())));
        let chosen = others[reader.choose(&mut about, "column", default.unwrap_or(0))?];

        let (x, y) = (self.column(axes[0])?, self.column(axes[1])?);
        let placed = |values: Vec<f64>| {
            values
                .into_iter()
                .zip(x.iter().zip(&y))
                .filter(|(_, (x, y))| x.is_finite() && y.is_finite())
                .map(|(value, _)| value)
                .collect::<Vec<_>>()
        };
        let points: Vec<Point> = placed(x.clone())
            .into_iter()
            .zip(placed(y.clone()))
            .map(Into::into)
            .collect();
        let values: Vec<f64> = placed(self.column(chosen)?)
            .into_iter()
            .map(|value| reader.unless_nodata(value, Precision::Double))
            .collect();
        let unplaced = self.rows.iter().filter(|row| row.used() > 0).count() - points.len();
        if unplaced > 0 {
            about.note(
                NoticeKind::Omitted,
                format!("{unplaced} rows have no x or no y, and are left out"),
            );
        }
        about.geographic = self
            .name(axes[0])
            .is_some_and(|name| COORDINATES[2][0].contains(&stem(name).as_str()))
            && points.iter().all(|point| point[1].abs() <= 90.0);
        [about.x_label, about.y_label, about.value_label] =
            [axes[0], axes[1], chosen].map(|column| {
                self.name(column)
                    .filter(|_| column == chosen || !about.geographic)
                    .map(str::to_owned)
            });

        let note_repeats = |about: &mut About, count: usize| {
            if count > 0 {
                about.note(
                    NoticeKind::Choice,
                    format!("{count} points repeat an earlier position; their values are averaged"),
                );
            }
        };
        if let Some(grid) = (reader.gradient.is_none())
            .then(|| lattice(&points, &values))
            .flatten()
        {
            note_repeats(&mut about, points.len() - grid.width() * grid.height());
            return Ok(about.with_grid(grid));
        }
        let mut mesh = Mesh::from_points(&points, &values)?;
        note_repeats(&mut about, mesh.repeated_points());
        if let Some(names) = &reader.gradient {
            let [x, y] = names.each_ref().map(|name| {
                self.column(others[find_name(&about.variables, name, "column")?])
                    .map(placed)
            });
            mesh =
                mesh.with_gradients(&x?.into_iter().zip(y?).map(Into::into).collect::<Vec<_>>())?;
        }
        Ok(about.with_mesh(mesh))
    }
}

/// The grid that the points fill, if they do.
fn lattice(points: &[Point], values: &[f64]) -> Option<Grid<'static>> {
    let axes = [0, 1].map(|k| {
        let mut axis: Vec<f64> = points.iter().map(|point| point[k] + 0.0).collect();
        axis.par_sort_unstable_by(f64::total_cmp);
        axis.dedup();
        axis
    });
    let count = axes[0]
        .len()
        .checked_mul(axes[1].len())
        .filter(|&count| count <= points.len())?;
    let index = |point: &Point, k: usize| axes[k].partition_point(|&position| position < point[k]);
    let places: Vec<u32> = points
        .iter()
        .map(|point| (index(point, 1) * axes[0].len() + index(point, 0)) as u32)
        .collect();
    let mut filled = vec![false; count];
    places
        .iter()
        .for_each(|&place| filled[place as usize] = true);
    let samples = filled
        .iter()
        .all(|&filled| filled)
        .then(|| averaged(&places, count, values.iter().copied()))?;
    Grid::from_vec(samples, axes[0].len(), axes[1].len())
        .and_then(|grid| grid.with_axes(&axes[0], &axes[1]))
        .ok()
}
