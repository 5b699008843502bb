//! Subdivides a depth at a time, so that a budget that runs out has been spent evenly.

use rayon::prelude::*;

use super::Task;
use super::cell::{Beyond, Cell, Kind, Leaf, Reason, Verdict};
use crate::error::Result;

/// Starting cells judged at once, which bounds the memory for a large grid.
const BATCH: usize = 1 << 16;
/// The most cells spent inside one tangle that is already smaller than the tolerance.
const TANGLE_ALLOWANCE: usize = 4096;
/// How much smaller than the tolerance a tangle is followed.
const TANGLE_FLOOR: f64 = 1.0 / (1 << 20) as f64;

#[derive(Default)]
pub(super) struct Growth {
    pub leaves: Vec<Leaf>,
    /// Starting cells that were subdivided.
    pub troublesome: u64,
    /// Cells to subdivide next.
    splitting: Vec<(Cell, Reason)>,
    /// Tangles smaller than the tolerance. They wait, so that a curve of them cannot starve a lone loop.
    tangles: Vec<(Cell, Reason)>,
    in_tangle: bool,
}

impl Growth {
    pub fn grow(
        task: &Task,
        mut start: impl Iterator<Item = Cell>,
        mut judge: impl FnMut(&[Cell]) -> Vec<Verdict>,
    ) -> Result<Self> {
        let mut growth = Self::default();
        loop {
            let batch: Vec<Cell> = start.by_ref().take(BATCH).collect();
            if batch.is_empty() {
                break;
            }
            growth.sort(task, &batch, judge(&batch));
            task.progress.reached(0.0)?;
        }
        growth.troublesome = (growth.splitting.len() + growth.tangles.len()) as u64;
        growth.descend(task, task.budget, judge)?;
        Ok(growth)
    }

    /// Follows the waiting tangles, each with an equal share of a further budget.
    pub fn untangle(&mut self, task: &Task, judge: impl Fn(Cell) -> Verdict + Sync) -> Result<()> {
        let allowance = (task.budget / 4 / self.tangles.len().max(1)).min(TANGLE_ALLOWANCE);
        let follow = |cell| {
            let mut inner = Self {
                splitting: vec![cell],
                in_tangle: true,
                ..Self::default()
            };
            inner.descend(task, allowance, |cells| {
                cells.iter().map(|&cell| judge(cell)).collect()
            })?;
            Ok(inner.leaves)
        };
        let leaves: Vec<Vec<Leaf>> = std::mem::take(&mut self.tangles)
            .into_par_iter()
            .map(follow)
            .collect::<Result<_>>()?;
        self.leaves.extend(leaves.into_iter().flatten());
        Ok(())
    }

    fn descend(
        &mut self,
        task: &Task,
        budget: usize,
        mut judge: impl FnMut(&[Cell]) -> Vec<Verdict>,
    ) -> Result<()> {
        let mut spent = 0;
        while !self.splitting.is_empty() {
            let parents = std::mem::take(&mut self.splitting);
            spent += 4 * parents.len();
            if spent > budget {
                self.leaves
                    .extend(parents.into_iter().map(|(cell, reason)| {
                        rough(cell, !self.in_tangle || reason == Reason::Tangle)
                    }));
                break;
            }
            for parents in parents.chunks(BATCH / 4) {
                let cells: Vec<Cell> = parents
                    .iter()
                    .flat_map(|(cell, _)| cell.children())
                    .collect();
                self.sort(task, &cells, judge(&cells));
                task.progress.reached(if self.in_tangle {
                    0.5
                } else {
                    0.5 * spent as f64 / budget as f64
                })?;
            }
        }
        Ok(())
    }

    fn sort(&mut self, task: &Task, cells: &[Cell], verdicts: Vec<Verdict>) {
        for (&cell, verdict) in cells.iter().zip(verdicts) {
            match verdict {
                Verdict::Void => {}
                // A clear cell matters only for the rim.
                Verdict::Keep(Kind::Clear(_))
                    if !task.refinement.keep_outlines
                        && (0..4).all(|side| cell.beyond(side, task.frame) != Beyond::Outside) => {}
                Verdict::Keep(kind) => self.leaves.push(Leaf {
                    cell,
                    kind,
                    unresolved: false,
                }),
                Verdict::Split(reason) => {
                    let [width, height] = task.size(cell);
                    let size = (width * width + height * height).sqrt() / task.tolerance;
                    match reason {
                        Reason::Break if size <= 1.0 => self.leaves.push(rough(cell, false)),
                        _ if cell.depth >= task.max_depth => self.leaves.push(rough(
                            cell,
                            reason == Reason::Tangle || reason != Reason::Test && size > 1.0,
                        )),
                        Reason::Tangle | Reason::Fringe if size <= TANGLE_FLOOR => {
                            self.leaves.push(rough(cell, reason == Reason::Tangle))
                        }
                        Reason::Tangle | Reason::Fringe if size <= 1.0 && !self.in_tangle => {
                            self.tangles.push((cell, reason))
                        }
                        _ => self.splitting.push((cell, reason)),
                    }
                }
            }
        }
    }
}

pub(super) fn rough(cell: Cell, unresolved: bool) -> Leaf {
    Leaf {
        cell,
        kind: Kind::Rough { may_jump: true },
        unresolved,
    }
}
