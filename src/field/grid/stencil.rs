//! Finite differences along a line of samples that may be uneven and may have gaps.

use std::ops::Range;

pub(super) const WIDEST: usize = 9;

/// Weights for the first and second derivative at one sample.
#[derive(Clone)]
pub(super) struct Stencil {
    pub span: Range<usize>,
    weights: [[f64; 2]; WIDEST],
}

impl Stencil {
    /// The samples for a derivative at `at`: `reach` on each side, as far as `valid` allows. Beside a gap it
    /// leans the other way only until it has `least`, since wide one-sided stencils magnify noise.
    pub fn span(
        at: usize,
        reach: usize,
        least: usize,
        valid: impl Fn(usize) -> bool,
    ) -> Range<usize> {
        let before = (1..least.max(reach + 1))
            .take_while(|&k| k <= at && valid(at - k))
            .count();
        let after = (1..least.max(reach + 1))
            .take_while(|&k| valid(at + k))
            .count();
        let (near_before, near_after) = (before.min(reach), after.min(reach));
        let short = least.saturating_sub(near_before + near_after + 1);
        at - before.min(near_before + short)..at + after.min(near_after + short) + 1
    }

    /// Differentiates the polynomial through the samples in `span`, which lie at `positions`.
    pub fn new(at: usize, span: Range<usize>, positions: &[f64]) -> Self {
        let mut weights = [[0.0; 2]; WIDEST];
        for (weight, j) in weights.iter_mut().zip(span.clone()) {
            // The first three Taylor coefficients of sample j's Lagrange polynomial.
            let mut taylor = [1.0, 0.0, 0.0];
            for k in span.clone().filter(|&k| k != j) {
                let (offset, scale) = (positions[at] - positions[k], positions[j] - positions[k]);
                taylor = [
                    taylor[0] * offset,
                    taylor[1] * offset + taylor[0],
                    taylor[2] * offset + taylor[1],
                ]
                .map(|c| c / scale);
            }
            *weight = [taylor[1], 2.0 * taylor[2]];
        }
        Self { span, weights }
    }

    /// The value and its two derivatives. Working on differences gives exactly zero on a plateau.
    pub fn apply(&self, at: usize, sample: impl Fn(usize) -> f64) -> [f64; 3] {
        let centre = sample(at);
        self.span.clone().zip(self.weights).fold(
            [centre, 0.0, 0.0],
            |[value, first, second], (k, weight)| {
                let difference = sample(k) - centre;
                [
                    value,
                    first + weight[0] * difference,
                    second + weight[1] * difference,
                ]
            },
        )
    }
}
