//! Holds one formula's lines and bands to the promise, outside the cells that are reported.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use isopleth::{Backend, Bands, Bounds, Formula, Function, Levels, Lines, NoticeKind, Report};

use super::cases::Case;
use super::oracle::{Border, Change, Transect};
use crate::{Point, on};

/// Endless detail spends the whole budget, and would take most of the time.
const BUDGET: usize = 200_000;
const POINTS_FOR_BANDS: usize = 150;
const POINTS_ON_LINES: usize = 60;
const TRANSECTS: usize = 6;
const SAMPLES_A_TRANSECT: u32 = 300;
/// The search round a point goes in this many directions, so it can overshoot the nearest curve.
const DIRECTIONS: u32 = 8;
/// The tolerance is stretched by this much for that.
const SLACK: f64 = 1.25;

/// A curve on the frame itself may have all its lower ground outside, and then is no line.
const ON_THE_FRAME: f64 = 1e-9;

/// How many points were checked, or what is wrong.
type Outcome = Result<usize, String>;

pub fn check(case: &Case, backend: Backend) -> Outcome {
    let formula: Formula = case.text.parse().unwrap();
    let Bounds { min, max } = case.domain;
    let field = Function::new(formula.clone(), min[0]..=max[0], min[1]..=max[1]).unwrap();
    let contourer = on(backend).tolerance(case.tolerance).budget(BUDGET);
    let levels = Levels::list(case.levels.to_vec());
    let lines = contourer.lines(&field, &levels).unwrap();
    let bands = contourer.bands(&field, &levels).unwrap();
    check_for_breaches(lines.report())?;
    check_for_breaches(bands.report())?;

    let mut judge = Judge {
        case,
        formula: &formula,
        unresolved: &lines.report().unresolved,
        reach: SLACK * case.tolerance,
        rng: Rng::with_seed(case.seed),
    };
    Ok(judge.check_bands(&bands)?
        + judge.check_none_missed(&lines)?
        + judge.check_none_invented(&lines)?)
}

/// In a release build, a breach is a notice and not a panic.
fn check_for_breaches(report: &Report) -> Result<(), String> {
    let mut notices = report.typed_notices().iter();
    let breach = notices.find(|notice| notice.kind() == NoticeKind::BrokenGeometry);
    breach.map_or(Ok(()), |notice| Err(notice.to_string()))
}

struct Judge<'a> {
    case: &'a Case,
    formula: &'a Formula,
    unresolved: &'a [Bounds],
    reach: f64,
    rng: Rng,
}

impl<'a> Judge<'a> {
    fn check_bands(&mut self, bands: &Bands) -> Outcome {
        let mut checked = 0;
        for _ in 0..POINTS_FOR_BANDS {
            let point = self.random_point();
            let covering: Vec<usize> = bands
                .iter()
                .filter(|polygon| is_inside(point, polygon.rings()))
                .map(|polygon| polygon.band())
                .collect();
            if covering.len() > 1 {
                return Err(format!("bands {covering:?} overlap at {point:?}"));
            }
            if self.is_excused(point) {
                continue;
            }
            let found = covering.first().copied();
            let expected = self.transect(point, 0.0).band(0.0);
            let is_beside = |_: &Transect, border: &Border| match (found, border.bands) {
                (Some(band), [Some(a), Some(b)]) => (a.min(b)..=a.max(b)).contains(&band),
                (_, bands) => bands.contains(&found) || bands.contains(&None),
            };
            if found != expected && !self.any_border_near(point, is_beside) {
                return Err(format!("{point:?} is in {found:?}, not {expected:?}"));
            }
            checked += 1;
        }
        Ok(checked)
    }

    fn check_none_missed(&mut self, lines: &Lines) -> Outcome {
        let mut checked = 0;
        for _ in 0..TRANSECTS {
            let origin = self.random_point();
            let angle = TAU * self.rng.f64();
            for (point, level) in self.roots_along(self.transect(origin, angle)) {
                if !contains(self.case.domain, point, -ON_THE_FRAME) || self.is_excused(point) {
                    continue;
                }
                let is_drawn = lines
                    .iter()
                    .filter(|line| line.level() == level)
                    .flat_map(|line| line.points().windows(2))
                    .any(|segment| distance_to_segment(point, segment) <= self.reach);
                if !is_drawn {
                    return Err(format!("level {level} is missed at {point:?}"));
                }
                checked += 1;
            }
        }
        Ok(checked)
    }

    /// Points on curves, with their levels. Curves may run close beside a break, so each break that
    /// the samples show is searched round.
    fn roots_along(&self, transect: Transect) -> Vec<(Point, f64)> {
        let step =
            (self.case.domain.max[0] - self.case.domain.min[0]) / f64::from(SAMPLES_A_TRANSECT);
        let position = |sample| step * (f64::from(sample) - f64::from(SAMPLES_A_TRANSECT / 2));
        let positions: Vec<f64> = (0..SAMPLES_A_TRANSECT).map(position).collect();
        let mut borders = transect.borders(&positions);
        let beside_breaks: Vec<Border> = borders
            .iter()
            .filter(|border| border.change == Change::Break)
            .flat_map(|border| transect.borders_around(border.position, step))
            .collect();
        borders.extend(beside_breaks);

        let root = |border: Border| {
            let level = self.case.levels[border.bands[0].min(border.bands[1])?];
            (border.change == Change::Root).then(|| (transect.point(border.position), level))
        };
        borders.into_iter().filter_map(root).collect()
    }

    fn check_none_invented(&mut self, lines: &Lines) -> Outcome {
        let mut checked = 0;
        for _ in 0..POINTS_ON_LINES.min(lines.points().len()) {
            let line = lines.get(self.rng.usize(..lines.len())).unwrap();
            let start = self.rng.usize(..line.points().len() - 1);
            let [from, to] = [start, start + 1].map(|vertex| line.points()[vertex]);
            let middle = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
            if self.is_excused(middle) {
                continue;
            }
            // The oracle can step over a thin strip between two curves, unless it starts on one.
            let is_short = distance_to_segment(from, &[middle, middle]) <= self.reach;
            let level = line.level();
            let is_near_curve = |point| self.is_near_curve(point, level);
            if !is_near_curve(middle) && !(is_short && (is_near_curve(from) || is_near_curve(to))) {
                return Err(format!("level {level} is invented at {middle:?}"));
            }
            checked += 1;
        }
        Ok(checked)
    }

    fn is_near_curve(&self, point: Point, level: f64) -> bool {
        let is_curve = |transect: &Transect, border: &Border| {
            let miss = |offset: f64| (transect.value(border.position + offset) - level).abs();
            match border.bands {
                [Some(a), Some(b)] => {
                    let passed = &self.case.levels[a.min(b)..a.max(b)];
                    passed.contains(&level) && border.change != Change::Break
                }
                // A curve can be closer to the edge of the domain than any double.
                [Some(_), None] => miss(-1e-14) < miss(-1e-11),
                [None, _] => miss(1e-14) < miss(1e-11),
            }
        };
        self.formula.value(point[0], point[1]) == level || self.any_border_near(point, is_curve)
    }

    fn any_border_near(&self, point: Point, accept: impl Fn(&Transect, &Border) -> bool) -> bool {
        (0..DIRECTIONS).any(|direction| {
            let angle = PI * (f64::from(direction) + 0.3) / f64::from(DIRECTIONS);
            let transect = self.transect(point, angle);
            let is_accepted = |border: &Border| accept(&transect, border);
            let has_one_beside = |border: &Border| {
                let beside = transect.borders_around(border.position, self.case.tolerance / 8.0);
                beside.iter().any(is_accepted)
            };
            let borders = transect.borders_around(0.0, self.reach);
            borders.iter().any(is_accepted) || borders.iter().any(has_one_beside)
        })
    }

    fn transect(&self, origin: Point, angle: f64) -> Transect<'a> {
        Transect {
            formula: self.formula,
            levels: self.case.levels,
            origin,
            angle,
        }
    }

    fn random_point(&mut self) -> Point {
        let Bounds { min, max } = self.case.domain;
        [0, 1].map(|axis| min[axis] + self.rng.f64() * (max[axis] - min[axis]))
    }

    fn is_excused(&self, point: Point) -> bool {
        let is_near = |&cell: &Bounds| contains(cell, point, self.reach);
        self.unresolved.iter().any(is_near)
    }
}

fn contains(Bounds { min, max }: Bounds, point: Point, margin: f64) -> bool {
    (0..2).all(|axis| min[axis] - margin <= point[axis] && point[axis] <= max[axis] + margin)
}

/// By the number of sides that a ray to the right crosses.
fn is_inside<'a>([x, y]: Point, rings: impl Iterator<Item = &'a [Point]>) -> bool {
    let is_crossed = |side: &&[Point]| {
        let [[x0, y0], [x1, y1]] = [side[0], side[1]];
        (y0 > y) != (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)
    };
    let sides = rings.flat_map(|ring| ring.windows(2));
    sides.filter(is_crossed).count() % 2 == 1
}

fn distance_to_segment(point: Point, segment: &[Point]) -> f64 {
    let [dx, dy] = [0, 1].map(|axis| segment[1][axis] - segment[0][axis]);
    let [x, y] = [0, 1].map(|axis| point[axis] - segment[0][axis]);
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    ((x - share * dx).powi(2) + (y - share * dy).powi(2)).sqrt()
}
