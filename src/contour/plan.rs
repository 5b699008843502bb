//! Which extractor a run uses, with only what that extractor needs.

use std::borrow::Cow;

use crate::error::Result;
#[cfg(feature = "gpu")]
use crate::extract::gpu;
use crate::extract::scan::{CellRules, scan};
use crate::extract::{
    CellOptions, Criterion, CubicOptions, Extraction, Progress, Refinement, Tolerance, cubic,
    quadtree, triangles,
};
use crate::field::{Frame, Grid, GriddedFunction, Lattice, Mesh, StreamedGrid, Surface, Upsampled};
use crate::geometry::{ShapeKind, Shapes, cancel_shared_boundaries, finish_closed_lines};
#[cfg(feature = "gpu")]
use crate::gpu::Gpu;

pub(super) enum Plan<'a> {
    /// The scan, on the CPU.
    Scan {
        samples: SampleSource<'a>,
        cells: CellOptions,
    },
    /// Adaptive subdivision of a function or of smooth patches, on the CPU.
    Quadtree {
        surface: Box<dyn Surface + 'a>,
        refinement: Refinement,
    },
    /// Linear triangles, on the CPU.
    Triangles { mesh: Cow<'a, Mesh> },
    /// Cubic triangles, on the CPU.
    Cubic {
        mesh: Cow<'a, Mesh>,
        options: CubicOptions,
    },

    /// The shaders in place of the scan.
    #[cfg(feature = "gpu")]
    GpuSamples {
        gpu: &'a Gpu,
        samples: SampleSource<'a>,
        cells: CellOptions,
        keep_outlines: bool,
    },
    /// The shaders in place of the quadtree, which takes the cells that they give up.
    #[cfg(feature = "gpu")]
    GpuRefined {
        gpu: &'a Gpu,
        field: gpu::SmoothField<'a>,
        refinement: Refinement,
    },
    /// The shaders on a formula's starting grid, and the quadtree on cells that fail any test.
    #[cfg(feature = "gpu")]
    GpuFormula {
        gpu: &'a Gpu,
        function: GriddedFunction<'a>,
        cells: CellOptions,
        refinement: Option<Refinement>,
        keep_outlines: bool,
    },
    /// The shaders in place of linear triangles.
    #[cfg(feature = "gpu")]
    GpuTriangles { gpu: &'a Gpu, mesh: Cow<'a, Mesh> },
}

/// Where the samples of a lattice come from.
pub(super) enum SampleSource<'a> {
    Grid(&'a Grid<'a>),
    Upsampled(Upsampled<'a>),
    Function(GriddedFunction<'a>),
    Streamed {
        grid: &'a dyn StreamedGrid,
        upsample: Option<u32>,
        /// After upsampling.
        frame: Frame,
    },
}

/// The cells that a plan starts from.
pub(super) enum PlanCells<'a> {
    Lattice(&'a Frame),
    Triangles(&'a Mesh),
}

/// What a plan is run with.
pub(super) struct PlanRun<'a> {
    pub levels: &'a [f64],
    /// The kind of shape that an extractor may finish early, if any.
    pub finish_early: Option<ShapeKind>,
    pub progress: Progress<'a>,
    /// May take the shapes that are finished, after each block of a streamed grid.
    pub after_block: &'a mut dyn FnMut(&mut Shapes) -> Result<()>,
}

impl Plan<'_> {
    pub fn run(&self, mut run: PlanRun) -> Result<Extraction> {
        let PlanRun {
            levels,
            finish_early,
            progress,
            ..
        } = run;
        match self {
            Self::Scan { samples, cells } => samples.extract(&mut run, |lattice, progress| {
                scan(
                    &CellRules::new(lattice, levels, *cells),
                    finish_early,
                    progress,
                )
            }),
            Self::Quadtree {
                surface,
                refinement,
            } => quadtree::refine(surface.as_ref(), levels, refinement, progress, None),
            Self::Triangles { mesh } => triangles::contour(mesh, levels, progress),
            Self::Cubic { mesh, options } => cubic::contour(mesh, levels, *options, progress),

            #[cfg(feature = "gpu")]
            Self::GpuSamples {
                gpu,
                samples,
                cells,
                keep_outlines,
            } => samples.extract(&mut run, |lattice, progress| {
                let job = gpu::LatticeJob {
                    source: gpu::LatticeValues::Samples(lattice),
                    levels,
                    cells: *cells,
                    refinement: None,
                    keep_outlines: *keep_outlines,
                };
                gpu::contour_grid(gpu, &job, finish_early, progress)
            }),
            #[cfg(feature = "gpu")]
            Self::GpuRefined {
                gpu,
                field,
                refinement,
            } => gpu::refine(gpu, field, levels, refinement, progress),
            #[cfg(feature = "gpu")]
            Self::GpuFormula {
                gpu,
                function,
                cells,
                refinement,
                keep_outlines,
            } => {
                let job = gpu::LatticeJob {
                    source: gpu::LatticeValues::Formula(function),
                    levels,
                    cells: *cells,
                    refinement: refinement.as_ref(),
                    keep_outlines: *keep_outlines,
                };
                gpu::contour_lattice(gpu, &job, progress)
            }
            #[cfg(feature = "gpu")]
            Self::GpuTriangles { gpu, mesh } => {
                gpu::contour_mesh(gpu, mesh, levels, finish_early, progress)
            }
        }
    }

    pub fn cells(&self) -> PlanCells<'_> {
        match self {
            Self::Scan { samples, .. } => PlanCells::Lattice(samples.frame()),
            Self::Quadtree { surface, .. } => PlanCells::Lattice(surface.frame()),
            Self::Triangles { mesh } | Self::Cubic { mesh, .. } => PlanCells::Triangles(mesh),
            #[cfg(feature = "gpu")]
            Self::GpuSamples { samples, .. } => PlanCells::Lattice(samples.frame()),
            #[cfg(feature = "gpu")]
            Self::GpuRefined { field, .. } => PlanCells::Lattice(field.surface().frame()),
            #[cfg(feature = "gpu")]
            Self::GpuFormula { function, .. } => PlanCells::Lattice(&function.frame),
            #[cfg(feature = "gpu")]
            Self::GpuTriangles { mesh, .. } => PlanCells::Triangles(mesh),
        }
    }

    fn refinement(&self) -> Option<&Refinement> {
        match self {
            Self::Quadtree { refinement, .. } => Some(refinement),
            #[cfg(feature = "gpu")]
            Self::GpuRefined { refinement, .. } => Some(refinement),
            #[cfg(feature = "gpu")]
            Self::GpuFormula { refinement, .. } => refinement.as_ref(),
            _ => None,
        }
    }

    /// The distance that its lines are promised to keep within, if there is one.
    pub fn tolerance(&self) -> Option<Tolerance> {
        match (self, self.refinement()) {
            (Self::Cubic { options, .. }, _) => Some(options.tolerance),
            (
                _,
                Some(Refinement {
                    criterion: Criterion::Tolerance,
                    tolerance,
                    ..
                }),
            ) => Some(*tolerance),
            _ => None,
        }
    }
}

impl SampleSource<'_> {
    fn frame(&self) -> &Frame {
        match self {
            Self::Grid(grid) => grid.frame(),
            Self::Upsampled(grid) => grid.frame(),
            Self::Function(function) => &function.frame,
            Self::Streamed { frame, .. } => frame,
        }
    }

    fn extract(
        &self,
        run: &mut PlanRun,
        extractor: impl Fn(&dyn Lattice, Progress) -> Result<Extraction>,
    ) -> Result<Extraction> {
        match self {
            Self::Grid(grid) => extractor(*grid, run.progress),
            Self::Upsampled(grid) => extractor(grid, run.progress),
            Self::Function(function) => extractor(function, run.progress),
            Self::Streamed { grid, upsample, .. } => {
                extract_streamed(*grid, run, |block, progress| match *upsample {
                    Some(factor) => extractor(&Upsampled::new(block, factor)?, progress),
                    None => extractor(block, progress),
                })
            }
        }
    }
}

/// Blocks stitch by their edges' ids, like the tiles of one scan.
fn extract_streamed(
    grid: &dyn StreamedGrid,
    run: &mut PlanRun,
    extractor: impl Fn(&Grid, Progress) -> Result<Extraction>,
) -> Result<Extraction> {
    let mut whole = Extraction::default();
    let mut done = 0.0;
    grid.for_each_run_of_cells(|blocks| {
        for block in blocks {
            let share = block.frame.cells() as f64 / grid.frame().cells() as f64;
            whole.absorb(extractor(block, run.progress.part(done, share))?);
            done += share;
        }
        cancel_shared_boundaries(&mut whole.parts);
        if run.finish_early == Some(ShapeKind::Lines) {
            let mirrored = grid.frame().is_mirrored();
            let rest = finish_closed_lines(
                &whole.parts,
                run.levels.len(),
                mirrored,
                &mut whole.finished,
            );
            whole.parts = vec![rest];
        }
        (run.after_block)(&mut whole.finished)
    })?;
    Ok(whole)
}
