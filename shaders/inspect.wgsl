// Lists the cells of a formula that levels cross, and marks those that the CPU must refine.

struct Jet {
    value: Interval,
    dx: Interval,
    dy: Interval,
}

// Whether straight segments between interpolated crossings cannot be proved to be all there is in a
// cell, and to lie within the tolerance.
fn fails_bounds(cell: vec2u, corner: vec4f, error: f32) -> bool {
    let least = position_of(cell);
    let most = position_of(cell + 1u);
    let jet = formula_jet(hull(nearly(least.x), nearly(most.x)), hull(nearly(least.y), nearly(most.y)));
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
    let stray = 0.25 * dot(vec2f(jet.dx.hi - jet.dx.lo, jet.dy.hi - jet.dy.lo), tile.step) + 2.0 * error;
    if !holds_level(least_of(corner) - stray, most_of(corner) + stray) {
        return false;
    }
    // Where both slopes keep their signs, a level crosses each side at most once.
    let monotone = (jet.dx.lo >= 0.0 || jet.dx.hi <= 0.0) && (jet.dy.lo >= 0.0 || jet.dy.hi <= 0.0);
    return !monotone || stray > tile.tolerance * length(min(tile.metric * vec2f(mignitude(jet.dx), mignitude(jet.dy)), vec2f(BOUND)));
}

fn least_of(v: vec4f) -> f32 {
    return min(min(v.x, v.y), min(v.z, v.w));
}

fn most_of(v: vec4f) -> f32 {
    return max(max(v.x, v.y), max(v.z, v.w));
}

@compute @workgroup_size(FORMULA_GROUP, FORMULA_GROUP)
fn inspect(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local_index: u32) {
    var troublesome = false;
    var crossed = false;
    if all(id.xy < tile.cells) {
        let p = corners_of(id.xy);
        let bits = vec4u(samples[p.x], samples[p.y], samples[p.z], samples[p.w]);
        let undefined = bits == vec4u(NAN_BITS);
        let corner = bitcast<vec4f>(select(bits, vec4u(), undefined));
        let error = most_of(vec4f(errors[p.x], errors[p.y], errors[p.z], errors[p.w]));
        crossed = !any(undefined) && holds_level(least_of(corner), most_of(corner));
        troublesome = error >= BOUND || any(undefined) != all(undefined);
        if REFINE_AUTO {
            troublesome |= fails_bounds(id.xy, corner, error);
        } else if TESTS != 0u && !troublesome && !any(undefined) {
            troublesome = fails_tests(id.xy, corner, crossed);
        }
    }
    let slot = reserve(COUNT_VISITS, u32(troublesome || crossed), local_index);
    if troublesome || crossed {
        visits[slot] = pack_cell(id.xy) | select(0u, TROUBLESOME, troublesome);
    }
}
