//! Formulas: parsed once to a tape, then evaluated as numbers, batches and intervals, or compiled to WGSL.

mod derive;
mod interval;
mod lexer;
mod names;
mod op;
mod parser;
mod special;
mod tape;
#[cfg(test)]
pub(crate) mod tests;

use std::cell::RefCell;
use std::sync::Arc;

#[cfg(feature = "gpu")]
pub(crate) use op::Op;
use op::{Batch, LANES};
pub(crate) use tape::Tape;

use crate::error::{Error, Result, require};
use crate::math::{Bounds, Interval, Point};

const MAX_LENGTH: usize = 20_000;
pub(crate) const MAX_PARAMETERS: usize = 64;

thread_local! {
    static NUMBERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
    static INTERVALS: RefCell<Vec<Interval>> = const { RefCell::new(Vec::new()) };
}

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
    program: Arc<Program>,
    parameters: Vec<f64>,
}

#[derive(Debug)]
struct Program {
    text: String,
    parameters: Vec<String>,
    equation: bool,
    /// f.
    value: Tape,
    /// f, fx, fy.
    gradient: Tape,
    /// fx, fy, fxx, fxy, fyy.
    curvature: Tape,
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

    /// The formula times -1, exactly, in every evaluator. Its text and parameters are the same.
    pub(crate) fn negated(&self) -> Self {
        let program = Program {
            text: self.program.text.clone(),
            parameters: self.program.parameters.clone(),
            equation: self.program.equation,
            value: self.program.value.negated(),
            gradient: self.program.gradient.negated(),
            curvature: self.program.curvature.negated(),
        };
        Self {
            program: Arc::new(program),
            parameters: self.parameters.clone(),
        }
    }

    /// Derivatives are taken in the first two variables.
    pub(crate) fn in_variables(
        text: &str,
        variables: &[&str],
        parameters: &[(&str, f64)],
    ) -> Result<Self> {
        require!(
            text.len() <= MAX_LENGTH,
            "the formula has {} characters; the limit is {MAX_LENGTH}",
            text.len()
        );
        require!(
            parameters.len() <= MAX_PARAMETERS,
            "a formula can have at most {MAX_PARAMETERS} parameters"
        );
        let names: Vec<&str> = parameters.iter().map(|(name, _)| *name).collect();
        for (index, name) in names.iter().enumerate() {
            let well_formed =
                name.starts_with(char::is_alphabetic) && name.chars().all(lexer::is_name_character);
            require!(
                well_formed && !variables.contains(name),
                "'{name}' cannot be the name of a parameter"
            );
            require!(
                !names[..index].contains(name),
                "the parameter '{name}' is given twice"
            );
        }
        let parser::Parsed {
            mut tape,
            output,
            equation,
        } = parser::parse(text, variables, &names).map_err(|fault| fault.locate(text))?;
        let [fx, fy] = [0, 1].map(|variable| tape.derivative(output, variable));
        let [fxx, fxy, fyy] =
            [(fx, 0), (fx, 1), (fy, 1)].map(|(slot, variable)| tape.derivative(slot, variable));
        let program = Program {
            text: text.to_owned(),
            parameters: names.iter().map(|&name| name.to_owned()).collect(),
            equation,
            value: tape.tape(&[output]),
            gradient: tape.tape(&[output, fx, fy]),
            curvature: tape.tape(&[fx, fy, fxx, fxy, fyy]),
        };
        let mut formula = Self {
            program: Arc::new(program),
            parameters: vec![0.0; names.len()],
        };
        parameters
            .iter()
            .try_for_each(|&(name, value)| formula.set_parameter(name, value))?;
        Ok(formula)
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
        let index = self
            .program
            .parameters
            .iter()
            .position(|known| known == name);
        self.parameters[index
            .ok_or_else(|| Error::Argument(format!("the formula has no parameter '{name}'")))?] =
            value;
        Ok(())
    }

    /// The text it was parsed from.
    pub fn text(&self) -> &str {
        &self.program.text
    }

    /// Whether it was written as `left = right`.
    pub fn is_equation(&self) -> bool {
        self.program.equation
    }

    /// The value at a point; NaN where the formula is undefined.
    pub fn value(&self, x: f64, y: f64) -> f64 {
        self.value_of(&[x, y])
    }

    pub(crate) fn value_of(&self, variables: &[f64]) -> f64 {
        let [value] = NUMBERS.with_borrow_mut(|slots| {
            self.program
                .value
                .evaluate(variables, &self.parameters, slots)
        });
        value
    }

    /// Replaces each x in `row` with the value at (x, y).
    pub(crate) fn evaluate_row(&self, row: &mut [f64], y: f64) {
        let mut slots = Vec::with_capacity(self.program.value.ops.len());
        for chunk in row.chunks_mut(LANES) {
            let x: Batch = std::array::from_fn(|lane| chunk[lane.min(chunk.len() - 1)]);
            let [values] =
                self.program
                    .value
                    .evaluate(&[x, [y; LANES]], &self.parameters, &mut slots);
            chunk.copy_from_slice(&values[..chunk.len()]);
        }
    }

    /// fx, fy, fxx, fxy and fyy.
    pub(crate) fn derivatives(&self, point: Point) -> [f64; 5] {
        NUMBERS.with_borrow_mut(|slots| {
            self.program
                .curvature
                .evaluate(&point, &self.parameters, slots)
        })
    }

    pub(crate) fn range(&self, area: Bounds) -> Interval {
        let [range] = self.enclose(&self.program.value, area);
        range
    }

    /// Bounds on f, fx and fy.
    pub(crate) fn range_and_gradient(&self, area: Bounds) -> [Interval; 3] {
        self.enclose(&self.program.gradient, area)
    }

    fn enclose<const N: usize>(&self, tape: &Tape, area: Bounds) -> [Interval; N] {
        let variables = [0, 1].map(|k| Interval::new(area.min[k], area.max[k]));
        INTERVALS.with_borrow_mut(|slots| tape.evaluate(&variables, &self.parameters, slots))
    }

    /// The tapes of the value and of the value with its gradient, and the parameters they read.
    #[cfg(feature = "gpu")]
    pub(crate) fn tapes(&self) -> ([&Tape; 2], &[f64]) {
        (
            [&self.program.value, &self.program.gradient],
            &self.parameters,
        )
    }
}

impl std::str::FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

/// A parse error at a byte offset.
struct Fault {
    at: usize,
    message: String,
}

impl Fault {
    fn new(at: usize, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
        }
    }

    fn locate(self, text: &str) -> Error {
        const CONTEXT: usize = 36;
        let position = text[..self.at].chars().count();
        let skipped = position.saturating_sub(CONTEXT);
        let shown: String = text
            .chars()
            .skip(skipped)
            .take(2 * CONTEXT)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let excerpt = format!("    {shown}\n    {}^", " ".repeat(position - skipped));
        Error::Formula {
            message: self.message,
            position,
            excerpt,
        }
    }
}
