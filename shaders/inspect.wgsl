// The stage that lists the cells of a formula that levels cross, and marks those that the CPU must
// refine.
//
// `formula_jet` and CHOSEN_TESTS are written for each formula by src/extract/gpu/wgsl.rs.

struct Jet {
    value: Interval,
    dx: Interval,
    dy: Interval,
}

struct Verdict {
    is_crossed: bool,
    is_troublesome: bool,
}

fn judge(cell: vec2u) -> Verdict {
    let at = corners_of(cell);
    let bits = samples_at(at);
    let are_undefined = bits == vec4u(NAN_BITS);
    let is_complete = !any(are_undefined);
    let corners = bitcast<vec4f>(select(bits, vec4u(), are_undefined));
    let error = most_of(vec4f(errors[at.x], errors[at.y], errors[at.z], errors[at.w]));

    let is_crossed = is_complete && holds_level(least_of(corners), most_of(corners));
    let is_partly_defined = !is_complete && !all(are_undefined);
    var is_troublesome = error >= DOUBTFUL || is_partly_defined;
    if CHOSEN_TESTS != 0u && !is_troublesome && is_complete {
        is_troublesome = fails_tests(cell, corners, is_crossed);
    }
    return Verdict(is_crossed, is_troublesome);
}

@compute @workgroup_size(SQUARE_GROUP, SQUARE_GROUP)
fn inspect(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) local_index: u32,
) {
    let cell = id.xy;
    var verdict = Verdict();
    if all(cell < tile.cells) {
        verdict = judge(cell);
    }
    let needs_visit = verdict.is_crossed || verdict.is_troublesome;
    let slot = reserve(COUNT_VISITS, u32(needs_visit), local_index);
    if needs_visit {
        visits[slot] = list_entry(cell, verdict.is_troublesome);
    }
}
