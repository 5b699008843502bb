//! From oriented pieces to whole lines and valid polygons, whatever extractor made the pieces.
//!
//! `linker` chains crossings into pieces, `stitch` joins the pieces into a `Network`, `noding` mends
//! what rounding broke, and `lines` and `bands` turn the network into results.

mod bands;
mod collector;
mod crumbs;
mod harvest;
mod lines;
mod linker;
mod nesting;
mod network;
mod noding;
mod rings;
mod snap;
mod stitch;
mod store;

pub use bands::{Bands, Polygon};
pub(crate) use collector::collect;
pub use lines::{Line, Lines};
pub(crate) use linker::{Linker, NamedLinker, Pieces, RimEdge, Vertex};
pub(crate) use network::{Network, mark};
pub(crate) use stitch::{cancel_rims, close_lines, stitch};
pub(crate) use store::{ShapeKind, Store};

use crate::report::Report;

/// Lines or bands.
pub(crate) trait Contours: Sized {
    const PRODUCT: ShapeKind;

    /// From what was finished early, and the network of the rest.
    fn new(store: Store, network: Network, report: Report) -> Self;

    fn finished(store: Store, levels: Vec<f64>, report: Report) -> Self;

    fn report_mut(&mut self) -> &mut Report;

    /// Tidies what a function's domain has cut into pieces smaller than the tolerance.
    fn without_crumbs(self, _tolerance: f64) -> Self {
        self
    }
}

/// Cuts `slice` into consecutive parts of the given lengths, for filling in parallel.
pub(crate) fn split_by_lengths<T>(
    mut slice: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> Vec<&mut [T]> {
    lengths
        .map(|length| {
            slice
                .split_off_mut(..length)
                .expect("the lengths sum to the slice's")
        })
        .collect()
}
