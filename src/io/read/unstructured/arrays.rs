//! The arrays on a mesh's nodes, and how one number for each node is chosen from them.

use crate::io::dataset::About;
use crate::io::read::Reader;
use crate::io::read::cause::{Outcome, refuse};
use crate::io::read::choose::find_name;
use crate::io::read::scalar::Precision;
use crate::notice::{NoticeKind, Setting, message};

/// How the names of arrays begin that programs add for their own use.
const BOOKKEEPING: [&str; 4] = ["vtk", "gmsh:", "Normals", "bulk_node_ids"];

/// Values at the nodes.
pub(in crate::io::read) struct NodeArray {
    pub name: String,
    /// Values to a node.
    pub components: usize,
    pub values: Vec<f64>,
    pub precision: Precision,
}

pub(super) struct ArrayChooser<'a> {
    /// The file's own, and last the nodes' heights.
    pub arrays: &'a [NodeArray],
    pub cell_arrays: &'a [String],
    pub reader: &'a Reader,
}

impl ArrayChooser<'_> {
    /// The values to contour. It lists the arrays in `about`, with the one that is taken.
    pub fn field(&self, about: &mut About) -> Outcome<Vec<f64>> {
        about.variables = self.arrays.iter().map(|array| array.name.clone()).collect();
        let name = match &self.reader.variable {
            Some(name) => name,
            None => &self.arrays[self.reader.choose(about, "array", self.likeliest())?].name,
        };
        about.variable = Some(name.clone());
        about.value_label = Some(name.clone());
        self.named(name, about)
    }

    /// The first result that is a scalar, or else the first result, or else the heights.
    fn likeliest(&self) -> usize {
        let heights = self.arrays.len() - 1;
        let own = &self.arrays[..heights];
        let is_result = |array: &NodeArray| {
            !BOOKKEEPING
                .iter()
                .any(|start| array.name.starts_with(start))
        };
        let scalar = own
            .iter()
            .position(|array| is_result(array) && array.components == 1);
        scalar.or(own.iter().position(is_result)).unwrap_or(heights)
    }

    /// The values of `name` or `name:component`. A vector with no component gives its magnitude.
    pub fn named(&self, request: &str, about: &mut About) -> Outcome<Vec<f64>> {
        let (name, component) = self.split_component(request);
        if !self.has_array(name) && self.cell_arrays.iter().any(|known| known == name) {
            refuse!(
                "'{name}' has a value for each cell, but contours need one for each node; convert \
                 it to point data first"
            );
        }
        let array = &self.arrays[find_name(&about.variables, name, "array")?];
        let count = array.components;
        let nodes = array.values.chunks_exact(count);
        let valid = |stored: f64| self.reader.unless_nodata(stored, array.precision);

        if component.is_none() && count > 1 {
            let message = message![
                format!("'{name}' has {count} components, so its magnitude is taken; "),
                Setting::Variable.set_to(format!("{name}:0")),
                " takes the first",
            ];
            about.note(NoticeKind::Choice, message);
            let magnitude = |node: &[f64]| node.iter().copied().map(valid).fold(0.0, f64::hypot);
            return Ok(nodes.map(magnitude).collect());
        }
        let component = component.unwrap_or(0);
        if component >= count {
            refuse!(
                "'{name}' has {count} components, counted from 0, so there is no component \
                 {component}"
            );
        }
        Ok(nodes.map(|node| valid(node[component])).collect())
    }

    fn has_array(&self, name: &str) -> bool {
        self.arrays.iter().any(|array| array.name == name)
    }

    /// `u:1` is a component of `u`, unless an array has that very name.
    fn split_component<'a>(&self, request: &'a str) -> (&'a str, Option<usize>) {
        if !self.has_array(request)
            && let Some((name, suffix)) = request.rsplit_once(':')
            && let Ok(component) = suffix.parse()
        {
            return (name, Some(component));
        }
        (request, None)
    }
}
