//! Finite differences along a line of samples that may be uneven and may have gaps.

use std::ops::Range;

/// The most samples in a stencil, which a quintic patch uses.
pub(super) const WIDEST_STENCIL: usize = 9;

/// A value, and its first and second derivatives.
pub(super) type ByOrder = [f64; 3];

/// Weights for the first and second derivative at one sample.
#[derive(Clone)]
pub(super) struct Stencil {
    /// The sample that it differentiates at.
    centre: usize,
    /// The samples that it reads.
    span: Range<usize>,
    weights: [[f64; 2]; WIDEST_STENCIL],
}

impl Stencil {
    /// Differentiates the polynomial through the samples in `span`, which lie at `positions`.
    fn new(centre: usize, span: Range<usize>, positions: &[f64]) -> Self {
        let mut weights = [[0.0; 2]; WIDEST_STENCIL];
        for (weight, sample) in weights.iter_mut().zip(span.clone()) {
            // The first three Taylor coefficients of the sample's Lagrange polynomial.
            let mut taylor = [1.0, 0.0, 0.0];
            for other in span.clone().filter(|&other| other != sample) {
                let offset = positions[centre] - positions[other];
                let scale = positions[sample] - positions[other];
                taylor = [
                    taylor[0] * offset / scale,
                    (taylor[1] * offset + taylor[0]) / scale,
                    (taylor[2] * offset + taylor[1]) / scale,
                ];
            }
            *weight = [taylor[1], 2.0 * taylor[2]];
        }
        Self {
            centre,
            span,
            weights,
        }
    }

    /// Working on differences gives derivatives of exactly zero on a plateau.
    pub fn apply(&self, value_of: impl Fn(usize) -> f64) -> ByOrder {
        let value = value_of(self.centre);
        let mut first = 0.0;
        let mut second = 0.0;
        for (sample, weight) in self.span.clone().zip(self.weights) {
            let difference = value_of(sample) - value;
            first += weight[0] * difference;
            second += weight[1] * difference;
        }
        [value, first, second]
    }
}

/// How many samples a stencil reads.
#[derive(Clone, Copy)]
pub(super) struct StencilSize {
    /// On each side of its centre, where there are that many.
    pub reach: usize,
    /// Beside a gap it leans the other way only until it has this many in all, since wide one-sided
    /// stencils magnify noise.
    pub least: usize,
}

impl StencilSize {
    fn span(self, centre: usize, is_valid: impl Fn(usize) -> bool) -> Range<usize> {
        let steps = 1..self.least.max(self.reach + 1);
        let valid_before = steps
            .clone()
            .take_while(|&step| step <= centre && is_valid(centre - step))
            .count();
        let valid_after = steps.take_while(|&step| is_valid(centre + step)).count();

        let near_before = valid_before.min(self.reach);
        let near_after = valid_after.min(self.reach);
        let shortfall = self.least.saturating_sub(near_before + near_after + 1);
        let before = valid_before.min(near_before + shortfall);
        let after = valid_after.min(near_after + shortfall);
        centre - before..centre + after + 1
    }
}

/// The stencils along one axis of a grid.
pub(super) struct AxisStencils<'a> {
    positions: &'a [f64],
    size: StencilSize,
    /// Each sample's stencil where no gap is near, which all rows or columns share.
    unbroken: Vec<Stencil>,
}

impl<'a> AxisStencils<'a> {
    pub fn new(positions: &'a [f64], size: StencilSize) -> Self {
        let unbroken_at = |centre: usize| {
            let span = size.span(centre, |sample| sample < positions.len());
            Stencil::new(centre, span, positions)
        };
        Self {
            positions,
            size,
            unbroken: (0..positions.len()).map(unbroken_at).collect(),
        }
    }

    /// The stencil at `centre`, in a row or column with these values.
    pub fn at(&self, centre: usize, value_of: impl Fn(usize) -> f64) -> Stencil {
        let is_valid =
            |sample: usize| sample < self.positions.len() && value_of(sample).is_finite();
        let span = self.size.span(centre, is_valid);
        if span == self.unbroken[centre].span {
            self.unbroken[centre].clone()
        } else {
            Stencil::new(centre, span, self.positions)
        }
    }
}
