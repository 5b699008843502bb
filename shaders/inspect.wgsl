// The stage that lists the cells of a formula that levels cross, and marks those that the CPU must
// refine.
//
// `formula_jet` and USES_BOUNDS are written for each formula by src/extract/gpu/wgsl.rs.

struct Jet {
    value: Interval,
    dx: Interval,
    dy: Interval,
}

struct Verdict {
    is_crossed: bool,
    is_troublesome: bool,
}

// A function strays from its chord by at most this share of the chord's run times the spread of
// its slopes. The worst has the greatest slope for one half, and the least for the other.
const STRAY_SHARE = 0.25;

fn jet_over(cell: vec2u) -> Jet {
    let least = position_of(cell);
    let most = position_of(cell + 1u);
    let x = hull(nearly(least.x), nearly(most.x));
    let y = hull(nearly(least.y), nearly(most.y));
    return formula_jet(x, y);
}

fn keeps_sign(a: Interval) -> bool {
    return a.lo >= 0.0 || a.hi <= 0.0;
}

// Whether straight segments between interpolated crossings cannot be proved to be all there is in
// a cell, and to lie within the tolerance. `error` bounds that of the corners.
fn fails_bounds(cell: vec2u, corners: vec4f, error: f32) -> bool {
    let jet = jet_over(cell);
    if jet.value.flags != 0u {
        return (jet.value.flags & VOID) == 0u;
    }
    if !holds_level(jet.value.lo, jet.value.hi) {
        return false;
    }
    if (jet.dx.flags | jet.dy.flags) != 0u {
        return true;
    }
    // The field differs from any interpolation of the corners by at most this.
    let spreads = vec2f(width_of(jet.dx), width_of(jet.dy));
    let stray = STRAY_SHARE * dot(spreads, tile.step) + 2.0 * error;
    if !holds_level(least_of(corners) - stray, most_of(corners) + stray) {
        return false;
    }
    // Where both slopes keep their signs, a level crosses each side at most once.
    let is_monotone = keeps_sign(jet.dx) && keeps_sign(jet.dy);
    let least_slopes = tile.metric * vec2f(mignitude(jet.dx), mignitude(jet.dy));
    let steepness = length(min(least_slopes, vec2f(BOUND)));
    return !is_monotone || stray > tile.tolerance * steepness;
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
    if USES_BOUNDS {
        is_troublesome |= fails_bounds(cell, corners, error);
    } else if CHOSEN_TESTS != 0u && !is_troublesome && is_complete {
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
