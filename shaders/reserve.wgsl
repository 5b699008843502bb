// Reserves room in a list, with one global atomic for the whole workgroup.

// A segment is drawn as two triangles.
const SEGMENT_VERTICES = 6u;

var<workgroup> group_total: atomic<u32>;
var<workgroup> group_start: u32;

// Returns where this invocation's `count` entries start, in the list that COUNT_VISITS or
// COUNT_SEGMENTS counts. It has barriers, so all of a workgroup's invocations must call it, once.
fn reserve(counter: u32, count: u32, local_index: u32) -> u32 {
    var offset = 0u;
    if count > 0u {
        offset = atomicAdd(&group_total, count);
    }
    // The total is whole only when every invocation has added to it.
    workgroupBarrier();
    if local_index == 0u {
        let total = atomicLoad(&group_total);
        if total > 0u {
            group_start = atomicAdd(&counters[counter], total);
            note_growth(counter, group_start, group_start + total);
        }
    }
    // The others must not read the start before the first has written it.
    workgroupBarrier();
    return group_start + offset;
}

// Keeps the arguments of the indirect dispatch and the indirect draw in step with their lists.
fn note_growth(counter: u32, start: u32, end: u32) {
    if counter == COUNT_VISITS {
        atomicMax(&counters[COUNT_GROUPS], (end + EMIT_GROUP - 1u) / EMIT_GROUP);
    } else if start <= end && end <= tile.capacity {
        atomicMax(&counters[COUNT_VERTICES], SEGMENT_VERTICES * end);
    } else {
        // A flag, because the count itself could wrap round to a harmless number.
        atomicStore(&counters[COUNT_OVERFLOW], 1u);
    }
}
