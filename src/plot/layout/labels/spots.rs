//! The places along a line where a label could go, and how good each is.
//!
//! Lengths here are in multiples of the type size. They and the costs were chosen by eye.

use glam::Vec2;

use super::Label;
use super::occupancy::{Occupancy, Occupant};
use crate::plot::paths::PixelLine;

/// The most between one spot and the next.
const SPOT_SPACING: f32 = 0.4;
/// The most that a line may stray from its label's axis.
const MOST_BEND: f32 = 0.33;
/// Round a label, along it and across it. Other lines here do not rule a spot out, but cost.
const BREATHING_ROOM: Vec2 = Vec2::new(0.5, 0.45);

/// A line must be this many labels long, so that a label is not most of it.
const LEAST_LABELS_A_LINE: usize = 3;
/// The ends of the stretch under a label must be this share of its length apart.
const LEAST_CHORD: f32 = 0.9;
/// A label moves this share of the way from the chord to the middle of the line's bulge.
const BULGE_FOLLOWED: f32 = 0.6;
/// A unit vector with less x than this is upright, and its label reads upward.
const UPRIGHT: f32 = 1e-3;
/// In pixels. Bounds the work on a segment that runs far outside a view that is zoomed in.
const LONGEST_SEGMENT: f32 = 1e5;

const BEND_COST: f32 = 2.0;
const TILT_COST: f32 = 0.5;
const CLUTTER_COST: f32 = 20.0;
const CROWDING_COST: f32 = 4.0;
/// Times the logarithm of the line's length, so that long lines are labelled first.
const LENGTH_REWARD: f32 = 0.1;
/// The crowding of a label whose breathing room reaches the frame.
const CROWDING_AT_FRAME: f32 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub label: Label,
    /// The index of its line.
    pub line: usize,
    /// The share of the label that other lines cross.
    pub clutter: f32,
    /// Lower is better.
    pub cost: f32,
}

pub(super) struct SpotFinder<'a> {
    pub occupancy: &'a Occupancy,
    pub type_size: f32,
    pub most_clutter: f32,
}

impl SpotFinder<'_> {
    /// The spots on a line for a label whose width and height are twice `half`.
    pub fn along(&self, line: &PixelLine, index: usize, half: Vec2) -> Vec<Spot> {
        let steps_a_half = (half.x / (SPOT_SPACING * self.type_size)).ceil() as usize;
        let steps_a_label = 2 * steps_a_half;
        let mut points = evenly_spaced(&line.points, half.x / steps_a_half as f32);
        let count = points.len();
        if count < LEAST_LABELS_A_LINE * steps_a_label {
            return Vec::new();
        }
        if line.points.first() == line.points.last() {
            points.extend_from_within(..steps_a_label);
        } else {
            // Some of an open line must show beyond its label.
            points.truncate(count - steps_a_half / 2);
            points.drain(..steps_a_half / 2);
        }

        let reward = LENGTH_REWARD * (count as f32).ln();
        let spot_over = |stretch: &[Vec2]| {
            let (label, bend) = self.label_over(stretch, line.level, half)?;
            let mut spot = self.judge(label, bend, index)?;
            spot.cost -= reward;
            Some(spot)
        };
        points
            .windows(steps_a_label + 1)
            .filter_map(spot_over)
            .collect()
    }

    /// The label over a stretch of line, and the stretch's bend, if it is straight enough.
    fn label_over(&self, stretch: &[Vec2], level: usize, half: Vec2) -> Option<(Label, f32)> {
        let start = stretch[0];
        let end = stretch[stretch.len() - 1];
        let chord = (end - start).try_normalize()?;
        let reads_forward = chord.x > UPRIGHT || (chord.x > -UPRIGHT && chord.y < 0.0);
        let mut label = Label {
            level,
            centre: start.midpoint(end),
            direction: if reads_forward { chord } else { -chord },
            half,
        };

        let mut least = 0.0_f32;
        let mut most = 0.0_f32;
        for &point in stretch {
            let across = label.local(point).y;
            least = least.min(across);
            most = most.max(across);
        }
        let bend = (most - least) / self.type_size;
        if bend > MOST_BEND || start.distance(end) < LEAST_CHORD * 2.0 * half.x {
            return None;
        }
        label.centre += label.direction.perp() * (BULGE_FOLLOWED * 0.5 * (least + most));
        Some((label, bend))
    }

    fn judge(&self, label: Label, bend: f32, line: usize) -> Option<Spot> {
        let own_line = Occupant::line(line);
        let clutter = self
            .occupancy
            .clutter(&label, own_line, self.most_clutter)?;
        let with_room = Label {
            half: label.half + BREATHING_ROOM * self.type_size,
            ..label
        };
        let crowding = self.occupancy.clutter(&with_room, own_line, 1.0);
        let cost = BEND_COST * bend
            + TILT_COST * label.direction.y.powi(2)
            + CLUTTER_COST * clutter
            + CROWDING_COST * crowding.unwrap_or(CROWDING_AT_FRAME);
        Some(Spot {
            label,
            line,
            clutter,
            cost,
        })
    }
}

fn evenly_spaced(points: &[Vec2], spacing: f32) -> Vec<Vec2> {
    let mut spaced = Vec::new();
    // From the start of the segment to the next point.
    let mut ahead = 0.0;
    for &[from, to] in points.array_windows() {
        let length = from.distance(to).min(LONGEST_SEGMENT);
        while ahead < length {
            spaced.push(from.lerp(to, ahead / length));
            ahead += spacing;
        }
        ahead -= length;
    }
    spaced
}
