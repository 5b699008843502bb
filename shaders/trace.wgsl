// The stage that places one arc of a leaf: its two ends, and enough points between them.
//
// Every point is solved for, and every chord is proved to be within the tolerance by bounds on the
// slope along it. An arc that cannot be proved keeps the count ARC_FAILED that it came with.

struct Arc {
    box: PackedBox,
    // As in its leaf.
    graph: u32,
    level: u32,
    // The sides that it enters and leaves by, and where it does on the axis of each.
    sides: array<u32, 2>,
    ends: array<f32, 2>,
    // Its share of `points`.
    first_point: u32,
    point_count: u32,
}

// A point near a curve, with bounds on how far the field is from the level there.
struct Solution {
    point: vec2f,
    miss: f32,
    // The least slope there, along the line that was searched.
    slope: f32,
}

@group(0) @binding(9) var<storage, read_write> arcs: array<Arc>;
@group(0) @binding(10) var<storage, read_write> points: array<vec2f>;

// Newton's method needs about four. The rest are for bisections where it overshoots.
const MOST_STEPS = 10u;
// The chords tried for one arc, counting those that fail.
const MOST_CHORDS = 24u;
// Keeps a point off the ends of its line. It is a few steps of an f32 near 1.
const INSET = 2.0 * ULP;
// A crossing is looked for within this many times the distance that its miss suggests.
const BRACKET_REACH = 1.3;
// The share of the tolerance that a crossing may be off along its side. An arc as steep as a leaf
// allows is then still within the tolerance of its end.
const END_SHARE = 0.24;
// For a chord whose bounds tell nothing.
const EXCESS_TO_HALVE = 4.0;
// A miss that no chord can pass with.
const HOPELESS = BOUND;

fn less_level(value: Interval, level: u32) -> Interval {
    let bounds = levels[level + 1u];
    return i_sub(value, Interval(bounds.x, bounds.y, 0u));
}

// Newton's method along a line that the level crosses once, kept within a bracket.
fn solve(line: Box, axis: u32, level: u32, rises: bool, guess: f32) -> Solution {
    var bracket = vec2f(line.lo[axis], line.hi[axis]);
    let inner = bracket + vec2f(INSET, -INSET);
    var at = guess;
    var solution = Solution(line.lo, HOPELESS, 0.0);
    for (var count = 0u; count < MOST_STEPS; count++) {
        at = clamp(at, inner.x, inner.y);
        let point = select(line.lo, vec2f(at), only(axis));
        let jet = evaluate_at(line.root, point);
        let miss = less_level(jet.value, level);
        let slope = slope_on(jet, axis);
        let greatest_miss = select(HOPELESS, magnitude(miss), miss.flags == 0u);
        solution = Solution(point, greatest_miss, mignitude(slope));
        // Rounding hides any further gain.
        if abs(middle(miss)) <= 0.25 * width_of(miss) + 0.5 * ULP * solution.slope {
            break;
        }

        let is_before = (middle(miss) < 0.0) == rises;
        bracket = select(bracket, vec2f(at), vec2(is_before, !is_before));
        let is_right_way = solution.slope > SMALLEST && (slope.lo > 0.0) == rises;
        if is_right_way && abs(middle(miss)) < (bracket.y - bracket.x) * abs(middle(slope)) {
            at -= middle(miss) / middle(slope);
        } else {
            at = 0.5 * (bracket.x + bracket.y);
        }
    }
    return solution;
}

// Where a level crosses a side. The two bands beside the level must be found close by on either
// hand, which proves the place, and keeps the crossings on a side in order.
fn cross_side(side: Box, axis: u32, level: u32, rises: bool) -> Solution {
    var crossing = solve(side, axis, level, rises, 0.5 * (side.lo[axis] + side.hi[axis]));
    let allowed = min(END_SHARE * tolerance_in(side.root)[axis], 1.0) - INSET;
    if BRACKET_REACH * crossing.miss >= allowed * crossing.slope || crossing.slope <= SMALLEST {
        return Solution(side.lo, HOPELESS, 0.0);
    }
    let reach = BRACKET_REACH * crossing.miss / crossing.slope + INSET;
    var proved = 0u;
    for (var hand = 0u; hand < 2u; hand++) {
        let is_after = hand == 1u;
        let point = clamp(crossing.point + select(-reach, reach, is_after), side.lo, side.hi);
        let value = evaluate_at(side.root, point).value;
        proved += u32(sole_band(value) == level + u32(is_after == rises));
        // The neighbour's estimate of this crossing may be the one that is used.
        crossing.miss = max(crossing.miss, magnitude(less_level(value, level)));
    }
    crossing.miss = select(HOPELESS, crossing.miss, proved == 2u);
    return crossing;
}

// How many times too far a chord may be from the curve.
fn excess_of(leaf: Box, across: u32, level: u32, start: Solution, end: Solution) -> f32 {
    // If the chord passes, the curve is in this box.
    let margin = select(vec2f(), tolerance_in(leaf.root), only(across));
    let lo = max(min(start.point, end.point) - margin, leaf.lo);
    let hi = min(max(start.point, end.point) + margin, leaf.hi);
    let jet = evaluate(Box(leaf.root, lo, hi));

    let spread = dot(abs(end.point - start.point), vec2f(width_of(jet.dx), width_of(jet.dy)));
    let room = allowed_stray(jet, leaf.root, across, level) - max(start.miss, end.miss);
    if !is_smooth(jet) || room <= SMALLEST {
        return EXCESS_TO_HALVE;
    }
    return min(STRAY_SHARE * spread, f32(MOST_POINTS * MOST_POINTS) * room) / room;
}

var<private> between: array<vec2f, MOST_POINTS>;

// Fills `between` with the points from one end to the other. Returns how many, or ARC_FAILED.
fn march(arc: Arc, start: Solution, end: Solution) -> u32 {
    let leaf = unpacked(arc.box);
    let along = arc.graph & 1u;
    let across = 1u - along;
    var last = start;
    var count = 0u;
    // The chords that the rest is thought to need.
    var parts = 1u;
    for (var tried = 0u; tried < MOST_CHORDS && count + parts <= MOST_POINTS + 1u; tried++) {
        var next = end;
        if parts > 1u {
            let guess = mix(last.point, end.point, 1.0 / f32(parts));
            if guess[along] == last.point[along] || guess[along] == end.point[along] {
                break;
            }
            let lo = select(leaf.lo, guess, only(along));
            let hi = select(leaf.hi, guess, only(along));
            let rises = (arc.graph & LEAF_RISES) != 0u;
            next = solve(Box(leaf.root, lo, hi), across, arc.level, rises, guess[across]);
        }
        let excess = excess_of(leaf, across, arc.level, last, next);
        if excess > 1.0 {
            // It falls with the square of a chord's length.
            parts = max(parts + 1u, u32(ceil(f32(parts) * sqrt(excess))));
        } else if parts == 1u {
            return count;
        } else {
            between[count] = next.point;
            count++;
            last = next;
            parts--;
        }
    }
    return ARC_FAILED;
}

@compute @workgroup_size(REFINE_GROUP)
fn trace(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= atomicLoad(&tallies[TALLY_ARCS]) {
        return;
    }
    let arc = arcs[id.x];
    var ends = array(Solution(vec2f(), HOPELESS, 0.0), Solution(vec2f(), HOPELESS, 0.0));
    for (var end = 0u; end < 2u; end++) {
        let side = arcs[id.x].sides[end];
        // Going round the leaf, the field falls where an arc enters, and rises where it leaves.
        let rises = (end == 1u) == (side < 2u);
        let crossing = cross_side(side_of(unpacked(arc.box), side), side % 2u, arc.level, rises);
        arcs[id.x].ends[end] = crossing.point[side % 2u];
        ends[end] = crossing;
    }

    var count = ARC_FAILED;
    if max(ends[0].miss, ends[1].miss) < HOPELESS {
        count = march(arc, ends[0], ends[1]);
    }
    tally_evaluations();
    if count == ARC_FAILED {
        return;
    }
    let first = atomicAdd(&tallies[TALLY_POINTS], count);
    var written = 0u;
    for (; written < count; written++) {
        points[first + written] = between[written];
    }
    arcs[id.x].first_point = first;
    arcs[id.x].point_count = select(ARC_FAILED, count, written == count);
}
