// The stages that write segments in a fixed order: by block, by cell, and by level.
//
//   mark_blocks, sum, list_visits      finds the cells or triangles that a level may cross
//   count_visits, sum, place_segments  gives each of them room, and fills it

// Lists something for the CPU, at the start of the output. The host puts this list in order.
fn flag(entry: u32) {
    output[atomicAdd(&counters[TOTAL_FLAGGED], 1u)] = entry;
}

@compute @workgroup_size(LIST_GROUP)
fn mark_blocks(lane: Lane) {
    set_total(lane, TOTAL_SUMMED, lists.block_count);
    for (var index = lane.id.x; index < lists.block_count; index += stride_of(lane)) {
        let block = classify_block(index);
        work[lists.blocks + 2u * index] = block.marked;
        work[lists.blocks + 2u * index + 1u] = block.bands;
        work[lists.sums + index] = countOneBits(block.marked);
    }
}

// A visit is two words: its owner, and its block's bands.
@compute @workgroup_size(LIST_GROUP)
fn list_visits(lane: Lane) {
    let wanted = sum_before(lists.block_count);
    if claim(lane, TOTAL_VISITS, wanted, wanted) == 0u {
        return;
    }
    for (var block = lane.id.x; block < lists.block_count; block += stride_of(lane)) {
        let block_bands = work[lists.blocks + 2u * block + 1u];
        var at = lists.visits + 2u * sum_before(block);
        for (var left = work[lists.blocks + 2u * block]; left != 0u; left &= left - 1u) {
            work[at] = owner_in_block(block, firstTrailingBit(left));
            work[at + 1u] = block_bands;
            at += 2u;
        }
    }
}

// Forgets the last visit, and returns this one's owner.
fn begin_visit(visit: u32) -> u32 {
    let block_bands = work[lists.visits + 2u * visit + 1u];
    known_bands = vec2u(block_bands & 0xffffu, block_bands >> 16u);
    in_doubt = false;
    return work[lists.visits + 2u * visit];
}

@compute @workgroup_size(LIST_GROUP)
fn count_visits(lane: Lane) {
    let count = total(TOTAL_VISITS);
    set_total(lane, TOTAL_SUMMED, count);
    for (var visit = lane.id.x; visit < count; visit += stride_of(lane)) {
        work[lists.sums + visit] = count_owned(begin_visit(visit));
    }
}

@compute @workgroup_size(LIST_GROUP)
fn place_segments(lane: Lane) {
    let count = total(TOTAL_VISITS);
    let wanted = sum_before(count);
    if claim(lane, TOTAL_SEGMENTS, wanted, wanted) == 0u {
        return;
    }
    for (var visit = lane.id.x; visit < count; visit += stride_of(lane)) {
        let slot = sum_before(visit);
        if slot < sum_before(visit + 1u) {
            write_owned(begin_visit(visit), slot);
        }
    }
}

fn level_in(code: u32) -> u32 {
    return code & 0xffffu;
}

fn start_edge_in(code: u32) -> u32 {
    return (code >> 16u) & 0xfu;
}

fn end_edge_in(code: u32) -> u32 {
    return code >> 20u;
}
