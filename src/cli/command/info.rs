//! `info`: what a file holds, or which adapters there are.

use serde_json::{Value, json};

use super::args::FieldArgs;
use super::failure::Failure;
use super::terminal;
use crate::error::Result;
use crate::field::{Field, FieldSize};
use crate::math::digits::{brief, coordinate};
use crate::{Adapter, Dataset};

const BLOCK_BYTES: usize = 64 << 20;

pub(super) fn run(field: &FieldArgs, as_json: bool) -> Result<(), Failure> {
    if field.expr.is_some() {
        return Err(crate::Error::Argument("info describes a file, not a formula".into()).into());
    }
    let (value, rows) = match &field.file {
        Some(path) => {
            let dataset = field.read(path, BLOCK_BYTES)?;
            terminal::notify(dataset.typed_notices());
            describe(&dataset)?
        }
        None => adapters(),
    };
    if as_json {
        terminal::print(format!("{value:#}\n"))
    } else {
        terminal::print(
            rows.iter()
                .map(|(name, text)| format!("{name:11}{text}\n"))
                .collect::<String>(),
        )
    }
}

type Rows = Vec<(&'static str, String)>;

fn adapters() -> (Value, Rows) {
    let found = crate::adapters();
    let kind = |info: &Adapter| {
        if info.is_software {
            "software"
        } else {
            "hardware"
        }
    };
    let value = found.iter().map(
        |info| json!({"name": info.name, "api": info.api, "kind": kind(info), "driver": info.driver}),
    );
    let mut rows: Rows = found
        .iter()
        .map(|info| {
            (
                "adapter",
                format!(
                    "{} ({}, {}, {})",
                    info.name,
                    kind(info),
                    info.api,
                    info.driver
                ),
            )
        })
        .collect();
    rows.extend(found.is_empty().then(|| {
        (
            "adapter",
            "none; render and extract work without one, on the CPU".to_owned(),
        )
    }));
    (json!({"adapters": value.collect::<Vec<_>>()}), rows)
}

fn describe(dataset: &Dataset) -> Result<(Value, Rows)> {
    let field = Field::from(dataset);
    let crate::Summary {
        size,
        range,
        missing,
    } = field.summary()?;
    let (mut value, size) = match size {
        FieldSize::Grid {
            width,
            height,
            sample_type,
            ..
        } => (
            json!({"kind": "grid", "width": width, "height": height, "sample_type": sample_type}),
            format!("grid of {width} by {height} samples ({sample_type})"),
        ),
        FieldSize::Mesh { nodes, triangles } => (
            json!({"kind": "mesh", "nodes": nodes, "triangles": triangles}),
            format!("mesh of {triangles} triangles on {nodes} nodes"),
        ),
        FieldSize::Function => unreachable!("a file holds no function"),
    };
    let bounds = field.bounds();
    let dimensions = dataset.dimensions().iter();
    value["format"] = json!(dataset.format());
    value["extent"] =
        json!({"x": [bounds.min[0], bounds.max[0]], "y": [bounds.min[1], bounds.max[1]]});
    value["crs"] = json!(
        dataset
            .crs()
            .map(|crs| json!({"epsg": crs.epsg(), "wkt": crs.wkt()}))
    );
    value["range"] = json!(range);
    value["missing"] = json!(missing);
    value["variable"] = json!(dataset.variable());
    value["variables"] = json!(dataset.variables());
    value["dimensions"] = dimensions
        .clone()
        .map(|dimension| json!({"name": dimension.name, "length": dimension.len, "index": dimension.index}))
        .collect();

    let span = |k: usize| {
        [bounds.min[k], bounds.max[k]]
            .map(|end| coordinate(end, bounds.size()[k] / 100.0))
            .join(" to ")
    };
    let label = dataset
        .value_label()
        .map_or(String::new(), |label| format!(", {label}"));
    let mut rows = vec![
        ("format", dataset.format().to_owned()),
        ("size", size),
        ("x", span(0)),
        ("y", span(1)),
        (
            "CRS",
            dataset.crs().map_or("none".into(), ToString::to_string),
        ),
        (
            "values",
            range.map_or("none".into(), |range| {
                format!("{} to {}{label}", brief(range[0]), brief(range[1]))
            }),
        ),
        ("missing", missing.to_string()),
    ];
    rows.extend(dataset.variable().map(|variable| {
        (
            "variable",
            format!("{variable} (of {})", dataset.variables().join(", ")),
        )
    }));
    rows.extend(dimensions.map(|dimension| {
        (
            "slice",
            format!(
                "{}={} (of 0 to {})",
                dimension.name,
                dimension.index,
                dimension.len - 1
            ),
        )
    }));
    Ok((value, rows))
}
