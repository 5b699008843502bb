//! Legacy VTK files, in text or binary, from version 1 to 5.

use super::cause::{Outcome, quoted, refuse};
use super::cursor::Cursor;
use super::scalar::{Class, Scalar};
use super::unstructured::{Array, Shape, Unstructured};
use super::{About, Dataset, FileFormat, Input, Reader};
use crate::io::read::scalar::Precision;

struct Parser<'a> {
    cursor: Cursor<'a>,
    mesh: Unstructured,
    /// The ends of cells and their nodes, until their types are known.
    cells: [Vec<f64>; 2],
    /// A structured dataset's nodes along each axis, and where they lie.
    dimensions: Option<[usize; 3]>,
    origin: [f64; 3],
    spacing: [f64; 3],
    axes: [Option<Vec<f64>>; 3],
    /// How many tuples the current attributes have, and whether they belong to nodes.
    attributes: Option<(usize, bool)>,
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let bytes = input.text_or_bytes()?;
    let mut cursor = Cursor::new(&bytes);
    cursor.next_line();
    cursor.line();
    cursor.binary = match cursor
        .next_line()
        .unwrap_or_default()
        .to_uppercase()
        .as_str()
    {
        "ASCII" => None,
        "BINARY" => Some(true),
        other => refuse!("line 3: {} should be ASCII or BINARY", quoted(other)),
    };
    let (mesh, cells, axes) = Default::default();
    let mut parser = Parser {
        cursor,
        mesh,
        cells,
        dimensions: None,
        origin: [0.0; 3],
        spacing: [1.0; 3],
        axes,
        attributes: None,
    };
    while let Some(line) = parser.cursor.next_line() {
        parser.section(&line.split_whitespace().collect::<Vec<_>>())?;
    }
    if !parser.cells[0].is_empty() {
        refuse!("the file is cut short: its cells have no types");
    }
    if let Some(dimensions) = parser.dimensions {
        parser.add_lattice(dimensions, bytes.len())?;
    }
    parser
        .mesh
        .into_dataset(About::new(FileFormat::LegacyVtk), reader)
}

/// Names escape their spaces as `%20`.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part
            .get(..2)
            .and_then(|code| u8::from_str_radix(code, 16).ok())
        {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Parser<'_> {
    fn count(&self, word: &str) -> Outcome<usize> {
        self.cursor.whole(
            word.parse().map_err(|_| {
                self.cursor
                    .fault(format!("{} is not a count", quoted(word)))
            })?,
            "heading",
        )
    }

    fn values(&mut self, count: usize, kind: &str, what: &str) -> Outcome<Vec<f64>> {
        let name = kind.to_lowercase();
        let name = name.trim_start_matches("vtktype");
        let size = match name
            .trim_start_matches("unsigned_")
            .trim_start_matches("signed_")
            .trim_start_matches('u')
        {
            "char" | "int8" => 1,
            "short" | "int16" => 2,
            "int" | "int32" | "vtkidtype" | "float" | "float32" => 4,
            "long" | "int64" | "double" | "float64" => 8,
            "bit" if self.cursor.binary.is_some() => {
                let bytes = self.cursor.take(count.div_ceil(8), 1, "bytes of bits")?;
                return Ok((0..count)
                    .map(|k| f64::from(bytes[k / 8] >> (7 - k % 8) & 1))
                    .collect());
            }
            "bit" => 1,
            _ => {
                return Err(self
                    .cursor
                    .fault(format!("{} is not a type of number", quoted(kind))));
            }
        };
        let class = match name.as_bytes()[0] {
            b'f' | b'd' => Class::Float,
            b'u' => Class::Unsigned,
            _ => Class::Signed,
        };
        self.cursor.numbers(count, Scalar { class, size }, what)
    }

    fn section(&mut self, words: &[&str]) -> Outcome<()> {
        let keyword = words.first().copied().unwrap_or_default().to_uppercase();
        let triple = |parser: &Self, words: [&str; 3]| match words.map(str::parse::<f64>) {
            [Ok(a), Ok(b), Ok(c)] => Ok([a, b, c]),
            _ => Err(parser
                .cursor
                .fault(format!("{keyword} needs three numbers"))),
        };
        let colour = if self.cursor.binary.is_some() {
            "unsigned_char"
        } else {
            "float"
        };
        match (keyword.as_str(), words.get(1..).unwrap_or_default()) {
            ("DATASET", _) => {}
            ("POINTS", &[count, kind]) => {
                self.mesh.coordinates = self.values(3 * self.count(count)?, kind, "coordinates")?
            }
            ("CELLS", &[count, size]) => self.cells = self.cell_lists(count, size)?,
            ("CELL_TYPES", &[count]) => {
                let (types, [ends, nodes]) = (
                    self.values(self.count(count)?, "int", "cell types")?,
                    std::mem::take(&mut self.cells),
                );
                self.mesh
                    .add_faces(types.into_iter().map(Shape::of_vtk), &ends, &nodes, 0)?;
            }
            ("POLYGONS" | "TRIANGLE_STRIPS" | "LINES" | "VERTICES", &[count, size]) => {
                let shape = [
                    ("POLYGONS", Shape::Polygon),
                    ("TRIANGLE_STRIPS", Shape::Strip),
                ]
                .into_iter()
                .find(|(name, _)| *name == keyword);
                let [ends, nodes] = self.cell_lists(count, size)?;
                self.mesh.add_faces(
                    std::iter::repeat_with(|| Ok(shape.map_or(Shape::Ignored, |(_, shape)| shape))),
                    &ends,
                    &nodes,
                    0,
                )?;
            }
            ("DIMENSIONS", &[x, y, z]) => {
                self.dimensions = Some([self.count(x)?, self.count(y)?, self.count(z)?])
            }
            ("ORIGIN", &[x, y, z]) => self.origin = triple(self, [x, y, z])?,
            ("SPACING" | "ASPECT_RATIO", &[x, y, z]) => self.spacing = triple(self, [x, y, z])?,
            ("X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES", &[count, kind]) => {
                self.axes[usize::from(keyword.as_bytes()[0] - b'X')] =
                    Some(self.values(self.count(count)?, kind, "coordinates")?);
            }
            ("POINT_DATA" | "CELL_DATA", &[count]) => {
                self.attributes = Some((self.count(count)?, keyword == "POINT_DATA"))
            }
            ("SCALARS", &[name, kind, ref components @ ..]) => {
                let components = components
                    .first()
                    .map_or(Ok(1), |components| self.count(components))?;
                if self
                    .cursor
                    .peek()
                    .is_some_and(|word| word.eq_ignore_ascii_case(b"LOOKUP_TABLE"))
                {
                    self.cursor.next_line();
                }
                self.attribute(name, components, None, kind)?;
            }
            ("VECTORS" | "NORMALS", &[name, kind]) => self.attribute(name, 3, None, kind)?,
            ("TENSORS", &[name, kind]) => self.attribute(name, 9, None, kind)?,
            ("TENSORS6", &[name, kind]) => self.attribute(name, 6, None, kind)?,
            ("GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS", &[name, kind]) => {
                self.attribute(name, 1, None, kind)?
            }
            ("TEXTURE_COORDINATES", &[name, components, kind]) => {
                self.attribute(name, self.count(components)?, None, kind)?
            }
            ("COLOR_SCALARS", &[name, components]) => {
                self.attribute(name, self.count(components)?, None, colour)?
            }
            ("LOOKUP_TABLE", &[_, count]) => {
                drop(self.values(4 * self.count(count)?, colour, "colours")?)
            }
            ("FIELD", &[_, arrays]) => {
                (0..self.count(arrays)?).try_for_each(|_| self.field_array())?
            }
            ("METADATA", _) => self.skip_metadata(),
            _ => {
                return Err(self.cursor.fault(format!(
                    "{} is not a heading that is read",
                    quoted(&words.join(" "))
                )));
            }
        }
        Ok(())
    }

    fn skip_metadata(&mut self) {
        while !self.cursor.line().is_empty() {}
    }

    fn field_array(&mut self) -> Outcome<()> {
        let Some(line) = self.cursor.next_line() else {
            refuse!("the file is cut short within a FIELD")
        };
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["NULL_ARRAY"] => {}
            [_, components, tuples, "string" | "utf8_string"] => {
                (0..self.count(components)?.saturating_mul(self.count(tuples)?))
                    .try_for_each(|_| self.skip_string())?
            }
            [name, components, tuples, kind] => self.attribute(
                name,
                self.count(components)?,
                Some(self.count(tuples)?),
                kind,
            )?,
            _ => {
                return Err(self
                    .cursor
                    .fault(format!("{} is not the heading of an array", quoted(&line))));
            }
        }
        if self.cursor.peek() == Some(b"METADATA") {
            self.cursor.next_line();
            self.skip_metadata();
        }
        Ok(())
    }

    /// In binary, the top two bits of a string's length say how many bytes the length has.
    fn skip_string(&mut self) -> Outcome<()> {
        let Some(&first) = self.cursor.rest().first() else {
            refuse!("the file is cut short within an array of strings")
        };
        if self.cursor.binary.is_none() {
            self.cursor.line();
            return Ok(());
        }
        let prefix = self
            .cursor
            .take(8 >> (first >> 6), 1, "bytes of a length")?;
        let length = prefix[1..]
            .iter()
            .fold(u64::from(first & 63), |length, &byte| {
                length << 8 | u64::from(byte)
            });
        self.cursor
            .take(length as usize, 1, "bytes of a string")
            .map(drop)
    }

    fn attribute(
        &mut self,
        name: &str,
        components: usize,
        tuples: Option<usize>,
        kind: &str,
    ) -> Outcome<()> {
        let (count, of_nodes) = self.attributes.unwrap_or_default();
        let (name, tuples) = (unescaped(name), tuples.unwrap_or(count));
        let values = self.values(
            tuples.saturating_mul(components),
            kind,
            &format!("values of '{name}'"),
        )?;
        if of_nodes && tuples == count {
            self.mesh.arrays.push(Array {
                name,
                components,
                values,
                precision: if kind == "float" {
                    Precision::Single
                } else {
                    Precision::Double
                },
            });
        } else if self.attributes.is_some() {
            self.mesh.cell_arrays.push(name);
        }
        Ok(())
    }

    /// Where each cell's nodes end, and the nodes. Before version 5, each cell begins with its count.
    fn cell_lists(&mut self, count: &str, size: &str) -> Outcome<[Vec<f64>; 2]> {
        let (count, size) = (self.count(count)?, self.count(size)?);
        if self.cursor.peek() == Some(b"OFFSETS") {
            let mut list = |count: usize| {
                let line = self.cursor.next_line().unwrap_or_default();
                self.values(
                    count,
                    line.split_whitespace().nth(1).unwrap_or("?"),
                    "offsets or nodes of cells",
                )
            };
            return Ok([list(count)?.into_iter().skip(1).collect(), list(size)?]);
        }
        let (all, mut ends, mut nodes) = (
            self.values(size, "int", "numbers for cells")?,
            Vec::new(),
            Vec::new(),
        );
        let mut rest = &all[..];
        for _ in 0..count {
            let Some((cell, after)) = rest
                .split_first()
                .and_then(|(&length, after)| after.split_at_checked(length as usize))
            else {
                refuse!("its {count} cells need more than the {size} numbers given for them");
            };
            nodes.extend_from_slice(cell);
            ends.push(nodes.len() as f64);
            rest = after;
        }
        Ok([ends, nodes])
    }

    /// The quads of a structured dataset, and its nodes unless it lists them.
    fn add_lattice(&mut self, dimensions: [usize; 3], file_len: usize) -> Outcome<()> {
        let [width, height] = dimensions
            .into_iter()
            .filter(|&n| n != 1)
            .collect::<Vec<_>>()[..]
        else {
            refuse!(
                "it is a block of {dimensions:?} nodes, not a surface; a solid of hexahedra must be sliced first"
            );
        };
        let count = width.saturating_mul(height);
        if count > file_len
            || count == 0
            || (0..3).any(|k| {
                self.axes[k]
                    .as_ref()
                    .is_some_and(|axis| axis.len() != dimensions[k])
            })
        {
            refuse!("it does not hold the {width} by {height} nodes that it gives");
        }
        if self.mesh.coordinates.is_empty() {
            let position = |k: usize, i: usize| {
                self.axes[k]
                    .as_ref()
                    .map_or(self.origin[k] + i as f64 * self.spacing[k], |axis| axis[i])
            };
            let strides = [1, dimensions[0], dimensions[0] * dimensions[1]];
            self.mesh.coordinates = (0..count)
                .flat_map(|node| [0, 1, 2].map(|k| position(k, node / strides[k] % dimensions[k])))
                .collect();
        }
        let mut corners =
            (0..height - 1).flat_map(|row| (0..width - 1).map(move |column| row * width + column));
        corners.try_for_each(|at| {
            self.mesh.add_face(
                Shape::Pixel,
                [at, at + 1, at + width, at + width + 1].map(|node| node as f64),
            )
        })
    }
}
