//! The range of a formula's parameter, and its motion when it plays.

use crate::levels::round_step;

/// The time that a playing parameter takes to cross its slider: slow enough to follow by eye.
pub(super) const SWEEP_SECONDS: f64 = 6.0;
/// A slider reaches about this many times its first value, on each side of zero.
const REACH: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Playback {
    Paused,
    Rising,
    Falling,
}

/// The value itself is kept with the command's options.
pub(super) struct ParameterSlider {
    pub low: f64,
    pub high: f64,
    playback: Playback,
}

impl ParameterSlider {
    pub fn around(value: f64) -> Self {
        let reach = if value == 0.0 {
            1.0
        } else {
            round_step(REACH * value.abs())
        };
        Self {
            low: -reach,
            high: reach,
            playback: Playback::Paused,
        }
    }

    pub fn widen_to(&mut self, value: f64) {
        self.low = self.low.min(value);
        self.high = self.high.max(value);
    }

    pub fn is_playing(&self) -> bool {
        self.playback != Playback::Paused
    }

    pub fn play_or_pause(&mut self) {
        self.playback = match self.playback {
            Playback::Paused => Playback::Rising,
            Playback::Rising | Playback::Falling => Playback::Paused,
        };
    }

    /// Moves `value` if the slider is playing, and turns back at either end.
    pub fn advance(&mut self, value: &mut f64, seconds: f64) {
        let distance = (self.high - self.low) * seconds / SWEEP_SECONDS;
        let moved = match self.playback {
            Playback::Paused => return,
            Playback::Rising => *value + distance,
            Playback::Falling => *value - distance,
        };
        *value = moved.clamp(self.low, self.high);
        if *value == self.high {
            self.playback = Playback::Falling;
        } else if *value == self.low {
            self.playback = Playback::Rising;
        }
    }
}
