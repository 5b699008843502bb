//! Joins scattered points into triangles, in a way that suits what their axes measure.

use super::{Meaning, Positions, Role, Weight};
use crate::field::Mesh;
use crate::io::dataset::About;
use crate::io::read::Reader;
use crate::io::read::cause::Outcome;
use crate::math::digits::brief;
use crate::math::{Bounds, Point};
use crate::notice::{NoticeKind, Setting, message};

/// Axes that are named as different quantities are scaled if their extents differ by this ratio.
/// Below it the triangles are much the same either way.
const UNLIKE_EXTENTS: f64 = 4.0;
/// Other axes are scaled at this ratio, which is beyond that of any ordinary map.
const UNMAPLIKE_EXTENTS: f64 = 100.0;

/// Whether a step in x is as far as the same step in y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io::read) enum AxisUnits {
    Like,
    Unlike,
    Unknown,
}

impl AxisUnits {
    pub fn of([x, y]: [&Meaning; 2]) -> Self {
        let are_on_map = match (x.role, y.role) {
            (Role::X(across), Role::Y(up)) => across == up && across != Positions::Cartesian,
            _ => false,
        };
        let is_unnamed = |axis: &Meaning| axis.name.is_empty() && axis.weight <= Weight::Hint;
        match (&x.unit, &y.unit) {
            _ if are_on_map => Self::Like,
            (Some(across), Some(up)) if across != up => Self::Unlike,
            (Some(_), Some(_)) if x.is_horizontal() && y.is_horizontal() => Self::Like,
            _ if x.is_spatial() && y.is_spatial() => Self::Unknown,
            _ if is_unnamed(x) && is_unnamed(y) => Self::Unknown,
            _ => Self::Unlike,
        }
    }
}

impl Reader {
    /// The Delaunay triangulation, in scaled axes if their units differ. It notes that, and any
    /// wide gaps that the triangles bridge.
    pub(in crate::io::read) fn triangulate(
        &self,
        points: &[Point],
        values: &[f64],
        units: AxisUnits,
        about: &mut About,
    ) -> Outcome<Mesh> {
        let [width, height] = Bounds::around(points.iter().copied()).size();
        let ratio = (width / height).max(height / width);
        // A system or a length of edge says that there are distances.
        let has_distances = about.crs.is_some() || self.max_edge.is_some();
        let needs_scaling = match units {
            AxisUnits::Like => false,
            AxisUnits::Unlike => ratio > UNLIKE_EXTENTS,
            AxisUnits::Unknown => ratio > UNMAPLIKE_EXTENTS,
        };
        if ratio.is_finite() && self.rescale.unwrap_or(needs_scaling && !has_distances) {
            if self.rescale.is_none() {
                let message = message![
                    "x and y seem to be in unlike units, so the points are triangulated as if \
                     both had the same extent; ",
                    Setting::Rescale.set_to("off"),
                    " takes them as distances",
                ];
                about.note(NoticeKind::Choice, message);
            }
            return Ok(Mesh::from_stretched_points(points, values, width / height)?);
        }

        let mesh = Mesh::from_points(points, values)?;
        if self.max_edge.is_none()
            && let Some(gaps) = mesh.wide_gaps()
        {
            let message = message![
                format!("{:.0}% of the area lies in wide ", 100.0 * gaps.share),
                "gaps between the points, and is interpolated; ",
                Setting::MaxEdge.set_to(brief(gaps.edge)),
                " leaves it out",
            ];
            about.note(NoticeKind::Doubt, message);
        }
        Ok(mesh)
    }
}
