//! Pairs the ends of arcs across the sides of leaves, and gives each pair an id.
//!
//! Neighbouring leaves may differ in size. But each has proved where every level crosses its sides,
//! so along any line the two flanks have the same crossings, in the same order.

use rayon::prelude::*;

use super::findings::{Findings, FoundLeaf};
use super::records::ROOT_UNITS;
use crate::extract::quadtree::Claimed;
use crate::field::Frame;
use crate::geometry::{CellEdge, EdgeId};

/// One level on a line that runs through a root, or along its side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Track {
    /// The root that the line is in, or that has it for its bottom or left side.
    root: [u32; 2],
    /// The axis that it runs along.
    axis: u8,
    /// Where it is on the other axis, in units of the root.
    offset: u16,
    level: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ArcEnd {
    track: Track,
    /// Whether its leaf lies after the line, and not before it.
    is_after: bool,
    /// Where its leaf starts along the line.
    start: u16,
    arc: usize,
    /// 0 where the arc enters, and 1 where it leaves.
    end: u8,
}

/// The ends of all arcs, track by track.
pub(super) struct Meetings(Vec<ArcEnd>);

impl Track {
    fn of(leaf: &FoundLeaf, side: u8, level: u32) -> Self {
        let across = usize::from(1 - side % 2);
        let position = u32::from(leaf.corners[usize::from(side == 1 || side == 2)][across]);
        let mut root = leaf.root.map(|index| index as u32);
        root[across] += position / ROOT_UNITS;
        Self {
            root,
            axis: side % 2,
            offset: (position % ROOT_UNITS) as u16,
            level,
        }
    }

    /// The roots before and after it. Either may be outside the frame.
    fn flanks(self) -> [[usize; 2]; 2] {
        let after = self.root.map(|index| index as usize);
        let mut before = after;
        if self.offset == 0 {
            let across = usize::from(1 - self.axis);
            before[across] = before[across].wrapping_sub(1);
        }
        [before, after]
    }

    /// The id that the quadtree and the boundary know it by, if it is the side of a root.
    fn side_id(self) -> Option<EdgeId> {
        let side = [CellEdge::Bottom, CellEdge::Left][usize::from(self.axis)];
        (self.offset == 0).then(|| EdgeId::of_cell(self.flanks()[1], side))
    }
}

/// The ends on one track, for each flank.
fn by_flank(ends: &[ArcEnd]) -> [&[ArcEnd]; 2] {
    ends.split_at(ends.partition_point(|end| !end.is_after))
        .into()
}

impl Meetings {
    pub fn new(findings: &Findings) -> Self {
        let mut ends = Vec::with_capacity(2 * findings.arcs.len());
        for leaf in &findings.leaves {
            for number in leaf.arcs.clone() {
                let arc = &findings.arcs[number];
                for (end, side) in (0..).zip(arc.sides) {
                    ends.push(ArcEnd {
                        track: Track::of(leaf, side, arc.level),
                        is_after: side == 0 || side == 3,
                        start: leaf.corners[0][usize::from(side % 2)],
                        arc: number,
                        end,
                    });
                }
            }
        }
        ends.par_sort_unstable();
        Self(ends)
    }

    fn tracks(&self) -> impl Iterator<Item = &[ArcEnd]> {
        self.0.chunk_by(|a, b| a.track == b.track)
    }

    /// Claims each root whose arcs would not meet what lies beyond it. The quadtree and the
    /// boundary have one id for a root's side, so a level may cross that only once.
    pub fn claim_unmatched(&self, frame: &Frame, claimed: &mut Claimed) {
        let is_plain = |ends: &[ArcEnd]| by_flank(ends).map(<[_]>::len) == [1, 1];
        let doubtful: Vec<&[ArcEnd]> = self.tracks().filter(|ends| !is_plain(ends)).collect();
        loop {
            let claimed_before = claimed.len();
            for ends in &doubtful {
                let flanks = ends[0].track.flanks();
                let counts = by_flank(ends).map(<[_]>::len);
                let is_kept = flanks.map(|root| is_in(frame, root) && !claimed.contains(&root));
                for flank in (0..2).filter(|&flank| is_kept[flank]) {
                    let is_unmatched = if is_kept[1 - flank] {
                        counts[0] != counts[1]
                    } else {
                        counts[flank] > 1
                    };
                    if is_unmatched {
                        claimed.insert(flanks[flank]);
                    }
                }
            }
            if claimed.len() == claimed_before {
                return;
            }
        }
    }

    /// For each arc, the ids of its two ends.
    pub fn ids(&self) -> Vec<[EdgeId; 2]> {
        let mut ids = vec![[numbered_id(0); 2]; self.0.len() / 2];
        let mut first_number = 0;
        for ends in self.tracks() {
            for flank in by_flank(ends) {
                let side_id = ends[0].track.side_id().filter(|_| flank.len() == 1);
                for (number, end) in (first_number..).zip(flank) {
                    ids[end.arc][usize::from(end.end)] = side_id.unwrap_or(numbered_id(number));
                }
            }
            first_number += ends.len();
        }
        ids
    }
}

pub(super) fn is_in(frame: &Frame, root: [usize; 2]) -> bool {
    (0..2).all(|axis| frame.cell_range(axis).contains(&root[axis]))
}

/// No root is cut along a diagonal, so the diagonals' ids are free for other crossings.
fn numbered_id(number: usize) -> EdgeId {
    const ROW_LENGTH: usize = 1 << 16;
    EdgeId::of_cell([number % ROW_LENGTH, number / ROW_LENGTH], CellEdge::Rising)
}
