//! Reads a formula's text into a tree that says what was written.
//!
//! The lexer turns characters into tokens, and is the one place that knows spellings. The parser
//! turns tokens into a [`SyntaxTree`], and asks a [`Scope`] what each name stands for.

mod builtin;
mod error;
mod lexer;
mod parser;
mod scope;
mod suggest;
#[cfg(test)]
mod tests;
mod token;
mod tree;

pub(super) use builtin::Builtin;
#[cfg(test)]
pub(super) use builtin::FUNCTIONS;
pub(super) use scope::Scope;
pub(super) use tree::{Expression, ExpressionId, Operator, SyntaxTree};

use crate::error::{Result, require};

/// In bytes. Far more than anyone types, yet few enough operations for a shader to compile.
const MAX_LENGTH: usize = 20_000;

pub(super) fn parse(text: &str, scope: Scope<'_>) -> Result<SyntaxTree> {
    require!(
        text.len() <= MAX_LENGTH,
        "the formula has {} characters; the limit is {MAX_LENGTH}",
        text.len()
    );
    lexer::tokenize(text)
        .and_then(|tokens| parser::parse(tokens, scope))
        .map_err(|error| error.shown_in(text))
}
