// The stage that takes the samples that a view needs from a grid that stays on the GPU.

@compute @workgroup_size(SQUARE_GROUP, SQUARE_GROUP)
fn resample(@builtin(global_invocation_id) id: vec3u) {
    let sample = id.xy;
    if all(sample <= tile.cells) {
        let held = min(tile.source_first + sample * tile.source_stride, tile.source_last);
        samples[index_of_sample(sample)] = source[held.y * tile.source_width + held.x];
    }
}
