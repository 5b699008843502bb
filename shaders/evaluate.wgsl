// The stage that evaluates the formula at each sample, with a bound on the error.
//
// `formula` is written for each formula by src/extract/gpu/wgsl.rs.

// The error of a sample whose side of some level is in doubt. Its cells go to the CPU.
const DOUBTFUL = BOUND;

fn position_of(sample: vec2u) -> vec2f {
    let columns = tile.cells.x + 1u;
    return bitcast<vec2f>(vec2u(source[sample.x], source[columns + sample.y]));
}

// Parameters that f32 holds exactly stay exact, so that a whole exponent is seen to be whole.
fn parameter(index: u32) -> Interval {
    let pair = tile.parameters[index / 2u];
    let record = select(pair.xy, pair.zw, index % 2u == 1u);
    let is_rounded = record.y != 0.0;
    if is_rounded {
        return nearly(record.x);
    }
    return exactly(record.x);
}

@compute @workgroup_size(SQUARE_GROUP, SQUARE_GROUP)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    let sample = id.xy;
    if any(sample > tile.cells) {
        return;
    }
    let position = position_of(sample);
    let value = formula(nearly(position.x), nearly(position.y));
    let index = index_of_sample(sample);
    if (value.flags & VOID) != 0u {
        samples[index] = NAN_BITS;
        errors[index] = 0.0;
    } else {
        let is_doubtful = value.flags != 0u || holds_level(value.lo, value.hi);
        samples[index] = bitcast<u32>(middle(value));
        errors[index] = select(0.5 * width_of(value), DOUBTFUL, is_doubtful);
    }
}
