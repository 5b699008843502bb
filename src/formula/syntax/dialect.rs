//! What other systems call the functions, and where they mean something else by the same name.

use super::builtin::{Builtin, FUNCTIONS, MORE_FUNCTIONS};
use super::spelling::upright;
use super::token::{Name, Prefix};
use crate::formula::op::{Binary, Unary};

/// The system that a text, or one call in it, seems to come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dialect {
    /// Nothing in it is foreign.
    Own,
    /// It is foreign, but could be from any of several systems.
    Unknown,
    NumPy,
    Matlab,
    Mathematica,
    /// It starts with `=`.
    Spreadsheet,
    /// Its functions are in upper case, as in a spreadsheet or in Fortran.
    UpperCase,
    /// Desmos copies as LaTeX too.
    Latex,
}

/// Other names of a function, in lower case.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("atan2", &["arctan2"]),
    ("asec", &["arcsec"]),
    ("acsc", &["arccsc"]),
    ("csc", &["cosec"]),
    ("asinh", &["arcsinh", "arsinh"]),
    ("acosh", &["arccosh", "arcosh"]),
    ("atanh", &["arctanh", "artanh"]),
    ("radians", &["deg2rad"]),
    ("degrees", &["rad2deg"]),
    ("pow", &["power"]),
    ("cbrt", &["cuberoot"]),
    ("nthroot", &["surd"]),
    ("abs", &["fabs", "absolute"]),
    ("min", &["minimum"]),
    ("max", &["maximum"]),
    ("ceil", &["ceiling"]),
    ("trunc", &["fix", "int", "integerpart"]),
    ("rem", &["fmod"]),
    ("clip", &["clamp"]),
    ("heaviside", &["heavisidetheta"]),
    ("gamma", &["γ"]),
    ("if", &["where", "ifelse"]),
    ("logical_and", &["and"]),
    ("logical_or", &["or"]),
    ("logical_not", &["not"]),
];

/// A meaning that a name has only in some dialects, or with some number of arguments.
pub(super) struct Variant {
    names: &'static [&'static str],
    /// All of them, if it is empty.
    dialects: &'static [Dialect],
    pub function: Builtin,
    /// What the call was read as, if the writer could have meant something else.
    pub choice: Option<&'static str>,
}

const SHEETS: &[Dialect] = &[Dialect::Spreadsheet, Dialect::UpperCase];
const MATHEMATICA: &[Dialect] = &[Dialect::Mathematica];
const ANGLE_OF_X_THEN_Y: Builtin = Builtin::Defined(2, "atan2(b, a)");
const NORMALISED_SINC: Builtin = Builtin::Defined(1, "sinc(pi a)");

/// The first that fits is taken.
const VARIANTS: &[Variant] = &[
    Variant::new(&["log"], SHEETS, Builtin::Unary(Unary::Log10)).chosen(
        "the logarithm to base 10, as in a spreadsheet; write LOG10 or LN to say which you mean",
    ),
    Variant::new(&["log"], &[Dialect::Latex], Builtin::Unary(Unary::Ln))
        .chosen("the natural logarithm; in Desmos it is to base 10, for which write \\log_{10}"),
    Variant::new(&["log"], MATHEMATICA, Builtin::Defined(2, "log(b, a)")),
    Variant::new(
        &["log"],
        &[Dialect::Unknown],
        Builtin::Defined(2, "log(a, b)"),
    )
    .chosen("having its base second; Mathematica's Log[b, x] has it first"),
    Variant::new(&["atan2"], SHEETS, ANGLE_OF_X_THEN_Y).chosen(
        "taking x and then y, as in a spreadsheet; in C and Fortran y is first, so swap them",
    ),
    Variant::new(&["arctan"], MATHEMATICA, ANGLE_OF_X_THEN_Y),
    Variant::new(
        &["arctan"],
        &[Dialect::Unknown],
        Builtin::Binary(Binary::Atan2),
    )
    .chosen("taking y and then x; Mathematica's ArcTan[x, y] takes x first"),
    Variant::new(&["atan", "arctan"], &[], Builtin::Binary(Binary::Atan2)),
    Variant::new(&["sinc"], &[Dialect::NumPy], NORMALISED_SINC),
    Variant::new(&["sinc"], &[Dialect::Matlab], NORMALISED_SINC)
        .chosen("sin(pi x)/(pi x), as in MATLAB; for sin(x)/x, divide the argument by pi"),
    Variant::new(&["int"], SHEETS, Builtin::Unary(Unary::Floor)),
    Variant::new(
        &["round"],
        &[Dialect::NumPy, Dialect::Mathematica],
        Builtin::Defined(1, "abs(round(a) - a) < 0.5 ? round(a) : 2 round(a/2)"),
    ),
    Variant::new(&["round"], MATHEMATICA, Builtin::Defined(2, "b Round[a/b]")),
    Variant::new(&["round"], &[], Builtin::Defined(2, "round(10^b a)/10^b")),
    Variant::new(&["floor"], SHEETS, Builtin::Defined(2, "b floor(a/b)")),
    Variant::new(&["ceiling"], SHEETS, Builtin::Defined(2, "b ceil(a/b)")),
    Variant::new(
        &["heaviside"],
        &[],
        Builtin::Defined(2, "if(a = 0, b, a > 0)"),
    ),
];

impl Variant {
    const fn new(
        names: &'static [&'static str],
        dialects: &'static [Dialect],
        function: Builtin,
    ) -> Self {
        Self {
            names,
            dialects,
            function,
            choice: None,
        }
    }

    const fn chosen(mut self, choice: &'static str) -> Self {
        self.choice = Some(choice);
        self
    }

    /// The special meaning, if there is one, of a call with `count` arguments.
    pub fn of(name: Name<'_>, dialect: Dialect, count: usize) -> Option<&'static Self> {
        let word = upright(name.word).to_lowercase();
        VARIANTS.iter().find(|variant| {
            variant.names.contains(&word.as_str())
                && (variant.dialects.is_empty() || variant.dialects.contains(&dialect))
                && variant.function.arity().allows(count)
        })
    }
}

impl Dialect {
    /// The dialect of a call to `name`, which `bracket` follows, in a text of this one.
    pub fn of_call(self, name: Name<'_>, bracket: &str) -> Self {
        let is_capitalised = name.word.starts_with(char::is_uppercase);
        let has_lower_case = name.word.contains(char::is_lowercase);
        match name.prefix {
            Prefix::Backslash => Self::Latex,
            Prefix::NumPy => Self::NumPy,
            Prefix::OtherModule => Self::Own,
            Prefix::None if self == Self::Spreadsheet => self,
            Prefix::None if is_capitalised && !has_lower_case => Self::UpperCase,
            Prefix::None if is_capitalised && bracket == "[" => Self::Mathematica,
            Prefix::None if is_capitalised => Self::Unknown,
            Prefix::None if self == Self::Matlab => self,
            Prefix::None => Self::Own,
        }
    }

    pub fn is_like_spreadsheet(self) -> bool {
        SHEETS.contains(&self)
    }
}

/// The function that `name` has in any system.
pub(super) fn function_named(name: Name<'_>) -> Option<Builtin> {
    let written = upright(name.word);
    let is_greek_letter =
        written == "γ" || (name.prefix == Prefix::Backslash && written == "gamma");
    let is_integral = name.prefix == Prefix::Backslash && written == "int";
    // `Asin(x)` is an amplitude times a sine.
    let has_amplitude =
        name.prefix == Prefix::None && written.strip_prefix('A').and_then(Builtin::named).is_some();
    if is_greek_letter || is_integral || has_amplitude {
        return None;
    }
    if name.prefix == Prefix::NumPy && written == "remainder" {
        return Some(Builtin::Mod);
    }
    let lower_case = written.to_lowercase();
    let synonym = SYNONYMS
        .iter()
        .find(|(_, others)| others.contains(&lower_case.as_str()));
    let usual = synonym.map_or(lower_case.as_str(), |(usual, _)| usual);
    let mut functions = FUNCTIONS.iter().chain(MORE_FUNCTIONS);
    let &(_, function) = functions.find(|(known, _)| *known == usual)?;
    Some(function)
}

/// The constant that `name` has in some other system.
pub(super) fn constant_named(name: Name<'_>) -> Option<f64> {
    use std::f64::consts::{E, PI};
    let is_in_module = matches!(name.prefix, Prefix::NumPy | Prefix::OtherModule);
    match name.word {
        "Pi" | "PI" if name.prefix != Prefix::Backslash => Some(PI),
        "M_PI" => Some(PI),
        "E" if is_in_module => Some(E),
        "M_E" => Some(E),
        "Degree" => Some(PI / 180.0),
        "nan" | "NaN" => Some(f64::NAN),
        "inf" | "Inf" | "infty" | "Infinity" => Some(f64::INFINITY),
        _ => None,
    }
}
