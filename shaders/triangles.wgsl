// Turns each triangle of a mesh into segments for all its levels, or hands it to the CPU.
// `samples` holds three values for each of `tile.cells.x` triangles.

@compute @workgroup_size(EMIT_GROUP)
fn triangles(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local_index: u32) {
    // A triangle is a cell's corners 0, 1 and 2, whose third edge is the diagonal.
    let places = 0x210u;
    var count = 0u;
    if id.x < tile.cells.x {
        for (var k = 0u; k < 3u; k++) {
            load_place(k, 3u * id.x + k);
        }
        count = count_segments(places, 3u);
        if in_doubt {
            flagged[atomicAdd(&counters[COUNT_FLAGGED], 1u)] = id.x | TROUBLESOME;
            count = 0u;
        }
    }
    let slot = reserve(COUNT_SEGMENTS, count, local_index);
    if count > 0u {
        write_segments(id.x, places, 0x410u, 3u, slot);
    }
}
