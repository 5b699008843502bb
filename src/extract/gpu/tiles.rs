//! Covers a lattice with tiles that fit the device, and fills each from samples or from a formula.

use std::ops::Range;

use super::LatticeJob;
use super::layout::*;
use super::pipelines::Pipelines;
use super::run::{Runner, Stage};
use super::wgsl::{FormulaKey, is_exact};
use super::workspace::Role;
use crate::error::Result;
use crate::extract::{CellOptions, ChosenTest, Criterion, Progress, Refinement, Split};
use crate::field::{GriddedFunction, Lattice};
use crate::formula::Tape;
use crate::gpu::Gpu;

/// The columns and rows of a tile's cells.
pub(crate) type Window = [Range<usize>; 2];

#[derive(Clone, Copy)]
pub(crate) enum LatticeValues<'a> {
    Samples(&'a dyn Lattice),
    /// A function that has a formula.
    Formula(&'a GriddedFunction<'a>),
}

impl<'a> LatticeValues<'a> {
    pub fn lattice(self) -> &'a dyn Lattice {
        match self {
            Self::Samples(lattice) => lattice,
            Self::Formula(sampled) => sampled,
        }
    }
}

impl<'a> Runner<'a> {
    pub fn for_cells(gpu: &'a Gpu, cells: CellOptions) -> Self {
        let mut runner = Self::new(gpu);
        runner.uniform.saddle = cells.saddle as u32;
        runner.uniform.split = cells
            .split
            .map_or(0, |split| if split == Split::Two { 2 } else { 4 });
        runner
    }

    /// Calls `each` whenever a tile's segments and flagged cells are in the buffers.
    pub fn for_each_tile(
        &mut self,
        job: &LatticeJob,
        progress: Progress,
        mut each: impl FnMut(&mut Self, &Window) -> Result<()>,
    ) -> Result<()> {
        let LatticeJob {
            source,
            levels,
            refinement,
            ..
        } = *job;
        let (frame, side) = (source.lattice().frame(), self.gpu.limits.tile_cells);
        let cuts = |axis: usize| {
            frame
                .cell_range(axis)
                .step_by(side)
                .map(move |start| start..(start + side).min(frame.cell_range(axis).end))
        };
        let mut waiting: Vec<Window> = cuts(1)
            .flat_map(|rows| cuts(0).map(move |columns| [columns, rows.clone()]))
            .collect();
        waiting.reverse();
        let mut done = 0;
        while let Some(window) = waiting.pop() {
            let cells = [window[0].len(), window[1].len()];
            let mut stages = match source {
                LatticeValues::Samples(lattice) => self.load_samples(lattice, levels, &window),
                LatticeValues::Formula(sampled) => {
                    self.load_formula(sampled, levels, refinement, &window)
                }
            };
            stages.push(self.stage("emit", None));
            let fits = self.run(&stages, cells)?;
            if let LatticeValues::Formula(sampled) = source {
                let bounded = if refinement
                    .is_some_and(|refinement| refinement.criterion == Criterion::Tolerance)
                {
                    cells[0] * cells[1]
                } else {
                    0
                };
                sampled.evaluations.add(
                    ((cells[0] + 1) * (cells[1] + 1) + bounded + self.count(COUNT_EVALUATIONS))
                        as u64,
                );
            }
            if fits {
                each(self, &window)?;
                done += cells[0] * cells[1];
                progress.reached(done as f64 / frame.cells() as f64)?;
            } else {
                let axis = usize::from(cells[1] >= cells[0]);
                let (mut first, mut second) = (window.clone(), window);
                first[axis].end -= cells[axis] / 2;
                second[axis].start = first[axis].end;
                waiting.extend([second, first]);
            }
        }
        Ok(())
    }

    pub(super) fn classify(&mut self, cells: [usize; 2]) -> Stage {
        self.stage(
            "classify",
            Some([
                cells[0].div_ceil(CLASSIFY_GROUP as usize),
                cells[1].div_ceil(COLUMN_CELLS as usize),
            ]),
        )
    }

    fn load_samples(
        &mut self,
        lattice: &dyn Lattice,
        levels: &[f64],
        [columns, rows]: &Window,
    ) -> Vec<Stage> {
        let (width, height) = (columns.len() + 1, rows.len() + 1);
        if lattice.fits_f32() {
            let (buffer, mut scratch) =
                (self.buffer(Role::Samples, 4 * width * height), Vec::new());
            // Without a view the device has failed, which the run then reports.
            if let Some(mut view) = wgpu::BufferSize::new(4 * (width * height) as u64)
                .and_then(|size| self.gpu.queue.write_buffer_with(&buffer, 0, size))
            {
                for k in 0..height {
                    let row = lattice.row_as_f32(
                        rows.start + k,
                        columns.start..columns.end + 1,
                        &mut scratch,
                    );
                    view.slice(4 * width * k..4 * width * (k + 1))
                        .copy_from_slice(bytemuck::cast_slice(row));
                }
            }
            self.costs.gpu_bytes_uploaded += 4 * (width * height) as u64;
            self.set_levels(levels);
        } else {
            let mut values = vec![0.0; width * height];
            (rows.start..)
                .zip(values.chunks_mut(width))
                .for_each(|(row, out)| lattice.fill(row, columns.start, out));
            self.set_doubles(&values, levels);
        }
        vec![self.classify([columns.len(), rows.len()])]
    }

    fn load_formula(
        &mut self,
        sampled: &GriddedFunction,
        levels: &[f64],
        refinement: Option<&Refinement>,
        [columns, rows]: &Window,
    ) -> Vec<Stage> {
        let (tapes, parameters) = sampled
            .function
            .formula()
            .expect("closures are kept off the GPU")
            .tapes();
        let single = |value: f64| value.clamp(-1e30, 1e30) as f32;
        let x = (columns.start..=columns.end)
            .map(|column| single(sampled.frame.sample([column, 0])[0]));
        let y = (rows.start..=rows.end).map(|row| single(sampled.frame.sample([0, row])[1]));
        self.write(Role::Source, &x.chain(y).collect::<Vec<_>>());
        self.set_levels(levels);
        for role in [Role::Samples, Role::Errors] {
            self.buffer(role, 4 * (columns.len() + 1) * (rows.len() + 1));
        }

        let uniform = &mut self.uniform;
        let [[width, _], [_, height]] = sampled.frame.steps([0, 0]);
        uniform.has_errors = 1;
        uniform.step = [width, height].map(|side| side.min(1e18) as f32);
        uniform.metric = [1.0; 2];
        if let Some(Refinement { tolerance, .. }) = refinement {
            uniform.metric = tolerance.scale.map(|scale| scale.recip().min(1e18) as f32);
            uniform.tolerance = tolerance.distance.min(1e18) as f32;
        }
        uniform
            .parameters
            .iter_mut()
            .zip(parameters)
            .for_each(|(to, &value)| *to = [single(value), f32::from(!is_exact(value))]);
        let mut key = FormulaKey {
            tapes: tapes.map(Tape::clone),
            auto: refinement.is_some_and(|refinement| refinement.criterion == Criterion::Tolerance),
            tests: 0,
        };
        if key.auto {
            // `inspect` has already weighed the samples' errors against the tolerance.
            uniform.coarsest = 0.25;
        }
        if let Some(Refinement {
            criterion: Criterion::Tests(tests),
            ..
        }) = refinement
        {
            for &ChosenTest { test, threshold } in tests {
                key.tests |= 1 << test as u32;
                uniform.thresholds[test as usize] = single(threshold);
            }
        }
        let [evaluate, inspect] = self.compile(|gpu| Pipelines::of(gpu).formula(key));
        let groups = |extra: usize| {
            Some(
                [columns, rows].map(|range| (range.len() + extra).div_ceil(FORMULA_GROUP as usize)),
            )
        };
        vec![
            Stage {
                name: "evaluate",
                pipeline: evaluate,
                groups: groups(1),
            },
            Stage {
                name: "inspect",
                pipeline: inspect,
                groups: groups(0),
            },
        ]
    }
}
