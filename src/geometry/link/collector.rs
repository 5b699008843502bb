//! Takes tiles' results from any thread in any order, and keeps them in the tiles' order.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::Pieces;
use crate::error::Result;
use crate::geometry::Shapes;
use crate::math::Point;

/// What one tile gave, or all of them.
#[derive(Default)]
pub(crate) struct TileOutput {
    pub parts: Vec<Pieces>,
    pub finished: Shapes,
}

pub(crate) struct Collector<'a>(Mutex<Queue<'a>>);

struct Queue<'a> {
    /// The results so far, but for their points.
    output: TileOutput,
    /// What is left of the room for the points.
    room: &'a mut [Point],
    /// What was finished after the room ran out.
    overflow: Shapes,
    next_tile: usize,
    /// The results that came before their turn.
    waiting: BTreeMap<usize, TileOutput>,
}

/// A tile's points, and the part of the room that they are to be copied to.
struct PendingCopy<'a> {
    /// Emptied of all but its points.
    source: Shapes,
    destination: &'a mut [Point],
}

/// Gathers what `work` adds to the collector. `expected_points` is a guess at the room needed.
pub(crate) fn collect_tiles(
    expected_points: usize,
    work: impl FnOnce(&Collector) -> Result<()>,
) -> Result<TileOutput> {
    let mut points = vec![[0.0; 2]; expected_points];
    let collector = Collector(Mutex::new(Queue {
        output: TileOutput::default(),
        room: &mut points,
        overflow: Shapes::default(),
        next_tile: 0,
        waiting: BTreeMap::new(),
    }));
    work(&collector)?;

    let queue = collector
        .0
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    let Queue {
        mut output,
        overflow,
        ..
    } = queue;
    output.finished.points = points;
    output.finished.append(overflow);
    Ok(output)
}

impl Collector<'_> {
    /// Returns empty shapes for the next tile: the same memory, unless this one must wait its turn.
    pub fn add(&self, tile: usize, output: TileOutput) -> Shapes {
        let mut queue = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let copies = queue.add(tile, output);
        // The first touch of the room is slow, so other threads should not wait for it.
        drop(queue);

        let mut spare = Shapes::default();
        for PendingCopy {
            source,
            destination,
        } in copies
        {
            destination.copy_from_slice(&source.points[..destination.len()]);
            spare = source;
        }
        spare
    }
}

impl<'a> Queue<'a> {
    /// Takes in every tile whose turn has come, and returns the copying that this leaves to do.
    fn add(&mut self, tile: usize, output: TileOutput) -> Vec<PendingCopy<'a>> {
        self.waiting.insert(tile, output);
        let mut copies = Vec::new();
        while let Some(TileOutput {
            parts,
            mut finished,
        }) = self.waiting.remove(&self.next_tile)
        {
            let destination = self.take_room(finished.point_count());
            if destination.is_some() {
                self.output.finished.take_offsets_from(&mut finished);
            } else {
                self.overflow.copy_and_clear(&mut finished);
            }
            copies.push(PendingCopy {
                source: finished,
                destination: destination.unwrap_or_default(),
            });
            self.output.parts.extend(parts);
            self.next_tile += 1;
        }
        copies
    }

    /// Once one tile has overflowed, the rest must too, or they would be out of order.
    fn take_room(&mut self, points: usize) -> Option<&'a mut [Point]> {
        if self.overflow.is_empty() {
            self.room.split_off_mut(..points)
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_tiles_however_much_room_there_is() {
        let lengths = [2, 5, 3, 2];
        let line = |tile: usize| vec![[tile as f64; 2]; lengths[tile]];
        let add_out_of_order = |collector: &Collector| {
            for tile in [2, 0, 3, 1] {
                let mut output = TileOutput::default();
                output.finished.push_line(tile as u32, &line(tile), false);
                assert!(collector.add(tile, output).is_empty());
            }
            Ok(())
        };
        for room in 0..14 {
            let lines = collect_tiles(room, add_out_of_order)
                .unwrap()
                .finished
                .trimmed();
            assert_eq!(lines.points, (0..4).flat_map(line).collect::<Vec<_>>());
            assert_eq!(lines.path_offsets, [0, 2, 7, 10, 12]);
            assert_eq!(lines.level_or_band, [0, 1, 2, 3]);
        }
    }
}
