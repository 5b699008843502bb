//! Gmsh's .msh files, versions 2 and 4.1, in text or binary.
//!
//! A file is a list of sections, each from `$Name` to `$EndName`. Nodes are known by their tags,
//! which need not be in order or without gaps.

mod views;

use rustc_hash::FxHashMap;

use self::views::{ViewHeading, ViewPart};
use super::cause::{Outcome, quoted, refuse};
use super::cursor::{Cursor, Notation};
use super::scalar::{ByteOrder, NumberClass, StoredType};
use super::unstructured::{FaceShape, Unstructured};
use super::{Input, Reader};
use crate::io::dataset::{About, Dataset, FileFormat};

const INT: StoredType = StoredType::I32;

#[derive(Clone, Copy)]
enum GmshVersion {
    Two,
    /// With the type of its counts and tags.
    Four(StoredType),
}

struct GmshParser<'a> {
    cursor: Cursor<'a>,
    version: GmshVersion,
    mesh: Unstructured,
    node_of_tag: FxHashMap<usize, usize>,
    views: Vec<ViewPart>,
}

/// Elements of one type that follow one another.
struct ElementRun {
    type_code: usize,
    count: usize,
    /// How many numbers each has ahead of its nodes.
    leading_numbers: usize,
    stored: StoredType,
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let bytes = input.text_or_bytes()?;
    let mut parser = GmshParser {
        cursor: Cursor::text(&bytes),
        version: GmshVersion::Two,
        mesh: Unstructured::default(),
        node_of_tag: FxHashMap::default(),
        views: Vec::new(),
    };
    while let Some(heading) = parser.cursor.next_line() {
        parser.section(&heading)?;
    }
    let mut about = About::new(FileFormat::Gmsh);
    parser.add_views(&mut about, reader)?;
    parser.mesh.into_dataset(about, reader)
}

/// An element type's shape and number of nodes.
fn element_type(code: usize) -> Outcome<(FaceShape, usize)> {
    use FaceShape::{Ignored, Polygon, Quadratic, Solid};
    Ok(match code {
        15 => (Ignored, 1),
        1 => (Ignored, 2),
        8 => (Ignored, 3),
        2 => (Polygon, 3),
        3 => (Polygon, 4),
        9 => (Quadratic, 6),
        16 => (Quadratic, 8),
        10 => (Quadratic, 9),
        4 => (Solid("tetrahedra"), 4),
        11 => (Solid("tetrahedra"), 10),
        29 => (Solid("tetrahedra"), 20),
        5 => (Solid("hexahedra"), 8),
        17 => (Solid("hexahedra"), 20),
        12 => (Solid("hexahedra"), 27),
        6 => (Solid("prisms"), 6),
        18 => (Solid("prisms"), 15),
        13 => (Solid("prisms"), 18),
        7 => (Solid("pyramids"), 5),
        19 => (Solid("pyramids"), 13),
        14 => (Solid("pyramids"), 14),
        _ => refuse!(
            "it has elements of Gmsh type {code}, but faces are read only up to the second order"
        ),
    })
}

impl GmshParser<'_> {
    fn section(&mut self, heading: &str) -> Outcome<()> {
        let Some(name) = heading.strip_prefix('$') else {
            let message = format!("{} is not the start of a section", quoted(heading));
            return Err(self.cursor.fault(message));
        };
        let end = format!("$End{name}");
        match (name, self.version) {
            ("MeshFormat", _) => self.format()?,
            ("Nodes", GmshVersion::Two) => self.node_list()?,
            ("Nodes", GmshVersion::Four(size_type)) => self.node_blocks(size_type)?,
            ("Elements", GmshVersion::Two) => self.element_list()?,
            ("Elements", GmshVersion::Four(size_type)) => self.element_blocks(size_type)?,
            ("NodeData", _) => self.views.push(ViewPart::read(&mut self.cursor)?),
            ("ElementData" | "ElementNodeData", _) => {
                self.mesh
                    .cell_arrays
                    .push(ViewHeading::read(&mut self.cursor)?.name);
                return self.cursor.skip_past(&end);
            }
            _ => return self.cursor.skip_past(&end),
        }
        if self.cursor.next_line().as_ref() != Some(&end) {
            return Err(self.cursor.fault(format!(
                "{end} should be here; the section is cut short, or longer than it says"
            )));
        }
        Ok(())
    }

    /// A count that is text, and ends its line, even in a binary file.
    fn count_line(&mut self, what: &str) -> Outcome<usize> {
        let count = self.cursor.text_count(what)?;
        self.cursor.line();
        Ok(count)
    }

    fn format(&mut self) -> Outcome<()> {
        let version = self.cursor.text_number("format")?;
        let is_binary = self.cursor.text_count("format")? == 1;
        let size_type = StoredType::new(NumberClass::Unsigned, self.count_line("format")?);
        self.version = match (version, size_type) {
            (2.0..3.0, _) => GmshVersion::Two,
            (4.1..5.0, Some(size_type)) => GmshVersion::Four(size_type),
            _ => refuse!("it is of version {version}; save it as version 2.2 or 4.1"),
        };
        if is_binary {
            let number_one = self.cursor.bytes(INT.size, "bytes")?;
            let order = if number_one[0] == 0 {
                ByteOrder::Big
            } else {
                ByteOrder::Little
            };
            self.cursor.notation = Notation::Binary(order);
        }
        Ok(())
    }

    fn node_list(&mut self) -> Outcome<()> {
        for _ in 0..self.count_line("number of nodes")? {
            let [tag] = self.cursor.counts(INT, "node tags")?;
            self.add_node(tag, 0)?;
        }
        Ok(())
    }

    fn node_blocks(&mut self, size_type: StoredType) -> Outcome<()> {
        let [blocks, _nodes, _least_tag, _greatest_tag] =
            self.cursor.counts(size_type, "counts of nodes")?;
        for _ in 0..blocks {
            let [dimension, _entity, parametric] = self.cursor.array(INT, "block's heading")?;
            let [count] = self.cursor.counts(size_type, "block's size")?;
            let parameters = if parametric == 0.0 {
                0
            } else {
                dimension.clamp(0.0, 3.0) as usize
            };
            for tag in self.cursor.numbers(count, size_type, "node tags")? {
                self.add_node(tag as usize, parameters)?;
            }
        }
        Ok(())
    }

    /// Reads x, y and z, and passes over the parameters that place it on its curve or surface.
    fn add_node(&mut self, tag: usize, parameters: usize) -> Outcome<()> {
        let numbers = self
            .cursor
            .numbers(3 + parameters, StoredType::F64, "coordinates")?;
        self.node_of_tag.insert(tag, self.mesh.node_count());
        self.mesh.coordinates.extend(&numbers[..3]);
        Ok(())
    }

    fn element_list(&mut self) -> Outcome<()> {
        let mut left = self.count_line("number of elements")?;
        while left > 0 {
            let heading = self.cursor.counts(INT, "element's heading")?;
            let run = if self.cursor.is_binary() {
                // Each element of the run then has its number, before its tags.
                let [type_code, count, tags] = heading;
                ElementRun {
                    type_code,
                    count: count.max(1),
                    leading_numbers: 1 + tags,
                    stored: INT,
                }
            } else {
                let [_number, type_code, tags] = heading;
                ElementRun {
                    type_code,
                    count: 1,
                    leading_numbers: tags,
                    stored: INT,
                }
            };
            self.add_elements(&run)?;
            left = left.saturating_sub(run.count);
        }
        Ok(())
    }

    fn element_blocks(&mut self, size_type: StoredType) -> Outcome<()> {
        let [blocks, _elements, _least_tag, _greatest_tag] =
            self.cursor.counts(size_type, "counts of elements")?;
        for _ in 0..blocks {
            let [_dimension, _entity, type_code] = self.cursor.array(INT, "block's heading")?;
            let [count] = self.cursor.counts(size_type, "block's size")?;
            self.add_elements(&ElementRun {
                type_code: type_code as usize,
                count,
                leading_numbers: 1,
                stored: size_type,
            })?;
        }
        Ok(())
    }

    fn add_elements(&mut self, run: &ElementRun) -> Outcome<()> {
        let (shape, node_count) = element_type(run.type_code)?;
        let each = run.leading_numbers + node_count;
        let total = run.count.saturating_mul(each);
        let numbers = self
            .cursor
            .numbers(total, run.stored, "numbers for elements")?;
        let mut nodes = Vec::with_capacity(node_count);
        for element in numbers.chunks_exact(each) {
            for &tag in &element[run.leading_numbers..] {
                let Some(&node) = self.node_of_tag.get(&(tag as usize)) else {
                    let message = format!("an element uses node {tag}, which does not exist");
                    return Err(self.cursor.fault(message));
                };
                nodes.push(node as f64);
            }
            self.mesh.faces.add(shape, nodes.drain(..))?;
        }
        Ok(())
    }
}
