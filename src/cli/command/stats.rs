//! What `--stats` writes.

use std::path::Path;
use std::time::Duration;

use isopleth::{AtomicFile, Error, Report, Result};
use serde_json::{Map, Value, json};

use super::claim::Claim;
use super::terminal;

/// The file that `--stats` names. Nothing is replaced until it is committed.
pub(crate) struct StatsFile(AtomicFile);

impl StatsFile {
    pub fn create(path: &Path) -> Result<Self> {
        if path == "-" {
            let message = "--stats needs a file; standard output is kept for the contours";
            return Err(Error::Argument(message.into()));
        }
        terminal::stage(path).map(Self)
    }

    pub(super) fn claim(&self) -> Claim {
        Claim::staged(&self.0)
    }

    pub fn commit(mut self, stats: &Value) -> Result<()> {
        let text = format!("{stats:#}\n");
        self.0.write(|out| out.write_all(text.as_bytes()))?;
        self.0.commit()
    }
}

pub(crate) fn describe(report: &Report, read_time: Duration, write_time: Duration) -> Value {
    let used_gpu = report.adapter.is_some();
    json!({
        "backend": if used_gpu { "gpu" } else { "cpu" },
        "adapter": report.adapter,
        "cells": report.cells,
        "troublesome_cells": report.troublesome_cells,
        "unresolved_cells": report.unresolved.len(),
        "evaluations": report.evaluations,
        "cpu_evaluations": report.cpu_evaluations,
        "lines": report.lines,
        "points": report.points,
        "gpu": used_gpu.then(|| describe_gpu(report)),
        "seconds": {
            "read": read_time.as_secs_f64(),
            "device": report.device_time.as_secs_f64(),
            "contour": report.contour_time.as_secs_f64(),
            "write": write_time.as_secs_f64(),
        },
    })
}

fn describe_gpu(report: &Report) -> Value {
    let mut stages = Map::new();
    for (name, time) in &report.gpu_stages {
        stages.insert(name.to_string(), json!(time.as_secs_f64()));
    }
    json!({
        "points": report.gpu_points,
        "stage_seconds": stages,
        "passes": report.gpu_passes,
        "waits": report.gpu_waits,
        "wait_seconds": report.gpu_wait_time.as_secs_f64(),
        "bytes_uploaded": report.gpu_bytes_uploaded,
        "bytes_read": report.gpu_bytes_read,
    })
}
