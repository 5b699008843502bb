// What the stages need to know of a mesh. `grid.wgsl` has the same functions.
//
// `source` holds three nodes for each of `tile.cells.x` triangles. A triangle is contoured as if it
// were the lower half of a cell, and a block is 32 of them in a row.

const BLOCK_TRIANGLES = BLOCK_COLUMNS * BLOCK_ROWS;

fn index_of_corner(triangle: u32, corner: u32) -> u32 {
    let at = 3u * triangle + corner;
    return select(at, source[at] - lists.first_node, lists.is_indexed != 0u);
}

fn classify_block(block: u32) -> Block {
    let first = block * BLOCK_TRIANGLES;
    var marked = 0u;
    for (var bit = 0u; bit < min(BLOCK_TRIANGLES, tile.cells.x - first); bit++) {
        let a = key_of(samples[index_of_corner(first + bit, 0u)]);
        let b = key_of(samples[index_of_corner(first + bit, 1u)]);
        let c = key_of(samples[index_of_corner(first + bit, 2u)]);
        let least = band_of(min(a, min(b, c)) - tile.slack);
        let is_crossed = is_above_band(max(a, max(b, c)) + tile.slack, least, tile.level_count);
        marked |= u32(is_crossed) << bit;
    }
    return Block(marked, ANY_BANDS);
}

fn owner_in_block(block: u32, bit: u32) -> u32 {
    return block * BLOCK_TRIANGLES + bit;
}

fn load_triangle(triangle: u32) {
    let last = index_of_corner(triangle, 2u);
    let at = vec4u(index_of_corner(triangle, 0u), index_of_corner(triangle, 1u), last, last);
    set_corners(samples_at(at), vec4f());
}

// Counts a triangle's segments, or leaves them to the CPU.
fn count_owned(triangle: u32) -> u32 {
    load_triangle(triangle);
    let count = count_segments(LOWER_HALF);
    if in_doubt {
        flag(triangle | TROUBLESOME);
    }
    return select(count, 0u, in_doubt);
}

fn write_owned(triangle: u32, first_slot: u32) {
    load_triangle(triangle);
    write_segments(triangle, LOWER_HALF, first_slot);
}

// How the host is told which edge a point is on.
//
//  bit  31..3     2..0
//       triangle  its edge, numbered as a cell's
fn edge_for_host(triangle: u32, edge: u32) -> u32 {
    return (triangle << 3u) | edge;
}

// The same from the triangles on both sides of the edge.
fn edge_name(triangle: u32, edge: u32) -> vec2u {
    let corners = 3u * triangle + edge_places(edge);
    let start = source[corners.x];
    let end = source[corners.y];
    return vec2u(min(start, end), max(start, end));
}
