//! `render`: a picture, with no window.

use std::path::Path;

use isopleth::PictureFormat;

use super::args::{JobArgs, PictureArgs};
use super::claim::Claim;
use super::failure::Failure;
use super::job::Job;
use super::terminal;

pub(super) fn run(args: &JobArgs, picture: &PictureArgs, output: &Path) -> Result<(), Failure> {
    let format = PictureFormat::of_path(output)?;
    let mut file = terminal::stage(output)?;
    let job = Job::start(args, &Claim::staged(&file))?;
    let plot = picture.plot(job.subject.default_plot(), job.contourer.clone());
    let (bytes, report) = plot.encode(job.subject.field(), &args.levels.levels(), format)?;
    file.write(|out| out.write_all(&bytes))?;
    Ok(job.finish(&report, Some(file))?)
}
