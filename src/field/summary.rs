//! A field's size, range and missing samples.

use super::function::function_range;
use super::{EvaluationCounter, Field, FieldKind, Frame, Lattice, Survey};
use crate::error::Result;
use crate::levels::ValueRange;

/// What [`Field::summary`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// What the field is made of, and how much of it there is.
    pub size: FieldSize,
    /// The least and the greatest valid value, if there is any. For a function they are estimates,
    /// which leave out the values beside a pole.
    pub range: Option<[f64; 2]>,
    /// The samples or nodes that are missing. A function has none.
    pub missing: u64,
}

/// What a field is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldSize {
    /// Samples in columns and rows.
    #[non_exhaustive]
    Grid {
        /// The number of columns.
        width: usize,
        /// The number of rows.
        height: usize,
        /// The Rust name of the type that the samples are stored in, such as `i16`.
        sample_type: &'static str,
        /// Whether each sample has its own x and y.
        curvilinear: bool,
    },
    /// Triangles.
    #[non_exhaustive]
    Mesh {
        /// The number of nodes.
        nodes: usize,
        /// The number of triangles.
        triangles: usize,
    },
    /// A formula or a closure, which has no samples.
    Function,
}

impl FieldSize {
    fn of_grid(frame: &Frame, sample_type: &'static str) -> Self {
        let [width, height] = frame.size();
        let curvilinear = frame.curvilinear().is_some();
        Self::Grid {
            width,
            height,
            sample_type,
            curvilinear,
        }
    }
}

impl Field<'_> {
    /// Reads the whole field, to find its size, its range and how much of it is missing.
    ///
    /// ```
    /// use isopleth::{Field, Grid};
    ///
    /// let grid = Grid::new(&[3.0, f32::NAN, 7.0, 5.0], 2, 2)?;
    /// let summary = Field::from(&grid).summary()?;
    /// assert_eq!((summary.range, summary.missing), (Some([3.0, 7.0]), 1));
    /// # Ok::<(), isopleth::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a streamed file cannot be read, or a function's domain is too narrow to sample.
    pub fn summary(&self) -> Result<Summary> {
        let (size, survey) = self.survey(&EvaluationCounter::default())?;
        Ok(Summary {
            size,
            range: survey.range.map(|range| [range.min, range.max]),
            missing: survey.missing,
        })
    }

    /// `None` if the field has no valid value.
    pub(crate) fn range(&self, evaluations: &EvaluationCounter) -> Result<Option<ValueRange>> {
        if let FieldKind::Grid(grid) = self.kind
            && let Some(index) = grid.index()
            && index.covers_exactly(&grid.frame.cell_ranges())
        {
            return Ok(index.range());
        }
        Ok(self.survey(evaluations)?.1.range)
    }

    fn survey(&self, evaluations: &EvaluationCounter) -> Result<(FieldSize, Survey)> {
        Ok(match self.kind {
            FieldKind::Grid(grid) => (
                FieldSize::of_grid(&grid.frame, grid.samples.type_name()),
                grid.survey(),
            ),
            FieldKind::Streamed(grid) => {
                let mut survey = Survey::default();
                let mut sample_type = "";
                grid.for_each_block(|block| {
                    survey = survey.union(block.survey());
                    sample_type = block.samples.type_name();
                    Ok(())
                })?;
                (FieldSize::of_grid(grid.frame(), sample_type), survey)
            }
            FieldKind::Function(function) => {
                let range = function_range(function, evaluations)?;
                (FieldSize::Function, Survey { range, missing: 0 })
            }
            FieldKind::Mesh(mesh) => {
                let size = FieldSize::Mesh {
                    nodes: mesh.points.len(),
                    triangles: mesh.triangle_count(),
                };
                // A node that no triangle uses is not in the range.
                (
                    size,
                    Survey {
                        range: mesh.range(),
                        ..Survey::of(&mesh.values)
                    },
                )
            }
        })
    }
}
