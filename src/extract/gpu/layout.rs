//! The records and constants that Rust and the shaders must agree on.

use bytemuck::{Pod, Zeroable};

use crate::extract::{CellTest, Saddle};
use crate::formula::MAX_PARAMETERS;
use crate::levels::round_up;

macro_rules! shared_constants {
    ($($(#[$doc:meta])* $name:ident = $value:expr;)+) => {
        $($(#[$doc])* pub(crate) const $name: u32 = $value;)+
        const SHARED: &[(&str, u32)] = &[$((stringify!($name), $name)),+];
    };
}

shared_constants! {
    /// Bits of a listed cell that hold its column, and its row.
    CELL_BITS = 12;
    /// Marks a listed cell that the CPU must contour.
    TROUBLESOME = 1 << 31;
    CLASSIFY_GROUP = 64;
    /// Cells that one invocation of `classify` takes.
    COLUMN_CELLS = 16;
    EMIT_GROUP = 128;
    FORMULA_GROUP = 8;
    PARAMETER_VECTORS = MAX_PARAMETERS as u32 / 2;
    /// The counters begin with the arguments of `emit`'s indirect dispatch.
    COUNT_GROUPS = 0;
    COUNT_VISITS = 3;
    /// From here, the arguments of an indirect draw.
    COUNT_VERTICES = 4;
    COUNT_SEGMENTS = 8;
    COUNT_FLAGGED = 9;
    COUNT_OVERFLOW = 10;
    COUNT_EVALUATIONS = 11;
    SADDLE_ASYMPTOTE = Saddle::Asymptote as u32;
    SADDLE_PROBE = Saddle::Probe as u32;
    TEST_DEPTH = CellTest::Depth as u32;
    TEST_CURVATURE = CellTest::Curvature as u32;
    TEST_LAPLACIAN = CellTest::Laplacian as u32;
    TEST_CENTER = CellTest::Center as u32;
    TEST_CENTER_STRICT = CellTest::CenterStrict as u32;
    TEST_MIDPOINT = CellTest::Midpoint as u32;
    TEST_EDGE = CellTest::Edge as u32;
    TEST_SECOND_ORDER = CellTest::SecondOrder as u32;
}

pub(crate) type Counters = [u32; 12];

/// The counters before a tile: no groups by 1 by 1, and no vertices of one instance.
pub(crate) const FRESH_COUNTERS: Counters = [0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0];

pub(crate) fn constants_in_wgsl() -> String {
    SHARED
        .iter()
        .map(|(name, value)| format!("const {name} = {value}u;\n"))
        .collect()
}

/// `Tile` in tile.wgsl, which documents the fields.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct TileUniform {
    pub cells: [u32; 2],
    pub level_count: u32,
    pub capacity: u32,
    pub slack: i32,
    pub saddle: u32,
    pub split: u32,
    pub draft: u32,
    pub has_errors: u32,
    pub coarsest: f32,
    pub least_gap: f32,
    pub tolerance: f32,
    pub step: [f32; 2],
    pub spacing: f32,
    pub source_width: u32,
    pub source_first: [u32; 2],
    pub source_last: [u32; 2],
    pub source_stride: [u32; 2],
    pub metric: [f32; 2],
    pub thresholds: [f32; 8],
    /// Each value, and 1 if it was rounded.
    pub parameters: [[f32; 2]; MAX_PARAMETERS],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Level {
    key: i32,
    high: f32,
    low: f32,
}

impl Level {
    pub fn new(level: f64) -> Self {
        let bits = round_up(level).to_bits();
        let magnitude = (bits & 0x7fff_ffff) as i32;
        let held = level.clamp(-1e31, 1e31);
        let high = held as f32;
        // Zero tells the shader that the level is exactly an f32, so a remainder must not underflow to it.
        let low = held - f64::from(high);
        let low = if low == 0.0 {
            0.0
        } else {
            (low.abs() as f32)
                .max(f32::MIN_POSITIVE)
                .copysign(low as f32)
        };
        Self {
            key: if bits >> 31 == 1 {
                -magnitude
            } else {
                magnitude
            },
            high,
            low,
        }
    }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Segment {
    /// Column and row, 16 bits each; or a triangle.
    pub cell: u32,
    pub code: u32,
    pub t: [f32; 2],
}

impl Segment {
    pub fn level(&self) -> u32 {
        self.code & 0xffff
    }

    /// For its start and its end, the edge of the cell and the fraction along it.
    pub fn ends(&self) -> [(usize, f64); 2] {
        [0, 1].map(|k| {
            (
                (self.code >> (16 + 4 * k) & 15) as usize,
                f64::from(self.t[k]),
            )
        })
    }
}
