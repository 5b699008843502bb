//! What the mesh formats have in common: nodes in space, faces of several kinds, and named arrays.

mod arrays;
mod faces;

pub(super) use arrays::NodeArray;
pub(super) use faces::{CellList, FaceShape};

use self::arrays::ArrayChooser;
use self::faces::Faces;
use super::Reader;
use super::cause::{Outcome, refuse};
use super::scalar::Precision;
use crate::field::Mesh;
use crate::io::dataset::{About, Dataset};
use crate::math::Point;
use crate::notice::NoticeKind;

const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];
const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

/// A mesh as its file gives it.
#[derive(Default)]
pub(super) struct Unstructured {
    /// x, y and z of each node.
    pub coordinates: Vec<f64>,
    pub faces: Faces,
    pub arrays: Vec<NodeArray>,
    /// The names of arrays that have a value for each cell, not each node.
    pub cell_arrays: Vec<String>,
}

/// Which of the file's three axes go across and up in the map, and which is left as a height.
struct MeshPlane {
    across: usize,
    up: usize,
    height: usize,
}

impl Unstructured {
    pub fn node_count(&self) -> usize {
        self.coordinates.len() / 3
    }

    pub fn into_dataset(mut self, mut about: About, reader: &Reader) -> Outcome<Dataset> {
        self.faces.check(self.node_count())?;
        self.check_arrays()?;

        let plane = self.plane();
        if plane.up == Z {
            let across = AXIS_NAMES[plane.across];
            let message =
                format!("the mesh is upright, so its {across} and z are taken as x and y");
            about.note(NoticeKind::Choice, message);
            about.x_label = Some(across.into());
            about.y_label = Some("z".into());
        }
        let positions = self.axis(plane.across).zip(self.axis(plane.up));
        let points: Vec<Point> = positions.map(Into::into).collect();
        let height = NodeArray {
            name: AXIS_NAMES[plane.height].into(),
            components: 1,
            values: self.axis(plane.height).collect(),
            precision: Precision::Double,
        };
        self.arrays.push(height);

        let chooser = ArrayChooser {
            arrays: &self.arrays,
            cell_arrays: &self.cell_arrays,
            reader,
        };
        let values = chooser.field(&mut about)?;
        let mut mesh = if self.faces.have_area() {
            Mesh::new(&points, &values, &self.faces.triangles(&points)?)?
        } else {
            about.note(
                NoticeKind::Choice,
                "it has no faces, so its nodes are triangulated",
            );
            Mesh::from_points(&points, &values)?
        };
        if let Some([x_name, y_name]) = &reader.gradient {
            let x = chooser.named(x_name, &mut about)?;
            let y = chooser.named(y_name, &mut about)?;
            let gradients: Vec<[f64; 2]> = x.into_iter().zip(y).map(Into::into).collect();
            mesh = mesh.with_gradients(&gradients)?;
        }
        Ok(about.with_mesh(mesh))
    }

    fn check_arrays(&self) -> Outcome<()> {
        let nodes = self.node_count();
        for NodeArray {
            name,
            components,
            values,
            ..
        } in &self.arrays
        {
            if *components == 0 || values.len() != components.saturating_mul(nodes) {
                refuse!(
                    "the array '{name}' has {} values for {nodes} nodes",
                    values.len()
                );
            }
        }
        Ok(())
    }

    /// One coordinate of each node.
    fn axis(&self, axis: usize) -> impl Iterator<Item = f64> {
        self.coordinates.iter().copied().skip(axis).step_by(3)
    }

    /// A mesh is seen from above, unless it lies in an upright plane.
    fn plane(&self) -> MeshPlane {
        let is_constant =
            |axis: usize| self.axis(axis).all(|value| value == self.coordinates[axis]);
        if !is_constant(Z) && is_constant(Y) {
            MeshPlane {
                across: X,
                up: Z,
                height: Y,
            }
        } else if !is_constant(Z) && is_constant(X) {
            MeshPlane {
                across: Y,
                up: Z,
                height: X,
            }
        } else {
            MeshPlane {
                across: X,
                up: Y,
                height: Z,
            }
        }
    }
}
