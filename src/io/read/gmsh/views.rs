//! Gmsh's views: named data on the nodes, in any number of parts and time steps.

use std::collections::BTreeSet;

use super::{GmshParser, INT};
use crate::io::dataset::About;
use crate::io::read::Reader;
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::cursor::Cursor;
use crate::io::read::scalar::{Precision, StoredType};
use crate::io::read::unstructured::NodeArray;

/// The start of a data section, which is text even in a binary file.
pub(super) struct ViewHeading {
    pub name: String,
    integers: Vec<usize>,
}

/// Some of one view's values at one time step.
pub(super) struct ViewPart {
    name: String,
    step: usize,
    components: usize,
    node_tags: Vec<usize>,
    values: Vec<f64>,
}

impl ViewHeading {
    pub fn read(cursor: &mut Cursor) -> Outcome<Self> {
        let mut name = None;
        for _ in 0..cursor.text_count("string tags")? {
            let Some(line) = cursor.next_line() else {
                refuse!("the file is cut short within the string tags")
            };
            name.get_or_insert(line.trim_matches('"').to_owned());
        }
        for _ in 0..cursor.text_count("real tags")? {
            cursor.text_number("real tags")?;
        }
        let mut integers = Vec::new();
        for _ in 0..cursor.text_count("integer tags")? {
            integers.push(cursor.text_count("integer tags")?);
        }
        cursor.line();
        let name = name.unwrap_or_else(|| "view".into());
        Ok(Self { name, integers })
    }
}

impl ViewPart {
    pub fn read(cursor: &mut Cursor) -> Outcome<Self> {
        let ViewHeading { name, integers } = ViewHeading::read(cursor)?;
        let [step, components @ 1..=9, count, ..] = integers[..] else {
            let message = "node data needs a time step, from 1 to 9 components, and a count";
            return Err(cursor.fault(message));
        };
        let mut node_tags = Vec::new();
        let mut values = Vec::new();
        for _ in 0..count {
            let [tag] = cursor.counts(INT, "node tags")?;
            node_tags.push(tag);
            values.extend(cursor.numbers(components, StoredType::F64, "values")?);
        }
        Ok(Self {
            name,
            step,
            components,
            node_tags,
            values,
        })
    }

    /// The array that this is part of. A new one has no value at any node.
    fn array_in<'a>(&self, arrays: &'a mut Vec<NodeArray>, node_count: usize) -> &'a mut NodeArray {
        let is_own =
            |array: &NodeArray| array.name == self.name && array.components == self.components;
        let index = arrays.iter().position(is_own).unwrap_or(arrays.len());
        if index == arrays.len() {
            arrays.push(NodeArray {
                name: self.name.clone(),
                components: self.components,
                values: vec![f64::NAN; self.components * node_count],
                precision: Precision::Double,
            });
        }
        &mut arrays[index]
    }
}

impl GmshParser<'_> {
    /// Makes an array of each view at the chosen time step.
    pub(super) fn add_views(&mut self, about: &mut About, reader: &Reader) -> Outcome<()> {
        let steps: BTreeSet<usize> = self.views.iter().map(|part| part.step).collect();
        let index = if steps.len() > 1 {
            reader.index_on(about, "step", steps.len())?
        } else {
            0
        };
        let step = steps.into_iter().nth(index);

        let node_count = self.mesh.node_count();
        for part in self.views.iter().filter(|part| Some(part.step) == step) {
            let array = part.array_in(&mut self.mesh.arrays, node_count);
            let tuples = part.values.chunks_exact(part.components);
            for (tag, tuple) in part.node_tags.iter().zip(tuples) {
                let Some(node) = self.node_of_tag.get(tag) else {
                    refuse!(
                        "'{}' has a value for node {tag}, which does not exist",
                        part.name
                    )
                };
                array.values[node * tuple.len()..][..tuple.len()].copy_from_slice(tuple);
            }
        }
        Ok(())
    }
}
