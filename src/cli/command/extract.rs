//! `extract`: lines or bands, as a file or on standard output.

use std::path::Path;
use std::sync::Arc;

use isopleth::{AtomicFile, Error, FeatureWriter, Report};

use super::args::ExtractArgs;
use super::claim::Claim;
use super::failure::Failure;
use super::job::Job;
use super::terminal;

pub(super) fn run(args: &ExtractArgs) -> Result<(), Failure> {
    match args.output.as_deref().filter(|&path| path != "-") {
        Some(path) => to_file(args, path),
        None => to_standard_output(args),
    }
}

fn to_file(args: &ExtractArgs, path: &Path) -> Result<(), Failure> {
    let file = terminal::stage(path)?;
    let claim = Claim::staged(&file);
    let writer = FeatureWriter::to_file(file)?;
    let job = Job::start(&args.job, &claim)?;
    let (report, file) = contour_into(writer, &job, args)?;
    Ok(job.finish(&report, file)?)
}

fn to_standard_output(args: &ExtractArgs) -> Result<(), Failure> {
    let writer = FeatureWriter::geojson(std::io::stdout());
    let job = Job::start(&args.job, &Claim::standard_output())?;
    match contour_into(writer, &job, args) {
        Ok((report, _)) => Ok(job.finish(&report, None)?),
        Err(Error::Write { cause, .. }) => Err(Failure::StandardOutput(cause)),
        Err(error) => Err(error.into()),
    }
}

/// Returns the whole file, if there is one, still to be committed.
fn contour_into(
    writer: FeatureWriter<'static>,
    job: &Job,
    args: &ExtractArgs,
) -> isopleth::Result<(Report, Option<AtomicFile>)> {
    let display = Arc::clone(&job.progress);
    let mut writer = writer
        .crs(job.subject.crs())
        .on_progress(move |share| display.writing(share));
    let contourer = &job.contourer;
    let field = job.subject.field();
    let levels = args.job.levels.levels();
    let report = if args.bands {
        contourer.stream_bands(field, &levels, |batch| writer.add_bands(&batch))?
    } else {
        contourer.stream_lines(field, &levels, |batch| writer.add_lines(&batch))?
    };
    Ok((report, writer.finish_uncommitted()?))
}
