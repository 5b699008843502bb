//! Loads one tile of a formula, which the shaders evaluate themselves.

use super::constants::{BOUND, LARGEST, f32_within};
use super::records::ParameterRecord;
use super::runner::{ComputeStep, TileRunner, Workgroups};
use super::samples::{cells_in, samples_round};
use super::wgsl::FormulaKey;
use super::workspace::TileBuffer;
use crate::extract::{ChosenTest, Criterion, Refinement};
use crate::field::{Frame, GriddedFunction, IndexRanges};

impl TileRunner<'_> {
    /// Returns the steps that fill the tile, and list its cells to visit.
    pub fn load_formula(
        &mut self,
        gridded: &GriddedFunction,
        levels: &[f64],
        refinement: Option<&Refinement>,
        tile: &IndexRanges,
    ) -> Vec<ComputeStep> {
        let formula = gridded.function.formula();
        let ([value, jet], parameters) = formula.expect("closures are kept off the GPU").tapes();
        for (record, &parameter) in self.uniform.parameters.iter_mut().zip(parameters) {
            *record = ParameterRecord::new(parameter);
        }
        self.load_axes(&gridded.frame, tile);
        self.load_levels(levels);

        let cells = cells_in(tile);
        let [width, height] = samples_round(cells);
        self.reserve::<f32>(TileBuffer::Samples, width * height);
        self.reserve::<f32>(TileBuffer::Errors, width * height);
        self.uniform.has_errors = 1;

        let key = FormulaKey {
            value: value.clone(),
            jet: jet.clone(),
            chosen_tests: match refinement.map(|refinement| &refinement.criterion) {
                Some(Criterion::Tests(tests)) => self.load_tests(tests),
                // A tolerance is met by other stages.
                Some(Criterion::Tolerance) | None => 0,
            },
        };
        let pipelines = self.compile(|pipelines| pipelines.formula(key));
        vec![
            ComputeStep {
                name: "evaluate",
                pipeline: pipelines.evaluate,
                groups: Workgroups::squares([width, height]),
            },
            ComputeStep {
                name: "inspect",
                pipeline: pipelines.inspect,
                groups: Workgroups::squares(cells),
            },
        ]
    }

    /// Positions are worked out in f64, so that each is rounded only once.
    fn load_axes(&mut self, frame: &Frame, [columns, rows]: &IndexRanges) {
        let xs = (columns.start..=columns.end).map(|column| frame.sample([column, 0])[0]);
        let ys = (rows.start..=rows.end).map(|row| frame.sample([0, row])[1]);
        let axes: Vec<f32> = xs.chain(ys).map(|at| f32_within(at, LARGEST)).collect();
        self.write(TileBuffer::Source, &axes);

        let [[width, _], [_, height]] = frame.steps([0, 0]);
        self.uniform.step = [width, height].map(|side| f32_within(side, BOUND));
    }

    /// Returns a bit for each of the tests.
    fn load_tests(&mut self, tests: &[ChosenTest]) -> u32 {
        let mut bits = 0;
        for chosen in tests {
            bits |= 1 << chosen.test as u32;
            self.uniform.thresholds[chosen.test as usize] = f32_within(chosen.threshold, LARGEST);
        }
        bits
    }

    /// How often the formula was evaluated in the tile that has just run.
    pub fn evaluations(&self, cells: [usize; 2]) -> u64 {
        let [width, height] = samples_round(cells);
        (width * height) as u64 + u64::from(self.counters.evaluations)
    }
}
