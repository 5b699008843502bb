//! Drops the vertices that a picture cannot show, by Douglas and Peucker's method.

use glam::Vec2;

use crate::plot::scene::Segment;

/// How far simplifying may move a line, in pixels.
const SLACK: f32 = 0.08;
/// Runs of this many vertices are simplified alone, which keeps the worst case linear.
const RUN: usize = 256;

pub(super) fn simplified(points: &[Vec2]) -> Vec<Vec2> {
    let mut kept = vec![points[0]];
    let mut from = 0;
    // The vertices that are sure to be kept, with the next one last.
    let mut ends: Vec<usize> = (1..points.len()).rev().step_by(RUN).collect();
    while let Some(&to) = ends.last() {
        if let Some(offset) = farthest_astray(&points[from..=to]) {
            ends.push(from + offset);
        } else {
            kept.push(points[to]);
            from = to;
            ends.pop();
        }
    }
    kept
}

/// The vertex that is farthest from the run's chord, if that is beyond the slack.
fn farthest_astray(run: &[Vec2]) -> Option<usize> {
    let last = run.len() - 1;
    let chord = Segment::new(run[0], run[last]);
    let mut farthest = None;
    let mut greatest = SLACK * SLACK;
    for (index, &point) in run[..last].iter().enumerate().skip(1) {
        let squared_distance = chord.offset_of(point).length_squared();
        if squared_distance > greatest {
            farthest = Some(index);
            greatest = squared_distance;
        }
    }
    farthest
}
