//! The tokens that start with a letter: names, and operators that are words.

use super::Lexer;
use super::latex::subscript_length;
use super::symbols::{OPERATOR_WORDS, is_superscript};
use crate::formula::syntax::dialect::{Dialect, function_named};
use crate::formula::syntax::spelling::{is_name_character, subscript_value};
use crate::formula::syntax::token::{Name, Prefix, Symbol, Token};

/// Where one starts another, the longer is first.
const MODULES: &[(Prefix, &[&str])] = &[
    (
        Prefix::NumPy,
        &[
            "np.",
            "numpy.",
            "jnp.",
            "cp.",
            "torch.",
            "scipy.special.",
            "special.",
        ],
    ),
    (
        Prefix::OtherModule,
        &["math.", "Math.", "sympy.", "sp.", "std::"],
    ),
];

impl<'a> Lexer<'a> {
    pub(super) fn word(&mut self) {
        if self.member_of_module() {
            return;
        }
        let word = self.leading_word(self.rest);
        if let Some(symbol) = self.operator_word(word) {
            self.emit(Token::Symbol(symbol), word.len());
            return;
        }
        let has_base = word.strip_prefix("log").is_some_and(starts_with_subscript);
        let word = if has_base && !self.scope.is_own(word) {
            &word[.."log".len()]
        } else {
            word
        };
        let name = Name::plain(word);
        self.emit(Token::Name(name), word.len());
        if !self.scope.is_own(word) && function_named(name).is_some() {
            let bracket = self.rest.get(..1).unwrap_or_default();
            self.suspect(Dialect::Unknown);
            self.suspect(Dialect::Own.of_call(name, bracket));
        }
        if has_base {
            self.base_of_logarithm(word);
        }
    }

    /// Reads the `_` or the `₁₀` that may follow `word`, if that is `log`.
    pub(super) fn base_of_logarithm(&mut self, word: &str) {
        if word != "log" || !starts_with_subscript(self.rest) {
            return;
        }
        let lowered = self.leading(|c| subscript_value(c).is_some());
        if lowered.is_empty() {
            self.emit(Token::Symbol(Symbol::Subscript), "_".len());
        } else {
            self.emit(Token::Symbol(Symbol::Subscript), 0);
            self.emit_digits(lowered, subscript_value);
        }
    }

    /// Reads `np.sin` or the like, if it is next.
    fn member_of_module(&mut self) -> bool {
        for &(prefix, modules) in MODULES {
            for module in modules {
                let after = self.rest.strip_prefix(module).unwrap_or_default();
                if after.starts_with(char::is_alphabetic) {
                    let word = self.leading_word(after);
                    self.emit(
                        Token::Name(Name { word, prefix }),
                        module.len() + word.len(),
                    );
                    self.suspect(Dialect::NumPy);
                    return true;
                }
            }
        }
        false
    }

    /// The name that starts `text`, with its subscript.
    fn leading_word(&self, text: &'a str) -> &'a str {
        let has_cell_references = self.dialect == Dialect::Spreadsheet;
        let belongs = |c| {
            (is_name_character(c) && (!is_superscript(c) || self.names_are_raised))
                || subscript_value(c).is_some()
                || (c == '$' && has_cell_references)
        };
        let length = text.find(|c| !belongs(c)).unwrap_or(text.len());
        match text[..length].strip_suffix('_') {
            Some(stem) if !self.scope.is_own(&text[..length]) => {
                let subscript = subscript_length(&text[stem.len()..]);
                &text[..length.max(stem.len() + subscript)]
            }
            _ => &text[..length],
        }
    }

    /// The operator that `word` is here, if it is one.
    fn operator_word(&self, word: &str) -> Option<Symbol> {
        let follows_value = self.follows_value();
        let is_called = self.rest[word.len()..]
            .trim_start()
            .starts_with(['(', '[', '{', '^']);
        let is_raised = self.rest[word.len()..]
            .trim_start()
            .starts_with(is_superscript);
        let is_parameter = || self.scope.parameters().iter().any(|name| name == word);
        match word {
            "and" => Some(Symbol::And),
            "or" => Some(Symbol::DoubleBar),
            "if" if follows_value && self.has_else => Some(Symbol::If),
            "mod" if follows_value && !is_called && !is_raised && !is_parameter() => {
                Some(Symbol::Percent)
            }
            _ if self.scope.is_own(word) => None,
            "not" => Some(Symbol::Not),
            _ if follows_value => {
                let &(symbol, _) = OPERATOR_WORDS.iter().find(|(_, known)| *known == word)?;
                Some(symbol)
            }
            _ => None,
        }
    }
}

fn starts_with_subscript(text: &str) -> bool {
    text.starts_with(|c| c == '_' || subscript_value(c).is_some())
}
