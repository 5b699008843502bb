//! Contours a mesh that is cubic on each triangle, in the three stages of Moghaddam and Enright (2007): the
//! range of each triangle, splitting until each piece holds one arc of a level, and tracing.

mod edge;
mod hermite;
mod interpolant;
mod net;
mod piece;

use std::collections::VecDeque;

use rayon::prelude::*;

use self::edge::Profile;
use self::interpolant::{interpolant, third_toward};
use self::piece::Piece;
use super::{CubicOptions, Extraction, Outline, Progress};
use crate::error::Result;
use crate::field::{Mesh, estimate_gradients};
use crate::geometry::{EdgeId, LinkerById, Pieces};
use crate::levels::band_of;
use crate::math::{Bounds, orient};

const TRIANGLES_A_PART: usize = 256;
/// The most splits of one triangle.
const ALLOWANCE: u64 = 4096;
/// How much smaller than the tolerance a piece that is not simple is followed.
const FLOOR: f64 = 1.0 / 65536.0;
/// Pieces no wider than this many ulps have no inside to speak of.
const SLIVER: f64 = 4096.0;

struct Task<'a> {
    mesh: &'a Mesh,
    gradients: Vec<[f64; 2]>,
    levels: &'a [f64],
    options: CubicOptions,
    tolerance: f64,
    rounding: f64,
}

pub(crate) fn contour(
    mesh: &Mesh,
    levels: &[f64],
    options: CubicOptions,
    progress: Progress,
) -> Result<Extraction> {
    let ([x_ulp, y_ulp], [x_scale, y_scale]) = (mesh.bounds().ulp(), options.tolerance.scale);
    let tolerance = options.tolerance.distance / x_scale.max(y_scale);
    let task = Task {
        mesh,
        gradients: estimate_gradients(mesh),
        levels,
        options,
        tolerance,
        rounding: x_ulp + y_ulp,
    };
    let part = |first: usize| {
        let (mut linker, mut part) = (LinkerById::default(), Extraction::default());
        (first..mesh.triangles.len().min(first + TRIANGLES_A_PART))
            .for_each(|triangle| task.triangle(triangle, &mut linker, &mut part));
        part.parts.push(linker.finish());
        progress.reached(0.5).map(|()| part)
    };
    let parts: Vec<Extraction> = (0..mesh.triangles.len())
        .into_par_iter()
        .step_by(TRIANGLES_A_PART)
        .map(part)
        .collect::<Result<_>>()?;

    let mut rim = Vec::new();
    mesh.boundary
        .iter()
        .for_each(|&[a, b]| rim.extend(task.profile(a, b).rim(a > b)));
    let mut extraction = Extraction::new(vec![Pieces::of_boundary(rim)]);
    parts.into_iter().for_each(|part| extraction.absorb(part));
    Ok(extraction)
}

impl Task<'_> {
    /// The cubic between two nodes, always from the lesser, so that both its triangles get the same bits.
    fn profile(&self, a: u32, b: u32) -> Profile {
        let (mesh, nodes) = (self.mesh, [a.min(b), a.max(b)]);
        let values = nodes.map(|node| mesh.values[node as usize]);
        let rise = values[1] - values[0];
        let [out, back] =
            [0, 1].map(|k| third_toward(mesh, &self.gradients, nodes[k], nodes[1 - k]));
        let at_ends = values.map(|value| (value, band_of(self.levels, value)));
        Profile::new(
            EdgeId::between_nodes(a, b),
            nodes.map(|node| mesh.points[node as usize]),
            values[0],
            [0.0, out, rise + back, rise],
            at_ends,
            self.levels,
        )
    }

    fn triangle(&self, triangle: usize, linker: &mut LinkerById, out: &mut Extraction) {
        let nodes = self.mesh.triangles[triangle];
        let edges = [0, 1, 2].map(|k| {
            let (a, b) = (nodes[k], nodes[(k + 1) % 3]);
            let edge = self.profile(a, b).edge(self.levels);
            if a < b { edge } else { edge.reversed() }
        });
        let whole = Piece {
            net: interpolant(self.mesh, &self.gradients, triangle),
            base: self.mesh.values[nodes[0] as usize],
            edges,
        };
        // Breadth first, so that an allowance that runs out has been spent evenly.
        let (mut waiting, mut splits) = (VecDeque::from([whole]), 0);
        while let Some(piece) = waiting.pop_front() {
            if piece.is_clear(self.levels) {
                continue;
            }
            let (corners @ [a, b, c], length, arcs) =
                (piece.corners(), piece.longest().1, piece.arcs(self.levels));
            let sliver = orient(a, b, c) <= SLIVER * self.rounding * length;
            let one_each = arcs
                .windows(2)
                .all(|pair| pair[0][0].1.vertex.level != pair[1][0].1.vertex.level);
            let resolved = if let Some(aligned) =
                (one_each && !sliver).then(|| piece.aligned()).flatten()
            {
                aligned.trace(
                    &arcs,
                    self.levels,
                    self.options.trace,
                    [self.tolerance, self.rounding],
                    linker,
                )
            } else if !sliver && splits < ALLOWANCE && length > FLOOR * self.tolerance {
                waiting
                    .extend(piece.halves(EdgeId::inside_triangle(triangle, splits), self.levels));
                splits += 1;
                continue;
            } else {
                arcs.iter()
                    .for_each(|[(_, from), (_, to)]| linker.segment(from.vertex, to.vertex));
                sliver && splits == 0
            };
            out.report
                .unresolved
                .extend((!resolved).then(|| Bounds::around(corners)));
            out.outlines.extend(
                (self.options.keep_outlines && splits > 0).then_some(Outline {
                    corners: [a, b, c, c],
                    troublesome: true,
                }),
            );
        }
        out.report.troublesome_cells += u64::from(splits > 0);
    }
}
