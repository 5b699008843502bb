//! `compare`: the same job on the GPU and on the CPU, to check an adapter.

use isopleth::{Comparison, Error, LevelMismatch};

use super::args::JobArgs;
use super::claim::Claim;
use super::failure::Failure;
use super::job::Job;
use super::{numbers, terminal};

/// More would scroll the summary off the screen.
const MOST_MISMATCHES_LISTED: usize = 20;

pub(super) fn run(args: &JobArgs) -> Result<(), Failure> {
    if args.method.backend.is_some() {
        let message = "compare runs both backends, so it takes no --backend";
        return Err(Error::Argument(message.into()).into());
    }
    let job = Job::start(args, &Claim::standard_output())?;
    let levels = args.levels.levels();
    let comparison = job.contourer.compare(job.subject.field(), &levels)?;
    job.progress.clear();
    terminal::print(describe(&comparison))?;
    job.finish(comparison.gpu.report(), None)?;
    if comparison.agrees() {
        Ok(())
    } else {
        Err(Failure::BackendsDisagree)
    }
}

fn describe(comparison: &Comparison) -> String {
    let mut text = String::new();
    for (name, value) in summary(comparison) {
        text += &format!("{name:19}{value}\n");
    }
    let mut mismatches = comparison.mismatches.clone();
    mismatches.sort_by_key(|mismatch| mismatch.is_excused);
    for mismatch in mismatches.iter().take(MOST_MISMATCHES_LISTED) {
        let LevelMismatch {
            level, gpu, cpu, ..
        } = mismatch;
        let excuse = if mismatch.is_excused {
            " (only through unresolved cells, where curves may be joined either way)"
        } else {
            ""
        };
        text += &format!(
            "  at {level}: {} open and {} closed on the GPU, {} and {} on the CPU{excuse}\n",
            gpu.open, gpu.closed, cpu.open, cpu.closed
        );
    }
    text
}

fn summary(comparison: &Comparison) -> [(&'static str, String); 7] {
    let Comparison { gpu, cpu, .. } = comparison;
    let report = gpu.report();
    let on_each = |gpu: usize, cpu: usize| format!("{gpu} on the GPU, {cpu} on the CPU");

    let cells = format!(
        "{}, of which the GPU left {} to the CPU",
        report.cells, report.troublesome_cells
    );
    let placed = format!("{} of {} points", report.gpu_points, report.points);
    let distance = format!(
        "{} (allowed: {})",
        numbers::value(comparison.distance),
        numbers::value(comparison.allowed_distance)
    );
    let levels = format!("{} of {}", comparison.mismatches.len(), cpu.levels().len());
    [
        ("adapter", report.adapter.clone().unwrap_or_default()),
        ("cells", cells),
        ("lines", on_each(gpu.len(), cpu.len())),
        ("points", on_each(gpu.points().len(), cpu.points().len())),
        ("placed by shaders", placed),
        ("largest distance", distance),
        ("levels that differ", levels),
    ]
}
