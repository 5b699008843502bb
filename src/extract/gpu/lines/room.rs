//! How much room a tile's lists have, and the numbers that Rust and `shaders/lines` must agree on.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};

use super::output::{LineRecord, PointRecord};
use crate::extract::gpu::constants::{shared_constants, word_at};

shared_constants! {
    /// Invocations in a workgroup that takes entries of a list.
    LIST_GROUP: u32 = 64;
    /// Invocations in the one workgroup of `sum_spine`: the most that WebGPU promises.
    SPINE_GROUP: u32 = 256;
    /// The entries that one invocation adds up in a prefix sum.
    SUM_CHUNK: u32 = 32;
    /// The cells of a block, each of which has a bit of one word.
    BLOCK_COLUMNS: u32 = 4;
    BLOCK_ROWS: u32 = 8;
    /// Joining so many stretches in one jump takes a third of the passes that doubling would.
    JUMP_FACTOR: u32 = 8;

    /// There is room for one run to so many segments. Even noise has fewer.
    SEGMENTS_A_RUN: u32 = 2;
    /// A point, and a share of the lines' records and of the flagged cells.
    OUTPUT_WORDS_A_SEGMENT: u32 = 3;
    RUN_WORDS: u32 = 3;
    RANK_WORDS: u32 = 4;
    LINE_WORDS: u32 = word_at(size_of::<LineRecord>());
    POINT_WORDS: u32 = word_at(size_of::<PointRecord>());
    /// Marks a line's level if it is a loop.
    CLOSED_LINE: u32 = 1 << 31;

    TOTAL_NEEDED: u32 = word_at(offset_of!(Totals, needed));
    TOTAL_VISITS: u32 = word_at(offset_of!(Totals, visits));
    TOTAL_SEGMENTS: u32 = word_at(offset_of!(Totals, segments));
    TOTAL_RUNS: u32 = word_at(offset_of!(Totals, runs));
    TOTAL_LINES: u32 = word_at(offset_of!(Totals, lines));
    TOTAL_FLAGGED: u32 = word_at(offset_of!(Totals, flagged));
    TOTAL_SUMMED: u32 = word_at(offset_of!(Totals, summed));
    TOTAL_DRAWS: u32 = word_at(offset_of!(Totals, draws));
    /// The hash table follows the totals.
    FIRST_BUCKET: u32 = word_at(size_of::<Totals>());

    /// These are clear of the bindings in `tile.wgsl`.
    LISTS_BINDING: u32 = 20;
    WORK_BINDING: u32 = 21;
    OUTPUT_BINDING: u32 = 22;
}

/// A bound on what the largest buffer takes for each segment that there is room for.
pub(super) const BYTES_A_SEGMENT: usize = 64;
/// Both a block and a visit.
const ENTRY_WORDS: u32 = 2;

/// The lengths of a tile's lists, which start at zero.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::extract::gpu) struct Totals {
    /// The arguments of two indirect draws, for a caller who leaves the segments on the GPU.
    pub draws: [[u32; 4]; 2],
    /// If a list overflowed, the capacity that it needs. Later lists may need more.
    pub needed: u32,
    visits: u32,
    segments: u32,
    runs: u32,
    pub lines: u32,
    pub flagged: u32,
    /// The entries in the next prefix sum.
    summed: u32,
    padding: u32,
}

/// `Lists` in the shaders, where the fields are explained.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::extract::gpu) struct ListsUniform {
    run_capacity: u32,
    block_count: u32,
    bucket_shift: u32,
    blocks: u32,
    visits: u32,
    sums: u32,
    chunk_sums: u32,
    next: u32,
    previous: u32,
    chain: u32,
    runs: u32,
    ranks: u32,
    pub leaves_holes: u32,
    pub is_indexed: u32,
    pub first_node: u32,
    pub packing_shift: u32,
    pub is_signed: u32,
    pub nodata: i32,
    padding: [u32; 2],
}

/// The size of one tile's lists.
#[derive(Clone, Copy)]
pub(in crate::extract::gpu) struct Room {
    pub blocks: u32,
    /// The visits that fit, and the segments.
    pub capacity: u32,
}

impl Room {
    pub fn for_grid([columns, rows]: [usize; 2], capacity: usize) -> Self {
        let across = columns.div_ceil(BLOCK_COLUMNS as usize);
        Self {
            blocks: (across * rows.div_ceil(BLOCK_ROWS as usize)) as u32,
            capacity: capacity as u32,
        }
    }

    pub fn for_triangles(count: usize, capacity: usize) -> Self {
        Self {
            blocks: (count as u32).div_ceil(BLOCK_COLUMNS * BLOCK_ROWS),
            capacity: capacity as u32,
        }
    }

    pub fn runs(self) -> u32 {
        self.capacity / SEGMENTS_A_RUN
    }

    /// The chunks of the longest prefix sum.
    pub fn chunks(self) -> u32 {
        self.blocks.max(self.capacity).div_ceil(SUM_CHUNK)
    }

    /// A power of two, so that a shift chooses one.
    pub fn buckets(self) -> u32 {
        self.capacity.next_power_of_two().max(2)
    }

    pub fn output_words(self) -> u32 {
        OUTPUT_WORDS_A_SEGMENT * self.capacity
    }

    /// Lays the lists end to end.
    pub fn uniform(self) -> ListsUniform {
        let mut end = 0;
        let mut list_of = |words: u32| {
            end += words;
            end - words
        };
        ListsUniform {
            run_capacity: self.runs(),
            block_count: self.blocks,
            bucket_shift: u32::BITS - self.buckets().ilog2(),
            blocks: list_of(ENTRY_WORDS * self.blocks),
            visits: list_of(ENTRY_WORDS * self.capacity),
            sums: list_of(SUM_CHUNK * self.chunks() + 1),
            chunk_sums: list_of(self.chunks()),
            next: list_of(self.capacity),
            previous: list_of(self.capacity),
            chain: list_of(self.capacity),
            runs: list_of(RUN_WORDS * self.runs()),
            ranks: end,
            ..Zeroable::zeroed()
        }
    }

    /// The words of `work` that it takes to place segments.
    #[cfg(feature = "wgpu-30")]
    pub fn words_to_place(self) -> u32 {
        self.uniform().next
    }

    /// And to link them too.
    pub fn words_to_link(self) -> u32 {
        self.uniform().ranks + 2 * RANK_WORDS * self.runs()
    }
}
