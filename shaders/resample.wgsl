// Takes the samples that a view needs from a grid that stays on the GPU.

@compute @workgroup_size(FORMULA_GROUP, FORMULA_GROUP)
fn resample(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy <= tile.cells) {
        let at = min(tile.source_first + id.xy * tile.source_stride, tile.source_last);
        samples[id.y * (tile.cells.x + 1u) + id.x] = source[at.y * tile.source_width + at.x];
    }
}
