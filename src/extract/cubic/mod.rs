//! Contours a mesh that is cubic on each triangle, in the three stages of Moghaddam and Enright
//! (2007): the range of each triangle, splitting until each part holds one arc of a level, and
//! tracing.
//!
//! | Module        | Its job                                                            |
//! |---------------|--------------------------------------------------------------------|
//! | `interpolant` | Chooses the cubic on each triangle and along each edge             |
//! | `polynomial`  | Evaluates, bounds and restricts a cubic of two variables           |
//! | `edge_cubic`  | Finds the crossings along an edge                                  |
//! | `side`        | Holds those crossings, and shares them out when a side is halved   |
//! | `subtriangle` | Halves a triangle, and pairs the crossings on its sides into arcs  |
//! | `aligned`     | Hands the arcs of a simple subtriangle to the tracer               |
//! | `hermite`     | Models an arc by Hermite cubics, for the tracers that do not solve |

mod aligned;
mod edge_cubic;
mod hermite;
mod interpolant;
mod polynomial;
mod side;
mod subtriangle;

use std::collections::VecDeque;

use rayon::prelude::*;

use self::aligned::{AlignedSubtriangle, ArcOptions};
use self::interpolant::Interpolant;
use self::subtriangle::{ArcEnds, Subtriangle};
use super::triangles::{UNDER_WAY, rounding_in};
use super::{CubicOptions, Extraction, Outline, Progress};
use crate::error::Result;
use crate::field::Mesh;
use crate::geometry::{EdgeId, LinkerById, Marks, Pieces};
use crate::math::{Bounds, orient};

/// A cubic triangle costs far more than a linear one, so few are enough to occupy a thread.
const TRIANGLES_A_PART: usize = 256;
/// Bounds the work in a triangle that no splitting makes simple, as along a level ridge.
const MOST_SPLITS: u64 = 4096;
/// A subtriangle that is not simple is split until it is this share of the tolerance. That tells
/// apart the arcs of a level that only just misses a saddle.
const SMALLEST_SHARE: f64 = 1.0 / 65536.0;
/// A subtriangle no wider than this many roundings has no inside to speak of.
const SLIVER_WIDTH: f64 = 4096.0;

pub(crate) fn contour(
    mesh: &Mesh,
    levels: &[f64],
    options: CubicOptions,
    progress: Progress,
) -> Result<Extraction> {
    let rules = CubicRules::new(mesh, levels, options);
    let contour_part = |first: usize| {
        let mut linker = LinkerById::default();
        let mut part = Extraction::default();
        for triangle in first..mesh.triangles.len().min(first + TRIANGLES_A_PART) {
            rules.contour_triangle(triangle, &mut linker, &mut part);
        }
        part.parts.push(linker.finish());
        progress.reached(UNDER_WAY)?;
        Ok(part)
    };
    let parts: Vec<Extraction> = (0..mesh.triangles.len())
        .into_par_iter()
        .step_by(TRIANGLES_A_PART)
        .map(contour_part)
        .collect::<Result<_>>()?;

    let mut extraction = Extraction::new(vec![rules.boundary()]);
    for part in parts {
        extraction.absorb(part);
    }
    Ok(extraction)
}

/// How a cubic triangle is contoured.
struct CubicRules<'a> {
    mesh: &'a Mesh,
    interpolant: Interpolant<'a>,
    levels: &'a [f64],
    arc_options: ArcOptions,
    keep_outlines: bool,
}

impl<'a> CubicRules<'a> {
    fn new(mesh: &'a Mesh, levels: &'a [f64], options: CubicOptions) -> Self {
        // Arcs are traced along axes of their own, so the stricter scale must serve both ways.
        let [x_scale, y_scale] = options.tolerance.scale;
        Self {
            mesh,
            interpolant: Interpolant::new(mesh),
            levels,
            arc_options: ArcOptions {
                trace: options.trace,
                tolerance: options.tolerance.distance / x_scale.max(y_scale),
                rounding: rounding_in(mesh),
            },
            keep_outlines: options.keep_outlines,
        }
    }

    fn boundary(&self) -> Pieces {
        let mut edges = Vec::new();
        for &[from, to] in &self.mesh.boundary {
            let cubic = self.interpolant.along_edge(from, to, self.levels);
            for mut edge in cubic.boundary_edges() {
                if from > to {
                    edge.ends.reverse();
                    edge.bands.reverse();
                }
                edges.push(edge);
            }
        }
        Pieces::of_boundary(edges)
    }

    fn whole(&self, triangle: usize) -> Subtriangle {
        let [a, b, c] = self.mesh.triangles[triangle];
        let sides = [[a, b], [b, c], [c, a]].map(|[from, to]| {
            let cubic = self.interpolant.along_edge(from, to, self.levels);
            let side = cubic.crossed_by(self.levels);
            if from < to { side } else { side.reversed() }
        });
        Subtriangle {
            cubic: self.interpolant.on_triangle(triangle),
            base: self.mesh.value(a),
            sides,
        }
    }

    fn contour_triangle(&self, triangle: usize, linker: &mut LinkerById, out: &mut Extraction) {
        // Breadth first, so that if the splits run out they have been spent evenly.
        let mut waiting = VecDeque::from([self.whole(triangle)]);
        let mut splits = 0;
        while let Some(subtriangle) = waiting.pop_front() {
            if subtriangle.is_within_one_band(self.levels) {
                continue;
            }
            let arcs = subtriangle.arcs(self.levels);
            let length = subtriangle.longest_side().length();
            let [a, b, c] = subtriangle.corners();
            let is_sliver = orient(a, b, c) <= SLIVER_WIDTH * self.arc_options.rounding * length;
            let is_tiny = length <= SMALLEST_SHARE * self.arc_options.tolerance;

            let is_resolved = if is_sliver {
                join_straight(&arcs, linker);
                // A sliver of the mesh's own hides nothing, but one that splitting led to may.
                splits == 0
            } else if has_one_arc_a_level(&arcs)
                && let Some(aligned) = AlignedSubtriangle::new(&subtriangle)
            {
                aligned.trace(&arcs, self.levels, self.arc_options, linker)
            } else if is_tiny || splits == MOST_SPLITS {
                join_straight(&arcs, linker);
                false
            } else {
                let new_edge = EdgeId::inside_triangle(triangle, splits);
                waiting.extend(subtriangle.halves(new_edge, self.levels));
                splits += 1;
                continue;
            };

            if !is_resolved {
                out.report.unresolved.push(Bounds::around([a, b, c]));
            }
            if self.keep_outlines && splits > 0 {
                out.outlines.push(Outline {
                    corners: [a, b, c, c],
                    troublesome: true,
                });
            }
        }
        out.report.troublesome_cells += u64::from(splits > 0);
    }
}

/// `arcs` must be in order of level.
fn has_one_arc_a_level(arcs: &[ArcEnds]) -> bool {
    arcs.array_windows().all(|[a, b]| a.level() != b.level())
}

/// Joins the ends of arcs that cannot be traced. Such a segment may lie along a side, or across a
/// subtriangle that is hardly wider than rounding, so it is always fragile.
fn join_straight(arcs: &[ArcEnds], linker: &mut LinkerById) {
    for arc in arcs {
        let [from, to] = arc.marked([Marks::FRAGILE; 2]);
        linker.segment(from, to);
    }
}
