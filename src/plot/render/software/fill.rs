//! Fills regions by exact area coverage, as fill.wgsl does.

use glam::Vec2;

use super::{Strip, lay_over};
use crate::plot::render::primitives::FillEdge;

/// Heights and widths are counted in this many parts of a pixel.
const SUBPIXELS: usize = 256;
/// A channel's sum where it is at its fullest over a whole pixel.
const FULL_SUM: i32 = 255 * (SUBPIXELS * SUBPIXELS) as i32;
/// An edge that moves less than this across a row is upright, and not divided by.
const UPRIGHT: f32 = 0.01;

pub(super) struct Filler {
    /// For each pixel, the change of colour from the one on its left. All zero between passes.
    changes: Vec<[i32; 4]>,
}

impl Filler {
    pub fn new(pixels: usize) -> Self {
        Self {
            changes: vec![[0; 4]; pixels],
        }
    }

    pub fn draw<'a>(&mut self, edges: impl Iterator<Item = &'a FillEdge>, strip: &mut Strip) {
        for edge in edges {
            self.accumulate(edge, strip);
        }
        let rows = strip.pixels.chunks_mut(strip.width);
        for (pixels, changes) in rows.zip(self.changes.chunks_mut(strip.width)) {
            resolve(changes, pixels);
        }
    }

    fn accumulate(&mut self, edge: &FillEdge, strip: &Strip) {
        let mut upper = Vec2::from(edge.start);
        let mut lower = Vec2::from(edge.end);
        // The left of an edge that runs down the picture is toward greater x.
        let mut change = [0, 1, 2, 3].map(|k| i32::from(edge.left[k]) - i32::from(edge.right[k]));
        if upper.y > lower.y {
            std::mem::swap(&mut upper, &mut lower);
            change = change.map(|channel| -channel);
        }

        let height_of = |y: f32| {
            let in_strip = y.clamp(strip.rows.start as f32, strip.rows.end as f32);
            (in_strip * SUBPIXELS as f32 + 0.5) as usize
        };
        let x_at = |height: usize| {
            let along = (height as f32 / SUBPIXELS as f32 - upper.y) / (lower.y - upper.y);
            upper.x + along.clamp(0.0, 1.0) * (lower.x - upper.x)
        };
        let mut top = height_of(upper.y);
        let end = height_of(lower.y);
        while top < end {
            let row = top / SUBPIXELS;
            let bottom = end.min((row + 1) * SUBPIXELS);
            let [top_x, bottom_x] = [top, bottom].map(x_at);
            let changes =
                &mut self.changes[(row - strip.rows.start) * strip.width..][..strip.width];
            let whole_change = change.map(|channel| channel * (bottom - top) as i32);
            spread(
                whole_change,
                top_x.min(bottom_x),
                top_x.max(bottom_x),
                changes,
            );
            top = bottom;
        }
    }
}

/// Shares out a change among the pixels of a row that an edge passes, from `left` to `right`.
#[inline]
fn spread(change: [i32; 4], left: f32, right: f32, row: &mut [[i32; 4]]) {
    // The first pixel that is wholly beyond the edge.
    let last = (right + 1.0) as usize;
    let mut covered_before = 0;
    let pixels = row.iter_mut().enumerate().take(last.saturating_add(1));
    for (column, pixel) in pixels.skip(left as usize) {
        let side = (column + 1) as f32;
        let covered = if column == last {
            SUBPIXELS as i32
        } else {
            (share_beyond(side - right, side - left) * SUBPIXELS as f32 + 0.5) as i32
        };
        let gain = covered - covered_before;
        *pixel = std::array::from_fn(|k| pixel[k].wrapping_add(change[k] * gain));
        covered_before = covered;
    }
}

/// The share of a pixel that is to the right of an edge, given how far its right side is from the
/// edge's ends.
fn share_beyond(near: f32, far: f32) -> f32 {
    let integral = |u: f32| 0.5 * u.clamp(0.0, 1.0).powi(2) + (u - 1.0).max(0.0);
    if far - near < UPRIGHT {
        (0.5 * (near + far)).clamp(0.0, 1.0)
    } else {
        (integral(far) - integral(near)) / (far - near)
    }
}

/// Lays the running sum of a row's changes over its pixels, and clears them.
fn resolve(changes: &mut [[i32; 4]], pixels: &mut [[u8; 4]]) {
    let mut sum = [0_i32; 4];
    let mut color = [0; 4];
    for (pixel, change) in pixels.iter_mut().zip(changes) {
        if *change != [0; 4] {
            let change = std::mem::take(change);
            sum = std::array::from_fn(|k| sum[k].wrapping_add(change[k]));
            // Where shapes overlap, as glyphs can, the colour stays and the coverage stops at one.
            let alpha = sum[3];
            let scale = 255.0 / alpha.max(FULL_SUM) as f32;
            color = sum.map(|channel| (channel.min(alpha) as f32 * scale + 0.5) as u8);
        }
        lay_over(pixel, color);
    }
}
