// The stage that gives a caller the segments as a list of lines, in columns and rows.

// Where a place of a cell lies in it: its corners, counter-clockwise, and then its centre.
fn in_cell(place: u32) -> vec2f {
    let corner = vec2f(f32(place == 1u || place == 2u), f32(place >= 2u));
    return select(corner, vec2f(0.5), place == CENTRE);
}

fn write_vertex(vertex: u32, segment: Segment, edge: u32, fraction: f32) {
    let places = edge_places(edge);
    // Whole numbers are exact, so both cells of a side round just once, and alike.
    let start = vec2f(cell_of_owner(segment.owner)) + in_cell(places.x);
    let position = start + fraction * (in_cell(places.y) - in_cell(places.x));
    output[VERTEX_WORDS * vertex] = bitcast<u32>(position.x);
    output[VERTEX_WORDS * vertex + 1u] = bitcast<u32>(position.y);
    output[VERTEX_WORDS * vertex + 2u] = level_in(segment.code);
}

@compute @workgroup_size(LIST_GROUP)
fn write_vertices(lane: Lane) {
    let count = total(TOTAL_SEGMENTS);
    // Vertices and instances: first for a list of lines, and then for a box round each segment.
    set_total(lane, TOTAL_DRAWS, 2u * count);
    set_total(lane, TOTAL_DRAWS + 1u, 1u);
    set_total(lane, TOTAL_DRAWS + 4u, 4u);
    set_total(lane, TOTAL_DRAWS + 5u, count);

    for (var index = lane.id.x; index < count; index += stride_of(lane)) {
        let segment = segments[index];
        write_vertex(2u * index, segment, start_edge_in(segment.code), segment.fractions.x);
        write_vertex(2u * index + 1u, segment, end_edge_in(segment.code), segment.fractions.y);
    }
}
