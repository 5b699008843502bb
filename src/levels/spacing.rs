//! How far apart ascending levels are.

/// The mean step between levels, or 1 if there is no step. It gives the Laplacian test a scale.
pub(crate) fn level_spacing(levels: &[f64]) -> f64 {
    match levels {
        [first, .., last] => (last - first) / (levels.len() - 1) as f64,
        _ => 1.0,
    }
}

/// The least step between levels, or infinity if there is no step.
pub(crate) fn least_gap(levels: &[f64]) -> f64 {
    let steps = levels.windows(2).map(|pair| pair[1] - pair[0]);
    steps.fold(f64::INFINITY, f64::min)
}
