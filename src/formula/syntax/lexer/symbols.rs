//! How each symbol can be spelled, outside LaTeX's commands.

use crate::formula::syntax::token::Symbol;

/// Where several spellings match, the longest is taken.
const SPELLINGS: &[(Symbol, &[&str])] = &[
    (Symbol::Plus, &["+", "＋"]),
    (Symbol::Minus, &["-", "−", "–", "—", "‐", "‑", "－"]),
    (Symbol::Times, &["*", ".*", "×", "·", "⋅", "∙", "•", "∗"]),
    (Symbol::Slash, &["/", "./", "÷", "∕", "⁄"]),
    (Symbol::DoubleSlash, &["//"]),
    (Symbol::Percent, &["%"]),
    (Symbol::Caret, &["^", "**", ".^"]),
    (Symbol::Degree, &["°", "^\\circ", "^{\\circ}"]),
    (Symbol::Bang, &["!"]),
    (Symbol::Tilde, &["~"]),
    (Symbol::SquareRoot, &["√"]),
    (Symbol::CubeRoot, &["∛"]),
    (Symbol::Less, &["<"]),
    (Symbol::LessOrEqual, &["<=", "≤", "⩽", "≦"]),
    (Symbol::Greater, &[">"]),
    (Symbol::GreaterOrEqual, &[">=", "≥", "⩾", "≧"]),
    (Symbol::Equals, &["=", ":=", "&=", "＝"]),
    (Symbol::DoubleEquals, &["=="]),
    (Symbol::NotEqual, &["!=", "~=", "<>", "≠"]),
    (Symbol::And, &["&&", "&", "∧"]),
    (Symbol::Or, &["∨"]),
    (Symbol::Not, &["¬"]),
    (Symbol::Question, &["?"]),
    (Symbol::Colon, &[":"]),
    (Symbol::Comma, &[",", "，"]),
    (Symbol::Semicolon, &[";"]),
    (Symbol::At, &["@"]),
    (Symbol::Arrow, &["->", "=>", "↦", "→"]),
    (Symbol::Bar, &["|", "∣"]),
    (Symbol::DoubleBar, &["||"]),
    (Symbol::OpenBracket, &["(", "[", "{", "（"]),
    (Symbol::CloseBracket, &[")", "]", "}", "）"]),
    (Symbol::OpenFloor, &["⌊"]),
    (Symbol::CloseFloor, &["⌋"]),
    (Symbol::OpenCeiling, &["⌈"]),
    (Symbol::CloseCeiling, &["⌉"]),
];

/// Words that are operators after a value, unless they are names too.
pub(super) const OPERATOR_WORDS: &[(Symbol, &str)] = &[
    (Symbol::Where, "where"),
    (Symbol::Else, "else"),
    (Symbol::And, "AND"),
    (Symbol::Or, "OR"),
];

pub(super) const FRACTIONS: &[(char, f64)] = &[
    ('½', 1.0 / 2.0),
    ('⅓', 1.0 / 3.0),
    ('⅔', 2.0 / 3.0),
    ('¼', 1.0 / 4.0),
    ('¾', 3.0 / 4.0),
];

/// In the order of their values, which their code points do not follow.
const SUPERSCRIPT_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The other raised characters, and what each is on the line.
pub(super) const SUPERSCRIPTS: &[(char, &str)] = &[
    ('⁺', "+"),
    ('⁻', "-"),
    ('⁽', "("),
    ('⁾', ")"),
    ('ˣ', "x"),
    ('ʸ', "y"),
    ('ⁿ', "n"),
];

/// The symbol that starts `text`, and its spelling there.
pub(super) fn leading_symbol(text: &str) -> Option<(Symbol, &'static str)> {
    let mut matches = Vec::new();
    for &(symbol, spellings) in SPELLINGS {
        for &spelling in spellings {
            if text.starts_with(spelling) {
                matches.push((symbol, spelling));
            }
        }
    }
    matches
        .into_iter()
        .max_by_key(|(_, spelling)| spelling.len())
}

pub(super) fn superscript_value(c: char) -> Option<u32> {
    let value = SUPERSCRIPT_DIGITS.chars().position(|digit| digit == c)?;
    Some(value as u32)
}

pub(super) fn is_superscript(c: char) -> bool {
    superscript_value(c).is_some() || SUPERSCRIPTS.iter().any(|&(raised, _)| raised == c)
}

/// White space, and the marks of no width that come with text from the web or an equation editor.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}'..='\u{2062}' | '\u{FEFF}')
}

/// Why `c`, which starts no token, cannot be in a formula.
pub(super) fn complaint_about(c: char) -> String {
    let remedy = match c {
        '±' | '∓' => "; for both signs square the equation, as in y^2 = x for y = ±sqrt(x)",
        '\'' | '′' | '∂' | '∇' => "; write the derivative out",
        '∈' => "; write a range as in 'where 0 <= x <= 1'",
        '∫' | '∑' | '∏' => "; write it out, or in closed form",
        _ => "",
    };
    format!("{c:?} has no meaning in a formula{remedy}")
}
