// A cell's places and edges, numbered as `CellEdge` numbers them on the CPU.
//
//   places  3-------2      edges  +---2---+      4 rises from corner 0 to corner 2.
//           |   4   |             3       1      5 falls between corners 1 and 3.
//           0-------1             +---0---+      6 + k is the spoke from corner k to the centre.

const CENTRE = 4u;
const FIRST_DIAGONAL = 4u;
const FIRST_SPOKE = 6u;

// For each side and diagonal, a digit: the corner that it runs from, and the one that it runs to.
const EDGE_STARTS = 0x100310u;
const EDGE_ENDS = 0x323221u;

// Short lists are kept as hexadecimal digits, counted from the right. They stay in a register,
// where an array with a varying index may not.
fn digit(digits: u32, index: u32) -> u32 {
    return (digits >> (4u * index)) & 0xfu;
}

// The places that an edge runs between, in the direction that both of its cells measure it.
fn edge_places(edge: u32) -> vec2u {
    // A word has eight digits. What a spoke finds here is not used.
    let index = edge % 8u;
    let between_corners = vec2u(digit(EDGE_STARTS, index), digit(EDGE_ENDS, index));
    return select(between_corners, vec2u(edge - FIRST_SPOKE, CENTRE), edge >= FIRST_SPOKE);
}
