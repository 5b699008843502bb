//! What the names in a formula stand for.

use rustc_hash::FxHashMap;

use super::builtin::{Builtin, CONSTANTS};
use super::dialect::{constant_named, function_named};
use super::spelling::{is_name_character, loose_key, subscript_value};
use super::token::{Name, Prefix};
use super::tree::{Expression, ExpressionId};
use crate::error::{Result, require};

/// In bytes. A longer name is a mistake more often than a product.
const LONGEST_PRODUCT: usize = 16;

/// Who names a formula's variables.
#[derive(Clone, Copy)]
pub(crate) enum Variables<'a> {
    /// A heading such as `u(a, b) =`. Without one they are `x` and `y`.
    FromText,
    Given(&'a [&'a str]),
}

/// The names that the caller and the text define. They hide constants and functions.
#[derive(Clone)]
pub(crate) struct Scope {
    variables: Vec<String>,
    variables_are_given: bool,
    parameters: Vec<String>,
    values: FxHashMap<String, Expression>,
    /// The same, by their [`loose_key`]s.
    loose_values: FxHashMap<String, Expression>,
}

/// What a name stands for.
pub(super) enum Meaning<'a> {
    Value(Expression),
    Function(Builtin),
    /// Two or more names with nothing between them.
    Product(Vec<&'a str>),
}

/// Which spellings of a name count.
#[derive(Clone, Copy)]
enum Spellings {
    Exact,
    OfAnySystem,
}

impl Scope {
    /// Fails if a name is malformed or repeated.
    pub fn new(variables: Variables<'_>, parameters: &[&str]) -> Result<Self> {
        let names = match variables {
            Variables::FromText => &["x", "y"],
            Variables::Given(names) => names,
        };
        check_names(names, "variable")?;
        check_names(parameters, "parameter")?;
        let mut scope = Self {
            variables: Vec::new(),
            variables_are_given: matches!(variables, Variables::Given(_)),
            parameters: parameters.iter().map(|&name| name.to_owned()).collect(),
            values: FxHashMap::default(),
            loose_values: FxHashMap::default(),
        };
        scope.name_variables(names);
        Ok(scope)
    }

    /// Fails if a parameter has a variable's name, which is known only once the text is read.
    pub(super) fn check_parameters(&self) -> Result<()> {
        for name in &self.parameters {
            require!(
                !self.variables.contains(name),
                "'{name}' cannot be the name of a parameter, as it is a variable"
            );
        }
        Ok(())
    }

    /// Replaces the variables, and forgets any parts.
    pub(super) fn name_variables(&mut self, names: &[&str]) {
        self.variables = names.iter().map(|&name| name.to_owned()).collect();
        self.values.clear();
        self.loose_values.clear();
        for &(name, value) in CONSTANTS {
            self.define(name, Expression::Number(value));
        }
        // NumPy's grids and a spreadsheet's names are in upper case.
        for (index, name) in names.iter().enumerate() {
            let variable = Expression::Variable(index as u32);
            self.loose_values
                .insert(loose_key(&name.to_ascii_uppercase()), variable);
        }
        for (index, name) in self.parameters.clone().iter().enumerate() {
            self.define(name, Expression::Parameter(index as u32));
        }
        for (index, name) in names.iter().enumerate() {
            self.define(name, Expression::Variable(index as u32));
        }
    }

    pub(super) fn name_part(&mut self, name: &str, part: ExpressionId) {
        self.define(name, Expression::Part(part));
    }

    fn define(&mut self, name: &str, value: Expression) {
        self.loose_values.insert(loose_key(name), value.clone());
        self.values.insert(name.to_owned(), value);
    }

    pub(super) fn variables(&self) -> &[String] {
        &self.variables
    }

    pub(super) fn variables_are_given(&self) -> bool {
        self.variables_are_given
    }

    pub(super) fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The variable, parameter, part or constant of this name, in any spelling.
    pub(super) fn value(&self, word: &str) -> Option<Expression> {
        let exact = self.spelled_value(Name::plain(word), Spellings::Exact);
        exact.or_else(|| self.spelled_value(Name::plain(word), Spellings::OfAnySystem))
    }

    /// Whether `word` has a meaning in Isopleth's own notation, and so can be given no other.
    pub(super) fn is_own(&self, word: &str) -> bool {
        self.spelled(Name::plain(word), Spellings::Exact).is_some()
    }

    pub(super) fn meaning<'a>(&self, name: Name<'a>) -> Option<Meaning<'a>> {
        if matches!(name.prefix, Prefix::NumPy | Prefix::OtherModule) {
            return member_of_module(name);
        }
        let exact = match name.prefix {
            Prefix::None => self.spelled(name, Spellings::Exact),
            _ => self.values.get(name.word).cloned().map(Meaning::Value),
        };
        exact.or_else(|| self.spelled(name, Spellings::OfAnySystem))
    }

    fn spelled<'a>(&self, name: Name<'a>, spellings: Spellings) -> Option<Meaning<'a>> {
        let whole = self.unsplit(name, spellings);
        if whole.is_some() || name.prefix != Prefix::None {
            return whole;
        }
        self.factors(name.word, spellings).map(Meaning::Product)
    }

    fn unsplit<'a>(&self, name: Name<'_>, spellings: Spellings) -> Option<Meaning<'a>> {
        if let Some(value) = self.spelled_value(name, spellings) {
            return Some(Meaning::Value(value));
        }
        let function = match spellings {
            Spellings::Exact => Builtin::named(name.word),
            Spellings::OfAnySystem => function_named(name),
        };
        function.map(Meaning::Function)
    }

    fn spelled_value(&self, name: Name<'_>, spellings: Spellings) -> Option<Expression> {
        if let Spellings::Exact = spellings {
            return self.values.get(name.word).cloned();
        }
        // Or `x_y` would be a product.
        if name.word.starts_with(['_', '{', '}']) || name.word.ends_with(['_', '{']) {
            return None;
        }
        let defined = self.loose_values.get(&loose_key(name.word)).cloned();
        defined.or_else(|| constant_named(name).map(Expression::Number))
    }

    /// Splits `xy` into `x y`, and `xsin` into `x sin`. Only the last factor can be a function,
    /// and long names are preferred to short ones.
    fn factors<'a>(&self, word: &'a str, spellings: Spellings) -> Option<Vec<&'a str>> {
        if word.len() > LONGEST_PRODUCT {
            return None;
        }
        // The ends of the word that can be split, from the shortest, each with its factors.
        let mut tails: Vec<(usize, Vec<&str>)> = Vec::new();
        for (start, _) in word.char_indices().rev() {
            let tail = &word[start..];
            if self.unsplit(Name::plain(tail), spellings).is_some() {
                tails.push((start, vec![tail]));
                continue;
            }
            let is_value = |end: usize| {
                let first = Name::plain(&word[start..end]);
                self.spelled_value(first, spellings).is_some()
            };
            if let Some((cut, rest)) = tails.iter().find(|(cut, _)| is_value(*cut)) {
                let factors = [&[&word[start..*cut]], &rest[..]].concat();
                tails.push((start, factors));
            }
        }
        let (start, factors) = tails.pop()?;
        (start == 0).then_some(factors)
    }
}

/// No variable or parameter hides `np.e` or `math.gamma`.
fn member_of_module<'a>(name: Name<'_>) -> Option<Meaning<'a>> {
    let own = CONSTANTS.iter().find(|(known, _)| *known == name.word);
    match own.map(|&(_, value)| value).or(constant_named(name)) {
        Some(value) => Some(Meaning::Value(Expression::Number(value))),
        None => function_named(name).map(Meaning::Function),
    }
}

fn check_names(names: &[&str], role: &str) -> Result<()> {
    let belongs = |c| is_name_character(c) || subscript_value(c).is_some();
    for (index, name) in names.iter().enumerate() {
        require!(
            name.starts_with(char::is_alphabetic) && name.chars().all(belongs),
            "'{name}' cannot be the name of a {role}"
        );
        require!(
            !names[..index].contains(name),
            "the {role} '{name}' is given twice"
        );
    }
    Ok(())
}
