//! Reads a formula's text into a tree that says what was written.
//!
//! The lexer turns characters into tokens, and knows the spellings of symbols. The parser turns
//! tokens into a [`SyntaxTree`], and asks a [`Scope`] what each name stands for. `misreading` then
//! looks in the tree for what the writer probably did not mean.
//!
//! Isopleth's own notation comes first: another system's is only ever given to text that would
//! otherwise be refused.

mod builtin;
mod dialect;
mod error;
mod lexer;
mod misreading;
mod parser;
mod roots;
mod scope;
mod spelling;
mod suggest;
#[cfg(test)]
mod tests;
mod token;
mod tree;

pub(super) use builtin::Builtin;
#[cfg(test)]
pub(super) use builtin::{FUNCTIONS, MORE_FUNCTIONS};
pub(super) use roots::OddRoots;
pub(super) use scope::{Scope, Variables};
pub(super) use tree::{Expression, ExpressionId, Operator, SyntaxTree};

use crate::error::{Result, require};
use crate::notice::Notice;
use dialect::Dialect;
use error::SyntaxResult;
use lexer::Lexed;
use parser::{LoneBar, Parsed};

/// In bytes. Far more than anyone types, yet few enough operations for a shader to compile.
const MAX_LENGTH: usize = 20_000;

/// What was made of a text.
pub(super) struct Reading {
    pub tree: SyntaxTree,
    pub variables: Vec<String>,
    /// The choices and doubts that hold on any domain.
    pub notices: Vec<Notice>,
    pub odd_roots: Option<OddRoots>,
}

pub(super) fn read(text: &str, scope: &Scope) -> Result<Reading> {
    require!(
        text.len() <= MAX_LENGTH,
        "the formula has {} characters; the limit is {MAX_LENGTH}",
        text.len()
    );
    let lexed = lexer::tokenize(text, scope).map_err(|error| error.shown_in(text))?;
    let Parsed {
        mut tree,
        scope,
        mut notices,
    } = parse(&lexed, scope).map_err(|error| error.shown_in(text))?;
    scope.check_parameters()?;

    notices.extend(misreading::doubts(text, &tree, &scope, lexed.dialect));
    let mut odd_roots = OddRoots::find(text, &tree);
    // In print and in Desmos, a negative number has a cube root however that is written.
    if let Some(roots) = odd_roots.take_if(|_| lexed.dialect == Dialect::Latex) {
        tree = roots.real_tree;
    }
    Ok(Reading {
        tree,
        variables: scope.variables().to_vec(),
        notices,
        odd_roots,
    })
}

/// The tree of a [`Builtin::Defined`] function.
pub(super) fn definition(body: &str) -> SyntaxTree {
    let tree = Scope::new(Variables::Given(&["a", "b", "c"]), &[])
        .and_then(|scope| read(body, &scope))
        .map(|reading| reading.tree);
    tree.expect("a test calls every function")
}

/// A bar after a value starts an absolute value if the text can be read so, and is otherwise "or".
fn parse(lexed: &Lexed<'_>, scope: &Scope) -> SyntaxResult<Parsed> {
    let as_absolute = parser::parse(lexed, scope.clone(), LoneBar::Opens);
    let is_settled = match &as_absolute {
        Ok(parsed) => lexed.dialect == Dialect::Own || !parsed.tree.has_condition_in_bars(),
        Err(_) => false,
    };
    if is_settled {
        return as_absolute;
    }
    parser::parse(lexed, scope.clone(), LoneBar::MeansOr).or(as_absolute)
}
