//! Subdivides a depth at a time, so that a budget that runs out has been spent evenly.

use rayon::prelude::*;

use super::cell::{Beyond, Cell, Halving, Side};
use super::claims::Claimed;
use super::leaf::{Contents, Leaf, Verdict};
use super::sampler::Sampler;
use super::task::Task;
use crate::error::Result;
use crate::extract::Criterion;

/// Cells judged at once, which bounds the memory for a large grid.
const BATCH: usize = 1 << 16;
/// Enough cells for a thread to outweigh the cost of handing them over.
const CELLS_A_THREAD: usize = 32;
/// The most cells spent on magnifying one cell: ample for a point, and soon over for a curve.
const MOST_IN_MAGNIFIED_CELL: usize = 4096;
/// Magnifying gets a further budget, this many times smaller.
const MAGNIFYING_DIVISOR: usize = 4;
/// The share of a run's work that is done when the budget is spent.
const DONE_AT_BUDGET: f64 = 0.5;

#[derive(Default)]
pub(super) struct Tree {
    /// The clear leaves that are needed, for the boundary or for drawing.
    pub clear: Vec<Leaf>,
    /// All other leaves.
    pub leaves: Vec<Leaf>,
    /// Starting cells that were subdivided.
    pub troublesome: u64,
}

/// Subdivides the frame's cells, or only those that are `claimed`.
pub(super) fn grow(task: &Task, sampler: &mut Sampler, claimed: Option<&Claimed>) -> Result<Tree> {
    let mut judge = |cells: &[Cell]| match &task.refinement.criterion {
        Criterion::Tests(tests) => {
            sampler.judge(cells, |cell, known| task.judge_by_tests(tests, cell, known))
        }
        Criterion::Tolerance if !task.surface.has_bounds() => {
            sampler.judge(cells, |cell, known| task.judge_by_model(cell, known))
        }
        Criterion::Tolerance => cells
            .par_iter()
            .with_min_len(CELLS_A_THREAD)
            .map(|&cell| task.judge_by_bounds(cell))
            .collect(),
    };

    let mut growth = Growth::new(task, Stage::Coarse);
    let mut roots = roots(task, claimed).map(Cell::whole).peekable();
    while roots.peek().is_some() {
        let batch: Vec<Cell> = roots.by_ref().take(BATCH).collect();
        growth.file_all(&batch, judge(&batch));
        task.progress.reached(0.0)?;
    }
    growth.tree.troublesome = (growth.to_split.len() + growth.to_magnify.len()) as u64;
    growth.descend(task.budget, judge)?;
    growth.magnify()
}

/// Row by row, so that the result does not depend on the order of a hash set.
fn roots(task: &Task, claimed: Option<&Claimed>) -> Box<dyn Iterator<Item = [usize; 2]>> {
    if let Some(claimed) = claimed {
        let mut roots: Vec<[usize; 2]> = claimed.iter().copied().collect();
        roots.sort_unstable_by_key(|&[column, row]| (row, column));
        return Box::new(roots.into_iter());
    }
    let [columns, rows] = task.frame.cell_ranges();
    Box::new(rows.flat_map(move |row| columns.clone().map(move |column| [column, row])))
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Down to the tolerance.
    Coarse,
    /// Inside one cell that is within the tolerance.
    Magnifying,
}

struct Growth<'a> {
    task: &'a Task<'a>,
    stage: Stage,
    tree: Tree,
    to_split: Vec<(Cell, Halving)>,
    to_magnify: Vec<(Cell, Halving)>,
}

impl<'a> Growth<'a> {
    fn new(task: &'a Task<'a>, stage: Stage) -> Self {
        Self {
            task,
            stage,
            tree: Tree::default(),
            to_split: Vec::new(),
            to_magnify: Vec::new(),
        }
    }

    fn descend(
        &mut self,
        budget: usize,
        mut judge: impl FnMut(&[Cell]) -> Vec<Verdict>,
    ) -> Result<()> {
        let mut spent = 0;
        while !self.to_split.is_empty() {
            let parents = std::mem::take(&mut self.to_split);
            let child_counts = parents.iter().map(|(_, halving)| halving.child_count());
            spent += child_counts.sum::<usize>();
            if spent > budget {
                for (cell, _) in parents {
                    self.file(cell, Verdict::UNRESOLVED);
                }
                break;
            }
            let share_spent = match self.stage {
                Stage::Coarse => spent as f64 / budget as f64,
                Stage::Magnifying => 1.0,
            };
            for parents in parents.chunks(BATCH / Halving::Both.child_count()) {
                let children: Vec<Cell> = parents
                    .iter()
                    .flat_map(|&(cell, halving)| cell.children(halving))
                    .collect();
                self.file_all(&children, judge(&children));
                self.task.progress.reached(DONE_AT_BUDGET * share_spent)?;
            }
        }
        Ok(())
    }

    /// Follows the cells that have waited, each with an equal share of a further budget.
    fn magnify(mut self) -> Result<Tree> {
        let task = self.task;
        let share = task.budget / MAGNIFYING_DIVISOR / self.to_magnify.len().max(1);
        let judge = |cells: &[Cell]| cells.iter().map(|&c| task.judge_by_bounds(c)).collect();
        let follow = |parent| {
            let mut inner = Self::new(task, Stage::Magnifying);
            inner.to_split.push(parent);
            inner.descend(share.min(MOST_IN_MAGNIFIED_CELL), judge)?;
            Ok(inner.tree)
        };
        let trees: Result<Vec<Tree>> = self.to_magnify.into_par_iter().map(follow).collect();
        for tree in trees? {
            self.tree.clear.extend(tree.clear);
            self.tree.leaves.extend(tree.leaves);
        }
        Ok(self.tree)
    }

    fn file_all(&mut self, cells: &[Cell], verdicts: Vec<Verdict>) {
        for (&cell, verdict) in cells.iter().zip(verdicts) {
            self.file(cell, verdict);
        }
    }

    fn file(&mut self, cell: Cell, verdict: Verdict) {
        let leaf = |contents, shortfall| Leaf {
            cell,
            contents,
            shortfall,
        };
        match verdict {
            Verdict::Void => {}
            Verdict::Keep(contents @ Contents::Clear { .. }) => {
                let is_outer = |side| cell.beyond(side, self.task.frame) == Beyond::Outside;
                if self.task.refinement.keep_outlines || Side::ALL.into_iter().any(is_outer) {
                    self.tree.clear.push(leaf(contents, None));
                }
            }
            Verdict::Keep(contents) => self.tree.leaves.push(leaf(contents, None)),
            Verdict::GiveUp(contents, why) => self.tree.leaves.push(leaf(contents, Some(why))),
            Verdict::Magnify(halving) if self.stage == Stage::Coarse => {
                self.to_magnify.push((cell, halving));
            }
            Verdict::Split(halving) | Verdict::Magnify(halving) => {
                self.to_split.push((cell, halving));
            }
        }
    }
}
