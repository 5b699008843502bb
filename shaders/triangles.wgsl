// The stage that turns each triangle of a mesh into segments, or hands it to the CPU.
//
// `samples` holds three values for each of `tile.cells.x` triangles. A triangle is contoured as if
// it were the lower half of a cell.

@compute @workgroup_size(EMIT_GROUP)
fn triangles(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) local_index: u32,
) {
    let triangle = id.x;
    var count = 0u;
    if triangle < tile.cells.x {
        for (var corner = 0u; corner < 3u; corner++) {
            load_place(corner, 3u * triangle + corner);
        }
        count = count_segments(LOWER_HALF);
        if in_doubt {
            flagged[atomicAdd(&counters[COUNT_FLAGGED], 1u)] = triangle | TROUBLESOME;
            count = 0u;
        }
    }
    let slot = reserve(COUNT_SEGMENTS, count, local_index);
    if count > 0u {
        write_segments(triangle, LOWER_HALF, slot);
    }
}
