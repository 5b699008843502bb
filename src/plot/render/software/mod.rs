//! The rasteriser for machines with no adapter, a strip of rows at a time.
//!
//! General-purpose rasterisers antialias each shape against the background, which leaves seams
//! between bands. This one follows fill.wgsl and stroke.wgsl, which explain the method.

mod fill;
mod stroke;

use std::ops::Range;

use rayon::prelude::*;

use self::fill::Filler;
use self::stroke::Stroker;
use super::primitives::{Pass, passes};
use crate::plot::scene::Scene;

/// Few enough for a strip's sums to stay in the cache.
const STRIP_ROWS: usize = 16;

/// Some rows of the picture.
struct Strip<'a> {
    width: usize,
    rows: Range<usize>,
    pixels: &'a mut [[u8; 4]],
}

/// A pass, with the indices of the primitives that reach each strip.
struct SortedPass {
    pass: Pass,
    by_strip: Vec<Vec<u32>>,
}

/// The picture's pixels, premultiplied.
pub(crate) fn render(scene: &Scene) -> Vec<[u8; 4]> {
    let [width, height] = scene.size.map(|side| side as usize);
    let sort = |pass| SortedPass::new(pass, height.div_ceil(STRIP_ROWS));
    let passes: Vec<SortedPass> = passes(scene).into_par_iter().map(sort).collect();

    let strip_pixels = width * STRIP_ROWS;
    let tools = || (Filler::new(strip_pixels), Stroker::new(strip_pixels));
    let mut pixels = vec![[0; 4]; width * height];
    let strips = pixels.par_chunks_mut(strip_pixels).enumerate();
    strips.for_each_init(tools, |(filler, stroker), (index, pixels)| {
        pixels.fill(scene.background.premultiplied());
        let mut strip = Strip {
            width,
            rows: index * STRIP_ROWS..height.min((index + 1) * STRIP_ROWS),
            pixels,
        };
        for SortedPass { pass, by_strip } in &passes {
            let chosen = by_strip[index].iter().map(|&k| k as usize);
            match pass {
                _ if by_strip[index].is_empty() => {}
                Pass::Fill(edges) => filler.draw(chosen.map(|k| &edges[k]), &mut strip),
                Pass::Stroke(capsules) => stroker.draw(chosen.map(|k| &capsules[k]), &mut strip),
            }
        }
    });
    pixels
}

impl SortedPass {
    fn new(pass: Pass, strips: usize) -> Self {
        let mut by_strip = vec![Vec::new(); strips];
        let mut add = |index: usize, start_y: f32, end_y: f32, margin: f32| {
            let first = (start_y.min(end_y) - margin) as usize / STRIP_ROWS;
            let last = (start_y.max(end_y) + margin) as usize / STRIP_ROWS;
            for list in by_strip.iter_mut().take(last + 1).skip(first) {
                list.push(index as u32);
            }
        };
        match &pass {
            Pass::Fill(edges) => {
                for (index, edge) in edges.iter().enumerate() {
                    add(index, edge.start[1], edge.end[1], 0.0);
                }
            }
            Pass::Stroke(capsules) => {
                for (index, capsule) in capsules.iter().enumerate() {
                    add(
                        index,
                        capsule.start[1],
                        capsule.end[1],
                        stroke::reach(capsule),
                    );
                }
            }
        }
        Self { pass, by_strip }
    }
}

/// Both are premultiplied.
#[inline]
fn lay_over(pixel: &mut [u8; 4], color: [u8; 4]) {
    *pixel = match color[3] {
        0 => *pixel,
        255 => color,
        alpha => std::array::from_fn(|k| {
            let showing_through = (u32::from(pixel[k]) * u32::from(255 - alpha) + 127) / 255;
            color[k].saturating_add(showing_through as u8)
        }),
    };
}
