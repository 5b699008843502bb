//! Gmsh's .msh files, versions 2 and 4.1, in text or binary.

use crate::io::read::scalar::Precision;
use rustc_hash::FxHashMap;

use super::cause::{Outcome, quoted, refuse};
use super::cursor::Cursor;
use super::scalar::{Class, Scalar};
use super::unstructured::{Array, Shape, Unstructured};
use super::{About, Dataset, FileFormat, Input, Reader};

const INT: Scalar = Scalar::I32;

/// Part of one view at one time step: node tags, each followed by its components.
struct NodeData {
    name: String,
    step: usize,
    components: usize,
    tags: Vec<usize>,
    values: Vec<f64>,
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    /// The type of counts and tags in version 4; `None` in version 2.
    size: Option<Scalar>,
    mesh: Unstructured,
    /// Each node's position, by its tag.
    nodes: FxHashMap<usize, usize>,
    data: Vec<NodeData>,
}

/// An element type's shape and number of nodes.
fn element(code: usize) -> Outcome<(Shape, usize)> {
    let solid = |name, counts: &[(usize, usize)]| {
        counts
            .iter()
            .find(|(known, _)| *known == code)
            .map(|&(_, count)| (Shape::Solid(name), count))
    };
    let solid = solid("tetrahedra", &[(4, 4), (11, 10), (29, 20)])
        .or(solid("hexahedra", &[(5, 8), (12, 27), (17, 20)]))
        .or(solid("prisms", &[(6, 6), (13, 18), (18, 15)]))
        .or(solid("pyramids", &[(7, 5), (14, 14), (19, 13)]));
    Ok(match (code, solid) {
        (_, Some(solid)) => solid,
        (15, _) => (Shape::Ignored, 1),
        (1, _) => (Shape::Ignored, 2),
        (8, _) => (Shape::Ignored, 3),
        (2, _) => (Shape::Polygon, 3),
        (3, _) => (Shape::Polygon, 4),
        (9, _) => (Shape::Quadratic, 6),
        (16, _) => (Shape::Quadratic, 8),
        (10, _) => (Shape::Quadratic, 9),
        _ => refuse!(
            "it has elements of Gmsh type {code}, but faces are read only up to the second order"
        ),
    })
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let bytes = input.text_or_bytes()?;
    let mut parser = Parser {
        cursor: Cursor::new(&bytes),
        size: None,
        mesh: Unstructured::default(),
        nodes: FxHashMap::default(),
        data: Vec::new(),
    };
    while let Some(line) = parser.cursor.next_line() {
        let Some(section) = line.strip_prefix('$') else {
            return Err(parser
                .cursor
                .fault(format!("{} is not the start of a section", quoted(&line))));
        };
        let end = format!("$End{section}");
        match section {
            "MeshFormat" => parser.format()?,
            "Nodes" => parser.nodes()?,
            "Elements" => parser.elements()?,
            "NodeData" => parser.node_data()?,
            other => {
                if other.starts_with("Element") && other.ends_with("Data") {
                    parser.mesh.cell_arrays.push(parser.cursor.tags()?.0);
                }
                parser.cursor.skip_past(&end)?;
                continue;
            }
        }
        if parser.cursor.next_line().as_ref() != Some(&end) {
            return Err(parser.cursor.fault(format!(
                "{end} should be here; the section is cut short, or longer than it says"
            )));
        }
    }
    let mut about = About::new(FileFormat::Gmsh);
    parser.gather(&mut about, reader)?;
    parser.mesh.into_dataset(about, reader)
}

impl Cursor<'_> {
    /// A data section's name and integer tags, which are text even in a binary file.
    fn tags(&mut self) -> Outcome<(String, Vec<usize>)> {
        let mut name = None;
        for _ in 0..self.text_count("string tags")? {
            let Some(line) = self.next_line() else {
                refuse!("the file is cut short within the string tags")
            };
            name.get_or_insert(line.trim_matches('"').to_owned());
        }
        (0..self.text_count("real tags")?)
            .try_for_each(|_| self.text_number("real tags").map(drop))?;
        let integers = (0..self.text_count("integer tags")?)
            .map(|_| self.text_count("integer tags"))
            .collect::<Outcome<_>>()?;
        self.line();
        Ok((name.unwrap_or_else(|| "view".into()), integers))
    }

    /// A count that stands on its own line in text.
    fn count_line(&mut self, what: &str) -> Outcome<usize> {
        let count = self.text_count(what)?;
        self.line();
        Ok(count)
    }
}

impl Parser<'_> {
    fn format(&mut self) -> Outcome<()> {
        let (version, binary) = (
            self.cursor.text_number("format")?,
            self.cursor.text_count("format")?,
        );
        let size = Scalar::new(Class::Unsigned, self.cursor.count_line("format")?);
        self.size = match size {
            _ if (2.0..3.0).contains(&version) => None,
            Some(_) if (4.1..5.0).contains(&version) => size,
            _ => refuse!("it is of version {version}; save it as version 2.2 or 4.1"),
        };
        if binary == 1 {
            // The number one, which shows the byte order.
            self.cursor.binary = Some(self.cursor.take(4, 1, "bytes")?[0] == 0);
        }
        Ok(())
    }

    fn add_node(&mut self, tag: usize, extra: usize) -> Outcome<()> {
        self.nodes.insert(tag, self.mesh.node_count());
        self.mesh
            .coordinates
            .extend(&self.cursor.numbers(3 + extra, Scalar::F64, "coordinates")?[..3]);
        Ok(())
    }

    fn nodes(&mut self) -> Outcome<()> {
        let Some(size) = self.size else {
            return (0..self.cursor.count_line("number of nodes")?).try_for_each(|_| {
                let [tag] = self.cursor.counts(INT, "node tags")?;
                self.add_node(tag, 0)
            });
        };
        let [blocks, ..] = self.cursor.counts::<4>(size, "counts of nodes")?;
        for _ in 0..blocks {
            let ([dimension, _, parametric], [count]) = (
                self.cursor.array(INT, "block's heading")?,
                self.cursor.counts(size, "block's size")?,
            );
            for tag in self.cursor.numbers(count, size, "node tags")? {
                self.add_node(
                    tag as usize,
                    if parametric == 0.0 {
                        0
                    } else {
                        dimension.clamp(0.0, 3.0) as usize
                    },
                )?;
            }
        }
        Ok(())
    }

    /// Reads `count` elements, each with `before` numbers ahead of its nodes.
    fn add_elements(
        &mut self,
        code: usize,
        count: usize,
        before: usize,
        scalar: Scalar,
    ) -> Outcome<()> {
        let (shape, nodes) = element(code)?;
        let numbers = self.cursor.numbers(
            count.saturating_mul(before + nodes),
            scalar,
            "numbers for elements",
        )?;
        for element in numbers.chunks_exact(before + nodes) {
            if let Some(tag) = element[before..]
                .iter()
                .find(|&&tag| !self.nodes.contains_key(&(tag as usize)))
            {
                return Err(self
                    .cursor
                    .fault(format!("an element uses node {tag}, which does not exist")));
            }
            self.mesh.add_face(
                shape,
                element[before..]
                    .iter()
                    .map(|&tag| self.nodes[&(tag as usize)] as f64),
            )?;
        }
        Ok(())
    }

    fn elements(&mut self) -> Outcome<()> {
        if let Some(size) = self.size {
            let [blocks, ..] = self.cursor.counts::<4>(size, "counts of elements")?;
            return (0..blocks).try_for_each(|_| {
                let ([_, _, code], [count]) = (
                    self.cursor.array(INT, "block's heading")?,
                    self.cursor.counts(size, "block's size")?,
                );
                self.add_elements(code as usize, count, 1, size)
            });
        }
        let mut left = self.cursor.count_line("number of elements")?;
        while left > 0 {
            // Text gives each element's number, type and tags. Binary gives a type, a count and tags for a run.
            let (code, count, before) = match self.cursor.counts(INT, "element's heading")? {
                [code, count, tags] if self.cursor.binary.is_some() => {
                    (code, count.max(1), 1 + tags)
                }
                [_, code, tags] => (code, 1, tags),
            };
            self.add_elements(code, count, before, INT)?;
            left = left.saturating_sub(count);
        }
        Ok(())
    }

    fn node_data(&mut self) -> Outcome<()> {
        let (name, integers) = self.cursor.tags()?;
        let [step, components @ 1..=9, count, ..] = integers[..] else {
            return Err(self
                .cursor
                .fault("node data needs a time step, from 1 to 9 components, and a count"));
        };
        let mut data = NodeData {
            name,
            step,
            components,
            tags: Vec::new(),
            values: Vec::new(),
        };
        for _ in 0..count {
            data.tags.extend(self.cursor.counts::<1>(INT, "node tags")?);
            data.values
                .extend(self.cursor.numbers(components, Scalar::F64, "values")?);
        }
        self.data.push(data);
        Ok(())
    }

    /// Makes an array of each view at the chosen time step. A node without a value is missing.
    fn gather(&mut self, about: &mut About, reader: &Reader) -> Outcome<()> {
        let mut steps: Vec<usize> = self.data.iter().map(|data| data.step).collect();
        steps.sort_unstable();
        steps.dedup();
        let step = if steps.len() > 1 {
            Some(steps[reader.index_on(about, "step", steps.len())?])
        } else {
            None
        };
        let (count, arrays) = (self.mesh.node_count(), &mut self.mesh.arrays);
        for NodeData {
            name,
            components,
            tags,
            values,
            ..
        } in self
            .data
            .iter()
            .filter(|data| step.is_none_or(|step| data.step == step))
        {
            let known = arrays
                .iter()
                .position(|array| array.name == *name && array.components == *components)
                .unwrap_or_else(|| {
                    arrays.push(Array {
                        name: name.clone(),
                        components: *components,
                        values: vec![f64::NAN; components * count],
                        precision: Precision::Double,
                    });
                    arrays.len() - 1
                });
            for (tag, values) in tags.iter().zip(values.chunks_exact(*components)) {
                let Some(node) = self.nodes.get(tag) else {
                    refuse!("'{name}' has a value for node {tag}, which does not exist")
                };
                arrays[known].values[node * components..][..*components].copy_from_slice(values);
            }
        }
        Ok(())
    }
}
