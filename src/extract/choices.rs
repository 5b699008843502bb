//! The choices that a caller can make about how a field is contoured.

/// How a cell is read when one level crosses all four of its sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Saddle {
    /// By the mean of the corners. The default for grids.
    Mean,
    /// By the value at the saddle of the bilinear surface through the corners.
    Asymptote,
    /// By the field itself at the cell's centre. The default for functions.
    Probe,
}

/// How a grid cell is cut into triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// Along the diagonal from its least column and row.
    Two,
    /// Round its centre, which takes the mean of the corners.
    Four,
}

/// What makes a cell troublesome, so that it is subdivided.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refine {
    /// Whatever it takes to find every curve within the tolerance.
    #[default]
    Auto,
    /// Nothing: lines are interpolated linearly on the starting grid.
    None,
    /// Any of these tests, down to the greatest depth.
    Tests(Vec<CellTest>),
}

/// A published test for a troublesome cell. The first two are Suffern's (1990), the rest Aramini's
/// (1981).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellTest {
    /// A level passes between the corners.
    Depth,
    /// A level does, and the radius of curvature is less than the threshold (6) times the cell's
    /// size.
    Curvature,
    /// The centre differs from the corners' mean by more than the threshold (0.02) times the
    /// levels' spacing.
    Laplacian,
    /// The centre is outside the corners' range.
    Center,
    /// The centre is outside the range of the middle two corners.
    CenterStrict,
    /// A segment's midpoint misses its level by more than the threshold (0.02) times the corners'
    /// range.
    Midpoint,
    /// A crossing misses its level by more than the threshold (0.02) times the difference along its
    /// side.
    Edge,
    /// One more step of false position moves a crossing by more than the threshold (0.05) times its
    /// side.
    SecondOrder,
}

impl CellTest {
    /// The constant that its paper suggests, if the test has one.
    pub(crate) fn default_threshold(self) -> Option<f64> {
        match self {
            Self::Depth | Self::Center | Self::CenterStrict => None,
            Self::Curvature => Some(6.0),
            Self::SecondOrder => Some(0.05),
            Self::Laplacian | Self::Midpoint | Self::Edge => Some(0.02),
        }
    }
}

/// The surface between the samples of a grid or the nodes of a mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// One straight segment a cell.
    #[default]
    Linear,
    /// The bilinear patch of each cell. Grids only.
    Bilinear,
    /// Bicubic patches on a grid; the pure cubic interpolant on a mesh.
    Cubic,
    /// Biquintic patches. Grids only.
    Quintic,
}

/// How arcs are followed inside cubic triangles, after Moghaddam and Enright (2007).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trace {
    /// Every vertex is solved for. It alone promises the tolerance.
    #[default]
    Intercept,
    /// One Hermite cubic from the slopes at the arc's ends.
    Sode,
    /// Two Hermite cubics in arc length, through one solved point.
    Odea,
    /// Hermite cubics in arc length, through as many solved points as the tolerance seems to need.
    Aodea,
}
