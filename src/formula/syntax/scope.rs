//! What the names in a formula stand for.

use super::builtin::{Builtin, CONSTANTS};
use super::lexer::is_name_character;
use super::tree::Expression;
use crate::error::{Result, require};

/// In bytes. Longer names are not tried as products, as the ways to split one grow exponentially.
const LONGEST_PRODUCT: usize = 16;

/// The names that the caller defines. They hide constants and functions of the same name.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    variables: &'a [&'a str],
    parameters: &'a [&'a str],
}

impl<'a> Scope<'a> {
    /// Fails if a parameter's name is malformed or taken.
    pub fn new(variables: &'a [&'a str], parameters: &'a [&'a str]) -> Result<Self> {
        for (index, name) in parameters.iter().enumerate() {
            let is_well_formed =
                name.starts_with(char::is_alphabetic) && name.chars().all(is_name_character);
            require!(
                is_well_formed && !variables.contains(name),
                "'{name}' cannot be the name of a parameter"
            );
            require!(
                !parameters[..index].contains(name),
                "the parameter '{name}' is given twice"
            );
        }
        Ok(Self {
            variables,
            parameters,
        })
    }

    pub fn variables(self) -> &'a [&'a str] {
        self.variables
    }

    /// The names of variables, parameters and constants.
    pub fn value_names(self) -> impl Iterator<Item = &'a str> {
        let defined = self.variables.iter().chain(self.parameters).copied();
        defined.chain(CONSTANTS.iter().map(|&(name, _)| name))
    }

    /// The variable, parameter or constant of this name.
    pub fn value(self, name: &str) -> Option<Expression> {
        let position_in = |names: &[&str]| names.iter().position(|known| *known == name);
        if let Some(index) = position_in(self.variables) {
            return Some(Expression::Variable(index as u32));
        }
        if let Some(index) = position_in(self.parameters) {
            return Some(Expression::Parameter(index as u32));
        }
        let &(_, value) = CONSTANTS.iter().find(|(known, _)| *known == name)?;
        Some(Expression::Number(value))
    }

    pub fn is_value(self, name: &str) -> bool {
        self.value(name).is_some()
    }

    pub fn is_known(self, name: &str) -> bool {
        self.is_value(name) || Builtin::named(name).is_some()
    }

    /// Splits `xy` into `x y`, and `xsin` into `x sin`. Only the last factor can be a function,
    /// and long names are preferred to short ones.
    pub fn factors(self, name: &str) -> Option<Vec<&str>> {
        if self.is_known(name) {
            return Some(vec![name]);
        }
        if name.len() > LONGEST_PRODUCT {
            return None;
        }
        for (cut, _) in name.char_indices().rev() {
            let (first, rest) = name.split_at(cut);
            if self.is_value(first)
                && let Some(mut factors) = self.factors(rest)
            {
                factors.insert(0, first);
                return Some(factors);
            }
        }
        None
    }
}
