// Evaluates the formula at each sample, with a bound on the error. A sample whose side of some level is
// in doubt gets the error BOUND, and its cells go to the CPU.

@compute @workgroup_size(FORMULA_GROUP, FORMULA_GROUP)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy > tile.cells) {
        return;
    }
    let at = position_of(id.xy);
    let value = formula(nearly(at.x), nearly(at.y));
    let position = id.y * (tile.cells.x + 1u) + id.x;
    if (value.flags & VOID) != 0u {
        samples[position] = NAN_BITS;
        errors[position] = 0.0;
    } else {
        samples[position] = bitcast<u32>(middle(value));
        errors[position] = select(0.5 * (value.hi - value.lo), BOUND, value.flags != 0u || holds_level(value.lo, value.hi));
    }
}

fn position_of(sample: vec2u) -> vec2f {
    return bitcast<vec2f>(vec2u(source[sample.x], source[tile.cells.x + 1u + sample.y]));
}

// Parameters that f32 holds exactly stay exact, so that a whole exponent is seen to be whole.
fn parameter(index: u32) -> Interval {
    let pair = tile.parameters[index / 2u];
    let value = select(pair.xy, pair.zw, index % 2u == 1u);
    if value.y == 0.0 {
        return exactly(value.x);
    }
    return nearly(value.x);
}
