// The stages that find each segment's successor: the one that starts on the edge where it ends.
//
// A mesh does not know its triangles' neighbours, so segments meet in a hash table. The order
// within a bucket depends on scheduling, but just one of its entries can match.

// Each bucket is a counter: one more than the last segment put in it, so that zero less one is
// NONE. `lists.chain` leads on to the earlier ones.
fn bucket_of(name: vec2u, level: u32) -> u32 {
    let mixed = name.x * 0x9e3779b1u + name.y * 0x85ebca6bu + level * 0xc2b2ae35u;
    return FIRST_BUCKET + (((mixed ^ (mixed >> 15u)) * 0x2c1b3c6du) >> lists.bucket_shift);
}

@compute @workgroup_size(LIST_GROUP)
fn enter_starts(lane: Lane) {
    let count = total(TOTAL_SEGMENTS);
    for (var segment = lane.id.x; segment < count; segment += stride_of(lane)) {
        let code = segments[segment].code;
        let name = edge_name(segments[segment].owner, start_edge_in(code));
        let bucket = bucket_of(name, level_in(code));
        work[lists.chain + segment] = atomicExchange(&counters[bucket], segment + 1u) - 1u;
        work[lists.previous + segment] = NONE;
    }
}

fn segment_starting_on(name: vec2u, level: u32) -> u32 {
    var segment = atomicLoad(&counters[bucket_of(name, level)]) - 1u;
    while segment != NONE {
        let code = segments[segment].code;
        let start = edge_name(segments[segment].owner, start_edge_in(code));
        if level_in(code) == level && all(start == name) {
            break;
        }
        segment = work[lists.chain + segment];
    }
    return segment;
}

@compute @workgroup_size(LIST_GROUP)
fn link_ends(lane: Lane) {
    let count = total(TOTAL_SEGMENTS);
    for (var segment = lane.id.x; segment < count; segment += stride_of(lane)) {
        let code = segments[segment].code;
        let name = edge_name(segments[segment].owner, end_edge_in(code));
        let next = segment_starting_on(name, level_in(code));
        work[lists.next + segment] = next;
        if next != NONE {
            work[lists.previous + next] = segment;
        }
    }
}
