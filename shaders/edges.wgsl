// A cell's places are its corners, counter-clockwise, and then its centre. Its edges are numbered as on the
// CPU: four sides, two diagonals, four spokes.

// A hexadecimal digit, counted from the right.
fn digit(digits: u32, index: u32) -> u32 {
    return (digits >> (4u * index)) & 15u;
}

// The places that an edge runs between, in the direction that both of its cells measure it.
fn edge_places(edge: u32) -> vec2u {
    return select(vec2u(digit(0x100310u, edge % 8u), digit(0x323221u, edge % 8u)), vec2u(edge - 6u, 4u), edge >= 6u);
}
