//! A function on its starting grid, as the extractors see it.

use super::{BorrowedRule, EvaluationCounter, FunctionRef};
use crate::error::Result;
use crate::field::{Frame, Lattice, Surface};
use crate::math::{Bounds, Interval, Point};

/// Stands for infinity at a pole, and leaves room to take differences.
const HUGE: f64 = 1e300;

/// A function on a starting grid, with its evaluations counted.
pub(crate) struct GriddedFunction<'a> {
    pub function: FunctionRef<'a>,
    pub frame: Frame,
    pub evaluations: &'a EvaluationCounter,
    /// A cell's sides.
    step: [f64; 2],
    /// How far to step aside from a point where the value is 0/0, in cells.
    sidestep: f64,
}

impl<'a> GriddedFunction<'a> {
    pub fn new(
        function: FunctionRef<'a>,
        cells: [usize; 2],
        evaluations: &'a EvaluationCounter,
    ) -> Result<Self> {
        let frame = Frame::across(function.domain, cells);
        frame.check()?;
        let step = [0, 1].map(|k| function.domain.size()[k] / cells[k] as f64);
        Ok(Self {
            function,
            sidestep: 16.0 * frame.rounding(),
            frame,
            evaluations,
            step,
        })
    }

    pub fn evaluate(&self, [x, y]: Point) -> f64 {
        self.evaluations.add(1);
        match self.function.rule {
            BorrowedRule::Formula(formula) => formula.value(x, y),
            BorrowedRule::Closure(closure) => closure(x, y),
        }
    }

    fn area(&self, indices: Bounds) -> Bounds {
        Bounds {
            min: self.frame.point(indices.min),
            max: self.frame.point(indices.max),
        }
    }
}

impl Lattice for GriddedFunction<'_> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn fill(&self, row: usize, column: usize, out: &mut [f64]) {
        let y = self.frame.sample([column, row])[1];
        (column..)
            .zip(out.iter_mut())
            .for_each(|(column, x)| *x = self.frame.sample([column, row])[0]);
        self.evaluations.add(out.len() as u64);
        match self.function.rule {
            BorrowedRule::Formula(formula) => formula.evaluate_row(out, y),
            BorrowedRule::Closure(closure) => out.iter_mut().for_each(|x| *x = closure(*x, y)),
        }
    }

    fn probe(&self, index: Point) -> Option<f64> {
        Some(self.evaluate(self.frame.point(index))).filter(|value| !value.is_nan())
    }
}

impl Surface for GriddedFunction<'_> {
    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn value(&self, at: Point) -> f64 {
        let [x, y] = self.frame.point(at);
        let mut value = self.evaluate([x, y]);
        if value.is_nan() && self.has_bounds() {
            // sin(x)/x has no value at 0 but has one on both sides, and its lines should pass through.
            let aside = |sign: f64| {
                self.evaluate([
                    x + sign * self.sidestep * self.step[0],
                    y + sign * 0.618 * self.sidestep * self.step[1],
                ])
            };
            value = Some(aside(1.0))
                .filter(|value| !value.is_nan() && !aside(-1.0).is_nan())
                .unwrap_or(value);
        }
        value.clamp(-HUGE, HUGE)
    }

    fn has_bounds(&self) -> bool {
        self.function.formula().is_some()
    }

    fn enclose(&self, area: Bounds) -> [Interval; 3] {
        let Some(formula) = self.function.formula() else {
            return [Interval::ENTIRE; 3];
        };
        self.evaluations.add(1);
        let [range, fx, fy] = formula.range_and_gradient(self.area(area));
        let per_cell = |slope: Interval, step: f64| {
            if slope.is_void() {
                Interval::ENTIRE
            } else {
                Interval::new(slope.lo * step, slope.hi * step)
            }
        };
        [
            range,
            per_cell(fx, self.step[0]),
            per_cell(fy, self.step[1]),
        ]
    }

    /// The mean value form, which overestimates by the square of the area's size and not by its size.
    fn tighten(&self, area: Bounds, [range, fx, fy]: [Interval; 3]) -> Interval {
        let Some(formula) = self.function.formula() else {
            return range;
        };
        self.evaluations.add(1);
        let centre = self.frame.point(area.centre());
        let middle = formula.range(Bounds {
            min: centre.map(f64::next_down),
            max: centre.map(f64::next_up),
        });
        // Points elsewhere in the area are evaluated with rounding errors like the centre's.
        let [width, height] = area.size().map(|side| side / 2.0 + self.sidestep);
        let reach = fx.magnitude() * width + fy.magnitude() * height + 8.0 * middle.width();
        if middle.is_continuous() && reach.is_finite() {
            range.intersection(middle + Interval::new(-reach, reach))
        } else {
            range
        }
    }

    fn derivatives(&self, at: Point) -> Option<[f64; 5]> {
        let [fx, fy, fxx, fxy, fyy] = self.function.formula()?.derivatives(self.frame.point(at));
        self.evaluations.add(1);
        let [dx, dy] = self.step;
        Some([
            fx * dx,
            fy * dy,
            fxx * dx * dx,
            fxy * dx * dy,
            fyy * dy * dy,
        ])
    }
}
