//! The library's notices and errors in the command line's words, where a setting is a flag.

use isopleth::{Error, Notice, Setting};

/// The flag of each setting that has one.
const FLAGS: &[(Setting, &str)] = &[
    (Setting::Backend, "--backend"),
    (Setting::Saddle, "--saddle"),
    (Setting::Split, "--split"),
    (Setting::Upsample, "--upsample"),
    (Setting::Interpolation, "--interp"),
    (Setting::Trace, "--trace"),
    (Setting::Tolerance, "--tolerance"),
    (Setting::Refine, "--refine"),
    (Setting::Cells, "--cells"),
    (Setting::MaxDepth, "--max-depth"),
    (Setting::Threshold, "--threshold"),
    (Setting::Budget, "--budget"),
    (Setting::Pde, "--pde"),
    (Setting::Parameter, "--param"),
    (Setting::Axes, "--axes"),
    (Setting::Variable, "--var"),
    (Setting::Slice, "--slice"),
    (Setting::Nodata, "--nodata"),
    (Setting::Layout, "--as"),
    (Setting::Decimal, "--decimal"),
    (Setting::SkipRows, "--skip-rows"),
    (Setting::Decode, "--decode"),
    (Setting::FlipY, "--flip-y"),
    (Setting::WrapLongitude, "--wrap"),
    (Setting::MaxEdge, "--max-edge"),
    (Setting::Gradient, "--gradient"),
    (Setting::Style, "--style"),
    (Setting::Colormap, "--colormap"),
];

pub(crate) fn flag(setting: Setting) -> Option<&'static str> {
    let (_, flag) = FLAGS.iter().find(|(known, _)| *known == setting)?;
    Some(flag)
}

/// A setting, with its value if it has one, as a user would type it.
pub(crate) fn as_typed(setting: Setting, value: Option<&str>) -> String {
    let name = flag(setting).unwrap_or(setting.rust_name());
    match value {
        Some(value) => format!("{name} {value}"),
        None => name.to_owned(),
    }
}

pub(crate) fn notice(notice: &Notice) -> String {
    notice.worded(as_typed)
}

pub(crate) fn error(error: &Error) -> String {
    error.worded(as_typed)
}
