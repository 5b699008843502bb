// What the stages that refine share: one tile's settings, its levels, and boxes in its cells.
//
// A cell of the starting grid is a root, and positions are shares of their root. The field comes
// from `interpret.wgsl` or `patch.wgsl`, as `jet_over`. Upper-case constants that no shader
// declares, and the records' twins, are in src/extract/gpu/refine/records.rs.

struct RefinedTile {
    roots: vec2u,
    level_count: u32,
    // The most times that a root may be split.
    deepest: u32,
    // How many boxes one round may split, and how many leaves there is room for.
    split_capacity: u32,
    leaf_capacity: u32,
    // A bit for each side of the tile that is on the edge of the domain.
    outer_sides: u32,
    // How far apart lines must be for rounding to f64 not to make them cross.
    clearance: f32,
}

// One column or row of roots.
struct Strip {
    // For a formula, where it starts and ends, and the distance between the two.
    start: f32,
    end: f32,
    length: f32,
    // The tolerance, as a share of that distance.
    tolerance: f32,
}

// Bounds on the field, and on its slopes for each root's width and height.
struct Jet {
    value: Interval,
    dx: Interval,
    dy: Interval,
}

// A rectangle, a stretch of a line or a point, in one root.
struct Box {
    root: u32,
    lo: vec2f,
    hi: vec2f,
}

// A box whose corners are whole numbers of 1 / ROOT_UNITS, with y in the upper 16 bits.
struct PackedBox {
    root: u32,
    lo: u32,
    hi: u32,
}

@group(0) @binding(0) var<uniform> tile: RefinedTile;
// The columns, and then the rows.
@group(0) @binding(1) var<storage, read> strips: array<Strip>;
// Bounds on each level, ascending, between two that no value reaches. Band k lies after entry k.
@group(0) @binding(2) var<storage, read> levels: array<vec2f>;
// Indexed by TALLY_*.
@group(0) @binding(4) var<storage, read_write> tallies: array<atomic<u32>>;

// In place of a band, for values that may be on a level.
const NO_BAND = 0xffffffffu;

// A function strays from its chord by at most this share of the spread of its slopes along it. The
// worst has the greatest slope for one half, and the least for the other.
const STRAY_SHARE = 0.25;
// The share of the tolerance that a chord may use. The rest covers the rounding of the test.
const CHORD_SHARE = 0.95;
// The share of the step to the next level that a chord may stray by. Below a half, the chords of
// two levels cannot meet.
const GAP_SHARE = 0.4;

var<private> evaluations: u32;

fn evaluate(box: Box) -> Jet {
    evaluations++;
    return jet_over(box);
}

fn evaluate_at(root: u32, point: vec2f) -> Jet {
    return evaluate(Box(root, point, point));
}

fn tally_evaluations() {
    atomicAdd(&tallies[TALLY_EVALUATIONS], evaluations);
}

fn units_of(corner: u32) -> vec2u {
    return vec2u(corner & 0xffffu, corner >> 16u);
}

fn unpacked(box: PackedBox) -> Box {
    let unit = 1.0 / f32(ROOT_UNITS);
    return Box(box.root, vec2f(units_of(box.lo)) * unit, vec2f(units_of(box.hi)) * unit);
}

fn place_of(root: u32) -> vec2u {
    return vec2u(root % tile.roots.x, root / tile.roots.x);
}

fn column_of(root: u32) -> Strip {
    return strips[place_of(root).x];
}

fn row_of(root: u32) -> Strip {
    return strips[tile.roots.x + place_of(root).y];
}

fn tolerance_in(root: u32) -> vec2f {
    return vec2f(column_of(root).tolerance, row_of(root).tolerance);
}

// Selects the coordinate on one axis.
fn only(axis: u32) -> vec2<bool> {
    return vec2u(0u, 1u) == vec2u(axis);
}

// Sides go counter-clockwise from the bottom, so each runs along axis `side % 2`.
fn side_of(box: Box, side: u32) -> Box {
    let line = select(box.lo, box.hi, side == 1u || side == 2u);
    let along = only(side % 2u);
    return Box(box.root, select(line, box.lo, along), select(line, box.hi, along));
}

fn slope_on(jet: Jet, axis: u32) -> Interval {
    if axis == 0u {
        return jet.dx;
    }
    return jet.dy;
}

// Whether the field is surely defined, with no jump or kink.
fn is_smooth(jet: Jet) -> bool {
    return (jet.value.flags | jet.dx.flags | jet.dy.flags) == 0u;
}

// The band that surely holds all of `values`, or NO_BAND.
fn sole_band(values: Interval) -> u32 {
    var band = 0u;
    var most = tile.level_count;
    while band < most {
        let halfway = (band + most + 1u) / 2u;
        if levels[halfway].y < values.lo {
            band = halfway;
        } else {
            most = halfway - 1u;
        }
    }
    return select(NO_BAND, band, values.flags == 0u && values.hi < levels[band + 1u].x);
}

// How far from a level the field may be on a chord, for that to be within the tolerance of the
// curve, measured along the axis `across`, and clear of other levels' chords.
fn allowed_stray(jet: Jet, root: u32, across: u32, level: u32) -> f32 {
    let by_tolerance = CHORD_SHARE * tolerance_in(root)[across] * mignitude(slope_on(jet, across));
    let own = levels[level + 1u];
    let gap = min(own.x - levels[level].y, levels[level + 2u].x - own.y);
    let by_gap = GAP_SHARE * gap - tile.clearance * (magnitude(jet.dx) + magnitude(jet.dy));
    return min(by_tolerance, by_gap);
}
