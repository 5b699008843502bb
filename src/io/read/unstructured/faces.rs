//! The faces of a mesh file, and how each kind is cut into triangles.

use std::collections::BTreeSet;

use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::cursor::as_count;
use crate::math::{Point, orient};

/// Clipping ears takes cubic time, so a polygon with more corners is taken to be convex.
const LARGEST_CONCAVE: usize = 256;

// The triangles of faces with a fixed number of nodes, by the nodes' places in the face.
const PIXEL: &[[usize; 3]] = &[[0, 1, 3], [0, 3, 2]];
const TRIANGLE_OF_6: &[[usize; 3]] = &[[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]];
#[rustfmt::skip]
const TRIANGLE_OF_7: &[[usize; 3]] = &[
    [0, 3, 6], [3, 1, 6], [1, 4, 6], [4, 2, 6], [2, 5, 6], [5, 0, 6],
];
#[rustfmt::skip]
const QUAD_OF_8: &[[usize; 3]] = &[
    [0, 4, 7], [1, 5, 4], [2, 6, 5], [3, 7, 6], [4, 5, 6], [4, 6, 7],
];
#[rustfmt::skip]
const QUAD_OF_9: &[[usize; 3]] = &[
    [0, 4, 8], [0, 8, 7], [4, 1, 5], [4, 5, 8], [8, 5, 2], [8, 2, 6], [7, 8, 6], [7, 6, 3],
];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::io::read) enum FaceShape {
    /// A point or a line, which has no area.
    Ignored,
    /// Corners in order: a triangle, a quad or any polygon.
    Polygon,
    /// A quad whose last two corners are swapped.
    Pixel,
    /// Each three nodes in a row are a triangle.
    Strip,
    /// Corners, then the middles of the sides, then perhaps the centre.
    Quadratic,
    /// No face at all, with the plural of its name.
    Solid(&'static str),
}

/// The nodes of cells as VTK lists them.
#[derive(Default)]
pub(in crate::io::read) struct CellList {
    /// Where each cell's nodes end in `nodes`.
    pub ends: Vec<f64>,
    pub nodes: Vec<f64>,
}

#[derive(Default)]
pub(in crate::io::read) struct Faces {
    shapes: Vec<FaceShape>,
    /// Where each face's nodes end in `nodes`.
    ends: Vec<usize>,
    nodes: Vec<u32>,
}

impl FaceShape {
    /// From the number of a VTK cell type.
    pub fn of_vtk(code: f64) -> Outcome<Self> {
        Ok(match code as i64 {
            0..=4 | 21 | 35 | 68 | 75 => Self::Ignored,
            5 | 7 | 9 => Self::Polygon,
            6 => Self::Strip,
            8 => Self::Pixel,
            22 | 23 | 28 | 34 | 69 | 70 => Self::Quadratic,
            10 | 24 | 71 => Self::Solid("tetrahedra"),
            11 | 12 | 25 | 29 | 33 | 72 => Self::Solid("hexahedra"),
            13 | 26 | 31 | 32 | 73 => Self::Solid("wedges"),
            14 | 27 | 37 | 74 => Self::Solid("pyramids"),
            15 | 16 | 41 | 42 => Self::Solid("polyhedra"),
            _ => refuse!("it has cells of VTK type {code}, which are not read"),
        })
    }
}

impl Faces {
    pub fn add(&mut self, shape: FaceShape, nodes: impl IntoIterator<Item = f64>) -> Outcome<()> {
        for node in nodes {
            let Some(index) = as_count(node).and_then(|index| index.try_into().ok()) else {
                refuse!("a cell uses node {node}, which does not exist");
            };
            self.nodes.push(index);
        }
        self.shapes.push(shape);
        self.ends.push(self.nodes.len());
        Ok(())
    }

    /// Adds cells whose nodes are counted from `first_node`.
    pub fn add_cells(
        &mut self,
        shapes: &[FaceShape],
        cells: &CellList,
        first_node: usize,
    ) -> Outcome<()> {
        let mut start = 0;
        for (cell, &end) in cells.ends.iter().enumerate() {
            let end = end as usize;
            let (Some(nodes), Some(&shape)) = (cells.nodes.get(start..end), shapes.get(cell))
            else {
                refuse!("its cells' offsets, types and nodes do not agree");
            };
            self.add(shape, nodes.iter().map(|node| node + first_node as f64))?;
            start = end;
        }
        Ok(())
    }

    /// Refuses solids, and nodes that do not exist.
    pub fn check(&self, node_count: usize) -> Outcome<()> {
        let mut solids = BTreeSet::new();
        for shape in &self.shapes {
            if let FaceShape::Solid(name) = shape {
                solids.insert(*name);
            }
        }
        if !solids.is_empty() {
            refuse!(
                "it is a solid mesh of {}; contours need a surface of triangles or quads, so slice \
                 it first",
                Vec::from_iter(solids).join(" and ")
            );
        }
        if let Some(node) = self.nodes.iter().find(|&&node| node as usize >= node_count) {
            refuse!("a cell uses node {node}, but there are only {node_count} nodes");
        }
        Ok(())
    }

    /// Whether any is more than a point or a line.
    pub fn have_area(&self) -> bool {
        self.shapes.iter().any(|&shape| shape != FaceShape::Ignored)
    }

    pub fn triangles(&self, points: &[Point]) -> Outcome<Vec<[u32; 3]>> {
        let mut triangles = Vec::new();
        let mut start = 0;
        for (&shape, &end) in self.shapes.iter().zip(&self.ends) {
            let nodes = &self.nodes[start..end];
            start = end;
            match (shape, nodes.len()) {
                (FaceShape::Ignored, _) => {}
                (FaceShape::Strip, _) => triangles.extend(nodes.array_windows::<3>()),
                (FaceShape::Polygon, _) | (FaceShape::Quadratic, 3 | 4) => {
                    clip_ears(nodes.to_vec(), points, &mut triangles);
                }
                (_, count) => {
                    let pattern = fixed_pattern(shape, count)?;
                    triangles.extend(pattern.iter().map(|places| places.map(|k| nodes[k])));
                }
            }
        }
        Ok(triangles)
    }
}

fn fixed_pattern(shape: FaceShape, node_count: usize) -> Outcome<&'static [[usize; 3]]> {
    Ok(match (shape, node_count) {
        (FaceShape::Pixel, 4) => PIXEL,
        (FaceShape::Quadratic, 6) => TRIANGLE_OF_6,
        (FaceShape::Quadratic, 7) => TRIANGLE_OF_7,
        (FaceShape::Quadratic, 8) => QUAD_OF_8,
        (FaceShape::Quadratic, 9) => QUAD_OF_9,
        _ => refuse!(
            "it has a cell of {node_count} nodes, but faces are read only up to the second order"
        ),
    })
}

/// Cuts a polygon into triangles. A convex one becomes a fan from its first node.
fn clip_ears(mut ring: Vec<u32>, points: &[Point], triangles: &mut Vec<[u32; 3]>) {
    let area: f64 = fan(&ring).map(|triangle| turn(triangle, points)).sum();
    while (4..=LARGEST_CONCAVE).contains(&ring.len()) {
        let corner = |tip: usize| [tip - 1, tip, tip + 1].map(|k| ring[k % ring.len()]);
        let Some(tip) = (1..=ring.len()).find(|&tip| is_ear(corner(tip), &ring, area, points))
        else {
            break;
        };
        triangles.push(corner(tip));
        ring.remove(tip % ring.len());
    }
    triangles.extend(fan(&ring));
}

fn fan(ring: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    ring.windows(2)
        .skip(1)
        .map(|pair| [ring[0], pair[0], pair[1]])
}

/// Positive if the nodes run counter-clockwise.
fn turn(nodes: [u32; 3], points: &[Point]) -> f64 {
    let [a, b, c] = nodes.map(|node| points[node as usize]);
    orient(a, b, c)
}

/// An ear turns the way that its ring does, which is the sign of `area`, and covers no other node.
fn is_ear(corner: [u32; 3], ring: &[u32], area: f64, points: &[Point]) -> bool {
    let [a, b, c] = corner;
    let is_covered = |&node: &u32| {
        let sides = [[a, b, node], [b, c, node], [c, a, node]];
        !corner.contains(&node) && sides.iter().all(|&side| turn(side, points) * area >= 0.0)
    };
    turn(corner, points) * area > 0.0 && !ring.iter().any(is_covered)
}
