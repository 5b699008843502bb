//! Where levels cross a straight segment, along which the field can be evaluated.

use crate::levels::levels_between;
use crate::math::{Bracket, Point, lerp};

/// A crossing may be a jump if its bracket still spans this share of the segment's rise. A smooth
/// field keeps only as much as the bracket's share of the length, which is far less.
const SUSPECT_SHARE: f64 = 0.05;
/// It is one if a bracket this much narrower keeps half of that. A cube root keeps a sixth.
const CLOSER_LOOK: f64 = 1.0 / 256.0;
/// A rise this small beside the level is only rounding.
const NOISE: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub at: Point,
    /// The field passes the level by a pole, a jump or underflow, and never equals it.
    pub seam: bool,
}

/// A segment with the field's value and band at both ends.
pub(crate) struct Span {
    pub ends: [Point; 2],
    pub values: [f64; 2],
    pub bands: [u32; 2],
}

impl Span {
    /// One crossing for each level between the ends, lowest level first, in order along the
    /// segment. `width` is the precision, as a share of the segment.
    pub fn crossings(
        &self,
        levels: &[f64],
        width: f64,
        may_jump: bool,
        field: impl Fn(Point) -> f64,
    ) -> Vec<Crossing> {
        let along = |share: f64| field(self.point(share));
        self.cross_each(levels, |rest, level| {
            let bracket = rest.narrowed(level, width, along);
            if !(may_jump && self.is_suspect(bracket, level)) {
                return (bracket, is_underflow(bracket));
            }
            let closer = bracket.narrowed(level, CLOSER_LOOK * bracket.width().min(width), along);
            (
                closer,
                closer.rise() > 0.5 * bracket.rise() || is_underflow(closer),
            )
        })
    }

    /// Like [`crossings`](Self::crossings), where the field is known to jump past every level.
    pub fn seams(&self, levels: &[f64], width: f64, field: impl Fn(Point) -> f64) -> Vec<Crossing> {
        let along = |share: f64| field(self.point(share));
        self.cross_each(levels, |rest, level| {
            (rest.bisected(level, width, along), true)
        })
    }

    /// `narrow` closes in on a level, and says whether it is passed at a seam.
    fn cross_each(
        &self,
        levels: &[f64],
        narrow: impl Fn(Bracket, f64) -> (Bracket, bool),
    ) -> Vec<Crossing> {
        let mut bracket = Bracket {
            ends: [0.0; 2],
            values: [self.values[0]; 2],
        };
        let mut seam = false;
        let mut crossings = Vec::with_capacity(self.bands[0].abs_diff(self.bands[1]) as usize);
        for level in levels_between(self.bands[0], self.bands[1]) {
            let level = levels[level as usize];
            // All the levels that one jump passes share its bracket, and so its point.
            if !bracket.holds(level) {
                (bracket, seam) = narrow(self.beyond(bracket), level);
            }
            let share = match bracket.ends {
                _ if !seam => bracket.estimate(level),
                [0.0, _] => 0.0,
                [_, 1.0] => 1.0,
                [from, to] => from.midpoint(to),
            };
            crossings.push(Crossing {
                at: self.point(share),
                seam,
            });
        }
        if self.bands[0] > self.bands[1] {
            crossings.reverse();
        }
        crossings
    }

    fn point(&self, share: f64) -> Point {
        lerp(self.ends[0], self.ends[1], share)
    }

    /// The rest of the segment, after a bracket.
    fn beyond(&self, bracket: Bracket) -> Bracket {
        Bracket {
            ends: [bracket.ends[1], 1.0],
            values: [bracket.values[1], self.values[1]],
        }
    }

    fn is_suspect(&self, bracket: Bracket, level: f64) -> bool {
        let whole_rise = (self.values[1] - self.values[0]).abs();
        bracket.rise() > (SUSPECT_SHARE * whole_rise).max(NOISE * level.abs())
    }
}

/// Whether the field only reaches zero by becoming too small for a double.
fn is_underflow(bracket: Bracket) -> bool {
    bracket.values.contains(&0.0) && bracket.rise().is_subnormal()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cross(field: impl Fn(f64) -> f64, level: f64) -> (Crossing, u32) {
        let calls = std::cell::Cell::new(0);
        let values = [field(0.0), field(1.0)];
        let span = Span {
            ends: [[0.0; 2], [1.0, 0.0]],
            values,
            bands: values.map(|value| u32::from(value >= level)),
        };
        let found = span.crossings(&[level], 1e-5, true, |[x, _]| {
            calls.set(calls.get() + 1);
            field(x)
        });
        (found[0], calls.get())
    }

    #[test]
    fn a_smooth_root_takes_few_steps() {
        let (found, calls) = cross(|x| (2.0 * x).exp(), 3.0);
        assert!(
            (found.at[0] - 3f64.ln() / 2.0).abs() < 1e-10 && !found.seam && calls <= 8,
            "{found:?} in {calls}"
        );
    }

    #[test]
    fn poles_and_jumps_are_seams_and_steep_roots_are_not() {
        assert!(cross(|x| 1.0 / (x - 0.3), 1.0).0.seam);
        assert!(cross(|x| (x + 0.3).floor(), 1.0).0.seam);
        assert!(!cross(|x| (x - 0.3).cbrt(), 0.0).0.seam);
        assert!(!cross(|x| (200.0 * (x - 0.3)).tanh(), 0.5).0.seam);
    }

    #[test]
    fn a_tie_is_found_exactly_and_a_plateau_where_it_begins() {
        assert_eq!(cross(|x| x * x, 1.0).0.at[0], 1.0);
        assert!((cross(|x| x.min(0.4), 0.4).0.at[0] - 0.4).abs() < 1e-5);
    }
}
