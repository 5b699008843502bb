//! From oriented pieces to whole lines and valid polygons, whatever extractor made the pieces.
//!
//! `linker` chains crossings into pieces, `stitch` joins the pieces into a `Network`, `noding` mends
//! what rounding broke, and `lines` and `bands` turn the network into results.

mod bands;
mod bounds;
mod collector;
mod crumbs;
mod harvest;
mod index;
mod lines;
mod linker;
mod nesting;
mod network;
mod noding;
mod report;
mod rings;
mod snap;
mod stitch;
mod store;

pub use bands::{Bands, Polygon};
pub use bounds::Bounds;
pub(crate) use collector::collect;
pub(crate) use index::Index;
pub use lines::{Line, Lines};
pub(crate) use linker::{Linker, NamedLinker, Pieces, RimEdge, Vertex};
pub(crate) use network::{Network, mark};
pub use report::Report;
pub(crate) use stitch::{cancel_rims, close_lines, stitch};
pub(crate) use store::{Product, Store};

pub(crate) type Point = [f64; 2];

/// Lines or bands.
pub(crate) trait Contours: Sized {
    const PRODUCT: Product;

    /// From what was finished early, and the network of the rest.
    fn new(store: Store, network: Network, report: Report) -> Self;

    fn finished(store: Store, levels: Vec<f64>, report: Report) -> Self;

    fn report_mut(&mut self) -> &mut Report;

    /// Tidies what a function's domain has cut into pieces smaller than the tolerance.
    fn without_crumbs(self, _tolerance: f64) -> Self {
        self
    }
}

/// Exactly positive if `c` is to the left of the line from `a` to `b`, and exactly zero if on it.
pub(crate) fn orient(a: Point, b: Point, c: Point) -> f64 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// The point a fraction `t` of the way from `a` to `b`; exactly `a` at 0 and `b` at 1.
#[inline]
pub(crate) fn lerp(a: Point, b: Point, t: f64) -> Point {
    if t == 1.0 { b } else { [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])] }
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A key that is equal exactly when two points are.
pub(crate) fn point_key(point: Point) -> [u64; 2] {
    // Adding zero turns -0 into +0.
    point.map(|v| (v + 0.0).to_bits())
}

/// Cuts `slice` into consecutive parts of the given lengths, for filling in parallel.
pub(crate) fn split_by_lengths<T>(mut slice: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map(|length| slice.split_off_mut(..length).expect("the lengths sum to the slice's")).collect()
}
