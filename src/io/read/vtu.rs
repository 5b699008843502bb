//! VTK's XML files of unstructured grids (.vtu) and polygons (.vtp).

use crate::io::read::scalar::Precision;
use std::borrow::Cow;
use std::io::Read;

use base64::Engine;
use roxmltree::Node;

use super::cause::{Cause, Outcome, quoted, refuse};
use super::cursor::{Cursor, as_count};
use super::scalar::{Class, Scalar};
use super::unstructured::{Array, Shape, Unstructured};
use super::{About, Dataset, FileFormat, Input, Reader};

/// How a file stores its binary arrays.
struct Encoding<'a> {
    big_endian: bool,
    /// The type of the counts before each array.
    header: Scalar,
    compressor: Option<&'a str>,
    appended: &'a [u8],
    appended_is_base64: bool,
}

fn child<'a>(node: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn arrays<'a>(piece: Node<'a, 'a>, section: &str) -> impl Iterator<Item = Node<'a, 'a>> + use<'a> {
    child(piece, section)
        .into_iter()
        .flat_map(|section| section.children())
        .filter(|array| array.has_tag_name("DataArray"))
}

fn number(node: Node, key: &str, default: usize) -> Outcome<usize> {
    let Some(text) = node.attribute(key).filter(|text| !text.is_empty()) else {
        return Ok(default);
    };
    text.trim()
        .parse()
        .ok()
        .and_then(as_count)
        .ok_or_else(|| Cause::new(format!("{key}={} is not a count", quoted(text))))
}

fn scalar_named(name: &str) -> Option<Scalar> {
    let classes = [
        ("UInt", Class::Unsigned),
        ("Int", Class::Signed),
        ("Float", Class::Float),
    ];
    classes.into_iter().find_map(|(prefix, class)| {
        Scalar::new(class, name.strip_prefix(prefix)?.parse::<usize>().ok()? / 8)
    })
}

pub(super) fn read(input: &Input, reader: &Reader) -> Outcome<Dataset> {
    // Raw appended data is not XML, so the document is closed just before it.
    let bytes = input.bytes()?;
    let (mut cursor, mut appended) = (Cursor::new(&bytes), &[][..]);
    let mut xml = String::from_utf8_lossy(if cursor.skip_past("<AppendedData").is_ok() {
        cursor.skip_past(">")?;
        &bytes[..bytes.len() - cursor.rest().len()]
    } else {
        &bytes
    });
    if xml.len() < bytes.len() && cursor.skip_past("_").is_ok() {
        (xml, appended) = (
            Cow::Owned(xml.into_owned() + "</AppendedData></VTKFile>"),
            cursor.rest(),
        );
    }
    let document = roxmltree::Document::parse(xml.trim_start_matches('\u{feff}').trim_start())
        .map_err(|error| Cause::new(format!("its XML is damaged or cut short ({error})")))?;
    let root = document.root_element();
    let kind = root.attribute("type").unwrap_or_default();
    let Some(body) = child(root, kind).filter(|_| ["UnstructuredGrid", "PolyData"].contains(&kind))
    else {
        refuse!(
            "it holds a VTK {}; save it as an unstructured grid (.vtu)",
            quoted(kind)
        );
    };
    let encoding = Encoding {
        big_endian: root.attribute("byte_order") == Some("BigEndian"),
        header: Scalar {
            class: Class::Unsigned,
            size: if root.attribute("header_type") == Some("UInt64") {
                8
            } else {
                4
            },
        },
        compressor: root.attribute("compressor").filter(|name| !name.is_empty()),
        appended,
        appended_is_base64: child(root, "AppendedData").and_then(|node| node.attribute("encoding"))
            != Some("raw"),
    };
    let mut mesh = Unstructured::default();
    for piece in body.children().filter(|node| node.has_tag_name("Piece")) {
        encoding.add_piece(piece, &mut mesh)?;
    }
    mesh.into_dataset(About::new(FileFormat::VtkXml), reader)
}

impl Encoding<'_> {
    fn add_piece(&self, piece: Node, mesh: &mut Unstructured) -> Outcome<()> {
        let (first_node, nodes) = (mesh.node_count(), number(piece, "NumberOfPoints", 0)?);
        if let Some(points) = arrays(piece, "Points").next() {
            mesh.coordinates
                .extend(self.values(points, Some(3 * nodes))?);
        }
        for (section, shape) in [
            ("Cells", None),
            ("Polys", Some(Shape::Polygon)),
            ("Strips", Some(Shape::Strip)),
        ] {
            let count = number(piece, &format!("NumberOf{section}"), 0)?;
            let named = |name: &str, count| match arrays(piece, section)
                .find(|array| array.attribute("Name") == Some(name))
            {
                Some(array) => self.values(array, count),
                None => refuse!("its {section} have no '{name}'"),
            };
            if count > 0 {
                let (ends, connectivity) =
                    (named("offsets", Some(count))?, named("connectivity", None)?);
                match shape {
                    Some(shape) => mesh.add_faces(
                        std::iter::repeat_with(|| Ok(shape)),
                        &ends,
                        &connectivity,
                        first_node,
                    )?,
                    None => mesh.add_faces(
                        named("types", Some(count))?.into_iter().map(Shape::of_vtk),
                        &ends,
                        &connectivity,
                        first_node,
                    )?,
                }
            }
        }
        for array in arrays(piece, "PointData")
            .filter(|array| array.attribute("type").and_then(scalar_named).is_some())
        {
            let (name, components) = (
                array.attribute("Name").unwrap_or("unnamed"),
                number(array, "NumberOfComponents", 1)?,
            );
            let values = self.values(array, Some(components.saturating_mul(nodes)))?;
            match mesh
                .arrays
                .iter_mut()
                .find(|known| known.name == name && first_node > 0)
            {
                Some(known) => known.values.extend(values),
                None => mesh.arrays.push(Array {
                    name: name.into(),
                    components,
                    values,
                    precision: if array.attribute("type") == Some("Float32") {
                        Precision::Single
                    } else {
                        Precision::Double
                    },
                }),
            }
        }
        mesh.cell_arrays.extend(
            arrays(piece, "CellData")
                .filter_map(|array| array.attribute("Name"))
                .map(str::to_owned),
        );
        Ok(())
    }

    fn values(&self, array: Node, expected: Option<usize>) -> Outcome<Vec<f64>> {
        let name = array.attribute("Name").unwrap_or("Points");
        let values = self.decode(array).map_err(|Cause(cause)| {
            Cause::new(format!("the array '{name}' is damaged: {cause}"))
        })?;
        match expected {
            Some(expected) if expected != values.len() => {
                refuse!(
                    "the array '{name}' has {} values where there should be {expected}",
                    values.len()
                )
            }
            _ => Ok(values),
        }
    }

    fn decode(&self, array: Node) -> Outcome<Vec<f64>> {
        let Some(scalar) = array.attribute("type").and_then(scalar_named) else {
            refuse!("its type is not a type of number")
        };
        let text: String = array
            .children()
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .collect();
        let mut stream = match array.attribute("format") {
            Some("appended") => Stream {
                rest: self
                    .appended
                    .get(number(array, "offset", 0)?..)
                    .unwrap_or_default(),
                decoded: self.appended_is_base64.then(Vec::new),
            },
            Some("binary") => Stream {
                rest: text.as_bytes(),
                decoded: Some(Vec::new()),
            },
            _ => {
                return Cursor::new(text.as_bytes()).numbers(
                    text.split_ascii_whitespace().count(),
                    scalar,
                    "values",
                );
            }
        };
        let mut counts = |count: usize| {
            let counts = self.header.doubles(
                &stream.take(count.saturating_mul(self.header.size))?,
                self.big_endian,
            )?;
            Outcome::Ok(
                counts
                    .into_iter()
                    .map(|count| count as usize)
                    .collect::<Vec<_>>(),
            )
        };
        let Some(compressor) = self.compressor else {
            let length = counts(1)?[0];
            return scalar.doubles(&stream.take(length)?, self.big_endian);
        };
        // The number of blocks, their size and the last one's, and then each one's compressed size.
        let header = counts(3)?;
        let mut bytes = Vec::new();
        for (block, length) in counts(header[0])?.into_iter().enumerate() {
            let (size, start) = (
                if block + 1 == header[0] && header[2] > 0 {
                    header[2]
                } else {
                    header[1]
                },
                bytes.len(),
            );
            let packed = stream.take(length)?;
            match compressor {
                "vtkZLibDataCompressor" => flate2::read::ZlibDecoder::new(&packed[..])
                    .take(size as u64)
                    .read_to_end(&mut bytes)
                    .map(drop)?,
                // LZ4 shrinks data at most 255 times.
                "vtkLZ4DataCompressor" => bytes.extend(lz4_flex::block::decompress(
                    &packed,
                    size.min(255 * length),
                )?),
                "vtkLZMADataCompressor" => lzma_rs::xz_decompress(&mut &packed[..], &mut bytes)?,
                other => refuse!("the compressor {} is not known", quoted(other)),
            }
            if bytes.len() - start != size {
                refuse!("a block does not have the size that its header gives");
            }
        }
        scalar.doubles(&bytes, self.big_endian)
    }
}

/// Bytes that are raw, or in base64. Writers may pad after an array's header, so each four letters stand alone.
struct Stream<'a> {
    rest: &'a [u8],
    /// What has been decoded and not yet taken; `None` if the bytes are raw.
    decoded: Option<Vec<u8>>,
}

impl Stream<'_> {
    fn take(&mut self, length: usize) -> Outcome<Vec<u8>> {
        let Some(decoded) = &mut self.decoded else {
            return Ok(self
                .rest
                .split_off(..length)
                .ok_or_else(|| Cause::new("the file is cut short"))?
                .to_vec());
        };
        let mut letters = self.rest.iter();
        while decoded.len() < length {
            let mut next = || {
                letters
                    .find(|letter| !letter.is_ascii_whitespace())
                    .copied()
                    .ok_or_else(|| Cause::new("the file is cut short"))
            };
            base64::engine::general_purpose::STANDARD
                .decode_vec([next()?, next()?, next()?, next()?], decoded)?;
        }
        self.rest = letters.as_slice();
        let rest = decoded.split_off(length);
        Ok(std::mem::replace(decoded, rest))
    }
}
