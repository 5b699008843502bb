//! Traces the arcs of one convex cell to the tolerance.
//!
//! The arcs are graphs over one axis, and points here are (along, across). Bounds on the slope bound how far
//! an arc strays from its chord, so the tolerance is proved, not sampled. All of a cell's arcs take their
//! vertices at the same stations along the axis, which keeps different levels from crossing.

use super::root::Bracket;
use crate::math::{Bounds, Interval, Point};

/// The steepest that an arc may be over the axis it is traced along.
pub(super) const STEEPEST: f64 = 4.0;
/// A stretch is cut into at most this many at once, since bounds tighten as stretches shorten.
const MOST_PARTS: f64 = 6.0;
/// The most stations in one cell.
const ALLOWANCE: usize = 1 << 16;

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
    /// The precision of coordinates.
    pub rounding: f64,
}

/// Each arc's points between its ends, and whether the tolerance was met.
pub(super) struct Traced {
    pub points: Vec<Vec<Point>>,
    pub met: bool,
    stations: usize,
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
    /// How far the curve can lie from its chord, across: it leaves one end and reaches the other at the
    /// extremes of its slope.
    fn bulge(&self) -> f64 {
        let ([from, to], Interval { lo, hi, .. }) = (self.ends, self.slope);
        let chord = (to[1] - from[1]) / (to[0] - from[0]);
        if lo < chord && chord < hi {
            (to[0] - from[0]) * (hi - chord) * (chord - lo) / (hi - lo)
        } else {
            0.0
        }
    }

    fn hull(&self) -> Bounds {
        let Bounds { min, max } = Bounds::around(self.ends);
        let margin = if self.slope.keeps_sign() {
            0.0
        } else {
            self.bulge()
        };
        Bounds {
            min: [min[0], min[1] - margin],
            max: [max[0], max[1] + margin],
        }
    }
}

impl Tracer<'_> {
    /// `chords` must be in order of level.
    pub fn trace(&self, chords: &[Chord]) -> Traced {
        let mut stations: Vec<f64> = chords
            .iter()
            .filter(|chord| chord.returns)
            .map(|chord| chord.ends[0][0].midpoint(chord.ends[1][0]))
            .collect();
        stations.sort_by(f64::total_cmp);
        let stretches = chords.iter().enumerate().map(|(arc, chord)| Stretch {
            arc,
            level: chord.level,
            ends: chord.ends,
            slope: self.slope,
        });
        let mut traced = Traced {
            points: vec![Vec::new(); chords.len()],
            met: true,
            stations: 0,
        };
        self.cut(stretches.collect(), &stations, &mut traced);
        traced
    }

    /// Cuts the stretches at each station, and refines the slabs in between.
    fn cut(&self, mut rest: Vec<Stretch>, stations: &[f64], traced: &mut Traced) {
        traced.stations += stations.len();
        for &station in stations {
            let (mut slab, mut cuts, mut room) = (
                Vec::with_capacity(rest.len()),
                Vec::new(),
                self.region.extent(station),
            );
            rest.retain_mut(|stretch| {
                let [from, to] = stretch.ends;
                if to[0] <= station {
                    slab.push(*stretch);
                } else if from[0] < station {
                    let across = self
                        .region
                        .modelled(stretch.arc, station)
                        .unwrap_or_else(|| self.solve(stretch, station));
                    // Each level takes the room that the lower ones have left, so their order is certain.
                    let point = [station, across.max(room[0]).min(room[1])];
                    room[usize::from(!self.rising)] = point[1];
                    slab.push(Stretch {
                        ends: [from, point],
                        ..*stretch
                    });
                    cuts.push((stretch.arc, point));
                    stretch.ends[0] = point;
                }
                to[0] > station
            });
            self.refine(slab, traced);
            cuts.into_iter()
                .for_each(|(arc, point)| traced.points[arc].push(point));
        }
        self.refine(rest, traced);
    }

    fn refine(&self, mut slab: Vec<Stretch>, traced: &mut Traced) {
        let Bounds {
            min: [from, _],
            max: [to, _],
        } = Bounds::around(slab.iter().flat_map(|stretch| stretch.ends));
        let mut parts: f64 = 1.0;
        for stretch in &mut slab {
            if self.deviation(stretch) > self.tolerance {
                stretch.slope = stretch
                    .slope
                    .intersection(self.region.slope(stretch.hull()));
            }
            let excess = self.deviation(stretch) / self.tolerance;
            if excess > 1.0 {
                parts = parts.max(
                    (excess.sqrt() * (to - from) / (stretch.ends[1][0] - stretch.ends[0][0]))
                        .ceil()
                        .clamp(2.0, MOST_PARTS),
                );
            }
        }
        if parts > 1.0 && traced.stations < ALLOWANCE && to - from > 64.0 * self.rounding {
            let stations: Vec<f64> = (1..parts as usize)
                .map(|k| from + (to - from) * k as f64 / parts)
                .collect();
            self.cut(slab, &stations, traced);
        } else {
            traced.met &= parts == 1.0;
        }
    }

    /// A bound on the distance between a stretch and its chord.
    fn deviation(&self, stretch: &Stretch) -> f64 {
        let [from, to] = stretch.ends;
        let [run, rise] = [0, 1].map(|k| (to[k] - from[k]) * self.scale[k]);
        let bulge = stretch.bulge() * self.scale[1];
        // Measured square to the chord, unless the bulge could reach past the chord's ends.
        let steady = stretch.slope.width() * self.scale[1] < self.scale[0];
        if steady && run > 0.0 {
            bulge * run / (run * run + rise * rise).sqrt()
        } else {
            bulge
        }
    }

    /// The curve's coordinate across, at a station inside the stretch.
    fn solve(&self, stretch: &Stretch, station: f64) -> f64 {
        let ([from, to], level, extent) =
            (stretch.ends, stretch.level, self.region.extent(station));
        let chord = from[1] + (station - from[0]) / (to[0] - from[0]) * (to[1] - from[1]);
        let reach = 1.001 * stretch.bulge() + self.rounding;
        let t = [
            (chord - reach).max(extent[0]),
            (chord + reach).min(extent[1]),
        ];
        let field = |across: f64| self.region.value([station, across]);
        let z = t.map(field);
        if (z[0] >= level) == (z[1] >= level) || z.iter().any(|z| z.is_nan()) {
            return t[usize::from((z[1] - level).abs() < (z[0] - level).abs())];
        }
        let width = (self.tolerance / self.scale[1]).min(t[1] - t[0]) / 16.0;
        Bracket { t, z }
            .narrowed(level, width.max(self.rounding), field)
            .estimate(level)
    }
}
