//! VTK's XML files of unstructured grids (.vtu) and polygons (.vtp).

mod decoder;

use std::borrow::Cow;

use roxmltree::{Document, Node};

use self::decoder::{ArrayDecoder, type_of};
use super::cause::{Cause, Outcome, quoted, refuse};
use super::cursor::{Cursor, as_count};
use super::unstructured::{CellList, FaceShape, NodeArray, Unstructured};
use super::{Input, Reader};
use crate::io::dataset::{About, Dataset, FileFormat};

/// The sections that list cells, and the shape of all those in each, unless it lists their types.
const CELL_SECTIONS: [(&str, Option<FaceShape>); 3] = [
    ("Cells", None),
    ("Polys", Some(FaceShape::Polygon)),
    ("Strips", Some(FaceShape::Strip)),
];

/// One of the parts in which a mesh is saved, each with nodes of its own.
struct VtuPiece<'a> {
    element: Node<'a, 'a>,
    decoder: &'a ArrayDecoder<'a>,
    /// How many nodes the pieces before it have.
    first_node: usize,
    node_count: usize,
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    let bytes = input.bytes()?;
    let (xml, appended) = split_off_appended(&bytes)?;
    let document = Document::parse(xml.trim_start_matches('\u{feff}').trim_start())
        .map_err(|error| Cause::because("its XML is damaged or cut short", error))?;
    let root = document.root_element();
    let kind = root.attribute("type").unwrap_or_default();
    let is_read = matches!(kind, "UnstructuredGrid" | "PolyData");
    let Some(body) = child(root, kind).filter(|_| is_read) else {
        refuse!(
            "it holds a VTK {}; save it as an unstructured grid (.vtu)",
            quoted(kind)
        );
    };

    let decoder = ArrayDecoder::new(root, appended);
    let mut mesh = Unstructured::default();
    for element in body.children().filter(|node| node.has_tag_name("Piece")) {
        let piece = VtuPiece {
            element,
            decoder: &decoder,
            first_node: mesh.node_count(),
            node_count: count_in(element, "NumberOfPoints", 0)?,
        };
        piece.add_to(&mut mesh)?;
    }
    mesh.into_dataset(About::new(FileFormat::VtkXml), reader)
}

/// Raw appended data is not XML, so the document is closed just before it.
fn split_off_appended(bytes: &[u8]) -> Outcome<(Cow<'_, str>, &[u8])> {
    let mut cursor = Cursor::text(bytes);
    if cursor.skip_past("<AppendedData").is_ok() {
        cursor.skip_past(">")?;
        let xml = &bytes[..bytes.len() - cursor.rest().len()];
        // The data begins after an underscore.
        if cursor.skip_past("_").is_ok() {
            let closed = String::from_utf8_lossy(xml) + "</AppendedData></VTKFile>";
            return Ok((closed, cursor.rest()));
        }
    }
    Ok((String::from_utf8_lossy(bytes), &[]))
}

fn child<'a>(node: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn count_in(node: Node, key: &str, default: usize) -> Outcome<usize> {
    let Some(text) = node.attribute(key).filter(|text| !text.is_empty()) else {
        return Ok(default);
    };
    match text.trim().parse().ok().and_then(as_count) {
        Some(count) => Ok(count),
        None => refuse!("{key}={} is not a count", quoted(text)),
    }
}

impl<'a> VtuPiece<'a> {
    fn add_to(&self, mesh: &mut Unstructured) -> Outcome<()> {
        if let Some(points) = self.arrays_in("Points").next() {
            mesh.coordinates
                .extend(self.decoder.exactly(3 * self.node_count, points)?);
        }
        for (section, shape) in CELL_SECTIONS {
            self.add_cells(section, shape, mesh)?;
        }
        for array in self.arrays_in("PointData") {
            self.add_node_array(array, &mut mesh.arrays)?;
        }
        let names = self
            .arrays_in("CellData")
            .filter_map(|array| array.attribute("Name"));
        mesh.cell_arrays.extend(names.map(str::to_owned));
        Ok(())
    }

    fn arrays_in(&self, section: &str) -> impl Iterator<Item = Node<'a, 'a>> + use<'a> {
        let section = child(self.element, section);
        let children = section.into_iter().flat_map(|section| section.children());
        children.filter(|node| node.has_tag_name("DataArray"))
    }

    fn array_named(&self, section: &str, name: &str) -> Outcome<Node<'a, 'a>> {
        match self
            .arrays_in(section)
            .find(|array| array.attribute("Name") == Some(name))
        {
            Some(array) => Ok(array),
            None => refuse!("its {section} have no '{name}'"),
        }
    }

    fn add_cells(
        &self,
        section: &str,
        shape: Option<FaceShape>,
        mesh: &mut Unstructured,
    ) -> Outcome<()> {
        let count = count_in(self.element, &format!("NumberOf{section}"), 0)?;
        if count == 0 {
            return Ok(());
        }
        let cells = CellList {
            ends: self
                .decoder
                .exactly(count, self.array_named(section, "offsets")?)?,
            nodes: self
                .decoder
                .values(self.array_named(section, "connectivity")?)?,
        };
        let shapes = match shape {
            Some(shape) => vec![shape; count],
            None => {
                let codes = self
                    .decoder
                    .exactly(count, self.array_named(section, "types")?)?;
                codes
                    .into_iter()
                    .map(FaceShape::of_vtk)
                    .collect::<Outcome<_>>()?
            }
        };
        mesh.faces.add_cells(&shapes, &cells, self.first_node)
    }

    fn add_node_array(&self, array: Node, arrays: &mut Vec<NodeArray>) -> Outcome<()> {
        // Arrays of strings are passed over.
        let Some(stored) = type_of(array) else {
            return Ok(());
        };
        let name = array.attribute("Name").unwrap_or("unnamed");
        let components = count_in(array, "NumberOfComponents", 1)?;
        let values = self
            .decoder
            .exactly(components.saturating_mul(self.node_count), array)?;
        match arrays.iter_mut().find(|known| known.name == name) {
            Some(begun) if self.first_node > 0 => begun.values.extend(values),
            _ => arrays.push(NodeArray {
                name: name.into(),
                components,
                values,
                precision: stored.precision(),
            }),
        }
        Ok(())
    }
}
