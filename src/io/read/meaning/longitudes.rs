//! Scattered longitudes and latitudes.

use rayon::prelude::*;

use crate::io::dataset::About;
use crate::math::Point;
use crate::notice::NoticeKind;

const FULL_TURN: f64 = 360.0;
const GREATEST_LATITUDE: f64 = 90.0;
/// Points that leave a gap of this many degrees cover a region and not the globe.
const WIDE_GAP: f64 = 120.0;

/// Whether points could be longitudes and latitudes in degrees.
pub(in crate::io::read) fn are_on_the_globe(points: &[Point]) -> bool {
    let is_on_globe = |[x, y]: &Point| x.abs() <= FULL_TURN && y.abs() <= GREATEST_LATITUDE;
    points.iter().all(is_on_globe)
}

/// Brings together the points of a region that lies across the seam of its longitudes, at 180 or
/// at 0, so that they are not joined the long way round.
pub(in crate::io::read) fn gather_longitudes(points: &mut [Point], about: &mut About) {
    let mut longitudes: Vec<f64> = points.iter().map(|&[x, _]| x).collect();
    longitudes.retain(|longitude| longitude.is_finite());
    longitudes.par_sort_unstable_by(f64::total_cmp);
    let gaps = longitudes.array_windows();
    let Some(&[before, after]) = gaps.max_by(|[a, b], [c, d]| (b - a).total_cmp(&(d - c))) else {
        return;
    };
    let least = longitudes[0];
    let gap_at_seam = FULL_TURN - (longitudes[longitudes.len() - 1] - least);
    // Points at both ends of a whole turn are a map of the globe, however coarse.
    let spans_globe = gap_at_seam <= 0.0 && after - before <= FULL_TURN / 2.0;
    if after - before <= WIDE_GAP.max(gap_at_seam) || spans_globe {
        return;
    }
    let seam_is_at_zero = least >= 0.0;
    for [x, _] in points {
        if seam_is_at_zero && *x >= after {
            *x -= FULL_TURN;
        } else if !seam_is_at_zero && *x <= before {
            *x += FULL_TURN;
        }
    }
    let message = if seam_is_at_zero {
        "the points lie either side of longitude 0, so 360 is taken from those west of it"
    } else {
        "the points lie either side of longitude 180, so 360 is added to those east of it"
    };
    about.note(NoticeKind::Choice, message);
}
