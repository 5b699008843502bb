//! A bracketing root finder: false position with the Anderson–Björck weights, and bisection as a guard.

use super::polygon::fraction;
use crate::levels::levels_between;
use crate::math::{Point, lerp};

const MAX_STEPS: usize = 200;

/// A crossing may be a jump if its bracket still spans this share of the values that it started with.
const SUSPECT_SHARE: f64 = 0.05;
/// It is one if narrowing the bracket this much more does not halve that span.
const CLOSER_LOOK: f64 = 1.0 / 256.0;
/// A span this small beside the level is only rounding.
const NOISE: f64 = 1e-12;

/// Two fractions of a segment, the lesser first, and the field there: one value below a level, one not.
#[derive(Clone, Copy)]
pub(crate) struct Bracket {
    pub t: [f64; 2],
    pub z: [f64; 2],
}

impl Bracket {
    fn holds(&self, level: f64) -> bool {
        (self.z[0] >= level) != (self.z[1] >= level)
    }

    fn rise(&self) -> f64 {
        (self.z[1] - self.z[0]).abs()
    }

    /// Where the level lies, by linear interpolation.
    pub fn estimate(&self, level: f64) -> f64 {
        let share = fraction(self.z[0], self.z[1], level);
        if share >= 1.0 {
            self.t[1]
        } else {
            (self.t[0] + share * (self.t[1] - self.t[0])).min(self.t[1])
        }
    }

    /// Narrows to `width`, or until the field turns out to be undefined.
    pub fn narrowed(mut self, level: f64, width: f64, field: impl Fn(f64) -> f64) -> Self {
        let mut weights = self.z.map(|z| z - level);
        let (mut last_moved, mut checkpoint) = (None, f64::INFINITY);
        for step in 0..MAX_STEPS {
            let span = self.t[1] - self.t[0];
            if span <= width {
                break;
            }
            let stalled = span > checkpoint / 4.0 && (step % 4 == 3 || step > 12);
            if step % 4 == 0 || step > 12 {
                checkpoint = span;
            }
            let share = if stalled {
                0.5
            } else {
                weights[0] / (weights[0] - weights[1])
            };
            // Keeping off the ends makes the far end close in too, once the near one has converged.
            let t = (self.t[0] + share * span)
                .max(self.t[0] + 0.45 * width)
                .min(self.t[1] - 0.45 * width);
            let z = field(t);
            if z.is_nan() {
                break;
            }
            let moved = usize::from((z >= level) == (self.z[1] >= level));
            if last_moved == Some(moved) {
                let gain = 1.0 - (z - level) / weights[moved];
                weights[1 - moved] *= if gain > 0.0 { gain } else { 0.5 };
            }
            (self.t[moved], self.z[moved], weights[moved], last_moved) =
                (t, z, z - level, Some(moved));
        }
        self
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub at: Point,
    /// The field passes the level by a pole or a jump, and never equals it.
    pub seam: bool,
}

/// A segment with the field's value and band at both ends.
pub(crate) struct Span {
    pub ends: [Point; 2],
    pub z: [f64; 2],
    pub bands: [u32; 2],
}

impl Span {
    /// One crossing for each level between the ends, lowest level first, in order along the segment.
    /// `width` is the precision, as a share of the segment.
    pub fn crossings(
        &self,
        levels: &[f64],
        width: f64,
        may_jump: bool,
        field: impl Fn(Point) -> f64,
    ) -> Vec<Crossing> {
        let [a, b] = self.ends;
        let mut bracket = Bracket {
            t: [0.0; 2],
            z: [self.z[0]; 2],
        };
        let (whole, mut seam) = (
            Bracket {
                t: [0.0, 1.0],
                z: self.z,
            },
            false,
        );
        let find = |level: u32| {
            let level = levels[level as usize];
            // All the levels that one jump passes share its bracket, and so its point.
            if !bracket.holds(level) {
                let rest = Bracket {
                    t: [bracket.t[1], 1.0],
                    z: [bracket.z[1], self.z[1]],
                };
                bracket = rest.narrowed(level, width, |t| field(lerp(a, b, t)));
                seam = may_jump
                    && bracket.rise() > (SUSPECT_SHARE * whole.rise()).max(NOISE * level.abs())
                    && {
                        let before = bracket;
                        let width = CLOSER_LOOK * (before.t[1] - before.t[0]).min(width);
                        bracket = before.narrowed(level, width, |t| field(lerp(a, b, t)));
                        bracket.rise() > 0.5 * before.rise()
                    };
            }
            let t = match bracket.t {
                _ if !seam => bracket.estimate(level),
                [0.0, _] => 0.0,
                [_, 1.0] => 1.0,
                [from, to] => from.midpoint(to),
            };
            Crossing {
                at: lerp(a, b, t),
                seam,
            }
        };
        let mut crossings: Vec<Crossing> = levels_between(self.bands[0], self.bands[1])
            .map(find)
            .collect();
        if self.bands[0] > self.bands[1] {
            crossings.reverse();
        }
        crossings
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cross(field: impl Fn(f64) -> f64, level: f64) -> (Crossing, u32) {
        let calls = std::cell::Cell::new(0);
        let z = [field(0.0), field(1.0)];
        let span = Span {
            ends: [[0.0; 2], [1.0, 0.0]],
            z,
            bands: z.map(|z| u32::from(z >= level)),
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
