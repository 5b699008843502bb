//! How options' values are spelled.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use isopleth::{
    Backend, CellTest, Color, Decimal, Decode, Interpolation, Levels, Refine, Saddle, Split, Style,
    TableLayout, Trace,
};

/// The word for each value of an option.
pub(crate) type Names<T> = &'static [(&'static str, T)];

pub(crate) const BACKENDS: Names<Backend> = &[
    ("auto", Backend::Auto),
    ("gpu", Backend::Gpu),
    ("cpu", Backend::Cpu),
];
pub(crate) const LAYOUTS: Names<TableLayout> = &[
    ("matrix", TableLayout::Matrix),
    ("points", TableLayout::Points),
];
pub(crate) const DECIMALS: Names<Decimal> = &[("point", Decimal::Point), ("comma", Decimal::Comma)];
pub(crate) const DECODINGS: Names<Decode> = &[
    ("terrain-rgb", Decode::TerrainRgb),
    ("terrarium", Decode::Terrarium),
];
pub(crate) const SADDLES: Names<Saddle> = &[
    ("mean", Saddle::Mean),
    ("asymptote", Saddle::Asymptote),
    ("probe", Saddle::Probe),
];
pub(crate) const SPLITS: Names<Split> = &[("2", Split::Two), ("4", Split::Four)];
pub(crate) const STYLES: Names<Style> = &[
    ("lines", Style::Lines),
    ("filled", Style::Filled),
    ("both", Style::Both),
];
pub(crate) const TRACES: Names<Trace> = &[
    ("intercept", Trace::Intercept),
    ("sode", Trace::Sode),
    ("odea", Trace::Odea),
    ("aodea", Trace::Aodea),
];
pub(crate) const INTERPOLATIONS: Names<Interpolation> = &[
    ("linear", Interpolation::Linear),
    ("bilinear", Interpolation::Bilinear),
    ("cubic", Interpolation::Cubic),
    ("quintic", Interpolation::Quintic),
];
pub(crate) const TESTS: Names<CellTest> = &[
    ("depth", CellTest::Depth),
    ("curvature", CellTest::Curvature),
    ("laplacian", CellTest::Laplacian),
    ("center", CellTest::Center),
    ("center-strict", CellTest::CenterStrict),
    ("midpoint", CellTest::Midpoint),
    ("edge", CellTest::Edge),
    ("second-order", CellTest::SecondOrder),
];

fn lookup<T: Copy>(names: Names<T>, text: &str) -> Result<T, String> {
    if let Some(&(_, value)) = names.iter().find(|(name, _)| *name == text) {
        return Ok(value);
    }
    let all: Vec<&str> = names.iter().map(|(name, _)| *name).collect();
    Err(format!("'{text}' is not one of {}", all.join(", ")))
}

/// A parser that also tells the help and the completions which words there are.
pub(super) fn named<T: Copy + Send + Sync + 'static>(
    names: Names<T>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|(name, _)| name))
        .try_map(move |text| lookup(names, &text))
}

fn two<T: FromStr>(text: &str, separators: &[char]) -> Option<[T; 2]> {
    let (first, second) = text.split_once(separators)?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

/// `A:B`, where each may be a formula such as `-2pi`.
pub(super) fn range(text: &str) -> Result<[f64; 2], String> {
    const FORM: &str = "a range is two numbers, as in -4:4 or 0:2pi";
    let (from, to) = text.split_once(':').ok_or(FORM)?;
    let from = constant(from).ok_or(FORM)?;
    let to = constant(to).ok_or(FORM)?;
    if from >= to {
        Err("the first number must be less than the second".into())
    } else if (to - from).is_finite() {
        Ok([from, to])
    } else {
        Err(FORM.into())
    }
}

/// A number such as `2` or `pi/4`.
fn constant(text: &str) -> Option<f64> {
    isopleth::Formula::constant(text.trim()).ok()
}

pub(super) fn parameter(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = assignment::<String>(text)?;
    match constant(&value) {
        Some(value) if value.is_finite() => Ok((name, value)),
        _ => Err("its value must be a finite number"),
    }
}

pub(super) fn pair<T: FromStr>(text: &str) -> Result<[T; 2], &'static str> {
    two(text, &['x', 'X', '×']).ok_or("it is two whole numbers, as in 800x600")
}

pub(super) fn two_names(text: &str) -> Result<[String; 2], &'static str> {
    two(text, &[',']).ok_or("it is two names with a comma between them")
}

pub(super) fn assignment<T: FromStr>(text: &str) -> Result<(String, T), &'static str> {
    const FORM: &str = "it is a name, an equals sign and a number";
    let (name, value) = text.rsplit_once('=').ok_or(FORM)?;
    let value = value.trim().parse().map_err(|_| FORM)?;
    Ok((name.trim().to_owned(), value))
}

/// The levels, with the text they came from.
pub(crate) fn levels(text: &str) -> isopleth::Result<(String, Levels)> {
    Ok((text.to_owned(), text.parse()?))
}

pub(super) fn refine(text: &str) -> Result<Refine, String> {
    match text {
        "auto" => Ok(Refine::Auto),
        "none" => Ok(Refine::None),
        _ => {
            let tests = text.split(',').map(|test| lookup(TESTS, test.trim()));
            match tests.collect() {
                Ok(tests) => Ok(Refine::Tests(tests)),
                Err(error) => Err(format!("{error} (auto and none stand alone)")),
            }
        }
    }
}

/// Commas inside brackets belong to a colour, as in `rgb(0, 0, 0)`.
pub(super) fn colors(text: &str) -> isopleth::Result<Vec<Color>> {
    let mut depth = 0;
    let is_separator = |character: char| {
        match character {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0
    };
    text.split(is_separator)
        .map(|color| color.trim().parse())
        .collect()
}
