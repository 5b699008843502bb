//! Finishes the loops that close within one tile of a grid, while they are still in cache.
//!
//! Such a loop needs no stitching. If nothing touches it or the loops directly inside it, they are already a
//! valid polygon, and the order of the scan says which those are. Everything else goes on as pieces.

use super::linker::{Chain, NONE};
use super::store::copy_path;
use super::{Linker, Pieces, ShapeKind, Store, mark};

impl Linker {
    /// Like [`finish`](Self::finish), but puts what is complete in `store`.
    ///
    /// For bands, each loop's first crossing must be on a row of samples, and directly follow the one to its
    /// left; and no rim may lie inside a loop.
    pub fn harvest(&mut self, product: ShapeKind, mirrored: bool, store: &mut Store) -> Pieces {
        self.follow_all();
        match product {
            ShapeKind::Lines => self.harvest_lines(mirrored, store),
            ShapeKind::Bands => self.harvest_polygons(mirrored, store),
        }
        self.pack()
    }

    fn harvest_lines(&mut self, mirrored: bool, store: &mut Store) {
        let whole = |chain: &Chain| {
            chain.piece.closed & (chain.marks & mark::FRAGILE == 0) & (chain.piece.len > 1)
        };
        // Chains lie end to end, so a run of short loops is copied at once.
        for run in self
            .chains
            .chunk_by_mut(|a, b| whole(a) == whole(b))
            .filter(|run| whole(&run[0]))
        {
            let points =
                &self.points[run[0].piece.range().start..run[run.len() - 1].piece.range().end];
            copy_path(points, store.room(points.len()), mirrored);
            if mirrored {
                run.reverse();
            }
            let mut end = store.used();
            store.offsets.extend(run.iter().map(|chain| {
                end += chain.piece.len as usize;
                end
            }));
            store
                .classes
                .extend(run.iter().map(|chain| chain.piece.level as u16));
        }
        self.chains.retain(|chain| !whole(chain));
    }

    fn harvest_polygons(&mut self, mirrored: bool, store: &mut Store) {
        #[derive(Clone, Copy)]
        struct Family {
            parent: u32,
            last_child: u32,
            elder: u32,
            untouched: bool,
        }
        let inner_band = |chain: &Chain| chain.piece.level + u32::from(chain.rises);
        let mut families: Vec<Family> = Vec::with_capacity(self.chains.len());
        for (index, chain) in (0..).zip(&self.chains) {
            let untouched = chain.piece.closed && chain.marks == 0;
            // Just left of a loop's first crossing is either the inside of its parent, or the outside of a sibling.
            let outer_band = chain.piece.level + u32::from(!chain.rises);
            let parent = match self
                .chain_before(chain)
                .map(|before| (before, &self.chains[before as usize]))
            {
                Some((before, other)) if chain.piece.closed && other.piece.closed => {
                    if inner_band(other) == outer_band {
                        before
                    } else {
                        families[before as usize].parent
                    }
                }
                _ => NONE,
            };
            let elder = families.get_mut(parent as usize).map_or(NONE, |family| {
                family.untouched &= untouched;
                std::mem::replace(&mut family.last_child, index)
            });
            families.push(Family {
                parent,
                last_child: NONE,
                elder,
                untouched,
            });
        }
        for (shell, family) in (0..).zip(&families).filter(|(_, family)| family.untouched) {
            let band = inner_band(&self.chains[shell as usize]);
            let children = std::iter::successors(Some(family.last_child), |&child| {
                families.get(child as usize).map(|family| family.elder)
            });
            for ring in std::iter::once(shell).chain(children.take_while(|&child| child != NONE)) {
                let chain = &mut self.chains[ring as usize];
                let band_is_above = band > chain.piece.level;
                store.push_path(&self.points[chain.piece.range()], band_is_above == mirrored);
                chain.done |= if band_is_above {
                    mark::LEFT_DONE
                } else {
                    mark::RIGHT_DONE
                };
            }
            store.end_polygon(band);
        }
    }
}
