//! The options that apply after any format has been read.

use super::cause::{Cause, Outcome, refuse};
use super::choose::listed;
use super::{Reader, voids};
use crate::field::{Grid, Lattice, Mesh, Placement};
use crate::io::Crs;
use crate::io::dataset::{About, Data, Dataset, FileFormat};
use crate::notice::{Notice, NoticeKind, Setting, message};

const FULL_TURN: f64 = 360.0;
/// A gap at the seam of less than this many columns is rounding in the longitudes.
const SEAM_ROUNDING: f64 = 0.01;
/// A gap of more than this many columns means that some of the globe is missing.
const WIDEST_SEAM: f64 = 1.5;

impl Reader {
    pub(super) fn finish(&self, dataset: Dataset) -> Outcome<Dataset> {
        let Dataset { data, mut about } = dataset;
        self.refuse_unmet_choices(&about)?;
        let data = match data {
            // The limit is on the edges of triangles, which a curvilinear grid can be cut into.
            Data::Grid(grid) if self.max_edge.is_some() && grid.is_curvilinear() => {
                Data::Mesh(grid.to_mesh()?)
            }
            _ => data,
        };
        self.note_unused_options(&data, &mut about);
        about.geographic |= about.crs.as_ref().is_some_and(Crs::is_geographic);

        let data = match data {
            Data::Grid(grid) => Data::Grid(self.finish_grid(grid, &mut about)?),
            Data::Mesh(mesh) => Data::Mesh(self.finish_mesh(mesh)?),
            Data::Streamed(_) => data,
        };
        if let Some(doubt) = voids::undeclared_in(&data) {
            about.add_notice(doubt);
        }
        Ok(Dataset { data, about })
    }

    /// To ignore a variable or a slice that was asked for would be to contour the wrong thing.
    fn refuse_unmet_choices(&self, about: &About) -> Outcome<()> {
        if let (Some(name), None) = (&self.variable, &about.variable) {
            let format = about.format.name();
            refuse!("there is no variable '{name}': this {format} holds a single field");
        }
        let dimensions = about.dimensions.iter();
        let known: Vec<String> = dimensions.map(|known| known.name.clone()).collect();
        if let Some((name, _)) = self.slices.iter().find(|(name, _)| !known.contains(name)) {
            let known = listed(&known);
            refuse!("there is no further dimension '{name}' to slice; there are {known}");
        }
        Ok(())
    }

    fn note_unused_options(&self, data: &Data, about: &mut About) {
        let format = about.format;
        let bare = about.bare;
        let is_mesh = matches!(data, Data::Mesh(_));
        let has_gradients = matches!(data, Data::Mesh(mesh) if mesh.gradients.is_some());
        let is_curvilinear = matches!(data, Data::Grid(grid) if grid.is_curvilinear());
        let mut unused =
            |setting: Setting, scope: &str| about.add_notice(Notice::no_effect(setting, scope));

        if self.layout.is_some() && !format.is_table() {
            unused(Setting::Layout, "tables");
        }
        if self.decimal.is_some() && !format.is_table() {
            unused(Setting::Decimal, "tables");
        }
        if self.skip_rows.is_some() && !format.is_table() {
            unused(Setting::SkipRows, "tables");
        }
        if self.decode.is_some() && format != FileFormat::Png {
            unused(Setting::Decode, "PNG images");
        }
        if self.flip_y && !bare {
            unused(Setting::FlipY, "a matrix that has no positions");
        }
        if self.wrap && (is_mesh || is_curvilinear) {
            unused(Setting::WrapLongitude, "grids with an axis of longitude");
        }
        if self.max_edge.is_some() && !is_mesh {
            unused(Setting::MaxEdge, "scattered points and meshes");
        }
        if self.gradient.is_some() && !has_gradients {
            unused(Setting::Gradient, "tables of points and to meshes");
        }
    }

    fn finish_grid(&self, mut grid: Grid<'static>, about: &mut About) -> Outcome<Grid<'static>> {
        if self.flip_y && about.bare {
            grid = grid.flip_y();
        }
        if self.wrap && !grid.is_curvilinear() {
            grid = wrapped(&grid)?;
        }
        if let Some(area) = self.crop {
            grid = grid.crop(area.min[0]..=area.max[0], area.min[1]..=area.max[1])?;
            if !grid.is_curvilinear() && is_rotated(&grid) {
                about.note(
                    NoticeKind::Substituted,
                    "the grid is rotated, so the crop keeps every row and column that reaches \
                     into it",
                );
            }
        }
        Ok(grid)
    }

    fn finish_mesh(&self, mut mesh: Mesh) -> Outcome<Mesh> {
        if let Some(length) = self.max_edge {
            mesh = mesh.with_max_edge(length)?;
        }
        if let Some(area) = self.crop {
            mesh = mesh.crop(area.min[0]..=area.max[0], area.min[1]..=area.max[1])?;
        }
        Ok(mesh)
    }
}

fn is_rotated(grid: &Grid) -> bool {
    let [column_step, row_step] = grid.frame.steps([0, 0]);
    column_step[1] != 0.0 || row_step[0] != 0.0
}

/// The grid with its first column repeated a whole turn on.
fn wrapped(grid: &Grid) -> Outcome<Grid<'static>> {
    let frame = &grid.frame;
    let width = grid.width();
    let height = grid.height();
    let mut x: Vec<f64> = (0..width)
        .map(|column| frame.sample([column, 0])[0])
        .collect();
    let y: Vec<f64> = (0..height).map(|row| frame.sample([0, row])[1]).collect();

    let [[step, _], _] = frame.steps([0, 0]);
    let first = x[0];
    let last = x[width - 1];
    let seam_columns = (FULL_TURN - (last - first).abs()) / step.abs();
    if is_rotated(grid) || !(-SEAM_ROUNDING..=WIDEST_SEAM).contains(&seam_columns) {
        return Err(Cause(message![
            Setting::WrapLongitude,
            format!(" needs a grid that goes round the globe, but x runs from {first} to {last}"),
        ]));
    }
    // A grid that already repeats its first column needs no other.
    if seam_columns > SEAM_ROUNDING {
        x.push(first + FULL_TURN.copysign(step));
    }

    let mut values = vec![0.0; x.len() * height];
    for (row, out) in values.chunks_mut(x.len()).enumerate() {
        let (own, repeated) = out.split_at_mut(width);
        grid.fill(row, 0, own);
        repeated.fill(own[0]);
    }
    let closed = Grid::from_vec(values, x.len(), height)?;
    Ok(closed.placed(Placement::Axes([x.into(), y.into()]))?)
}
