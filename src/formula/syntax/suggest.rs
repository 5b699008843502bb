//! Guesses what was meant by a name that is not known.

use super::builtin::FUNCTIONS;
use super::scope::Scope;
use super::token::{Symbol, Token};
use crate::notice::{Message, Setting, message};

/// The likeliest remedy for the unknown `name`, which is followed by `next`.
pub(super) fn remedy(name: &str, next: Token<'_>, scope: Scope<'_>) -> Message {
    let is_called = next == Token::Symbol(Symbol::OpenBracket);
    let guess = power_without_caret(name, scope)
        .or_else(|| call_without_brackets(name, scope).filter(|_| !is_called))
        .or_else(|| nearest_name(name, scope));
    if let Some(guess) = guess {
        return format!("did you mean '{guess}'?").into();
    }
    // One letter before a bracket is more often a factor than a function.
    if is_called && name.chars().count() > 1 {
        return "it is not one of the functions".into();
    }
    if scope.variables().is_empty() {
        return "a constant can have no variables".into();
    }
    let variables = scope.variables().join(", ");
    message![
        format!("the variables are {variables}; if it is a parameter, give it a value with "),
        Setting::Parameter.set_to(format!("{name}=1")),
    ]
}

/// `x^2` for `x2`.
fn power_without_caret(name: &str, scope: Scope<'_>) -> Option<String> {
    let base = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let exponent = &name[base.len()..];
    let is_variable = scope.variables().contains(&base);
    is_variable.then(|| format!("{base}^{exponent}"))
}

/// `sin(x)` for `sinx`.
fn call_without_brackets(name: &str, scope: Scope<'_>) -> Option<String> {
    // Backwards, so that `sinh` is tried before `sin`.
    FUNCTIONS.iter().rev().find_map(|(function, _)| {
        let argument = name.strip_prefix(function)?;
        scope
            .is_value(argument)
            .then(|| format!("{function}({argument})"))
    })
}

/// `cos` for `cso`, and `x` for `X`.
fn nearest_name(name: &str, scope: Scope<'_>) -> Option<String> {
    let lower_case = name.to_lowercase();
    let edits_to = |known: &&str| strsim::damerau_levenshtein(&lower_case, known);
    let functions = FUNCTIONS.iter().map(|&(function, _)| function);
    let nearest = functions.chain(scope.value_names()).min_by_key(edits_to)?;
    // A slip changes at most half of a name, and never all of it.
    let most_edits = name.len().div_ceil(2).min(name.len() - 1);
    (edits_to(&nearest) <= most_edits).then(|| nearest.to_owned())
}
