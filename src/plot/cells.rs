//! Draws the cells that a field was contoured on, with the troublesome ones marked, as in Aramini's
//! figure 9.

use glam::Vec2;
use rustc_hash::FxHashSet;

use super::scene::{Border, Color, Layer, Pen, Regions, Stroke, View};
use crate::contour::StartingCells;
use crate::extract::Outline;
use crate::field::Frame;
use crate::math::Point;
use crate::notice::{Notice, NoticeKind};
use crate::report::Report;

/// With fewer pixels than this to a cell, three each way, the lines would hide the picture.
const LEAST_CELL_PIXELS: f32 = 9.0;
/// Likewise. Meshes are often graded, so that most of the picture is coarser than the mean.
const LEAST_TRIANGLE_PIXELS: f32 = 3.0;

// The cells are drawn faintly, so that the contours stand out from them.
const TROUBLE_COLOR: Color = Color::from_hex(0xe8452c);
const TROUBLE_OPACITY: f32 = 0.35;
const LINE_OPACITY: f32 = 0.5;
/// In points.
const LINE_WIDTH: f32 = 0.55;

pub(super) fn layers(
    cells: &StartingCells,
    outlines: &[Outline],
    view: &View,
    ink: Color,
    unit: f32,
    report: &mut Report,
) -> [Layer; 2] {
    let mut paths = starting_cells(cells, view).unwrap_or_else(|| {
        let sentence =
            "the cells are too fine to draw at this size, so only the troublesome ones are shown";
        report.add_notice(Notice::new(NoticeKind::Omitted, sentence));
        Vec::new()
    });

    let mut marked = Vec::new();
    let mut dotted_pixels = FxHashSet::default();
    for outline in outlines {
        let mut ring = outline.corners.map(|corner| view.pixel(corner)).to_vec();
        ring.push(ring[0]);
        // Cells far smaller than a pixel would only be drawn over each other.
        let is_dot = ring[0].distance(ring[2]) < 1.0;
        if is_dot && !dotted_pixels.insert(ring[0].to_array().map(|side| side as i32)) {
            continue;
        }
        if outline.troublesome {
            marked.push(border_of_cell(ring.clone()));
        }
        paths.push(ring);
    }

    let pen = Pen::solid(ink.with_opacity(LINE_OPACITY), LINE_WIDTH * unit.max(1.0));
    let strokes = paths.into_iter().map(|points| Stroke { points, pen });
    let marks = Regions {
        colors: vec![TROUBLE_COLOR.with_opacity(TROUBLE_OPACITY)],
        borders: marked,
    };
    [Layer::Regions(marks), Layer::Strokes(strokes.collect())]
}

/// The ring may run either way, and its cell may be concave.
fn border_of_cell(ring: Vec<Vec2>) -> Border {
    let is_clockwise = (ring[2] - ring[0]).perp_dot(ring[3] - ring[1]) > 0.0;
    Border {
        points: ring,
        left: (!is_clockwise).then_some(0),
        right: is_clockwise.then_some(0),
    }
}

/// `None` if they are too fine to draw.
fn starting_cells(cells: &StartingCells, view: &View) -> Option<Vec<Vec<Vec2>>> {
    let pixels = view.area.pixel_count();
    let paths = match cells {
        StartingCells::Lattice(frame) if (frame.cells() as f32) < pixels / LEAST_CELL_PIXELS => {
            columns_and_rows(frame)
        }
        StartingCells::Triangles { count, edges }
            if (*count as f32) < pixels / LEAST_TRIANGLE_PIXELS =>
        {
            edges.iter().map(|ends| ends.to_vec()).collect()
        }
        _ => return None,
    };
    let in_pixels = |path: Vec<Point>| path.into_iter().map(|point| view.pixel(point)).collect();
    Some(paths.into_iter().map(in_pixels).collect())
}

/// A path along each column and row, broken where a sample has no position.
fn columns_and_rows(frame: &Frame) -> Vec<Vec<Point>> {
    let mut paths = Vec::new();
    for (across, along) in [(0, 1), (1, 0)] {
        let samples = frame.window[along].clone();
        // A straight line needs only its ends.
        let stride = match frame.curvilinear() {
            Some(_) => 1,
            None => samples.len() - 1,
        };
        for line in frame.window[across].clone() {
            let position = |sample: usize| {
                let mut index = [line; 2];
                index[along] = sample;
                frame.sample(index)
            };
            let points: Vec<Point> = samples.clone().step_by(stride).map(position).collect();
            let stretches = points.split(|point| point[0].is_nan());
            paths.extend(
                stretches
                    .filter(|points| points.len() > 1)
                    .map(<[_]>::to_vec),
            );
        }
    }
    paths
}
