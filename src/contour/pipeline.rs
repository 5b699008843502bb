//! Plan, extract, stitch and repair: the steps that every run takes.

use super::device::Device;
use super::options::Ties;
use super::plan::{Plan, PlanCells, PlanRun};
use super::unresolved::report_unresolved;
use super::{Contourer, notices, planner};
use crate::error::Result;
use crate::extract::{Extraction, Outline, Tolerance};
use crate::field::{EvaluationCounter, Field, FieldKind, Frame, NegatedField};
use crate::geometry::{Network, ShapeKind, Shapes, repair, stitch};
use crate::math::{Bounds, Point};
use crate::report::Report;

/// All that one run depends on.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub field: Field<'a>,
    /// Ascending.
    pub levels: &'a [f64],
    pub contourer: &'a Contourer,
    pub device: &'a Device,
    pub evaluations: &'a EvaluationCounter,
    pub goal: Goal,
}

/// What the contours are for.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Shapes(ShapeKind),
    /// The whole network, to a tolerance in pixels unless the caller has set one.
    #[cfg_attr(
        not(feature = "plot"),
        expect(dead_code, reason = "only plots ask for it")
    )]
    Picture {
        pixels_per_unit: [f64; 2],
        show_cells: bool,
    },
}

impl Goal {
    fn shape_kind(self) -> Option<ShapeKind> {
        match self {
            Self::Shapes(kind) => Some(kind),
            Self::Picture { .. } => None,
        }
    }

    pub(super) fn shows_cells(self) -> bool {
        matches!(
            self,
            Self::Picture {
                show_cells: true,
                ..
            }
        )
    }
}

/// Takes the shapes that are finished so far, after each block of a streamed grid.
pub(super) type BatchSink<'a> = &'a mut dyn FnMut(Shapes) -> Result<()>;

/// A field's pieces, with what is needed to stitch them.
#[derive(Clone, Debug)]
pub(super) struct Extracted {
    pub extraction: Extraction,
    pub shape_kind: Option<ShapeKind>,
    pub level_count: usize,
    pub bounds: Bounds,
    /// Whether left and right are swapped between the extractor's indices and the plane.
    pub mirrored: bool,
}

/// A field's contours, stitched and repaired.
pub(crate) struct Traced {
    pub network: Network,
    /// Those that were finished within a tile. The network's marks say which rings they have used.
    pub(super) finished_polygons: Shapes,
    pub report: Report,
    /// The length below which an open line is a fragment of another, if there can be such lines.
    pub(super) fragment_size: Option<f64>,
    /// If the goal is a picture that shows them.
    pub cells: Option<(StartingCells, Vec<Outline>)>,
}

/// The cells before any was subdivided, for drawing.
#[cfg_attr(
    not(feature = "plot"),
    expect(dead_code, reason = "only plots ask for them")
)]
pub(crate) enum StartingCells {
    Lattice(Frame),
    Triangles {
        count: usize,
        edges: Vec<[Point; 2]>,
    },
}

/// What later steps need to know of a plan, once it has run and freed its memory.
pub(super) struct PlanFacts {
    tolerance: Option<Tolerance>,
    starting_cells: Option<StartingCells>,
}

impl Request<'_> {
    /// Runs the whole pipeline.
    #[cfg(any(feature = "plot", all(test, feature = "gpu")))]
    pub fn trace(&self) -> Result<Traced> {
        self.trace_in_batches(None)
    }

    pub(super) fn trace_in_batches(&self, mut sink: Option<BatchSink>) -> Result<Traced> {
        let mut any_batch_had_shapes = false;
        let mut after_block = |finished: &mut Shapes| {
            let Some(sink) = &mut sink else { return Ok(()) };
            any_batch_had_shapes |= !finished.is_empty();
            sink(self.with_own_signs(std::mem::take(finished)))
        };
        let (mut extracted, facts) = self.extract(&mut after_block)?;
        let outlines = std::mem::take(&mut extracted.extraction.outlines);

        let mut traced = extracted.stitch_and_repair();
        traced.cells = facts.starting_cells.map(|cells| (cells, outlines));
        if matches!(self.field.kind, FieldKind::Function(function) if function.formula().is_none())
        {
            traced.fragment_size = facts.tolerance.map(Tolerance::least_step);
        }

        if let Some(formula) = self.field.formula() {
            for notice in formula.notices_over(self.field.bounds()) {
                traced.report.add_notice(notice);
            }
        }
        let domain = self.field.bounds();
        report_unresolved(&mut traced.report, domain, facts.tolerance, self.goal);
        if !any_batch_had_shapes
            && traced.finished_polygons.is_empty()
            && !traced.network.has_lines()
        {
            let range = self.field.range(self.evaluations)?;
            traced.report.add_notice(if self.field.is_region() {
                notices::no_border(range)
            } else {
                notices::nothing_crossed(self.levels, range)
            });
        }
        let report = &mut traced.report;
        report.cpu_evaluations = self.evaluations.total();
        report.evaluations = report.cpu_evaluations + report.gpu_evaluations;
        Ok(traced)
    }

    /// Makes the plan and runs it.
    ///
    /// Extractors know one tie rule. A value is above a level by the other rule just when its
    /// negation is below the level's by this one, so for that they are given the negated field.
    pub(super) fn extract(
        &self,
        after_block: &mut dyn FnMut(&mut Shapes) -> Result<()>,
    ) -> Result<(Extracted, PlanFacts)> {
        if self.ties() == Ties::Above {
            return self.plan_and_run(self.field, self.levels, after_block);
        }
        let field = NegatedField::new(self.field);
        let levels: Vec<f64> = self.levels.iter().rev().map(|level| 0.0 - level).collect();
        let (mut extracted, facts) = self.plan_and_run(field.field(), &levels, after_block)?;

        let Extraction {
            parts, finished, ..
        } = &mut extracted.extraction;
        *finished = self.with_own_signs(std::mem::take(finished));
        for part in parts {
            part.negate(levels.len());
        }
        Ok((extracted, facts))
    }

    /// A condition settles its own ties, by being strict or not.
    fn ties(&self) -> Ties {
        if self.field.is_region() {
            Ties::Above
        } else {
            self.contourer.ties
        }
    }

    /// Undoes the negation of the field, if there was one.
    fn with_own_signs(&self, mut shapes: Shapes) -> Shapes {
        if let (Ties::Below, Some(kind)) = (self.ties(), self.goal.shape_kind()) {
            shapes.negate(kind, self.levels.len());
        }
        shapes
    }

    fn plan_and_run(
        &self,
        field: Field,
        levels: &[f64],
        after_block: &mut dyn FnMut(&mut Shapes) -> Result<()>,
    ) -> Result<(Extracted, PlanFacts)> {
        let (plan, notices) = planner::plan(self, field.kind)?;
        let mut extraction = plan.run(PlanRun {
            levels,
            finish_early: self.goal.shape_kind(),
            progress: self.contourer.progress(),
            after_block,
        })?;

        let (cells, bounds, mirrored) = match plan.cells() {
            PlanCells::Lattice(frame) => (frame.cells(), frame.bounds(), frame.is_mirrored()),
            PlanCells::Triangles(mesh) => (mesh.triangle_count() as u64, mesh.bounds(), false),
        };
        extraction.report.cells = cells;
        extraction.report.device_time += self.device.opening_time;
        for notice in notices {
            extraction.report.add_notice(notice);
        }
        let shape_kind = self.goal.shape_kind();
        let extracted = Extracted {
            extraction,
            shape_kind,
            level_count: levels.len(),
            bounds,
            mirrored,
        };
        let facts = PlanFacts {
            tolerance: plan.tolerance(),
            starting_cells: self.goal.shows_cells().then(|| starting_cells(&plan)),
        };
        Ok((extracted, facts))
    }
}

fn starting_cells(plan: &Plan) -> StartingCells {
    match plan.cells() {
        PlanCells::Lattice(frame) => StartingCells::Lattice(frame.clone()),
        PlanCells::Triangles(mesh) => StartingCells::Triangles {
            count: mesh.triangle_count(),
            edges: mesh.edges(),
        },
    }
}

impl Extracted {
    pub fn stitch_and_repair(self) -> Traced {
        let Extraction {
            parts,
            finished,
            mut report,
            ..
        } = self.extraction;
        let (finished_lines, finished_polygons) = match self.shape_kind {
            Some(ShapeKind::Lines) => (finished, Shapes::default()),
            _ => (Shapes::default(), finished),
        };

        let mut breaches = Vec::new();
        let mut network = stitch(
            &parts,
            finished_lines,
            self.level_count,
            self.bounds,
            self.mirrored,
            &mut breaches,
        );
        drop(parts);
        if report.adapter.is_some() {
            report.gpu_points += network.take_shader_marks();
        }
        let network = repair(network, &mut breaches);
        notices::report_breaches(breaches, self.bounds, &mut report);

        Traced {
            network,
            finished_polygons,
            report,
            fragment_size: None,
            cells: None,
        }
    }
}
