//! The options that apply after any format has been read, and doubts about the data.

use super::Reader;
use super::cause::{Outcome, refuse};
use crate::field::{Frame, Grid, Lattice, Mesh, Placement, StreamedGrid};
use crate::io::dataset::{About, Data, Dataset};
use crate::levels::ValueRange;
use crate::math::digits::brief;

/// Values that files use for missing without saying so.
const SENTINELS: [f64; 11] = [
    -32768.0, -32767.0, -9999.0, -9999.9, -99999.0, -999.0, -999.25, -999999.0, 32767.0, 65535.0,
    9999.0,
];
/// About this many samples are looked at for one.
const HINT_SAMPLES: usize = 1 << 18;

impl Reader {
    pub(super) fn finish(&self, Dataset { data, mut about }: Dataset) -> Outcome<Dataset> {
        if let Some(name) = self.variable.as_ref().filter(|_| about.variable.is_none()) {
            refuse!(
                "there is no variable '{name}': this {} holds a single field",
                about.format
            );
        }
        if let Some((name, _)) = self.slices.iter().find(|(name, _)| {
            about
                .dimensions
                .iter()
                .all(|dimension| dimension.name != *name)
        }) {
            let names: Vec<String> = about
                .dimensions
                .iter()
                .map(|dimension| dimension.name.clone())
                .collect();
            refuse!(
                "there is no further dimension '{name}' to slice; there are {}",
                super::listed(&names)
            );
        }
        let (is_mesh, is_table) = (
            matches!(data, Data::Mesh(_)),
            about.format.starts_with("table"),
        );
        let unused = [
            (
                (self.layout.is_some() || self.decimal.is_some() || self.skip_rows.is_some())
                    && !is_table,
                "--as, --decimal and --skip-rows apply to tables",
            ),
            (
                self.decode.is_some() && about.format != "PNG",
                "--decode applies to PNG images",
            ),
            (
                self.flip_y && !about.bare,
                "--flip-y applies to a matrix that has no positions",
            ),
            (self.wrap && is_mesh, "--wrap applies to grids"),
            (
                self.max_edge.is_some() && !is_mesh,
                "--max-edge applies to scattered points and meshes",
            ),
            (
                self.gradient.is_some()
                    && !matches!(&data, Data::Mesh(mesh) if mesh.gradients.is_some()),
                "--gradient applies to tables of points and to meshes",
            ),
        ];
        about.notices.extend(
            unused
                .iter()
                .filter(|(unused, _)| *unused)
                .map(|(_, scope)| format!("{scope}, so it has no effect here")),
        );
        about.geographic |= about.crs.as_ref().is_some_and(|crs| crs.is_geographic());

        let data = match data {
            Data::Grid(grid) => Data::Grid(self.finish_grid(grid, &mut about)?),
            Data::Mesh(mesh) => Data::Mesh(self.finish_mesh(mesh, &mut about)?),
            Data::Streamed(strips) => {
                about.notices.extend(streamed_nodata_hint(strips.as_ref()));
                Data::Streamed(strips)
            }
        };
        Ok(Dataset { data, about })
    }

    fn finish_grid(&self, mut grid: Grid<'static>, about: &mut About) -> Outcome<Grid<'static>> {
        if self.flip_y && about.bare {
            grid = grid.flip_y();
        }
        if self.wrap {
            grid = wrapped(&grid)?;
        }
        if let Some(area) = self.crop {
            grid = grid.crop(area.min[0]..=area.max[0], area.min[1]..=area.max[1])?;
            if matches!(grid.frame.steps([0, 0]), [[_, a], [b, _]] if a != 0.0 || b != 0.0) {
                about
                    .notices
                    .push("the grid is rotated, so the crop keeps every row and column that reaches into it".into());
            }
        }
        about.notices.extend(nodata_hint(
            &some_rows(&grid),
            [grid.packing.scale, grid.packing.offset],
        ));
        Ok(grid)
    }

    fn finish_mesh(&self, mut mesh: Mesh, about: &mut About) -> Outcome<Mesh> {
        if let Some(length) = self.max_edge {
            mesh = mesh.with_max_edge(length)?;
        }
        if let Some(area) = self.crop {
            mesh = mesh.crop(area.min[0]..=area.max[0], area.min[1]..=area.max[1])?;
        }
        about.notices.extend(nodata_hint(&mesh.values, [1.0, 0.0]));
        Ok(mesh)
    }
}

/// The grid with its first column repeated a whole turn on.
fn wrapped(grid: &Grid) -> Outcome<Grid<'static>> {
    let (frame, width, height): (&Frame, _, _) = (&grid.frame, grid.width(), grid.height());
    let mut x: Vec<f64> = (0..width)
        .map(|column| frame.sample([column, 0])[0])
        .collect();
    let y: Vec<f64> = (0..height).map(|row| frame.sample([0, row])[1]).collect();
    let [[step, lean], [tilt, _]] = frame.steps([0, 0]);
    let gap = 360.0 - (x[width - 1] - x[0]).abs();
    if lean != 0.0 || tilt != 0.0 || !(-0.01..=1.5).contains(&(gap / step.abs())) {
        refuse!(
            "--wrap needs a grid that goes round the globe, but x runs from {} to {}",
            x[0],
            x[width - 1]
        );
    }
    // A grid that already repeats its first column needs no other.
    x.extend((gap > 0.01 * step.abs()).then_some(x[0] + 360.0_f64.copysign(step)));
    let mut values = vec![0.0; x.len() * height];
    for (row, out) in values.chunks_mut(x.len()).enumerate() {
        grid.fill(row, 0, &mut out[..width]);
        let first = out[0];
        out[width..].fill(first);
    }
    Ok(Grid::from_vec(values, x.len(), height)?.placed(Placement::Axes([x.into(), y.into()]))?)
}

fn some_rows(grid: &Grid) -> Vec<f64> {
    let [columns, rows] = grid.frame.window.clone();
    let mut values = Vec::new();
    for row in rows.step_by((grid.frame.cells() as usize / HINT_SAMPLES).max(1)) {
        let start = values.len();
        values.resize(start + columns.len(), 0.0);
        grid.fill(row, columns.start, &mut values[start..]);
    }
    values
}

/// Looks at up to four rows, since one can cost as much to decode as its whole block.
fn streamed_nodata_hint(strips: &dyn StreamedGrid) -> Option<String> {
    let rows = &strips.frame().window[1];
    let count = (rows.len() / strips.block_rows() / 4).min(4);
    let (mut values, mut packing) = (Vec::new(), [1.0, 0.0]);
    for k in 0..count {
        let row = rows.start + k * (rows.len() - 1) / (count - 1).max(1);
        // Damage is reported when the rows are contoured.
        let grid = strips.read(row..row + 1, None).ok()?;
        values.extend(some_rows(&grid));
        packing = [grid.packing.scale, grid.packing.offset];
    }
    nodata_hint(&values, packing)
}

fn nodata_hint(values: &[f64], [scale, offset]: [f64; 2]) -> Option<String> {
    let all = ValueRange::of(values.iter().copied())?;
    [all.min, all.max].into_iter().find_map(|extreme| {
        let stored = (extreme - offset) / scale;
        let sentinel = SENTINELS
            .into_iter()
            .find(|sentinel| (stored - sentinel).abs() < 0.01)
            .or((stored.abs() >= 1e20).then_some(stored))?;
        let rest = ValueRange::of(values.iter().copied().filter(|&value| value != extreme))?;
        let apart = (rest.min - extreme).max(extreme - rest.max) > 0.5 * (rest.max - rest.min);
        let typed = if sentinel.abs() < 1e20 { sentinel.to_string() } else { format!("{sentinel:e}") };
        apart.then(|| {
            format!(
                "some samples are {}, far from the rest ({} to {}); if that means missing, add --nodata {typed}",
                brief(extreme),
                brief(rest.min),
                brief(rest.max)
            )
        })
    })
}
