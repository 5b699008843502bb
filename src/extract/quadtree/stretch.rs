//! Searches one side of a leaf, by halving it until the bounds account for every stretch.
//!
//! Along a line, halving is cheap enough to go on down to the spacing of doubles. That is how a
//! curve is found that runs beside a pole, or the edge of the domain, far inside the tolerance.

use std::collections::VecDeque;

use super::cell::{Cell, Side};
use super::sampler::Sampler;
use super::task::Task;
use super::vertices::Sample;
use crate::formula::Breaks;
use crate::levels::{MISSING, band_of};
use crate::math::{Bounds, Interval, Point, step_between};

/// A stretch of this many roundings is not halved. It is longer than the sampler's step aside.
pub(super) const SHORTEST_STRETCH: f64 = 16.0;
/// A break that is not straight is placed to this share of the tolerance.
pub(super) const BREAK_PRECISION: f64 = 1.0 / 16.0;
/// Two crossings are not parted if their curve goes less than this share of the tolerance past the
/// side.
const SHALLOWEST_DIP: f64 = 1e-3;
/// If they cannot be parted, a dip of up to this share is still no fault.
const HARMLESS_DIP: f64 = 0.25;
/// A 0/0 is closed in to this share of the tolerance. Nearer to it, digits cancel.
const INDETERMINATE_PRECISION: f64 = 1.0 / 8.0;
/// Bounds are taken to be exact if a sample is within this share of their width from their end.
const TIGHTNESS: f64 = 1e-2;

/// What a search is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Quarry {
    /// A curve of a continuous field that crosses the side and comes back.
    Turns,
    /// Curves and seams, and where the field's domain ends.
    CurvesBesideBreak { is_straight: bool },
    /// Only where the domain ends, along a straight break.
    EdgeOfDomain,
}

#[derive(Default)]
pub(super) struct Findings {
    pub samples: Vec<Sample>,
    /// The allowance ran out.
    pub is_cut_short: bool,
    /// A curve may lie between two neighbouring doubles.
    pub has_lost_curve: bool,
}

pub(super) struct SideSearch<'a> {
    task: &'a Task<'a>,
    sampler: &'a Sampler<'a>,
    cell: Cell,
    side: Side,
    quarry: Quarry,
}

#[derive(Clone, Copy)]
struct SideStretch {
    /// Along the side, the lesser first.
    ends: [f64; 2],
    /// It was cut from a stretch with a 0/0, beside which bounds are too loose to be of use.
    is_beside_indeterminate: bool,
}

impl SideStretch {
    fn length(self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    fn middle(self) -> f64 {
        self.ends[0].midpoint(self.ends[1])
    }
}

impl<'a> SideSearch<'a> {
    pub fn new(
        task: &'a Task<'a>,
        sampler: &'a Sampler<'a>,
        cell: Cell,
        side: Side,
        quarry: Quarry,
    ) -> Self {
        Self {
            task,
            sampler,
            cell,
            side,
            quarry,
        }
    }

    /// Searches with at most `allowance` halvings, and finds nothing if they are too few.
    pub fn run(&self, allowance: usize) -> Findings {
        let (mut findings, cuts, unsettled) = self.halve(allowance);
        findings.is_cut_short = !unsettled.is_empty();
        if !findings.is_cut_short {
            self.add_cuts(cuts, &mut findings);
        }
        findings
    }

    /// Searches with at most `allowance` halvings, and keeps what they find.
    pub fn run_to_the_end(&self, allowance: usize) -> Findings {
        let (mut findings, cuts, unsettled) = self.halve(allowance);
        // A curve that runs along the side, as on an axis of symmetry, has no crossings to part.
        let is_harmless = |&stretch: &SideStretch| self.is_dip_harmless(stretch);
        findings.is_cut_short = !unsettled.iter().all(is_harmless);
        self.add_cuts(cuts, &mut findings);
        findings
    }

    /// Also returns where the side was cut, and the stretches that the allowance did not reach.
    fn halve(&self, allowance: usize) -> (Findings, Vec<f64>, VecDeque<SideStretch>) {
        let mut findings = Findings::default();
        let mut cuts = Vec::new();
        let mut waiting = VecDeque::new();
        let mut next = Some(self.whole_side());
        while let Some(mut stretch) = next {
            if !self.settle(&mut stretch, &mut findings) {
                if cuts.len() == allowance {
                    waiting.push_back(stretch);
                    break;
                }
                let [from, to] = stretch.ends;
                let middle = stretch.middle();
                cuts.push(middle);
                for ends in [[from, middle], [middle, to]] {
                    waiting.push_back(SideStretch { ends, ..stretch });
                }
            }
            next = waiting.pop_front();
        }
        (findings, cuts, waiting)
    }

    /// Adds a sample at each cut that has another band next to it. The rest would only lengthen
    /// the leaves' rings.
    fn add_cuts(&self, mut cuts: Vec<f64>, findings: &mut Findings) {
        if cuts.is_empty() {
            return;
        }
        let along = self.side.along();
        cuts.extend(self.whole_side().ends);
        let mut samples = std::mem::take(&mut findings.samples);
        samples.extend(cuts.into_iter().map(|position| self.sample(position)));
        samples.sort_by(|a, b| a.at[along].total_cmp(&b.at[along]));
        for run in samples.windows(3) {
            if run[0].band != run[1].band || run[1].band != run[2].band {
                findings.samples.push(run[1]);
            }
        }
    }

    /// Whether a stretch needs no halving. If so, any sample that it needs has been added.
    fn settle(&self, stretch: &mut SideStretch, findings: &mut Findings) -> bool {
        let Task { surface, .. } = self.task;
        match self.quarry {
            Quarry::Turns => return self.settle_continuous(*stretch, findings),
            Quarry::EdgeOfDomain => {
                self.find_edge(*stretch, findings);
                return true;
            }
            Quarry::CurvesBesideBreak { .. } => {}
        }
        let area = self.area(*stretch);
        let range = surface.range(area);
        let is_one_band = self.task.sole_band(range).is_some();
        if range.is_never_finite() || (is_one_band && range.is_always_finite()) {
            return true;
        }
        let Some(breaks) = range.may_break().then(|| surface.breaks(area)).flatten() else {
            return stretch.is_beside_indeterminate || self.settle_continuous(*stretch, findings);
        };

        if !self.task.is_any_crossed(&breaks.branches) {
            if !range.is_always_finite() {
                self.find_edge(*stretch, findings);
            }
            return true;
        }
        stretch.is_beside_indeterminate = breaks.is_indeterminate;
        if self.is_shortest(*stretch) {
            if !breaks.is_indeterminate {
                self.settle_shortest(*stretch, &breaks, findings);
            }
            return true;
        }
        let is_closed_in = stretch.length() * self.scale()[0] <= INDETERMINATE_PRECISION;
        breaks.is_indeterminate && is_closed_in && !self.runs_toward_a_level(*stretch)
    }

    fn settle_continuous(&self, stretch: SideStretch, findings: &mut Findings) -> bool {
        let area = self.area(stretch);
        let enclosure @ [range, slopes @ ..] = self.task.surface.enclose(area);
        let slope = slopes[self.side.along()];
        if slope.keeps_sign() || self.task.sole_band(range).is_some() {
            return true;
        }
        let range = self.task.surface.tighten(area, enclosure);
        if self.task.sole_band(range).is_some() || self.dip(range, slopes) <= SHALLOWEST_DIP {
            return true;
        }
        let is_shortest = self.is_shortest(stretch);
        if is_shortest && slope.is_unbounded() && self.dip(range, slopes) > HARMLESS_DIP {
            findings.has_lost_curve = true;
        }
        is_shortest
    }

    /// A stretch that cannot be halved has a break, and a branch that may take a level.
    fn settle_shortest(&self, stretch: SideStretch, breaks: &Breaks, findings: &mut Findings) {
        if let Some(value) = self.limit_at_edge(stretch, breaks) {
            let at = self.point(stretch.middle());
            let band = band_of(self.task.levels, value);
            findings.samples.push(Sample { at, value, band });
            return;
        }
        // With a bounded slope, a branch changes by next to nothing in so short a stretch.
        let [_, slopes @ ..] = self.task.surface.enclose(self.area(stretch));
        let is_lost = |&branch: &Interval| {
            self.task.sole_band(branch).is_none() && self.dip(branch, slopes) > HARMLESS_DIP
        };
        if slopes[self.side.along()].is_unbounded() && breaks.branches.iter().any(is_lost) {
            findings.has_lost_curve = true;
        }
    }

    /// The value that the field tends to, if its domain ends in the stretch. No double may be close
    /// enough to give it, as for a logarithm or a tenth root. But if the last value is at one end
    /// of the bounds, the limit is at the other.
    fn limit_at_edge(&self, stretch: SideStretch, breaks: &Breaks) -> Option<f64> {
        let &[branch] = &breaks.branches[..] else {
            return None;
        };
        let [first, second] = stretch.ends.map(|end| self.sample(end).value);
        if branch.may_jump() || first.is_nan() == second.is_nan() {
            return None;
        }
        let last = if first.is_nan() { second } else { first };
        let [near, far] = if last - branch.lo < branch.hi - last {
            [branch.lo, branch.hi]
        } else {
            [branch.hi, branch.lo]
        };
        let reach = if far.is_finite() { far - last } else { last };
        let is_tight = (near - last).abs() <= TIGHTNESS * reach.abs();
        is_tight.then(|| far.clamp(f64::MIN, f64::MAX))
    }

    /// If just one end of a stretch is defined, adds the last sample that is.
    fn find_edge(&self, stretch: SideStretch, findings: &mut Findings) {
        let along = self.side.along();
        let (start, mut undefined) = match stretch.ends.map(|end| self.sample(end)) {
            [first, second] if (first.band == MISSING) == (second.band == MISSING) => return,
            [first, second] if second.band == MISSING => (first, second),
            [first, second] => (second, first),
        };
        let mut precision = SHORTEST_STRETCH * self.task.rounding;
        if let Quarry::CurvesBesideBreak { is_straight: false } = self.quarry {
            precision = precision.max(BREAK_PRECISION / self.scale()[0]);
        }
        let mut defined = start;
        while (defined.at[along] - undefined.at[along]).abs() > precision {
            let middle = self.sample(defined.at[along].midpoint(undefined.at[along]));
            if middle.band == MISSING {
                undefined = middle;
            } else {
                defined = middle;
            }
        }
        if defined.at != start.at {
            findings.samples.push(defined);
        }
    }

    /// Whether the field, on its way to a 0/0 in the stretch, still has a level ahead of it.
    fn runs_toward_a_level(&self, stretch: SideStretch) -> bool {
        let [from, to] = stretch.ends.map(|end| self.point(end));
        [[to, from], [from, to]].into_iter().any(|[inner, end]| {
            let approach = self.task.approach(end, step_between(inner, end));
            approach.may_reach_a_level(self.task.levels)
        })
    }

    /// How far past the side a curve can go, in tolerances, where the field has this range on it.
    fn dip(&self, range: Interval, slopes: [Interval; 2]) -> f64 {
        let dip = range.width() / slopes[1 - self.side.along()].mignitude() * self.scale()[1];
        if dip.is_nan() { f64::INFINITY } else { dip }
    }

    fn is_dip_harmless(&self, stretch: SideStretch) -> bool {
        let area = self.area(stretch);
        let enclosure @ [range, slopes @ ..] = self.task.surface.enclose(area);
        if range.may_break() {
            return false;
        }
        let range = self.task.surface.tighten(area, enclosure);
        slopes[self.side.along()].keeps_sign()
            || self.task.sole_band(range).is_some()
            || self.dip(range, slopes) <= HARMLESS_DIP
    }

    fn is_shortest(&self, stretch: SideStretch) -> bool {
        stretch.length() <= SHORTEST_STRETCH * self.task.rounding
    }

    /// The length of a unit along the side and across it, in tolerances.
    fn scale(&self) -> [f64; 2] {
        let scale = self.task.scale(self.cell);
        [scale[self.side.along()], scale[1 - self.side.along()]]
    }

    fn whole_side(&self) -> SideStretch {
        let ends = self.cell.ends_of(self.side);
        SideStretch {
            ends: ends.map(|end| end[self.side.along()]),
            is_beside_indeterminate: false,
        }
    }

    fn point(&self, position: f64) -> Point {
        let [mut point, _] = self.cell.ends_of(self.side);
        point[self.side.along()] = position;
        point
    }

    fn area(&self, stretch: SideStretch) -> Bounds {
        let [min, max] = stretch.ends.map(|end| self.point(end));
        Bounds { min, max }
    }

    fn sample(&self, position: f64) -> Sample {
        Sample::new(self.point(position), self.sampler, self.task.levels)
    }
}
