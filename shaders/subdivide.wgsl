// The stage that judges boxes by their bounds. Each round takes the quarters of those that the
// round before has split.
//
// A box is dropped if no level is in it. It is a leaf if each level in it is one arc, a graph over
// one axis. If f32 cannot get that far anywhere in a root, the whole root is left to the CPU.

// The start of `tallies` after the round before, which also sizes this round's dispatch.
struct Round {
    groups_x: u32,
    groups_y: u32,
    groups_z: u32,
    // How many boxes it split.
    splits: u32,
}

struct SplitBox {
    box: PackedBox,
    depth: u32,
}

struct Leaf {
    box: PackedBox,
    // The axis that its arcs are graphs over, and LEAF_RISES if the field rises along the other.
    graph: u32,
    // Of its corners, counter-clockwise from the least.
    bands: vec4u,
}

@group(0) @binding(5) var<uniform> previous: Round;
@group(0) @binding(6) var<storage, read> parents: array<SplitBox>;
@group(0) @binding(7) var<storage, read_write> splits: array<SplitBox>;
@group(0) @binding(8) var<storage, read_write> leaves: array<Leaf>;

// Boxes are split off centre, at this many 1024ths. Levels are often exactly halfway between two
// samples, and f32 cannot tell which side of a level such a corner is on.
const SPLIT_AT = 499u;
// The steepest that an arc may be over its axis, measured in tolerances.
const STEEPEST = 4.0;
// A leaf's arcs may seem to stray this many times too far. That takes the square root as many
// chords, which leaves `trace` room to spare.
const MOST_EXCESS = 49.0;
// A side is examined in stretches no shorter than one in so many.
const SIDE_STRETCHES = 8u;

// The jet, with its value narrowed by the mean value form if a level may be in it.
fn tight_jet(box: Box) -> Jet {
    var jet = Jet();
    var next = box;
    // A loop, because compilers copy the whole evaluator to each place that calls it.
    for (var turn = 0u; turn < 2u; turn++) {
        let found = evaluate(next);
        if turn == 1u {
            jet.value = by_mean_value(jet, box, next.lo, found.value);
            break;
        }
        jet = found;
        if HAS_TIGHT_BOUNDS || !is_smooth(jet) || sole_band(jet.value) != NO_BAND {
            break;
        }
        let centre = 0.5 * (box.lo + box.hi);
        next = Box(box.root, centre, centre);
    }
    return jet;
}

fn by_mean_value(jet: Jet, box: Box, centre: vec2f, at_centre: Interval) -> Interval {
    let half = max(box.hi - centre, centre - box.lo);
    let reach = dot(half, vec2f(magnitude(jet.dx), magnitude(jet.dy)));
    let range = i_add(at_centre, rounded(-reach, reach, 0u));
    if range.flags != 0u {
        return jet.value;
    }
    return Interval(max(range.lo, jet.value.lo), min(range.hi, jet.value.hi), 0u);
}

// The axis along which the field surely changes most, for each tolerance.
fn axis_across(jet: Jet, root: u32) -> u32 {
    let least = tolerance_in(root) * vec2f(mignitude(jet.dx), mignitude(jet.dy));
    return u32(least.y >= least.x);
}

fn holds_graphs(jet: Jet, root: u32, across: u32) -> bool {
    let tolerance = tolerance_in(root);
    let rise_across = tolerance[across] * mignitude(slope_on(jet, across));
    let rise_along = tolerance[1u - across] * magnitude(slope_on(jet, 1u - across));
    return rise_across > SMALLEST && rise_along <= STEEPEST * rise_across;
}

fn corner_bands(box: Box) -> vec4u {
    var bands = vec4u(NO_BAND);
    for (var corner = 0u; corner < 4u; corner++) {
        let point = select(box.lo, box.hi, vec2(corner == 1u || corner == 2u, corner >= 2u));
        let band = sole_band(evaluate_at(box.root, point).value);
        bands = select(bands, vec4u(band), vec4u(0u, 1u, 2u, 3u) == vec4u(corner));
    }
    return bands;
}

// Whether no level crosses a side twice, given the bands at its lesser and its greater end. So it
// is if each stretch has no level on it, or runs the way of the whole side.
fn is_crossed_once(side: Box, axis: u32, first_band: u32, last_band: u32) -> bool {
    let unit = (side.hi - side.lo) * (1.0 / f32(SIDE_STRETCHES));
    var done = 0u;
    var span = SIDE_STRETCHES;
    while done < SIDE_STRETCHES && span > 0u {
        let lo = side.lo + f32(done) * unit;
        let jet = tight_jet(Box(side.root, lo, lo + f32(span) * unit));
        let slope = slope_on(jet, axis);
        let rises = first_band < last_band && slope.lo > 0.0;
        let falls = first_band > last_band && slope.hi < 0.0;
        if (is_smooth(jet) && (rises || falls)) || sole_band(jet.value) != NO_BAND {
            done += span;
            span = 1u << firstTrailingBit(done);
        } else {
            span /= 2u;
        }
    }
    return done == SIDE_STRETCHES;
}

// Whether no level crosses either of the two sides along an axis twice.
fn has_simple_sides(box: Box, jet: Jet, along: u32, bands: vec4u) -> bool {
    if mignitude(slope_on(jet, along)) > 0.0 {
        return true;
    }
    let first_bands = bands.xywx;
    let last_bands = bands.yzzw;
    var side = along;
    while side < 4u
        && is_crossed_once(side_of(box, side), along, first_bands[side], last_bands[side]) {
        side += 2u;
    }
    return side >= 4u;
}

// Whether a few chords are likely to do for each arc.
fn is_nearly_straight(box: Box, jet: Jet, across: u32, bands: vec4u) -> bool {
    if all(bands == bands.xxxx) {
        return true;
    }
    let level = min(min(bands.x, bands.y), min(bands.z, bands.w));
    let stray = STRAY_SHARE * dot(box.hi - box.lo, vec2f(width_of(jet.dx), width_of(jet.dy)));
    return stray <= MOST_EXCESS * allowed_stray(jet, box.root, across, level);
}

fn touches_outer_side(box: Box) -> bool {
    let place = place_of(box.root);
    let at_start = (place == vec2u()) & (box.lo == vec2f());
    let at_end = (place + 1u == tile.roots) & (box.hi == vec2f(1.0));
    let sides = u32(at_start.y) + 2u * u32(at_end.x) + 4u * u32(at_end.y) + 8u * u32(at_start.x);
    return (sides & tile.outer_sides) != 0u;
}

// A root's entry has a bit for each depth at which it was given up, and ROOT_BROKEN.
fn give_up(own: SplitBox, flags: u32) {
    atomicOr(&tallies[TALLY_ROOTS + own.box.root], flags | (1u << own.depth));
}

// Only earlier rounds count, so that the outcome does not depend on the order of invocations.
fn is_settled(own: SplitBox) -> bool {
    let earlier = ROOT_SKIPPED | ((1u << own.depth) - 1u);
    return (atomicLoad(&tallies[TALLY_ROOTS + own.box.root]) & earlier) != 0u;
}

// A leaf with no arc matters only for the bands along the edge of the domain.
fn keep(own: SplitBox, graph: u32, bands: vec4u) {
    if any(bands != bands.xxxx) || touches_outer_side(unpacked(own.box)) {
        let slot = atomicAdd(&tallies[TALLY_LEAVES], 1u);
        if slot < tile.leaf_capacity {
            leaves[slot] = Leaf(own.box, graph, bands);
        }
    }
}

fn split(own: SplitBox, jet: Jet) {
    if own.depth >= tile.deepest || (!is_smooth(jet) && own.depth >= DEEPEST_ROUGH) {
        give_up(own, select(0u, ROOT_BROKEN, jet.value.flags != 0u));
        return;
    }
    let slot = atomicAdd(&tallies[TALLY_SPLITS], 1u);
    if slot < tile.split_capacity {
        splits[slot] = own;
        atomicMax(&tallies[TALLY_GROUPS], 4u * slot / REFINE_GROUP + 1u);
    } else {
        give_up(own, 0u);
    }
}

fn judge(own: SplitBox) {
    let box = unpacked(own.box);
    let jet = tight_jet(box);
    if (jet.value.flags & VOID) != 0u {
        return;
    }
    let band = sole_band(jet.value);
    if band != NO_BAND {
        keep(own, 0u, vec4u(band));
        return;
    }
    if !is_smooth(jet) {
        split(own, jet);
        return;
    }
    let bands = corner_bands(box);
    if any(bands == vec4u(NO_BAND)) {
        // The corner would be one of a quarter's too.
        give_up(own, 0u);
        return;
    }
    let across = axis_across(jet, box.root);
    let along = 1u - across;
    if holds_graphs(jet, box.root, across)
        && is_nearly_straight(box, jet, across, bands)
        && has_simple_sides(box, jet, along, bands) {
        keep(own, along | select(0u, LEAF_RISES, slope_on(jet, across).lo > 0.0), bands);
    } else {
        split(own, jet);
    }
}

fn quarter_of(parent: SplitBox, quarter: u32) -> SplitBox {
    let lo = units_of(parent.box.lo);
    let hi = units_of(parent.box.hi);
    let cut = lo + (hi - lo) * SPLIT_AT / 1024u;
    let is_upper = vec2(quarter % 2u == 1u, quarter >= 2u);
    let shifts = vec2u(1u, 1u << 16u);
    let own_lo = dot(select(lo, cut, is_upper), shifts);
    let own_hi = dot(select(cut, hi, is_upper), shifts);
    return SplitBox(PackedBox(parent.box.root, own_lo, own_hi), parent.depth + 1u);
}

@compute @workgroup_size(REFINE_GROUP)
fn subdivide(@builtin(global_invocation_id) id: vec3u) {
    var own = SplitBox(PackedBox(id.x, 0u, ROOT_UNITS | (ROOT_UNITS << 16u)), 0u);
    // A later round has no invocations unless there were splits.
    let is_first_round = previous.splits == 0u;
    if is_first_round {
        if id.x >= tile.roots.x * tile.roots.y {
            return;
        }
    } else {
        if id.x / 4u >= min(previous.splits, tile.split_capacity) {
            return;
        }
        own = quarter_of(parents[id.x / 4u], id.x % 4u);
    }

    if previous.splits > tile.split_capacity {
        // Which splits found room is a matter of chance, so all share the fate of the others.
        give_up(own, 0u);
    } else if !is_settled(own) {
        judge(own);
        tally_evaluations();
    }
}
