//! Finds where a formula passes its levels along a straight line, by plain evaluation alone.

use isopleth::Formula;

use crate::Point;

/// Bisection stops at this distance, which is a few doubles.
const FINEST: f64 = 4e-15;
/// The rise across a crossing is compared with the rise over this distance on either side.
const WIDER: f64 = 1e-9;
/// If it is less than this share of that, the field is surely continuous there.
const SURELY_CONTINUOUS: f64 = 1e-3;
/// If it is more than this share, the field surely jumps.
const SURELY_A_JUMP: f64 = 0.9;
/// A change of less than this share of a value may be only rounding.
const NOISE: f64 = 1e-11;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// The field takes the level.
    Root,
    /// It jumps past the level, or stops being defined.
    Break,
    /// It is too steep, too flat or too noisy to tell.
    Unclear,
}

/// A place where the band changes.
pub struct Border {
    pub position: f64,
    /// On each side; `None` where the formula is undefined.
    pub bands: [Option<usize>; 2],
    pub change: Change,
}

/// A straight line through a field. Positions are distances along it.
#[derive(Clone, Copy)]
pub struct Transect<'a> {
    pub formula: &'a Formula,
    pub levels: &'a [f64],
    pub origin: Point,
    pub angle: f64,
}

impl Transect<'_> {
    pub fn point(&self, position: f64) -> Point {
        let (sin, cos) = self.angle.sin_cos();
        [
            self.origin[0] + position * cos,
            self.origin[1] + position * sin,
        ]
    }

    pub fn value(&self, position: f64) -> f64 {
        let [x, y] = self.point(position);
        self.formula.value(x, y)
    }

    pub fn band(&self, position: f64) -> Option<usize> {
        let value = self.value(position);
        let band = self.levels.partition_point(|&level| level <= value);
        value.is_finite().then_some(band)
    }

    /// The borders that show between ascending positions.
    pub fn borders(&self, positions: &[f64]) -> Vec<Border> {
        let mut borders = Vec::new();
        for pair in positions.windows(2) {
            self.bisect(pair[0], pair[1], &mut borders);
        }
        borders
    }

    /// The borders within `reach` of a position, sought on every scale down to the finest.
    pub fn borders_around(&self, centre: f64, reach: f64) -> Vec<Border> {
        let shrinking = std::iter::successors(Some(reach), |distance| Some(distance * 0.6));
        let mut positions: Vec<f64> = shrinking
            .take_while(|&distance| distance > FINEST)
            .flat_map(|distance| [centre - distance, centre + distance])
            .collect();
        positions.push(centre);
        positions.sort_by(f64::total_cmp);
        self.borders(&positions)
    }

    fn bisect(&self, from: f64, to: f64, borders: &mut Vec<Border>) {
        let bands = [from, to].map(|position| self.band(position));
        if bands[0] == bands[1] {
            return;
        }
        let position = from.midpoint(to);
        if to - from > FINEST {
            self.bisect(from, position, borders);
            self.bisect(position, to, borders);
            return;
        }
        let change = match bands {
            [Some(_), Some(_)] => self.change_between(from, to),
            _ => Change::Break,
        };
        borders.push(Border {
            position,
            bands,
            change,
        });
    }

    fn change_between(&self, from: f64, to: f64) -> Change {
        let rise = (self.value(to) - self.value(from)).abs();
        let wider_rise = (self.value(to + WIDER) - self.value(from - WIDER)).abs();
        if rise < f64::MIN_POSITIVE || rise.is_nan() {
            Change::Unclear
        } else if rise < SURELY_CONTINUOUS * wider_rise {
            Change::Root
        } else if rise > SURELY_A_JUMP * wider_rise && rise > NOISE {
            Change::Break
        } else {
            Change::Unclear
        }
    }
}
