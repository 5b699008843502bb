//! What the mesh formats have in common: nodes in space, faces of several kinds, and named arrays.

use super::cause::{Cause, Outcome, refuse};
use super::cursor::as_count;
use super::{About, Dataset, Reader, find_name};
use crate::field::Mesh;
use crate::io::read::scalar::Precision;
use crate::math::{Point, orient};
use crate::notice::{NoticeKind, Setting, message};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// A point or a line, which has no area.
    Ignored,
    /// Corners in order: a triangle, a quad or any polygon.
    Polygon,
    /// A quad whose last two corners are swapped.
    Pixel,
    Strip,
    /// Corners, then the middles of the sides, then perhaps the centre.
    Quadratic,
    Solid(&'static str),
}

/// Values at the nodes.
pub(super) struct Array {
    pub name: String,
    pub components: usize,
    pub values: Vec<f64>,
    pub precision: Precision,
}

#[derive(Default)]
pub(super) struct Unstructured {
    /// x, y and z of each node.
    pub coordinates: Vec<f64>,
    /// Each face's shape, and where its nodes end in `nodes`.
    faces: Vec<(Shape, usize)>,
    nodes: Vec<u32>,
    pub arrays: Vec<Array>,
    /// The names of arrays that have a value for each cell, not each node.
    pub cell_arrays: Vec<String>,
}

impl Shape {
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

impl Unstructured {
    pub fn node_count(&self) -> usize {
        self.coordinates.len() / 3
    }

    pub fn add_face(&mut self, shape: Shape, nodes: impl IntoIterator<Item = f64>) -> Outcome<()> {
        for node in nodes {
            self.nodes.push(
                as_count(node)
                    .and_then(|node| node.try_into().ok())
                    .ok_or_else(|| {
                        Cause::new(format!("a cell uses node {node}, which does not exist"))
                    })?,
            );
        }
        self.faces.push((shape, self.nodes.len()));
        Ok(())
    }

    /// Adds cells whose nodes, counted from `first_node`, end at `ends` in `connectivity`.
    pub fn add_faces(
        &mut self,
        shapes: impl IntoIterator<Item = Outcome<Shape>>,
        ends: &[f64],
        connectivity: &[f64],
        first_node: usize,
    ) -> Outcome<()> {
        let (mut start, mut shapes) = (0, shapes.into_iter());
        for &end in ends {
            let (Some(nodes), Some(shape)) = (connectivity.get(start..end as usize), shapes.next())
            else {
                refuse!("its cells' offsets, types and nodes do not agree");
            };
            self.add_face(shape?, nodes.iter().map(|node| node + first_node as f64))?;
            start = end as usize;
        }
        Ok(())
    }

    pub fn into_dataset(self, mut about: About, reader: &Reader) -> Outcome<Dataset> {
        let mut solids: Vec<&str> = self
            .faces
            .iter()
            .filter_map(|(shape, _)| {
                if let Shape::Solid(name) = shape {
                    Some(*name)
                } else {
                    None
                }
            })
            .collect();
        solids.sort_unstable();
        solids.dedup();
        if !solids.is_empty() {
            refuse!(
                "it is a solid mesh of {}; contours need a surface of triangles or quads, so slice it first",
                solids.join(" and ")
            );
        }
        if let Some(node) = self
            .nodes
            .iter()
            .find(|&&node| node as usize >= self.node_count())
        {
            refuse!(
                "a cell uses node {node}, but there are only {} nodes",
                self.node_count()
            );
        }
        if let Some(array) = self.arrays.iter().find(|array| {
            array.components == 0
                || array.values.len() != array.components.saturating_mul(self.node_count())
        }) {
            refuse!(
                "the array '{}' has {} values for {} nodes",
                array.name,
                array.values.len(),
                self.node_count()
            );
        }

        // A mesh that lies in an upright plane is seen from the side.
        let axis = |k: usize| self.coordinates.iter().copied().skip(k).step_by(3);
        let is_flat = |k: usize| axis(k).all(|value| value == self.coordinates[k]);
        let [first, second, third] = [[0, 2, 1], [1, 2, 0]]
            .into_iter()
            .find(|axes| is_flat(axes[2]) && !is_flat(2))
            .unwrap_or([0, 1, 2]);
        let names = ["x", "y", "z"];
        if third != 2 {
            about.note(
                NoticeKind::Choice,
                format!(
                    "the mesh is upright, so its {} and z are taken as x and y",
                    names[first]
                ),
            );
            about.x_label = Some(names[first].into());
            about.y_label = Some("z".into());
        }
        let points: Vec<Point> = axis(first).zip(axis(second)).map(Into::into).collect();

        let height = Array {
            name: names[third].into(),
            components: 1,
            values: axis(third).collect(),
            precision: Precision::Double,
        };
        let arrays: Vec<&Array> = self.arrays.iter().chain([&height]).collect();
        about.variables = arrays.iter().map(|array| array.name.clone()).collect();
        let values = match &reader.variable {
            Some(name) => {
                about.variable = Some(name.clone());
                self.named(&arrays, name, reader, &mut about)?
            }
            None => {
                let is_result = |array: &&Array| {
                    !["vtk", "gmsh:", "Normals", "bulk_node_ids"]
                        .iter()
                        .any(|prefix| array.name.starts_with(prefix))
                };
                let results = || (0..self.arrays.len()).filter(|&k| is_result(&arrays[k]));
                let chosen = reader.choose(
                    &mut about,
                    "array",
                    results()
                        .find(|&k| arrays[k].components == 1)
                        .or(results().next())
                        .unwrap_or(self.arrays.len()),
                )?;
                self.named(&arrays, &arrays[chosen].name, reader, &mut about)?
            }
        };
        about.value_label.clone_from(&about.variable);
        let mut mesh = if self.faces.iter().all(|(shape, _)| *shape == Shape::Ignored) {
            about.note(
                NoticeKind::Choice,
                "it has no faces, so its nodes are triangulated",
            );
            Mesh::from_points(&points, &values)?
        } else {
            Mesh::new(&points, &values, &self.triangles(&points)?)?
        };
        if let Some([x, y]) = &reader.gradient {
            let (x, y) = (
                self.named(&arrays, x, reader, &mut about)?,
                self.named(&arrays, y, reader, &mut about)?,
            );
            mesh =
                mesh.with_gradients(&x.into_iter().zip(y).map(Into::into).collect::<Vec<_>>())?;
        }
        Ok(about.with_mesh(mesh))
    }

    /// The values of `name` or `name:component`. A vector with no component gives its magnitude.
    fn named(
        &self,
        arrays: &[&Array],
        name: &str,
        reader: &Reader,
        about: &mut About,
    ) -> Outcome<Vec<f64>> {
        let suffix = name
            .rsplit_once(':')
            .and_then(|(name, component)| Some((name, Some(component.parse::<usize>().ok()?))));
        let (name, component) = suffix
            .filter(|_| !about.variables.iter().any(|known| known == name))
            .unwrap_or((name, None));
        if self.cell_arrays.iter().any(|known| known == name)
            && !about.variables.iter().any(|known| known == name)
        {
            refuse!(
                "'{name}' has a value for each cell, but contours need one for each node; convert it to point data first"
            );
        }
        let array = arrays[find_name(&about.variables, name, "array")?];
        let nodes = array.values.chunks_exact(array.components);
        match component.or((array.components == 1).then_some(0)) {
            Some(k) if k < array.components => Ok(nodes
                .map(|node| reader.unless_nodata(node[k], array.precision))
                .collect()),
            Some(k) => {
                refuse!(
                    "'{name}' has {} components, counted from 0, so there is no component {k}",
                    array.components
                )
            }
            None => {
                about.note(
                    NoticeKind::Choice,
                    message![
                        format!(
                            "'{name}' has {} components, so its magnitude is taken; ",
                            array.components
                        ),
                        Setting::Variable.set_to(format!("{name}:0")),
                        " takes the first"
                    ],
                );
                Ok(nodes
                    .map(|node| {
                        node.iter().fold(0.0, |length: f64, &part| {
                            length.hypot(reader.unless_nodata(part, array.precision))
                        })
                    })
                    .collect())
            }
        }
    }

    fn triangles(&self, points: &[Point]) -> Outcome<Vec<[u32; 3]>> {
        let (mut triangles, mut start) = (Vec::new(), 0);
        for &(shape, end) in &self.faces {
            let nodes = &self.nodes[std::mem::replace(&mut start, end)..end];
            let parts: &[[usize; 3]] = match (shape, nodes.len()) {
                (Shape::Ignored, _) => &[],
                (Shape::Pixel, 4) => &[[0, 1, 3], [0, 3, 2]],
                (Shape::Quadratic, 6) => &[[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]],
                (Shape::Quadratic, 7) => &[
                    [0, 3, 6],
                    [3, 1, 6],
                    [1, 4, 6],
                    [4, 2, 6],
                    [2, 5, 6],
                    [5, 0, 6],
                ],
                (Shape::Quadratic, 8) => &[
                    [0, 4, 7],
                    [1, 5, 4],
                    [2, 6, 5],
                    [3, 7, 6],
                    [4, 5, 6],
                    [4, 6, 7],
                ],
                (Shape::Quadratic, 9) => &[
                    [0, 4, 8],
                    [0, 8, 7],
                    [4, 1, 5],
                    [4, 5, 8],
                    [8, 5, 2],
                    [8, 2, 6],
                    [7, 8, 6],
                    [7, 6, 3],
                ],
                (Shape::Strip, _) => {
                    triangles.extend(nodes.windows(3).map(|three| [three[0], three[1], three[2]]));
                    &[]
                }
                (Shape::Polygon, _) | (Shape::Quadratic, 3 | 4) => {
                    clip_ears(nodes.to_vec(), points, &mut triangles);
                    &[]
                }
                (_, count) => refuse!(
                    "it has a cell of {count} nodes, but faces are read only up to the second order"
                ),
            };
            triangles.extend(parts.iter().map(|part| part.map(|k| nodes[k])));
        }
        Ok(triangles)
    }
}

/// Cuts a polygon into triangles. A convex one becomes a fan from its first node.
fn clip_ears(mut ring: Vec<u32>, points: &[Point], triangles: &mut Vec<[u32; 3]>) {
    const LARGEST_CONCAVE: usize = 256;
    let side =
        |[a, b, c]: [u32; 3]| orient(points[a as usize], points[b as usize], points[c as usize]);
    let area: f64 = ring
        .windows(2)
        .map(|pair| side([ring[0], pair[0], pair[1]]))
        .sum();
    while (4..=LARGEST_CONCAVE).contains(&ring.len()) {
        let ear = |k: usize| [k - 1, k, k + 1].map(|k| ring[k % ring.len()]);
        let is_ear = |&k: &usize| {
            let [a, b, c] = ear(k);
            let covers = |&node: &u32| {
                ![a, b, c].contains(&node)
                    && [[a, b, node], [b, c, node], [c, a, node]]
                        .iter()
                        .all(|&turn| side(turn) * area >= 0.0)
            };
            side([a, b, c]) * area > 0.0 && !ring.iter().any(covers)
        };
        let Some(tip) = (1..=ring.len()).find(is_ear) else {
            break;
        };
        triangles.push(ear(tip));
        ring.remove(tip % ring.len());
    }
    triangles.extend(
        ring.windows(2)
            .skip(1)
            .map(|pair| [ring[0], pair[0], pair[1]]),
    );
}
