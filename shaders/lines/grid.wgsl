// What the stages need to know of a grid. `mesh.wgsl` has the same functions.
//
// A block is BLOCK_COLUMNS by BLOCK_ROWS cells, and has four bits for each row. Its samples are
// read once and stay in registers, where each level is tried on all of its cells.

// With more levels than this in a block, nearly all its cells are crossed.
const MOST_LEVELS_TRIED = 12u;

// The least and greatest keys of four cells, or of their bottom sides.
struct KeyRanges {
    low: vec4i,
    high: vec4i,
}

fn first_cell_of(block: u32) -> vec2u {
    let across = (tile.cells.x + BLOCK_COLUMNS - 1u) / BLOCK_COLUMNS;
    return vec2u(block % across * BLOCK_COLUMNS, block / across * BLOCK_ROWS);
}

// The bits of a sample as an f32, however it is stored.
fn bits_at(index: u32) -> u32 {
    let shift = lists.packing_shift;
    let word = samples[index >> shift];
    if shift == 0u {
        return word;
    }
    // A shift up drops the samples after it, and a shift down those before.
    let width = 32u >> shift;
    let at_top = word << (32u - width - (index * width) % 32u);
    let unsigned_value = i32(at_top >> (32u - width));
    let signed_value = bitcast<i32>(at_top) >> (32u - width);
    let value = select(unsigned_value, signed_value, lists.is_signed != 0u);
    return select(bitcast<u32>(f32(value)), NAN_BITS, value == lists.nodata);
}

// Every missing sample has INFINITE_KEY.
fn key_at(index: u32) -> i32 {
    let key = key_of(bits_at(index));
    return select(key, INFINITE_KEY, is_missing(key));
}

// Beyond the tile, its last samples are repeated.
fn load_sides(first: vec2u, row: u32) -> KeyRanges {
    let start = index_of_sample(vec2u(0u, min(first.y + row, tile.cells.y)));
    let at = start + min(first.x + vec4u(1u, 2u, 3u, 4u), vec4u(tile.cells.x));
    let right = vec4i(key_at(at.x), key_at(at.y), key_at(at.z), key_at(at.w));
    let left = vec4i(key_at(start + first.x), right.xyz);
    return KeyRanges(min(left, right), max(left, right));
}

fn both(a: KeyRanges, b: KeyRanges) -> KeyRanges {
    return KeyRanges(min(a.low, b.low), max(a.high, b.high));
}

// A bit for each of the four cells between two rows of sides that a level may cross.
fn crossed(below: KeyRanges, above: KeyRanges, key: i32) -> u32 {
    let cells = both(below, above);
    let reach_below = cells.low < vec4i(key + tile.slack);
    let reach_above = cells.high >= vec4i(key - tile.slack);
    let bits = select(vec4u(), vec4u(1u, 2u, 4u, 8u), reach_below & reach_above);
    return bits.x | bits.y | bits.z | bits.w;
}

// A bit for each of a block's cells that is in the tile.
fn cells_in_tile(first: vec2u) -> u32 {
    let size = min(tile.cells - first, vec2u(BLOCK_COLUMNS, BLOCK_ROWS));
    let in_every_row = ((1u << size.x) - 1u) * 0x11111111u;
    return in_every_row >> (BLOCK_COLUMNS * (BLOCK_ROWS - size.y));
}

fn classify_block(block: u32) -> Block {
    let first = first_cell_of(block);
    // An array that a loop indexed might be kept in memory.
    let r0 = load_sides(first, 0u);
    let r1 = load_sides(first, 1u);
    let r2 = load_sides(first, 2u);
    let r3 = load_sides(first, 3u);
    let r4 = load_sides(first, 4u);
    let r5 = load_sides(first, 5u);
    let r6 = load_sides(first, 6u);
    let r7 = load_sides(first, 7u);
    let r8 = load_sides(first, 8u);
    let lower_half = both(both(r0, r1), both(r2, r3));
    let upper_half = both(both(r4, r5), both(r6, r7));
    let whole = both(both(lower_half, upper_half), r8);
    let lowest = min(min(whole.low.x, whole.low.y), min(whole.low.z, whole.low.w));
    let highest = max(max(whole.high.x, whole.high.y), max(whole.high.z, whole.high.w));
    if highest == INFINITE_KEY {
        return Block(select(cells_in_tile(first), 0u, lowest == INFINITE_KEY), ANY_BANDS);
    }

    let least = band_of(lowest - tile.slack);
    var marked = 0u;
    var level = least;
    for (; level < tile.level_count; level++) {
        let key = levels[level].key;
        if key > highest + tile.slack {
            break;
        }
        if level == least + MOST_LEVELS_TRIED {
            return Block(cells_in_tile(first), least | ANY_BANDS);
        }
        marked |= crossed(r0, r1, key) | (crossed(r1, r2, key) << 4u);
        marked |= (crossed(r2, r3, key) << 8u) | (crossed(r3, r4, key) << 12u);
        marked |= (crossed(r4, r5, key) << 16u) | (crossed(r5, r6, key) << 20u);
        marked |= (crossed(r6, r7, key) << 24u) | (crossed(r7, r8, key) << 28u);
    }
    return Block(marked & cells_in_tile(first), least | (level << 16u));
}

fn owner_in_block(block: u32, bit: u32) -> u32 {
    return segment_owner(first_cell_of(block) + vec2u(bit % BLOCK_COLUMNS, bit / BLOCK_COLUMNS));
}

fn cell_of_owner(owner: u32) -> vec2u {
    return vec2u(owner & 0xffffu, owner >> 16u);
}

fn load_owner(owner: u32) -> Visit {
    let cell = cell_of_owner(owner);
    let at = corners_of(cell);
    set_corners(vec4u(bits_at(at.x), bits_at(at.y), bits_at(at.z), bits_at(at.w)), vec4f());
    return begin_cell(cell);
}

// Counts a cell's segments, or leaves them to the CPU.
fn count_owned(owner: u32) -> u32 {
    let visit = load_owner(owner);
    let count = count_in_cell(visit);
    if tile.is_draft != 0u {
        return count;
    }
    in_doubt |= lists.leaves_holes != 0u && countOneBits(visit.missing) == 1u;
    if in_doubt || may_bound_hole(visit) {
        flag(list_entry(visit.cell, in_doubt));
    }
    return select(count, 0u, in_doubt);
}

fn write_owned(owner: u32, first_slot: u32) {
    write_cell(load_owner(owner), first_slot);
}

// How the host is told which edge a point is on. It is an `EdgeId` within the tile.
//
//  bit  31..16  15..3   2..0
//       row     column  which of that cell's own edges
fn edge_for_host(owner: u32, edge: u32) -> u32 {
    // A cell's right side and its top belong to its neighbours.
    let cell = cell_of_owner(owner) + vec2u(u32(edge == 1u), u32(edge == 2u));
    let which = select(edge - 2u, edge % 2u, edge < FIRST_DIAGONAL);
    return (cell.y << 16u) | (cell.x << 3u) | which;
}

// The same from the cells on both sides of the edge.
fn edge_name(owner: u32, edge: u32) -> vec2u {
    return vec2u(edge_for_host(owner, edge), 0u);
}
