//! Checks the options against a field, once, and resolves them into a [`Plan`].
//!
//! Each option is taken as it is used, so whatever is left at the end had no effect.

use std::borrow::Cow;
use std::f64::consts::SQRT_2;

use super::options::MethodOptions;
use super::pipeline::{Goal, Request};
use super::plan::{Plan, SampleSource};
use crate::error::{Error, Result, require};
#[cfg(feature = "gpu")]
use crate::extract::gpu::SmoothField;
use crate::extract::{
    CellOptions, ChosenTest, Criterion, CubicOptions, Interpolation, Refine, Refinement, Saddle,
    Split, Tolerance,
};
use crate::field::{
    Field, FieldKind, FunctionRef, Grid, GriddedFunction, Mesh, PatchSurface, Patches,
    StreamedGrid, Upsampled, upsampled_frame,
};
use crate::notice::{Notice, NoticeKind, Setting};

/// The default tolerance, as a share of the field's diagonal: a tenth of a pixel on a screen.
pub(super) const DEFAULT_TOLERANCE: f64 = 1e-4;
/// A finer share of the diagonal would be lost in the rounding of coordinates.
const FINEST_TOLERANCE: f64 = 1e-12;
/// With what simplifying adds, a picture's lines are within a quarter of a pixel of the true curve.
const TOLERANCE_IN_PIXELS: f64 = 0.17;

/// Across less, areas and the exact predicates would underflow.
const LEAST_EXTENT: f64 = 1e-100;

/// The starting grid of a formula. Bounds find everything from any start.
const BOUNDED_CELLS: [usize; 2] = [8, 8];
/// The GPU has cells to spare, and gives up a whole one where f32 fails. With prime counts, curves
/// through round numbers miss the corners, whose side of a level f32 could not tell.
const BOUNDED_CELLS_ON_GPU: [usize; 2] = [127, 113];

/// A starting grid that is only scanned needs no memory, so time alone limits it.
const MAX_SCANNED_CELLS: u64 = 1 << 32;
/// One that is refined needs a few hundred bytes a cell.
const MAX_REFINED_CELLS: u64 = 1 << 24;
/// Its axes are held in memory.
const MAX_CELLS_A_SIDE: usize = 1 << 20;

/// The plan for `field`, and a notice for each option that it does not use.
pub(super) fn plan<'a>(
    request: &Request<'a>,
    field: FieldKind<'a>,
) -> Result<(Plan<'a>, Vec<Notice>)> {
    let mut planner = Planner {
        request: *request,
        unused: request.contourer.method.clone(),
        notices: Vec::new(),
    };
    check_extent(request.field)?;
    planner.check_numbers()?;
    let plan = match field {
        FieldKind::Grid(grid) if grid.is_curvilinear() => planner.curvilinear(grid)?,
        FieldKind::Grid(grid) => planner.grid(grid)?,
        FieldKind::Streamed(grid) => planner.streamed(grid)?,
        FieldKind::Function(function) => planner.function(function)?,
        FieldKind::Mesh(mesh) => planner.mesh(Cow::Borrowed(mesh))?,
    };
    planner.note_unused();
    Ok((plan, planner.notices))
}

fn check_extent(field: Field) -> Result<()> {
    let [width, height] = field.bounds().size();
    if width.min(height) < LEAST_EXTENT {
        return Err(Error::Data(format!(
            "the field measures {width:e} by {height:e}, and must span at least {LEAST_EXTENT:e} \
             each way"
        )));
    }
    Ok(())
}

struct Planner<'a> {
    request: Request<'a>,
    unused: MethodOptions,
    notices: Vec<Notice>,
}

impl<'a> Planner<'a> {
    fn check_numbers(&self) -> Result<()> {
        if let Some(tolerance) = self.unused.tolerance {
            let finest = FINEST_TOLERANCE * self.request.field.bounds().diagonal();
            require!(
                tolerance >= finest && tolerance.is_finite(),
                "the tolerance must be a number of at least {finest:.1e} for this domain, not \
                 {tolerance:?}"
            );
        }
        require!(
            self.unused
                .threshold
                .is_none_or(|threshold| threshold >= 0.0),
            "the threshold must not be negative"
        );
        Ok(())
    }

    fn grid(&mut self, grid: &'a Grid<'a>) -> Result<Plan<'a>> {
        if let Some(interpolation) = self.unused.interpolation.take() {
            return self.smooth_grid(grid, interpolation);
        }
        let samples = match self.take_upsample() {
            Some(factor) => SampleSource::Upsampled(Upsampled::new(grid, factor)?),
            None => SampleSource::Grid(grid),
        };
        Ok(self.linear_grid(samples))
    }

    fn streamed(&mut self, grid: &'a dyn StreamedGrid) -> Result<Plan<'a>> {
        if let Some(interpolation) = self.unused.interpolation.take() {
            return self.smooth_grid(&grid.load()?, interpolation);
        }
        let upsample = self.take_upsample();
        let frame = upsampled_frame(grid.frame(), upsample.unwrap_or(1))?;
        Ok(self.linear_grid(SampleSource::Streamed {
            grid,
            upsample,
            frame,
        }))
    }

    /// Patches need straight columns and rows, so a smooth surface goes by way of triangles. So
    /// does a split in two, since the diagonal that the scan would take can lie outside a concave
    /// cell.
    fn curvilinear(&mut self, grid: &'a Grid<'a>) -> Result<Plan<'a>> {
        let is_halved = self
            .unused
            .split
            .take_if(|split| *split == Split::Two)
            .is_some();
        if is_halved || self.unused.interpolation.is_some() {
            return self.mesh(Cow::Owned(grid.to_mesh()?));
        }
        Ok(self.linear_grid(SampleSource::Grid(grid)))
    }

    fn linear_grid(&mut self, samples: SampleSource<'a>) -> Plan<'a> {
        if self
            .unused
            .saddle
            .take_if(|rule| *rule == Saddle::Probe)
            .is_some()
        {
            let probing = Setting::Saddle.set_to("probe");
            self.notices
                .push(Notice::no_effect(probing, "formulas and smooth grids"));
        }
        let cells = self.take_cell_options(Saddle::Mean);
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.request.device.gpu {
            let keep_outlines = self.request.goal.shows_cells();
            return Plan::GpuSamples {
                gpu,
                samples,
                cells,
                keep_outlines,
            };
        }
        Plan::Scan { samples, cells }
    }

    fn smooth_grid(&mut self, grid: &Grid, interpolation: Interpolation) -> Result<Plan<'a>> {
        let Some(refinement) = self.take_refinement() else {
            let cause = "a smooth surface needs refinement; without it, use linear interpolation";
            return Err(Error::Argument(cause.into()));
        };
        let counter = self.request.evaluations;
        let surface: Box<dyn PatchSurface> = match interpolation {
            Interpolation::Linear | Interpolation::Bilinear => {
                Box::new(Patches::<2>::new(grid, counter)?)
            }
            Interpolation::Cubic => Box::new(Patches::<4>::new(grid, counter)?),
            Interpolation::Quintic => Box::new(Patches::<6>::new(grid, counter)?),
        };
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.request.device.gpu {
            if refinement.criterion == Criterion::Tolerance {
                return Ok(Plan::GpuRefined {
                    gpu,
                    field: SmoothField::Patches(surface),
                    refinement,
                });
            }
            self.note_cpu_only("a smooth grid under a published test");
        }
        Ok(Plan::Quadtree {
            surface,
            refinement,
        })
    }

    fn function(&mut self, function: FunctionRef<'a>) -> Result<Plan<'a>> {
        let mut refinement = self.take_refinement();
        let cells = self.take_starting_grid(function, refinement.as_ref())?;
        if let Some(Refinement {
            max_depth: Some(depth),
            ..
        }) = &mut refinement
        {
            // The caller counts halvings of the domain, and the quadtree those of a starting cell.
            let halvings_to_start = cells[0].max(cells[1]).next_power_of_two().ilog2();
            *depth = depth.saturating_sub(halvings_to_start);
        }
        let cell_options = match &refinement {
            Some(refinement) => CellOptions::whole_cells(refinement.saddle),
            None => self.take_cell_options(Saddle::Probe),
        };
        let gridded = GriddedFunction::new(function, cells, self.request.evaluations)?;

        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.request.device.gpu
            && function.formula().is_some()
        {
            return Ok(match refinement {
                Some(refinement) if refinement.criterion == Criterion::Tolerance => {
                    Plan::GpuRefined {
                        gpu,
                        field: self.formula_for_shaders(gridded)?,
                        refinement,
                    }
                }
                _ => Plan::GpuFormula {
                    gpu,
                    function: gridded,
                    cells: cell_options,
                    refinement,
                    keep_outlines: self.request.goal.shows_cells(),
                },
            });
        }
        self.note_cpu_only("a closure");
        Ok(match refinement {
            Some(refinement) => Plan::Quadtree {
                surface: Box::new(gridded),
                refinement,
            },
            None => Plan::Scan {
                samples: SampleSource::Function(gridded),
                cells: cell_options,
            },
        })
    }

    #[cfg(feature = "gpu")]
    fn formula_for_shaders(&self, gridded: GriddedFunction<'a>) -> Result<SmoothField<'a>> {
        let MethodOptions {
            cells, max_depth, ..
        } = self.request.contourer.method;
        let on_cpu = (cells.is_none() && max_depth.is_none())
            .then(|| GriddedFunction::new(gridded.function, BOUNDED_CELLS, gridded.evaluations));
        Ok(SmoothField::Formula {
            on_cpu: on_cpu.transpose()?.map(Box::new),
            function: gridded,
        })
    }

    fn mesh(&mut self, mesh: Cow<'a, Mesh>) -> Result<Plan<'a>> {
        if let Some(interpolation) = self.unused.interpolation.take() {
            require!(
                interpolation == Interpolation::Cubic,
                "meshes, points and curvilinear grids take linear or cubic interpolation only"
            );
            let options = CubicOptions {
                trace: self.unused.trace.take().unwrap_or_default(),
                tolerance: self.take_tolerance(),
                keep_outlines: self.request.goal.shows_cells(),
            };
            self.note_cpu_only("a mesh of cubic triangles");
            return Ok(Plan::Cubic { mesh, options });
        }

        if mesh.pde.is_some() {
            self.notices
                .push(Notice::no_effect(Setting::Pde, "cubic triangles"));
        }
        if mesh.gradients.is_some() {
            self.notices
                .push(Notice::no_effect(Setting::Gradient, "cubic triangles"));
        }
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.request.device.gpu {
            return Ok(Plan::GpuTriangles { gpu, mesh });
        }
        Ok(Plan::Triangles { mesh })
    }

    /// A factor of 1 changes nothing.
    fn take_upsample(&mut self) -> Option<u32> {
        self.unused.upsample.take().filter(|&factor| factor != 1)
    }

    fn take_cell_options(&mut self, default_saddle: Saddle) -> CellOptions {
        let split = self.unused.split.take();
        // Triangles have no saddles.
        let saddle = self.unused.saddle.take_if(|_| split.is_none());
        CellOptions {
            saddle: saddle.unwrap_or(default_saddle),
            split,
            corner_triangles: self.unused.corner_triangles.take().unwrap_or(true),
        }
    }

    /// `None` if the caller wants no refinement.
    fn take_refinement(&mut self) -> Option<Refinement> {
        let (criterion, tolerance) = match self.unused.refine.take().unwrap_or_default() {
            Refine::None => return None,
            Refine::Auto => (Criterion::Tolerance, self.take_tolerance()),
            Refine::Tests(tests) => {
                let has_constant = tests.iter().any(|test| test.default_threshold().is_some());
                let threshold = self.unused.threshold.take_if(|_| has_constant);
                let choose = |test| ChosenTest::new(test, threshold);
                // The tests promise no tolerance, but crossings are still placed to one.
                (
                    Criterion::Tests(tests.into_iter().map(choose).collect()),
                    self.tolerance(),
                )
            }
        };
        Some(Refinement {
            criterion,
            tolerance,
            saddle: self.unused.saddle.take().unwrap_or(Saddle::Probe),
            max_depth: self.unused.max_depth.take(),
            budget: self.unused.budget.take(),
            keep_outlines: self.request.goal.shows_cells(),
        })
    }

    fn tolerance(&self) -> Tolerance {
        match (self.unused.tolerance, self.request.goal) {
            (Some(distance), _) => Tolerance {
                distance,
                scale: [1.0; 2],
            },
            (
                None,
                Goal::Picture {
                    pixels_per_unit, ..
                },
            ) => Tolerance {
                distance: TOLERANCE_IN_PIXELS,
                scale: pixels_per_unit,
            },
            (None, Goal::Shapes(_)) => Tolerance {
                distance: DEFAULT_TOLERANCE * self.request.field.bounds().diagonal(),
                scale: self.default_scale(),
            },
        }
    }

    /// A function's axes may be in unlike units. The shorter is stretched until the tolerance is
    /// the same share of it as of a square's side.
    fn default_scale(&self) -> [f64; 2] {
        let FieldKind::Function(function) = self.request.field.kind else {
            return [1.0; 2];
        };
        let side_of_square = function.bounds().diagonal() / SQRT_2;
        let sides = function.bounds().size();
        sides.map(|side| (side_of_square / side).max(1.0))
    }

    fn take_tolerance(&mut self) -> Tolerance {
        let tolerance = self.tolerance();
        self.unused.tolerance = None;
        tolerance
    }

    fn take_starting_grid(
        &mut self,
        function: FunctionRef,
        refinement: Option<&Refinement>,
    ) -> Result<[usize; 2]> {
        let usual = match refinement.map(|refinement| &refinement.criterion) {
            // With nothing to follow, the grid must be about as fine as a picture.
            None => [256; 2],
            Some(Criterion::Tests(_)) => [64; 2],
            // A closure is only sampled, so a feature must show on the starting grid.
            Some(Criterion::Tolerance) if function.formula().is_none() => [128; 2],
            Some(Criterion::Tolerance) if self.request.device.is_gpu() => BOUNDED_CELLS_ON_GPU,
            Some(Criterion::Tolerance) => BOUNDED_CELLS,
        };
        let most_halvings = self.request.contourer.method.max_depth.unwrap_or(u32::MAX);
        let most_a_side = 1usize.checked_shl(most_halvings).unwrap_or(usize::MAX);
        let default = usual.map(|side| side.min(most_a_side));
        let cells @ [columns, rows] = self.unused.cells.take().unwrap_or(default);

        let most = if refinement.is_some() {
            MAX_REFINED_CELLS
        } else {
            MAX_SCANNED_CELLS
        };
        let sides_fit = cells
            .iter()
            .all(|side| (1..=MAX_CELLS_A_SIDE).contains(side));
        require!(
            sides_fit && columns as u64 * rows as u64 <= most,
            "a starting grid of {columns}x{rows} cells is out of range; the limit is {most} cells, \
             and 1 to {MAX_CELLS_A_SIDE} a side"
        );
        Ok(cells)
    }

    fn note_cpu_only(&mut self, field: &str) {
        if self.request.device.is_gpu() {
            let sentence = format!("{field} is contoured on the CPU, whatever the backend");
            self.notices
                .push(Notice::new(NoticeKind::Substituted, sentence));
        }
    }

    fn note_unused(&mut self) {
        // Naming every field means that a new option cannot be forgotten here.
        let MethodOptions {
            saddle,
            split,
            upsample,
            corner_triangles,
            interpolation,
            trace,
            tolerance,
            refine,
            cells,
            max_depth,
            threshold,
            budget,
        } = std::mem::take(&mut self.unused);

        let scanned = "linear grids and unrefined formulas";
        let refined = "refined formulas and smooth grids";
        self.note_if_given(split, Setting::Split, scanned);
        self.note_if_given(corner_triangles, Setting::CornerTriangles, scanned);
        self.note_if_given(
            upsample,
            Setting::Upsample,
            "linear grids with straight rows",
        );
        self.note_if_given(saddle, Setting::Saddle, "four-sided cells");
        self.note_if_given(interpolation, Setting::Interpolation, "grids and meshes");
        self.note_if_given(trace, Setting::Trace, "cubic triangles");
        self.note_if_given(cells, Setting::Cells, "formulas");
        self.note_if_given(refine, Setting::Refine, "formulas and smooth grids");
        self.note_if_given(max_depth, Setting::MaxDepth, refined);
        self.note_if_given(budget, Setting::Budget, refined);
        self.note_if_given(
            threshold,
            Setting::Threshold,
            "the tests that have a constant",
        );
        let traced = "formulas and smooth surfaces that are refined automatically";
        self.note_if_given(tolerance, Setting::Tolerance, traced);
    }

    fn note_if_given<T>(&mut self, option: Option<T>, setting: Setting, scope: &str) {
        if option.is_some() {
            self.notices.push(Notice::no_effect(setting, scope));
        }
    }
}
