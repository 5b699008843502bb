//! Formulas: parsed once, then evaluated at points, along rows and over boxes.
//!
//! ```text
//! text -> tokens -> syntax tree -> tapes -> a point, a row or bounds
//!         `---- syntax ------'     tape     eval (or a shader, in `gpu`)
//! ```
//!
//! `op` defines the operations that all of these share.

mod eval;
mod op;
mod polygamma;
mod sinc;
mod syntax;
mod tape;
#[cfg(test)]
pub(crate) mod tests;

use std::str::FromStr;
use std::sync::Arc;

#[cfg(feature = "gpu")]
pub(crate) use op::Op;
use syntax::Scope;
#[cfg(feature = "gpu")]
pub(crate) use tape::Tape;
use tape::Tapes;

use crate::error::{Error, Result, require};
use crate::math::{Bounds, Interval, Point};

/// The shaders take parameters in an array of fixed length.
pub(crate) const MAX_PARAMETERS: usize = 64;

/// A parsed formula in `x` and `y`, or an equation, which stands for its left side less its right.
///
/// ```
/// let mut ripple = isopleth::Formula::with_parameters("a sin(2x) + y^2", &[("a", 1.0)])?;
/// ripple.set_parameter("a", 0.0)?;
/// assert_eq!(ripple.value(1.0, 3.0), 9.0);
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    compiled: Arc<CompiledFormula>,
    /// In the order of their names.
    parameters: Vec<f64>,
}

/// What a formula's clones share, whatever values their parameters are given.
#[derive(Debug)]
struct CompiledFormula {
    text: String,
    parameter_names: Vec<String>,
    is_equation: bool,
    tapes: Tapes,
}

impl Formula {
    /// Parses a formula that has no parameters.
    ///
    /// # Errors
    /// [`Error::Formula`], which points at the fault.
    pub fn parse(text: &str) -> Result<Self> {
        Self::with_parameters(text, &[])
    }

    /// Parses a formula that may use the named parameters.
    ///
    /// # Errors
    /// If the text or a parameter's name is malformed, or a value is not finite.
    pub fn with_parameters(text: &str, parameters: &[(&str, f64)]) -> Result<Self> {
        Self::in_variables(text, &["x", "y"], parameters)
    }

    /// The value of text that has no variables, such as `-2pi`.
    ///
    /// ```
    /// assert_eq!(isopleth::Formula::constant("pi/2")?, std::f64::consts::FRAC_PI_2);
    /// # Ok::<(), isopleth::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is malformed, names a variable, is an equation, or has no finite value.
    pub fn constant(text: &str) -> Result<f64> {
        let formula = Self::in_variables(text, &[], &[])?;
        require!(
            !formula.is_equation(),
            "'{text}' is an equation, not a number"
        );
        let value = formula.value_of(&[]);
        require!(value.is_finite(), "'{text}' has no finite value");
        Ok(value)
    }

    /// Changes a parameter. Nothing is parsed or compiled again, on either processor.
    ///
    /// # Errors
    /// If the formula was not given this parameter, or the value is not finite.
    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        require!(
            value.is_finite(),
            "the parameter '{name}' must be a finite number"
        );
        let names = &self.compiled.parameter_names;
        let Some(index) = names.iter().position(|known| known == name) else {
            return Err(Error::Argument(format!(
                "the formula has no parameter '{name}'"
            )));
        };
        self.parameters[index] = value;
        Ok(())
    }

    /// The text it was parsed from.
    pub fn text(&self) -> &str {
        &self.compiled.text
    }

    /// Whether it was written as `left = right`.
    pub fn is_equation(&self) -> bool {
        self.compiled.is_equation
    }

    /// The value at a point; NaN where the formula is undefined.
    pub fn value(&self, x: f64, y: f64) -> f64 {
        self.value_of(&[x, y])
    }
}

impl Formula {
    /// Parses a formula in any variables. Derivatives are taken in the first two.
    pub(crate) fn in_variables(
        text: &str,
        variables: &[&str],
        parameters: &[(&str, f64)],
    ) -> Result<Self> {
        require!(
            parameters.len() <= MAX_PARAMETERS,
            "a formula can have at most {MAX_PARAMETERS} parameters"
        );
        let names: Vec<&str> = parameters.iter().map(|&(name, _)| name).collect();
        let tree = syntax::parse(text, Scope::new(variables, &names)?)?;
        let compiled = CompiledFormula {
            text: text.to_owned(),
            parameter_names: names.into_iter().map(String::from).collect(),
            is_equation: tree.is_equation(),
            tapes: Tapes::compile(&tree),
        };
        let mut formula = Self {
            compiled: Arc::new(compiled),
            parameters: vec![0.0; parameters.len()],
        };
        for &(name, value) in parameters {
            formula.set_parameter(name, value)?;
        }
        Ok(formula)
    }

    /// The formula times -1, exactly, in every evaluator. Its text and parameters are the same.
    pub(crate) fn negated(&self) -> Self {
        let compiled = CompiledFormula {
            text: self.compiled.text.clone(),
            parameter_names: self.compiled.parameter_names.clone(),
            is_equation: self.compiled.is_equation,
            tapes: self.compiled.tapes.negated(),
        };
        Self {
            compiled: Arc::new(compiled),
            parameters: self.parameters.clone(),
        }
    }

    /// The value, given one for each of the variables that it was parsed in.
    pub(crate) fn value_of(&self, variables: &[f64]) -> f64 {
        let [value] = eval::at_point(&self.compiled.tapes.value, variables, &self.parameters);
        value
    }

    /// Replaces each x in `row` with the value at (x, y).
    pub(crate) fn evaluate_row(&self, row: &mut [f64], y: f64) {
        eval::along_row(&self.compiled.tapes.value, row, y, &self.parameters);
    }

    /// fx, fy, fxx, fxy and fyy.
    pub(crate) fn derivatives(&self, point: Point) -> [f64; 5] {
        eval::at_point(&self.compiled.tapes.derivatives, &point, &self.parameters)
    }

    /// Bounds on f.
    pub(crate) fn range(&self, area: Bounds) -> Interval {
        let [range] = eval::over_area(&self.compiled.tapes.value, area, &self.parameters);
        range
    }

    /// Bounds on f, fx and fy.
    pub(crate) fn range_and_gradient(&self, area: Bounds) -> [Interval; 3] {
        eval::over_area(&self.compiled.tapes.gradient, area, &self.parameters)
    }

    /// The tapes of the value and of the value with its gradient, and the parameters they read.
    #[cfg(feature = "gpu")]
    pub(crate) fn tapes(&self) -> ([&Tape; 2], &[f64]) {
        let tapes = &self.compiled.tapes;
        ([&tapes.value, &tapes.gradient], &self.parameters)
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
