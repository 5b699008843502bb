//! What a contouring run did, and where it fell short.

use std::time::Duration;

use crate::math::Bounds;
use crate::notice::Notice;

/// An account of one contouring run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The adapter that did the contouring, or `None` if the CPU did it alone.
    pub adapter: Option<String>,
    /// Cells of the grid or starting grid, or triangles of the mesh.
    pub cells: u64,
    /// Those of them that the GPU handed to the CPU, or that the CPU subdivided.
    pub troublesome_cells: u64,
    /// Evaluations of a formula or closure, of any kind, on either processor.
    pub evaluations: u64,
    /// The CPU's part of them.
    pub cpu_evaluations: u64,
    /// The shaders' part, which an extractor counts here.
    pub(crate) gpu_evaluations: u64,
    /// Lines found or drawn; for bands, the rings of all polygons.
    pub lines: u64,
    /// The points in them.
    pub points: u64,
    /// Those whose position a shader computed. For a picture, they are counted before the points
    /// that it cannot show are dropped.
    pub gpu_points: u64,
    /// Cells in which the tolerance could not be assured: singular points, or detail beyond the
    /// budget.
    pub unresolved: Vec<Bounds>,
    /// Cells that double precision cannot resolve. They have a notice of their own, and then join
    /// the unresolved.
    pub(crate) beyond_precision: Vec<Bounds>,
    /// Sentences worth showing to a user: the [typed notices](Self::typed_notices), as they
    /// display.
    pub notices: Vec<String>,
    pub(crate) typed_notices: Vec<Notice>,
    /// Time spent opening the adapter and compiling shaders.
    pub device_time: Duration,
    /// Time from samples in memory to finished geometry, without `device_time`.
    pub contour_time: Duration,
    /// Each compute stage's time on the device, if the adapter has timestamp queries.
    pub gpu_stages: Vec<(&'static str, Duration)>,
    /// Bytes sent to the GPU for contouring.
    pub gpu_bytes_uploaded: u64,
    /// Bytes of lines, segments and flagged cells read back.
    pub gpu_bytes_read: u64,
    /// Dispatches of a compute shader, each of which is one pass over some list or tile.
    pub gpu_passes: u64,
    /// How often the host stopped until the GPU had finished something.
    pub gpu_waits: u64,
    /// The part of `contour_time` that those waits took, and submissions, in which a driver can
    /// block too.
    pub gpu_wait_time: Duration,
}

impl Report {
    /// Why the result is empty or falls short, and which settings had no effect.
    pub fn typed_notices(&self) -> &[Notice] {
        &self.typed_notices
    }

    pub(crate) fn add_notice(&mut self, notice: Notice) {
        self.notices.push(notice.to_string());
        self.typed_notices.push(notice);
    }

    /// Adds the account of one part of the same field. The count of cells is the whole's already.
    pub(crate) fn absorb(&mut self, part: Self) {
        self.adapter = self.adapter.take().or(part.adapter);
        self.troublesome_cells += part.troublesome_cells;
        self.evaluations += part.evaluations;
        self.cpu_evaluations += part.cpu_evaluations;
        self.gpu_evaluations += part.gpu_evaluations;
        self.gpu_points += part.gpu_points;
        self.unresolved.extend(part.unresolved);
        self.beyond_precision.extend(part.beyond_precision);
        self.contour_time += part.contour_time;
        for notice in part.typed_notices {
            if !self.typed_notices.contains(&notice) {
                self.add_notice(notice);
            }
        }
        self.device_time += part.device_time;
        self.gpu_bytes_uploaded += part.gpu_bytes_uploaded;
        self.gpu_bytes_read += part.gpu_bytes_read;
        self.gpu_passes += part.gpu_passes;
        self.gpu_waits += part.gpu_waits;
        self.gpu_wait_time += part.gpu_wait_time;
        for (name, time) in part.gpu_stages {
            self.add_stage_time(name, time);
        }
    }

    /// Runs something that blocks until the GPU is done, and counts it.
    #[cfg(feature = "gpu")]
    pub(crate) fn count_wait<T>(&mut self, wait: impl FnOnce() -> T) -> T {
        let start = std::time::Instant::now();
        let outcome = wait();
        self.gpu_waits += 1;
        self.gpu_wait_time += start.elapsed();
        outcome
    }

    pub(crate) fn add_stage_time(&mut self, name: &'static str, time: Duration) {
        match self.gpu_stages.iter_mut().find(|(known, _)| *known == name) {
            Some((_, total)) => *total += time,
            None => self.gpu_stages.push((name, time)),
        }
    }
}
