//! A scene reduced to edges to fill between and capsules to stroke.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use crate::plot::scene::{Color, Layer, Pen, Scene, Stroke, font};

/// `Edge` in fill.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Edge {
    pub ends: [[f32; 2]; 2],
    /// Premultiplied, on its left and right.
    pub colors: [[u8; 4]; 2],
    padding: [u32; 2],
}

/// `Capsule` in stroke.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Capsule {
    pub ends: [[f32; 2]; 2],
    pub width: f32,
    /// Premultiplied.
    pub color: [u8; 4],
    padding: [u32; 2],
}

/// Drawn as a whole, and then laid over what came before.
pub(crate) enum Pass {
    Fill(Vec<Edge>),
    Stroke(Vec<Capsule>),
}

fn add_edges(edges: &mut Vec<Edge>, points: &[Vec2], colors: [Color; 2]) {
    let colors = colors.map(Color::premultiplied);
    let edge = |pair: &[Vec2]| Edge {
        ends: [pair[0].into(), pair[1].into()],
        colors,
        padding: [0; 2],
    };
    edges.extend(
        points
            .windows(2)
            .filter(|pair| pair[0].y != pair[1].y)
            .map(edge),
    );
}

pub(crate) fn add_capsules(capsules: &mut Vec<Capsule>, points: &[Vec2], pen: Pen) {
    let mut add = |from: Vec2, to: Vec2| {
        capsules.push(Capsule {
            ends: [from.into(), to.into()],
            width: pen.width,
            color: pen.color.premultiplied(),
            padding: [0; 2],
        })
    };
    let Some([on, off]) = pen.dash else {
        return points.windows(2).for_each(|pair| add(pair[0], pair[1]));
    };
    // How far into its period the pattern is at the start of each segment.
    let mut phase = 0.0;
    for pair in points.windows(2) {
        let length = pair[0].distance(pair[1]);
        let starts = (0..)
            .map(|k| k as f32 * (on + off) - phase)
            .take_while(|&start| start < length);
        for start in starts.filter(|start| start + on > 0.0) {
            let [from, to] = [start, start + on]
                .map(|along| pair[0].lerp(pair[1], (along / length).clamp(0.0, 1.0)));
            add(from, to);
        }
        phase = (phase + length) % (on + off);
    }
}

pub(crate) fn passes(scene: &Scene) -> Vec<Pass> {
    let mut passes = Vec::new();
    for layer in &scene.layers {
        let (mut edges, mut capsules) = (Vec::new(), Vec::new());
        match layer {
            Layer::Regions(regions) => regions.borders.iter().for_each(|border| {
                add_edges(
                    &mut edges,
                    &border.points,
                    border.sides.map(|side| regions.color(side)),
                )
            }),
            Layer::Strokes(strokes) => strokes
                .iter()
                .for_each(|Stroke { points, pen }| add_capsules(&mut capsules, points, *pen)),
            Layer::Texts(texts) => {
                for text in texts {
                    for outline in font::outlines(text) {
                        // TrueType keeps the ink on an outline's right.
                        add_edges(&mut edges, &outline, [Color::TRANSPARENT, text.color]);
                        text.halo
                            .into_iter()
                            .for_each(|halo| add_capsules(&mut capsules, &outline, halo));
                    }
                }
            }
        }
        passes.extend((!capsules.is_empty()).then_some(Pass::Stroke(capsules)));
        passes.extend((!edges.is_empty()).then_some(Pass::Fill(edges)));
    }
    passes
}
