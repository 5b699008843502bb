//! Legacy VTK files, in text or binary, from version 1 to 5.
//!
//! After three lines of preamble come sections, each a heading in text and then its numbers.

mod attributes;
mod structured;

use self::attributes::AttributeOwner;
use self::structured::Structure;
use super::cause::{Cause, Outcome, quoted, refuse};
use super::cursor::{Cursor, Notation};
use super::scalar::{ByteOrder, StoredType, bit_at};
use super::unstructured::{CellList, FaceShape, Unstructured};
use super::{Input, Reader};
use crate::io::dataset::{About, Dataset, FileFormat};

struct VtkParser<'a> {
    cursor: Cursor<'a>,
    mesh: Unstructured,
    /// Cells whose types are still to come.
    untyped_cells: CellList,
    structure: Structure,
    owner: AttributeOwner,
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let bytes = input.text_or_bytes()?;
    let mut parser = VtkParser {
        cursor: after_preamble(&bytes)?,
        mesh: Unstructured::default(),
        untyped_cells: CellList::default(),
        structure: Structure::default(),
        owner: AttributeOwner::Dataset,
    };
    while let Some(heading) = parser.cursor.next_line() {
        parser.section(&heading)?;
    }
    if !parser.untyped_cells.ends.is_empty() {
        refuse!("the file is cut short: its cells have no types");
    }
    parser.structure.add_to(&mut parser.mesh, bytes.len())?;
    parser
        .mesh
        .into_dataset(About::new(FileFormat::LegacyVtk), reader)
}

fn after_preamble(bytes: &[u8]) -> Outcome<Cursor<'_>> {
    let mut cursor = Cursor::text(bytes);
    let _version = cursor.next_line();
    let _title = cursor.line();
    let notation = cursor.next_line().unwrap_or_default().to_uppercase();
    cursor.notation = match notation.as_str() {
        "ASCII" => Notation::Text,
        "BINARY" => Notation::Binary(ByteOrder::Big),
        other => refuse!("line 3: {} should be ASCII or BINARY", quoted(other)),
    };
    Ok(cursor)
}

fn type_named(name: &str) -> Option<StoredType> {
    Some(match name.to_lowercase().trim_start_matches("vtktype") {
        "char" | "signed_char" | "int8" => StoredType::I8,
        "short" | "int16" => StoredType::I16,
        "int" | "int32" | "vtkidtype" => StoredType::I32,
        "long" | "int64" => StoredType::I64,
        "unsigned_char" | "uchar" | "uint8" | "bit" => StoredType::U8,
        "unsigned_short" | "ushort" | "uint16" => StoredType::U16,
        "unsigned_int" | "uint" | "uint32" => StoredType::U32,
        "unsigned_long" | "ulong" | "uint64" => StoredType::U64,
        "float" | "float32" => StoredType::F32,
        "double" | "float64" => StoredType::F64,
        _ => return None,
    })
}

impl VtkParser<'_> {
    fn section(&mut self, heading: &str) -> Outcome<()> {
        let mut words = heading.split_whitespace();
        let keyword = words.next().unwrap_or_default().to_uppercase();
        let arguments: Vec<&str> = words.collect();
        match (keyword.as_str(), &arguments[..]) {
            // The sections that follow show which kind of dataset it is.
            ("DATASET", _) => {}
            ("POINTS", &[count, kind]) => {
                self.mesh.coordinates = self.values(3 * self.count(count)?, kind, "coordinates")?;
            }
            ("CELLS", &[count, size]) => self.untyped_cells = self.cell_list(count, size)?,
            ("CELL_TYPES", &[count]) => self.cell_types(count)?,
            ("POLYGONS", &[count, size]) => self.cells_of(FaceShape::Polygon, count, size)?,
            ("TRIANGLE_STRIPS", &[count, size]) => self.cells_of(FaceShape::Strip, count, size)?,
            ("LINES" | "VERTICES", &[count, size]) => {
                self.cells_of(FaceShape::Ignored, count, size)?
            }

            ("DIMENSIONS", &[x, y, z]) => {
                self.structure.dimensions = Some([self.count(x)?, self.count(y)?, self.count(z)?]);
            }
            ("ORIGIN", &[x, y, z]) => self.structure.origin = self.vector(&keyword, [x, y, z])?,
            ("SPACING" | "ASPECT_RATIO", &[x, y, z]) => {
                self.structure.spacing = self.vector(&keyword, [x, y, z])?;
            }
            ("X_COORDINATES", &[count, kind]) => self.axis(0, count, kind)?,
            ("Y_COORDINATES", &[count, kind]) => self.axis(1, count, kind)?,
            ("Z_COORDINATES", &[count, kind]) => self.axis(2, count, kind)?,

            _ => self.attribute_section(&keyword, &arguments, heading)?,
        }
        Ok(())
    }

    /// A fault that quotes some of a heading.
    fn fault(&self, text: &str, complaint: &str) -> Cause {
        self.cursor.fault(format!("{} {complaint}", quoted(text)))
    }

    /// A count in a heading.
    fn count(&self, word: &str) -> Outcome<usize> {
        let number = word
            .parse()
            .map_err(|_| self.fault(word, "is not a count"))?;
        self.cursor.checked_count(number, "heading")
    }

    fn vector(&self, keyword: &str, words: [&str; 3]) -> Outcome<[f64; 3]> {
        match words.map(str::parse) {
            [Ok(x), Ok(y), Ok(z)] => Ok([x, y, z]),
            _ => Err(self.cursor.fault(format!("{keyword} needs three numbers"))),
        }
    }

    /// The numbers after a heading, of the type that it names as `kind`.
    fn values(&mut self, count: usize, kind: &str, what: &str) -> Outcome<Vec<f64>> {
        if self.cursor.is_binary() && kind.eq_ignore_ascii_case("bit") {
            let bytes = self.cursor.bytes(count.div_ceil(8), "bytes of bits")?;
            return Ok((0..count)
                .map(|index| bit_at(bytes, index).into())
                .collect());
        }
        let stored = type_named(kind).ok_or_else(|| self.fault(kind, "is not a type of number"))?;
        self.cursor.numbers(count, stored, what)
    }

    fn axis(&mut self, axis: usize, count: &str, kind: &str) -> Outcome<()> {
        let positions = self.values(self.count(count)?, kind, "coordinates")?;
        self.structure.axes[axis] = Some(positions);
        Ok(())
    }

    fn cell_types(&mut self, count: &str) -> Outcome<()> {
        let codes = self.values(self.count(count)?, "int", "cell types")?;
        let shapes: Outcome<Vec<_>> = codes.into_iter().map(FaceShape::of_vtk).collect();
        let cells = std::mem::take(&mut self.untyped_cells);
        self.mesh.faces.add_cells(&shapes?, &cells, 0)
    }

    fn cells_of(&mut self, shape: FaceShape, count: &str, size: &str) -> Outcome<()> {
        let cells = self.cell_list(count, size)?;
        self.mesh
            .faces
            .add_cells(&vec![shape; cells.ends.len()], &cells, 0)
    }

    fn cell_list(&mut self, count: &str, size: &str) -> Outcome<CellList> {
        let count = self.count(count)?;
        let size = self.count(size)?;
        if self.cursor.peek() != Some(b"OFFSETS") {
            return self.counted_cells(count, size);
        }
        // From version 5, offsets and nodes are two arrays. The first offset is zero.
        let offsets = self.cell_array(count)?;
        let ends = offsets.into_iter().skip(1).collect();
        Ok(CellList {
            ends,
            nodes: self.cell_array(size)?,
        })
    }

    fn cell_array(&mut self, count: usize) -> Outcome<Vec<f64>> {
        let heading = self.cursor.next_line().unwrap_or_default();
        let kind = heading.split_whitespace().nth(1).unwrap_or("?");
        self.values(count, kind, "offsets or nodes of cells")
    }

    /// Before version 5, each cell is its number of nodes and then those nodes.
    fn counted_cells(&mut self, count: usize, size: usize) -> Outcome<CellList> {
        let numbers = self.values(size, "int", "numbers for cells")?;
        let mut rest = &numbers[..];
        let mut cells = CellList::default();
        for _ in 0..count {
            let length = rest.split_off_first();
            let Some(nodes) = length.and_then(|&length| rest.split_off(..length as usize)) else {
                refuse!("its {count} cells need more than the {size} numbers given for them");
            };
            cells.nodes.extend_from_slice(nodes);
            cells.ends.push(cells.nodes.len() as f64);
        }
        Ok(cells)
    }
}
