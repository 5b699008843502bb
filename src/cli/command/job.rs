//! What `render`, `extract` and `compare` share.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::args::JobArgs;
use super::setup::Subject;
use super::stats::StatsFile;
use super::terminal::{self, Progress};
use crate::error::{Result, require};
use crate::io::atomic::AtomicFile;
use crate::{Contourer, Report};

/// Larger GeoTIFFs are read a block at a time, so memory does not grow with them.
const STREAM_ABOVE: usize = 96 << 20;

/// What every run has: its field, its method, its progress and its statistics.
pub(super) struct Job {
    pub subject: Subject,
    pub contourer: Contourer,
    pub progress: Arc<Progress>,
    stats: Option<StatsFile>,
    read_time: Duration,
    /// When the field had been read.
    start: Instant,
}

impl Job {
    pub fn start(job: &JobArgs, output: Option<&Path>) -> Result<Self> {
        let input = job
            .field
            .file
            .as_ref()
            .and_then(|path| path.canonicalize().ok())
            .filter(|path| path.is_file());
        for path in output.into_iter().chain(job.stats.as_deref()) {
            require!(
                input.is_none() || path.canonicalize().ok() != input,
                "{} is the input, and would be overwritten",
                path.display()
            );
        }
        require!(
            output.is_none() || output != job.stats.as_deref(),
            "the output and the statistics need different files"
        );
        let (start, progress) = (Instant::now(), Arc::new(Progress::new()));
        let stats = job.stats.as_deref().map(StatsFile::create).transpose()?;
        let subject = job.field.open(STREAM_ABOVE)?;
        if let Some(dataset) = subject.dataset() {
            terminal::notify(dataset.typed_notices());
        }
        for notice in job.field.unused_parameters() {
            terminal::say("note", notice);
        }
        let hook = progress.clone();
        let contourer = job.method.contourer().on_progress(move |share| {
            hook.show("contouring", share);
            ControlFlow::Continue(())
        });
        Ok(Self {
            subject,
            contourer,
            progress,
            stats,
            read_time: start.elapsed(),
            start: Instant::now(),
        })
    }

    /// Puts the output in place only once the statistics are written too.
    pub fn finish(mut self, report: &Report, output: Option<AtomicFile>) -> Result<()> {
        self.progress.clear();
        terminal::notify(report.typed_notices());
        let write_time = self
            .start
            .elapsed()
            .saturating_sub(report.device_time + report.contour_time);
        let stats = super::stats::describe(report, self.read_time, write_time);
        if let Some(file) = self.stats.take() {
            file.commit(&stats)?;
        }
        output.map_or(Ok(()), AtomicFile::commit)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.clear();
    }
}
