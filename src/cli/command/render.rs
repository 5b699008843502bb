//! `render`: a picture, with no window.

use std::path::Path;

use super::args::{JobArgs, PictureArgs};
use super::failure::Failure;
use super::job::Job;
use super::terminal;
use crate::PictureFormat;

pub(super) fn run(job: &JobArgs, picture: &PictureArgs, output: &Path) -> Result<(), Failure> {
    let (format, mut file) = (PictureFormat::of_path(output)?, terminal::stage(output)?);
    let run = Job::start(job, Some(output))?;
    let (bytes, report) = picture
        .plot(run.subject.dataset(), run.contourer.clone())
        .encode(run.subject.field(), &job.levels.levels(), format)?;
    file.write(|out| out.write_all(&bytes))?;
    Ok(run.finish(&report, Some(file))?)
}
