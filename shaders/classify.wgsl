// Lists the cells of a grid whose corners are not all in one band.
//
// An invocation takes a column of cells, so neighbouring invocations read neighbouring samples. Most
// columns lie in one band, which their least and greatest samples show with a single lookup.

// The band of two adjacent samples, or `mixed` if they differ or either is in doubt.
fn pair_band(position: u32, least: u32, most: u32, mixed: u32) -> u32 {
    let a = key_of(samples[position]);
    let b = key_of(samples[position + 1u]);
    if is_missing(a) || is_missing(b) {
        return select(mixed, MISSING, is_missing(a) && is_missing(b));
    }
    let band = band_within(min(a, b) - tile.slack, least, most);
    let reaches_next = band < most && levels[min(band, most - 1u)].key <= max(a, b) + tile.slack;
    return select(band, mixed, reaches_next);
}

@compute @workgroup_size(CLASSIFY_GROUP)
fn classify(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local_index: u32) {
    let first = vec2u(id.x, id.y * COLUMN_CELLS);
    let width = tile.cells.x + 1u;
    // A bit for each cell of the column that needs a visit.
    var marked = 0u;
    if first.x < tile.cells.x {
        let rows = min(COLUMN_CELLS, tile.cells.y - first.y);
        let start = first.y * width + first.x;
        var lowest = 0x7fffffffi;
        var highest = -0x7fffffffi;
        for (var row = 0u; row <= rows; row++) {
            let a = key_of(samples[start + row * width]);
            let b = key_of(samples[start + row * width + 1u]);
            lowest = min(lowest, min(a, b));
            highest = max(highest, max(a, b));
        }
        let has_missing = is_missing(lowest) || is_missing(highest);
        let least = band_of(max(lowest, -INFINITE_KEY) - tile.slack);
        let most = band_within(min(highest, INFINITE_KEY) + tile.slack, least, tile.level_count);
        if least != most || has_missing {
            let mixed = MISSING - 1u;
            var below = pair_band(start, least, most, mixed);
            for (var row = 0u; row < rows; row++) {
                let above = pair_band(start + (row + 1u) * width, least, most, mixed);
                marked |= u32(above != below || above == mixed) << row;
                below = above;
            }
        }
    }
    var slot = reserve(COUNT_VISITS, countOneBits(marked), local_index);
    for (; marked != 0u; marked &= marked - 1u) {
        visits[slot] = pack_cell(first + vec2u(0u, firstTrailingBit(marked)));
        slot++;
    }
}
