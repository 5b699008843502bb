//! A scene reduced to edges to fill between and capsules to stroke.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use crate::plot::scene::{Color, Dashes, Layer, Pen, Scene, Text, font};

/// As in fill.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FillEdge {
    pub start: [f32; 2],
    pub end: [f32; 2],
    /// The premultiplied colours on either side.
    pub left: [u8; 4],
    pub right: [u8; 4],
}

/// A segment with round ends, as in stroke.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Capsule {
    pub start: [f32; 2],
    pub end: [f32; 2],
    pub width: f32,
    /// Premultiplied.
    pub color: [u8; 4],
}

/// Drawn as a whole, and then laid over what came before.
pub(super) enum Pass {
    Fill(Vec<FillEdge>),
    Stroke(Vec<Capsule>),
}

pub(super) fn passes(scene: &Scene) -> Vec<Pass> {
    let mut passes = Vec::new();
    for layer in &scene.layers {
        let Primitives { edges, capsules } = Primitives::of(layer);
        // Halos go under their text.
        if !capsules.is_empty() {
            passes.push(Pass::Stroke(capsules));
        }
        if !edges.is_empty() {
            passes.push(Pass::Fill(edges));
        }
    }
    passes
}

#[derive(Default)]
struct Primitives {
    edges: Vec<FillEdge>,
    capsules: Vec<Capsule>,
}

impl Primitives {
    fn of(layer: &Layer) -> Self {
        let mut primitives = Self::default();
        match layer {
            Layer::Regions(regions) => {
                for border in &regions.borders {
                    let left = regions.color(border.left);
                    let right = regions.color(border.right);
                    primitives.add_border(&border.points, left, right);
                }
            }
            Layer::Strokes(strokes) => {
                for stroke in strokes {
                    primitives.add_stroke(&stroke.points, stroke.pen);
                }
            }
            Layer::Texts(texts) => {
                for text in texts {
                    primitives.add_text(text);
                }
            }
        }
        primitives
    }

    fn add_text(&mut self, text: &Text) {
        for outline in font::outlines(text) {
            // TrueType keeps the ink on an outline's right.
            self.add_border(&outline, Color::TRANSPARENT, text.color);
            if let Some(halo) = text.halo {
                self.add_stroke(&outline, halo);
            }
        }
    }

    fn add_border(&mut self, points: &[Vec2], left: Color, right: Color) {
        let left = left.premultiplied();
        let right = right.premultiplied();
        // A level edge changes no colour along a row.
        let sloping = points
            .array_windows()
            .filter(|[start, end]| start.y != end.y);
        self.edges.extend(sloping.map(|&[start, end]| FillEdge {
            start: start.into(),
            end: end.into(),
            left,
            right,
        }));
    }

    fn add_stroke(&mut self, points: &[Vec2], pen: Pen) {
        let color = pen.color.premultiplied();
        let mut add = |start: Vec2, end: Vec2| {
            self.capsules.push(Capsule {
                start: start.into(),
                end: end.into(),
                width: pen.width,
                color,
            });
        };
        let is_dot = points.iter().all(|&point| point == points[0]);
        match pen.dashes {
            Some(dashes) if !is_dot => for_each_dash(points, dashes, add),
            _ => {
                for &[start, end] in points.array_windows() {
                    add(start, end);
                }
            }
        }
    }
}

/// Calls `each` with the ends of every straight piece of a dash.
fn for_each_dash(points: &[Vec2], Dashes { dash, gap }: Dashes, mut each: impl FnMut(Vec2, Vec2)) {
    let period = dash + gap;
    // How far into its period the pattern is at the start of each segment.
    let mut phase = 0.0;
    for &[from, to] in points.array_windows().filter(|[from, to]| from != to) {
        let length = from.distance(to);
        let point_at = |distance: f32| from.lerp(to, (distance / length).clamp(0.0, 1.0));
        let starts = (0..).map(|count| count as f32 * period - phase);
        for start in starts.take_while(|&start| start < length) {
            if start + dash > 0.0 {
                each(point_at(start), point_at(start + dash));
            }
        }
        phase = (phase + length) % period;
    }
}
