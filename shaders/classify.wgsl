// The stage that lists the cells of a grid whose corners are not all in one band.
//
// An invocation takes a column of cells, so neighbouring invocations read neighbouring samples.
// Most columns lie in one band, which their least and greatest samples show at little cost.

// In place of a band, for two samples that are not surely in the same one.
const MIXED = MISSING - 1u;

// The band of a sample and the one on its right, given that each is missing or in a band from
// `least` to `most`.
fn band_of_pair(index: u32, least: u32, most: u32) -> u32 {
    let left = key_of(samples[index]);
    let right = key_of(samples[index + 1u]);
    if is_missing(left) || is_missing(right) {
        return select(MIXED, MISSING, is_missing(left) && is_missing(right));
    }
    let band = band_within(min(left, right) - tile.slack, least, most);
    return select(band, MIXED, is_above_band(max(left, right) + tile.slack, band, most));
}

// A bit for each cell that needs a visit, in the column that rises from `first`.
fn mark_column(first: vec2u) -> u32 {
    let rows = min(COLUMN_CELLS, tile.cells.y - first.y);
    let width = tile.cells.x + 1u;
    let start = index_of_sample(first);

    var lowest = INFINITE_KEY;
    var highest = -INFINITE_KEY;
    for (var row = 0u; row <= rows; row++) {
        let left = key_of(samples[start + row * width]);
        let right = key_of(samples[start + row * width + 1u]);
        lowest = min(lowest, min(left, right));
        highest = max(highest, max(left, right));
    }
    // The key of a NaN could overflow with the slack.
    let least = band_of(max(lowest, -INFINITE_KEY) - tile.slack);
    let most = band_within(min(highest, INFINITE_KEY) + tile.slack, least, tile.level_count);
    if least == most && !is_missing(lowest) && !is_missing(highest) {
        return 0u;
    }

    var marked = 0u;
    var below = band_of_pair(start, least, most);
    for (var row = 0u; row < rows; row++) {
        let above = band_of_pair(start + (row + 1u) * width, least, most);
        marked |= u32(above != below || above == MIXED) << row;
        below = above;
    }
    return marked;
}

@compute @workgroup_size(CLASSIFY_GROUP)
fn classify(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) local_index: u32,
) {
    let first = vec2u(id.x, id.y * COLUMN_CELLS);
    var marked = 0u;
    if first.x < tile.cells.x {
        marked = mark_column(first);
    }
    var slot = reserve(COUNT_VISITS, countOneBits(marked), local_index);
    for (; marked != 0u; marked &= marked - 1u) {
        visits[slot] = list_entry(first + vec2u(0u, firstTrailingBit(marked)), false);
        slot++;
    }
}
