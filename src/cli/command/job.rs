//! What `render`, `extract` and `compare` share: a field, a method, progress and statistics.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use isopleth::{AtomicFile, Backend, Contourer, Report, Result};

use super::args::JobArgs;
use super::claim::Claim;
use super::progress::ProgressDisplay;
use super::setup::Subject;
use super::stats::{self, StatsFile};
use super::terminal;

/// Larger GeoTIFFs are read a block at a time, so memory does not grow with them.
const STREAM_ABOVE_BYTES: usize = 96 << 20;

pub(super) struct Job {
    pub subject: Subject,
    pub contourer: Contourer,
    pub progress: Arc<ProgressDisplay>,
    stats: Option<StatsFile>,
    read_time: Duration,
    read_end: Instant,
}

impl Job {
    /// Checks that the files are distinct, and reads the field.
    pub fn start(args: &JobArgs, output: &Claim) -> Result<Self> {
        output.keep_off_input(&args.field)?;
        let stats = args.stats.as_deref().map(StatsFile::create).transpose()?;
        if let Some(stats) = stats.as_ref().map(StatsFile::claim) {
            stats.keep_off_input(&args.field)?;
            output.keep_off_stats(&stats)?;
        }

        let progress = Arc::new(ProgressDisplay::new());
        let read_start = Instant::now();
        let subject = args.field.open(STREAM_ABOVE_BYTES)?;
        if let Some(dataset) = subject.dataset() {
            terminal::notify(dataset.typed_notices());
        }
        if let Some(formula) = subject.formula() {
            for note in args.field.unused_parameters(formula) {
                terminal::say("note", note);
            }
        }

        if args.method.adapter.is_some() && args.method.backend == Some(Backend::Cpu) {
            terminal::say("note", "--adapter has no effect with --backend cpu");
        }

        let display = Arc::clone(&progress);
        let contourer = args.method.contourer().on_progress(move |share| {
            display.contouring(share);
            ControlFlow::Continue(())
        });
        Ok(Self {
            subject,
            contourer,
            progress,
            stats,
            read_time: read_start.elapsed(),
            read_end: Instant::now(),
        })
    }

    /// Puts the output in place only once the statistics are written too.
    pub fn finish(mut self, report: &Report, output: Option<AtomicFile>) -> Result<()> {
        self.progress.clear();
        terminal::notify(report.typed_notices());
        if let Some(file) = self.stats.take() {
            let accounted = report.device_time + report.contour_time;
            let write_time = self.read_end.elapsed().saturating_sub(accounted);
            file.commit(&stats::describe(report, self.read_time, write_time))?;
        }
        output.map_or(Ok(()), AtomicFile::commit)
    }
}

impl Drop for Job {
    /// An error's message should not land on the bar.
    fn drop(&mut self) {
        self.progress.clear();
    }
}
