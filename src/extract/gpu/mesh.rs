//! Linear triangles on the GPU, a batch at a time.

use rayon::prelude::*;

use super::PART;
use super::layout::{EMIT_GROUP, Segment, TROUBLESOME};
use super::run::Runner;
use crate::error::Result;
use crate::extract::Extraction;
use crate::extract::Progress;
use crate::extract::triangles::TriangleRules;
use crate::field::Mesh;
use crate::geometry::CellEdge;
use crate::geometry::LinkerById;
use crate::gpu::Gpu;

pub(crate) fn contour_mesh(
    gpu: &Gpu,
    mesh: &Mesh,
    levels: &[f64],
    progress: Progress,
) -> Result<Extraction> {
    let (mut segments, mut troublesome) = (Vec::new(), Vec::new());
    let mut runner = Runner::new(gpu);
    let (mut first, mut batch) = (0, gpu.limits.tile_cells.pow(2));
    while first < mesh.triangles.len() {
        let triangles = &mesh.triangles[first..mesh.triangles.len().min(first + batch)];
        runner.set_doubles(
            &triangles
                .iter()
                .flatten()
                .map(|&node| mesh.values[node as usize])
                .collect::<Vec<_>>(),
            levels,
        );
        let stage = runner.stage(
            "triangles",
            Some([triangles.len().div_ceil(EMIT_GROUP as usize), 1]),
        );
        if runner.run(&[stage], [triangles.len(), 1])? {
            segments.extend(runner.segments()?.into_iter().map(|segment| Segment {
                cell: first as u32 + segment.cell,
                ..segment
            }));
            troublesome.extend(
                runner
                    .flagged()?
                    .into_iter()
                    .map(|entry| first + (entry & !TROUBLESOME) as usize),
            );
            first += triangles.len();
            progress.reached(first as f64 / mesh.triangles.len() as f64)?;
        } else {
            batch = triangles.len() / 2;
        }
    }
    let costs = runner.finish();

    let rules = TriangleRules::new(mesh, levels);
    let link = |segments: &[Segment]| {
        let mut linker = LinkerById::default();
        for segment in segments {
            let (nodes, clearance) = (
                mesh.triangles[segment.cell as usize],
                rules.clearance(segment.cell as usize),
            );
            let [from, to] = segment.ends().map(|(edge, t)| {
                rules.vertex(
                    CellEdge::ALL[edge].ends().map(|corner| nodes[corner]),
                    segment.level(),
                    t,
                    clearance,
                )
            });
            linker.segment(from, to);
        }
        linker.finish()
    };
    let settle = |triangles: &[usize]| {
        let mut linker = LinkerById::default();
        triangles
            .iter()
            .for_each(|&triangle| rules.settle(&mut linker, triangle));
        linker.finish()
    };
    let parts = segments
        .par_chunks(PART)
        .map(link)
        .chain(troublesome.par_chunks(PART).map(settle))
        .chain([rules.boundary()]);
    let mut extraction = Extraction::new(parts.collect());
    extraction.report.troublesome_cells = troublesome.len() as u64;
    extraction.report.absorb(costs);
    Ok(extraction)
}
