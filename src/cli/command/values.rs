//! How options' values are spelled.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{
    Backend, CellTest, Color, Decimal, Decode, Interpolation, Levels, Refine, Saddle, Split, Style,
    TableLayout, Trace,
};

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
    let all = || {
        names
            .iter()
            .map(|(name, _)| *name)
            .collect::<Vec<_>>()
            .join(", ")
    };
    names
        .iter()
        .find(|(name, _)| *name == text)
        .map(|&(_, value)| value)
        .ok_or_else(|| format!("'{text}' is not one of {}", all()))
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
    match two::<String>(text, &[':']).map(|ends| ends.map(|end| constant(&end))) {
        Some([from, to]) if from < to && (to - from).is_finite() => Ok([from, to]),
        Some([from, to]) if from >= to => {
            Err("the first number must be less than the second".into())
        }
        _ => Err("a range is two numbers, as in -4:4 or 0:2pi".into()),
    }
}

/// A number such as `2` or `pi/4`, or else NaN.
fn constant(text: &str) -> f64 {
    crate::Formula::constant(text).unwrap_or(f64::NAN)
}

pub(super) fn parameter(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = assignment::<String>(text)?;
    Some((name, constant(&value)))
        .filter(|(_, value)| value.is_finite())
        .ok_or("its value must be a finite number")
}

pub(super) fn pair<T: FromStr>(text: &str) -> Result<[T; 2], &'static str> {
    two(text, &['x', 'X', '×']).ok_or("it is two whole numbers, as in 800x600")
}

pub(super) fn two_names(text: &str) -> Result<[String; 2], &'static str> {
    two(text, &[',']).ok_or("it is two names with a comma between them")
}

pub(super) fn assignment<T: FromStr>(text: &str) -> Result<(String, T), &'static str> {
    let parsed = text
        .rsplit_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or("it is a name, an equals sign and a number")
}

/// The levels, with the text they came from.
pub(crate) fn levels(text: &str) -> crate::Result<(String, Levels)> {
    Ok((text.to_owned(), text.parse()?))
}

pub(super) fn refine(text: &str) -> Result<Refine, String> {
    match text {
        "auto" => Ok(Refine::Auto),
        "none" => Ok(Refine::None),
        _ => text
            .split(',')
            .map(|test| {
                lookup(TESTS, test.trim()).map_err(|error| error + " (auto and none stand alone)")
            })
            .collect::<Result<_, _>>()
            .map(Refine::Tests),
    }
}

/// Commas inside brackets belong to a colour, as in `rgb(0, 0, 0)`.
pub(super) fn colors(text: &str) -> crate::Result<Vec<Color>> {
    let mut depth = 0;
    let parts_colors = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(parts_colors)
        .map(|color| color.trim().parse())
        .collect()
}
