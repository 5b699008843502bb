// The prefix sum. It replaces each of the first TOTAL_SUMMED words of `lists.sums` by the sum of
// those before it, and puts the sum of all after them.
//
// No workgroup waits for another, since WebGPU does not promise that both would run.

// Sums stop here, which is more than any list holds, so that they cannot wrap round.
const MOST_SUM = 0x20000000u;

var<workgroup> share_sums: array<u32, SPINE_GROUP>;

fn sum_of(start: u32, end: u32) -> u32 {
    var sum = 0u;
    for (var at = start; at < end; at++) {
        sum = min(sum + work[at], MOST_SUM);
    }
    return sum;
}

// Returns the sum after the last word.
fn accumulate(start: u32, end: u32, before: u32) -> u32 {
    var sum = before;
    for (var at = start; at < end; at++) {
        let count = work[at];
        work[at] = sum;
        sum = min(sum + count, MOST_SUM);
    }
    return sum;
}

// The start and end of part `part` of a list, which is empty if the list is too short.
fn part_of(list: u32, count: u32, part: u32, part_size: u32) -> vec2u {
    return list + min(vec2u(part, part + 1u) * part_size, vec2u(count));
}

@compute @workgroup_size(LIST_GROUP)
fn sum_chunks(@builtin(global_invocation_id) id: vec3u) {
    let chunk = part_of(lists.sums, total(TOTAL_SUMMED), id.x, SUM_CHUNK);
    if chunk.x < chunk.y {
        work[lists.chunk_sums + id.x] = sum_of(chunk.x, chunk.y);
    }
}

// One workgroup takes all the chunks' sums.
@compute @workgroup_size(SPINE_GROUP)
fn sum_spine(@builtin(local_invocation_index) index: u32) {
    let count = total(TOTAL_SUMMED);
    let chunks = (count + SUM_CHUNK - 1u) / SUM_CHUNK;
    let share = part_of(lists.chunk_sums, chunks, index, chunks / SPINE_GROUP + 1u);
    share_sums[index] = sum_of(share.x, share.y);
    // Each invocation reads the sums of all before it.
    workgroupBarrier();

    var before = 0u;
    for (var other = 0u; other < index; other++) {
        before = min(before + share_sums[other], MOST_SUM);
    }
    let after = accumulate(share.x, share.y, before);
    if index == SPINE_GROUP - 1u {
        work[lists.sums + count] = after;
    }
}

@compute @workgroup_size(LIST_GROUP)
fn sum_within_chunks(@builtin(global_invocation_id) id: vec3u) {
    let chunk = part_of(lists.sums, total(TOTAL_SUMMED), id.x, SUM_CHUNK);
    if chunk.x < chunk.y {
        accumulate(chunk.x, chunk.y, work[lists.chunk_sums + id.x]);
    }
}

// Once the sum has run.
fn sum_before(entry: u32) -> u32 {
    return work[lists.sums + entry];
}
