//! The partial differential equation that a mesh's values solve.

use std::sync::Arc;

use super::Mesh;
use crate::error::Result;
use crate::formula::Formula;

/// Zero wherever a surface solves the equation.
pub(crate) type Residual = dyn Fn(&Jet) -> f64 + Send + Sync;

/// A surface `u` and its derivatives at a point, as a partial differential equation reads them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are the symbols of the equation")]
pub struct Jet {
    pub x: f64,
    pub y: f64,
    pub u: f64,
    pub ux: f64,
    pub uy: f64,
    pub uxx: f64,
    pub uxy: f64,
    pub uyy: f64,
}

impl Jet {
    const SYMBOLS: [&str; 8] = ["x", "y", "u", "ux", "uy", "uxx", "uxy", "uyy"];

    /// In the order of the symbols.
    fn values(&self) -> [f64; 8] {
        [
            self.x, self.y, self.u, self.ux, self.uy, self.uxx, self.uxy, self.uyy,
        ]
    }

    /// The jet of `-u` at the same point.
    pub(super) fn negated(&self) -> Self {
        Self {
            u: -self.u,
            ux: -self.ux,
            uy: -self.uy,
            uxx: -self.uxx,
            uxy: -self.uxy,
            uyy: -self.uyy,
            ..*self
        }
    }
}

impl Mesh {
    /// Gives cubic interpolation the equation that the data solves, as a residual that is zero for
    /// a solution.
    #[must_use]
    pub fn with_pde(mut self, residual: impl Fn(&Jet) -> f64 + Send + Sync + 'static) -> Self {
        self.pde = Some(Arc::new(residual));
        self
    }

    /// Like [`with_pde`](Self::with_pde), from an equation in x, y, u, ux, uy, uxx, uxy and uyy.
    ///
    /// # Errors
    /// If the equation cannot be parsed.
    pub fn with_pde_text(self, equation: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        let formula = Formula::in_variables(equation, &Jet::SYMBOLS, parameters)?;
        Ok(self.with_pde(move |jet| formula.value_of(&jet.values())))
    }
}
