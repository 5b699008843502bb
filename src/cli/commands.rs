//! `render`, `extract` and `compare`.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::args::{JobArgs, PictureArgs};
use super::setup::Subject;
use super::terminal;
use super::terminal::Progress;
use crate::Comparison;
use crate::error::{Error, Result, require};
use crate::geometry::ShapeKind;
use crate::io::atomic::AtomicFile;
use crate::io::{Features, GeoJson, Writer};
use crate::math::digits::brief;
use crate::{Contourer, PictureFormat, Report, io};

/// Larger GeoTIFFs are read a block at a time, so memory does not grow with them.
const STREAM_ABOVE: usize = 96 << 20;
const STDOUT: &str = "standard output";

/// What every run has: its field, its method, its progress and its statistics.
struct Run {
    subject: Subject,
    contourer: Contourer,
    progress: Arc<Progress>,
    stats: Option<AtomicFile>,
    read_time: Duration,
    /// When the field had been read.
    start: Instant,
}

impl Run {
    fn new(job: &JobArgs, output: Option<&Path>) -> Result<Self> {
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
        let stats = job.stats.as_deref().map(super::stats::stage).transpose()?;
        let subject = job.field.open(STREAM_ABOVE)?;
        terminal::notify_typed(
            subject
                .dataset()
                .map_or(&[], |dataset| dataset.typed_notices()),
        );
        terminal::notify(&job.field.unused_parameters());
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
    fn finish(mut self, report: &Report, output: Option<AtomicFile>) -> Result<()> {
        self.progress.clear();
        terminal::notify(&report.notices);
        let write_time = self
            .start
            .elapsed()
            .saturating_sub(report.device_time + report.contour_time);
        let stats = super::stats::describe(report, self.read_time, write_time);
        self.stats.iter_mut().try_for_each(|file| {
            file.write(|out| out.write_all(format!("{stats:#}\n").as_bytes()))
        })?;
        self.stats
            .take()
            .into_iter()
            .chain(output)
            .try_for_each(AtomicFile::commit)
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.progress.clear();
    }
}

pub(crate) fn render(job: &JobArgs, picture: &PictureArgs, output: &Path) -> Result<()> {
    let (format, mut file) = (PictureFormat::of_path(output)?, terminal::stage(output)?);
    let run = Run::new(job, Some(output))?;
    let (bytes, report) = picture
        .plot(run.subject.dataset(), run.contourer.clone())
        .encode(run.subject.field(), &job.levels.levels(), format)?;
    file.write(|out| out.write_all(&bytes))?;
    run.finish(&report, Some(file))
}

pub(crate) fn extract(job: &JobArgs, bands: bool, output: Option<&Path>) -> Result<()> {
    let output = output.filter(|path| *path != Path::new("-"));
    let mut target = output
        .map(|path| Result::Ok((io::Format::of(path)?, terminal::stage(path)?)))
        .transpose()?;
    let run = Run::new(job, output)?;
    let (field, levels) = (run.subject.field(), job.levels.levels());
    let (product, crs, mut stdout) = (
        if bands {
            ShapeKind::Bands
        } else {
            ShapeKind::Lines
        },
        run.subject.crs(),
        std::io::stdout(),
    );
    let mut writer: Box<dyn Writer> = match &mut target {
        Some((format, file)) => format.writer(file, product, crs)?,
        None => Box::new(GeoJson::new(&mut stdout, crs)),
    };
    let failed = |cause| Error::Write {
        path: output.unwrap_or(Path::new(STDOUT)).to_owned(),
        cause,
    };
    // Early batches are written as part of the contouring, and only the last has a bar of its own.
    let mut write = |features: Features, report: &Report| {
        let is_last = report.cells > 0;
        writer
            .add(features, &|share| {
                if is_last {
                    run.progress.show("writing", share)
                }
            })
            .map_err(failed)
    };
    let report = match product {
        ShapeKind::Lines => run.contourer.stream_lines(field, &levels, |batch| {
            write(Features::Lines(&batch), batch.report())
        }),
        ShapeKind::Bands => run.contourer.stream_bands(field, &levels, |batch| {
            write(Features::Bands(&batch), batch.report())
        }),
    }?;
    writer.finish().map_err(failed)?;
    drop(writer);
    run.finish(&report, target.map(|(_, file)| file))
}

pub(crate) fn to_stdout(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<()> {
    write(&mut std::io::stdout().lock()).map_err(|cause| Error::Write {
        path: STDOUT.into(),
        cause,
    })
}

pub(crate) fn compare(job: &JobArgs) -> Result<()> {
    require!(
        job.method.backend.is_none(),
        "compare runs both backends, so it takes no --backend"
    );
    let run = Run::new(job, None)?;
    let comparison = run
        .contourer
        .compare(run.subject.field(), &job.levels.levels())?;
    let Comparison {
        gpu,
        cpu,
        distance,
        allowed_distance: allowed,
        mismatches,
    } = &comparison;
    run.progress.clear();
    to_stdout(|out| {
        writeln!(
            out,
            "adapter            {}",
            gpu.report()
                .adapter
                .as_deref()
                .unwrap_or("none: this field is contoured on the CPU")
        )?;
        writeln!(
            out,
            "cells              {}, of which the GPU left {} to the CPU",
            gpu.report().cells,
            gpu.report().troublesome_cells
        )?;
        writeln!(
            out,
            "lines              {} on the GPU, {} on the CPU",
            gpu.len(),
            cpu.len()
        )?;
        writeln!(
            out,
            "points             {} on the GPU, {} on the CPU",
            gpu.points().len(),
            cpu.points().len()
        )?;
        writeln!(
            out,
            "largest distance   {} (allowed: {})",
            brief(*distance),
            brief(*allowed)
        )?;
        let remark = if comparison.has_unresolved_cells() {
            " (curves may be joined either way where they are unresolved)"
        } else {
            ""
        };
        writeln!(
            out,
            "levels that differ {} of {}{remark}",
            mismatches.len(),
            cpu.levels().len()
        )?;
        mismatches
            .iter()
            .take(20)
            .try_for_each(|crate::LevelMismatch { level, gpu, cpu }| {
                writeln!(
                    out,
                    "  at {level}: {} open and {} closed on the GPU, {} and {} on the CPU",
                    gpu.open, gpu.closed, cpu.open, cpu.closed
                )
            })
    })?;
    run.finish(gpu.report(), None)?;
    if comparison.agrees() {
        Ok(())
    } else {
        Err(Error::Data("the GPU and the CPU disagree".into()))
    }
}
