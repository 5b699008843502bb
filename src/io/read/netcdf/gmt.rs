//! GMT's grids before version 4: limits and sizes in variables of their own, and the rows in one
//! list, from the top.

use super::file::NetCdfFile;
use crate::field::Grid;
use crate::io::read::cause::Outcome;

/// `None` if the file is not of this kind.
pub(super) fn old_grid(
    file: &NetCdfFile,
    user_nodata: Option<f64>,
) -> Outcome<Option<Grid<'static>>> {
    let list = |name: &str| {
        let mut variables = file.variables.iter();
        variables.find(|variable| variable.path == name && variable.dimensions().len() == 1)
    };
    let [Some(x_range), Some(y_range), Some(size), Some(z)] =
        ["x_range", "y_range", "dimension", "z"].map(list)
    else {
        return Ok(None);
    };
    let x_range = file.values(x_range, &[], None)?;
    let y_range = file.values(y_range, &[], None)?;
    let size = file.values(size, &[], None)?;
    let (&[left, right], &[bottom, top], &[width, height]) =
        (&x_range[..], &y_range[..], &size[..])
    else {
        return Ok(None);
    };

    // The limits are those of the outer pixels' edges, or else of the samples.
    let has_pixels = z.numbers("node_offset") == [1.0];
    let inset = if has_pixels { 0.5 } else { 0.0 };
    let dx = (right - left) / (width - 1.0 + 2.0 * inset);
    let dy = (top - bottom) / (height - 1.0 + 2.0 * inset);
    let origin = [left + inset * dx, top - inset * dy];

    let values = file.values(z, &[], user_nodata)?;
    let grid = Grid::from_vec(values, width as usize, height as usize)?;
    Ok(Some(grid.with_transform(origin, [dx, 0.0], [0.0, -dy])?))
}
