//! `info`: what a file holds, or which adapters there are.

use isopleth::{Adapter, Dataset, Error, Field, FieldSize, Summary};
use serde_json::{Value, json};

use super::args::FieldArgs;
use super::failure::Failure;
use super::{numbers, terminal};

/// A larger GeoTIFF is surveyed a block at a time, so memory does not grow with it.
const STREAM_ABOVE_BYTES: usize = 64 << 20;

/// The same facts for programs and for people.
#[derive(Default)]
struct Description {
    json: Value,
    table: String,
}

impl Description {
    fn add_row(&mut self, name: &str, text: impl std::fmt::Display) {
        self.table += &format!("{name:11}{text}\n");
    }
}

pub(super) fn run(field: &FieldArgs, as_json: bool) -> Result<(), Failure> {
    if field.expr.is_some() {
        return Err(Error::Argument("info describes a file, not a formula".into()).into());
    }
    let description = match &field.file {
        Some(path) => {
            let dataset = field.read(path, STREAM_ABOVE_BYTES)?;
            terminal::notify(dataset.typed_notices());
            describe_dataset(&dataset)?
        }
        None => describe_adapters(&isopleth::adapters()),
    };
    if as_json {
        terminal::print(format!("{:#}\n", description.json))
    } else {
        terminal::print(description.table)
    }
}

fn describe_adapters(adapters: &[Adapter]) -> Description {
    let mut description = Description::default();
    let mut list = Vec::new();
    for adapter in adapters {
        let Adapter {
            name, api, driver, ..
        } = adapter;
        let kind = if adapter.is_software {
            "software"
        } else {
            "hardware"
        };
        list.push(json!({"name": name, "api": api, "kind": kind, "driver": driver}));
        description.add_row("adapter", format!("{name} ({kind}, {api}, {driver})"));
    }
    if adapters.is_empty() {
        description.add_row(
            "adapter",
            "none; render and extract work without one, on the CPU",
        );
    }
    description.json["adapters"] = list.into();
    description
}

fn describe_dataset(dataset: &Dataset) -> isopleth::Result<Description> {
    let summary = Field::from(dataset).summary()?;
    let mut description = Description::default();
    description.json["format"] = json!(dataset.format());
    description.add_row("format", dataset.format());
    add_size(&mut description, summary.size);
    add_position(&mut description, dataset);
    add_values(&mut description, dataset, &summary);
    add_choices(&mut description, dataset);
    Ok(description)
}

fn add_size(description: &mut Description, size: FieldSize) {
    match size {
        FieldSize::Grid {
            width,
            height,
            sample_type,
            curvilinear,
            ..
        } => {
            description.json["kind"] = json!("grid");
            description.json["width"] = json!(width);
            description.json["height"] = json!(height);
            description.json["sample_type"] = json!(sample_type);
            description.json["curvilinear"] = json!(curvilinear);
            let kind = if curvilinear {
                "curvilinear grid"
            } else {
                "grid"
            };
            let text = format!("{kind} of {width} by {height} samples ({sample_type})");
            description.add_row("size", text);
        }
        FieldSize::Mesh {
            nodes, triangles, ..
        } => {
            description.json["kind"] = json!("mesh");
            description.json["nodes"] = json!(nodes);
            description.json["triangles"] = json!(triangles);
            let text = format!("mesh of {triangles} triangles on {nodes} nodes");
            description.add_row("size", text);
        }
        _ => unreachable!("a file holds a grid or a mesh"),
    }
}

fn add_position(description: &mut Description, dataset: &Dataset) {
    let bounds = Field::from(dataset).bounds();
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        description.json["extent"][name] = json!([bounds.min[axis], bounds.max[axis]]);
        description.add_row(name, numbers::span(bounds.min[axis], bounds.max[axis]));
    }
    if let Some(crs) = dataset.crs() {
        description.json["crs"] = json!({"epsg": crs.epsg(), "wkt": crs.wkt()});
        description.add_row("CRS", crs);
    } else {
        description.json["crs"] = Value::Null;
        description.add_row("CRS", "none");
    }
}

fn add_values(description: &mut Description, dataset: &Dataset, summary: &Summary) {
    let range = summary.range.map(|range| range.map(numbers::value));
    let text = match (range, dataset.value_label()) {
        (Some([least, greatest]), Some(label)) => format!("{least} to {greatest}, {label}"),
        (Some([least, greatest]), None) => format!("{least} to {greatest}"),
        (None, _) => "none".to_owned(),
    };
    description.json["range"] = json!(summary.range);
    description.add_row("values", text);
    description.json["missing"] = json!(summary.missing);
    description.add_row("missing", summary.missing);
}

/// The variable and the slices that were taken, and what else there is.
fn add_choices(description: &mut Description, dataset: &Dataset) {
    description.json["variable"] = json!(dataset.variable());
    description.json["variables"] = json!(dataset.variables());
    if let Some(variable) = dataset.variable() {
        let all = dataset.variables().join(", ");
        description.add_row("variable", format!("{variable} (of {all})"));
    }
    let mut dimensions = Vec::new();
    for dimension in dataset.dimensions() {
        let isopleth::Dimension {
            name, len, index, ..
        } = dimension;
        dimensions.push(json!({"name": name, "length": len, "index": index}));
        description.add_row("slice", format!("{name}={index} (of 0 to {})", len - 1));
    }
    description.json["dimensions"] = dimensions.into();
}
