// Turns each listed cell into segments for all its levels, or hands it to the CPU.

// Gives the centre the band that decides a saddle, or that the four triangles meet in.
fn place_centre() {
    let is_saddle = min(bands[0], bands[2]) > max(bands[1], bands[3]) || min(bands[1], bands[3]) > max(bands[0], bands[2]);
    if tile.split == 2u || (tile.split == 0u && !is_saddle) {
        return;
    }
    let corner = vec4f(z[0], z[1], z[2], z[3]);
    var centre = dot(corner, vec4f(0.25));
    if tile.split == 0u && tile.saddle == SADDLE_ASYMPTOTE {
        // At a saddle both steps have one sign, so their sum does not cancel and the weight is from 0 to 1.
        let twist = (corner.x - corner.y) + (corner.z - corner.w);
        centre = mix(corner.x, corner.w, (corner.x - corner.y) / select(twist, SMALLEST, abs(twist) < SMALLEST));
    }
    let size = abs(corner);
    let error = 4.0 * z_error + 16.0 * ROUNDING * max(max(size.x, size.y), max(size.z, size.w)) + SMALLEST;
    z[4] = centre;
    keys[4] = key_of(bitcast<u32>(centre));
    bands[4] = band_of(keys[4]);
    in_doubt |= holds_level(centre - error, centre + error) || (tile.split == 0u && tile.saddle == SADDLE_PROBE);
    // Spokes are placed from a rounded centre. A crossing on one needs a rise well above that rounding.
    if tile.split == 4u {
        for (var k = 0u; k < 4u; k++) {
            in_doubt |= bands[k] != bands[4] && error > 4.0 * tile.coarsest * abs(z[k] - centre);
        }
    }
}

// The places and edges of one of the cell's polygons.
fn polygon(index: u32, missing: u32) -> vec2u {
    if missing != 0u {
        let first = firstTrailingBit(missing) + 1u;
        let two = (first % 4u) | (((first + 1u) % 4u) << 4u);
        return vec2u(two | (((first + 2u) % 4u) << 8u), two | ((4u + first % 2u) << 8u));
    }
    if tile.split == 4u {
        let next = (index + 1u) % 4u;
        return vec2u(index | (next << 4u) | 0x400u, index | ((6u + next) << 4u) | ((6u + index) << 8u));
    }
    if tile.split == 2u {
        return select(vec2u(0x210u, 0x410u), vec2u(0x032u, 0x432u), index == 1u);
    }
    return vec2u(0x3210u);
}

@compute @workgroup_size(EMIT_GROUP)
fn emit(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local_index: u32) {
    var cell = vec2u();
    var missing = 0u;
    var polygons = 0u;
    var sides = 3u;
    var count = 0u;
    if id.x < atomicLoad(&counters[COUNT_VISITS]) {
        let entry = visits[id.x];
        cell = unpack_cell(entry);
        in_doubt = (entry & TROUBLESOME) != 0u;
        let positions = corners_of(cell);
        for (var k = 0u; k < 4u; k++) {
            load_place(k, positions[k]);
            missing |= u32(bands[k] == MISSING) << k;
        }
        polygons = u32(countOneBits(missing) == 1u);
        if missing == 0u {
            place_centre();
            polygons = max(tile.split, 1u);
            sides += u32(tile.split == 0u);
        }
        for (var k = 0u; k < polygons; k++) {
            count += count_segments(polygon(k, missing).x, sides);
        }
        // Cells beside a hole go to the CPU too, but only for the rim of the bands.
        if in_doubt || (missing != 0u && countOneBits(missing) < 3u) {
            flagged[atomicAdd(&counters[COUNT_FLAGGED], 1u)] = pack_cell(cell) | select(0u, TROUBLESOME, in_doubt);
        }
        if in_doubt && tile.draft == 0u {
            polygons = 0u;
            count = 0u;
        }
    }
    var slot = reserve(COUNT_SEGMENTS, count, local_index);
    for (var k = 0u; k < polygons; k++) {
        let shape = polygon(k, missing);
        slot = write_segments(cell.x | (cell.y << 16u), shape.x, shape.y, sides, slot);
    }
}
