//! Judges cells by interval bounds, so that nothing can hide between samples.

use super::Task;
use super::cell::{Cell, Graph, Kind, Place, Reason, Verdict, index_of};
use crate::extract::tracer::{STEEPEST, slope};
use crate::math::{Bounds, Interval};

/// The most points spent parting the crossings of one side.
const SIDE_ALLOWANCE: usize = 512;
/// Two crossings on a side are not parted if they are closer than this share of the tolerance.
const SIDE_FLOOR: f64 = 1e-3;

impl Task<'_> {
    /// The band that holds all of `range`, if one does.
    fn sole_band(&self, range: Interval) -> Option<u32> {
        let band = self.levels.partition_point(|&level| level <= range.lo);
        self.levels
            .get(band)
            .is_none_or(|&level| level > range.hi)
            .then_some(band as u32)
    }

    pub(super) fn judge_by_bounds(&self, cell: Cell) -> Verdict {
        if !self.surface.is_whole(cell.root()) {
            return Verdict::Keep(Kind::Rough { may_jump: false });
        }
        let enclosure @ [range, fx, fy] = self.surface.enclose(cell.area());
        let band = self.sole_band(range);
        match band {
            _ if range.is_void() => return Verdict::Void,
            Some(band) if range.is_defined() => return Verdict::Keep(Kind::Clear(band)),
            Some(_) => return Verdict::Split(Reason::Break),
            None if range.may_jump() => return Verdict::Split(Reason::Break),
            None if !range.is_defined() => return Verdict::Split(Reason::Fringe),
            None => {}
        }
        // Where a partial derivative keeps its sign, curves are graphs over the other axis.
        let scale = self.scale(cell);
        let steepness = |along: usize| {
            [fx, fy][along].magnitude()
                / scale[along]
                / ([fy, fx][along].mignitude() / scale[1 - along])
        };
        let along = usize::from(steepness(1) < steepness(0) || steepness(0).is_nan());
        if steepness(along) <= STEEPEST {
            let across = [fy, fx][along];
            return Verdict::Keep(Kind::Simple(Graph {
                along,
                slope: slope([fx, fy][along], across),
                rising: across.lo > 0.0,
            }));
        }
        self.sole_band(self.surface.tighten(cell.area(), enclosure))
            .map_or(Verdict::Split(Reason::Tangle), |band| {
                Verdict::Keep(Kind::Clear(band))
            })
    }

    /// Adds points that cut a side into stretches which each level crosses at most once. Returns whether
    /// that could be done.
    pub(super) fn part_crossings(&self, cell: Cell, side: usize, points: &mut Vec<Place>) -> bool {
        let (along, first) = (side % 2, points.len());
        let floor =
            (SIDE_FLOOR * self.tolerance / self.scale(cell)[along]).max(8.0 * self.rounding);
        let mut stretches = std::collections::VecDeque::from([cell.side(side)]);
        while let Some([a, b]) = stretches.pop_front() {
            let area = Bounds {
                min: index_of(a),
                max: index_of(b),
            };
            if area.size()[along] <= floor || b[along] - a[along] < 2 {
                continue;
            }
            let enclosure = self.surface.enclose(area);
            if enclosure[1 + along].keeps_sign()
                || self.sole_band(enclosure[0]).is_some()
                || self
                    .sole_band(self.surface.tighten(area, enclosure))
                    .is_some()
            {
                continue;
            }
            if points.len() - first == SIDE_ALLOWANCE {
                // A curve that runs along the side, as on an axis of symmetry, has no crossings to part.
                return stretches
                    .into_iter()
                    .chain([[a, b]])
                    .all(|stretch| self.is_level_along(cell, side, stretch));
            }
            let middle = [0, 1].map(|k| a[k].midpoint(b[k]));
            points.push(middle);
            stretches.extend([[a, middle], [middle, b]]);
        }
        true
    }

    /// Whether any curve that crosses a stretch of a side stays well within the tolerance of all of it.
    fn is_level_along(&self, cell: Cell, side: usize, [a, b]: [Place; 2]) -> bool {
        let (area, across) = (
            Bounds {
                min: index_of(a),
                max: index_of(b),
            },
            1 - side % 2,
        );
        let enclosure = self.surface.enclose(area);
        let reach =
            self.surface.tighten(area, enclosure).width() / enclosure[1 + across].mignitude();
        reach * self.scale(cell)[across] <= self.tolerance / 4.0
    }
}
