//! The tokens that start with a backslash.

use super::Lexer;
use crate::formula::syntax::error::SyntaxResult;
use crate::formula::syntax::token::{Name, Prefix, Symbol, Token};

const COMMANDS: &[(Symbol, &[&str])] = &[
    (Symbol::Times, &["cdot", "times", "ast"]),
    (Symbol::Slash, &["div"]),
    (Symbol::Percent, &["bmod", "mod"]),
    (Symbol::SquareRoot, &["sqrt"]),
    (Symbol::Fraction, &["frac", "dfrac", "tfrac", "cfrac"]),
    (Symbol::Less, &["lt"]),
    (Symbol::LessOrEqual, &["le", "leq", "leqslant"]),
    (Symbol::Greater, &["gt"]),
    (Symbol::GreaterOrEqual, &["ge", "geq", "geqslant"]),
    (Symbol::NotEqual, &["ne", "neq"]),
    (Symbol::And, &["land", "wedge"]),
    (Symbol::Or, &["lor", "vee"]),
    (Symbol::Not, &["lnot", "neg"]),
    (Symbol::Arrow, &["mapsto"]),
    (Symbol::NewRow, &["\\"]),
    (Symbol::Bar, &["vert"]),
    (Symbol::OpenBracket, &["lbrack"]),
    (Symbol::OpenBrace, &["{", "lbrace"]),
    (Symbol::CloseBracket, &["}", "rbrace", "rbrack"]),
    (Symbol::OpenAbsolute, &["lvert"]),
    (Symbol::CloseAbsolute, &["rvert"]),
    (Symbol::OpenFloor, &["lfloor"]),
    (Symbol::CloseFloor, &["rfloor"]),
    (Symbol::OpenCeiling, &["lceil"]),
    (Symbol::CloseCeiling, &["rceil"]),
];

/// Commands of several words, which come before the single ones.
const PHRASES: &[(Symbol, &[&str])] = &[
    (
        Symbol::OpenAbsolute,
        &["left|", "left\\vert", "bigl|", "Bigl|"],
    ),
    (
        Symbol::CloseAbsolute,
        &["right|", "right\\vert", "bigr|", "Bigr|"],
    ),
    (Symbol::OpenCases, &["begin{cases}"]),
    (Symbol::CloseCases, &["end{cases}"]),
];

/// These change only the spacing or the size.
const LAYOUT: &[&str] = &[
    ",",
    ";",
    ":",
    "!",
    " ",
    "quad",
    "qquad",
    "displaystyle",
    "textstyle",
    "big",
    "Big",
    "bigg",
    "Bigg",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "biggl",
    "biggr",
    "Biggl",
    "Biggr",
];

/// These set a word in another face.
const FACES: &[&str] = &["operatorname", "mathrm", "mathit", "text", "textrm", "mbox"];

impl<'a> Lexer<'a> {
    pub(super) fn command(&mut self) -> SyntaxResult<()> {
        let after = &self.rest[1..];
        for &(symbol, phrases) in PHRASES {
            if let Some(phrase) = phrases.iter().find(|phrase| after.starts_with(**phrase)) {
                self.emit(Token::Symbol(symbol), 1 + phrase.len());
                return Ok(());
            }
        }
        let command = leading_command(after);
        let length = 1 + command.len();
        if let Some(&(symbol, _)) = COMMANDS.iter().find(|(_, all)| all.contains(&command)) {
            self.emit(Token::Symbol(symbol), length);
        } else if matches!(command, "left" | "right") {
            let start = self.offset;
            self.pass(length);
            if !self.rest.starts_with(['(', '[', ')', ']', '\\']) {
                return Err(self.error(format!("'\\{command}' needs a bracket after it")));
            }
            self.sized_from = Some(start);
        } else if LAYOUT.contains(&command) {
            self.sized_from = None;
            self.pass(length);
        } else if FACES.contains(&command) {
            self.word_in_face(length)?;
        } else if command.starts_with(char::is_alphabetic) {
            self.named_command(command);
        } else {
            return Err(self.error(format!("'\\{command}' has no meaning in a formula")));
        }
        Ok(())
    }

    /// A function or a Greek letter, which may have a subscript.
    fn named_command(&mut self, command: &'a str) {
        let after = &self.rest[1..];
        let subscript = match command {
            "log" => 0,
            _ => subscript_length(&after[command.len()..]),
        };
        let word = &after[..command.len() + subscript];
        self.emit_command(word, 1 + word.len());
        self.base_of_logarithm(word);
    }

    /// `\operatorname{mod}` and the like, whose command is `length` bytes long.
    fn word_in_face(&mut self, length: usize) -> SyntaxResult<()> {
        let opened = self.rest[length..].trim_start().strip_prefix('{');
        let Some((inside, after)) = opened.and_then(|opened| opened.split_once('}')) else {
            return Err(self.error("this command needs a word in braces".to_owned()));
        };
        let length = self.rest.len() - after.len();
        match inside.trim() {
            "" => {
                self.sized_from = None;
                self.pass(length);
            }
            "and" => self.emit(Token::Symbol(Symbol::And), length),
            "or" => self.emit(Token::Symbol(Symbol::Or), length),
            "if" | "for" | "where" => self.emit(Token::Symbol(Symbol::Where), length),
            "otherwise" | "else" => self.emit(Token::Symbol(Symbol::Else), length),
            word => self.emit_command(word, length),
        }
        Ok(())
    }

    fn emit_command(&mut self, word: &'a str, length: usize) {
        let prefix = Prefix::Backslash;
        self.emit(Token::Name(Name { word, prefix }), length);
    }
}

/// A run of letters, or else one character.
fn leading_command(text: &str) -> &str {
    let after_letters = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let letters = text.len() - after_letters.len();
    let first = text.chars().next().map_or(0, char::len_utf8);
    &text[..letters.max(first)]
}

/// The length of a leading `_1` or `_{max}`, or 0.
pub(super) fn subscript_length(text: &str) -> usize {
    let Some(lowered) = text.strip_prefix('_') else {
        return 0;
    };
    let is_plain = |c: char| c.is_ascii_alphanumeric();
    let after = match lowered.strip_prefix('{') {
        Some(opened) => opened.trim_start_matches(is_plain).strip_prefix('}'),
        None => lowered.strip_prefix(is_plain),
    };
    after.map_or(0, |after| text.len() - after.len())
}
