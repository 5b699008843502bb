// What the stages that make whole lines share: their lists, and how long each is.
//
// Only eight storage buffers can be bound, so most lists are stretches of `work`. Every list has
// its order from a prefix sum, and so is the same however the GPU schedules the work.

// It has a twin in src/extract/gpu/lines/room.rs.
struct Lists {
    // How many runs fit. The lists of visits and of segments hold `tile.capacity`.
    run_capacity: u32,
    block_count: u32,
    // The bits of a hash that do not choose its bucket.
    bucket_shift: u32,

    // Where each list starts in `work`.
    blocks: u32,
    visits: u32,
    sums: u32,
    chunk_sums: u32,
    next: u32,
    previous: u32,
    chain: u32,
    runs: u32,
    ranks: u32,

    // Whether the CPU is to decide what is left of a cell with a missing corner.
    leaves_holes: u32,
    // Whether `samples` has a mesh's values by node, from `first_node` on, and not by corner.
    is_indexed: u32,
    first_node: u32,
    // A word of a grid's `samples` holds 2 to this power. If that is more than one they are
    // integers, and the one that equals `nodata` is missing.
    packing_shift: u32,
    is_signed: u32,
    nodata: i32,
}

@group(0) @binding(LISTS_BINDING) var<uniform> lists: Lists;
@group(0) @binding(WORK_BINDING) var<storage, read_write> work: array<u32>;
@group(0) @binding(OUTPUT_BINDING) var<storage, read_write> output: array<u32>;

// In place of the number of a segment or a run.
const NONE = 0xffffffffu;

// Lengths are known only on the GPU, so a stage is dispatched for the room that a list has, and
// each invocation takes every so many entries.
struct Lane {
    @builtin(global_invocation_id) id: vec3u,
    @builtin(num_workgroups) groups: vec3u,
}

fn stride_of(lane: Lane) -> u32 {
    return lane.groups.x * LIST_GROUP;
}

fn total(counter: u32) -> u32 {
    return atomicLoad(&counters[counter]);
}

fn set_total(lane: Lane, counter: u32, count: u32) {
    if lane.id.x == 0u {
        atomicStore(&counters[counter], count);
    }
}

// Makes `count` the length of a list, and returns it. If that takes a greater capacity than the
// tile has, the list is left empty and the need is noted.
fn claim(lane: Lane, counter: u32, count: u32, capacity_needed: u32) -> u32 {
    let fits = capacity_needed <= tile.capacity;
    if !fits {
        set_total(lane, TOTAL_NEEDED, capacity_needed);
    }
    set_total(lane, counter, select(0u, count, fits));
    return select(0u, count, fits);
}

// What `classify` finds in a block of 32 cells or triangles.
struct Block {
    // A bit for each that needs a visit.
    marked: u32,
    // Its samples' least band in the low half, and their greatest in the high.
    bands: u32,
}

const ANY_BANDS = 0xffff0000u;
