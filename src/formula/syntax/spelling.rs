//! The ways in which one name can be written: `θ₁`, `\theta_{1}`, `theta_1` and `𝜃1` are the same.

/// In the order of their values.
const SUBSCRIPT_DIGITS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// From U+03B1 and, with a capital, from U+0391. The second sigma is the one that ends a word.
const GREEK_LETTERS: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

/// Unicode's bold, italic and other mathematical alphabets, each `A` to `Z` and then `a` to `z`.
const STYLED_LATIN: std::ops::RangeInclusive<char> = '\u{1D400}'..='\u{1D6A3}';
const ITALIC_GREEK: std::ops::RangeInclusive<char> = '\u{1D6FC}'..='\u{1D714}';
const LATIN: &[u8; 52] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

pub(super) fn subscript_value(c: char) -> Option<u32> {
    let value = SUBSCRIPT_DIGITS.chars().position(|digit| digit == c)?;
    Some(value as u32)
}

pub(super) fn is_greek_name(word: &str) -> bool {
    GREEK_LETTERS.contains(&loose_key(word).to_lowercase().as_str())
}

/// `word` without the italics that an equation editor gives it.
pub(super) fn upright(word: &str) -> String {
    word.chars().map(upright_letter).collect()
}

fn upright_letter(c: char) -> char {
    let place_after = |first: &char| u32::from(c) - u32::from(*first);
    match c {
        'ℎ' => 'h',
        'ℯ' | 'ⅇ' => 'e',
        'ϕ' => 'φ',
        'ϵ' => 'ε',
        'µ' => 'μ',
        _ if STYLED_LATIN.contains(&c) => {
            char::from(LATIN[place_after(STYLED_LATIN.start()) as usize % LATIN.len()])
        }
        _ if ITALIC_GREEK.contains(&c) => {
            char::from_u32(u32::from('α') + place_after(ITALIC_GREEK.start())).unwrap_or(c)
        }
        _ => c,
    }
}

/// What all the spellings of a name have in common.
pub(super) fn loose_key(word: &str) -> String {
    let word = match word {
        "varphi" | "varepsilon" | "vartheta" | "varrho" => &word["var".len()..],
        _ => word,
    };
    let mut key = String::new();
    for c in word.chars().map(upright_letter) {
        let greek_from = |first: char| GREEK_LETTERS[(u32::from(c) - u32::from(first)) as usize];
        match c {
            '_' | '{' | '}' | '$' => {}
            'α'..='ω' => key += greek_from('α'),
            'Α'..='Ω' => {
                let (initial, rest) = greek_from('Α').split_at(1);
                key += &initial.to_uppercase();
                key += rest;
            }
            _ => match subscript_value(c) {
                Some(digit) => key += &digit.to_string(),
                None => key.push(c),
            },
        }
    }
    key
}
