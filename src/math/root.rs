//! A bracketing root finder.
//!
//! It is false position with the weights of Anderson and Björck (BIT 13, 1973), which converges
//! superlinearly on a smooth function. Bisection takes over when that stalls, so it also closes in
//! on a jump or a pole.

/// Bisecting at every other step, this is more than enough to reach the spacing of doubles.
const MAX_STEPS: usize = 200;
/// False position gets this many steps at a time to prove itself.
const STEPS_A_TRIAL: usize = 4;
/// A smooth root is found in fewer steps than this. After them, every step is on trial.
const PATIENCE: usize = 12;
/// A trial must shrink the bracket this many times, or a bisection follows.
const LEAST_GAIN: f64 = 4.0;
/// Each step keeps this share of the wanted width from the ends. Once one end has converged, the
/// next step lands just beyond the root, and so brings in the other. Under a half, two such steps
/// fit in the width.
const STANDOFF: f64 = 0.45;

/// How far from `a` to `b` the level lies.
#[inline(always)]
pub(crate) fn fraction(a: f64, b: f64, level: f64) -> f64 {
    let span = b - a;
    if span.abs() < f64::INFINITY {
        (level - a) / span
    } else {
        (0.5 * level - 0.5 * a) / (0.5 * b - 0.5 * a)
    }
}

/// Two positions, and a function's values there: one below a level, and one not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bracket {
    /// The lesser first.
    pub ends: [f64; 2],
    pub values: [f64; 2],
}

impl Bracket {
    pub fn holds(&self, level: f64) -> bool {
        (self.values[0] >= level) != (self.values[1] >= level)
    }

    pub fn width(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    pub fn rise(&self) -> f64 {
        (self.values[1] - self.values[0]).abs()
    }

    /// Where the level lies, by linear interpolation.
    pub fn estimate(&self, level: f64) -> f64 {
        let share = fraction(self.values[0], self.values[1], level);
        if share >= 1.0 {
            self.ends[1]
        } else {
            (self.ends[0] + share * self.width()).min(self.ends[1])
        }
    }

    /// Halves down to `width`, or until the function turns out to be undefined. At a jump, nothing
    /// is quicker.
    pub fn bisected(mut self, level: f64, width: f64, function: impl Fn(f64) -> f64) -> Self {
        while self.width() > width {
            let position = self.ends[0].midpoint(self.ends[1]);
            let value = function(position);
            if value.is_nan() || self.ends.contains(&position) {
                break;
            }
            let moved = usize::from((value >= level) == (self.values[1] >= level));
            self.ends[moved] = position;
            self.values[moved] = value;
        }
        self
    }

    /// Narrows to `width`, or until the function turns out to be undefined.
    pub fn narrowed(mut self, level: f64, width: f64, function: impl Fn(f64) -> f64) -> Self {
        let mut weights = self.values.map(|value| value - level);
        let mut last_moved = None;
        let mut width_before_trial = f64::INFINITY;
        for step in 0..MAX_STEPS {
            if self.width() <= width {
                break;
            }
            let ends_trial = step % STEPS_A_TRIAL == STEPS_A_TRIAL - 1 || step > PATIENCE;
            let has_stalled = ends_trial && self.width() > width_before_trial / LEAST_GAIN;
            if step % STEPS_A_TRIAL == 0 || step > PATIENCE {
                width_before_trial = self.width();
            }

            let share = if has_stalled {
                0.5
            } else {
                weights[0] / (weights[0] - weights[1])
            };
            let position = (self.ends[0] + share * self.width())
                .max(self.ends[0] + STANDOFF * width)
                .min(self.ends[1] - STANDOFF * width);
            let value = function(position);
            if value.is_nan() {
                break;
            }

            let moved = usize::from((value >= level) == (self.values[1] >= level));
            if last_moved == Some(moved) {
                // The other end is stuck, so its weight is cut by as much as this end has gained.
                let gain = 1.0 - (value - level) / weights[moved];
                weights[1 - moved] *= if gain > 0.0 { gain } else { 0.5 };
            }
            self.ends[moved] = position;
            self.values[moved] = value;
            weights[moved] = value - level;
            last_moved = Some(moved);
        }
        self
    }
}
