//! Takes tiles' results from any thread in any order, and keeps them in the tiles' order.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::{Pieces, Store};
use crate::error::Result;
use crate::math::Point;

pub(crate) struct Collector<'a>(Mutex<Queue<'a>>);

struct Queue<'a> {
    /// The result, but for its points.
    index: &'a mut Store,
    /// What is left of the room for them.
    room: &'a mut [Point],
    /// What came after the room ran out.
    overflow: Store,
    parts: Vec<Pieces>,
    taken: usize,
    early: BTreeMap<usize, (Vec<Pieces>, Store)>,
}

/// Adds to `store` what `work` finishes, and returns the other pieces. `points` is a guess at the room needed.
pub(crate) fn collect(
    store: &mut Store,
    points: usize,
    work: impl FnOnce(&Collector) -> Result<()>,
) -> Result<Vec<Pieces>> {
    store.room(points);
    let mut memory = std::mem::take(&mut store.points);
    let collector = Collector(Mutex::new(Queue {
        room: &mut memory[store.used()..],
        index: store,
        overflow: Store::default(),
        parts: Vec::new(),
        taken: 0,
        early: BTreeMap::new(),
    }));
    let outcome = work(&collector);
    let Queue {
        mut overflow,
        parts,
        ..
    } = collector
        .0
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    store.points = memory;
    if store.points.is_empty() {
        *store = overflow;
    } else {
        store.take_from(&mut overflow);
    }
    outcome.map(|()| parts)
}

impl Collector<'_> {
    /// Returns an empty store for the next tile: the same memory, unless this one must wait its turn.
    pub fn add(&self, tile: usize, parts: Vec<Pieces>, finished: Store) -> Store {
        let mut spare = Store::default();
        // The first touch of the room is slow, so it happens after the lock is released.
        let due = self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .add(tile, parts, finished);
        for (finished, share) in due {
            share.copy_from_slice(&finished.points[..share.len()]);
            spare = finished;
        }
        spare
    }
}

impl<'a> Queue<'a> {
    /// Returns the stores whose turn has come, emptied but for the points that must still go to their shares.
    fn add(
        &mut self,
        tile: usize,
        parts: Vec<Pieces>,
        finished: Store,
    ) -> Vec<(Store, &'a mut [Point])> {
        self.early.insert(tile, (parts, finished));
        let mut due = Vec::new();
        while let Some((parts, mut finished)) = self.early.remove(&self.taken) {
            let share = self
                .overflow
                .is_empty()
                .then(|| self.room.split_off_mut(..finished.used()))
                .flatten();
            match share {
                Some(_) => self.index.take_index_from(&mut finished),
                None => self.overflow.take_from(&mut finished),
            }
            due.push((finished, share.unwrap_or_default()));
            self.parts.extend(parts);
            self.taken += 1;
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_tiles_however_much_room_there_is() {
        let lengths = [2, 5, 3, 2];
        let expected: Vec<Point> = (0..4)
            .flat_map(|tile| vec![[tile as f64; 2]; lengths[tile]])
            .collect();
        for room in 0..14 {
            let mut store = Store::default();
            let work = |collector: &Collector| {
                for tile in [2, 0, 3, 1] {
                    let mut finished = Store::default();
                    finished.push_path(&vec![[tile as f64; 2]; lengths[tile]], false);
                    finished.classes.push(tile as u16);
                    assert!(collector.add(tile, Vec::new(), finished).is_empty());
                }
                Ok(())
            };
            collect(&mut store, room, work).unwrap();
            let store = store.trimmed();
            assert_eq!(
                (&store.points, store.offsets),
                (&expected, vec![0, 2, 7, 10, 12])
            );
            assert_eq!(store.classes, [0, 1, 2, 3]);
        }
    }
}
