//! Traces the arcs of one convex cell to the tolerance.
//!
//! The arcs are graphs over one axis, and points here are (along, across). Bounds on the slope
//! bound how far an arc strays from its chord, so the tolerance is proved, not sampled. All of a
//! cell's arcs take their vertices at the same stations along the axis, which keeps different
//! levels from crossing.

use super::crowding::{Crowding, common_marks};
use crate::geometry::Marks;
use crate::math::{Bounds, Bracket, Interval, Point};

const ALONG: usize = 0;
const ACROSS: usize = 1;

/// The steepest that an arc may be over the axis it is traced along. Any more than 1 lets a cell
/// hold a curve that turns; much more makes the bounds on its slope loose.
pub(super) const STEEPEST: f64 = 4.0;
/// A slab is cut into at most this many at once, since bounds tighten as slabs narrow.
const MOST_PARTS: f64 = 6.0;
/// The most stations in one cell. The finest tolerance needs fewer unless the bounds are useless.
const MOST_STATIONS: usize = 1 << 16;
/// A slab this many roundings wide cannot be cut into parts that keep their order.
const NARROWEST_SLAB: f64 = 64.0;
/// The bulge is itself rounded, so a search for the curve reaches a little further.
const SEARCH_REACH: f64 = 1.001;
/// A vertex is bracketed to this share of the tolerance. Interpolation does far better than that.
const VERTEX_PRECISION: f64 = 1.0 / 16.0;

/// Bounds on the slope of level curves, given those on the derivatives along and across.
pub(super) fn slope(along: Interval, across: Interval) -> Interval {
    let ratio = along / across;
    Interval::new(-ratio.hi, -ratio.lo)
}

/// A convex cell across which the field only rises, or only falls.
pub(super) trait Region {
    fn value(&self, at: Point) -> f64;

    /// Bounds on the slope of level curves in the part of `area` that is in the cell.
    fn slope(&self, area: Bounds) -> Interval;

    /// The cell's vertices, in order either way round.
    fn outline(&self) -> &[Point];

    /// Where the cell begins and ends across, at a station.
    fn extent(&self, station: f64) -> [f64; 2];

    /// Where an arc is at a station, if that is to be modelled and not solved for.
    fn modelled(&self, _arc: usize, _station: f64) -> Option<f64> {
        None
    }
}

/// An arc to trace. Its ends are in order along the axis.
#[derive(Clone, Copy)]
pub(super) struct Chord {
    pub level: f64,
    pub ends: [Point; 2],
    /// Both ends are on one side of the cell, so it needs a point off that side.
    pub returns: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Tracer<'a> {
    pub region: &'a dyn Region,
    /// Bounds the slope in the whole cell.
    pub slope: Interval,
    /// Whether the field rises across.
    pub rising: bool,
    /// The lengths of a unit along and across, in the tolerance's units.
    pub scale: [f64; 2],
    pub tolerance: f64,
    /// How far rounding can move a point on its way to the output, in the region's units.
    pub rounding: f64,
}

pub(super) struct TracedCell {
    /// One for each chord.
    pub arcs: Vec<TracedArc>,
    /// Whether the tolerance was met.
    pub met: bool,
}

/// An arc's vertices. Their marks say which of them rounding could disturb.
pub(super) struct TracedArc {
    /// To be added to the marks of the chord's ends, which then need no other.
    pub end_marks: [Marks; 2],
    /// Those between the ends, in order along the axis.
    pub points: Vec<(Point, Marks)>,
}

impl Tracer<'_> {
    /// `chords` must be in order of level.
    pub fn trace(&self, chords: &[Chord]) -> TracedCell {
        let crowding = Crowding::new(self.region.outline(), self.rounding);
        let end_marks = crowding.of_ends(chords.iter().flat_map(|chord| chord.ends));
        let unstarted = |&end_marks: &[Marks; 2]| TracedArc {
            end_marks,
            points: Vec::new(),
        };
        let mut tracing = Tracing {
            tracer: self,
            crowding,
            stations: 0,
            cell: TracedCell {
                arcs: end_marks.as_chunks().0.iter().map(unstarted).collect(),
                met: true,
            },
        };

        let mut stations: Vec<f64> = chords
            .iter()
            .filter(|chord| chord.returns)
            .map(|chord| chord.ends[0][ALONG].midpoint(chord.ends[1][ALONG]))
            .collect();
        stations.sort_by(f64::total_cmp);
        let stretches = chords.iter().enumerate().map(|(arc, chord)| Stretch {
            arc,
            level: chord.level,
            ends: chord.ends,
            slope: self.slope,
        });
        tracing.cut(stretches.collect(), &stations);
        tracing.cell.share_marks();
        tracing.cell
    }

    /// How many times the tolerance a stretch may lie from its chord.
    fn excess(&self, stretch: &Stretch) -> f64 {
        let [from, to] = stretch.ends;
        let [run, rise] = [ALONG, ACROSS].map(|axis| (to[axis] - from[axis]) * self.scale[axis]);
        let mut deviation = stretch.bulge() * self.scale[ACROSS];
        if stretch.slope.is_unbounded() {
            // Only the cell confines it.
            let [least, most] = self.region.extent(from[ALONG]);
            deviation = (most - least) * self.scale[ACROSS];
        }
        // Measured square to the chord, unless the bulge could reach past the chord's ends.
        let is_steady = stretch.slope.width() * self.scale[ACROSS] < self.scale[ALONG];
        if is_steady && run > 0.0 {
            deviation *= run / (run * run + rise * rise).sqrt();
        }
        deviation / self.tolerance
    }

    /// The curve's coordinate across, at a station inside the stretch.
    fn solve(&self, stretch: &Stretch, station: f64) -> f64 {
        let [from, to] = stretch.ends;
        let level = stretch.level;
        let share = (station - from[ALONG]) / stretch.run();
        let on_chord = from[ACROSS] + share * (to[ACROSS] - from[ACROSS]);
        let reach = SEARCH_REACH * stretch.bulge() + self.rounding;
        let [least, most] = self.region.extent(station);
        let ends = [(on_chord - reach).max(least), (on_chord + reach).min(most)];

        let field = |across: f64| self.region.value([station, across]);
        let values = ends.map(field);
        let bracket = Bracket { ends, values };
        if !bracket.holds(level) || values.iter().any(|value| value.is_nan()) {
            let misses = values.map(|value| (value - level).abs());
            return ends[usize::from(misses[1] < misses[0])];
        }
        let width = VERTEX_PRECISION * bracket.width().min(self.tolerance / self.scale[ACROSS]);
        bracket
            .narrowed(level, width.max(self.rounding), field)
            .estimate(level)
    }
}

impl TracedCell {
    fn share_marks(&mut self) {
        let common = common_marks(self.marks().map(|marks| *marks));
        for marks in self.marks() {
            *marks |= common;
        }
    }

    fn marks(&mut self) -> impl Iterator<Item = &mut Marks> {
        self.arcs.iter_mut().flat_map(|arc| {
            let between = arc.points.iter_mut().map(|(_, marks)| marks);
            arc.end_marks.iter_mut().chain(between)
        })
    }
}

/// Part of an arc.
#[derive(Clone, Copy)]
struct Stretch {
    arc: usize,
    level: f64,
    ends: [Point; 2],
    slope: Interval,
}

impl Stretch {
    fn run(&self) -> f64 {
        self.ends[1][ALONG] - self.ends[0][ALONG]
    }

    /// How far the curve can lie from its chord, across: it leaves one end and reaches the other at
    /// the extremes of its slope.
    fn bulge(&self) -> f64 {
        let Interval { lo, hi, .. } = self.slope;
        let chord = (self.ends[1][ACROSS] - self.ends[0][ACROSS]) / self.run();
        if self.slope.is_unbounded() {
            f64::INFINITY
        } else if lo < chord && chord < hi {
            self.run() * (hi - chord) * (chord - lo) / (hi - lo)
        } else {
            0.0
        }
    }

    /// A box that the curve stays in.
    fn hull(&self) -> Bounds {
        let mut hull = Bounds::around(self.ends);
        if !self.slope.keeps_sign() {
            hull.min[ACROSS] -= self.bulge();
            hull.max[ACROSS] += self.bulge();
        }
        hull
    }
}

/// A vertex at a station.
struct StationPoint {
    arc: usize,
    at: Point,
    marks: Marks,
}

/// One cell's work in progress. A slab is the stretches between two stations.
struct Tracing<'a> {
    tracer: &'a Tracer<'a>,
    crowding: Crowding<'a>,
    stations: usize,
    cell: TracedCell,
}

impl Tracing<'_> {
    /// Cuts the stretches at each station, and refines the slabs in between.
    fn cut(&mut self, mut rest: Vec<Stretch>, stations: &[f64]) {
        self.stations += stations.len();
        for &station in stations {
            let (slab, points) = self.cut_off(&mut rest, station);
            self.refine(slab);
            for StationPoint { arc, at, marks } in points {
                self.cell.arcs[arc].points.push((at, marks));
            }
        }
        self.refine(rest);
    }

    /// Takes the slab before a station from `rest`. Also returns the vertices at that station.
    fn cut_off(&self, rest: &mut Vec<Stretch>, station: f64) -> (Vec<Stretch>, Vec<StationPoint>) {
        let Tracer { region, rising, .. } = *self.tracer;
        let mut slab = Vec::with_capacity(rest.len());
        let mut points = Vec::with_capacity(rest.len());
        // Each level takes the room that the lower ones have left, so their order is certain.
        let mut room = region.extent(station);
        for stretch in rest.iter_mut() {
            let [from, to] = stretch.ends;
            if to[ALONG] <= station {
                slab.push(*stretch);
            } else if from[ALONG] < station {
                let across = region
                    .modelled(stretch.arc, station)
                    .unwrap_or_else(|| self.tracer.solve(stretch, station));
                let at = [station, across.max(room[0]).min(room[1])];
                points.push(StationPoint {
                    arc: stretch.arc,
                    at,
                    marks: self.marks_within(room, at, stretch),
                });
                room[usize::from(!rising)] = at[ACROSS];
                slab.push(Stretch {
                    ends: [from, at],
                    ..*stretch
                });
                stretch.ends[0] = at;
            }
        }
        rest.retain(|stretch| stretch.ends[1][ALONG] > station);
        (slab, points)
    }

    /// A vertex is fragile if it is close to the cell's side, to the level before it, or to its
    /// neighbours on its own arc.
    fn marks_within(&self, room: [f64; 2], at: Point, stretch: &Stretch) -> Marks {
        let is_close = |other: f64, axis: usize| self.crowding.is_close(at[axis] - other, axis);
        let is_crowded = room.iter().any(|&limit| is_close(limit, ACROSS))
            || stretch.ends.iter().any(|end| is_close(end[ALONG], ALONG));
        if is_crowded {
            Marks::FRAGILE
        } else {
            Marks::empty()
        }
    }

    /// Cuts a slab until each stretch in it is within the tolerance of its chord.
    fn refine(&mut self, mut slab: Vec<Stretch>) {
        let tracer = self.tracer;
        let extent = Bounds::around(slab.iter().flat_map(|stretch| stretch.ends));
        let width = extent.size()[ALONG];
        let mut parts: f64 = 1.0;
        for stretch in &mut slab {
            if tracer.excess(stretch) > 1.0 {
                let nearby = tracer.region.slope(stretch.hull());
                stretch.slope = stretch.slope.intersection(nearby);
            }
            let excess = tracer.excess(stretch);
            if excess > 1.0 {
                // The deviation falls with the square of the run.
                let wanted = (excess.sqrt() * width / stretch.run()).ceil();
                parts = parts.max(wanted.clamp(2.0, MOST_PARTS));
            }
        }
        if parts == 1.0 {
            return;
        }
        if self.stations >= MOST_STATIONS || width <= NARROWEST_SLAB * tracer.rounding {
            self.cell.met = false;
            return;
        }
        let stations: Vec<f64> = (1..parts as usize)
            .map(|part| extent.min[ALONG] + width * part as f64 / parts)
            .collect();
        self.cut(slab, &stations);
    }
}
