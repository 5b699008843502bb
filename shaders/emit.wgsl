// The stage that turns each listed cell into segments for all its levels, or hands it to the CPU.

// The centre is worked out from four corners in several steps, so it may be off by this many times
// their error, and by this many roundings.
const CENTRE_ERRORS = 4.0;
const CENTRE_ROUNDINGS = 16.0;

// What is to be written for one cell.
struct Visit {
    cell: vec2u,
    // A bit for each corner.
    missing: u32,
    polygon_count: u32,
}

fn is_saddle() -> bool {
    // For each diagonal.
    let lower = min(corner_bands.xy, corner_bands.zw);
    let higher = max(corner_bands.xy, corner_bands.zw);
    return any(lower > higher.yx);
}

// The value at the saddle point of the bilinear surface.
fn asymptote_value(corners: vec4f) -> f32 {
    // At a saddle both steps have one sign, so their sum does not cancel, and the weight is 0 to 1.
    let twist = (corners.x - corners.y) + (corners.z - corners.w);
    return mix(corners.x, corners.w, (corners.x - corners.y) / divisor(twist));
}

// Gives the centre the band that decides a saddle, or that four triangles meet in.
fn place_centre() {
    let is_whole = tile.split == SPLIT_NONE;
    if !(tile.split == SPLIT_FOUR || (is_whole && is_saddle())) {
        return;
    }
    let corners = clamp(bitcast<vec4f>(corner_bits), vec4f(-LARGEST), vec4f(LARGEST));
    var centre = dot(corners, vec4f(1.0 / 4.0));
    if is_whole && tile.saddle == SADDLE_ASYMPTOTE {
        centre = asymptote_value(corners);
    }
    centre_bits = bitcast<u32>(centre);
    centre_band = band_of_value(centre);

    let rounding = CENTRE_ROUNDINGS * ROUNDING * most_of(abs(corners));
    let error = CENTRE_ERRORS * z_error + rounding + SMALLEST;
    in_doubt |= holds_level(centre - error, centre + error);
    // Only the CPU can probe the field.
    in_doubt |= is_whole && tile.saddle == SADDLE_PROBE;
    if tile.split == SPLIT_FOUR {
        // Spokes are placed from a rounded centre. A crossing needs a rise well above that.
        let allowed = CENTRE_ERRORS * tile.allowed_error * abs(corners - centre);
        in_doubt |= any((corner_bands != vec4u(centre_band)) & (vec4f(error) > allowed));
    }
}

fn three_digits(first: u32, second: u32, third: u32) -> u32 {
    return first | (second << 4u) | (third << 8u);
}

// What is left of a cell without one corner.
fn corner_triangle(missing_corner: u32) -> Polygon {
    let corners = (missing_corner + vec3u(1u, 2u, 3u)) % 4u;
    let diagonal = FIRST_DIAGONAL + corners.x % 2u;
    let places = three_digits(corners.x, corners.y, corners.z);
    return Polygon(places, three_digits(corners.x, corners.y, diagonal), 3u);
}

// The triangle between one side and the centre.
fn quarter(side: u32) -> Polygon {
    let next = (side + 1u) % 4u;
    let edges = three_digits(side, FIRST_SPOKE + next, FIRST_SPOKE + side);
    return Polygon(three_digits(side, next, CENTRE), edges, 3u);
}

fn polygon_of(visit: Visit, index: u32) -> Polygon {
    if visit.missing != 0u {
        return corner_triangle(firstTrailingBit(visit.missing));
    }
    if tile.split == SPLIT_FOUR {
        return quarter(index);
    }
    if tile.split == SPLIT_NONE {
        return WHOLE_CELL;
    }
    if index == 0u {
        return LOWER_HALF;
    }
    return UPPER_HALF;
}

// Once its corners are set.
fn begin_cell(cell: vec2u) -> Visit {
    let are_missing = corner_bands == vec4u(MISSING);
    let missing = dot(vec4u(are_missing), vec4u(1u, 2u, 4u, 8u));
    if missing != 0u {
        return Visit(cell, missing, u32(countOneBits(missing) == 1u));
    }
    place_centre();
    return Visit(cell, missing, tile.split);
}

fn load_cell(cell: vec2u) -> Visit {
    let at = corners_of(cell);
    var corner_errors = vec4f();
    if tile.has_errors != 0u {
        corner_errors = vec4f(errors[at.x], errors[at.y], errors[at.z], errors[at.w]);
    }
    set_corners(samples_at(at), corner_errors);
    return begin_cell(cell);
}

// Also notes any doubt about the segments.
fn count_in_cell(visit: Visit) -> u32 {
    var count = 0u;
    for (var index = 0u; index < visit.polygon_count; index++) {
        count += count_segments(polygon_of(visit, index));
    }
    return count;
}

fn write_cell(visit: Visit, first_slot: u32) {
    var slot = first_slot;
    for (var index = 0u; index < visit.polygon_count; index++) {
        slot = write_segments(segment_owner(visit.cell), polygon_of(visit, index), slot);
    }
}

// The CPU makes the boundary of a hole. With three corners missing, a cell has none of it.
fn may_bound_hole(visit: Visit) -> bool {
    let missing_count = countOneBits(visit.missing);
    return missing_count == 1u || missing_count == 2u;
}

@compute @workgroup_size(EMIT_GROUP)
fn emit(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) local_index: u32,
) {
    var visit = Visit();
    var count = 0u;
    if id.x < atomicLoad(&counters[COUNT_VISITS]) {
        let entry = visits[id.x];
        in_doubt = (entry & TROUBLESOME) != 0u;
        visit = load_cell(cell_of_entry(entry));
        count = count_in_cell(visit);
        if in_doubt || may_bound_hole(visit) {
            flagged[atomicAdd(&counters[COUNT_FLAGGED], 1u)] = list_entry(visit.cell, in_doubt);
        }
        if in_doubt && tile.is_draft == 0u {
            visit = Visit();
            count = 0u;
        }
    }
    write_cell(visit, reserve(COUNT_SEGMENTS, count, local_index));
}
