//! The numbers in a VTK XML array: text, base64 or raw, in place or appended, perhaps compressed.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use roxmltree::Node;

use super::{child, count_in};
use crate::io::read::cause::{Cause, Outcome, quoted, refuse};
use crate::io::read::cursor::Cursor;
use crate::io::read::scalar::{ByteOrder, NumberClass, StoredType};
use crate::notice::message;

/// The most times that LZ4 can shrink data.
const GREATEST_LZ4_GAIN: usize = 255;

/// How a file stores its binary arrays.
pub(super) struct ArrayDecoder<'a> {
    byte_order: ByteOrder,
    /// The type of the counts before each array.
    count_type: StoredType,
    compressor: Option<&'a str>,
    appended: &'a [u8],
    appended_is_raw: bool,
}

/// An array's type, if it is a type of number.
pub(super) fn type_of(array: Node) -> Option<StoredType> {
    let name = array.attribute("type")?;
    let (class, bits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let class = match class {
        "UInt" => NumberClass::Unsigned,
        "Int" => NumberClass::Signed,
        "Float" => NumberClass::Float,
        _ => return None,
    };
    StoredType::new(class, bits.parse::<usize>().ok()? / 8)
}

fn name_of<'a>(array: Node<'a, '_>) -> &'a str {
    // Only the array of points may go without a name.
    array.attribute("Name").unwrap_or("Points")
}

impl<'a> ArrayDecoder<'a> {
    pub fn new(root: Node<'a, 'a>, appended: &'a [u8]) -> Self {
        let encoding = child(root, "AppendedData").and_then(|node| node.attribute("encoding"));
        Self {
            byte_order: match root.attribute("byte_order") {
                Some("BigEndian") => ByteOrder::Big,
                _ => ByteOrder::Little,
            },
            count_type: match root.attribute("header_type") {
                Some("UInt64") => StoredType::U64,
                _ => StoredType::U32,
            },
            compressor: root.attribute("compressor").filter(|name| !name.is_empty()),
            appended,
            appended_is_raw: encoding == Some("raw"),
        }
    }

    pub fn values(&self, array: Node) -> Outcome<Vec<f64>> {
        self.decode(array).map_err(|Cause(detail)| {
            Cause(message![
                format!("the array '{}' is damaged: ", name_of(array)),
                detail
            ])
        })
    }

    /// The values of an array that must have this many.
    pub fn exactly(&self, count: usize, array: Node) -> Outcome<Vec<f64>> {
        let values = self.values(array)?;
        if values.len() != count {
            refuse!(
                "the array '{}' has {} values where there should be {count}",
                name_of(array),
                values.len()
            );
        }
        Ok(values)
    }

    fn decode(&self, array: Node) -> Outcome<Vec<f64>> {
        let Some(stored) = type_of(array) else {
            refuse!("its type is not a type of number")
        };
        let text_nodes = array.children().filter(Node::is_text);
        let text: String = text_nodes.filter_map(|node| node.text()).collect();
        let mut stream = match array.attribute("format") {
            Some("appended") => self.appended_from(count_in(array, "offset", 0)?),
            Some("binary") => ByteStream::base64(text.as_bytes()),
            _ => {
                let count = text.split_ascii_whitespace().count();
                return Cursor::text(text.as_bytes()).numbers(count, stored, "values");
            }
        };
        let bytes = match self.compressor {
            Some(compressor) => self.decompress(&mut stream, compressor)?,
            None => {
                let length = self.count(&mut stream)?;
                stream.take(length)?
            }
        };
        stored.doubles(&bytes, self.byte_order)
    }

    fn appended_from(&self, offset: usize) -> ByteStream<'a> {
        let rest = self.appended.get(offset..).unwrap_or_default();
        if self.appended_is_raw {
            ByteStream::Raw(rest)
        } else {
            ByteStream::base64(rest)
        }
    }

    fn count(&self, stream: &mut ByteStream) -> Outcome<usize> {
        let bytes = stream.take(self.count_type.size)?;
        Ok(self.count_type.doubles(&bytes, self.byte_order)?[0] as usize)
    }

    fn decompress(&self, stream: &mut ByteStream, compressor: &str) -> Outcome<Vec<u8>> {
        let blocks = self.count(stream)?;
        let full_size = self.count(stream)?;
        let last_size = match self.count(stream)? {
            0 => full_size,
            size => size,
        };
        let packed_sizes: Vec<usize> = (0..blocks)
            .map(|_| self.count(stream))
            .collect::<Outcome<_>>()?;

        let mut bytes = Vec::new();
        for (block, packed_size) in packed_sizes.into_iter().enumerate() {
            let size = if block + 1 == blocks {
                last_size
            } else {
                full_size
            };
            let start = bytes.len();
            append_block(compressor, &stream.take(packed_size)?, size, &mut bytes)?;
            if bytes.len() - start != size {
                refuse!("a block does not have the size that its header gives");
            }
        }
        Ok(bytes)
    }
}

fn append_block(
    compressor: &str,
    mut packed: &[u8],
    size: usize,
    out: &mut Vec<u8>,
) -> Outcome<()> {
    match compressor {
        "vtkZLibDataCompressor" => {
            flate2::read::ZlibDecoder::new(packed)
                .take(size as u64)
                .read_to_end(out)?;
        }
        "vtkLZ4DataCompressor" => {
            let room = size.min(GREATEST_LZ4_GAIN * packed.len());
            out.extend(lz4_flex::block::decompress(packed, room)?);
        }
        "vtkLZMADataCompressor" => lzma_rs::xz_decompress(&mut packed, out)?,
        other => refuse!("the compressor {} is not known", quoted(other)),
    }
    Ok(())
}

/// The bytes of an array that are still to be read.
enum ByteStream<'a> {
    Raw(&'a [u8]),
    Base64 {
        letters: std::slice::Iter<'a, u8>,
        /// What has been decoded and not yet taken.
        decoded: Vec<u8>,
    },
}

impl<'a> ByteStream<'a> {
    fn base64(letters: &'a [u8]) -> Self {
        Self::Base64 {
            letters: letters.iter(),
            decoded: Vec::new(),
        }
    }

    fn take(&mut self, length: usize) -> Outcome<Vec<u8>> {
        let cut_short = || Cause::new("the file is cut short");
        match self {
            Self::Raw(rest) => Ok(rest.split_off(..length).ok_or_else(cut_short)?.to_vec()),
            Self::Base64 { letters, decoded } => {
                // Writers may pad after an array's header, so each four letters stand alone.
                while decoded.len() < length {
                    let mut four = [0; 4];
                    for letter in &mut four {
                        let next = letters.find(|letter| !letter.is_ascii_whitespace());
                        *letter = *next.ok_or_else(cut_short)?;
                    }
                    STANDARD.decode_vec(four, decoded)?;
                }
                let beyond = decoded.split_off(length);
                Ok(std::mem::replace(decoded, beyond))
            }
        }
    }
}
