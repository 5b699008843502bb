//! Words the error for a name that is not known, with its likeliest remedy.

use super::builtin::{FUNCTIONS, MORE_FUNCTIONS};
use super::error::SyntaxError;
use super::scope::{Meaning, Scope};
use super::spelling::{is_greek_name, loose_key};
use super::token::{Name, Prefix, Symbol, Token, TokenStream};
use super::tree::Expression;
use crate::notice::{Message, Setting, message};

/// A run of letters up to this long, with a variable in it, is taken for a product such as `mx`.
const LONGEST_RUN: usize = 3;
/// A slip changes no more letters than this, nor more than a third of a name.
const MOST_EDITS: usize = 2;
/// A message lists no more unknown names than this.
const MOST_LISTED: usize = 6;

pub(super) const RESTRICTION_REMEDY: &str =
    "to restrict a formula, write 'where' and an inequality";

/// The error for `name`, which `tokens` has just read.
pub(super) fn unknown_name(name: Name<'_>, tokens: &TokenStream<'_>, scope: &Scope) -> SyntaxError {
    let span = tokens.previous().span;
    let written = span.quoted(tokens.text());
    let is_called = tokens.is_next(Symbol::OpenBracket);
    if let Some(remedy) = remedy_for_word(name, is_called, tokens, scope) {
        let message = format!("unknown name '{written}' in the formula; {remedy}");
        return SyntaxError::new(span.start, message);
    }
    let unknowns = all_unknowns(name, tokens, scope);
    let quoted: Vec<String> = unknowns.iter().map(|name| format!("'{name}'")).collect();
    let subject = match &quoted[..] {
        [most @ .., last] if !most.is_empty() => format!("names {} and {last}", most.join(", ")),
        _ => format!("name {}", quoted.concat()),
    };
    let message = message![
        format!("unknown {subject} in the formula; "),
        how_to_define(&unknowns, tokens, scope),
    ];
    SyntaxError::new(span.start, message).for_want_of(unknowns.into_iter().next())
}

/// The remedy if `name` is no parameter or variable, but a slip or a thing that formulas lack.
fn remedy_for_word(
    name: Name<'_>,
    is_called: bool,
    tokens: &TokenStream<'_>,
    scope: &Scope,
) -> Option<String> {
    let word = name.word;
    let has_namesake = || tokens.ahead().any(|token| is_numbered_like(token, word));
    if let Some(remedy) = remedy_for_notation(name, is_called, tokens.text(), scope) {
        return Some(remedy.to_owned());
    }
    let guess = power_without_caret(word, scope)
        .filter(|_| !has_namesake())
        .or_else(|| call_without_brackets(word, scope).filter(|_| !is_called));
    if let Some(guess) = guess {
        return Some(format!("did you mean '{guess}'?"));
    }
    if let Some(function) = function_before_variable(word, scope) {
        return Some(format!("functions need brackets, as in {function}(x)"));
    }
    let is_product = unknown_factors(word, false, scope) != [word];
    if name.prefix == Prefix::None && (is_product || is_symbol_name(word)) {
        return None;
    }
    match nearest_name(word, is_called, scope) {
        Some(guess) => Some(format!("did you mean '{guess}'?")),
        None if is_called || !matches!(name.prefix, Prefix::None | Prefix::Backslash) => {
            Some("it is not one of the functions".to_owned())
        }
        None => None,
    }
}

/// The remedy if `name` is a word of mathematics that formulas lack.
fn remedy_for_notation(
    name: Name<'_>,
    is_called: bool,
    text: &str,
    scope: &Scope,
) -> Option<&'static str> {
    let is_command = name.prefix == Prefix::Backslash;
    Some(match name.word {
        "for" | "when" | "with" | "on" | "from" => RESTRICTION_REMEDY,
        "pm" | "mp" if is_command => "for both signs, square the equation",
        "dx" | "dy" if text.contains("/d") || text.contains("}{d") => "write the derivative out",
        "erfc" => "write 1 - erf(x)",
        "acot" | "arccot" if is_called => "write atan(1/x), or atan2(1, x) for angles from 0 to pi",
        "lg" => "write log10 or log2",
        "root" if is_called => "write sqrt(x) or nthroot(x, n)",
        _ if scope.variables().is_empty() && !is_called => "a constant can have no variables",
        word if is_command && !is_symbol_name(word) => "it is not one of the functions or commands",
        _ => return None,
    })
}

/// Whether it is a letter, Latin or Greek, with or without a subscript.
fn is_symbol_name(word: &str) -> bool {
    let stem = word.split('_').next().unwrap_or(word);
    let letters = stem.trim_end_matches(char::is_numeric);
    letters.chars().count() == 1 || is_greek_name(letters)
}

/// Whether `token` is `word` with another number, as `x2` is `x1`.
fn is_numbered_like(token: Token<'_>, word: &str) -> bool {
    let Token::Name(other) = token else {
        return false;
    };
    let stem = word.trim_end_matches(char::is_numeric);
    let other_stem = other.word.trim_end_matches(char::is_numeric);
    other.word != word && other.word != other_stem && other_stem == stem
}

/// The unknown values in `name` and in the rest of its statement, each once.
fn all_unknowns(name: Name<'_>, tokens: &TokenStream<'_>, scope: &Scope) -> Vec<String> {
    let mut unknowns: Vec<String> = Vec::new();
    let with_followers = std::iter::once(Token::Name(name))
        .chain(tokens.ahead())
        .zip(tokens.ahead().chain([Token::End]));
    for (token, follower) in with_followers {
        let Token::Name(unknown) = token else {
            continue;
        };
        if scope.meaning(unknown).is_some() {
            continue;
        }
        let is_raised = follower == Token::Symbol(Symbol::Caret);
        for factor in unknown_factors(unknown.word, is_raised, scope) {
            let factor = factor.replace(['{', '}', '$'], "");
            if !unknowns.contains(&factor) {
                unknowns.push(factor);
            }
        }
        if unknowns.len() >= MOST_LISTED {
            break;
        }
    }
    unknowns
}

/// The `m` of `mx` or of `msin`, or both letters of `mc^2`, where a power falls on the last alone.
/// If `word` looks like no product, it is its own factor.
fn unknown_factors<'a>(word: &'a str, is_raised: bool, scope: &Scope) -> Vec<&'a str> {
    let letters: Vec<&str> = word.split_inclusive(|_| true).collect();
    let is_variable = |letter: &&str| matches!(scope.value(letter), Some(Expression::Variable(_)));
    let is_run = letters.len() <= LONGEST_RUN && word.chars().all(char::is_alphabetic);
    let after_first = &word[letters.first().map_or(0, |first| first.len())..];
    let ends_in_function = FUNCTIONS.iter().any(|(name, _)| *name == after_first);
    if ends_in_function {
        letters[..1].to_vec()
    } else if is_run
        && (is_raised || letters.last().is_some_and(is_variable))
        && !is_greek_name(word)
    {
        let unknown = |letter: &&str| scope.value(letter).is_none();
        letters.into_iter().filter(unknown).collect()
    } else {
        vec![word]
    }
}

fn how_to_define(unknowns: &[String], tokens: &TokenStream<'_>, scope: &Scope) -> Message {
    let variables = scope.variables();
    let has_variable = |variable: &String| mentions(tokens.text(), variable, scope);
    let unused: Vec<&String> = variables.iter().filter(|v| !has_variable(v)).collect();
    let is_angle = |name: &String| loose_key(name) == "theta";
    if unknowns.iter().any(is_angle) && unused.len() == 2 && mentions(tokens.text(), "r", scope) {
        return "for polar coordinates, start with 'r = hypot(x, y); theta = atan2(y, x);'".into();
    }

    let mut remedy = message![
        format!("the variables are {}; ", variables.join(", ")),
        match unknowns {
            [_] => "if it is a parameter, give it a value with ",
            _ => "if these are parameters, give them values with ",
        },
    ];
    for (index, name) in unknowns.iter().enumerate() {
        let separator = if index == 0 { "" } else { " " };
        remedy = message![
            remedy,
            separator,
            Setting::Parameter.set_to(format!("{name}=1"))
        ];
    }
    // Coefficients come first in a product, and variables last.
    let letters: Vec<&String> = unknowns
        .iter()
        .filter(|name| is_symbol_name(name))
        .collect();
    let axes = match (variables, &unused[..], &letters[..]) {
        ([_, _], [_, _], [first, second]) => format!("{first},{second}"),
        ([across, up], [lacking], [.., last]) if *lacking == across => format!("{last},{up}"),
        ([across, _], [_], [.., last]) => format!("{across},{last}"),
        ([_, _], [_, _], [_, _, _, ..]) => "A,B".to_owned(),
        _ => return remedy,
    };
    message![
        remedy,
        ", or name other variables with ",
        Setting::Axes.set_to(axes)
    ]
}

/// Whether `text` seems to use `name`, alone or as the end of a short product.
fn mentions(text: &str, name: &str, scope: &Scope) -> bool {
    let words = text.split(|c: char| !c.is_alphanumeric());
    let mut words = words.map(|word| word.trim_start_matches(char::is_numeric));
    words.any(|word| match scope.meaning(Name::plain(word)) {
        Some(Meaning::Product(factors)) => factors.contains(&name),
        Some(Meaning::Function(_)) => false,
        _ => word.eq_ignore_ascii_case(name) || (word.len() <= LONGEST_RUN && word.ends_with(name)),
    })
}

/// `x^2` for `x2`.
fn power_without_caret(word: &str, scope: &Scope) -> Option<String> {
    let base = word.trim_end_matches(|c: char| c.is_ascii_digit());
    match &word[base.len()..] {
        _ if !scope.variables().iter().any(|variable| variable == base) => None,
        "0" | "1" => None,
        // As in `3x10^8`.
        "10" if base == "x" => Some("*10".to_owned()),
        exponent => Some(format!("{base}^{exponent}")),
    }
}

/// `sin(2x)` for `sin2x`.
fn call_without_brackets(word: &str, scope: &Scope) -> Option<String> {
    // Backwards, so that `sinh` is tried before `sin`.
    FUNCTIONS.iter().rev().find_map(|(function, _)| {
        let argument = word
            .strip_prefix(function)
            .filter(|rest| !rest.is_empty())?;
        let letters = argument.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_value = match scope.meaning(Name::plain(letters)) {
            Some(Meaning::Function(_)) => false,
            Some(_) => true,
            None => letters.is_empty(),
        };
        is_value.then(|| format!("{function}({argument})"))
    })
}

/// The `sin` of `sinxcosx`.
fn function_before_variable(word: &str, scope: &Scope) -> Option<&'static str> {
    let is_variable_next = |rest: &str| scope.variables().iter().any(|name| rest.starts_with(name));
    let mut functions = FUNCTIONS.iter().map(|&(function, _)| function);
    functions.find(|function| word.strip_prefix(function).is_some_and(is_variable_next))
}

/// `cos` for a call of `cso`, and the parameter `width` for `widht`.
fn nearest_name(word: &str, is_called: bool, scope: &Scope) -> Option<String> {
    let mut known: Vec<&str> = Vec::new();
    if is_called {
        known.extend(
            FUNCTIONS
                .iter()
                .chain(MORE_FUNCTIONS)
                .map(|&(name, _)| name),
        );
    }
    let values = scope.variables().iter().chain(scope.parameters());
    known.extend(values.map(String::as_str));
    let lower_case = word.to_lowercase();
    known.retain(|name| name.len().abs_diff(word.len()) <= MOST_EDITS);
    let edits_to = |name: &&str| strsim::damerau_levenshtein(&lower_case, &name.to_lowercase());
    let nearest = known.into_iter().min_by_key(edits_to)?;
    let most_edits = (word.len() / 3).min(MOST_EDITS);
    (edits_to(&nearest) <= most_edits).then(|| nearest.to_owned())
}
