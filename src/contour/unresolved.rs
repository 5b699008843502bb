//! The notices about cells in which the tolerance is not assured.

use rustc_hash::FxHashMap;

use super::pipeline::Goal;
use crate::extract::Tolerance;
use crate::math::digits::{point_in, span_in};
use crate::math::{Bounds, Point};
use crate::notice::{Notice, NoticeKind};
use crate::report::Report;

/// Unresolved cells within this share of the field's width and height are one singular point.
const SINGULAR_POINT_REACH: f64 = 1e-3;

/// Adds the notices, and counts the cells that are beyond double precision among the unresolved.
pub(super) fn report_unresolved(
    report: &mut Report,
    domain: Bounds,
    tolerance: Option<Tolerance>,
    goal: Goal,
) {
    let shown = |cells: &[Bounds]| match goal {
        Goal::Shapes(_) => cells.to_vec(),
        Goal::Picture {
            pixels_per_unit, ..
        } => {
            let pixels = Squares::new(cells, domain, pixels_per_unit.map(f64::recip));
            let is_visible = |cell: &Bounds| !pixels.is_in_a_speck(cell);
            cells.iter().copied().filter(is_visible).collect()
        }
    };
    let notices = [
        unresolved(&shown(&report.unresolved), domain, tolerance),
        beyond_precision(&shown(&report.beyond_precision), domain),
    ];
    for notice in notices.into_iter().flatten() {
        report.add_notice(notice);
    }
    report.unresolved.append(&mut report.beyond_precision);
}

fn unresolved(cells: &[Bounds], domain: Bounds, tolerance: Option<Tolerance>) -> Option<Notice> {
    let place = cells.iter().copied().reduce(Bounds::union)?;
    let points = tolerance.and_then(|tolerance| singular_points(cells, domain, tolerance));
    let first = point_in(domain, cells[0].centre());
    let sentence = match points {
        Some(1) => format!(
            "curves meet at a singular point near {first}; how they join there is not proved"
        ),
        Some(count) => format!(
            "curves meet at {count} singular points, one near {first}; how they join there is not \
             proved"
        ),
        None => format!(
            "{} cells are unresolved, within {}; curves there may be missing or wrongly joined (a \
             larger tolerance, budget or depth may help)",
            cells.len(),
            span_in(domain, place)
        ),
    };
    Some(Notice::new(NoticeKind::Unresolved, sentence).at(place))
}

fn beyond_precision(cells: &[Bounds], domain: Bounds) -> Option<Notice> {
    let place = cells.iter().copied().reduce(Bounds::union)?;
    let sentence = format!(
        "double precision leaves {} cells unresolved, within {}; values there underflow to 0, or a \
         curve runs too close to a pole or an edge to be found",
        cells.len(),
        span_in(domain, place)
    );
    Some(Notice::new(NoticeKind::Unresolved, sentence).at(place))
}

/// How many points the cells cluster round, if they are all within the tolerance and do so.
fn singular_points(cells: &[Bounds], domain: Bounds, tolerance: Tolerance) -> Option<usize> {
    let reach = domain.size().map(|side| SINGULAR_POINT_REACH * side);
    let squares = Squares::new(cells, domain, reach);
    let is_at_a_point = |cell: &Bounds| {
        tolerance.length(cell.size()) <= tolerance.distance && squares.is_isolated(cell)
    };
    cells.iter().all(is_at_a_point).then(|| squares.clusters())
}

/// The squares of a lattice that hold the centres of some cells.
struct Squares {
    origin: Point,
    size: [f64; 2],
    /// For each, whether it is isolated: any others near it are next to it. A point on the border
    /// of a square has cells in its neighbours too.
    occupied: FxHashMap<[i64; 2], bool>,
}

impl Squares {
    fn new(cells: &[Bounds], domain: Bounds, size: [f64; 2]) -> Self {
        let mut squares = Self {
            origin: domain.min,
            size,
            occupied: FxHashMap::default(),
        };
        squares.occupied = cells.iter().map(|cell| (squares.of(cell), true)).collect();
        let is_isolated =
            |square| squares.near(square, 2).count() == squares.near(square, 1).count();
        let judged = squares
            .occupied
            .keys()
            .map(|&square| (square, is_isolated(square)));
        squares.occupied = judged.collect();
        squares
    }

    fn of(&self, cell: &Bounds) -> [i64; 2] {
        [0, 1].map(|axis| ((cell.centre()[axis] - self.origin[axis]) / self.size[axis]) as i64)
    }

    /// The occupied squares within some steps of one, itself included, in order.
    fn near(&self, [column, row]: [i64; 2], steps: i64) -> impl Iterator<Item = [i64; 2]> {
        (column - steps..=column + steps)
            .flat_map(move |column| (row - steps..=row + steps).map(move |row| [column, row]))
            .filter(|square| self.occupied.contains_key(square))
    }

    fn is_isolated(&self, cell: &Bounds) -> bool {
        let mut neighbours = self.near(self.of(cell), 1);
        neighbours.all(|square| self.occupied[&square])
    }

    /// Whether a cell, with all those near it, is no larger than about one square.
    fn is_in_a_speck(&self, cell: &Bounds) -> bool {
        (0..2).all(|axis| cell.size()[axis] <= self.size[axis]) && self.is_isolated(cell)
    }

    /// The number of groups of neighbouring squares, if all are isolated.
    fn clusters(&self) -> usize {
        let is_first = |&&square: &&[i64; 2]| self.near(square, 1).next() == Some(square);
        self.occupied.keys().filter(is_first).count()
    }
}
