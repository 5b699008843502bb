//! Checks of the commands that need to see every variant of the library's open enums.

use clap::CommandFactory;

use super::command::args::Cli;
use super::command::wording::flag;
use crate::notice::Setting;

/// The settings as an array. It does not compile if one is left out.
macro_rules! every_setting {
    ($($name:ident),+ $(,)?) => {{
        let _is_exhaustive = |setting| match setting {
            $(Setting::$name)|+ => {}
        };
        [$(Setting::$name),+]
    }};
}

/// No command can set these, so no notice or error of a command mentions them.
const LIBRARY_ONLY: [Setting; 1] = [Setting::CornerTriangles];

#[test]
fn every_setting_that_a_command_can_set_has_a_flag_that_exists() {
    let settings = every_setting![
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
        Style,
        Colormap,
    ];
    let grammar = Cli::command();
    let render = grammar.find_subcommand("render").unwrap();
    let mut known = Vec::new();
    for argument in render.get_arguments() {
        known.extend(argument.get_long().map(|long| format!("--{long}")));
        known.extend(argument.get_short().map(|short| format!("-{short}")));
    }
    for setting in settings {
        match flag(setting) {
            Some(flag) => assert!(known.iter().any(|name| name == flag), "no {flag}"),
            None => assert!(LIBRARY_ONLY.contains(&setting), "{setting:?} has no flag"),
        }
    }
}
