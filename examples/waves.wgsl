// One step of the wave equation in a square tank, with a wall that has two slits.

override SIDE: u32;

// The square of the cells that a wave travels in a step. Above a half, the scheme is unstable.
const SPEED_SQUARED = 0.25;

@group(0) @binding(0) var<storage, read> present: array<f32>;
// Holds the step before the present one, and is given the step after it.
@group(0) @binding(1) var<storage, read_write> other: array<f32>;

fn is_wall(sample: vec2u) -> bool {
    let place = vec2f(sample) / f32(SIDE);
    let is_in_slit = abs(abs(place.y - 0.5) - 0.1) < 0.025;
    let is_on_rim = any(sample == vec2u(0u)) || any(sample >= vec2u(SIDE - 1u));
    return is_on_rim || (abs(place.x - 0.45) < 0.01 && !is_in_slit);
}

@compute @workgroup_size(8, 8)
fn advance(@builtin(global_invocation_id) id: vec3u) {
    if is_wall(id.xy) {
        return;
    }
    let at = id.y * SIDE + id.x;
    let around = present[at - 1u] + present[at + 1u] + present[at - SIDE] + present[at + SIDE];
    other[at] = 2.0 * present[at] - other[at] + SPEED_SQUARED * (around - 4.0 * present[at]);
}
