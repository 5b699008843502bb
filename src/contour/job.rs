//! Checks the options against a field, and sends it to the extractor that suits them.

use std::cell::RefCell;
use std::time::Duration;

use super::notices;
use crate::error::{Result, require};
use crate::extract::extraction::Extraction;
use crate::extract::options::{Backend, CellTest, Interpolation, Method, Refine, Saddle};
use crate::extract::triangles::TriangleRules;
use crate::extract::{CellRules, Harvest, cubic, quadtree, scan};
use crate::field::{
    EvaluationCounter, Field, FieldKind, Function, Grid, GriddedFunction, Lattice, Mesh, Patches,
    StreamedGrid, Upsampled,
};
use crate::geometry::{ShapeKind, Store, cancel_rims};
#[cfg(feature = "gpu")]
use crate::gpu;
use crate::report::Report;

/// A starting grid that is only scanned needs no memory; one that is refined does.
const MAX_SCANNED_CELLS: u64 = 1 << 32;
const MAX_REFINED_CELLS: u64 = 1 << 24;
const MAX_CELLS_A_SIDE: usize = 1 << 20;

/// The processor for one run.
#[derive(Clone, Default)]
pub(crate) struct Device {
    #[cfg(feature = "gpu")]
    pub gpu: Option<std::sync::Arc<gpu::Gpu>>,
    pub opening_time: Duration,
}

impl Device {
    /// `Auto` takes a hardware GPU if there is one.
    #[cfg(feature = "gpu")]
    pub fn open(backend: Backend) -> Result<Self> {
        let start = std::time::Instant::now();
        let gpu = match (
            backend,
            (backend != Backend::Cpu).then(|| gpu::Gpu::shared(backend == Backend::Auto)),
        ) {
            (Backend::Auto, Some(Err(crate::Error::NoAdapter))) => None,
            (_, opened) => opened.transpose()?,
        };
        Ok(Self {
            gpu,
            opening_time: start.elapsed(),
        })
    }

    #[cfg(not(feature = "gpu"))]
    pub fn open(backend: Backend) -> Result<Self> {
        require!(
            backend != Backend::Gpu,
            "isopleth was built without its `gpu` feature; use the CPU backend"
        );
        Ok(Self::default())
    }

    pub fn is_gpu(&self) -> bool {
        #[cfg(feature = "gpu")]
        return self.gpu.is_some();
        #[cfg(not(feature = "gpu"))]
        false
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub field: Field<'a>,
    pub levels: &'a [f64],
    pub method: &'a Method,
    pub device: &'a Device,
    pub evaluations: &'a EvaluationCounter,
    /// Where results go that are finished early. Without it, everything is returned as pieces.
    pub outlet: Option<&'a Outlet<'a>>,
}

pub(crate) struct Outlet<'a> {
    pub product: ShapeKind,
    pub store: RefCell<Store>,
    /// Takes what has been finished, after each block of a streamed grid.
    pub flush: Option<&'a dyn Fn(Store) -> Result<()>>,
}

impl<'a> Job<'a> {
    pub fn extract(&self) -> Result<Extraction> {
        let notes = self.check()?;
        let mut extraction = match (self.field.0, self.method.interpolation) {
            (FieldKind::Grid(grid), Interpolation::Linear) => {
                self.with_lattice(grid, |lattice| self.lattice(lattice))
            }
            (FieldKind::Grid(grid), Interpolation::Bilinear) => self.patches::<2>(grid),
            (FieldKind::Grid(grid), Interpolation::Cubic) => self.patches::<4>(grid),
            (FieldKind::Grid(grid), Interpolation::Quintic) => self.patches::<6>(grid),
            (FieldKind::Streamed(strips), Interpolation::Linear) => self.strips(strips),
            (FieldKind::Streamed(strips), _) => {
                return Job {
                    field: (&strips.load()?).into(),
                    ..*self
                }
                .extract();
            }
            (FieldKind::Function(function), _) => self.function(function),
            (FieldKind::Mesh(mesh), Interpolation::Linear) => self.linear_mesh(mesh),
            (FieldKind::Mesh(mesh), _) => cubic::contour(mesh, self.levels, self.method),
        }?;
        self.complete(&mut extraction.report, notes);
        Ok(extraction)
    }

    /// Adds to an extractor's report what only the whole job knows. `notes` are those of [`check`](Self::check).
    pub fn complete(&self, report: &mut Report, mut notes: Vec<String>) {
        if self.device.is_gpu() && report.adapter.is_none() {
            notes.push(format!(
                "{} is contoured on the CPU, whatever the backend",
                if matches!(self.field.0, FieldKind::Function(_)) {
                    "a closure"
                } else {
                    "a smooth surface"
                }
            ));
        }
        let (domain, tolerance) = (
            self.field.bounds(),
            self.method.tolerance(self.field.bounds()),
        );
        notes.extend(notices::unresolved(&report.unresolved, domain, |cell| {
            self.method.length(cell.size()) <= tolerance
        }));
        report.notices = notes;
        report.device_time += self.device.opening_time;
    }

    /// Refuses options that are out of range, and returns a notice for each that has no effect on this field.
    pub fn check(&self) -> Result<Vec<String>> {
        let method = self.method;
        let (grid, function, mesh) = match self.field.0 {
            FieldKind::Grid(_) | FieldKind::Streamed(_) => (true, false, None),
            FieldKind::Function(_) => (false, true, None),
            FieldKind::Mesh(mesh) => (false, false, Some(mesh)),
        };
        if let Some(tolerance) = method.tolerance {
            let finest = 1e-12 * method.length(self.field.bounds().size());
            require!(
                tolerance >= finest && tolerance.is_finite(),
                "the tolerance must be a number of at least {finest:.1e} for this domain, not {tolerance:?}"
            );
        }
        require!(
            method.threshold.is_none_or(|threshold| threshold >= 0.0),
            "the threshold must not be negative"
        );
        require!(
            mesh.is_none()
                || matches!(
                    method.interpolation,
                    Interpolation::Linear | Interpolation::Cubic
                ),
            "meshes and points take linear or cubic interpolation only"
        );

        let smooth = method.interpolation != Interpolation::Linear && !function;
        let refinable = function || (grid && smooth);
        let scanned = (grid && !smooth) || (function && method.refine == Refine::None);
        let cubic = mesh.is_some() && smooth;
        let constant = |test: &CellTest| {
            !matches!(
                test,
                CellTest::Depth | CellTest::Center | CellTest::CenterStrict
            )
        };
        require!(
            !(grid && smooth && method.refine == Refine::None),
            "a smooth surface needs refinement; without it, use linear interpolation"
        );
        #[rustfmt::skip]
        let unused = [
            (method.split.is_some() && !scanned, "--split", "linear grids and unrefined formulas"),
            (method.upsample.is_some() && !(grid && scanned), "--upsample", "linear grids"),
            (method.saddle.is_some() && (mesh.is_some() || (scanned && method.split.is_some())), "--saddle", "four-sided cells"),
            (method.saddle == Some(Saddle::Probe) && grid && scanned, "--saddle probe", "formulas and smooth grids"),
            (method.interpolation != Interpolation::Linear && function, "--interp", "grids and meshes"),
            (method.trace.is_some() && !cubic, "--trace", "cubic triangles"),
            (mesh.is_some_and(|mesh| mesh.pde.is_some()) && !cubic, "--pde", "cubic triangles"),
            (mesh.is_some_and(|mesh| mesh.gradients.is_some()) && !cubic, "--gradient", "cubic triangles"),
            (method.cells.is_some() && !function, "the starting grid (--cells, --search-depth)", "formulas"),
            (method.refine != Refine::Auto && !refinable, "--refine", "formulas and smooth grids"),
            (method.max_depth.is_some() && (!refinable || scanned), "--max-depth", "refined formulas and smooth grids"),
            (method.budget.is_some() && (!refinable || scanned), "--budget", "refined formulas and smooth grids"),
            (method.threshold.is_some() && !matches!(&method.refine, Refine::Tests(tests) if tests.iter().any(constant)), "--threshold", "the tests that have a constant"),
            (method.tolerance.is_some() && method.metric.is_none() && !(cubic || refinable && method.refine == Refine::Auto), "--tolerance", "formulas and smooth surfaces, under --refine auto"),
        ];
        Ok(unused
            .into_iter()
            .filter(|(unused, ..)| *unused)
            .map(|(_, option, scope)| format!("{option} has no effect here; it applies to {scope}"))
            .collect())
    }

    pub fn with_lattice<T>(
        &self,
        grid: &Grid,
        work: impl FnOnce(&dyn Lattice) -> Result<T>,
    ) -> Result<T> {
        match self.method.upsample {
            None | Some(1) => work(grid),
            Some(factor) => work(&Upsampled::new(grid, factor)?),
        }
    }

    fn lattice(&self, lattice: &dyn Lattice) -> Result<Extraction> {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.device.gpu {
            return crate::extract::gpu::contour_lattice(
                gpu,
                crate::extract::gpu::Source::Samples(lattice),
                self.levels,
                self.method,
            );
        }
        self.scan(lattice, self.method)
    }

    /// The rims of neighbouring blocks cancel by name, so they stitch like the strips of one scan.
    fn strips(&self, strips: &dyn StreamedGrid) -> Result<Extraction> {
        let (frame, mut done) = (strips.frame(), 0);
        let mut whole = Extraction::on_frame(frame, Vec::new());
        strips.for_each_part(|part| {
            let method = self.method.within(
                done as f64 / frame.cells() as f64,
                part.frame.cells() as f64 / frame.cells() as f64,
            );
            done += part.frame.cells();
            let job = Job {
                method: &method,
                ..*self
            };
            whole.absorb(job.with_lattice(part, |lattice| job.lattice(lattice))?);
            // The single row of cells between two blocks is not worth a pass of its own.
            if part.height() == 2 {
                return Ok(());
            }
            cancel_rims(&mut whole.parts);
            let Some(Outlet {
                product,
                store,
                flush: Some(flush),
            }) = self.outlet
            else {
                return Ok(());
            };
            if *product == ShapeKind::Lines {
                whole.close_lines(self.levels, &mut store.borrow_mut());
            }
            flush(store.take())
        })?;
        Ok(whole)
    }

    fn scan(&self, lattice: &dyn Lattice, method: &Method) -> Result<Extraction> {
        let mut store = self
            .outlet
            .map(|outlet| (outlet.product, outlet.store.borrow_mut()));
        let harvest = store.as_mut().map(|(product, store)| Harvest {
            product: *product,
            store,
        });
        Ok(Extraction::on_frame(
            lattice.frame(),
            scan(
                &CellRules::new(lattice, self.levels, method),
                method,
                harvest,
            )?,
        ))
    }

    fn patches<const N: usize>(&self, grid: &Grid) -> Result<Extraction> {
        quadtree::refine(&Patches::<N>::new(grid)?, self.levels, self.method, None)
    }

    fn linear_mesh(&self, mesh: &Mesh) -> Result<Extraction> {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.device.gpu {
            return crate::extract::gpu::contour_mesh(gpu, mesh, self.levels, self.method);
        }
        Ok(Extraction::on_mesh(
            mesh,
            TriangleRules::new(mesh, self.levels).contour(self.method)?,
        ))
    }

    /// A function on its starting grid, and the method with its depth counted from that grid.
    pub fn sample(&self, function: &'a Function<'a>) -> Result<(GriddedFunction<'a>, Method)> {
        let mut method = self.method.clone();
        let default_depth: u32 = match method.refine {
            Refine::None => 8,
            Refine::Tests(_) => 6,
            _ if function.formula().is_none() => 7,
            // Bounds find everything from any start, so the CPU starts coarse. The GPU has cells to spare.
            _ if self.device.is_gpu() => 8,
            _ => 3,
        };
        let cells = method
            .cells
            .unwrap_or([1 << default_depth.min(method.max_depth.unwrap_or(u32::MAX)); 2]);
        let most = if method.refine == Refine::None {
            MAX_SCANNED_CELLS
        } else {
            MAX_REFINED_CELLS
        };
        let fits = cells
            .iter()
            .all(|side| (1..=MAX_CELLS_A_SIDE).contains(side))
            && cells[0] as u64 * cells[1] as u64 <= most;
        require!(
            fits,
            "a starting grid of {}x{} cells is out of range; the limit is {most} cells, and 1 to {MAX_CELLS_A_SIDE} a side",
            cells[0],
            cells[1]
        );
        method.max_depth = method
            .max_depth
            .map(|depth| depth.saturating_sub(cells[0].max(cells[1]).next_power_of_two().ilog2()));
        method.split = method.split.filter(|_| method.refine == Refine::None);
        Ok((
            GriddedFunction::new(function, cells, self.evaluations)?,
            method,
        ))
    }

    fn function(&self, function: &'a Function<'a>) -> Result<Extraction> {
        let (sampled, method) = self.sample(function)?;
        #[cfg(feature = "gpu")]
        if let (Some(gpu), Some(_)) = (&self.device.gpu, function.formula()) {
            return crate::extract::gpu::contour_lattice(
                gpu,
                crate::extract::gpu::Source::Formula(&sampled),
                self.levels,
                &method,
            );
        }
        if method.refine == Refine::None {
            self.scan(&sampled, &method)
        } else {
            quadtree::refine(&sampled, self.levels, &method, None)
        }
    }
}
