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
    segment_count: u32,
}

fn is_saddle() -> bool {
    return min(bands[0], bands[2]) > max(bands[1], bands[3])
        || min(bands[1], bands[3]) > max(bands[0], bands[2]);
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
    let corners = vec4f(z[0], z[1], z[2], z[3]);
    var centre = dot(corners, vec4f(1.0 / 4.0));
    if is_whole && tile.saddle == SADDLE_ASYMPTOTE {
        centre = asymptote_value(corners);
    }
    z[CENTRE] = centre;
    keys[CENTRE] = key_of(bitcast<u32>(centre));
    bands[CENTRE] = band_of(keys[CENTRE]);

    let rounding = CENTRE_ROUNDINGS * ROUNDING * most_of(abs(corners));
    let error = CENTRE_ERRORS * z_error + rounding + SMALLEST;
    in_doubt |= holds_level(centre - error, centre + error);
    // Only the CPU can probe the field.
    in_doubt |= is_whole && tile.saddle == SADDLE_PROBE;
    if tile.split == SPLIT_FOUR {
        // Spokes are placed from a rounded centre. A crossing needs a rise well above that.
        for (var corner = 0u; corner < 4u; corner++) {
            let rise = abs(z[corner] - centre);
            let is_too_flat = error > CENTRE_ERRORS * tile.allowed_error * rise;
            in_doubt |= bands[corner] != bands[CENTRE] && is_too_flat;
        }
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

// Loads a listed cell, counts its segments, and flags it if the CPU is needed.
fn prepare(entry: u32) -> Visit {
    var visit = Visit();
    visit.cell = cell_of_entry(entry);
    in_doubt = (entry & TROUBLESOME) != 0u;
    let indices = corners_of(visit.cell);
    for (var corner = 0u; corner < 4u; corner++) {
        load_place(corner, indices[corner]);
        visit.missing |= u32(bands[corner] == MISSING) << corner;
    }

    let missing_count = countOneBits(visit.missing);
    if missing_count == 0u {
        place_centre();
        visit.polygon_count = tile.split;
    } else if missing_count == 1u {
        visit.polygon_count = 1u;
    }
    for (var index = 0u; index < visit.polygon_count; index++) {
        visit.segment_count += count_segments(polygon_of(visit, index));
    }

    // The CPU makes the boundary of a hole. With three corners missing, a cell has none of it.
    let may_bound_hole = missing_count == 1u || missing_count == 2u;
    if in_doubt || may_bound_hole {
        flagged[atomicAdd(&counters[COUNT_FLAGGED], 1u)] = list_entry(visit.cell, in_doubt);
    }
    if in_doubt && tile.is_draft == 0u {
        return Visit();
    }
    return visit;
}

@compute @workgroup_size(EMIT_GROUP)
fn emit(
    @builtin(global_invocation_id) id: vec3u,
    @builtin(local_invocation_index) local_index: u32,
) {
    var visit = Visit();
    if id.x < atomicLoad(&counters[COUNT_VISITS]) {
        visit = prepare(visits[id.x]);
    }
    var slot = reserve(COUNT_SEGMENTS, visit.segment_count, local_index);
    for (var index = 0u; index < visit.polygon_count; index++) {
        slot = write_segments(segment_owner(visit.cell), polygon_of(visit, index), slot);
    }
}
