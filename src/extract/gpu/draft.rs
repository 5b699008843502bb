//! One frame's worth of contouring for the window: a single tile, with nothing left for the CPU.

use wgpu::BufferUsages as Usage;

use super::LatticeJob;
use super::layout::{COUNT_FLAGGED, COUNT_VERTICES, COUNT_VISITS, FORMULA_GROUP};
use super::pipelines::Pipelines;
use super::run::{Runner, Scaling};
use super::tiles::LatticeValues;
use super::workspace::Role;
use crate::error::Result;
use crate::extract::{CellOptions, Progress, Saddle};
use crate::field::{Frame, GriddedFunction, Lattice};
use crate::gpu::Gpu;
use crate::math::{Bounds, Point};

/// A grid that is uploaded once. If it does not fit one binding, only every so many samples are.
pub(crate) struct ResidentGrid {
    buffer: wgpu::Buffer,
    frame: Frame,
    /// The grid's samples to one of these, and how many of these there are each way.
    stride: usize,
    size: [usize; 2],
    scaling: Scaling,
}

/// Every so many samples of a resident grid, in a rectangle.
pub(crate) struct Selection {
    first: [usize; 2],
    stride: [usize; 2],
    pub cells: [usize; 2],
}

impl ResidentGrid {
    /// `None` for a curvilinear grid: drafts have straight columns and rows.
    pub fn new(gpu: &Gpu, lattice: &dyn Lattice) -> Option<Self> {
        if lattice.frame().curvilinear().is_some() {
            return None;
        }
        let frame = lattice.frame().clone();
        let size_at =
            |stride: usize| [0, 1].map(|k| frame.cell_range(k).len().div_ceil(stride) + 1);
        let stride = (1..)
            .find(|&stride| {
                4 * size_at(stride).iter().product::<usize>() <= gpu.limits.binding_bytes
            })
            .unwrap_or(1);
        let (size, scaling) = (
            size_at(stride),
            if lattice.fits_f32() {
                Scaling::NONE
            } else {
                Scaling::centred(lattice.survey().range)
            },
        );
        let (mut samples, mut values) = (
            Vec::with_capacity(size[0] * size[1]),
            vec![0.0; frame.size()[0]],
        );
        for row in 0..size[1] {
            lattice.fill(
                (frame.window[1].start + row * stride).min(frame.window[1].end - 1),
                frame.window[0].start,
                &mut values,
            );
            samples.extend((0..size[0]).map(|column| {
                scaling.apply(values[(column * stride).min(values.len() - 1)]) as f32
            }));
        }
        Some(Self {
            buffer: gpu.upload(&samples, Usage::STORAGE),
            frame,
            stride,
            size,
            scaling,
        })
    }

    /// The samples that cover a rectangle of the grid's indices with no more than about `most` cells each way.
    pub fn select(&self, indices: crate::Bounds, most: usize) -> Option<Selection> {
        let [(first_x, stride_x, columns), (first_y, stride_y, rows)] = [0, 1].map(|k| {
            let held = |index: f64| {
                ((index - self.frame.window[k].start as f64) / self.stride as f64)
                    .clamp(0.0, (self.size[k] - 1) as f64)
            };
            // A power of two, with the first sample on a multiple of it, keeps lines still while panning.
            let stride = (((indices.max[k] - indices.min[k]) / (self.stride * most) as f64).ceil()
                as usize)
                .clamp(1, self.size[k])
                .next_power_of_two();
            let first = held(indices.min[k]) as usize / stride * stride;
            (
                first,
                stride,
                (held(indices.max[k]).ceil() as usize - first).div_ceil(stride),
            )
        });
        (columns > 0 && rows > 0).then_some(Selection {
            first: [first_x, first_y],
            stride: [stride_x, stride_y],
            cells: [columns, rows],
        })
    }

    /// The grid's index of a selection's sample, on one axis.
    pub fn index(&self, selection: &Selection, axis: usize, sample: usize) -> usize {
        let window = &self.frame.window[axis];
        (window.start + (selection.first[axis] + sample * selection.stride[axis]) * self.stride)
            .min(window.end - 1)
    }

    /// The inverse of [`index`](Self::index), between samples too.
    pub fn position(&self, selection: &Selection, axis: usize, index: f64) -> f64 {
        ((index - self.frame.window[axis].start as f64) / self.stride as f64
            - selection.first[axis] as f64)
            / selection.stride[axis] as f64
    }
}

/// A field's segments and samples, left on the GPU for drawing. No other run can use the device
/// until this is dropped.
pub(crate) struct DraftContours<'a> {
    runner: Runner<'a>,
    frame: &'a Frame,
    excerpt: Option<(&'a ResidentGrid, Selection)>,
    cells: [usize; 2],
}

/// What an indirect draw of a draft's segments needs.
pub(crate) struct SegmentBuffers {
    pub segments: wgpu::Buffer,
    /// Holds the draw's arguments, which give each segment six vertices.
    pub arguments: wgpu::Buffer,
    pub arguments_offset: u64,
}

impl<'a> DraftContours<'a> {
    /// `None` if the segments do not fit, or if f32 is not enough for this view.
    pub fn of_formula(
        gpu: &'a Gpu,
        function: &'a GriddedFunction,
        levels: &[f64],
    ) -> Result<Option<Self>> {
        let frame = &function.frame;
        // An f32 has 29 bits fewer, and must still place a cell's corners well.
        if frame.rounding() * 2f64.powi(29) >= 0.1 {
            return Ok(None);
        }
        let cells = frame.cell_ranges().map(|range| range.len());
        let runner = Runner::draft_formula(gpu, function, levels)?;
        Ok(runner.map(|runner| Self {
            runner,
            frame,
            excerpt: None,
            cells,
        }))
    }

    /// Covers a rectangle of the grid's `indices` with at most about `most_cells` each way.
    /// `None` if it misses the grid, or if the segments do not fit.
    pub fn of_grid(
        gpu: &'a Gpu,
        grid: &'a ResidentGrid,
        indices: Bounds,
        most_cells: usize,
        levels: &[f64],
    ) -> Result<Option<Self>> {
        let Some(selection) = grid.select(indices, most_cells) else {
            return Ok(None);
        };
        let runner = Runner::draft_grid(gpu, grid, &selection, levels)?;
        Ok(runner.map(|runner| Self {
            runner,
            frame: &grid.frame,
            cells: selection.cells,
            excerpt: Some((grid, selection)),
        }))
    }

    /// The draft's columns and rows of cells.
    pub fn cells(&self) -> [usize; 2] {
        self.cells
    }

    /// Where one of the draft's samples lies in the plane.
    pub fn sample(&self, sample: [usize; 2]) -> Point {
        self.frame.sample([0, 1].map(|axis| match &self.excerpt {
            Some((grid, selection)) => grid.index(selection, axis, sample[axis]),
            None => sample[axis].min(self.cells[axis]),
        }))
    }

    /// The inverse of [`sample`](Self::sample), between samples too.
    pub fn index_of(&self, point: Point) -> Point {
        let index = self.frame.index_of(point);
        match &self.excerpt {
            Some((grid, selection)) => {
                [0, 1].map(|axis| grid.position(selection, axis, index[axis]))
            }
            None => index,
        }
    }

    pub fn segments(&mut self) -> SegmentBuffers {
        SegmentBuffers {
            segments: self.runner.buffer(Role::Segments, 0),
            arguments: self.runner.buffer(Role::Indirect, 0),
            arguments_offset: u64::from(4 * COUNT_VERTICES),
        }
    }

    /// Gives each pixel of `picture`, which shows `domain`, the colour of its band.
    pub fn shade(&mut self, colors: &[[u8; 4]], domain: Bounds, picture: &wgpu::TextureView) {
        let [width, height] = domain.size();
        let size = [picture.texture().width(), picture.texture().height()];
        let at = |column: u32, row: u32| {
            self.index_of([
                domain.min[0] + width * (f64::from(column) + 0.5) / f64::from(size[0]),
                domain.max[1] - height * (f64::from(row) + 0.5) / f64::from(size[1]),
            ])
        };
        let origin = at(0, 0);
        let entry = |k: u32| {
            [
                at(k, 0)[0],
                at(k, 0)[1],
                at(0, k)[0] - origin[0],
                at(0, k)[1] - origin[1],
            ]
            .map(|v| v as f32)
        };
        let positions: Vec<_> = (0..size[0].max(size[1])).map(entry).collect();
        self.runner.shade(colors, &positions, picture);
    }
}

impl<'a> Runner<'a> {
    fn for_draft(gpu: &'a Gpu) -> Self {
        let mut runner = Self::new(gpu);
        (runner.uniform.draft, runner.uniform.coarsest) = (1, 0.25);
        runner
    }

    /// `None` if the segments do not fit.
    pub fn draft_grid(
        gpu: &'a Gpu,
        grid: &ResidentGrid,
        selection: &Selection,
        levels: &[f64],
    ) -> Result<Option<Self>> {
        let (mut runner, cells) = (Self::for_draft(gpu), selection.cells);
        runner.resident = Some(grid.buffer.clone());
        runner.set_levels(&grid.scaling.levels(levels));
        runner.buffer(Role::Samples, 4 * (cells[0] + 1) * (cells[1] + 1));
        let uniform = &mut runner.uniform;
        (uniform.source_first, uniform.source_stride) = (
            selection.first.map(|i| i as u32),
            selection.stride.map(|i| i as u32),
        );
        (uniform.source_width, uniform.source_last) =
            (grid.size[0] as u32, grid.size.map(|n| n as u32 - 1));
        let stages = [
            runner.stage(
                "resample",
                Some(cells.map(|n| (n + 1).div_ceil(FORMULA_GROUP as usize))),
            ),
            runner.classify(cells),
            runner.stage("emit", None),
        ];
        Ok(runner.run(&stages, cells)?.then_some(runner))
    }

    /// `None` if the segments do not fit, or if f32 is not enough for this view.
    pub fn draft_formula(
        gpu: &'a Gpu,
        sampled: &GriddedFunction,
        levels: &[f64],
    ) -> Result<Option<Self>> {
        let (mut runner, mut tiles) = (Self::for_draft(gpu), 0);
        runner.for_each_tile(
            &LatticeJob {
                source: LatticeValues::Formula(sampled),
                levels,
                cells: CellOptions::whole_cells(Saddle::Mean),
                refinement: None,
                keep_outlines: false,
            },
            Progress::new(None),
            |_, _| {
                tiles += 1;
                Ok(())
            },
        )?;
        let trusted = 2 * runner.count(COUNT_FLAGGED) <= runner.count(COUNT_VISITS);
        Ok((tiles == 1 && trusted).then_some(runner))
    }

    /// Colours `picture` by the last tile's samples. `colors` and `positions` are those of shade.wgsl.
    pub fn shade(
        &mut self,
        colors: &[[u8; 4]],
        positions: &[[f32; 4]],
        picture: &wgpu::TextureView,
    ) {
        let (gpu, pipeline) = (self.gpu, Pipelines::of(self.gpu).shading());
        let [uniform, levels, samples] =
            [Role::Uniform, Role::Levels, Role::Samples].map(|role| self.buffer(role, 0));
        let (colors, positions) = (
            gpu.upload(colors, Usage::STORAGE),
            gpu.upload(positions, Usage::STORAGE),
        );
        let groups = [
            [
                (0, uniform.as_entire_binding()),
                (1, levels.as_entire_binding()),
                (3, samples.as_entire_binding()),
            ],
            [
                (0, colors.as_entire_binding()),
                (1, positions.as_entire_binding()),
                (2, wgpu::BindingResource::TextureView(picture)),
            ],
        ];
        let mut encoder = gpu.encoder();
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        (0..).zip(&groups).for_each(|(index, resources)| {
            pass.set_bind_group(
                index,
                &gpu.bind(&pipeline.get_bind_group_layout(index), resources),
                &[],
            )
        });
        pass.dispatch_workgroups(
            picture.texture().width().div_ceil(FORMULA_GROUP),
            picture.texture().height().div_ceil(FORMULA_GROUP),
            1,
        );
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
    }
}
