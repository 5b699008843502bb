// Reserves room in a list with one global atomic for the whole workgroup.

var<workgroup> group_total: atomic<u32>;
var<workgroup> group_start: u32;

// Returns where this invocation's `count` entries start. All invocations must call it, once.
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
            let end = group_start + total;
            if counter == COUNT_VISITS {
                atomicMax(&counters[COUNT_GROUPS], (end + EMIT_GROUP - 1u) / EMIT_GROUP);
            } else if end <= tile.capacity && end >= total {
                atomicMax(&counters[COUNT_VERTICES], 6u * end);
            } else {
                // A flag, because the count itself could wrap round to a harmless number.
                atomicStore(&counters[COUNT_OVERFLOW], 1u);
            }
        }
    }
    workgroupBarrier();
    return group_start + offset;
}
