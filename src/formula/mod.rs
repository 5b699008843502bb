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

pub(crate) use eval::Breaks;
pub(crate) use op::Op;
use syntax::{Scope, Variables};
pub(crate) use tape::Tape;
use tape::{RegionTapes, Tapes};

use crate::error::{Error, Result, require};
use crate::math::{Bounds, Interval, Point};
use crate::notice::{Notice, NoticeKind};

/// The shaders take parameters in an array of fixed length.
pub(crate) const MAX_PARAMETERS: usize = 64;
/// Samples along each side of a domain, in the search for a root of a negative number.
const ROOT_SEARCH_SIDE: u32 = 32;

/// A parsed formula in two variables, which are `x` and `y` unless they are given other names.
///
/// An equation stands for its left side less its right. A condition is 1 where it holds and 0
/// elsewhere, but with [automatic](crate::Levels::automatic) levels it is a region: its lines are
/// the border, and its bands only the inside.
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
    /// The signed field of a condition, with the same parameters.
    region: Option<Box<Formula>>,
}

/// What a formula's clones share, whatever values their parameters are given.
#[derive(Clone, Debug)]
struct CompiledFormula {
    text: String,
    variables: Vec<String>,
    parameter_names: Vec<String>,
    form: FormulaForm,
    tapes: Tapes,
    notices: Vec<Notice>,
    real_roots: Option<RealRoots>,
}

#[derive(Clone, Debug)]
enum FormulaForm {
    Value,
    Equation,
    /// The signed field of a condition, which is not negative where that holds.
    Region {
        #[cfg_attr(
            not(feature = "plot"),
            expect(dead_code, reason = "only plots ask for it")
        )]
        is_strict: Tape,
    },
}

/// What tells whether a power such as `x^(2/3)` leaves out part of a domain.
#[derive(Clone, Debug)]
struct RealRoots {
    as_written: Tape,
    /// The value if negative numbers had their odd roots.
    with_roots: Tape,
    notice: Notice,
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
        Self::compile(text, Variables::FromText, parameters)
    }

    /// Parses a formula in other variables than `x` and `y`. The first goes across, the second up.
    ///
    /// ```
    /// let gas = isopleth::Formula::with_variables("P V / R", ["V", "P"], &[("R", 8.0)])?;
    /// assert_eq!(gas.value(2.0, 12.0), 3.0);
    /// # Ok::<(), isopleth::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`with_parameters`](Self::with_parameters), or if a variable's name is bad or taken.
    pub fn with_variables(
        text: &str,
        variables: [&str; 2],
        parameters: &[(&str, f64)],
    ) -> Result<Self> {
        Self::compile(text, Variables::Given(&variables), parameters)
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
        if let Some(region) = &mut self.region {
            region.parameters[index] = value;
        }
        Ok(())
    }

    /// The text it was parsed from.
    pub fn text(&self) -> &str {
        &self.compiled.text
    }

    /// Whether it was written as `left = right`.
    pub fn is_equation(&self) -> bool {
        matches!(self.compiled.form, FormulaForm::Equation)
    }

    /// Whether it is made of comparisons, as `x^2 + y^2 < 4 and y > 0` is.
    pub fn is_condition(&self) -> bool {
        self.region.is_some()
    }

    /// The names of the variable that goes across and of the one that goes up.
    pub fn variables(&self) -> [&str; 2] {
        [0, 1].map(|index| self.compiled.variables[index].as_str())
    }

    /// Whether its value can depend on this parameter.
    pub fn uses_parameter(&self, name: &str) -> bool {
        let names = &self.compiled.parameter_names;
        let index = names.iter().position(|known| known == name);
        let ops = &self.compiled.tapes.value.ops;
        index.is_some_and(|index| ops.contains(&Op::Parameter(index as u32)))
    }

    /// Where the text could mean something else, how it was read. A [`Report`](crate::Report) on
    /// the formula has these too.
    pub fn notices(&self) -> &[Notice] {
        &self.compiled.notices
    }

    /// The value at a point; NaN where the formula is undefined.
    pub fn value(&self, x: f64, y: f64) -> f64 {
        self.value_of(&[x, y])
    }
}

impl Formula {
    /// Parses a formula in any variables. Derivatives are taken in the first two.
    ///
    /// It has no report to put a notice in, so text that has two meanings is refused.
    pub(crate) fn in_variables(
        text: &str,
        variables: &[&str],
        parameters: &[(&str, f64)],
    ) -> Result<Self> {
        let formula = Self::compile(text, Variables::Given(variables), parameters)?;
        let is_choice = |notice: &&Notice| notice.kind() == NoticeKind::Choice;
        match formula.notices().iter().find(is_choice) {
            Some(choice) => Err(Error::Argument(format!(
                "the formula is ambiguous: {choice}"
            ))),
            None => Ok(formula),
        }
    }

    fn compile(text: &str, variables: Variables<'_>, parameters: &[(&str, f64)]) -> Result<Self> {
        require!(
            parameters.len() <= MAX_PARAMETERS,
            "a formula can have at most {MAX_PARAMETERS} parameters"
        );
        let names: Vec<&str> = parameters.iter().map(|&(name, _)| name).collect();
        let reading = syntax::read(text, &Scope::new(variables, &names)?)?;
        let tree = &reading.tree;
        let compiled = CompiledFormula {
            text: text.to_owned(),
            variables: reading.variables,
            parameter_names: names.into_iter().map(String::from).collect(),
            form: if tree.is_equation() {
                FormulaForm::Equation
            } else {
                FormulaForm::Value
            },
            tapes: Tapes::compile(tree),
            notices: reading.notices,
            real_roots: reading.odd_roots.map(|roots| RealRoots {
                as_written: Tape::of_value(tree),
                with_roots: Tape::of_value(&roots.real_tree),
                notice: roots.notice,
            }),
        };
        let mut formula = Self {
            compiled: Arc::new(compiled),
            parameters: vec![0.0; parameters.len()],
            region: None,
        };
        if let Some(RegionTapes { margin, is_strict }) = RegionTapes::compile(tree) {
            let region = formula.with_tapes(margin, FormulaForm::Region { is_strict });
            formula.region = Some(Box::new(region));
        }
        for &(name, value) in parameters {
            formula.set_parameter(name, value)?;
        }
        Ok(formula)
    }

    /// Another field of the same text and parameters.
    fn with_tapes(&self, tapes: Tapes, form: FormulaForm) -> Self {
        let compiled = CompiledFormula {
            tapes,
            form,
            ..CompiledFormula::clone(&self.compiled)
        };
        Self {
            compiled: Arc::new(compiled),
            parameters: self.parameters.clone(),
            region: None,
        }
    }

    /// The formula times -1, exactly, in every evaluator. Its text and parameters are the same.
    pub(crate) fn negated(&self) -> Self {
        self.with_tapes(self.compiled.tapes.negated(), self.compiled.form.clone())
    }

    /// If this is a condition, a formula that is not negative exactly where it holds.
    pub(crate) fn region(&self) -> Option<&Self> {
        self.region.as_deref()
    }

    /// Whether this is the [`region`](Self::region) of a condition.
    pub(crate) fn is_region(&self) -> bool {
        matches!(self.compiled.form, FormulaForm::Region { .. })
    }

    /// Whether this is a region that leaves out its border at `point`, which lies on that border.
    #[cfg(feature = "plot")]
    pub(crate) fn is_strict_at(&self, point: Point) -> bool {
        let FormulaForm::Region { is_strict } = &self.compiled.form else {
            return false;
        };
        eval::at_point(is_strict, &point, &self.parameters) == [1.0]
    }

    /// Its [`notices`](Self::notices), and those that depend on the domain.
    pub(crate) fn notices_over(&self, domain: Bounds) -> Vec<Notice> {
        let mut notices = self.compiled.notices.clone();
        if let Some(roots) = &self.compiled.real_roots
            && roots.are_missed_in(domain, &self.parameters)
        {
            notices.push(roots.notice.clone());
        }
        notices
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
        let tape = &self.compiled.tapes.gradient;
        let [range, mut fx, mut fy] = eval::over_area(tape, area, &self.parameters);
        let are_defined = fx.is_defined() && fy.is_defined();
        if !are_defined && !range.is_void() {
            [fx, fy] = eval::slopes_past_constants(tape, area, &self.parameters);
        }
        [range, fx, fy]
    }

    /// The poles, jumps and edges of its domain that may be in an area.
    pub(crate) fn breaks(&self, area: Bounds) -> Breaks {
        eval::find_breaks(&self.compiled.tapes.value, area, &self.parameters)
    }

    /// The tapes of the value and of the value with its gradient, and the parameters they read.
    #[cfg(any(feature = "gpu", feature = "plot"))]
    pub(crate) fn tapes(&self) -> ([&Tape; 2], &[f64]) {
        let tapes = &self.compiled.tapes;
        ([&tapes.value, &tapes.gradient], &self.parameters)
    }
}

impl RealRoots {
    fn are_missed_in(&self, domain: Bounds, parameters: &[f64]) -> bool {
        let is_defined = |tape: &Tape, point: Point| {
            let [value] = eval::at_point(tape, &point, parameters);
            !value.is_nan()
        };
        let coordinate = |axis: usize, step: u32| {
            let share = (f64::from(step) + 0.5) / f64::from(ROOT_SEARCH_SIDE);
            domain.min[axis] + share * domain.size()[axis]
        };
        (0..ROOT_SEARCH_SIDE.pow(2)).any(|index| {
            let point = [
                coordinate(0, index % ROOT_SEARCH_SIDE),
                coordinate(1, index / ROOT_SEARCH_SIDE),
            ];
            is_defined(&self.with_roots, point) && !is_defined(&self.as_written, point)
        })
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
