//! The sections of a legacy VTK file that hold data on its nodes and cells.

use super::{VtkParser, type_named};
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::scalar::{Precision, StoredType};
use crate::io::read::unstructured::NodeArray;

/// Red, green, blue and alpha.
const COLOUR_COMPONENTS: usize = 4;

/// What the arrays that come next belong to, and how many of those there are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AttributeOwner {
    Dataset,
    Nodes(usize),
    Cells(usize),
}

impl VtkParser<'_> {
    pub(super) fn attribute_section(
        &mut self,
        keyword: &str,
        arguments: &[&str],
        heading: &str,
    ) -> Outcome<()> {
        let colour_type = if self.cursor.is_binary() {
            "unsigned_char"
        } else {
            "float"
        };
        match (keyword, arguments) {
            ("POINT_DATA", &[count]) => self.owner = AttributeOwner::Nodes(self.count(count)?),
            ("CELL_DATA", &[count]) => self.owner = AttributeOwner::Cells(self.count(count)?),
            ("SCALARS", &[name, kind]) => self.scalars(name, 1, kind)?,
            ("SCALARS", &[name, kind, components, ..]) => {
                self.scalars(name, self.count(components)?, kind)?
            }
            ("VECTORS" | "NORMALS", &[name, kind]) => self.attribute(name, 3, kind)?,
            ("TENSORS", &[name, kind]) => self.attribute(name, 9, kind)?,
            ("TENSORS6", &[name, kind]) => self.attribute(name, 6, kind)?,
            ("GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS", &[name, kind]) => {
                self.attribute(name, 1, kind)?
            }
            ("TEXTURE_COORDINATES", &[name, components, kind]) => {
                self.attribute(name, self.count(components)?, kind)?
            }
            ("COLOR_SCALARS", &[name, components]) => {
                self.attribute(name, self.count(components)?, colour_type)?
            }
            ("LOOKUP_TABLE", &[_name, count]) => {
                self.values(
                    COLOUR_COMPONENTS * self.count(count)?,
                    colour_type,
                    "colours",
                )?;
            }
            ("FIELD", &[_name, arrays]) => {
                for _ in 0..self.count(arrays)? {
                    self.field_array()?;
                }
            }
            ("METADATA", _) => self.skip_to_blank_line(),
            _ => return Err(self.fault(heading, "is not a heading that is read")),
        }
        Ok(())
    }

    fn scalars(&mut self, name: &str, components: usize, kind: &str) -> Outcome<()> {
        let next_word = self.cursor.peek().unwrap_or_default();
        if next_word.eq_ignore_ascii_case(b"LOOKUP_TABLE") {
            self.cursor.next_line();
        }
        self.attribute(name, components, kind)
    }

    /// An array that has a tuple for each of its owners.
    fn attribute(&mut self, name: &str, components: usize, kind: &str) -> Outcome<()> {
        let tuples = match self.owner {
            AttributeOwner::Dataset => 0,
            AttributeOwner::Nodes(count) | AttributeOwner::Cells(count) => count,
        };
        self.array(name, components, tuples, kind)
    }

    fn array(&mut self, name: &str, components: usize, tuples: usize, kind: &str) -> Outcome<()> {
        let name = unescaped(name);
        let what = format!("values of '{name}'");
        let values = self.values(tuples.saturating_mul(components), kind, &what)?;
        if self.owner == AttributeOwner::Nodes(tuples) {
            let precision = type_named(kind).map_or(Precision::Double, StoredType::precision);
            self.mesh.arrays.push(NodeArray {
                name,
                components,
                values,
                precision,
            });
        } else if self.owner != AttributeOwner::Dataset {
            self.mesh.cell_arrays.push(name);
        }
        Ok(())
    }

    /// One array of a FIELD, with a heading that gives its own size.
    fn field_array(&mut self) -> Outcome<()> {
        let Some(heading) = self.cursor.next_line() else {
            refuse!("the file is cut short within a FIELD")
        };
        let words: Vec<&str> = heading.split_whitespace().collect();
        match words[..] {
            ["NULL_ARRAY"] => {}
            [_name, components, tuples, "string" | "utf8_string"] => {
                for _ in 0..self.count(components)?.saturating_mul(self.count(tuples)?) {
                    self.skip_string()?;
                }
            }
            [name, components, tuples, kind] => {
                self.array(name, self.count(components)?, self.count(tuples)?, kind)?;
            }
            _ => return Err(self.fault(&heading, "is not the heading of an array")),
        }
        if self.cursor.peek() == Some(b"METADATA") {
            self.cursor.next_line();
            self.skip_to_blank_line();
        }
        Ok(())
    }

    fn skip_to_blank_line(&mut self) {
        while !self.cursor.line().is_empty() {}
    }

    fn skip_string(&mut self) -> Outcome<()> {
        let Some(&first) = self.cursor.rest().first() else {
            refuse!("the file is cut short within an array of strings")
        };
        if !self.cursor.is_binary() {
            self.cursor.line();
            return Ok(());
        }
        // The top two bits of a string's length say whether the length has 8, 4, 2 or 1 bytes.
        let length_bytes = self.cursor.bytes(8 >> (first >> 6), "bytes of a length")?;
        let mut length = u64::from(first & 0b0011_1111);
        for &byte in &length_bytes[1..] {
            length = length << 8 | u64::from(byte);
        }
        self.cursor.bytes(length as usize, "bytes of a string")?;
        Ok(())
    }
}

/// Names escape their spaces as `%20`.
fn unescaped(name: &str) -> String {
    let mut parts = name.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        if let Some((digits, rest)) = part.split_at_checked(2)
            && let Ok(byte) = u8::from_str_radix(digits, 16)
        {
            bytes.push(byte);
            bytes.extend(rest.as_bytes());
        } else {
            bytes.push(b'%');
            bytes.extend(part.as_bytes());
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
