//! The numbers that Rust and the shaders must agree on. They are written once, here.

use std::mem::offset_of;

use super::records::Counters;
use crate::extract::{CellTest, Saddle};
use crate::formula::MAX_PARAMETERS;

/// Declares each constant, and a function that gives them all as WGSL.
macro_rules! shared_constants {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr;)+) => {
        $($(#[$doc])* pub(in crate::extract::gpu) const $name: $type = $value;)+

        pub(in crate::extract::gpu) fn constants_in_wgsl() -> String {
            [$(format!("const {}: {} = {:?};\n", stringify!($name), stringify!($type), $name)),+]
                .concat()
        }
    };
}
pub(super) use shared_constants;

shared_constants! {
    /// The bits of a listed cell that hold its column, and as many for its row.
    CELL_BITS: u32 = 12;
    /// Marks a listed cell that the CPU must contour.
    TROUBLESOME: u32 = 1 << 31;

    /// Invocations in a workgroup of `classify`.
    CLASSIFY_GROUP: u32 = 64;
    /// The cells that one of them takes. Each needs a bit of one word.
    COLUMN_CELLS: u32 = 16;
    /// Invocations in a workgroup of `emit`.
    EMIT_GROUP: u32 = 128;
    /// Invocations along each side of a workgroup, in the stages that cover a rectangle.
    SQUARE_GROUP: u32 = 8;

    /// A uniform array's elements are `vec4`s, and each holds two parameters.
    PARAMETER_VECTORS: u32 = MAX_PARAMETERS as u32 / 2;

    /// The greatest magnitude of a sample that the shaders interpolate. It is far enough below
    /// the greatest f32, 3e38, that sums of a few cannot overflow.
    LARGEST: f32 = 1e30;
    /// The least that they divide by. It is as far above 1e-38, where a GPU may flush to zero.
    SMALLEST: f32 = 1e-30;
    /// The greatest magnitude of an interval's end. The product of two still fits in an f32.
    BOUND: f32 = 1e18;

    COUNT_GROUPS: u32 = word_at(offset_of!(Counters, emit_groups));
    COUNT_VISITS: u32 = word_at(offset_of!(Counters, visits));
    COUNT_VERTICES: u32 = word_at(offset_of!(Counters, draw));
    COUNT_SEGMENTS: u32 = word_at(offset_of!(Counters, segments));
    COUNT_FLAGGED: u32 = word_at(offset_of!(Counters, flagged));
    COUNT_OVERFLOW: u32 = word_at(offset_of!(Counters, overflow));
    COUNT_EVALUATIONS: u32 = word_at(offset_of!(Counters, evaluations));

    SADDLE_ASYMPTOTE: u32 = Saddle::Asymptote as u32;
    SADDLE_PROBE: u32 = Saddle::Probe as u32;

    /// Each is the number of polygons that a cell is cut into.
    SPLIT_NONE: u32 = 1;
    SPLIT_TWO: u32 = 2;
    SPLIT_FOUR: u32 = 4;

    TEST_DEPTH: u32 = CellTest::Depth as u32;
    TEST_CURVATURE: u32 = CellTest::Curvature as u32;
    TEST_LAPLACIAN: u32 = CellTest::Laplacian as u32;
    TEST_CENTER: u32 = CellTest::Center as u32;
    TEST_CENTER_STRICT: u32 = CellTest::CenterStrict as u32;
    TEST_MIDPOINT: u32 = CellTest::Midpoint as u32;
    TEST_EDGE: u32 = CellTest::Edge as u32;
    TEST_SECOND_ORDER: u32 = CellTest::SecondOrder as u32;
}

pub(super) const fn word_at(byte: usize) -> u32 {
    (byte / size_of::<u32>()) as u32
}

/// The nearest f32 that is no further from zero than `limit`.
pub(super) fn f32_within(value: f64, limit: f32) -> f32 {
    (value as f32).clamp(-limit, limit)
}

/// Whether a formula's stages can take `value` as exact: it is an f32, neither near overflow nor
/// near the subnormals.
pub(super) fn is_exact(value: f64) -> bool {
    let single = value as f32;
    let safe_magnitudes = SMALLEST..BOUND / 10.0;
    f64::from(single) == value && (value == 0.0 || safe_magnitudes.contains(&single.abs()))
}
