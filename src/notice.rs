//! What a user should be told, as values that each front end puts in its own words.
//!
//! The library knows which setting a sentence is about, but not what the user calls it: a flag, a
//! keyword argument or a control. So a sentence keeps each [`Setting`] apart from its text until it
//! is shown.

use std::fmt;

use crate::math::Bounds;

/// Something worth telling a user: a choice made for them, a doubt, or a place where a result falls
/// short.
///
/// It displays with settings under their Rust names. [`worded`](Self::worded) gives them other
/// names.
///
/// ```
/// use isopleth::{Contourer, Grid, Levels, NoticeKind, Setting};
///
/// let grid = Grid::new(&[0, 1, 2, 3], 2, 2)?;
/// let lines = Contourer::new().budget(100).lines(&grid, &Levels::list([1.5]))?;
/// let notice = &lines.report().typed_notices()[0];
/// assert_eq!(notice.kind(), NoticeKind::NoEffect);
/// assert_eq!(notice.settings().next(), Some(Setting::Budget));
/// assert!(notice.worded(|_, _| "the slider".into()).starts_with("the slider has no effect"));
/// # Ok::<(), isopleth::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    kind: NoticeKind,
    message: Message,
    place: Option<Bounds>,
}

/// What a [`Notice`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoticeKind {
    /// A setting does not apply to this input, and was ignored.
    NoEffect,
    /// The input could be read in more than one way, and one was chosen.
    Choice,
    /// The input may not mean what it says, as when voids are not declared.
    Doubt,
    /// Part of the input cannot be used, and was left out.
    Omitted,
    /// The work was done by other means than were asked for, such as another processor.
    Substituted,
    /// The result has no line.
    NothingCrossed,
    /// The tolerance could not be assured in some cells.
    Unresolved,
    /// The result failed one of Isopleth's own checks, so geometry may be missing or invalid.
    /// This is a fault in Isopleth, and worth reporting.
    BrokenGeometry,
}

/// An option of the library that a notice or an error can mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after the method that sets it")]
pub enum Setting {
    // Contouring.
    Backend,
    Saddle,
    Split,
    Upsample,
    Interpolation,
    Trace,
    Tolerance,
    Refine,
    Cells,
    MaxDepth,
    Threshold,
    Budget,
    CornerTriangles,
    Pde,
    Parameter,
    Axes,

    // Reading.
    Variable,
    Slice,
    Nodata,
    Layout,
    Decimal,
    SkipRows,
    Decode,
    FlipY,
    WrapLongitude,
    MaxEdge,
    Gradient,

    // Pictures.
    Style,
    Colormap,
}

impl Setting {
    /// The method that sets it, such as `Reader::nodata`.
    pub fn rust_name(self) -> &'static str {
        match self {
            Self::Backend => "Contourer::backend",
            Self::Saddle => "Contourer::saddle",
            Self::Split => "Contourer::split",
            Self::Upsample => "Contourer::upsample",
            Self::Interpolation => "Contourer::interpolation",
            Self::Trace => "Contourer::trace",
            Self::Tolerance => "Contourer::tolerance",
            Self::Refine => "Contourer::refine",
            Self::Cells => "Contourer::cells",
            Self::MaxDepth => "Contourer::max_depth",
            Self::Threshold => "Contourer::threshold",
            Self::Budget => "Contourer::budget",
            Self::CornerTriangles => "Contourer::corner_triangles",
            Self::Pde => "Mesh::with_pde",
            Self::Parameter => "Formula::with_parameters",
            Self::Axes => "Formula::with_variables",

            Self::Variable => "Reader::variable",
            Self::Slice => "Reader::slice",
            Self::Nodata => "Reader::nodata",
            Self::Layout => "Reader::layout",
            Self::Decimal => "Reader::decimal",
            Self::SkipRows => "Reader::skip_rows",
            Self::Decode => "Reader::decode",
            Self::FlipY => "Reader::flip_y",
            Self::WrapLongitude => "Reader::wrap_longitude",
            Self::MaxEdge => "Reader::max_edge",
            Self::Gradient => "Reader::gradient",

            Self::Style => "Plot::style",
            Self::Colormap => "Plot::colormap",
        }
    }

    /// The setting with a value, for a [`message!`].
    pub(crate) fn set_to(self, value: impl fmt::Display) -> Message {
        Message(vec![Part::Setting(self, Some(value.to_string()))])
    }
}

impl Notice {
    pub(crate) fn new(kind: NoticeKind, message: impl Into<Message>) -> Self {
        Self {
            kind,
            message: message.into(),
            place: None,
        }
    }

    /// `setting` was given, but applies only to `scope`.
    pub(crate) fn no_effect(setting: impl Into<Message>, scope: impl Into<Message>) -> Self {
        let message = message![setting, " has no effect here; it applies to ", scope];
        Self::new(NoticeKind::NoEffect, message)
    }

    pub(crate) fn at(mut self, place: Bounds) -> Self {
        self.place = Some(place);
        self
    }

    /// What it is about.
    pub fn kind(&self) -> NoticeKind {
        self.kind
    }

    /// The part of the field that it is about, if it is about one.
    pub fn place(&self) -> Option<Bounds> {
        self.place
    }

    /// The settings that it mentions, in order.
    pub fn settings(&self) -> impl Iterator<Item = Setting> + '_ {
        self.mentions().map(|(setting, _)| setting)
    }

    /// Each of them, with the value suggested for it, if any.
    pub(crate) fn mentions(&self) -> impl Iterator<Item = (Setting, Option<&str>)> {
        self.message.mentions()
    }

    /// The sentence, with `name` giving the words for each setting and the value suggested for it,
    /// if any.
    pub fn worded(&self, name: impl Fn(Setting, Option<&str>) -> String) -> String {
        self.message.worded(name)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(formatter)
    }
}

/// A sentence that may mention settings. It is public only so that an error can hold one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Text(String),
    Setting(Setting, Option<String>),
}

/// Joins text, settings and other messages: `message!["add ", Setting::Nodata.set_to(-9999)]`.
macro_rules! message {
    ($($part:expr),+ $(,)?) => {
        $crate::notice::Message::default()$(.then($part))+
    };
}
pub(crate) use message;

impl Message {
    pub(crate) fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub(crate) fn mentions(&self) -> impl Iterator<Item = (Setting, Option<&str>)> {
        self.0.iter().filter_map(|part| match part {
            Part::Setting(setting, value) => Some((*setting, value.as_deref())),
            Part::Text(_) => None,
        })
    }

    pub(crate) fn worded(&self, name: impl Fn(Setting, Option<&str>) -> String) -> String {
        let words = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(setting, value) => name(*setting, value.as_deref()),
        };
        self.0.iter().map(words).collect()
    }
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.worded(|setting, value| match value {
            Some(value) => format!("`{}` ({value})", setting.rust_name()),
            None => format!("`{}`", setting.rust_name()),
        }))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting, None)])
    }
}
