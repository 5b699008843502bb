//! The rasteriser for machines with no adapter, a strip of rows at a time.
//!
//! General-purpose rasterisers antialias each shape against the background, which leaves seams between
//! bands. This one follows fill.wgsl and stroke.wgsl, which explain the method.

use std::ops::Range;

use glam::Vec2;
use rayon::prelude::*;

use super::primitives::{Capsule, Edge, Pass, passes};
use crate::plot::scene::Scene;

const STRIP_ROWS: usize = 16;

/// The picture's pixels, premultiplied.
pub(crate) fn render(scene: &Scene) -> Vec<[u8; 4]> {
    let [width, height] = scene.size.map(|side| side as usize);
    let passes = passes(scene);
    let strips = height.div_ceil(STRIP_ROWS);
    let sort = |pass: &Pass| match pass {
        Pass::Fill(edges) => by_strip(strips, edges.iter().map(|edge| (edge.ends, 0.0))),
        Pass::Stroke(capsules) => by_strip(
            strips,
            capsules
                .iter()
                .map(|capsule| (capsule.ends, reach(capsule))),
        ),
    };
    let sorted: Vec<Vec<Vec<u32>>> = passes.par_iter().map(sort).collect();

    let mut pixels = vec![[0; 4]; width * height];
    let scratch = || {
        (
            vec![[0; 4]; width * STRIP_ROWS],
            vec![(0.0, [0; 4]); width * STRIP_ROWS],
        )
    };
    pixels
        .par_chunks_mut(width * STRIP_ROWS)
        .enumerate()
        .for_each_init(scratch, |(changes, covers), (index, pixels)| {
            pixels.fill(scene.background.premultiplied());
            let mut strip = Strip {
                width,
                rows: index * STRIP_ROWS..height.min((index + 1) * STRIP_ROWS),
                pixels,
            };
            for (pass, chosen) in passes
                .iter()
                .zip(&sorted)
                .map(|(pass, sorted)| (pass, &sorted[index]))
                .filter(|(_, chosen)| !chosen.is_empty())
            {
                match pass {
                    Pass::Fill(edges) => {
                        strip.fill(chosen.iter().map(|&k| &edges[k as usize]), changes)
                    }
                    Pass::Stroke(capsules) => {
                        strip.stroke(chosen.iter().map(|&k| &capsules[k as usize]), covers)
                    }
                }
            }
        });
    pixels
}

fn reach(capsule: &Capsule) -> f32 {
    0.5 * capsule.width + 0.5
}

/// For each strip, the segments that come within their margin of it.
fn by_strip(strips: usize, segments: impl Iterator<Item = ([[f32; 2]; 2], f32)>) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); strips];
    for (k, ([[_, a], [_, b]], margin)) in segments.enumerate() {
        let [first, last] = [a.min(b) - margin, a.max(b) + margin].map(|y| y as usize / STRIP_ROWS);
        lists
            .iter_mut()
            .take(last.saturating_add(1))
            .skip(first)
            .for_each(|list| list.push(k as u32));
    }
    lists
}

struct Strip<'a> {
    width: usize,
    rows: Range<usize>,
    pixels: &'a mut [[u8; 4]],
}

#[inline]
fn lay_over(pixel: &mut [u8; 4], color: [u8; 4]) {
    *pixel = match color[3] {
        0 => *pixel,
        255 => color,
        alpha => std::array::from_fn(|k| {
            color[k]
                .saturating_add(((u32::from(pixel[k]) * u32::from(255 - alpha) + 127) / 255) as u8)
        }),
    };
}

/// The share of a pixel that is to the right of an edge, given how far its right side is from the edge's ends.
fn share(near: f32, far: f32) -> f32 {
    let integral = |u: f32| 0.5 * u.clamp(0.0, 1.0).powi(2) + (u - 1.0).max(0.0);
    if far - near < 0.01 {
        (0.5 * (near + far)).clamp(0.0, 1.0)
    } else {
        (integral(far) - integral(near)) / (far - near)
    }
}

impl Strip<'_> {
    /// `changes` is all zero before and after.
    fn fill<'e>(&mut self, edges: impl Iterator<Item = &'e Edge>, changes: &mut [[i32; 4]]) {
        edges.for_each(|edge| self.accumulate(edge, changes));
        for (pixels, changes) in self
            .pixels
            .chunks_mut(self.width)
            .zip(changes.chunks_mut(self.width))
        {
            let (mut sum, mut color) = ([0i32; 4], [0; 4]);
            for (pixel, change) in pixels.iter_mut().zip(changes) {
                if *change != [0; 4] {
                    sum = std::array::from_fn(|k| {
                        sum[k].wrapping_add(std::mem::take(&mut change[k]))
                    });
                    let scale = 255.0 / sum[3].max(255 << 16) as f32;
                    color = sum.map(|channel| (channel.min(sum[3]) as f32 * scale + 0.5) as u8);
                }
                lay_over(pixel, color);
            }
        }
    }

    fn accumulate(&self, edge: &Edge, changes: &mut [[i32; 4]]) {
        let downward = edge.ends[0][1] < edge.ends[1][1];
        let [[x0, y0], [x1, y1]] = if downward {
            edge.ends
        } else {
            [edge.ends[1], edge.ends[0]]
        };
        let change: [i32; 4] = std::array::from_fn(|k| {
            (i32::from(edge.colors[0][k]) - i32::from(edge.colors[1][k]))
                * if downward { 1 } else { -1 }
        });
        let [mut top, end] = [y0, y1].map(|y| {
            (y.clamp(self.rows.start as f32, self.rows.end as f32) * 256.0 + 0.5) as usize
        });
        while top < end {
            let bottom = end.min((top / 256 + 1) * 256);
            let [a, b] = [top, bottom]
                .map(|y| x0 + ((y as f32 / 256.0 - y0) / (y1 - y0)).clamp(0.0, 1.0) * (x1 - x0));
            let (left, right) = (a.min(b), a.max(b));
            let (last, mut before) = ((right + 1.0) as usize, 0);
            let row = &mut changes[(top / 256 - self.rows.start) * self.width..][..self.width];
            for (column, pixel) in row
                .iter_mut()
                .enumerate()
                .take(last.saturating_add(1))
                .skip(left as usize)
            {
                let side = (column + 1) as f32;
                let whole = if column == last {
                    256
                } else {
                    (share(side - right, side - left) * 256.0 + 0.5) as i32
                };
                let area = (whole - before) * (bottom - top) as i32;
                *pixel = std::array::from_fn(|k| pixel[k].wrapping_add(change[k] * area));
                before = whole;
            }
            top = bottom;
        }
    }

    /// `covers` holds each pixel's greatest coverage and its colour, and is all zero before and after.
    fn stroke<'c>(
        &mut self,
        capsules: impl Iterator<Item = &'c Capsule>,
        covers: &mut [(f32, [u8; 4])],
    ) {
        for capsule in capsules {
            let ([from, to], reach) = (capsule.ends.map(Vec2::from), reach(capsule));
            let (step, least, most) = (to - from, from.min(to) - reach, from.max(to) + reach);
            let inverse = step.length_squared().max(1e-12).recip();
            for row in self.rows.start.max((least.y + 0.5) as usize)
                ..self.rows.end.min((most.y + 0.5) as usize)
            {
                let y = row as f32 + 0.5;
                // Only the part of the segment within reach of this row matters.
                let x_at = |y: f32| from.x + step.x * ((y - from.y) / step.y).clamp(0.0, 1.0);
                let (a, b) = if step.y.abs() > 1e-3 {
                    (x_at(y - reach), x_at(y + reach))
                } else {
                    (from.x, to.x)
                };
                for column in (a.min(b) - reach + 0.5) as usize
                    ..self.width.min((a.max(b) + reach + 0.5) as usize)
                {
                    let offset = Vec2::new(column as f32 + 0.5, y) - from;
                    let away =
                        (offset - step * (offset.dot(step) * inverse).clamp(0.0, 1.0)).length();
                    let (coverage, best) = (
                        (reach - away).min(capsule.width).min(1.0),
                        &mut covers[(row - self.rows.start) * self.width + column],
                    );
                    if coverage > best.0 {
                        *best = (coverage, capsule.color);
                    }
                }
            }
        }
        for (pixel, cover) in self
            .pixels
            .iter_mut()
            .zip(covers)
            .filter(|(_, cover)| cover.0 > 0.0)
        {
            let (coverage, color) = std::mem::take(cover);
            lay_over(
                pixel,
                color.map(|channel| (f32::from(channel) * coverage + 0.5) as u8),
            );
        }
    }
}
