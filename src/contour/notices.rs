//! The sentences that tell a user why a result is empty or falls short.

use crate::levels::ValueRange;
use crate::math::{Bounds, distance};

use crate::math::digits::{brief, coordinate};

pub(crate) fn nothing_crossed(levels: &[f64], range: Option<ValueRange>) -> String {
    let Some(ValueRange { min, max, .. }) = range else {
        return "no contour: the field has no valid value".into();
    };
    let values = format!("the values run from {} to {}", brief(min), brief(max));
    match levels {
        _ if min == max => format!("no contour: the field is flat, {} everywhere", brief(min)),
        [] => format!("no contour: no level falls within the field; {values}"),
        _ if levels.iter().any(|&level| min <= level && level <= max) => {
            format!(
                "no contour: {values}, but they only touch a level or jump past it, and never cross one"
            )
        }
        [level] => format!("no contour: the level is {}, but {values}", brief(*level)),
        [first, .., last] => {
            format!(
                "no contour: the levels run from {} to {}, but {values}",
                brief(*first),
                brief(*last)
            )
        }
    }
}

/// `is_tiny` says whether a cell is within the tolerance.
pub(crate) fn unresolved(
    cells: &[Bounds],
    domain: Bounds,
    is_tiny: impl Fn(&Bounds) -> bool,
) -> Option<String> {
    const MOST_POINTS: usize = 200;
    let show = |value: f64, k: usize| coordinate(value, domain.size()[k]);
    let mut points = vec![cells.first()?.centre()];
    let isolated = cells.iter().all(|cell| {
        if !points
            .iter()
            .any(|&point| distance(point, cell.centre()) < 1e-3 * domain.diagonal())
        {
            points.push(cell.centre());
        }
        is_tiny(cell) && points.len() <= MOST_POINTS
    });
    let (count, [x, y]) = (points.len(), points[0]);
    let Bounds { min, max } = cells.iter().copied().fold(Bounds::EMPTY, Bounds::union);
    Some(match (isolated, count) {
        (true, 1) => format!(
            "curves meet at a singular point near ({}, {}); how they join there is not proved",
            show(x, 0),
            show(y, 1)
        ),
        (true, _) => format!(
            "curves meet at {count} singular points, one near ({}, {}); how they join there is not proved",
            show(x, 0),
            show(y, 1)
        ),
        _ => format!(
            "{} cells are unresolved, within x {}:{}, y {}:{}; curves there may be missing or wrongly joined (a larger tolerance, budget or depth may help)",
            cells.len(),
            show(min[0], 0),
            show(max[0], 0),
            show(min[1], 1),
            show(max[1], 1)
        ),
    })
}
