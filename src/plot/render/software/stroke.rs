//! Draws capsules, each pixel keeping the one that covers it most, as stroke.wgsl does.

use std::ops::Range;

use glam::Vec2;

use super::{Strip, lay_over};
use crate::plot::render::primitives::Capsule;
use crate::plot::scene::Segment;

/// A segment that rises less than this is level, and not divided by.
const LEVEL: f32 = 1e-3;

/// The capsule that covers a pixel most.
#[derive(Clone, Copy, Default)]
struct Cover {
    coverage: f32,
    color: [u8; 4],
}

pub(super) struct Stroker {
    /// For each pixel. All zero between passes.
    covers: Vec<Cover>,
}

/// How far from its axis a capsule tints the centre of a pixel.
pub(super) fn reach(capsule: &Capsule) -> f32 {
    0.5 * capsule.width + 0.5
}

impl Stroker {
    pub fn new(pixels: usize) -> Self {
        Self {
            covers: vec![Cover::default(); pixels],
        }
    }

    pub fn draw<'a>(&mut self, capsules: impl Iterator<Item = &'a Capsule>, strip: &mut Strip) {
        for capsule in capsules {
            self.cover(capsule, strip);
        }
        for (pixel, cover) in strip.pixels.iter_mut().zip(&mut self.covers) {
            if cover.coverage > 0.0 {
                let Cover { coverage, color } = std::mem::take(cover);
                lay_over(
                    pixel,
                    color.map(|channel| (f32::from(channel) * coverage + 0.5) as u8),
                );
            }
        }
    }

    #[inline]
    fn cover(&mut self, capsule: &Capsule, strip: &Strip) {
        let start = Vec2::from(capsule.start);
        let end = Vec2::from(capsule.end);
        let step = end - start;
        let axis = Segment::new(start, end);
        let reach = reach(capsule);
        let x_at = |y: f32| start.x + step.x * ((y - start.y) / step.y).clamp(0.0, 1.0);

        for row in pixels_near([start.y, end.y], reach, strip.rows.clone()) {
            let y = row as f32 + 0.5;
            // Only the part of the segment within reach of this row matters.
            let part = if step.y.abs() > LEVEL {
                [x_at(y - reach), x_at(y + reach)]
            } else {
                [start.x, end.x]
            };
            for column in pixels_near(part, reach, 0..strip.width) {
                let distance = axis.offset_of(Vec2::new(column as f32 + 0.5, y)).length();
                let coverage = (reach - distance).min(capsule.width).min(1.0);
                let best = &mut self.covers[(row - strip.rows.start) * strip.width + column];
                if coverage > best.coverage {
                    *best = Cover {
                        coverage,
                        color: capsule.color,
                    };
                }
            }
        }
    }
}

/// Those of some rows or columns whose centres are within `reach` of a span.
#[inline]
fn pixels_near([a, b]: [f32; 2], reach: f32, among: Range<usize>) -> Range<usize> {
    let first = (a.min(b) - reach + 0.5) as usize;
    let end = (a.max(b) + reach + 0.5) as usize;
    among.start.max(first)..among.end.min(end)
}
