//! The field that the window looks at: the part of it in a view, and its value at a point.

use std::sync::Arc;

use crate::error::Result;
use crate::field::{Field, FormulaField, Grid, Lattice, Mesh, bilinear};
use crate::formula::Formula;
use crate::io::Dataset;
use crate::math::{Bounds, Point, orient};
use crate::plot::Plot;

/// Copying part of a mesh pays once the view's diagonal is less than this share of the mesh's.
const SMALL_VIEW_OF_MESH: f64 = 0.5;
/// A mesh's gradients are estimated from about this many rings of neighbours.
const GRADIENT_RINGS: f64 = 3.0;

/// Cheap to clone, so that other threads can have it.
#[derive(Clone)]
pub(super) enum ViewedField {
    Formula(Formula),
    Dataset(Arc<Dataset>),
}

/// Part of a [`ViewedField`], ready to be contoured.
pub(super) enum FieldPart<'a> {
    Formula(FormulaField),
    Grid(Box<Grid<'a>>),
    Mesh(Box<Mesh>),
    Whole(Field<'a>),
}

impl FieldPart<'_> {
    pub fn field(&self) -> Field<'_> {
        match self {
            Self::Formula(formula) => formula.into(),
            Self::Grid(grid) => grid.as_ref().into(),
            Self::Mesh(mesh) => mesh.as_ref().into(),
            Self::Whole(field) => *field,
        }
    }
}

impl ViewedField {
    pub fn dataset(&self) -> Option<&Dataset> {
        match self {
            Self::Formula(_) => None,
            Self::Dataset(dataset) => Some(dataset),
        }
    }

    pub fn default_plot(&self) -> Plot {
        match self {
            Self::Formula(formula) => Plot::for_formula(formula),
            Self::Dataset(dataset) => Plot::for_dataset(dataset),
        }
    }

    /// What goes across, and what goes up.
    pub fn axis_names(&self) -> [&str; 2] {
        match self {
            Self::Formula(formula) => formula.variables(),
            Self::Dataset(_) => ["x", "y"],
        }
    }

    pub fn is_equation(&self) -> bool {
        matches!(self, Self::Formula(formula) if formula.is_equation())
    }

    /// Every cell that reaches into `domain`, and few others.
    pub fn covering(&self, domain: Bounds) -> Result<FieldPart<'_>> {
        let dataset = match self {
            Self::Formula(formula) => return formula_over(formula, domain).map(FieldPart::Formula),
            Self::Dataset(dataset) => dataset.as_ref(),
        };
        if let Some(grid) = dataset.grid() {
            let mut part = grid.view();
            part.frame.window = grid.frame.window_covering(domain);
            return Ok(FieldPart::Grid(Box::new(part)));
        }
        match dataset.mesh().and_then(|mesh| mesh_covering(mesh, domain)) {
            Some(part) => Ok(FieldPart::Mesh(Box::new(part))),
            None => Ok(FieldPart::Whole(dataset.into())),
        }
    }

    /// What `-x` and `-y` would select.
    pub fn cropped(&self, domain: Bounds) -> Result<FieldPart<'_>> {
        let x = domain.min[0]..=domain.max[0];
        let y = domain.min[1]..=domain.max[1];
        if let Some(grid) = self.dataset().and_then(Dataset::grid) {
            Ok(FieldPart::Grid(Box::new(grid.view().crop(x, y)?)))
        } else if let Some(mesh) = self.dataset().and_then(Dataset::mesh) {
            Ok(FieldPart::Mesh(Box::new(mesh.clone().crop(x, y)?)))
        } else {
            self.covering(domain)
        }
    }

    /// Linear between samples, and NaN where there is no value. On a mesh or a curvilinear grid it
    /// searches every cell.
    pub fn value_at(&self, point: Point) -> f64 {
        match self {
            Self::Formula(formula) => formula.value(point[0], point[1]),
            Self::Dataset(dataset) => value_in_dataset(dataset, point).unwrap_or(f64::NAN),
        }
    }
}

pub(super) fn formula_over(formula: &Formula, domain: Bounds) -> Result<FormulaField> {
    let Bounds { min, max } = domain;
    FormulaField::new(formula.clone(), min[0]..=max[0], min[1]..=max[1])
}

/// `None` if the whole mesh will do, or if none of it is near.
fn mesh_covering(mesh: &Mesh, domain: Bounds) -> Option<Mesh> {
    if domain.diagonal() >= SMALL_VIEW_OF_MESH * mesh.bounds().diagonal() {
        return None;
    }
    mesh.clone()
        .retain_triangles(|corners| is_near(corners, domain))
        .ok()
}

/// Whether a triangle reaches into `domain`, or is close enough to affect the gradients there.
fn is_near(corners: [Point; 3], domain: Bounds) -> bool {
    let own = Bounds::around(corners);
    let margin = GRADIENT_RINGS * own.diagonal();
    (0..2).all(|axis| {
        own.min[axis] - margin <= domain.max[axis] && own.max[axis] + margin >= domain.min[axis]
    })
}

fn value_in_dataset(dataset: &Dataset, point: Point) -> Option<f64> {
    match dataset.grid() {
        Some(grid) => value_on_grid(grid, point),
        None => value_on_mesh(dataset.mesh()?, point),
    }
}

fn value_on_grid(grid: &Grid<'_>, point: Point) -> Option<f64> {
    let index = grid.frame.index_of(point);
    if !grid.frame.indices().contains(index) {
        return None;
    }
    // The last column and the last row belong to the cells before them.
    let cell = [0, 1].map(|axis| (index[axis] as usize).min(grid.frame.cell_range(axis).end - 1));
    let within_cell = [0, 1].map(|axis| index[axis] - cell[axis] as f64);
    Some(bilinear(grid.corners(cell), within_cell))
}

fn value_on_mesh(mesh: &Mesh, point: Point) -> Option<f64> {
    (0..mesh.triangle_count()).find_map(|triangle| value_in_triangle(mesh, triangle, point))
}

fn value_in_triangle(mesh: &Mesh, triangle: usize, point: Point) -> Option<f64> {
    let corners = mesh.corners(triangle);
    if !Bounds::around(corners).contains(point) {
        return None;
    }
    // A corner's weight is the area between the point and the side opposite.
    let [a, b, c] = corners;
    let weights = [[b, c], [c, a], [a, b]].map(|[from, to]| orient(from, to, point));
    if weights.iter().any(|&weight| weight < 0.0) {
        return None;
    }
    let values = mesh.triangles[triangle].map(|node| mesh.values[node as usize]);
    let weighted_sum: f64 = (0..3).map(|corner| weights[corner] * values[corner]).sum();
    Some(weighted_sum / weights.iter().sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{FanFile, plane};
    use super::*;
    use crate::levels::Levels;

    /// Well inside the fan.
    const SMALL_VIEW: Bounds = Bounds {
        min: [9.0, 9.0],
        max: [11.0, 11.5],
    };

    fn planes() -> [ViewedField; 2] {
        let files = [FanFile::curvilinear(), FanFile::scattered()];
        let [grid, mesh] = files.map(|file| file.first_view().field.unwrap());
        assert!(grid.dataset().unwrap().grid().is_some());
        assert!(mesh.dataset().unwrap().mesh().is_some());
        [grid, mesh]
    }

    #[test]
    fn the_value_at_a_point_is_that_of_the_surface_and_missing_outside_it() {
        for field in planes() {
            for point in [[10.3, 9.1], [3.7, 14.2], [16.0, 2.5]] {
                assert!((field.value_at(point) - plane(point)).abs() < 1e-2);
            }
            assert!(field.value_at([-1.0, 15.0]).is_nan());
            // Inside the fan's box, but not in the fan.
            assert!(field.value_at([2.0, 2.0]).is_nan());
        }
    }

    #[test]
    fn the_part_that_covers_a_view_is_smaller_and_has_the_same_lines_there() {
        let levels = Levels::list([plane([10.0, 10.1])]);
        let lines_of = |field: Field| crate::lines(field, &levels).unwrap();
        for field in planes() {
            let whole = lines_of(field.dataset().unwrap().into());
            let part = lines_of(field.covering(SMALL_VIEW).unwrap().field());
            assert!(part.points().len() < whole.points().len());

            let mut in_view = whole.points().to_vec();
            in_view.retain(|&point| SMALL_VIEW.contains(point));
            assert!(!in_view.is_empty());
            assert!(in_view.iter().all(|point| part.points().contains(point)));
        }
    }
}
