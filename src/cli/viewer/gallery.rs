//! The examples that the window offers. Each line of `gallery.tsv` has a name for its image file,
//! a title, and then its options.

use clap::Parser;

use crate::cli::command::args::{Cli, Command, JobArgs, PictureArgs};

#[derive(Clone, Copy)]
pub(super) struct Example {
    line: &'static str,
}

impl Example {
    pub fn all() -> impl Iterator<Item = Self> {
        let lines = include_str!("gallery.tsv").lines();
        lines.map(|line| Self { line })
    }

    pub fn title(self) -> &'static str {
        self.line.split('\t').nth(1).unwrap_or_default()
    }

    /// `None` if they do not parse, which a test rules out.
    pub fn options(self) -> Option<(JobArgs, PictureArgs)> {
        let options = self.line.split('\t').skip(2);
        let words = ["isopleth", "view"].into_iter().chain(options);
        match Cli::try_parse_from(words).ok()?.command {
            Command::View { job, picture } => Some((job, picture)),
            _ => None,
        }
    }
}
