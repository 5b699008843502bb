//! Shares a frame with the GPU, whose segments stand for every cell that is not claimed.

use rustc_hash::FxHashSet;

use super::cell::{Beyond, Cell, Side};
use super::leaf::{Contents, Leaf};
use super::sampler::Sampler;
use super::task::Task;
use super::vertices::{Sample, Vertices};
use crate::levels::MISSING;

/// The cells of a frame that the quadtree contours when the GPU's segments stand for the others.
pub(crate) type Claimed = FxHashSet<[usize; 2]>;

/// Claims each of the GPU's cells whose segments cannot be trusted to meet ours, and makes it a
/// leaf. Returns the vertices of all the leaves.
pub(super) fn claim_neighbours(
    task: &Task,
    sampler: &Sampler,
    mut vertices: Vertices,
    leaves: &mut Vec<Leaf>,
    claimed: &mut Claimed,
) -> Vertices {
    loop {
        let known_leaves = leaves.len();
        for root in untrusted_neighbours(task, &vertices, leaves, claimed) {
            leaves.push(Leaf {
                cell: Cell::whole(root),
                contents: Contents::UNKNOWN,
                shortfall: None,
            });
        }
        if leaves.len() == known_leaves {
            return vertices;
        }
        let new_leaves = &leaves[known_leaves..];
        vertices = Vertices::new(vertices.into_samples(), new_leaves, sampler, task.levels);
    }
}

fn untrusted_neighbours(
    task: &Task,
    vertices: &Vertices,
    leaves: &[Leaf],
    claimed: &mut Claimed,
) -> Vec<[usize; 2]> {
    let on_side = |cell, side: Side| &vertices.along(side.along())[vertices.on_side(cell, side)];
    let mut untrusted = Vec::new();
    let mut checked = FxHashSet::default();
    for &Leaf { cell, .. } in leaves {
        for side in Side::ALL {
            let Beyond::Root(neighbour) = cell.beyond(side, task.frame) else {
                continue;
            };
            if claimed.contains(&neighbour) {
                continue;
            }
            let is_first_visit = checked.insert((cell.root(), side));
            let hides_detail = is_first_visit && !is_plain(on_side(Cell::whole(cell.root()), side));
            // If nothing else of the leaf is defined, the side is a boundary in many parts.
            let may_be_boundary = !has_undefined(on_side(cell, side))
                && Side::ALL
                    .into_iter()
                    .any(|other| has_undefined(on_side(cell, other)));
            if hides_detail || may_be_boundary {
                claimed.insert(neighbour);
                untrusted.push(neighbour);
            }
        }
    }
    untrusted
}

fn has_undefined(samples: &[Sample]) -> bool {
    samples.iter().any(|sample| sample.band == MISSING)
}

/// Whether the ends of a side show all that happens along it.
fn is_plain(samples: &[Sample]) -> bool {
    let bands = samples.iter().map(|sample| sample.band);
    if has_undefined(samples) {
        bands.into_iter().all(|band| band == MISSING)
    } else {
        bands.clone().is_sorted() || bands.rev().is_sorted()
    }
}
