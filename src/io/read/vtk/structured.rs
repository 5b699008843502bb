//! Legacy VTK's structured datasets, whose cells, and perhaps whose nodes, are implied.

use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::unstructured::{FaceShape, Unstructured};

pub(super) struct Structure {
    /// The nodes along each axis; `None` if the dataset is not structured.
    pub dimensions: Option<[usize; 3]>,
    pub origin: [f64; 3],
    pub spacing: [f64; 3],
    /// Positions along each axis, which overrule the origin and spacing.
    pub axes: [Option<Vec<f64>>; 3],
}

impl Default for Structure {
    fn default() -> Self {
        Self {
            dimensions: None,
            origin: [0.0; 3],
            spacing: [1.0; 3],
            axes: Default::default(),
        }
    }
}

impl Structure {
    /// Adds the quads, and the nodes unless the file has listed them.
    pub fn add_to(&self, mesh: &mut Unstructured, file_len: usize) -> Outcome<()> {
        let Some(dimensions) = self.dimensions else {
            return Ok(());
        };
        let long_sides: Vec<usize> = dimensions.into_iter().filter(|&side| side != 1).collect();
        let [width, height] = long_sides[..] else {
            refuse!(
                "it is a block of {dimensions:?} nodes, not a surface; a solid of hexahedra must \
                 be sliced first"
            );
        };
        let axes_fit = std::iter::zip(&self.axes, dimensions)
            .all(|(axis, side)| axis.as_ref().is_none_or(|axis| axis.len() == side));
        // A node's value takes at least a byte.
        if !axes_fit || !(1..=file_len).contains(&width.saturating_mul(height)) {
            refuse!("it does not hold the {width} by {height} nodes that it gives");
        }

        if mesh.coordinates.is_empty() {
            mesh.coordinates = self.coordinates(dimensions);
        }
        for row in 0..height - 1 {
            for column in 0..width - 1 {
                let first = row * width + column;
                let corners = [first, first + 1, first + width, first + width + 1];
                mesh.faces
                    .add(FaceShape::Pixel, corners.map(|node| node as f64))?;
            }
        }
        Ok(())
    }

    fn coordinates(&self, [along_x, along_y, along_z]: [usize; 3]) -> Vec<f64> {
        let mut coordinates = Vec::new();
        for k in 0..along_z {
            for j in 0..along_y {
                for i in 0..along_x {
                    coordinates.extend([
                        self.position(0, i),
                        self.position(1, j),
                        self.position(2, k),
                    ]);
                }
            }
        }
        coordinates
    }

    fn position(&self, axis: usize, index: usize) -> f64 {
        match &self.axes[axis] {
            Some(positions) => positions[index],
            None => self.origin[axis] + index as f64 * self.spacing[axis],
        }
    }
}
