//! Formulas and closures over a rectangle.

mod counter;
mod gridded;
mod range;

use std::ops::RangeInclusive;

pub(crate) use self::counter::EvaluationCounter;
pub(crate) use self::gridded::GriddedFunction;
pub(super) use self::range::function_range;
use crate::error::{Result, require};
use crate::formula::Formula;
use crate::math::Bounds;

/// Cubes of coordinates, and of their inverses, must stay within f64.
const EXTREME_SIZE: f64 = 1e100;

type Closure<'a> = dyn Fn(f64, f64) -> f64 + Sync + 'a;

/// A [`Formula`] or a closure, over a rectangle. NaN and infinities mean undefined.
///
/// It cannot be sent to another thread, since a closure need not allow that. A [`FormulaField`]
/// can.
///
/// ```
/// use isopleth::Function;
///
/// let typed = Function::new("x^2 + y^2 = 1".parse()?, -2.0..=2.0, -2.0..=2.0)?;
/// let coded = Function::from_fn(|x, y| x.hypot(y), -2.0..=2.0, -2.0..=2.0)?;
/// assert_eq!(typed.bounds(), coded.bounds());
/// # Ok::<(), isopleth::Error>(())
/// ```
pub struct Function<'a> {
    rule: OwnedRule<'a>,
    domain: Bounds,
}

enum OwnedRule<'a> {
    Formula(Formula),
    Closure(Box<Closure<'a>>),
}

/// A [`Formula`] over a rectangle, which can be cloned, and sent and shared between threads.
#[derive(Clone, Debug)]
pub struct FormulaField {
    formula: Formula,
    domain: Bounds,
}

/// A borrowed [`Function`] or [`FormulaField`].
#[derive(Clone, Copy)]
pub(crate) struct FunctionRef<'a> {
    rule: BorrowedRule<'a>,
    domain: Bounds,
}

#[derive(Clone, Copy)]
enum BorrowedRule<'a> {
    Formula(&'a Formula),
    Closure(&'a Closure<'a>),
}

impl<'a> Function<'a> {
    /// A formula over a rectangle. It can run on the GPU, and its contours come with guarantees.
    ///
    /// # Errors
    /// If a range is empty or not finite.
    pub fn new(formula: Formula, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Result<Self> {
        Ok(Self {
            rule: OwnedRule::Formula(formula),
            domain: checked_domain(x, y)?,
        })
    }

    /// A closure over a rectangle. It runs on the CPU, on several threads, and is only ever
    /// sampled: a feature that leaves no trace at the samples of the starting grid can be missed.
    ///
    /// # Errors
    /// If a range is empty or not finite.
    pub fn from_fn(
        closure: impl Fn(f64, f64) -> f64 + Sync + 'a,
        x: RangeInclusive<f64>,
        y: RangeInclusive<f64>,
    ) -> Result<Self> {
        Ok(Self {
            rule: OwnedRule::Closure(Box::new(closure)),
            domain: checked_domain(x, y)?,
        })
    }

    /// The rectangle.
    pub fn bounds(&self) -> Bounds {
        self.domain
    }

    pub(crate) fn borrowed(&self) -> FunctionRef<'_> {
        let rule = match &self.rule {
            OwnedRule::Formula(formula) => BorrowedRule::Formula(formula),
            OwnedRule::Closure(closure) => BorrowedRule::Closure(closure.as_ref()),
        };
        FunctionRef {
            rule,
            domain: self.domain,
        }
    }
}

impl FormulaField {
    /// A formula over a rectangle, as [`Function::new`] makes it.
    ///
    /// # Errors
    /// If a range is empty or not finite.
    pub fn new(formula: Formula, x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Result<Self> {
        Ok(Self {
            formula,
            domain: checked_domain(x, y)?,
        })
    }

    /// The formula.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The rectangle.
    pub fn bounds(&self) -> Bounds {
        self.domain
    }

    pub(crate) fn borrowed(&self) -> FunctionRef<'_> {
        FunctionRef {
            rule: BorrowedRule::Formula(&self.formula),
            domain: self.domain,
        }
    }
}

impl<'a> FunctionRef<'a> {
    pub fn bounds(self) -> Bounds {
        self.domain
    }

    pub fn formula(self) -> Option<&'a Formula> {
        match self.rule {
            BorrowedRule::Formula(formula) => Some(formula),
            BorrowedRule::Closure(_) => None,
        }
    }

    /// The signed field of the formula's region, if it is a condition.
    pub(super) fn region(self) -> Option<Self> {
        Some(Self {
            rule: BorrowedRule::Formula(self.formula()?.region()?),
            domain: self.domain,
        })
    }

    pub(super) fn negated(self) -> Function<'a> {
        let rule = match self.rule {
            BorrowedRule::Formula(formula) => OwnedRule::Formula(formula.negated()),
            BorrowedRule::Closure(closure) => OwnedRule::Closure(Box::new(|x, y| -closure(x, y))),
        };
        Function {
            rule,
            domain: self.domain,
        }
    }
}

fn checked_domain(x: RangeInclusive<f64>, y: RangeInclusive<f64>) -> Result<Bounds> {
    for (name, range) in [("x", &x), ("y", &y)] {
        let (min, max) = range.clone().into_inner();
        require!(
            min < max,
            "{name} must run from a lesser to a greater number, not from {min} to {max}"
        );
        require!(
            max - min > 1.0 / EXTREME_SIZE && min.abs().max(max.abs()) < EXTREME_SIZE,
            "the range of {name} must lie between 1e-100 and 1e100 in size"
        );
    }
    Ok(Bounds {
        min: [*x.start(), *y.start()],
        max: [*x.end(), *y.end()],
    })
}

impl std::fmt::Debug for Function<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.borrowed().fmt(formatter)
    }
}

impl std::fmt::Debug for FunctionRef<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Function")
            .field("source", &self.formula().map_or("closure", Formula::text))
            .field("domain", &self.domain)
            .finish()
    }
}
