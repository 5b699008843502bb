//! The part of a source that a view shows, and its value under the pointer.

use super::state::Source;
use crate::error::Result;
use crate::field::{Field, FieldKind, Frame, Function, Grid, Lattice, Mesh, bilinear};
use crate::math::{Bounds, Point, orient};

pub(super) enum Visible<'a> {
    Function(Function<'static>),
    Grid(Box<Grid<'a>>),
    Mesh(Box<Mesh>),
    Whole(Field<'a>),
}

impl Visible<'_> {
    pub fn field(&self) -> Field<'_> {
        match self {
            Self::Function(function) => function.into(),
            Self::Grid(grid) => grid.as_ref().into(),
            Self::Mesh(mesh) => mesh.as_ref().into(),
            Self::Whole(field) => *field,
        }
    }
}

/// The box round a rectangle, in a frame's indices.
pub(super) fn indices_of(frame: &Frame, domain: Bounds) -> Bounds {
    Bounds::around(domain.corners().map(|corner| frame.index_of(corner)))
}

/// Whether a triangle reaches into `domain`, or is close enough to affect the gradients there.
fn is_near(corners: [Point; 3], domain: Bounds) -> bool {
    /// Gradients are estimated from about this many rings of neighbours.
    const RINGS: f64 = 3.0;

    let own = Bounds::around(corners);
    let margin = RINGS * own.diagonal();
    (0..2).all(|k| own.min[k] - margin <= domain.max[k] && own.max[k] + margin >= domain.min[k])
}

impl Source {
    /// Every cell that reaches into `domain`, and few others.
    pub fn covering(&self, domain: Bounds) -> Result<Visible<'_>> {
        let whole = match self {
            Self::Formula(formula) => {
                return Function::new(
                    formula.clone(),
                    domain.min[0]..=domain.max[0],
                    domain.min[1]..=domain.max[1],
                )
                .map(Visible::Function);
            }
            Self::Data(dataset) => Field::from(dataset.as_ref()),
        };
        Ok(match whole.kind {
            FieldKind::Grid(grid) => {
                let mut part = grid.view();
                part.frame.window = grid.frame.window_covering(domain);
                Visible::Grid(Box::new(part))
            }
            FieldKind::Mesh(mesh) if 2.0 * domain.diagonal() < mesh.bounds().diagonal() => mesh
                .clone()
                .retain_triangles(|corners| is_near(corners, domain))
                .map_or(Visible::Whole(whole), |part| Visible::Mesh(Box::new(part))),
            _ => Visible::Whole(whole),
        })
    }

    /// What `-x` and `-y` would select.
    pub fn cropped(&self, domain: Bounds) -> Result<Visible<'_>> {
        let (x, y) = (domain.min[0]..=domain.max[0], domain.min[1]..=domain.max[1]);
        match self {
            Self::Data(dataset) => match Field::from(dataset.as_ref()).kind {
                FieldKind::Grid(grid) => grid
                    .view()
                    .crop(x, y)
                    .map(|grid| Visible::Grid(Box::new(grid))),
                FieldKind::Mesh(mesh) => mesh
                    .clone()
                    .crop(x, y)
                    .map(|mesh| Visible::Mesh(Box::new(mesh))),
                _ => self.covering(domain),
            },
            Self::Formula(_) => self.covering(domain),
        }
    }

    /// Linear between samples; NaN where there is none.
    pub fn value_at(&self, point: Point) -> f64 {
        let field = match self {
            Self::Formula(formula) => return formula.value(point[0], point[1]),
            Self::Data(dataset) => Field::from(dataset.as_ref()),
        };
        match field.kind {
            FieldKind::Grid(grid) if grid.frame.indices().contains(grid.frame.index_of(point)) => {
                let index = grid.frame.index_of(point);
                let cell =
                    [0, 1].map(|k| (index[k] as usize).min(grid.frame.cell_range(k).end - 1));
                bilinear(
                    grid.corners(cell),
                    [0, 1].map(|k| index[k] - cell[k] as f64),
                )
            }
            FieldKind::Mesh(mesh) => {
                let within = |triangle: usize| {
                    let corners = Some(mesh.corners(triangle))
                        .filter(|&corners| Bounds::around(corners).contains(point))?;
                    let weights = [0, 1, 2]
                        .map(|k| orient(corners[(k + 1) % 3], corners[(k + 2) % 3], point));
                    let weighted = (0..3)
                        .map(|k| weights[k] * mesh.values[mesh.triangles[triangle][k] as usize]);
                    weights
                        .iter()
                        .all(|&weight| weight >= 0.0)
                        .then(|| weighted.sum::<f64>() / weights.iter().sum::<f64>())
                };
                (0..mesh.triangles.len())
                    .find_map(within)
                    .unwrap_or(f64::NAN)
            }
            _ => f64::NAN,
        }
    }
}
