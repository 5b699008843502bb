//! The cells that a field was contoured on, with the troublesome ones marked, as in Aramini's figure 9.

use glam::Vec2;
use rustc_hash::FxHashSet;

use super::scene::{Border, Color, Layer, Pen, Regions, Stroke, View};
use crate::contour::StartingCells;
use crate::extract::Outline;
use crate::notice::{Notice, NoticeKind};
use crate::report::Report;

/// Cells narrower than this many pixels are not drawn one by one.
const FINEST: f32 = 3.0;
const TROUBLE: Color = Color::from_hex(0xe8452c);

pub(super) fn layers(
    cells: &StartingCells,
    outlines: &[Outline],
    view: &View,
    ink: Color,
    unit: f32,
    report: &mut Report,
) -> [Layer; 2] {
    let mut paths: Vec<Vec<Vec2>> = Vec::new();
    let pixels = (view.area[1] - view.area[0]).element_product();
    match cells {
        StartingCells::Lattice(frame) if (frame.cells() as f32) < pixels / (FINEST * FINEST) => {
            let [columns, rows] = frame.window.clone();
            let line =
                |ends: [[usize; 2]; 2]| ends.map(|end| view.pixel(frame.sample(end))).to_vec();
            paths.extend(
                columns
                    .clone()
                    .map(|column| line([[column, rows.start], [column, rows.end - 1]])),
            );
            paths.extend(rows.map(|row| line([[columns.start, row], [columns.end - 1, row]])));
        }
        StartingCells::Triangles { count, edges } if (*count as f32) < pixels / FINEST => {
            paths.extend(
                edges
                    .iter()
                    .map(|ends| ends.map(|end| view.pixel(end)).to_vec()),
            );
        }
        _ => report.add_notice(Notice::new(
            NoticeKind::Omitted,
            "the cells are too fine to draw at this size, so only the troublesome ones are shown",
        )),
    }

    let (mut marked, mut dots) = (Vec::new(), FxHashSet::default());
    for Outline {
        corners,
        troublesome,
    } in outlines
    {
        let mut ring = corners.map(|corner| view.pixel(corner)).to_vec();
        ring.push(ring[0]);
        // Cells far smaller than a pixel would only be drawn over each other.
        if ring[0].distance(ring[2]) < 1.0 && !dots.insert(ring[0].to_array().map(|v| v as i32)) {
            continue;
        }
        let mirrored = (ring[1] - ring[0]).perp_dot(ring[2] - ring[0]) > 0.0;
        marked.extend(troublesome.then(|| Border {
            points: ring.clone(),
            sides: if mirrored {
                [None, Some(0)]
            } else {
                [Some(0), None]
            },
        }));
        paths.push(ring);
    }
    let pen = Pen::solid(ink.with_opacity(0.5), 0.55 * unit.max(1.0));
    [
        Layer::Regions(Regions {
            colors: vec![TROUBLE.with_opacity(0.35)],
            borders: marked,
        }),
        Layer::Strokes(
            paths
                .into_iter()
                .map(|points| Stroke { points, pen })
                .collect(),
        ),
    ]
}
