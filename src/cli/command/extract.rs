//! `extract`: lines or bands, as a file or on standard output.

use std::path::Path;

use super::args::JobArgs;
use super::failure::Failure;
use super::job::Job;
use super::terminal;
use crate::error::{Error, Result};
use crate::geometry::ShapeKind;
use crate::io::{Features, GeoJson, Writer};
use crate::{Report, io};

const STDOUT: &str = "standard output";

pub(super) fn run(job: &JobArgs, bands: bool, output: Option<&Path>) -> Result<(), Failure> {
    let output = output.filter(|path| *path != Path::new("-"));
    let mut target = output
        .map(|path| Result::<_>::Ok((io::Format::of(path)?, terminal::stage(path)?)))
        .transpose()?;
    let run = Job::start(job, output)?;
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
    Ok(run.finish(&report, target.map(|(_, file)| file))?)
}
