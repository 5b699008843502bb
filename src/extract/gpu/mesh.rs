//! Contours linear triangles on the GPU, a batch at a time.

use rayon::prelude::*;

use super::SEGMENTS_PER_PART;
use super::constants::EMIT_GROUP;
use super::pipelines::SampleStage;
use super::records::{SegmentOwner, SegmentRecord};
use super::runner::{TileOutcome, TileRunner, Workgroups};
use crate::error::Result;
use crate::extract::triangles::TriangleRules;
use crate::extract::{Extraction, Progress};
use crate::field::Mesh;
use crate::geometry::{LinkerById, Marks, Pieces};
use crate::gpu::Gpu;

pub(crate) fn contour_mesh(
    gpu: &Gpu,
    mesh: &Mesh,
    levels: &[f64],
    progress: Progress,
) -> Result<Extraction> {
    let mut runner = TileRunner::new(gpu);
    let output = run_batches(&mut runner, mesh, levels, progress)?;
    let costs = runner.finish();

    let rules = TriangleRules::new(mesh, levels);
    let from_gpu = output
        .segments
        .par_chunks(SEGMENTS_PER_PART)
        .map(|segments| link(&rules, mesh, segments));
    let from_cpu = output
        .troublesome
        .par_chunks(SEGMENTS_PER_PART)
        .map(|triangles| contour_triangles(&rules, triangles));
    let parts = from_gpu.chain(from_cpu).chain([rules.boundary()]);

    let mut extraction = Extraction::new(parts.collect());
    extraction.report.troublesome_cells = output.troublesome.len() as u64;
    extraction.report.absorb(costs);
    Ok(extraction)
}

/// All that the shaders give for a mesh, with triangles numbered as in the whole of it.
#[derive(Default)]
struct MeshOutput {
    segments: Vec<SegmentRecord>,
    /// The triangles that they have left to the CPU.
    troublesome: Vec<usize>,
}

impl MeshOutput {
    /// Adds the batch that has just run, which starts at the triangle `first`.
    fn read(&mut self, runner: &mut TileRunner, first: usize) -> Result<()> {
        let mut segments = runner.read_segments()?;
        for segment in &mut segments {
            segment.owner = SegmentOwner::of_triangle(first + segment.owner.triangle());
        }
        self.segments.append(&mut segments);
        for entry in runner.read_flagged()? {
            self.troublesome.push(first + entry.triangle());
        }
        Ok(())
    }
}

fn run_batches(
    runner: &mut TileRunner,
    mesh: &Mesh,
    levels: &[f64],
    progress: Progress,
) -> Result<MeshOutput> {
    let total = mesh.triangles.len();
    let mut output = MeshOutput::default();
    let mut batch_size = runner.gpu.limits.tile_cells.pow(2);
    let mut first = 0;
    while first < total {
        let batch = &mesh.triangles[first..total.min(first + batch_size)];
        let nodes = batch.as_flattened().iter();
        let values: Vec<f64> = nodes.map(|&node| mesh.values[node as usize]).collect();
        runner.load_doubles(&values, levels);

        // To the runner, a batch is one row of cells.
        let cells = [batch.len(), 1];
        let groups = Workgroups::covering(cells, [EMIT_GROUP, 1]);
        let step = runner.step(SampleStage::Triangles, groups);
        match runner.run(&[step], cells)? {
            TileOutcome::Done => {
                output.read(runner, first)?;
                first += batch.len();
                progress.reached(first as f64 / total as f64)?;
            }
            TileOutcome::TooDense => batch_size = batch.len() / 2,
        }
    }
    Ok(output)
}

fn link(rules: &TriangleRules, mesh: &Mesh, segments: &[SegmentRecord]) -> Pieces {
    let mut linker = LinkerById::default();
    for segment in segments {
        let triangle = segment.owner.triangle();
        let nodes = mesh.triangles[triangle];
        let clearance = rules.clearance(triangle);
        let [from, to] = segment.ends().map(|end| {
            // The shaders take a triangle for the first three corners of a cell.
            let edge = end.edge.ends().map(|corner| nodes[corner]);
            let mut vertex = rules.vertex(edge, segment.level(), end.fraction, clearance);
            vertex.marks |= Marks::FROM_SHADER;
            vertex
        });
        linker.segment(from, to);
    }
    linker.finish()
}

fn contour_triangles(rules: &TriangleRules, triangles: &[usize]) -> Pieces {
    let mut linker = LinkerById::default();
    for &triangle in triangles {
        rules.settle(&mut linker, triangle);
    }
    linker.finish()
}
