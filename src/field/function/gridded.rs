//! A function on its starting grid, as the extractors see it.

use super::{BorrowedRule, EvaluationCounter, FunctionRef};
use crate::error::Result;
use crate::field::{Frame, Lattice, Surface};
use crate::formula::Breaks;
use crate::math::{Bounds, Interval, Point};

/// Rounding moves the centre of an area, and each point in it, by less than this many roundings.
const POSITION_SLACK: f64 = 16.0;
/// Values anywhere in an area are taken to have at most this many times the noise at its centre.
const NOISE_FACTOR: f64 = 8.0;

/// A function on a starting grid, with its evaluations counted.
pub(crate) struct GriddedFunction<'a> {
    pub function: FunctionRef<'a>,
    pub frame: Frame,
    pub evaluations: &'a EvaluationCounter,
    /// A cell's sides.
    step: [f64; 2],
    /// The frame's rounding.
    rounding: f64,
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
            rounding: frame.rounding(),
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
        for (column, x) in (column..).zip(out.iter_mut()) {
            *x = self.frame.sample([column, row])[0];
        }
        self.evaluations.add(out.len() as u64);
        match self.function.rule {
            BorrowedRule::Formula(formula) => formula.evaluate_row(out, y),
            BorrowedRule::Closure(closure) => {
                for x in out {
                    *x = closure(*x, y);
                }
            }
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
        self.evaluate(self.frame.point(at))
    }

    fn has_bounds(&self) -> bool {
        self.function.formula().is_some()
    }

    fn is_formula(&self) -> bool {
        self.function.formula().is_some()
    }

    fn range(&self, area: Bounds) -> Interval {
        let Some(formula) = self.function.formula() else {
            return Interval::ENTIRE;
        };
        self.evaluations.add(1);
        formula.range(self.area(area))
    }

    fn breaks(&self, area: Bounds) -> Option<Breaks> {
        let formula = self.function.formula()?;
        self.evaluations.add(1);
        Some(formula.breaks(self.area(area)))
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

    /// The mean value form, which overestimates by the square of the area's size.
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
        let slack = POSITION_SLACK * self.rounding;
        let [width, height] = area.size().map(|side| side / 2.0 + slack);
        let reach =
            fx.magnitude() * width + fy.magnitude() * height + NOISE_FACTOR * middle.width();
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
