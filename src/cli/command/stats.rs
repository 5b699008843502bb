//! What `--stats` writes.

use std::path::Path;
use std::time::Duration;

use serde_json::{Value, json};

use super::terminal;
use crate::Report;
use crate::error::{Result, require};
use crate::io::atomic::AtomicFile;

/// The file that `--stats` names. Nothing is replaced until it is committed.
pub(crate) struct StatsFile(AtomicFile);

impl StatsFile {
    pub fn create(path: &Path) -> Result<Self> {
        require!(
            path != "-",
            "--stats needs a file; standard output is kept for the contours"
        );
        terminal::stage(path).map(Self)
    }

    pub fn commit(mut self, stats: &Value) -> Result<()> {
        self.0
            .write(|out| out.write_all(format!("{stats:#}\n").as_bytes()))?;
        self.0.commit()
    }
}

pub(crate) fn describe(report: &Report, read_time: Duration, write_time: Duration) -> Value {
    let stages: serde_json::Map<_, _> = report
        .gpu_stages
        .iter()
        .map(|(name, time)| (name.to_string(), json!(time.as_secs_f64())))
        .collect();
    let gpu = json!({"stage_seconds": stages, "bytes_uploaded": report.gpu_bytes_uploaded, "bytes_read": report.gpu_bytes_read});
    json!({
        "backend": if report.adapter.is_some() { "gpu" } else { "cpu" },
        "adapter": report.adapter,
        "cells": report.cells,
        "troublesome_cells": report.troublesome_cells,
        "unresolved_cells": report.unresolved.len(),
        "evaluations": report.evaluations,
        "lines": report.lines,
        "points": report.points,
        "gpu": report.adapter.as_ref().map(|_| gpu),
        "seconds": {
            "read": read_time.as_secs_f64(),
            "device": report.device_time.as_secs_f64(),
            "contour": report.contour_time.as_secs_f64(),
            "write": write_time.as_secs_f64(),
        },
    })
}
